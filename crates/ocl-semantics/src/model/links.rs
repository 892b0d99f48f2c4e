//! Follows XMI links, which name an element by its id or by its path in a file.

use ocl_model::{Ident, ImportKind, Link, LinkTarget};
use ocl_workspace::{Code, File};

use super::metamodel::wants_any_metamodel;
use super::{ClassId, Fault, Gap, Model, Notes, PackageId, Place, Target};
use crate::Type;

impl Model {
    /// The type that a link stands for.
    pub(super) fn linked_type(&self, place: &Place<'_>, link: &Link, notes: &mut Notes) -> Type {
        let gap = match self.try_follow(place, link, notes) {
            Ok(Target::Class(id)) => return self.type_of(id),
            Ok(Target::Association(_)) => Gap::Association,
            Ok(_) => Gap::Untyped,
            Err(gap) => gap,
        };

        if let (Gap::DanglingLink(_), LinkTarget::Id(id)) = (&gap, &link.target) {
            let file = if link.uri.is_empty() {
                "this file".to_owned()
            } else {
                format!("`{}`", link.uri)
            };
            let message = format!("{file} has no type with the id `{id}`");
            notes.fault(link.site, Fault::new(Code::UnknownType, message).warning());
        }
        notes.unknown(gap)
    }

    pub(super) fn follow(
        &self,
        place: &Place<'_>,
        link: &Link,
        notes: &mut Notes,
    ) -> Option<Target> {
        self.try_follow(place, link, notes).ok()
    }

    /// A link into a missing file is no fault of its own: the import is.
    pub(super) fn try_follow(
        &self,
        place: &Place<'_>,
        link: &Link,
        notes: &mut Notes,
    ) -> Result<Target, Gap> {
        let file = self.linked_file(place, link)?;
        let (root, segments) = match &link.target {
            LinkTarget::Path { root, segments } => (*root, segments),
            LinkTarget::NamedId(id) => {
                let target = self.by_xmi_id.get(&(file, id.clone()));
                let target = *target.ok_or(Gap::DanglingLink(file))?;
                notes.mention(link.site, target);
                return Ok(target);
            }
            LinkTarget::Id(id) => {
                let mut target = self.by_xmi_id.get(&(file, id.clone())).copied();
                if Some(file) == self.uml_metamodel {
                    target = target.or_else(|| self.metamodel_element(id));
                }
                let target = target.ok_or(Gap::DanglingLink(file))?;
                notes.links.push((link.site, target));
                return Ok(target);
            }
        };

        let roots = self.root_packages.get(&file);
        let root = roots.and_then(|roots| roots.get(root as usize));
        let mut current = Target::Package(*root.ok_or(Gap::DanglingLink(file))?);
        for segment in segments {
            let Some(next) = self.child(current, &segment.text) else {
                let fault = self.no_such_child(current, segment);

                // Only the file's own author can mend a link within it.
                if link.uri.is_empty() {
                    notes.fault(segment.site, fault);
                    return Err(Gap::Error(file));
                }
                notes.fault(segment.site, fault.warning());
                return Err(Gap::DanglingLink(file));
            };
            notes.mention(segment.site, next);
            current = next;
        }
        Ok(current)
    }

    fn linked_file(&self, place: &Place<'_>, link: &Link) -> Result<File, Gap> {
        if link.uri.is_empty() {
            return Ok(place.file);
        }

        let mut imports = place.imports.iter();
        let import =
            imports.find(|it| it.import.uri == link.uri && it.import.kind != ImportKind::Package);
        if let Some(metamodel) = self.uml_metamodel
            && import.is_some_and(wants_any_metamodel)
        {
            return Ok(metamodel);
        }

        match import.and_then(|import| import.target) {
            Some(file) if self.files.contains(&file) => Ok(file),
            Some(_) => Err(Gap::BrokenFile),
            None => Err(Gap::missing(&link.uri)),
        }
    }

    fn no_such_child(&self, parent: Target, name: &Ident) -> Fault {
        let Target::Class(class) = parent else {
            return Fault::unknown_type_in(Some(parent), name.text.clone());
        };
        let message = format!("`{}` has no feature `{}`", self[class].name, name.text);
        Fault::new(Code::UnknownProperty, message)
    }

    pub(super) fn child(&self, parent: Target, name: &str) -> Option<Target> {
        match parent {
            Target::Package(package) => self.package_child(package, name),
            Target::Class(class) => self.class_child(class, name),
            _ => None,
        }
    }

    fn package_child(&self, package: PackageId, name: &str) -> Option<Target> {
        // EMF calls the second class of one name `Name.1`.
        let numbered = name
            .rsplit_once('.')
            .and_then(|(name, number)| Some((name, number.parse().ok()?)));
        let (class_name, number) = numbered.unwrap_or((name, 0));
        let namesakes = self.classes_named(class_name).iter();
        if let Some(&class) = namesakes
            .filter(|&&id| self[id].package == Some(package))
            .nth(number)
        {
            return Some(Target::Class(class));
        }

        if Some(package) == self.metamodel_root()
            && let Some(class) = self.metaclass(name)
        {
            return Some(Target::Class(class));
        }
        self.subpackage(package, name).map(Target::Package)
    }

    pub(super) fn subpackage(&self, package: PackageId, name: &str) -> Option<PackageId> {
        let mut namesakes = self.packages_by_name.get(name)?.iter().copied();
        namesakes.find(|&id| self[id].parent == Some(package))
    }

    fn class_child(&self, class: ClassId, name: &str) -> Option<Target> {
        let ancestors = &self[class].ancestors;
        if let Some(id) = self
            .members
            .properties
            .named(name)
            .of_each(ancestors)
            .next()
        {
            return Some(Target::Property(id));
        }
        if let Some(id) = self
            .members
            .operations
            .named(name)
            .of_each(ancestors)
            .next()
        {
            return Some(Target::Operation(id));
        }
        Some(Target::Literal(class, self.literal_index(class, name)?))
    }
}
