//! A body after inference: what each name means, with everything implicit spelt out.
//!
//! Ranges count from the start of the body. What the text does not write has an empty range.

use std::ops::Index;

use ocl_model::{CollectionKind, Name, Site};
use ocl_syntax::{TextRange, TextSize};

use crate::{
    AssociationId, ClassId, IteratorOp, LibraryOperation, Op, OperationId, PropertyId, StateId,
    Target, Type,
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

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Statement {
    pub kind: StatementKind,
    pub range: TextRange,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum StatementKind {
    Block(Vec<Statement>),
    Assign {
        variable: VariableId,
        value: ExprId,
    },
    /// The target is an [`ExprKind::Property`], unless it is an error.
    Set {
        target: ExprId,
        value: ExprId,
    },
    /// Each new object has the name and the type of its variable.
    Create {
        variables: Vec<VariableId>,
        ends: Box<[LinkEnd]>,
    },
    Destroy(Vec<ExprId>),
    Link {
        is_insert: bool,
        association: Option<AssociationId>,
        ends: Box<[LinkEnd]>,
    },
    If {
        condition: ExprId,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    For {
        variable: VariableId,
        source: ExprId,
        body: Vec<Statement>,
    },
    While {
        condition: ExprId,
        body: Vec<Statement>,
    },
    /// A call or a `new`, for its effect.
    Run(ExprId),
    /// `openter`. The variables are `self` and the parameters, which the lines up to `opexit` see.
    Enter {
        call: ExprId,
        variables: Vec<VariableId>,
    },
    Exit(Option<ExprId>),
    /// Runs the script at this path.
    Open(Name),
    /// Starts again with no objects.
    Reset,
    /// A script's `? expression`.
    Query(ExprId),
    /// `Write` or `WriteLine`, with the text.
    Write(ExprId),
    /// Judges the objects as they are at this line.
    Check,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LinkEnd {
    pub object: ExprId,
    /// The values after the object, which qualify the role at the other end.
    pub qualifiers: Vec<ExprId>,
}

impl Index<ExprId> for Typed {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.expressions[id.0 as usize]
    }
}

impl Index<VariableId> for Typed {
    type Output = Variable;

    fn index(&self, id: VariableId) -> &Variable {
        &self.variables[id.0 as usize]
    }
}

impl Typed {
    pub fn expression_ids(&self) -> impl DoubleEndedIterator<Item = ExprId> + use<> {
        (0..self.expressions.len() as u32).map(ExprId)
    }

    pub fn variable_ids(&self) -> impl DoubleEndedIterator<Item = VariableId> + use<> {
        (0..self.variables.len() as u32).map(VariableId)
    }

    pub fn conditions(&self) -> impl Iterator<Item = ExprId> {
        self.roots.iter().filter_map(|root| {
            if let Root::Condition(id) = root {
                Some(*id)
            } else {
                None
            }
        })
    }

    pub fn value(&self) -> Option<ExprId> {
        self.roots.iter().find_map(|root| {
            if let Root::Value(id) = root {
                Some(*id)
            } else {
                None
            }
        })
    }

    pub fn result_type(&self) -> Option<&Type> {
        self.value().map(|id| &self[id].ty)
    }

    /// The variables that a bare name at `offset` can reach, outermost first.
    pub fn variables_at(&self, offset: TextSize) -> impl DoubleEndedIterator<Item = VariableId> {
        self.variable_ids()
            .filter(move |&id| self[id].visible.contains_inclusive(offset))
    }

    /// What the expression's own name stands for, unless that is a variable or nothing.
    pub fn target(&self, id: ExprId) -> Option<Target> {
        Some(match &self[id].kind {
            ExprKind::EnumLiteral(class, index) => Target::Literal(*class, *index),
            ExprKind::State(state) => Target::State(*state),
            ExprKind::Property { property, .. } => Target::Property(*property),
            ExprKind::Call { operation, .. } => Target::Operation(*operation),
            ExprKind::Library { operation, .. } => Target::LibraryOperation(operation),
            ExprKind::Iteration(iteration) if iteration.is_implicit => {
                return self.target(iteration.body);
            }
            ExprKind::Iteration(iteration) => Target::LibraryOperation(iteration.operation),
            _ => return None,
        })
    }

    /// The library's operation or iterator that the expression itself calls.
    pub fn op(&self, id: ExprId) -> Option<Op> {
        match &self[id].kind {
            ExprKind::Library { operation, .. } => Some(operation.op),
            ExprKind::Iteration(iteration) => Some(Op::Iterator(iteration.op)),
            _ => None,
        }
    }

    /// The operation, source and arguments of a library call that is no iteration. `and2` and its kin count as `and` and so on.
    pub fn op_call(&self, id: ExprId) -> Option<(Op, ExprId, &[ExprId])> {
        match &self[id].kind {
            ExprKind::Library {
                source,
                operation,
                arguments,
                ..
            } => Some((operation.op.three_valued(), *source, arguments)),
            _ => None,
        }
    }

    /// How the expression's own feature is reached.
    pub fn reach(&self, id: ExprId) -> Reach {
        match &self[id].kind {
            ExprKind::Property { reach, .. }
            | ExprKind::TuplePart { reach, .. }
            | ExprKind::Call { reach, .. }
            | ExprKind::Library { reach, .. } => *reach,
            ExprKind::Iteration(iteration) => iteration.reach,
            _ => Reach::default(),
        }
    }

    /// The expression before the `.` or `->`, or an operator's first operand.
    pub fn source(&self, id: ExprId) -> Option<ExprId> {
        match &self[id].kind {
            ExprKind::Property { source, .. } | ExprKind::Call { source, .. } => *source,
            ExprKind::TuplePart { source, .. }
            | ExprKind::Library { source, .. }
            | ExprKind::AsSet(source) => Some(*source),
            ExprKind::Iteration(iteration) => Some(iteration.source),
            _ => None,
        }
    }

    /// Calls `visit` with each direct part of an expression, in the order of the text.
    pub fn for_each_child(&self, id: ExprId, mut visit: impl FnMut(ExprId)) {
        if let Some(source) = self.source(id) {
            visit(source);
        }

        match &self[id].kind {
            ExprKind::Error(parts) => parts.iter().copied().for_each(visit),
            ExprKind::Property {
                qualifiers: parts, ..
            }
            | ExprKind::Call {
                arguments: parts, ..
            }
            | ExprKind::Library {
                arguments: parts, ..
            }
            | ExprKind::LocalCall {
                arguments: parts, ..
            }
            | ExprKind::MessageList(parts) => parts.iter().copied().for_each(visit),
            ExprKind::Iteration(it) => {
                if let Some(initial) = it.accumulator.and_then(|id| self[id].value) {
                    visit(initial);
                }
                visit(it.body);
            }
            &ExprKind::If {
                condition,
                then,
                otherwise,
            } => {
                visit(condition);
                visit(then);
                if let Some(otherwise) = otherwise {
                    visit(otherwise);
                }
            }
            &ExprKind::Let { variable, body } => {
                if let Some(value) = self[variable].value {
                    visit(value);
                }
                visit(body);
            }
            ExprKind::Collection(_, items) => {
                for &(first, last) in items {
                    visit(first);
                    if let Some(last) = last {
                        visit(last);
                    }
                }
            }
            ExprKind::Map(entries) => {
                for &(key, value) in entries {
                    visit(key);
                    visit(value);
                }
            }
            ExprKind::Tuple(parts) => parts.iter().map(|part| part.1).for_each(visit),
            ExprKind::Shadow(parts) => parts.iter().map(|part| part.1).for_each(visit),
            ExprKind::Sent(part) | ExprKind::ConsoleOutput(part) => visit(*part),
            ExprKind::New { name, ends, .. } => {
                if let Some(name) = name {
                    visit(*name);
                }
                for end in ends {
                    visit(end.object);
                    end.qualifiers.iter().copied().for_each(&mut visit);
                }
            }
            _ => {}
        }
    }
}
