// The diagram panel, as a user meets it.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import type { FrameLocator, Locator } from "playwright-core";
import type { Editor } from "./editor";
import { workbench } from "./workbench";

const links = Array.from(
  { length: 60 },
  (_, index) => `class Link${String(index + 1)} < Link${String(index)} end`,
);

/** Each has one class, with the name of its file. */
const formats = {
  "formats/Reed.oclinecore": "package reed : r = 'urn:reed' { class Reed; }",
  "formats/Sedge.puml": "@startuml\nclass Sedge\n@enduml",
  "formats/Rush.uml": `<uml:Model xmlns:xmi="http://www.omg.org/spec/XMI/20131001"
    xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" xmi:id="m" name="Marsh">
    <packagedElement xmi:type="uml:Class" xmi:id="c" name="Rush"/></uml:Model>`,
};

const test = workbench({
  trusted: true,
  files: {
    "chain.use": ["model Chain", "class Link0 end", ...links].join("\n"),
    ...formats,
    "formats/ocl.toml": "",
  },
  keybindings: [
    {
      key: "f6",
      command: "ocl.showExamples",
      args: { scripts: ["!create pier : Station", "!create left, right : Bike"] },
    },
    { key: "f7", command: "ocl.highlightObjects", args: ["right"] },
  ],
});

/** Opens the panel, and leaves the keyboard in the text. */
async function showDiagram(editor: Editor, caption: string): Promise<FrameLocator> {
  await editor.run("OCL: Show Diagram");
  return panelWith(editor, caption);
}

async function panelWith(editor: Editor, caption: string): Promise<FrameLocator> {
  const panel = editor.webview;
  await says(panel, caption);
  return panel;
}

async function says(panel: FrameLocator, caption: string): Promise<void> {
  await panel.locator("#caption", { hasText: caption }).waitFor();
}

function text(panel: FrameLocator, selector: string, hasText: string): Locator {
  return panel.locator(`${selector} text`, { hasText }).first();
}

test("the diagram lights the navigation under the cursor, and a click goes to a declaration", async (editor) => {
  const panel = await showDiagram(editor, "2 classes");
  assert.equal(await panel.locator(".edge.lit").count(), 0);

  await editor.moveTo("harge");
  await text(panel, ".edge.lit", "bikes").waitFor();
  await panel.locator(".node.lit .marker + text", { hasText: "charge : Integer" }).waitFor();

  await text(panel, ".node", "serial : String").click();
  await editor.showsTab("rental.ecore");
  await editor.showsStatus("Ln 12,");
});

test("the diagram follows an edit, and the theme", async (editor) => {
  const panel = await showDiagram(editor, "2 classes");
  await editor.moveTo("serial");
  await editor.press("Control+End");
  await editor.type("class Tandem < Bike end ");
  await says(panel, "3 classes");
  await panel.locator(".edge.inheritance").waitFor({ state: "attached" });

  const ink = () => text(panel, ".node", "Tandem").evaluate((title) => getComputedStyle(title).fill);
  assert.equal(await ink(), "rgb(204, 204, 204)");
  await editor.run("Preferences: Toggle between Light/Dark Themes");
  await panel.locator("body.vscode-light").waitFor();
  assert.equal(await ink(), "rgb(59, 59, 59)");
  await editor.run("Preferences: Toggle between Light/Dark Themes");
  await panel.locator("body.vscode-dark").waitFor();
});

test("the diagram follows the active file through the model formats", async (editor) => {
  const panel = await showDiagram(editor, "2 classes");
  for (const file of Object.keys(formats)) {
    await editor.open(file);
    await text(panel, ".node", path.parse(file).name).waitFor();
  }
});

test("a large model shows the neighbourhood of the cursor, which can be widened", async (editor) => {
  await editor.open("chain.use");
  await editor.goTo(32, 8);
  const panel = await showDiagram(editor, "3 of 63 classes, around Link30");
  await panel.getByRole("button", { name: "Widen" }).click();
  await says(panel, "5 of 63 classes, around Link30");
  await text(panel, ".node", "Link32").click();
  await says(panel, "5 of 63 classes, around Link32");
});

test("the diagram is exported as an SVG file that stands alone", async (editor) => {
  const panel = await showDiagram(editor, "2 classes");
  await panel.getByRole("button", { name: "Export SVG" }).click();
  await editor.find(".quick-input-list .monaco-list-row", "..").waitFor();
  await editor.find(".quick-input-widget .monaco-button", "OK").click();
  await editor.notifies("Saved rental.svg");

  const svg = fs.readFileSync(path.join(editor.project, "rental.svg"), "utf8");
  assert.match(svg, /^<svg xmlns="http:\/\/www\.w3\.org\/2000\/svg"/);
  assert.match(svg, /fill="rgb\(31, 35, 40\)"[^>]*>Station</);
});

test("an unsaved snapshot marks the object that breaks an invariant", async (editor) => {
  await editor.open("monday.soil");
  const panel = await showDiagram(editor, "3 objects");
  assert.equal(await panel.locator(".violated").count(), 0);

  await editor.goTo(2, 23);
  await editor.press("Delete", "1");
  await panel.locator(".violated", { hasText: "harbour : Station" }).waitFor();
  await text(panel, ".violated", "invariant fits fails").click();
  await editor.showsTab("rental.ocl");
  await editor.showsStatus("Ln 4,");
});

test("examples are shown one by one, and an object can be marked", async (editor) => {
  await editor.press("F6");
  const panel = await panelWith(editor, "Example 1 of 2");
  await text(panel, ".node", "pier : Station").waitFor();

  await editor.press("F7");
  await panel.getByRole("button", { name: "Next example" }).click();
  await says(panel, "Example 2 of 2 · 2 objects");
  await text(panel, ".node.lit", "right : Bike").waitFor();
  assert.equal(await panel.getByRole("button", { name: "Next example" }).isDisabled(), true);
});
