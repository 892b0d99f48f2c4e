//! Makes the objects that a script or an instance file describes.

use std::borrow::Cow;
use std::cell::OnceCell;

use ocl_model::Format;
use ocl_semantics::{Externals, Scope};
use ocl_syntax::TextRange;
use ocl_workspace::{
    Code, Db, Diagnostic, File, Severity, declares_types, dependencies, document, read_error,
    settings, text,
};
use rustc_hash::FxHashMap;

use crate::invariants::Verdict;
use crate::machine::{Context, Machine};
use crate::shell::MAX_OPENED;
use crate::store::Store;
use crate::world::{BodyRef, Prepared, Program, World, scope_in};

#[derive(Debug, Default)]
pub(crate) struct Snapshot {
    pub(crate) store: Store,
    /// What is wrong with the text. Checking a script finds these too.
    pub(crate) mistakes: Vec<Diagnostic>,
    /// What only making the objects shows.
    pub(crate) problems: Vec<Diagnostic>,
    pub(crate) contracts: FxHashMap<BodyRef, Verdict>,
}

#[salsa::tracked(no_eq)]
pub(crate) fn snapshot<'db>(db: &'db dyn Db, world: World<'db>, file: File) -> Snapshot {
    let script = read_script(db, scope_in(db, world, file), file, &Externals::default());
    let room: Vec<_> = (0..MAX_OPENED).map(|_| OnceCell::new()).collect();
    let mut machine = Machine::new(db, world, file, Cow::Owned(Store::default()));
    machine.run.opened.room = &room;
    let (mistakes, mut problems) = match (&script, read_error(db, file)) {
        (_, Some(error)) => (
            vec![whole_file(
                Code::UnreadableFile,
                format!("cannot read this snapshot: {error}"),
            )],
            Vec::new(),
        ),
        (Some((script, mistakes)), _) => {
            let program = Program::new(scope_in(db, world, file), script);
            (
                mistakes.clone(),
                machine.within(program, Context::default(), |it| it.run_script(mistakes)),
            )
        }
        _ if file.format(db) == Format::Xml => match ocl_model::read_instances(text(db, file)) {
            Ok(instances) => (Vec::new(), machine.load(file, instances)),
            Err(problem) => (Vec::new(), vec![Diagnostic::from(&problem)]),
        },
        _ => {
            let message = "a snapshot must be a USE script (`.soil`, `.cmd`) or an EMF instance file (`.xmi`)";
            (
                Vec::new(),
                vec![whole_file(Code::UnsupportedFormat, message)],
            )
        }
    };
    let (contracts, store) = (
        std::mem::take(&mut machine.run.verdicts),
        machine.store.into_owned(),
    );
    problems.extend(Machine::new(db, world, file, Cow::Borrowed(&store)).multiplicity_problems());
    problems.extend(crate::ownership::problems(
        scope_in(db, world, file),
        &store,
    ));
    problems.sort_by_key(|it| it.range.start());
    Snapshot {
        store,
        mistakes,
        problems,
        contracts,
    }
}

fn whole_file(code: Code, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(code, TextRange::default(), message)
}

/// With its errors in order. The typed tree is large and is needed only once, so it is not kept.
pub(crate) fn read_script(
    db: &dyn Db,
    scope: &Scope,
    file: File,
    externals: &Externals<'_>,
) -> Option<(Prepared, Vec<Diagnostic>)> {
    let unit = &(file.format(db) == Format::Script)
        .then(|| document(db, file))?
        .units
        .first()?
        .unit;
    let script = Prepared::new(scope, &unit.bodies.first()?.body, externals);
    let mut mistakes: Vec<Diagnostic> = unit.problems.iter().map(Diagnostic::from).collect();
    mistakes.extend(script.typed.diagnostics.iter().cloned());
    mistakes.retain(|it| it.severity == Severity::Error);
    mistakes.sort_by_key(|it| it.range.start());
    Some((script, mistakes))
}

fn models(db: &dyn Db, file: File) -> impl Iterator<Item = File> {
    dependencies(db, file)
        .files
        .iter()
        .copied()
        .filter(move |&it| !it.is_builtin(db) && declares_types(db, it))
}

/// The snapshots in the file's settings that are about its model, each with the files that the two see.
pub(crate) fn snapshots_for(db: &dyn Db, file: File) -> impl Iterator<Item = (File, World<'_>)> {
    let objects = settings(db, file)
        .objects
        .iter()
        .filter(move |&&objects| objects != file);
    objects.filter_map(move |&objects| {
        if models(db, objects).any(|model| models(db, file).any(|own| own == model)) {
            return Some((objects, World::around(db, &[file, objects])));
        }
        // The snapshot's own search may have missed the model, or found another with the same classes.
        let world = World::around(db, &[file]);
        let strangers = |Snapshot {
                             mistakes, problems, ..
                         }: &Snapshot| {
            let is_stranger = |it: &Diagnostic| {
                matches!(
                    it.code,
                    Code::UnknownType | Code::UnknownProperty | Code::UnknownName
                )
            };
            mistakes
                .iter()
                .chain(problems)
                .filter(|it| is_stranger(it))
                .count()
        };
        let fits = || {
            let (here, own) = (snapshot(db, world, objects), || {
                snapshot(db, World::around(db, &[objects]), objects)
            });
            here.store.count() > 0 && (strangers(here) == 0 || strangers(here) <= strangers(own()))
        };
        (models(db, file).next().is_some() && (models(db, objects).next().is_none() || fits()))
            .then_some((objects, world))
    })
}
