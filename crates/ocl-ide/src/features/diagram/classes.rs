//! The class diagram of a model.

use ocl_model::{ClassKind, Multiplicity};
use ocl_semantics::{
    AssociationId, ClassId, OperationId, PropertyId, PropertyInfo, PropertyKind, Scope, Type,
    scope, scope_among,
};
use ocl_workspace::{Db, File, Origin, dependencies};
use rustc_hash::FxHashSet;

use super::data::{Diagram, DiagramKind, Edge, EdgeKind, End, Member, Node, NodeKind, Relation};
use super::ids::{Ids, UniqueIds, leading_reference};
use crate::support::destination::Destination;
use crate::support::signature::Signature;

pub(super) fn class_diagram(db: &dyn Db, files: &[File]) -> Diagram {
    match files {
        [] => Diagram::new(DiagramKind::Classes),
        [file] => draw(db, scope(db, *file)),
        [first, ..] => {
            let mut known = FxHashSet::default();
            let mut seen = Vec::new();
            for &file in files {
                let theirs = dependencies(db, file).files.iter();
                seen.extend(theirs.filter(|&&it| known.insert(it)).copied());
            }
            draw(db, &scope_among(db, *first, &seen))
        }
    }
}

fn draw(db: &dyn Db, scope: &Scope) -> Diagram {
    let drawer = Drawer {
        db,
        scope,
        ids: Ids::new(db, scope),
    };
    let mut diagram = Diagram::new(DiagramKind::Classes);

    for class in scope.model.class_ids() {
        let Some(id) = drawer.ids.class(class) else {
            continue;
        };
        diagram.nodes.push(drawer.node(class, id));

        for supertype in scope[class].supertypes.iter().filter_map(Type::as_class) {
            diagram.edges.extend(drawer.inheritance(class, supertype));
        }
        for &property in &scope[class].properties {
            diagram.edges.extend(drawer.reference(property));
        }
    }

    let mut taken = UniqueIds::default();
    for index in 0..scope.model.associations.len() {
        if let Some(mut relation) = drawer.association(AssociationId(index as u32)) {
            relation.id = taken.claim(relation.id);
            diagram.add_relation(relation);
        }
    }

    if scope.is_incomplete && !diagram.nodes.is_empty() {
        let problem = "part of the model could not be read, so classes may be missing";
        diagram.problems.push(problem.to_owned());
        diagram.is_partial = true;
    }
    diagram
}

struct Drawer<'a> {
    db: &'a dyn Db,
    scope: &'a Scope,
    ids: Ids<'a>,
}

impl<'a> Drawer<'a> {
    fn place(&self, origin: Origin) -> Option<Destination> {
        Destination::of_origin(self.db, origin)
    }

    fn node(&self, class: ClassId, id: &str) -> Node {
        let info = &self.scope[class];
        let kind = match info.kind {
            ClassKind::Class | ClassKind::MapEntry => NodeKind::Class,
            ClassKind::Interface => NodeKind::Interface,
            ClassKind::DataType | ClassKind::Alias(_) => NodeKind::DataType,
            ClassKind::Enum => NodeKind::Enumeration,
            ClassKind::Signal => NodeKind::Signal,
        };
        let mut node = Node::new(id.to_owned(), kind, &info.name);
        node.is_abstract = info.is_abstract;
        node.place = self.place(info.origin);

        for (name, origin) in &info.literals {
            node.attributes.push(Member {
                name: name.to_string(),
                text: name.to_string(),
                is_static: false,
                place: self.place(*origin),
            });
        }
        for &property in &info.properties {
            let attribute = &self.scope[property];
            let is_written = matches!(
                attribute.kind,
                PropertyKind::Declared | PropertyKind::Role { .. }
            );
            if is_written && !self.ids.is_line(property) {
                node.attributes.push(self.attribute(attribute));
                node.value_types.extend(self.value_type(attribute));
            }
        }
        for &operation in &info.operations {
            node.operations.push(self.operation(operation));
        }
        node
    }

    fn attribute(&self, attribute: &PropertyInfo) -> Member {
        Member {
            name: attribute.name.to_string(),
            text: format!("{} : {}", role(attribute), self.scope.show(&attribute.ty)),
            is_static: attribute.is_static,
            place: self.place(attribute.origin),
        }
    }

    fn value_type(&self, attribute: &PropertyInfo) -> Option<String> {
        let class = attribute.ty.flattened().as_class()?;
        if self.scope.has_identity(class) {
            return None;
        }
        self.ids.class(class).map(str::to_owned)
    }

    fn operation(&self, id: OperationId) -> Member {
        let operation = &self.scope[id];
        Member {
            name: operation.name.to_string(),
            text: Signature::of_operation(self.scope, &operation.owner, id).label,
            is_static: operation.is_static,
            place: self.place(operation.origin),
        }
    }

    fn inheritance(&self, class: ClassId, supertype: ClassId) -> Option<Edge> {
        Some(Edge::new(
            self.ids.inheritance(class, supertype)?,
            EdgeKind::Inheritance,
            End::at(self.ids.class(class)?),
            End::at(self.ids.class(supertype)?),
        ))
    }

    /// The line of a reference and its opposite, if this is the leading one.
    fn reference(&self, property: PropertyId) -> Option<Edge> {
        if leading_reference(self.scope, property) != Some(property) {
            return None;
        }

        let id = self.ids.reference(property)?;
        let forward = &self.scope[property];
        let backward = &self.scope[forward.opposite?];
        let is_one_way = backward.kind == PropertyKind::ImplicitOpposite;

        let mut to = self.end(self.ids.class_of(&forward.element)?, forward);
        to.is_whole = backward.is_composite;
        to.is_aggregate = backward.is_shared;
        to.has_arrow = is_one_way;

        let owner = self.ids.class_of(&forward.owner)?;
        let mut from = if backward.is_implicit() {
            End::at(owner)
        } else {
            self.end(owner, backward)
        };
        from.is_whole = forward.is_composite;
        from.is_aggregate = forward.is_shared;

        Some(Edge {
            place: to.place,
            ..Edge::new(id, EdgeKind::Association, from, to)
        })
    }

    fn association(&self, association: AssociationId) -> Option<Relation<'a>> {
        let id = self.ids.association(association)?;
        let info = &self.scope[association];

        let mut ends = Vec::new();
        for (index, end) in info.ends.iter().enumerate() {
            let property = &self.scope[*end.roles.first()?];
            ends.push(End {
                is_whole: holds_others(self.scope, association, index, |it| it.is_composite),
                is_aggregate: holds_others(self.scope, association, index, |it| it.is_shared),
                ..self.end(self.ids.class(end.class?)?, property)
            });
        }

        // UML tools name an association `A_role_role` by themselves, which repeats its ends.
        let is_generated = info.name.starts_with("A_");
        let class = info.class.and_then(|class| self.ids.class(class));
        Some(Relation {
            id,
            name: if is_generated { "" } else { &info.name },
            ends,
            class: class.map(str::to_owned),
            place: self.place(info.origin),
        })
    }

    /// The end at `node` that a property leads to.
    fn end(&self, node: &str, property: &PropertyInfo) -> End {
        End {
            role: (!property.name.is_empty()).then(|| role(property)),
            multiplicity: property.multiplicity.as_ref().map(bounds),
            place: self.place(property.origin),
            ..End::at(node)
        }
    }
}

/// Whether all the other ends are parts of this one, in the sense of `is_part`.
pub(super) fn holds_others(
    scope: &Scope,
    association: AssociationId,
    end: usize,
    is_part: fn(&PropertyInfo) -> bool,
) -> bool {
    let ends = scope[association].ends.iter().enumerate();
    let mut others = ends.filter(|(index, _)| *index != end);
    others.all(|(_, other)| other.roles.iter().any(|&role| is_part(&scope[role])))
}

/// The name, with UML's mark of a derived property, and with qualifiers as a navigation writes them.
fn role(property: &PropertyInfo) -> String {
    let mark = if property.is_derived { "/" } else { "" };
    let qualifiers: Vec<&str> = property.qualifiers.iter().map(|it| &*it.name).collect();
    if qualifiers.is_empty() {
        format!("{mark}{}", property.name)
    } else {
        format!("{mark}{}[{}]", property.name, qualifiers.join(", "))
    }
}

fn bounds(multiplicity: &Multiplicity) -> String {
    let order = match (multiplicity.is_ordered, multiplicity.is_unique) {
        _ if !multiplicity.is_many() => "",
        (false, true) => "",
        (true, true) => " {ordered}",
        (false, false) => " {bag}",
        (true, false) => " {sequence}",
    };
    format!("{multiplicity}{order}")
}
