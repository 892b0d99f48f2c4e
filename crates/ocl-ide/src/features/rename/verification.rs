//! Tries a rename on a scratch copy of the workspace: every name must keep its meaning, and no error may appear.

use ocl_model::{Header, Member};
use ocl_semantics::{diagnostics, scope};
use ocl_syntax::{TextEdit, TextRange, TextSize};
use ocl_workspace::{
    Code, Database, Db, Diagnostic, File, Origin, Severity, declaring_units, document, text,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{FileEdits, Refusal, Renaming, place};
use crate::support::occurrences::{LocalPlace, Names, Occurrence, Symbol};
use crate::support::overrides::ties;
use crate::support::source_text::slice;

/// The workspace after the edits.
struct Trial<'a> {
    renaming: &'a Renaming<'a>,
    after: Database,
    /// For each edited file, where each edit ends before and after.
    shifts: FxHashMap<File, Vec<(TextSize, TextSize)>>,
}

impl Renaming<'_> {
    pub(super) fn verify(&self, files: &[FileEdits]) -> Result<(), Refusal> {
        let mut trial = Trial {
            renaming: self,
            after: self.db.renewed(),
            shifts: FxHashMap::default(),
        };
        for FileEdits { file, edits } in files {
            let (edited, shifts) = apply(text(self.db, *file), edits);
            trial
                .after
                .set_buffer(file.path(self.db), Some(edited.into()));
            trial.shifts.insert(*file, shifts);
        }
        // A clash explains the captures that follow from it, so it is looked for in all files first.
        for check in [
            Trial::check_clashes,
            Trial::check_meanings,
            Trial::check_errors,
        ] {
            for &file in &self.family.files {
                // No change to the workspace cancels the scratch copy.
                salsa::Database::unwind_if_revision_cancelled(self.db);
                check(&trial, file)?;
            }
        }
        Ok(())
    }
}

fn apply(text: &str, edits: &[TextEdit]) -> (String, Vec<(TextSize, TextSize)>) {
    let (mut edited, mut shifts, mut done) = (String::new(), Vec::new(), TextSize::default());
    for edit in edits {
        edited.extend([&text[TextRange::new(done, edit.range.start())], &edit.text]);
        done = edit.range.end();
        shifts.push((done, TextSize::of(&edited)));
    }
    (edited + &text[done.into()..], shifts)
}

/// How many of the file's signatures and context headers have the name twice. Not every dialect reports that.
fn repeated_parameters(db: &dyn Db, file: File, name: &str) -> usize {
    let scope = scope(db, file);
    let operations = scope
        .operation_ids()
        .map(|id| &scope[id])
        .filter(|it| it.origin.file == file);
    let in_operations =
        operations.map(|it| it.parameters.iter().filter(|it| it.name == name).count());
    let in_headers = document(db, file).units.iter().filter_map(|placed| {
        let Some(Header::Context(context)) = &placed.unit.header else {
            return None;
        };
        let parameters = if let Member::Operation(it) = &context.member {
            &it.parameters[..]
        } else {
            &[]
        };
        let variables = context
            .variables
            .iter()
            .chain(parameters)
            .map(|it| &it.name);
        Some(
            context
                .self_names
                .iter()
                .chain(variables)
                .filter(|it| it.text == name)
                .count(),
        )
    });
    in_operations
        .chain(in_headers)
        .filter(|&count| count > 1)
        .count()
}

impl Trial<'_> {
    fn file(&self, file: File) -> File {
        self.after.file(file.path(self.renaming.db))
    }

    fn offset(&self, file: File, offset: TextSize) -> TextSize {
        let shifts = self.shifts.get(&file).map_or(&[][..], Vec::as_slice);
        let last = shifts[..shifts.partition_point(|shift| shift.0 <= offset)].last();
        last.map_or(offset, |&(before, after)| after + (offset - before))
    }

    fn symbol(&self, symbol: Symbol) -> Symbol {
        match symbol {
            Symbol::Declared(origin, facet) => Symbol::Declared(
                Origin {
                    file: self.file(origin.file),
                    ..origin
                },
                facet,
            ),
            Symbol::Local(file, place) => {
                let moved = |offset| self.offset(file, offset);
                let place = match place {
                    LocalPlace::Written(range) => {
                        let end = moved(range.end());
                        LocalPlace::Written(TextRange::new(moved(range.start()).min(end), end))
                    }
                    LocalPlace::Implied(body, id) => LocalPlace::Implied(moved(body), id),
                };
                Symbol::Local(self.file(file), place)
            }
            Symbol::Part(file, key) => Symbol::Part(self.file(file), key),
            Symbol::Library(_) => symbol,
        }
    }

    /// The new name must not be declared twice, nor make an override of what was none.
    fn check_clashes(&self, file: File) -> Result<(), Refusal> {
        let Renaming {
            db, family, new, ..
        } = self.renaming;
        self.check_diagnostics(file, |it| it.code == Code::DuplicateName)?;
        if repeated_parameters(&self.after, self.file(file), new)
            > repeated_parameters(*db, file, new)
        {
            return Err(Refusal(format!(
                "there is already a parameter named `{new}`"
            )));
        }
        if declaring_units(*db, file)
            .iter()
            .all(|unit| !unit.declares_types() && unit.extensions.is_empty())
        {
            return Ok(());
        }
        let members: FxHashSet<Symbol> = family
            .members
            .iter()
            .map(|&member| self.symbol(member))
            .collect();
        let pairs = ties(scope(&self.after, self.file(file)), new);
        if pairs
            .iter()
            .any(|[a, b]| members.contains(a) != members.contains(b))
        {
            let old = &family.name;
            return Err(Refusal(format!(
                "a subtype or supertype already has a `{new}`, so `{old}` would override it or be overridden"
            )));
        }
        Ok(())
    }

    fn check_meanings(&self, file: File) -> Result<(), Refusal> {
        let Renaming {
            db, needles, new, ..
        } = self.renaming;
        let (before, after) = (
            Names::new(*db, file),
            Names::new(&self.after, self.file(file)),
        );
        // An escaping `_` may come or go at the start of a name, so its end identifies it.
        let meanings: FxHashMap<TextSize, Option<Symbol>> = needles
            .near(after)
            .iter()
            .map(|it| (it.range.end(), it.referent.symbol(after.scope)))
            .collect();
        let is_kept = |it: &Occurrence<'_>| {
            let meaning = it
                .referent
                .symbol(before.scope)
                .map(|symbol| self.symbol(symbol));
            match (meanings.get(&self.offset(file, it.range.end())), meaning) {
                // A part is known by its tuple's names, which the rename may change.
                (Some(Some(Symbol::Part(..))), Some(Symbol::Part(..))) => true,
                (new, old) => new == Some(&old),
            }
        };
        let Some(changed) = needles.near(before).into_iter().find(|it| !is_kept(it)) else {
            return Ok(());
        };
        self.check_diagnostics(file, |it| it.code == Code::SyntaxError)?;
        let (place, name) = (
            place(*db, file, changed.range.start()),
            slice(text(*db, file), changed.range).unwrap_or_default(),
        );
        Err(Refusal(format!(
            "with the name `{new}`, the `{name}` at {place} would stand for something else"
        )))
    }

    fn check_errors(&self, file: File) -> Result<(), Refusal> {
        self.check_diagnostics(file, |it| it.severity == Severity::Error)
    }

    fn check_diagnostics(
        &self,
        file: File,
        counts: impl Fn(&Diagnostic) -> bool,
    ) -> Result<(), Refusal> {
        let mut after = diagnostics(&self.after, self.file(file));
        after.retain(&counts);
        let before = if after.is_empty() {
            Vec::new()
        } else {
            diagnostics(self.renaming.db, file)
        };
        let known: FxHashSet<_> = before
            .iter()
            .map(|it| (it.code, self.offset(file, it.range.end())))
            .collect();
        let Some(new) = after
            .iter()
            .find(|it| !known.contains(&(it.code, it.range.end())))
        else {
            return Ok(());
        };
        let place = place(&self.after, self.file(file), new.range.start());
        Err(Refusal(format!(
            "the name `{}` would cause a problem at {place}: {}",
            self.renaming.new, new.message
        )))
    }
}
