//! A constraint is checked whole, or it is counted and a warning says why.

use ocl_semantics::{diagnostics, unchecked_constraints};
use ocl_syntax::TextSize;
use ocl_workspace::fixture::Fixture;
use ocl_workspace::{Code, Diagnostic, Severity};

use crate::harness::check;

/// `Hive` has features whose types lie in a library, are lost, or were never given.
const APIARY: &str = r#"
        //- /apiary.uml
        <uml:Model xmlns:xmi="http://www.omg.org/XMI" xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" name="apiary">
        <packagedElement xmi:type="uml:PrimitiveType" xmi:id="int" name="Integer"/>
        <packagedElement xmi:type="uml:Class" xmi:id="hive" name="Hive">
          <ownedAttribute name="frames" type="int"/>
          <ownedAttribute name="scent"/><ownedAttribute name="hum"/>
          <ownedAttribute name="queen"><type href="pathmap://BEES/bees.uml#bee"/></ownedAttribute>
          <ownedAttribute name="near" type="hive"><upperValue value="*"/></ownedAttribute>
          <ownedOperation name="holds" isQuery="true">
            <ownedParameter name="guest"><type href="pathmap://BEES/bees.uml#bee"/></ownedParameter>
            <ownedParameter direction="return" type="int"/>
          </ownedOperation>
        </packagedElement>
        <packagedElement xmi:type="uml:Class" name="Scout">
          <generalization><general href="pathmap://BEES/bees.uml#bee"/></generalization>
        </packagedElement>
        </uml:Model>"#;

const BEES: &str = r#"
        //- /bees.uml
        <uml:Model xmlns:xmi="http://www.omg.org/XMI" xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" name="bees">
        <packagedElement xmi:type="uml:PrimitiveType" xmi:id="int" name="Integer"/>
        <packagedElement xmi:type="uml:Class" xmi:id="bee" name="Bee"><ownedAttribute name="days" type="int"/></packagedElement>
        <packagedElement xmi:type="uml:Enumeration" name="Caste"><ownedLiteral name="drone"/></packagedElement>
        </uml:Model>"#;

const HELPERS: &str = "
        //- /helpers.ocl
        import 'apiary.uml'
        context Hive def: spare : Integer = 10 - frames";

fn count(fixture: &str) -> usize {
    let project = Fixture::new(fixture);
    unchecked_constraints(&project.db, *project.files.last().unwrap()).len()
}

#[test]
fn each_cause_gets_one_warning() {
    let fixture = format!(
        "{APIARY}
        //- /main.ocl
        import 'apiary.uml'
        context Hive inv: frames > 0
        inv: queen.days > 0
        --   ^^^^^ not-checked: 5 constraints are not fully checked, because `pathmap://BEES/bees.uml` is not at hand; add it to the workspace, name its folder with `--library` or under `libraries` in `ocl.toml`, or map it there under `[uris]`
        inv: holds(7) > 0
        inv: scent.size() = queen.days
        --   ^^^^^ not-checked: 2 constraints are not fully checked, because the model has no type that can be read for `Hive::hum` and `Hive::scent`; set the type to a class, an enumeration or a data type
        inv: hum > 0
        context Scout inv: days > 0
        context Wasp inv: true"
    );
    check(&fixture);
    assert_eq!(count(&fixture), 6);
}

#[test]
fn a_missing_model_hides_only_what_it_could_declare() {
    check(
        "
        //- /hives.ocl
        class Hive attributes frames : Integer end
        //- /main.ocl
        import 'hives.ocl'
        import 'bees.ecore'
        --     ^^^^^^^^^^^^ unresolved-import
        context Hive inv: fraems > 0 and self.framez > 0
        --                ^^^^^^ unknown-name
        --                                    ^^^^^^ unknown-property
        inv: self.oclIsKindOf(Skep)
        --                    ^^^^ not-checked",
    );
    check(&format!(
        "{APIARY}
        //- /main.ocl
        import 'apiary.uml'
        context Hive inv: self.oclIsKindOf(apiary::Skep)
        --                                         ^^^^ unknown-type"
    ));
}

#[test]
fn a_missing_constraint_file_may_define_any_feature() {
    check(
        "
        import 'helpers.ocl'
        --     ^^^^^^^^^^^^^ unresolved-import
        class Hive attributes frames : Integer end
        context Hive inv: frames > 0 inv: self.spare > 0
        --                                     ^^^^^ not-checked",
    );
}

#[test]
fn an_error_in_the_same_file_says_enough_and_one_in_another_does_not() {
    check(
        "
        //- /hives.ocl
        class Hive attributes queen : Bee end
        --                            ^^^ unknown-type
        context Hive inv: queen.days > 0 and self.fraems.abs() > 0
        --                                        ^^^^^^ unknown-property
        //- /main.ocl
        import 'hives.ocl'
        context Hive inv: queen.days > 0
        --                ^^^^^ not-checked: 1 constraint is not fully checked, because an error in `hives.ocl` leaves `Hive::queen` with an unknown type; check that file and mend it",
    );
}

#[test]
fn a_lost_id_is_reported_once_and_counted() {
    check(&format!(
        r#"{BEES}
        //- /main.uml
        <uml:Model xmlns:xmi="http://www.omg.org/XMI" xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" name="m">
        <packagedElement xmi:type="uml:Class" name="Hive">
        <ownedAttribute name="queen"><type href="bees.uml#gone"/></ownedAttribute>
        --                                       ^^^^^^^^^^^^^ unknown-type: `bees.uml` has no type with the id `gone`
        <ownedAttribute name="heir"><type href="bees.uml#gone"/></ownedAttribute>
        <ownedRule><specification language="OCL" body="heir.days = 1"/></ownedRule>
        --                                             ^^^^ not-checked
        </packagedElement></uml:Model>"#
    ));
}

#[test]
fn the_links_of_an_association_are_not_checked() {
    check(
        "
        //- /main.use
        model Apiary
        class Hive end
        association Near between Hive[*] role left Hive[*] role right end
        constraints
        context Near inv: self.lfet <> self.right
        --                ^^^^ not-checked",
    );
}

#[test]
fn a_silenced_warning_still_counts() {
    let fixture = format!(
        "{APIARY}
        //- /main.ocl
        import 'apiary.uml'
        -- ocl: allow(not-checked)
        context Hive inv: queen.days > 0"
    );
    check(&fixture);
    assert_eq!(count(&fixture), 1);
}

#[test]
fn a_file_with_no_model_has_one_error_and_nothing_checked() {
    let fixture = "
        context Hive inv: frames > 0 inv: frames < 11
        --      ^^^^ no-model";
    check(fixture);
    assert_eq!(count(fixture), 2);
}

/// Each name that ends in `~` refers to something, so misspelling it is a mistake.
const CONSTRAINTS: [&str; 14] = [
    "context Hive~ inv: self~.frames~ > 0 and spare~ >= 0",
    "context apiary~::Hive~ inv: queen~.days~ < 900",
    "context Hive~ inv: near~->forAll~(h | h~.frames~ > h~.queen~.days~)",
    "context Hive~ inv: near~->select~(frames~ > 1).spare~->sum~() > 0",
    "context Hive~ inv: near~.queen~->exists~(b : Bee~ | b~.days~ > 0)",
    "context Hive~ inv: let unused : bees~::Bee~ = null in true",
    "context Hive~ inv: Set(Bee~){}->isEmpty~() and Caste~::drone~ <> null",
    "context Hive~ inv: scent~.size~() > hum~->collect~(x | x~.pitch~)->size~()",
    "context Hive~ inv: queen~.oclIsKindOf~(Scout~) and holds~(queen~) > 0",
    "context Hive~ def: eldest : Bee~ = null",
    "context Hive~ def: rank(b : Bee~) : Integer~ = 1",
    "context Scout~ inv: days~ > 0 and self~.days~ < 40",
    "context Hive~::holds~(guest : Bee~) : Integer~ post: result~ >= 0",
    "context Hive~::frames~ : Integer~ derive: Tuple{n : Integer~ = 1}.n~",
];

const IMPORTS: &str = "import 'apiary.uml' import 'helpers.ocl' ";

/// Makes `rule` the only constraint of `/main.ocl`.
fn check_rule(project: &mut Fixture, rule: &str) -> Vec<Diagnostic> {
    project.write("/main.ocl", Some(&format!("{IMPORTS}{rule}")));
    diagnostics(&project.db, project.file("/main.ocl"))
}

#[test]
fn the_constraints_to_misspell_are_right() {
    let mut project = Fixture::new(&format!("{APIARY}{BEES}{HELPERS}"));
    let mut found = check_rule(&mut project, &CONSTRAINTS.join(" ").replace('~', ""));
    found.retain(|it| it.severity == Severity::Error);
    assert_eq!(found, []);
}

/// Tries every name, with each choice of files missing.
#[test]
fn a_misspelt_name_gives_an_error_or_is_counted() {
    for (bees, helpers) in [(BEES, HELPERS), (BEES, ""), ("", HELPERS), ("", "")] {
        let mut project = Fixture::new(&format!("{APIARY}{bees}{helpers}"));
        for constraint in CONSTRAINTS {
            for (end, _) in constraint.match_indices('~') {
                let before = constraint[..end].replace('~', "");
                let rule = format!("{before}Zq{}", constraint[end..].replace('~', ""));
                let typo = TextSize::of(IMPORTS) + TextSize::of(before.as_str());
                let found = check_rule(&mut project, &rule);

                let mut errors = found.iter().filter(|it| it.severity == Severity::Error);
                if errors.any(|it| it.range.contains(typo)) {
                    continue;
                }
                let unchecked = unchecked_constraints(&project.db, project.file("/main.ocl"));
                let is_announced = found.iter().any(|it| it.code == Code::NotChecked);
                assert!(unchecked.len() == 1 && is_announced, "{rule}: {found:#?}");
            }
        }
    }
}
