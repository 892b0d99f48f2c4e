//! The invariants that define a property, and the cycles among such definitions.

use std::collections::VecDeque;

use ocl_model::{Body, BodyKind, Member, Name};
use ocl_syntax::TextRange;
use rustc_hash::FxHashMap;

use super::cycles::components;
use super::overlap::may_overlap;
use crate::infer::unit_body;

use crate::{
    BodyId, CollectionOp, CompareOp, ExprId, ExprKind, Externals, IteratorOp, LocatedBody, MapOp,
    Op, PropertyId, Scope, Target, Typed, file_bodies, infer, scope,
};
use ocl_workspace::{Db, File, Origin, dependencies, document};

/// How many features the search for a cycle to show may look at.
const MAX_SEARCH: usize = 500;

/// A property or an operation, under a name that holds across scopes.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
struct Feature {
    origin: Origin,
    name: Name,
}

impl Feature {
    fn of(scope: &Scope, target: Target) -> Option<Feature> {
        Some(Feature {
            origin: scope.origin(target)?,
            name: scope.name(target).into(),
        })
    }
}

/// A part of an invariant that says `property = value` of `self`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Definition {
    pub property: PropertyId,
    /// The whole equation. It may stand inside `let`s, whose variables the value may read.
    pub equation: ExprId,
    /// The side that reads the property.
    pub read: ExprId,
    pub value: ExprId,
}

/// The equations, among those that an invariant demands outright, that have a property of `self` as one side.
pub fn definitions(body: &Body, typed: &Typed) -> Vec<Definition> {
    let definition = |equation| as_definition(typed, equation);
    let has_equation = || typed.expression_ids().any(|id| definition(id).is_some());
    if body.kind != BodyKind::Invariant || body.broken_at.is_some() || !has_equation() {
        return Vec::new();
    }

    let conjuncts = typed.conditions().flat_map(|root| typed.conjuncts(root));
    conjuncts.filter_map(definition).collect()
}

/// Takes apart `self.property = value`, or the reverse.
fn as_definition(typed: &Typed, equation: ExprId) -> Option<Definition> {
    let (Op::Compare(CompareOp::Equal | CompareOp::WeakEqual), left, &[right]) =
        typed.op_call(equation)?
    else {
        return None;
    };
    let (read, value) = match typed[left].kind {
        ExprKind::Property { .. } => (left, right),
        _ => (right, left),
    };

    match &typed[read].kind {
        ExprKind::Property {
            source: Some(source),
            property,
            qualifiers,
            ..
        } if typed.is_self(*source) && qualifiers.is_empty() => Some(Definition {
            property: *property,
            equation,
            read,
            value,
        }),
        _ => None,
    }
}

/// What the search for cycles keeps of a [`Definition`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Dependency {
    property: PropertyId,
    feature: Feature,
    /// The property's name, in the body.
    pub(crate) name: TextRange,
    uses: Vec<Feature>,
}

#[salsa::tracked(returns(deref))]
fn body_dependencies<'db>(db: &'db dyn Db, body: BodyId<'db>) -> Vec<Dependency> {
    let data = body.data(db);
    if data.kind != BodyKind::Invariant {
        return Vec::new();
    }

    let scope = scope(db, body.file(db));
    dependencies_of(scope, data, &infer(scope, data, &Externals::default()))
}

pub(crate) fn dependencies_of(scope: &Scope, body: &Body, typed: &Typed) -> Vec<Dependency> {
    let all = definitions(body, typed).into_iter();
    all.filter_map(|it| dependency_of(scope, typed, it))
        .collect()
}

fn dependency_of(scope: &Scope, typed: &Typed, definition: Definition) -> Option<Dependency> {
    let Definition {
        property,
        read,
        value,
        ..
    } = definition;
    let reads_same = |id| typed.feature(id) == typed.feature(read);

    // `owner = parent.owner` says that two objects agree. It has no case to start from.
    let is_single = typed[value].ty.element().is_none();
    let is_own = typed.source(value).is_some_and(|it| typed.is_self(it));
    let is_agreement = reads_same(value) && (is_single || is_own);
    if is_agreement || typed[value].ty.has_error() || is_normal_form(scope, typed, read, value) {
        return None;
    }

    // The same property of an object that the invariant is not about is no recursion.
    let this = &typed[typed.source(read)?].ty;
    let is_elsewhere = |id| match typed.source(id) {
        Some(object) => reads_same(id) && !may_overlap(scope, &typed[object].ty, this),
        None => false,
    };
    let uses = features_in(scope, typed, value, is_elsewhere);
    if uses.is_empty() {
        return None;
    }

    Some(Dependency {
        property,
        feature: Feature::of(scope, Target::Property(property))?,
        name: typed[read].name,
        uses,
    })
}

/// `name = name.trim()` checks a stored value, unless the dialect takes every such equation as a definition.
fn is_normal_form(scope: &Scope, typed: &Typed, read: ExprId, value: ExprId) -> bool {
    if scope.rules.equations_define {
        return false;
    }

    let mut start = value;
    while let Some(Target::LibraryOperation(operation)) = typed.target(start)
        && !operation.is_operator()
        && !gathers(operation.op)
    {
        let Some(source) = typed.source(start) else {
            return false;
        };
        start = source;
    }
    typed.feature(start) == typed.feature(read)
        && typed.source(start).is_some_and(|it| typed.is_self(it))
}

/// The operations with which a recursive definition builds up its value.
fn gathers(op: Op) -> bool {
    matches!(
        op,
        Op::Collection(CollectionOp::Union | CollectionOp::Including | CollectionOp::IncludingAll)
            | Op::Map(MapOp::Including)
            | Op::Iterator(IteratorOp::Collect | IteratorOp::Closure)
    )
}

/// The features that an expression reads, itself or through `let` variables and functions.
fn features_in(
    scope: &Scope,
    typed: &Typed,
    id: ExprId,
    is_ignored: impl Fn(ExprId) -> bool,
) -> Vec<Feature> {
    let mut features = Vec::new();
    let mut is_seen = vec![false; typed.expressions.len()];
    let mut open = vec![id];
    while let Some(id) = open.pop() {
        if std::mem::replace(&mut is_seen[id.0 as usize], true) {
            continue;
        }

        if let Some(target) = typed.feature(id)
            && !is_ignored(id)
        {
            features.extend(Feature::of(scope, target));
        }
        if let Some(variable) = typed.variable_used(id) {
            open.extend(typed[variable].value);
        }
        typed.for_each_child(id, |part| open.push(part));
    }
    features
}

/// Where the file's `def`s, derivations and operation bodies stand, by the name of their feature.
#[salsa::tracked]
pub(crate) fn defining_bodies(db: &dyn Db, file: File) -> FxHashMap<Name, Vec<(usize, usize)>> {
    let mut found = FxHashMap::<Name, Vec<_>>::default();
    for (unit, placed) in document(db, file).units.iter().enumerate() {
        for (index, body) in placed.unit.bodies.iter().map(|it| &it.body).enumerate() {
            let name = match &body.context.member {
                _ if !matches!(
                    body.kind,
                    BodyKind::Definition
                        | BodyKind::Derivation
                        | BodyKind::Result
                        | BodyKind::BodyCondition
                ) =>
                {
                    continue;
                }
                Member::Operation(signature) => &signature.name,
                Member::Property(name, _) => name,
                _ => continue,
            };
            found
                .entry(name.text.clone())
                .or_default()
                .push((unit, index));
        }
    }
    found
}

/// The feature that such a body gives the value of, and the features that it reads.
#[salsa::tracked(returns(as_ref))]
fn defined_feature<'db>(db: &'db dyn Db, body: BodyId<'db>) -> Option<(Feature, Vec<Feature>)> {
    let scope = scope(db, body.file(db));
    let typed = infer(scope, body.data(db), &Externals::default());
    let value = typed.value().or(typed.conditions().next())?;
    Some((
        Feature::of(scope, typed.subject?)?,
        features_in(scope, &typed, value, |_| false),
    ))
}

/// Which features each one is defined through, as far as the file's invariants lead.
pub(crate) struct Graph<'db> {
    /// Each with its feature's index.
    pub(crate) definitions: Vec<(LocatedBody<'db>, &'db Dependency, usize)>,
    features: Vec<&'db Feature>,
    indices: FxHashMap<&'db Feature, usize>,
    uses: Vec<Vec<usize>>,
    components: Vec<usize>,
}

impl<'db> Graph<'db> {
    pub(crate) fn new(
        db: &'db dyn Db,
        file: File,
        bodies: impl Iterator<Item = LocatedBody<'db>>,
    ) -> Graph<'db> {
        let mut graph = Graph {
            definitions: Vec::new(),
            features: Vec::new(),
            indices: FxHashMap::default(),
            uses: Vec::new(),
            components: Vec::new(),
        };
        for body in bodies {
            for dependency in body_dependencies(db, body.id) {
                let index = graph.add(&dependency.feature, &dependency.uses);
                graph.definitions.push((body, dependency, index));
            }
        }
        let mut next = 0;
        while let Some(&feature) = graph.features.get(next) {
            for &seen in &dependencies(db, file).files {
                let places = defining_bodies(db, seen)
                    .get(&feature.name)
                    .into_iter()
                    .flatten();
                let bodies = places.filter_map(|&(unit, index)| unit_body(db, seen, unit, index));
                let defined = bodies.filter_map(|body| defined_feature(db, body.id));
                for (it, uses) in defined {
                    if it == feature {
                        graph.add(feature, uses);
                    }
                }
            }
            next += 1;
        }
        graph.components = components(&graph.uses);
        graph
    }

    fn add(&mut self, feature: &'db Feature, uses: &'db [Feature]) -> usize {
        let index = self.index(feature);
        for used in uses {
            let used = self.index(used);
            self.uses[index].push(used);
        }
        index
    }

    fn index(&mut self, feature: &'db Feature) -> usize {
        *self.indices.entry(feature).or_insert_with(|| {
            self.features.push(feature);
            self.uses.push(Vec::new());
            self.features.len() - 1
        })
    }

    /// The features that the definition reads and that lead back to its own.
    fn returning(&self, dependency: &Dependency, index: usize) -> impl Iterator<Item = usize> {
        let used = dependency
            .uses
            .iter()
            .filter_map(|feature| self.indices.get(feature).copied());
        used.filter(move |&used| self.components[used] == self.components[index])
    }

    pub(crate) fn is_recursive(&self, dependency: &Dependency, index: usize) -> bool {
        self.returning(dependency, index).next().is_some()
    }

    pub(crate) fn name(&self, index: usize) -> &'db str {
        &self.features[index].name
    }

    /// The features between the definition's own and its return, on a shortest cycle. `None` if that is very long.
    pub(crate) fn cycle(&self, dependency: &Dependency, index: usize) -> Option<Vec<usize>> {
        let mut open: VecDeque<_> = self
            .returning(dependency, index)
            .map(|it| (it, None))
            .collect();
        let mut before = FxHashMap::<usize, Option<usize>>::default();
        while let Some((feature, previous)) = open.pop_front().filter(|_| before.len() < MAX_SEARCH)
        {
            if feature == index {
                let mut between: Vec<_> =
                    std::iter::successors(previous, |it| *before.get(it)?).collect();
                between.reverse();
                return Some(between);
            }
            if self.components[feature] == self.components[index] && !before.contains_key(&feature)
            {
                before.insert(feature, previous);
                open.extend(self.uses[feature].iter().map(|&used| (used, Some(feature))));
            }
        }
        None
    }
}

/// The file's invariants that define a property through itself, each with that property.
/// Those in one group depend on each other, so their least solution must be found together.
pub fn recursive_groups(db: &dyn Db, file: File) -> Vec<Vec<(LocatedBody<'_>, PropertyId)>> {
    let invariants = file_bodies(db, file).filter(|body| body.body().kind == BodyKind::Invariant);
    let graph = Graph::new(db, file, invariants);
    let mut groups = std::collections::BTreeMap::<usize, Vec<_>>::new();
    for &(body, dependency, index) in &graph.definitions {
        if graph.is_recursive(dependency, index) {
            groups
                .entry(graph.components[index])
                .or_default()
                .push((body, dependency.property));
        }
    }
    groups.into_values().collect()
}
