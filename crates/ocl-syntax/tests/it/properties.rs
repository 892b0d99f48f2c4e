//! What holds for any text.

use ocl_syntax::{Dialect, FormatOptions, Language, Lexer, Parse, SyntaxKind, TextEdit, format};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::samples::SAMPLES;
use crate::{Mode, OCL, SCRIPT, USE, format_with, parse, tree};

const ODDITIES: &[&str] = &[
    "'",
    "\"",
    "\\",
    "_'",
    "/*",
    "*/",
    "--",
    "//",
    "\n",
    "\r\n",
    "\r",
    "\t",
    "\n\n",
    "é",
    "‘",
    "😀",
    "3e",
    "@",
    "&&",
    "?->",
    "\ncontext ",
    "\u{feff}",
];

/// Pasted signs and the habits of other languages, with `_` between them.
const FOREIGN: &str = "→_− >_–_– a b_−−_≤_∧_¬_∀ x ∈ _\u{a0}_\u{200b}_\u{ad}_ﬁ_&gt;_&nbsp;_&#39;_\\leq_\\_```_„_（_…_\
    =<_> =_ is not null_ in _ between _ ? _%_^2_+=_:=_ for _all(_ AND _end if_Inv_Class _extends _\
    int _List<_[]_..._,5_precondition_ -> _Attributes_@post_{_}_|_#_ as ";

fn fragment() -> impl Strategy<Value = &'static str> {
    let tokens: Vec<&str> = SAMPLES
        .iter()
        .flat_map(|(_, text)| Lexer::new(text))
        .map(|(_, text)| text)
        .collect();
    let foreign: Vec<&str> = FOREIGN.split('_').collect();
    prop_oneof![5 => select(tokens), 1 => select(ODDITIES), 3 => select(foreign)]
}

fn mode() -> impl Strategy<Value = Mode> {
    use Language::*;
    (
        select(&[Ocl, Use, OclInEcore, Script, Expression][..]),
        select(&Dialect::ALL[..]),
    )
}

/// Where, how many bytes go, and what comes.
type Edit = (Index, usize, &'static str);

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    prop::collection::vec((any::<Index>(), 0..12usize, fragment()), 1..6)
}

fn apply(text: &mut String, (place, length, new): &Edit) {
    let start = text.floor_char_boundary(place.index(text.len() + 1));
    text.replace_range(start..text.floor_char_boundary(start + length), new);
}

/// Token soup, or a damaged sample.
fn document() -> impl Strategy<Value = (Mode, String)> {
    let soup = prop::collection::vec((fragment(), select(&["", " ", " ", "\n"][..])), 0..40)
        .prop_map(|words| {
            words
                .into_iter()
                .flat_map(|(word, space)| [word, space])
                .collect()
        });
    let damaged = (select(&SAMPLES[..]), edits()).prop_map(|((mode, text), edits)| {
        let mut text = text.to_owned();
        edits.iter().for_each(|edit| apply(&mut text, edit));
        (mode, text)
    });
    prop_oneof![(mode(), soup), damaged]
}

/// A sample with comments and line breaks put between its tokens.
fn commented() -> impl Strategy<Value = (Mode, String)> {
    const TRIVIA: [&str; 8] = [
        " -- a\n",
        "\n-- b\n",
        "\n\n   -- c\n\n",
        " /* d */ ",
        "\n/* e */ ",
        " /* f\n g */\n",
        "\n",
        "\n\n\n",
    ];
    let insertions = prop::collection::vec((any::<Index>(), select(&TRIVIA[..])), 1..12);
    (select(&SAMPLES[..4]), insertions).prop_map(|((mode, text), insertions)| {
        let mut tokens: Vec<&str> = Lexer::new(text).map(|(_, text)| text).collect();
        insertions
            .into_iter()
            .for_each(|(place, trivia)| tokens.insert(place.index(tokens.len()), trivia));
        (mode, tokens.concat())
    })
}

fn comments(text: &str) -> Vec<Vec<&str>> {
    let comments = Lexer::new(text).filter(|(kind, _)| kind.is_comment());
    comments
        .map(|(_, text)| text.split_whitespace().collect())
        .collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_text_parses_without_loss((mode, text) in document()) {
        let parse = parse(mode, &text);
        prop_assert_eq!(&parse.root().to_string(), &text);
        for problem in parse.problems() {
            let edits = problem.fix.iter().flat_map(|fix| &fix.edits);
            for range in edits.map(|edit| edit.range).chain([problem.range]) {
                prop_assert!(text.get(std::ops::Range::<usize>::from(range)).is_some());
            }
            prop_assert!(!problem.message.contains('\n'));
        }
    }

    #[test]
    fn reparsing_equals_parsing((mode, mut text) in document(), edits in edits()) {
        let mut current = parse(mode, &text);
        for edit in &edits {
            apply(&mut text, edit);
            current = current.reparse(&text.as_str().into(), mode.0, mode.1);
            prop_assert_eq!(&current, &parse(mode, &text));
        }
    }

    #[test]
    fn formatting_keeps_the_tree_and_settles(
        (mode, text) in prop_oneof![document(), commented()],
        line_width in select(&[20, 60, 100][..]),
        use_tabs: bool,
    ) {
        let options = FormatOptions { line_width, use_tabs, indent_width: 4 };
        let formatted = format_with(mode, &text, options);
        let again = parse(mode, &formatted);
        prop_assert_eq!(tree(&again), tree(&parse(mode, &text)));
        prop_assert_eq!(comments(&formatted), comments(&text));
        prop_assert_eq!(TextEdit::apply_all(&format(&again, None, options).edits, &formatted), formatted);
    }
}

#[test]
fn a_large_text_parses_in_parallel_as_it_does_in_order() {
    // These look like the start of an item to the search for a place to cut at.
    let decoys = "/*\ncontext A inv: '\nclass B\n!c\n*/\n".repeat(20);
    for (mode, sample) in SAMPLES
        .into_iter()
        .filter(|(mode, _)| [OCL, USE, SCRIPT].contains(mode))
    {
        let block = format!("{sample}{decoys}");
        let text = block.repeat(200_000 / block.len());
        let in_order = parse(mode, "").reparse(&text.as_str().into(), mode.0, mode.1);
        assert!(parse(mode, &text) == in_order, "{mode:?}");
    }
}

#[test]
fn an_edit_leaves_distant_items_shared() {
    let text = "context A inv: first > 0\n".repeat(9);
    let before = parse(OCL, &text);
    let edited = format!("{}not {}", &text[..115], &text[115..]);
    let after = before.reparse(&edited.into(), OCL.0, OCL.1);
    let addresses = |parse: &Parse| -> Vec<_> {
        let contexts = parse
            .items()
            .iter()
            .filter(|item| item.node().kind() == SyntaxKind::CONTEXT);
        contexts
            .map(|item| std::ptr::from_ref(&*item.green))
            .collect()
    };
    let shared: Vec<bool> = addresses(&before)
        .into_iter()
        .zip(addresses(&after))
        .map(|(a, b)| a == b)
        .collect();
    assert_eq!(
        shared,
        [true, true, true, false, false, true, true, true, true]
    );
}
