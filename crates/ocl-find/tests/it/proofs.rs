use std::fmt::Write;

use expect_test::{Expect, expect};
use ocl_workspace::text;

use crate::project;

const MODEL: &str = "
enum Rig { sloop, ketch }
class Harbour attributes fee : Real end
class Boat attributes crew : Integer berths : Integer rig : Rig name : String
operations hire(count : Integer) end
class Dinghy < Boat end
class Pilot attributes age : Integer end
association Moors between Harbour[1] role home Boat[*] role boats end
association Serves between Harbour[1] Pilot[1..*] role pilots end
constraints
";

#[track_caller]
fn check(constraints: &str, expected: Expect) {
    let project = project(&format!("{MODEL}{constraints}"));
    let file = project.files[0];

    let mut found = String::new();
    for it in ocl_find::verify(&project.db, file) {
        let marked = &text(&project.db, file)[it.range];
        writeln!(
            found,
            "{} at `{marked}`: {}",
            it.severity.name(),
            it.message
        )
        .unwrap();
    }
    expected.assert_eq(&found);
}

#[test]
fn constant_conditions() {
    check(
        "context Boat inv: rig <> Rig::sloop or rig <> Rig::ketch
        context Pilot inv: age > 3 and age < 4
        context Harbour inv: boats->select(b | b.crew > b.berths and b.berths > b.crew)->isEmpty()
        inv: if fee > 10 then if fee < 5 then boats->isEmpty() else fee < 99 endif else true endif
        inv: boats <> null and fee > 0",
        expect![[r#"
            warning at `rig <> Rig::sloop or rig <> Rig::ketch`: this condition is always true, so the constraint rules nothing out
            warning at `age > 3 and age < 4`: this condition is never true, so nothing can satisfy the constraint
            warning at `b.crew > b.berths and b.berths > b.crew`: here this condition is never true
            warning at `fee < 5`: here this condition is always false, so the `then` branch is never taken
        "#]],
    );
}

#[test]
fn classes_that_can_have_no_object() {
    check(
        "context Boat inv Manned: crew >= 3
        context Dinghy inv Light: crew < 2
        context Harbour inv Alone: pilots->isEmpty()",
        expect![[r#"
            warning at `Light`: `Dinghy` can have no object, because this constraint conflicts with `Manned`
            warning at `Alone`: `Harbour` can have no object, because this constraint conflicts with the multiplicity 1..* of `pilots`
        "#]],
    );
    check(
        "context Pilot inv Adult: age >= 18
        context Harbour inv Trainee: pilots->exists(p | p.age < 17)",
        expect![[r#"
            warning at `Trainee`: `Harbour` can have no object, because this constraint conflicts with `Adult`
        "#]],
    );
}

#[test]
fn of_two_equal_invariants_only_the_later_is_redundant() {
    check(
        "context Boat inv First: crew > 2
        inv Second: 3 <= crew
        inv Homed: home <> null",
        expect![[r#"
            info at `Second`: this invariant follows from `First`
            info at `Homed`: this invariant follows from the multiplicity 1 of `home`
        "#]],
    );
}

#[test]
fn contracts_that_no_call_meets() {
    check(
        "context Boat inv Manned: crew >= 3
        context Boat::hire(count : Integer) pre: count > 0 post Empty: crew = 0",
        expect![[r#"
            warning at `Empty`: no call of `hire` can keep its contract, because this constraint conflicts with `Manned`
        "#]],
    );
}

#[test]
fn nothing_is_concluded_from_sizes_or_ranges() {
    check(
        "context Harbour inv: boats->size() = 1100 and boats->isUnique(name)
        inv: pilots->size() <= 25 and fee > 0.0001 and fee < 0.0002
        context Boat inv: crew * crew = 1522756 and name.size() > 600 and crew + 1 > crew
        context Boat::hire(count : Integer) pre: berths > 5 post: berths < 5 and berths = berths@pre - count",
        expect![[""]],
    );
}

#[test]
fn a_comment_allows_a_finding() {
    check(
        "-- ocl: allow(constant-condition)\ncontext Pilot inv: age < age",
        expect![""],
    );
}

#[test]
fn an_edit_checks_only_what_it_touches() {
    let mut project = project(&format!(
        "{MODEL}context Boat inv: crew > 2\ncontext Pilot inv: age > 17"
    ));
    let file = project.files[0];
    ocl_find::verify(&project.db, file);
    project.executed_queries();

    project.edit(file, "age > 17", "age > 20");
    ocl_find::verify(&project.db, file);
    let mut checks = project.executed_queries();
    checks.retain(|query| query == "constant_parts" || query == "check_group");
    assert_eq!(checks, ["constant_parts", "check_group"]);
}

#[test]
fn what_a_lint_reports_is_not_said_again() {
    check(
        "context Pilot inv: age < age
        context Harbour inv: fee > 3 and fee < 2",
        expect![[r#"
            warning at `fee > 3 and fee < 2`: this condition is never true, so nothing can satisfy the constraint
        "#]],
    );
}

#[test]
fn a_placeholder_rules_nothing_out() {
    check(
        "context Pilot inv todo: null
        context Harbour inv: fee > 0 inv: fee > 1",
        expect![[r#"
            info at `inv`: this invariant follows from the invariant on line 13
        "#]],
    );
}

#[test]
fn nothing_follows_from_a_constraint_that_is_not_fully_checked() {
    let project = project(
        "//- /rules.ocl
        import 'lost.use'
        class Boat attributes engine : Engine end
        context Boat inv: engine.isRunning",
    );
    assert_eq!(ocl_find::verify(&project.db, project.files[0]), []);
}

#[test]
fn constraints_of_two_dialects_are_related() {
    let project = project(&format!(
        "//- /rules.ocl
        -- dialect: ocl2
        import 'model.use'
        context Boat inv Light: crew < 2
        context Harbour inv Paid: fee > 0
        inv Quiet: boats->size() < 9
        //- /model.use
        model M {MODEL}
        context Boat inv Manned: crew >= 3
        context Harbour inv Dear: fee > 5 inv Small: boats->size() <= 4"
    ));
    let found = ocl_find::verify(&project.db, project.files[0]);
    let messages: Vec<&str> = found.iter().map(|it| it.message.as_str()).collect();
    assert_eq!(
        messages,
        [
            "`Boat` can have no object, because this constraint conflicts with `Manned`",
            "this invariant follows from `Dear`",
            "this invariant follows from `Small`",
        ]
    );
}

#[test]
fn comparisons_are_chained() {
    check(
        "context Boat inv: 0 < crew and crew < berths and berths <= home.fee and home.fee < 1
        context Pilot inv: 0 < age and age < harbour.fee and harbour.fee < 1.5
        context Harbour inv: fee > 1 and boats->exists(b | b.crew > fee and b.crew < 2)",
        expect![[r#"
            warning at `0 < crew and crew < berths and berths <= home.fee and home.fee < 1`: this condition is never true, so nothing can satisfy the constraint
            warning at `inv`: `Pilot` can have no object, because this constraint conflicts with the invariant on line 14
            warning at `fee > 1 and boats->exists(b | b.crew > fee and b.crew < 2)`: this condition is always false, so nothing can satisfy the constraint
        "#]],
    );
}

#[test]
fn two_reals_may_differ_and_count_as_equal() {
    check(
        "context Harbour inv: fee = 1.5 and fee > 1.5
        context Boat inv: home.fee = 1.5 and home.fee > 1.6",
        expect![[r#"
            warning at `home.fee = 1.5 and home.fee > 1.6`: this condition is always false, so nothing can satisfy the constraint
        "#]],
    );
}

#[test]
fn self_is_among_all_instances() {
    check(
        "context Dinghy inv Light: crew < 2 inv Manned: Boat.allInstances()->forAll(crew > 2)
        context Pilot inv: Pilot.allInstances()->notEmpty()
        context Harbour inv: Pilot.allInstances()->exists(age > 60) and Dinghy.allInstances()->isEmpty()",
        expect![[r#"
            warning at `Light`: `Dinghy` can have no object, because this constraint conflicts with `Manned`
            warning at `Pilot.allInstances()->notEmpty()`: this condition is always true, so the constraint rules nothing out
        "#]],
    );
}

#[test]
fn single_values_members_and_lengths() {
    check(
        "context Boat inv Homed: home->notEmpty() inv: name.size() >= 0
        context Pilot inv Twice: harbour->size() = 2
        context Dinghy inv Own: home.boats->includes(self) and crew < 2 inv Manned: home.boats->forAll(crew > 2)",
        expect![[r#"
            info at `Homed`: this invariant follows from the multiplicity 1 of `home`
            info at `name.size() >= 0`: this condition is true whenever its values are defined, so it asks for no more than that
            warning at `harbour->size() = 2`: this condition is always false, so nothing can satisfy the constraint
            warning at `Own`: `Dinghy` can have no object, because this constraint conflicts with `Manned`
        "#]],
    );
}

#[test]
fn an_element_that_need_not_exist_proves_nothing() {
    let project = project(
        "class Boat attributes crew : Integer end class Tug < Boat end class Tow end
        association Needs between Boat[*] Tow[*] role tows end
        association Pulls between Tow[*] role pulled Tug[1] role tug end
        association Helps between Boat[*] role helped Tug[*] role helpers end
        constraints
        context Boat inv Manned: crew > 0 inv: tows->forAll(t | t.tug.crew <> 7)
        context Tug inv Unmanned: crew < 0",
    );
    let found = ocl_find::verify(&project.db, project.files[0]);
    let messages: Vec<&str> = found.iter().map(|it| it.message.as_str()).collect();
    assert!(
        messages
            .iter()
            .any(|it| it.starts_with("`Tug` can have no object"))
    );
    assert!(
        !messages.iter().any(|it| it.starts_with("`Boat`")),
        "{messages:?}"
    );
}
