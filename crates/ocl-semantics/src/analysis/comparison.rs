//! What an expression means, apart from how it is written.

use std::mem::{Discriminant, discriminant};

use ocl_model::{CollectionKind, Name};
use rustc_hash::FxHashMap;

use crate::{
    ClassId, ExprId, ExprKind, Literal, Op, OperationId, PropertyId, Reach, StateId, Target, Type,
    Typed, VariableId,
};

/// What an expression is, apart from its parts. Every comparison of expressions starts from this.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    Literal(Literal),
    EnumLiteral(ClassId, u32),
    State(StateId),
    Type(Type),
    Object(Name),
    /// A variable or a `let` function. Its name also holds in another body.
    Variable(Name),
    Property(PropertyId, Option<u32>),
    TuplePart(Name),
    Call(OperationId),
    Library(Op),
    /// With whether each item is a range.
    Collection(CollectionKind, Vec<bool>),
    Tuple(Vec<Name>),
    /// Its parts say all.
    Plain(Discriminant<ExprKind>),
    /// It failed, or makes or sends something, so two of them may differ in value though they read alike.
    Opaque(Discriminant<ExprKind>),
}

impl Head {
    pub(crate) fn of(typed: &Typed, id: ExprId) -> Head {
        let kind = &typed[id].kind;
        match kind {
            ExprKind::Literal(literal) => Head::Literal(literal.clone()),
            ExprKind::EnumLiteral(class, index) => Head::EnumLiteral(*class, *index),
            ExprKind::State(state) => Head::State(*state),
            ExprKind::Type => Head::Type(typed[id].ty.clone()),
            ExprKind::Object(name) | ExprKind::PresumedObject(name) => Head::Object(name.clone()),
            ExprKind::Variable(variable)
            | ExprKind::LocalCall {
                function: variable, ..
            } => Head::Variable(typed[*variable].name.clone()),
            ExprKind::Property { property, from, .. } => Head::Property(*property, *from),
            ExprKind::TuplePart { name, .. } => Head::TuplePart(name.clone()),
            ExprKind::Call { operation, .. } => Head::Call(*operation),
            ExprKind::Library { operation, .. } => Head::Library(operation.op),
            ExprKind::Iteration(iteration) => Head::Library(Op::Iterator(iteration.op)),
            ExprKind::Collection(kind, items) => {
                let ranges = items.iter().map(|(_, last)| last.is_some());
                Head::Collection(*kind, ranges.collect())
            }
            ExprKind::Tuple(parts) => {
                Head::Tuple(parts.iter().map(|(name, _)| name.clone()).collect())
            }
            ExprKind::AsSet(_) | ExprKind::If { .. } | ExprKind::Let { .. } | ExprKind::Map(_) => {
                Head::Plain(discriminant(kind))
            }
            ExprKind::Error(_)
            | ExprKind::Shadow(_)
            | ExprKind::MessageList(_)
            | ExprKind::Sent(_)
            | ExprKind::New { .. }
            | ExprKind::ConsoleInput
            | ExprKind::ConsoleOutput(_) => Head::Opaque(discriminant(kind)),
        }
    }
}

/// Two texts of one shape resolve every name alike and group alike, in the same body or in two.
/// Comparing shapes therefore catches a captured name, a lost precedence and another overload.
#[derive(Debug, PartialEq, Eq)]
pub struct Shape(Vec<Step>);

/// One expression. Its parts follow it.
#[derive(Debug, PartialEq, Eq)]
struct Step {
    meaning: Meaning,
    reach: Reach,
    parts: usize,
    ty: Type,
}

#[derive(Debug, PartialEq, Eq)]
enum Meaning {
    /// A variable of the expression itself, numbered in the order of the declarations.
    Bound(usize),
    Other(Head),
}

/// The variable `inlined` is taken as its value, and its `let` as the body.
pub fn shape(typed: &Typed, root: ExprId, inlined: Option<VariableId>) -> Shape {
    let mut steps = Vec::new();
    let mut numbers = FxHashMap::default();
    let mut declared = 0;

    let mut pending = vec![root];
    while let Some(id) = pending.pop() {
        match typed[id].kind {
            ExprKind::Let { variable, body } if Some(variable) == inlined => {
                pending.push(body);
                continue;
            }
            ExprKind::Variable(variable) if Some(variable) == inlined => {
                pending.extend(typed[variable].value);
                continue;
            }
            _ => {}
        }

        for variable in typed.declared_variables(id) {
            numbers.insert(variable, declared);
            declared += 1;
        }

        let first_part = pending.len();
        typed.for_each_child(id, |part| pending.push(part));
        pending[first_part..].reverse();

        let number = typed.variable_used(id).and_then(|it| numbers.get(&it));
        steps.push(Step {
            meaning: match number {
                Some(&number) => Meaning::Bound(number),
                None => Meaning::Other(Head::of(typed, id)),
            },
            reach: typed.reach(id),
            parts: pending.len() - first_part,
            ty: typed[id].ty.clone(),
        });
    }
    Shape(steps)
}

impl Shape {
    /// The model's properties and operations that the expression uses, each before those of its parts.
    pub fn model_features(&self) -> Vec<Target> {
        let feature = |step: &Step| match step.meaning {
            Meaning::Other(Head::Property(id, _)) => Some(Target::Property(id)),
            Meaning::Other(Head::Call(id)) => Some(Target::Operation(id)),
            _ => None,
        };
        self.0.iter().filter_map(feature).collect()
    }
}
