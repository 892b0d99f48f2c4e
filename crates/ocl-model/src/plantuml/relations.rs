//! The syntax of a relation: `A "1" *-- "0..* items" B : label`.

use super::cursor::{Cursor, is_name_char};

pub(super) struct Relation<'a> {
    pub(super) line: Cursor<'a>,
    pub(super) sides: [Side<'a>; 2],
    pub(super) label: Cursor<'a>,
    pub(super) is_dotted: bool,
    /// The line only moves the boxes.
    pub(super) is_hidden: bool,
}

#[derive(Default)]
pub(super) struct Side<'a> {
    pub(super) name: Cursor<'a>,
    /// The `B` of `(A, B)`, which stands for the association between the two.
    pub(super) partner: Option<Cursor<'a>>,
    /// `.A` is the `A` outside every namespace.
    pub(super) is_global: bool,
    /// The arrowhead, spelt as on the left side.
    pub(super) head: &'static str,
    /// The texts that give the multiplicity and the role.
    pub(super) labels: Vec<Cursor<'a>>,
    pub(super) qualifiers: Vec<Cursor<'a>>,
}

/// Each arrowhead as it is spelt on the left and on the right. A longer one comes before its prefix.
const HEADS: [(&str, &str); 17] = [
    ("<||", "||>"),
    ("<|", "|>"),
    ("<<", ">>"),
    ("}o", "o{"),
    ("}|", "|{"),
    ("|o", "o|"),
    ("||", "||"),
    ("()", "()"),
    ("<", ">"),
    ("^", "^"),
    ("*", "*"),
    ("o", "o"),
    ("x", "x"),
    ("+", "+"),
    ("#", "#"),
    ("}", "{"),
    ("", ""),
];

impl Relation<'_> {
    /// The side of the supertype, if this is an inheritance.
    pub(super) fn general_side(&self) -> Option<usize> {
        self.sides
            .iter()
            .position(|side| matches!(side.head, "<|" | "<||" | "^"))
    }

    /// Whether a sequence or state diagram could hold the same line.
    pub(super) fn could_be_message(&self) -> bool {
        let is_plain =
            |side: &Side| side.labels.is_empty() && matches!(side.head, "" | "<" | "<<" | "x");
        !self.is_dotted
            && self.sides.iter().all(is_plain)
            && self.sides.iter().any(|side| !side.head.is_empty())
    }
}

pub(super) fn relation(line: Cursor<'_>) -> Option<Relation<'_>> {
    let mut rest = line;
    let mut left = Side::default();
    let mut right = Side::default();
    left.read_name(&mut rest)?;
    left.read_labels(&mut rest, false);
    left.head = HEADS.iter().find(|(head, _)| rest.eat(head))?.0;
    let shaft = shaft(&mut rest)?;

    // In `A --order`, the `o` belongs to the name.
    let touches = shaft.range().end() == rest.range().start();
    let is_head = |head: &str| {
        let Some(after) = rest.text.strip_prefix(head) else {
            return false;
        };
        let splits_name = head.ends_with(is_name_char) && after.starts_with(is_name_char);
        (touches || head.is_empty()) && !splits_name
    };
    let &(head, spelling) = HEADS.iter().find(|(_, head)| is_head(head))?;
    rest.eat(spelling);
    right.head = head;
    right.read_labels(&mut rest, true);
    right.read_name(&mut rest)?;

    rest.skip_colour();
    let label = rest
        .split_once(":")
        .map(|(_, label)| label)
        .unwrap_or_default();
    let is_dotted = shaft.text.contains('.');
    let is_hidden = shaft.text.contains("hidden");
    Some(Relation {
        line,
        sides: [left, right],
        label,
        is_dotted,
        is_hidden,
    })
}

/// The line of an arrow, with any direction and style in it: `--`, `.up.`, `-[#red]->`.
fn shaft<'a>(text: &mut Cursor<'a>) -> Option<Cursor<'a>> {
    let is_stroke = |c: char| matches!(c, '-' | '.' | '=');
    let mut rest = text.text.strip_prefix(is_stroke)?;
    loop {
        rest = rest.trim_start_matches(is_stroke);
        let after_word = rest.trim_start_matches(|c: char| c.is_ascii_lowercase());
        let word = &rest[..rest.len() - after_word.len()];
        let is_direction = !word.is_empty()
            && ["up", "down", "left", "right"]
                .iter()
                .any(|direction| direction.starts_with(word))
            && after_word.starts_with(|c| is_stroke(c) || c == '[');
        match rest
            .strip_prefix('[')
            .and_then(|style| style.split_once(']'))
        {
            Some((_, after)) => rest = after,
            None if is_direction => rest = after_word,
            None => return Some(text.take(text.text.len() - rest.len())),
        }
    }
}

impl<'a> Side<'a> {
    fn read_name(&mut self, text: &mut Cursor<'a>) -> Option<()> {
        if let Some(pair) = text.enclosed('(', ')') {
            let (mut first, mut second) = pair.split_once(",")?;
            let name = first.name()?;
            self.partner = Some(second.name()?);
            self.name = name;
        } else {
            self.is_global = text.eat(".");
            self.name = text.name()?;
        }
        Some(())
    }

    fn read_labels(&mut self, text: &mut Cursor<'a>, precedes_name: bool) {
        loop {
            let mut rest = *text;
            let is_slashed = rest.eat("/");
            if let Some(qualifiers) = rest.enclosed('[', ']') {
                self.qualifiers = qualifiers.list();
            } else {
                let label = rest
                    .enclosed('"', '"')
                    .or_else(|| rest.word().filter(|_| is_slashed));
                // The last quoted text is the class's own name.
                let is_name = precedes_name
                    && !rest
                        .text
                        .starts_with(|c| is_name_char(c) || "\"/[(".contains(c));
                let Some(label) = label.filter(|_| !is_name) else {
                    return;
                };
                self.labels.push(label);
            }
            *text = rest;
        }
    }
}
