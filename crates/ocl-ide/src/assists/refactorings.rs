//! Rewrites of one constraint that keep its meaning.

mod certainty;
mod extract_def;
mod extract_let;
mod inline_let;
mod quantifier;
mod select_by_kind;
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
    let Some(subject) = Subject::at(db, file, selection) else {
        return Vec::new();
    };

    let offers = [
        (RefactoringKind::Rewrite, quantifier::offer(&subject)),
        (RefactoringKind::Rewrite, select_by_kind::offer(&subject)),
        (RefactoringKind::Extract, extract_let::offer(db, &subject)),
        (RefactoringKind::Extract, extract_def::offer(db, &subject)),
        (RefactoringKind::Inline, inline_let::offer(&subject)),
        (RefactoringKind::Rewrite, spell_out::offer(&subject)),
    ];
    offers
        .into_iter()
        .filter_map(|(kind, fix)| Some((kind, fix?)))
        .collect()
}
