//! Splits a text into tokens. Every byte belongs to one.

use logos::Logos;

use crate::SyntaxKind::{
    self, AMP, AMP2, ARROW, ASSIGN, AT, BANG, BANG_EQ, BLOCK_COMMENT, BLOCK_STRING, CARET, CARET2,
    COLON, COLON2, COMMA, CURLY_QUOTED, DOT, DOT2, DOUBLE_QUOTED, EQ, EQ2, FAT_ARROW, GE, GT, HASH,
    IDENT, INT, L_BRACE, L_BRACKET, L_PAREN, LE, LINE_COMMENT, LT, MINUS, NEQ, PERCENT, PIPE,
    PIPE2, PLUS, QUESTION, R_BRACE, R_BRACKET, R_PAREN, REAL, SAFE_ARROW, SAFE_DOT, SEMICOLON,
    SLASH, STAR, STRING, UNKNOWN, WHITESPACE,
};

#[derive(Debug, Default)]
struct Extras {
    /// How far a search for a closing quote went past the token that it gave.
    reach: usize,
    /// For `'` and `"`, the last search that found no closing quote. Quotes that it passed would fail too.
    failures: [Failure; 2],
    /// Whether the last token, apart from white space and comments, was `=`.
    follows_equals: bool,
    /// No `'/` stands in this many bytes at the end of the text.
    unclosed_tail: usize,
}

/// In bytes from the end of the text, so that it holds for any rest of that text.
#[derive(Debug, Default, Clone, Copy)]
struct Failure {
    start: usize,
    end: usize,
    reach: usize,
}

#[derive(Logos)]
#[logos(extras = Extras)]
enum Raw {
    #[regex(r"[ \t\r\n\x0c\x1a\u{feff}]+", |_| WHITESPACE)]
    #[token("--", line_comment)]
    #[token("//", line_comment)]
    #[token("/*", block_comment)]
    #[regex(
        r"[A-Za-z_$\u{c0}-\u{1fff}\u{3040}-\u{d7ff}][A-Za-z0-9_$\u{c0}-\u{1fff}\u{3040}-\u{d7ff}]*",
        word
    )]
    #[token("_'", |lexer| quoted(lexer, b'\'', IDENT))]
    #[token("'", |lexer| quoted(lexer, b'\'', STRING))]
    #[token("\"", |lexer| quoted(lexer, b'"', DOUBLE_QUOTED))]
    #[regex("[‘’“”`´]", curly_quoted)]
    #[regex(r"[0-9]+", |_| INT)]
    #[regex(r"[0-9]+(\.[0-9]+([eE][+-]?[0-9]+)?|[eE][+-]?[0-9]+)", |_| REAL)]
    #[token("(", |_| L_PAREN)]
    #[token(")", |_| R_PAREN)]
    #[token("[", |_| L_BRACKET)]
    #[token("]", |_| R_BRACKET)]
    #[token("{", |_| L_BRACE)]
    #[token("}", |_| R_BRACE)]
    #[token(",", |_| COMMA)]
    #[token(";", |_| SEMICOLON)]
    #[token(":", |_| COLON)]
    #[token("::", |_| COLON2)]
    #[token(":=", |_| ASSIGN)]
    #[token(".", |_| DOT)]
    #[token("..", |_| DOT2)]
    #[token("->", |_| ARROW)]
    #[token("?.", |_| SAFE_DOT)]
    #[token("?->", |_| SAFE_ARROW)]
    #[token("?", |_| QUESTION)]
    #[token("|", |_| PIPE)]
    #[token("@", |_| AT)]
    #[token("#", |_| HASH)]
    #[token("^", |_| CARET)]
    #[token("^^", |_| CARET2)]
    #[token("+", |_| PLUS)]
    #[token("-", |_| MINUS)]
    #[token("*", |_| STAR)]
    #[token("/", slash)]
    #[token("=", |_| EQ)]
    #[token("==", |_| EQ2)]
    #[token("<>", |_| NEQ)]
    #[token("<", |_| LT)]
    #[token("<=", |_| LE)]
    #[token(">", |_| GT)]
    #[token(">=", |_| GE)]
    #[token("!", |_| BANG)]
    #[token("!=", |_| BANG_EQ)]
    #[token("&", |_| AMP)]
    #[token("&&", |_| AMP2)]
    #[token("||", |_| PIPE2)]
    #[token("%", |_| PERCENT)]
    #[token("=>", |_| FAT_ARROW)]
    Token(SyntaxKind),
}

type Scanner<'a> = logos::Lexer<'a, Raw>;

fn word(lexer: &mut Scanner<'_>) -> SyntaxKind {
    SyntaxKind::from_keyword(lexer.slice()).unwrap_or(IDENT)
}

/// No division can follow `=`, so there `/'` opens a string, in which quotes need no escape.
fn slash(lexer: &mut Scanner<'_>) -> SyntaxKind {
    let Some(inside) = lexer
        .remainder()
        .strip_prefix('\'')
        .filter(|_| lexer.extras.follows_equals)
    else {
        return SLASH;
    };

    if inside.len() > lexer.extras.unclosed_tail {
        if let Some(end) = inside.find("'/") {
            lexer.bump(end + "''/".len());
            return BLOCK_STRING;
        }
        lexer.extras.unclosed_tail = inside.len();
    }
    lexer.extras.reach = lexer.source().len();
    SLASH
}

fn line_length(text: &str) -> usize {
    text.bytes()
        .position(|byte| matches!(byte, b'\n' | b'\r'))
        .unwrap_or(text.len())
}

fn line_comment(lexer: &mut Scanner<'_>) -> SyntaxKind {
    lexer.bump(line_length(lexer.remainder()));
    LINE_COMMENT
}

fn block_comment(lexer: &mut Scanner<'_>) -> SyntaxKind {
    let rest = lexer.remainder();
    lexer.bump(rest.find("*/").map_or(rest.len(), |end| end + 2));
    BLOCK_COMMENT
}

/// A string may span lines, but not into the next constraint: while its closing quote is yet to be typed,
/// it ends with its line, and the rest of the file keeps its meaning.
fn quoted(lexer: &mut Scanner<'_>, quote: u8, kind: SyntaxKind) -> SyntaxKind {
    let rest = lexer.remainder();
    let failure = &mut lexer.extras.failures[usize::from(quote == b'"')];
    if !(failure.end + 1..=failure.start).contains(&rest.len()) {
        let (is_closed, end, reach) = find_closing(rest, quote);
        if is_closed {
            lexer.extras.reach = lexer.extras.reach.max(lexer.span().end + reach);
            lexer.bump(end);
            return kind;
        }
        *failure = Failure {
            start: rest.len(),
            end: rest.len() - end,
            reach: rest.len() - reach,
        };
    }
    let reach = rest.len() - failure.reach;
    lexer.extras.reach = lexer.extras.reach.max(lexer.span().end + reach);
    lexer.bump(line_length(rest));
    UNKNOWN
}

/// Whether the string is closed, where the search ended, and how far it looked.
fn find_closing(text: &str, quote: u8) -> (bool, usize, usize) {
    let mut index = 0;
    let mut reach = 0;
    while let Some(&byte) = text.as_bytes().get(index) {
        index += 1;
        if byte == quote {
            return (true, index, reach);
        } else if byte == b'\\' {
            index += 1;
        } else if byte == b'\n' || byte == b'\r' {
            reach = index + line_length(&text[index..]);
            if opens_constraint(&text[index..reach]) {
                return (false, index, reach);
            }
        }
    }
    (false, text.len(), text.len())
}

fn opens_constraint(line: &str) -> bool {
    let line = line.trim_start();
    let (word, rest) = line.split_at(
        line.find(|c: char| !c.is_ascii_alphabetic())
            .unwrap_or(line.len()),
    );
    let rest = rest.trim_start();
    let after_name = rest
        .trim_start_matches(|c: char| c.is_alphanumeric() || c == '_')
        .trim();
    match word {
        "context" => after_name.is_empty() || after_name.contains(':'),
        "inv" | "invariant" | "pre" | "post" | "def" => after_name.starts_with([':', '(']),
        "" => line.starts_with('!'),
        _ => false,
    }
}

fn curly_quoted(lexer: &mut Scanner<'_>) -> SyntaxKind {
    let rest = lexer.remainder();
    let end = rest
        .char_indices()
        .find(|(_, c)| "‘’“”`´'\n\r".contains(*c));
    let Some((index, quote)) = end.filter(|(_, c)| !c.is_control()) else {
        lexer.extras.reach = lexer.extras.reach.max(lexer.span().end + line_length(rest));
        return UNKNOWN;
    };
    lexer.bump(index + quote.len_utf8());
    CURLY_QUOTED
}

/// What stands for a typeset symbol, as text that is copied from a book or a slide has them.
pub(crate) fn typed_spelling(symbol: &str) -> Option<&'static str> {
    Some(match symbol {
        "≤" => "<=",
        "≥" => ">=",
        "≠" => "<>",
        "→" => "->",
        "−" | "–" => "-",
        "∧" => "and",
        "∨" => "or",
        "¬" => "not",
        "⇒" => "implies",
        _ => return None,
    })
}

/// Yields each token's kind and text. A keyword has its own kind even where it stands as a name.
pub struct Lexer<'a>(Scanner<'a>);

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Lexer<'a> {
        Lexer(Raw::lexer(text))
    }

    /// Starts again on another rest of the same text.
    pub(crate) fn restart(&mut self, rest: &'a str) {
        self.0 = Raw::lexer_with_extras(
            rest,
            Extras {
                reach: 0,
                follows_equals: false,
                ..self.0.extras
            },
        );
    }

    /// The tokens so far depend on no text at or past this offset.
    pub(crate) fn reach(&self) -> usize {
        // `3e+` is decided three characters after the `3`, and a character has up to four bytes.
        self.0.span().end.max(self.0.extras.reach) + 8
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = (SyntaxKind, &'a str);

    fn next(&mut self) -> Option<Self::Item> {
        let kind = self.0.next()?.map_or(UNKNOWN, |Raw::Token(kind)| kind);
        if !kind.is_trivia() {
            self.0.extras.follows_equals = kind == EQ;
        }
        Some((kind, self.0.slice()))
    }
}
