//! The command line.

mod check;
mod compare;
mod diagram;
mod eval;
mod explain;
mod find;
mod fix;
mod fmt;
mod init;
mod parallel;
mod repl;
mod report;
mod search;
mod session;
mod slips;
mod snapshots;
mod walk;

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};

use anstream::AutoStream;
use anyhow::Context;
use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

/// A language server and checker for the Object Constraint Language.
///
/// Without a command, it serves an editor over standard input and output.
#[derive(Parser)]
#[command(name = "ocl-lsp", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    /// Run the language server, even on a terminal
    #[arg(long)]
    stdio: bool,
    /// Some editors pass this. The server takes the process from `initialize`.
    #[arg(long = "clientProcessId", hide = true)]
    _client_process: Option<u32>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Check constraints and models
    Check(check::Check),
    /// Show the type and value of an expression
    Eval(eval::Eval),
    /// Evaluate expressions and script lines, one after another
    Repl(repl::Repl),
    /// Draw the classes, or the objects of a snapshot
    Diagram(diagram::Diagram),
    /// Find objects that satisfy a model, or the constraints that conflict
    Find(find::Find),
    /// Tell whether two conditions mean the same, with objects that tell them apart
    Compare(compare::Compare),
    /// Format constraints and textual models
    Fmt(fmt::Fmt),
    /// Write a small project to start from
    Init(init::Init),
    /// Explain a diagnostic code, with an example
    Explain(explain::Explain),
    /// Print the completion script for a shell
    Completions { shell: Shell },
}

/// The exit status.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Outcome {
    Clean = 0,
    Errors = 1,
    CouldNotRun = 2,
    /// A search could not decide.
    Unknown = 3,
}

pub(crate) fn run() -> Outcome {
    // A Windows shell leaves `*.ocl` for the program to expand.
    let words: Vec<_> = wild::args_os().collect();
    let arguments = match Arguments::try_parse_from(&words) {
        Ok(arguments) => arguments,
        Err(error) => return refuse(&error, words.get(1..).unwrap_or_default()),
    };
    let result = match arguments.command {
        Some(Command::Check(check)) => check.run(),
        Some(Command::Eval(eval)) => eval.run(),
        Some(Command::Repl(repl)) => repl.run(),
        Some(Command::Init(init)) => init.run(),
        Some(Command::Diagram(diagram)) => diagram.run(),
        Some(Command::Find(find)) => find.run(),
        Some(Command::Compare(compare)) => compare.run(),
        Some(Command::Fmt(fmt)) => fmt.run(),
        Some(Command::Explain(explain)) => explain.run(),
        Some(Command::Completions { shell }) => completions(shell),
        None if arguments.stdio || !io::stdin().is_terminal() => crate::server::run(),
        None => print(|out| write!(out, "{}", Arguments::command().render_help()))
            .map(|()| Outcome::Clean),
    };
    result.unwrap_or_else(|error| complain(format_args!("{error:#}")))
}

fn refuse(error: &clap::Error, words: &[OsString]) -> Outcome {
    let first = words.first().map(|it| it.to_string_lossy());
    let is_unknown = first.is_some_and(|word| {
        !word.starts_with('-')
            && word != "help"
            && Arguments::command().find_subcommand(&*word).is_none()
    });
    match slips::unknown_command(words).filter(|_| is_unknown) {
        Some(advice) => complain(advice),
        None => error.exit(),
    }
}

fn completions(shell: Shell) -> anyhow::Result<Outcome> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "ocl-lsp", &mut script);
    print(|out| out.write_all(&script)).map(|()| Outcome::Clean)
}

/// Says on standard error what could not be done.
pub(crate) fn complain(message: impl Display) -> Outcome {
    let _ = writeln!(
        io::stderr(),
        "error: {}",
        report::printable(&message.to_string())
    );
    Outcome::CouldNotRun
}

/// Writes to standard output. A reader that has stopped listening, as `head` does, is no failure.
fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    // This changes no byte. It makes a Windows console show colour codes as colours.
    let stdout = AutoStream::always(io::stdout().lock());
    let mut out = BufWriter::with_capacity(64 << 10, stdout);
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write the output"),
    }
}
