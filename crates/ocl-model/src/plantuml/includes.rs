//! `!include`: another diagram's file is an import, whose classes are one with their namesakes here.

use super::Reader;
use super::cursor::Cursor;
use crate::{ClassKind, ClassPart, Format, Import, ImportKind, TypeRef};

pub(super) const DIRECTIVES: &[&str] = &[
    "include",
    "include_once",
    "include_many",
    "includesub",
    "includeurl",
];

impl Reader<'_> {
    pub(super) fn include(&mut self, written: Cursor) {
        // PlantUML's own library holds icons and styles.
        if written.text.starts_with('<') {
            return;
        }

        let mut target = written.without_comment();
        target = target.enclosed('"', '"').unwrap_or(target);
        // `file!part` includes one part. The other parts can only add classes.
        let path = target.split_once("!").map_or(target, |(path, _)| path);

        let extension = path.text.rsplit('.').next().unwrap_or_default();
        let is_diagram = Format::from_extension(extension) == Some(Format::PlantUml);
        let is_plain_path = !path.text.contains("://") && !path.text.contains(['$', '%']);
        if !is_diagram || !is_plain_path {
            self.has_unread_include = true;
            return;
        }

        let site = self.unit.site(path.range());
        self.unit.declarations.imports.push(Import {
            uri: path.text.into(),
            site,
            kind: ImportKind::Library,
            alias: None,
            names: Vec::new(),
        });
    }

    /// What an include that was not followed says about a class is unknown, like the features of a missing supertype.
    pub(super) fn open_undeclared_classes(&mut self) {
        if !self.has_unread_include {
            return;
        }
        for class in &mut self.unit.declarations.classes {
            if class.part == Some(ClassPart::Mentioned) && class.kind == ClassKind::Class {
                class.supertypes.push(TypeRef::Unknown);
            }
        }
    }
}
