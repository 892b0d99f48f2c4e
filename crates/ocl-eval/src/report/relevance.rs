//! Finds the files that can have a bearing on a snapshot's objects, so that all other files share them.

use ocl_core::{Linkage, holds_script, only_defined_names};
use ocl_syntax::is_plain_name;
use ocl_workspace::{Db, File, dependencies, text};
use rustc_hash::FxHashSet;

/// `sortedBy` and `<` call this operation without naming it.
const COMPARISON: &str = "compareTo";

/// The model alone, unless another file of the linkage has a contract, a body or a `def` that making
/// the objects may come to.
#[salsa::tracked(returns(copy))]
pub(super) fn relevant_part<'db>(
    db: &'db dyn Db,
    linkage: Linkage<'db>,
    objects: File,
) -> Linkage<'db> {
    let model = linkage.of_model(db);
    if model == linkage {
        return model;
    }

    let mut defined = FxHashSet::default();
    for &file in linkage.files(db) {
        if model.files(db).contains(&file) {
            continue;
        }
        match only_defined_names(db, file) {
            Some(names) => defined.extend(names.iter().map(|name| name.as_str())),
            None => return linkage,
        }
    }
    if defined.contains(COMPARISON) || !defined.iter().all(|name| is_plain_name(name)) {
        return linkage;
    }

    // A `def` with a name that the model has may override that feature.
    let mut users = model.files(db).to_vec();
    let scripts = dependencies(db, objects).files.iter();
    users.extend(scripts.filter(|&&file| holds_script(db, file)));

    let ends_word = |c: char| !c.is_alphanumeric() && c != '_' && c != '$';
    let mut words = users.iter().flat_map(|&it| text(db, it).split(ends_word));
    if words.any(|word| defined.contains(word)) {
        linkage
    } else {
        model
    }
}
