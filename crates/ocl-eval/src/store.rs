//! The objects of a snapshot, with their values and links.

use std::ops::Index;

use ocl_model::Name;
use ocl_semantics::{AssociationId, ClassId, PropertyId, StateId, Type};
use ocl_syntax::TextRange;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::value::Value;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ObjectId(pub(crate) u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct LinkId(u32);

/// An association, and an index into its ends.
type End = (AssociationId, u32);

#[derive(Debug, Clone)]
pub(crate) struct Object {
    pub(crate) name: Name,
    pub(crate) class: ClassId,
    /// Where the snapshot's file makes it.
    pub(crate) range: TextRange,
    pub(crate) is_destroyed: bool,
    /// The element around it in an instance file.
    pub(crate) container: Option<ObjectId>,
    /// The link that an instance of an association class is.
    pub(crate) link: Option<LinkId>,
    /// Where it is in each of its state machines.
    pub(crate) states: Box<[StateId]>,
    slots: Vec<(PropertyId, Value)>,
    /// For each association end that it stands at, the links in the order of their making.
    ends: Vec<(End, SmallVec<[LinkId; 4]>)>,
}

impl Object {
    pub(crate) fn slot(&self, property: PropertyId) -> Option<&Value> {
        self.slots
            .iter()
            .find(|(id, _)| *id == property)
            .map(|(_, value)| value)
    }

    pub(crate) fn links_at(&self, association: AssociationId, end: u32) -> &[LinkId] {
        self.ends
            .iter()
            .find(|(at, _)| *at == (association, end))
            .map_or(&[], |(_, links)| links)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Link {
    pub(crate) association: AssociationId,
    pub(crate) ends: SmallVec<[ObjectId; 4]>,
    /// Empty, or for each end the values that qualify a navigation from it.
    pub(crate) qualifiers: Vec<Vec<Value>>,
    pub(crate) object: Option<ObjectId>,
}

/// The state at the start of an operation, as its difference from the present.
#[derive(Debug, Clone)]
pub(crate) struct Past {
    /// How many objects had been made.
    pub(crate) count: u32,
    pub(crate) changed: FxHashMap<ObjectId, Object>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Store {
    objects: Vec<Object>,
    /// Deleted links stay here, but no object lists them.
    links: Vec<Link>,
    names: FxHashMap<Name, ObjectId>,
    /// What a script's variables hold at its end.
    pub(crate) variables: FxHashMap<Name, (Type, Value)>,
    pub(crate) statics: FxHashMap<PropertyId, Value>,
    pub(crate) has_destroyed: bool,
    /// One for each running operation that has something to check at its end, outermost first.
    pub(crate) pasts: Vec<Past>,
}

impl Store {
    /// Counts the destroyed objects too.
    pub(crate) fn count(&self) -> u32 {
        self.objects.len() as u32
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = ObjectId> + use<> {
        (0..self.count()).map(ObjectId)
    }

    pub(crate) fn named(&self, name: &str) -> Option<ObjectId> {
        self.names.get(name).copied()
    }

    /// What a name means in an expression that stands alone.
    pub(crate) fn binding(&self, name: &str) -> Option<(Type, Value)> {
        let object = || {
            self.named(name)
                .map(|id| (Type::class(self[id].class), Value::Object(id)))
        };
        self.variables.get(name).cloned().or_else(object)
    }

    /// Of two objects with one name, the first is found by it.
    pub(crate) fn create(&mut self, name: Name, class: ClassId, range: TextRange) -> ObjectId {
        let id = ObjectId(self.count());
        self.names.entry(name.clone()).or_insert(id);
        let (slots, ends) = (Vec::new(), Vec::new());
        self.objects.push(Object {
            name,
            class,
            range,
            is_destroyed: false,
            container: None,
            link: None,
            states: Box::default(),
            slots,
            ends,
        });
        id
    }

    pub(crate) fn object_mut(&mut self, id: ObjectId) -> &mut Object {
        let object = &mut self.objects[id.0 as usize];
        for past in self.pasts.iter_mut().filter(|past| id.0 < past.count) {
            past.changed.entry(id).or_insert_with(|| object.clone());
        }
        object
    }

    pub(crate) fn set(&mut self, id: ObjectId, property: PropertyId, value: Value) {
        let slots = &mut self.object_mut(id).slots;
        match slots.iter_mut().find(|(id, _)| *id == property) {
            Some((_, slot)) => *slot = value,
            None => slots.push((property, value)),
        }
    }

    /// Searches the links of the end that has fewest.
    pub(crate) fn find_link(&self, wanted: &Link) -> Option<LinkId> {
        let at_ends = wanted
            .ends
            .iter()
            .zip(0..)
            .map(|(&id, end)| self[id].links_at(wanted.association, end));
        let is_same = |id: &LinkId| {
            self[*id].ends == wanted.ends && self[*id].qualifiers == wanted.qualifiers
        };
        at_ends
            .min_by_key(|links| links.len())?
            .iter()
            .copied()
            .find(is_same)
    }

    pub(crate) fn insert(&mut self, link: Link) {
        let id = LinkId(self.links.len() as u32);
        for (&object, end) in link.ends.iter().zip(0..) {
            let (ends, at) = (&mut self.object_mut(object).ends, (link.association, end));
            match ends.iter_mut().find(|(known, _)| *known == at) {
                Some((_, links)) => links.push(id),
                None => ends.push((at, SmallVec::from_slice(&[id]))),
            }
        }
        if let Some(object) = link.object {
            self.object_mut(object).link = Some(id);
        }
        self.links.push(link);
    }

    pub(crate) fn delete(&mut self, id: LinkId) {
        self.unlink(id);
        if let Some(object) = self[id].object {
            self.destroy(object);
        }
    }

    fn unlink(&mut self, id: LinkId) {
        let association = self[id].association;
        for object in self[id].ends.clone() {
            let ends = self
                .object_mut(object)
                .ends
                .iter_mut()
                .filter(|((at, _), _)| *at == association);
            ends.for_each(|(_, links)| links.retain(|link| *link != id));
        }
    }

    /// Takes its links along, and with them the objects that those links are.
    pub(crate) fn destroy(&mut self, id: ObjectId) {
        self.has_destroyed = true;
        let mut doomed = vec![id];
        while let Some(id) = doomed.pop() {
            let object = self.object_mut(id);
            if std::mem::replace(&mut object.is_destroyed, true) {
                continue;
            }
            let (name, own, ends) = (
                object.name.clone(),
                object.link,
                std::mem::take(&mut object.ends),
            );
            self.names.remove(&name);
            for link in ends.into_iter().flat_map(|(_, links)| links).chain(own) {
                self.unlink(link);
                doomed.extend(self[link].object);
            }
        }
    }
}

impl Index<ObjectId> for Store {
    type Output = Object;

    fn index(&self, id: ObjectId) -> &Object {
        &self.objects[id.0 as usize]
    }
}

impl Index<LinkId> for Store {
    type Output = Link;

    fn index(&self, id: LinkId) -> &Link {
        &self.links[id.0 as usize]
    }
}
