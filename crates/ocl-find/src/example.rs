//! Objects as a question gives them and as an answer has them.

use ocl_core::{InvariantId, Program};
use ocl_model::{ClassKind, Name};
use ocl_objects::{Link, ObjectId, Store, StoreBuilder, Value};
use ocl_semantics::{ClassId, OperationId, PropertyId, Scope};

use crate::encode::{RelationId, Storage};

/// An object's id is its index. It comes after the objects that it links, if it is a link itself.
#[derive(Debug, Clone, Default)]
pub(crate) struct Example {
    pub(crate) objects: Vec<ExampleObject>,
    /// Those of one relation are in their order.
    pub(crate) links: Vec<ExampleLink>,
    pub(crate) statics: Vec<(PropertyId, Value)>,
}

#[derive(Debug, Clone)]
pub(crate) struct ExampleObject {
    pub(crate) name: Name,
    pub(crate) class: ClassId,
    /// Of its attributes. References are links.
    pub(crate) values: Vec<(PropertyId, Value)>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct ExampleLink {
    pub(crate) relation: RelationId,
    pub(crate) ends: Vec<ObjectId>,
    pub(crate) qualifiers: Vec<Vec<Value>>,
    pub(crate) object: Option<ObjectId>,
}

#[derive(Debug, Clone)]
pub(crate) struct Solution {
    pub(crate) objects: Example,
    /// The object for which two expressions differ, or that the call goes to.
    pub(crate) witness: Option<ObjectId>,
    pub(crate) call: Option<Call>,
    /// The invariants that fail as the question asked, each with the objects that it fails for.
    pub(crate) broken: Vec<(InvariantId, Vec<ObjectId>)>,
}

#[derive(Debug, Clone)]
pub(crate) struct Call {
    pub(crate) operation: OperationId,
    pub(crate) arguments: Vec<Value>,
    pub(crate) result: Value,
    /// The objects before the call keep their ids.
    pub(crate) after: Example,
}

/// Whether a snapshot can hold objects of exactly this class.
pub(crate) fn is_concrete(scope: &Scope, class: ClassId) -> bool {
    !scope[class].is_abstract && matches!(scope[class].kind, ClassKind::Class | ClassKind::MapEntry)
}

impl ExampleObject {
    pub(crate) fn value(&self, property: PropertyId) -> Option<&Value> {
        let (_, value) = self.values.iter().find(|(id, _)| *id == property)?;
        Some(value)
    }
}

impl Example {
    /// A value that is null counts as not given.
    pub(crate) fn of_store(program: &Program, store: &Store) -> Example {
        let kept: Vec<ObjectId> = store.objects().map(|(id, _)| id).collect();
        let new_id = |id: ObjectId| Some(ObjectId(kept.binary_search(&id).ok()? as u32));
        let mut example = Example::default();

        for (index, (_, object)) in store.objects().enumerate() {
            let mut values = Vec::new();
            for (property, value) in object.slots() {
                match Storage::of(program, *property) {
                    Storage::Attribute if !value.is_undefined() => {
                        values.push((*property, renumbered(value, &new_id)))
                    }
                    Storage::Links {
                        relation: relation @ RelationId::Reference(_),
                        from: Some(0),
                        ..
                    } => {
                        example
                            .links
                            .extend(
                                value
                                    .objects()
                                    .filter_map(new_id)
                                    .map(|target| ExampleLink {
                                        relation,
                                        ends: vec![ObjectId(index as u32), target],
                                        qualifiers: Vec::new(),
                                        object: None,
                                    }),
                            );
                    }
                    Storage::Attribute | Storage::Links { .. } => {}
                }
            }
            example.objects.push(ExampleObject {
                name: object.name.clone(),
                class: object.class,
                values,
            });
        }

        for link in store.links() {
            let values = |values: &Vec<Value>| {
                values
                    .iter()
                    .map(|value| renumbered(value, &new_id))
                    .collect()
            };
            example.links.push(ExampleLink {
                relation: RelationId::Association(link.association),
                ends: link.ends.iter().copied().filter_map(new_id).collect(),
                qualifiers: link.qualifiers.iter().map(values).collect(),
                object: link.object.and_then(new_id),
            });
        }

        example.statics.extend(
            store
                .statics
                .iter()
                .map(|(&property, value)| (property, renumbered(value, &new_id))),
        );
        example.statics.sort_by_key(|&(property, _)| property);
        example
    }

    pub(crate) fn store(&self, scope: &Scope) -> Store {
        let mut builder = StoreBuilder::new(scope);
        for object in &self.objects {
            let id = builder.object(object.name.clone(), object.class);
            for (property, value) in &object.values {
                builder.set(id, *property, value.clone());
            }
        }
        for (property, value) in &self.statics {
            builder.set_static(*property, value.clone());
        }

        // A script sets each object's references at once, which decides the order of the ways back.
        let mut links: Vec<&ExampleLink> = self.links.iter().collect();
        links.sort_by_key(|link| {
            matches!(link.relation, RelationId::Reference(_)).then_some(link.ends[0])
        });
        for link in links {
            match link.relation {
                RelationId::Reference(property) => {
                    builder.add_reference(link.ends[0], property, link.ends[1])
                }
                RelationId::Association(association) => builder.link(Link {
                    qualifiers: link.qualifiers.clone(),
                    object: link.object,
                    ..Link::new(association, link.ends.iter().copied())
                }),
            }
        }
        builder.finish()
    }

    pub(crate) fn name(&self, id: ObjectId) -> &Name {
        &self.objects[id.0 as usize].name
    }

    pub(crate) fn named(&self, name: &str) -> Option<&ExampleObject> {
        self.objects.iter().find(|object| object.name == name)
    }

    pub(crate) fn links_of(&self, relation: RelationId) -> impl Iterator<Item = &ExampleLink> {
        self.links
            .iter()
            .filter(move |link| link.relation == relation)
    }
}

/// An object that has no new id becomes null.
pub(crate) fn renumbered(value: &Value, new_id: &dyn Fn(ObjectId) -> Option<ObjectId>) -> Value {
    match value {
        Value::Object(id) => new_id(*id).map_or(Value::Null, Value::Object),
        Value::Collection(collection) => {
            let items = collection
                .items()
                .iter()
                .map(|item| renumbered(item, new_id));
            Value::collection(collection.kind, items.collect())
        }
        Value::Record(record) => {
            let parts = record
                .parts
                .iter()
                .map(|(name, part)| (name.clone(), renumbered(part, new_id)));
            Value::record(record.class, parts.collect())
        }
        _ => value.clone(),
    }
}
