//! `ocl-lsp fmt`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail};
use ocl_ide::{Analysis, File, Format, FormatOptions, Severity, TextEdit, TextSize, decode};

use super::report::{Report, printable};
use super::session::{Session, WorkspaceFlags};
use super::{Outcome, complain, parallel, print, walk};
use crate::disk;
use crate::lines::{Columns, Lines};

#[derive(clap::Args)]
pub(super) struct Fmt {
    /// Files or folders; `-` formats standard input to standard output [default: the workspace]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing; list the files that are not formatted, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
    /// The file that standard input stands for; it need not exist
    #[arg(long, value_name = "PATH")]
    stdin_filename: Option<PathBuf>,
}

/// What formatting makes of one file.
struct Change {
    /// The new text, and the first line that differs.
    new: Option<(String, u32)>,
    /// The first lines of the declarations with syntax errors.
    skipped: Vec<u32>,
}

impl Fmt {
    pub(super) fn run(self) -> anyhow::Result<Outcome> {
        let mut session = Session::new(&WorkspaceFlags::default())?;
        if self.stdin_filename.is_some() || self.paths.iter().any(|path| path == "-") {
            return self.standard_input(&mut session);
        }
        let (mut files, mut outcome) = self.files(&mut session)?;
        outcome = outcome.max(check_settings(&session, &mut files)?);
        let analysis = session.host.analysis();
        for (&file, change) in files
            .iter()
            .zip(parallel::map_files(&analysis, &files, change))
        {
            let path = analysis.path(file);
            let result = change.and_then(|change| {
                let outcome = self.report(&session.display(path), &change)?;
                if !self.check
                    && let Some((new, _)) = change.new
                {
                    disk::rewrite(path, &analysis.text(file)?, &new)?;
                }
                Ok(outcome)
            });

            outcome = outcome.max(result.unwrap_or_else(|error| {
                let name = session.display(path);
                complain(format_args!("cannot format `{name}`: {error}"))
            }));
        }
        Ok(outcome)
    }

    /// Models in other formats are passed over in a folder, but refused if they are named.
    fn files(&self, session: &mut Session) -> anyhow::Result<(Vec<File>, Outcome)> {
        let (mut files, mut outcome) = walk::find_files(session, &self.paths)?;
        let analysis = session.host.analysis();
        files.retain(|&file| is_formattable(analysis.path(file)));
        for path in self
            .paths
            .iter()
            .filter(|path| path.is_file() && !is_formattable(path))
        {
            outcome = complain(refusal(path));
        }
        if files.is_empty() && outcome == Outcome::Clean {
            bail!("found no `.ocl`, `.use` or `.oclinecore` file to format");
        }
        Ok((files, outcome))
    }

    fn standard_input(&self, session: &mut Session) -> anyhow::Result<Outcome> {
        if self.paths.iter().any(|path| path != "-") {
            bail!("`fmt` takes either standard input or files, not both");
        } else if let Some(name) = self
            .stdin_filename
            .as_deref()
            .filter(|name| !is_formattable(name))
        {
            bail!(refusal(name));
        }
        let path = session.absolute(
            self.stdin_filename
                .as_deref()
                .unwrap_or(Path::new("<stdin>")),
        );
        let bytes = disk::read_limited(io::stdin(), 0)
            .map_err(|it| anyhow!("cannot read standard input: {it}"))?;
        let input = decode(&bytes);
        session.host.set_buffer(&path, input.text.into());
        let analysis = session.host.analysis();
        let file = analysis.file(&path);
        if check_settings(session, &mut vec![file])? != Outcome::Clean {
            return Ok(Outcome::CouldNotRun);
        }
        let change = change(&analysis, file)?;
        let outcome = self.report(&session.display(&path), &change)?;
        if !self.check {
            let output = match change.new {
                Some((new, _)) => {
                    disk::encode(&input.encoding, &new).context("cannot format standard input")?
                }
                None => bytes,
            };
            print(|out| out.write_all(&output))?;
        }
        Ok(outcome)
    }

    fn report(&self, name: &str, change: &Change) -> anyhow::Result<Outcome> {
        let name = printable(name);
        for line in &change.skipped {
            let _ = writeln!(
                io::stderr(),
                "{name}:{line}: note: this declaration has a syntax error, so it is left as it is"
            );
        }
        match change.new {
            Some((_, line)) if self.check => {
                print(|out| writeln!(out, "{name}:{line}: not formatted")).map(|()| Outcome::Errors)
            }
            _ => Ok(Outcome::Clean),
        }
    }
}

fn is_formattable(path: &Path) -> bool {
    let format = path
        .extension()
        .and_then(|extension| Format::from_extension(extension.to_str()?));
    matches!(format, Some(Format::Ocl | Format::Use | Format::OclInEcore))
}

fn refusal(path: &Path) -> String {
    format!(
        "cannot format `{}`: it is no `.ocl`, `.use` or `.oclinecore` file",
        path.display()
    )
}

/// Shows the errors in the settings of `files`, and takes out the files that those settings govern.
fn check_settings(session: &Session, files: &mut Vec<File>) -> anyhow::Result<Outcome> {
    let mut reports = session.check_settings(files)?;
    reports.retain(|report| report.reaches(Severity::Error));
    let outcome = if reports.is_empty() {
        Outcome::Clean
    } else {
        Outcome::CouldNotRun
    };
    let _ = Report::new(session, reports)?.write_snippets(&mut io::stderr());
    Ok(outcome)
}

fn change(analysis: &Analysis, file: File) -> anyhow::Result<Change> {
    if let Some(error) = analysis.read_error(file)? {
        bail!("{error}");
    }

    let text = analysis.text(file)?;
    let formatted = analysis.format(file, None, FormatOptions::default())?;
    let lines = Lines::new(text.clone());
    let line = |offset: TextSize| lines.line_column(offset, Columns::Bytes).0 + 1;
    let first = formatted.edits.first().map(|edit| line(edit.range.start()));
    Ok(Change {
        new: first.map(|line| (TextEdit::apply_all(&formatted.edits, &text), line)),
        skipped: formatted
            .skipped
            .iter()
            .map(|range| line(range.start()))
            .collect(),
    })
}
