//! The writing aids answer at every offset of a damaged file, with ranges that lie in its text.

use ocl_ide::{Analysis, File, Fix, TextEdit, TextRange, TextSize};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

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

fn ask_everything(analysis: &Analysis, file: File, text: &str) {
    let whole = TextRange::up_to(TextSize::of(text));
    let inside =
        |range: TextRange| assert!(text.get(std::ops::Range::<usize>::from(range)).is_some());
    let offsets: Vec<_> = (0..=text.len())
        .filter(|&at| text.is_char_boundary(at))
        .map(|at| TextSize::new(at as u32))
        .collect();
    for (index, &offset) in offsets.iter().enumerate() {
        if let Some(found) = analysis.completions(file, offset).unwrap() {
            inside(found.range);
            assert!(
                found
                    .items
                    .iter()
                    .all(|item| !item.label.contains("markerAtCursor"))
            );
        }
        let help = analysis.signature_help(file, offset).unwrap();
        assert!(help.is_none_or(|help| help.active_signature < help.signatures.len()));
        analysis
            .selection_ranges(file, offset)
            .unwrap()
            .into_iter()
            .for_each(inside);
        for &end in offsets[index..].iter().step_by(3 + index % 5).take(2) {
            let offers = analysis
                .refactorings(file, TextRange::new(offset, end))
                .unwrap();
            offers
                .iter()
                .flat_map(|(_, fix)| &fix.edits)
                .for_each(|edit| inside(edit.range));
        }
    }
    analysis
        .folds(file)
        .unwrap()
        .iter()
        .for_each(|fold| inside(fold.range));
    analysis
        .inlay_hints(file, whole)
        .unwrap()
        .iter()
        .for_each(|hint| inside(TextRange::empty(hint.offset)));
    for diagnostic in analysis.diagnostics(file).unwrap() {
        analysis
            .fixes(file, &diagnostic)
            .unwrap()
            .iter()
            .flat_map(|fix| &fix.edits)
            .for_each(|edit| inside(edit.range));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::with_cases(2) })]

    #[test]
    fn every_request_answers_at_every_offset_of_a_damaged_file(
        damage in prop::collection::vec((any::<prop::sample::Index>(), 0..12usize, "[(){}'.|:;#@é\n ]{0,2}"), 0..4),
    ) {
        for fixture in whole_files() {
            let mut sample = Sample::new(&fixture);
            for (place, length, insertion) in &damage {
                // XML that is not well-formed has no bodies, so there the damage is done to the OCL.
                let text = sample.text();
                let (from, span) = (usize::from(sample.cursor.start()), if fixture.contains("xmlns") { 60 } else { text.len() });
                let [start, end] = [0, *length].map(|more| TextSize::new(text.floor_char_boundary(from + place.index(span) + more) as u32));
                sample.apply(&Fix::guess("", vec![TextEdit::replace(TextRange::new(start, end), insertion)]));
            }
            ask_everything(&sample.analysis(), sample.file, sample.text());
        }
    }
}
