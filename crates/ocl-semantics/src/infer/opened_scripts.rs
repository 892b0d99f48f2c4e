//! What a script gets from the scripts that it opens.

use ocl_model::Name;
use ocl_workspace::{Db, File, document, own_imports};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Externals, infer};
use crate::{Scope, Type, VariableKind};

const MAX_OPENED_SCRIPTS: usize = 200;

/// The objects and variables, with their types.
pub(super) fn names(db: &dyn Db, scope: &Scope) -> FxHashMap<Name, Type> {
    let mut scripts = Vec::new();
    let mut seen = FxHashSet::from_iter([scope.file]);
    add_in_running_order(db, scope.file, &mut seen, &mut scripts);

    let mut names = FxHashMap::<Name, Type>::default();
    for file in scripts {
        let first_unit = document(db, file).units.first();
        let Some(script) = first_unit.and_then(|it| it.unit.bodies.first()) else {
            continue;
        };

        let object = |name: &str| names.get(name).cloned();
        let externals = Externals {
            self_type: None,
            object: Some(&object),
        };
        for variable in infer(scope, &script.body, &externals).variables {
            if variable.kind == VariableKind::Local {
                names.insert(variable.name, variable.ty);
            }
        }
    }
    names
}

/// Adds the scripts that `opener` opens, each after those that it opens in turn.
fn add_in_running_order(
    db: &dyn Db,
    opener: File,
    seen: &mut FxHashSet<File>,
    order: &mut Vec<File>,
) {
    for opened in own_imports(db, opener).iter().filter_map(|it| it.target) {
        let is_script = opened.format(db).notation().opens_scripts;
        if is_script && seen.len() <= MAX_OPENED_SCRIPTS && seen.insert(opened) {
            add_in_running_order(db, opened, seen, order);
            order.push(opened);
        }
    }
}
