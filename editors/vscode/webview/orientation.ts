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
  const below = new Map<string, Set<string>>();
  const order = (upper: string, lower: string) => {
    if (reaches(below, lower, upper)) return false;
    below.set(upper, (below.get(upper) ?? new Set<string>()).add(lower));
    return true;
  };

  const lines = diagram.edges.map((edge) => preferred(edge, heights));
  for (const line of [...lines].sort((a, b) => urgency(b.edge, heights) - urgency(a.edge, heights))) {
    if (line.upper.node !== line.lower.node && !order(line.upper.node, line.lower.node)) {
      [line.upper, line.lower] = [line.lower, line.upper];
      order(line.upper.node, line.lower.node);
    }
    if (line.edge.class !== null) order(line.upper.node, line.edge.class);
  }
  return lines;
}

function preferred(edge: DiagramEdge, heights: Map<string, number>): Oriented {
  const from = heights.get(edge.from.node);
  const to = heights.get(edge.to.node);

  // The first end of a diamond stands above it, and the others below.
  let isUpwards = edge.to.whole || (edge.from.role === null && edge.id === `${edge.from.node}#0`);
  if (from !== undefined && to !== undefined && from !== to) isUpwards = to < from;
  if (edge.kind === "inheritance") isUpwards = true;

  return isUpwards ? { edge, upper: edge.to, lower: edge.from } : { edge, upper: edge.from, lower: edge.to };
}

/** Where wishes conflict, the more urgent one is granted. */
function urgency(edge: DiagramEdge, heights: Map<string, number>): number {
  if (edge.kind === "inheritance") return 4;
  if (heights.has(edge.from.node) && heights.has(edge.to.node)) return 3;
  if (edge.from.whole || edge.to.whole) return 2;
  return edge.class === null ? 0 : 1;
}

function reaches(below: Map<string, Set<string>>, start: string, goal: string): boolean {
  // A set's iteration also visits what is added on the way.
  const reached = new Set([start]);
  for (const id of reached) {
    for (const next of below.get(id) ?? []) reached.add(next);
  }
  return reached.has(goal);
}
