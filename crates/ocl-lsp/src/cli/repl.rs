//! `ocl-lsp repl`: evaluates expressions, and runs script lines on the objects made so far.

mod terminal;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use ocl_ide::{Evaluation, EvaluationRequest, File, Format, Severity, TextSize};

use super::report::{FileReport, Report};
use super::session::{Session, WorkspaceFlags};
use super::{Outcome, complain, eval, print};

const HELP: &str = "\
EXPR         show the value and the type of an expression
!STATEMENT   change the objects, as in `!create ada : Person`
:trace EXPR  show the value of every part
:script      print the script that makes the present objects
:quit        leave, as Ctrl-D does";

#[derive(clap::Args)]
pub(super) struct Repl {
    #[command(flatten)]
    workspace: WorkspaceFlags,
}

impl Repl {
    pub(super) fn run(self) -> anyhow::Result<Outcome> {
        let mut shell = Shell::new(Session::new(&self.workspace)?)?;
        if io::stdin().is_terminal() && io::stderr().is_terminal() {
            return terminal::converse(shell);
        }

        let mut outcome = Outcome::Clean;
        for line in io::stdin().lines() {
            let line = line.context("cannot read the input")?;
            match shell.take(&line) {
                Some(result) => outcome = outcome.max(result),
                None => break,
            }
        }
        Ok(outcome)
    }
}

struct Shell {
    session: Session,
    /// The snapshot's own lines, then each line that has been accepted. `None` for an instance file.
    script: Option<String>,
    /// Beside the snapshot, so that its `open` lines find their files.
    script_path: PathBuf,
    input_count: usize,
}

impl Shell {
    fn new(session: Session) -> anyhow::Result<Shell> {
        let mut shell = Shell {
            script: Some(String::new()),
            script_path: session.absolute(Path::new("<input>.soil")),
            session,
            input_count: 0,
        };

        let (file, evaluation) = shell.evaluate("true", false)?;
        let mut reports = shell.session.check_settings(&mut vec![file])?;
        if let Some((file, diagnostics)) = evaluation.snapshot {
            let analysis = shell.session.host.analysis();
            let path = analysis.path(file);
            let extension = path.extension().unwrap_or_default().to_string_lossy();
            let is_script = Format::from_extension(&extension) == Some(Format::Script);

            let text = analysis.text(file)?;
            shell.script = is_script.then(|| format!("{}\n", text.trim_end()));
            shell.script_path = path.with_file_name("<input>.soil");
            reports.push(FileReport {
                file,
                diagnostics,
                constraints: 0,
            });
        }

        let report = Report::new(&shell.session, reports)?;
        print(|out| report.write_snippets(out))?;
        Ok(shell)
    }

    /// `None` if the user leaves.
    fn take(&mut self, line: &str) -> Option<Outcome> {
        let line = line.trim();
        let (command, rest) = line.split_once(' ').unwrap_or((line, ""));
        let result = match command {
            ":quit" | ":q" => return None,
            ":help" => say(HELP),
            ":script" => say(self.script.as_deref().unwrap_or_default().trim_end()),
            ":trace" => self.show(rest, true),
            _ if line.is_empty() || line.starts_with("--") => Ok(Outcome::Clean),
            _ if line.starts_with(':') => Ok(complain(format!(
                "there is no command `{command}`; try :help"
            ))),
            _ if line.starts_with('!') => self.perform(line),
            _ => self.show(line.trim_start_matches('?'), false),
        };
        Some(result.unwrap_or_else(|error| complain(format_args!("{error:#}"))))
    }

    fn evaluate(&mut self, expression: &str, trace: bool) -> anyhow::Result<(File, Evaluation)> {
        let name = format!("<input {}>", self.input_count);
        self.input_count += 1;
        let path = self.session.absolute(Path::new(&name));
        let file = self.session.host.add_expression(&path, expression);

        let request = EvaluationRequest {
            trace,
            ..EvaluationRequest::default()
        };
        let evaluation = eval::evaluate(&mut self.session, file, &request)?;
        Ok((file, evaluation))
    }

    fn show(&mut self, expression: &str, trace: bool) -> anyhow::Result<Outcome> {
        let (file, mut evaluation) = self.evaluate(expression, trace)?;
        let found = FileReport {
            file,
            diagnostics: std::mem::take(&mut evaluation.diagnostics),
            constraints: 0,
        };
        let has_error = found.reaches(Severity::Error);

        let report = Report::new(&self.session, vec![found])?;
        print(|out| eval::write_human(&report, &evaluation, out))?;
        Ok(if has_error {
            Outcome::Errors
        } else {
            Outcome::Clean
        })
    }

    /// A line that has an error is reported and dropped.
    fn perform(&mut self, line: &str) -> anyhow::Result<Outcome> {
        let Some(before) = self.script.clone() else {
            bail!("a script line cannot change the objects of an instance file");
        };
        self.set_script(format!("{before}{line}\n"));

        let (_, evaluation) = self.evaluate("true", false)?;
        let (file, mut diagnostics) = evaluation.snapshot.context("the line could not be run")?;
        diagnostics.retain(|it| {
            it.severity == Severity::Error && it.range.start() >= TextSize::of(before.as_str())
        });
        if diagnostics.is_empty() {
            return Ok(Outcome::Clean);
        }

        let found = FileReport {
            file,
            diagnostics,
            constraints: 0,
        };
        let report = Report::new(&self.session, vec![found])?;
        print(|out| report.write_snippets(out))?;
        self.set_script(before);
        Ok(Outcome::Errors)
    }

    fn set_script(&mut self, script: String) {
        let host = &mut self.session.host;
        host.set_buffer(&self.script_path, script.as_str().into());

        let mut options = host.options().clone();
        options.objects = vec![self.script_path.clone()];
        host.set_options(options);
        self.script = Some(script);
    }

    /// Where the word before the cursor starts, and what may stand there.
    fn completions(&mut self, typed: &str) -> Option<(usize, Vec<String>)> {
        // As the next line of the script, it sees the objects' names.
        let mut text = self.script.clone().unwrap_or_default();
        if !typed.starts_with('!') {
            text += "!it := ";
        }
        let line_start = text.len();
        text += &typed.replacen(":trace", "      ", 1);

        let path = self.script_path.with_file_name("<typed>.soil");
        self.session.host.set_buffer(&path, text.as_str().into());
        let analysis = self.session.host.analysis();
        let found = analysis.completions(analysis.file(&path), TextSize::of(text.as_str()));
        drop(analysis);
        self.session.host.close_buffer(&path);

        let found = found.ok()??;
        let start = usize::from(found.range.start()).checked_sub(line_start)?;
        let word = typed.get(start..)?;
        let texts = found.items.into_iter().map(|item| item.text);
        Some((start, texts.filter(|it| it.starts_with(word)).collect()))
    }
}

fn say(text: &str) -> anyhow::Result<Outcome> {
    print(|out| writeln!(out, "{text}"))?;
    Ok(Outcome::Clean)
}
