//! Texts that are too deep or too long get one message, and what follows them is still read.

use ocl_syntax::{FormatOptions, MAX_CHAIN, MAX_NESTING, ProblemKind};

use crate::{ECORE, OCL, USE, format_with, parse, tree};

fn kinds(mode: crate::Mode, text: &str) -> Vec<ProblemKind> {
    parse(mode, text)
        .problems()
        .map(|problem| problem.kind)
        .collect()
}

#[test]
fn expressions() {
    for opener in [
        "(",
        "not ",
        "Set{",
        "Set(",
        "f(",
        "if ",
        "let a = ",
        "1 + ",
        "a.",
        "Map{",
        "Tuple{a = ",
    ] {
        let text = format!("context A inv: {}a\ninv Next: b", opener.repeat(3000));
        assert_eq!(kinds(OCL, &text), [ProblemKind::LimitExceeded], "{opener}");
        assert!(
            tree(&parse(OCL, &text)).ends_with("CONSTRAINT[inv Next : NAME_EXPR[b]]]\n"),
            "{opener}"
        );
    }
}

#[test]
fn blocks_and_packages() {
    let blocks = format!("class A operations f() {}", "begin ".repeat(3000));
    assert_eq!(kinds(USE, &blocks), [ProblemKind::LimitExceeded]);
    assert_eq!(
        kinds(ECORE, &"package a { ".repeat(3000)),
        [ProblemKind::LimitExceeded]
    );
}

#[test]
fn the_deepest_trees_parse_and_format() {
    let (depth, length) = (MAX_NESTING as usize - 1, MAX_CHAIN as usize - 1);
    for body in [
        format!(
            "{}1{}",
            "a implies a or a and a = a + a * a->f(".repeat(depth),
            ")".repeat(depth)
        ),
        format!(
            "{}1{}",
            "if a then 1 else ".repeat(depth),
            " endif".repeat(depth)
        ),
        format!("1{}", "+1".repeat(length)),
        format!("a{}", "->b()".repeat(length)),
    ] {
        let text = format!("context A inv: {body}");
        assert_eq!(kinds(OCL, &text), []);
        assert!(
            format_with(OCL, &text, FormatOptions::default())
                .lines()
                .count()
                > depth
        );
    }
}
