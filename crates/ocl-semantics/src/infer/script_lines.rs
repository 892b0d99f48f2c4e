//! The lines of an object script, as USE's shell takes them.

use ocl_syntax::ast::{Command, ShellCommand};
use ocl_syntax::{Fix, Node, SyntaxKind, TextEdit, TextRange, parallel};
use ocl_workspace::{Code, Diagnostic, Severity};

use super::Inference;
use super::object_names::ObjectNames;
use crate::{Statement, StatementKind};

/// A little less than scripts tend to have.
const BYTES_PER_EXPRESSION: usize = 10;
const BYTES_PER_LINE: usize = 20;
const BYTES_PER_OBJECT: usize = 128;

/// From this many bytes on, a second thread pays.
const LARGE_SCRIPT: usize = 256 * 1024;

impl Inference<'_> {
    /// One statement for each line that does something, up to an `exit`.
    pub(super) fn script(&mut self, root: Node<'_>) -> Vec<Statement> {
        let (lines, warnings) = if usize::from(root.range().len()) >= LARGE_SCRIPT {
            parallel::join(|| self.lines(root), || broken_commands(root))
        } else {
            (self.lines(root), broken_commands(root))
        };
        self.typed.diagnostics.extend(warnings);
        lines
    }

    fn lines(&mut self, root: Node<'_>) -> Vec<Statement> {
        // A Windows batch file ends in `.cmd` too, and none of its lines is meant for USE.
        let has_commands = Command::all_in(root).next().is_some();
        // The lists of a large script are too long to be copied each time that they grow.
        let size = usize::from(root.range().len());
        self.typed.expressions.reserve(size / BYTES_PER_EXPRESSION);
        self.globals.reserve(size / BYTES_PER_OBJECT);
        self.object_names.reserve(size / BYTES_PER_OBJECT);
        let mut lines = Vec::with_capacity(size / BYTES_PER_LINE);
        let mut end = None;

        for child in root.children() {
            match ShellCommand::new(child) {
                Some(ShellCommand::Exit) => _ = end.get_or_insert(lines.len()),
                Some(ShellCommand::Unknown | ShellCommand::Idle) if !has_commands => {}
                Some(command) => lines.extend(self.shell_command(command, child.trimmed_range())),
                None if Command::cast(child).is_some() => {
                    let statements = self.statements_of(child, root.range().end());
                    lines.extend(as_one(statements));
                }
                None => {}
            }
        }

        lines.truncate(end.unwrap_or(usize::MAX));
        lines
    }

    fn shell_command(&mut self, command: ShellCommand, mut range: TextRange) -> Option<Statement> {
        let kind = match command {
            ShellCommand::Open(path, written) => {
                self.object_names.has_lost_count = true;
                self.object_names.doubt_all();
                range = written;
                StatementKind::Open(path)
            }
            ShellCommand::Reset => {
                self.globals.clear();
                self.object_names = ObjectNames::default();
                StatementKind::Reset
            }
            ShellCommand::Check => StatementKind::Check,
            _ => {
                self.typed.diagnostics.extend(not_run(&command, range));
                return None;
            }
        };
        Some(Statement { kind, range })
    }
}

/// A warning for each command that goes on in the next line with no `\` before it.
fn broken_commands(root: Node<'_>) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    let mut is_continued = false;

    for child in root.children() {
        if !is_continued && Command::cast(child).is_some() && child.spans_lines() {
            warnings.extend(broken_command(child));
        }
        is_continued = ShellCommand::new(child) == Some(ShellCommand::Continuation);
    }
    warnings
}

fn broken_command(command: Node<'_>) -> Option<Diagnostic> {
    let range = command.trimmed_range();
    let line_break = command.descendant_tokens().find(|token| {
        token.kind == SyntaxKind::WHITESPACE
            && range.contains_range(token.range())
            && token.text.contains(['\n', '\r'])
    })?;

    let message = "USE ends a command with its line, and would refuse this one; \
        put a line with `\\` before it and a line with `.` after it";
    let first_line = TextRange::new(range.start(), line_break.offset);
    let diagnostic = Diagnostic::new(Code::InvalidSnapshot, first_line, message);
    Some(diagnostic.with_severity(Severity::Warning))
}

/// The statements of a line stand or fall together.
fn as_one(mut statements: Vec<Statement>) -> Option<Statement> {
    let [first, .., last] = statements.as_slice() else {
        return statements.pop();
    };
    Some(Statement {
        range: first.range.cover(last.range),
        kind: StatementKind::Block(statements),
    })
}

fn not_run(command: &ShellCommand, line: TextRange) -> Option<Diagnostic> {
    let skipped = |message| Diagnostic::new(Code::NotEvaluated, line, message);

    Some(match command {
        ShellCommand::Unsupported => {
            skipped("this command is skipped, so the result may differ from USE's")
        }
        ShellCommand::Idle => {
            skipped("this command is skipped; it changes no object").with_severity(Severity::Info)
        }
        ShellCommand::Statement => {
            let message = "this line is skipped; a statement starts with `!`";
            let fix = Fix::guess("Write `!`", vec![TextEdit::insert(line.start(), "!")]);
            skipped(message).with_fixes([fix])
        }
        ShellCommand::Unknown => {
            let message = "this line is skipped, since it is no command of USE; a statement starts \
                with `!`, a query with `?` and a comment with `--`";
            skipped(message)
        }
        _ => return None,
    })
}
