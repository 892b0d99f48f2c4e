//! Builds the scope of a file: its model, its `def`s, and the types of those that leave theirs out.

use ocl_model::Body;
use ocl_workspace::{Db, File, Severity, declaring_units, dependencies, own_imports};

use super::{Externals, infer, opened_scripts};
use crate::model::{Gap, ModelFiles, drop_spare_metamodels, model};
use crate::{Place, Scope, Target, Type};

#[salsa::tracked(no_eq)]
pub fn scope(db: &dyn Db, file: File) -> Scope {
    scope_among(db, file, &dependencies(db, file).files)
}

/// The scope that `file` would have if it saw `files`. Scopes among the same files have the same ids.
pub fn scope_among(db: &dyn Db, file: File, files: &[File]) -> Scope {
    let mut model_files = files.to_vec();
    model_files.retain(|&it| {
        declaring_units(db, it)
            .iter()
            .any(|unit| unit.declares_types())
    });
    drop_spare_metamodels(db, files, &mut model_files);

    let model = model(db, ModelFiles::new(db, model_files)).clone();
    let mut scope = Scope::new(db, file, model);

    let mut untyped = Vec::new();
    for &seen in files {
        let place = Place {
            file: seen,
            imports: own_imports(db, seen),
            rules: scope.rules,
            package: &[],
            type_parameters: &[],
            is_selective: false,
            wants_class: false,
        };
        for (declarations, unit) in declaring_units(db, seen).iter().zip(0..) {
            for extension in &declarations.extensions {
                let definition = scope.add_definition(extension, &place, unit);
                if let Some(body) = &extension.untyped_body {
                    untyped.push((definition, seen, body));
                }
            }
        }
    }
    for (definition, file, body) in untyped {
        infer_definition(&mut scope, definition, file, body);
    }

    if scope.notation.opens_scripts {
        scope.opened = opened_scripts::names(db, &scope);
    }
    scope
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
