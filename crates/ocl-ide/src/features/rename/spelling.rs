//! Writes a name as its place needs it: quoted in OCL, escaped in XML, encoded in a link's path.

use ocl_model::{Format, Name};
use ocl_syntax::{TextEdit, TextRange, TextSize, is_plain_name, quote};
use ocl_workspace::{declares_types, text};

use super::Refusal;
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
        spellings: &[[Name; 2]],
    ) -> Result<Option<TextEdit>, Refusal> {
        let (written, mut range) = (
            slice(self.text, occurrence.range).unwrap_or_default(),
            occurrence.range,
        );
        let bare = written
            .strip_prefix('_')
            .unwrap_or(written)
            .trim_matches('\'');
        let exact = spellings
            .iter()
            .find(|[old, _]| old == written || old == bare);
        let Some([old, new]) = exact.or(spellings
            .first()
            .filter(|_| written.contains(['&', '%', '\\'])))
        else {
            return Ok(None);
        };
        let spelt = match (self.names.scope.format, occurrence.map) {
            (Format::Xml, None) if occurrence.usage == Usage::Declaration => in_attribute(new),
            (Format::Xml, None) if !declares_types(self.names.db, self.names.file) => {
                self.as_word(new, "XMI")?
            }
            (Format::Xml, None) => in_path(new),
            (Format::PlantUml, None) => self.as_word(new, "PlantUML")?,
            _ if !self.names.scope.dialect.grammar().has_ocl2_syntax => self.as_word(new, "USE")?,
            (_, map) => {
                let spelt = self.in_ocl(&mut range, written, old, new);
                map.map_or(spelt.clone(), |map| map.escape(&spelt))
            }
        };
        Ok(Some(TextEdit::replace(range, spelt)))
    }

    fn as_word(&self, name: &str, language: &str) -> Result<String, Refusal> {
        let file = self.names.file.name(self.names.db);
        let refusal = || {
            Refusal(format!(
                "`{name}` would need quotes in {file}, and {language} has none for names; use letters, digits and `_`"
            ))
        };
        is_word(name).then(|| name.to_owned()).ok_or_else(refusal)
    }

    /// Keeps the author's way to escape a keyword: `_'name'`, or the older `_name`.
    fn in_ocl(&self, range: &mut TextRange, written: &str, old: &str, new: &str) -> String {
        let before = slice(self.text, TextRange::up_to(range.start())).unwrap_or_default();
        if before.ends_with('_') {
            *range = range.cover_offset(range.start() - TextSize::new(1));
        }
        let has_underscore = before.ends_with('_') || written.strip_prefix('_') == Some(old);
        let has_spare_quotes = written.starts_with("_'") && is_plain_name(old);
        match () {
            () if has_underscore && is_word(new) => format!("_{new}"),
            () if is_plain_name(new) && !has_spare_quotes && !self.always_quotes => new.to_owned(),
            () => format!("_{}", quote(new)),
        }
    }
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
