//! `possibly-undefined`: a navigation from an optional reference that no guard covers.

use ocl_model::{BodyKind, Member};
use ocl_syntax::{Fix, TextEdit, TextRange};
use rustc_hash::FxHashSet;

use super::{Assurance, Lints};
use crate::analysis::guards::is_optional_reference;
use crate::analysis::null_flow::{Flow, Unguarded};
use crate::analysis::paths::{Path, Paths};
use crate::{AnyOp, ExprId, ExprKind, Op};
use ocl_workspace::{Code, Diagnostic};

pub(super) fn check(lints: &mut Lints<'_>) {
    let scope = lints.scope;
    let typed = lints.typed;
    // Most bodies only compare or test their optional references.
    let is_used = |id: ExprId| match &typed[id].kind {
        ExprKind::Property { source, .. } | ExprKind::Call { source, .. } => {
            source.is_some_and(|source| {
                let source = typed.underlying(source);
                !matches!(typed[source].kind, ExprKind::Property { .. }) && !typed.is_self(source)
                    || is_optional_reference(scope, typed, source)
            })
        }
        _ => false,
    };
    let is_precondition = lints.body.kind == BodyKind::Precondition;
    let is_relevant = is_precondition || typed.expression_ids().any(is_used);
    let Some(mut flow) = is_relevant.then(|| Flow::of(scope, typed)).flatten() else {
        return;
    };
    if is_precondition {
        let proved: Vec<Path> = typed
            .conditions()
            .flat_map(|id| flow.guards.proved(id, true))
            .copied()
            .collect();
        let paths = &flow.guards.paths;
        let defined = typed
            .expression_ids()
            .filter(|&id| proved.contains(&paths.of(id)));
        lints
            .facts
            .assurances
            .extend(defined.map(|id| Assurance::Defined(paths.fingerprint(id))));
    }
    let is_in_operation = matches!(lints.body.context.member, Member::Operation(_));
    let at_start =
        (is_in_operation && !flow.unguarded.is_empty()).then(|| Paths::assuming(typed, |_| true));
    flow.unguarded
        .sort_by_key(|it| typed[it.source].range.end());
    let mut reported = FxHashSet::default();
    for it in flow
        .unguarded
        .iter()
        .filter(|it| reported.insert(flow.guards.paths.of(it.source)))
    {
        let diagnostic = match it.place.collected {
            Some(collection) if typed[it.source].range.is_empty() => of_elements(lints, collection),
            _ => of_value(lints, it),
        };
        // A precondition says nothing of the state after the operation.
        let is_at_start = !lints.is_postcondition() || typed.is_at_pre(typed.underlying(it.source));
        let fingerprint = at_start
            .as_ref()
            .filter(|_| is_at_start)
            .map(|paths| paths.fingerprint(it.source));
        lints.report_unless(fingerprint.map(Assurance::Defined), diagnostic);
    }
}

fn of_elements(lints: &Lints<'_>, collection: ExprId) -> Diagnostic {
    let collection = &lints.typed[collection];
    let message =
        "some of these values may be undefined; leave them out with `->excluding(null)` first";
    let edit = TextEdit::insert(collection.range.end(), "->excluding(null)");
    Diagnostic::new(Code::PossiblyUndefined, collection.name, message)
        .with_fixes([Fix::guess("Leave out the undefined values", vec![edit])])
}

fn of_value(lints: &Lints<'_>, it: &Unguarded) -> Diagnostic {
    let typed = lints.typed;
    let mut value = it.source;
    while let Some(source) = typed.source_of_call(value, Op::Any(AnyOp::AsType)) {
        value = source;
    }
    if typed[value].range.is_empty() {
        let message = "the element that this is read from may be undefined; name it, and guard it with `<> null`";
        return Diagnostic::new(Code::PossiblyUndefined, typed[it.navigation].name, message);
    }
    let guard = format!("{} <> null", lints.text(typed[value].range));
    let is_plain = typed[value].is_parenthesized && typed.feature(value).is_some();
    let message = match lints
        .quote(typed[value].range)
        .map(|text| if is_plain { unwrapped(text) } else { text })
    {
        Some(text) => {
            format!("`{text}` may be undefined here; guard the navigation with `{text} <> null`")
        }
        None => {
            "this may be undefined here; guard the navigation from it with `<> null`".to_owned()
        }
    };
    let guarded = |range: TextRange, operator: &str, title: &str| {
        let is_whole = typed.conditions().any(|root| typed[root].range == range);
        let (open, close) = if is_whole { ("", "") } else { ("(", ")") };
        let mut edits = vec![TextEdit::insert(
            range.start(),
            format!("{open}{guard} {operator} "),
        )];
        if !is_whole {
            edits.push(TextEdit::insert(range.end(), close));
        }
        Fix::guess(title, edits)
    };
    let fixes = it.place.condition.map(|condition| {
        let mut fixes = [
            guarded(
                typed[condition].range,
                "implies",
                "Add a guard that holds where it is undefined",
            ),
            guarded(
                typed[condition].range,
                "and",
                "Add a guard that fails where it is undefined",
            ),
        ];
        fixes.rotate_left(usize::from(it.place.is_test));
        fixes
    });
    Diagnostic::new(Code::PossiblyUndefined, typed[value].name, message)
        .with_fixes(fixes.into_iter().flatten())
}

fn unwrapped(text: &str) -> &str {
    text.strip_prefix('(')
        .and_then(|text| text.strip_suffix(')'))
        .unwrap_or(text)
        .trim()
}
