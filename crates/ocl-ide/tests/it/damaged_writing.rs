//! The writing aids answer in a damaged file, with ranges that lie in its text.

use ocl_ide::{Analysis, File, Fix, TextEdit, TextRange, TextSize};
use proptest::prelude::{any, prop};
use proptest::sample::{Index, select};

use crate::random;
use crate::samples::{Sample, USE, ecore, farm, uml, zoo};

fn whole_files() -> [String; 6] {
    let constraints = "\
-- dialect: manifesto
import 'zoo.oclinecore'
package zoo
context Zoo::feed(kilos : Real) : Boolean
  post: let f(n : Integer) = n + 1, t = Tuple{é = 'ü'} in _'opening hour'@pre < f(2) /* c */
  called: if kilos > 1 then feed(star, 1) endif
context z : Zoo invariant: constant name
  animals
    ->select(oclIsKindOf(Bird))->select(a | a.diet = #meat)->isEmpty; Set{1..2}->iterate(i; s = 0 | s + i) > 0
endpackage";
    let classes = "package p { enum E { a; } class A { property b#c : B[*] { ordered } { derivation: b->select(true); } }
class B extends A { property c#b : A; operation f(n : Integer) : E { body: if n > 1 then E::a endif; } } }";
    let script = "!create b : Barn\n!c := new Cow('x')\n!insert (b, c) into Houses\n!openter b clean(true)\n!opexit";
    [
        zoo(&format!("$0{constraints}")),
        format!("//- /m.oclinecore\n$0{classes}"),
        format!(
            "//- /farm.use\n$0{USE}constraints context Barn inv: oclInState(open) and cows.milk->sum > 1"
        ),
        uml(
            "$0let b = self._'a&lt;b' in\r\n<![CDATA[b <> null and Set{1}->exists(é | é < 2)]]> or false",
        ),
        farm(&format!("//- /farm.soil\n$0{script}")),
        ecore(
            "$0let n = parts&#xA;-&gt;size() in n &lt; 2 and parts->select(parts->isEmpty())->isEmpty()",
        ),
    ]
}

const INSERTIONS: &[&str] = &[
    "", "(", ")", "{", "}", "'", ".", "|", ":", "::", ";", "#", "@", "é", "\n", " ",
];

#[track_caller]
fn assert_inside(text: &str, range: TextRange) {
    assert!(
        text.get(std::ops::Range::<usize>::from(range)).is_some(),
        "{range:?} in {text}"
    );
}

fn ask_about_file(analysis: &Analysis, file: File, text: &str) {
    for fold in analysis.folds(file).unwrap() {
        assert_inside(text, fold.range);
    }
    let whole = TextRange::up_to(TextSize::of(text));
    for hint in analysis.inlay_hints(file, whole).unwrap() {
        assert_inside(text, TextRange::empty(hint.offset));
    }
    for diagnostic in analysis.diagnostics(file).unwrap() {
        let fixes = analysis.fixes(file, &diagnostic).unwrap();
        for edit in fixes.iter().flat_map(|fix| &fix.edits) {
            assert_inside(text, edit.range);
        }
    }
}

fn ask_at(analysis: &Analysis, file: File, text: &str, selection: TextRange) {
    let offset = selection.start();
    if let Some(found) = analysis.completions(file, offset).unwrap() {
        assert_inside(text, found.range);
        assert!(
            found
                .items
                .iter()
                .all(|it| !it.label.contains("markerAtCursor"))
        );
    }

    let help = analysis.signature_help(file, offset).unwrap();
    assert!(help.is_none_or(|help| help.active_signature < help.signatures.len()));
    for range in analysis.selection_ranges(file, offset).unwrap() {
        assert_inside(text, range);
    }
    for range in [TextRange::empty(offset), selection] {
        let offers = analysis.refactorings(file, range).unwrap();
        for edit in offers.iter().flat_map(|(_, fix)| &fix.edits) {
            assert_inside(text, edit.range);
        }
    }
}

#[test]
fn every_request_answers_in_a_damaged_file() {
    let damage = prop::collection::vec((any::<Index>(), 0..12_usize, select(INSERTIONS)), 0..4);
    let selections = prop::collection::vec((any::<Index>(), 0..12_usize), 8);
    let cases = random::cases((select(whole_files().to_vec()), damage, selections), 128);
    for (fixture, damage, selections) in cases {
        let mut sample = Sample::new(&fixture);

        // XML that is not well-formed has no bodies, so there the damage is done to the OCL.
        let start = usize::from(sample.cursor.start());
        let len = if fixture.contains("xmlns") {
            60
        } else {
            usize::MAX / 2
        };
        let old = &sample.text()[start..sample.text().floor_char_boundary(start + len)];
        let new = random::damaged(old, &damage);
        let edit = TextEdit::replace(
            TextRange::at(sample.cursor.start(), TextSize::of(old)),
            &new,
        );
        sample.apply(&Fix::guess("", vec![edit]));

        let text = sample.text();
        ask_about_file(&sample.analysis(), sample.file, text);
        for (place, len) in selections {
            let from = start + place.index(new.len() + 1);
            let [from, to] =
                [from, from + len].map(|it| TextSize::of(&text[..text.floor_char_boundary(it)]));
            ask_at(
                &sample.analysis(),
                sample.file,
                text,
                TextRange::new(from, to),
            );
        }
    }
}
