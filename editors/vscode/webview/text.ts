// Fonts, and the room that a text takes.

/** These have the same widths, so an exported picture looks the same on every system. */
export const fontFamily = 'Arial, Helvetica, "Liberation Sans", sans-serif';

export interface Font {
  size: number;
  bold?: boolean;
  italic?: boolean;
  underlined?: boolean;
}

const ruler = document.createElement("canvas").getContext("2d");

export function widthOf(text: string, { size, bold, italic }: Font): number {
  if (!ruler) return text.length * size * 0.6;
  ruler.font = `${italic ? "italic " : ""}${bold ? "bold " : ""}${String(size)}px ${fontFamily}`;
  return Math.ceil(ruler.measureText(text).width);
}

/** As one line of characters that XML can hold. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ");
}

export function shortened(text: string, length: number): string {
  const letters = Array.from(printable(text));
  return letters.length <= length ? letters.join("") : `${letters.slice(0, length - 1).join("")}…`;
}

/** Breaks between words, into at most `count` lines. */
export function wrapped(text: string, length: number, count: number): string[] {
  const lines: string[] = [];
  let line = "";
  for (const word of printable(text).split(" ")) {
    if (line !== "" && line.length + word.length >= length && lines.length + 1 < count) {
      lines.push(line);
      line = word;
    } else {
      line = line === "" ? word : `${line} ${word}`;
    }
  }
  return [...lines, line].map((each) => shortened(each, length));
}
