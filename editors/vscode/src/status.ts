// The status bar item that shows the active file's dialect, model and unchecked constraints, and opens that model.

import * as path from "node:path";
import * as vscode from "vscode";
import { RequestType, type TextDocumentIdentifier } from "vscode-languageclient/node";
import { isServed } from "./documents";
import type { Server } from "./server";

interface FileStatus {
  dialect: string;
  models: string[];
  /** A server that the user configures may be too old to send it. */
  unchecked?: number;
}

const statusRequest = new RequestType<{ textDocument: TextDocumentIdentifier }, FileStatus | null, void>(
  "ocl/status",
);

/** Diagnostics arrive in bursts while one types. */
const settleMilliseconds = 150;

export class StatusItem {
  private readonly item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Right, 100);
  private readonly subscriptions: { dispose(): unknown }[];
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly server: Server) {
    this.item.name = "OCL Dialect and Model";
    const schedule = () => {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => void this.refresh(), settleMilliseconds);
    };
    this.subscriptions = [
      this.item,
      server.onDidChangeState(schedule),
      vscode.window.onDidChangeActiveTextEditor(schedule),
      vscode.workspace.onDidOpenTextDocument(schedule),
      // Whatever changes a file's dialect or model also makes the server check it again.
      vscode.languages.onDidChangeDiagnostics(schedule),
    ];
  }

  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  private async refresh(): Promise<void> {
    const document = vscode.window.activeTextEditor?.document;
    if (!document || !isServed(document) || document.fileName.endsWith(".ocllib")) {
      this.item.hide();
    } else if (this.server.state === "failed") {
      this.show("$(error) OCL server stopped", "Restart the OCL server", "ocl.restartServer");
    } else if (this.server.state !== "running") {
      this.show("$(loading~spin) OCL", "The OCL server is starting", "ocl.showLog");
    } else {
      const status = await requestStatus(this.server, document);
      if (document === vscode.window.activeTextEditor?.document) this.showFile(status);
    }
  }

  private showFile(status: FileStatus | null): void {
    if (!status) {
      this.item.hide();
      return;
    }
    const models = status.models.map((uri) => vscode.Uri.parse(uri));
    const [first, ...others] = models.map((uri) => path.basename(uri.fsPath));
    const more = others.length > 0 ? ` +${String(others.length)}` : "";
    const tooltip = [`OCL dialect: ${status.dialect}`, ...models.map((uri) => `Model: ${shortPath(uri)}`)];
    const parts = [status.dialect, `${first ?? "no model"}${more}`];
    if (status.unchecked) {
      parts.push(`$(warning) ${String(status.unchecked)} unchecked`);
      tooltip.push(
        `Constraints not fully checked: ${String(status.unchecked)}. The Problems panel says why.`,
      );
    }
    this.show(parts.join(" · "), tooltip.join("\n"), "ocl.openModel");
  }

  private show(text: string, tooltip: string, command: string): void {
    const failed = this.server.state === "failed";
    const backgroundColor = failed ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
    Object.assign(this.item, { text, tooltip, command, backgroundColor }).show();
  }
}

export async function openModel(server: Server): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  const status = document && isServed(document) ? await requestStatus(server, document) : null;
  const choices = (status?.models ?? [])
    .map((uri) => vscode.Uri.parse(uri))
    .map((uri) => ({ label: shortPath(uri), uri }));
  if (choices.length === 0) {
    void vscode.window.showInformationMessage(
      'No model is in use here. Import one, or list it under "models" in ocl.toml.',
    );
    return;
  }
  const chosen = choices.length === 1 ? choices[0] : await vscode.window.showQuickPick(choices);
  if (chosen) await vscode.window.showTextDocument(chosen.uri);
}

async function requestStatus(server: Server, document: vscode.TextDocument): Promise<FileStatus | null> {
  try {
    const textDocument = { uri: document.uri.toString() };
    return (await server.client?.sendRequest(statusRequest, { textDocument })) ?? null;
  } catch (error) {
    // An edit cancels the request, and the diagnostics that follow it cause another.
    server.client?.debug("The status request failed.", error, false);
    return null;
  }
}

function shortPath(uri: vscode.Uri): string {
  return vscode.workspace.asRelativePath(uri);
}
