//! Decides which fixes may be applied unasked.
//!
//! The parser and inference each see too little to know that a fix keeps the meaning. Their claim holds only
//! if the text has no other reading, and the constraint parses and types once its fixes are applied.

use ocl_semantics::{LocatedBody, file_bodies, typed};
use ocl_syntax::{Fix, TextSize};
use ocl_workspace::{Code, Db, Diagnostic, File, Severity, document};

use super::readings::is_ambiguous;

/// The file's diagnostics, in which no fix claims more than the file as it stands can bear out.
pub(crate) fn vetted_diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let mut diagnostics = ocl_semantics::diagnostics(db, file);
    if file.is_read_only(db) {
        for diagnostic in &mut diagnostics {
            diagnostic.fixes.clear();
        }
    }
    if diagnostics.iter().all(|it| automatic_fix(it).is_none()) {
        return diagnostics;
    }

    for diagnostic in &mut diagnostics {
        if automatic_fix(diagnostic).is_some() && is_ambiguous(db, file, diagnostic) {
            withdraw_claim(diagnostic);
        }
    }

    let sections = Sections::new(db, file, &diagnostics, |it| automatic_fix(it).is_some());
    for diagnostic in &mut diagnostics {
        if !sections.allow(diagnostic.range.start(), diagnostic.code) {
            withdraw_claim(diagnostic);
        }
    }
    diagnostics
}

pub(super) fn automatic_fix(diagnostic: &Diagnostic) -> Option<&Fix> {
    let mut fixes = diagnostic.fixes.iter();
    fixes.find(|fix| fix.keeps_meaning && !fix.edits.is_empty())
}

fn withdraw_claim(diagnostic: &mut Diagnostic) {
    for fix in &mut diagnostic.fixes {
        fix.keeps_meaning = false;
    }
}

/// A file, cut where each declaration and each constraint starts. The fixes in one section stand or fall together.
pub(super) struct Sections<'db> {
    db: &'db dyn Db,
    /// Never empty.
    sections: Vec<Section<'db>>,
}

#[derive(Default)]
struct Section<'db> {
    start: TextSize,
    body: Option<LocatedBody<'db>>,
    has_error: bool,
    /// An error that a fix will mend explains why some type is unknown.
    has_mendable_type_error: bool,
    /// A lint says that it groups or compares in a way that the author may not expect.
    has_surprise: bool,
}

impl<'db> Sections<'db> {
    pub(super) fn new(
        db: &'db dyn Db,
        file: File,
        diagnostics: &[Diagnostic],
        will_be_mended: impl Fn(&Diagnostic) -> bool,
    ) -> Sections<'db> {
        let mut sections = vec![Section::default()];
        for unit in &document(db, file).units {
            sections.push(Section {
                start: unit.offset,
                ..Section::default()
            });
        }
        for body in file_bodies(db, file) {
            sections.push(Section {
                start: body.range().start(),
                body: Some(body),
                ..Section::default()
            });
        }
        sections.sort_by_key(|section| section.start);

        let mut this = Sections { db, sections };
        for diagnostic in diagnostics {
            let index = this.index_at(diagnostic.range.start());
            let section = &mut this.sections[index];
            if diagnostic.code.default_severity() < Severity::Error {
                section.has_surprise |= is_surprise(diagnostic.code);
            } else if will_be_mended(diagnostic) {
                section.has_mendable_type_error |= diagnostic.code != Code::SyntaxError;
            } else {
                section.has_error = true;
            }
        }
        this
    }

    pub(super) fn index_at(&self, offset: TextSize) -> usize {
        self.sections.partition_point(|it| it.start <= offset) - 1
    }

    /// Whether a fix for this code is sound at this place.
    pub(super) fn allow(&self, offset: TextSize, code: Code) -> bool {
        let section = &self.sections[self.index_at(offset)];
        // Another language's operators have that language's precedence.
        if section.has_error || section.has_surprise && code == Code::SyntaxError {
            return false;
        }

        let Some(body) = section.body else {
            return true;
        };
        let expressions = &typed(self.db, body.id).expressions;
        let is_typed = expressions.iter().all(|it| !it.ty.has_error());
        body.body().broken_at.is_none() && (is_typed || section.has_mendable_type_error)
    }
}

fn is_surprise(code: Code) -> bool {
    matches!(
        code,
        Code::MixedAndOr | Code::ImpliesChain | Code::UnrelatedComparison
    )
}
