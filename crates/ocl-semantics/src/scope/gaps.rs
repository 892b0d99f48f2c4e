//! What a scope lacks, and which names may therefore exist unseen.

use ocl_model::{Format, ImportKind};
use ocl_workspace::{Db, File, Origin, ResolvedImport, declaring_units, dependencies, own_imports};

use super::Scope;
use crate::model::{Gap, Model, Survey, among};
use crate::types::Type;

/// What the files that are missing from a scope might have declared.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct MissingParts {
    /// The nearest that might have declared a type.
    pub(crate) types: Option<Gap>,
    /// The nearest that might have added features to the classes at hand.
    pub(crate) definitions: Option<Gap>,
}

impl MissingParts {
    pub(crate) fn of(db: &dyn Db, file: File, model: &Model) -> MissingParts {
        let seen = dependencies(db, file);
        if seen.lacks_model {
            return MissingParts::everything(Gap::NoModel);
        }

        let mut parts = MissingParts::default();
        let survey = Survey::of(db, &seen.files);
        for importer in among(&seen.files, &survey.with_missing_imports) {
            let imports = own_imports(db, importer).iter();
            for import in imports.filter(|import| import.target.is_none()) {
                parts.add(import, model);
            }
        }

        if seen.is_incomplete {
            let is_blank = |&other: &File| {
                other != file && declaring_units(db, other).iter().all(|it| it.is_empty())
            };
            if parts.types.is_none() || seen.files.iter().any(is_blank) {
                parts.types.get_or_insert(Gap::BrokenFile);
                parts.definitions.get_or_insert(Gap::BrokenFile);
            }
        }

        if declaring_units(db, file).iter().any(|unit| unit.is_excerpt) {
            parts.types.get_or_insert(Gap::Outside);
        }

        if !file.format(db).notation().imports_definitions {
            parts.definitions = None;
        }
        parts
    }

    fn everything(gap: Gap) -> MissingParts {
        MissingParts {
            types: Some(gap.clone()),
            definitions: Some(gap),
        }
    }

    fn add(&mut self, missing: &ResolvedImport, model: &Model) {
        let uri = &missing.import.uri;
        let gap = Gap::missing(uri);

        // Another form of the metamodel answers for it, and OCL knows the primitive types anyway.
        let is_replaced = gap == Gap::MissingMetamodel && model.uml_metamodel.is_some();
        let is_library = missing.import.kind == ImportKind::Library;
        if is_library && (is_replaced || uri.contains("PrimitiveTypes")) {
            return;
        }

        if missing.import.kind == ImportKind::Uri && may_hold_definitions(uri) {
            self.definitions.get_or_insert(gap.clone());
        }

        // In a profile, an unknown type is far more often a metaclass than anything else.
        if self.types.is_none() || gap == Gap::MissingMetamodel {
            self.types = Some(gap);
        }
    }
}

fn may_hold_definitions(uri: &str) -> bool {
    let uri = uri.split('#').next().unwrap_or(uri);
    let extension = uri.rsplit('.').next().unwrap_or_default();
    if let Some(format) = Format::from_extension(extension) {
        return format.notation().imports_definitions;
    }

    // A web address is the namespace of a model, unless it is that of a library of OCL operations.
    !uri.starts_with("http") || uri.to_lowercase().contains("ocl")
}

impl Scope {
    /// Why the declaration at `origin` has an unknown type, or a class there an unknown supertype.
    pub(crate) fn gap_at(&self, origin: Origin) -> Option<&Gap> {
        let of_definition = self.defined.gaps.get(&origin);
        of_definition.or_else(|| self.model.gaps.get(&origin))
    }

    pub(crate) fn has_gaps(&self) -> bool {
        self.missing.types.is_some() || !self.defined.gaps.is_empty() || !self.model.gaps.is_empty()
    }

    fn may_lack_definitions(&self) -> bool {
        self.is_incomplete && self.missing.definitions.is_some()
    }

    /// Whether a feature that cannot be found may exist all the same.
    pub(crate) fn may_hide_features(&self, ty: &Type) -> bool {
        *ty == Type::Error
            || (self.may_lack_definitions() && ty.element().is_none())
            || ty.classes().iter().any(|&class| self[class].is_open)
    }

    /// Like [`Scope::may_hide_features`], for one name.
    pub(crate) fn may_hide_feature(&self, ty: &Type, name: &str) -> bool {
        // A missing profile would have given the metaclasses that it extends such a role.
        let may_be_extension = self.missing.types.is_some() && name.starts_with("extension_");
        may_be_extension || self.may_hide_features(ty)
    }

    /// Whether a name that stands alone, and that no implicit source may hide, may exist all the same.
    pub(crate) fn may_hide_name(&self, name: &str) -> bool {
        let may_be_type = self.missing.types.is_some() && name.starts_with(char::is_uppercase);
        may_be_type || (self.may_lack_definitions() && name != "self")
    }
}
