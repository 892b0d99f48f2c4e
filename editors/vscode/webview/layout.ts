// Places the boxes and lines of a diagram, and keeps them near their places from one edit to the next.

import ELK from "elkjs/lib/elk.bundled.js";
import type { ElkNode, ElkShape } from "elkjs/lib/elk-api";
import type { Diagram, DiagramEdge, DiagramNode, End } from "../src/diagram/protocol";
import { isBrief, type Size } from "./boxes";
import { nodeId, type Point, type Route, toGraph } from "./graph";
import { orient } from "./orientation";

export type Rectangle = Point & Size;

export interface Layout extends Size {
  boxes: PlacedBox[];
  lines: PlacedLine[];
}

export interface PlacedBox {
  node: DiagramNode;
  isBrief: boolean;
  area: Rectangle;
  /** Of a diamond. */
  name?: Rectangle;
}

export interface PlacedLine {
  edge: DiagramEdge;
  /** From the upper end to the lower. */
  points: Point[];
  ends: [upper: PlacedEnd, lower: PlacedEnd];
  name?: Rectangle;
  /** The dashed line to its association class. */
  tie?: Point[];
}

export interface PlacedEnd {
  end: End;
  label?: Rectangle;
}

const elk = new ELK();

export class Arranger {
  private last: { input: string; output: ElkNode; routes: Route[] } | undefined;
  private boxes: PlacedBox[] = [];

  /** Whether most of the diagram's nodes were in the last one. */
  resembles(diagram: Diagram): boolean {
    const known = new Set(this.boxes.map((box) => box.node.id));
    const shared = diagram.nodes.filter((node) => known.has(node.id)).length;
    return shared > 0 && 2 * shared >= Math.max(known.size, diagram.nodes.length);
  }

  async arrange(diagram: Diagram, isEdit: boolean): Promise<Layout> {
    // What ELK would get with no history tells whether any size or line has changed.
    const plain = orient(diagram, new Map());
    const input = JSON.stringify(toGraph(diagram, plain, new Map()).root);

    if (this.last?.input !== input) {
      const before = isEdit ? this.boxes : [];
      const heights = new Map(before.map(({ node, area }) => [node.id, area.y]));
      const centres = new Map(before.map(({ node, area }) => [node.id, centreOf(area)]));
      const { root, routes } = toGraph(diagram, orient(diagram, heights), centres);
      this.last = { input, routes, output: await elk.layout(root) };
    }

    const layout = read(diagram, this.last.routes, this.last.output);
    this.boxes = layout.boxes;
    return layout;
  }
}

export function centreOf({ x, y, width, height }: Rectangle): Point {
  return { x: x + width / 2, y: y + height / 2 };
}

/** The routes may be those of an earlier diagram of the same shape, whose texts and places are stale. */
function read(diagram: Diagram, routes: Route[], output: ElkNode): Layout {
  const nodes = new Map(output.children?.map((node) => [node.id, node]));
  const edges = new Map(output.edges?.map((edge) => [edge.id, edge]));

  const portLabels = new Map<string, Rectangle | undefined>();
  for (const node of nodes.values()) {
    for (const port of node.ports ?? []) portLabels.set(port.id, labelOf(port, areaOf(port, areaOf(node))));
  }

  // Of the lines that share an end, the first carries its label.
  const takeLabel = (port: string) => {
    const label = portLabels.get(port);
    portLabels.delete(port);
    return label;
  };

  const pointsOf = (id: string): Point[] => {
    const sections = edges.get(id)?.sections ?? [];
    return sections.flatMap(({ startPoint, bendPoints, endPoint }) => [
      startPoint,
      ...(bendPoints ?? []),
      endPoint,
    ]);
  };

  const boxes: PlacedBox[] = [];
  for (const [index, node] of diagram.nodes.entries()) {
    const box = nodes.get(nodeId(index));
    if (box)
      boxes.push({
        node,
        isBrief: isBrief(diagram, node),
        area: areaOf(box),
        name: labelOf(box, areaOf(box)),
      });
  }

  const lines: PlacedLine[] = [];
  for (const [index, route] of routes.entries()) {
    const edge = diagram.edges[index] ?? route.edge;
    const [upper, lower] = route.upper === route.edge.from ? [edge.from, edge.to] : [edge.to, edge.from];
    const [first = [], second = []] = route.segments.map(pointsOf);
    // Both halves of a loop lead down to the point that its class hangs from.
    if (upper.node === lower.node) second.reverse();

    lines.push({
      edge,
      points: withoutJogs([...first, ...second]),
      ends: [
        { end: upper, label: takeLabel(route.upperPort) },
        { end: lower, label: takeLabel(route.lowerPort) },
      ],
      name: labelOf(edges.get(route.segments[0] ?? "") ?? {}),
      tie: route.tie === undefined ? undefined : pointsOf(route.tie),
    });
  }
  return { width: output.width ?? 0, height: output.height ?? 0, boxes, lines };
}

/** Straightens the steps of a pixel or two that ELK's rounding leaves in a line that runs down. */
function withoutJogs(points: Point[]): Point[] {
  const straight: Point[] = [];
  for (const point of points) {
    const last = straight.at(-1);
    straight.push(last && Math.abs(point.x - last.x) < 3.5 ? { x: last.x, y: point.y } : point);
  }
  return straight;
}

/** ELK counts a shape's place from its parent's. */
function areaOf(
  { x = 0, y = 0, width = 0, height = 0 }: ElkShape,
  parent: Point = { x: 0, y: 0 },
): Rectangle {
  return { x: parent.x + x, y: parent.y + y, width, height };
}

function labelOf({ labels }: Pick<ElkShape, "labels">, owner?: Point): Rectangle | undefined {
  const label = labels?.[0];
  return label && areaOf(label, owner);
}
