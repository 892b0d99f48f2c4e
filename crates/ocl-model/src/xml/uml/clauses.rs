//! Splits the body of an opaque expression that is written as in an `.ocl` file, with `context` and `inv:`.

use std::ops::Range;

use ocl_syntax::Lexer;
use ocl_syntax::SyntaxKind::{self, *};

/// Each clause copies the text before it, so their number is bounded.
const MAX_CLAUSES: usize = 100;

type Token = (SyntaxKind, Range<usize>);

/// The places of the names in `context variable : package::Class::operation(...)`.
#[derive(Clone, Default)]
pub(super) struct Heading {
    pub(super) variable: Option<Range<usize>>,
    pub(super) class: Vec<Range<usize>>,
    pub(super) operation: Option<Range<usize>>,
}

pub(super) struct Clause {
    pub(super) heading: Heading,
    pub(super) keyword: Option<SyntaxKind>,
    pub(super) name: Option<Range<usize>>,
    /// The expression, at its own offset. Comments above the first clause stay, since they may silence a code.
    pub(super) text: String,
}

/// A bare expression is one clause, and a text of comments alone has none.
pub(super) fn clauses(text: &str) -> Vec<Clause> {
    let tokens = significant_tokens(text);
    let (mut clauses, mut heading, mut at) = (Vec::new(), Heading::default(), 0);
    let Some(first) = tokens.first().map(|token| token.1.start) else {
        return clauses;
    };
    while let Some((keyword, colon)) = next_label(&tokens, at) {
        if keyword > at {
            heading = read_heading(&tokens[at + 1..keyword]);
        }
        let is_last = clauses.len() + 1 == MAX_CLAUSES;
        at = (colon + 1..tokens.len())
            .find(|&it| !is_last && starts_clause(&tokens, it))
            .unwrap_or(tokens.len());
        let (start, end) = (
            tokens[colon].1.end,
            tokens.get(at).map_or(text.len(), |token| token.1.start),
        );
        let kept = if clauses.is_empty() { first } else { 0 };
        if at > colon + 1 {
            clauses.push(Clause {
                heading: heading.clone(),
                keyword: Some(tokens[keyword].0),
                name: (colon > keyword + 1).then(|| tokens[keyword + 1].1.clone()),
                text: [&text[..kept], &" ".repeat(start - kept), &text[start..end]].concat(),
            });
        }
    }
    if at == 0 {
        clauses.push(Clause {
            heading,
            keyword: None,
            name: None,
            text: text.to_owned(),
        });
    }
    clauses
}

fn significant_tokens(text: &str) -> Vec<Token> {
    let placed = Lexer::new(text).scan(0, |end, (kind, token)| {
        *end += token.len();
        Some((kind, *end - token.len()..*end))
    });
    placed.filter(|(kind, _)| !kind.is_trivia()).collect()
}

/// The colon of `inv:` or `inv Name:`.
fn label_end(tokens: &[Token], at: usize) -> Option<usize> {
    let is_keyword = matches!(
        tokens.get(at)?.0,
        INV_KW | PRE_KW | POST_KW | BODY_KW | INIT_KW | DERIVE_KW
    );
    (at + 1..=at + 2).find(|&it| is_keyword && tokens.get(it).is_some_and(|token| token.0 == COLON))
}

/// The keyword and the colon of the label that stands at `at`, or after the heading there.
fn next_label(tokens: &[Token], at: usize) -> Option<(usize, usize)> {
    let reach = if tokens.get(at)?.0 == CONTEXT_KW {
        tokens.len().min(at + 200)
    } else {
        at + 1
    };
    (at..reach).find_map(|it| Some((it, label_end(tokens, it)?)))
}

/// The other keywords may also be names inside an expression.
fn starts_clause(tokens: &[Token], at: usize) -> bool {
    let is_heading =
        tokens[at].0 == CONTEXT_KW && tokens.get(at + 1).is_some_and(|next| next.0 == IDENT);
    (is_heading || matches!(tokens[at].0, INV_KW | PRE_KW | POST_KW))
        && !matches!(tokens[at - 1].0, AT | DOT)
        && next_label(tokens, at).is_some()
}

fn read_heading(tokens: &[Token]) -> Heading {
    let (variable, rest) = match tokens {
        [name, (COLON, _), rest @ ..] => (Some(name.1.clone()), rest),
        _ => (None, tokens),
    };
    let end = rest
        .iter()
        .position(|token| matches!(token.0, L_PAREN | COLON));
    let path = rest[..end.unwrap_or(rest.len())]
        .iter()
        .filter(|token| token.0 != COLON2);
    let mut class: Vec<_> = path.map(|token| token.1.clone()).collect();
    let member = end.and_then(|end| Some((rest[end].0, class.pop()?)));
    Heading {
        variable,
        class,
        operation: member.filter(|it| it.0 == L_PAREN).map(|it| it.1),
    }
}
