//! Applies each refactoring, and checks the file again.

use expect_test::{Expect, expect};
use ocl_semantics::diagnostics;
use ocl_workspace::Severity;

use crate::samples::{Sample, ecore, farm, zoo};

/// For each fixture, the changed lines, or `-` where no refactoring's title starts like this.
fn check(title: &str, fixtures: &[String], expected: Expect) {
    let outcome = |fixture: &String| {
        let mut sample = Sample::new(fixture);
        let errors = |sample: &Sample| {
            let all = diagnostics(&sample.fixture.db, sample.file).into_iter();
            all.filter(|it| it.severity == Severity::Error)
                .map(|it| it.message)
                .collect::<Vec<_>>()
        };
        assert_eq!(errors(&sample), [""; 0], "{}", sample.text());
        let offers = sample
            .analysis()
            .refactorings(sample.file, sample.cursor)
            .unwrap();
        let Some((_, fix)) = offers.iter().find(|(_, fix)| fix.title.starts_with(title)) else {
            return "-\n".to_owned();
        };
        let changed = sample.apply(fix);
        assert_eq!(errors(&sample), [""; 0], "{changed}");
        changed + "\n"
    };
    expected.assert_eq(&fixtures.iter().map(outcome).collect::<String>());
}

fn in_zoo(condition: &str) -> String {
    zoo(&format!("context Zoo inv:\n{condition}"))
}

fn in_barn(condition: &str) -> String {
    farm(&format!("context Barn inv:\n{condition}"))
}

fn after_feeding(condition: &str) -> String {
    zoo(&format!(
        "context Zoo::feed(kilos : Real) : Boolean post:\n{condition}"
    ))
}

#[test]
fn a_new_let_stays_inside_guards_and_iterators() {
    let fixtures = [
        in_zoo("  $0animals->size()$0 > 1 and true"),
        in_zoo("star <> null implies $0star.age$0 > 1"),
        in_zoo("if star = null then true else 2 * $0(star.age + 1)$0 > 1 endif"),
        in_zoo("animals->forAll(value | $0value.age$0 > 1)"),
        in_zoo("animals->forAll($0 age $0 > 1)"),
        in_zoo("let a = 1, b = $0a + 1$0 in a < b"),
        after_feeding("name = $0name@pre$0"),
        zoo("context Zoo::feed(kilos : Real) : Boolean\nbody: result = ($0kilos * 2$0 > 1)"),
        in_barn("size > 0 and $0cows.milk$0->sum() > 0"),
        ecore("1 &lt; $0parts-&gt;select(1 &lt; 2)$0-&gt;size()"),
    ];
    check(
        "Extract to `let`",
        &fixtures,
        expect![[r#"
              let value : Integer = animals->size() in
              value > 1 and true
            star <> null implies (let value : Integer = star.age in value > 1)
            if star = null then true else let value : Integer = star.age + 1 in 2 * value > 1 endif
            animals->forAll(value | let value2 : Integer = value.age in value2 > 1)
            animals->forAll( let value : Integer = age in value  > 1)
            let a = 1, b = (let value : Integer = a + 1 in value) in a < b
            let value : String = name@pre in
            name = value
            body: result = (let value : Real = kilos * 2 in value > 1)
            size > 0 and (let value : Bag(Integer) = cows.milk in value->sum() > 0)
                  <details key="Rule" value="let value : OrderedSet(Box) = parts->select(1 &lt; 2) in 1 &lt; value-&gt;size()"/>
        "#]],
    );
}

#[test]
fn only_a_whole_value_is_extracted() {
    let fixtures = [
        in_zoo("1 + $02 + 3$0 > 0"),
        in_zoo("animals.$0age$0->sum() > 0"),
        in_zoo("star.oclIsKindOf($0Bird$0)"),
        in_zoo("animals->si$0ze() > 0"),
        farm("context Cow inv: $0self.barn$0->notEmpty()"),
    ];
    check(
        "Extract",
        &fixtures,
        expect![[r#"
        -
        -
        -
        -
        -
    "#]],
    );
}

#[test]
fn a_new_def_takes_the_variables_that_it_needs() {
    let fixtures = [
        zoo("context Zoo -- note\n  inv: $0animals->size()$0 > 1"),
        zoo("context z : Zoo inv: animals->forAll(a | $0a.home = z$0)"),
        after_feeding("$0kilos > animals->size()$0"),
        after_feeding("$0name@pre.size()$0 > 0"),
        in_zoo("animals->forAll($0age > 1$0)"),
        in_zoo("let n = star.age in $0false and n > 1$0"),
        ecore("$0parts->size()$0 > 1"),
    ];
    check(
        "Extract to `def`",
        &fixtures,
        expect![[r#"
          def: extracted : Integer = animals->size()
          inv: self.extracted > 1
        context z : Zoo inv: animals->forAll(a | z.extracted(a))

        context Zoo
          def: extracted(a : Animal) : Boolean = a.home = self
        self.extracted(kilos)

        context Zoo
          def: extracted(kilos : Real) : Boolean = kilos > animals->size()
        -
        -
        -
        -
    "#]],
    );
}

#[test]
fn a_model_file_gets_an_operation_in_place_of_a_def() {
    let class = |members: &str| {
        format!(
            "//- /m.use\nmodel M\nclass A\nattributes\n  n : Integer\n{members}end\nconstraints\ncontext a : A inv: $0a.n + 1$0 > 0"
        )
    };
    let fixtures = [
        class(""),
        class("operations\n  f() : Integer = 1\n"),
        "//- /m.oclinecore\npackage p {\n  class A {\n    invariant I: $01 + 1$0 > 0;\n  }\n}"
            .to_owned(),
    ];
    check(
        "Extract to an operation",
        &fixtures,
        expect![[r#"
        operations
          extracted() : Integer = self.n + 1
        end
        constraints
        context a : A inv: a.extracted() > 0
          extracted() : Integer = self.n + 1
          f() : Integer = 1
        end
        constraints
        context a : A inv: a.extracted() > 0
            invariant I: self.extracted() > 0;
            operation extracted() : Integer { body: 1 + 1; }
    "#]],
    );
}

#[test]
fn inlining_keeps_precedence() {
    let fixtures = [
        in_zoo("let $0n = 1 + 2 in n * n > n"),
        in_zoo("let n = -1 in -$0n = n.abs()"),
        in_zoo("false and let $0b = true in b or true"),
        in_zoo("let a = 1, $0b = a + 1 in b > a"),
        in_zoo("let $0a = 1, b = a + 1 in b > a"),
        after_feeding("let $0old = star@pre in old.age@pre < old.age"),
        in_barn("let $0p : Boolean = true or false in p xor true"),
        ecore("let $0p = 1 &lt; 2 in not p"),
    ];
    check(
        "Inline",
        &fixtures,
        expect![[r#"
        (1 + 2) * (1 + 2) > 1 + 2
        -(-1) = (-1).abs()
        false and (true or true)
        let a = 1 in a + 1 > a
        let b = 1 + 1 in b > 1
        star@pre.age@pre < star@pre.age
        (true or false) xor true
              <details key="Rule" value="not (1 &lt; 2)"/>
    "#]],
    );
}

#[test]
fn inlining_refuses_a_capture_a_cast_a_second_choice_and_a_lost_comment() {
    let fixtures = [
        in_zoo("let $0own = name in animals->forAll(name <> own)"),
        in_zoo("animals->forAll(a | let $0n = a.age in queue->forAll(a | a.age > n))"),
        in_barn("let $0n : Integer = size in cows->forAll(milk > n)"),
        in_zoo("let $0n : Named = star in n <> null"),
        in_zoo("let $0a = animals->any(true) in a = a"),
        in_zoo("let $0n = 1 -- why\nin n > 0"),
    ];
    check(
        "Inline",
        &fixtures,
        expect![[r#"
        -
        -
        -
        -
        -
        -
    "#]],
    );
}

#[test]
fn implicit_sources_are_written_out() {
    let fixtures = [
        in_zoo(
            "$0animals->select(age > 1 and queue->exists(name = ''))->forAll(home.animals.age->sum() > count())",
        ),
        zoo("context a : Zoo inv: animals->exi$0sts(age > _'opening hour')"),
        in_zoo("Set{Set{1}}->$0forAll(size() > 0) and animals->iterate(n = 0 | n + age) > 0"),
        in_barn("$0cows->forAll(milk > self.size)"),
        in_zoo("self.$0animals->forAll(a | a.age > 0)"),
    ];
    check(
        "Write out",
        &fixtures,
        expect![[r#"
        self.animals->select(a | a.age > 1 and self.queue->exists(a2 | a2.name = ''))->forAll(a | a.home.animals.age->sum() > count())
        context a : Zoo inv: a.animals->exists(a2 | a2.age > a._'opening hour')
        Set{Set{1}}->forAll(s | s->size() > 0) and self.animals->iterate(a; n = 0 | n + a.age) > 0
        self.cows->forAll(c | c.milk > self.size)
        -
    "#]],
    );
}

#[test]
fn a_counted_selection_becomes_a_quantifier() {
    let fixtures = [
        in_zoo("animals->$0select(a | a.age > 1)->notEmpty()"),
        in_zoo("true and animals->select(weight = null)->$0isEmpty()"),
        in_zoo("animals->$0reject(age > 1)->isEmpty()"),
        in_zoo("animals->$0reject(age > 1)->notEmpty().toString() = ''"),
        in_zoo("(animals->$0select(age > 1)->size() = 1)"),
        in_zoo("animals->$0select(age > 1)->size() > 0"),
        in_barn("cows->$0select(milk > 1)->isEmpty"),
        ecore("parts-&gt;$0select(1 &lt; 2)-&gt;notEmpty()"),
    ];
    check(
        "Write `",
        &fixtures,
        expect![[r#"
        animals->exists(a | a.age > 1)
        true and not animals->exists(weight = null)
        animals->forAll(age > 1)
        (not animals->forAll(age > 1)).toString() = ''
        (animals->one(age > 1))
        animals->exists(age > 1)
        not cows->exists(milk > 1)
              <details key="Rule" value="parts-&gt;exists(1 &lt; 2)"/>
    "#]],
    );
}

#[test]
fn a_condition_that_may_be_undefined_keeps_its_select() {
    let fixtures = [
        in_zoo("animals->$0select(weight > 1)->notEmpty()"),
        in_zoo("animals->$0select(10 / age > 1)->notEmpty()"),
        in_zoo("animals->including(star)->$0select(a | a.age > 1)->notEmpty()"),
        in_zoo("animals->$0select(age > 1)->size() > 1"),
        farm("context Cow inv: barn.cows->$0select(milk > 1)->size() = 0"),
    ];
    check(
        "Write `",
        &fixtures,
        expect![[r#"
        -
        -
        -
        -
        -
    "#]],
    );
}

#[test]
fn a_selection_by_type_uses_the_librarys_operation() {
    let fixtures = [
        in_zoo("animals->$0select(oclIsKindOf(Bird))->size() > 1"),
        in_barn("cows->select(c | c.$0oclIsTypeOf(Calf))->size() > 1"),
        in_zoo("Set{star}->$0select(oclIsKindOf(Bird))->size() > 1"),
        in_zoo("animals->$0select(a | star.oclIsKindOf(Bird))->size() > 1"),
        in_zoo("animals->$0select(oclIsKindOf(Named))->forAll(age > 1)"),
        zoo("context Bird inv: home.animals->$0select(oclIsKindOf(Bird))->forAll(span > 1)"),
    ];
    check(
        "Write `select",
        &fixtures,
        expect![[r#"
        animals->selectByKind(Bird)->size() > 1
        cows->selectByType(Calf)->size() > 1
        -
        -
        -
        context Bird inv: home.animals->selectByKind(Bird)->forAll(span > 1)
    "#]],
    );
}

#[test]
fn an_ecore_primitive_is_never_null_and_a_selected_test_is_rewritten() {
    let with_age = |ty: &str| {
        format!(
            "//- /a.oclinecore\nimport 'http://www.eclipse.org/emf/2002/Ecore';
package a {{ class A {{ attribute age : {ty}[?]; property all : A[*];
invariant: $0all->select(age > 18)->notEmpty()$0;\n}} }}"
        )
    };
    check(
        "Write `exists`",
        &[with_age("ecore::EInt"), with_age("Integer")],
        expect![[r#"
        invariant: all->exists(age > 18);
        -
    "#]],
    );
}

#[test]
fn a_recursion_that_the_settings_make_minimal_keeps_its_form() {
    let fixture = |meaning: &str| {
        format!(
            "//- /ocl.toml\nrecursion = '{meaning}'\n//- /a.ocl\nclass A attributes near : Set(A) far : Set(A) end
context A inv: far = $0near->union(near.far->asSet())$0"
        )
    };
    check(
        "Extract",
        &[fixture("loose"), fixture("minimal")],
        expect![[r#"
        context A inv: let value : Set(A) = near->union(near.far->asSet()) in far = value
        -
    "#]],
    );
}

#[test]
fn a_test_for_null_makes_a_condition_defined() {
    let conditions = [
        "weight <> null and weight > 1",
        "not weight.oclIsUndefined() and age > 1 implies weight > 1",
        "weight <> null or weight > 1",
        "star <> null and weight > 1",
        "weight <> null and star.weight > 1",
    ];
    let fixtures = conditions.map(|it| in_zoo(&format!("animals->$0select({it})->notEmpty()")));
    check(
        "Write `exists`",
        &fixtures,
        expect![[r#"
        animals->exists(weight <> null and weight > 1)
        animals->exists(not weight.oclIsUndefined() and age > 1 implies weight > 1)
        -
        -
        -
    "#]],
    );
}
