//! Edits to mentions that the checker never reads: default values, and paths in annotations and generator models.

use ocl_model::Format;
use ocl_semantics::{ClassId, Scope, Target};
use ocl_syntax::{TextEdit, TextRange, TextSize};
use ocl_workspace::{Db, File, Origin, linked_file, locate, text};

use super::Renaming;
use super::spelling::{in_attribute, in_path, is_name_char};
use crate::support::occurrences::{Names, Referent, Usage, is_written_by_name};
use crate::support::source_text::slice;

impl Renaming<'_> {
    pub(super) fn plain_mention_edits(&self) -> Vec<(File, TextEdit)> {
        let mut edits = Vec::new();
        for &file in &self.family.files {
            let names = Names::new(self.db, file);
            edits.extend(self.default_values(names).map(|edit| (file, edit)));
            if names.scope.format != Format::Xml || names.document.units.is_empty() {
                continue;
            }
            for it in names.outside_bodies(0) {
                if it.usage == Usage::Declaration && self.family.has(names.scope, &it.referent) {
                    edits.extend(
                        ecore_path(names.scope, &it.referent)
                            .into_iter()
                            .flat_map(|path| self.paths(file, &path)),
                    );
                }
            }
        }
        edits
    }

    /// The defaults that name a renamed literal as plain text.
    fn default_values(&self, names: Names<'_>) -> impl Iterator<Item = TextEdit> {
        let (scope, old) = (names.scope, &self.family.name);
        let whole_text = move |origin: Origin| {
            let whole = locate(self.db, origin)?.whole;
            Some((whole.start(), slice(text(self.db, origin.file), whole)?))
        };
        let literals = scope.model.literals_named(old).iter();
        let renamed = literals.filter(move |&&(class, index)| {
            let literal = Target::Literal(class, index);
            self.family.has(scope, &Referent::Element(literal))
                && is_written_by_name(self.db, scope, literal)
        });
        let properties = renamed.flat_map(move |&(class, _)| {
            scope
                .model
                .properties
                .iter()
                .filter(move |it| it.element.as_class() == Some(class))
        });
        properties
            .filter(move |it| {
                it.origin.file == scope.file && it.default_literal.as_ref() == Some(old)
            })
            .filter_map(move |property| {
                let (start, text) = whole_text(property.origin)?;
                let is_xml = scope.format == Format::Xml;
                let is_default = |&(at, _): &(usize, &str)| {
                    let before = text[..at]
                        .trim_end_matches(['"', '\'', ' '])
                        .strip_suffix('=')
                        .map(str::trim_end);
                    before.is_some_and(|it| {
                        !is_xml
                            || ["defaultValueLiteral", "default", "value"]
                                .iter()
                                .any(|name| it.ends_with(name))
                    }) && !text[at + old.len()..].starts_with(is_name_char)
                };
                let (at, _) = text.match_indices(old.as_str()).find(is_default)?;
                let range = TextRange::at(
                    start + TextSize::of(&text[..at]),
                    TextSize::of(old.as_str()),
                );
                Some(TextEdit::replace(
                    range,
                    if is_xml {
                        in_attribute(self.new)
                    } else {
                        self.new.to_owned()
                    },
                ))
            })
    }

    /// Each `#//path` that leads into `home`, in the XML files that see it and the generator models beside it.
    fn paths(&self, home: File, path: &str) -> Vec<(File, TextEdit)> {
        let (db, old) = (self.db, in_path(&self.family.name));
        let siblings = home
            .path(db)
            .parent()
            .map(|folder| db.file_system().list(folder).files)
            .unwrap_or_default();
        let generator_models = siblings
            .iter()
            .filter(|it| it.extension().is_some_and(|it| it == "genmodel"));
        let files = self
            .family
            .files
            .iter()
            .copied()
            .chain(generator_models.map(|path| db.file(path)));
        let mut edits = Vec::new();
        for file in files.filter(|file| file.format(db) == Format::Xml) {
            let text = text(db, file);
            for (at, _) in text.match_indices(path) {
                let uri = text[..at]
                    .rsplit(|c: char| c.is_whitespace() || c == '"' || c == '\'')
                    .next()
                    .unwrap_or_default();
                let (before, after) = text.split_at(at + path.len());
                if !after.starts_with(|c| is_name_char(c) || c == '%' || c == '-')
                    && linked_file(db, file, uri) == Some(home)
                {
                    let range = TextRange::new(
                        TextSize::of(before) - TextSize::of(&old),
                        TextSize::of(before),
                    );
                    edits.push((file, TextEdit::replace(range, in_path(self.new))));
                }
            }
        }
        edits
    }
}

/// Such as `#//sub/Class/feature`. It ends with the referent's own name.
fn ecore_path(scope: &Scope, referent: &Referent) -> Option<String> {
    let of_class =
        |id: ClassId| [&*scope[id].container, std::slice::from_ref(&scope[id].name)].concat();
    let mut names = match *referent {
        Referent::Element(Target::Package(id)) => scope[scope[id].parent?].path.to_vec(),
        Referent::Element(Target::Class(id)) => scope[id].container.to_vec(),
        Referent::Element(Target::Literal(class, _)) => of_class(class),
        Referent::Element(Target::Property(id)) => of_class(scope[id].owner.as_class()?),
        Referent::Element(Target::Operation(id)) => of_class(scope[id].owner.as_class()?),
        Referent::Parameter(Target::Operation(id), _) => [
            of_class(scope[id].owner.as_class()?),
            vec![scope[id].name.clone()],
        ]
        .concat(),
        _ => return None,
    };
    names.push(referent.name(scope).into());
    // The outermost package is the root, which a path leaves out.
    let below_root = names.get(1..).filter(|names| !names.is_empty())?;
    Some(format!(
        "#//{}",
        below_root
            .iter()
            .map(|name| in_path(name))
            .collect::<Vec<_>>()
            .join("/")
    ))
}
