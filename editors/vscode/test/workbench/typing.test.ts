// Typing key by key, the evaluation of an invariant, and a new project.

import assert from "node:assert/strict";
import { workbench } from "./workbench";

const test = workbench({
  trusted: true,
  keybindings: [{ key: "f6", command: "extension.open", args: "ocl-lsp.ocl-lsp" }],
  files: {
    "new/notes.txt": "",
    "team.use": [
      "model Team",
      "enum Position { wing, keeper }",
      "class Player attributes position : Position end",
      "constraints",
      "context Player",
    ].join("\n"),
  },
});

test("Tab takes the literal, Enter starts a line, and invariants line up", async (editor) => {
  const suggests = (label: string) =>
    editor.find(".suggest-widget .monaco-list-row.focused", label).waitFor();
  await editor.open("team.use");
  await editor.press("Control+End");
  await editor.type("\ninv a:\nposition = k");
  await suggests("Position::keeper");
  await editor.press("Tab");
  await editor.shows("position = Position::keeper");

  await editor.type("\ninv b:");
  await editor.showsStatus("Ln 8, Col 9");
  await editor.type("\nPlayer.allInstances()->isEmpt");
  await suggests("isEmpty");
  await editor.page.keyboard.press("y", { delay: 1000 });
  await editor.press("Enter");
  await editor.showsStatus("Ln 10, Col 5");
});

test("a click on a result shows the value of every part, and marks its objects", async (editor) => {
  await editor.replace("50", "90");
  await editor.run("OCL: Show Diagram");
  await editor.pressLens("fails for harbour");
  await editor.find(".pane-body .monaco-list-row", /^self\.bikes\.charge→/).click();
  const panel = editor.webview;
  await panel.locator(".node.lit text", { hasText: "red : Bike" }).waitFor();
  await editor.find('.editor-instance [class*="TextEditorDecorationType"]').waitFor();
  await editor.run("View: Toggle Panel Visibility");
});

test("a key asks for an expression when nothing is selected", async (editor) => {
  await editor.moveTo("serial");
  await editor.press("Control+Alt+Enter");
  await editor.find(".quick-input-box input").fill("charge + 1");
  await editor.press("Enter");
  await editor.notifies("red: 81; blue: 36");
});

test("a new project is not written over an old one", async (editor) => {
  const create = async (folder: string) => {
    await editor.run("OCL: New OCL Project");
    await editor.find(".quick-input-list .monaco-list-row", "..").waitFor();
    await editor.find(".quick-input-box input").fill(`${editor.project}/${folder}`);
    await editor.find(".quick-input-widget .monaco-button", "Create Project").click();
  };
  await create("");
  await editor.notifies("ocl.toml` exists");
  await create("new/");
  await editor.find(".codelens-decoration", "holds for 2 objects").waitFor();
  await editor.showsTab("ferries.use");
});

test("the walkthrough opens", async (editor) => {
  await editor.run("Welcome: Open Walkthrough");
  await editor.find(".quick-input-list .monaco-list-row", "Get Started with OCL").click();
  await editor.find(".getting-started-step", "Draw the model").click();
  await editor.find(".getting-started-media img").waitFor();
});

test("the extension's page shows its pictures with no network", async (editor) => {
  await editor.press("F6");
  const pictures = editor.webview.locator("img");
  await pictures.first().waitFor();

  const widths = await pictures.evaluateAll((images: HTMLImageElement[]) =>
    Promise.all(images.map((image) => image.decode().then(() => image.naturalWidth))),
  );
  assert.equal(widths.filter((width) => width > 500).length, 3);
});
