//! The objects of a snapshot, with their values and links.

use std::cell::Cell;
use std::collections::hash_map::Entry;
use std::mem;
use std::ops::Index;

use ocl_model::Name;
use ocl_semantics::{AssociationId, ClassId, PropertyId, StateId, Type};
use ocl_syntax::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::value::{ObjectId, Value};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct LinkId(u32);

/// An association, and an index into its ends.
type End = (AssociationId, u32);

#[derive(Debug, Clone)]
pub struct Object {
    pub name: Name,
    pub class: ClassId,
    /// Where the snapshot's file makes it.
    pub range: TextRange,
    pub is_destroyed: bool,
    /// The element around it in an instance file.
    pub container: Option<ObjectId>,
    /// The link that an instance of an association class is.
    pub link: Option<LinkId>,
    /// Where it is in each of its state machines.
    pub states: Box<[StateId]>,
    /// Only the properties that are set, since a class of a real metamodel has a hundred.
    slots: Vec<(PropertyId, Value)>,
    /// For each association end that it stands at, the links in the order of their making.
    ends: Vec<(End, SmallVec<[LinkId; 4]>)>,
}

impl Object {
    #[inline]
    pub fn slot(&self, property: PropertyId) -> Option<&Value> {
        let (_, value) = self.slots.iter().find(|(id, _)| *id == property)?;
        Some(value)
    }

    /// The objects of a class tend to have their slots in one order, so this first tries the position
    /// at which it found the slot in another.
    #[inline]
    pub fn slot_near(&self, property: PropertyId, position: &Cell<u8>) -> Option<&Value> {
        if let Some((id, value)) = self.slots.get(usize::from(position.get()))
            && *id == property
        {
            return Some(value);
        }

        let found = self.slots.iter().position(|(id, _)| *id == property)?;
        position.set(found as u8);
        Some(&self.slots[found].1)
    }

    /// The properties that are set, in no special order. The others have their
    /// [default](crate::default_value).
    pub fn slots(&self) -> &[(PropertyId, Value)] {
        &self.slots
    }

    #[inline]
    pub fn links_at(&self, association: AssociationId, end: u32) -> &[LinkId] {
        match self.ends.iter().find(|(at, _)| *at == (association, end)) {
            Some((_, links)) => links,
            None => &[],
        }
    }
}

#[derive(Debug, Clone)]
pub struct Link {
    pub association: AssociationId,
    /// One object for each end of the association.
    pub ends: SmallVec<[ObjectId; 4]>,
    /// Empty, or for each end the values that qualify a navigation from it.
    pub qualifiers: Vec<Vec<Value>>,
    /// The instance of the association class that it is.
    pub object: Option<ObjectId>,
}

impl Link {
    pub fn new(association: AssociationId, ends: impl IntoIterator<Item = ObjectId>) -> Link {
        Link {
            association,
            ends: ends.into_iter().collect(),
            qualifiers: Vec::new(),
            object: None,
        }
    }
}

/// An earlier state, as its difference from the present.
#[derive(Debug, Clone)]
struct Checkpoint {
    /// How many objects had been made.
    count: u32,
    changed: FxHashMap<ObjectId, Object>,
}

/// A state to go back to. Unlike a checkpoint, it is never read.
#[derive(Debug, Clone)]
struct Savepoint {
    objects: Checkpoint,
    link_count: usize,
    checkpoint_count: usize,
    statics: FxHashMap<PropertyId, Value>,
}

/// Objects and links are only ever added at the end, and every change to an object goes through
/// [`object_mut`](Self::object_mut). So a checkpoint costs no more than what changes after it.
#[derive(Debug, Clone, Default)]
pub struct Store {
    objects: Vec<Object>,
    /// That of each object again. A search by class then reads a thirtieth of the memory.
    classes: Vec<ClassId>,
    /// Deleted links stay here, but no object lists them.
    links: Vec<Link>,
    names: FxHashMap<Name, ObjectId>,
    /// What a script's variables hold at its end.
    pub variables: FxHashMap<Name, (Type, Value)>,
    pub statics: FxHashMap<PropertyId, Value>,
    /// The values that a file gives but that could not be read, or only in part.
    unknown: FxHashSet<(ObjectId, PropertyId)>,
    has_destroyed: bool,
    /// Outermost first.
    checkpoints: Vec<Checkpoint>,
    savepoints: Vec<Savepoint>,
}

/// Reading.
impl Store {
    /// Counts the destroyed objects too.
    pub fn count(&self) -> u32 {
        self.objects.len() as u32
    }

    /// With the destroyed objects.
    pub fn ids(&self) -> impl Iterator<Item = ObjectId> + use<> {
        (0..self.count()).map(ObjectId)
    }

    /// The object, unless it does not exist in this state.
    #[inline]
    pub fn get(&self, id: ObjectId) -> Option<&Object> {
        let object = self.objects.get(id.0 as usize)?;
        (!object.is_destroyed).then_some(object)
    }

    /// The objects that exist, oldest first.
    pub fn objects(&self) -> impl Iterator<Item = (ObjectId, &Object)> {
        self.ids().filter_map(|id| Some((id, self.get(id)?)))
    }

    /// The links that exist, oldest first.
    pub fn links(&self) -> impl Iterator<Item = &Link> {
        let mut exists = vec![false; self.links.len()];
        for (_, links) in self.objects.iter().flat_map(|object| &object.ends) {
            for link in links {
                exists[link.0 as usize] = true;
            }
        }

        let all = self.links.iter().zip(exists);
        all.filter_map(|(link, exists)| exists.then_some(link))
    }

    /// With the destroyed objects.
    pub fn classes_by_object(&self) -> impl Iterator<Item = (ObjectId, ClassId)> {
        self.ids().zip(self.classes.iter().copied())
    }

    /// How many objects exist.
    pub fn population(&self) -> usize {
        if self.has_destroyed {
            self.objects().count()
        } else {
            self.objects.len()
        }
    }

    /// The classes that have objects of their own, sorted.
    pub fn classes(&self) -> Vec<ClassId> {
        let mut classes: Vec<ClassId> = Vec::new();
        for (id, class) in self.classes_by_object() {
            if let Err(position) = classes.binary_search(&class)
                && self.get(id).is_some()
            {
                classes.insert(position, class);
            }
        }
        classes
    }

    /// If so, a slot or a variable may still hold an object that no longer exists.
    #[inline]
    pub fn has_destroyed(&self) -> bool {
        self.has_destroyed
    }

    /// If so, its slot or its links may lack something, and nothing may be concluded from them.
    #[inline]
    pub fn is_unknown(&self, id: ObjectId, property: PropertyId) -> bool {
        !self.unknown.is_empty() && self.unknown.contains(&(id, property))
    }

    pub fn named(&self, name: &str) -> Option<ObjectId> {
        self.names.get(name).copied()
    }

    /// What a name means in an expression that stands alone.
    pub fn binding(&self, name: &str) -> Option<(Type, Value)> {
        if let Some(variable) = self.variables.get(name) {
            return Some(variable.clone());
        }

        let id = self.named(name)?;
        Some((Type::class(self[id].class), Value::Object(id)))
    }

    /// A link with the same ends and qualifiers. It searches the links of the end that has fewest.
    pub fn find_link(&self, wanted: &Link) -> Option<LinkId> {
        let ends = wanted.ends.iter().zip(0..);
        let at_ends = ends.map(|(&id, end)| self[id].links_at(wanted.association, end));
        let fewest = at_ends.min_by_key(|links| links.len())?;

        let mut candidates = fewest.iter().copied();
        candidates
            .find(|&id| self[id].ends == wanted.ends && self[id].qualifiers == wanted.qualifiers)
    }
}

/// Changing. These keep no rule of the model; [`StoreBuilder`](crate::StoreBuilder) and scripts do.
impl Store {
    /// Of two objects with one name, the first is found by it.
    pub fn create(&mut self, name: Name, class: ClassId, range: TextRange) -> ObjectId {
        let id = self.create_unnamed(class, range);
        self.names.entry(name.clone()).or_insert(id);
        self.objects[id.0 as usize].name = name;
        id
    }

    pub(crate) fn create_unnamed(&mut self, class: ClassId, range: TextRange) -> ObjectId {
        let id = ObjectId(self.count());
        self.classes.push(class);
        self.objects.push(Object {
            name: Name::default(),
            class,
            range,
            is_destroyed: false,
            container: None,
            link: None,
            states: Box::default(),
            slots: Vec::new(),
            ends: Vec::new(),
        });
        id
    }

    /// Makes room for a name for each object.
    pub(crate) fn reserve_names(&mut self) {
        self.names.reserve(self.objects.len() - self.names.len());
    }

    /// False if the name is taken.
    pub(crate) fn try_name(&mut self, id: ObjectId, name: Name) -> bool {
        let Entry::Vacant(free) = self.names.entry(name.clone()) else {
            return false;
        };
        free.insert(id);
        self.objects[id.0 as usize].name = name;
        true
    }

    pub fn mark_unknown(&mut self, id: ObjectId, property: PropertyId) {
        self.unknown.insert((id, property));
    }

    pub(crate) fn reserve_slots(&mut self, id: ObjectId, more: usize) {
        self.objects[id.0 as usize].slots.reserve_exact(more);
    }

    pub fn object_mut(&mut self, id: ObjectId) -> &mut Object {
        let object = &mut self.objects[id.0 as usize];
        let saved = self.savepoints.iter_mut().map(|it| &mut it.objects);
        let earlier = self.checkpoints.iter_mut().chain(saved);
        for checkpoint in earlier.filter(|it| id.0 < it.count) {
            let before = checkpoint.changed.entry(id);
            before.or_insert_with(|| object.clone());
        }
        object
    }

    pub fn set(&mut self, id: ObjectId, property: PropertyId, value: Value) {
        let slots = &mut self.object_mut(id).slots;
        if let Some((_, slot)) = slots.iter_mut().find(|(id, _)| *id == property) {
            *slot = value;
            return;
        }

        // An object has few slots, and a store many objects, so spare room would be a third of it.
        slots.reserve_exact(1);
        slots.push((property, value));
    }

    pub fn insert(&mut self, link: Link) {
        let id = LinkId(self.links.len() as u32);

        for (&object, end) in link.ends.iter().zip(0..) {
            let at = (link.association, end);
            let ends = &mut self.object_mut(object).ends;
            if let Some((_, links)) = ends.iter_mut().find(|(known, _)| *known == at) {
                links.push(id);
            } else {
                ends.reserve_exact(1);
                ends.push((at, SmallVec::from_slice(&[id])));
            }
        }

        if let Some(object) = link.object {
            self.object_mut(object).link = Some(id);
        }
        self.links.push(link);
    }

    pub fn delete(&mut self, id: LinkId) {
        self.unlink(id);
        if let Some(object) = self[id].object {
            self.destroy(object);
        }
    }

    fn unlink(&mut self, id: LinkId) {
        let association = self[id].association;
        for object in self[id].ends.clone() {
            for ((at, _), links) in &mut self.object_mut(object).ends {
                if *at == association {
                    links.retain(|link| *link != id);
                }
            }
        }
    }

    /// Takes its links along, and with them the objects that those links are.
    pub fn destroy(&mut self, id: ObjectId) {
        self.has_destroyed = true;

        let mut doomed = vec![id];
        while let Some(id) = doomed.pop() {
            let object = self.object_mut(id);
            if mem::replace(&mut object.is_destroyed, true) {
                continue;
            }

            let name = object.name.clone();
            let own = object.link;
            let ends = mem::take(&mut object.ends);
            self.names.remove(&name);

            for link in ends.into_iter().flat_map(|(_, links)| links).chain(own) {
                self.unlink(link);
                doomed.extend(self[link].object);
            }
        }
    }
}

/// Earlier states.
impl Store {
    /// Keeps the present state readable while the objects change. Checkpoints nest.
    pub fn push_checkpoint(&mut self) {
        self.checkpoints.push(self.present());
    }

    fn present(&self) -> Checkpoint {
        Checkpoint {
            count: self.count(),
            changed: FxHashMap::default(),
        }
    }

    /// Forgets the innermost checkpoint. The changes since then stay.
    pub fn pop_checkpoint(&mut self) {
        self.checkpoints.pop();
    }

    /// Marks the state that [`roll_back`](Self::roll_back) returns to. Savepoints nest.
    pub fn push_savepoint(&mut self) {
        self.savepoints.push(Savepoint {
            objects: self.present(),
            link_count: self.links.len(),
            checkpoint_count: self.checkpoints.len(),
            statics: self.statics.clone(),
        });
    }

    /// Forgets the innermost savepoint. The changes since then stay.
    pub fn release_savepoint(&mut self) {
        self.savepoints.pop();
    }

    /// Undoes every change since the innermost savepoint, and forgets that. The ids of the objects
    /// made since then are given out again, so no value that holds one may be kept.
    pub fn roll_back(&mut self) {
        let Some(savepoint) = self.savepoints.pop() else {
            return;
        };
        let checkpoint = savepoint.objects;

        for object in self.objects.drain(checkpoint.count as usize..) {
            let owner = self.names.get(&object.name);
            if owner.is_some_and(|id| id.0 >= checkpoint.count) {
                self.names.remove(&object.name);
            }
        }

        for (id, object) in checkpoint.changed {
            if !object.is_destroyed {
                self.names.entry(object.name.clone()).or_insert(id);
            }
            self.objects[id.0 as usize] = object;
        }

        self.classes.truncate(checkpoint.count as usize);
        self.links.truncate(savepoint.link_count);
        self.checkpoints.truncate(savepoint.checkpoint_count);
        self.statics = savepoint.statics;
    }

    pub fn clear_checkpoints(&mut self) {
        self.checkpoints.clear();
    }

    /// The object at the innermost checkpoint, unless it did not exist then. With no checkpoint,
    /// that is the present.
    pub fn get_at_checkpoint(&self, id: ObjectId) -> Option<&Object> {
        let Some(checkpoint) = self.checkpoints.last() else {
            return self.get(id);
        };
        if id.0 >= checkpoint.count {
            return None;
        }

        let object = checkpoint.changed.get(&id).unwrap_or(&self[id]);
        (!object.is_destroyed).then_some(object)
    }

    /// Whether the object was made after the innermost checkpoint.
    pub fn is_after_checkpoint(&self, id: ObjectId) -> bool {
        self.checkpoints.last().is_some_and(|it| id.0 >= it.count)
    }
}

/// Also gives an object that has been destroyed.
impl Index<ObjectId> for Store {
    type Output = Object;

    #[inline]
    fn index(&self, id: ObjectId) -> &Object {
        &self.objects[id.0 as usize]
    }
}

impl Index<LinkId> for Store {
    type Output = Link;

    #[inline]
    fn index(&self, id: LinkId) -> &Link {
        &self.links[id.0 as usize]
    }
}

const _: () = {
    const fn is_shareable<T: Send + Sync>() {}
    is_shareable::<Store>();
};
