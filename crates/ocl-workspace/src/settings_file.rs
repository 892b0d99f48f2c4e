//! Reads one `ocl.toml`. A mistake costs its own entry and nothing else.

use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use ocl_model::Recursion;
use ocl_syntax::{Dialect, Fix, TextEdit, TextRange, TextSize};
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use crate::files::listing;
use crate::patterns::{MAX_FOLDERS, Pattern, Walk};
use crate::settings::{MAX_EXTENSIONS, extension_chain};
use crate::suggest::nearest_name;
use crate::{Code, Diagnostic, Severity};
use crate::{Db, File, Settings, is_archive, paths, read_error, text};

const KEYS: &[&str] = &[
    "extends",
    "dialect",
    "models",
    "prelude",
    "objects",
    "rules",
    "recursion",
    "max-steps",
    "exclude",
    "libraries",
    "annotation-sources",
    "uris",
    "lints",
    "format",
];
const FORMAT_KEYS: [&str; 2] = ["line-width", "indent-width"];
const RECURSIONS: [(&str, Recursion); 2] =
    [("loose", Recursion::Loose), ("minimal", Recursion::Minimal)];
const LEVELS: [(&str, Option<Severity>); 5] = [
    ("allow", None),
    ("hint", Some(Severity::Hint)),
    ("info", Some(Severity::Info)),
    ("warning", Some(Severity::Warning)),
    ("error", Some(Severity::Error)),
];

type Key<'a> = Spanned<DeString<'a>>;
type Value<'a> = Spanned<DeValue<'a>>;

/// What one file says by itself.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Layer {
    pub(crate) extends: Option<(File, TextRange)>,
    pub(crate) settings: Settings,
    problems: Vec<Diagnostic>,
}

#[salsa::tracked]
pub(crate) fn layer(db: &dyn Db, file: File) -> Layer {
    let mut reader = Reader {
        db,
        folder: file.folder(db),
        layer: Layer::default(),
    };
    let (table, errors) = DeTable::parse_recoverable(text(db, file));
    for (key, value) in table.get_ref() {
        reader.entry(key, value);
    }

    if let Some(error) = errors.first() {
        // What recovery makes of the rest is still used, but it is no ground for further complaints.
        reader.layer.problems.clear();
        let reason = error.message().replace('\n', ": ");
        reader.report(
            error.span().unwrap_or_default(),
            format!("this is not valid TOML: {reason}"),
        );
    }
    reader.layer
}

pub(crate) fn settings_problems(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let layer = layer(db, file);
    let mut problems = layer.problems.clone();
    let Some((base, range)) = layer.extends else {
        return problems;
    };
    let bases = extension_chain(db, base);
    if bases.contains(&file) {
        let message = "`extends` leads back to this file; remove one link of the cycle";
        problems.push(Diagnostic::new(Code::InvalidSettings, range, message));
    } else if bases.len() == MAX_EXTENSIONS {
        let message =
            format!("`extends` chains more than {MAX_EXTENSIONS} files, which is the limit");
        problems.push(Diagnostic::new(Code::LimitExceeded, range, message));
    }
    problems
}

struct Reader<'db> {
    db: &'db dyn Db,
    folder: &'db Path,
    layer: Layer,
}

impl Reader<'_> {
    fn entry(&mut self, key: &Key<'_>, value: &Value<'_>) {
        match key.get_ref().as_ref() {
            "extends" => self.layer.extends = self.extends(value),
            "dialect" => {
                self.layer.settings.dialect =
                    self.choice(value, &Dialect::ALL.map(|it| (it.name(), it)));
            }
            "recursion" => self.layer.settings.recursion = self.choice(value, &RECURSIONS),
            "max-steps" => self.layer.settings.max_steps = self.number(value, 1..=i64::MAX),
            "models" => self.layer.settings.models = self.files(value),
            "prelude" => self.layer.settings.prelude = self.files(value),
            "objects" => self.layer.settings.objects = self.files(value),
            "rules" => self.layer.settings.rules = self.files(value),
            "exclude" => {
                let patterns = self
                    .list(value)
                    .iter()
                    .filter_map(|item| self.pattern(item));
                self.layer.settings.exclude = patterns.collect();
            }
            "libraries" => self.layer.settings.libraries = self.libraries(value),
            "annotation-sources" => self.layer.settings.annotation_sources = self.strings(value),
            "uris" => self.table(value, Reader::uri),
            "lints" => self.table(value, Reader::lint),
            "format" => self.table(value, Reader::format),
            name if FORMAT_KEYS.contains(&name) => {
                self.report(
                    key.span(),
                    format!("`{key}` belongs in the table `[format]`"),
                );
            }
            _ => self.unknown(
                "setting",
                key,
                KEYS,
                &format!("the settings are {}", quoted(KEYS)),
            ),
        }
    }

    fn extends(&mut self, value: &Value<'_>) -> Option<(File, TextRange)> {
        let file = self.db.file(&paths::join(self.folder, self.string(value)?));
        if self.is_readable(file, value) && !file.is_settings(self.db) {
            self.report(value.span(), "`extends` must name a `.toml` file");
        }
        file.is_settings(self.db)
            .then(|| (file, range(value.span())))
    }

    fn uri(&mut self, key: &Key<'_>, value: &Value<'_>) {
        let Some(written) = self.string(value) else {
            return;
        };
        let path = paths::join(self.folder, written);
        let is_prefix = key.get_ref().ends_with('/') && written.ends_with('/');
        if is_prefix || self.is_readable(self.db.file(&path), value) {
            self.layer
                .settings
                .uris
                .insert(key.get_ref().to_string(), path);
        }
    }

    fn lint(&mut self, key: &Key<'_>, value: &Value<'_>) {
        match Code::from_name(key.get_ref()) {
            Some(Code::InvalidSettings) => {
                self.report(key.span(), "`invalid-settings` has a fixed level")
            }
            Some(code) => {
                if let Some(level) = self.choice(value, &LEVELS) {
                    self.layer.settings.lints.insert(code, level);
                }
            }
            None if KEYS.contains(&key.get_ref().as_ref()) => {
                self.report(
                    key.span(),
                    format!("`{key}` is a setting; move it above the first table"),
                );
            }
            None => {
                let codes: Vec<&str> = Code::ALL.iter().map(|code| code.name()).collect();
                self.unknown(
                    "diagnostic code",
                    key,
                    &codes,
                    "use the code that a diagnostic shows",
                );
            }
        }
    }

    fn format(&mut self, key: &Key<'_>, value: &Value<'_>) {
        match key.get_ref().as_ref() {
            "line-width" => self.layer.settings.line_width = self.number(value, 20..=1000),
            "indent-width" => self.layer.settings.indent_width = self.number(value, 1..=16),
            _ => self.unknown(
                "setting",
                key,
                &FORMAT_KEYS,
                &format!("`[format]` has {}", quoted(&FORMAT_KEYS)),
            ),
        }
    }

    fn number<T: TryFrom<i64>>(
        &mut self,
        value: &Value<'_>,
        bounds: RangeInclusive<i64>,
    ) -> Option<T> {
        let written = self.expect(value, "a whole number", value.get_ref().as_integer())?;
        let number = i64::from_str_radix(written.as_str(), written.radix())
            .ok()
            .filter(|it| bounds.contains(it));
        if number.is_none() {
            self.report(
                value.span(),
                format!(
                    "expected a number from {} to {}",
                    bounds.start(),
                    bounds.end()
                ),
            );
        }
        T::try_from(number?).ok()
    }

    fn files(&mut self, value: &Value<'_>) -> Vec<File> {
        let mut files = Vec::new();
        for item in self.list(value) {
            let Some(pattern) = self.pattern(item) else {
                continue;
            };

            let found = pattern.expand(self.db);
            self.report_expansion(item, &found, found.files.len());
            for path in found.files {
                let file = self.db.file(path);
                if pattern.is_literal() {
                    self.is_readable(file, item);
                }
                files.push(file);
            }
        }
        files
    }

    fn libraries(&mut self, value: &Value<'_>) -> Vec<PathBuf> {
        let mut libraries = Vec::new();
        for item in self.list(value) {
            let Some(pattern) = self.pattern(item) else {
                continue;
            };

            let found = pattern.expand(self.db);
            self.report_expansion(item, &found, found.files.len() + found.folders.len());
            for path in found.folders.into_iter().chain(found.files) {
                if pattern.is_literal() {
                    self.require_library(path, item);
                }
                libraries.push(path.to_owned());
            }
        }
        libraries
    }

    fn require_library(&mut self, path: &Path, item: &Value<'_>) {
        let file = self.db.file(path);
        let listing = listing(self.db, self.db.folder(path));
        let has_contents = !listing.files.is_empty() || !listing.folders.is_empty();
        if is_archive(path) || !has_contents && !file.exists(self.db) {
            self.is_readable(file, item);
        }
    }

    fn report_expansion(&mut self, item: &Value<'_>, found: &Walk<'_>, count: usize) {
        let (code, message) = if found.is_cut_short {
            let message = format!(
                "the search for this stopped at the limit of {MAX_FOLDERS} folders; start the pattern further down"
            );
            (Code::LimitExceeded, message)
        } else if count == 0 {
            (Code::InvalidSettings, "no file matches this".to_owned())
        } else {
            return;
        };

        let problem = Diagnostic::new(code, range(item.span()), message);
        self.layer
            .problems
            .push(problem.with_severity(Severity::Warning));
    }

    fn pattern(&mut self, value: &Value<'_>) -> Option<Pattern> {
        let pattern = Pattern::new(self.folder, self.string(value)?);
        pattern
            .map_err(|error| {
                self.report(value.span(), format!("invalid pattern: {}", error.kind()))
            })
            .ok()
    }

    fn is_readable(&mut self, file: File, value: &Value<'_>) -> bool {
        let Some(error) = read_error(self.db, file) else {
            return true;
        };
        let written = value.get_ref().as_str().unwrap_or_default();
        self.report(value.span(), format!("cannot read `{written}`: {error}"));
        false
    }

    fn choice<T: Copy>(&mut self, value: &Value<'_>, choices: &[(&str, T)]) -> Option<T> {
        let written = self.string(value)?;
        let found = choices.iter().find(|(name, _)| *name == written);
        if found.is_none() {
            let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
            self.report(
                value.span(),
                format!("expected one of {}, found `{written}`", quoted(&names)),
            );
        }
        found.map(|&(_, choice)| choice)
    }

    fn string<'v>(&mut self, value: &'v Value<'_>) -> Option<&'v str> {
        self.expect(value, "a string in quotes", value.get_ref().as_str())
    }

    fn strings(&mut self, value: &Value<'_>) -> Vec<String> {
        let items = self.expect(
            value,
            "a list of strings in `[...]`",
            value.get_ref().as_array(),
        );
        let mut strings = Vec::new();
        for item in items.into_iter().flatten() {
            strings.extend(self.string(item).map(str::to_owned));
        }
        strings
    }

    fn list<'v, 'i>(&mut self, value: &'v Value<'i>) -> &'v [Value<'i>] {
        let items = self.expect(
            value,
            "a list of paths in `[...]`",
            value.get_ref().as_array(),
        );
        items.map_or(&[], |items| items)
    }

    fn table(&mut self, value: &Value<'_>, entry: fn(&mut Self, &Key<'_>, &Value<'_>)) {
        let Some(table) = self.expect(value, "a table", value.get_ref().as_table()) else {
            return;
        };
        for (key, value) in table {
            entry(self, key, value);
        }
    }

    fn expect<T>(&mut self, value: &Value<'_>, expected: &str, found: Option<T>) -> Option<T> {
        if found.is_none() {
            let kind = value.get_ref().type_str();
            let article = if kind.starts_with(['a', 'i']) {
                "an"
            } else {
                "a"
            };
            self.report(
                value.span(),
                format!("expected {expected}, found {article} {kind}"),
            );
        }
        found
    }

    fn unknown(&mut self, what: &str, key: &Key<'_>, known: &[&str], advice: &str) {
        let range = range(key.span());
        let mut advice = advice.to_owned();
        let mut fix = None;
        if let Some(name) = nearest_name(key.get_ref(), known.iter().copied()) {
            let edits = vec![TextEdit::replace(range, name)];
            advice = format!("did you mean `{name}`?");
            fix = Some(Fix::guess(format!("Change to `{name}`"), edits));
        }

        let message = format!("unknown {what} `{key}`; {advice}");
        self.layer
            .problems
            .push(Diagnostic::new(Code::InvalidSettings, range, message).with_fixes(fix));
    }

    fn report(&mut self, span: Range<usize>, message: impl Into<String>) {
        self.layer
            .problems
            .push(Diagnostic::new(Code::InvalidSettings, range(span), message));
    }
}

fn range(span: Range<usize>) -> TextRange {
    TextRange::at(
        TextSize::new(span.start as u32),
        TextSize::new(span.len() as u32),
    )
}

pub(crate) fn quoted(names: &[&str]) -> String {
    format!("`{}`", names.join("`, `"))
}
