// The panel's layout and drawing, in a browser without VS Code.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import { after, before, test } from "node:test";
import type { Browser } from "playwright-core";
import { launchBrowser } from "../environment";
import { awkwardModel, awkwardNames, college, collegeObjects, diagramOf, write } from "./models";
import { PanelPage } from "./panelPage";

let browser: Browser;
let panel: PanelPage;

before(async () => {
  browser = await launchBrowser();
  panel = await PanelPage.open(browser);
});
after(() => browser.close());

function areaIn(boxes: Map<string, DOMRect>, id: string): DOMRect {
  const area = boxes.get(id);
  assert.ok(area, id);
  return area;
}

async function areaOf(name: string): Promise<DOMRect> {
  return areaIn(await panel.boxes(), `College::${name}`);
}

test("no text touches another, a line or a box", async () => {
  for (const args of [[college], [college, "--objects", collegeObjects], [awkwardModel()]]) {
    await panel.show(diagramOf(...args), args.join());
    assert.ok((await panel.boxes()).size > 8);
    assert.deepEqual(await panel.collisions(), []);
  }
});

test("a composition has a filled diamond, and an aggregation a hollow one", async () => {
  await panel.show(diagramOf(college), "diamonds");
  const count = (name: string, style: string) =>
    panel.page.locator(`.edge[data-id^="${name}("] path.${style}`).count();
  assert.deepEqual([await count("Plan", "solid"), await count("Plan", "hollow")], [1, 0]);
  assert.deepEqual([await count("Leads", "solid"), await count("Leads", "hollow")], [0, 1]);
});

test("names stay text, and the page loads only its own two files", async () => {
  await panel.show(diagramOf(awkwardModel()), "awkward");
  assert.deepEqual(await panel.page.locator(".title").allTextContents(), awkwardNames);
  assert.equal(await panel.page.locator("#scene :not(g, rect, path, text, title)").count(), 0);

  // Were a name ever taken for markup, the policy would still stop it.
  const refused = await panel.page.evaluate(
    () =>
      new Promise((resolve) => {
        document.addEventListener("securitypolicyviolation", (event) => {
          resolve(event.effectiveDirective);
        });
        new Image().src = "picture.png";
      }),
  );
  assert.equal(refused, "img-src");
  const files = panel.requests.map((url) => new URL(url).pathname);
  assert.deepEqual(files.sort(), ["/", "/diagram.css", "/diagram.js"]);
});

test("an edit inside a constraint moves nothing", async () => {
  await panel.show(diagramOf(college), "constraint");
  const before = await panel.boxes();
  const edited = fs.readFileSync(college, "utf8").replace("<= places", "< places + 1");
  await panel.show(diagramOf(write("edited.use", `\n${edited}`)), "constraint");
  assert.deepEqual(await panel.boxes(), before);
});

test("new classes and associations leave the others in their order", async () => {
  await panel.show(diagramOf(college), "growing");
  const before = await panel.boxes();
  const addition = "class Exam end association Tests between Exam[*] Course[1] end\nabstract class Person";
  const edited = fs.readFileSync(college, "utf8").replace("abstract class Person", addition);
  await panel.show(diagramOf(write("edited.use", edited)), "growing");

  const after = await panel.boxes();
  assert.equal(after.size, before.size + 1);
  for (const { from, to } of diagramOf(college).edges) {
    const isAbove = (boxes: typeof before) => areaIn(boxes, from.node).bottom < areaIn(boxes, to.node).top;
    assert.equal(isAbove(after), isAbove(before), `${from.node} and ${to.node}`);
  }

  const isLeft = (boxes: typeof before) =>
    areaIn(boxes, "College::Student").x < areaIn(boxes, "College::Teacher").x;
  assert.equal(isLeft(after), isLeft(before));
});

test("a drag pans without opening anything, the wheel zooms at the pointer, and Fit undoes both", async () => {
  await panel.show(diagramOf(college), "moving");
  const { mouse } = panel.page;
  const start = await areaOf("Course");

  await mouse.move(start.x + 5, start.y + 5);
  await mouse.down();
  await mouse.move(start.x + 45, start.y + 25, { steps: 2 });
  await mouse.up();
  const dragged = await areaOf("Course");
  assert.deepEqual([Math.round(dragged.x - start.x), Math.round(dragged.y - start.y)], [40, 20]);
  assert.equal(panel.messages.filter(({ type }) => type === "open").length, 0);

  const transform = await panel.page.locator("#scene").getAttribute("transform");
  await mouse.wheel(0, -200);
  await panel.page.locator(`#scene:not([transform="${transform ?? ""}"])`).waitFor();
  const zoomed = await areaOf("Course");
  assert.ok(zoomed.width > 1.2 * start.width);
  assert.ok(Math.abs(zoomed.x - dragged.x) < 4);

  await panel.page.getByRole("button", { name: "Fit" }).click();
  assert.deepEqual(await areaOf("Course"), start);
});
