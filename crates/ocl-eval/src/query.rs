//! Evaluates an expression that stands alone, as the `eval` command takes it.

use std::borrow::Cow;

use ocl_model::{Body, Format};
use ocl_semantics::{Externals, LocatedBody, Scope, Type, diagnostics, file_bodies, reportable};
use ocl_workspace::{
    Code, Db, Diagnostic, File, Severity, document, settings, workspace_diagnostics,
};

use crate::findings::apply_levels;
use crate::machine::{Context, Machine};
use crate::snapshot::{Snapshot, snapshot, snapshots_for};
use crate::store::Store;
use crate::value::Value;
use crate::world::{Prepared, Program, World, scope_in};

#[derive(Debug, Clone, Default)]
pub struct EvaluationRequest {
    /// The name of the object that `self` stands for.
    pub self_object: Option<String>,
    pub type_only: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Evaluation {
    pub diagnostics: Vec<Diagnostic>,
    pub ty: Option<String>,
    /// As an OCL literal.
    pub value: Option<String>,
    /// The snapshot that was used, with what is wrong in it.
    pub snapshot: Option<(File, Vec<Diagnostic>)>,
}

/// The objects that an expression sees. Without a snapshot there are none.
#[derive(Clone, Copy)]
pub(crate) struct Stage<'db> {
    pub(crate) db: &'db dyn Db,
    file: File,
    world: World<'db>,
    pub(crate) snapshot: Option<(File, &'db Snapshot)>,
}

impl<'db> Stage<'db> {
    /// One for each snapshot, or else one without. A snapshot sees its own objects.
    pub(crate) fn all(db: &'db dyn Db, file: File) -> Vec<Stage<'db>> {
        let own = World::around(db, &[file]);
        let is_script = file.format(db) == Format::Script;
        let mut used: Vec<_> = if is_script {
            vec![(file, own)]
        } else {
            snapshots_for(db, file).collect()
        };
        // A snapshot that was asked for and fits no model must say why, not count as empty.
        if used.is_empty() && file.format(db) == Format::Expression {
            used.extend(
                settings(db, file)
                    .objects
                    .first()
                    .map(|&objects| (objects, own)),
            );
        }
        let stage = |(objects, world)| Stage {
            db,
            file,
            world,
            snapshot: Some((objects, snapshot(db, world, objects))),
        };
        if used.is_empty() {
            vec![Stage {
                db,
                file,
                world: own,
                snapshot: None,
            }]
        } else {
            used.into_iter().map(stage).collect()
        }
    }

    fn binding(&self, name: &str) -> Option<(Type, Value)> {
        self.snapshot?.1.store.binding(name)
    }

    pub(crate) fn scope(&self) -> &'db Scope {
        scope_in(self.db, self.world, self.file)
    }

    pub(crate) fn prepare(&self, body: &Body, self_type: Option<Type>) -> Prepared {
        let object = |name: &str| Some(self.binding(name)?.0);
        Prepared::new(
            self.scope(),
            body,
            &Externals {
                self_type,
                object: Some(&object),
            },
        )
    }

    pub(crate) fn machine(&self) -> Machine<'db> {
        let store = self
            .snapshot
            .map_or(Cow::Owned(Store::default()), |(_, it)| {
                Cow::Borrowed(&it.store)
            });
        Machine::new(self.db, self.world, self.file, store)
    }
}

/// `file` is a [`Format::Expression`]. It fails if there is no object for `self`.
pub fn evaluate(
    db: &dyn Db,
    file: File,
    request: &EvaluationRequest,
) -> Result<Evaluation, String> {
    let stages = Stage::all(db, file);
    let (stage, this) = match request.self_object.as_deref() {
        None => (stages[0], None),
        Some(name) => stages
            .iter()
            .find_map(|stage| Some((*stage, Some(stage.binding(name)?))))
            .ok_or_else(|| {
                let advice = if stages[0].snapshot.is_none() {
                    "; name a snapshot with `--objects`"
                } else {
                    ""
                };
                format!("there is no object `{name}`{advice}")
            })?,
    };
    let mut evaluation = Evaluation {
        snapshot: snapshot_problems(&stage),
        ..Evaluation::default()
    };
    let Some(body) = file_bodies(db, file).next() else {
        return Ok(Evaluation {
            diagnostics: diagnostics(db, file),
            ..evaluation
        });
    };
    let prepared = stage.prepare(body.body(), this.as_ref().map(|(ty, _)| ty.clone()));
    evaluation.diagnostics = expression_diagnostics(db, file, &body, &prepared);
    let is_valid = !prepared.is_broken
        && evaluation
            .diagnostics
            .iter()
            .all(|it| it.severity < Severity::Error);
    let Some(root) = prepared.typed.value().filter(|_| is_valid) else {
        return Ok(evaluation);
    };
    evaluation.ty = Some(&prepared.typed[root].ty)
        .filter(|ty| !ty.has_error())
        .map(|ty| stage.scope().show(ty));
    if !request.type_only {
        let (mut machine, selves) = (
            stage.machine(),
            Vec::from_iter(this.map(|(_, value)| value)),
        );
        let context = Context {
            selves: &selves,
            ..Context::default()
        };
        match machine.within(Program::new(stage.scope(), &prepared), context, |it| {
            it.evaluate(root)
        }) {
            Ok(value) => evaluation.value = Some(machine.show(&value)),
            Err(abort) => {
                let (range, message) = (
                    body.range_to_file(prepared.typed[root].range),
                    format!("this cannot be evaluated: {}", abort.message()),
                );
                evaluation.diagnostics.push(
                    Diagnostic::new(abort.code(), range, message).with_severity(Severity::Error),
                );
            }
        }
    }
    Ok(evaluation)
}

/// The file's own check knows no objects. Style lints are left out too: asking for `allInstances` is the point here.
fn expression_diagnostics(
    db: &dyn Db,
    file: File,
    body: &LocatedBody<'_>,
    prepared: &Prepared,
) -> Vec<Diagnostic> {
    let mut found = workspace_diagnostics(db, file);
    found.extend(document(db, file).problems.iter().map(Diagnostic::from));
    found.extend(body.unit.unit.problems.iter().map(Diagnostic::from));
    found.extend(
        reportable(body.body(), prepared.typed.diagnostics.clone())
            .into_iter()
            .map(|it| body.diagnostic_to_file(it)),
    );
    apply_levels(settings(db, file), &mut found);
    found.sort_by_key(|it| (it.range.start(), it.range.end(), it.code));
    found.dedup_by_key(|it| (it.range, it.code));
    found
}

/// A snapshot that breaks the model's rules can still be asked about, so that only warns.
fn snapshot_problems(stage: &Stage<'_>) -> Option<(File, Vec<Diagnostic>)> {
    let (file, snapshot) = stage.snapshot?;
    let mut problems = [snapshot.mistakes.as_slice(), &snapshot.problems].concat();
    apply_levels(settings(stage.db, stage.file), &mut problems);
    for problem in problems
        .iter_mut()
        .filter(|it| matches!(it.code, Code::MultiplicityViolated | Code::InvalidSnapshot))
    {
        problem.severity = problem.severity.min(Severity::Warning);
    }
    Some((file, problems))
}
