//! Query plans make an iteration quick, and change no value.

use std::cell::RefCell;
use std::path::Path;

use ocl_core::{InvariantId, Linkage, Linker, lower};
use ocl_eval::{Context, Evaluator, Manner, Verdict, findings_with};
use ocl_objects::{Store, StoreBuilder, Value};
use ocl_semantics::{ClassId, Externals, Scope, Type};
use ocl_workspace::fixture::Fixture;
use ocl_workspace::{Code, document};
use proptest::prelude::*;
use proptest::sample::select;

use crate::properties::runner;

const MODEL: &str = "
//- /coins.use
model Coins
class Coin
attributes
  year : Integer
  mint : String
  weight : Real
  twin : Coin
  age : Integer derived = 9 - year
operations
  half() : Integer = year div 2
end
";

/// `None` leaves an attribute unset.
type Coin = (Option<i64>, Option<&'static str>, Option<u32>);

fn store(scope: &Scope, coins: &[Coin]) -> Store {
    let class = ClassId(0);
    let property = |name| scope.property_named(&Type::class(class), name).unwrap();

    let mut builder = StoreBuilder::new(scope);
    let ids: Vec<_> = (0..coins.len())
        .map(|it| builder.object(format!("c{it}"), class))
        .collect();
    for (&id, &(year, mint, twin)) in ids.iter().zip(coins) {
        if let Some(year) = year {
            builder.set(id, property("year"), Value::Integer(year));
            builder.set(id, property("weight"), Value::Real(year as f64 / 2.0));
        }
        if let Some(mint) = mint {
            builder.set(id, property("mint"), Value::string(mint));
        }
        if let Some(twin) = twin {
            builder.set(id, property("twin"), Value::Object(ids[twin as usize]));
        }
    }
    builder.finish()
}

/// One list in two has no unset attribute, or nearly every result would be invalid.
fn coins() -> impl Strategy<Value = Vec<Coin>> {
    select(vec![0.85, 0.999_999]).prop_flat_map(|set| {
        let year = prop::option::weighted(set, 0..12_i64);
        let mint = prop::option::weighted(set, select(vec!["Bern", "Oslo", "Riga"]));
        let twin = prop::option::weighted(set, 0..18_u32);
        prop::collection::vec((year, mint, twin), 18..22)
    })
}

/// Expressions of one type, in which `$` stands for a coin.
const KEYS: [&[&str]; 4] = [
    &[
        "$.year",
        "$.weight",
        "$.age",
        "$.half()",
        "$.twin.year",
        "(6 / $.year)",
        "3",
        "null",
    ],
    &["$.mint", "$.twin.mint", "$.mint.substring(1, 2)", "'Oslo'"],
    &["$", "$.twin", "$.twin.twin"],
    &["Set{$.year, 1}", "Set{1, $.half()}"],
];

fn condition() -> impl Strategy<Value = String> {
    let sides = vec![
        ("x", "me"),
        ("me", "x"),
        ("x", "me"),
        ("x", "x"),
        ("me", "me"),
    ];
    let comparison = select(&KEYS[..]).prop_flat_map(move |keys| {
        let operator = select(vec!["=", "<>"]);
        (select(keys), operator, select(keys), select(sides.clone()))
    });
    let comparison = comparison.prop_map(|(left, operator, right, (a, b))| {
        format!(
            "{} {operator} {}",
            left.replace('$', a),
            right.replace('$', b)
        )
    });

    let leaf = prop_oneof![5 => comparison, 1 => Just("x.year > 4".to_owned())];
    leaf.prop_recursive(2, 4, 2, |inner| {
        let connective = select(vec!["and", "or", "implies", "xor"]);
        prop_oneof![
            4 => (inner.clone(), connective, inner.clone())
                .prop_map(|(a, connective, b)| format!("({a}) {connective} ({b})")),
            1 => inner.prop_map(|it| format!("not ({it})")),
        ]
    })
}

fn iteration() -> impl Strategy<Value = String> {
    let source = select(vec![
        "all",
        "all",
        "all->excluding(me)",
        "all->excluding(me.twin.twin)",
    ]);
    let iterator = select(vec!["select", "reject", "exists", "forAll", "one", "any"]);
    let single = (source, iterator, condition())
        .prop_map(|(source, iterator, body)| format!("{source}->{iterator}(x | {body})"));

    let quantifier = select(vec!["exists", "forAll"]);
    let pairwise = (quantifier, condition()).prop_map(|(quantifier, body)| {
        format!("all->{quantifier}(y, x | {})", body.replace("me", "y"))
    });

    let iterator = select(vec!["select", "forAll", "collect", "isUnique"]);
    let operands = || {
        select(vec![
            "x.year",
            "x.year",
            "x.age",
            "x.twin.year",
            "me.year",
            "me.twin.year",
            "4",
        ])
    };
    let operator = select(vec!["=", "<>", "<", "<=", ">", ">="]);
    let compared = (iterator, operands(), operator, operands()).prop_map(
        |(iterator, left, operator, right)| {
            format!("all->{iterator}(x | {left} {operator} {right})")
        },
    );
    prop_oneof![4 => single, 1 => pairwise, 2 => compared]
}

#[test]
fn plans_change_no_value() {
    for dialect in ["ocl2", "use"] {
        let settings = format!("//- /ocl.toml\ndialect = '{dialect}'\nmodels = ['coins.use']");
        let fixture = RefCell::new(Fixture::new(&format!("{settings}{MODEL}")));

        let result = runner(210).run(&(coins(), iteration()), |(coins, iteration)| {
            // One invalid result must not hide those for the other coins.
            let each = match dialect {
                "use" => iteration.clone(),
                _ => format!(
                    "let t = Tuple{{v = {iteration}}} in if t.oclIsInvalid() then null else t endif"
                ),
            };
            let text = format!(
                "let all = Coin.allInstances() in all->asSequence()->collectNested(me | {each})"
            );

            let db = &mut fixture.borrow_mut().db;
            let path = format!("/{}.expression", db.known_count());
            let file = db.add_expression(Path::new(&path), &text);
            let written = &document(db, file).units[0].unit.bodies[0].body;

            let mut linker = Linker::new(db, Linkage::around(db, &[file]), file);
            let lowered = lower(linker.scope(), written, &Externals::default());
            let diagnostics = lowered.typed.diagnostics;
            let body = linker.add_body(lowered.body);
            let program = linker.finish();
            let store = store(&program.scope, &coins);

            let evaluator = Evaluator::new(&program, &store);
            let planned = evaluator.value(body, Context::default());
            let plain = evaluator.without_plans().value(body, Context::default());
            prop_assert!(plain.is_ok(), "{:?} {:?}", plain, diagnostics);
            prop_assert_eq!(planned, plain, "{}", iteration);
            Ok(())
        });

        result.unwrap();
    }
}

/// On coins of which only the last two share a year. It may take `patience` steps.
fn judge(invariant: &str, count: i64, patience: u64, uses_plans: bool) -> Verdict {
    let text = format!("{MODEL}constraints context Coin inv: {invariant}");
    let Fixture { db, files, .. } = &Fixture::new(&text);
    let mut linker = Linker::new(db, Linkage::around(db, files), files[0]);
    linker.add_invariants(files[0]);
    let program = linker.finish();

    let coin = |index: i64| (Some(index.min(count - 2)), Some("Bern"), None);
    let store = store(&program.scope, &Vec::from_iter((0..count).map(coin)));

    let evaluator = Evaluator::new(&program, &store).with_patience(patience);
    if uses_plans {
        evaluator.invariant(InvariantId(0))
    } else {
        evaluator.without_plans().invariant(InvariantId(0))
    }
}

#[test]
fn the_usual_ways_to_say_unique_take_linear_time() {
    for (invariant, failures) in [
        (
            "Coin.allInstances->select(x | x.year = self.year)->size() = 1",
            2,
        ),
        (
            "Coin.allInstances->one(x | x.mint = self.mint and x.year = self.year)",
            2,
        ),
        (
            "not Coin.allInstances->exists(x | x <> self and self.year = x.year)",
            2,
        ),
        ("Coin.allInstances->any(x | x.year = self.year) = self", 1),
        (
            "Coin.allInstances->forAll(x | x <> self implies x.year <> self.year)",
            2,
        ),
        (
            "Coin.allInstances->excluding(self)->forAll(x | x.year <> self.year)",
            2,
        ),
        (
            "Coin.allInstances->forAll(a, b | a.year = b.year implies a = b)",
            1000,
        ),
    ] {
        let verdict = judge(invariant, 1000, 100_000, true);
        assert_eq!(
            (verdict.failed, verdict.abort),
            (failures, None),
            "{invariant}"
        );

        let abort = judge(invariant, 1000, 100_000, false).abort;
        assert_eq!(abort.map(|it| it.code()), Some(Code::LimitExceeded));
    }

    let counting = "Coin.allInstances.year->count(self.year) = 1";
    let verdict = judge(counting, 1000, 100_000, true);
    assert_eq!((verdict.failed, verdict.abort), (2, None));
}

#[test]
fn a_slow_invariant_names_its_failures_in_order_on_any_number_of_cores() {
    // The range is charged for its size, so this takes many steps and little time.
    let invariant = "Sequence{year..year + 30000}->notEmpty() and year.mod(100) <> 50";
    let verdict = judge(invariant, 400, u64::MAX, true);

    let subjects: Vec<_> = verdict.failures.iter().map(|it| &it.subject).collect();
    assert_eq!(subjects, ["c50", "c150", "c250", "c350"]);
    assert_eq!((verdict.passed, verdict.abort), (396, None));
}

#[test]
fn a_quick_look_leaves_a_slow_invariant_for_later_and_a_setting_limits_it() {
    let rules = "constraints context Coin inv Quick: year = 1
        inv Slow: Sequence{1..150000}->forAll(n | n <> year)";
    let text = format!(
        "//- /ocl.toml\nobjects = ['a.soil']\nmax-steps = 300000\n//- /a.soil\n!create c : Coin{MODEL}{rules}"
    );
    let Fixture { db, files, .. } = &Fixture::new(&text);
    let lenses = |is_quick| {
        let manner = Manner {
            is_quick,
            progress: None,
        };
        let found = findings_with(db, *files.last().unwrap(), manner);
        Vec::from_iter(found.summaries.into_iter().map(|it| it.text))
    };

    assert_eq!(lenses(true), ["fails for c", "evaluating..."]);
    assert!(lenses(false)[1].contains("more than 300,500 steps"));
}
