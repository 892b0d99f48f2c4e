//! Writes a name as its place needs it: quoted in OCL, escaped in XML, encoded in a link's path.

use ocl_model::{Format, OffsetMap};
use ocl_syntax::{TextEdit, TextRange, TextSize, is_plain_name, quote};
use ocl_workspace::{declares_types, text};

use super::{Refusal, Spelling};
use crate::support::occurrences::{Names, Occurrence, Usage};
use crate::support::source_text::slice;

/// What EMF encodes in a segment of a path.
const ENCODED_IN_PATH: &str = " \"#%&',/:<>?";

pub(super) struct Speller<'db> {
    names: Names<'db>,
    text: &'db str,
    always_quotes: bool,
}

impl<'db> Speller<'db> {
    pub(super) fn new(names: Names<'db>, always_quotes: bool) -> Speller<'db> {
        Speller {
            names,
            text: text(names.db, names.file),
            always_quotes,
        }
    }

    /// `None` where the text is another name for the same thing, as `self` may be.
    pub(super) fn edit(
        &self,
        occurrence: &Occurrence<'_>,
        spellings: &[Spelling],
    ) -> Result<Option<TextEdit>, Refusal> {
        let format = self.names.scope.format;
        if occurrence.map.is_some() || !matches!(format, Format::Xml | Format::PlantUml) {
            return self.edit_in_ocl(occurrence.range, occurrence.map, spellings);
        }
        let Some(Spelling { new, .. }) = self.spelling_at(occurrence.range, spellings) else {
            return Ok(None);
        };

        let spelt = if format == Format::PlantUml {
            self.as_word(new, "PlantUML")?
        } else if occurrence.usage == Usage::Declaration {
            in_attribute(new)
        } else if declares_types(self.names.db, self.names.file) {
            in_path(new)
        } else {
            self.as_word(new, "XMI")?
        };
        Ok(Some(TextEdit::replace(occurrence.range, spelt)))
    }

    /// Keeps the author's way to escape a keyword: `_'name'`, or the older `_name`.
    pub(super) fn edit_in_ocl(
        &self,
        mut range: TextRange,
        map: Option<&OffsetMap>,
        spellings: &[Spelling],
    ) -> Result<Option<TextEdit>, Refusal> {
        let Some(Spelling { old, new }) = self.spelling_at(range, spellings) else {
            return Ok(None);
        };
        if !self.names.scope.dialect.grammar().has_ocl2_syntax {
            return Ok(Some(TextEdit::replace(range, self.as_word(new, "USE")?)));
        }

        let written = slice(self.text, range).unwrap_or_default();
        let before = slice(self.text, TextRange::up_to(range.start())).unwrap_or_default();
        if before.ends_with('_') {
            range = range.cover_offset(range.start() - TextSize::new(1));
        }

        let has_underscore = before.ends_with('_') || written.strip_prefix('_') == Some(old);
        let has_spare_quotes = written.starts_with("_'") && is_plain_name(old);
        let mut spelt = if has_underscore && is_word(new) {
            format!("_{new}")
        } else if is_plain_name(new) && !has_spare_quotes && !self.always_quotes {
            new.to_string()
        } else {
            format!("_{}", quote(new))
        };
        if let Some(map) = map {
            spelt = map.escape(&spelt);
        }
        Ok(Some(TextEdit::replace(range, spelt)))
    }

    fn spelling_at<'a>(&self, range: TextRange, spellings: &'a [Spelling]) -> Option<&'a Spelling> {
        let written = slice(self.text, range).unwrap_or_default();
        let bare = written
            .strip_prefix('_')
            .unwrap_or(written)
            .trim_matches('\'');
        let exact = spellings
            .iter()
            .find(|it| it.old == written || it.old == bare);

        let has_escapes = written.contains(['&', '%', '\\']);
        exact.or(spellings.first().filter(|_| has_escapes))
    }

    fn as_word(&self, name: &str, language: &str) -> Result<String, Refusal> {
        if is_word(name) {
            return Ok(name.to_owned());
        }

        let file = self.names.file.name(self.names.db);
        Err(Refusal(format!(
            "`{name}` would need quotes in {file}, and {language} has none for names; use letters, digits and `_`"
        )))
    }
}

/// Where `name` stands in a text with no part of a longer name around it.
pub(super) fn whole_words(text: &str, name: &str) -> Vec<TextRange> {
    let mut ranges = Vec::new();
    for (start, _) in text.match_indices(name) {
        let before = &text[..start];
        if !before.ends_with(is_name_char) && !text[start + name.len()..].starts_with(is_name_char)
        {
            ranges.push(TextRange::at(TextSize::of(before), TextSize::of(name)));
        }
    }
    ranges
}

pub(super) fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

fn is_word(name: &str) -> bool {
    name.chars().all(is_name_char) && !name.starts_with(char::is_numeric)
}

/// Fit for either kind of quotes around it.
pub(super) fn in_attribute(name: &str) -> String {
    name.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('"', "&quot;")
        .replace('\'', "&apos;")
}

pub(super) fn in_path(name: &str) -> String {
    let encode = |c: char| {
        if ENCODED_IN_PATH.contains(c) {
            format!("%{:02X}", u32::from(c))
        } else {
            c.to_string()
        }
    };
    name.chars().map(encode).collect()
}
