// Examples, counterexamples and conflicts, as a user meets them.

import { workbench } from "./workbench";

const test = workbench({ trusted: true, files: {} });

test("a lens opens an example as a script and as a diagram", async (editor) => {
  await editor.find(".codelens-decoration a", /^Example$/).click();
  await editor.shows(": Station");

  const panel = editor.page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
  await panel.locator("#caption", { hasText: "Example 1 of 1+" }).waitFor();
  await panel.getByRole("button", { name: "Next example" }).click();
  await panel.locator("#caption", { hasText: "Example 2 of" }).waitFor();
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
});
