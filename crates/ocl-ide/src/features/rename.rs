//! Renames something everywhere, or says why it cannot.

mod completeness;
mod doubts;
mod plain_mentions;
mod spelling;
mod verification;

use ocl_model::{Name, default_role_name};
use ocl_semantics::{Scope, Target};
use ocl_syntax::{SyntaxKind, TextEdit, TextRange, TextSize, name_of};
use ocl_workspace::{Database, Db, File, line_number, locate, text};

use self::spelling::Speller;
use crate::support::occurrences::{Facet, LocalPlace, Names, Referent, Symbol, Usage};
use crate::support::overrides::{Family, role_class};
use crate::support::search::Needles;

use crate::support::usages::SearchedName;

/// Why there is no rename, for the user to read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Refusal(pub String);

/// What to do about a word that may be a use, though nothing says what it stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Doubts {
    /// Offer an edit for the user to confirm.
    Ask,
    Refuse,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FileEdits {
    pub file: File,
    /// In the order of the text. None overlaps another, or an uncertain one.
    pub edits: Vec<TextEdit>,
    /// Empty with [`Doubts::Refuse`].
    pub uncertain: Vec<UncertainEdit>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct UncertainEdit {
    pub edit: TextEdit,
    /// Such as "it has a syntax error".
    pub reason: &'static str,
}

/// One way to write the name.
#[derive(Clone)]
struct Spelling {
    old: Name,
    new: Name,
}

/// A rename under way.
struct Renaming<'a> {
    db: &'a Database,
    /// With the old name, and the files that hold it or the new one.
    family: Family,
    new: &'a str,
    /// Finds both names.
    needles: Needles,
}

pub(crate) fn prepare(
    db: &dyn Db,
    file: File,
    offset: TextSize,
) -> Result<(TextRange, String), Refusal> {
    let names = Names::new(db, file);
    let Some(occurrence) = names.name_at(offset) else {
        let reason = if names.document.is_broken {
            "this file is not well-formed; fix it first"
        } else {
            "there is no declared name here to rename"
        };
        return Err(Refusal(reason.to_owned()));
    };

    let name = occurrence.referent.name(names.scope);
    match obstacle(names, &occurrence.referent) {
        Some(reason) => Err(Refusal(format!("`{name}` {reason}"))),
        None => Ok((occurrence.range, name.to_owned())),
    }
}

/// Why a name has no declaration that a rename could edit.
fn obstacle(names: Names<'_>, referent: &Referent) -> Option<String> {
    let Names { db, scope, .. } = names;
    let symbol = referent.symbol(scope);
    let home = symbol.and_then(Symbol::file);
    if let Some(home) = home.filter(|home| home.is_read_only(db)) {
        return Some(format!("belongs to {}", read_only_file(db, home)));
    }

    let reason = match (referent, symbol) {
        (Referent::Import(_), _) => "is the name of a file; rename the file, then this import",
        (Referent::TuplePart(part), _) if part.is_verdict => {
            "has a meaning of its own in a constraint's result"
        }
        (_, None) => "has no declaration",
        (_, Some(Symbol::Library(_))) => "belongs to the standard library",
        (_, Some(Symbol::Local(_, LocalPlace::Implied(..)))) => {
            "is declared by the language, not by this file"
        }
        (_, Some(Symbol::Declared(_, Facet::Implied))) => {
            let class = role_class(scope, referent);
            let class = class.map_or(referent.name(scope), |class| &scope[class].name);
            let advice = "rename the class, or give the role a name of its own";
            return Some(format!("takes its name from the class `{class}`; {advice}"));
        }
        (_, Some(Symbol::Declared(origin, _)))
            if locate(db, origin).is_none_or(|site| site.range.is_empty()) =>
        {
            "has no declaration that spells its name"
        }
        _ => return None,
    };
    Some(reason.to_owned())
}

pub(crate) fn rename(
    db: &Database,
    file: File,
    offset: TextSize,
    new: &str,
    open: &[File],
    doubts: Doubts,
) -> Result<Vec<FileEdits>, Refusal> {
    prepare(db, file, offset)?;
    let new = &name_of(new.trim());
    if new.is_empty() || new == "self" || new.contains(char::is_control) {
        let shown = new.escape_debug();
        return Err(Refusal(format!("`{shown}` cannot be a name")));
    }
    let Some(searched) = SearchedName::at(db, file, offset).filter(|it| it.name != *new) else {
        return Ok(Vec::new());
    };

    let needles = Needles::new(&[&searched.name, new]);
    let candidates = searched.candidates(db, &needles, open);
    let renaming = Renaming {
        db,
        family: Family::gather(db, searched.symbol, &searched.name, &candidates),
        new,
        needles,
    };
    renaming.check_completeness(&searched)?;
    let uncertain = renaming.uncertain_edits(&candidates, doubts)?;

    let mut files = renaming.verified_edits()?;
    for (file, edit) in uncertain {
        add_uncertain(&mut files, file, edit);
    }
    for edits in &mut files {
        completeness::check_editable(db, edits, doubts)?;
    }
    Ok(files)
}

fn add_uncertain(files: &mut Vec<FileEdits>, file: File, uncertain: UncertainEdit) {
    let Some(known) = files.iter_mut().find(|it| it.file == file) else {
        return files.push(FileEdits {
            file,
            edits: Vec::new(),
            uncertain: vec![uncertain],
        });
    };

    let mut edits = known
        .edits
        .iter()
        .chain(known.uncertain.iter().map(|it| &it.edit));
    if edits.all(|edit| edit.range.intersect(uncertain.edit.range).is_none()) {
        known.uncertain.push(uncertain);
    }
}

impl Renaming<'_> {
    fn verified_edits(&self) -> Result<Vec<FileEdits>, Refusal> {
        let attempt = |always_quotes| {
            let edits = self.edits(always_quotes)?;
            self.verify(&edits)?;
            Ok(edits)
        };

        // Most keywords are names too, but not in every place.
        let is_keyword = SyntaxKind::from_keyword(self.new).is_some();
        match attempt(false) {
            Err(refusal) if is_keyword => attempt(true).map_err(|_| refusal),
            result => result,
        }
    }

    fn edits(&self, always_quotes: bool) -> Result<Vec<FileEdits>, Refusal> {
        let mut all = self.plain_mention_edits();
        for &file in &self.family.files {
            let names = Names::new(self.db, file);
            let speller = Speller::new(names, always_quotes);
            for occurrence in self.needles.near(names) {
                let spellings = self.spellings(names.scope, &occurrence.referent);
                if occurrence.usage != Usage::Link
                    && let Some(edit) = speller.edit(&occurrence, &spellings)?
                {
                    all.push((file, edit));
                }
            }
        }
        all.sort_by_key(|(file, edit)| (file.path(self.db), edit.range.start()));

        let mut files: Vec<FileEdits> = Vec::new();
        for (file, edit) in all {
            match files.last_mut().filter(|last| last.file == file) {
                Some(FileEdits { edits, .. }) => {
                    if edits
                        .last()
                        .is_none_or(|it| it.range.end() <= edit.range.start())
                    {
                        edits.push(edit);
                    }
                }
                None => files.push(FileEdits {
                    file,
                    edits: vec![edit],
                    uncertain: Vec::new(),
                }),
            }
        }
        Ok(files)
    }

    /// Empty if the rename leaves this name alone.
    fn spellings(&self, scope: &Scope, referent: &Referent) -> Vec<Spelling> {
        if self.family.has(scope, referent) {
            return vec![self.plain_spelling()];
        }

        let is_renamed = |&id: &_| {
            self.family
                .has(scope, &Referent::Element(Target::Class(id)))
        };
        match role_class(scope, referent).filter(is_renamed) {
            Some(class) if !scope[class].notation.default_roles_have_both_cases => {
                vec![self.role_spelling()]
            }
            Some(_) => vec![self.plain_spelling(), self.role_spelling()],
            None => Vec::new(),
        }
    }

    fn plain_spelling(&self) -> Spelling {
        Spelling {
            old: self.family.name.clone(),
            new: self.new.into(),
        }
    }

    /// Of a role that takes its name from the renamed class.
    fn role_spelling(&self) -> Spelling {
        Spelling {
            old: default_role_name(&self.family.name),
            new: default_role_name(self.new),
        }
    }
}

/// `file:line`, for a refusal.
fn place(db: &dyn Db, file: File, offset: TextSize) -> String {
    let line = line_number(text(db, file), offset);
    format!("{}:{line}", file.name(db))
}

/// Names a file that nothing may edit, for a refusal.
fn read_only_file(db: &dyn Db, file: File) -> String {
    let name = file.name(db);
    if file.is_builtin(db) {
        format!("the built-in model `{name}`")
    } else if file.is_library(db) {
        format!("`{name}`, a file of a library, which is never changed")
    } else {
        format!("`{name}`, an entry of an archive, which is never changed")
    }
}
