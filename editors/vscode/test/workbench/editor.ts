// What a user does in the workbench, and what they then see.

import { readFileSync } from "node:fs";
import * as path from "node:path";
import type { FrameLocator, Locator, Page } from "playwright-core";

export class Editor {
  constructor(
    readonly page: Page,
    readonly project: string,
  ) {}

  /** The first visible match of a selector that holds a text. */
  find(selector: string, hasText?: string | RegExp): Locator {
    return this.page.locator(selector, { hasText }).filter({ visible: true }).first();
  }

  get squiggle(): Locator {
    return this.find(".editor-instance .squiggly-error");
  }

  /** The page of the diagram panel, or of whatever else is shown as one. */
  get webview(): FrameLocator {
    return this.page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
  }

  async shows(text: string): Promise<void> {
    await this.find(".editor-instance .view-line", text).waitFor();
  }

  async showsTab(file: string): Promise<void> {
    await this.find(".tab.active", file).waitFor();
  }

  async showsStatus(text: string): Promise<void> {
    await this.find(".statusbar-item", text).waitFor();
  }

  async notifies(text: string | RegExp): Promise<void> {
    await this.find(".notification-list-item-message", text).waitFor();
  }

  async pressButton(label: string): Promise<void> {
    await this.find(".notification-list-item .monaco-button", label).click();
  }

  async pressLens(title: string | RegExp): Promise<void> {
    await this.find(".codelens-decoration a", title).click();
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /** At a fast typist's pace: VS Code does not indent a line that it has had no time to highlight. */
  async type(text: string): Promise<void> {
    await this.page.keyboard.type(text, { delay: 40 });
  }

  async run(command: string): Promise<void> {
    await this.quickOpen(`>${command}`, command);
  }

  async open(file: string): Promise<void> {
    const name = path.basename(file);
    await this.quickOpen(file, name);
    await this.showsTab(name);
    await this.find(".editor-instance .monaco-editor.focused").waitFor();
  }

  /** Puts the cursor before the first `text` of a file that is shown unchanged. */
  async moveTo(text: string, file = "rental.ocl"): Promise<void> {
    const lines = readFileSync(path.join(this.project, file), "utf8").split("\n");
    const line = lines.findIndex((candidate) => candidate.includes(text));
    const column = lines[line]?.indexOf(text);
    if (column === undefined) throw new Error(`no ${text} in ${file}`);
    await this.goTo(line + 1, column + 1);
  }

  async goTo(line: number, column: number): Promise<void> {
    await this.quickOpen(`:${String(line)}:${String(column)}`, "Go to line");
    await this.showsStatus(`Ln ${String(line)}, Col ${String(column)}`);
  }

  async select(text: string, file?: string): Promise<void> {
    await this.moveTo(text, file);
    await this.press(...Array<string>(text.length).fill("Shift+ArrowRight"));
  }

  async replace(text: string, replacement: string): Promise<void> {
    await this.select(text);
    await this.type(replacement);
    await this.press("Escape");
  }

  /** Waits until rental.ocl is shown with what the server says of it. */
  async isReady(): Promise<void> {
    await this.shows("context Station");
    await this.showsStatus("ocl2 · rental.ecore");
    await this.find(".codelens-decoration", "holds for").waitFor();
  }

  /** Drops every edit and notification, and leaves rental.ocl open. */
  async reset(): Promise<void> {
    await this.press("Escape", "Escape");
    const tabs = this.page.locator(".tab");
    // A file that a rename changed gets its tab late, but the badge counts it at once.
    const unsaved = this.find('.activitybar [aria-label*="unsaved file"]');
    while ((await tabs.count()) > 0 || (await unsaved.isVisible())) {
      await tabs.first().waitFor();
      const count = await tabs.count();
      await this.run("View: Revert and Close Editor");
      await tabs.nth(count - 1).waitFor({ state: "detached" });
    }
    if (await this.find(".notification-toast").isVisible()) {
      await this.run("Notifications: Clear All Notifications");
    }
    await this.open("rental.ocl");
    await this.press("Control+Home");
  }

  private async quickOpen(query: string, choice: string): Promise<void> {
    await this.press("F1");
    await this.find(".quick-input-box input").fill(query);
    await this.find(".quick-input-list .monaco-list-row", choice).click();
  }
}
