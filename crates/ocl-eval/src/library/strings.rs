//! The operations of String. Positions count characters, from 1.

use ocl_model::CollectionKind;
use ocl_objects::Value;
use ocl_semantics::StringOp;
use regex::Regex;
use rustc_hash::FxHashSet;

use super::operands::Failure::Undefined;
use super::operands::{Answer, Operands};
use super::patterns::{replace, split};
use super::runtime::Runtime;
use crate::limits::{check_size, check_text};

const WHITE_SPACE: &str = " \t\n\r\x0c";
/// What compiling a regular expression counts for.
const PATTERN_STEPS: usize = 5000;

pub(super) fn apply(
    runtime: &mut dyn Runtime<'_>,
    op: StringOp,
    operands: &Operands<'_>,
) -> Answer {
    let text = operands.text(0)?;
    let forgives = operands.rules.forgives_text;

    Ok(match op {
        StringOp::Concat => Value::string([text, operands.text(1)?].concat()),
        StringOp::Size => text.chars().count().into(),
        StringOp::Substring => substring(text, operands)?,
        StringOp::At => {
            let index = operands.position(1, text.len())?;
            Value::string(text.chars().nth(index).ok_or(Undefined)?.to_string())
        }
        StringOp::Characters => pieces(text.split_inclusive(|_| true))?,
        StringOp::IndexOf => match text.find(operands.text(1)?) {
            _ if text.is_empty() && forgives => Value::Integer(0),
            offset => position_of(text, offset),
        },
        StringOp::LastIndexOf => position_of(text, text.rfind(operands.text(1)?)),
        StringOp::StartsWith => text.starts_with(operands.text(1)?).into(),
        StringOp::EndsWith => text.ends_with(operands.text(1)?).into(),
        StringOp::EqualsIgnoreCase => {
            (text.to_lowercase() == operands.text(1)?.to_lowercase()).into()
        }
        StringOp::ToUpperCase => Value::string(text.to_uppercase()),
        StringOp::ToLowerCase => Value::string(text.to_lowercase()),
        StringOp::Trim => Value::string(text.trim_matches(|it| it <= ' ')),
        StringOp::ToInteger if operands.rules.wraps_integers => match text.parse::<i32>() {
            Ok(number) => Value::Integer(number.into()),
            Err(_) => Value::Null,
        },
        StringOp::ToInteger => Value::parse_integer(text).unwrap_or_default(),
        StringOp::ToReal => {
            let text = if forgives { text.trim() } else { text };
            text.parse().ok().and_then(Value::real).unwrap_or_default()
        }
        StringOp::ToBoolean if forgives => text.eq_ignore_ascii_case("true").into(),
        StringOp::ToBoolean => text.parse().map_or(Value::Null, Value::Boolean),
        StringOp::Matches => pattern(runtime, operands, true)?.is_match(text).into(),
        StringOp::ReplaceAll => {
            let replacement = operands.text(2)?;
            let pattern = pattern(runtime, operands, false)?;
            replace(pattern, text, replacement, usize::MAX)?
        }
        StringOp::ReplaceFirst => {
            let replacement = operands.text(2)?;
            replace(pattern(runtime, operands, false)?, text, replacement, 1)?
        }
        StringOp::SubstituteAll => {
            let part = operands.text(1)?;
            let replacement = operands.text(2)?;
            check_text(text.matches(part).count().saturating_mul(replacement.len()))?;
            Value::string(text.replace(part, replacement))
        }
        StringOp::SubstituteFirst => {
            let part = operands.text(1)?;
            if !text.contains(part) {
                return Err(Undefined);
            }
            Value::string(text.replacen(part, operands.text(2)?, 1))
        }
        StringOp::Tokenize => match operands.arity {
            0 => tokenize(text, WHITE_SPACE, false)?,
            1 => tokenize(text, operands.text(1)?, false)?,
            _ => tokenize(text, operands.text(1)?, operands.boolean(2)?)?,
        },
        StringOp::Split => pieces(split(pattern(runtime, operands, false)?, text))?,
    })
}

/// The first argument, compiled.
pub(super) fn pattern<'r>(
    runtime: &'r mut dyn Runtime<'_>,
    operands: &Operands<'_>,
    is_whole: bool,
) -> Answer<&'r Regex> {
    let text = operands.text(1)?;
    if !runtime.patterns().has(text, is_whole) {
        runtime.charge(PATTERN_STEPS)?;
    }
    runtime.patterns().get(text, is_whole)
}

pub(super) fn pieces<'t>(pieces: impl IntoIterator<Item = &'t str>) -> Answer {
    let mut items = Vec::new();
    for piece in pieces {
        items.push(Value::string(piece));
        check_size(items.len())?;
    }
    Ok(Value::distinct(CollectionKind::Sequence, items))
}

fn position_of(text: &str, offset: Option<usize>) -> Value {
    match offset {
        Some(offset) => (text[..offset].chars().count() + 1).into(),
        None => Value::Integer(0),
    }
}

fn substring(text: &str, operands: &Operands<'_>) -> Answer {
    if let Ok(span) = operands.span(text.chars().count()) {
        let part = text.chars().take(span.end).skip(span.start);
        return Ok(Value::String(part.collect()));
    }

    let has_numbers = operands.real(1).is_ok() && operands.real(2).is_ok();
    if operands.rules.forgives_text && has_numbers {
        Ok(Value::string(""))
    } else {
        Err(Undefined)
    }
}

fn tokenize(text: &str, delimiters: &str, keeps_delimiters: bool) -> Answer {
    let delimiters: FxHashSet<char> = delimiters.chars().collect();
    let is_delimiter = |it: char| delimiters.contains(&it);

    let tokens = text.split_inclusive(is_delimiter).flat_map(|piece| {
        let token = piece.strip_suffix(is_delimiter).unwrap_or(piece);
        let delimiter = &piece[token.len()..];
        [token, if keeps_delimiters { delimiter } else { "" }]
    });
    pieces(tokens.filter(|token| !token.is_empty()))
}
