// The panel's page by itself in a browser, with a stand-in for VS Code.

import type { Browser, Page } from "playwright-core";
import { pageHtml } from "../../src/diagram/page";
import type { Diagram, PageMessage, View } from "../../src/diagram/protocol";

const origin = "https://panel.test";

export class PanelPage {
  private views = 0;

  private constructor(
    readonly page: Page,
    /** What the page has told the extension. */
    readonly messages: PageMessage[],
    /** Every address that the page has asked for. */
    readonly requests: string[],
  ) {}

  static async open(browser: Browser): Promise<PanelPage> {
    const page = await browser.newPage({ viewport: { width: 1000, height: 800 } });
    const panel = new PanelPage(page, [], []);

    await page.exposeFunction("tell", (message: PageMessage) => panel.messages.push(message));
    await page.addInitScript("window.acquireVsCodeApi = () => ({ postMessage: window.tell })");
    await page.route("**", (route) => {
      const url = route.request().url();
      panel.requests.push(url);
      if (url === `${origin}/`) {
        return route.fulfill({
          contentType: "text/html",
          body: pageHtml(origin, "diagram.js", "diagram.css"),
        });
      }
      const file = /^https:\/\/panel\.test\/(diagram\.(js|css))$/.exec(url)?.[1];
      return file ? route.fulfill({ path: `dist/${file}` }) : route.abort();
    });
    await page.goto(origin);
    return panel;
  }

  async show(diagram: Diagram, subject = ""): Promise<void> {
    const caption = `view ${String(++this.views)}`;
    const view: View = { diagram, subject, caption, notes: [], buttons: {}, highlighted: [] };
    await this.page.evaluate((text) => {
      window.postMessage(JSON.parse(text));
    }, JSON.stringify(view));
    await this.page.locator("#caption", { hasText: caption }).waitFor();
  }

  /** Where each box is on the screen, by its id. */
  async boxes(): Promise<Map<string, DOMRect>> {
    const boxes = await this.page.$$eval(".node", (nodes) =>
      nodes.map((node) => [node.dataset.id, node.getBoundingClientRect().toJSON()] as [string, DOMRect]),
    );
    return new Map(boxes);
  }

  /** Each text that touches another text, a line, or a box that is not its own, or that leaves its own. */
  collisions(): Promise<string[]> {
    return this.page.evaluate(() => {
      const all = (selector: string) => Array.from(document.querySelectorAll<SVGGraphicsElement>(selector));
      const slack = 1;
      const meet = (a: DOMRect, b: DOMRect) =>
        a.x + slack < b.x + b.width &&
        b.x + slack < a.x + a.width &&
        a.y + slack < b.y + b.height &&
        b.y + slack < a.y + a.height;

      const stretches: DOMRect[] = [];
      for (const line of all(".line")) {
        const numbers = (line.getAttribute("d") ?? "").match(/-?[\d.]+/g)?.map(Number) ?? [];
        for (let index = 0; index + 3 < numbers.length; index += 2) {
          const [x1 = 0, y1 = 0, x2 = 0, y2 = 0] = numbers.slice(index);
          stretches.push(
            new DOMRect(Math.min(x1, x2), Math.min(y1, y2), Math.abs(x2 - x1), Math.abs(y2 - y1)),
          );
        }
      }

      const boxes = all(".outline").map((box) => ({ node: box.parentNode, area: box.getBBox() }));
      const texts = all("text").map((text) => ({ text, area: text.getBBox() }));
      const found: string[] = [];
      for (const { text, area } of texts) {
        const report = (fault: string) => found.push(`${text.textContent} ${fault}`);
        const own = boxes.find((box) => box.node === text.parentNode && !text.matches(".name"));

        if (texts.some((other) => other.text !== text && meet(area, other.area))) report("touches a text");
        if (stretches.some((stretch) => meet(area, stretch))) report("touches a line");
        if (boxes.some((box) => box !== own && meet(area, box.area))) report("touches a box");
        if (own && area.x + area.width > own.area.x + own.area.width) report("leaves its box");
      }
      return found;
    });
  }
}
