//! Decides which snapshots are run, and which constraint files each is held to.

use ocl_core::Linkage;
use ocl_model::Format;
use ocl_semantics::{file_bodies, scope};
use ocl_workspace::{
    Code, Db, File, chosen, declares_types, dependencies, files_below, settings, workspace_root,
};
use rustc_hash::FxHashSet;

use super::snapshots::{Snapshot, is_snapshot, snapshot};

/// Those that are named to the command, or open in the editor.
#[salsa::tracked(returns(deref))]
pub(super) fn chosen_snapshots(db: &dyn Db) -> Vec<File> {
    let mut files = chosen(db).files.clone();
    files.retain(|&file| is_snapshot(db, file));
    files
}

pub(super) fn models(db: &dyn Db, file: File) -> Vec<File> {
    let mut files = dependencies(db, file).files.to_vec();
    files.retain(|&it| !it.is_builtin(db) && declares_types(db, it));
    files
}

/// The snapshots that are about the file's model, each with the files that the two see: those in its
/// settings, then the chosen ones.
pub fn snapshots_for(db: &dyn Db, file: File) -> Vec<(File, Linkage<'_>)> {
    let listed = &settings(db, file).objects;
    let others = chosen_snapshots(db).iter();
    let others = others.filter(|it| !listed.contains(it));

    let mut found = Vec::new();
    for &objects in listed.iter().chain(others) {
        if let Some(linkage) = joint_linkage(db, file, objects) {
            found.push((objects, linkage));
        }
    }
    found
}

/// `None` if the snapshot is not about the file's model.
pub(super) fn joint_linkage(db: &dyn Db, file: File, objects: File) -> Option<Linkage<'_>> {
    // A model is the objects of its metamodel, which may be built in.
    if objects != file && objects.format(db) == Format::Xml && declares_types(db, objects) {
        let linkage = Linkage::around(db, &[file]);
        return (snapshot(db, linkage, objects).store.count() > 0).then_some(linkage);
    }

    let own_models = models(db, file);
    if own_models.is_empty() || objects == file {
        return None;
    }

    let other_models = models(db, objects);
    if other_models.iter().any(|it| own_models.contains(it)) {
        return Some(Linkage::around(db, &[file, objects]));
    }

    // The snapshot's own search may have missed the model, or found another with the same classes.
    let linkage = Linkage::around(db, &[file]);
    let suits = if settings(db, file).objects.contains(&objects) {
        other_models.is_empty() || fits(db, linkage, objects)
    } else {
        other_models.is_empty() && fits_wholly(snapshot(db, linkage, objects))
    };
    suits.then_some(linkage)
}

/// The files whose constraints a chosen snapshot is held to: its model, and those that see that model.
pub fn constraint_files(db: &dyn Db, objects: File) -> Vec<File> {
    let chosen = chosen(db);
    let mut viewers = vec![objects];
    viewers.extend(&chosen.files);

    if !chosen.is_exhaustive {
        let own_models = models(db, objects);
        let settings = settings(db, objects);
        for &file in files_below(db, workspace_root(db, objects)) {
            if file.format(db) == Format::Ocl
                && !settings.excludes(file.path(db))
                && models(db, file).iter().any(|it| own_models.contains(it))
                && constrains(db, file, &own_models)
            {
                viewers.push(file);
            }
        }
    }

    let mut seen = FxHashSet::default();
    let mut files = Vec::new();
    for viewer in viewers {
        for &file in &dependencies(db, viewer).files {
            if seen.insert(file)
                && holds_constraints(db, file)
                && joint_linkage(db, file, objects).is_some()
            {
                files.push(file);
            }
        }
    }
    files
}

/// With `--model`, every file sees the model, also one that is about something else.
fn constrains(db: &dyn Db, file: File, models: &[File]) -> bool {
    let scope = scope(db, file);

    file_bodies(db, file).any(|it| {
        let context = scope.resolve_context(&it.body().context).self_type;
        let class = context.and_then(|ty| ty.as_class());
        class.is_some_and(|class| models.contains(&scope[class].origin.file))
    })
}

fn holds_constraints(db: &dyn Db, file: File) -> bool {
    !file.is_builtin(db)
        && !file.is_settings(db)
        && !is_snapshot(db, file)
        && !settings(db, file).rules.contains(&file)
}

/// Whether a snapshot suits these files no worse than the model that it finds itself.
fn fits(db: &dyn Db, linkage: Linkage<'_>, objects: File) -> bool {
    let here = snapshot(db, linkage, objects);
    if here.store.count() == 0 {
        return false;
    }

    let unknown = unknown_names(here);
    let own = || snapshot(db, Linkage::around(db, &[objects]), objects);
    unknown == 0 || unknown <= unknown_names(own())
}

fn fits_wholly(snapshot: &Snapshot) -> bool {
    snapshot.store.count() > 0 && unknown_names(snapshot) == 0
}

fn unknown_names(snapshot: &Snapshot) -> usize {
    let codes = [Code::UnknownType, Code::UnknownProperty, Code::UnknownName];
    let all = snapshot.mistakes.iter().chain(&snapshot.problems);
    all.filter(|it| codes.contains(&it.code)).count()
}
