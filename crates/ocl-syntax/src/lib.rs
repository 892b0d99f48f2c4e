//! The lexer, the recovering parser and the lossless syntax tree. Internal to `ocl-lsp`: no stable API.

pub mod ast;
mod dialect;
mod format;
mod grammar;
mod kind;
mod lexer;
pub mod operation_names;
pub mod parallel;
mod parse;
mod parser;
mod pasted;
mod problem;
mod sharing;
pub mod template;
mod text;
mod tree;

pub use dialect::{Dialect, Grammar, uses_manifesto_keywords};
pub use format::{FormatOptions, Formatted, format};
pub use grammar::ocl_type_name;
pub use kind::SyntaxKind;
pub use lexer::Lexer;
pub use parse::{Item, Language, Parse};
pub use parser::{MAX_CHAIN, MAX_NESTING};
pub use problem::{Fix, Problem, ProblemKind, TextEdit};
pub use rowan::{GreenNode, NodeOrToken, TextRange, TextSize};
pub use text::{comment_lines, is_plain_name, name_of, quote, spell_name, unquote};
pub use tree::{Element, Node, SyntaxNode, SyntaxToken, Token};

/// Names are short, so they are stored inline. Unlike interned ones, they go with their last user.
pub type Name = smol_str::SmolStr;
