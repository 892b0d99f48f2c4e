//! The repl on a terminal: line editing, completion, and a history that outlasts the session.

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::Context;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::Validator;
use rustyline::{Behavior, CompletionType, Config, Helper};

use super::{Outcome, Shell, say};

const PROMPT: &str = "ocl> ";
const HISTORY_LINES: usize = 1000;

type Editor<'a> = rustyline::Editor<Completions<'a>, FileHistory>;

pub(super) fn converse(shell: Shell) -> anyhow::Result<Outcome> {
    let shell = RefCell::new(shell);
    let mut editor = Editor::with_config(config()?).context("cannot use the terminal")?;
    editor.set_helper(Some(Completions(&shell)));

    let mut history = history_path();
    if let Some(path) = &history {
        // There is none at the first start.
        _ = editor.load_history(path);
    }

    say("Type an expression, or :help.")?;
    let mut was_interrupted = false;
    loop {
        let input = match editor.readline(PROMPT) {
            Ok(input) => input,
            Err(ReadlineError::Interrupted) if !was_interrupted => {
                was_interrupted = true;
                say("To leave, press Ctrl-C again, or Ctrl-D.")?;
                continue;
            }
            Err(ReadlineError::Interrupted | ReadlineError::Eof) => return Ok(Outcome::Clean),
            Err(error) => return Err(error).context("cannot read the input"),
        };
        was_interrupted = false;

        // Saving at once keeps the line even if its evaluation has to be interrupted.
        editor.add_history_entry(&input)?;
        if let Some(path) = &history
            && let Err(error) = save_history(&mut editor, path)
        {
            say(&format!(
                "The history is not kept in {}: {error}",
                path.display()
            ))?;
            history = None;
        }

        // Pasted text may have several lines.
        for line in input.lines() {
            if shell.borrow_mut().take(line).is_none() {
                return Ok(Outcome::Clean);
            }
        }
    }
}

fn config() -> rustyline::Result<Config> {
    // The prompt must not go into a file that takes the results.
    let behavior = if io::stdout().is_terminal() {
        Behavior::Stdio
    } else {
        Behavior::PreferTerm
    };

    let builder = Config::builder().max_history_size(HISTORY_LINES)?;
    let builder = builder.completion_type(CompletionType::List);
    Ok(builder.behavior(behavior).build())
}

fn history_path() -> Option<PathBuf> {
    let folder = dirs::state_dir().or_else(dirs::data_local_dir)?;
    Some(folder.join("ocl-lsp").join("history"))
}

fn save_history(editor: &mut Editor<'_>, path: &Path) -> rustyline::Result<()> {
    if let Some(folder) = path.parent() {
        std::fs::create_dir_all(folder)?;
    }
    editor.append_history(path)
}

struct Completions<'a>(&'a RefCell<Shell>);

impl Completer for Completions<'_> {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &rustyline::Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let found = self.0.borrow_mut().completions(&line[..cursor]);
        Ok(found.unwrap_or((cursor, Vec::new())))
    }
}

impl Hinter for Completions<'_> {
    type Hint = String;
}

impl Highlighter for Completions<'_> {}

impl Validator for Completions<'_> {}

impl Helper for Completions<'_> {}
