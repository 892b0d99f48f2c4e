// The real Graphviz, PlantUML and Mermaid draw what `ocl-lsp diagram` writes, and every name comes out whole.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { after, before, test } from "node:test";
import type { Browser, Page } from "playwright-core";
import { given, launchBrowser } from "../environment";
import { awkwardModel, college, collegeObjects, diagramOf, written } from "./models";

declare const mermaid: { render(id: string, source: string): Promise<{ svg: string }> };

let browser: Browser;
let page: Page;

before(async () => {
  browser = await launchBrowser();
  page = await browser.newPage();
  await page.addScriptTag({ path: given("MERMAID") });
});
after(() => browser.close());

function run(program: string, args: string[], input: string): string {
  return execFileSync(program, args, { input, encoding: "utf8" });
}

const tools: Record<string, (source: string) => string | Promise<string>> = {
  dot: (source) => run("dot", ["-Tsvg"], source),
  plantuml: (source) => run("plantuml", ["-tsvg", "-pipe", "-charset", "UTF-8"], source),
  mermaid: (source) => page.evaluate(async (text) => (await mermaid.render("picture", text)).svg, source),
};

const samples: Record<string, string[]> = {
  "every kind of association": [college],
  "objects that break rules": [college, "--objects", collegeObjects],
  "awkward names": [awkwardModel()],
};

/** The tools break lines and space words in their own ways. */
function withoutSpace(text: string): string {
  return text.replace(/\s/g, "");
}

function visibleText(svg: string): Promise<string> {
  return page.evaluate((markup) => {
    const picture = new DOMParser().parseFromString(markup, "text/html");
    for (const hidden of picture.querySelectorAll("title, style")) hidden.remove();
    return picture.body.textContent;
  }, svg);
}

/** How often each text must be seen. */
function expectedTexts(args: string[]): Map<string, number> {
  const { nodes, edges } = diagramOf(...args);
  const texts = [
    ...nodes.map((node) => node.name),
    ...nodes.flatMap((node) => [...node.attributes, ...node.operations].map((member) => member.text)),
    ...nodes.flatMap((node) => node.violations.map((violation) => violation.message.replaceAll("`", ""))),
    ...edges.flatMap(({ name, from, to }) => [name, from.role, from.multiplicity, to.role, to.multiplicity]),
  ].map((text) => withoutSpace(text ?? ""));

  const all = texts.join("\n");
  return new Map(texts.filter(Boolean).map((text) => [text, all.split(text).length - 1]));
}

for (const [format, render] of Object.entries(tools)) {
  for (const [sample, args] of Object.entries(samples)) {
    test(`${format} draws ${sample}`, async () => {
      const seen = withoutSpace(await visibleText(await render(written(format, ...args))));
      const missing = [...expectedTexts(args)].filter(([text, count]) => seen.split(text).length - 1 < count);
      assert.deepEqual(missing, [], seen);
    });
  }
}
