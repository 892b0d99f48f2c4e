//! Makes one class of what several diagrams say about it, as where one includes another.

use ocl_model::{Class, ClassKind, ClassPart, Declarations, Name};
use ocl_workspace::{Db, File, declaring_units};
use rustc_hash::FxHashMap;

use super::build::{Builder, UnitSource};
use super::gaps::Gap;
use super::{ClassId, Target};

/// A class's file, and its id in that file.
type Key = (File, Option<Name>);

#[derive(Default)]
pub(super) struct Parts<'db> {
    /// For each declaration that only adds to a class, the one that stands for the class.
    principals: FxHashMap<Key, Key>,
    /// Those declarations by their class, each with the index of its unit.
    additions: FxHashMap<ClassId, Vec<(&'db Class, usize)>>,
}

struct Candidate<'db> {
    file: File,
    class: &'db Class,
    package: Vec<&'db Name>,
}

impl<'db> Parts<'db> {
    pub(super) fn new(db: &'db dyn Db, files: &[File]) -> Parts<'db> {
        let mut parts = Parts::default();
        if files.len() < 2 {
            return parts;
        }

        let mut namesakes: FxHashMap<&Name, Vec<Candidate>> = FxHashMap::default();
        for &file in files {
            for unit in declaring_units(db, file) {
                for class in unit.classes.iter().filter(|class| class.part.is_some()) {
                    let package = package_path(unit, class);
                    let candidates = namesakes.entry(&class.name.text).or_default();
                    candidates.push(Candidate {
                        file,
                        class,
                        package,
                    });
                }
            }
        }

        for candidates in namesakes.values_mut() {
            // A type that only an attribute names is taken for a data type until some file knows better.
            candidates.sort_by_key(|it| (!it.is_declared(), it.class.kind == ClassKind::DataType));
            parts.choose_principals(candidates);
        }
        parts
    }

    fn choose_principals(&mut self, namesakes: &[Candidate]) {
        let mut chosen: Vec<&Candidate> = Vec::new();
        for candidate in namesakes {
            let others = || chosen.iter().filter(|it| it.file != candidate.file);
            let in_same_package = others().find(|it| it.package == candidate.package);
            let anywhere = || others().find(|it| it.is_declared() && !candidate.is_declared());
            match in_same_package.or_else(anywhere) {
                Some(principal) => _ = self.principals.insert(candidate.key(), principal.key()),
                None => chosen.push(candidate),
            }
        }
    }

    pub(super) fn is_addition(&self, file: File, class: &Class) -> bool {
        class.part.is_some() && self.principals.contains_key(&(file, class.id.clone()))
    }
}

impl Candidate<'_> {
    fn key(&self) -> Key {
        (self.file, self.class.id.clone())
    }

    fn is_declared(&self) -> bool {
        self.class.part == Some(ClassPart::Declared)
    }
}

/// Innermost first.
fn package_path<'db>(unit: &'db Declarations, class: &Class) -> Vec<&'db Name> {
    let mut path = Vec::new();
    let mut next = class.package;
    while let Some(package) = next.and_then(|index| unit.packages.get(index as usize)) {
        path.push(&package.name.text);
        next = package.parent;
    }
    path
}

impl<'db> Builder<'db> {
    /// Leads each addition's id and name to its class. All files must have been added.
    pub(super) fn link_parts(&mut self) {
        if self.parts.principals.is_empty() {
            return;
        }

        for unit in 0..self.units.len() {
            let source = self.units[unit];
            for class in &source.declarations.classes {
                let key = (source.place.file, class.id.clone());
                let principal = self.parts.principals.get(&key);
                let Some(id) = principal.and_then(|it| self.class_with_key(it.clone())) else {
                    continue;
                };

                self.register(&source, &class.id, Target::Class(id));
                self.notes.mention(class.name.site, Target::Class(id));
                self.file_notes(source.origin(&class.name));
                self.parts
                    .additions
                    .entry(id)
                    .or_default()
                    .push((class, unit));
            }
        }
    }

    /// A class's own declaration, then the additions to it, each with the index of its unit.
    pub(super) fn declarations_of(&self, id: ClassId) -> Vec<(&'db Class, usize)> {
        let mut declarations = vec![self.declaration_of(id)];
        declarations.extend(self.parts.additions.get(&id).into_iter().flatten());
        declarations
    }

    /// For a class that diagrams only mention, the missing file that may have declared it.
    pub(super) fn missing_declaration(&self, id: ClassId) -> Option<Gap> {
        let (class, _) = self.declaration_of(id);
        if class.part != Some(ClassPart::Mentioned) {
            return None;
        }

        let declarations = self.declarations_of(id);
        let mut imports = declarations
            .iter()
            .flat_map(|&(_, unit)| self.units[unit].place.imports);
        let missing = imports.find(|import| import.target.is_none())?;
        Some(Gap::missing(&missing.import.uri))
    }

    /// The class at `index` among a unit's declarations.
    pub(super) fn class_at(&self, source: &UnitSource<'db>, index: u32) -> Option<ClassId> {
        let class = source.declarations.classes.get(index as usize)?;
        match class.part {
            Some(_) => self.class_with_key((source.place.file, class.id.clone())),
            None => Some(ClassId(source.first_class + index)),
        }
    }

    fn class_with_key(&self, (file, id): Key) -> Option<ClassId> {
        match self.model.by_xmi_id.get(&(file, id?))? {
            &Target::Class(class) => Some(class),
            _ => None,
        }
    }
}
