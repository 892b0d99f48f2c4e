//! Evaluating a linked program on objects that a builder has made.

use expect_test::expect;
use ocl_core::{Body, InvariantId, Linkage, Linker, NodeId, Program};
use ocl_eval::{Call, Context, Evaluator, Observer, Outcome, Visit};
use ocl_objects::{Link, ObjectId, Store, StoreBuilder, Value};
use ocl_semantics::{AssociationId, ClassId, OperationId, Type};
use ocl_workspace::fixture::Fixture;

use crate::{check_values, in_dialect};

const TANKS: &str = "
//- /tanks.use
model Tanks
class Tank
attributes
  level : Integer
operations
  fill(amount : Integer)
    pre: amount > 0
    post: level = level@pre + amount and feeds@pre->size() < feeds->size()
end
association Pipe between Tank[0..1] role source Tank[*] role feeds end
constraints
context Tank inv Low: level + 1 <= 10
";

const TANK: ClassId = ClassId(0);
const FILL: OperationId = OperationId(0);

/// The database is gone before the program runs.
fn program() -> Program {
    let Fixture { db, files, .. } = &Fixture::new(TANKS);
    let mut linker = Linker::new(db, Linkage::around(db, files), files[0]);
    linker.add_invariants(files[0]);
    linker.add_class(TANK);
    linker.add_contract(FILL);
    linker.finish()
}

fn tanks(program: &Program, levels: &[i64], pipes: &[[u32; 2]]) -> Store {
    let scope = &program.scope;
    let level = scope.property_named(&Type::class(TANK), "level").unwrap();

    let mut builder = StoreBuilder::new(scope);
    for (index, &value) in levels.iter().enumerate() {
        let tank = builder.object(format!("t{index}"), TANK);
        builder.set(tank, level, Value::Integer(value));
    }
    for pipe in pipes {
        builder.link(Link::new(AssociationId(0), pipe.map(ObjectId)));
    }
    builder.finish()
}

#[test]
fn an_invariant_is_judged_on_any_thread() {
    let program = program();
    let store = tanks(&program, &[3, 12], &[]);

    let judge = || Evaluator::new(&program, &store).invariant(InvariantId(0));
    let verdict = std::thread::scope(|threads| threads.spawn(judge).join().unwrap());

    assert_eq!((verdict.passed, verdict.failed), (1, 1));
    assert_eq!(verdict.failures[0].objects, [ObjectId(1)]);
    assert_eq!(verdict.failures[0].reason(), ": 13 <= 10");
}

#[test]
fn a_contract_is_judged_on_two_stores() {
    let program = program();
    let before = tanks(&program, &[3, 0], &[]);
    let after = tanks(&program, &[5, 0], &[[0, 1]]);
    let fill = |amount| Call {
        this: Value::Object(ObjectId(0)),
        operation: FILL,
        arguments: vec![Value::Integer(amount)],
    };

    let at_start = Evaluator::new(&program, &before);
    assert!(at_start.preconditions(&fill(2)).holds());
    assert!(!at_start.preconditions(&fill(0)).holds());

    let at_end = Evaluator::new(&program, &after).with_before(&before);
    assert!(at_end.postconditions(&fill(2), None).holds());
    let failure = &at_end.postconditions(&fill(4), None).failures[0];
    assert_eq!(failure.subject, "t0.fill(4)");
    assert_eq!(failure.reason(), ": 5 = 7");
}

#[test]
fn multiplicities_are_checked() {
    let program = program();
    let store = tanks(&program, &[0, 0, 0], &[[0, 2], [1, 2]]);

    let wrong = Evaluator::new(&program, &store).multiplicities().unwrap();
    let wrong: Vec<_> = wrong.iter().map(|it| (it.object, it.count)).collect();
    assert_eq!(wrong, [(ObjectId(2), 2)]);
}

/// The values of the nodes, each after those of its operands.
#[derive(Default)]
struct Values(Vec<Value>);

impl Observer for Values {
    fn enter(&mut self, _: &Body, _: NodeId) -> Visit {
        Visit::Inside
    }

    fn leave(&mut self, _: &Body, _: NodeId, _: &[Value], outcome: &Outcome) {
        self.0.push(outcome.clone().unwrap());
    }
}

#[test]
fn an_observer_sees_every_part() {
    let program = program();
    let store = tanks(&program, &[3], &[]);
    let evaluator = Evaluator::new(&program, &store);

    let this = Value::Object(ObjectId(0));
    let body = program.invariants[0].condition.body;
    let (values, _) = evaluator.trace(body, Context::of(&this, &[]), Values::default());

    let shown = evaluator.inspector().show_list(&values.0);
    assert_eq!(shown, "t0, 3, 1, 4, 10, true");
}

#[test]
fn an_iterate_that_only_adds_stays_within_the_limit() {
    check_values(
        in_dialect("ocl2"),
        expect![[r#"
            Sequence{1..50000}->iterate(i; s : Set(Integer) = Set{7} | s->including(i.div(2)))->size() ~> 25001
            Sequence{1..50000}->iterate(i; s : Sequence(Integer) = Sequence{} | if i > 9 then s->append(i) else s endif)->first() ~> 10
            Sequence{1..50000}->iterate(i; s : OrderedSet(Integer) = OrderedSet{} | s->append(i.mod(30000)))->last() ~> 20000
            Sequence{1..50000}->iterate(i; s : Bag(Integer) = Bag{} | if s->includes(i.div(2)) then s else s->including(i.div(2)) endif)->size() ~> 25001
            Sequence{1..20}->iterate(i; s : Set(Integer) = Set{} | s->including(s->size()))->sum() ~> 190
            Sequence{1..20}->iterate(i; s : Set(Integer) = Set{} | s->including(6.div(i - 18))) ~> invalid
        "#]],
    );
}
