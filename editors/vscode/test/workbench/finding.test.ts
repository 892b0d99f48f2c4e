// Examples, counterexamples and conflicts, as a user meets them.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { workbench } from "./workbench";

const test = workbench({
  trusted: true,
  files: { "half.soil": "!create lone : Bike\n!set lone.charge := 7\n" },
});

test("a lens opens an example as a script and as a diagram", async (editor) => {
  await editor.pressLens(/^Example$/);
  await editor.shows(": Station");

  const panel = editor.webview;
  await panel.locator("#caption", { hasText: "Example 1 of 1+" }).waitFor();
  await panel.getByRole("button", { name: "Next example" }).click();
  await panel.locator("#caption", { hasText: "Example 2 of" }).waitFor();
});

test("an example lies beside its model, and is saved there", async (editor) => {
  await editor.open("quay.ecore");
  await editor.moveTo("Quay", "quay/quay.ecore");
  await editor.run("OCL: Find Example or Counterexample");
  await editor.showsTab("example-1.soil");
  await editor.shows(": Quay");
  await editor.showsStatus("use · quay.ecore");

  await editor.press("Control+S");
  await editor.find(".tab.active:not(.dirty)", "example-1.soil").waitFor();
  assert.match(fs.readFileSync(path.join(editor.project, "quay/example-1.soil"), "utf8"), /: Quay/);
});

test("an invariant that follows from the others marks them", async (editor) => {
  await editor.moveTo("serial");
  await editor.press("End");
  await editor.type(" inv filled: serial.size() > 0");
  await editor.press("Escape", "Control+.");
  await editor.find(".action-widget .monaco-list-row.focused", "counterexample to Bike::filled").waitFor();
  await editor.press("Enter");
  await editor.notifies("There is no counterexample to Bike::filled");
  await editor.find(".editor-instance .squiggly-info").waitFor();

  await editor.pressButton("Show Places");
  await editor.find(".peekview-widget .monaco-list-row", "labelled").waitFor();
});

test("a search that runs out of time can go on, and can be cancelled", async (editor) => {
  await editor.open("loft.use");
  await editor.pressLens(/^Example$/);
  await editor.notifies("No example of Loft::Loft was found, but one may exist");

  await editor.pressButton("Search Longer");
  const progress = editor.find(".notification-list-item-message", "Searching: example of Loft::Loft");
  await progress.waitFor();
  await editor.pressButton("Cancel");
  await progress.waitFor({ state: "detached" });

  await editor.open("rental.ocl");
  await editor.pressLens(/^Example$/);
  await editor.shows(": Station");
  assert.equal(await editor.find(".notification-list-item-message", "Loft").isVisible(), false);
});

test("a lens completes the objects of a snapshot", async (editor) => {
  await editor.open("half.soil");
  await editor.pressLens("Complete these objects");
  await editor.shows("lone.charge := 7");
  await editor.shows("lone.serial := '");
  await editor.webview.locator(".node text", { hasText: "lone : Bike" }).waitFor();
});
