//! `ocl-lsp diagram`.

use std::cell::RefCell;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::bail;
use ocl_ide::diagram::{self, Neighbourhood, Notation};
use ocl_ide::{Destination, File, Severity};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::report::{FileReport, Report, printable};
use super::session::{Session, WorkspaceFlags};
use super::{Outcome, print, walk};
use crate::diagram_json::to_json;
use crate::guard;
use crate::lines::{Columns, Lines};

#[derive(clap::Args)]
pub(super) struct Diagram {
    /// Files or folders [default: the workspace]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    workspace: WorkspaceFlags,
    /// Draw only this class, or with --objects this object, and its neighbours
    #[arg(long, value_name = "CLASS")]
    around: Option<String>,
    /// How many lines away a neighbour may be
    #[arg(long, value_name = "N", default_value_t = 1, requires = "around")]
    depth: usize,
    /// The language to write the diagram in
    #[arg(long, value_enum, default_value_t = DiagramFormat::Mermaid)]
    format: DiagramFormat,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum DiagramFormat {
    /// For Markdown on GitHub and GitLab
    Mermaid,
    Plantuml,
    /// For Graphviz
    Dot,
    /// One object, for scripts
    Json,
}

impl Diagram {
    pub(super) fn run(self) -> anyhow::Result<Outcome> {
        let mut session = Session::new(&self.workspace)?;
        let (mut files, outcome) = walk::find_files(&mut session, &self.paths)?;
        if outcome == Outcome::CouldNotRun {
            return Ok(outcome);
        }
        if warn_of_errors(&session, session.check_settings(&mut files)?)? {
            return Ok(Outcome::CouldNotRun);
        }

        let has_errors = warn_of_errors(&session, check_models(&session, &files)?)?;
        let mut diagram = draw(&session, &files)?;
        for problem in &diagram.problems {
            let _ = writeln!(io::stderr(), "warning: {}", printable(problem));
        }

        let total = diagram.size();
        let centre = self.around.map(|name| diagram.id_of(&name));
        let centre = centre.transpose().map_err(anyhow::Error::msg)?;
        if let Some(centre) = &centre {
            diagram.narrow(Neighbourhood {
                centre,
                depth: self.depth,
                limit: usize::MAX,
                kept: &[],
            });
        }

        let text = match self.format {
            DiagramFormat::Mermaid => diagram.written_in(Notation::Mermaid).to_string(),
            DiagramFormat::Plantuml => diagram.written_in(Notation::PlantUml).to_string(),
            DiagramFormat::Dot => diagram.written_in(Notation::Dot).to_string(),
            DiagramFormat::Json => {
                let json = to_json(&diagram, total, centre.as_deref(), &locator(&session));
                format!("{json}\n")
            }
        };
        print(|out| out.write_all(text.as_bytes()))?;
        Ok(if has_errors || diagram.is_partial {
            Outcome::Errors
        } else {
            Outcome::Clean
        })
    }
}

fn draw(session: &Session, files: &[File]) -> anyhow::Result<diagram::Diagram> {
    let analysis = session.host.analysis();
    match session.host.options().objects.as_slice() {
        [] => {
            let diagram = analysis.class_diagram(files)?;
            if diagram.nodes.is_empty() {
                bail!("these files see no class to draw; name a model as a PATH or with `--model`");
            }
            Ok(diagram)
        }
        [objects] => Ok(analysis.object_diagram(analysis.file(objects), files)?),
        _ => bail!("a diagram shows one snapshot, so give `--objects` once"),
    }
}

/// The errors outside constraints, which can leave a class or a line out of the picture.
fn check_models(session: &Session, files: &[File]) -> anyhow::Result<Vec<FileReport>> {
    let analysis = session.host.analysis();
    let mut all = files.to_vec();
    for &file in files {
        all.extend(analysis.files_seen_by(file)?);
    }
    all.sort_by_key(|&file| analysis.path(file));
    all.dedup();

    let mut reports = Vec::new();
    for file in all {
        let diagnostics = guard::diagnostics(&analysis, file).unwrap_or_default();
        reports.push(FileReport {
            file,
            diagnostics: analysis.outside_constraints(file, diagnostics)?,
            constraints: 0,
        });
    }
    Ok(reports)
}

/// Prints the errors on standard error, since standard output is the picture. Returns whether there are any.
fn warn_of_errors(session: &Session, mut reports: Vec<FileReport>) -> anyhow::Result<bool> {
    for report in &mut reports {
        report
            .diagnostics
            .retain(|it| it.severity == Severity::Error);
    }

    let report = Report::new(session, reports)?;
    let _ = report.write_snippets(&mut io::stderr());
    Ok(!report.findings.is_empty())
}

/// Gives a place's file, line and column as a diagnostic does.
fn locator(session: &Session) -> impl Fn(Destination) -> Value {
    let analysis = session.host.analysis();
    let known: RefCell<FxHashMap<File, Lines>> = RefCell::default();

    move |place| {
        let mut known = known.borrow_mut();
        let lines = known
            .entry(place.file)
            .or_insert_with(|| Lines::new(analysis.text(place.file).unwrap_or_default()));

        let (line, column) = lines.line_column(place.name.start(), Columns::Characters);
        let file = session.display(analysis.path(place.file));
        json!({"file": file, "line": line + 1, "column": column + 1})
    }
}
