//! `ocl-lsp compare`.

use std::io::{self, Write};
use std::path::PathBuf;

use ocl_ide::File;
use ocl_ide::find::{Comparison, Relationship, Request};
use serde_json::json;

use super::report::{Report, printable};
use super::search::{self, SearchFlags};
use super::session::{Session, WorkspaceFlags};
use super::{Outcome, print};

#[derive(clap::Args)]
#[command(mut_arg("objects", |it| it.help("Compare only on snapshots that keep this one's objects, values and links")))]
pub(super) struct Compare {
    /// The class of `self` in both conditions
    #[arg(long, value_name = "CLASS")]
    context: String,
    /// The first condition
    #[arg(value_name = "A")]
    first: String,
    /// The second condition
    #[arg(value_name = "B")]
    second: String,
    /// The model and the invariants to assume [default: the workspace]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    workspace: WorkspaceFlags,
    #[command(flatten)]
    search: SearchFlags,
    /// Assume the multiplicities, but no invariant
    #[arg(long)]
    ignore_invariants: bool,
    /// How to print the result
    #[arg(long, value_enum, default_value_t = CompareFormat::Human)]
    format: CompareFormat,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum CompareFormat {
    Human,
    Json,
}

impl Compare {
    pub(super) fn run(self) -> anyhow::Result<Outcome> {
        let mut session = Session::new(&self.workspace)?;
        let files = search::subject_files(&mut session, &self.paths)?;
        let request = self.request(&session, files.clone())?;
        let reports = search::obstacles(&session, files)?;

        let (comparison, outcome) = if search::has_errors(&reports) {
            (
                Comparison::unknown(search::HAS_ERRORS),
                Outcome::CouldNotRun,
            )
        } else {
            let analysis = session.host.analysis();
            let conditions = [self.first.as_str(), self.second.as_str()];
            let comparison = self.search.control(1, |control| {
                analysis.compare(&request, &self.context, conditions, control)
            });
            let comparison = comparison?.map_err(anyhow::Error::msg)?;
            let outcome = match comparison.relationship {
                Relationship::Same => Outcome::Clean,
                Relationship::Unknown => Outcome::Unknown,
                Relationship::Stronger | Relationship::Weaker | Relationship::Different => {
                    Outcome::Errors
                }
            };
            (comparison, outcome)
        };

        let report = Report::new(&session, reports)?;
        print(|out| match self.format {
            CompareFormat::Human => write_human(&comparison, &report, out),
            CompareFormat::Json => write_json(&comparison, &report, out),
        })?;
        Ok(outcome)
    }

    fn request(&self, session: &Session, files: Vec<File>) -> anyhow::Result<Request> {
        Ok(Request {
            files,
            bounds: self.search.bounds.clone(),
            objects: search::given_snapshot(session)?,
            ignores_invariants: self.ignore_invariants,
            ..Request::default()
        })
    }
}

fn write_human(comparison: &Comparison, report: &Report, out: &mut dyn Write) -> io::Result<()> {
    report.write_snippets(out)?;
    let meaning = match comparison.relationship {
        Relationship::Same => "both conditions allow the same objects",
        Relationship::Stronger => "the first condition allows only some of what the second allows",
        Relationship::Weaker => "the first condition allows all that the second allows, and more",
        Relationship::Different => "each condition allows something that the other does not",
        Relationship::Unknown => "the conditions could not be compared",
    };
    writeln!(out, "{}: {meaning}", comparison.relationship.name())?;

    if let Some(reason) = &comparison.reason {
        writeln!(out, "note: {}", printable(reason))?;
    }
    comparison
        .scripts
        .iter()
        .try_for_each(|script| write!(out, "\n{script}"))
}

fn write_json(comparison: &Comparison, report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let output = json!({
        "outcome": comparison.relationship.name(),
        "scripts": comparison.scripts,
        "reason": comparison.reason,
        "diagnostics": report.json_diagnostics(),
    });
    writeln!(out, "{output}")
}
