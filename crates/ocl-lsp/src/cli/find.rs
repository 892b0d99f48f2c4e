//! `ocl-lsp find`.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{anyhow, bail};
use ocl_ide::find::{self, Configuration, Invariants, Notation, Reply, Request};
use ocl_ide::{Code, Diagnostic, File, FileSystem, Severity};
use serde_json::json;

use super::report::{FileReport, Report, printable};
use super::search::{self, SearchFlags};
use super::session::{Session, WorkspaceFlags};
use super::{Outcome, print};
use crate::disk::Disk;

#[derive(clap::Args)]
#[command(mut_arg("objects", |it| it.help("Keep this snapshot's objects, values and links, and add what is missing")))]
pub(super) struct Find {
    /// The model and its constraints, as files or folders [default: the workspace]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    workspace: WorkspaceFlags,
    #[command(flatten)]
    search: SearchFlags,
    /// Take bounds from a `.properties` file of USE's Model Validator
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The section of that file [default: the first]
    #[arg(long, value_name = "NAME", requires = "config")]
    section: Option<String>,
    /// This invariant fails for some object, and all others hold; with --call it fails after the call, and `*` is any
    #[arg(long = "break", value_name = "CLASS::NAME")]
    breaks: Option<String>,
    /// This holds too (repeatable)
    #[arg(long = "where", value_name = "EXPR", allow_hyphen_values = true)]
    conditions: Vec<String>,
    /// Find a call that meets this operation's preconditions and postconditions
    #[arg(long, value_name = "CLASS::OPERATION")]
    call: Option<String>,
    /// How many examples to give; they differ in shape
    #[arg(long, value_name = "N", default_value = "1")]
    count: NonZeroUsize,
    /// How to print the objects
    #[arg(long, value_enum, default_value_t = FindFormat::Soil)]
    format: FindFormat,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum FindFormat {
    /// A script, as USE reads it
    Soil,
    /// An instance file, as EMF reads it
    Xmi,
    Json,
}

impl Find {
    pub(super) fn run(self) -> anyhow::Result<Outcome> {
        let mut session = Session::new(&self.workspace)?;
        let files = search::subject_files(&mut session, &self.paths)?;
        let request = self.request(&session, files.clone())?;
        let mut reports = search::obstacles(&session, files)?;

        let (reply, outcome) = if search::has_errors(&reports) {
            (Reply::unknown(search::HAS_ERRORS), Outcome::CouldNotRun)
        } else {
            let analysis = session.host.analysis();
            let reply = self
                .search
                .control(self.count.get(), |control| analysis.find(&request, control));
            let reply = reply?.map_err(anyhow::Error::msg)?;
            let outcome = match reply.outcome {
                find::Outcome::Found => Outcome::Clean,
                find::Outcome::None => Outcome::Errors,
                find::Outcome::Unknown => Outcome::Unknown,
            };
            (reply, outcome)
        };

        reports.extend(conflict_reports(&reply));
        let report = Report::new(&session, reports)?;
        print(|out| match self.format {
            FindFormat::Json => write_json(&reply, &report, out),
            FindFormat::Soil | FindFormat::Xmi => write_text(&reply, &report, out),
        })?;
        Ok(outcome)
    }

    fn request(&self, session: &Session, files: Vec<File>) -> anyhow::Result<Request> {
        if self.format == FindFormat::Xmi && (self.count.get() > 1 || self.call.is_some()) {
            bail!(
                "an instance file holds one state of the objects; use `--format soil` with `--count` or `--call`"
            );
        }

        let configuration = self.config.as_ref().map(|path| {
            let text = Disk
                .read(&session.absolute(path))
                .map_err(|it| anyhow!("cannot read `{}`: {it}", path.display()))?;
            anyhow::Ok(Configuration {
                name: path.display().to_string(),
                text,
                section: self.section.clone(),
            })
        });
        let breaks = self.breaks.clone().map(|name| {
            if name == "*" {
                Invariants::Any
            } else {
                Invariants::Named(name)
            }
        });

        Ok(Request {
            files,
            bounds: self.search.bounds.clone(),
            configuration: configuration.transpose()?,
            breaks,
            conditions: self.conditions.clone(),
            objects: search::given_snapshot(session)?,
            call: self.call.clone(),
            notation: if self.format == FindFormat::Xmi {
                Notation::InstanceFile
            } else {
                Notation::Script
            },
            ..Request::default()
        })
    }
}

fn conflict_reports(reply: &Reply) -> Vec<FileReport> {
    let mut reports = Vec::new();
    for part in &reply.conflict {
        if let Some((file, range)) = part.place {
            let diagnostic = Diagnostic::new(Code::Unsatisfiable, range, &part.demand);
            reports.push(FileReport {
                file,
                diagnostics: vec![diagnostic.with_severity(Severity::Info)],
                constraints: 0,
            });
        }
    }
    reports
}

fn write_json(reply: &Reply, report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let conflict: Vec<&str> = reply
        .conflict
        .iter()
        .map(|part| part.name.as_str())
        .collect();
    let output = json!({
        "outcome": reply.outcome.name(),
        "scripts": reply.scripts,
        "conflict": conflict,
        "reason": reply.reason,
        "diagnostics": report.json_diagnostics(),
    });
    writeln!(out, "{output}")
}

/// Objects go alone to standard output, so that it can be saved as a snapshot.
fn write_text(reply: &Reply, report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let reason = reply.reason.as_deref().map(printable);
    if reply.outcome == find::Outcome::Found {
        report.write_snippets(&mut io::stderr())?;
        if let Some(reason) = reason {
            writeln!(io::stderr(), "note: {reason}")?;
        }
        return write!(out, "{}", reply.scripts.join("\nreset\n\n"));
    }

    report.write_snippets(out)?;
    for part in reply.conflict.iter().filter(|part| part.place.is_none()) {
        writeln!(out, "also, {}\n", printable(&part.demand))?;
    }
    writeln!(
        out,
        "{}: {}",
        reply.outcome.name(),
        reason.unwrap_or_default()
    )
}
