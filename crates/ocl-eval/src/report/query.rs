//! Evaluates an expression that stands alone, as the `eval` command takes it.

use ocl_core::Lowered;
use ocl_objects::Value;
use ocl_semantics::{LocatedBody, Type, Typed, diagnostics, file_bodies, reportable};
use ocl_workspace::{
    Code, Db, Diagnostic, File, Severity, document, settings, workspace_diagnostics,
};

use super::stage::Stage;
use super::trace::{Part, trace_body};
use super::wording::apply_levels;
use crate::machine::Context;
use crate::verdicts::Evaluator;

#[derive(Debug, Clone, Default)]
pub struct EvaluationRequest {
    /// The name of the object that `self` stands for. For the type alone, a class will do.
    pub self_object: Option<String>,
    pub type_only: bool,
    pub trace: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Evaluation {
    pub diagnostics: Vec<Diagnostic>,
    pub ty: Option<String>,
    /// As an OCL literal.
    pub value: Option<String>,
    /// The value of every part, if the request asks for that.
    pub trace: Option<Part>,
    /// The snapshot that was used, with what is wrong in it.
    pub snapshot: Option<(File, Vec<Diagnostic>)>,
}

/// `file` holds one expression. It fails if there is no object for `self`.
pub fn evaluate(
    db: &dyn Db,
    file: File,
    request: &EvaluationRequest,
) -> Result<Evaluation, String> {
    // A snapshot that was asked for and fits no model must say why, not count as empty.
    let stages = Stage::all(db, file, settings(db, file).objects.first().copied());
    let mut stage = stages[0];
    let mut self_type = None;
    let mut this = None;
    if let Some(name) = &request.self_object {
        match (find_object(&stages, name), find_class(&stages, name)) {
            (Ok((found, ty, value)), _) => {
                stage = found;
                self_type = Some(ty);
                this = Some(value);
            }
            (_, Some((found, ty))) if request.type_only => {
                stage = found;
                self_type = Some(ty);
            }
            (Err(message), Some(_)) => {
                return Err(format!(
                    "{message}; for a type in the context of the class `{name}`, add `--type-only`"
                ));
            }
            (Err(message), None) => return Err(message),
        }
    }

    let mut evaluation = Evaluation {
        snapshot: snapshot_problems(&stage),
        ..Evaluation::default()
    };
    let Some(written) = file_bodies(db, file).next() else {
        evaluation.diagnostics = diagnostics(db, file);
        return Ok(evaluation);
    };

    let Lowered { body, typed } = stage.lower(written.body(), self_type);
    evaluation.diagnostics = expression_diagnostics(db, file, &written, &typed);
    let mut found = evaluation.diagnostics.iter();
    let has_error = body.is_broken || found.any(|it| it.severity >= Severity::Error);
    let Some(root) = body.value.filter(|_| !has_error) else {
        return Ok(evaluation);
    };

    if !body[root].ty.has_error() {
        evaluation.ty = Some(stage.scope().show(&body[root].ty));
    }
    if request.type_only {
        return Ok(evaluation);
    }

    let range = written.range_to_file(body.source_map.range(root));
    let (program, index) = stage.link(body);
    let interrupt = || db.unwind_if_revision_cancelled();
    let evaluator = Evaluator::new(&program, stage.store()).with_interrupt(&interrupt);
    let context = Context {
        selves: this.as_slice(),
        ..Context::default()
    };

    if request.trace {
        evaluation.trace = Some(trace_body(&stage, &program, index, written, context.selves));
    }
    match evaluator.value(index, context) {
        Ok(value) => evaluation.value = Some(evaluator.inspector().show(&value)),
        Err(abort) => {
            let message = format!("this cannot be evaluated: {}", abort.message());
            let error =
                Diagnostic::new(abort.code(), range, message).with_severity(Severity::Error);
            evaluation.diagnostics.push(error);
        }
    }
    Ok(evaluation)
}

fn find_class<'db>(stages: &[Stage<'db>], name: &str) -> Option<(Stage<'db>, Type)> {
    stages.iter().find_map(|stage| {
        let class = stage.scope().model.classes_named(name).first()?;
        Some((*stage, Type::class(*class)))
    })
}

fn find_object<'db>(
    stages: &[Stage<'db>],
    name: &str,
) -> Result<(Stage<'db>, Type, Value), String> {
    for stage in stages {
        if let Some((ty, value)) = stage.store().binding(name) {
            return Ok((*stage, ty, value));
        }
    }

    let mut message = format!("there is no object `{name}`");
    if stages[0].snapshot.is_none() {
        message += "; name a snapshot with `--objects`";
    }
    Err(message)
}

/// The file's own check knows no objects. Style lints are left out too: asking for `allInstances` is
/// the point here.
fn expression_diagnostics(
    db: &dyn Db,
    file: File,
    body: &LocatedBody<'_>,
    typed: &Typed,
) -> Vec<Diagnostic> {
    let mut found = workspace_diagnostics(db, file);
    found.extend(document(db, file).problems.iter().map(Diagnostic::from));
    found.extend(body.unit.unit.problems.iter().map(Diagnostic::from));
    for diagnostic in reportable(body.body(), typed.diagnostics.clone()) {
        found.push(body.diagnostic_to_file(diagnostic));
    }

    apply_levels(settings(db, file), &mut found);
    found.sort_by_key(|it| (it.range.start(), it.range.end(), it.code));
    found.dedup_by_key(|it| (it.range, it.code));
    found
}

/// A snapshot that breaks the model's rules can still be asked about, so that only warns.
fn snapshot_problems(stage: &Stage<'_>) -> Option<(File, Vec<Diagnostic>)> {
    let (file, snapshot) = stage.snapshot?;
    let mut problems = snapshot.diagnostics();
    apply_levels(settings(stage.db, stage.file), &mut problems);

    for problem in &mut problems {
        if let Code::MultiplicityViolated | Code::InvalidSnapshot = problem.code {
            problem.severity = problem.severity.min(Severity::Warning);
        }
    }
    Some((file, problems))
}
