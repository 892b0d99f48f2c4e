//! The lines of a script that are no statements.

use crate::SyntaxKind::SHELL_LINE;
use crate::{Name, Node, TextRange, TextSize};

/// A command for USE's shell that changes which objects a script has.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ShellCommand {
    /// `open` or `read`, with the path of another script.
    Open(Name, TextRange),
    /// `reset`, or the `open` of a model.
    Reset,
    Exit,
    /// One that changes the objects or the constraints in USE, but not here.
    Unsupported,
    /// A statement that lacks its `!`.
    Statement,
}

impl ShellCommand {
    pub fn new(line: Node<'_>) -> Option<ShellCommand> {
        let keyword = line.tokens().next().filter(|_| line.kind() == SHELL_LINE)?;
        match keyword.text {
            "open" | "read" | "readq" => {}
            "reset" => return Some(ShellCommand::Reset),
            "exit" | "quit" => return Some(ShellCommand::Exit),
            "undo" | "redo" => return Some(ShellCommand::Unsupported),
            "constraints" if line.text().contains("-load") => {
                return Some(ShellCommand::Unsupported);
            }
            "create" | "new" | "insert" | "delete" | "destroy" | "set" => {
                return Some(ShellCommand::Statement);
            }
            _ => return None,
        }

        let text = line.text();
        let start = line.range().start();
        let rest = TextRange::new(keyword.range().end(), line.trimmed_range().end());
        let argument = text[rest - start].trim_start();
        let argument = argument
            .strip_prefix("-q ")
            .map_or(argument, str::trim_start);
        let range = TextRange::new(rest.end() - TextSize::of(argument), rest.end());
        let path = argument.trim_matches(['"', '\'']);
        match path.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
            "soil" | "cmd" => Some(ShellCommand::Open(path.into(), range)),
            "use" => Some(ShellCommand::Reset),
            "invs" => Some(ShellCommand::Unsupported),
            _ => None,
        }
    }
}
