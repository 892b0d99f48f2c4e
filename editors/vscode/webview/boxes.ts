// The text in a box and beside a line, and the least room that it needs.

import type { Diagram, DiagramNode, End, Member, Place } from "../src/diagram/protocol";
import { type Font, shortened, widthOf, wrapped } from "./text";

export interface Line {
  text: string;
  font: Font;
  /** The class that colours it. */
  style: "title" | "faint" | "member" | "reason" | "role" | "multiplicity" | "name";
  /** The text before it was shortened or wrapped. */
  whole?: string;
  member?: string;
  place?: Place | null;
}

export interface Size {
  width: number;
  height: number;
}

export const lineHeight = 17;
export const labelLineHeight = 14;
export const padding = { x: 9, y: 5 };
export const diamondSize = 30;

const longestLine = 52;
const mostAttributes = 16;
const mostOperations = 8;
const mostViolations = 4;

/** In a neighbourhood, only the centre lists its operations, which would make every box wide. */
export function isBrief({ around }: Diagram, node: DiagramNode): boolean {
  return around !== null && around !== node.id;
}

/** The heading, then each compartment that has something in it. */
export function compartments(node: DiagramNode, isBrief: boolean): Line[][] {
  const all = [
    heading(node),
    members(node.attributes, mostAttributes),
    isBrief
      ? more(
          node.operations.map((it) => it.text),
          "operation",
        )
      : members(node.operations, mostOperations),
    reasons(node),
  ];
  return all.filter((lines) => lines.length > 0);
}

export function compartmentHeight(lines: Line[]): number {
  return lines.length * lineHeight + 2 * padding.y;
}

export function boxSize(node: DiagramNode, isBrief: boolean): Size {
  const size = { width: 80, height: 0 };
  for (const lines of compartments(node, isBrief)) {
    size.width = Math.max(size.width, labelSize(lines).width + 2 * padding.x);
    size.height += compartmentHeight(lines);
  }
  return size;
}

export function endLabel({ role, multiplicity, place }: End): Line[] {
  const font = { size: 12 };
  const lines: Line[] = [];
  if (role !== null) lines.push({ ...fitted(role), font, style: "role", place });
  if (multiplicity !== null) lines.push({ ...fitted(multiplicity), font, style: "multiplicity", place });
  return lines;
}

export function nameLabel(name: string | null, place: Place | null): Line[] {
  return name ? [{ ...fitted(name), font: { size: 12, italic: true }, style: "name", place }] : [];
}

export function labelSize(lines: Line[]): Size {
  const widths = lines.map(({ text, font }) => widthOf(text, font));
  return { width: Math.max(0, ...widths), height: lines.length * labelLineHeight };
}

function fitted(whole: string): { text: string; whole?: string } {
  const text = shortened(whole, longestLine);
  return text === whole ? { text } : { text, whole };
}

function heading(node: DiagramNode): Line[] {
  const title = node.class === null ? node.name : `${node.name} : ${node.class}`;
  const font = { size: 13, bold: true, italic: node.abstract, underlined: node.kind === "object" };
  const lines: Line[] = [{ ...fitted(title), font, style: "title" }];

  if (node.kind !== "class" && node.kind !== "object") {
    lines.unshift({ text: `«${node.kind}»`, font: { size: 11 }, style: "faint" });
  }
  return lines;
}

function members(all: Member[], most: number): Line[] {
  const shown = all.length > most ? all.slice(0, most - 1) : all;
  const lines: Line[] = shown.map((member) => ({
    ...fitted(member.text),
    font: { size: 12, underlined: member.static },
    style: "member",
    member: member.name,
    place: member.place,
  }));

  const rest = all.slice(shown.length).map((member) => member.text);
  return [...lines, ...more(rest)];
}

function reasons({ violations }: DiagramNode): Line[] {
  const lines: Line[] = [];
  for (const { message, place } of violations.slice(0, mostViolations)) {
    const whole = message.replaceAll("`", "");
    // What fails, and below it why.
    const [what = "", why] = whole.split(/(?<=:) (.*)/s, 2);
    for (const text of [...wrapped(`✗ ${what}`, 44, 3), ...(why ? wrapped(why, 44, 3) : [])]) {
      lines.push({ text, whole, font: { size: 12 }, style: "reason", place });
    }
  }

  const rest = violations.slice(mostViolations).map((violation) => violation.message);
  return [...lines, ...more(rest)];
}

/** A line that stands for those that do not fit, and shows them on hover. */
function more(texts: string[], noun?: string): Line[] {
  if (texts.length === 0) return [];
  const what = noun ? `${noun}${texts.length > 1 ? "s" : ""}` : "more";
  const text = `… ${String(texts.length)} ${what}`;
  return [{ text, whole: texts.join("\n"), font: { size: 12 }, style: "faint" }];
}
