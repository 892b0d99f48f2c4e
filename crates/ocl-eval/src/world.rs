//! The files that take part in one evaluation. Their bodies are typed among all of them, so they agree on every id.

use ocl_model::{Body, BodyKind, Format};
use ocl_semantics::{
    BodyId, ClassId, ExprId, ExprKind, Externals, OperationId, PropertyId, Scope, Target, Type,
    Typed, VariableKind, bodies, infer, reportable, scope_among, units,
};
use ocl_syntax::{Node, SyntaxKind};
use ocl_workspace::{Db, Diagnostic, File, Severity, declaring_units, dependencies, document};
use rustc_hash::FxHashMap;

use crate::logic::Logic;
use crate::reuse::{self, Reuse};

#[salsa::interned(debug)]
pub(crate) struct World<'db> {
    #[returns(deref)]
    pub(crate) files: Vec<File>,
}

impl<'db> World<'db> {
    /// What these files see. One that holds only invariants is left out, so that many such files share a snapshot.
    pub(crate) fn around(db: &'db dyn Db, viewers: &[File]) -> World<'db> {
        let mut files: Vec<File> = Vec::new();
        for &file in viewers
            .iter()
            .flat_map(|&viewer| &dependencies(db, viewer).files)
        {
            if contributes(db, file) && !files.contains(&file) {
                files.push(file);
            }
        }
        World::new(db, files)
    }
}

#[salsa::tracked(returns(copy))]
fn contributes(db: &dyn Db, file: File) -> bool {
    let declares = || {
        declaring_units(db, file)
            .iter()
            .any(|it| it.declares_types() || !it.extensions.is_empty())
    };
    file.format(db) != Format::Script && (declares() || defining_bodies(db, file).next().is_some())
}

/// The bodies that say what a feature is or does.
fn defining_bodies(db: &dyn Db, file: File) -> impl Iterator<Item = (BodyRef, &Body)> {
    use BodyKind::*;
    let all = document(db, file)
        .units
        .iter()
        .enumerate()
        .flat_map(move |(unit, placed)| {
            placed
                .unit
                .bodies
                .iter()
                .enumerate()
                .map(move |(index, it)| (BodyRef { file, unit, index }, &*it.body))
        });
    all.filter(|(_, body)| match body.kind {
        Precondition | Postcondition | Result | BodyCondition | Definition | Derivation
        | Initial | Statements => true,
        _ => has_constants(body),
    })
}

fn has_constants(body: &Body) -> bool {
    Node::root(&body.syntax)
        .child(SyntaxKind::CONSTANT)
        .is_some()
}

#[salsa::tracked(no_eq)]
pub(crate) fn scope_in<'db>(db: &'db dyn Db, world: World<'db>, file: File) -> Scope {
    let mut scope = scope_among(db, file, world.files(db));
    // A script that finds no model of its own gets that of the constraints.
    scope.is_incomplete &= !dependencies(db, file).lacks_model;
    scope
}

/// A body, by its place among the units of its file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct BodyRef {
    pub(crate) file: File,
    pub(crate) unit: usize,
    pub(crate) index: usize,
}

impl BodyRef {
    pub(crate) fn id(self, db: &dyn Db) -> BodyId<'_> {
        bodies(db, units(db, self.file)[self.unit])[self.index]
    }

    /// The separate body in which Ecore keeps a constraint's message.
    pub(crate) fn message(self, db: &dyn Db) -> Option<BodyId<'_>> {
        let (own, siblings) = (
            self.id(db).data(db),
            &units(db, self.file)[self.unit].data(db).bodies,
        );
        let is_it = |it: &Body| {
            it.kind == BodyKind::Message && it.name == own.name && it.context == own.context
        };
        let index = siblings.iter().position(|placed| is_it(&placed.body))?;
        Some(BodyRef { index, ..self }.id(db))
    }
}

#[derive(Debug, Default)]
pub(crate) struct Prepared {
    pub(crate) typed: Typed,
    /// For each expression, or empty if nothing is worth keeping.
    pub(crate) reuse: Vec<Reuse>,
    /// The body has a syntax or type error, so it has no meaning.
    pub(crate) is_broken: bool,
}

impl Prepared {
    pub(crate) fn new(scope: &Scope, body: &Body, externals: &Externals<'_>) -> Prepared {
        let typed = infer(scope, body, externals);
        let is_mistake = |it: &Diagnostic| it.severity == Severity::Error;
        let is_broken = body.broken_at.is_some()
            || reportable(body, typed.diagnostics.clone())
                .iter()
                .any(is_mistake)
            || typed.selves.iter().any(|&this| typed[this].ty.has_error());
        let reuse = if body.kind == BodyKind::Statements {
            Vec::new()
        } else {
            reuse::plan(&typed)
        };
        Prepared {
            typed,
            reuse,
            is_broken,
        }
    }
}

#[salsa::tracked(no_eq)]
fn prepared<'db>(db: &'db dyn Db, world: World<'db>, body: BodyId<'db>) -> Prepared {
    Prepared::new(
        scope_in(db, world, body.file(db)),
        body.data(db),
        &Externals::default(),
    )
}

/// A body that is ready to run, in the logic of its own file.
#[derive(Clone, Copy)]
pub(crate) struct Program<'a> {
    pub(crate) scope: &'a Scope,
    pub(crate) logic: &'static Logic,
    pub(crate) typed: &'a Typed,
    pub(crate) reuse: &'a [Reuse],
    pub(crate) is_broken: bool,
}

impl<'a> Program<'a> {
    pub(crate) fn new(scope: &'a Scope, prepared: &'a Prepared) -> Program<'a> {
        let Prepared {
            typed,
            reuse,
            is_broken,
        } = prepared;
        Program {
            scope,
            logic: Logic::of(scope.dialect),
            typed,
            reuse,
            is_broken: *is_broken,
        }
    }

    pub(crate) fn of(db: &'a dyn Db, world: World<'a>, body: BodyId<'a>) -> Program<'a> {
        Program::new(
            scope_in(db, world, body.file(db)),
            prepared(db, world, body),
        )
    }

    /// The expression that gives an operation's or a property's value, also where it is written `result = ...`.
    pub(crate) fn value(&self) -> Option<ExprId> {
        let typed = self.typed;
        let is_result = |id: ExprId| matches!(typed[id].kind, ExprKind::Variable(it) if typed[it].kind == VariableKind::Result);
        typed
            .value()
            .or_else(|| match &typed[typed.conditions().next()?].kind {
                ExprKind::Library {
                    source,
                    operation,
                    arguments,
                    ..
                } if operation.name == "=" && is_result(*source) => arguments.first().copied(),
                _ => None,
            })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Derivation(PropertyId),
    Initial(PropertyId),
    Implementation(OperationId),
    Precondition(OperationId),
    Postcondition(OperationId),
    Constant,
}

/// The bodies in each role, nearest file first, each with the class of its context.
pub(crate) type Definitions = FxHashMap<Role, Vec<(Option<ClassId>, BodyRef)>>;

#[salsa::tracked]
pub(crate) fn bodies_by_role<'db>(db: &'db dyn Db, world: World<'db>) -> Definitions {
    let mut definitions = Definitions::default();
    for (reference, body) in world
        .files(db)
        .iter()
        .flat_map(|&file| defining_bodies(db, file))
    {
        let context = scope_in(db, world, reference.file).resolve_context(&body.context);
        let role = match (body.kind, context.subject) {
            (BodyKind::Invariant, _) => Role::Constant,
            (BodyKind::Initial, Some(Target::Property(id))) => Role::Initial(id),
            (_, Some(Target::Property(id))) => Role::Derivation(id),
            (BodyKind::Precondition, Some(Target::Operation(id))) => Role::Precondition(id),
            (BodyKind::Postcondition, Some(Target::Operation(id))) => Role::Postcondition(id),
            (BodyKind::Called | BodyKind::Action, _) => continue,
            (_, Some(Target::Operation(id))) => Role::Implementation(id),
            _ => continue,
        };
        let class = context.self_type.as_ref().and_then(Type::as_class);
        definitions
            .entry(role)
            .or_default()
            .push((class, reference));
    }
    definitions
}
