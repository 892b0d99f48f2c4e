// The commands that evaluate a selected or a typed expression.

import * as vscode from "vscode";
import { ExecuteCommandRequest } from "vscode-languageclient/node";
import { isServed } from "./documents";
import type { Server } from "./server";

type Evaluation = { type: string; value: string } | { error: string };

let lastExpression = "";

/** With nothing selected, it asks for an expression. */
export async function evaluateSelection(server: Server): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  if (editor && !editor.selection.isEmpty) await evaluate(server, editor);
  else await evaluateExpression(server);
}

export async function evaluateExpression(server: Server): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  if (!editor || !isServed(editor.document)) {
    void vscode.window.showInformationMessage("Open a model, a constraint file or a snapshot first.");
    return;
  }

  const expression = await vscode.window.showInputBox({
    prompt:
      "An OCL expression. It sees the snapshot's objects, and the context of the constraint at the cursor.",
    value: lastExpression,
  });
  if (!expression) return;
  lastExpression = expression;
  await evaluate(server, editor, expression);
}

async function evaluate(server: Server, editor: vscode.TextEditor, expression?: string): Promise<void> {
  const client = server.client;
  if (!client) {
    void vscode.window.showErrorMessage('The OCL server is not running. Run "OCL: Restart Server".');
    return;
  }
  const convert = client.code2ProtocolConverter;
  const evaluation = (await client.sendRequest(ExecuteCommandRequest.type, {
    command: "ocl.evaluate",
    arguments: [
      { uri: convert.asUri(editor.document.uri), range: convert.asRange(editor.selection), expression },
    ],
  })) as Evaluation;

  if ("error" in evaluation) {
    void vscode.window.showErrorMessage(withoutLinks(`Cannot evaluate: ${evaluation.error}`));
    return;
  }
  const result = withoutLinks(`${evaluation.value} : ${evaluation.type}`);
  void vscode.window
    .showInformationMessage(result, "Copy Value")
    .then((chosen) => chosen && vscode.env.clipboard.writeText(evaluation.value));
}

/** A notification turns `[text](command:...)` into a link, and a value can hold any text. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "]\u200b(");
}
