//! Finds packages, classes and their members by name.

use ocl_model::Name;
use rustc_hash::FxHashMap;

use super::{ClassId, Fault, OperationId, PropertyId, StateId};
use ocl_workspace::Code;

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

#[derive(Debug)]
pub(super) struct ByName<Id>(FxHashMap<Name, Vec<Id>>);

impl<Id> Default for ByName<Id> {
    fn default() -> ByName<Id> {
        ByName(FxHashMap::default())
    }
}

impl<Id> ByName<Id> {
    /// Gives a fault for the first one past the limit.
    pub(super) fn add(&mut self, name: &Name, id: Id) -> Option<Fault> {
        let namesakes = self.0.entry(name.clone()).or_default();
        namesakes.push(id);
        (namesakes.len() == MAX_NAMESAKES + 1 && !name.is_empty()).then(|| too_many_namesakes(name))
    }

    pub(super) fn get(&self, name: &str) -> Option<&[Id]> {
        self.0.get(name).map(|namesakes| within_limit(namesakes))
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = &Name> {
        self.0.keys()
    }
}

#[derive(Debug, Default)]
pub(crate) struct Members {
    pub(crate) properties: Table<PropertyId>,
    pub(crate) operations: Table<OperationId>,
    pub(crate) states: Table<StateId>,
}

impl Members {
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
#[derive(Debug)]
pub(crate) struct Table<Id>(FxHashMap<Name, Vec<(Option<ClassId>, Id)>>);

impl<Id> Default for Table<Id> {
    fn default() -> Table<Id> {
        Table(FxHashMap::default())
    }
}

impl<Id: Copy> Table<Id> {
    pub(crate) fn insert(&mut self, name: &Name, owner: Option<ClassId>, id: Id) {
        let owners = self.0.entry(name.clone()).or_default();
        owners.insert(
            owners.partition_point(|entry| entry.0 <= owner),
            (owner, id),
        );
    }

    pub(crate) fn named(&self, name: &str) -> Named<'_, Id> {
        Named(self.0.get(name).map_or(&[], Vec::as_slice))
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
