//! Typed views of the nodes whose parts take more than a child's kind to tell apart. Any part may be absent.

use rowan::{NodeOrToken, TextRange};

use crate::SyntaxKind::{self, *};
use crate::{Node, Token};

/// A `NAME_EXPR` or `NAV_EXPR`, taken apart in one pass.
#[derive(Debug, Clone, Copy)]
pub struct Call<'a> {
    pub node: Node<'a>,
    pub source: Option<Node<'a>>,
    pub operator: Option<Token<'a>>,
    /// The last segment of the path. Absent after a dangling `.`, `->` or `::`.
    pub name: Option<Token<'a>>,
    pub is_qualified: bool,
    pub qualifiers: Option<Node<'a>>,
    pub at_pre: Option<TextRange>,
    pub arguments: Option<Node<'a>>,
}

impl<'a> Call<'a> {
    pub fn new(node: Node<'a>) -> Call<'a> {
        let mut call = Call {
            node,
            source: None,
            operator: None,
            name: None,
            is_qualified: false,
            qualifiers: None,
            at_pre: None,
            arguments: None,
        };
        for element in node.elements() {
            match element {
                NodeOrToken::Token(token) => match token.kind {
                    IDENT => call.name = Some(token),
                    COLON2 | HASH => (call.name, call.is_qualified) = (None, true),
                    kind if kind.is_navigation() => call.operator = Some(token),
                    _ => {}
                },
                NodeOrToken::Node(child) => match child.kind() {
                    QUALIFIERS => call.qualifiers = Some(child),
                    AT_PRE => call.at_pre = Some(child.range()),
                    ARG_LIST => call.arguments = Some(child),
                    kind if kind.is_expression() => call.source = Some(child),
                    _ => {}
                },
            }
        }
        call
    }

    /// The segments before the name.
    pub fn prefix(&self) -> impl Iterator<Item = Token<'a>> + use<'a> {
        let name = self.name;
        self.node.names().filter(move |&token| Some(token) != name)
    }

    pub fn is_arrow(&self) -> bool {
        self.operator
            .is_some_and(|token| matches!(token.kind, ARROW | SAFE_ARROW))
    }

    pub fn is_safe(&self) -> bool {
        self.operator
            .is_some_and(|token| matches!(token.kind, SAFE_DOT | SAFE_ARROW))
    }
}

/// A `BINARY_EXPR` or `PREFIX_EXPR`.
#[derive(Debug, Clone, Copy)]
pub struct Operation<'a> {
    pub left: Option<Node<'a>>,
    pub operator: Token<'a>,
    pub right: Option<Node<'a>>,
}

impl<'a> Operation<'a> {
    pub fn new(node: Node<'a>) -> Option<Operation<'a>> {
        let (mut left, mut operator, mut right) = (None, None, None);
        for element in node.elements() {
            match element {
                NodeOrToken::Token(token) if !token.kind.is_trivia() => {
                    operator = operator.or(Some(token))
                }
                NodeOrToken::Node(child) if child.kind().is_expression() => {
                    *(if operator.is_none() {
                        &mut left
                    } else {
                        &mut right
                    }) = Some(child);
                }
                _ => {}
            }
        }
        Some(Operation {
            left,
            operator: operator?,
            right,
        })
    }

    /// The OCL operator that is meant, also where another language's was written.
    pub fn meaning(&self) -> SyntaxKind {
        intended_operator(self.operator.kind).unwrap_or(self.operator.kind)
    }
}

pub(crate) fn intended_operator(foreign: SyntaxKind) -> Option<SyntaxKind> {
    Some(match foreign {
        AMP | AMP2 => AND_KW,
        PIPE2 => OR_KW,
        BANG => NOT_KW,
        BANG_EQ => NEQ,
        FAT_ARROW => IMPLIES_KW,
        PERCENT => MOD_KW,
        _ => return None,
    })
}

/// A `VARIABLE` or `ACCUMULATOR`.
#[derive(Debug, Clone, Copy)]
pub struct Variable<'a> {
    pub node: Node<'a>,
    pub name: Option<Token<'a>>,
    pub parameters: Option<Node<'a>>,
    pub ty: Option<Node<'a>>,
    pub value: Option<Node<'a>>,
    /// The `v` of an iterator `k with v`.
    pub partner: Option<Node<'a>>,
}

impl<'a> Variable<'a> {
    pub fn new(node: Node<'a>) -> Variable<'a> {
        let mut variable = Variable {
            node,
            name: node.name(),
            parameters: None,
            ty: None,
            value: None,
            partner: None,
        };
        for child in node.children() {
            match child.kind() {
                PARAM_LIST => variable.parameters = Some(child),
                TYPE => variable.ty = Some(child),
                VARIABLE => variable.partner = Some(child),
                kind if kind.is_expression() => variable.value = Some(child),
                _ => {}
            }
        }
        variable
    }

    pub fn all_in(parent: Node<'a>) -> impl Iterator<Item = Variable<'a>> + Clone {
        parent.children_of(VARIABLE).map(Variable::new)
    }
}

/// The keyword that says what a `CONSTRAINT` is, past modifiers such as `static`.
pub fn constraint_keyword(constraint: Node<'_>) -> Option<Token<'_>> {
    let is_modifier = |kind| {
        matches!(
            kind,
            STATIC_KW | EXISTENTIAL_KW | CALLABLE_KW | EXECUTABLE_KW | OPERATIONAL_KW | LOOSE_KW
        )
    };
    constraint.tokens().find(|token| !is_modifier(token.kind))
}

/// A child node with the comments that belong to it.
#[derive(Debug, Clone)]
pub struct Commented<'a> {
    pub node: Node<'a>,
    /// Every comment since the line of the previous token.
    pub leading: Vec<Token<'a>>,
    /// How many of the leading comments a blank line sets apart from the node.
    pub detached: usize,
    /// The comment on the rest of the node's last line.
    pub trailing: Option<Token<'a>>,
}

impl<'a> Commented<'a> {
    /// A top-level item holds its own comments.
    pub fn item(item: Node<'a>) -> Commented<'a> {
        let mut commented = Commented::bare(item);
        let edge = item
            .elements()
            .map_while(|element| element.into_token().filter(|token| token.kind.is_trivia()));
        edge.for_each(|token| commented.note_leading(token));
        commented
    }

    pub fn children_of(parent: Node<'a>) -> Vec<Commented<'a>> {
        let mut children: Vec<Commented<'a>> = Vec::new();
        let mut pending = Commented::bare(parent);
        let (mut is_same_line, mut follows_child) = (true, false);
        for element in parent.elements() {
            match element {
                NodeOrToken::Node(node) => {
                    children.push(Commented {
                        node,
                        ..std::mem::replace(&mut pending, Commented::bare(parent))
                    });
                    (is_same_line, follows_child) = (true, true);
                }
                NodeOrToken::Token(token)
                    if token.kind.is_comment() && is_same_line && follows_child =>
                {
                    children
                        .last_mut()
                        .into_iter()
                        .for_each(|child| child.trailing = Some(token));
                }
                NodeOrToken::Token(token) if token.kind.is_trivia() => {
                    is_same_line &= !token.text.contains('\n');
                    pending.note_leading(token);
                }
                NodeOrToken::Token(token) => {
                    pending = Commented::bare(parent);
                    (is_same_line, follows_child) = (true, follows_child && token.kind == COMMA);
                }
            }
        }
        children
    }

    fn bare(node: Node<'a>) -> Commented<'a> {
        Commented {
            node,
            leading: Vec::new(),
            detached: 0,
            trailing: None,
        }
    }

    fn note_leading(&mut self, trivia: Token<'a>) {
        if trivia.kind.is_comment() {
            self.leading.push(trivia);
        } else if !self.leading.is_empty() && trivia.text.matches('\n').nth(1).is_some() {
            self.detached = self.leading.len();
        }
    }
}

/// A command for USE's shell that changes which objects a script has.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ShellCommand {
    /// `open` or `read`, with the path of another script.
    Open(crate::Name, crate::TextRange),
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
        let (text, start) = (line.text(), line.range().start());
        let rest = crate::TextRange::new(keyword.range().end(), line.trimmed_range().end());
        let argument = text[rest - start].trim_start();
        let argument = argument
            .strip_prefix("-q ")
            .map_or(argument, str::trim_start);
        let range = crate::TextRange::new(rest.end() - crate::TextSize::of(argument), rest.end());
        let path = argument.trim_matches(['"', '\'']);
        match path.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
            "soil" | "cmd" => Some(ShellCommand::Open(path.into(), range)),
            "use" => Some(ShellCommand::Reset),
            "invs" => Some(ShellCommand::Unsupported),
            _ => None,
        }
    }
}
