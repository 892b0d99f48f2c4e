//! Renames something everywhere, or says why it cannot.

mod completeness;
mod plain_mentions;
mod spelling;
mod verification;

use ocl_semantics::{Scope, Target};
use ocl_syntax::{SyntaxKind, TextEdit, TextRange, TextSize, name_of};
use ocl_workspace::{Database, Db, File, Origin, locate, text};

use self::spelling::Speller;
use crate::features::references::Sought;
use crate::support::occurrences::{Facet, LocalPlace, Names, Referent, Symbol, Usage};
use crate::support::overrides::{Family, namesake};
use crate::support::search::Needles;
use crate::support::source_text::slice;

/// Why there is no rename, for the user to read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Refusal(pub String);

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FileEdits {
    pub file: File,
    /// In the order of the text, and none overlaps another.
    pub edits: Vec<TextEdit>,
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
    let (scope, referent) = (names.scope, &occurrence.referent);
    let name = referent.name(scope);
    let reason = match (referent, referent.symbol(scope)) {
        (Referent::Import(_), _) => {
            "is the name of a file; rename the file, then this import".to_owned()
        }
        (Referent::TuplePart(part), _) if part.is_verdict => {
            "has a meaning of its own in a constraint's result".to_owned()
        }
        (_, None) => "has no declaration".to_owned(),
        (_, Some(Symbol::Library(_))) => "belongs to the standard library".to_owned(),
        (_, Some(Symbol::Local(_, LocalPlace::Implied(..)))) => {
            "is declared by the language, not by this file".to_owned()
        }
        (_, Some(Symbol::Declared(Origin { file, .. }, _) | Symbol::Local(file, _)))
            if file.is_builtin(db) =>
        {
            format!("belongs to the built-in model `{}`", file.name(db))
        }
        (_, Some(Symbol::Declared(_, Facet::Implied))) => {
            let class = namesake(scope, referent).map_or(name, |class| &scope[class].name);
            format!(
                "takes its name from the class `{class}`; rename the class, or give the role a name of its own"
            )
        }
        (_, Some(Symbol::Declared(origin, _)))
            if locate(db, origin).is_none_or(|site| site.range.is_empty()) =>
        {
            "has no declaration that spells its name".to_owned()
        }
        _ => return Ok((occurrence.range, name.to_owned())),
    };
    Err(Refusal(format!("`{name}` {reason}")))
}

pub(crate) fn rename(
    db: &Database,
    file: File,
    offset: TextSize,
    new: &str,
    open: &[File],
) -> Result<Vec<FileEdits>, Refusal> {
    prepare(db, file, offset)?;
    let new = &name_of(new.trim());
    if new.is_empty() || new == "self" || new.contains(char::is_control) {
        return Err(Refusal(format!(
            "`{}` cannot be a name",
            new.escape_debug()
        )));
    }
    let Some(sought) = Sought::at(db, file, offset).filter(|it| it.name != *new) else {
        return Ok(Vec::new());
    };
    let needles = Needles::new(&[&sought.name, new]);
    let candidates = sought.candidates(db, &needles, open);
    let family = Family::gather(db, sought.symbol, &sought.name, &candidates);
    let renaming = Renaming {
        db,
        family,
        new,
        needles,
    };
    renaming.check_completeness(&candidates)?;
    let attempt = |always_quotes| {
        let edits = renaming.edits(always_quotes)?;
        renaming.verify(&edits).map(|()| edits)
    };
    // Most keywords are names too, but not in every place.
    let is_keyword = SyntaxKind::from_keyword(new).is_some();
    attempt(false).or_else(|refusal| {
        if is_keyword {
            attempt(true).map_err(|_| refusal)
        } else {
            Err(refusal)
        }
    })
}

impl Renaming<'_> {
    fn edits(&self, always_quotes: bool) -> Result<Vec<FileEdits>, Refusal> {
        let mut all = self.plain_mention_edits();
        for &file in &self.family.files {
            let names = Names::new(self.db, file);
            let speller = Speller::new(names, always_quotes);
            for occurrence in self
                .needles
                .near(names)
                .iter()
                .filter(|it| it.usage != Usage::Link)
            {
                if let Some(spellings) = self.spellings(names.scope, &occurrence.referent) {
                    all.extend(
                        speller
                            .edit(occurrence, &spellings)?
                            .map(|edit| (file, edit)),
                    );
                }
            }
        }
        all.sort_by_key(|(file, edit)| (file.path(self.db), edit.range.start()));
        all.dedup_by(|next, kept| next.0 == kept.0 && next.1.range.start() < kept.1.range.end());
        let of_file = |run: &[(File, TextEdit)]| FileEdits {
            file: run[0].0,
            edits: run.iter().map(|it| it.1.clone()).collect(),
        };
        Ok(all.chunk_by(|a, b| a.0 == b.0).map(of_file).collect())
    }

    /// Each way to write the name, before and after. `None` if the rename leaves it alone.
    fn spellings(&self, scope: &Scope, referent: &Referent) -> Option<Vec<[ocl_model::Name; 2]>> {
        let plain = [self.family.name.clone(), self.new.into()];
        if self.family.has(scope, referent) {
            return Some(vec![plain]);
        }
        let class = namesake(scope, referent).filter(|&id| {
            self.family
                .has(scope, &Referent::Element(Target::Class(id)))
        })?;
        let small = plain
            .clone()
            .map(|name| ocl_model::default_role_name(&name));
        Some(if scope[class].is_use_notation {
            vec![small]
        } else {
            vec![plain, small]
        })
    }
}

/// `file:line`, for a refusal.
fn place(db: &dyn Db, file: File, offset: TextSize) -> String {
    let before = slice(text(db, file), TextRange::up_to(offset)).unwrap_or_default();
    format!("{}:{}", file.name(db), before.matches('\n').count() + 1)
}
