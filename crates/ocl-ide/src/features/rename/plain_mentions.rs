//! Edits to mentions that the checker never reads: default values, and paths in annotations and generator models.

use ocl_model::{Format, Name, xml};
use ocl_semantics::{ClassId, PropertyInfo, Scope, Target};
use ocl_syntax::{Lexer, SyntaxKind, TextEdit, TextRange, TextSize};
use ocl_workspace::{Db, File, linked_file, locate, text};

use super::Renaming;
use super::spelling::{in_attribute, in_path, is_name_char, whole_words};
use crate::support::occurrences::{Names, Referent, Usage, is_written_by_name};
use crate::support::source_text::slice;

/// Where Ecore and UML keep a default value.
const DEFAULT_ATTRIBUTES: [&str; 3] = ["defaultValueLiteral", "default", "value"];

impl Renaming<'_> {
    pub(super) fn plain_mention_edits(&self) -> Vec<(File, TextEdit)> {
        let mut edits = Vec::new();
        for &file in &self.family.files {
            let names = Names::new(self.db, file);
            for property in self.properties_with_renamed_default(names.scope) {
                edits.extend(self.default_value(property).map(|edit| (file, edit)));
            }
            for path in self.renamed_paths(names) {
                edits.extend(self.links_to(file, &path));
            }
        }
        edits
    }

    /// The file's properties whose default names a renamed literal as plain text.
    fn properties_with_renamed_default<'a>(&self, scope: &'a Scope) -> Vec<&'a PropertyInfo> {
        let old = &self.family.name;
        let mut found = Vec::new();
        for &(class, index) in scope.model.literals_named(old) {
            let literal = Target::Literal(class, index);
            if !self.family.has(scope, &Referent::Element(literal))
                || !is_written_by_name(self.db, scope, literal)
            {
                continue;
            }

            for property in &scope.model.properties {
                if property.origin.file == scope.file
                    && property.element.as_class() == Some(class)
                    && property.default_literal.as_ref() == Some(old)
                {
                    found.push(property);
                }
            }
        }
        found
    }

    fn default_value(&self, property: &PropertyInfo) -> Option<TextEdit> {
        let file = property.origin.file;
        let whole = locate(self.db, property.origin)?.whole;
        let declaration = slice(text(self.db, file), whole)?;
        let old = &self.family.name;

        let (range, new) = if file.format(self.db) == Format::Xml {
            (default_in_xml(declaration, old)?, in_attribute(self.new))
        } else {
            (default_in_text(declaration, old)?, self.new.to_owned())
        };
        Some(TextEdit::replace(range + whole.start(), new))
    }

    /// The paths of the renamed elements that an XML file declares.
    fn renamed_paths(&self, names: Names<'_>) -> Vec<String> {
        if names.scope.format != Format::Xml || names.document.units.is_empty() {
            return Vec::new();
        }

        let mut paths = Vec::new();
        for it in names.outside_bodies(0) {
            if it.usage == Usage::Declaration && self.family.has(names.scope, &it.referent) {
                paths.extend(ecore_path(names.scope, &it.referent));
            }
        }
        paths
    }

    /// Each `#//path` that leads into `home`, in the XML files that see it and the generator models beside it.
    fn links_to(&self, home: File, path: &str) -> Vec<(File, TextEdit)> {
        let db = self.db;
        let old_len = TextSize::of(&in_path(&self.family.name));
        let mut files = self.family.files.clone();
        files.extend(generator_models(db, home));
        files.retain(|file| file.format(db) == Format::Xml);

        let mut edits = Vec::new();
        for file in files {
            for (start, value) in xml_values(text(db, file)) {
                for (uri, end) in links_in(value, path) {
                    if linked_file(db, file, uri) == Some(home) {
                        let name = TextRange::at(start + end - old_len, old_len);
                        edits.push((file, TextEdit::replace(name, in_path(self.new))));
                    }
                }
            }
        }
        edits
    }
}

fn default_in_xml(element: &str, old: &str) -> Option<TextRange> {
    let old = in_attribute(old);
    let mut attributes = xml::tags(element).flat_map(|tag| tag.attributes());
    let default = attributes.find(|it| DEFAULT_ATTRIBUTES.contains(&it.name) && it.value == old)?;
    Some(default.value_range())
}

/// The name after the first `=`, with or without quotes.
fn default_in_text(declaration: &str, old: &str) -> Option<TextRange> {
    let before = Lexer::new(declaration).take_while(|&(kind, _)| kind != SyntaxKind::EQ);
    let start: TextSize = before.map(|(_, token)| TextSize::of(token)).sum();
    let words = whole_words(&declaration[start.into()..], old);
    Some(*words.first()? + start)
}

fn generator_models(db: &dyn Db, model: File) -> Vec<File> {
    let Some(folder) = model.path(db).parent() else {
        return Vec::new();
    };

    let mut paths = db.file_system().list(folder).files;
    paths.retain(|path| path.extension().is_some_and(|it| it == "genmodel"));
    paths.iter().map(|path| db.file(path)).collect()
}

/// The attributes' values and the elements' texts, each with its offset.
fn xml_values(text: &str) -> Vec<(TextSize, &str)> {
    let mut values = Vec::new();
    for tag in xml::tags(text) {
        for attribute in tag.attributes() {
            values.push((attribute.value_range().start(), attribute.value));
        }

        let (before, after) = text.split_at(tag.end());
        let content = after.split('<').next().unwrap_or_default();
        values.push((TextSize::of(before), content));
    }
    values
}

/// The URI before each `path` in a list of links, and where that path ends.
fn links_in<'a>(value: &'a str, path: &str) -> Vec<(&'a str, TextSize)> {
    let mut links = Vec::new();
    for (start, _) in value.match_indices(path) {
        let (before, after) = value.split_at(start + path.len());
        if !after.starts_with(|c| is_name_char(c) || c == '%' || c == '-') {
            let uri = value[..start].rsplit(char::is_whitespace).next();
            links.push((uri.unwrap_or_default(), TextSize::of(before)));
        }
    }
    links
}

/// Such as `#//sub/Class/feature`. It ends with the referent's own name.
fn ecore_path(scope: &Scope, referent: &Referent) -> Option<String> {
    let mut names = match *referent {
        Referent::Element(Target::Package(id)) => scope[scope[id].parent?].path.to_vec(),
        Referent::Element(Target::Class(id)) => scope[id].container.to_vec(),
        Referent::Element(Target::Literal(class, _)) => class_path(scope, class),
        Referent::Element(Target::Property(id)) => class_path(scope, scope[id].owner.as_class()?),
        Referent::Element(Target::Operation(id)) => class_path(scope, scope[id].owner.as_class()?),
        Referent::Parameter(Target::Operation(id), _) => {
            let mut names = class_path(scope, scope[id].owner.as_class()?);
            names.push(scope[id].name.clone());
            names
        }
        _ => return None,
    };
    names.push(referent.name(scope).into());

    // The outermost package is the root, which a path leaves out.
    let segments: Vec<String> = names.iter().skip(1).map(|name| in_path(name)).collect();
    (!segments.is_empty()).then(|| format!("#//{}", segments.join("/")))
}

fn class_path(scope: &Scope, class: ClassId) -> Vec<Name> {
    let mut names = scope[class].container.to_vec();
    names.push(scope[class].name.clone());
    names
}
