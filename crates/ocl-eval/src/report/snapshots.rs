//! Makes the objects that a script or an instance file describes.

use std::borrow::Cow;
use std::sync::Arc;

use ocl_core::{
    BodyPlace, Linkage, Linker, Script, holds_script, lower_script, lower_script_text, scope_in,
};
use ocl_model::{Format, XmlKind, sniff};
use ocl_objects::Store;
use ocl_objects::xmi::Loaded;
use ocl_semantics::Externals;
use ocl_syntax::{TextRange, parallel};
use ocl_workspace::{Code, Db, Diagnostic, File, declares_types, own_imports, read_error, text};
use rustc_hash::FxHashMap;

use super::relevance::relevant_part;
use crate::machine::Machine;
use crate::script::{self, Transcript};
use crate::verdicts::{Evaluator, Verdict};

#[derive(Debug, Default)]
pub struct Snapshot {
    pub store: Arc<Store>,
    /// What is wrong with the text. Checking a script finds these too.
    pub mistakes: Vec<Diagnostic>,
    /// What only making the objects shows.
    pub problems: Vec<Diagnostic>,
    /// How the preconditions, postconditions and `constant` lines fared in a script's calls.
    pub(super) contracts: FxHashMap<BodyPlace, Verdict>,
    pub(super) transcript: Transcript,
}

impl Snapshot {
    /// Whether every call of a script met its preconditions and postconditions.
    pub fn keeps_contracts(&self) -> bool {
        self.contracts.values().all(Verdict::holds)
    }

    /// The mistakes, then the problems.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        [self.mistakes.as_slice(), &self.problems].concat()
    }
}

/// The objects of a script or an instance file, for the programs of a linkage.
pub fn snapshot<'db>(db: &'db dyn Db, linkage: Linkage<'db>, file: File) -> &'db Snapshot {
    make_snapshot(db, relevant_part(db, linkage, file), file)
}

#[salsa::tracked(no_eq)]
fn make_snapshot<'db>(db: &'db dyn Db, linkage: Linkage<'db>, file: File) -> Snapshot {
    if let Some(error) = read_error(db, file) {
        let message = format!("cannot read this snapshot: {error}");
        return Snapshot {
            mistakes: vec![whole_file(Code::UnreadableFile, message)],
            ..Snapshot::default()
        };
    }

    let scope = scope_in(db, linkage, file);
    let snapshot = if let Some(loaded) = super::instance_files::load(db, linkage, file) {
        with_initial_values(db, linkage, file, loaded)
    } else if let Some(script) = lower_script(db, scope, file, &Externals::default()) {
        run_script(db, linkage, file, script)
    } else {
        let message =
            "a snapshot must be a USE script (`.soil`, `.cmd`) or an EMF instance file (`.xmi`)";
        return Snapshot {
            problems: vec![whole_file(Code::UnsupportedFormat, message.to_owned())],
            ..Snapshot::default()
        };
    };

    with_model_problems(db, linkage, file, snapshot)
}

/// The objects of a script that is in no file. It is read in the dialect of `stand_in`.
pub fn snapshot_of_text(db: &dyn Db, linkage: Linkage<'_>, stand_in: File, text: &str) -> Snapshot {
    let Some(script) = lower_script_text(scope_in(db, linkage, stand_in), text) else {
        return Snapshot::default();
    };
    let snapshot = run_script(db, linkage, stand_in, script);
    with_model_problems(db, linkage, stand_in, snapshot)
}

/// Whether the file holds objects, as a script or an instance file.
pub fn is_snapshot(db: &dyn Db, file: File) -> bool {
    if holds_script(db, file) {
        return true;
    }
    if declares_types(db, file) {
        return false;
    }

    match sniff(text(db, file)) {
        XmlKind::Instances => true,
        // Any XML document may hold objects, if some model has its namespace.
        XmlKind::Other if file.format(db) == Format::Xml => {
            let mut imported = own_imports(db, file).iter().filter_map(|it| it.target);
            imported.any(|it| !it.is_builtin(db) && declares_types(db, it))
        }
        _ => false,
    }
}

fn whole_file(code: Code, message: String) -> Diagnostic {
    Diagnostic::new(code, TextRange::default(), message)
}

fn with_model_problems(
    db: &dyn Db,
    linkage: Linkage<'_>,
    file: File,
    mut snapshot: Snapshot,
) -> Snapshot {
    let problems = model_problems(db, linkage, file, &snapshot.store);
    snapshot.problems.extend(problems);
    snapshot.problems.sort_by_key(|it| it.range.start());
    snapshot
}

/// The multiplicities and compositions that the objects break.
pub(super) fn model_problems(
    db: &dyn Db,
    linkage: Linkage<'_>,
    file: File,
    store: &Store,
) -> Vec<Diagnostic> {
    let mut linker = Linker::new(db, linkage, file);
    for class in store.classes() {
        linker.add_multiplicities(class);
    }
    let program = linker.finish();

    let interrupt = || db.unwind_if_revision_cancelled();
    let evaluator = Evaluator::new(&program, store).with_interrupt(&interrupt);
    let problems = evaluator.model_problems();
    problems.unwrap_or_else(|abort| vec![whole_file(abort.code(), abort.message().to_owned())])
}

fn run_script(db: &dyn Db, linkage: Linkage<'_>, file: File, script: Script) -> Snapshot {
    let mut linker = Linker::new(db, linkage, file);
    let body = linker.add_body(script.body);
    let program = linker.finish();
    let finished = script::run(db, &program, body);

    let mut contracts = FxHashMap::default();
    for (body, verdict) in finished.verdicts {
        if let Some(place) = program.place(body) {
            contracts.insert(place, verdict);
        }
    }

    if program[body].is_large() {
        parallel::discard(program);
    }

    Snapshot {
        store: Arc::new(finished.store),
        mistakes: script.errors,
        problems: finished.problems,
        contracts,
        transcript: finished.transcript,
    }
}

/// The objects are copied only if an `init` has something to add. A file does not tell their states.
fn with_initial_values(db: &dyn Db, linkage: Linkage<'_>, file: File, loaded: &Loaded) -> Snapshot {
    let mut linker = Linker::new(db, linkage, file);
    for class in loaded.store.classes() {
        linker.add_creation(class);
    }
    let program = linker.finish();

    let interrupt = || db.unwind_if_revision_cancelled();
    let mut machine = Machine::new(&program, Cow::Borrowed(&loaded.store), &interrupt);
    let mut problems = loaded.problems.clone();
    let mut is_reported = false;
    for (id, object) in loaded.store.objects() {
        if !is_reported || machine.steps() <= machine.step_limit {
            let Err(abort) = script::set_initial_values(&mut machine, id) else {
                continue;
            };
            if !std::mem::replace(&mut is_reported, true) {
                let message = format!("an initial value is missing: {}", abort.message());
                problems.push(Diagnostic::new(abort.code(), object.range, message));
            }
        }

        // No default may stand in for an initial value that could not be worked out.
        let creation = program.creation(object.class);
        for &(property, _) in creation.iter().flat_map(|it| &it.initial_values) {
            if machine.store[id].slot(property).is_none() {
                machine.store_mut().mark_unknown(id, property);
            }
        }
    }

    Snapshot {
        store: match machine.store {
            Cow::Borrowed(_) => loaded.store.clone(),
            Cow::Owned(store) => Arc::new(store),
        },
        problems,
        ..Snapshot::default()
    }
}
