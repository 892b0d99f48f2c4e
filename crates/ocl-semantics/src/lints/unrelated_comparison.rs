//! `unrelated-comparison`: an equality, or a search in a collection, between types with no value in common.

use super::Lints;
use crate::analysis::overlap::may_overlap;
use crate::{ClassId, CollectionOp, CompareOp, ExprId, ExprKind, Literal, MapOp, Op, Type, Typed};
use ocl_syntax::{Fix, TextEdit, TextRange, spell_name, template};
use ocl_workspace::{Code, Diagnostic};

pub(super) fn check(lints: &mut Lints<'_>) {
    let scope = lints.scope;
    let typed = lints.typed;
    let mut last = None;
    for id in typed.expression_ids() {
        let Some((a, b, result)) = compared(typed, id) else {
            continue;
        };
        if lints.is_faulty(id)
            || object_against_class(lints, id).is_some()
            || may_overlap(scope, a, b)
        {
            continue;
        }
        // `a = b = c` is one mistake.
        if last
            .replace(id)
            .is_some_and(|last| typed.source(id) == Some(last))
        {
            continue;
        }
        let this = scope.show(a);
        let that = scope.show(b);
        let advice = match (
            a.collection_kind(),
            b.collection_kind(),
            a.element(),
            b.element(),
        ) {
            (Some(kind), Some(_), Some(a), Some(b)) if may_overlap(scope, a, b) => {
                format!("; convert one, as with `->as{}()`", kind.name())
            }
            (Some(_), Some(_), ..) => " unless both are empty".to_owned(),
            _ => String::new(),
        };
        let (advice, fix) = remedy(lints, id).unwrap_or((advice, None));
        let message = format!("`{this}` and `{that}` have no value in common, so {result}{advice}");
        let diagnostic = Diagnostic::new(Code::UnrelatedComparison, typed[id].name, message);
        lints.found.push(diagnostic.with_fixes(fix));
    }
}

/// `mentor <> Member` and `mentors->includes(Member)`
fn object_against_class(lints: &mut Lints<'_>, id: ExprId) -> Option<()> {
    let scope = lints.scope;
    let typed = lints.typed;
    let (op, left, &[right]) = typed.op_call(id)? else {
        return None;
    };
    let is_type = |id: ExprId| matches!(typed[id].kind, ExprKind::Type);
    let (value, class) = if is_type(right) {
        (left, right)
    } else {
        (right, left)
    };
    let named = typed[class].ty.denoted().filter(|_| is_type(class))?;
    let own = &typed[value].ty;
    let (ty, ocl) = match op {
        Op::Compare(CompareOp::NotEqual) => (own, "not #0.oclIsKindOf($1)"),
        Op::Compare(op) if op.is_equality() => (own, "#0.oclIsKindOf($1)"),
        Op::Collection(CollectionOp::Includes) => (own.element()?, "#0->exists(oclIsKindOf($1))"),
        Op::Collection(CollectionOp::Excludes) => {
            (own.element()?, "not #0->exists(oclIsKindOf($1))")
        }
        _ => return None,
    };

    // In a metamodel, a type is itself an object.
    let ancestors = &scope[ty.as_class()?].ancestors;
    let is_meta = |id: &ClassId| {
        matches!(
            scope[*id].name.as_str(),
            "Element" | "EModelElement" | "EObject"
        )
    };
    let is_related = scope.conforms(named, ty) || scope.conforms(ty, named);
    if !is_related || ancestors.iter().any(is_meta) {
        return None;
    }

    let parts = [
        lints.text(typed[value].range),
        lints.text(typed[class].range),
    ];
    let whole = match op {
        Op::Compare(_) => typed[left].range.cover(typed[right].range),
        _ => typed[id].range,
    };
    let (advice, fix) = proposal("to test its class", whole, ocl, &parts);
    let message = format!(
        "`{}` is the type itself, which no value equals{advice}",
        parts[1]
    );
    let diagnostic = Diagnostic::new(Code::UnrelatedComparison, typed[id].name, message);
    lints.found.push(diagnostic.with_fixes(fix));
    Some(())
}

fn proposal(purpose: &str, whole: TextRange, ocl: &str, parts: &[&str]) -> (String, Option<Fix>) {
    let shown = template::show(ocl, parts);
    let edit = TextEdit::replace(whole, template::fill(ocl, parts));
    let fix = Fix::guess(format!("Write `{shown}`"), vec![edit]);
    (format!("; {purpose}, write `{shown}`"), Some(fix))
}

/// The end of the message and a fix, where one reading is likely.
fn remedy(lints: &Lints<'_>, id: ExprId) -> Option<(String, Option<Fix>)> {
    let scope = lints.scope;
    let typed = lints.typed;
    let (op, left, &[right]) = typed.op_call(id)? else {
        return None;
    };
    let a = &typed[left].ty;
    let b = &typed[right].ty;
    let rename = |id: ExprId, purpose, name| Some(proposal(purpose, typed[id].name, name, &[]));

    match (op, typed.op(right)) {
        (Op::Collection(CollectionOp::Includes), _) if b.element().is_some() => {
            return rename(id, "for a collection", "includesAll");
        }
        (Op::Collection(CollectionOp::Excludes), _) if b.element().is_some() => {
            return rename(id, "for a collection", "excludesAll");
        }
        (Op::Collection(CollectionOp::Count), _) if *b == Type::Boolean => {
            return Some((
                "; to count by a condition, write `select(...)->size()`".to_owned(),
                None,
            ));
        }
        (Op::Compare(_), Some(Op::Collection(CollectionOp::Includes))) if a.element().is_some() => {
            return rename(right, "for the collection with that element", "including");
        }
        (Op::Compare(_), Some(Op::Collection(CollectionOp::Excludes))) if a.element().is_some() => {
            return rename(
                right,
                "for the collection without that element",
                "excluding",
            );
        }
        (Op::Compare(_), _) => {}
        _ => return None,
    }

    if let ExprKind::Literal(Literal::String(text)) = &typed[right].kind
        && let Some(class) = a.as_class()
        && scope[class].literals.iter().any(|it| it.0 == *text)
    {
        let parts = [&*scope.spell(a), &spell_name(text)];
        return Some(proposal(
            "for the literal",
            typed[right].range,
            "$0::$1",
            &parts,
        ));
    }

    let element = a.element().filter(|_| b.element().is_none())?;
    let whole = typed[left].range.cover(typed[right].range);
    let parts = [
        lints.text(typed[left].range),
        lints.text(typed[right].range),
    ];
    if may_overlap(scope, element, b) {
        let is_negated = op == Op::Compare(CompareOp::NotEqual);
        let ocl = if is_negated {
            "#0->excludes($1)"
        } else {
            "#0->includes($1)"
        };
        let (advice, fix) = proposal("to look for one element", whole, ocl, &parts);
        return Some((advice + ", or test each with `forAll`", fix));
    }
    let purpose = "for the number of elements";
    b.is_number()
        .then(|| proposal(purpose, typed[left].range, "#0->size()", &parts))
}

/// The types of the values that a call compares, and what it gives if none are equal.
fn compared(typed: &Typed, id: ExprId) -> Option<(&Type, &Type, &'static str)> {
    let (op, source, &[argument]) = typed.op_call(id)? else {
        return None;
    };
    let source = &typed[source].ty;
    let argument = &typed[argument].ty;

    Some(match op {
        Op::Compare(CompareOp::Equal | CompareOp::WeakEqual) => {
            (source, argument, "they are never equal")
        }
        Op::Compare(CompareOp::NotEqual) => (source, argument, "they always differ"),
        Op::Collection(
            CollectionOp::Includes
            | CollectionOp::Excludes
            | CollectionOp::Count
            | CollectionOp::IndexOf,
        ) => (source.element()?, argument, "it is never found"),
        Op::Collection(
            CollectionOp::IncludesAll | CollectionOp::ExcludesAll | CollectionOp::Intersection,
        ) => (source.element()?, argument.element()?, "none is ever found"),
        Op::Collection(CollectionOp::Excluding) | Op::Map(MapOp::ExcludingKey) => {
            (source.element()?, argument, "nothing is removed")
        }
        Op::Collection(CollectionOp::ExcludingAll) | Op::Map(MapOp::ExcludingAll) => {
            (source.element()?, argument.element()?, "nothing is removed")
        }
        Op::Map(MapOp::IncludesValue | MapOp::ExcludesValue) => {
            let Type::Map(entry) = source else {
                return None;
            };
            (&entry.1, argument, "it is never found")
        }
        _ => return None,
    })
}
