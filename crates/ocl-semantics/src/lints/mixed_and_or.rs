//! `mixed-and-or`: where `and`, `or` and `xor` share one level, `a or b and c` is not what it is in OCL 2.

use ocl_syntax::SyntaxKind::{AND_KW, OR_KW, XOR_KW};
use ocl_syntax::{Dialect, Fix, TextEdit, TextRange};

use super::Lints;
use crate::{ExprId, LogicOp, Op};
use ocl_workspace::{Code, Diagnostic};

pub(super) fn check(lints: &mut Lints<'_>) {
    let typed = lints.typed;
    let grammar = lints.scope.dialect.grammar();
    if grammar.precedence(AND_KW) != grammar.precedence(OR_KW) {
        return;
    }
    // An operator with its operands, and its level in OCL 2.
    let connective = |id: ExprId| {
        let (left, Op::Logic(op), right) = typed.infix(id)? else {
            return None;
        };
        let keyword = match op {
            LogicOp::And => AND_KW,
            LogicOp::Or => OR_KW,
            LogicOp::Xor => XOR_KW,
            LogicOp::Implies | LogicOp::Not => return None,
        };
        let level = Dialect::Ocl2.grammar().precedence(keyword)?;
        Some((left, op.name(), right, level))
    };
    // From the outside in, so that each operand learns of the operator that follows it.
    let mut following = rustc_hash::FxHashMap::default();
    for id in typed.expression_ids().rev() {
        let Some((left, name, right, level)) = connective(id) else {
            continue;
        };
        let Some((_, first, middle, first_level)) =
            connective(left).filter(|_| !typed[left].is_parenthesized)
        else {
            continue;
        };
        following.insert(left, (id, right, level));
        if level <= first_level {
            continue;
        }
        let tighter = std::iter::successors(following.get(&left), |it| following.get(&it.0));
        let last = tighter
            .take_while(|it| it.2 > first_level)
            .last()
            .map_or(right, |it| it.1);
        let present = format!("(a {first} b) {name} c");
        let usual = format!("a {first} (b {name} c)");
        let group = |title: String, range: TextRange| {
            Fix::guess(
                title,
                vec![
                    TextEdit::insert(range.start(), "("),
                    TextEdit::insert(range.end(), ")"),
                ],
            )
        };
        let fixes = [
            group(
                format!("Keep the present grouping, `{present}`"),
                typed[left].range,
            ),
            group(
                format!("Group as OCL 2 does, `{usual}`"),
                typed[middle].range.cover(typed[last].range),
            ),
        ];
        let message =
            format!("this groups as `{present}` here, but as `{usual}` in OCL 2; add parentheses");
        lints
            .found
            .push(Diagnostic::new(Code::MixedAndOr, typed[id].name, message).with_fixes(fixes));
    }
}
