// Lines a constraint up with the one before it, and a context with the one before it, as they are typed.
// Indentation rules cannot do that: they see only the line above, which may end a long expression.

import * as vscode from "vscode";

const constraint = /^\s*(?:inv|pre|post|body|def|init|derive)\b[^:]*:/;
const context = /^\s*context\s/;
/** A constraint after one of these lines is the first of its group. */
const opener = /^\s*(?:context\s|constraints\b|operations\b|class\s|end\b)/;
const header = /^\s*\w+\(.*\)\s*(?:[:=].*)?$/;

export function alignOnType(): vscode.Disposable {
  const provider = { provideOnTypeFormattingEdits: align };
  return vscode.languages.registerOnTypeFormattingEditProvider(["ocl", "use"], provider, ":", " ");
}

function align(document: vscode.TextDocument, cursor: vscode.Position): vscode.TextEdit[] {
  const line = document.lineAt(cursor);
  const typed = line.text.slice(0, cursor.character);
  const pattern = [constraint, context].find((it) => it.exec(typed)?.[0] === typed);
  if (!pattern) return [];

  for (let number = cursor.line - 1; number >= 0; number--) {
    const above = document.lineAt(number);
    if (pattern.test(above.text)) {
      const own = new vscode.Range(cursor.line, 0, cursor.line, line.firstNonWhitespaceCharacterIndex);
      const indent = above.text.slice(0, above.firstNonWhitespaceCharacterIndex);
      return document.getText(own) === indent ? [] : [vscode.TextEdit.replace(own, indent)];
    }
    if (pattern === constraint && endsGroup(above, line)) break;
  }
  return [];
}

/** A call can look like an operation's header, but only a header stands further left. */
function endsGroup(above: vscode.TextLine, line: vscode.TextLine): boolean {
  const isFurtherLeft = above.firstNonWhitespaceCharacterIndex < line.firstNonWhitespaceCharacterIndex;
  return opener.test(above.text) || (isFurtherLeft && header.test(above.text));
}
