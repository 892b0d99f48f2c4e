//! Builds the scope of a file: its model, its `def`s, and the types of those that leave theirs out.

use std::sync::Arc;

use ocl_model::{Body, Extension, Feature, Name, Reference, TypeRef};
use ocl_syntax::Dialect;
use ocl_workspace::{Db, File, Severity, declaring_units, dependencies, own_imports};
use rustc_hash::FxHashMap;

use super::{Externals, infer, opened_scripts};
use crate::model::{FileSet, Gap, ModelKey, Survey, among, model};
use crate::scope::Definitions;
use crate::{Model, Place, Rules, Scope, Target, Type};

pub fn scope(db: &dyn Db, file: File) -> &Scope {
    shared_scope(db, file)
}

#[salsa::tracked(no_eq)]
pub(crate) fn shared_scope(db: &dyn Db, file: File) -> Arc<Scope> {
    Arc::new(scope_among(db, file, &dependencies(db, file).files))
}

/// The scope that `file` would have if it saw `files`. Scopes among the same files have the same ids.
pub fn scope_among(db: &dyn Db, file: File, files: &[File]) -> Scope {
    let survey = Survey::of(db, files);
    let key = ModelKey::among(db, files, survey);
    let mut scope = Scope::new(db, file, files, model(db, key).clone());

    let definers = among(files, &survey.with_definitions);
    if !definers.is_empty() {
        match shared_definitions(db, key, FileSet::of(db, &definers), scope.dialect) {
            Some(shared) => scope.defined = shared.clone(),
            None => add_definitions(db, &mut scope, &definers),
        }
    }

    if scope.notation.opens_scripts {
        scope.opened = opened_scripts::names(db, &scope);
    }
    scope
}

/// `None` if what the `def`s mean depends on who sees them.
#[salsa::tracked(no_eq)]
fn shared_definitions<'db>(
    db: &'db dyn Db,
    key: ModelKey<'db>,
    definers: FileSet<'db>,
    dialect: Dialect,
) -> Option<Arc<Definitions>> {
    let model = model(db, key);
    let definers = definers.by_path(db);
    if depend_on_viewer(db, model, &definers) {
        return None;
    }

    let mut scope = Scope::new(db, *definers.first()?, &[], model.clone());
    scope.dialect = dialect;
    scope.rules = Rules::of(dialect);
    add_definitions(db, &mut scope, &definers);
    Some(scope.defined)
}

/// A type that is left out is inferred among all that the viewer sees, and of two rivals the nearer one wins.
fn depend_on_viewer(db: &dyn Db, model: &Model, definers: &[File]) -> bool {
    let mut first_definers = FxHashMap::default();
    for &file in definers {
        let units = declaring_units(db, file);
        for extension in units.iter().flat_map(|unit| &unit.extensions) {
            let name = match &extension.feature {
                Feature::Property(property) => &property.name.text,
                Feature::Operation(operation) => &operation.signature.name.text,
            };
            let first = first_definers.entry((owning_class(model, extension), name));
            if *first.or_insert(file) != file || extension.untyped_body.is_some() {
                return true;
            }
        }
    }
    false
}

/// Its name as written. The library's types conform to each other, so they count as one.
fn owning_class<'a>(model: &Model, extension: &'a Extension) -> Option<&'a Name> {
    let TypeRef::Named(Reference::Path(path), _) = &extension.owner else {
        return None;
    };
    let name = &path.last()?.text;
    let class = *model.classes_named(name).first()?;
    model.type_of(class).as_class().map(|_| name)
}

fn add_definitions(db: &dyn Db, scope: &mut Scope, definers: &[File]) {
    let mut untyped = Vec::new();
    for &file in definers {
        let place = Place {
            seen: &dependencies(db, file).files,
            ..Place::in_file(file, own_imports(db, file), scope.rules)
        };
        for (declarations, unit) in declaring_units(db, file).iter().zip(0..) {
            for extension in &declarations.extensions {
                let definition = scope.add_definition(extension, &place, unit);
                if let Some(body) = &extension.untyped_body {
                    untyped.push((definition, file, body));
                }
            }
        }
    }

    for (definition, file, body) in untyped {
        infer_definition(scope, definition, file, body);
    }
}

fn infer_definition(scope: &mut Scope, definition: Target, file: File, body: &Body) {
    let typed = infer(scope, body, &Externals::default());
    let ty = typed.result_type().cloned().unwrap_or(Type::Error);

    let has_error = body.broken_at.is_some()
        || typed
            .diagnostics
            .iter()
            .any(|it| it.severity == Severity::Error);
    let gap = match &scope.missing.types {
        _ if has_error => Gap::Error(file),
        Some(missing) => missing.clone(),
        None => Gap::Untyped,
    };
    scope.set_type(definition, ty, gap);
}
