//! Laws that hold for every expression.

use std::cell::{Cell, RefCell};

use ocl_semantics::{Form, LibraryOperation, library};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::{in_dialect, run, value_of};

pub(crate) fn runner(cases: u32) -> TestRunner {
    let config = Config {
        cases,
        failure_persistence: None,
        max_shrink_iters: 50,
        ..Config::default()
    };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
}

const ATOMS: [&str; 20] = [
    "0",
    "2",
    "(-3)",
    "2147483647",
    "1.5",
    "''",
    "'ab'",
    "true",
    "false",
    "null",
    "(1 / 0)",
    "Set{1, 2}",
    "Set{}",
    "Bag{2, 2.5}",
    "Sequence{'b', 'a'}",
    "OrderedSet{3, null}",
    "Sequence{Set{1}, Set{2, 3}}",
    "Tuple{a = 1}",
    "Map{1 with 'a'}",
    "Integer",
];

fn call(operation: &LibraryOperation, source: &str, arguments: &[String]) -> String {
    let (name, arguments) = (operation.name, &arguments[..operation.parameters.len()]);
    let is_on_whole = ["Set", "Bag", "Seq", "Ord", "Col", "Map"]
        .iter()
        .any(|it| operation.owners.starts_with(it));
    match (operation.form, arguments) {
        (
            Form::Iterator {
                has_accumulator: true,
                ..
            },
            [first],
        ) => {
            format!("{source}->iterate(x; a : OclAny = 0 | {first})")
        }
        (Form::Iterator { .. }, [body]) => format!("{source}->{name}(x | {body})"),
        (_, []) if operation.is_operator() => format!("({name} {source})"),
        (_, [right]) if operation.is_operator() => format!("({source} {name} {right})"),
        _ => format!(
            "{source}{}{name}({})",
            if is_on_whole { "->" } else { "." },
            arguments.join(", ")
        ),
    }
}

/// Any operation on any operands. Each step is kept only if it has a type, so that large expressions arise.
#[test]
fn a_value_conforms_to_its_inferred_type() {
    let operand = || {
        prop_oneof![4 => select(&ATOMS[..]), 1 => select(&["x", "x > 1", "Set{x}"][..])]
            .prop_map(String::from)
    };
    let step = (0..library().operations.len(), [operand(), operand()]);
    let chains = (select(&ATOMS[..]), prop::collection::vec(step, 30));
    for dialect in ["ocl2", "use", "manifesto"] {
        let (fixture, evaluated) = (RefCell::new(in_dialect(dialect)), Cell::new(0));
        let check = |(start, steps): (&str, Vec<(usize, [String; 2])>)| {
            let (fixture, mut expression) = (&mut *fixture.borrow_mut(), start.to_owned());
            for (operation, arguments) in steps {
                let longer = call(&library().operations[operation], &expression, &arguments);
                let evaluation = run(fixture, &longer);
                let Some((ty, value)) = evaluation.ty.zip(evaluation.value) else {
                    continue;
                };
                // The printed value is a literal, so the type checker can judge it. A type's type has no name.
                if !ty.contains("OclType") {
                    // No literal is a finite UnlimitedNatural.
                    let ty = ty.replace("UnlimitedNatural", "Integer");
                    let judged = run(
                        fixture,
                        &format!("let v : {ty} = {} in true", as_literal(&value)),
                    );
                    prop_assert!(
                        judged.value.is_some(),
                        "{dialect}: {longer} is {value}, not a {ty}: {:?}",
                        judged.diagnostics
                    );
                    evaluated.set(evaluated.get() + 1);
                }
                expression = if ty == "Boolean" { expression } else { longer };
            }
            Ok(())
        };
        runner(60).run(&chains, check).unwrap();
        assert!(
            evaluated.get() > 100,
            "only {} expressions had a value in {dialect}",
            evaluated.get()
        );
    }
}

fn as_literal(value: &str) -> String {
    // USE's least Integer has no literal.
    value
        .replace("undefined", "null")
        .replace("-2147483648", "-1")
}

fn truth() -> impl Strategy<Value = String> {
    let leaf = select(&["true", "false", "(1 / 0 > 0)"][..]).prop_map(String::from);
    leaf.prop_recursive(2, 4, 2, |inner| {
        let operator = select(&["and", "or", "xor", "implies", "=", "=="][..]);
        (inner.clone(), operator, inner)
            .prop_map(|(a, operator, b)| format!("({a} {operator} {b})"))
    })
}

/// §3.2. The two sides are compared as printed, so that the laws do not rest on `=`.
#[test]
fn the_laws_of_kleene_logic_hold() {
    const LAWS: [(&str, &str); 20] = [
        ("A = B", "B = A"),
        ("A == B", "B == A"),
        ("A = A", "true"),
        ("A == B", "not (A xor B)"),
        ("not not A", "A"),
        ("A and B", "B and A"),
        ("(A and B) and C", "A and (B and C)"),
        (
            "Sequence{A and false, A and true, A and A}",
            "Sequence{false, A, A}",
        ),
        ("A or B", "B or A"),
        ("(A or B) or C", "A or (B or C)"),
        (
            "Sequence{A or true, A or false, A or A}",
            "Sequence{true, A, A}",
        ),
        ("A xor B", "B xor A"),
        ("(A xor B) xor C", "A xor (B xor C)"),
        ("A xor B", "(A or B) and not (A and B)"),
        ("A implies B", "(not A) or B"),
        ("A implies (B implies C)", "(A and B) implies C"),
        ("not (A and B)", "(not A) or (not B)"),
        ("if A then B else C endif", "if not A then C else B endif"),
        ("Sequence{A, B, C}->forAll(x | x)", "(A and B) and C"),
        ("Sequence{A, B, C}->exists(x | x)", "(A or B) or C"),
    ];
    let fixture = RefCell::new(in_dialect("manifesto"));
    let check = |[a, b, c]: [String; 3]| {
        let [left, right] = [LAWS.map(|law| law.0), LAWS.map(|law| law.1)].map(|sides| {
            let all = format!(
                "let A : Boolean = {a}, B : Boolean = {b}, C : Boolean = {c} in Tuple{{{}}}",
                parts(&sides)
            );
            value_of(&mut fixture.borrow_mut(), &all)
        });
        prop_assert!(left.starts_with("Tuple{"), "{left}");
        prop_assert_eq!(left, right);
        Ok(())
    };
    runner(200)
        .run(&[truth(), truth(), truth()], check)
        .unwrap();
}

fn parts(sides: &[&str]) -> String {
    sides
        .iter()
        .enumerate()
        .map(|(index, side)| format!("law{index} = ({side})"))
        .collect::<Vec<_>>()
        .join(", ")
}
