//! What a diagram holds. Classes and objects share one form, so that each way of drawing serves both.

use crate::support::destination::Destination;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagram {
    pub kind: DiagramKind,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// What is wrong, but not with any one node.
    pub problems: Vec<String>,
    /// An error has kept something out of it.
    pub is_partial: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DiagramKind {
    Classes,
    Objects,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Node {
    /// Unique in the diagram. It is made of names, so it outlasts edits.
    pub id: String,
    pub kind: NodeKind,
    pub name: String,
    /// The name of an object's class.
    pub class: Option<String>,
    pub is_abstract: bool,
    /// Also an enumeration's literals, and an object's values.
    pub attributes: Vec<Member>,
    pub operations: Vec<Member>,
    pub violations: Vec<Violation>,
    /// The ids of the enumerations and data types that its attributes have. No edge leads to them.
    pub value_types: Vec<String>,
    pub place: Option<Destination>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NodeKind {
    Class,
    Interface,
    DataType,
    Enumeration,
    Signal,
    Object,
    /// The diamond of an association or link with more than two ends.
    Association,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Member {
    pub name: String,
    /// The whole line, such as `age : Integer` or `age = 7`.
    pub text: String,
    pub is_static: bool,
    pub place: Option<Destination>,
}

/// An invariant or multiplicity that an object breaks.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Violation {
    pub message: String,
    pub place: Option<Destination>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Edge {
    pub id: String,
    pub kind: EdgeKind,
    pub name: Option<String>,
    pub from: End,
    pub to: End,
    /// The id of the association class, or of its object.
    pub class: Option<String>,
    pub place: Option<Destination>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EdgeKind {
    /// Also a link between objects.
    Association,
    /// From the subtype to the supertype.
    Inheritance,
    /// From a diamond to its association class.
    Attachment,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct End {
    /// The id of the node that the end touches.
    pub node: String,
    /// The name that navigates to this end.
    pub role: Option<String>,
    pub multiplicity: Option<String>,
    /// The node contains the one at the other end.
    pub is_whole: bool,
    /// The node is the whole of a shared aggregation.
    pub is_aggregate: bool,
    /// The model declares only the way to this end.
    pub has_arrow: bool,
    pub place: Option<Destination>,
}

impl Diagram {
    pub(super) fn new(kind: DiagramKind) -> Diagram {
        Diagram {
            kind,
            nodes: Vec::new(),
            edges: Vec::new(),
            problems: Vec::new(),
            is_partial: false,
        }
    }

    /// How many classes or objects it has.
    pub fn size(&self) -> usize {
        self.nodes.iter().filter(|it| !it.is_diamond()).count()
    }
}

impl Node {
    pub(super) fn new(id: String, kind: NodeKind, name: &str) -> Node {
        Node {
            id,
            kind,
            name: name.to_owned(),
            class: None,
            is_abstract: false,
            attributes: Vec::new(),
            operations: Vec::new(),
            violations: Vec::new(),
            value_types: Vec::new(),
            place: None,
        }
    }

    pub(super) fn is_diamond(&self) -> bool {
        self.kind == NodeKind::Association
    }

    pub(super) fn title(&self) -> String {
        match &self.class {
            Some(class) => format!("{} : {class}", self.name),
            None => self.name.clone(),
        }
    }
}

impl NodeKind {
    pub fn name(self) -> &'static str {
        match self {
            NodeKind::Class => "class",
            NodeKind::Interface => "interface",
            NodeKind::DataType => "dataType",
            NodeKind::Enumeration => "enumeration",
            NodeKind::Signal => "signal",
            NodeKind::Object => "object",
            NodeKind::Association => "association",
        }
    }

    /// What UML writes above the name.
    pub(super) fn keyword(self) -> Option<&'static str> {
        match self {
            NodeKind::Class | NodeKind::Object => None,
            _ => Some(self.name()),
        }
    }
}

impl Violation {
    /// The message without its marks around names, which are clutter in a picture.
    pub(super) fn caption(&self) -> String {
        self.message.replace('`', "")
    }
}

impl Edge {
    pub(super) fn new(id: String, kind: EdgeKind, from: End, to: End) -> Edge {
        Edge {
            id,
            kind,
            name: None,
            from,
            to,
            class: None,
            place: None,
        }
    }

    /// The end that is drawn higher, then the other: a supertype or a whole stands on top.
    pub(super) fn downwards(&self) -> [&End; 2] {
        if self.kind == EdgeKind::Inheritance || self.to.is_whole || self.to.is_aggregate {
            [&self.to, &self.from]
        } else {
            [&self.from, &self.to]
        }
    }
}

impl End {
    pub(super) fn at(node: &str) -> End {
        End {
            node: node.to_owned(),
            role: None,
            multiplicity: None,
            is_whole: false,
            is_aggregate: false,
            has_arrow: false,
            place: None,
        }
    }

    /// The role and the multiplicity, where it has them.
    pub(super) fn lines(&self) -> impl Iterator<Item = &str> {
        self.role
            .iter()
            .chain(&self.multiplicity)
            .map(String::as_str)
    }
}

/// An association or a link.
pub(super) struct Relation<'a> {
    pub(super) id: String,
    pub(super) name: &'a str,
    pub(super) ends: Vec<End>,
    pub(super) class: Option<String>,
    pub(super) place: Option<Destination>,
}

impl Diagram {
    /// Adds a line between two ends, or else a diamond with a line to each.
    pub(super) fn add_relation(&mut self, relation: Relation<'_>) {
        let Relation {
            id,
            name,
            ends,
            class,
            place,
        } = relation;
        // An association class has the name in its own box.
        let name = if class.is_some() { "" } else { name };

        let ends = match <[End; 2]>::try_from(ends) {
            Ok([from, to]) => {
                self.edges.push(Edge {
                    name: (!name.is_empty()).then(|| name.to_owned()),
                    class,
                    place,
                    ..Edge::new(id, EdgeKind::Association, from, to)
                });
                return;
            }
            Err(ends) => ends,
        };

        for (index, end) in ends.into_iter().enumerate() {
            let leg = Edge::new(leg_id(&id, index), EdgeKind::Association, End::at(&id), end);
            self.edges.push(Edge { place, ..leg });
        }
        if let Some(class) = class {
            let kind = EdgeKind::Attachment;
            let attachment = Edge::new(id.clone(), kind, End::at(&id), End::at(&class));
            self.edges.push(attachment);
        }
        self.nodes.push(Node {
            place,
            ..Node::new(id, NodeKind::Association, name)
        });
    }
}

/// The id of the line from a diamond to one of its ends.
pub(super) fn leg_id(diamond: &str, end: usize) -> String {
    format!("{diamond}#{end}")
}
