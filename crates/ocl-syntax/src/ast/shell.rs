//! The lines of a script that are no statements.

use rowan::{GreenNodeData, GreenTokenData, NodeOrToken};

use crate::SyntaxKind::{self, SHELL_LINE};
use crate::{Name, Node, TextRange, TextSize};

/// The commands that only print something, write a file or steer the shell.
const IDLE: &[&str] = &[
    "coverage",
    "debug",
    "delay",
    "genmm",
    "genmonitor",
    "genvcg",
    "help",
    "info",
    "net",
    "plugins",
    "reload",
    "step",
    "write",
];

/// Those that may change the objects or the constraints. The last two are the Model Validator's.
const UNSUPPORTED: &[&str] = &["constraints", "gen", "redo", "undo", "modelvalidator", "mv"];

/// Those that have a variant of their own.
const CARRIED_OUT: &[&str] = &[
    "check", "exit", "open", "quit", "read", "readq", "reopen", "reset",
];

/// A command for USE's shell.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ShellCommand {
    /// `open` or `read`, with the path of another script.
    Open(Name, TextRange),
    /// `reset`, or the `open` of a model.
    Reset,
    Check,
    Exit,
    /// The `\` before a command of several lines.
    Continuation,
    /// One that has no bearing on the objects.
    Idle,
    /// One that changes the objects or the constraints in USE, but not here.
    Unsupported,
    /// A statement that lacks its `!`.
    Statement,
    Unknown,
}

impl ShellCommand {
    /// Whether a command starts with this word.
    pub(crate) fn is_word(word: &str) -> bool {
        [IDLE, UNSUPPORTED, CARRIED_OUT]
            .iter()
            .any(|words| words.contains(&word))
    }

    /// `None` for any other node, and for the `.` after a command of several lines.
    pub fn new(line: Node<'_>) -> Option<ShellCommand> {
        if line.kind() != SHELL_LINE {
            return None;
        }

        let keyword = line.tokens().next()?;
        let text = line.text();
        let rest = TextRange::new(keyword.range().end(), line.trimmed_range().end());
        let argument = text[rest - line.range().start()].trim_start();

        Some(match keyword.text {
            "." if argument.is_empty() => return None,
            "\\" if argument.is_empty() => ShellCommand::Continuation,
            "create" | "new" | "insert" | "delete" | "destroy" | "set" => ShellCommand::Statement,
            _ if argument.contains(":=") => ShellCommand::Statement,
            "open" | "read" | "readq" => open(argument, rest.end()),
            "reset" | "reopen" => ShellCommand::Reset,
            "check" => ShellCommand::Check,
            "exit" | "quit" | "q" => ShellCommand::Exit,
            "constraints" | "gen" if matches!(argument, "-loaded" | "loaded") => ShellCommand::Idle,
            // It goes on after a failed precondition or postcondition.
            "c" if argument.is_empty() => ShellCommand::Idle,
            word if IDLE.contains(&word) => ShellCommand::Idle,
            word if UNSUPPORTED.contains(&word) => ShellCommand::Unsupported,
            _ => ShellCommand::Unknown,
        })
    }
}

type Green<'a> = NodeOrToken<&'a GreenNodeData, &'a GreenTokenData>;

/// Each command of a script is asked this, so it works on the bare tree, without offsets.
impl Node<'_> {
    /// Whether white space between its first and its last token has a line break.
    pub fn spans_lines(self) -> bool {
        let green = self.to_green();
        let is_content = |child: &Green<'_>| !SyntaxKind::from(child.kind()).is_trivia();
        let Some(last) = green.children().rposition(|it| is_content(&it)) else {
            return false;
        };

        let children = green.children().take(last + 1);
        children
            .skip_while(|it| !is_content(it))
            .any(has_line_break)
    }
}

fn has_line_break(element: Green<'_>) -> bool {
    match element {
        NodeOrToken::Node(node) => node.children().any(has_line_break),
        NodeOrToken::Token(token) => {
            token.kind() == SyntaxKind::WHITESPACE.into()
                && token.text().bytes().any(|it| matches!(it, b'\n' | b'\r'))
        }
    }
}

fn open(argument: &str, end: TextSize) -> ShellCommand {
    let argument = argument
        .strip_prefix("-q ")
        .map_or(argument, str::trim_start);
    let range = TextRange::new(end - TextSize::of(argument), end);
    let path = argument.trim_matches(['"', '\'']);

    let extension = path.rsplit_once('.').map_or("", |(_, extension)| extension);
    match extension.to_ascii_lowercase().as_str() {
        _ if path.is_empty() => ShellCommand::Unknown,
        "use" => ShellCommand::Reset,
        "invs" | "testsuite" => ShellCommand::Unsupported,
        _ => ShellCommand::Open(path.into(), range),
    }
}
