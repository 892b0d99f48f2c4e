//! `wrong-navigation`: `name->size() > 3` counts the strings in a set of one, not the characters.

use ocl_syntax::{Fix, TextEdit, TextRange};

use super::Lints;
use crate::{CollectionOp, ExprId, ExprKind, Op, Type};
use ocl_workspace::{Code, Diagnostic};

pub(super) fn check(lints: &mut Lints<'_>) {
    let typed = lints.typed;
    let arrow = |count: ExprId| {
        let set = typed.source_of_call(count, Op::Collection(CollectionOp::Size))?;
        let is_string =
            matches!(typed[set].kind, ExprKind::AsSet(it) if typed[it].ty == Type::String);
        is_string.then(|| TextRange::new(typed[set].range.end(), typed[count].name.start()))
    };
    // A comparison with 0 or 1 may well be a test for null.
    let slip = |id: ExprId| {
        let (left, Op::Compare(_), right) = typed.infix(id)? else {
            return None;
        };
        let against =
            |count, bound| arrow(count).filter(|_| typed.number(bound).is_some_and(|it| it > 1.0));
        against(left, right).or_else(|| against(right, left))
    };
    for range in typed.expression_ids().filter_map(slip) {
        let message = "`->size()` takes the String as a set of one, so it is 0 or 1; for its length write `.size()`";
        let fix = Fix::guess("Write `.`", vec![TextEdit::replace(range, ".")]);
        lints
            .found
            .push(Diagnostic::new(Code::WrongNavigation, range, message).with_fixes([fix]));
    }
}
