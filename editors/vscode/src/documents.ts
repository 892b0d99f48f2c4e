// Which documents the server sees.

import * as vscode from "vscode";

const languages = ["ocl", "use", "oclinecore", "soil"];

export const documentSelector = [
  ...languages.flatMap((language) => ["file", "untitled"].map((scheme) => ({ scheme, language }))),
  // Matched by name, so that they keep the language that another extension gives them.
  { scheme: "file", pattern: "**/*.{ecore,uml,xmi,emx,puml,plantuml,pu,iuml,wsd}" },
  { scheme: "file", pattern: "**/ocl.toml" },
];

export function isServed(document: vscode.TextDocument): boolean {
  return vscode.languages.match(documentSelector, document) > 0;
}
