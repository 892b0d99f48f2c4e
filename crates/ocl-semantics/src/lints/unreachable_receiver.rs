//! `unreachable-receiver`: no navigation from the context leads to a message's receiver.

use rustc_hash::FxHashMap;

use super::Lints;
use crate::{ExprId, ExprKind, Root, Typed, VariableId};
use ocl_workspace::Code;

pub(super) fn check(lints: &mut Lints<'_>) {
    let typed = lints.typed;
    let of_root = |root: &Root| {
        if let Root::Messages { messages, .. } = root {
            Some(*messages)
        } else {
            None
        }
    };
    let mut open: Vec<ExprId> = typed.roots.iter().filter_map(of_root).collect();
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
                source, operation, ..
            } => match operation.name {
                "allInstances" | "byUseId" => true,
                "excluding" | "excludingAll" | "-" | "at" => of(*source),
                "intersection" => typed
                    .library_call(id)
                    .is_some_and(|it| of(it.1) && it.2.iter().copied().all(of)),
                _ => any_part(),
            },
            ExprKind::Iteration(it) => match it.operation.name {
                "select" | "reject" | "any" | "sortedBy" => of(it.source),
                _ => of(it.source) || of(it.body),
            },
            &ExprKind::If {
                then, otherwise, ..
            } => of(then) || otherwise.is_some_and(of),
            ExprKind::Let { body, .. } => of(*body),
            _ => any_part(),
        });
    }
    strangers
}
