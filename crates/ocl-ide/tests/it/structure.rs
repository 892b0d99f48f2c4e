//! Outlines, workspace symbols, the type hierarchy, links and semantic tokens.

use expect_test::{Expect, expect};
use ocl_ide::{OutlineItem, SemanticToken, TokenModifier, TypeItem};
use ocl_workspace::fixture::Fixture;
use ocl_workspace::text;

use crate::models::{SHOP, ZOO, analysis, at_cursor, excerpt, mark};

fn check_outline(fixture: &str, expected: Expect) {
    let fixture = Fixture::new(fixture);
    let items = analysis(&fixture)
        .outline(*fixture.files.last().unwrap())
        .unwrap();
    let line = |item: &OutlineItem| {
        let depth = std::iter::successors(item.parent, |&parent| items[parent].parent).count();
        let line = format!(
            "{}{:?} {} {}",
            "  ".repeat(depth),
            item.kind,
            item.name,
            item.detail.as_deref().unwrap_or_default()
        );
        line.trim_end().to_owned() + "\n"
    };
    expected.assert_eq(&items.iter().map(line).collect::<String>());
}

#[test]
fn outlines_nest_as_the_text_does() {
    check_outline(
        ZOO,
        expect![[r#"
        Package Zoo
        Enum Diet
          Literal plants
          Literal meat
        Class Animal
          Property age Integer
          Property diet Diet
          Operation eats (food : Diet) : Boolean
        Class Lion
          Operation eats (food : Diet) : Boolean
        Class Cage
        Association Holds
          Property cage
          Property animals Set(Animal)
    "#]],
    );
    check_outline(
        SHOP,
        expect![[r#"
        Package shop
          Class Shop
            Constraint Cheap inv
            Property items OrderedSet(Item)
            Property offer Item
          Class Item
            Property price Integer
            Property size Size
            Property seller Shop
          Enum Size
            Literal small
    "#]],
    );
    let constraints = "package shop context Item inv Free: price = ( def: n : Real = 1 context Item::price init: 0 endpackage";
    check_outline(
        &format!("{SHOP}//- /a.ocl\n{constraints}"),
        expect![[r#"
        Package shop
          Context Item
            Constraint Free inv
            Property n Real
          Context Item::price
            Constraint init
    "#]],
    );
}

#[test]
fn workspace_symbols_come_best_first() {
    let fixture = Fixture::new(&format!("{ZOO}{SHOP}"));
    let find = |query| {
        let found = analysis(&fixture)
            .workspace_symbols(query, &[])
            .unwrap()
            .into_iter();
        let names = found.map(|it| format!(" {}::{}", it.container.unwrap_or_default(), it.name));
        format!("{query}:{}\n", names.collect::<String>())
    };
    expect![[r#"
        AGE: Animal::age ::Cage Holds::cage
        item: shop::Item Shop::items
        chp: Shop::Cheap
        lion::e: Lion::eats
        xyz:
    "#]]
    .assert_eq(&["AGE", "item", "chp", "lion::e", "xyz"].map(find).concat());
}

#[test]
fn the_hierarchy_spans_files() {
    let other =
        "//- /park.use\nimport { Animal } from \"zoo.use\"\nmodel Park\nclass Deer < Animal end";
    let names = |items: Option<Vec<TypeItem>>| {
        items
            .unwrap()
            .into_iter()
            .map(|it| it.name)
            .collect::<Vec<_>>()
    };
    let (fixture, file, offset) = at_cursor(&(mark(ZOO, "role $0animals") + other));
    assert_eq!(
        analysis(&fixture)
            .class_at(file, offset)
            .unwrap()
            .unwrap()
            .name,
        "Animal"
    );
    assert_eq!(
        names(analysis(&fixture).subtypes(file, offset, &[]).unwrap()),
        ["Deer", "Lion"]
    );
    let (fixture, file, offset) = at_cursor(&(ZOO.to_owned() + &mark(other, "$0Deer")));
    assert_eq!(
        names(analysis(&fixture).supertypes(file, offset).unwrap()),
        ["Animal"]
    );
}

#[test]
fn imports_that_resolve_are_links() {
    let text = "$0-- @model{zoo.use}\nimport 'urn:shop'\nimport 'gone.ecore'";
    let (fixture, file, _) = at_cursor(&format!("{ZOO}{SHOP}//- /a.ocl\n{text}"));
    let links = analysis(&fixture).links(file).unwrap().into_iter();
    let shown = links.map(|(range, target)| {
        format!(
            "{} from {}",
            target.name(&fixture.db),
            excerpt(&fixture, file, range)
        )
    });
    expect![[r#"
        zoo.use from a.ocl: -- @model{«zoo.use»}
        shop.ecore from a.ocl: import '«urn:shop»'
    "#]]
    .assert_eq(&shown.collect::<String>());
}

/// Of the range between two cursors.
fn check_tokens(fixture: &str, expected: Expect) {
    let fixture = Fixture::new(fixture);
    let (file, range) = fixture.cursor.unwrap();
    let show = |token: SemanticToken| {
        let modifiers = TokenModifier::NAMES
            .iter()
            .enumerate()
            .filter(|(bit, _)| token.modifiers >> bit & 1 == 1);
        let modifiers: String = modifiers.map(|(_, name)| format!(".{name}")).collect();
        format!(
            "{} {:?}{modifiers}\n",
            &text(&fixture.db, file)[token.range],
            token.kind
        )
    };
    expected.assert_eq(
        &analysis(&fixture)
            .semantic_tokens(file, Some(range))
            .unwrap()
            .into_iter()
            .map(show)
            .collect::<String>(),
    );
}

#[test]
fn semantic_tokens_tell_names_apart() {
    let constraint =
        "inv: $0let end_ : Set(Animal) = self.animals in end_->one(eats(#meat)) and oops -- c$0";
    check_tokens(
        &format!("{ZOO}constraints context Cage {constraint}"),
        expect![[r#"
        let Keyword
        end_ Variable.declaration
        Set Type.defaultLibrary
        Animal Class.abstract
        self Keyword
        animals Property
        in Keyword
        end_ Variable
        one Method.defaultLibrary
        eats Method
        meat EnumMember
        and Keyword
        -- c Comment
    "#]],
    );
    check_tokens(
        &mark(SHOP, "$00 &lt; 1 and items->forAll(price$0"),
        expect![[r#"
        0 Number
        &lt; Operator
        1 Number
        and Keyword
        items Property
        -> Operator
        forAll Method.defaultLibrary
        ( Operator
        price Property
    "#]],
    );
}
