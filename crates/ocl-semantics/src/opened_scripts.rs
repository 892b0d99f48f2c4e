//! What a script gets from the scripts that it opens.

use ocl_model::{Format, Name};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Externals, Scope, Type, VariableKind, infer};
use ocl_workspace::own_imports;
use ocl_workspace::{Db, File, MAX_IMPORT_DEPTH, document};

/// The objects and variables, with their types.
pub(crate) fn names(db: &dyn Db, scope: &Scope) -> FxHashMap<Name, Type> {
    let mut names = FxHashMap::<Name, Type>::default();
    for file in in_running_order(db, scope.file) {
        let Some(script) = document(db, file)
            .units
            .first()
            .and_then(|it| it.unit.bodies.first())
        else {
            continue;
        };
        let object = |name: &str| names.get(name).cloned();
        let typed = infer(
            scope,
            &script.body,
            &Externals {
                self_type: None,
                object: Some(&object),
            },
        );
        let own = typed
            .variables
            .into_iter()
            .filter(|it| it.kind == VariableKind::Local);
        names.extend(own.map(|it| (it.name, it.ty)));
    }
    names
}

/// Each script comes after those that it opens. `first` is left out.
fn in_running_order(db: &dyn Db, first: File) -> Vec<File> {
    let (mut order, mut seen) = (Vec::new(), FxHashSet::from_iter([first]));
    let mut open = vec![(first, own_imports(db, first).iter())];
    while let Some((_, imports)) = open.last_mut() {
        let mut scripts = imports
            .filter_map(|it| it.target)
            .filter(|it| it.format(db) == Format::Script);
        match scripts.find(|&it| seen.len() <= MAX_IMPORT_DEPTH && seen.insert(it)) {
            Some(next) => open.push((next, own_imports(db, next).iter())),
            None => order.extend(
                open.pop()
                    .map(|(file, _)| file)
                    .filter(|&file| file != first),
            ),
        }
    }
    order
}
