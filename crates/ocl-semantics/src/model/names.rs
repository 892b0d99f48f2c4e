//! Looks up packages, classes and types by name.

use std::sync::Arc;

use ocl_model::{ClassKind, CollectionKind, Ident, Name, Reference, TypeRef};

use super::metamodel::is_metamodel_name;
use super::{AssociationId, ClassId, Fault, Gap, Model, Notes, PackageId, Target};
use crate::{Rules, Type, TypeParameter, library};
use ocl_workspace::SpellingIndex;
use ocl_workspace::{Code, File, ResolvedImport};

/// Where a name stands.
#[derive(Debug, Clone, Copy)]
pub struct Place<'a> {
    pub file: File,
    pub imports: &'a [ResolvedImport],
    /// The files in sight, nearest first. Where that is not known, the imports tell which are nearer.
    pub(crate) seen: &'a [File],
    pub rules: &'static Rules,
    /// As the file writes it, so perhaps with an alias, or without its outer packages.
    pub package: &'a [Name],
    pub type_parameters: &'a [Arc<TypeParameter>],
    /// A USE file sees only the names that it imports itself.
    pub is_selective: bool,
    /// The name is a supertype or an association's end, so a class comes before a type of the library.
    pub(crate) wants_class: bool,
}

impl<'a> Place<'a> {
    /// Outside any package.
    pub(crate) fn in_file(
        file: File,
        imports: &'a [ResolvedImport],
        rules: &'static Rules,
    ) -> Place<'a> {
        Place {
            file,
            imports,
            seen: &[],
            rules,
            package: &[],
            type_parameters: &[],
            is_selective: false,
            wants_class: false,
        }
    }

    /// Lower is nearer. It decides between namesakes in different files.
    pub(crate) fn remoteness(&self, file: File) -> usize {
        if file == self.file {
            return 0;
        }
        let in_sight = self.seen.iter().position(|&it| it == file);
        let imported = || self.imports.iter().position(|it| it.target == Some(file));
        in_sight.or_else(imported).map_or(usize::MAX, |it| it + 1)
    }

    fn aliased(&self, name: &str) -> Option<&ResolvedImport> {
        self.imports.iter().find(|it| {
            it.import
                .alias
                .as_ref()
                .is_some_and(|alias| alias.text == name)
        })
    }

    /// Whether `written` names the container with this full path in this file.
    fn names_container(&self, written: &[Name], file: File, path: &[Name]) -> bool {
        let by_alias = |(first, rest): (&Name, &[Name])| {
            self.aliased(first)
                .is_some_and(|import| import.target == Some(file) && path.ends_with(rest))
        };
        path.ends_with(written) || written.split_first().is_some_and(by_alias)
    }

    pub(super) fn sees(&self, prefix: &[Name], name: &str, file: File) -> bool {
        let lists = |import: &ResolvedImport| {
            let is_listed = |path: &Vec<Ident>| {
                path.iter()
                    .map(|it| it.text.as_str())
                    .eq(prefix.iter().map(Name::as_str).chain([name]))
            };
            import.target == Some(file)
                && (import.import.names.is_empty() || import.import.names.iter().any(is_listed))
        };
        !self.is_selective || file == self.file || self.imports.iter().any(lists)
    }

    /// Lower is nearer: first by the packages around the place, then by the file.
    fn distance(&self, file: File, container: &[Name]) -> (usize, usize) {
        let depth = (1..=self.package.len())
            .rev()
            .position(|len| self.names_container(&self.package[..len], file, container));
        (
            depth.unwrap_or(usize::MAX - usize::from(container.is_empty())),
            self.remoteness(file),
        )
    }
}

impl Model {
    /// The nearest class whose qualified name ends with `prefix::name`.
    pub fn class_named(&self, place: &Place<'_>, prefix: &[Name], name: &str) -> Option<ClassId> {
        let candidates = self.classes_by_name.get(name)?;
        let fitting = candidates.iter().copied().filter(|&id| {
            let class = &self[id];
            let by_prefix = || {
                class
                    .package
                    .is_some_and(|package| self[package].has_nickname(prefix))
            };
            let is_metaclass =
                || Some(class.origin.file) == self.uml_metamodel && is_metamodel_name(prefix);
            let is_merged = || {
                let mut receivers = self.merges.keys();
                receivers.any(|&it| self[it].path.ends_with(prefix) && self.is_merged_into(id, it))
            };
            (place.names_container(prefix, class.origin.file, &class.container)
                || by_prefix()
                || is_metaclass()
                || is_merged())
                && place.sees(prefix, name, class.origin.file)
        });
        let rank = |id: ClassId| {
            let (depth, remoteness) = place.distance(self[id].origin.file, &self[id].container);

            // A package's own class hides the one that it merges.
            let is_elsewhere = !self[id].container.ends_with(prefix) && !self.merges.is_empty();
            (
                is_elsewhere,
                depth,
                !self.is_imported(place, id),
                remoteness,
            )
        };
        fitting.reduce(|best, next| if rank(next) < rank(best) { next } else { best })
    }

    /// Whether a UML package around the place imports the class, or the package that holds it.
    fn is_imported(&self, place: &Place<'_>, class: ClassId) -> bool {
        let brings = |target| {
            target == Target::Class(class)
                || Some(target) == self[class].package.map(Target::Package)
        };
        let encloses = |package: PackageId| {
            (1..=place.package.len()).any(|len| self[package].path.ends_with(&place.package[..len]))
        };
        self.package_imports
            .iter()
            .any(|&(package, target)| brings(target) && encloses(package))
    }

    pub fn package_named(&self, place: &Place<'_>, path: &[Name]) -> Option<PackageId> {
        let by_name = self
            .packages_by_name
            .get(path.last()?)
            .into_iter()
            .flatten()
            .copied();
        let fitting =
            by_name.filter(|&id| place.names_container(path, self[id].origin.file, &self[id].path));
        let nearest =
            fitting.min_by_key(|&id| place.distance(self[id].origin.file, &self[id].path));
        nearest.or_else(|| match path {
            [alias] if let Some(import) = place.aliased(alias) => {
                self.root_packages.get(&import.target?)?.first().copied()
            }
            [_] if is_metamodel_name(path) && self.uml_metamodel.is_some() => self.metamodel_root(),
            [_] => {
                let packages = (0..self.packages.len() as u32).map(PackageId);
                let nicknamed = packages.filter(|&id| self[id].has_nickname(path));
                nicknamed.min_by_key(|&id| place.remoteness(self[id].origin.file))
            }
            _ => None,
        })
    }

    pub fn association_named(&self, name: &str) -> Option<AssociationId> {
        self.associations_by_name.get(name)?.first().copied()
    }

    /// Whether a script makes links by setting this role, since no name singles out its association.
    pub fn is_set_through_role(&self, role: &crate::PropertyInfo) -> bool {
        let crate::PropertyKind::Role { association, .. } = role.kind else {
            return false;
        };
        let info = &self[association];
        let has_own_name =
            !info.name.is_empty() && self.association_named(&info.name) == Some(association);
        !has_own_name && info.ends.len() == 2 && info.class.is_none()
    }

    /// Each enumeration that has such a literal, with the literal's index.
    pub fn literals_named(&self, name: &str) -> &[(ClassId, u32)] {
        self.literals_by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// Where the literal stands in [`ClassInfo::literals`](super::ClassInfo::literals).
    pub(crate) fn literal_index(&self, class: ClassId, name: &str) -> Option<u32> {
        let named = self.literals_named(name);
        let &(owner, index) = named.get(named.partition_point(|&(owner, _)| owner < class))?;
        (owner == class).then_some(index)
    }

    /// The names of the classes that a misspelt name may stand for.
    pub(crate) fn class_names_near(&self, written: &str) -> impl Iterator<Item = &str> + use<'_> {
        self.spellings
            .get_or_init(|| SpellingIndex::new(self.classes_by_name.keys()).into())
            .near(written)
    }

    pub fn classes_named(&self, name: &str) -> &[ClassId] {
        self.classes_by_name.get(name).unwrap_or_default()
    }

    /// The type that `prefix::name` stands for, and what declares it.
    pub fn type_named(
        &self,
        place: &Place<'_>,
        prefix: &[Name],
        name: &str,
    ) -> Option<(Type, Option<Target>)> {
        let of_library = |ty: Type| {
            let target = ty
                .library_name()
                .and_then(|name| library().type_named(name))
                .map(Target::LibraryType);
            (ty, target)
        };
        let is_standard = prefix.is_empty() || prefix == ["ocl"];
        let exists = |ty: &Type| place.rules.has_ocl2_types || *ty != Type::Invalid;
        let is_hidden = || place.wants_class && self.class_named(place, prefix, name).is_some();
        if let Some(ty) =
            Type::reserved(name).filter(|ty| prefix.is_empty() && exists(ty) && !is_hidden())
        {
            return Some(of_library(ty));
        }
        if let Some(parameter) = place
            .type_parameters
            .iter()
            .rev()
            .find(|it| prefix.is_empty() && it.name == name)
        {
            return Some((Type::Parameter(parameter.clone()), None));
        }
        if let Some(id) = self.class_named(place, prefix, name) {
            return Some((self.type_of(id), Some(Target::Class(id))));
        }
        // With no element type, Eclipse takes a collection of anything.
        let raw = CollectionKind::from_name(name).map(|kind| Type::collection(kind, Type::Any));
        let raw = raw.or_else(|| (name == "Map").then(|| Type::map(Type::Any, Type::Any)));
        // Definitions in the library's own package may name its type parameters.
        let parameter = (place.package == ["ocl"] && matches!(name, "T" | "K" | "V")).then(|| {
            Type::Parameter(Arc::new(TypeParameter {
                name: name.into(),
                bound: Type::Any,
            }))
        });
        let float = (place.rules.has_float && name == "Float").then_some(Type::Real);
        float
            .or(raw)
            .or(parameter)
            .or_else(|| Type::of_library(name))
            .or_else(|| Type::of_metamodel(name, !prefix.is_empty()))
            .filter(|_| is_standard && place.rules.has_ocl2_types)
            .map(of_library)
    }

    /// A data type that stands for a primitive type is that type.
    pub fn type_of(&self, class: ClassId) -> Type {
        match self[class].kind {
            ClassKind::Alias(primitive) => primitive.into(),
            _ => self.library_copy(class).unwrap_or(Type::class(class)),
        }
    }

    /// Eclipse's library is an Ecore model too, whose types other models refer to as classes.
    fn library_copy(&self, class: ClassId) -> Option<Type> {
        if *self[class].container != ["oclstdlib"] {
            return None;
        }
        Type::of_library(&self[class].name)
    }

    /// Resolves the type of the declaration that is called `name`, and notes why it is unknown if it is.
    pub(crate) fn declared_type(
        &self,
        place: &Place<'_>,
        name: &Ident,
        ty: &TypeRef,
        notes: &mut Notes,
    ) -> Type {
        let known = notes.gaps.len();
        let resolved = self.resolve_type(place, ty, notes);
        if let Some(gap) = notes.gaps.get(known) {
            notes.untyped.push((name.site, gap.clone()));
        }
        resolved
    }

    /// What each segment of a resolved path's prefix stands for.
    pub(crate) fn prefix_targets(
        &self,
        place: &Place<'_>,
        prefix: &[Name],
    ) -> impl Iterator<Item = Option<Target>> {
        (1..=prefix.len()).map(move |len| {
            let alias = place
                .aliased(&prefix[0])
                .filter(|_| len == 1)
                .and_then(|it| {
                    Some(Target::Alias(ocl_workspace::Origin {
                        site: it.import.alias.as_ref()?.site,
                        ..it.origin
                    }))
                });
            let package = || {
                self.package_named(place, &prefix[..len])
                    .map(Target::Package)
            };
            alias.or_else(package).or_else(|| {
                self.class_named(place, &prefix[..len - 1], &prefix[len - 1])
                    .map(Target::Class)
            })
        })
    }

    pub(crate) fn note_prefix(&self, place: &Place<'_>, prefix: &[Ident], notes: &mut Notes) {
        let names: Vec<Name> = prefix.iter().map(|ident| ident.text.clone()).collect();
        let targets = prefix.iter().zip(self.prefix_targets(place, &names));
        notes
            .mentions
            .extend(targets.filter_map(|(ident, target)| Some((ident.site, target?))));
    }

    pub(crate) fn resolve_type(&self, place: &Place<'_>, ty: &TypeRef, notes: &mut Notes) -> Type {
        let mut resolve = |ty: &TypeRef| self.resolve_type(place, ty, notes);
        match ty {
            TypeRef::Named(reference, arguments) => {
                let arguments: Vec<Type> = arguments.iter().map(resolve).collect();
                match self.resolve_named_type(place, reference, notes) {
                    // See `library_copy`.
                    Type::Class(id, _)
                        if let Some(kind) = CollectionKind::from_name(&self[id].name)
                            .filter(|_| *self[id].container == ["oclstdlib"]) =>
                    {
                        Type::collection(kind, arguments.into_iter().next().unwrap_or(Type::Any))
                    }
                    Type::Class(id, _) if !arguments.is_empty() => {
                        Type::Class(id, Some(Arc::new(arguments)))
                    }
                    ty => ty,
                }
            }
            TypeRef::Primitive(primitive) => Type::from(*primitive),
            TypeRef::Collection(kind, element) => Type::collection(*kind, resolve(element)),
            TypeRef::Map(key, value) => Type::map(resolve(key), resolve(value)),
            TypeRef::Tuple(parts) => Type::tuple(
                parts
                    .iter()
                    .map(|(name, ty)| (name.clone(), resolve(ty)))
                    .collect(),
            ),
            TypeRef::Outside(name) => match self.class_named(place, &[], name) {
                Some(class) => self.type_of(class),
                None => notes.unknown(Gap::Outside),
            },
            TypeRef::Unknown => notes.unknown(Gap::Untyped),
        }
    }

    fn resolve_named_type(
        &self,
        place: &Place<'_>,
        reference: &Reference,
        notes: &mut Notes,
    ) -> Type {
        let path = match reference {
            Reference::Path(path) => path,
            Reference::Link(link) => return self.linked_type(place, link, notes),
        };
        let Some((last, prefix)) = path.split_last() else {
            return notes.unknown(Gap::Untyped);
        };
        let names: Vec<Name> = prefix.iter().map(|ident| ident.text.clone()).collect();
        if let Some((ty, target)) = self.type_named(place, &names, &last.text) {
            self.note_prefix(place, prefix, notes);
            notes
                .mentions
                .extend(target.map(|target| (last.site, target)));
            return ty;
        }

        // An association may be a context or a type. Its links are no objects here, so nothing is known of them.
        if let Some(association) = self.association_named(&last.text) {
            notes.mention(last.site, Target::Association(association));
            if !place.wants_class {
                return notes.unknown(Gap::Association);
            }
            let message = format!(
                "`{}` is an association, and a class must stand here; make it an association class",
                last.text
            );
            notes.fault(last.site, Fault::new(Code::InvalidModel, message));
            return notes.unknown(Gap::Error(place.file));
        }

        let containers: Vec<Target> = self
            .prefix_targets(place, &names)
            .map_while(|it| it)
            .collect();
        let (site, fault) = match prefix.get(containers.len()) {
            Some(package) => (package.site, self.unknown_package(&package.text)),
            None => (
                last.site,
                Fault::unknown_type_in(containers.last().copied(), last.text.clone()),
            ),
        };
        let gap = if fault.needs_whole_model {
            Gap::UnknownName(place.file)
        } else {
            Gap::Error(place.file)
        };
        notes.fault(site, fault);
        notes.unknown(gap)
    }

    pub(crate) fn unknown_package(&self, name: &str) -> Fault {
        let nearest =
            ocl_workspace::nearest_name(name, self.packages_by_name.keys().map(Name::as_str));
        let message = format!("there is no package `{name}` here");
        Fault {
            needs_whole_model: true,
            ..Fault::new(Code::UnknownType, message).suggesting(nearest)
        }
    }
}
