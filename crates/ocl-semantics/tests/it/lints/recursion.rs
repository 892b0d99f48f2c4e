//! `recursive-definition`.

use ocl_semantics::{diagnostics, recursive_groups};
use ocl_workspace::Code;
use ocl_workspace::fixture::Fixture;

use super::Cases;
use crate::harness::check_code;

const CYCLE: Cases = Cases {
    code: Code::RecursiveDefinition,
    dialect: "manifesto",
    start: "context Vessel",
};

#[test]
fn a_definition_through_itself_is_reported() {
    CYCLE.fire(&[
        "inv: convoy = towed->union(towed.convoy->asSet)",
        "inv: towed.convoy->asSet->union(towed) = self.convoy",
        "inv: afloat and tons = tons * tons - 2",
        "inv: let far = towed.convoy->asSet in convoy = towed->union(far)",
        "def: far : Set(Vessel) = towed.convoy->asSet inv: convoy = towed->union(far)",
        "def: far() : Set(Vessel) = towed.convoy->asSet inv: convoy = far()",
        "inv: tons = towed.weight()->sum",
        "loose inv: leaders = towed.convoy->asSet inv: convoy = towed->union(leaders)",
    ]);
    CYCLE.stay_silent(&[
        "inv: convoy = towed",
        "inv: tons >= towed.tons->sum",
        "inv: convoy = towed inv: leaders = convoy",
        "inv: name = towed->any(true).name",
        "inv: tons = 1 or tons = tons + 1",
        "executable inv: convoy = towed->union(towed.convoy->asSet)",
        "operational inv: convoy = towed->union(towed.convoy->asSet)",
        "loose inv: convoy = towed->union(towed.convoy->asSet)",
        "def: far : Set(Vessel) = towed->union(towed.far->asSet) inv: convoy = far",
        "inv: true context Tug inv: tons = towed->selectByKind(Ferry).tons->sum",
    ]);
}

#[test]
fn the_fixes_add_a_keyword() {
    CYCLE.fix(
        "invariant: tons = tons * tons",
        &[
            "executable invariant: tons = tons * tons",
            "loose invariant: tons = tons * tons",
        ],
    );
    Cases {
        dialect: "ocl2",
        ..CYCLE
    }
    .fix("inv: tons = tons * tons", &[]);
}

#[test]
fn a_cycle_is_shown_through_other_files() {
    check_code(Code::RecursiveDefinition, "
        //- /base.ocl
        class A attributes x : Integer y : Integer end
        context A def: z : Integer = x + 1
        //- /main.ocl
        import 'base.ocl'
        context A invariant: x = y * 2
        --                   ^ recursive-definition: `x` is defined through itself (`x` → `y` → `z` → `x`); mark it `executable` for the least solution, or `loose` for any
        context A invariant: y = z
        --                   ^ recursive-definition
        ");
}

#[test]
fn the_settings_may_choose_for_all() {
    check_code(
        Code::RecursiveDefinition,
        "
        //- /ocl.toml
        recursion = 'minimal'
        //- /main.ocl
        class A attributes x : Integer end
        context A invariant: x = x * x
        ",
    );
}

#[test]
fn cycles_are_grouped_and_an_edit_infers_one_body() {
    let mut project = Fixture::new(
        "class A attributes x : Integer y : Integer z : Integer end
context A inv: x = y + 1 inv: y = x - 1 inv: z = z * x",
    );
    let file = project.files[0];
    let mut sizes: Vec<usize> = recursive_groups(&project.db, file)
        .iter()
        .map(Vec::len)
        .collect();
    sizes.sort_unstable();
    assert_eq!(sizes, [1, 2]);
    assert_eq!(diagnostics(&project.db, file).len(), 3);
    project.executed_queries();
    project.edit(file, "x - 1", "1");
    assert_eq!(diagnostics(&project.db, file).len(), 1);
    assert_eq!(
        project
            .executed_queries()
            .iter()
            .filter(|name| *name == "check_body")
            .count(),
        1
    );
}
