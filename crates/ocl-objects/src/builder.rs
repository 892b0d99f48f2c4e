//! Makes a store from objects, values and links, and fills in the directions that are left out.

use ocl_core::{EvaluationRules, implied_opposites};
use ocl_model::Name;
use ocl_semantics::{ClassId, PropertyId, PropertyKind, Scope};
use ocl_syntax::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::store::{Link, Store};
use crate::value::{ObjectId, Value};

/// Gives the names `Room1`, `Room2` and so on.
#[derive(Debug, Default)]
pub struct NameSupply(FxHashMap<ClassId, u32>);

impl NameSupply {
    /// One that no object of the store has.
    pub fn next(&mut self, scope: &Scope, store: &Store, class: ClassId) -> Name {
        let count = self.0.entry(class).or_default();
        loop {
            *count += 1;
            let name = format!("{}{count}", scope[class].name);
            if store.named(&name).is_none() {
                return name.into();
            }
        }
    }
}

/// It runs no initial value and checks no multiplicity.
pub struct StoreBuilder<'a> {
    scope: &'a Scope,
    store: Store,
    implied_opposites: FxHashMap<PropertyId, PropertyId>,
    /// The values that came one at a time.
    values: FxHashMap<(ObjectId, PropertyId), Vec<Value>>,
    /// Each reference in the order in which it came.
    references: Vec<(ObjectId, PropertyId, ObjectId)>,
}

/// A property that takes one value and was given several. It keeps the first.
pub(crate) struct Excess {
    pub(crate) object: ObjectId,
    pub(crate) property: PropertyId,
    pub(crate) count: usize,
}

impl<'a> StoreBuilder<'a> {
    pub fn new(scope: &'a Scope) -> StoreBuilder<'a> {
        StoreBuilder {
            scope,
            store: Store::default(),
            implied_opposites: implied_opposites(scope),
            values: FxHashMap::default(),
            references: Vec::new(),
        }
    }

    /// The objects so far. Their references come only with [`finish`](Self::finish).
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// Objects get the ids 0, 1, 2 and so on.
    pub fn object(&mut self, name: impl Into<Name>, class: ClassId) -> ObjectId {
        self.store.create(name.into(), class, TextRange::default())
    }

    /// Takes an id for an object that does not exist in this state, so that two states can agree on
    /// the ids of the objects that both have.
    pub fn absent_object(&mut self, name: impl Into<Name>, class: ClassId) -> ObjectId {
        let id = self.object(name, class);
        self.store.destroy(id);
        id
    }

    /// Says where a file has the object, and inside which other.
    pub fn place(&mut self, id: ObjectId, range: TextRange, container: Option<ObjectId>) {
        let object = self.store.object_mut(id);
        object.range = range;
        object.container = container;
    }

    /// The whole value of an attribute, a reference, or a role of a binary association. The way back
    /// follows from it, unless that is given too.
    pub fn set(&mut self, object: ObjectId, property: PropertyId, value: Value) {
        let is_role = matches!(self.scope[property].kind, PropertyKind::Role { .. });
        if !is_role && self.opposite(property).is_none() {
            return self.store.set(object, property, value);
        }

        for target in value.objects() {
            self.add_reference(object, property, target);
        }
    }

    pub fn set_static(&mut self, property: PropertyId, value: Value) {
        self.store.statics.insert(property, value);
    }

    /// One more value of an attribute.
    pub fn add_value(&mut self, object: ObjectId, property: PropertyId, value: Value) {
        let values = self.values.entry((object, property)).or_default();
        values.push(value);
    }

    /// One more target of a reference, or of a role of a binary association.
    pub fn add_reference(&mut self, object: ObjectId, property: PropertyId, target: ObjectId) {
        self.references.push((object, property, target));
    }

    /// A link of any association. An ordered end lists its objects in the order of these calls.
    pub fn link(&mut self, link: Link) {
        self.store.insert(link);
    }

    /// A reference that takes one object and was given several keeps the first.
    pub fn finish(self) -> Store {
        self.finish_with_excess().0
    }

    pub(crate) fn finish_with_excess(mut self) -> (Store, Vec<Excess>) {
        self.resolve_references();

        let rules = EvaluationRules::of(self.scope.dialect);
        let mut excess = Vec::new();
        for ((object, property), mut values) in self.values {
            let info = &self.scope[property];
            let takes_one = info.ty.element().is_none() && info.kind == PropertyKind::Declared;
            if takes_one && values.len() > 1 {
                excess.push(Excess {
                    object,
                    property,
                    count: values.len(),
                });
                values.truncate(1);
            }

            values.shrink_to_fit();
            let value = Value::shaped(values, &info.ty, &rules);
            self.store.set(object, property, value);
        }

        (self.store, excess)
    }

    fn opposite(&self, property: PropertyId) -> Option<PropertyId> {
        let implied = || self.implied_opposites.get(&property).copied();
        self.scope[property].opposite.or_else(implied)
    }

    fn resolve_references(&mut self) {
        let references = std::mem::take(&mut self.references);
        let mut given = FxHashSet::default();
        for &(object, property, _) in &references {
            given.insert((object, property));
        }

        for (object, property, target) in references {
            if let PropertyKind::Role {
                association, from, ..
            } = self.scope[property].kind
            {
                let mut link = Link::new(association, [object, target]);
                if from != 0 {
                    link.ends.reverse();
                }
                if self.store.find_link(&link).is_none() {
                    self.store.insert(link);
                }
                continue;
            }

            self.add_value(object, property, Value::Object(target));
            if let Some(opposite) = self.opposite(property)
                && !given.contains(&(target, opposite))
            {
                self.add_value(target, opposite, Value::Object(object));
            }
        }
    }
}
