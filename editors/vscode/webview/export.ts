// Makes an SVG file of a diagram, in the colours of paper.

import { draw, element } from "./drawing";
import type { Layout } from "./layout";

/** Written out on each shape, since many programs that read SVG know little CSS. */
const paints = ["fill", "stroke", "stroke-width", "stroke-dasharray"];

export function toSvgFile(layout: Layout): string {
  const width = Math.ceil(layout.width);
  const height = Math.ceil(layout.height);
  const svg = element("svg", {
    class: "paper",
    width,
    height,
    viewBox: `0 0 ${String(width)} ${String(height)}`,
  });
  svg.append(element("rect", { class: "sheet", width, height }));
  svg.append(draw(layout, { nodes: [], edges: [], members: [] }));
  for (const grip of svg.querySelectorAll(".grip")) grip.remove();

  // Only what is in the document has a computed style.
  document.body.append(svg);
  const shapes = Array.from(svg.querySelectorAll("rect, path, text"), (shape) => {
    const style = getComputedStyle(shape);
    return { shape, values: paints.map((name) => [name, style.getPropertyValue(name)] as const) };
  });
  svg.remove();

  for (const { shape, values } of shapes) {
    for (const [name, value] of values) shape.setAttribute(name, value);
  }
  return `${new XMLSerializer().serializeToString(svg)}\n`;
}
