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
    let is_precondition = lints.body.kind == BodyKind::Precondition;
    if !is_precondition
        && !typed
            .expression_ids()
            .any(|id| may_start_from_null(lints, id))
    {
        return;
    }
    let Some(mut flow) = Flow::of(scope, typed) else {
        return;
    };

    if is_precondition {
        let mut proved: Vec<Path> = Vec::new();
        for condition in typed.conditions() {
            proved.extend(flow.guards.proved(condition, true));
        }

        let paths = &flow.guards.paths;
        for id in typed.expression_ids() {
            if proved.contains(&paths.of(id)) {
                let assurance = Assurance::Defined(paths.fingerprint(id));
                lints.facts.assurances.push(assurance);
            }
        }
    }
    if flow.unguarded.is_empty() {
        return;
    }

    let is_in_operation = matches!(lints.body.context.member, Member::Operation(_));
    let paths_at_start = is_in_operation.then(|| Paths::assuming(typed, |_| true));
    flow.unguarded
        .sort_by_key(|it| typed[it.source].range.end());

    let mut reported = FxHashSet::default();
    for unguarded in &flow.unguarded {
        let source = unguarded.source;
        if !reported.insert(flow.guards.paths.of(source)) {
            continue;
        }

        let diagnostic = match unguarded.place.collected {
            Some(collection) if typed[source].range.is_empty() => of_elements(lints, collection),
            _ => of_value(lints, unguarded),
        };

        // A precondition says nothing of the state after the operation.
        let is_at_start = !lints.is_postcondition() || typed.is_at_pre(typed.underlying(source));
        let assurance = match &paths_at_start {
            Some(paths) if is_at_start => Some(Assurance::Defined(paths.fingerprint(source))),
            _ => None,
        };
        lints.report_unless(assurance, diagnostic);
    }
}

/// Whether it is a feature of something other than `self` or a property that must have a value.
fn may_start_from_null(lints: &Lints<'_>, id: ExprId) -> bool {
    let typed = lints.typed;
    let source = match typed[id].kind {
        ExprKind::Property { source, .. } | ExprKind::Call { source, .. } => source,
        _ => None,
    };
    let Some(source) = source else {
        return false;
    };

    let source = typed.underlying(source);
    let is_property = matches!(typed[source].kind, ExprKind::Property { .. });
    !is_property && !typed.is_self(source) || is_optional_reference(lints.scope, typed, source)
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
