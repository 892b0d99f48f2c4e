//! A piece of OCL with the context that its place gives it. It holds no absolute offsets.

use std::sync::Arc;

use ocl_syntax::{GreenNode, Language, Name, TextSize};

use crate::{Ident, Parameter, Signature, TypeRef};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Body {
    pub kind: BodyKind,
    pub name: Option<Name>,
    pub context: Arc<Context>,
    /// A node whose children are the body's expressions or statements.
    pub syntax: GreenNode,
    pub recursion: Option<Recursion>,
    /// The diagnostic codes that an `ocl: allow(...)` comment silences here.
    pub allowed: Vec<Name>,
    /// Where the first syntax error is. The tree from there on may not be what the author meant.
    pub broken_at: Option<TextSize>,
    pub conventions: Conventions,
}

/// How the place where a body is written changes what it may say, whatever the dialect.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Conventions {
    /// It looks at a snapshot from outside: it may name objects, and has no context to navigate from.
    pub is_outside_model: bool,
    /// Its variables last to its end and take the type of whatever they are given, and its new objects get names.
    pub is_script: bool,
    /// It stands apart from its model, so it may call an operation that another file gives the body of.
    pub is_apart_from_model: bool,
    /// Its statements must write `self.` and declare their variables.
    pub has_strict_statements: bool,
    /// Its tool says which objects `allInstances` means: those of the system state.
    pub has_system_state: bool,
    /// Its tool runs it without checking declared types, so a wrong collection kind or a missing cast does no harm.
    pub converts_implicitly: bool,
    /// Eclipse's classic evaluator runs it, whose `closure` leaves out its sources.
    pub is_classic: bool,
    /// Its class's `constraints` entry does not name it, so EMF does not run it.
    pub is_unlisted: bool,
}

impl Conventions {
    pub(crate) fn of(language: Language) -> Conventions {
        Conventions {
            is_outside_model: matches!(language, Language::Script | Language::Expression),
            is_script: language == Language::Script,
            is_apart_from_model: language == Language::Ocl,
            has_strict_statements: language == Language::Use,
            has_system_state: language == Language::Use,
            ..Conventions::default()
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum BodyKind {
    Invariant,
    /// USE's `existential inv`, which must hold for at least one object.
    ExistentialInvariant,
    Precondition,
    Postcondition,
    /// The result of the context's operation.
    Result,
    /// UML's `bodyCondition`: either the result, or a condition on `result`.
    BodyCondition,
    /// The value of a `def`, whose signature is the context's member.
    Definition,
    Derivation,
    Initial,
    /// The text that a violation of the constraint with the same name and context shows.
    Message,
    StateInvariant,
    Guard,
    /// The condition that holds after a transition.
    TransitionEffect,
    /// The manifesto's `action: on ... do ...`.
    Action,
    /// The manifesto's `called: ...`.
    Called,
    /// A `begin ... end` operation body, or an object script.
    Statements,
    /// An expression of any type.
    Query,
}

/// Which solution a recursive definition means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Recursion {
    Minimal,
    Loose,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Context {
    /// The qualified name of the package that names are looked up from.
    pub package: Vec<Name>,
    /// The type of `self`. A package's invariant, a joint action and an event have none.
    pub owner: Option<TypeRef>,
    /// The names in `context a, b : T`.
    pub self_names: Vec<Ident>,
    /// Variables beside the parameters: a joint action's participants, a derived end's arguments.
    pub variables: Vec<Parameter>,
    pub member: Member,
    pub is_static: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub enum Member {
    #[default]
    None,
    Operation(Signature),
    /// With no type, the property's declared type holds.
    Property(Ident, Option<TypeRef>),
    /// The state whose invariant this is.
    State(Name),
    /// The operation that triggers a transition, whose parameters the transition's conditions see.
    Trigger(Name),
}

impl Context {
    /// For a constraint on something that is no class, where anything may be done with `self`.
    pub(crate) fn of_unknown_type(package: Vec<Name>) -> Context {
        Context {
            package,
            owner: Some(TypeRef::Unknown),
            ..Context::default()
        }
    }
}
