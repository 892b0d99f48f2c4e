//! Invariants over the built-in `OCL` package.

use expect_test::expect;
use ocl_eval::findings;
use ocl_semantics::diagnostics;
use ocl_workspace::fixture::{Fixture, trim_indent};
use ocl_workspace::{Code, File, OCL_PACKAGE_FILE};

use crate::check;

fn workspace(rules: &str, constraints: &str) -> String {
    let model = "model Trees class Tree attributes age : Integer end class Constraint end\n\
                 association Seeds between Tree[0..1] role parent Tree[*] role young end";
    let settings = "models = ['trees.use']\nrules = ['rules.ocl']";
    let (rules, constraints) = (trim_indent(rules), trim_indent(constraints));
    format!(
        "//- /ocl.toml\n{settings}\n//- /trees.use\n{model}\n//- /rules.ocl\n{rules}\n//- /main.ocl\n{constraints}"
    )
}

#[test]
fn a_rule_is_reported_on_the_text_that_breaks_it() {
    check(&workspace("
        context Constraint inv Named('name it'): kind = ConstraintKind::Invariant implies name <> null
        context PropertyCallExp inv Short: Set{self}->closure(source.oclAsSet()->selectByKind(PropertyCallExp))->size() <= 2
        context IteratorExp inv Explicit('name the iterator of ' + name): iterators->notEmpty()
        context Variable inv Typed: type.isClass or hasWrittenType
        context OperationCallExp inv NoDivision: isLibrary implies name <> '/' or arguments->first().text <> '0'
        context IfExp inv NotBoolean: thenExpression.type.name <> 'Boolean'
        context LetExp inv Used: inExpression->closure(parts)->selectByKind(VariableExp).referredVariable->includes(variable)
    ", "
        context Tree
          inv: young.young.age->sum() > age / 0
          inv Older: young->forAll(age > 0) and young->forAll(y | parent.age > y.age)
          inv Odd: let n = 1 in if age > 1 then true else false endif
          -- ocl: allow(rule-violated)
          inv: true
    "), expect![[r#"
        main.ocl [inv] rule-violated: the rule `Named` is broken here: name it
          rules.ocl [Named] the rule
        main.ocl [young.young.age] rule-violated: the rule `Short` is broken here: 3 <= 2
          rules.ocl [Short] the rule
        main.ocl [age / 0] rule-violated: the rule `NoDivision` is broken here: '/' <> '/'; '0' <> '0'
          rules.ocl [NoDivision] the rule
        main.ocl [young->forAll(age > 0)] rule-violated: the rule `Explicit` is broken here: name the iterator of forAll
          rules.ocl [Explicit] the rule
        main.ocl [let n = 1 in if age > 1 then true else false endif] rule-violated: the rule `Used` is broken here: Bag{}->includes(Variable32)
          rules.ocl [Used] the rule
        main.ocl [n] rule-violated: the rule `Typed` is broken here: Type4.isClass; Variable32.hasWrittenType
          rules.ocl [Typed] the rule
        main.ocl [if age > 1 then true else false endif] rule-violated: the rule `NotBoolean` is broken here: 'Boolean' <> 'Boolean'
          rules.ocl [NotBoolean] the rule
    "#]]);
}

#[test]
fn correct_expr_is_false_from_a_mistake_up() {
    let fixture = Fixture::new(&workspace(
        "context OclExpression inv: correctExpr()",
        "context Tree inv A: age > 1 and height > 2",
    ));
    let file = fixture.file("/main.ocl");
    let text = ocl_workspace::text(&fixture.db, file);
    let found: Vec<_> = findings(&fixture.db, file)
        .diagnostics
        .iter()
        .map(|it| &text[it.range])
        .collect();
    assert_eq!(found, ["age > 1 and height > 2", "height > 2", "height"]);
}

#[test]
fn rules_and_their_package_are_checked_like_any_file() {
    let fixture = Fixture::new(&workspace("context Constraint inv: nmae <> null", ""));
    let codes = |file| {
        diagnostics(&fixture.db, file)
            .iter()
            .map(|it| it.code)
            .collect::<Vec<_>>()
    };
    assert_eq!(codes(fixture.file("/rules.ocl")), [Code::UnknownName]);
    assert_eq!(codes(File::builtin(&fixture.db, OCL_PACKAGE_FILE)), []);
}
