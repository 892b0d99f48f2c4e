//! Regular expressions, in Java's notation.

use ocl_model::Name;
use ocl_objects::Value;
use regex::{Captures, Regex};
use rustc_hash::FxHashMap;

use super::java_patterns::translate;
use super::operands::Answer;
use super::operands::Failure::Undefined;
use crate::limits::{Outcome, check_text};

const MAX_KEPT: usize = 100;

/// Those that have been compiled, by their text and whether they must match a whole string.
#[derive(Default)]
pub(crate) struct Patterns(FxHashMap<(Name, bool), Option<Regex>>);

impl Patterns {
    pub(super) fn has(&self, text: &str, is_whole: bool) -> bool {
        self.0.contains_key(&(text.into(), is_whole))
    }

    /// A malformed pattern makes the result undefined.
    pub(super) fn get(&mut self, text: &str, is_whole: bool) -> Answer<&Regex> {
        let key = (Name::from(text), is_whole);
        if !self.0.contains_key(&key) {
            if self.0.len() > MAX_KEPT {
                self.0.clear();
            }
            self.0.insert(key.clone(), compile(text, is_whole)?);
        }

        self.0[&key].as_ref().ok_or(Undefined)
    }
}

fn compile(text: &str, is_whole: bool) -> Outcome<Option<Regex>> {
    let translated = translate(text)?;

    // The brackets below could make a malformed pattern well formed.
    let plain = Regex::new(&translated).ok();
    if plain.is_none() || !is_whole {
        return Ok(plain);
    }
    Ok(Regex::new(&format!(r"\A(?:{translated})\z")).ok())
}

/// As Java splits: empty pieces at the end are dropped, and so is one that an empty match makes at
/// the start.
pub(super) fn split<'t>(separator: &Regex, text: &'t str) -> Vec<&'t str> {
    if text.is_empty() {
        return vec![text];
    }

    let starts_empty = separator.find(text).is_some_and(|first| first.end() == 0);
    let mut parts: Vec<&str> = separator.split(text).skip(starts_empty.into()).collect();
    while parts.last() == Some(&"") {
        parts.pop();
    }
    parts
}

/// Replaces the first `most` matches.
pub(super) fn replace(pattern: &Regex, text: &str, replacement: &str, most: usize) -> Answer {
    let mut result = String::new();
    let mut done = 0;

    for captures in pattern.captures_iter(text).take(most) {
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
                    group = next;
                    rest.next();
                }
                result.push_str(captures.get(group).map_or("", |it| it.as_str()));
            }
            _ => result.push(next),
        }
        check_text(result.len())?;
    }
    Ok(())
}
