//! `implies-chain`: `a implies b and c implies d` is one chain that groups to the left, not two rules.

use ocl_syntax::{Fix, TextEdit, TextRange, TextSize};

use super::Lints;
use crate::{ExprId, LogicOp, Op, Typed};
use ocl_workspace::{Code, Diagnostic};

pub(super) fn check(lints: &mut Lints<'_>) {
    let typed = lints.typed;
    let mut inner = rustc_hash::FxHashSet::default();
    for id in typed.expression_ids().rev() {
        let Some((left, _)) = implication(typed, id) else {
            continue;
        };
        if link(typed, left).is_none() || inner.contains(&id) {
            continue;
        }
        let mut links: Vec<ExprId> =
            std::iter::successors(Some(id), |&id| link(typed, implication(typed, id)?.0)).collect();
        links.reverse();
        inner.extend(links.iter().copied());
        let diagnostic = report(lints, &links);
        lints.found.extend(diagnostic);
    }
}

fn implication(typed: &Typed, id: ExprId) -> Option<(ExprId, ExprId)> {
    typed
        .infix(id)
        .filter(|it| it.1 == Op::Logic(LogicOp::Implies))
        .map(|(left, _, right)| (left, right))
}

fn link(typed: &Typed, id: ExprId) -> Option<ExprId> {
    implication(typed, id)
        .filter(|_| !typed[id].is_parenthesized)
        .map(|_| id)
}

/// `links` are the chain's implications, from the left.
fn report(lints: &Lints<'_>, links: &[ExprId]) -> Option<Diagnostic> {
    let typed = lints.typed;
    let (_, inner) = links.split_last()?;
    let start = typed[*inner.first()?].range.start();
    let end = typed[implication(typed, *links.last()?)?.1].range.end();

    let mut apart = Vec::new();
    let mut kept = Vec::new();
    let mut joint = None;
    // How many parentheses the rule that is being read has opened.
    let mut open = 0;
    for &link in inner {
        let (_, middle) = implication(typed, link)?;
        kept.extend([
            TextEdit::insert(start, "("),
            TextEdit::insert(typed[link].range.end(), ")"),
        ]);
        match split(lints, middle) {
            Some((left, name, right)) => {
                if joint.is_none() {
                    apart.push(TextEdit::insert(start, "("));
                    joint = Some(name);
                    open += 1;
                }
                apart.push(TextEdit::insert(typed[left].range.end(), ")".repeat(open)));
                apart.push(TextEdit::insert(typed[right].range.start(), "("));
                open = 1;
            }
            None => {
                apart.push(TextEdit::insert(typed[middle].range.start(), "("));
                open += 1;
            }
        }
    }
    apart.push(TextEdit::insert(end, ")".repeat(open)));
    let (present, likely) = match joint {
        Some(it) => (
            format!("(a implies b {it} c) implies d"),
            format!("(a implies b) {it} (c implies d)"),
        ),
        None => (
            "(a implies b) implies c".to_owned(),
            "a implies (b implies c)".to_owned(),
        ),
    };
    let message = format!("this chain groups as `{present}`, not as `{likely}`; add parentheses");
    let fixes = [
        Fix::guess(format!("Group as `{likely}`"), apart),
        Fix::guess("Keep the present grouping", kept),
    ];
    Some(Diagnostic::new(Code::ImpliesChain, typed[*links.get(1)?].name, message).with_fixes(fixes))
}

/// The `and` or `or` at which one rule most likely ends and the next starts: the one that the layout sets off.
fn split(lints: &Lints<'_>, middle: ExprId) -> Option<(ExprId, &'static str, ExprId)> {
    let typed = lints.typed;
    let mut joints = Vec::new();
    let mut open = vec![middle];
    while let Some(id) = open.pop() {
        if let Some((left, Op::Logic(op), right)) = typed.infix(id)
            && op != LogicOp::Implies
            && !typed[id].is_parenthesized
        {
            open.extend([left, right]);
            joints.push((left, op.name(), right));
        }
    }
    joints.into_iter().min_by_key(|&(left, _, right)| {
        let gap = TextRange::new(
            typed[left].range.end(),
            typed[right].range.start().max(typed[left].range.end()),
        );
        let indent = |line: &str| line.len() - line.trim_start().len();
        let least = lints.text(gap).split('\n').skip(1).map(indent).min();
        (
            least.unwrap_or(usize::MAX),
            std::cmp::Reverse::<TextSize>(gap.start()),
        )
    })
}
