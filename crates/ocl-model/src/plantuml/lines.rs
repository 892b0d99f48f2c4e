//! Cuts a file into diagrams, and drops the lines that only comment, style or lay out.

use ocl_syntax::{Problem, ProblemKind};

use super::cursor::Cursor;
use crate::embedded::is_labelled;

const MAX_LINE_LEN: usize = 4096;

#[derive(Default)]
pub(super) struct Diagram<'a> {
    pub(super) lines: Vec<Cursor<'a>>,
    /// The text of each `note ... of Class`, after the class's name.
    pub(super) notes: Vec<(&'a str, String)>,
    /// The names of floating notes, which relations may point at.
    pub(super) note_names: Vec<&'a str>,
    /// The first lines of the notes that hold OCL.
    pub(super) ocl_notes: Vec<Cursor<'a>>,
    /// What follows each `!include`.
    pub(super) includes: Vec<Cursor<'a>>,
}

/// Replaces the byte order mark and each `/' comment '/` by spaces, keeping every offset and line.
pub(super) fn without_block_comments(text: &str) -> String {
    let mut rest = text.trim_start_matches('\u{FEFF}');
    let mut plain = " ".repeat(text.len() - rest.len());
    while let Some((before, comment)) = rest.split_once("/'") {
        let Some((comment, after)) = comment.split_once("'/") else {
            break;
        };
        plain.extend([before, "  "]);
        plain.extend(
            comment
                .bytes()
                .map(|byte| if byte == b'\n' { '\n' } else { ' ' }),
        );
        plain.push_str("  ");
        rest = after;
    }
    plain + rest
}

/// A file without `@start` lines, as one that others include, is one diagram.
pub(super) fn diagrams(text: &str) -> Result<Vec<Diagram<'_>>, Problem> {
    let all = Cursor::new(text, 0).split("\n");
    let mut is_uml = !all.iter().any(|line| line.text.starts_with("@start"));
    let mut diagrams = vec![Diagram::default()];
    let mut lines = all.into_iter().filter(|line| !line.text.starts_with('\''));
    let mut in_class = false;

    while let Some(line) = lines.next() {
        if line.text.starts_with("@start") || line.text.starts_with("@end") {
            is_uml = line.text.starts_with("@startuml");
            in_class = false;
            diagrams.push(Diagram::default());
        } else if is_uml && let Some(diagram) = diagrams.last_mut()
            // In a class, `title` or `note` is the name of an attribute.
            && (in_class || !diagram.skip(line, &mut lines))
        {
            if line.text.len() > MAX_LINE_LEN {
                let message = format!(
                    "the line is longer than {MAX_LINE_LEN} bytes, so the file is not read"
                );
                return Err(Problem::new(
                    ProblemKind::LimitExceeded,
                    line.range(),
                    message,
                ));
            }

            let opens_class = || line.text.ends_with('{') && super::classes::header(line).is_some();
            let follows_header = || {
                diagram
                    .lines
                    .last()
                    .is_some_and(|&last| super::classes::header(last).is_some())
            };
            in_class = if in_class {
                !ends_body(line)
            } else {
                opens_class() || (line.text == "{" && follows_header())
            };
            diagram.lines.push(line);
        }
    }
    Ok(diagrams)
}

/// Whether the line has a `}` that no `{` in it opens.
pub(super) fn ends_body(line: Cursor) -> bool {
    line.text.matches('}').count() > line.text.matches('{').count()
}

impl<'a> Diagram<'a> {
    /// Passes over what starts at `line`, unless it may say something about classes.
    fn skip(&mut self, line: Cursor<'a>, lines: &mut impl Iterator<Item = Cursor<'a>>) -> bool {
        let mut block = |ends: &[&str]| -> Vec<&'a str> {
            let is_end = |line: &str| {
                ends.iter()
                    .any(|end| line.replace(' ', "").to_ascii_lowercase().starts_with(end))
            };
            lines
                .map(|line| line.text)
                .take_while(|line| !is_end(line))
                .collect()
        };
        let mut rest = line;
        if rest.eat("<style>") {
            if !rest.text.contains("</style>") {
                block(&["</style>"]);
            }
            return true;
        }
        if rest.eat("!") {
            if rest.keyword(super::includes::DIRECTIVES).is_some() {
                self.includes.push(rest);
                return true;
            }
            rest.keyword(&["unquoted", "final"]);
            if rest
                .keyword(&["procedure", "function", "definelong"])
                .is_some()
                && !rest.text.contains("!return")
            {
                block(&["!endprocedure", "!endfunction", "!enddefinelong"]);
            }
            return true;
        }
        rest.keyword(&["left", "right", "center", "floating"]);
        let keywords = [
            "note",
            "legend",
            "title",
            "header",
            "footer",
            "caption",
            "skinparam",
            "sprite",
            "hide",
            "show",
        ];
        let Some(keyword) = rest.keyword(&keywords) else {
            return false;
        };
        // A class may be called `Note` or `Title`.
        if rest.text.starts_with(':') || super::relations::relation(line).is_some() {
            return false;
        }
        match keyword {
            "note" => self.note(line, rest, || block(&["endnote"]).join("\n")),
            "legend"
                if rest.is_empty()
                    || rest
                        .keyword(&["left", "right", "top", "bottom", "center"])
                        .is_some() =>
            {
                block(&["endlegend"]);
            }
            "title" | "header" | "footer" if rest.is_empty() => {
                drop(block(&["endtitle", "endheader", "endfooter"]))
            }
            "skinparam" | "sprite" if rest.text.ends_with('{') => drop(block(&["}"])),
            _ => {}
        }
        true
    }

    fn note(&mut self, line: Cursor<'a>, mut rest: Cursor<'a>, block: impl FnOnce() -> String) {
        let quoted = rest.enclosed('"', '"');
        rest.keyword(&["left", "right", "top", "bottom"]);
        let preposition = rest.keyword(&["of", "as"]);
        let name = rest.name();
        rest.skip_colour();
        let inline = quoted.or_else(|| Some(rest.split_once(":")?.1));
        let text = inline.map_or_else(block, |text| text.text.replace("\\n", "\n"));
        if is_labelled(text.trim_start_matches(['{', ' '])) {
            self.ocl_notes.push(line);
        }

        match (preposition, name) {
            (Some("of"), Some(class)) => self.notes.push((class.text, text)),
            (Some(_), Some(name)) => self.note_names.push(name.text),
            _ => {}
        }
    }
}
