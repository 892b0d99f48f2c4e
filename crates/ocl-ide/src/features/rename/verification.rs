//! Tries a rename on a scratch copy of the workspace: every name must keep its meaning, and no error may appear.

use ocl_model::{Context, Header, Member};
use ocl_semantics::{diagnostics, scope};
use ocl_syntax::{TextEdit, TextRange, TextSize};
use ocl_workspace::{
    Code, Database, Db, Diagnostic, File, Origin, Severity, declaring_units, document, text,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{FileEdits, Refusal, Renaming, place};
use crate::support::edits::Shifts;
use crate::support::occurrences::{LocalPlace, Names, Occurrence, Symbol};
use crate::support::overrides::namesake_pairs;
use crate::support::source_text::slice;

/// The workspace after the edits.
struct Trial<'a> {
    renaming: &'a Renaming<'a>,
    before: &'a Database,
    after: Database,
    shifts: FxHashMap<File, Shifts>,
}

impl Renaming<'_> {
    pub(super) fn verify(&self, files: &[FileEdits]) -> Result<(), Refusal> {
        let mut trial = Trial {
            renaming: self,
            before: self.db,
            after: self.db.renewed(),
            shifts: FxHashMap::default(),
        };
        for FileEdits { file, edits, .. } in files {
            let edited = TextEdit::apply_all(edits, text(self.db, *file));
            trial
                .after
                .set_buffer(file.path(self.db), Some(edited.into()));
            trial.shifts.insert(*file, Shifts::new(edits));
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

impl Trial<'_> {
    fn file(&self, file: File) -> File {
        self.after.file(file.path(self.before))
    }

    fn offset(&self, file: File, offset: TextSize) -> TextSize {
        self.shifts.get(&file).map_or(offset, |it| it.apply(offset))
    }

    fn symbol(&self, symbol: Symbol) -> Symbol {
        match symbol {
            Symbol::Declared(origin, facet) => {
                let file = self.file(origin.file);
                Symbol::Declared(Origin { file, ..origin }, facet)
            }
            Symbol::Local(file, place) => Symbol::Local(self.file(file), self.local(file, place)),
            Symbol::Part(file, key) => Symbol::Part(self.file(file), key),
            Symbol::Library(_) => symbol,
        }
    }

    fn local(&self, file: File, place: LocalPlace) -> LocalPlace {
        match place {
            LocalPlace::Written(range) => {
                let end = self.offset(file, range.end());
                let start = self.offset(file, range.start()).min(end);
                LocalPlace::Written(TextRange::new(start, end))
            }
            LocalPlace::Implied(body, id) => LocalPlace::Implied(self.offset(file, body), id),
        }
    }

    /// The new name must not be declared twice, nor make an override of what was none.
    fn check_clashes(&self, file: File) -> Result<(), Refusal> {
        let Renaming { family, new, .. } = self.renaming;
        self.check_diagnostics(file, |it| it.code == Code::DuplicateName)?;

        let repeated = repeated_parameters(&self.after, self.file(file), new);
        if repeated > repeated_parameters(self.before, file, new) {
            return Err(Refusal(format!(
                "there is already a parameter named `{new}`"
            )));
        }

        let mut units = declaring_units(self.before, file).iter();
        if units.all(|unit| !unit.declares_types() && unit.extensions.is_empty()) {
            return Ok(());
        }

        let members: FxHashSet<Symbol> = family.members.iter().map(|&it| self.symbol(it)).collect();
        let pairs = namesake_pairs(scope(&self.after, self.file(file)), new);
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
        let Renaming { needles, new, .. } = self.renaming;
        let before = Names::new(self.before, file);
        let after = Names::new(&self.after, self.file(file));

        // An escaping `_` may come or go at the start of a name, so its end identifies it.
        let mut meanings = FxHashMap::default();
        for it in needles.near(after) {
            meanings.insert(it.range.end(), it.referent.symbol(after.scope));
        }
        let is_kept = |it: &Occurrence<'_>| {
            let old = it.referent.symbol(before.scope).map(|it| self.symbol(it));
            let new = meanings.get(&self.offset(file, it.range.end()));
            match (old, new) {
                // A part is known by its tuple's names, which the rename may change.
                (Some(Symbol::Part(..)), Some(Some(Symbol::Part(..)))) => true,
                _ => new == Some(&old),
            }
        };
        let Some(changed) = needles.near(before).into_iter().find(|it| !is_kept(it)) else {
            return Ok(());
        };

        self.check_diagnostics(file, |it| it.code == Code::SyntaxError)?;
        let place = place(self.before, file, changed.range.start());
        let name = slice(text(self.before, file), changed.range).unwrap_or_default();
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
        after.retain(counts);
        if after.is_empty() {
            return Ok(());
        }

        let mut known = FxHashSet::default();
        for it in diagnostics(self.before, file) {
            known.insert((it.code, self.offset(file, it.range.end())));
        }
        after.retain(|it| !known.contains(&(it.code, it.range.end())));
        let Some(new) = after.first() else {
            return Ok(());
        };

        let place = place(&self.after, self.file(file), new.range.start());
        Err(Refusal(format!(
            "the name `{}` would cause a problem at {place}: {}",
            self.renaming.new, new.message
        )))
    }
}

/// How many of the file's signatures and context headers have the name twice. Not every dialect reports that.
fn repeated_parameters(db: &dyn Db, file: File, name: &str) -> usize {
    let scope = scope(db, file);
    let mut repeated = 0;
    for id in scope.operation_ids() {
        let named = scope[id].parameters.iter().filter(|it| it.name == name);
        if scope[id].origin.file == file && named.count() > 1 {
            repeated += 1;
        }
    }
    for placed in &document(db, file).units {
        if let Some(Header::Context(context)) = &placed.unit.header
            && variables_named(context, name) > 1
        {
            repeated += 1;
        }
    }
    repeated
}

fn variables_named(context: &Context, name: &str) -> usize {
    let mut names: Vec<_> = context.self_names.iter().collect();
    names.extend(context.variables.iter().map(|it| &it.name));
    if let Member::Operation(signature) = &context.member {
        names.extend(signature.parameters.iter().map(|it| &it.name));
    }
    names.iter().filter(|it| it.text == name).count()
}
