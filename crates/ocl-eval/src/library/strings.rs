//! The operations of String. Positions count characters, from 1.

use ocl_model::CollectionKind;
use regex::{Captures, Regex};

use super::Builtin::{self, *};
use super::{Answer, Operands, Undefined};
use crate::limits::{check_size, check_text};
use crate::machine::Machine;
use crate::value::Value;

const WHITE_SPACE: &str = " \t\n\r\x0c";
/// What compiling a regular expression counts for.
const PATTERN_STEPS: usize = 5000;
const MAX_KEPT_PATTERNS: usize = 100;

pub(super) fn find(name: &str, arity: usize) -> Option<Builtin> {
    Some(Strict(match (name, arity) {
        ("+" | "concat", _) => |_, a| Ok(Value::string([a.text(0)?, a.text(1)?].concat())),
        ("size", _) => |_, a| Ok(a.text(0)?.chars().count().into()),
        ("substring", _) => substring,
        ("at", _) => |_, a| {
            let text = a.text(0)?;
            text.chars()
                .nth(a.position(1, text.len())?)
                .map(|it| Value::string(it.to_string()))
                .ok_or(Undefined)
        },
        ("characters", _) => |_, a| pieces(a.text(0)?.split_inclusive(|_| true)),
        ("indexOf", _) => index_of,
        ("lastIndexOf", _) => |_, a| Ok(position_of(a.text(0)?, a.text(0)?.rfind(a.text(1)?))),
        ("startsWith", _) => |_, a| Ok(a.text(0)?.starts_with(a.text(1)?).into()),
        ("endsWith", _) => |_, a| Ok(a.text(0)?.ends_with(a.text(1)?).into()),
        ("equalsIgnoreCase", _) => {
            |_, a| Ok((a.text(0)?.to_lowercase() == a.text(1)?.to_lowercase()).into())
        }
        ("toUpperCase" | "toUpper", _) => |_, a| Ok(Value::string(a.text(0)?.to_uppercase())),
        ("toLowerCase" | "toLower", _) => |_, a| Ok(Value::string(a.text(0)?.to_lowercase())),
        ("trim", _) => |_, a| Ok(Value::string(a.text(0)?.trim_matches(|it| it <= ' '))),
        ("toInteger", _) => |m, a| {
            let fits = |number: &Value| {
                !m.code.logic.wraps_integers
                    || matches!(*number, Value::Integer(it) if i32::try_from(it).is_ok())
            };
            Ok(Value::parse_integer(a.text(0)?)
                .filter(fits)
                .unwrap_or_default())
        },
        ("toReal", _) => |m, a| {
            let text = if m.code.logic.forgives_text {
                a.text(0)?.trim()
            } else {
                a.text(0)?
            };
            Ok(text.parse().ok().and_then(Value::real).unwrap_or_default())
        },
        ("toBoolean", _) => |m, a| match a.text(0)? {
            text if m.code.logic.forgives_text => Ok(text.eq_ignore_ascii_case("true").into()),
            text => Ok(text.parse().map_or(Value::Null, Value::Boolean)),
        },
        ("matches", _) => |m, a| Ok(pattern(m, a.text(1)?, true)?.is_match(a.text(0)?).into()),
        ("replaceAll", _) => |m, a| replace(m, a, usize::MAX),
        ("replaceFirst", _) => |m, a| replace(m, a, 1),
        ("substituteAll", _) => |_, a| {
            let (text, part, replacement) = (a.text(0)?, a.text(1)?, a.text(2)?);
            check_text(text.matches(part).count().saturating_mul(replacement.len()))?;
            Ok(Value::string(text.replace(part, replacement)))
        },
        ("substituteFirst", _) => |_, a| {
            let (text, part, replacement) = (a.text(0)?, a.text(1)?, a.text(2)?);
            text.contains(part)
                .then(|| Value::string(text.replacen(part, replacement, 1)))
                .ok_or(Undefined)
        },
        ("tokenize", 0) => |_, a| tokenize(a.text(0)?, WHITE_SPACE, false),
        ("tokenize", 1) => |_, a| tokenize(a.text(0)?, a.text(1)?, false),
        ("tokenize", 2) => |_, a| tokenize(a.text(0)?, a.text(1)?, a.boolean(2)?),
        ("split", _) => split,
        _ => return None,
    }))
}

fn pieces<'t>(pieces: impl IntoIterator<Item = &'t str>) -> Answer {
    let mut items = Vec::new();
    for piece in pieces {
        items.push(Value::string(piece));
        check_size(items.len())?;
    }
    Ok(Value::distinct(CollectionKind::Sequence, items))
}

fn position_of(text: &str, offset: Option<usize>) -> Value {
    offset
        .map_or(0, |offset| text[..offset].chars().count() + 1)
        .into()
}

fn index_of(machine: &mut Machine<'_>, operands: &Operands<'_>) -> Answer {
    let (text, part) = (operands.text(0)?, operands.text(1)?);
    Ok(position_of(
        text,
        text.find(part)
            .filter(|_| !(text.is_empty() && machine.code.logic.forgives_text)),
    ))
}

fn substring(machine: &mut Machine<'_>, operands: &Operands<'_>) -> Answer {
    let text = operands.text(0)?;
    match operands.span(text.chars().count()) {
        Ok(span) => Ok(Value::String(
            text.chars().take(span.end).skip(span.start).collect(),
        )),
        Err(_) if machine.code.logic.forgives_text => operands
            .real(1)
            .and(operands.real(2))
            .map(|_| Value::string("")),
        Err(failure) => Err(failure),
    }
}

fn tokenize(text: &str, delimiters: &str, keeps_delimiters: bool) -> Answer {
    let delimiters: rustc_hash::FxHashSet<char> = delimiters.chars().collect();
    let is_delimiter = |it: char| delimiters.contains(&it);
    let tokens = text.split_inclusive(is_delimiter).flat_map(|piece| {
        let (token, delimiter) =
            piece.split_at(piece.strip_suffix(is_delimiter).unwrap_or(piece).len());
        [token, if keeps_delimiters { delimiter } else { "" }]
    });
    pieces(tokens.filter(|token| !token.is_empty()))
}

/// As Java splits: empty pieces at the end are dropped, and so is one that an empty match makes at the start.
fn split(machine: &mut Machine<'_>, operands: &Operands<'_>) -> Answer {
    let (text, separator) = (
        operands.text(0)?,
        pattern(machine, operands.text(1)?, false)?,
    );
    if text.is_empty() {
        return pieces([text]);
    }
    let starts_empty = separator.find(text).is_some_and(|first| first.end() == 0);
    let mut parts: Vec<&str> = separator.split(text).skip(starts_empty.into()).collect();
    parts.truncate(
        parts
            .iter()
            .rposition(|part| !part.is_empty())
            .map_or(0, |last| last + 1),
    );
    pieces(parts)
}

/// A malformed pattern makes the result undefined.
fn pattern<'m>(machine: &'m mut Machine<'_>, text: &str, is_whole: bool) -> Answer<&'m Regex> {
    let key = (text.into(), is_whole);
    if !machine.patterns.contains_key(&key) {
        machine.charge(PATTERN_STEPS)?;
        if machine.patterns.len() > MAX_KEPT_PATTERNS {
            machine.patterns.clear();
        }
        let translated = super::java_patterns::translate(text)?;
        let whole = |_| Regex::new(&format!(r"\A(?:{translated})\z")).ok();
        let plain = Regex::new(&translated).ok();
        machine.patterns.insert(
            key.clone(),
            if is_whole {
                plain.and_then(whole)
            } else {
                plain
            },
        );
    }
    machine
        .patterns
        .get(&key)
        .and_then(Option::as_ref)
        .ok_or(Undefined)
}

fn replace(machine: &mut Machine<'_>, operands: &Operands<'_>, most: usize) -> Answer {
    let (text, replacement) = (operands.text(0)?, operands.text(2)?);
    let (mut result, mut done) = (String::new(), 0);
    for captures in pattern(machine, operands.text(1)?, false)?
        .captures_iter(text)
        .take(most)
    {
        let found = captures.get(0).ok_or(Undefined)?;
        result.push_str(&text[done..found.start()]);
        expand(replacement, &captures, &mut result)?;
        done = found.end();
    }
    Ok(Value::string(result + &text[done..]))
}

/// Java's notation: `$1` and `${name}` stand for a group, and a backslash makes the next character plain.
fn expand(replacement: &str, captures: &Captures<'_>, result: &mut String) -> Answer<()> {
    let mut rest = replacement.chars().peekable();
    while let Some(next) = rest.next() {
        match next {
            '\\' => result.push(rest.next().ok_or(Undefined)?),
            '$' if rest.next_if_eq(&'{').is_some() => {
                let name: String = rest.by_ref().take_while(|&it| it != '}').collect();
                result.push_str(captures.name(&name).map_or("", |it| it.as_str()));
            }
            '$' => {
                let longer = |group: usize, digit: &char| {
                    Some(group * 10 + digit.to_digit(10)? as usize)
                        .filter(|&it| it < captures.len())
                };
                let mut group = rest
                    .next()
                    .and_then(|digit| longer(0, &digit))
                    .ok_or(Undefined)?;
                while let Some(next) = rest.peek().and_then(|digit| longer(group, digit)) {
                    (group, _) = (next, rest.next());
                }
                result.push_str(captures.get(group).map_or("", |it| it.as_str()));
            }
            _ => result.push(next),
        }
        check_text(result.len())?;
    }
    Ok(())
}
