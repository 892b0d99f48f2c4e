// Turns a diagram into the graph that ELK lays out.
//
// Each end of a line is a port, and its role is that port's label. ELK widens a box until the labels
// of its ports fit side by side, so no role can cover another or lie on a line.

import type { ElkExtendedEdge, ElkLabel, ElkNode, ElkPort, LayoutOptions } from "elkjs/lib/elk-api";
import type { Diagram, DiagramNode, End } from "../src/diagram/protocol";
import { boxSize, diamondSize, endLabel, isBrief, labelSize, type Line, nameLabel, type Size } from "./boxes";
import type { Oriented } from "./orientation";

export interface Point {
  x: number;
  y: number;
}

/** The ids under which the parts of one line are found after the layout. */
export interface Route extends Oriented {
  upperPort: string;
  lowerPort: string;
  /** One edge, or two if an association class hangs between them. */
  segments: string[];
  tie?: string;
}

export interface Graph {
  root: ElkNode;
  routes: Route[];
}

type Side = "NORTH" | "SOUTH" | "EAST" | "WEST";

/** The room between a line and its label, which an arrowhead or a diamond takes. */
export const labelGap = 7;

/** Above this many lines, the best layout takes too long. */
const mostForBest = 150;

const graphOptions: LayoutOptions = {
  "elk.algorithm": "layered",
  "elk.direction": "DOWN",
  "elk.edgeRouting": "ORTHOGONAL",
  "elk.aspectRatio": "1.1",
  "elk.padding": "[top=16,left=16,bottom=16,right=16]",
  "elk.spacing.nodeNode": "30",
  "elk.spacing.componentComponent": "36",
  "elk.spacing.edgeNode": "16",
  "elk.spacing.edgeEdge": "14",
  "elk.spacing.edgeLabel": "4",
  "elk.spacing.portPort": "12",
  "elk.spacing.nodeSelfLoop": "14",
  "elk.spacing.labelPortHorizontal": "0",
  "elk.spacing.labelPortVertical": "0",
  "elk.layered.spacing.nodeNodeBetweenLayers": "20",
  "elk.layered.spacing.edgeNodeBetweenLayers": "12",
  "elk.layered.spacing.edgeEdgeBetweenLayers": "10",
};

/** `centres` are where the nodes stood before an edit. Their order from left to right is kept. */
export function toGraph(diagram: Diagram, lines: Oriented[], centres: Map<string, Point>): Graph {
  const builder = new Builder(diagram, centres);
  const routes = lines.map((line) => builder.addLine(line));

  const isLarge = lines.length > mostForBest;
  const layoutOptions = {
    ...graphOptions,
    "elk.layered.nodePlacement.strategy": isLarge ? "BRANDES_KOEPF" : "NETWORK_SIMPLEX",
    "elk.layered.thoroughness": isLarge ? "1" : "20",
    "elk.layered.crossingMinimization.semiInteractive": String(centres.size > 0),
  };
  return { root: { id: "root", layoutOptions, children: builder.children, edges: builder.edges }, routes };
}

export function nodeId(index: number): string {
  return `node${String(index)}`;
}

class Builder {
  readonly children: ElkNode[] = [];
  readonly edges: ElkExtendedEdge[] = [];
  private readonly nodes = new Map<string, { node: DiagramNode; box: ElkNode }>();
  private readonly sharedPorts = new Map<string, string>();
  private count = 0;

  constructor(
    private readonly diagram: Diagram,
    centres: Map<string, Point>,
  ) {
    for (const [index, node] of diagram.nodes.entries()) {
      const box =
        node.kind === "association"
          ? diamond(nodeId(index), node)
          : rectangle(nodeId(index), boxSize(node, isBrief(diagram, node)));
      const centre = centres.get(node.id);
      if (centre) box.layoutOptions = { ...box.layoutOptions, "elk.position": position(centre) };

      this.children.push(box);
      this.nodes.set(node.id, { node, box });
    }
  }

  addLine(line: Oriented): Route {
    const { edge, upper, lower } = line;
    const isLoop = upper.node === lower.node;
    const isSideways = isLoop && edge.class === null;

    const upperPort = isSideways ? this.addEnd(upper, "EAST") : this.upperPort(line);
    const lowerPort = this.addEnd(lower, isSideways ? "EAST" : isLoop ? "SOUTH" : "NORTH");
    if (edge.class === null) {
      const segments = [this.connect(upperPort, lowerPort, nameLabel(edge.name, null))];
      return { ...line, upperPort, lowerPort, segments };
    }

    // An edge cannot end on an edge, so the association passes through a point.
    const point: ElkNode = { id: this.newId(), width: 0, height: 0, layoutOptions: fixedSides };
    this.children.push(point);
    const segments = isLoop
      ? [
          this.connect(upperPort, this.addPort(point, "WEST")),
          this.connect(lowerPort, this.addPort(point, "EAST")),
        ]
      : [
          this.connect(upperPort, this.addPort(point, "NORTH")),
          this.connect(this.addPort(point, "SOUTH"), lowerPort),
        ];

    const classPort = this.addPort(this.find(edge.class).box, "NORTH");
    const tie = this.connect(this.addPort(point, isLoop ? "SOUTH" : "EAST"), classPort);
    return { ...line, upperPort, lowerPort, segments, tie };
  }

  /** The subtypes of a class share one arrowhead, and an object's links of one kind share one end. */
  private upperPort({ edge, upper, lower }: Oriented): string {
    const isLink = this.diagram.kind === "objects" && edge.class === null && lower.role !== null;
    const isDiamond = this.find(upper.node).node.kind === "association";
    if (isDiamond || (edge.kind !== "inheritance" && !isLink)) return this.addEnd(upper, "SOUTH");

    const marks = [upper.whole, upper.aggregate, upper.arrow];
    const key = JSON.stringify([upper.node, edge.kind, upper.role, marks, lower.role]);
    const port = this.sharedPorts.get(key) ?? this.addEnd(upper, "SOUTH");
    this.sharedPorts.set(key, port);
    return port;
  }

  private addEnd(end: End, side: Side): string {
    const { node, box } = this.find(end.node);
    if (node.kind === "association") {
      // Each of the first lines gets a corner of its own.
      const isTaken = (it: Side) => box.ports?.some((port) => port.layoutOptions?.["elk.port.side"] === it);
      return this.addPort(box, isTaken(side) && !isTaken("WEST") ? "WEST" : side);
    }

    // An end with no text still needs room for its arrowhead.
    const { width, height } = labelSize(endLabel(end));
    const size = { width: width + labelGap + 2, height: Math.max(height, 8) + 6 };
    return this.addPort(box, side, [label(side === "EAST" ? { ...size, width: size.width + 12 } : size)]);
  }

  private addPort(box: ElkNode, side: Side, labels: ElkLabel[] = []): string {
    const port: ElkPort = {
      id: this.newId(),
      width: 0,
      height: 0,
      labels,
      layoutOptions: { "elk.port.side": side },
    };
    (box.ports ??= []).push(port);
    return port.id;
  }

  private connect(source: string, target: string, name: Line[] = []): string {
    const id = this.newId();
    const labels = name.length > 0 ? [label(labelSize(name))] : [];
    this.edges.push({ id, sources: [source], targets: [target], labels });
    return id;
  }

  private find(id: string): { node: DiagramNode; box: ElkNode } {
    const found = this.nodes.get(id);
    if (!found) throw new Error(`a line ends at ${id}, which is not in the diagram`);
    return found;
  }

  private newId(): string {
    return `part${String(this.count++)}`;
  }
}

const fixedSides: LayoutOptions = { "elk.portConstraints": "FIXED_SIDE" };

function rectangle(id: string, size: Size): ElkNode {
  const layoutOptions = {
    ...fixedSides,
    "elk.nodeSize.constraints": "[PORTS, PORT_LABELS, MINIMUM_SIZE]",
    "elk.nodeSize.minimum": position({ x: size.width, y: size.height }),
    "elk.portLabels.placement": "[OUTSIDE, ALWAYS_SAME_SIDE]",
    "elk.portAlignment.default": "DISTRIBUTED",
  };
  return { id, ...size, layoutOptions };
}

/** Its name stands to its right, in room that counts as the node's own. */
function diamond(id: string, node: DiagramNode): ElkNode {
  const name = nameLabel(node.name, null);
  const placement = { "elk.nodeLabels.placement": "[OUTSIDE, H_RIGHT, V_CENTER]" };
  const labels = name.length > 0 ? [{ ...label(labelSize(name)), layoutOptions: placement }] : [];
  return { id, width: diamondSize, height: diamondSize, labels, layoutOptions: fixedSides };
}

/** ELK skips a label with no text. It needs only the size, and a rename of equal width then changes nothing. */
function label(size: Size): ElkLabel {
  return { text: "label", ...size };
}

function position({ x, y }: Point): string {
  return `(${String(x)},${String(y)})`;
}
