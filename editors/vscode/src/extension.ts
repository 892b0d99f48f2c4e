// The entry point: registers the commands, and starts the server once a document needs it.

import * as vscode from "vscode";
import { alignOnType } from "./alignment";
import type { Examples } from "./diagram/examples";
import { DiagramPanel } from "./diagram/panel";
import { isServed } from "./documents";
import { evaluateExpression, evaluateSelection } from "./evaluate";
import { Finder, type FindParams } from "./find";
import { newProject } from "./newProject";
import { recognizeObjectScript } from "./objectScripts";
import { Server } from "./server";
import { openModel, StatusItem } from "./status";
import { type TraceParams, TraceView } from "./trace";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("OCL", { log: true });
  const server = (running = new Server(context.extensionPath, log));
  const diagrams = new DiagramPanel(server, context.extensionUri);
  const finder = new Finder(server, diagrams);
  const traces = new TraceView(server, diagrams);

  const opened = (document: vscode.TextDocument) => {
    recognizeObjectScript(document);
    if (server.state === "idle" && isServed(document)) void server.restart();
  };
  const restartIfUsed = () => {
    if (server.state !== "idle") void server.restart();
  };

  context.subscriptions.push(
    log,
    diagrams,
    finder,
    traces,
    new StatusItem(server),
    alignOnType(),
    vscode.commands.registerCommand("ocl.find", (params?: FindParams) => finder.find(params)),
    vscode.commands.registerCommand("ocl.trace", (params?: TraceParams) => traces.show(params)),
    vscode.commands.registerCommand("ocl.newProject", () => newProject(context.extensionPath)),
    vscode.commands.registerCommand("ocl.evaluateExpression", () => evaluateExpression(server)),
    vscode.commands.registerCommand("ocl.evaluateSelection", () => evaluateSelection(server)),
    vscode.commands.registerCommand("ocl.openModel", () => openModel(server)),
    vscode.commands.registerCommand("ocl.restartServer", () => server.restart()),
    vscode.commands.registerCommand("ocl.showDiagram", (uri: unknown) => {
      diagrams.show(uri instanceof vscode.Uri ? uri : undefined);
    }),
    vscode.commands.registerCommand("ocl.showExamples", (examples: Examples) => {
      diagrams.showExamples(examples);
    }),
    vscode.commands.registerCommand("ocl.highlightObjects", (names: string[]) => {
      diagrams.highlightObjects(names);
    }),
    vscode.commands.registerCommand("ocl.showLog", () => {
      log.show();
    }),
    vscode.workspace.onDidOpenTextDocument(opened),
    // Granting trust also fires this, when it lets the workspace's own path take effect.
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("ocl.server")) restartIfUsed();
      else if (change.affectsConfiguration("ocl")) void server.sendSettings();
    }),
  );
  vscode.workspace.textDocuments.forEach(opened);
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
