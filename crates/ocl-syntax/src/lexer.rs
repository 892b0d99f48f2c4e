//! Splits a text into tokens. Every byte belongs to one.

use logos::Logos;

use crate::SyntaxKind::{
    self, AMP, AMP2, ARROW, ASSIGN, AT, BANG, BANG_EQ, BLOCK_COMMENT, BLOCK_STRING, CARET, CARET2,
    COLON, COLON2, COMMA, CURLY_QUOTED, DOT, DOT2, DOUBLE_QUOTED, EQ, EQ2, FAT_ARROW, GE, GT, HASH,
    IDENT, INT, L_BRACE, L_BRACKET, L_PAREN, LE, LINE_COMMENT, LT, MINUS, NEQ, PERCENT, PIPE,
    PIPE2, PLUS, QUESTION, R_BRACE, R_BRACKET, R_PAREN, REAL, SAFE_ARROW, SAFE_DOT, SEMICOLON,
    SLASH, STAR, STRING, UNKNOWN, WHITESPACE,
};
use crate::pasted;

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
    /// Some token so far may have been pasted. Until then, each is spelt as its kind says.
    has_met_odd_text: bool,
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
#[logos(subpattern letter = r"[A-Za-z_$\u{c0}-\u{d6}\u{d8}-\u{f6}\u{f8}-\u{1fff}\u{3040}-\u{d7ff}\u{fb00}-\u{fb06}\u{ff21}-\u{ff3a}\u{ff41}-\u{ff5a}\u{210e}\u{1d400}-\u{1d6a3}]")]
#[logos(subpattern odd_space = r"[\u{85}\u{a0}\u{2000}-\u{200a}\u{2028}\u{2029}\u{202f}\u{205f}\u{3000}]")]
#[logos(subpattern invisible = r"[\u{ad}\u{200b}-\u{200f}\u{202a}-\u{202e}\u{2060}-\u{2064}]")]
enum Raw {
    #[regex(r"[ \t\r\n]+", |_| WHITESPACE, priority = 3)]
    #[regex(
        r"([ \t\r\n\x0c\x1a\u{feff}]|(?&odd_space)|(?&invisible))+",
        odd_space,
        priority = 2
    )]
    #[token("--", line_comment)]
    #[token("//", line_comment)]
    #[token("/*", block_comment)]
    #[regex(r"[A-Za-z_$][A-Za-z0-9_$]*", word, priority = 3)]
    #[regex(r"(?&letter)((?&letter)|[0-9]|(?&invisible))*", odd_word, priority = 2)]
    #[token("_'", |lexer| quoted(lexer, b'\'', IDENT))]
    #[token("'", |lexer| quoted(lexer, b'\'', STRING))]
    #[token("\"", |lexer| quoted(lexer, b'"', DOUBLE_QUOTED))]
    #[regex("[‘’“”`´‚„‛‟«»‹›′″＇＂]", curly_quoted)]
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

fn odd_space(lexer: &mut Scanner<'_>) -> SyntaxKind {
    lexer.extras.has_met_odd_text = true;
    WHITESPACE
}

fn word(lexer: &mut Scanner<'_>) -> SyntaxKind {
    if lexer.remainder().starts_with('\\') {
        return odd_word(lexer);
    }
    SyntaxKind::from_keyword(lexer.slice()).unwrap_or(IDENT)
}

fn odd_word(lexer: &mut Scanner<'_>) -> SyntaxKind {
    lexer.extras.has_met_odd_text = true;

    // LaTeX writes `a\_b`.
    while let Some(rest) = lexer.remainder().strip_prefix("\\_") {
        let end = rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_');
        lexer.bump(2 + end.unwrap_or(rest.len()));
    }
    SyntaxKind::from_keyword(&pasted::plain_word(lexer.slice())).unwrap_or(IDENT)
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
    if lexer.slice() == "`" && rest.starts_with("``") {
        return UNKNOWN;
    }

    let end = rest
        .char_indices()
        .find(|(_, c)| "‘’“”`´«»‹›′″＇＂'\n\r".contains(*c));
    let Some((index, quote)) = end.filter(|(_, c)| !c.is_control()) else {
        lexer.extras.reach = lexer.extras.reach.max(lexer.span().end + line_length(rest));
        return UNKNOWN;
    };
    lexer.bump(index + quote.len_utf8());
    CURLY_QUOTED
}

/// Extends the token just read to the typeset sign that it starts, and gives the kind that is meant.
fn pasted_token(lexer: &mut Scanner<'_>, kind: SyntaxKind) -> Option<SyntaxKind> {
    let rest = lexer.remainder();
    let is_odd = matches!(kind, UNKNOWN | AMP);
    let is_split_arrow = kind == MINUS && rest.starts_with(" >");
    let next = rest.strip_prefix(' ').filter(|_| kind == MINUS);
    if !is_odd && !is_split_arrow && !pasted::may_start_sign(next.unwrap_or(rest)) {
        return None;
    }

    lexer.extras.has_met_odd_text = true;
    let start = lexer.span().start;
    let text = &lexer.source()[start..];
    let mut reach = pasted::MAX_SIGN_LENGTH;
    let mut found = text
        .starts_with("&nbsp;")
        .then_some((WHITESPACE, "&nbsp;".len()));
    if pasted::may_start_line_token(text) {
        let length = line_length(text);
        reach = reach.max(length);
        found = pasted::read_line(&text[..length]);
    }
    lexer.extras.reach = lexer.extras.reach.max(start + reach);

    let (kind, length) = found.or_else(|| pasted::read_sign(text))?;
    lexer.bump(length.checked_sub(lexer.slice().len())?);
    Some(kind)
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
                has_met_odd_text: false,
                ..self.0.extras
            },
        );
    }

    pub(crate) fn has_met_odd_text(&self) -> bool {
        self.0.extras.has_met_odd_text
    }

    /// The tokens so far depend on no text at or past this offset.
    pub(crate) fn reach(&self) -> usize {
        // `3e+` is decided three characters after the `3`, and a character has up to four bytes.
        self.0.span().end.max(self.0.extras.reach) + 8
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = (SyntaxKind, &'a str);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let mut kind = self.0.next()?.map_or(UNKNOWN, |Raw::Token(kind)| kind);
        if matches!(kind, UNKNOWN | AMP | MINUS | LT | GT | EQ | COLON | BANG) {
            kind = pasted_token(&mut self.0, kind).unwrap_or(kind);
        }
        if !kind.is_trivia() {
            self.0.extras.follows_equals = kind == EQ;
        }
        Some((kind, self.0.slice()))
    }
}
