//! What each slip is told, and that it costs one message and one declaration.

use expect_test::{Expect, expect};
use ocl_syntax::SyntaxKind::{
    ATTRIBUTE, CLASS_KW, CONSTRAINT, CONTEXT_KW, ECORE_FEATURE, ECORE_OPERATION, OPERATION,
    OPERATION_KW, PACKAGE_KW, PROPERTY_KW,
};
use ocl_syntax::{Dialect, Language, Parse, TextEdit};

use crate::samples::SAMPLES;
use crate::{ECORE, EXPRESSION, Mode, OCL, USE, parse};

/// Shows each problem's text and message, and the result of its fix: `=>` if that is safe, else `?>`.
fn check(mode: Mode, texts: &[&str], expected: Expect) {
    let mut lines = String::new();
    for text in texts {
        let problems: Vec<_> = parse(mode, text).problems().collect();
        let [problem] = &problems[..] else {
            panic!("{text}: {problems:#?}")
        };
        lines += &format!("{:?}: {}\n", &text[problem.range], problem.message);
        if let Some(fix) = &problem.fix {
            let fixed = TextEdit::apply_all(&fix.edits, text);
            assert!(
                !fix.keeps_meaning || parse(mode, &fixed).problems().next().is_none(),
                "{fixed}"
            );
            lines += &format!(
                "  {} {fixed:?}\n",
                if fix.keeps_meaning { "=>" } else { "?>" }
            );
        }
    }
    expected.assert_eq(&lines);
}

#[test]
fn spellings_from_other_languages() {
    let texts = [
        "a == b",
        "a != b",
        "a&&b",
        "a || b",
        "!a",
        "a => b",
        "a % b",
        "a AND b",
        "\"it's\"",
        "‘a’",
        "a // b",
        "let a := 1 in a",
    ];
    check(
        EXPRESSION,
        &texts,
        expect![[r#"
            "==": OCL compares with a single `=`: write `=`
              => "a = b"
            "!=": OCL has no `!=`: write `<>`
              => "a <> b"
            "&&": OCL has no `&&`: write `and`
              => "a and b"
            "||": OCL has no `||`: write `or`
              => "a or b"
            "!": OCL has no `!`: write `not`
              => "not a"
            "=>": OCL has no `=>`: write `implies`
              => "a implies b"
            "%": OCL has no operator `%`: write `a.mod(b)`
              ?> "a.mod(b)"
            "AND": a keyword is in lower case: write `and`
              => "a and b"
            "\"it's\"": an OCL string stands in single quotes
              => "'it\\'s'"
            "‘a’": these are curly quotes; an OCL string stands in straight single quotes
              => "'a'"
            "//": an OCL comment starts with `--`, not `//`
              => "a -- b"
            ":=": OCL defines a name with `=`, not `:=`
              => "let a = 1 in a"
        "#]],
    );
}

#[test]
fn unfinished_expressions() {
    let texts = [
        "a +",
        "a.",
        "a->",
        "f(a",
        "f(a b)",
        "a)",
        "a@",
        "'abc",
        "a /* b",
        "a § b",
        "a ≥ b",
        "Set{1 2, 3}",
        "(a and\nb and\nc",
        "if a then b endif",
        "if a then b",
        "if a b else c endif",
        "a endif",
        "let a = 1 a",
        "let in = 1 in 2",
    ];
    check(
        EXPRESSION,
        &texts,
        expect![[r#"
            "+": expected an expression, but the expression ends
            ".": expected a property, but the expression ends
            "->": expected a collection operation, but the expression ends
            "a": expected `)`, but the expression ends
              ?> "f(a)"
            "b": `.` or an operator is missing before `b`; did you mean `a.b`?
              ?> "f(a.b)"
            ")": this `)` closes nothing
              ?> "a"
            "@": expected `pre` after `@`
            "'abc": this string has no closing quote
            "/*": this comment has no closing `*/`
            "§": expected an operator or the end of the expression, found the character U+00A7, which OCL does not use
            "≥": OCL has no `≥`: write `>=`
              => "a >= b"
            "2": expected `,` or `}`, found `2`
            "(a and\nb and\nc": this `(` has no closing `)`
              ?> "(a and\nb and\nc)"
            "if a then b endif": this `if` has no `else`; an OCL `if` must give a value either way
              ?> "if a then b else null endif"
            "b": expected `else`, but the expression ends; an `if` ends with `else ... endif`, and `a implies b` needs neither
              ?> "if a then b else null endif"
            "b": expected `then`, found `b`
              ?> "if a then b else c endif"
            "endif": this `endif` belongs to no `if`
            "a": expected `in`, found `a`
              ?> "let a = 1 in a"
            "in": expected a name, found `in`, which is a reserved word
        "#]],
    );
}

#[test]
fn constructs_of_another_dialect() {
    check(
        OCL,
        &[
            "context A invariant: a; b",
            "context A inv: a;",
            "context A inv: let f(a : T) = 1 in 2",
        ],
        expect![[r#"
        "invariant": `invariant:` belongs to the `manifesto` dialect, and this is `ocl2`; start the file with `-- dialect: manifesto` to use it
        ";": an OCL constraint does not end with `;`
          => "context A inv: a"
        "(": a `let` function belongs to the `manifesto` dialect, and this is `ocl2`; start the file with `-- dialect: manifesto` to use it
    "#]],
    );
    let texts = ["a?.b", "a mod 2", "a and let b = 1 in b", "_'a'", "'a' 'b'"];
    check(
        (Language::Expression, Dialect::Use),
        &texts,
        expect![[r#"
        "?.": `?.` belongs to the `ocl2` dialect, and this is `use`
        "mod": `mod` is no operator: write `a.mod(b)`
        "let": USE needs parentheses around a `let` that follows an operator
        "_'a'": a quoted name belongs to the `ocl2` dialect, and this is `use`
        "'b'": joining adjacent strings belongs to the `ocl2` dialect, and this is `use`
    "#]],
    );
    check(
        USE,
        &["context A def: a : T = 1", "package a"],
        expect![[r#"
        "def": a USE file has no `def`: write `name() : Type = expression` in the class
        "package": a USE file has no `package`: leave it out
    "#]],
    );
}

#[test]
fn constraint_files() {
    let texts = [
        "context A inv: a\nContext B inv: b",
        "context A\ncontext B inv: b",
        "context A inv Small a > 1",
        "context A inv: 'a\ninv: 'b'",
        "import : 'a.ecore'\ncontext A inv: a",
        "package\ncontext A inv: a",
    ];
    check(
        OCL,
        &texts,
        expect![[r#"
        "Context": expected `context`, found `Context`
          => "context A inv: a\ncontext B inv: b"
        "A": expected a constraint, such as `inv:`, found `context`
        "a": expected `:`, found `a`
          ?> "context A inv Small: a > 1"
        "'a": this string has no closing quote
        ":": expected a quoted URI or a package name, found `:`
        "package": expected the package's name, found `context`
    "#]],
    );
}

#[test]
fn use_files() {
    let texts = [
        "model\nclass A end",
        "class A\na : T\nb : T\nend",
        "class A attributes a : T\nf()\ng()\nend",
        "class A\ninv: a\nend",
        "class A attributes a : T\nclass B end",
        "class A operations\nf(a T) begin a.b() end\npre: a\ng()\nend",
        "class A operations\nf()\na.b := 1 end\npost: a\nend",
        "enum E { a b, c }",
        "association A between B[1] end",
    ];
    check(
        USE,
        &texts,
        expect![[r#"
        "model": expected the model's name, found `class`
        "a": a class's attributes stand after the keyword `attributes`
          => "class A\nattributes a : T\nb : T\nend"
        "f": a class's operations stand after the keyword `operations`
          => "class A attributes a : T\noperations f()\ng()\nend"
        "inv": a class's invariants stand after the keyword `constraints`
          => "class A\nconstraints inv: a\nend"
        "T": expected `end`, found `class`
          ?> "class A attributes a : T end\nclass B end"
        "T": expected `:`, found `T`
          ?> "class A operations\nf(a: T) begin a.b() end\npre: a\ng()\nend"
        ")": expected `begin`, found `a`
          ?> "class A operations\nf() begin\na.b := 1 end\npost: a\nend"
        "b": expected `,` or `}`, found `b`
        "end": expected an association end, such as `Class[0..1]`, found `end`
    "#]],
    );
}

#[test]
fn oclinecore_files() {
    let texts = [
        "package p q = 'u' { class A; }",
        "package p { class A\nattribute a : T;\n}\nclass B;\n}",
        "package p { class A {\nattribute a : T;\nclass B;\n}",
        "package p { class A {\nattribute a : T\nattribute b : T;\n} }",
        "package p { class A { attribute a : T { odered }; } }",
        "package p { class A { }\nattribute a : T;\nattribute b : T;\n}\nclass B;\n}",
    ];
    check(
        ECORE,
        &texts,
        expect![[r#"
        "q": expected `{` or `;`, found `q`
        "A": expected `{`, found `attribute`
          ?> "package p { class A {\nattribute a : T;\n}\nclass B;\n}"
        ";": expected `}`, found `class`
          ?> "package p { class A {\nattribute a : T;}\nclass B;\n}"
        "T": expected `;`, found `attribute`
          ?> "package p { class A {\nattribute a : T;\nattribute b : T;\n} }"
        "odered": expected a qualifier, such as `ordered` or `!unique`, found `odered`
        "attribute": expected a class, enum, datatype or package, found `attribute`
    "#]],
    );
}

fn declarations(parse: &Parse) -> usize {
    let nodes = parse
        .items()
        .iter()
        .flat_map(|item| item.node().descendants());
    nodes
        .filter(|node| {
            matches!(
                node.kind(),
                CONSTRAINT | ATTRIBUTE | OPERATION | ECORE_FEATURE | ECORE_OPERATION
            )
        })
        .count()
}

/// Without its keyword or name, a declaration is lost with its members. Those tokens are left in.
#[test]
fn deleting_a_token_costs_one_message_and_at_most_one_declaration() {
    let mut failures = Vec::new();
    for (mode, text) in SAMPLES {
        let whole = parse(mode, text);
        for token in whole
            .items()
            .iter()
            .flat_map(|item| item.node().descendant_tokens())
        {
            let opens_declaration = matches!(
                token.kind,
                CONTEXT_KW | CLASS_KW | PACKAGE_KW | PROPERTY_KW | OPERATION_KW
            );
            if token.kind.is_trivia() || opens_declaration {
                continue;
            }
            let damaged = parse(
                mode,
                &TextEdit::apply_all(&[TextEdit::replace(token.range(), " ")], text),
            );
            if damaged.problems().count() > 1 || declarations(&damaged) + 1 < declarations(&whole) {
                let line = text[..token.offset.into()]
                    .lines()
                    .last()
                    .unwrap_or_default();
                failures.push(format!(
                    "{line}«{}» {:?}",
                    token.text,
                    damaged.problems().map(|p| p.message).collect::<Vec<_>>()
                ));
            }
        }
    }
    assert_eq!(failures, [""; 0]);
}

#[test]
fn a_file_that_is_typed_from_the_top_has_at_most_one_error() {
    for (mode, text) in SAMPLES {
        for end in 0..text.len() {
            let problems: Vec<_> = parse(mode, &text[..end]).problems().collect();
            assert!(problems.len() <= 1, "{}: {problems:#?}", &text[..end]);
        }
    }
}

#[test]
fn what_use_refuses_though_its_meaning_is_clear() {
    let texts = [
        "7.div(2)",
        "size()@pre",
        "s->iterate(x, n : Integer = 0 | n + x)",
    ];
    check(
        (Language::Expression, Dialect::Use),
        &texts,
        expect![[r#"
        "div": USE has `div` only as an operator: write `a div b`
        "@pre": USE wants `@pre` before the parentheses, as in `f@pre()`
          => "size@pre()"
        ",": `iterate` needs a `;` before its accumulator
          => "s->iterate(x; n : Integer = 0 | n + x)"
    "#]],
    );

    let accepted = parse(
        (Language::Expression, Dialect::Use),
        "A.allInstances()@pre = f@pre(7 div 2)",
    );
    assert_eq!(accepted.problems().count(), 0);
}

#[test]
fn a_block_string_may_hold_quotes_and_braces() {
    let text = "package p { class A {\n annotation x(a = /'it's }\n inv: odd'/, b = 'y');\n invariant: 1 = 4/'2'.toInteger() + '1'.size()/2; } }";
    assert_eq!(parse(ECORE, text).problems().collect::<Vec<_>>(), []);
}
