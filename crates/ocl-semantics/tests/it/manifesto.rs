//! The manifesto's sections that the parser, inference and the settings implement, and its page in the manual.

use ocl_semantics::diagnostics;
use ocl_workspace::fixture::Fixture;
use ocl_workspace::{Code, Severity};

use crate::harness::{check, check_all, check_fix};

#[test]
fn each_example_in_the_manual_gets_just_what_it_shows() {
    let page = include_str!("../../../../docs/manifesto.md").replace('\r', "");
    let mut examples = page
        .split("```ocl\n")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap());
    let classes = examples.next().unwrap();
    assert!(examples.clone().count() > 10);
    examples.for_each(|example| check_all(&format!("{classes}{example}")));
}

#[test]
fn each_keyword_of_the_paper_chooses_the_dialect_and_is_one_error_elsewhere() {
    let classes = "class A attributes n : Integer all : Set(A) operations f() end";
    let errors = |text: String| {
        let project = Fixture::new(&text);
        let found = diagnostics(&project.db, project.files[0]).into_iter();
        found
            .filter(|it| it.severity >= Severity::Warning)
            .map(|it| it.code)
            .collect::<Vec<_>>()
    };
    for construct in [
        "context A invariant: n > 0",
        "context A loose inv: n > 0",
        "context A inv: constant n",
        "context A action: on n > 0 do f(), all.f()",
        "context A::f() called: if n@pre > 0 then f() endif",
        "operations A::f() pre: n > 0",
        "action (a : A, b : A)::meet() pre: a <> b",
        "event tick(a : A) post: a.n > 0",
        "class B attributes public read protected write m : Integer end",
        "class B attributes private m : Integer end",
    ] {
        assert_eq!(
            errors(format!(
                "{classes}\n{construct}\ncontext A inv: all->size > 0"
            )),
            [],
            "{construct}"
        );
        for dialect in ["ocl2", "use"] {
            let found = errors(format!("-- dialect: {dialect}\n{classes}\n{construct}"));
            assert_eq!(found, [Code::WrongDialect], "{construct} in {dialect}");
        }
    }
}

#[test]
fn the_removed_forms_have_fixes() {
    let start = "class A attributes n : Integer end class B < A end context B invariant:";
    check_fix(
        Code::RemovedOclType,
        &format!("{start} self.oclType = B"),
        "self.oclIsTypeOf(B)",
    );
    check_fix(
        Code::RedefinedPath,
        &format!("{start} self.A::n > 0"),
        "self.oclAsType(A).n > 0",
    );
    check(
        "class A attributes n : Integer end class B < A end context B inv: oclType() = B and self.A::n > 0",
    );
}

#[test]
fn a_collection_is_no_ocl_any() {
    check(
        "
        class A attributes all : Set(A) end
        context A invariant: Set{1, all}->notEmpty
        --                          ^^^ type-mismatch
        context A invariant: all->oclAsType(OclAny) <> 1
        --                                  ^^^^^^ impossible-cast
        context A invariant: Set{1, self}->includes(self)
        ",
    );
}

#[test]
fn nothing_ranges_over_the_numbers() {
    check(
        "
        class A end
        context A invariant: Float.allInstances->notEmpty
        --                   ^^^^^^^^^^^^^^^^^^ infinite-instances
        context A invariant: Integer->forAll(n | n + 1 > n)
        --                   ^^^^^^^ infinite-instances
        ",
    );
}

#[test]
fn a_parameter_or_a_definition_settles_an_if() {
    check(
        "
        class P end class Q end class X < P, Q end class Y < P, Q end
        class A attributes x : X y : Y c : Boolean operations f(p : P) : Boolean = true end
        context A invariant: f(if c then x else y endif)
        context A invariant: (if c then x.oclAsType(Q) else y endif) <> null
        context A def: p : P = if c then x else y endif
        context A invariant: (if c then x else y endif) <> null
        --                    ^^ ambiguous-if-type
        ",
    );
}

#[test]
fn a_let_function_is_checked_like_an_operation() {
    check("
        class A end
        context A invariant: let f(n : Integer) : Integer = if n == 0 then 1 else n * f(n - 1) endif in f(3) = 6
        context A invariant: let f(n : Integer) : String = n in f(1) = ''
        --                                                 ^ type-mismatch
        context A invariant: let f(n : Integer) = n in f(1) = n
        --                                                    ^ unknown-name
        ");
}

#[test]
fn a_state_machine_gives_its_conditions_their_context() {
    check(
        "
        -- dialect: manifesto
        class Lamp attributes watts : Integer operations dim(by : Integer)
        statemachines psm Life
          states new : initial On [watts > 0] Off [by = 0]
          --                                       ^^ unknown-name
          transitions
            new -> On { create }
            On -> Off { [by >= watts] dim(by) [watts < watts@pre] }
            On -> On { [by] dim(by) }
            --          ^^ type-mismatch
          end
        end
        class Torch < Lamp end
        context Torch invariant: oclInState(On) or oclIsInState(Life::Off) or oclInState(Broken)
        --                                                                               ^^^^^^ unknown-state
        ",
    );
}

#[test]
fn a_nested_state_may_be_qualified() {
    check(
        r#"
        //- /m.uml
        <uml:Model xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" name="m">
          <packagedElement xmi:type="uml:Class" xmi:id="c" name="Lamp">
            <ownedBehavior xmi:type="uml:StateMachine" xmi:id="l" name="Life"><region xmi:id="r">
              <subvertex xmi:type="uml:State" xmi:id="off" name="Off"/>
              <subvertex xmi:type="uml:State" xmi:id="on" name="On"><region xmi:id="s">
                <subvertex xmi:type="uml:State" xmi:id="dim" name="Dim"/>
              </region></subvertex>
            </region></ownedBehavior>
          </packagedElement>
        </uml:Model>
        //- /main.ocl
        import 'm.uml'
        context Lamp invariant: oclInState(Dim) or oclInState(On::Dim) or oclInState(Life::On::Dim)
        context Lamp invariant: oclInState(Off::Dim)
        --                                      ^^^ unknown-state
        "#,
    );
}

#[test]
fn joint_actions_events_and_messages_are_checked() {
    check(
        "
        class A attributes n : Integer operations f() end
        action (a : A, b : A)::meet(a : Integer) pre: b.n > 0
        --                          ^ duplicate-name
        action (a : A, b : A)::part() pre: self <> a
        --                                 ^^^^ no-self
        event tick(a : A) pre: n > 0
        --                     ^ unknown-name
        context A action: on n do n, f()
        --                   ^ type-mismatch
        --                        ^ type-mismatch
        context A::f() called: if n > 0 then f() else endif
        context A invariant: constant m
        --                            ^ unknown-property
        ",
    );
}

#[test]
fn a_preface_is_inherited_and_reloaded() {
    let mut project = Fixture::new(
        "
        //- /ocl.toml
        dialect = 'manifesto'
        models = ['m.use']
        prelude = ['prelude.ocl']
        [lints]
        all-instances = 'error'
        //- /m.use
        model M class A attributes n : Integer operations f() end
        //- /prelude.ocl
        context A def: twice : Integer = n * 2 inv: constant n
        //- /sub/ocl.toml
        extends = '../ocl.toml'
        //- /sub/main.ocl
        context A inv: A.allInstances->size < twice
        context A::f() post: n <> n@pre
        ",
    );
    let found = |project: &Fixture, path| {
        let all = diagnostics(&project.db, project.file(path)).into_iter();
        all.map(|it| (it.code, it.severity)).collect::<Vec<_>>()
    };
    let changed = (Code::ConstantChanged, Severity::Error);
    assert_eq!(
        found(&project, "/sub/main.ocl"),
        [(Code::AllInstances, Severity::Error), changed]
    );
    project.write(
        "/sub/ocl.toml",
        Some("extends = '../ocl.toml'\n[lints]\nall-instances = 'allow'\nnope = 'hint'"),
    );
    assert_eq!(found(&project, "/sub/main.ocl"), [changed]);
    assert_eq!(
        found(&project, "/sub/ocl.toml"),
        [(Code::InvalidSettings, Severity::Error)]
    );
}
