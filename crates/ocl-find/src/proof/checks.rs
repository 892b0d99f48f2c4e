//! The three questions: which conditions are constant, which premises conflict, and what follows from what.

use ocl_core::{BodyIndex, NodeId, Program};
use ocl_semantics::{ClassId, Type};

use super::quantifiers::{assume, saturate};
use super::theory::{KnownObject, MAX_GATES, Premise, Theory};
use super::translation::Translator;
use crate::circuit::{Assignment, Bit, Circuit, Reply, Solver};
use crate::encode::Moment;
use crate::questions::shorter;

/// For each question to the solver. It is no time, so the findings are the same on every machine.
const CONFLICTS: u64 = 500;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Constancy {
    AlwaysTrue,
    AlwaysFalse,
    AlwaysUndefined,
    NeverTrue,
    NeverFalse,
}

#[derive(Default)]
pub(super) struct ClassFindings {
    pub(super) conflict: Option<Vec<Premise>>,
    /// Each invariant with what it follows from.
    pub(super) redundant: Vec<(BodyIndex, Vec<Premise>)>,
}

/// Keeps the solver's earlier answers, which settle most later questions.
struct Prover<'a> {
    solver: Solver<'a>,
    premises: Vec<(Premise, Bit)>,
    examples: Vec<Assignment>,
}

impl<'a> Prover<'a> {
    fn new(theory: &Theory<'a>) -> Option<Prover<'a>> {
        if theory.is_overgrown() {
            return None;
        }
        let mut solver = Solver::new(theory.c, 0, &|| false);
        for &fact in theory.facts.iter().chain(&theory.order.laws(MAX_GATES)) {
            solver.require(fact);
        }
        Some(Prover {
            solver,
            premises: theory
                .premises
                .iter()
                .map(|(&premise, &bit)| (premise, bit))
                .collect(),
            examples: Vec::new(),
        })
    }

    /// False only if that is proved.
    fn may_hold(&mut self, bits: &[Bit]) -> bool {
        if self
            .examples
            .iter()
            .any(|example| bits.iter().all(|&bit| example.holds(bit)))
        {
            return true;
        }
        match self.solver.solve(bits, CONFLICTS) {
            Reply::Satisfied(example) => self.examples.push(example),
            Reply::Contradiction(_) => return false,
            Reply::Undecided => {}
        }
        true
    }

    /// Some of the allowed premises that rule the goal out.
    fn refutation(
        &mut self,
        goal: Bit,
        is_allowed: impl Fn(Premise) -> bool,
    ) -> Option<Vec<Premise>> {
        let allowed = self
            .premises
            .iter()
            .filter(|&&(premise, _)| is_allowed(premise));
        let assumptions: Vec<Bit> = [goal]
            .into_iter()
            .chain(allowed.map(|&(_, bit)| bit))
            .collect();
        let Reply::Contradiction(core) = self.solver.solve(&assumptions, CONFLICTS) else {
            return None;
        };

        let (core, _) = shorter(&mut self.solver, core, CONFLICTS);
        Some(
            self.premises
                .iter()
                .filter(|(_, bit)| core.contains(bit))
                .map(|&(premise, _)| premise)
                .collect(),
        )
    }
}

/// The innermost conditions that have one value, whatever the objects and the other constraints.
pub(super) fn constant_conditions(
    program: &Program,
    index: BodyIndex,
    moment: Moment,
) -> Vec<(NodeId, Constancy)> {
    let c = &Circuit::default();
    let body = &program[index];
    let mut translator = Translator::new(Theory::new(c, program));
    let mut run = translator.start(index, None, moment);
    run.path = Some(Bit::TRUE);
    for &root in body
        .conditions
        .iter()
        .chain(body.value.iter().filter(|_| body.conditions.is_empty()))
    {
        translator.value(&mut run, root);
    }
    saturate(&mut translator, &[]);

    let mut probes = Vec::new();
    for probe in &translator.probes {
        let term = translator.as_boolean(&probe.value);
        probes.push((
            probe.node,
            probe.is_reached,
            [term.is(c, true), term.is(c, false), !term.is_defined(c)],
        ));
    }
    let Some(mut prover) = Prover::new(&translator.theory) else {
        return Vec::new();
    };

    let mut found: Vec<(NodeId, Constancy)> = Vec::new();
    for (node, is_reached, outcomes) in probes {
        let range = body.source_map.range(node);
        if range.is_empty()
            || found
                .iter()
                .any(|&(inner, _)| range.contains_range(body.source_map.range(inner)))
        {
            continue;
        }
        let constancy = match outcomes.map(|outcome| prover.may_hold(&[is_reached, outcome])) {
            [true, false, false] => Constancy::AlwaysTrue,
            [false, true, false] => Constancy::AlwaysFalse,
            [false, false, true] => Constancy::AlwaysUndefined,
            [false, true, true] => Constancy::NeverTrue,
            [true, false, true] => Constancy::NeverFalse,
            [true, true, _] | [false, false, false] => continue,
        };

        // `x or not x` is one way to ask for a value, so only a whole constraint or a branch is worth a word.
        if constancy != Constancy::NeverFalse
            || body.conditions == [node]
            || is_branch_condition(body, node)
        {
            found.push((node, constancy));
        }
    }
    found
}

pub(super) fn is_branch_condition(body: &ocl_core::Body, node: NodeId) -> bool {
    body.nodes
        .iter()
        .any(|it| matches!(it.kind, ocl_core::NodeKind::If { condition, .. } if condition == node))
}

/// `own` are the invariants that apply to the class, of which those in `judged` may be called redundant.
pub(super) fn check_class(
    program: &Program,
    class: ClassId,
    own: &[BodyIndex],
    judged: &[BodyIndex],
    all: &[BodyIndex],
) -> ClassFindings {
    let c = &Circuit::default();
    let mut translator = Translator::new(Theory::new(c, program));
    let this = translator.theory.context_object(&Type::class(class));

    let mut truths = Vec::new();
    for &invariant in own {
        let holds = assume(&mut translator, invariant, Bit::TRUE, &this, Moment::Before);
        truths.push((invariant, holds));
    }
    saturate(&mut translator, all);

    let mut findings = ClassFindings::default();
    let Some(mut prover) = Prover::new(&translator.theory) else {
        return findings;
    };
    findings.conflict = prover.refutation(Bit::TRUE, |_| true);

    // Of two that follow from each other, only the later can go.
    for &(invariant, holds) in truths
        .iter()
        .rev()
        .filter(|(it, _)| judged.contains(it) && findings.conflict.is_none())
    {
        let is_gone = |other: BodyIndex| {
            other == invariant || findings.redundant.iter().any(|(it, _)| *it == other)
        };
        let reasons = prover.refutation(
            !holds,
            |premise| !matches!(premise, Premise::Constraint(other) if is_gone(other)),
        );
        findings.redundant.extend(
            reasons
                .filter(|reasons| !reasons.is_empty())
                .map(|reasons| (invariant, reasons)),
        );
    }
    findings
}

/// The premises that rule out any object of the class, or any for which `failing` fails.
pub(crate) fn refute(
    program: &Program,
    class: ClassId,
    invariants: &[BodyIndex],
    failing: Option<BodyIndex>,
) -> Option<Vec<Premise>> {
    let c = &Circuit::default();
    let mut translator = Translator::new(Theory::new(c, program));
    let this = translator.theory.context_object(&Type::class(class));

    let mut goal = Bit::TRUE;
    if let Some(failing) = failing {
        let mut run = translator.start(failing, Some(&this), Moment::Before);
        goal = !translator.holds(&mut run);
    }
    translator.theory.objects.push(KnownObject {
        exists: Bit::TRUE,
        object: this,
        class,
        moment: Moment::Before,
    });
    saturate(&mut translator, invariants);

    Prover::new(&translator.theory)?.refutation(goal, |_| true)
}

/// The premises that no call can meet together. The invariants hold before the call and after it.
pub(super) fn check_contract(
    program: &Program,
    class: ClassId,
    conditions: &[(BodyIndex, Moment)],
    invariants: &[BodyIndex],
) -> Option<Vec<Premise>> {
    let c = &Circuit::default();
    let ty = Type::class(class);
    let mut translator = Translator::new(Theory::new(c, program));
    let this = translator.theory.context_object(&ty);

    for moment in [Moment::Before, Moment::After] {
        let object = KnownObject {
            exists: Bit::TRUE,
            object: this.clone(),
            class,
            moment,
        };
        translator.theory.objects.push(object);
    }
    for &(condition, moment) in conditions {
        assume(&mut translator, condition, Bit::TRUE, &this, moment);
    }
    saturate(&mut translator, invariants);

    let conflict = Prover::new(&translator.theory)?.refutation(Bit::TRUE, |_| true)?;
    let is_about_call = conditions
        .iter()
        .any(|&(condition, _)| conflict.contains(&Premise::Constraint(condition)));
    is_about_call.then_some(conflict)
}
