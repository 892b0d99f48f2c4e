//! Evaluates random expressions before and after every refactoring that is offered in them.

use std::path::Path;

use ocl_syntax::{Dialect, TextEdit, TextRange};
use ocl_workspace::fixture::Fixture;
use ocl_workspace::{Db, File, document};
use proptest::prelude::{Strategy, prop, prop_oneof};
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::models::analysis;

const CASES: usize = 45;

fn number() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(&["0", "1", "2", "x", "x", "y", "(1 div 0)"][..])
        .prop_map(String::from);
    leaf.prop_recursive(2, 6, 2, |inner| {
        (inner.clone(), inner, 0..4).prop_map(|(a, b, form)| match form {
            0 => format!("{a} - {b}"),
            1 => format!("{a} * {b}"),
            2 => format!("(let x : Integer = {a} in {b})"),
            _ => format!("(let y : Integer = {a} in {b})"),
        })
    })
}

fn condition() -> impl Strategy<Value = String> {
    let comparison = prop::sample::select(&["<", "=", "<>"][..]);
    let leaf =
        (number(), comparison, number()).prop_map(|(a, operator, b)| format!("{a} {operator} {b}"));
    leaf.prop_recursive(2, 5, 2, |inner| {
        let sources = [
            "Set{0, 1}",
            "Sequence{2, null, 1}",
            "Bag{1, 1}",
            "if y > 0 then Set{1} else null endif",
        ];
        let tests = [
            "isEmpty()",
            "notEmpty()",
            "size() = 1",
            "size() > 0",
            "size() = 0",
        ];
        let logic = prop::sample::select(&["and", "or", "xor", "implies"][..]);
        let filter = prop::sample::select(&["select", "reject"][..]);
        prop_oneof![
            (inner.clone(), logic, inner.clone())
                .prop_map(|(a, operator, b)| format!("{a} {operator} {b}")),
            (
                prop::sample::select(sources.to_vec()),
                filter,
                inner,
                prop::sample::select(tests.to_vec())
            )
                .prop_map(|(source, filter, body, test)| format!(
                    "{source}->{filter}(x | {body})->{test}"
                )),
        ]
    })
}

fn value(db: &dyn Db, file: File) -> Option<String> {
    ocl_eval::evaluate(db, file, &Default::default())
        .ok()?
        .value
}

#[test]
fn no_refactoring_changes_a_value() {
    let (mut runner, mut fixture, path) = (
        TestRunner::deterministic(),
        Fixture::new(""),
        Path::new("/expression"),
    );
    let mut titles = std::collections::BTreeSet::new();
    let random = (0..CASES).map(|_| condition().new_tree(&mut runner).unwrap().current());
    let guarded = ["and", "or", "implies"].into_iter().flat_map(|logic| {
        Dialect::ALL.map(|_| {
            format!("Sequence{{2, null}}->select(x | x <> null {logic} x > 1)->notEmpty()")
        })
    });
    for (dialect, condition) in Dialect::ALL.into_iter().cycle().zip(random.chain(guarded)) {
        let text = format!(
            "-- dialect: {dialect}\nlet x : Integer = 1 in let y : Integer = 0 div x in {condition}"
        );
        let file = fixture.db.add_expression(path, &text);
        let root = document(&fixture.db, file).parse().unwrap().items()[0].node();
        let cursors = root
            .descendant_tokens()
            .map(|token| TextRange::empty(token.offset));
        let places = root.descendants().map(|node| node.range()).chain(cursors);
        let mut fixes: Vec<_> = places
            .flat_map(|range| analysis(&fixture).refactorings(file, range).unwrap())
            .map(|it| it.1)
            .collect();
        fixes.dedup();
        let before = value(&fixture.db, file).unwrap_or_else(|| panic!("{text}"));
        for fix in fixes {
            let changed = TextEdit::apply_all(&fix.edits, &text);
            fixture.db.add_expression(path, &changed);
            assert_eq!(
                value(&fixture.db, file).as_ref(),
                Some(&before),
                "{}:\n{text}\n{changed}",
                fix.title
            );
            titles.insert(fix.title);
        }
    }
    for title in [
        "Extract to `let`",
        "Inline `x`",
        "Write `exists`",
        "Write `forAll`",
    ] {
        assert!(titles.contains(title), "{title} was never offered");
    }
}
