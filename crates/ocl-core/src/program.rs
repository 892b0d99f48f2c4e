//! Bodies that are linked together: what each feature is for each class, and what must hold.

use std::ops::Index;
use std::sync::Arc;

use ocl_model::{Name, StateKind};
use ocl_semantics::{ClassId, OperationId, PropertyId, Scope, StateId};
use ocl_workspace::File;
use rustc_hash::FxHashMap;

use crate::body::Body;
use crate::dialect::EvaluationRules;

/// It holds only what its roots can reach. A lookup of anything else gives `None`.
#[derive(Debug)]
pub struct Program {
    /// That of the file that the program was linked for. All its bodies agree with it on every id.
    pub scope: Arc<Scope>,
    /// Those of that file, in whose dialect values are printed.
    pub rules: EvaluationRules,
    /// The limit on one evaluation, where that file's settings give one.
    pub max_steps: Option<u64>,
    pub invariants: Vec<Invariant>,
    /// The invariants with a `constant` line, each with the class of its context.
    pub constants: Vec<(Option<ClassId>, BodyIndex)>,
    /// The `action:` constraints, if the program has a script.
    pub actions: Vec<BodyIndex>,
    /// A body with no nodes, in that scope and dialect: what is running before anything else is.
    pub top_level: Body,
    pub(crate) bodies: Vec<(Arc<Body>, Option<BodyPlace>)>,
    pub(crate) properties: ById<ByClass<Source>>,
    pub(crate) static_values: FxHashMap<PropertyId, BodyIndex>,
    pub(crate) operations: ById<ByClass<Implementation>>,
    pub(crate) contracts: ById<ByClass<Contract>>,
    pub(crate) creations: FxHashMap<ClassId, Creation>,
    pub(crate) bounded: FxHashMap<ClassId, Vec<PropertyId>>,
    pub(crate) state_machines: FxHashMap<StateId, StateMachine>,
    pub(crate) comparisons: Arc<FxHashMap<ClassId, OperationId>>,
    pub(crate) implied_opposites: Arc<FxHashMap<PropertyId, PropertyId>>,
}

/// An index into a program's bodies.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BodyIndex(pub u32);

/// An index into [`Program::invariants`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct InvariantId(pub u32);

/// A body, by its place among the units of its file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct BodyPlace {
    pub file: File,
    pub unit: usize,
    pub index: usize,
}

/// Where a property's value comes from.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Source<B = BodyIndex> {
    /// The object's slot for this property, or its default. If the property's
    /// [kind](ocl_semantics::PropertyKind) belongs to an association, the links.
    Stored,
    /// The body's [value](Body::value). One that needs itself is the least fixpoint, if it is a
    /// collection.
    Derived(B),
    /// The objects whose value of this derived property holds the source.
    Inverse(PropertyId),
    /// What is stored, and the values of these properties, which redefine it or make up its union.
    /// An element counts once. A part that is `Merged` itself gives only what it stores.
    Merged(Arc<[PropertyId]>),
}

/// What a call runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Implementation<B = BodyIndex> {
    /// The body's [value](Body::value), or in a script its statements.
    Body(B),
    /// Gives the value of a data type whose parts are the arguments, named as the parameters are.
    Constructor,
    /// Nothing defines it.
    Missing,
}

/// A body whose [conditions](Body::conditions) must be true.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Condition<B = BodyIndex> {
    pub body: B,
    /// Ecore keeps a constraint's [message](Body::message) in a body of its own.
    pub message: Option<B>,
}

/// The conditions of an operation and of every version of it that a class has. All must hold.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Contract<B = BodyIndex> {
    pub preconditions: Vec<Condition<B>>,
    pub postconditions: Vec<Condition<B>>,
    /// The `called:` lists, whose bodies have [demands](Body::demands) in place of conditions.
    pub called: Vec<Condition<B>>,
}

/// It must hold for every object of its context's type, or every combination if it has several
/// [selves](Body::selves), or once if it has none.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Invariant {
    pub condition: Condition,
    /// One object for which it holds is enough, and is needed.
    pub is_existential: bool,
    /// Unless this is empty, the objects must be the least solution of all these equations.
    pub minimality: Vec<Minimality>,
}

/// One equation of a group of invariants that define properties by recursion.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Minimality {
    pub body: BodyIndex,
    /// An index into its [equations](Body::equations).
    pub equation: usize,
}

/// How an object of a class starts.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Creation {
    /// A supertype's come first, since a subclass's may read them.
    pub initial_values: Vec<(PropertyId, BodyIndex)>,
    /// The first states of its machines.
    pub states: Vec<StateId>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct StateMachine {
    pub transitions: Vec<Transition>,
    /// What must hold on arrival in a state.
    pub invariants: FxHashMap<StateId, BodyIndex>,
    /// Where the initial state of the machine, or of each of its regions, leads.
    pub first_states: FxHashMap<StateId, StateId>,
}

impl StateMachine {
    /// Adds the states that an object is in when it enters a machine, a region or a composite state.
    pub fn enter_parts(&self, scope: &Scope, whole: StateId, states: &mut Vec<StateId>) {
        let is_in_it = states.iter().any(|&it| scope[it].parent == Some(whole));
        if let Some(&first) = self.first_states.get(&whole).filter(|_| !is_in_it) {
            states.push(first);
            self.enter_parts(scope, first, states);
        }

        for &part in &scope[whole].children {
            if scope[part].kind == StateKind::Region {
                self.enter_parts(scope, part, states);
            }
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Transition {
    /// `None` if the machine has no state of the written name.
    pub source: Option<StateId>,
    pub target: Option<StateId>,
    /// As written, for messages.
    pub target_name: Name,
    /// The name of the operations whose calls take it.
    pub trigger: Option<Name>,
    pub guard: Option<BodyIndex>,
    pub postcondition: Option<BodyIndex>,
}

/// In the lookups, `class` is that of the source's value. A static feature's source has none, and
/// neither has a value of a library type.
impl Program {
    #[inline]
    pub fn source(&self, class: Option<ClassId>, property: PropertyId) -> Option<&Source> {
        Some(self.properties.get(property.0)?.get(class))
    }

    /// Whether the property has this source for every class.
    pub fn is_always(&self, property: PropertyId, source: &Source) -> bool {
        let table = self.properties.get(property.0);
        table.is_some_and(|table| table.usual == *source && table.exceptions.is_empty())
    }

    /// The initial value of a stored property that no object holds, such as a static one.
    pub fn static_value(&self, property: PropertyId) -> Option<BodyIndex> {
        self.static_values.get(&property).copied()
    }

    pub fn implementation(
        &self,
        class: Option<ClassId>,
        operation: OperationId,
    ) -> Option<Implementation> {
        Some(*self.operations.get(operation.0)?.get(class))
    }

    pub fn contract(&self, class: Option<ClassId>, operation: OperationId) -> Option<&Contract> {
        Some(self.contracts.get(operation.0)?.get(class))
    }

    pub fn creation(&self, class: ClassId) -> Option<&Creation> {
        self.creations.get(&class)
    }

    /// The properties of a class whose [multiplicity](ocl_semantics::PropertyInfo::multiplicity)
    /// an object can break. That of a qualified or n-ary end holds for each qualifier value
    /// that has a link, or for each choice of the other ends.
    pub fn bounded_properties(&self, class: ClassId) -> Option<&[PropertyId]> {
        self.bounded.get(&class).map(Vec::as_slice)
    }

    pub fn state_machine(&self, machine: StateId) -> Option<&StateMachine> {
        self.state_machines.get(&machine)
    }

    /// The `compareTo` or `<` that gives the values of a class their order, if it has one.
    pub fn comparison(&self, class: ClassId) -> Option<OperationId> {
        self.comparisons.get(&class).copied()
    }

    /// The way back along a reference, whether the model declares or only implies it. A store
    /// holds both directions.
    pub fn opposite(&self, property: PropertyId) -> Option<PropertyId> {
        let implied = || self.implied_opposites.get(&property).copied();
        self.scope[property].opposite.or_else(implied)
    }

    /// The properties that the roots can read.
    pub fn properties(&self) -> impl Iterator<Item = PropertyId> {
        let all = self.scope.property_ids();
        all.filter(|id| self.properties.get(id.0).is_some())
    }

    pub fn body_indices(&self) -> impl Iterator<Item = BodyIndex> + use<> {
        (0..self.bodies.len() as u32).map(BodyIndex)
    }

    /// Where a body is written. The linker's caller knows that of the roots that it gave.
    pub fn place(&self, body: BodyIndex) -> Option<BodyPlace> {
        self.bodies[body.0 as usize].1
    }
}

impl Index<BodyIndex> for Program {
    type Output = Body;

    fn index(&self, index: BodyIndex) -> &Body {
        &self.bodies[index.0 as usize].0
    }
}

impl Index<InvariantId> for Program {
    type Output = Invariant;

    fn index(&self, id: InvariantId) -> &Invariant {
        &self.invariants[id.0 as usize]
    }
}

/// A table over the ids of properties or operations, most of which it leaves out.
#[derive(Debug)]
pub(crate) struct ById<T>(Vec<Option<Box<T>>>);

impl<T> Default for ById<T> {
    fn default() -> ById<T> {
        ById(Vec::new())
    }
}

impl<T> ById<T> {
    #[inline]
    pub(crate) fn get(&self, id: u32) -> Option<&T> {
        self.0.get(id as usize)?.as_deref()
    }

    pub(crate) fn insert(&mut self, id: u32, entry: T) {
        let index = id as usize;
        if self.0.len() <= index {
            self.0.resize_with(index + 1, || None);
        }
        self.0[index] = Some(Box::new(entry));
    }
}

/// What one feature is for each class.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct ByClass<T> {
    usual: T,
    /// Sorted.
    exceptions: Vec<(ClassId, T)>,
}

impl<T> ByClass<T> {
    /// The classes must be sorted.
    pub(crate) fn new(classes: &[ClassId], find: impl Fn(Option<ClassId>) -> T) -> ByClass<T>
    where
        T: PartialEq,
    {
        let usual = find(None);
        let mut exceptions = Vec::new();
        for &class in classes {
            let own = find(Some(class));
            if own != usual {
                exceptions.push((class, own));
            }
        }
        ByClass { usual, exceptions }
    }

    #[inline]
    pub(crate) fn get(&self, class: Option<ClassId>) -> &T {
        let exceptions = &self.exceptions;
        match exceptions.binary_search_by_key(&class, |entry| Some(entry.0)) {
            Ok(index) => &exceptions[index].1,
            Err(_) => &self.usual,
        }
    }

    pub(crate) fn map<U>(&self, mut convert: impl FnMut(&T) -> U) -> ByClass<U> {
        let usual = convert(&self.usual);
        let mut exceptions = Vec::with_capacity(self.exceptions.len());
        for (class, entry) in &self.exceptions {
            exceptions.push((*class, convert(entry)));
        }
        ByClass { usual, exceptions }
    }
}

const _: () = {
    const fn is_shareable<T: Send + Sync>() {}
    is_shareable::<Program>();
};
