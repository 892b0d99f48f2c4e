//! Gives an added `else` a value of the type that the `then` branch has.

use ocl_model::CollectionKind;
use ocl_semantics::{ExprKind, Type, body_at, typed};
use ocl_syntax::Fix;
use ocl_workspace::{Db, File};

/// The parser, which knows no types, writes this.
const PLACEHOLDER: &str = " else null";

pub(super) fn fit_placeholder(db: &dyn Db, file: File, fix: &mut Fix) -> Option<()> {
    let edit = fix.edits.first_mut()?;
    let rest = edit.text.strip_prefix(PLACEHOLDER)?;
    let body = body_at(db, file, edit.range.start())?;
    let typed = typed(db, body.id);
    let end = body.offset_to_body(edit.range.start());

    let branch = typed.expressions.iter().find_map(|it| match it.kind {
        ExprKind::If { then, .. } if typed[then].range.end() == end => Some(&typed[then].ty),
        _ => None,
    });
    let value = match branch? {
        Type::Boolean => "true".to_owned(),
        Type::Integer | Type::UnlimitedNatural => "0".to_owned(),
        Type::Real => "0.0".to_owned(),
        Type::String => "''".to_owned(),
        Type::Collection(CollectionKind::Collection, _) => "Set{}".to_owned(),
        Type::Collection(kind, _) => format!("{}{{}}", kind.concrete().name()),
        Type::Map(_) => "Map{}".to_owned(),
        _ => return None,
    };
    edit.text = format!(" else {}{rest}", body.placed.map.escape(&value));
    Some(())
}
