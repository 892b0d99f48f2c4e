// The view that shows an invariant's evaluation for each object, part by part.

import * as vscode from "vscode";
import { type Location, RequestType, type TextDocumentPositionParams } from "vscode-languageclient/node";
import type { DiagramPanel } from "./diagram/panel";
import { isServed } from "./documents";
import { withoutLinks } from "./evaluate";
import { asLocation, explain } from "./find";
import type { Server } from "./server";

export interface TraceParams extends TextDocumentPositionParams {
  subject?: string;
}

interface Subject {
  name: string;
  holds: boolean;
  snapshot: string;
}

interface Part {
  text: string;
  value: string | null;
  location: Location | null;
  objects: string[];
  parts: Part[];
}

interface Trace {
  subjects: Subject[];
  leftOut: number;
  chosen: number;
  tree: Part;
}

/** An object, or a part of its evaluation. */
interface Row {
  subject: Subject;
  part?: Part;
  isOpen: boolean;
}

const traceRequest = new RequestType<TraceParams, Trace | { error: string } | null, void>("ocl/trace");

export class TraceView implements vscode.TreeDataProvider<Row> {
  private readonly changes = new vscode.EventEmitter<undefined>();
  readonly onDidChangeTreeData = this.changes.event;
  private readonly view = vscode.window.createTreeView("ocl.evaluation", { treeDataProvider: this });
  private readonly marker = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.findMatchHighlightBackground"),
  });
  private readonly subscriptions: { dispose(): unknown }[];

  private params: TraceParams | undefined;
  private rows: Row[] = [];

  constructor(
    private readonly server: Server,
    private readonly diagrams: DiagramPanel,
  ) {
    this.subscriptions = [
      this.view,
      this.marker,
      this.view.onDidChangeSelection(({ selection }) => void this.mark(selection[0])),
      this.view.onDidChangeVisibility(() => void this.mark(undefined)),
      // Its values and places would be out of date.
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (!this.params || contentChanges.length === 0 || !isServed(document)) return;
        this.fill(undefined, [], "The text changed. Click an invariant's result to evaluate it again.");
      }),
    ];
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  /** Without parameters, it shows the invariant at the cursor. */
  async show(params: TraceParams | undefined = this.server.cursor()): Promise<void> {
    try {
      if (!params) throw new Error("put the cursor in an invariant");
      const { subjects, leftOut } = await this.request(params);
      const rows = subjects.map((subject, index) => ({ subject, isOpen: index === 0 }));
      this.fill(params, rows, leftOut > 0 ? `${String(leftOut)} more objects are not listed.` : undefined);

      await vscode.commands.executeCommand("setContext", "ocl.hasEvaluation", true);
      await vscode.commands.executeCommand("ocl.evaluation.focus");
    } catch (error) {
      void vscode.window.showErrorMessage(withoutLinks(`Cannot evaluate: ${explain(error)}.`));
    }
  }

  async getChildren(row?: Row): Promise<Row[]> {
    if (!row || !this.params) return this.rows;

    const { subject, part } = row;
    if (!part) {
      const { tree } = await this.request({ ...this.params, subject: subject.name });
      return [{ subject, part: tree, isOpen: true }];
    }

    // The first part with its parent's value most often explains it.
    const cause = row.isOpen ? part.parts.find((inner) => inner.value === part.value) : undefined;
    return part.parts.map((inner) => ({ subject, part: inner, isOpen: inner === cause }));
  }

  getTreeItem({ subject, part, isOpen }: Row): vscode.TreeItem {
    const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
    const state = isOpen ? Expanded : Collapsed;
    if (!part) {
      const item = new vscode.TreeItem(subject.name, state);
      item.description = subject.holds ? "holds" : "fails";
      const colour = new vscode.ThemeColor(subject.holds ? "testing.iconPassed" : "testing.iconFailed");
      item.iconPath = new vscode.ThemeIcon(subject.holds ? "pass" : "error", colour);
      return item;
    }

    const item = new vscode.TreeItem(part.text, part.parts.length > 0 ? state : None);
    if (part.value !== null) {
      item.description = `→ ${part.value}`;
      item.tooltip = `${part.text}\n→ ${part.value}`;
    }
    return item;
  }

  private async request(params: TraceParams): Promise<Trace> {
    const reply = await this.server.client?.sendRequest(traceRequest, params);
    if (!reply) throw new Error("the OCL server has no answer for this file");
    if ("error" in reply) throw new Error(reply.error);
    return reply;
  }

  private fill(params: TraceParams | undefined, rows: Row[], message: string | undefined): void {
    this.params = params;
    this.rows = rows;
    this.view.message = message;
    this.changes.fire(undefined);
    void this.mark(undefined);
  }

  /** Marks a part in the text, and its objects in the diagram if that is open. */
  private async mark(row: Row | undefined): Promise<void> {
    for (const editor of vscode.window.visibleTextEditors) editor.setDecorations(this.marker, []);
    if (!row?.part?.location) {
      this.diagrams.highlightObjects([]);
      return;
    }

    const { uri, range } = asLocation(row.part.location);
    const shown = vscode.window.visibleTextEditors.find(
      (it) => it.document.uri.toString() === uri.toString(),
    );
    const options = { viewColumn: shown?.viewColumn ?? vscode.ViewColumn.One, preserveFocus: true };
    const editor = await vscode.window.showTextDocument(uri, options);
    editor.setDecorations(this.marker, [range]);
    editor.revealRange(range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);

    if (!this.diagrams.isOpen) return;
    this.diagrams.show(vscode.Uri.parse(row.subject.snapshot));
    this.diagrams.highlightObjects(objectsOf(row.part));
  }
}

/** Those in its value, or else those that its own parts come to. */
function objectsOf({ objects, parts }: Part): string[] {
  return objects.length > 0 ? objects : [...new Set(parts.flatMap(objectsOf))];
}
