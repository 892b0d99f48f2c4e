//! Splits OCL that a model holds, which may be written as in an `.ocl` file, with `context` and `inv:`.

use std::ops::Range;

use ocl_syntax::{Lexer, SyntaxKind};

/// Each clause copies the text before it, so their number is bounded.
const MAX_CLAUSES: usize = 100;
/// How many tokens a `context` header may have.
const MAX_HEADER_LEN: usize = 200;

struct Token {
    kind: SyntaxKind,
    range: Range<usize>,
}

pub(super) struct Clause {
    /// The `context ...` that it stands under.
    pub(super) header: Option<Range<usize>>,
    pub(super) keyword: Option<SyntaxKind>,
    pub(super) name: Option<Range<usize>>,
    /// The expression, or a whole `def`, at its own offset.
    /// Comments above the first clause stay, since they may silence a code.
    pub(super) text: String,
}

/// Indices of tokens in `context C inv name:`.
struct Label {
    keyword: usize,
    colon: usize,
}

/// A bare expression is one clause, and a text of comments alone has none.
pub(super) fn clauses(text: &str) -> Vec<Clause> {
    let Some(first) = significant_tokens(text).next() else {
        return Vec::new();
    };
    if !has_label(text) {
        return vec![Clause {
            header: None,
            keyword: None,
            name: None,
            text: text.to_owned(),
        }];
    }

    let tokens: Vec<Token> = significant_tokens(text).collect();
    let mut clauses = Vec::new();
    let mut header = None;
    let mut at = after_package_lines(&tokens, 0);
    while let Some(Label { keyword, colon }) = next_label(&tokens, at) {
        if tokens[at].kind == SyntaxKind::CONTEXT_KW {
            header = Some(tokens[at].range.start..tokens[keyword - 1].range.end);
        }

        let is_last = clauses.len() + 1 == MAX_CLAUSES;
        let next = (colon + 1..tokens.len())
            .find(|&it| !is_last && ends_clause(&tokens, it))
            .unwrap_or(tokens.len());
        at = after_package_lines(&tokens, next);
        if next == colon + 1 {
            continue;
        }

        let start = match tokens[keyword].kind {
            SyntaxKind::DEF_KW | SyntaxKind::STATIC_KW => tokens[keyword].range.start,
            _ => tokens[colon].range.end,
        };
        let end = tokens.get(next).map_or(text.len(), |it| it.range.start);
        let kept = if clauses.is_empty() {
            first.range.start
        } else {
            0
        };
        clauses.push(Clause {
            header: header.clone(),
            keyword: Some(tokens[keyword].kind),
            name: (colon > keyword + 1).then(|| tokens[colon - 1].range.clone()),
            text: [&text[..kept], &" ".repeat(start - kept), &text[start..end]].concat(),
        });
    }
    clauses
}

/// Whether the text starts with a label such as `inv:`, perhaps under a header.
pub(super) fn has_label(text: &str) -> bool {
    let mut tokens = significant_tokens(text).peekable();
    let may_be_labelled = tokens.peek().is_some_and(|first| {
        is_clause_keyword(first.kind)
            || matches!(
                first.kind,
                SyntaxKind::CONTEXT_KW | SyntaxKind::PACKAGE_KW | SyntaxKind::STATIC_KW
            )
    });
    if !may_be_labelled {
        return false;
    }

    let tokens: Vec<Token> = tokens.take(2 * MAX_HEADER_LEN).collect();
    next_label(&tokens, after_package_lines(&tokens, 0)).is_some()
}

fn significant_tokens(text: &str) -> impl Iterator<Item = Token> {
    let mut end = 0;
    Lexer::new(text).filter_map(move |(kind, token)| {
        let start = end;
        end += token.len();
        let range = start..end;
        (!kind.is_trivia()).then_some(Token { kind, range })
    })
}

fn kind_at(tokens: &[Token], at: usize) -> Option<SyntaxKind> {
    tokens.get(at).map(|token| token.kind)
}

fn is_clause_keyword(kind: SyntaxKind) -> bool {
    use SyntaxKind::{BODY_KW, DEF_KW, DERIVE_KW, INIT_KW, INV_KW, POST_KW, PRE_KW};
    matches!(
        kind,
        INV_KW | PRE_KW | POST_KW | BODY_KW | INIT_KW | DERIVE_KW | DEF_KW
    )
}

/// Passes over `endpackage` and `package a::b`, which say nothing that the place in the model does not.
fn after_package_lines(tokens: &[Token], mut at: usize) -> usize {
    if kind_at(tokens, at) == Some(SyntaxKind::ENDPACKAGE_KW) {
        at += 1;
    }
    if kind_at(tokens, at) == Some(SyntaxKind::PACKAGE_KW) {
        at += 2;
        while kind_at(tokens, at) == Some(SyntaxKind::COLON2) {
            at += 2;
        }
    }
    at
}

/// `inv:`, `inv Name:` or `static def:`.
fn label_at(tokens: &[Token], keyword: usize) -> Option<Label> {
    let is_static = kind_at(tokens, keyword) == Some(SyntaxKind::STATIC_KW)
        && kind_at(tokens, keyword + 1) == Some(SyntaxKind::DEF_KW);
    let word = keyword + usize::from(is_static);
    if !is_clause_keyword(kind_at(tokens, word)?) {
        return None;
    }

    let colon = (word + 1..=word + 2).find(|&it| kind_at(tokens, it) == Some(SyntaxKind::COLON))?;
    Some(Label { keyword, colon })
}

/// The label that stands at `at`, or after the header there.
fn next_label(tokens: &[Token], at: usize) -> Option<Label> {
    if kind_at(tokens, at)? != SyntaxKind::CONTEXT_KW {
        return label_at(tokens, at);
    }

    // A property or a parameter in the header may be called `body` or `init`.
    let is_name = |it: usize| {
        matches!(
            tokens[it - 1].kind,
            SyntaxKind::COLON2 | SyntaxKind::L_PAREN | SyntaxKind::COMMA
        )
    };
    (at + 1..tokens.len().min(at + MAX_HEADER_LEN))
        .filter(|&it| !is_name(it))
        .find_map(|it| label_at(tokens, it))
}

fn ends_clause(tokens: &[Token], at: usize) -> bool {
    use SyntaxKind::{AT, COLON, COMMA, DOT, L_BRACE, L_PAREN, LET_KW, SEMICOLON};
    // After these, a keyword is the name of a property or a variable.
    if matches!(
        tokens[at - 1].kind,
        AT | DOT | LET_KW | L_PAREN | L_BRACE | COMMA | COLON
    ) && tokens[at].kind != SyntaxKind::INV_KW
    {
        return false;
    }

    match tokens[at].kind {
        SyntaxKind::ENDPACKAGE_KW => {
            let next = after_package_lines(tokens, at);
            next == tokens.len() || next_label(tokens, next).is_some()
        }
        SyntaxKind::CONTEXT_KW => {
            kind_at(tokens, at + 1) == Some(SyntaxKind::IDENT) && next_label(tokens, at).is_some()
        }
        // The accumulator of `iterate`.
        SyntaxKind::BODY_KW | SyntaxKind::INIT_KW if tokens[at - 1].kind == SEMICOLON => false,
        _ => label_at(tokens, at).is_some(),
    }
}
