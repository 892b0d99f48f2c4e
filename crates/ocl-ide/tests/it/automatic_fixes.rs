//! The fixes that are applied unasked: they mend a constraint as it was meant, or leave it alone.

use expect_test::{Expect, expect};
use ocl_ide::{Analysis, Severity, TextEdit};
use ocl_workspace::fixture::Fixture;
use ocl_workspace::text;
use proptest::prelude::{Strategy, any, prop};
use proptest::sample::{Index, select};

use crate::random;
use crate::samples::{Sample, ecore};

const MODEL: &str = "enum Size { small, large }
class Jar attributes grams : Integer label : String size : Size isOpen : Boolean lids : Set(Integer) end
context Jar
";

fn fixed_text(fixture: &Fixture) -> String {
    let file = *fixture.files.last().unwrap();
    let fixes = Analysis::from(fixture.db.clone()).fix_all(file).unwrap();
    assert_eq!(fixes.count == 0, fixes.edits.is_empty());
    TextEdit::apply_all(&fixes.edits, text(&fixture.db, file))
}

fn fixed(constraints: &str) -> String {
    let fixture = Fixture::new(&format!("{MODEL}{constraints}"));
    fixed_text(&fixture)[MODEL.len()..].to_owned()
}

#[track_caller]
fn check(constraints: &[&str], expected: Expect) {
    expected.assert_eq(&(fixed(&constraints.join("\n")) + "\n"));
}

#[test]
fn a_slip_with_one_reading_is_mended() {
    check(
        &[
            "inv: label != \"plum\" && lids->size!=1 and label.size > 0",
            "inv: isOpen => grams > 0 // so it weighs something",
            "inv: !isOpen || size == #small // 2 sizes exist",
            "inv: not grams = 3;",
        ],
        expect![[r#"
            inv: label <> 'plum' and lids->size()<>1 and label.size() > 0
            inv: isOpen implies grams > 0 -- so it weighs something
            inv: not isOpen or size = Size::small -- 2 sizes exist
            inv: not (grams = 3)
        "#]],
    );
}

#[test]
fn a_slip_that_may_mean_something_else_stays() {
    for constraint in [
        "inv: grams => 120",
        "inv: label = “it's jam”",
        "inv: label & 'jam' <> ''",
        "inv: `label` <> ''",
        "inv: size = \"small\"",
        "inv: 0 < grams // 2",
        "inv: 0 < grams // grams",
        "inv: (0 < grams // (1 + 1)\n)",
        "inv: let n = 2 in 0 < grams // n -- half",
        "inv: grams -// the lid\n 1 > 0",
        "inv: grams != 1 and lable <> ''",
        "inv: isOpen => isOpen => false",
    ] {
        assert_eq!(fixed(constraint), constraint);
    }
}

#[test]
fn nothing_is_mended_where_types_or_precedence_are_in_doubt() {
    for text in [
        "context Jar inv: grams => 120",
        &format!("-- dialect: manifesto\n{MODEL}inv: isOpen || isOpen && false"),
    ] {
        assert_eq!(fixed_text(&Fixture::new(text)), text);
    }
}

#[test]
fn one_constraint_does_not_hold_back_another() {
    let fixed = fixed("inv: grams => 120\ninv: grams != 1");
    assert_eq!(fixed, "inv: grams => 120\ninv: grams <> 1");
}

#[test]
fn the_same_holds_inside_xml() {
    let fixed = |invariant| fixed_text(&Fixture::new(&ecore(invariant)));
    assert!(fixed("1 != 2").contains("1 &lt;> 2"));
    assert!(fixed("1 =&gt; 2").contains("1 =&gt; 2"));
    assert!(fixed("1 &lt; 4 // 2").contains("4 // 2"));
}

#[test]
fn the_other_reading_is_offered_first_and_no_fix_claims_to_be_safe() {
    let mut shown = String::new();
    for slip in [
        "grams $0=> 120",
        "(label $0& 'x') <> ''",
        "0 < grams $0// 2",
    ] {
        let mut sample = Sample::new(&format!("{MODEL}inv: {slip}"));
        let diagnostics = sample.analysis().diagnostics(sample.file).unwrap();
        let here = diagnostics
            .iter()
            .find(|it| it.range.start() == sample.cursor.start());
        let fixes = sample.analysis().fixes(sample.file, here.unwrap()).unwrap();

        assert!(fixes.iter().all(|fix| !fix.keeps_meaning), "{fixes:?}");
        shown += &(sample.apply(&fixes[0]) + "\n");
    }
    expect![[r#"
        inv: grams >= 120
        inv: (label + 'x') <> ''
        inv: 0 < grams / 2
    "#]]
    .assert_eq(&shown);
}

/// Each right spelling, and what people write in its place.
const SLIPS: &[(&str, &str)] = &[
    ("<>", "!="),
    ("<>", "!=="),
    ("<>", "&lt;&gt;"),
    (">=", "=>"),
    (">=", "&gt;="),
    (" = ", " == "),
    (" = ", " === "),
    ("implies", "=>"),
    ("and", "&&"),
    ("and", "&"),
    ("or ", "|| "),
    ("not ", "!"),
    ("+", "&"),
    ("+", "||"),
    ("/", "//"),
    ("'jam'", "\"jam\""),
    ("'jam'", "“jam”"),
    ("'it\\'s'", "“it's”"),
    ("label", "`label`"),
    ("()", ""),
    ("->", "."),
    (".", "->"),
    ("isOpen", "isOpen()"),
    ("Size::", "#"),
    ("Size::", "Size."),
    ("-- ", "// "),
];

fn condition() -> impl Strategy<Value = String> {
    let leaf = select(
        &[
            "isOpen",
            "not isOpen",
            "grams >= 2",
            "1 <> grams / 2",
            "1 = 4 / self.grams",
            "label + 'jam' <> 'it\\'s'",
            "label.size() >= lids->size()",
            "size = Size::small",
            "lids->exists(n | 1 = n / 2)",
            "lids->isEmpty() -- none is left\n",
        ][..],
    );
    leaf.prop_map(String::from)
        .prop_recursive(2, 4, 2, |inner| {
            let operator = select(&["and", "or", "implies"][..]);
            (inner.clone(), operator, inner)
                .prop_map(|(a, operator, b)| format!("({a} {operator} {b})"))
        })
}

/// Each choice is one of the slips that fit, and the place of it.
fn with_slips(right: &str, choices: &[(Index, Index)]) -> String {
    let mut text = right.to_owned();
    for (slip, place) in choices {
        let fitting: Vec<_> = SLIPS.iter().filter(|it| text.contains(it.0)).collect();
        if fitting.is_empty() {
            break;
        }

        let &&(right, wrong) = slip.get(&fitting);
        let places: Vec<_> = text.match_indices(right).map(|it| it.0).collect();
        let start = *place.get(&places);
        text.replace_range(start..start + right.len(), wrong);
    }
    text
}

#[test]
fn a_constraint_with_slips_comes_back_as_it_was_meant_or_stays() {
    let slips = prop::collection::vec(any::<(Index, Index)>(), 1..3);
    let mut mended = 0;
    let mut kept = 0;
    for (right, choices) in random::cases((condition(), slips), 300) {
        let right = format!("inv: {right}");
        let wrong = with_slips(&right, &choices);
        let result = fixed(&wrong);
        if result == wrong {
            kept += 1;
            continue;
        }

        // `size` on a String after `->` is valid OCL, so no fix can know that it was a slip.
        let is_valid_slip = wrong.contains("label->") || wrong.contains("self->");
        assert!(
            result == right || is_valid_slip,
            "{wrong}\nbecame\n{result}"
        );
        mended += 1;
    }
    assert!(mended > 60 && kept > 60, "{mended} mended, {kept} kept");
}

#[test]
fn whatever_is_changed_parses_and_types() {
    const PIECES: &[&str] = &[
        "!", "!=", "&", "&&", "||", "=>", "==", "//", "\"", "“", "”", ";", "()", ".", "->", "#",
        "-", "not ", ":=",
    ];
    let damage = prop::collection::vec((any::<Index>(), 0..3_usize, select(PIECES)), 0..2);
    let slips = prop::collection::vec(any::<(Index, Index)>(), 1..3);
    let mut changed = 0;
    for (right, choices, damage) in random::cases((condition(), slips, damage), 300) {
        let wrong = format!(
            "inv: {}",
            random::damaged(&with_slips(&right, &choices), &damage)
        );
        let result = fixed(&wrong);
        if result == wrong {
            continue;
        }

        let fixture = Fixture::new(&format!("{MODEL}{result}"));
        let diagnostics = Analysis::from(fixture.db)
            .diagnostics(fixture.files[0])
            .unwrap();
        let is_clean = diagnostics.iter().all(|it| it.severity < Severity::Error);
        assert!(is_clean, "{wrong}\nbecame\n{result}\n{diagnostics:?}");
        changed += 1;
    }
    assert!(changed > 40, "{changed} changed");
}
