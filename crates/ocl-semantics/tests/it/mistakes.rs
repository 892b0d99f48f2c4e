//! Mistakes in expressions and contexts: their spans, wording and fixes.

use ocl_workspace::Code;

use crate::harness;

const MODEL: &str = "\
enum Size { small, large }
class Vessel attributes name : String tons : Integer
operations load(t : Integer) fits(t : Integer) : Boolean = t <= tons end
class Ferry < Vessel attributes size : Size end
class Port attributes depth : Real end
association Berth between Port[0..1] role home Vessel[*] role vessels end
";

fn with_model(constraints: &str) -> String {
    format!(
        "{MODEL}{}",
        ocl_workspace::fixture::trim_indent(constraints)
    )
}

#[track_caller]
fn check(constraints: &str) {
    harness::check(&with_model(constraints));
}

#[test]
fn unknown_names_suggest_the_nearest() {
    check(
        "
        context Port
        inv: self.dept > 0
        --        ^^^^ unknown-property: `Port` has no property `dept`; did you mean `depth`?
        inv: vesels->notEmpty()
        --   ^^^^^^ unknown-name: there is no variable, property or type `vesels` in `Port`; did you mean `vessels`?
        inv: vessels->forall(tons > 0)
        --            ^^^^^^ unknown-operation: `Set(Vessel)` has no operation `forall`; did you mean `forAll`?
        inv: vessels->exists(oclIsKindOf(Fery))
        --                               ^^^^ unknown-type: there is no type `Fery`; did you mean `Ferry`?
        inv: Size::smal <> Size::large
        --         ^^^^ unknown-name: `Size` has no literal `smal`; did you mean `small`?
        inv: sequence{1, 2}->notEmpty()
        --   ^^^^^^^^ unknown-type: `sequence` is no kind of collection; did you mean `Sequence`?
        inv: vessels->contains(null)
        --            ^^^^^^^^ unknown-operation: `Set(Vessel)` has no operation `contains`; did you mean `includes`?
        ",
    );
}

#[test]
fn common_slips_get_their_own_advice() {
    check(
        "
        context Port
        inv: vessels.isEmpty()
        --          ^^^^^^^^ unknown-operation: `isEmpty` is an operation of the whole `Set(Vessel)`, and `.` applies to each element: write `->`
        inv: self->depth > 0
        --       ^^^^^^^ unknown-property: `depth` is a feature of `Port`, and `->` is for collection operations: write `.`
        inv: vessels->forAll(name->size() > 3)
        --                       ^^ wrong-navigation
        inv: not depth = 0
        --   ^^^^^^^^^ type-mismatch: `not` binds tighter than a comparison, so it applies to this `Real` alone; put the comparison in parentheses
        inv: vessels->first().tons > 0
        --            ^^^^^ unknown-operation: `Set(Vessel)` has no operation `first`, since it has no order; put `->asSequence()` before it
        inv: vessels->forAll(v | v.size = Size::small)
        --                         ^^^^ unknown-property: `Vessel` has no property `size`, but its subclass `Ferry` has; put `.oclAsType(Ferry)` before it
        inv: vessels->forAll(v | tons > 0)
        --                       ^^^^ unknown-name: there is no variable, property or type `tons` in `Port`; did you mean `v.tons`?
        def: names : Set(String) = vessels.name
        --                         ^^^^^^^^^^^^ type-mismatch: the definition's value must be `Set(String)`, but this is `Bag(String)`, since navigating through a collection keeps duplicates; add `->asSet()`
        ",
    );
}

#[test]
fn mismatches_mark_the_smallest_span() {
    check(
        "
        context Vessel
        inv: tons
        --   ^^^^ type-mismatch: an invariant must be `Boolean`, but this is `Integer`; compare it with a number, as in `> 0`
        inv: tons + name > 0
        --          ^^^^ type-mismatch: the right side of `+` must be a number, but this is `String`
        inv: if tons > 1 then true else 0 endif
        --                              ^ type-mismatch: an invariant must be `Boolean`, but this is `Integer`; compare it with a number, as in `> 0`
        inv: fits('heavy')
        --        ^^^^^^^ type-mismatch: the argument `t` of `fits` must be `Integer`, but this is `String`
        inv: fits(1, 2)
        --       ^^^^^^ argument-count: `fits` takes 1 argument, but 2 are given
        inv: home.vessels->select(tons)->isEmpty()
        --                        ^^^^ type-mismatch: the body of `select` must be `Boolean`, but this is `Integer`; compare it with a number, as in `> 0`
        inv: home.vessels->forAll(f : Ferry | f.tons > 0)
        --                            ^^^^^ type-mismatch
        inv: home.vessels->select(a, b | a = b)->isEmpty()
        --                           ^ argument-count
        inv: home.vessels->sum() > 0
        --   ^^^^^^^^^^^^ type-mismatch
        ",
    );
}

#[test]
fn some_things_belong_in_postconditions_or_statements() {
    check(
        "
        context Vessel::fits(t : Integer) : Boolean
        pre: tons@pre > 0
        --       ^^^^ post-only
        pre: result
        --   ^^^^^^ unknown-name: `result` exists only in a postcondition
        pre: load(t) = null
        --   ^^^^ not-a-query
        post: result = (t <= tons@pre) and not self.oclIsNew()
        inv: true
        --<^^^ misplaced-constraint
        ",
    );
}

#[test]
fn a_context_must_match_the_model() {
    check(
        "
        context Vesel inv: anything
        --      ^^^^^ unknown-type: there is no type `Vesel`; did you mean `Vessel`?
        context Vessel::lode(t : Integer) pre: t > 0
        --              ^^^^ unknown-operation: `Vessel` has no operation `lode`; declare it in the model, or define it under `context Vessel` with `def: lode(...) : Type = ...`
        context Vessel::load() pre: true
        --              ^^^^ argument-count: in the model this operation is `load(t : Integer)`
        context Vessel::load(t : String) pre: true
        --                   ^ type-mismatch
        context Vessel::tons : Integer init: 'none'
        --                                   ^^^^^^ type-mismatch
        ",
    );
}

#[test]
fn a_syntax_error_stops_no_other_constraint() {
    check(
        "
        context Vessel
        inv: (tons > 0 and
        --             ^^^ syntax-error
        inv: tons != 'x'.size() && nmae <> ''
        --        ^^ syntax-error
        --                      ^^ syntax-error
        --                         ^^^^ unknown-name
        inv: self.
        --       ^ syntax-error
        inv: name
        --   ^^^^ type-mismatch
        ",
    );
}

#[test]
fn definitions_are_features_in_every_file_that_sees_them() {
    harness::check(&format!(
        "//- /helpers.ocl
{MODEL}context Vessel def: twice = tons * 2 def: over(limit : Integer) : Boolean = twice > limit
context String def: isBlank() : Boolean = size() = 0
//- /main.ocl
import 'helpers.ocl'
context Ferry inv: over(twice) and not name.isBlank()
inv: twice.isBlank()
--         ^^^^^^^ unknown-operation
"
    ));
}

#[test]
fn a_comment_allows_a_code_in_one_constraint() {
    check(
        "
        context Port
        -- ocl: allow(legacy-syntax)
        inv: vessels->size > 0
        inv: vessels->size > 1
        --            ^^^^ legacy-syntax
        ",
    );
}

#[test]
fn fixes_say_what_was_meant() {
    let cases = [
        (
            Code::LegacySyntax,
            "vessels->size > 0",
            "vessels->size() > 0",
        ),
        (Code::LegacySyntax, "#small <> null", "Size::small <> null"),
        (
            Code::UnknownOperation,
            "vessels.isEmpty()",
            "vessels->isEmpty()",
        ),
        (Code::UnknownName, "dept > 0", "depth > 0"),
        (
            Code::TypeMismatch,
            "not depth = 0 or true",
            "not (depth = 0) or true",
        ),
        (
            Code::TypeMismatch,
            "let n : Integer = depth * 2 in n > 0",
            "= (depth * 2).round() in",
        ),
    ];
    for (code, before, after) in cases {
        harness::check_fix(
            code,
            &with_model(&format!("context Port inv: {before}")),
            after,
        );
    }
}

#[test]
fn statements_are_checked() {
    harness::check(
        "
        //- /main.use
        model Harbour
        class Port attributes depth : Real
        operations
          dredge(by : Real) : Real
          begin
            declare v : Vessel;
            v := new Vessel;
            insert (v, v) into Berth;
        --          ^ type-mismatch: the end `port` of `Berth` must be `Port`, but this is `Vessel`
            for w in self.vessel do self.depth := w end;
        --                                        ^ type-mismatch
            result := self.dredge(by - 1)
          end
        end
        class Vessel end
        association Berth between Port[0..1] Vessel[*] end
        ",
    );
}

#[test]
fn a_message_has_the_parameters_and_the_result_of_its_operation() {
    check(
        "
        context Vessel::load(t : Integer)
        post: let asked : Sequence(OclMessage) = self^^fits(? : Integer) in asked->forAll(m | m.t > 0 and m.result())
        post: self^^fits(1).t->sum() > 0
        post: self^^fits(1)->first().weight > 0
        --                           ^^^^^^ unknown-property
        post: self^^fits(1)->first().result().size() > 0
        --                                    ^^^^ unknown-operation",
    );
}
