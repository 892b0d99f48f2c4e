// The command that writes a small project with `ocl-lsp init`, and opens it.

import { execFile } from "node:child_process";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { withoutLinks } from "./evaluate";
import { findProgram } from "./program";

export async function newProject(extensionPath: string): Promise<void> {
  const chosen = await vscode.window.showOpenDialog({
    title: "Choose a folder for the new OCL project",
    openLabel: "Create Project",
    canSelectFiles: false,
    canSelectFolders: true,
    defaultUri: vscode.workspace.workspaceFolders?.[0]?.uri,
  });
  const folder = chosen?.[0];
  if (!folder) return;

  try {
    await promisify(execFile)(findProgram(extensionPath), ["init", folder.fsPath]);
  } catch (error) {
    const { stderr, message } = error as Error & { stderr?: string };
    const cause = stderr ? stderr.replace(/^error: /, "") : message;
    void vscode.window.showErrorMessage(withoutLinks(`Cannot create the project: ${cause}`));
    return;
  }
  await vscode.window.showTextDocument(vscode.Uri.joinPath(folder, "ferries.use"), { preview: false });
}
