//! PlantUML reads curly quotes and guillemets as straight quotes.

use super::cursor::Cursor;
use super::{classes, relations};

const QUOTES: [char; 4] = ['“', '”', '«', '»'];

/// Keeps every offset. A line that reads as it is stays, since its quotes are then part of a label or a stereotype.
pub(super) fn straightened(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        if line.contains(QUOTES) && !is_understood(line) {
            let straight = straightened_line(line);
            if is_understood(&straight) {
                result.push_str(&straight);
                continue;
            }
        }
        result.push_str(line);
    }
    result
}

fn is_understood(line: &str) -> bool {
    let mut line = Cursor::new(line, 0);
    classes::header(line).is_some()
        || relations::relation(line).is_some()
        || (line.keyword(&["package", "namespace"]).is_some() && line.name().is_some())
}

/// The bytes that a straight quote saves become spaces outside the quoted text.
fn straightened_line(line: &str) -> String {
    let mut straight = String::with_capacity(line.len());
    let mut is_open = false;
    for c in line.chars() {
        if c != '"' && !QUOTES.contains(&c) {
            straight.push(c);
            continue;
        }

        let padding = " ".repeat(c.len_utf8() - 1);
        if is_open {
            straight.extend(["\"", &padding]);
        } else {
            straight.extend([&padding, "\""]);
        }
        is_open = !is_open;
    }
    straight
}
