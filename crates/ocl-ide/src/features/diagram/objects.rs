//! The objects, values and links of a snapshot as boxes and lines.

use ocl_objects::{Inspector, Link, Object, ObjectId, Value, default_value};
use ocl_semantics::{PropertyId, PropertyKind, Type};
use ocl_workspace::{Db, File};

use super::classes::holds_others;
use super::data::{Diagram, DiagramKind, Edge, EdgeKind, End, Member, Node, NodeKind, Relation};
use super::ids::{UniqueIds, leading_reference};
use crate::support::destination::Destination;

/// An object with more attributes than this shows only those that are set.
const MAX_WITH_UNSET: usize = 8;

/// The first nodes are the store's objects, in its order. `file` is the one that makes them.
pub(super) fn draw(db: &dyn Db, inspector: Inspector<'_>, file: Option<File>) -> Diagram {
    let store = inspector.store;
    let mut taken = UniqueIds::default();
    let mut ids = vec![None; store.count() as usize];
    for (id, object) in store.objects() {
        ids[id.0 as usize] = Some(taken.claim(object.name.to_string()));
    }

    let drawer = Drawer { db, inspector, ids };
    let mut diagram = Diagram::new(DiagramKind::Objects);
    for (id, object) in store.objects() {
        let mut node = drawer.node(id, object);
        node.place = file.map(|file| Destination::of_name(file, object.range));
        diagram.nodes.push(node);
        diagram.edges.extend(drawer.references(id, object));
    }

    for link in store.links() {
        if let Some(mut relation) = drawer.link(link) {
            relation.id = taken.claim(relation.id);
            diagram.add_relation(relation);
        }
    }
    diagram
}

struct Drawer<'a> {
    db: &'a dyn Db,
    inspector: Inspector<'a>,
    /// By object. One that was destroyed has none.
    ids: Vec<Option<String>>,
}

impl<'a> Drawer<'a> {
    fn id(&self, object: ObjectId) -> Option<&str> {
        self.ids.get(object.0 as usize)?.as_deref()
    }

    fn node(&self, id: ObjectId, object: &Object) -> Node {
        let scope = self.inspector.scope;
        let id = self.id(id).unwrap_or_default().to_owned();
        let mut node = Node::new(id, NodeKind::Object, &object.name);
        node.class = Some(scope[object.class].name.to_string());

        let mut attributes = scope.properties_of(&Type::class(object.class));
        attributes.retain(|&it| {
            let info = &scope[it];
            let is_stored = object.slot(it).is_some() || !(info.is_derived || info.is_static);
            info.kind == PropertyKind::Declared && info.opposite.is_none() && is_stored
        });
        if attributes.len() > MAX_WITH_UNSET {
            attributes.retain(|&it| object.slot(it).is_some());
        }

        for attribute in attributes {
            node.attributes.push(self.value(object, attribute));
        }
        node
    }

    fn value(&self, object: &Object, attribute: PropertyId) -> Member {
        let scope = self.inspector.scope;
        let info = &scope[attribute];
        let value = match object.slot(attribute) {
            Some(value) => value.clone(),
            None => default_value(scope, attribute, &info.ty),
        };

        Member {
            name: info.name.to_string(),
            text: format!("{} = {}", info.name, self.inspector.show_briefly(&value)),
            is_static: false,
            place: Destination::of_origin(self.db, info.origin),
        }
    }

    /// A store holds a reference in both directions, and only the leading one is drawn.
    fn references(&self, id: ObjectId, object: &Object) -> Vec<Edge> {
        let scope = self.inspector.scope;
        let mut slots: Vec<&(PropertyId, Value)> = object.slots().iter().collect();
        slots.retain(|(property, _)| leading_reference(scope, *property) == Some(*property));
        slots.sort_by_key(|(property, _)| *property);

        let mut edges = Vec::new();
        for (property, value) in slots {
            let is_symmetric = scope[*property].opposite == Some(*property);
            for target in value.objects() {
                if !is_symmetric || id <= target {
                    edges.extend(self.reference(id, *property, target));
                }
            }
        }
        edges
    }

    fn reference(&self, source: ObjectId, property: PropertyId, target: ObjectId) -> Option<Edge> {
        let forward = &self.inspector.scope[property];
        let backward = &self.inspector.scope[forward.opposite?];

        let from = End {
            role: (!backward.is_implicit()).then(|| backward.name.to_string()),
            is_whole: forward.is_composite,
            is_aggregate: forward.is_shared,
            place: Destination::of_origin(self.db, backward.origin),
            ..End::at(self.id(source)?)
        };
        let to = End {
            role: Some(forward.name.to_string()),
            is_whole: backward.is_composite,
            is_aggregate: backward.is_shared,
            has_arrow: backward.kind == PropertyKind::ImplicitOpposite,
            place: Destination::of_origin(self.db, forward.origin),
            ..End::at(self.id(target)?)
        };

        let id = format!("{}.{}>{}", from.node, forward.name, to.node);
        Some(Edge::new(id, EdgeKind::Association, from, to))
    }

    fn link(&self, link: &Link) -> Option<Relation<'a>> {
        let scope = self.inspector.scope;
        let association = &scope[link.association];
        let is_binary = link.ends.len() == 2;

        let mut ends = Vec::new();
        for (index, (&object, end)) in link.ends.iter().zip(&association.ends).enumerate() {
            let mut role = end.name.to_string();
            if is_binary
                && let Some(qualifiers) = link.qualifiers.get(1 - index)
                && !qualifiers.is_empty()
            {
                role += &format!("[{}]", self.inspector.show_list(qualifiers));
            }

            ends.push(End {
                role: Some(role),
                is_whole: holds_others(scope, link.association, index, |it| it.is_composite),
                is_aggregate: holds_others(scope, link.association, index, |it| it.is_shared),
                place: Destination::of_origin(self.db, end.origin),
                ..End::at(self.id(object)?)
            });
        }

        let objects: Vec<&str> = ends.iter().map(|it| it.node.as_str()).collect();
        Some(Relation {
            id: format!("{}({})", association.name, objects.join(",")),
            // Among many lines, the two roles say enough.
            name: if is_binary { "" } else { &association.name },
            class: link.object.and_then(|it| self.id(it)).map(str::to_owned),
            place: Destination::of_origin(self.db, association.origin),
            ends,
        })
    }
}
