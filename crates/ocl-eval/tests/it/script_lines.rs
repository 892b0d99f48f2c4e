//! A script line by line: what fails is undone, and what is asked for is shown.

use std::fmt::Write;

use expect_test::{Expect, expect};
use ocl_eval::{findings, outputs};
use ocl_semantics::diagnostics;
use ocl_workspace::fixture::{Fixture, trim_indent};
use ocl_workspace::{Chosen, text};

const MODEL: &str = "
    //- /hive.use
    model Apiary
    class Hive
    attributes honey : Integer init = 5
    operations
      swarm(b : Bee) begin self.honey := 0; new Bee; insert (self, b) into Houses end
      harvest(jars : Integer) begin self.honey := self.honey - jars; WriteLine('left: ' + self.honey.toString()) end
        post Spare: honey > 0
      smoke(puffs : Integer)
        pre Some: puffs > 0
    end
    class Bee attributes age : Integer end
    association Houses between Hive[1] role hive Bee[*] role bees end
    constraints
    context Hive inv Fed: honey > 0
    //- /day.soil
";

/// The script, with what each line shows and what is reported about it.
#[track_caller]
fn check(script: &str, expected: Expect) {
    let Fixture { mut db, files, .. } = Fixture::new(&(trim_indent(MODEL) + &trim_indent(script)));
    let file = files[1];
    db.choose(Chosen {
        files: vec![file],
        is_exhaustive: false,
    });

    let mut notes = Vec::new();
    for output in outputs(&db, file) {
        notes.push((output.line.start(), format!("~> {}", output.text)));
    }
    for it in [diagnostics(&db, file), findings(&db, file).diagnostics].concat() {
        let note = format!("{} {}: {}", it.severity.name(), it.code.name(), it.message);
        notes.push((it.range.start(), note));
    }

    let mut shown = String::new();
    let mut start = 0;
    for line in text(&db, file).split_inclusive('\n') {
        writeln!(shown, "{}", line.trim_end()).unwrap();
        for (offset, note) in &notes {
            if (start..start + line.len()).contains(&usize::from(*offset)) {
                writeln!(shown, "    {note}").unwrap();
            }
        }
        start += line.len();
    }
    expected.assert_eq(&shown);
}

#[test]
fn a_line_that_fails_is_undone_whole() {
    check(
        "
        !new Hive('h')
        !new Bee('b'); insert (h, b) into Houses
        !h.swarm(b)
        !n := 1
        !n := 2; h.honey := 7; delete (h, b) from Houses; delete (h, b) from Houses
        !h.honey := 9; h.hony := 8
        !h.honey := 3 4
        !h.harvest(5)
        ? Sequence{n, h.honey, h.bees->size(), Bee.allInstances()->size()}
        ",
        expect![[r#"
            !new Hive('h')
            !new Bee('b'); insert (h, b) into Houses
            !h.swarm(b)
                error invalid-snapshot: `Houses` already links `(h, b)`
            !n := 1
            !n := 2; h.honey := 7; delete (h, b) from Houses; delete (h, b) from Houses
                error invalid-snapshot: `Houses` does not link `(h, b)`
            !h.honey := 9; h.hony := 8
                error unknown-property: `Hive` has no property `hony`; did you mean `honey`?
            !h.honey := 3 4
                error syntax-error: expected the end of the line, found `4`
            !h.harvest(5)
                ~> left: 0
                error constraint-violated: postcondition `Spare` fails for h.harvest(5): 0 > 0
                error invalid-snapshot: `harvest` is undone, since a postcondition of it fails
            ? Sequence{n, h.honey, h.bees->size(), Bee.allInstances()->size()}
                ~> Sequence{1, 5, 1, 1} : Sequence(Integer)
        "#]],
    );
}

#[test]
fn a_name_keeps_its_first_object_while_that_exists() {
    check(
        "
        !new Hive('h')
        !new Bee('h')
        !create h : Hive
        !h.honey := 8
        ? h.honey
        !destroy h
        !destroy h
        !new Bee('h')
        ? h.age
        !destroy Bee.allInstances()
        !new Hive('Hive1')
        !new Hive
        ? Hive2
        !new Hive('old hive')
        ",
        expect![[r#"
            !new Hive('h')
            !new Bee('h')
                error invalid-snapshot: there already is an object `h`
            !create h : Hive
                error invalid-snapshot: there already is an object `h`
            !h.honey := 8
            ? h.honey
                ~> 8 : Integer
            !destroy h
            !destroy h
                error invalid-snapshot: `h` has been destroyed
            !new Bee('h')
            ? h.age
                ~> null : Integer
            !destroy Bee.allInstances()
            !new Hive('Hive1')
            !new Hive
            ? Hive2
                ~> Hive2 : Hive
            !new Hive('old hive')
                error invalid-snapshot: `old hive` cannot name an object; a name has only letters from A to Z, digits and `_`, and starts with no digit
        "#]],
    );
}

#[test]
fn a_line_that_needs_a_failed_one_says_so() {
    check(
        "
        !new Wasp('w')
        !w.age := 1
        !new Hive('h')
        !openter h smoke(0)
        !self.honey := puffs
        !opexit
        ? h.honey
        ",
        expect![[r#"
            !new Wasp('w')
                error unknown-type: there is no type `Wasp`
            !w.age := 1
                error invalid-snapshot: this line is not run, since the line that makes `w` has failed
            !new Hive('h')
            !openter h smoke(0)
                error constraint-violated: precondition `Some` fails for h.smoke(0): 0 > 0
                error invalid-snapshot: `smoke` is not entered, since a precondition of it fails
            !self.honey := puffs
                error invalid-snapshot: this line is not run, since the line that makes `self` has failed
            !opexit
                error invalid-snapshot: there is no operation to leave, since its `openter` has failed
            ? h.honey
                ~> 5 : Integer
        "#]],
    );
}

#[test]
fn the_lines_before_a_failing_opexit_stay_done() {
    check(
        "
        !new Hive('h')
        !openter h harvest(5)
        !self.honey := 0
        !opexit
        ? h.honey
        ",
        expect![[r#"
            !new Hive('h')
                error constraint-violated: invariant `Fed` fails for h: 0 > 0
            !openter h harvest(5)
            !self.honey := 0
            !opexit
                error constraint-violated: postcondition `Spare` fails for h.harvest(5): 0 > 0
                error invalid-snapshot: `harvest` breaks its contract, since a postcondition of it fails
            ? h.honey
                ~> 0 : Integer
        "#]],
    );
}

#[test]
fn queries_texts_and_checks_show_their_outcomes() {
    check(
        "
        !create h : Hive
        !create b : Bee
        !h.honey := 0
        check -v
        !insert (h, b) into Houses
        !h.honey := 4
        !h.harvest(1); h.harvest(1)
        ?? h.bees
        ? h.hony
        check
        ",
        expect![[r#"
            !create h : Hive
            !create b : Bee
            !h.honey := 0
            check -v
                ~> 2 violations
                warning multiplicity-violated: `b` has no value for `hive`, whose multiplicity is `1`, at this `check`
                warning constraint-violated: invariant `Fed` fails for h: 0 > 0, at this `check`
            !insert (h, b) into Houses
            !h.honey := 4
            !h.harvest(1); h.harvest(1)
                ~> left: 3 ⏎ left: 2
            ?? h.bees
                ~> Set{b} : Set(Bee)
            ? h.hony
                error unknown-property: `Hive` has no property `hony`; did you mean `honey`?
            check
                ~> no violation found
        "#]],
    );
}

#[test]
fn a_command_that_is_not_run_says_so() {
    check(
        r"
        !create h : Hive
        !-- a remark
        info state
        gen start fill.assl more(h)
        h.honey := 0
        that is all
        \
        !h.honey :=
          2
        .
        !h.honey := h.honey +
          1
        ? h.honey
        ",
        expect![[r#"
            !create h : Hive
            !-- a remark
            info state
                info not-evaluated: this command is skipped; it changes no object
            gen start fill.assl more(h)
                warning not-evaluated: this command is skipped, so the result may differ from USE's
            h.honey := 0
                warning not-evaluated: this line is skipped; a statement starts with `!`
            that is all
                warning not-evaluated: this line is skipped, since it is no command of USE; a statement starts with `!`, a query with `?` and a comment with `--`
            \
            !h.honey :=
              2
            .
            !h.honey := h.honey +
                warning invalid-snapshot: USE ends a command with its line, and would refuse this one; put a line with `\` before it and a line with `.` after it
              1
            ? h.honey
                ~> 3 : Integer
        "#]],
    );
}
