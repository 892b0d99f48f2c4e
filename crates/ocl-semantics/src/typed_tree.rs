//! A body after inference: what each name means, with everything implicit spelt out.
//!
//! Ranges count from the start of the body. What the text does not write has an empty range.

mod access;
mod statements;

use ocl_model::{CollectionKind, Name, Site};
use ocl_syntax::{TextRange, TextSize};

pub use self::statements::{LinkEnd, Statement, StatementKind};
use crate::{
    ClassId, IteratorOp, LibraryOperation, OperationId, PropertyId, StateId, Target, Type,
};
use ocl_workspace::Diagnostic;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Typed {
    /// An expression comes after all of its parts.
    pub expressions: Vec<Expr>,
    pub variables: Vec<Variable>,
    pub roots: Vec<Root>,
    /// The names that are no expression's own: types, packages, associations and the like.
    pub mentions: Vec<(TextRange, Target)>,
    /// What inference itself found, before any is silenced.
    pub diagnostics: Vec<Diagnostic>,
    /// Where errors were dropped, since they only follow from one that is reported.
    pub explained: Vec<TextRange>,
    /// The property or operation that the body's context names.
    pub subject: Option<Target>,
    /// `self`, or each name of `context a, b : T`.
    pub selves: Vec<VariableId>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ExprId(pub u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VariableId(pub u32);

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Root {
    /// Must be true. The manifesto allows several in one constraint, and none in an empty one.
    Condition(ExprId),
    /// The result of an operation, a property's value, or a query.
    Value(ExprId),
    /// The text to show when the constraint fails.
    Message(ExprId),
    /// The read of the property, or the call of the query, that `constant` names.
    Constant(ExprId),
    /// `on condition do messages`, or `called: messages`.
    Messages {
        condition: Option<ExprId>,
        messages: ExprId,
    },
    Statement(Statement),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    /// With the parentheses around it, if it has any.
    pub range: TextRange,
    /// The name, operator, keyword or literal that stands for it. An implicit `collect` shares its body's.
    pub name: TextRange,
    pub is_parenthesized: bool,
}

impl Expr {
    /// Whether it is the `?` of a message, which is typed as a `null` that is spelt with one character.
    pub fn is_wildcard(&self) -> bool {
        self.kind == ExprKind::Literal(Literal::Null) && self.name.len() == TextSize::of('?')
    }
}

/// How a feature is reached from its source.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Reach {
    pub at_pre: bool,
    /// `?.` or `?->`
    pub is_safe: bool,
    /// `self.A::f`, which takes the feature of `A` even where a subclass redefines it.
    pub is_exact: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ExprKind {
    /// Something that did not resolve, with the parts that did. An unknown feature's source comes first.
    Error(Vec<ExprId>),
    Literal(Literal),
    /// With its index in the class's literals.
    EnumLiteral(ClassId, u32),
    /// Names the type that its own type [denotes](Type::denoted).
    Type,
    State(StateId),
    /// USE's `@name`.
    Object(Name),
    /// A bare name in a script that no line declares, but that an object may have by the time that the line runs.
    PresumedObject(Name),
    /// USE's `ReadLine()` or `ReadInteger()`, as the type says.
    ConsoleInput,
    /// USE's `Write(text)` or `WriteLine(text)`. Its statement is a [`StatementKind::Write`].
    ConsoleOutput(ExprId),
    Variable(VariableId),
    /// A static property has no source. `from` is the end that `[role]` says to start from.
    Property {
        source: Option<ExprId>,
        property: PropertyId,
        qualifiers: Box<[ExprId]>,
        from: Option<u32>,
        reach: Reach,
    },
    TuplePart {
        source: ExprId,
        name: Name,
        reach: Reach,
    },
    /// A static operation and a constructor have no source.
    Call {
        source: Option<ExprId>,
        operation: OperationId,
        arguments: Box<[ExprId]>,
        reach: Reach,
    },
    /// An operator's left or only operand is its source.
    Library {
        source: ExprId,
        operation: &'static LibraryOperation,
        arguments: Box<[ExprId]>,
        reach: Reach,
    },
    Iteration(Box<Iteration>),
    /// The call of a `let` function.
    LocalCall {
        function: VariableId,
        arguments: Box<[ExprId]>,
    },
    /// A single value before `->`: the set that holds it, which is empty for null.
    AsSet(ExprId),
    /// Only a message list may lack `otherwise`. An `elseif` is an `if` in the `otherwise` of the one before.
    If {
        condition: ExprId,
        then: ExprId,
        otherwise: Option<ExprId>,
    },
    /// The variable holds the value. A `let` with several variables nests.
    Let {
        variable: VariableId,
        body: ExprId,
    },
    /// Each item is one value, or the bounds of a range.
    Collection(CollectionKind, Box<[(ExprId, Option<ExprId>)]>),
    Map(Box<[(ExprId, ExprId)]>),
    Tuple(Box<[(Name, ExprId)]>),
    /// `T{p = e}`. The text in `T{'text'}` has no property.
    Shadow(Box<[(Option<PropertyId>, ExprId)]>),
    MessageList(Box<[ExprId]>),
    /// `target^call` or `target^^call`.
    Sent(ExprId),
    /// `new T(name) between (ends)`, of the expression's type. In a script, `variable` names the object from here on.
    New {
        name: Option<ExprId>,
        ends: Box<[LinkEnd]>,
        variable: Option<VariableId>,
    },
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Iteration {
    pub source: ExprId,
    pub op: IteratorOp,
    pub operation: &'static LibraryOperation,
    /// Never empty. Each comes with the co-iterator that holds its value in a map, or else its position.
    pub iterators: Vec<(VariableId, Option<VariableId>)>,
    pub accumulator: Option<VariableId>,
    pub body: ExprId,
    pub reach: Reach,
    /// A `.` on a collection, which means `collect`.
    pub is_implicit: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Literal {
    Null,
    Invalid,
    Boolean(bool),
    /// The digits, since an Integer has no bound.
    Integer(Name),
    /// As written.
    Real(Name),
    String(Name),
    /// `*`
    Unlimited,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Variable {
    /// Empty for an implicit iterator.
    pub name: Name,
    pub ty: Type,
    pub kind: VariableKind,
    pub declaration: Declaration,
    /// Where a bare name can reach it.
    pub visible: TextRange,
    /// Of a `let`, an accumulator or a `let` function.
    pub value: Option<ExprId>,
    pub has_written_type: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum VariableKind {
    /// `self` under any name.
    Context,
    /// With its position among the operation's parameters.
    Parameter(u32),
    /// A joint action's participant, or an argument of a derived association end, with its position.
    Participant(u32),
    Result,
    Let,
    Function {
        parameters: Vec<VariableId>,
    },
    FunctionParameter,
    Iterator,
    Accumulator,
    /// A variable of a statement, or the name of an object in a script.
    Local,
    /// The name of an object, given from outside.
    External,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Declaration {
    Implicit,
    /// The name's range in the body.
    Body(TextRange),
    /// The name's site in the unit that holds the body.
    Unit(Site),
}
