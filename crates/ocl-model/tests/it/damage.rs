//! No damage to a model makes a reader panic, or point outside the text or into a character.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use ocl_model::{Format, decode, read_instances};

const MODELS: &[(&str, Format)] = &[
    (
        include_str!("../../../../test-data/ecore/orchard.ecore"),
        Format::Xml,
    ),
    (
        include_str!("../../../../test-data/ecore/orchard.xmi"),
        Format::Xml,
    ),
    (
        include_str!("../../../../test-data/uml/ferries.uml"),
        Format::Xml,
    ),
    (
        include_str!("../../../../test-data/enterprise-architect/weirs.xml"),
        Format::Xml,
    ),
    (
        include_str!("../../../../test-data/enterprise-architect/gates.xml"),
        Format::Xml,
    ),
    (
        include_str!("../../../../test-data/plantuml/choir.puml"),
        Format::PlantUml,
    ),
];

const INSERTIONS: &[&str] = &[
    "",
    "é",
    "𝄞",
    "\u{A0}",
    "\u{FEFF}",
    " ",
    "\n",
    "\r\n",
    "\"",
    "'",
    "<",
    ">",
    "{",
    "}",
    "(",
    ")",
    "[",
    "]",
    "/",
    "#",
    ".",
    "..",
    ":",
    "::",
    ",",
    "-",
    "*",
    "%",
    "?",
    "1",
    "&#xE9;",
    "&lt;",
    "<![CDATA[é]]>",
    "<!--é-->",
    "/'",
    "'/",
    "\\n",
    " as ",
    "/@e",
    ".1",
    "“",
    "»",
    "%C3%A9",
    "&amp;gt;",
    "&lt;b&gt;",
    " inv: ",
    " def: ",
    " context ",
    " package ",
    "!include ",
];

fn assert_sound(text: &str, format: Format) {
    let document = super::read(text, format);
    let mut ranges: Vec<_> = document
        .problems
        .iter()
        .map(|problem| problem.range)
        .collect();
    for unit in document.units.iter().map(|placed| &placed.unit) {
        ranges.extend(unit.sites.iter().flat_map(|site| [site.range, site.whole]));
        ranges.extend(
            unit.bodies
                .iter()
                .flat_map(|body| [body.range(), body.label]),
        );
        ranges.extend(unit.skipped.iter().map(|skipped| skipped.range));
        ranges.extend(unit.problems.iter().map(|problem| problem.range));
    }
    for object in read_instances(text).unwrap_or_default().objects {
        ranges.extend(
            [object.range, object.whole]
                .into_iter()
                .chain(object.ty.map(|ty| ty.range)),
        );
        ranges.extend(
            object
                .values
                .iter()
                .flat_map(|value| [value.range, value.feature_range]),
        );
    }
    for range in ranges {
        assert!(
            text.get(std::ops::Range::<usize>::from(range)).is_some(),
            "{range:?} in {text}"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn damaged_models(
        (model, format) in select(MODELS),
        edits in prop::collection::vec((any::<Index>(), 0..4_usize, select(INSERTIONS)), 1..6),
        cut in prop::option::weighted(0.1, any::<Index>()),
    ) {
        let mut text = model.to_owned();
        for (at, deleted, inserted) in edits {
            let start = text.floor_char_boundary(at.index(text.len()));
            text.replace_range(start..text.ceil_char_boundary(start + deleted), inserted);
        }
        text.truncate(cut.map_or(text.len(), |cut| text.floor_char_boundary(cut.index(text.len()))));
        assert_sound(&text, format);
    }

    #[test]
    fn bytes_come_back_unchanged_or_not_at_all(
        start in select(vec![&b""[..], b"\xFF\xFE", b"\xEF\xBB\xBF", b"<?xml encoding='Shift_JIS'?>"]),
        rest in prop::collection::vec(any::<u8>(), 0..12),
    ) {
        let bytes = [start, &rest].concat();
        let decoded = decode(&bytes);
        prop_assert!(decoded.encoding.encode(&decoded.text).is_none_or(|encoded| encoded == bytes));
    }
}
