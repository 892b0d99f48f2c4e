//! `unreachable-receiver`: no navigation from the context leads to a message's receiver.

use rustc_hash::FxHashMap;

use super::Lints;
use crate::{CollectionOp, ExprId, ExprKind, MapOp, Op, Root, TypeOp, Typed, VariableId};
use ocl_workspace::Code;

pub(super) fn check(lints: &mut Lints<'_>) {
    let typed = lints.typed;
    let mut open: Vec<ExprId> = Vec::new();
    for root in &typed.roots {
        if let Root::Messages { messages, .. } = root {
            open.push(*messages);
        }
    }
    if open.is_empty() {
        return;
    }

    let strangers = strangers(typed);
    while let Some(id) = open.pop() {
        match &typed[id].kind {
            ExprKind::MessageList(messages) => open.extend(messages),
            ExprKind::If {
                then, otherwise, ..
            } => open.extend(otherwise.iter().chain([then])),
            ExprKind::Let { body, .. } => open.push(*body),
            ExprKind::Iteration(it) if !it.is_implicit => open.push(it.body),
            ExprKind::Call { .. } | ExprKind::Iteration(_) => {
                if let Some(receiver) = typed.source(id).filter(|it| strangers[it.0 as usize]) {
                    let message = "a message may go only to `self`, a parameter, or an object that is navigated to from them";
                    lints.report(Code::UnreachableReceiver, typed[receiver].range, message);
                }
            }
            _ => {}
        }
    }
}

/// For each expression, whether it may give an object that was found by some other way than navigation.
fn strangers(typed: &Typed) -> Vec<bool> {
    let sources: FxHashMap<VariableId, ExprId> = typed.iterator_sources().collect();
    let mut strangers: Vec<bool> = Vec::with_capacity(typed.expressions.len());
    for id in typed.expression_ids() {
        let of = |id: ExprId| strangers.get(id.0 as usize) == Some(&true);
        let any_part = || {
            let mut found = false;
            typed.for_each_child(id, |part| found |= of(part));
            found
        };
        strangers.push(match &typed[id].kind {
            ExprKind::Error(_) => false,
            ExprKind::Object(_) | ExprKind::PresumedObject(_) | ExprKind::Shadow(_) => true,
            ExprKind::Variable(it) => typed[*it]
                .value
                .or(sources.get(it).copied())
                .is_some_and(of),
            ExprKind::LocalCall { function, .. } => {
                typed[*function].value.is_some_and(of) || any_part()
            }
            ExprKind::Property { source, .. } | ExprKind::Call { source, .. } => {
                source.is_none_or(of)
            }
            ExprKind::Library {
                source,
                operation,
                arguments,
                ..
            } => match operation.op {
                Op::Type(TypeOp::AllInstances | TypeOp::ByUseId) => true,
                Op::Collection(CollectionOp::Intersection) => {
                    of(*source) && arguments.iter().copied().all(of)
                }
                Op::Map(MapOp::At) => of(*source),
                op if picks_from_source(op) => of(*source),
                _ => any_part(),
            },
            ExprKind::Iteration(it) if picks_from_source(Op::Iterator(it.op)) => of(it.source),
            ExprKind::Iteration(it) => of(it.source) || of(it.body),
            &ExprKind::If {
                then, otherwise, ..
            } => of(then) || otherwise.is_some_and(of),
            ExprKind::Let { body, .. } => of(*body),
            _ => any_part(),
        });
    }
    strangers
}

fn picks_from_source(op: Op) -> bool {
    op.keeps_subset() || op.picks_element()
}
