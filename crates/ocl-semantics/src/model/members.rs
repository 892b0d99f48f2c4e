//! Finds packages, classes and their members by name.

use std::sync::{Arc, OnceLock};

use ocl_model::Name;
use smallvec::SmallVec;

use super::{ClassId, Fault, LayeredMap, OperationId, PropertyId, StateId};
use ocl_workspace::{Code, SpellingIndex};

/// How many packages, types, or members of one type may share a name. Each use of the name looks at them all.
const MAX_NAMESAKES: usize = 1000;

fn too_many_namesakes(name: &str) -> Fault {
    let message =
        format!("more than {MAX_NAMESAKES} declarations are named `{name}`, which is the limit");
    Fault::new(Code::LimitExceeded, message)
}

/// Past the limit, a name stands for the first that has it.
fn within_limit<T>(namesakes: &[T]) -> &[T] {
    if namesakes.len() > MAX_NAMESAKES {
        &namesakes[..1]
    } else {
        namesakes
    }
}

#[derive(Debug, Clone)]
pub(super) struct ByName<Id>(LayeredMap<Name, SmallVec<[Id; 4]>>);

impl<Id> Default for ByName<Id> {
    fn default() -> ByName<Id> {
        ByName(LayeredMap::default())
    }
}

impl<Id: Copy> ByName<Id> {
    /// Gives a fault for the first one past the limit.
    pub(super) fn add(&mut self, name: &Name, id: Id) -> Option<Fault> {
        let namesakes = self.0.get_or_default(name.clone());
        namesakes.push(id);
        (namesakes.len() == MAX_NAMESAKES + 1 && !name.is_empty()).then(|| too_many_namesakes(name))
    }

    pub(super) fn get(&self, name: &str) -> Option<&[Id]> {
        self.0.get(name).map(|namesakes| within_limit(namesakes))
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = &Name> {
        self.0.iter().map(|(name, _)| name)
    }

    pub(super) fn share(&mut self) {
        self.0.share();
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Members {
    pub(crate) properties: Table<PropertyId>,
    pub(crate) operations: Table<OperationId>,
    pub(crate) states: Table<StateId>,
    /// Of the properties' and operations' names. Only a mistake needs it.
    spellings: OnceLock<Arc<SpellingIndex>>,
}

impl Members {
    pub(crate) fn names_near(&self, written: &str) -> impl Iterator<Item = &str> + use<'_> {
        let index = self.spellings.get_or_init(|| {
            let properties = self.properties.0.iter().map(|(name, _)| name);
            let operations = self.operations.0.iter().map(|(name, _)| name);
            Arc::new(SpellingIndex::new(properties.chain(operations)))
        });
        index.near(written)
    }

    /// Also drops the index, which a model that this one extends may have made.
    pub(super) fn share(&mut self) {
        self.spellings.take();
        self.properties.0.share();
        self.operations.0.share();
        self.states.0.share();
    }

    /// Gives a fault for the first one past the limit.
    pub(crate) fn add_operation(
        &mut self,
        name: &Name,
        owner: Option<ClassId>,
        id: OperationId,
    ) -> Option<Fault> {
        self.operations.insert(name, owner, id);
        let count = self.operations.named(name).all_of(owner).len();
        (count == MAX_NAMESAKES + 1).then(|| too_many_namesakes(name))
    }
}

/// For each name its owners, sorted. A feature of a library type has the owner `None`.
#[derive(Debug, Clone)]
pub(crate) struct Table<Id>(LayeredMap<Name, Owners<Id>>);

/// Most names have one owner.
type Owners<Id> = SmallVec<[(Option<ClassId>, Id); 1]>;

impl<Id> Default for Table<Id> {
    fn default() -> Table<Id> {
        Table(LayeredMap::default())
    }
}

impl<Id: Copy> Table<Id> {
    pub(crate) fn insert(&mut self, name: &Name, owner: Option<ClassId>, id: Id) {
        let owners = self.0.get_or_default(name.clone());
        owners.insert(
            owners.partition_point(|entry| entry.0 <= owner),
            (owner, id),
        );
    }

    pub(super) fn reserve(&mut self, names: usize) {
        self.0.reserve(names);
    }

    pub(crate) fn named(&self, name: &str) -> Named<'_, Id> {
        Named(self.0.get(name).map_or(&[], SmallVec::as_slice))
    }
}

/// The features that have one name.
#[derive(Clone, Copy)]
pub(crate) struct Named<'a, Id>(&'a [(Option<ClassId>, Id)]);

impl<'a, Id: Copy> Named<'a, Id> {
    pub(crate) fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn only(self) -> Option<(ClassId, Id)> {
        if let &[(Some(owner), id)] = self.0 {
            Some((owner, id))
        } else {
            None
        }
    }

    pub(crate) fn of(
        self,
        owner: Option<ClassId>,
    ) -> impl Iterator<Item = Id> + Clone + use<'a, Id> {
        within_limit(self.all_of(owner)).iter().map(|entry| entry.1)
    }

    fn all_of(self, owner: Option<ClassId>) -> &'a [(Option<ClassId>, Id)] {
        if self.0.is_empty() {
            return &[];
        }
        let rest = &self.0[self.0.partition_point(|entry| entry.0 < owner)..];
        let is_own = |entry: &(Option<ClassId>, Id)| entry.0 == owner;
        // Most owners have no such feature or one, which needs no second search.
        let few = rest
            .iter()
            .take(2)
            .take_while(|entry| is_own(entry))
            .count();
        &rest[..if few < 2 {
            few
        } else {
            rest.partition_point(is_own)
        }]
    }

    pub(crate) fn of_each(
        self,
        owners: &'a [ClassId],
    ) -> impl Iterator<Item = Id> + Clone + use<'a, Id> {
        let owners = if self.0.is_empty() { &[] } else { owners };
        owners.iter().flat_map(move |&owner| self.of(Some(owner)))
    }

    pub(crate) fn all(self) -> impl Iterator<Item = Id> + use<'a, Id> {
        self.0.iter().map(|entry| entry.1)
    }
}
