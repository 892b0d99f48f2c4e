// What the server says of a diagram, and what the panel and its page tell each other.

export interface Place {
  uri: string;
  range: Record<"start" | "end", { line: number; character: number }>;
}

export interface Diagram {
  kind: "classes" | "objects";
  nodes: DiagramNode[];
  edges: DiagramEdge[];
  /** How many classes or objects there are, with those that were left out. */
  total: number;
  /** The id of the centre, if some were left out. */
  around: string | null;
  problems: string[];
  focus: Focus;
}

export interface DiagramNode {
  id: string;
  kind: "class" | "interface" | "dataType" | "enumeration" | "signal" | "object" | "association";
  name: string;
  class: string | null;
  abstract: boolean;
  attributes: Member[];
  operations: Member[];
  violations: { message: string; place: Place | null }[];
  place: Place | null;
}

export interface Member {
  name: string;
  text: string;
  static: boolean;
  place: Place | null;
}

export interface DiagramEdge {
  id: string;
  kind: "association" | "inheritance" | "attachment";
  name: string | null;
  from: End;
  to: End;
  class: string | null;
  place: Place | null;
}

export interface End {
  node: string;
  role: string | null;
  multiplicity: string | null;
  whole: boolean;
  aggregate: boolean;
  arrow: boolean;
  place: Place | null;
}

/** The navigation under the cursor. */
export interface Focus {
  nodes: string[];
  edges: string[];
  members: [node: string, name: string][];
}

export type Button = "narrow" | "widen" | "previous" | "next";

/** All that the page shows. */
export interface View {
  diagram: Diagram | null;
  /** While this stays the same, the page keeps its arrangement and its zoom. */
  subject: string;
  caption: string;
  /** Stands above the diagram, or in its place. */
  notes: string[];
  /** Whether each is enabled. One that is absent is hidden. */
  buttons: Partial<Record<Button, boolean>>;
  /** The names of objects to mark. */
  highlighted: string[];
}

export type PageMessage =
  | { type: "ready" }
  | { type: "press"; button: Button }
  | { type: "open"; place: Place }
  | { type: "export"; svg: string };
