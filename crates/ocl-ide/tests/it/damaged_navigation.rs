//! Every request in a damaged file gets an answer, with ranges that lie in their texts.

use ocl_ide::{Analysis, Doubts, File, TextRange, TextSize};
use ocl_workspace::fixture::Fixture;
use ocl_workspace::text;
use proptest::prelude::{any, prop};
use proptest::sample::{Index, select};

use crate::models::{PORT, SHOP, ZOO, analysis};
use crate::random;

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

type Places = Vec<(File, TextRange)>;

fn ask_about_file(analysis: &Analysis, file: File) -> Places {
    let tokens = analysis.semantic_tokens(file, None).unwrap();
    assert!(tokens.is_sorted_by(|a, b| a.range.end() <= b.range.start()));

    let mut places: Places = tokens.iter().map(|it| (file, it.range)).collect();
    places.extend(
        analysis
            .outline(file)
            .unwrap()
            .iter()
            .map(|it| (file, it.whole)),
    );
    places.extend(analysis.links(file).unwrap().iter().map(|it| (file, it.0)));
    let symbols = analysis.workspace_symbols("e", &[]).unwrap();
    places.extend(symbols.iter().map(|it| (it.file, it.range)));
    places
}

fn ask_at(analysis: &Analysis, file: File, offset: TextSize) -> Places {
    let hover = analysis.hover(file, offset).unwrap();
    let mut places = Vec::from_iter(hover.map(|it| (file, it.range)));

    let mut uses = analysis.highlights(file, offset).unwrap();
    uses.extend(analysis.references(file, offset, &[]).unwrap());
    places.extend(uses.iter().map(|it| (it.file, it.range)));

    let mut classes = Vec::from_iter(analysis.class_at(file, offset).unwrap());
    classes.extend(
        analysis
            .supertypes(file, offset)
            .unwrap()
            .unwrap_or_default(),
    );
    classes.extend(
        analysis
            .subtypes(file, offset, &[])
            .unwrap()
            .unwrap_or_default(),
    );
    let mut destinations: Vec<_> = classes.iter().map(|it| it.place).collect();
    for jump in [
        analysis.definition(file, offset),
        analysis.type_definition(file, offset),
    ] {
        destinations.extend(jump.unwrap().into_iter().flat_map(|it| it.to));
    }
    for it in destinations {
        places.extend([(it.file, it.name), (it.file, it.whole)]);
    }
    places
}

fn rename_at(analysis: &Analysis, file: File, offset: TextSize) -> Places {
    let mut places = Vec::new();
    let result = analysis.rename(file, offset, "ñew", &[], Doubts::Ask);
    for changes in result.unwrap().unwrap_or_default() {
        let uncertain = changes.uncertain.iter().map(|it| &it.edit);
        let edits = changes.edits.iter().chain(uncertain);
        places.extend(edits.map(|edit| (changes.file, edit.range)));
    }
    places
}

#[test]
fn every_request_answers() {
    let mut fixture = Fixture::new(&([ZOO, SHOP, PORT].concat() + &SOURCES.concat()));
    let damage = prop::collection::vec((any::<Index>(), 0..6_usize, select(INSERTIONS)), 1..4);
    let offsets = prop::collection::vec(any::<Index>(), 6);
    for (file, damage, offsets) in
        random::cases((select(fixture.files.clone()), damage, offsets), 200)
    {
        let path = file.path(&fixture.db).to_owned();
        let damaged = random::damaged(text(&fixture.db, file), &damage);
        fixture.db.set_buffer(&path, Some(damaged.as_str().into()));

        let analysis = analysis(&fixture);
        let offset = |index: &Index| {
            TextSize::of(&damaged[..damaged.floor_char_boundary(index.index(damaged.len() + 1))])
        };
        let mut places = ask_about_file(&analysis, file);
        for index in &offsets {
            places.extend(ask_at(&analysis, file, offset(index)));
        }
        places.extend(rename_at(&analysis, file, offset(&offsets[0])));
        for (file, range) in places {
            let text = analysis.text(file).unwrap();
            assert!(
                text.get(std::ops::Range::from(range)).is_some(),
                "{range:?} in {damaged}"
            );
        }

        drop(analysis);
        fixture.db.set_buffer(&path, None);
    }
}
