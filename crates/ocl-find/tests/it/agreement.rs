//! The solver and the evaluator must agree, on random expressions.

use std::fmt::Write;

use ocl_core::{InvariantId, Linkage, Linker, Program};
use ocl_eval::{EvaluationRequest, Evaluator};
use ocl_find::{Configuration, Outcome, Request};
use ocl_objects::{Link, ObjectId, StoreBuilder, Value};
use ocl_semantics::Type;
use ocl_workspace::fixture::Fixture;
use ocl_workspace::{Code, File, Severity};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::{CONTROL, about, within};

const MODEL: &str = "
class Cask attributes n : Integer end
association Feeds between Cask[*] role above Cask[0..1] role below end
";

/// What a letter may become. `#` marks a letter: B is a Boolean, I an Integer, R a Real, S a String, O a
/// Cask, C a collection of Casks, N a collection of Integers and Q a Sequence of them. The first two of each
/// end the recursion.
const GRAMMAR: &[(char, &[&str])] = &[
    (
        'B',
        &[
            "(self.n = 1)",
            "(self.n > 0)",
            "(#B and #B)",
            "(#B or #B)",
            "(#B implies #B)",
            "(#B xor #B)",
            "(not #B)",
            "(#I = #I)",
            "(#I <> #I)",
            "(#I < #I)",
            "(#I >= #I)",
            "(#R <= #R)",
            "(#S = #S)",
            "(#S < #S)",
            "(#O = #O)",
            "#O.oclIsUndefined()",
            "#I.oclIsUndefined()",
            "#C->isEmpty()",
            "#C->notEmpty()",
            "#C->includes(#O)",
            "#N->excludes(#I)",
            "#N->includesAll(#N)",
            "#C->forAll(x | x.n > #I)",
            "#C->exists(x | x.n = #I or #B)",
            "#C->isUnique(n)",
            "(#Q = #Q)",
            "(#N->asBag() = #N->asBag())",
            "(#N->asSet() = #N->asSet())",
            "#Q->one(x | x > #I)",
            "(if #B then #B else #B endif)",
            "(Tuple{a = #I} = Tuple{a = #I})",
        ],
    ),
    (
        'I',
        &[
            "self.n",
            "1",
            "0",
            "(-3)",
            "#O.n",
            "(#I + #I)",
            "(#I - #I)",
            "(#I * #I)",
            "(#I div #I)",
            "#I.mod(#I)",
            "#I.abs()",
            "#I.max(#I)",
            "#R.floor()",
            "#R.round()",
            "#C->size()",
            "#N->sum()",
            "#N->count(#I)",
            "#N->max()",
            "#Q->at(#I)",
            "#Q->first()",
            "#Q->last()",
            "#Q->indexOf(#I)",
            "#S.size()",
            "#S.indexOf(#S)",
            "#S.toInteger()",
            "#Q->iterate(x; a : Integer = 0 | a * 2 + x)",
            "#Q->any(x | x > #I)",
            "(if #B then #I else #I endif)",
            "(let v : Integer = #I in v + v)",
        ],
    ),
    (
        'R',
        &[
            "0.5",
            "(self.n / 2)",
            "(#I / 4)",
            "(#R + #R)",
            "(#R * #I)",
            "(#R - 0.25)",
            "(#I / (self.n * 2))",
        ],
    ),
    (
        'S',
        &[
            "'ab'",
            "self.n.toString()",
            "''",
            "#S.concat(#S)",
            "#S.substring(#I, #I)",
            "#S.toUpper()",
            "#S.at(#I)",
            "#I.toString()",
            "(if #B then #S else #S endif)",
        ],
    ),
    (
        'O',
        &[
            "self",
            "self.below",
            "#O.below",
            "(if #B then #O else #O endif)",
        ],
    ),
    (
        'C',
        &[
            "self.above",
            "Cask.allInstances()",
            "#O.above",
            "#C->select(x | x.n > #I)",
            "#C->reject(x | #B)",
            "#C->including(#O)",
            "#C->excluding(#O)",
            "#C->closure(x | x.above)",
            "#C.above->asSet()",
            "#C->asSet()->intersection(#C->asSet())",
        ],
    ),
    (
        'N',
        &[
            "Set{self.n, 1}",
            "Bag{1, 1, self.n}",
            "#C.n",
            "#Q",
            "Set{#I..#I}",
            "#N->select(x | x <> #I)",
            "#N->collect(x | x + #I)",
        ],
    ),
    (
        'Q',
        &[
            "Sequence{1, self.n}",
            "Sequence{2, 0, 2}",
            "Sequence{#I, #I}",
            "#Q->append(#I)",
            "#Q->prepend(#I)",
            "#Q->reverse()",
            "#Q->excluding(#I)",
            "#Q->subSequence(#I, #I)",
            "#Q->insertAt(#I, #I)",
            "#Q->union(#Q)",
            "#Q->sortedBy(x | 0 - x)",
            "#Q->select(x | x >= #I)",
            "#Q->asOrderedSet()->asSequence()",
            "#Q->collect(x | Sequence{x, #I})",
            "(if #B then #Q else #Q endif)",
        ],
    ),
];

fn expand(letter: char, depth: usize, choices: &mut impl Iterator<Item = usize>) -> String {
    let forms = GRAMMAR.iter().find(|(own, _)| *own == letter).unwrap().1;
    let count = if depth == 0 { 2 } else { forms.len() };
    let mut pieces = forms[choices.next().unwrap_or(0) % count].split('#');

    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        text += &expand(piece.chars().next().unwrap(), depth - 1, choices);
        text += &piece[1..];
    }
    text
}

fn expression(letters: &'static [char], depth: usize) -> impl Strategy<Value = String> {
    let choices = proptest::collection::vec(0..10_000_usize, 40);
    (select(letters), choices)
        .prop_map(move |(letter, choices)| expand(letter, depth, &mut choices.into_iter()))
}

fn dialect() -> impl Strategy<Value = &'static str> {
    select(&["ocl2", "use", "manifesto"][..])
}

/// Each cask's number, and the cask below it.
type Casks = Vec<(Option<i64>, Option<usize>)>;

fn project(dialect: &str, constraints: &str, script: &str) -> Fixture {
    let settings = format!("dialect = '{dialect}'\nmodels = ['m.ocl']\nobjects = ['casks.soil']");
    Fixture::new(&format!(
        "//- /m.ocl{MODEL}{constraints}\n//- /ocl.toml\n{settings}\n//- /casks.soil\n{script}"
    ))
}

fn has_errors(project: &Fixture) -> bool {
    ocl_semantics::diagnostics(&project.db, project.files[0])
        .iter()
        .any(|it| it.severity == Severity::Error)
}

/// Integers from 0 to 1, or up to `most`, and null.
fn bounded(casks: u32, least: u32, most: i64) -> Request {
    let text = format!(
        "Cask = Set{{c0, c1, c2}}\nCask_n_min = 0\nCask_n_max = -1\nInteger_min = 0\nInteger_max = {most}\nFeeds_min = 0\nFeeds_max = -1"
    );
    let configuration = Configuration {
        name: String::new(),
        text,
        section: None,
    };
    Request {
        configuration: Some(configuration),
        ..within(&[("Cask", least, casks)])
    }
}

fn outcome(project: &Fixture, request: Request) -> (Outcome, String) {
    let reply = ocl_find::find(&project.db, &about(project, request), &CONTROL).unwrap();
    (reply.outcome, reply.reason.unwrap_or_default())
}

/// A script that makes the casks, and a condition that only they meet.
fn describe(casks: &Casks) -> (String, String) {
    let mut script = "!create c0, c1, c2 : Cask\n".to_owned();
    let mut condition = "true".to_owned();
    for (index, (number, below)) in casks.iter().enumerate() {
        let number = number.map_or("null".to_owned(), |it| it.to_string());
        writeln!(script, "!c{index}.n := {number}").unwrap();
        below
            .iter()
            .for_each(|below| writeln!(script, "!insert (c{index}, c{below}) into Feeds").unwrap());

        let below = below.map_or("null".to_owned(), |it| format!("c{it}"));
        write!(
            condition,
            " and c{index}.n = {number} and c{index}.below = {below}"
        )
        .unwrap();
    }
    (script, condition)
}

/// Every snapshot of up to two casks, with the numbers 0, 1 and null.
fn all_snapshots() -> Vec<Casks> {
    let choices = |count: usize| {
        let below = || [None].into_iter().chain((0..count).map(Some));
        [None, Some(0), Some(1)]
            .into_iter()
            .flat_map(|number| below().map(move |it| (number, it)))
            .collect::<Vec<_>>()
    };
    let mut all: Vec<Casks> = choices(1).into_iter().map(|cask| vec![cask]).collect();
    for first in choices(2) {
        all.extend(choices(2).into_iter().map(|second| vec![first, second]));
    }
    all
}

/// How many of the casks the first invariant holds and fails for.
fn tally(program: &Program, casks: &Casks) -> (usize, usize) {
    let scope = &program.scope;
    let class = scope.model.classes_named("Cask")[0];
    let mut builder = StoreBuilder::new(scope);
    for (index, (number, _)) in casks.iter().enumerate() {
        let id = builder.object(format!("c{index}"), class);
        builder.set(
            id,
            scope.property_named(&Type::class(class), "n").unwrap(),
            number.map_or(Value::Null, Value::Integer),
        );
    }
    for (index, (_, below)) in casks.iter().enumerate() {
        if let Some(below) = below {
            let ends = [index, *below].map(|it| ObjectId(it as u32));
            builder.link(Link::new(
                scope.model.association_named("Feeds").unwrap(),
                ends,
            ));
        }
    }

    let verdict = Evaluator::new(program, &builder.finish()).invariant(InvariantId(0));
    (verdict.passed, verdict.failed)
}

fn tallies(project: &Fixture, file: File) -> Vec<(usize, usize)> {
    let db = &project.db;
    let mut linker = Linker::new(db, Linkage::around(db, &[file]), file);
    linker.add_invariants(file);
    let program = linker.finish();
    all_snapshots()
        .iter()
        .map(|casks| tally(&program, casks))
        .collect()
}

fn configuration(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases: std::env::var("PROPTEST_CASES").map_or(cases, |it| it.parse().unwrap()),
        max_shrink_iters: 60,
        failure_persistence: None,
        rng_seed: RngSeed::Fixed(14),
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(configuration(150))]

    /// The objects are pinned by a condition, so the whole circuit is built and the solver must work it out.
    #[test]
    fn the_encoding_gives_the_evaluators_value(
        dialect in dialect(),
        expression in expression(&['B', 'B', 'I', 'I', 'R', 'S', 'O', 'C', 'N', 'Q'], 3),
        casks in proptest::collection::vec((proptest::option::weighted(0.8, 0..4_i64), proptest::option::of(0..3_usize)), 3),
    ) {
        let (script, pins) = describe(&casks);
        let mut project = project(dialect, "", &script);
        let expression = expression.replace("self", "c0");
        let file = project.db.add_expression("/<expression>".as_ref(), &expression);
        let value = ocl_eval::evaluate(&project.db, file, &EvaluationRequest::default()).unwrap().value;
        prop_assume!(value.is_some());
        // The solver's Reals are exact, so it cannot equal a quotient that the evaluator has rounded.
        let is_rounded = |text: &str| text.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() > 14);
        prop_assume!(!value.as_deref().is_some_and(is_rounded));

        let has_value = match value.unwrap().replace("undefined", "null").as_str() {
            "invalid" => format!("Sequence{{{expression}}}->size().oclIsInvalid()"),
            value => format!("({expression}) = ({value})"),
        };
        let asking = |condition: String| Request { conditions: vec![pins.clone(), condition], ..bounded(3, 3, 3) };
        let (may_have_it, reason) = outcome(&project, asking(has_value.clone()));
        prop_assert_eq!(may_have_it, Outcome::Found, "{}: {}", has_value, reason);

        let differs = format!("({has_value}).oclIsUndefined() or not ({has_value})");
        let (may_differ, reason) = outcome(&project, asking(differs));
        prop_assert_eq!(may_differ, Outcome::None, "{}: {}", has_value, reason);
    }

    #[test]
    fn found_and_none_agree_with_trying_every_snapshot(dialect in dialect(), parts in [expression(&['B'], 3), expression(&['B'], 2)]) {
        let project = project(dialect, &format!("context Cask inv: {} and {}", parts[0], parts[1]), "");
        prop_assume!(!has_errors(&project));

        let is_possible = tallies(&project, project.files[0]).iter().any(|&(_, failed)| failed == 0);
        let expected = if is_possible { Outcome::Found } else { Outcome::None };
        let (outcome, reason) = outcome(&project, bounded(2, 1, 1));
        prop_assert_eq!(outcome, expected, "{}", reason);
    }
}

proptest! {
    #![proptest_config(configuration(400))]

    #[test]
    fn no_snapshot_contradicts_a_proof(dialect in dialect(), parts in [expression(&['B'], 2), expression(&['B'], 1)], is_and: bool) {
        let condition = format!("{} {} {}", parts[0], if is_and { "and" } else { "or" }, parts[1]);
        let project = project(dialect, &format!("context Cask inv: {condition}"), "");
        prop_assume!(!has_errors(&project));

        for finding in ocl_find::verify(&project.db, project.files[0]) {
            let tallies = tallies(&project, project.files[0]);
            if finding.message.ends_with("nothing can satisfy the constraint") {
                prop_assert!(tallies.iter().all(|&(passed, _)| passed == 0));
            } else if finding.message.ends_with("rules nothing out") || finding.code == Code::RedundantConstraint {
                prop_assert!(tallies.iter().all(|&(_, failed)| failed == 0));
            } else if finding.code == Code::Unsatisfiable {
                prop_assert!(tallies.iter().all(|&(_, failed)| failed > 0));
            }
        }
    }

    #[test]
    fn no_snapshot_contradicts_a_proof_across_dialects(
        dialects in [dialect(), dialect()],
        parts in [expression(&['B'], 2), expression(&['B'], 1)],
        relation in proptest::sample::select(&["#", "not (#)", "(#).oclIsUndefined()", "(#) or @", "not (#) and @"][..]),
    ) {
        let second = relation.replace('#', &parts[0]).replace('@', &parts[1]);
        let constraints = format!(
            "context Cask inv: {}\n//- /more.ocl\n-- dialect: {}\ncontext Cask inv: {second}",
            parts[0], dialects[1]
        );
        let project = project(dialects[0], &constraints, "");
        let files = [project.files[0], project.files[1]];

        for finding in ocl_find::verify(&project.db, files[1]) {
            let [first, second] = files.map(|file| tallies(&project, file));
            let mut failures = first.iter().zip(&second).map(|(a, b)| (a.1, b.1));
            if finding.code == Code::Unsatisfiable {
                prop_assert!(failures.all(|(a, b)| a + b > 0));
            } else if finding.code == Code::RedundantConstraint {
                prop_assert!(failures.all(|(a, b)| a > 0 || b == 0));
            }
        }
    }
}
