//! `collect-for-select`, `implies-in-exists` and `ignored-iterator`: an iterator that does not do what it seems to.

use ocl_syntax::{Fix, TextEdit};
use ocl_workspace::{Code, Diagnostic};

use super::Lints;
use crate::{
    CollectionOp, Declaration, ExprId, ExprKind, Iteration, IteratorOp, LogicOp, Op, Type, Typed,
    VariableId,
};

pub(super) fn check(lints: &mut Lints<'_>) {
    let typed = lints.typed;
    if typed
        .expression_ids()
        .all(|id| typed.iteration(id).is_none())
    {
        return;
    }

    let ignored = ignored_iterators(typed);
    for id in typed.expression_ids() {
        if lints.is_faulty(id) {
            continue;
        }

        collect_for_select(lints, id);
        if let Some(iteration) = typed.iteration(id) {
            implies_in_exists(lints, iteration);
            if ignored[iteration.iterators[0].0.0 as usize] {
                ignored_iterator(lints, id, iteration);
            }
        }
    }
}

fn collect_for_select(lints: &mut Lints<'_>, id: ExprId) -> Option<()> {
    let typed = lints.typed;
    let (
        Op::Collection(CollectionOp::Size | CollectionOp::IsEmpty | CollectionOp::NotEmpty),
        source,
        _,
    ) = typed.op_call(id)?
    else {
        return None;
    };
    let collect = typed
        .iteration(source)
        .filter(|it| it.op == IteratorOp::Collect)?;
    if collect.is_implicit || typed[collect.body].ty != Type::Boolean {
        return None;
    }

    let message = format!(
        "`collect` gives `true` or `false` for every element and leaves none out, so `{}` ignores the condition; write `select`",
        lints.text(typed[id].name)
    );
    let range = typed[source].name;
    let fix = Fix::guess("Write `select`", vec![TextEdit::replace(range, "select")]);
    let diagnostic = Diagnostic::new(Code::CollectForSelect, range, message);
    lints.found.push(diagnostic.with_fixes([fix]));
    Some(())
}

fn implies_in_exists(lints: &mut Lints<'_>, iteration: &Iteration) -> Option<()> {
    let typed = lints.typed;
    let (left, Op::Logic(LogicOp::Implies), right) = typed.infix(iteration.body)? else {
        return None;
    };
    if iteration.op != IteratorOp::Exists {
        return None;
    }

    let range = typed[iteration.body].name;
    let mut edits = vec![TextEdit::replace(range, "and")];
    for operand in [left, right] {
        let is_loose = matches!(
            typed.op(operand),
            Some(Op::Logic(LogicOp::Or | LogicOp::Xor | LogicOp::Implies))
        );
        if is_loose && !typed[operand].is_parenthesized {
            edits.push(TextEdit::insert(typed[operand].range.start(), "("));
            edits.push(TextEdit::insert(typed[operand].range.end(), ")"));
        }
    }

    let message = "any element for which the left side of `implies` is false satisfies this `exists`; for an element that meets both sides write `and`";
    let diagnostic = Diagnostic::new(Code::ImpliesInExists, range, message);
    lints
        .found
        .push(diagnostic.with_fixes([Fix::guess("Write `and`", edits)]));
    Some(())
}

/// For each variable, whether it belongs to an iterator that tests its elements and reads none of them.
pub(super) fn ignored_iterators(typed: &Typed) -> Vec<bool> {
    let mut ignored = vec![false; typed.variables.len()];
    let mut is_read = ignored.clone();
    for expression in &typed.expressions {
        match expression.kind {
            // A name that did not resolve may be the use.
            ExprKind::Error(_) => return ignored,
            ExprKind::Variable(it) => is_read[it.0 as usize] = true,
            _ => {}
        }
    }

    for iteration in typed.expression_ids().filter_map(|id| typed.iteration(id)) {
        let tests_elements = matches!(
            iteration.op,
            IteratorOp::ForAll
                | IteratorOp::Exists
                | IteratorOp::One
                | IteratorOp::Select
                | IteratorOp::Reject
                | IteratorOp::IsUnique
                | IteratorOp::SortedBy
        );
        let is_needless = |&(it, partner): &(VariableId, Option<VariableId>)| {
            !is_read[it.0 as usize] && partner.is_none() && !typed[it].name.starts_with('_')
        };
        let is_on_purpose = matches!(typed[iteration.body].kind, ExprKind::Literal(_));
        if tests_elements && !is_on_purpose && iteration.iterators.iter().all(is_needless) {
            for (variable, _) in &iteration.iterators {
                ignored[variable.0 as usize] = true;
            }
        }
    }
    ignored
}

fn ignored_iterator(lints: &mut Lints<'_>, id: ExprId, iteration: &Iteration) {
    let typed = lints.typed;
    let variable = &typed[iteration.iterators[0].0];
    let inside = typed[iteration.body].range;
    let (range, subject) = match variable.declaration {
        Declaration::Body(range) => (range, format!("`{}`", variable.name)),
        _ => (typed[id].name, "the element".to_owned()),
    };
    let mut message = format!("the body never uses {subject}, so it is the same for every element");

    // A property that the element has too was probably meant as the element's.
    let parts = (0..iteration.body.0 + 1).rev().map(ExprId);
    let parts = parts.take_while(|&part| part > iteration.source);
    let mistaken = parts.filter(|&part| {
        let is_of_self = typed
            .source(part)
            .is_some_and(|source| typed.is_self(source));
        let name = lints.text(typed[part].name);
        is_of_self
            && inside.contains_range(typed[part].range)
            && lints.scope.property_named(&variable.ty, name).is_some()
    });

    let mut fix = None;
    if let Some(read) = mistaken.last() {
        let name = lints.text(typed[read].name);
        let meant = match variable.name.as_str() {
            "" => name.to_owned(),
            element => format!("{element}.{name}"),
        };
        message += &format!("; did you mean `{meant}`?");
        let start = typed
            .source(read)
            .map_or(typed[read].name, |it| typed[it].range);
        let edit = TextEdit::replace(start.cover(typed[read].name), &meant);
        fix = Some(Fix::guess(format!("Write `{meant}`"), vec![edit]));
    }
    let diagnostic = Diagnostic::new(Code::IgnoredIterator, range, message);
    lints.found.push(diagnostic.with_fixes(fix));
}
