//! What an expression means, apart from how it is written.
//!
//! Two texts of one shape resolve every name alike and group alike. Comparing shapes therefore catches a
//! captured name, a lost precedence and another overload, in any dialect.

use ocl_model::Name;
use ocl_semantics::{ExprId, ExprKind, Reach, Target, Type, Typed, VariableId, VariableKind};
use rustc_hash::FxHashMap;

/// One expression. Its parts follow it.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Step {
    head: Head,
    parts: usize,
    ty: Type,
}

#[derive(Debug, PartialEq, Eq)]
enum Head {
    /// A variable of the expression, numbered in the order of the declarations.
    Bound(usize),
    Outer(Name),
    Feature(Target, Reach),
    Leaf(ExprKind),
    Other(std::mem::Discriminant<ExprKind>),
}

/// The variable `inlined` is taken as its value, and its `let` as the body.
pub(super) fn shape(typed: &Typed, root: ExprId, inlined: Option<VariableId>) -> Vec<Step> {
    let (mut steps, mut pending) = (Vec::new(), vec![root]);
    let (mut numbers, mut count) = (FxHashMap::default(), 0..);
    while let Some(id) = pending.pop() {
        let kind = &typed[id].kind;
        match *kind {
            ExprKind::Let { variable, body } if Some(variable) == inlined => pending.push(body),
            ExprKind::Variable(variable) if Some(variable) == inlined => {
                pending.extend(typed[variable].value)
            }
            _ => {
                numbers.extend(declared(typed, id).into_iter().zip(&mut count));
                let first = pending.len();
                typed.for_each_child(id, |child| pending.push(child));
                pending[first..].reverse();
                let head = head(typed, id, &numbers);
                steps.push(Step {
                    head,
                    parts: pending.len() - first,
                    ty: typed[id].ty.clone(),
                });
            }
        }
    }
    steps
}

fn head(typed: &Typed, id: ExprId, numbers: &FxHashMap<VariableId, usize>) -> Head {
    let kind = &typed[id].kind;
    match (kind, typed.target(id)) {
        (
            ExprKind::Variable(variable)
            | ExprKind::LocalCall {
                function: variable, ..
            },
            _,
        ) => numbers.get(variable).map_or_else(
            || Head::Outer(typed[*variable].name.clone()),
            |&it| Head::Bound(it),
        ),
        (
            ExprKind::Property { reach, .. }
            | ExprKind::Call { reach, .. }
            | ExprKind::Library { reach, .. },
            Some(target),
        ) => Head::Feature(target, *reach),
        (ExprKind::Iteration(it), _) => {
            Head::Feature(Target::LibraryOperation(it.operation), it.reach)
        }
        (ExprKind::Literal(_) | ExprKind::EnumLiteral(..) | ExprKind::State(_), _) => {
            Head::Leaf(kind.clone())
        }
        _ => Head::Other(std::mem::discriminant(kind)),
    }
}

/// The variables that the expression itself declares.
pub(super) fn declared(typed: &Typed, id: ExprId) -> Vec<VariableId> {
    match &typed[id].kind {
        ExprKind::Let { variable, .. } => match &typed[*variable].kind {
            VariableKind::Function { parameters } => [&[*variable], parameters.as_slice()].concat(),
            _ => vec![*variable],
        },
        ExprKind::Iteration(it) => {
            let iterators = it
                .iterators
                .iter()
                .flat_map(|&(iterator, partner)| [Some(iterator), partner]);
            iterators.chain([it.accumulator]).flatten().collect()
        }
        _ => Vec::new(),
    }
}

/// The model's features that the expression uses, in the order of the text.
pub(super) fn model_features(typed: &Typed, root: ExprId) -> Vec<Target> {
    let of_model = |step: Step| match step.head {
        Head::Feature(target @ (Target::Property(_) | Target::Operation(_)), _) => Some(target),
        _ => None,
    };
    shape(typed, root, None)
        .into_iter()
        .filter_map(of_model)
        .collect()
}
