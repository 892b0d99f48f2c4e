// Asks the server for examples, and shows the objects, the conflict, or why there is no answer.

import * as vscode from "vscode";
import {
  type Location,
  LSPErrorCodes,
  RequestType,
  ResponseError,
  type TextDocumentPositionParams,
} from "vscode-languageclient/node";
import type { DiagramPanel } from "./diagram/panel";
import { isServed } from "./documents";
import { withoutLinks } from "./evaluate";
import type { Server } from "./server";

export interface FindParams extends TextDocumentPositionParams {
  title?: string;
  count?: number;
  seconds?: number;
}

interface Found {
  title: string;
  outcome: "found" | "none" | "unknown";
  scripts: string[];
  conflict: { message: string; location: Location | null }[];
  reason: string | null;
  timedOut: boolean;
}

const findRequest = new RequestType<FindParams, Found | null, void>("ocl/find");
const longerSeconds = 60;

export class Finder {
  private readonly marks = vscode.languages.createDiagnosticCollection("ocl.find");
  private readonly edits = vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
    if (contentChanges.length > 0 && isServed(document)) this.marks.clear();
  });
  /** The last script that was opened. It is used again until the user changes, saves or closes it. */
  private script: { document: vscode.TextDocument; version: number } | undefined;

  constructor(
    private readonly server: Server,
    private readonly diagrams: DiagramPanel,
  ) {}

  dispose(): void {
    this.marks.dispose();
    this.edits.dispose();
  }

  /** Without parameters, it asks about what the cursor is in. */
  async find(params: FindParams | undefined = this.server.cursor()): Promise<void> {
    this.marks.clear();
    try {
      if (!params) throw new Error("put the cursor in a class, an invariant or a snapshot");
      const found = await this.search(params);
      if (found?.outcome === "found") await this.showObjects({ ...params, title: found.title }, found);
      else if (found) void this.showRefusal(params, found);
    } catch (error) {
      void vscode.window.showErrorMessage(withoutLinks(`Cannot search: ${explain(error)}.`));
    }
  }

  /** Gives nothing if the user cancels. */
  private async search(params: FindParams): Promise<Found | undefined> {
    const client = this.server.client;
    if (!client) throw new Error("the OCL server is not running");

    const progress = {
      location: vscode.ProgressLocation.Notification,
      title: withoutLinks(`Searching: ${params.title ?? "objects"}`),
      cancellable: true,
    };
    return vscode.window.withProgress(progress, async (_, token) => {
      try {
        return (await client.sendRequest(findRequest, params, token)) ?? undefined;
      } catch (error) {
        if (token.isCancellationRequested) return undefined;
        throw error;
      }
    });
  }

  private async showObjects(params: FindParams, { scripts, title, reason }: Found): Promise<void> {
    const source = vscode.Uri.parse(params.textDocument.uri);
    const document = await this.open(source);
    await this.write(document, scripts[0] ?? "");
    await vscode.window.showTextDocument(document, { preview: false });
    this.diagrams.showExamples({
      model: params.textDocument.uri,
      scripts,
      title,
      more: (known) => this.further(params, known),
      onStep: (script) => {
        if (this.untouchedScript() === document) void this.write(document, script);
      },
    });
    if (reason) void vscode.window.showInformationMessage(withoutLinks(`Note: ${reason}.`));
  }

  private async further(params: FindParams, known: readonly string[]): Promise<string[]> {
    const found = await this.search({ ...params, count: known.length + 1 });
    if (!found) throw new Error("the search was cancelled");

    const fresh = found.scripts.filter((script) => !known.includes(script));
    if (fresh.length === 0 && found.timedOut) throw new Error("the time ran out");
    if (found.outcome === "unknown") throw new Error(found.reason ?? "the search could not decide");
    return fresh;
  }

  private untouchedScript(): vscode.TextDocument | undefined {
    const document = this.script?.document;
    return document && !document.isClosed && document.version === this.script?.version ? document : undefined;
  }

  /** The script lies beside its source, so that it finds the same model and settings. */
  private async open(source: vscode.Uri): Promise<vscode.TextDocument> {
    const folder = vscode.Uri.joinPath(source, "..");
    const known = this.untouchedScript();
    if (known && vscode.Uri.joinPath(known.uri, "..").path === folder.path) return known;

    if (!folder.path.startsWith("/")) return vscode.workspace.openTextDocument({ language: "soil" });
    return vscode.workspace.openTextDocument(await freeName(folder));
  }

  private async write(document: vscode.TextDocument, content: string): Promise<void> {
    const edit = new vscode.WorkspaceEdit();
    edit.replace(document.uri, new vscode.Range(0, 0, document.lineCount, 0), content);
    await vscode.workspace.applyEdit(edit);
    this.script = { document, version: document.version };
  }

  private async showRefusal(params: FindParams, found: Found): Promise<void> {
    const verdict =
      found.outcome === "none"
        ? `There is no ${found.title}`
        : `No ${found.title} was found, but one may exist`;
    const placeless = found.conflict
      .filter((part) => !part.location)
      .map((part) => ` Also, ${part.message}.`);
    const message = withoutLinks(`${verdict}: ${found.reason ?? ""}.${placeless.join("")}`);
    if (found.outcome === "none") this.mark(found);

    const choices = [];
    if (found.conflict.some((part) => part.location)) choices.push("Show Places");
    if (found.timedOut && (params.seconds ?? 0) < longerSeconds) choices.push("Search Longer");
    const chosen = await vscode.window.showInformationMessage(message, ...choices);

    if (chosen === "Search Longer")
      await this.find({ ...params, title: found.title, seconds: longerSeconds });
    if (chosen === "Show Places") await showPlaces(params, found);
  }

  /** The marks stay until the next edit or search. */
  private mark({ conflict, title }: Found): void {
    const marks: [vscode.Uri, vscode.Diagnostic[]][] = [];
    for (const { location, message } of conflict) {
      if (!location) continue;
      const { uri, range } = asLocation(location);
      const text = `There is no ${title}: ${message}`;
      const mark = new vscode.Diagnostic(range, text, vscode.DiagnosticSeverity.Information);
      mark.source = "ocl";
      marks.push([uri, [mark]]);
    }
    this.marks.set(marks);
  }
}

/** For an unsaved script. No file or document has it, so saving loses nothing. */
async function freeName(folder: vscode.Uri): Promise<vscode.Uri> {
  for (let number = 1; ; number++) {
    const uri = vscode.Uri.joinPath(folder, `example-${String(number)}.soil`);
    const isOpen = vscode.workspace.textDocuments.some((it) => it.uri.path === uri.path);
    const exists = await vscode.workspace.fs.stat(uri.with({ scheme: "file" })).then(
      () => true,
      () => false,
    );
    if (!isOpen && !exists) return uri.with({ scheme: "untitled" });
  }
}

export function asLocation({ uri, range: { start, end } }: Location): vscode.Location {
  const range = new vscode.Range(start.line, start.character, end.line, end.character);
  return new vscode.Location(vscode.Uri.parse(uri), range);
}

async function showPlaces({ textDocument, position }: FindParams, { conflict }: Found): Promise<void> {
  await vscode.commands.executeCommand(
    "editor.action.peekLocations",
    vscode.Uri.parse(textDocument.uri),
    new vscode.Position(position.line, position.character),
    conflict.flatMap(({ location }) => (location ? [asLocation(location)] : [])),
    "peek",
  );
}

export function explain(error: unknown): string {
  if (error instanceof ResponseError && error.code === LSPErrorCodes.ContentModified)
    return "the file changed";
  return error instanceof Error ? error.message : String(error);
}
