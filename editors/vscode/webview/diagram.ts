// The panel's page: shows each view that the extension sends, and tells it what the user does.

import type { Button, Diagram, Focus, PageMessage, View } from "../src/diagram/protocol";
import { draw, placeAt } from "./drawing";
import { toSvgFile } from "./export";
import { Arranger, centreOf, type Layout, type Rectangle } from "./layout";
import { Viewport } from "./viewport";

declare function acquireVsCodeApi(): { postMessage(message: PageMessage): void };

/** A diagram that would fit only below the first scale opens at the second, on the part that matters. */
const smallestOverview = 0.4;
const readableScale = 0.75;
const zoomStep = 1.25;

const extension = acquireVsCodeApi();
const arranger = new Arranger();
const scene = byId("scene");
const viewport = new Viewport(byId("canvas"), scene, (target) => {
  const place = placeAt(target);
  if (place) extension.postMessage({ type: "open", place });
});

let shown: { subject: string; diagram: Diagram; focus: Focus; layout: Layout } | undefined;
let latest = "";
let work = Promise.resolve();

function byId(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no ${id}`);
  return found;
}

function showNotes(notes: string[]): void {
  const items = notes.map((note) => Object.assign(document.createElement("li"), { textContent: note }));
  byId("notes").replaceChildren(...items);
}

async function show({ diagram, subject, caption, notes, buttons, highlighted }: View): Promise<void> {
  if (diagram?.nodes.length) {
    await showDiagram(diagram, subject, highlighted, notes);
  } else {
    shown = undefined;
    scene.replaceChildren();
    showNotes(notes);
  }

  byId("caption").textContent = caption;
  byId("export").toggleAttribute("disabled", !shown);
  for (const button of requests) {
    byId(button).hidden = buttons[button] === undefined;
    byId(button).toggleAttribute("disabled", !buttons[button]);
  }
}

async function showDiagram(
  diagram: Diagram,
  subject: string,
  highlighted: string[],
  notes: string[],
): Promise<void> {
  const before = shown?.subject === subject && arranger.resembles(diagram) ? shown : undefined;
  const layout = await arranger.arrange(diagram, before !== undefined);

  const marked = diagram.nodes.filter((node) => node.kind === "object" && highlighted.includes(node.name));
  const focus =
    marked.length > 0 ? { nodes: marked.map((node) => node.id), edges: [], members: [] } : diagram.focus;
  const wasWhole = before && !viewport.isMoved && viewport.contains(wholeOf(before.layout));
  if (before) keepInPlace(before.layout, layout);

  shown = { subject, diagram, focus, layout };
  showNotes(notes);
  scene.replaceChildren(draw(layout, focus));

  if (!before || (wasWhole && !viewport.contains(wholeOf(layout)))) {
    frame();
  } else if (focus.nodes.join() !== before.focus.nodes.join()) {
    // The end of a navigation comes first in the list, and matters most.
    for (const id of [...focus.nodes].reverse()) {
      const box = layout.boxes.find(({ node }) => node.id === id);
      if (box) viewport.reveal(box.area);
    }
  }
}

/** Holds still the box that is nearest to the middle of the panel. */
function keepInPlace(before: Layout, after: Layout): void {
  const { x, y } = viewport.middle;
  const distance = (area: Rectangle) => Math.hypot(centreOf(area).x - x, centreOf(area).y - y);

  for (const old of [...before.boxes].sort((a, b) => distance(a.area) - distance(b.area))) {
    const moved = after.boxes.find(({ node }) => node.id === old.node.id);
    if (moved) {
      viewport.track(old.area, moved.area);
      return;
    }
  }
}

function wholeOf({ width, height }: Layout): Rectangle {
  return { x: 0, y: 0, width, height };
}

function fit(): void {
  if (shown) viewport.fit(wholeOf(shown.layout));
}

/** The first sight of a diagram. */
function frame(): void {
  fit();
  const id = shown?.diagram.around ?? shown?.focus.nodes[0];
  const box = shown?.layout.boxes.find(({ node }) => node.id === id);
  if (box && viewport.scale < smallestOverview) viewport.centre(centreOf(box.area), readableScale);
}

const requests: Button[] = ["narrow", "widen", "previous", "next"];
for (const button of requests) {
  byId(button).addEventListener("click", () => {
    extension.postMessage({ type: "press", button });
  });
}

byId("fit").addEventListener("click", fit);
byId("zoom-in").addEventListener("click", () => {
  viewport.zoom(zoomStep);
});
byId("zoom-out").addEventListener("click", () => {
  viewport.zoom(1 / zoomStep);
});
byId("export").addEventListener("click", () => {
  if (shown) extension.postMessage({ type: "export", svg: toSvgFile(shown.layout) });
});

const shortcuts: Record<string, string | undefined> = {
  "+": "zoom-in",
  "=": "zoom-in",
  "-": "zoom-out",
  "0": "fit",
};
window.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
  const button = shortcuts[key];
  if (button && !ctrlKey && !metaKey) byId(button).click();
});

window.addEventListener("resize", () => {
  if (!viewport.isMoved) frame();
});

window.addEventListener("message", ({ data }: MessageEvent<View>) => {
  const view = JSON.stringify(data);
  if (view === latest) return;
  latest = view;

  // Layouts take turns, and one that a later view has overtaken is skipped.
  work = work
    .then(() => (view === latest ? show(data) : undefined))
    .catch((error: unknown) => {
      showNotes([`This diagram could not be laid out: ${String(error)}`]);
    });
});

extension.postMessage({ type: "ready" });
