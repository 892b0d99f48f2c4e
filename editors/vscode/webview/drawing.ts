// Draws a layout as SVG. A user's text only ever becomes a text node, never markup.

import type { Focus, Place } from "../src/diagram/protocol";
import {
  compartmentHeight,
  compartments,
  endLabel,
  labelLineHeight,
  type Line,
  lineHeight,
  nameLabel,
  padding,
} from "./boxes";
import { labelGap, type Point } from "./graph";
import {
  centreOf,
  type Layout,
  type PlacedBox,
  type PlacedEnd,
  type PlacedLine,
  type Rectangle,
} from "./layout";
import { fontFamily, printable } from "./text";

/** Where a click on an element leads. */
const places = new WeakMap<Element, Place>();

export function placeAt(target: EventTarget | null): Place | undefined {
  const link = target instanceof Element ? target.closest(".link") : null;
  return link ? places.get(link) : undefined;
}

export function draw(layout: Layout, focus: Focus): SVGElement {
  const picture = element("g", { "font-family": fontFamily });

  // Lines share stretches, so those that are lit come last.
  const isLit = (line: PlacedLine) => focus.edges.includes(line.edge.id);
  const diamonds = layout.boxes.filter((box) => box.node.kind === "association");
  for (const line of [...layout.lines].sort((a, b) => Number(isLit(a)) - Number(isLit(b)))) {
    const group = picture.appendChild(drawLine(line, diamonds));
    group.classList.toggle("lit", isLit(line));
  }

  for (const box of layout.boxes) {
    const members = focus.members.filter(([node]) => node === box.node.id).map(([, name]) => name);
    const group = picture.appendChild(diamonds.includes(box) ? drawDiamond(box) : drawBox(box, members));
    group.dataset.id = printable(box.node.id);
    group.classList.toggle("lit", focus.nodes.includes(box.node.id));
    group.classList.toggle("violated", box.node.violations.length > 0);
    link(group, box.node.place);
  }
  return picture;
}

function drawBox({ node, isBrief, area }: PlacedBox, litMembers: string[]): SVGElement {
  const group = element("g", { class: `node ${node.kind}` });
  group.append(element("rect", { class: "body", ...area }));

  const parts = compartments(node, isBrief);
  let top = area.y;
  for (const [index, lines] of parts.entries()) {
    const height = compartmentHeight(lines);
    const isHeading = index === 0;
    if (isHeading) {
      const isAll = parts.length === 1;
      group.append(element("rect", { class: "heading", ...area, height: isAll ? area.height : height }));
    } else {
      group.append(
        path("rule", [
          { x: area.x, y: top },
          { x: area.x + area.width, y: top },
        ]),
      );
    }

    for (const [row, line] of lines.entries()) {
      const y = top + padding.y + row * lineHeight;
      if (line.member !== undefined && litMembers.includes(line.member)) {
        group.append(element("rect", { class: "marker", ...area, y, height: lineHeight }));
      }

      const x = isHeading ? centreOf(area).x : area.x + padding.x;
      group.append(text(line, { x, y: y + 13 }, isHeading ? "middle" : "start"));
    }
    top += height;
  }

  group.append(element("rect", { class: "outline", ...area }));
  return group;
}

function drawDiamond({ node, area, name }: PlacedBox): SVGElement {
  const { x, y } = centreOf(area);
  const radius = area.width / 2;
  const corners = [
    { x, y: y - radius },
    { x: x + radius, y },
    { x, y: y + radius },
    { x: x - radius, y },
  ];

  const group = element("g", { class: "node association" });
  group.append(path("body outline", corners, true), ...label(nameLabel(node.name, null), name));
  return group;
}

function drawLine({ edge, points, ends, name, tie }: PlacedLine, diamonds: PlacedBox[]): SVGElement {
  const group = element("g", { class: `edge ${edge.kind}` });
  group.dataset.id = printable(edge.id);
  link(group, edge.place);

  // ELK ends a line at the square around a diamond, which then covers the way on to its middle.
  const [before, after] = ends.map(({ end }) => {
    const diamond = diamonds.find((box) => box.node.id === end.node);
    return diamond && centreOf(diamond.area).y;
  });
  const first = points[0];
  const last = points.at(-1);
  const course = [...points];
  if (first && before !== undefined) course.unshift({ x: first.x, y: before });
  if (last && after !== undefined) course.push({ x: last.x, y: after });

  group.append(path("grip", course), path(edge.kind === "attachment" ? "line dashed" : "line", course));
  if (tie?.[0]) {
    // The dot tells the line that the class belongs to from those that its tie only crosses.
    const { x, y } = tie[0];
    const dot = element("rect", { class: "solid", x: x - 3, y: y - 3, width: 6, height: 6, rx: 3 });
    group.append(path("line dashed", tie), dot);
  }
  group.append(...label(nameLabel(edge.name, edge.place), name));

  const isSupertype = ({ end }: PlacedEnd) => edge.kind === "inheritance" && end === edge.to;
  group.append(...drawEnd(ends[0], points, isSupertype(ends[0])));
  group.append(...drawEnd(ends[1], [...points].reverse(), isSupertype(ends[1])));
  return group;
}

/** `points` lead away from the end. */
function drawEnd({ end, label: area }: PlacedEnd, points: Point[], isSupertype: boolean): SVGElement[] {
  const tip = points[0];
  const next = points.find((point) => point.x !== tip?.x || point.y !== tip.y);
  if (!tip || !next) return [];

  const length = Math.hypot(next.x - tip.x, next.y - tip.y);
  const dx = (next.x - tip.x) / length;
  const dy = (next.y - tip.y) / length;
  const at = (along: number, across: number) => ({
    x: tip.x + along * dx - across * dy,
    y: tip.y + along * dy + across * dx,
  });

  const diamond = [tip, at(8, 4.5), at(16, 0), at(8, -4.5)];
  const parts: SVGElement[] = [];
  if (isSupertype) parts.push(path("line hollow", [tip, at(13, 8), at(13, -8)], true));
  else if (end.whole) parts.push(path("line solid", diamond, true));
  else if (end.aggregate) parts.push(path("line hollow", diamond, true));
  else if (end.arrow) parts.push(path("line", [at(10, 5), tip, at(10, -5)]));

  const isSideways = Math.abs(dx) > Math.abs(dy);
  const inset = area && { ...area, x: area.x + labelGap + (isSideways ? 10 : 0), y: area.y + 3 };
  return [...parts, ...label(endLabel(end), inset)];
}

function label(lines: Line[], area: Rectangle | undefined): SVGElement[] {
  if (!area) return [];
  return lines.map((line, row) => text(line, { x: area.x, y: area.y + row * labelLineHeight + 11 }, "start"));
}

function text({ text, font, style, whole, place }: Line, baseline: Point, anchor: string): SVGElement {
  const drawn = element("text", { class: style, ...baseline, "font-size": font.size, "text-anchor": anchor });
  if (font.bold) drawn.setAttribute("font-weight", "bold");
  if (font.italic) drawn.setAttribute("font-style", "italic");
  if (font.underlined) drawn.setAttribute("text-decoration", "underline");
  drawn.textContent = text;

  if (whole !== undefined) {
    drawn.appendChild(element("title", {})).textContent = whole.split("\n").map(printable).join("\n");
  }
  link(drawn, place);
  return drawn;
}

function link(target: SVGElement, place: Place | null | undefined): void {
  if (!place) return;
  target.classList.add("link");
  places.set(target, place);
}

function path(style: string, points: Point[], isClosed = false): SVGElement {
  const steps = points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L");
  return element("path", { class: style, d: `M${steps}${isClosed ? "Z" : ""}` });
}

export function element(tag: string, attributes: Record<string, string | number>): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    made.setAttribute(name, typeof value === "number" ? String(Math.round(value * 10) / 10) : value);
  }
  return made;
}
