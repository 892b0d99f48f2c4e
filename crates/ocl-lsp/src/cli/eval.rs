//! `ocl-lsp eval`.

use std::io::{self, Write};
use std::path::Path;

use ocl_ide::{Evaluation, EvaluationRequest, Severity};

use super::report::{FileReport, Report, json};
use super::session::{Session, WorkspaceFlags};
use super::{Outcome, print};

#[derive(clap::Args)]
pub(super) struct Eval {
    /// An OCL expression; put `--` before one that starts with `-`
    #[arg(value_name = "EXPR")]
    expression: String,
    #[command(flatten)]
    workspace: WorkspaceFlags,
    /// The object that `self` stands for
    #[arg(long = "self", value_name = "OBJECT")]
    self_object: Option<String>,
    /// Show the type and evaluate nothing
    #[arg(long)]
    type_only: bool,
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
            };
            evaluation = session
                .host
                .analysis()
                .evaluate(file, &request)?
                .map_err(anyhow::Error::msg)?;
            let found = evaluation
                .snapshot
                .take()
                .into_iter()
                .chain([(file, std::mem::take(&mut evaluation.diagnostics))]);
            reports.extend(found.map(|(file, diagnostics)| FileReport {
                file,
                diagnostics,
                constraints: 0,
            }));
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

fn write_human(report: &Report, evaluation: &Evaluation, out: &mut dyn Write) -> io::Result<()> {
    report.write_snippets(out)?;
    match (&evaluation.value, &evaluation.ty) {
        (Some(value), Some(ty)) => writeln!(out, "{value} : {ty}"),
        (Some(either), None) | (None, Some(either)) => writeln!(out, "{either}"),
        (None, None) => Ok(()),
    }
}
