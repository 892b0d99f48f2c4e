//! The object diagram of a snapshot: makes the objects, and marks those that break a rule.

use ocl_core::{EvaluationRules, Linkage, Linker, scope_in};
use ocl_eval::{Evaluator, Snapshot, Verdict, is_snapshot, snapshot, snapshot_of_text};
use ocl_model::Format;
use ocl_objects::wording::counted;
use ocl_objects::{Inspector, ObjectId, Store};
use ocl_semantics::LocatedBody;
use ocl_workspace::{
    Code, Db, Diagnostic, File, declares_types, dependencies, files_below, line_number, settings,
    text, workspace_root,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::data::{Diagram, Violation};
use super::objects;
use crate::support::destination::Destination;

/// For each invariant. A diagram with more objects than this is read by nobody.
const MAX_MARKED: usize = 1000;
const MAX_SCRIPT_ERRORS: usize = 5;

/// Those of `files` that are about the snapshot's model give the invariants. If none is, they all
/// give the model too, since the snapshot's own search may have missed it.
pub(super) fn of_file(db: &dyn Db, objects: File, files: &[File]) -> Diagram {
    let mut viewers = files.to_vec();
    viewers.retain(|&it| !is_snapshot(db, it));
    if viewers.is_empty() || viewers.iter().any(|&it| shares_model(db, it, objects)) {
        viewers.retain(|&it| shares_model(db, it, objects));
        viewers.push(objects);
    }

    let linkage = Linkage::around(db, &viewers);
    let survey = Survey {
        db,
        linkage,
        snapshot: snapshot(db, linkage, objects),
        text: text(db, objects),
        file: Some(objects),
    };
    survey.draw(viewers[0], &viewers)
}

/// A script that is in no file, with the model and the invariants that `viewer` sees.
pub(super) fn of_script(db: &dyn Db, script: &str, viewer: File) -> Diagram {
    // A script is in USE's dialect unless its first line says otherwise.
    let mut stand_in = viewer;
    if !script.starts_with("-- dialect:") {
        stand_in = db.file(&viewer.path(db).with_file_name("<example>.soil"));
    }

    let linkage = Linkage::around(db, &[viewer]);
    let survey = Survey {
        db,
        linkage,
        snapshot: &snapshot_of_text(db, linkage, stand_in, script),
        text: script,
        file: None,
    };
    survey.draw(viewer, &[viewer])
}

/// The constraint files in a snapshot's workspace that are about its model.
pub(super) fn constraint_files(db: &dyn Db, objects: File) -> Vec<File> {
    let mut files = files_below(db, workspace_root(db, objects)).to_vec();
    files.retain(|&it| {
        it.format(db) == Format::Ocl
            && !settings(db, it).excludes(it.path(db))
            && shares_model(db, it, objects)
    });
    files
}

fn shares_model(db: &dyn Db, file: File, other: File) -> bool {
    let theirs = &dependencies(db, other).files;
    let mut own = dependencies(db, file).files.iter();
    own.any(|it| theirs.contains(it) && !it.is_builtin(db) && declares_types(db, *it))
}

struct Survey<'a> {
    db: &'a dyn Db,
    linkage: Linkage<'a>,
    snapshot: &'a Snapshot,
    /// The snapshot's own.
    text: &'a str,
    file: Option<File>,
}

impl Survey<'_> {
    /// Values are written in the dialect of `speaker`.
    fn draw(&self, speaker: File, viewers: &[File]) -> Diagram {
        let db = self.db;
        let store: &Store = &self.snapshot.store;
        let scope = scope_in(db, self.linkage, speaker);
        let inspector = Inspector {
            scope,
            rules: &EvaluationRules::of(scope.dialect),
            store,
        };

        let mut marker = Marker {
            diagram: objects::draw(db, inspector, self.file),
            nodes: store.objects().map(|(id, _)| id).zip(0..).collect(),
        };
        self.add_own_faults(&mut marker);

        let mut seen = FxHashSet::default();
        for &viewer in viewers {
            for &file in &dependencies(db, viewer).files {
                if !file.is_builtin(db) && !file.is_library(db) && seen.insert(file) {
                    self.add_invariants(file, &mut marker);
                }
            }
        }
        marker.diagram
    }

    fn add_own_faults(&self, marker: &mut Marker) {
        let mut errors = Vec::new();
        for fault in self.snapshot.diagnostics() {
            match self.subject_of(&fault) {
                Some(object) => {
                    let place = self.file.map(|it| Destination::of_name(it, fault.range));
                    marker.mark(object, fault.message, place);
                }
                None => errors.push(fault),
            }
        }

        let diagram = &mut marker.diagram;
        diagram.is_partial = !errors.is_empty();
        errors.sort_by_key(|it| it.range.start());
        for error in errors.iter().take(MAX_SCRIPT_ERRORS) {
            let line = line_number(self.text, error.range.start());
            diagram
                .problems
                .push(format!("line {line}: {}", error.message));
        }
        if errors.len() > MAX_SCRIPT_ERRORS {
            let rest = counted(errors.len() - MAX_SCRIPT_ERRORS, "more error");
            diagram.problems.push(format!("and {rest}"));
        }
    }

    /// One statement can make several objects, so the message's first name tells which it is about.
    fn subject_of(&self, fault: &Diagnostic) -> Option<ObjectId> {
        if fault.code != Code::MultiplicityViolated {
            return None;
        }

        let mut objects = self.snapshot.store.objects();
        let (id, _) = objects.find(|(_, it)| {
            it.range == fault.range && fault.message.starts_with(&format!("`{}`", it.name))
        })?;
        Some(id)
    }

    fn add_invariants(&self, file: File, marker: &mut Marker) {
        let mut linker = Linker::new(self.db, self.linkage, file);
        let invariants = linker.add_invariants(file);
        let program = linker.finish();

        let interrupt = || self.db.unwind_if_revision_cancelled();
        let evaluator = Evaluator::new(&program, &self.snapshot.store)
            .with_interrupt(&interrupt)
            .explaining(MAX_MARKED);
        for (id, body) in invariants {
            if !Code::ConstraintViolated.is_allowed_in(body.body()) {
                marker.add_verdict(file, &body, evaluator.invariant(id));
            }
        }
    }
}

struct Marker {
    diagram: Diagram,
    /// Where each object is among the diagram's nodes.
    nodes: FxHashMap<ObjectId, usize>,
}

impl Marker {
    fn mark(&mut self, object: ObjectId, message: String, place: Option<Destination>) {
        let Some(&index) = self.nodes.get(&object) else {
            return;
        };

        let violation = Violation { message, place };
        let violations = &mut self.diagram.nodes[index].violations;
        if violations.last() != Some(&violation) {
            violations.push(violation);
        }
    }

    fn add_verdict(&mut self, file: File, body: &LocatedBody<'_>, verdict: Verdict) {
        let place = Some(Destination::of_name(file, body.label()));
        let title = match &body.body().name {
            Some(name) => format!("invariant `{name}`"),
            None => "an invariant".to_owned(),
        };

        for failure in &verdict.failures {
            let verb = if failure.is_undefined {
                "is undefined"
            } else {
                "fails"
            };
            let message = format!("{title} {verb}{}", failure.reason());
            for &object in &failure.objects {
                self.mark(object, message.clone(), place);
            }
            if failure.objects.is_empty() {
                self.diagram.problems.push(message);
            }
        }

        let problems = &mut self.diagram.problems;
        let unmarked = verdict.failed.saturating_sub(verdict.failures.len());
        if unmarked > 0 {
            let rest = counted(unmarked, "more time");
            problems.push(format!("{title} fails {rest} than is marked"));
        }
        if let Some(abort) = verdict.abort {
            problems.push(format!("{title} was not evaluated: {}", abort.message()));
        }
    }
}
