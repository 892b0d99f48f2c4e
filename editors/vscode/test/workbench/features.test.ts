// The extension's features, as a user meets them.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { workbench } from "./workbench";

const test = workbench({
  trusted: true,
  files: {
    "build.cmd": "@echo off\n",
    "quay/stray.ocl": "context Kite inv: self.tails",
    "tuesday.cmd": "!create green : Bkie\n",
    "notes.md": "# Notes\n\n```ocl\ncontext Bike inv: charge >= 0 -- never negative\n```\n",
  },
});

// This rests on a default in package.json. Those are given for each language apart: under one key such as
// `[ocl][use]`, VS Code may not apply them to a file that is edited before the extension loads.
test("Enter after a whole name starts an indented line", async (editor) => {
  await editor.moveTo("serial");
  await editor.press("Control+End");
  await editor.type("context Station");
  await editor.find(".suggest-widget .monaco-list-row.focused", "Station").waitFor();
  await editor.press("Enter");
  await editor.showsStatus("Ln 10, Col 3");
});

test("the status bar shows the dialect and opens the model", async (editor) => {
  await editor.find(".statusbar-item", "ocl2 · rental.ecore").click();
  await editor.showsTab("rental.ecore");
});

test("a squiggle appears and clears as one types", async (editor) => {
  await editor.replace("charge", "chrage");
  await editor.squiggle.waitFor();
  await editor.press("Backspace", "Backspace", "Backspace", "Backspace");
  await editor.type("arge");
  await editor.squiggle.waitFor({ state: "detached" });
});

test("hover shows the type of a navigation", async (editor) => {
  await editor.moveTo("harge");
  await editor.run("Show or Focus Hover");
  await editor.find(".monaco-hover", "charge : Bag(Integer)").waitFor();
  await editor.find(".monaco-hover", "harbour: Bag{35, 80}").waitFor();
});

test("hover explains a keyword", async (editor) => {
  await editor.moveTo("nv fits");
  await editor.run("Show or Focus Hover");
  await editor.find(".monaco-hover", "An invariant").waitFor();
});

test("a diagnostic links to its explanation", async (editor) => {
  await editor.replace("charge", "chrage");
  await editor.squiggle.waitFor();
  await editor.press("ArrowLeft");
  await editor.run("Show or Focus Hover");
  await editor.find(".monaco-hover a", "unknown-property").click();
  await editor.showsTab("unknown-property.md");
});

test("ocl.toml has completion", async (editor) => {
  await editor.open("quay/ocl.toml");
  await editor.press("Control+End");
  await editor.type("dial");
  await editor.press("Control+Space");
  await editor.find(".suggest-widget .monaco-list-row.focused", "dialect").waitFor();
});

test("a file with no model gets collection operations, and a fix that declares its class", async (editor) => {
  await editor.open("stray.ocl");
  await editor.squiggle.waitFor();
  await editor.press("Control+End");
  await editor.type("->forA");
  await editor.find(".suggest-widget .monaco-list-row.focused", "forAll").waitFor();
  await editor.press("Escape");

  await editor.moveTo("Kite", "quay/stray.ocl");
  await editor.press("Control+.");
  await editor.find(".action-widget .monaco-list-row", "Import").waitFor();
  await editor.find(".action-widget .monaco-list-row", "Declare the class").click({ force: true });
  await editor.shows("class Kite");
});

test("definition jumps into the Ecore file, which stays XML", async (editor) => {
  await editor.moveTo("harge");
  await editor.press("F12");
  await editor.showsTab("rental.ecore");
  await editor.showsStatus("Ln 14,");
  await editor.showsStatus("XML");
});

test("definition opens the built-in library", async (editor) => {
  await editor.moveTo("xists");
  await editor.press("F12");
  await editor.showsTab("standard-library.ocllib");
  await editor.shows("exists(");
});

test("an arrow offers collection operations", async (editor) => {
  await editor.select("->size() <= docks");
  await editor.type("->");
  await editor.find(".suggest-widget .monaco-list-row", "notEmpty").waitFor();
  await editor.type("forA");
  await editor.find(".suggest-widget .monaco-list-row.focused", "forAll").waitFor();
  await editor.press("Enter");
  await editor.shows("self.bikes->forAll(");
});

test("rename changes the constraints, the model and the objects", async (editor) => {
  await editor.moveTo("ocks");
  await editor.press("F2");
  await editor.find(".rename-box input").fill("slots");
  await editor.press("Enter");
  await editor.shows("<= slots");
  await editor.open("rental.ecore");
  await editor.shows('name="slots"');
  await editor.open("monday.soil");
  await editor.shows("harbour.slots");
});

test("a quick fix corrects a name", async (editor) => {
  await editor.replace("charge", "chrage");
  await editor.squiggle.waitFor();
  await editor.press("Control+.");
  await editor.find(".action-widget .monaco-list-row.focused", "charge").waitFor();
  await editor.press("Enter");
  await editor.shows("self.bikes.charge->");
});

test("formatting restores the spaces", async (editor) => {
  await editor.replace(" <= ", "<=");
  await editor.shows("size()<=docks");
  await editor.press("Control+Shift+I");
  await editor.shows("size() <= docks");
});

test("code lenses follow an edit", async (editor) => {
  await editor.find(".codelens-decoration", "holds for 2 objects").waitFor();
  await editor.replace("50", "90");
  await editor.find(".codelens-decoration", "fails for harbour").waitFor();
  await editor.type(" +");
  await editor.find(".codelens-decoration", "not evaluated").waitFor();
});

test("a command evaluates the selection", async (editor) => {
  await editor.replace("50", "6*7");
  await editor.press("Shift+ArrowLeft", "Shift+ArrowLeft", "Shift+ArrowLeft");
  await editor.run("OCL: Evaluate Selection");
  await editor.notifies("42 : Integer");
});

test("a key evaluates a selection inside an Ecore file, and names the object", async (editor) => {
  await editor.open("quay.ecore");
  await editor.select("berths &lt; 3", "quay/quay.ecore");
  await editor.press("Control+Alt+Enter");
  await editor.notifies("north: false : Boolean");
});

test("a model that changes on disk updates the squiggles", async (editor) => {
  const file = path.join(editor.project, "rental.ecore");
  const model = fs.readFileSync(file, "utf8");
  assert.equal(await editor.squiggle.isVisible(), false);
  try {
    fs.writeFileSync(file, model.replace('"docks"', '"slots"'));
    await editor.squiggle.waitFor();
  } finally {
    fs.writeFileSync(file, model);
  }
  await editor.squiggle.waitFor({ state: "detached" });
});

test("only a cmd file that starts like an object script is one", async (editor) => {
  await editor.open("build.cmd");
  await editor.showsStatus("Batch");
  await editor.open("tuesday.cmd");
  await editor.showsStatus("USE Object Script");
  await editor.squiggle.waitFor();
});

test("OCL is highlighted in Markdown", async (editor) => {
  await editor.open("notes.md");
  // Without the grammar, the whole line is one token.
  await editor.find(".view-line span span", /^context$/).waitFor();
});

test("the server restarts and has a log", async (editor) => {
  await editor.run("OCL: Restart Server");
  await editor.replace("charge", "chrage");
  await editor.squiggle.waitFor();
  await editor.run("OCL: Show Log");
  await editor.find(".panel .view-line", "Starting").waitFor();
  assert.equal(await editor.find(".notification-toast").isVisible(), false);
});
