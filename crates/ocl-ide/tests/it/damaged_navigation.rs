//! Every request at every offset of a damaged file gets an answer, with ranges that lie in their texts.

use ocl_ide::Doubts;
use ocl_ide::{Analysis, Destination, File, TextRange, TextSize};
use ocl_workspace::fixture::Fixture;
use ocl_workspace::text;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::models::{PORT, SHOP, ZOO, analysis};

const SOURCES: [&str; 5] = [
    "//- /a.ocl\nimport s : 'shop.ecore'\npackage s context i : Item inv Big('é'): i.size = Size::small\n\
     def: f(x : Real) : Real = let y = Tuple{a = x} in y.a + _price context Item::price init: 0 endpackage\n",
    "//- /a.oclinecore\npackage p : p = 'urn:p' { class A<T> { property b#a : B[*]; invariant I: b->forAll(a = self); }\n\
     class B extends A { property a#b : A; operation f(x : E) : E { body: x; } } enum E { on; } }\n",
    "//- /zoo.soil\n!create c : Cage\n!l := new Lion('leo')\n!insert (c, @leo) into Holds\n!openter l eats(#meat)\n? c\n",
    "//- /a.puml\n@startuml\nclass \"Boat\" as B {\n n : int\n f(x : Oar)\n}\nB \"1\" *-- \"* oars\" Oar\nOar <|-- Scull\n@enduml\n",
    "//- /a.xmi\n<s:Shop xmlns:xmi=\"http://www.omg.org/XMI\" xmlns:s=\"urn:shop\" offer=\"//@items.0 a.xmi#//@items[price='1']\">\
     <items size=\"small\"><price>1</price></items></s:Shop>\n",
];

const INSERTIONS: &[&str] = &[
    "", "é", "𝄞", "'", "_'", "\"", "(", ")", ".", "::", "/", "@", "\n", "&lt;", " end ", " self",
];

fn ask_everything(analysis: &Analysis, file: File) {
    let check = |file, range: TextRange| {
        assert!(
            analysis
                .text(file)
                .unwrap()
                .get(std::ops::Range::from(range))
                .is_some()
        )
    };
    let check_place = |it: Destination| {
        [it.name, it.whole]
            .into_iter()
            .for_each(|range| check(it.file, range))
    };
    let tokens = analysis.semantic_tokens(file, None).unwrap();
    assert!(tokens.is_sorted_by(|a, b| a.range.end() <= b.range.start()));
    tokens.iter().for_each(|it| check(file, it.range));
    analysis
        .outline(file)
        .unwrap()
        .iter()
        .for_each(|it| check(file, it.whole));
    analysis
        .links(file)
        .unwrap()
        .iter()
        .for_each(|it| check(file, it.0));
    analysis
        .workspace_symbols("e", &[])
        .unwrap()
        .iter()
        .for_each(|it| check(it.file, it.range));
    let (text, mut last_name) = (analysis.text(file).unwrap(), None);
    for offset in (0..=text.len())
        .filter(|&at| text.is_char_boundary(at))
        .map(|at| TextSize::new(at as u32))
    {
        analysis
            .hover(file, offset)
            .unwrap()
            .iter()
            .for_each(|it| check(file, it.range));
        let jumps = [
            analysis.definition(file, offset).unwrap(),
            analysis.type_definition(file, offset).unwrap(),
        ];
        jumps
            .into_iter()
            .flatten()
            .flat_map(|it| it.to)
            .for_each(check_place);
        analysis
            .highlights(file, offset)
            .unwrap()
            .iter()
            .for_each(|it| check(file, it.range));
        analysis
            .references(file, offset, &[])
            .unwrap()
            .iter()
            .for_each(|it| check(it.file, it.range));
        let relatives = [
            analysis.supertypes(file, offset).unwrap(),
            analysis.subtypes(file, offset, &[]).unwrap(),
        ];
        relatives
            .into_iter()
            .flatten()
            .flatten()
            .chain(analysis.class_at(file, offset).unwrap())
            .for_each(|it| check_place(it.place));
        // A rename is the same at each offset of one name, and costs the most.
        let name = analysis.prepare_rename(file, offset).unwrap().ok();
        if std::mem::replace(&mut last_name, name.clone()) != name {
            for changed in analysis
                .rename(file, offset, "ñew", &[], Doubts::Refuse)
                .unwrap()
                .unwrap_or_default()
            {
                changed
                    .edits
                    .iter()
                    .for_each(|edit| check(changed.file, edit.range));
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(2),
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_request_answers(damage in prop::collection::vec((any::<Index>(), 0..6_usize, select(INSERTIONS)), 1..4)) {
        let workspace = [ZOO, SHOP, PORT].concat() + &SOURCES.concat();
        for index in 0..SOURCES.len() + 3 {
            let mut fixture = Fixture::new(&workspace);
            let file = fixture.files[index];
            let mut letters: Vec<char> = text(&fixture.db, file).chars().collect();
            for (place, removed, inserted) in &damage {
                let start = place.index(letters.len());
                letters.splice(start..letters.len().min(start + removed), inserted.chars());
            }
            let path = file.path(&fixture.db).to_owned();
            fixture.db.set_buffer(&path, Some(String::from_iter(letters).into()));
            ask_everything(&analysis(&fixture), file);
        }
    }
}
