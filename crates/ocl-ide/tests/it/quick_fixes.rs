//! Applies each quick fix, and checks that its diagnostic goes.

use expect_test::{Expect, expect};
use ocl_ide::Diagnostic;
use ocl_semantics::diagnostics;
use ocl_workspace::Severity;

use crate::samples::{Sample, ecore, zoo};

/// For each fixture, the lines that the first fix with such a title changes at the cursor.
fn check(title: &str, fixtures: &[String], expected: Expect) {
    let outcome = |fixture: &String| {
        let mut sample = Sample::new(fixture);
        let (db, file) = (&sample.fixture.db, sample.file);
        let before = diagnostics(db, file);
        let here = before
            .iter()
            .filter(|it| it.range.contains_range(sample.cursor));
        let mut offers = here.flat_map(|it| {
            sample
                .analysis()
                .fixes(file, it)
                .unwrap()
                .into_iter()
                .map(|fix| (it.code, fix))
        });
        let (code, fix) = offers
            .find(|(_, fix)| fix.title.starts_with(title))
            .unwrap_or_else(|| panic!("{}: {before:#?}", sample.text()));
        let changed = sample.apply(&fix);
        let after = diagnostics(&sample.fixture.db, file);
        let count = |all: &[Diagnostic]| all.iter().filter(|it| it.code == code).count();
        assert!(
            count(&after) < count(&before) && after.iter().all(|it| it.severity < Severity::Error),
            "{changed}: {after:#?}"
        );
        changed + "\n"
    };
    expected.assert_eq(&fixtures.iter().map(outcome).collect::<String>());
}

#[test]
fn common_slips() {
    let conditions = [
        "self.$0nmae <> ''",
        "animals$0.size() > 0",
        "name$0->toUpperCase() <> ''",
        "animals->$0size > 0",
        "let ages : Set(Integer) = $0animals.age in ages->notEmpty()",
        "if true then true else false$0",
        "true implies true and false $0implies true",
        "$0star.age > 0",
    ];
    check(
        "",
        &conditions.map(|it| zoo(&format!("context Zoo inv:\n{it}"))),
        expect![[r#"
        self.name <> ''
        animals->size() > 0
        name.toUpperCase() <> ''
        animals->size() > 0
        let ages : Set(Integer) = animals.age->asSet() in ages->notEmpty()
        if true then true else false endif
        (true implies true) and (false implies true)
        star <> null implies star.age > 0
    "#]],
    );
}

#[test]
fn a_missing_else_gets_a_value_of_the_right_type() {
    let branches = ["true", "1", "1.5", "name", "queue", "star"];
    let fixtures = branches.map(|it| {
        zoo(&format!(
            "context Zoo inv:\n$0if true then {it} endif <> null"
        ))
    });
    check(
        "Add an `else`",
        &fixtures,
        expect![[r#"
        if true then true else true endif <> null
        if true then 1 else 0 endif <> null
        if true then 1.5 else 0.0 endif <> null
        if true then name else '' endif <> null
        if true then queue else OrderedSet{} endif <> null
        if true then star else null endif <> null
    "#]],
    );
}

#[test]
fn fixes_in_xml_are_escaped() {
    let conditions = [
        "1 &lt; parts$0.size()",
        "1 $0!= 2",
        "1 &lt; 2 $0&amp;&amp; true",
        "1 &lt; 2 and self.$0prats-&gt;isEmpty()",
        "$0if 1 &lt; 2 then true endif",
        "1 &lt; Box.$0allInstances()-&gt;size()",
    ];
    check(
        "",
        &conditions.map(|it| ecore(it).replace("      <details", "<details")),
        expect![[r#"
            <details key="Rule" value="1 &lt; parts->size()"/>
            <details key="Rule" value="1 &lt;> 2"/>
            <details key="Rule" value="1 &lt; 2 and true"/>
            <details key="Rule" value="1 &lt; 2 and self.parts-&gt;isEmpty()"/>
            <details key="Rule" value="if 1 &lt; 2 then true else true endif"/>
            <details key="Rule" value="/* ocl: allow(all-instances) */ 1 &lt; Box.allInstances()-&gt;size()"/>
        "#]],
    );
}

#[test]
fn allow_goes_where_it_covers_the_constraint() {
    let all = "Zoo.$0allInstances()->notEmpty()";
    let fixtures = [
        zoo(&format!("context Zoo\n  inv A: true\n  inv B: {all}")),
        zoo(&format!("-- note\ncontext Zoo inv: {all}")),
        zoo(&format!("context Zoo inv A: {all}\n  inv B: true")),
        format!("//- /m.use\nmodel M\nclass Zoo\noperations\n  f() : Boolean = {all}\nend"),
        format!(
            "//- /m.oclinecore\npackage p {{\n  class Zoo {{\n    invariant I: {all};\n  }}\n}}"
        ),
        ecore("Box.$0allInstances()->notEmpty()"),
    ];
    check(
        "Allow",
        &fixtures,
        expect![[r#"
          -- ocl: allow(all-instances)
        -- ocl: allow(all-instances)
        context Zoo
          -- ocl: allow(all-instances)
          inv A: Zoo.allInstances()->notEmpty()
          -- ocl: allow(all-instances)
            -- ocl: allow(all-instances)
              <details key="Rule" value="/* ocl: allow(all-instances) */ Box.allInstances()->notEmpty()"/>
    "#]],
    );
}

#[test]
fn a_missing_import_is_added() {
    let city = "//- /lib/city.oclinecore\npackage city { class Street; }\n";
    let fixtures = [
        zoo(&format!(
            "{city}//- /a.ocl\nimport 'zoo.oclinecore' -- why\ncontext Zoo def: s : $0Street = null"
        )),
        zoo(&format!(
            "{city}//- /a.ocl\n-- dialect: ocl2\n-- Of the zoo.\ncontext Zoo def: s : $0Street = null"
        )),
        zoo(
            "//- /defs.ocl\ncontext Zoo def: isOpen : Boolean = true\n//- /a.ocl\ncontext Zoo inv: self.$0isOpen",
        ),
        format!("{city}//- /m.oclinecore\npackage p {{ class A {{ property s : $0Street; }} }}"),
        "//- /lib.use\nmodel L class B end\n//- /m.use\nmodel M class A < $0B end".to_owned(),
    ];
    check(
        "Import",
        &fixtures,
        expect![[r#"
        import 'lib/city.oclinecore'
        import 'zoo.oclinecore'
        import 'lib/city.oclinecore'

        import 'defs.ocl'

        import 'lib/city.oclinecore';

        import B from "lib.use"

    "#]],
    );
}

#[test]
fn a_file_without_a_model_can_declare_its_class_or_pick_one() {
    let fixture =
        "//- /ships.use\nmodel Ships class Ship end\n//- /a.ocl\ncontext $0Kite inv: true";
    let mut sample = Sample::new(fixture);
    let missing = diagnostics(&sample.fixture.db, sample.file).remove(0);
    let fixes = sample.analysis().fixes(sample.file, &missing).unwrap();
    assert_eq!(fixes[0].title, "Import `ships.use`");
    assert_eq!(fixes[1].title, "Declare the class `Kite` here");

    sample.apply(&fixes[1]);
    assert_eq!(diagnostics(&sample.fixture.db, sample.file), []);
}
