// The panel beside the text: decides what it shows, and keeps that up to date.

import * as path from "node:path";
import * as vscode from "vscode";
import { LSPErrorCodes, RequestType, ResponseError } from "vscode-languageclient/node";
import { isServed } from "../documents";
import { withoutLinks } from "../evaluate";
import type { Server } from "../server";
import { ExampleList, type Examples } from "./examples";
import { pageHtml } from "./page";
import type { Button, Diagram, PageMessage, Place, View } from "./protocol";

interface DiagramParams {
  textDocument: { uri: string };
  position?: { line: number; character: number };
  script?: string;
  limit: number;
  depth: number;
  around?: string;
  keep: string[];
}

const diagramRequest = new RequestType<DiagramParams, Diagram | null, void>("ocl/diagram");

/** How many classes or objects are drawn at each depth. More than the last take too long to lay out. */
const limits = [20, 40, 80, 160, 320];

const cursorMilliseconds = 60;
/** Long enough that a half-typed declaration is seldom drawn. */
const editMilliseconds = 350;

export class DiagramPanel {
  private panel: vscode.WebviewPanel | undefined;
  private readonly subscriptions: vscode.Disposable[];
  private timer: NodeJS.Timeout | undefined;
  private lastEdit = 0;
  /** Counts the requests, so that a late reply is dropped. */
  private requests = 0;

  /** The file that the panel follows, unless it shows examples. */
  private uri: vscode.Uri | undefined;
  private cursor: vscode.Position | undefined;
  private column = vscode.ViewColumn.One;
  private examples: ExampleList | undefined;

  private diagram: Diagram | null = null;
  private subject = "";
  private failure: string | undefined;
  private depth = 1;
  /** What navigations have reached since the centre last changed. It stays, so that the picture does. */
  private visited = new Set<string>();
  private highlighted: string[] = [];

  constructor(
    private readonly server: Server,
    private readonly extensionUri: vscode.Uri,
  ) {
    const schedule = () => {
      this.schedule();
    };
    this.subscriptions = [
      server.onDidChangeState(schedule),
      // This also tells of a model that changed on disk.
      vscode.languages.onDidChangeDiagnostics(schedule),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (!isServed(document)) return;
        this.lastEdit = Date.now();
        this.schedule();
      }),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        this.follow(editor);
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (textEditor === vscode.window.activeTextEditor) this.follow(textEditor);
      }),
    ];
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.panel?.dispose();
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  /** Shows the classes that a file sees, or a snapshot's objects, and follows the editor from then on. */
  show(uri?: vscode.Uri): void {
    this.examples = undefined;
    this.highlighted = [];
    this.follow(vscode.window.activeTextEditor);
    if (uri && uri.toString() !== this.uri?.toString()) {
      this.uri = uri;
      this.cursor = undefined;
    }
    this.reveal();
  }

  /** Shows scripts one at a time, whichever editor is active, until `show` is called. */
  showExamples(examples: Examples): void {
    this.highlighted = [];
    this.follow(vscode.window.activeTextEditor);
    this.examples = new ExampleList({ ...examples, model: examples.model ?? this.uri?.toString() });
    this.reveal();
  }

  /** Marks these objects, in place of those marked before. */
  highlightObjects(names: readonly string[]): void {
    this.highlighted = [...names];
    this.schedule();
  }

  get isOpen(): boolean {
    return this.panel !== undefined;
  }

  private get source(): vscode.Uri | undefined {
    const model = this.examples?.model;
    return model === undefined ? this.uri : vscode.Uri.parse(model);
  }

  private follow(editor: vscode.TextEditor | undefined): void {
    if (!editor || !isServed(editor.document)) return;
    if (/(\.ocllib|[/\\]ocl\.toml)$/.test(editor.document.fileName)) return;

    this.column = editor.viewColumn ?? this.column;
    // The objects of a trace stay in sight while its parts are marked in the text.
    if (this.highlighted.length > 0) return;

    this.uri = editor.document.uri;
    this.cursor = editor.selection.active;
    if (!this.examples) this.schedule();
  }

  private reveal(): void {
    this.panel?.reveal(undefined, true);
    this.panel ??= this.createPanel();
    if (this.server.state === "idle") void this.server.restart();
    this.schedule();
  }

  private createPanel(): vscode.WebviewPanel {
    const folder = vscode.Uri.joinPath(this.extensionUri, "dist");
    const panel = vscode.window.createWebviewPanel(
      "ocl.diagram",
      "OCL Diagram",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      {
        enableScripts: true,
        enableForms: false,
        localResourceRoots: [folder],
        retainContextWhenHidden: true,
      },
    );

    const { webview } = panel;
    const address = (file: string) => webview.asWebviewUri(vscode.Uri.joinPath(folder, file)).toString();
    webview.html = pageHtml(webview.cspSource, address("diagram.js"), address("diagram.css"));
    webview.onDidReceiveMessage((message: PageMessage) => {
      this.receive(message).catch((error: unknown) => {
        this.failure = String(error);
        this.send();
      });
    });

    panel.onDidChangeViewState(() => {
      this.schedule();
    });
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.examples = undefined;
      this.diagram = null;
      this.highlighted = [];
      this.depth = 1;
    });
    return panel;
  }

  private async receive(message: PageMessage): Promise<void> {
    switch (message.type) {
      case "ready":
        return this.refresh();
      case "press":
        return this.press(message.button);
      case "open":
        return this.open(message.place);
      case "export":
        return this.save(message.svg);
    }
  }

  private async press(button: Button): Promise<void> {
    if (button === "widen") this.depth = Math.min(this.depth + 1, limits.length);
    if (button === "narrow") this.depth = Math.max(this.depth - 1, 1);
    if (button === "previous") this.examples?.previous();
    if (button === "next") {
      const step = this.examples?.next();
      this.send();
      await step;
    }
    await this.refresh();
  }

  private async open({ uri, range }: Place): Promise<void> {
    const start = new vscode.Position(range.start.line, range.start.character);
    const end = new vscode.Position(range.end.line, range.end.character);
    await vscode.window.showTextDocument(vscode.Uri.parse(uri), {
      viewColumn: this.column,
      selection: new vscode.Range(start, end),
    });
  }

  private async save(svg: string): Promise<void> {
    const source = this.source;
    const name = `${path.parse(source?.path ?? "diagram").name}.svg`;
    const target = await vscode.window.showSaveDialog({
      defaultUri: source?.scheme === "file" ? vscode.Uri.joinPath(source, "..", name) : undefined,
      filters: { "SVG image": ["svg"] },
    });
    if (!target) return;

    await vscode.workspace.fs.writeFile(target, Buffer.from(svg));
    void vscode.window.showInformationMessage(withoutLinks(`Saved ${path.posix.basename(target.path)}.`));
  }

  private schedule(): void {
    if (!this.panel?.visible) return;
    const delay = Math.max(cursorMilliseconds, this.lastEdit + editMilliseconds - Date.now());
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.refresh(), delay);
  }

  private async refresh(): Promise<void> {
    const request = ++this.requests;
    const params = this.params();
    const client = this.server.client;
    if (!params || !client) {
      this.send();
      return;
    }

    try {
      const diagram = await client.sendRequest(diagramRequest, params);
      if (request !== this.requests) return;
      this.accept(diagram, params);
    } catch (error) {
      if (request !== this.requests) return;
      // An edit stops the request, and then causes another.
      if (error instanceof ResponseError && error.code === LSPErrorCodes.ContentModified) return;
      this.failure = `The server could not draw this: ${error instanceof Error ? error.message : String(error)}`;
    }
    this.send();
  }

  private params(): DiagramParams | undefined {
    const uri = this.source;
    if (!uri || (this.examples && this.examples.script === undefined)) return undefined;

    const cursor = this.examples ? undefined : this.cursor;
    return {
      textDocument: { uri: uri.toString() },
      position: cursor && { line: cursor.line, character: cursor.character },
      script: this.examples?.script,
      limit: limits[this.depth - 1] ?? 0,
      depth: this.depth,
      around: this.highlighted[0] ?? this.diagram?.around ?? undefined,
      keep: [...this.visited, ...this.highlighted],
    };
  }

  private accept(diagram: Diagram | null, params: DiagramParams): void {
    if (diagram?.around !== this.diagram?.around) this.visited.clear();
    for (const id of diagram?.focus.nodes ?? []) this.visited.add(id);

    this.diagram = diagram;
    this.subject = JSON.stringify([diagram?.kind, diagram?.around, params.depth, params.script]);
    this.failure = undefined;
  }

  private send(): void {
    const view: View = {
      diagram: this.diagram,
      subject: this.subject,
      caption: [this.examples?.caption, this.diagram && extent(this.diagram)].filter(Boolean).join(" · "),
      notes: [this.hindrance(), this.examples?.note, ...(this.diagram?.problems ?? [])].filter(
        (note) => note !== undefined,
      ),
      buttons: { ...this.examples?.buttons },
      highlighted: this.highlighted,
    };

    const isCutDown = Boolean(this.diagram?.around);
    if (isCutDown || (this.depth > 1 && (this.diagram?.total ?? 0) > (limits[0] ?? 0))) {
      view.buttons.narrow = this.depth > 1;
      view.buttons.widen = isCutDown && this.depth < limits.length;
    }
    void this.panel?.webview.postMessage(view);
  }

  /** Why there is no picture, or why it may be out of date. */
  private hindrance(): string | undefined {
    if (this.server.state === "failed") return 'The OCL server has stopped. Run "OCL: Restart Server".';
    if (!this.server.client) return "The OCL server is starting.";
    if (this.failure !== undefined) return this.failure;
    if (this.diagram?.nodes.length) return undefined;
    if (this.diagram?.kind === "objects") return "There are no objects here.";
    if (this.diagram) return "This file sees no classes. Declare one, or import a model.";
    return "Open a model, a constraint file or a snapshot.";
  }
}

/** Such as "7 of 240 classes, around Person". */
function extent({ kind, nodes, total, around }: Diagram): string {
  const singular = kind === "classes" ? "class" : "object";
  const all = `${String(total)} ${total === 1 ? singular : kind}`;
  const centre = nodes.find((node) => node.id === around);
  if (!centre) return all;

  const shown = nodes.filter((node) => node.kind !== "association").length;
  return `${String(shown)} of ${all}, around ${centre.name}`;
}
