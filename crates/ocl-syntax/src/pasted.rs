//! Text from a PDF, a word processor, LaTeX or a web page. The lexer reads each typeset sign as what it
//! stands for, and the parser reports it.

use std::borrow::Cow;

use crate::SyntaxKind::{self, LINE_COMMENT, WHITESPACE};
use crate::{Fix, Problem, ProblemKind, TextEdit, TextRange, TextSize, Token};

/// No sign, or pair of signs, is longer than this many bytes.
pub(crate) const MAX_SIGN_LENGTH: usize = 48;

/// What to type, and the signs that stand for it.
#[rustfmt::skip]
const SIGNS: &[(&str, &[&str])] = &[
    ("<=", &["≤", "⩽", "≦", "&le;", "\\leq", "\\le", "\\leqslant"]),
    (">=", &["≥", "⩾", "≧", "&ge;", "\\geq", "\\ge", "\\geqslant"]),
    ("<>", &["≠", "=\u{338}", "\u{338}=", "&ne;", "\\neq", "\\ne"]),
    ("->", &["→", "⟶", "➔", "➝", "➞", "🡪", "\u{f0e0}", "\u{f0ae}", "&rarr;", "\\rightarrow", "\\to"]),
    ("implies", &["⇒", "⟹", "&rArr;", "\\Rightarrow", "\\implies"]),
    ("and", &["∧", "⋀", "&amp;&amp;", "&and;", "\\land", "\\wedge"]),
    ("or", &["∨", "⋁", "&or;", "\\lor", "\\vee"]),
    ("xor", &["⊕", "⊻", "\\oplus"]),
    ("not", &["¬", "￢", "&not;", "\\neg", "\\lnot"]),
    ("-", &["−", "–", "—", "‐", "‑", "‒", "―", "﹣", "－", "&minus;", "&ndash;", "&#45;"]),
    ("+", &["＋", "&#43;"]),
    ("*", &["∗", "×", "·", "⋅", "∙", "＊", "⁎", "&times;", "\\times", "\\cdot", "\\ast"]),
    ("/", &["÷", "∕", "⁄", "／", "&divide;"]),
    ("=", &["＝", "&#61;"]),
    ("<", &["＜", "&lt;", "&#60;", "&#x3C;", "&#x3c;", "&amp;lt;", "\\textless{}", "\\textless"]),
    (">", &["＞", "&gt;", "&#62;", "&#x3E;", "&#x3e;", "&amp;gt;", "\\textgreater{}", "\\textgreater"]),
    ("|", &["∣", "｜", "│", "¦", "❘", "&#124;", "&vert;", "\\mid", "\\textbar{}", "\\textbar", "\\|"]),
    (":", &["：", "∶", "﹕", "꞉"]),
    ("::", &["∷"]),
    (";", &["；"]),
    (",", &["，", "、"]),
    (".", &["．", "。", "․"]),
    ("..", &["…", "‥", "\\ldots", "\\dots"]),
    ("(", &["（", "\\left("]),
    (")", &["）", "\\right)"]),
    ("[", &["［", "【"]),
    ("]", &["］", "】"]),
    ("{", &["｛", "\\{"]),
    ("}", &["｝", "\\}"]),
    ("@", &["＠"]),
    ("#", &["＃", "\\#"]),
    ("!", &["！"]),
];

/// Signs that have no one spelling in OCL, and what to do about them.
#[rustfmt::skip]
const STRAYS: &[(&str, &str)] = &[
    ("€£¥₹¢°", "a number has no unit, so leave it out"),
    ("²³", "multiply, as in `x * x`"),
    ("∞", "the unlimited number is `*`"),
    ("∅", "the empty set is `Set{}`, and `->isEmpty()` tests for it"),
    ("∑", "add up a collection with `->sum()`"),
    ("∀", "write `collection->forAll(x | ...)`"),
    ("∃", "write `collection->exists(x | ...)`"),
    ("•◦▪■●‣\u{f0b7}\u{f0a7}", "it is the bullet of a list, so leave it out"),
    ("↪↩⤶¶␣", "it belongs to the layout of a listing, so leave it out"),
    ("~", "negate with `not`"),
    ("\\", "a constraint may go on in the next line without it"),
    ("\u{fffd}", "it replaces a character that was lost in copying, so type that again"),
];

const ENTITY_QUOTES: [&str; 5] = ["&#39;", "&#039;", "&#x27;", "&apos;", "&quot;"];
const FENCES: [&str; 4] = ["```", "~~~", "\\begin{", "\\end{"];
const LIGATURES: [&str; 7] = ["ff", "fi", "fl", "ffi", "ffl", "st", "st"];

pub(crate) fn may_start_sign(text: &str) -> bool {
    let first = text.bytes().next();
    first.is_some_and(|byte| matches!(byte, b'&' | b'\\') || !byte.is_ascii())
}

/// The length of the one sign that the text starts with, and what to type for it.
fn sign(text: &str) -> Option<(usize, &str)> {
    if text.starts_with(['-', '<', '>', '=', ':', '!']) && !text.starts_with("=\u{338}") {
        return Some((1, &text[..1]));
    }

    for (typed, signs) in SIGNS {
        for sign in *signs {
            let Some(rest) = text.strip_prefix(sign) else {
                continue;
            };
            let is_letter = |c: char| c.is_ascii_alphabetic();
            if !(sign.ends_with(is_letter) && rest.starts_with(is_letter)) {
                return Some((sign.len(), typed));
            }
        }
    }
    None
}

/// The kind and the length of the pasted token that the text starts with.
pub(crate) fn read_sign(text: &str) -> Option<(SyntaxKind, usize)> {
    let (length, first) = sign(text)?;
    let rest = &text[length..];
    let gap = usize::from(first == "-" && rest.starts_with(' '));
    if let Some((more, second)) = sign(&rest[gap..]) {
        let kind = match (first, second, gap) {
            ("-", ">", _) => Some(SyntaxKind::ARROW),
            ("<", ">", 0) | ("!", "=", 0) => Some(SyntaxKind::NEQ),
            ("<", "=", 0) => Some(SyntaxKind::LE),
            (">", "=", 0) => Some(SyntaxKind::GE),
            (":", ":", 0) => Some(SyntaxKind::COLON2),
            ("=", ">", 0) => Some(SyntaxKind::FAT_ARROW),
            _ => None,
        };
        if let Some(kind) = kind {
            return Some((kind, length + gap + more));
        }
    }
    let mut kinds = SyntaxKind::ALL.iter().copied();
    let kind = kinds.find(|kind| kind.spelling() == Some(first))?;
    Some((kind, length))
}

/// The kind and the length of a pasted token that may be as long as the rest of the line.
pub(crate) fn read_line(line: &str) -> Option<(SyntaxKind, usize)> {
    if is_fence(line) || comment_marker(line).is_some() {
        return Some((LINE_COMMENT, line.len()));
    }

    let quote = ENTITY_QUOTES.iter().find(|it| line.starts_with(**it))?;
    let inside = line[quote.len()..].find(quote)?;
    Some((SyntaxKind::CURLY_QUOTED, inside + 2 * quote.len()))
}

/// Whether [`read_line`] must look further than [`read_sign`] does.
pub(crate) fn may_start_line_token(text: &str) -> bool {
    let mut starts = FENCES.iter().chain(&ENTITY_QUOTES);
    starts.any(|start| text.starts_with(start)) || sign(text).is_some_and(|it| it.1 == "-")
}

fn is_fence(line: &str) -> bool {
    let Some(rest) = FENCES.iter().find_map(|fence| line.strip_prefix(fence)) else {
        return false;
    };
    let name = rest.trim_end().trim_end_matches('}');
    name.chars().all(|c| c.is_ascii_alphabetic())
}

/// Typesetting turns `--` into two minus signs, or into one dash. Only the prose after it tells that from a minus.
fn comment_marker(line: &str) -> Option<usize> {
    let (length, "-") = sign(line)? else {
        return None;
    };
    let rest = &line[length..];
    if let Some((more, "-")) = sign(rest) {
        return Some(length + more);
    }

    let is_word = |word: &str| {
        let word = word.trim_end_matches(['.', ',', ':']);
        let is_plain = !word.is_empty() && word.chars().all(char::is_alphabetic);
        is_plain && SyntaxKind::from_keyword(word).is_none()
    };
    let words = rest.split_whitespace().take(2).filter(|it| is_word(it));
    (line.starts_with(['–', '—']) && words.count() == 2).then_some(length)
}

pub(crate) fn inside_entity_quotes(token: &str) -> Option<&str> {
    let mut quotes = ENTITY_QUOTES.iter();
    quotes.find_map(|quote| token.strip_prefix(quote)?.strip_suffix(quote))
}

fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2064}' | '\u{202a}'..='\u{202e}')
}

/// A word without its ligatures, styled letters and invisible characters.
#[inline]
pub(crate) fn plain_word(word: &str) -> Cow<'_, str> {
    if is_typed(word) {
        word.into()
    } else {
        retyped(word).into()
    }
}

/// Whether a word has nothing in it that pasting brings.
#[inline]
fn is_typed(text: &str) -> bool {
    const IS_TYPED: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0;
        while byte < 128 {
            table[byte as usize] = byte != b'\\';
            byte += 1;
        }
        table
    };
    text.bytes().all(|byte| IS_TYPED[usize::from(byte)])
}

#[cold]
fn retyped(word: &str) -> String {
    let mut plain = String::new();
    for c in word.chars() {
        let code = u32::from(c);
        match c {
            _ if is_invisible(c) || c == '\\' => {}
            'ﬀ'..='ﬆ' => plain += LIGATURES[(code - u32::from('ﬀ')) as usize],
            'Ａ'..='ｚ' => plain.extend(char::from_u32(code - u32::from('Ａ') + u32::from('A'))),
            'ℎ' => plain.push('h'),
            // Each mathematical style has the 26 capitals, then the 26 small letters.
            '𝐀'..='𝚣' => {
                let mut letters = ('A'..='Z').chain('a'..='z');
                plain.extend(letters.nth((code - u32::from('𝐀')) as usize % 52));
            }
            _ => plain.push(c),
        }
    }
    plain
}

fn mend(kind: ProblemKind, range: TextRange, message: String, typed: &str) -> Problem {
    let title = match typed.trim() {
        "" if typed.is_empty() => "Remove it".to_owned(),
        "" => "Write plain spaces".to_owned(),
        shown => format!("Write `{shown}`"),
    };
    let fix = Fix::safe(title, vec![TextEdit::replace(range, typed)]);
    Problem::new(kind, range, message).with_fix(fix)
}

/// What is pasted about a sign or a word. `source` is the text that its offset counts in.
pub(crate) fn token_problem(token: Token<'_>, source: &str) -> Option<Problem> {
    let range = token.range();
    let text = token.text;
    let spelling = token.kind.spelling();
    if spelling == Some(text) || text.starts_with("_'") {
        return None;
    }

    let is_word = token.kind == SyntaxKind::IDENT
        || token.kind.is_keyword() && spelling == Some(&plain_word(text));
    if is_word {
        let plain = plain_word(text);
        if plain == text {
            return None;
        }
        let odd = match text {
            _ if text.contains(is_invisible) => "an invisible character",
            _ if text.contains(|c| matches!(c, 'ﬀ'..='ﬆ')) => "a ligature",
            _ if text.contains('\\') => "LaTeX's `\\_`",
            _ => "typeset letters",
        };
        let message = format!("this name was pasted with {odd} in it: write `{plain}`");
        return Some(mend(ProblemKind::Syntax, range, message, &plain));
    }

    let spelling = spelling?;
    let mut typed = spelling.to_owned();
    if token.kind.is_keyword() {
        let is_apart = |c: Option<char>| c.is_none_or(char::is_whitespace);
        let before = source[..range.start().into()].chars().next_back();
        if !is_apart(before) && before != Some('(') {
            typed.insert(0, ' ');
        }
        if !is_apart(source[range.end().into()..].chars().next()) {
            typed.push(' ');
        }
    }
    let message = format!("OCL has no `{text}`: write `{spelling}`");
    Some(mend(ProblemKind::Syntax, range, message, &typed))
}

/// What is pasted about white space or a comment.
pub(crate) fn trivia_problem(token: Token<'_>) -> Option<Problem> {
    match token.kind {
        WHITESPACE => odd_space(token),
        _ => odd_comment(token),
    }
}

fn odd_comment(token: Token<'_>) -> Option<Problem> {
    if token.text.starts_with("--") || token.text.starts_with('/') {
        return None;
    }

    if is_fence(token.text) {
        let what = if token.text.starts_with('\\') {
            "LaTeX"
        } else {
            "a Markdown fence"
        };
        let message = format!("this line is {what} around the code, and no OCL: remove it");
        return Some(mend(ProblemKind::Syntax, token.range(), message, ""));
    }

    let length = comment_marker(token.text)?;
    let marker = TextRange::at(token.offset, (length as u32).into());
    let message = "a comment starts with two plain hyphens: write `--`".to_owned();
    Some(mend(ProblemKind::Syntax, marker, message, "--"))
}

fn odd_space(token: Token<'_>) -> Option<Problem> {
    let is_odd = |c: char| !c.is_ascii() && c != '\u{feff}' || c == '&';
    let start = token.text.find(is_odd)?;
    let first = token.text[start..].chars().next()?;
    let odd = token.text[start..].trim_end_matches(|c: char| c.is_ascii_whitespace());

    let mut plain = String::new();
    for c in odd.replace("&nbsp;", " ").chars() {
        match c {
            '\u{85}' | '\u{2028}' | '\u{2029}' => plain.push('\n'),
            _ if is_invisible(c) => {}
            _ if is_odd(c) => plain.push(' '),
            _ => plain.push(c),
        }
    }
    // The tokens on both sides must stay apart.
    if plain.is_empty() && odd.len() == token.text.len() {
        plain.push(' ');
    }

    let what = match first {
        '&' => "HTML's `&nbsp;`".to_owned(),
        '\u{a0}' | '\u{202f}' => format!("a no-break space (U+{:04X})", u32::from(first)),
        _ if is_invisible(first) => format!("an invisible character (U+{:04X})", u32::from(first)),
        _ => format!("a typeset space (U+{:04X})", u32::from(first)),
    };
    let message = format!("this is {what}, which other tools reject: write a plain space");
    let offset = token.offset + TextSize::new(start as u32);
    let range = TextRange::at(offset, TextSize::of(odd));
    Some(mend(ProblemKind::OddSpace, range, message, &plain))
}

/// Advice on a character that the lexer does not know.
pub(crate) fn stray_advice(text: &str) -> Option<&'static str> {
    let first = text.chars().next()?;
    let (_, advice) = STRAYS.iter().find(|(signs, _)| signs.contains(first))?;
    Some(advice)
}
