//! Rewrites of one constraint that keep its meaning.

mod certainty;
mod extract_def;
mod extract_let;
mod guards;
mod inline_let;
mod quantifier;
mod select_by_kind;
mod shape;
mod spell_out;
mod subject;

use ocl_syntax::{Fix, TextRange};
use ocl_workspace::{Db, File};

use self::subject::Subject;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RefactoringKind {
    Extract,
    Inline,
    Rewrite,
}

pub(crate) fn refactorings(
    db: &dyn Db,
    file: File,
    selection: TextRange,
) -> Vec<(RefactoringKind, Fix)> {
    use RefactoringKind::*;
    let Some(subject) = Subject::at(db, file, selection) else {
        return Vec::new();
    };
    let offers = [
        (Rewrite, quantifier::offer(&subject)),
        (Rewrite, select_by_kind::offer(&subject)),
        (Extract, extract_let::offer(db, &subject)),
        (Extract, extract_def::offer(db, &subject)),
        (Inline, inline_let::offer(&subject)),
        (Rewrite, spell_out::offer(&subject)),
    ];
    offers
        .into_iter()
        .filter_map(|(kind, fix)| Some((kind, fix?)))
        .collect()
}
