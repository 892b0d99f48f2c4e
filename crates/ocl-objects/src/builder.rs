//! Makes a store from objects, values and links, and fills in the directions that are left out.

use std::mem;

use ocl_core::{EvaluationRules, implied_opposites};
use ocl_model::Name;
use ocl_semantics::{ClassId, PropertyId, PropertyKind, Scope};
use ocl_syntax::TextRange;
use rustc_hash::FxHashMap;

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
    rules: EvaluationRules,
    /// For each property, the one that leads back, be it declared or implied.
    opposites: Vec<Option<PropertyId>>,
    /// The values that came one at a time.
    values: Vec<(ObjectId, PropertyId, Value)>,
    /// Each reference in the order in which it came, and the way back along it.
    references: Vec<Reference>,
    excess: Vec<Excess>,
}

#[derive(Clone, Copy)]
struct Reference {
    object: ObjectId,
    property: PropertyId,
    target: ObjectId,
    /// It only follows from its opposite.
    is_implied: bool,
}

/// A property that takes one value and was given several. It keeps the first.
pub(crate) struct Excess {
    pub(crate) object: ObjectId,
    pub(crate) property: PropertyId,
    pub(crate) count: usize,
}

impl<'a> StoreBuilder<'a> {
    pub fn new(scope: &'a Scope) -> StoreBuilder<'a> {
        let implied = implied_opposites(scope);
        let opposite = |id: PropertyId| scope[id].opposite.or(implied.get(&id).copied());

        StoreBuilder {
            scope,
            store: Store::default(),
            rules: EvaluationRules::of(scope.dialect),
            opposites: scope.property_ids().map(opposite).collect(),
            values: Vec::new(),
            references: Vec::new(),
            excess: Vec::new(),
        }
    }

    pub(crate) fn store_mut(&mut self) -> &mut Store {
        &mut self.store
    }

    /// The objects so far. Their references come only with [`finish`](Self::finish).
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// Objects get the ids 0, 1, 2 and so on.
    pub fn object(&mut self, name: impl Into<Name>, class: ClassId) -> ObjectId {
        self.store.create(name.into(), class, TextRange::default())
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
        self.values.push((object, property, value));
    }

    /// All values of some attributes, which are taken out of the list.
    pub(crate) fn set_values(&mut self, object: ObjectId, values: &mut [(PropertyId, Value)]) {
        values.sort_by_key(|(property, _)| property.0);
        let count = values.chunk_by(|a, b| a.0 == b.0).count();
        self.store.reserve_slots(object, count);

        for group in values.chunk_by_mut(|a, b| a.0 == b.0) {
            let property = group[0].0;
            let items = group.iter_mut().map(|(_, value)| mem::take(value));
            self.assign(object, property, items);
        }
    }

    /// One more target of a reference, or of a role of a binary association.
    pub fn add_reference(&mut self, object: ObjectId, property: PropertyId, target: ObjectId) {
        self.references.push(Reference {
            object,
            property,
            target,
            is_implied: false,
        });

        let is_role = matches!(self.scope[property].kind, PropertyKind::Role { .. });
        if !is_role && let Some(opposite) = self.opposite(property) {
            self.references.push(Reference {
                object: target,
                property: opposite,
                target: object,
                is_implied: true,
            });
        }
    }

    /// The targets and values that have come one at a time for a property, by object.
    pub(crate) fn given(&self, property: PropertyId) -> FxHashMap<ObjectId, Vec<Value>> {
        let mut given = FxHashMap::<_, Vec<_>>::default();
        for reference in self.references.iter().filter(|it| it.property == property) {
            let targets = given.entry(reference.object).or_default();
            targets.push(Value::Object(reference.target));
        }
        for (object, _, value) in self.values.iter().filter(|it| it.1 == property) {
            given.entry(*object).or_default().push(value.clone());
        }
        given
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
        let mut references = mem::take(&mut self.references);
        references.retain(|reference| !self.add_as_link(reference));
        references.sort_by_key(|it| (it.object, it.property.0, it.is_implied));
        for own in references.chunk_by(|a, b| a.object == b.object) {
            self.set_references(own);
        }

        let mut values = mem::take(&mut self.values);
        values.sort_by_key(|(object, property, _)| (*object, property.0));
        for group in values.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (object, property, _) = group[0];
            let known = self.store[object].slot(property);
            let mut items = known.map_or(Vec::new(), |it| it.elements().to_vec());
            items.extend(group.iter().map(|(.., value)| value.clone()));
            self.assign(object, property, items.into_iter());
        }

        (self.store, self.excess)
    }

    fn opposite(&self, property: PropertyId) -> Option<PropertyId> {
        self.opposites[property.0 as usize]
    }

    /// False unless it is a role of an association.
    fn add_as_link(&mut self, reference: &Reference) -> bool {
        let PropertyKind::Role {
            association, from, ..
        } = self.scope[reference.property].kind
        else {
            return false;
        };

        let mut link = Link::new(association, [reference.object, reference.target]);
        if from != 0 {
            link.ends.reverse();
        }
        if self.store.find_link(&link).is_none() {
            self.store.insert(link);
        }
        true
    }

    /// Those of one object, by property. What is implied counts only where nothing is given.
    fn set_references(&mut self, references: &[Reference]) {
        let object = references[0].object;
        let groups = || references.chunk_by(|a, b| a.property == b.property);
        self.store.reserve_slots(object, groups().count());

        for group in groups() {
            let count = group.partition_point(|it| it.is_implied == group[0].is_implied);
            let targets = group[..count].iter().map(|it| Value::Object(it.target));
            self.assign(object, group[0].property, targets);
        }
    }

    fn assign(
        &mut self,
        object: ObjectId,
        property: PropertyId,
        mut items: impl ExactSizeIterator<Item = Value>,
    ) {
        let info = &self.scope[property];
        let count = items.len();
        let is_single = info.ty.element().is_none();

        let value = if is_single && (count == 1 || info.kind == PropertyKind::Declared) {
            if count > 1 {
                self.excess.push(Excess {
                    object,
                    property,
                    count,
                });
            }
            items.next().unwrap_or_default()
        } else {
            Value::shaped(items.collect(), &info.ty, &self.rules)
        };
        self.store.set(object, property, value);
    }
}
