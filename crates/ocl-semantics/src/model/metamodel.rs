//! The UML metamodel, which a profile's links must reach in whichever of its forms is at hand.

use ocl_model::{ImportKind, METAMODEL_ROOT_ID, Name, is_uml_metamodel_uri};
use ocl_workspace::{Db, File, ResolvedImport, declaring_units, own_imports};

use super::{ClassId, Model, Target};

/// The forms differ in the case of their top package, and constraints use either.
pub(super) fn is_metamodel_name(path: &[Name]) -> bool {
    path == ["uml"] || path == ["UML"]
}

#[salsa::tracked(returns(copy))]
pub(super) fn is_metamodel(db: &dyn Db, file: File) -> bool {
    let units = declaring_units(db, file);
    let top = units.iter().flat_map(|unit| &unit.packages).next();
    let mut classes = units.iter().flat_map(|unit| &unit.classes);

    top.is_some_and(|top| is_metamodel_name(std::slice::from_ref(&top.name.text)))
        && classes.any(|class| class.name.text == "Class")
}

/// Whether any form of the metamodel answers the import.
pub(super) fn wants_any_metamodel(import: &ResolvedImport) -> bool {
    import.import.kind == ImportKind::Library && is_uml_metamodel_uri(&import.import.uri)
}

/// The forms of the metamodel that another can stand in for. With two of them, a profile's
/// `Class` would differ from that of the constraints that use the profile.
pub(super) fn spare_metamodels(db: &dyn Db, seen: &[File], forms: &[File]) -> Vec<File> {
    if forms.len() < 2 {
        return Vec::new();
    }

    let is_spare = |form: &File| {
        let imports = seen.iter().flat_map(|&file| own_imports(db, file));
        let mut leading_here = imports.filter(|it| it.target == Some(*form)).peekable();
        leading_here.peek().is_some() && leading_here.all(wants_any_metamodel)
    };
    let mut spare: Vec<File> = forms.iter().copied().filter(is_spare).collect();
    if spare.len() == forms.len() {
        spare.remove(0);
    }
    spare
}

impl Model {
    pub fn is_metaclass(&self, class: ClassId) -> bool {
        Some(self[class].origin.file) == self.uml_metamodel
    }

    /// The metaclass of this name, in whichever package the metamodel has it.
    pub(super) fn metaclass(&self, name: &str) -> Option<ClassId> {
        let mut namesakes = self.classes_named(name).iter().copied();
        namesakes.find(|&id| Some(self[id].origin.file) == self.uml_metamodel)
    }

    /// What an id of one form of the metamodel means in another: `Class`, `Class-feature`, or `Kernel-Class`.
    pub(super) fn metamodel_element(&self, id: &str) -> Option<Target> {
        if id == METAMODEL_ROOT_ID {
            return self.metamodel_root().map(Target::Package);
        }

        let mut names = id.rsplit('-');
        let last = names.next()?;
        if let Some(class) = self.metaclass(last) {
            return Some(Target::Class(class));
        }
        let owner = self.metaclass(names.next()?)?;
        self.child(Target::Class(owner), last)
    }

    pub(super) fn metamodel_root(&self) -> Option<super::PackageId> {
        self.root_packages
            .get(&self.uml_metamodel?)?
            .first()
            .copied()
    }
}
