// Decides which end of each line is the upper one, so that all lines can run downwards.

import type { Diagram, DiagramEdge, End } from "../src/diagram/protocol";

export interface Oriented {
  edge: DiagramEdge;
  upper: End;
  lower: End;
}

/**
 * A supertype stands above its subtypes, and a whole above its parts. After an edit, `heights` are
 * where the nodes stood, and what was above stays above. The result is in the order of the edges.
 */
export function orient(diagram: Diagram, heights: Map<string, number>): Oriented[] {
  const order = new Order();
  const mostLevels = Math.ceil(Math.sqrt(diagram.nodes.length)) + 1;

  const lines = diagram.edges.map((edge) => preferred(edge, heights));
  for (const line of [...lines].sort((a, b) => urgency(b.edge, heights) - urgency(a.edge, heights))) {
    const upper = line.upper.node;
    const lower = line.lower.node;

    // Left to their written direction, associations make a tower with very long lines.
    const isTooTall =
      urgency(line.edge, heights) < urgencies.composition &&
      order.levels(upper, lower) > Math.max(mostLevels, order.levels(lower, upper));
    if (order.isAbove(lower, upper) || (isTooTall && !order.isAbove(upper, lower))) {
      [line.upper, line.lower] = [line.lower, line.upper];
    }

    order.add(line.upper.node, line.lower.node);
    if (line.edge.class !== null) order.add(line.upper.node, line.edge.class);
  }
  return lines;
}

function preferred(edge: DiagramEdge, heights: Map<string, number>): Oriented {
  const from = heights.get(edge.from.node);
  const to = heights.get(edge.to.node);

  // The first end of a diamond stands above it, and the others below.
  let isUpwards = hasDiamond(edge.to) || (edge.from.role === null && edge.id === `${edge.from.node}#0`);
  if (from !== undefined && to !== undefined && from !== to) isUpwards = to < from;
  if (edge.kind === "inheritance") isUpwards = true;

  return isUpwards ? { edge, upper: edge.to, lower: edge.from } : { edge, upper: edge.from, lower: edge.to };
}

function hasDiamond(end: End): boolean {
  return end.whole || end.aggregate;
}

/** Where wishes conflict, the more urgent one is granted. */
const urgencies = { inheritance: 4, earlierLayout: 3, composition: 2, associationClass: 1, none: 0 };

function urgency(edge: DiagramEdge, heights: Map<string, number>): number {
  if (edge.kind === "inheritance") return urgencies.inheritance;
  if (heights.has(edge.from.node) && heights.has(edge.to.node)) return urgencies.earlierLayout;
  if (hasDiamond(edge.from) || hasDiamond(edge.to)) return urgencies.composition;
  return edge.class === null ? urgencies.none : urgencies.associationClass;
}

type Steps = Map<string, Set<string>>;

/** Which nodes must stand above which. It never has a cycle. */
class Order {
  private readonly down: Steps = new Map();
  private readonly up: Steps = new Map();

  add(upper: string, lower: string): void {
    if (upper === lower || this.isAbove(lower, upper)) return;
    this.down.set(upper, (this.down.get(upper) ?? new Set<string>()).add(lower));
    this.up.set(lower, (this.up.get(lower) ?? new Set<string>()).add(upper));
  }

  isAbove(upper: string, lower: string): boolean {
    // A set's iteration also visits what is added on the way.
    const reached = new Set(this.down.get(upper));
    for (const id of reached) {
      for (const next of this.down.get(id) ?? []) reached.add(next);
    }
    return reached.has(lower);
  }

  /** How many nodes the longest chain would have that ran down from one of these to the other. */
  levels(upper: string, lower: string): number {
    return longestChain(this.up, upper) + longestChain(this.down, lower);
  }
}

function longestChain(steps: Steps, start: string, known = new Map<string, number>()): number {
  let longest = 1;
  for (const next of steps.get(start) ?? []) {
    longest = Math.max(longest, 1 + (known.get(next) ?? longestChain(steps, next, known)));
  }
  known.set(start, longest);
  return longest;
}
