//! The operations of String. Positions count characters, from 1.

use ocl_model::CollectionKind;
use ocl_semantics::StringOp;

use super::sequences::index;
use super::{Operands, Outcome, patterns};
use crate::circuit::{Bit, Circuit, Integer};
use crate::encode::encoder::Encoder;
use crate::symbolic::{Entry, List, Term, Text, Translated, Untranslatable};

/// The most digits of a String that `toInteger` reads. Any more might not fit in 32 bits.
const MAX_DIGITS: usize = 9;

pub(super) fn apply(
    encoder: &mut Encoder<'_>,
    op: StringOp,
    operands: &mut Operands<'_>,
) -> Outcome {
    let c = operands.c;
    let forgives = encoder.rules().forgives_text;
    let strings = &encoder.state.strings;
    let text = operands.text(0)?;

    Ok(match op {
        StringOp::Concat => text.concat(c, operands.text(1)?)?.into(),
        StringOp::Size => text.length(c).into(),
        StringOp::Substring => substring(text, forgives, operands)?,
        StringOp::At => {
            index(operands, 1, &text.length(c))?;
            let position = operands.integer(1)?;
            text.substring(c, position, position).into()
        }
        StringOp::Characters => characters(c, text).into(),
        StringOp::IndexOf => {
            let is_found = c.or(Bit::from(!forgives), text.reaches(c, 0));
            let firsts = c.first_of(&text.occurrences(c, operands.text(1)?));
            position_of(
                c,
                firsts
                    .into_iter()
                    .map(|is_first| c.and(is_first, is_found))
                    .enumerate(),
            )
        }
        StringOp::LastIndexOf => {
            let mut occurrences = text.occurrences(c, operands.text(1)?);
            occurrences.reverse();
            position_of(c, c.first_of(&occurrences).into_iter().rev().enumerate())
        }
        StringOp::StartsWith => text.occurrences(c, operands.text(1)?)[0].into(),
        StringOp::EndsWith => text.ends_with(c, operands.text(1)?).into(),
        StringOp::EqualsIgnoreCase => {
            let other = strings.with_case(c, operands.text(1)?, false);
            strings.with_case(c, text, false).is_equal(c, &other).into()
        }
        StringOp::ToUpperCase => strings.with_case(c, text, true).into(),
        StringOp::ToLowerCase => strings.with_case(c, text, false).into(),
        StringOp::Trim => trim(c, text).into(),
        StringOp::ToInteger => to_integer(encoder, text),
        StringOp::ToBoolean if forgives => strings
            .with_case(c, text, false)
            .is_equal(c, &Text::constant("true")?)
            .into(),
        StringOp::ToBoolean => {
            let is_true = text.is_equal(c, &Text::constant("true")?);
            let is_false = text.is_equal(c, &Text::constant("false")?);
            Term::from(is_true).null_if(c, c.and(!is_true, !is_false))
        }
        StringOp::Matches => {
            patterns::matches(c, text, operands.text(1)?, strings.alphabet())?.into()
        }
        StringOp::ToReal
        | StringOp::ReplaceAll
        | StringOp::ReplaceFirst
        | StringOp::SubstituteAll
        | StringOp::SubstituteFirst
        | StringOp::Tokenize
        | StringOp::Split => return Err(operands.unsupported()),
    })
}

fn substring(text: &Text, forgives: bool, operands: &mut Operands<'_>) -> Outcome {
    let c = operands.c;
    let first = operands.integer(1)?;
    let last = operands.integer(2)?;

    let is_outside = c.any([
        c.is_less(first, &Integer::constant(1)),
        c.is_less(last, first),
        c.is_less(&text.length(c), last),
    ]);
    let part = text.substring(c, first, last);
    if forgives {
        return Ok(Text::select(
            c,
            &[(is_outside, &Text::new(Vec::new())), (!is_outside, &part)],
        )
        .into());
    }
    operands.fail_if(is_outside);
    Ok(part.into())
}

fn characters(c: &Circuit, text: &Text) -> List {
    let mut entries = Vec::new();
    for (index, code) in text.codes().iter().enumerate() {
        entries.push(Entry::new(
            text.reaches(c, index),
            Text::new(vec![code.clone()]).into(),
        ));
    }
    let mut list = List::of_distinct(CollectionKind::Sequence, entries);
    list.is_packed = true;
    list
}

/// The position after the marked index, or 0 if none is marked.
fn position_of(c: &Circuit, marks: impl Iterator<Item = (usize, Bit)>) -> Term {
    let mut cases: Vec<_> = marks
        .map(|(index, mark)| (mark, Integer::constant(index as i128 + 1)))
        .collect();
    let is_found = c.any(cases.iter().map(|&(mark, _)| mark));
    cases.push((!is_found, Integer::constant(0)));
    c.select_integer(&cases).into()
}

fn trim(c: &Circuit, text: &Text) -> Text {
    let space = Integer::constant(b' '.into());
    let mut visible: Vec<Bit> = text
        .codes()
        .iter()
        .map(|code| c.is_less(&space, code))
        .collect();
    let numbered = |marks: Vec<Bit>| {
        let cases: Vec<_> = marks
            .into_iter()
            .zip((1..).map(Integer::constant))
            .collect();
        c.select_integer(&cases)
    };

    let first = numbered(c.first_of(&visible));
    visible.reverse();
    let last = numbered(c.first_of(&visible).into_iter().rev().collect());

    let is_visible = c.any(visible);
    let part = text.substring(c, &first, &last);
    Text::select(
        c,
        &[(is_visible, &part), (!is_visible, &Text::new(Vec::new()))],
    )
}

/// Null unless the text is digits with an optional sign.
fn to_integer(encoder: &mut Encoder<'_>, text: &Text) -> Term {
    let c = encoder.c;
    let is_code = |index: usize, wanted: u8| {
        text.codes()
            .get(index)
            .map_or(Bit::FALSE, |code| c.is_value(code, wanted.into()))
    };
    let is_negative = is_code(0, b'-');
    let has_sign = c.or(is_negative, is_code(0, b'+'));

    let mut value = Integer::constant(0);
    let mut digits = Vec::new();
    let mut conditions = Vec::new();
    for (index, code) in text.codes().iter().enumerate() {
        let is_digit = c.is_within(code, b'0'.into(), b'9'.into());
        conditions.push(c.any([
            is_digit,
            !text.reaches(c, index),
            c.and(has_sign, Bit::from(index == 0)),
        ]));
        digits.push(is_digit);
        if index < MAX_DIGITS {
            let digit = c
                .subtract(code, &Integer::constant(b'0'.into()))
                .known_within(0, 9);
            let longer = c.add(&c.multiply(&value, &Integer::constant(10)), &digit);
            value = c.choose_integer(is_digit, &longer, &value);
        }
    }

    let is_number = c.and(c.all(conditions), c.any(digits));
    let what = Untranslatable(format!("`toInteger` of more than {MAX_DIGITS} characters"));
    encoder.add_gap(c.and(is_number, text.reaches(c, MAX_DIGITS)), what);
    Term::from(c.choose_integer(is_negative, &c.negate(&value), &value)).null_if(c, !is_number)
}

pub(super) fn of_integer(c: &Circuit, number: &Integer) -> Translated<Text> {
    let mut rest = c.absolute(number);
    let mut codes = Vec::new();
    let mut lengths = Vec::new();
    while codes.is_empty() || rest.most > 0 {
        let has_digit = c.or(Bit::from(codes.is_empty()), !c.is_value(&rest, 0));
        let (quotient, digit) = c.divide(&rest, &Integer::constant(10));
        codes.insert(0, c.add(&digit, &Integer::constant(b'0'.into())));
        lengths.push((
            c.and(has_digit, c.is_value(&quotient, 0)),
            Text::new(codes.clone()),
        ));
        rest = quotient;
    }

    let cases: Vec<_> = lengths
        .iter()
        .map(|(is_case, text)| (*is_case, text))
        .collect();
    let minus = c.choose_integer(
        number.is_negative(),
        &Integer::constant(b'-'.into()),
        &Integer::constant(0),
    );
    Text::new(vec![minus]).concat(c, &Text::select(c, &cases))
}
