//! Operators of other languages and of mathematics.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::{at_operand, closer_of, end_of_part, grouping, in_pure_expression};
use crate::SyntaxKind::{
    self, AND_KW, COMMA, EOF, EQ, EQ2, GE, GT, IDENT, IF_KW, IMPLIES_KW, IN_KW, L_BRACE, L_BRACKET,
    L_PAREN, LE, LT, NEQ, OR_KW, PERCENT, PLUS, R_BRACE, R_BRACKET, R_PAREN, SLASH, STAR, XOR_KW,
};
use crate::grammar::expressions::binary;
use crate::parser::{Parser, proposal};
use crate::{TextRange, TextSize};

/// Other spellings of an operator, with a space between tokens.
#[rustfmt::skip]
const SPELLINGS: &[(SyntaxKind, &[&str])] = &[
    (LE, &["= <", "< ="]),
    (GE, &["> ="]),
    (NEQ, &["< >", "> <", "!= =", "= / =", "/ =", "~ =", "! =", "not ="]),
    (EQ, &["== =", "= ="]),
    (IMPLIES_KW, &["== >", "implies", "imply"]),
    (AND_KW, &["and"]),
    (OR_KW, &["or"]),
    (XOR_KW, &["xor"]),
];

/// An operator that OCL writes in another form.
pub(in crate::grammar) struct Habit {
    /// What follows the left operand, with `_` for each further one.
    patterns: &'static [&'static str],
    /// It binds like this operator.
    like: SyntaxKind,
    reason: &'static str,
    /// `$0` is the left operand.
    ocl: &'static str,
}

const fn habit(
    patterns: &'static [&'static str],
    like: SyntaxKind,
    reason: &'static str,
    ocl: &'static str,
) -> Habit {
    Habit {
        patterns,
        like,
        reason,
        ocl,
    }
}

/// The reason that names the operator itself.
const FOREIGN: &str = "";
const LIKE: &str = "OCL matches a String against a regular expression, where `.*` is any text";
const NO_ASSIGNMENT: &str = "OCL changes nothing; a postcondition states the new value with `=`";

/// The first that fits counts.
#[rustfmt::skip]
const HABITS: &[Habit] = &[
    habit(&["is not null", "is not none", "is not nil", "is not undefined", "is defined", "not null"], EQ, FOREIGN, "$0 <> null"),
    habit(&["is null", "is none", "is nil", "is undefined"], EQ, FOREIGN, "$0 = null"),
    habit(&["is not empty", "not empty"], EQ, FOREIGN, "#0->notEmpty()"),
    habit(&["is empty"], EQ, FOREIGN, "#0->isEmpty()"),
    habit(&["instanceof _", "instance of _", "isa _", "is a _", "is an _"], LT, FOREIGN, "#0.oclIsKindOf($1)"),
    habit(&["not in _", "is not in _", "∉ _", "\\ notin _"], LT, FOREIGN, "#1->excludes($0)"),
    habit(&["in range ( _ , _ )"], LT, FOREIGN, "$0 >= $1 and $0 < $2"),
    habit(&["in _ .. _"], LT, FOREIGN, "$0 >= $1 and $0 <= $2"),
    habit(&["in _", "is in _", "∈ _", "\\ in _"], LT, FOREIGN, "#1->includes($0)"),
    habit(&["is not _", "ne _", "neq _"], EQ, FOREIGN, "$0 <> $1"),
    habit(&["is _", "equals _", "eq _", "≡ _"], EQ, "OCL compares with `=`, and tests a class with `oclIsKindOf`", "$0 = $1"),
    habit(&["lt _"], LT, FOREIGN, "$0 < $1"),
    habit(&["le _"], LT, FOREIGN, "$0 <= $1"),
    habit(&["gt _"], LT, FOREIGN, "$0 > $1"),
    habit(&["ge _", "= > _"], LT, FOREIGN, "$0 >= $1"),
    habit(&["not between _ and _"], LT, FOREIGN, "($0 < $1 or $0 > $2)"),
    habit(&["between _ and _", "is between _ and _"], LT, FOREIGN, "$0 >= $1 and $0 <= $2"),
    habit(&["like _", "= ~ _"], LT, LIKE, "#0.matches($1)"),
    habit(&["not like _"], LT, LIKE, "not #0.matches($1)"),
    habit(&["contains _", "includes _", "∋ _"], LT, FOREIGN, "#0->includes($1)"),
    habit(&["excludes _"], LT, FOREIGN, "#0->excludes($1)"),
    habit(&["⊆ _", "⊂ _", "subset of _", "subsetof _", "subset _", "\\ subseteq _"], LT, FOREIGN, "#1->includesAll($0)"),
    habit(&["⊇ _", "⊃ _"], LT, FOREIGN, "#0->includesAll($1)"),
    habit(&["∪ _", "union _", "\\ cup _"], PLUS, FOREIGN, "#0->union($1)"),
    habit(&["∩ _", "intersect _", "intersection _", "\\ cap _"], STAR, FOREIGN, "#0->intersection($1)"),
    habit(&["∖ _", "\\ setminus _", "\\ _", "except _", "minus _"], PLUS, FOREIGN, "$0 - $1"),
    habit(&["as _"], STAR, FOREIGN, "#0.oclAsType($1)"),
    habit(&["where _"], IMPLIES_KW, FOREIGN, "#0->select($1)"),
    habit(&["iff _", "<= > _", "< -> _", "<= = > _", "⇔ _", "⟺ _", "↔ _", "\\ iff _"], IMPLIES_KW, "two conditions are equivalent when `=` holds between them", "#0 = #1"),
    habit(&["-> _"], IMPLIES_KW, "`->` calls an operation of a collection, and `implies` joins two conditions", "$0 implies $1"),
    habit(&["unless _"], IMPLIES_KW, FOREIGN, "#0 or #1"),
    habit(&["? _ : _"], IMPLIES_KW, "OCL has no `? :`", "if $0 then $1 else $2 endif"),
    habit(&["if _ else _"], IMPLIES_KW, "an `if` starts with its condition", "if $1 then $0 else $2 endif"),
    habit(&["? ? _", "? : _"], IMPLIES_KW, FOREIGN, "if $0 = null then $1 else $0 endif"),
    habit(&["for _ in _"], IMPLIES_KW, "OCL goes through a collection with `forAll`, `exists`, `select` or `collect`", "#2->forAll($1 | ...)"),
    habit(&["% _", "modulo _"], STAR, FOREIGN, "#0.mod($1)"),
    habit(&["%"], STAR, "OCL has no percentages", "$0 / 100"),
    habit(&["^ 2", "* * 2", "²"], STAR, "OCL has no operator for a power", "#0 * #0"),
    habit(&["^ _", "* * _"], STAR, "OCL has no operator for a power, so multiply", "#0 * #0 * ..."),
    habit(&[":= _", "← _"], EQ, NO_ASSIGNMENT, "$0 = $1"),
    habit(&["+ = _"], EQ, NO_ASSIGNMENT, "$0 = $0@pre + $1"),
    habit(&["- = _"], EQ, NO_ASSIGNMENT, "$0 = $0@pre - #1"),
    habit(&["* = _"], EQ, NO_ASSIGNMENT, "$0 = $0@pre * #1"),
    habit(&["+ +"], EQ, NO_ASSIGNMENT, "$0 = $0@pre + 1"),
];

/// A quick test that lets nearly every right text pass by.
fn may_be_foreign(p: &Parser<'_>) -> bool {
    if p.grammar.precedence(p.current()).is_some() {
        let is_doubled = matches!(p.nth(1), EQ | EQ2 | LT | GT | PLUS | STAR | SLASH)
            || matches!(p.nth_token(1).text, "->" | "~");
        return (is_doubled || p.at(PERCENT)) && in_pure_expression(p);
    }
    !matches!(p.current(), R_PAREN | COMMA | EOF)
        && opens_a_habit(p.token().text)
        && in_pure_expression(p)
}

fn opens_a_habit(word: &str) -> bool {
    static FIRST_WORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
        let spellings = SPELLINGS.iter().flat_map(|(_, all)| *all);
        let patterns = HABITS.iter().flat_map(|habit| habit.patterns);
        spellings
            .chain(patterns)
            .filter_map(|it| it.split(' ').next())
            .collect()
    });

    if word.bytes().any(|it| it.is_ascii_uppercase()) {
        return FIRST_WORDS.contains(word.to_ascii_lowercase().as_str());
    }
    FIRST_WORDS.contains(word)
}

/// Whether the word ahead may as well start the next operation of a class.
fn may_start_member(p: &Parser<'_>) -> bool {
    p.in_class && p.at_name() && p.nth(1) == L_PAREN && p.is_joined(1)
}

/// Reads another spelling of an operator as the operator.
pub(in crate::grammar) fn respell(p: &mut Parser<'_>) {
    if !may_be_foreign(p)
        || may_start_member(p)
        || p.at(IDENT) && matches!(p.nth(1), SyntaxKind::COLON | SyntaxKind::DOT)
    {
        return;
    }
    for &(kind, spellings) in SPELLINGS {
        p.respell_any(spellings, kind);
    }
}

#[derive(Clone, Copy)]
pub(in crate::grammar) struct Found {
    habit: &'static Habit,
    pattern: &'static str,
    pub(in crate::grammar) precedence: u8,
}

/// The foreign operator that follows an operand here.
pub(in crate::grammar) fn find(p: &mut Parser<'_>) -> Option<Found> {
    let is_spoken_for = p.at(IN_KW) && p.open_lets > 0 || may_start_member(p);
    if !may_be_foreign(p) || p.at_line_start() || is_spoken_for {
        return None;
    }

    for habit in HABITS {
        if let Some(pattern) = habit.patterns.iter().find(|pattern| fits(p, pattern)) {
            return Some(Found {
                habit,
                pattern,
                precedence: p.grammar.precedence(habit.like)?,
            });
        }
    }
    None
}

fn fits(p: &mut Parser<'_>, pattern: &str) -> bool {
    let mut pieces = pattern.split('_').map(str::trim);
    let Some(count) = pieces.next().and_then(|words| p.match_words(0, words)) else {
        return false;
    };
    let Some(separator) = pieces.next() else {
        // `a + +b` is right as it stands.
        return !(p.at(PLUS) && (at_operand(p, count) || !p.is_joined(1)));
    };

    if !at_operand(p, count) && !matches!(p.far(count), L_BRACE | L_BRACKET) {
        return false;
    }
    // `a * * - b` is right too, and so is `a * *` before a `div`.
    if p.at(STAR) && p.nth(1) == STAR && !p.is_joined(1) {
        return false;
    }
    if separator.is_empty() {
        return true;
    }

    let end = end_of_part(p, count, |p, n| p.match_words(n, separator).is_some());
    p.match_words(end, separator).is_some() && !(p.at(IF_KW) && p.in_messages)
}

/// Parses the operator and its operands, after a left one that began at `start`.
pub(in crate::grammar) fn read(p: &mut Parser<'_>, found: Found, start: TextSize) {
    p.advise_after(|p| {
        let mut ranges = vec![TextRange::new(start, p.previous().end())];
        let mut parts = vec![p.slice(ranges[0]).to_owned()];
        let mut pieces = found.pattern.split('_').map(str::trim);
        let count = pieces.next().map_or(1, |words| words.split(' ').count());
        p.join(count, EQ);
        let operator = p.token();
        p.bump();

        for separator in pieces {
            let awaits_in = u32::from(separator == "in");
            p.open_lets += awaits_in;
            let first = p.token().offset;
            parts.push(operand(p, found.precedence));
            ranges.push(TextRange::new(first, p.previous().end().max(first)));
            p.open_lets -= awaits_in;
            if !separator.is_empty() && p.match_words(0, separator).is_some() {
                p.bump_skipped();
            }
        }

        let reason = match found.habit.reason {
            FOREIGN => format!("OCL has no operator `{}`", operator.text),
            reason => reason.to_owned(),
        };
        let mut whole = TextRange::new(start, p.previous().end());
        match found.pattern {
            "? _ : _" | "if _ else _" if !parts.contains(&String::new()) => {
                grouping::choice(p, &mut ranges, found.pattern.starts_with('?'));
                whole = ranges[0].cover(ranges[2]);
                parts[0] = p.slice(ranges[0]).to_owned();
                parts[2] = p.slice(ranges[2]).to_owned();
            }
            ":= _" | "← _" => parts[1] = grouping::with_old_value(&parts[0], &parts[1]),
            _ => {}
        }

        let parts: Vec<&str> = parts.iter().map(String::as_str).collect();
        proposal(operator.range(), whole, &reason, found.habit.ocl, &parts)
    });
}

/// Gives its text. A list in any brackets, as after `in`, becomes a Set.
fn operand(p: &mut Parser<'_>, precedence: u8) -> String {
    let closer = match p.current() {
        L_BRACE => Some(R_BRACE),
        L_BRACKET => Some(R_BRACKET),
        L_PAREN => {
            let end = end_of_part(p, 1, |p, n| p.far(n) == COMMA);
            (p.far(end) == COMMA).then_some(R_PAREN)
        }
        _ => None,
    };
    if let Some(end) = closer.and_then(|closer| closer_of(p, 0, closer)) {
        let set = format!("Set{{{}}}", p.span_text(1, end));
        let after = p.position() + end + 1;
        p.skip_until(|p| p.position() == after);
        return set;
    }

    let position = p.position();
    let start = p.token().offset;
    binary(p, precedence + 1);
    if p.position() == position {
        return String::new();
    }
    p.slice(TextRange::new(start, p.previous().end()))
        .to_owned()
}
