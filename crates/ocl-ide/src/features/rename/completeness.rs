//! Refuses a rename that could not reach, or not safely change, every file that it must.

use ocl_syntax::TextEdit;
use ocl_workspace::{Db, encoding, oversized_folder, text};

use super::{Doubts, FileEdits, Refusal, Renaming, UncertainEdit, place, read_only_file};
use crate::support::occurrences::Symbol;
use crate::support::source_text::start_of_line;
use crate::support::usages::SearchedName;

impl Renaming<'_> {
    pub(super) fn check_completeness(&self, searched: &SearchedName) -> Result<(), Refusal> {
        let db = self.db;
        let old = &self.family.name;
        for home in self.family.homes() {
            if home.is_read_only(db) {
                let home = read_only_file(db, home);
                return Err(Refusal(format!("`{old}` redefines a feature of {home}")));
            }
            if !self.family.files.contains(&home) {
                let home = home.name(db);
                let reason =
                    format!("`{old}` is also declared in {home}, which the workspace leaves out");
                return Err(Refusal(reason));
            }
        }

        if matches!(searched.symbol, Symbol::Declared(..))
            && let Some(folder) = oversized_folder(db, searched.file)
        {
            return Err(Refusal(format!(
                "`{}` has too many folders to search for every use of `{old}`; put an `ocl.toml` in the project's own folder",
                folder.display()
            )));
        }
        Ok(())
    }
}

/// The editor reads a closed file itself, and may count other columns in it than we do.
pub(super) fn check_editable(
    db: &dyn Db,
    changes: &mut FileEdits,
    doubts: Doubts,
) -> Result<(), Refusal> {
    let file = changes.file;
    if file.is_read_only(db) {
        let file = read_only_file(db, file);
        return Err(Refusal(format!("the name is also used in {file}")));
    }
    if !encoding(db, file).is_ambiguous() {
        return Ok(());
    }

    let uncertain = changes.uncertain.iter().map(|it| &it.edit);
    let mut edits = changes.edits.iter().chain(uncertain);
    if let Some(edit) = edits.find(|edit| depends_on_encoding(text(db, file), edit)) {
        return Err(Refusal(format!(
            "{} is not UTF-8, so the editor might change the wrong characters; open that file, or save it as UTF-8",
            place(db, file, edit.range.start())
        )));
    }

    if doubts == Doubts::Ask {
        let reason = "the file is not UTF-8, and the editor may save it in another encoding";
        for edit in changes.edits.drain(..) {
            changes.uncertain.push(UncertainEdit { edit, reason });
        }
    }
    Ok(())
}

fn depends_on_encoding(text: &str, edit: &TextEdit) -> bool {
    !start_of_line(text, edit.range.end()).is_ascii() || !edit.text.is_ascii()
}
