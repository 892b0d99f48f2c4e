//! `ocl-lsp eval`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use ocl_ide::{Dialect, Evaluation, EvaluationRequest, File, FileSystem, Format, Severity};

use super::report::{FileReport, Report, json};
use super::session::{Session, WorkspaceFlags};
use super::{Outcome, print};
use crate::disk::{self, Disk};

#[derive(clap::Args)]
pub(super) struct Eval {
    /// An OCL expression; put `--` before one that starts with `-`
    #[arg(value_name = "EXPR")]
    expression: String,
    #[command(flatten)]
    workspace: WorkspaceFlags,
    /// The object that `self` stands for, or with `--type-only` its class
    #[arg(long = "self", value_name = "OBJECT")]
    self_object: Option<String>,
    /// Show the type and evaluate nothing
    #[arg(long)]
    type_only: bool,
    /// Also show the value of every part, as a tree
    #[arg(long, conflicts_with_all = ["type_only", "format"])]
    trace: bool,
    /// How to print the result
    #[arg(long, value_enum, default_value_t = EvalFormat::Human)]
    format: EvalFormat,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum EvalFormat {
    Human,
    Json,
}

impl Eval {
    pub(super) fn run(self) -> anyhow::Result<Outcome> {
        let mut session = Session::new(&self.workspace)?;
        let path = session.absolute(Path::new("<expression>"));
        let file = session.host.add_expression(&path, &self.expression);
        let mut usable = vec![file];
        let mut reports = session.check_settings(&mut usable)?;

        let mut evaluation = Evaluation::default();
        let mut outcome = Outcome::CouldNotRun;
        if !usable.is_empty() {
            let request = EvaluationRequest {
                self_object: self.self_object,
                type_only: self.type_only,
                trace: self.trace,
            };
            evaluation = evaluate(&mut session, file, &request)?;
            super::slips::add_advice_on_self(&mut evaluation.diagnostics, &self.expression);

            let mut found = Vec::from_iter(evaluation.snapshot.take());
            found.push((file, std::mem::take(&mut evaluation.diagnostics)));
            for (file, diagnostics) in found {
                reports.push(FileReport {
                    file,
                    diagnostics,
                    constraints: 0,
                });
            }

            let has_error = reports.iter().any(|report| report.reaches(Severity::Error));
            outcome = if has_error {
                Outcome::Errors
            } else {
                Outcome::Clean
            };
        }

        let report = Report::new(&session, reports)?;
        print(|out| match self.format {
            EvalFormat::Human => write_human(&report, &evaluation, out),
            EvalFormat::Json => json::write_evaluation(&report, &evaluation, out),
        })?;
        Ok(outcome)
    }
}

/// An expression that fails as it is gets a second try: with the only model nearby, and as USE reads it.
pub(super) fn evaluate(
    session: &mut Session,
    file: File,
    request: &EvaluationRequest,
) -> anyhow::Result<Evaluation> {
    let attempt = |session: &Session| {
        let evaluation = session.host.analysis().evaluate(file, request)?;
        evaluation.map_err(anyhow::Error::msg)
    };
    let models = |session: &Session| anyhow::Ok(session.host.analysis().status(file)?.models);

    let mut evaluation = attempt(session)?;
    if is_refused(&evaluation)
        && models(session)?.is_empty()
        && let Some(model) = only_model(&session.current_folder)
    {
        let mut options = session.host.options().clone();
        options.models = vec![model];
        session.host.set_options(options);
        evaluation = attempt(session)?;
    }

    let is_use = |model: File| format_of(session.host.analysis().path(model)) == Some(Format::Use);
    let mut options = session.host.options().clone();
    if is_refused(&evaluation)
        && options.dialect.is_none()
        && models(session)?.into_iter().any(is_use)
    {
        options.dialect = Some(Dialect::Use);
        session.host.set_options(options);
        let in_use = attempt(session)?;
        if !is_refused(&in_use) {
            return Ok(in_use);
        }
    }
    Ok(evaluation)
}

/// It has a syntax or type error.
fn is_refused(evaluation: &Evaluation) -> bool {
    let mut diagnostics = evaluation.diagnostics.iter();
    evaluation.ty.is_none() && diagnostics.any(|it| it.severity == Severity::Error)
}

fn format_of(path: &Path) -> Option<Format> {
    Format::from_extension(path.extension()?.to_str()?)
}

/// The one model in a folder, or with none there the one in the folders directly below it.
fn only_model(folder: &Path) -> Option<PathBuf> {
    let models_in = |folder: &Path| {
        let mut paths = Disk.list(folder).files;
        paths.retain(|path| {
            !matches!(format_of(path), Some(Format::Ocl | Format::Script)) && disk::is_source(path)
        });
        paths
    };

    let mut models = models_in(folder);
    if models.is_empty() {
        for below in Disk.list(folder).folders {
            models.extend(models_in(&below));
        }
    }
    models.pop().filter(|_| models.is_empty())
}

pub(super) fn write_human(
    report: &Report,
    evaluation: &Evaluation,
    out: &mut dyn Write,
) -> io::Result<()> {
    report.write_snippets(out)?;
    if let Some(trace) = &evaluation.trace {
        write!(out, "{trace}")?;
    }
    match (&evaluation.value, &evaluation.ty) {
        (Some(value), Some(ty)) => writeln!(out, "{value} : {ty}"),
        (Some(either), None) | (None, Some(either)) => writeln!(out, "{either}"),
        (None, None) => Ok(()),
    }
}
