// The command that evaluates the selected expression.

import * as vscode from "vscode";
import { ExecuteCommandRequest } from "vscode-languageclient/node";
import type { Server } from "./server";

type Evaluation = { type: string; value: string } | { error: string };

export async function evaluateSelection(server: Server): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  const client = server.client;
  if (!editor || editor.selection.isEmpty) {
    void vscode.window.showInformationMessage("Select the OCL expression to evaluate.");
    return;
  }
  if (!client) {
    void vscode.window.showErrorMessage('The OCL server is not running. Run "OCL: Restart Server".');
    return;
  }
  const convert = client.code2ProtocolConverter;
  const evaluation = (await client.sendRequest(ExecuteCommandRequest.type, {
    command: "ocl.evaluate",
    arguments: [{ uri: convert.asUri(editor.document.uri), range: convert.asRange(editor.selection) }],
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
