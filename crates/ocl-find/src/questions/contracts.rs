//! A call, as two states of the same objects.
//!
//! A postcondition says what changes, but seldom what does not. We assume that a call changes only the
//! properties that its postconditions read outside `@pre`, on the objects that they read them of; that it
//! makes objects only where they use `oclIsNew()`; and that it destroys none.

use std::collections::{BTreeMap, BTreeSet};
use std::slice;

use ocl_core::{
    Body, BodyIndex, Implementation, InvariantId, NodeId, NodeKind, Program, VariableRole,
};
use ocl_semantics::{ClassId, ObjectOp, Op, PropertyId, Type};

use super::demands::{Demands, Verdict, invariant_cases, verdict};
use super::question::{CallQuestion, Demand};
use super::reach::Footprints;
use crate::circuit::Bit;
use crate::encode::{Bindings, Doubt, Encoder, Moment, Purpose, Storage, invoke};
use crate::symbolic::{Atom, Term};

/// What a call may do.
#[derive(Debug, Clone, Default)]
pub(crate) struct Frame {
    pub(crate) changing: BTreeSet<PropertyId>,
    pub(crate) creatable: BTreeSet<ClassId>,
}

#[derive(Clone)]
pub(super) struct CallTerms {
    pub(super) receiver: Term,
    pub(super) arguments: Vec<Term>,
    pub(super) result: Term,
}

impl Frame {
    pub(super) fn of(program: &Program, call: &CallQuestion, footprints: &Footprints<'_>) -> Frame {
        let mut frame = Frame::default();
        if is_query(program, call) {
            return frame;
        }

        for index in postconditions(program, call) {
            frame
                .changing
                .extend(footprints.of_body(index).present_reads);
            let body = &program[index];
            for node in &body.nodes {
                if let NodeKind::Library {
                    op: Op::Object(ObjectOp::IsNew),
                    source,
                    ..
                } = node.kind
                {
                    frame
                        .creatable
                        .extend(footprints.concrete(&body[source].ty));
                }
            }
        }
        frame
            .changing
            .retain(|&property| !program.scope[property].is_read_only);
        frame
    }
}

fn is_query(program: &Program, call: &CallQuestion) -> bool {
    let implementation = program.implementation(Some(call.context), call.operation);
    program.scope[call.operation].purity == ocl_model::Purity::Query
        || matches!(implementation, Some(Implementation::Body(body)) if program[body].value.is_some())
}

/// Those of every class that the receiver may have.
fn postconditions(program: &Program, call: &CallQuestion) -> BTreeSet<BodyIndex> {
    let model = &program.scope.model;
    let classes = model
        .class_ids()
        .filter(|&class| model.is_subclass(class, call.context));
    let contracts = classes.filter_map(|class| program.contract(Some(class), call.operation));
    contracts
        .flat_map(|contract| &contract.postconditions)
        .map(|condition| condition.body)
        .collect()
}

pub(super) fn encode(
    encoder: &mut Encoder<'_>,
    demands: &mut Demands,
    call: &CallQuestion,
    invariants: &[InvariantId],
) {
    let c = encoder.c;
    let terms = call_terms(encoder, call);
    demands.add(c, Demand::Receiver, !terms.receiver.null);

    for (atom, is_receiver) in terms.receiver.atoms(c) {
        if let Atom::Object(object) = atom {
            let class = encoder.state.objects[object].class;
            add_contract(
                encoder,
                demands,
                call,
                &terms,
                (class, atom.into()),
                is_receiver,
            );
        }
    }

    if call.breaks_one_of.is_empty() {
        for &id in invariants {
            demands.add_invariant(encoder, Demand::HoldsAfterCall(id), id, Moment::After, true);
        }
    } else {
        let mut cases = Vec::new();
        for &id in call
            .breaks_one_of
            .iter()
            .filter(|id| invariants.contains(id))
        {
            cases.extend(failure_cases(encoder, id));
        }
        demands.add_some(c, Demand::FailsAfterCall, &cases, false);
    }
    demands.call = Some(terms);
}

fn call_terms(encoder: &mut Encoder<'_>, call: &CallQuestion) -> CallTerms {
    let info = &encoder.program.scope[call.operation];
    let receiver = encoder
        .state
        .object_input(&Type::class(call.context), Moment::Before);

    // A value that has no translation is null, and the evaluator says whether that will do.
    let mut input = |ty: &Type, name: &str, moment| {
        let term = encoder
            .state
            .optional_input(ty, Purpose::new(name, 0, moment));
        term.unwrap_or(Term::NULL)
    };
    let arguments = info
        .parameters
        .iter()
        .map(|it| input(&it.ty, &it.name, Moment::Before))
        .collect();
    let result = info
        .result
        .as_ref()
        .map_or(Term::NULL, |ty| input(ty, "result", Moment::After));
    CallTerms {
        receiver,
        arguments,
        result,
    }
}

fn add_contract(
    encoder: &mut Encoder<'_>,
    demands: &mut Demands,
    call: &CallQuestion,
    terms: &CallTerms,
    (class, this): (ClassId, Term),
    is_receiver: Bit,
) {
    let c = encoder.c;
    let program = encoder.program;
    let Some(contract) = program.contract(Some(class), call.operation) else {
        return;
    };
    let mut bindings = Bindings {
        selves: slice::from_ref(&this),
        arguments: &terms.arguments,
        result: None,
    };

    for condition in &contract.preconditions {
        let verdict = verdict(encoder, condition.body, bindings);
        demands.add_all(
            c,
            Demand::Precondition(condition.body),
            &[(is_receiver, verdict)],
            true,
        );
    }

    let mut result = terms.result.clone();
    let mut result_doubt = Doubt::NONE;
    if let Some(Implementation::Body(body)) = program.implementation(Some(class), call.operation)
        && program[body].value.is_some()
    {
        (result, result_doubt) = encoder.isolated(|encoder| {
            let value = encoder.within(body, bindings, |it| {
                invoke(it, Some(class), &this, call.operation, &terms.arguments)
            });
            encoder.or_gap(value)
        });
    }

    bindings.result = Some(&result);
    for condition in &contract.postconditions {
        let mut verdict = encoder.at(Moment::After, |encoder| {
            verdict(encoder, condition.body, bindings)
        });
        verdict.doubt = verdict.doubt.or(c, result_doubt);
        demands.add_all(
            c,
            Demand::Postcondition(condition.body),
            &[(is_receiver, verdict)],
            true,
        );
    }
}

/// Cases of which any one, if false, makes the invariant fail after the call.
fn failure_cases(encoder: &mut Encoder<'_>, id: InvariantId) -> Vec<(Bit, Verdict)> {
    let c = encoder.c;
    let cases = invariant_cases(encoder, id, Moment::After);
    if !encoder.program[id].is_existential {
        return cases;
    }

    let mut whole = Verdict {
        is_true: Bit::FALSE,
        doubt: Doubt::NONE,
    };
    for (exists, verdict) in cases {
        whole.is_true = c.or(whole.is_true, c.and(exists, verdict.is_true));
        whole.doubt = whole.doubt.or(c, verdict.doubt.only_if(c, exists));
    }
    vec![(Bit::TRUE, whole)]
}

/// Keeps a changing property as it is on the objects that no postcondition reads it of.
pub(super) fn require_frame(encoder: &mut Encoder<'_>, call: &CallQuestion, terms: &CallTerms) {
    let c = encoder.c;
    let program = encoder.program;
    let owners = named_owners(encoder, call, terms);

    let attributes: Vec<_> = encoder.state.attributes.clone().into_iter().collect();
    for ((moment, property, object), after) in attributes {
        let (Moment::After, Some(object), Some(Some(owners))) =
            (moment, object, owners.get(&property))
        else {
            continue;
        };
        let before = &encoder.state.attributes[&(Moment::Before, property, Some(object))];
        let is_kept = before.is_equal(c, &after).unwrap_or(Bit::TRUE);
        encoder
            .state
            .require(c.or(is_kept, is_among(encoder, &object.into(), owners)));
    }

    let mut ends = BTreeMap::<_, Vec<_>>::new();
    for &property in encoder.state.setting.changing {
        if let Storage::Links { relation, from, .. } = Storage::of(program, property) {
            ends.entry(relation)
                .or_default()
                .push((from, owners.get(&property).and_then(Option::as_ref)));
        }
    }
    for (relation, ends) in ends {
        let before = encoder.state.relation(Moment::Before, relation);
        let after = encoder.state.relation(Moment::After, relation);
        for (old, new) in before
            .links
            .iter()
            .zip(&after.links)
            .filter(|(old, _)| old.object.is_none())
        {
            let mut excuses = vec![c.same(old.is_present, new.is_present)];
            excuses.extend(
                old.constant_ends()
                    .into_iter()
                    .map(|end| encoder.state.objects.is_new(c, end)),
            );
            for &(from, owners) in &ends {
                excuses.push(match (from, owners) {
                    (Some(from), Some(owners)) => {
                        is_among(encoder, &old.ends[from as usize], owners)
                    }
                    _ => Bit::TRUE,
                });
            }
            encoder.state.require(c.any(excuses));
        }
    }
}

fn is_among(encoder: &Encoder<'_>, object: &Term, owners: &[Term]) -> Bit {
    let c = encoder.c;
    c.any(
        owners
            .iter()
            .map(|owner| owner.elements(c).contains(c, object).unwrap_or(Bit::TRUE)),
    )
}

/// For each property, the objects that the postconditions read it of. `None` stands for any object.
fn named_owners(
    encoder: &mut Encoder<'_>,
    call: &CallQuestion,
    terms: &CallTerms,
) -> BTreeMap<PropertyId, Option<Vec<Term>>> {
    let program = encoder.program;
    let footprints = Footprints::new(program);
    let mut owners = BTreeMap::<PropertyId, Option<Vec<Term>>>::new();
    let bindings = Bindings {
        selves: slice::from_ref(&terms.receiver),
        arguments: &terms.arguments,
        result: Some(&terms.result),
    };

    for index in postconditions(program, call) {
        let body = &program[index];
        for node in &body.nodes {
            let reads = match node.kind {
                NodeKind::Property {
                    property, access, ..
                } if !access.at_pre => footprints.of_property(property).present_reads,
                NodeKind::Call {
                    operation, access, ..
                } if !access.at_pre => footprints.of_operation(operation).present_reads,
                _ => continue,
            };

            let is_direct = matches!(node.kind, NodeKind::Property { property, .. } if reads == BTreeSet::from([property]));
            let source = node
                .kind
                .source()
                .filter(|_| is_direct)
                .and_then(|source| closed_source(body, source));
            let owner = source.map(|source| {
                let evaluate = |encoder: &mut Encoder<'_>| {
                    encoder.within(index, bindings, |it| it.evaluate(source))
                };
                encoder
                    .isolated(|encoder| encoder.at(Moment::After, evaluate))
                    .0
            });

            for property in reads {
                let known = owners.entry(property).or_insert(Some(Vec::new()));
                *known = known
                    .take()
                    .zip(owner.clone())
                    .map(|(known, owner)| [known, vec![owner]].concat());
            }
        }
    }
    owners
}

/// An expression that holds the source's value and needs no `let` or iterator, if there is one.
fn closed_source(body: &Body, source: NodeId) -> Option<NodeId> {
    if is_closed(body, source) {
        return Some(source);
    }
    let NodeKind::Variable(variable) = body[source].kind else {
        return None;
    };
    body.nodes.iter().find_map(|node| match &node.kind {
        NodeKind::Iteration(iteration) if iteration.iterators.iter().any(|it| it.0 == variable) => {
            closed_source(body, iteration.source)
        }
        NodeKind::Let {
            variable: bound,
            value,
            ..
        } if *bound == variable => closed_source(body, *value),
        _ => None,
    })
}

fn is_closed(body: &Body, node: NodeId) -> bool {
    fn reads_only(body: &Body, node: NodeId, bound: &mut Vec<ocl_core::Slot>) -> bool {
        match &body[node].kind {
            NodeKind::Variable(variable) => {
                return body[*variable].role != VariableRole::Local || bound.contains(variable);
            }
            NodeKind::LocalCall { .. } => return false,
            NodeKind::Iteration(iteration) => {
                bound.extend(iteration.iterators.iter().map(|it| it.0))
            }
            NodeKind::Let { variable, .. } => bound.push(*variable),
            _ => {}
        }
        body[node]
            .kind
            .operands()
            .into_iter()
            .all(|operand| reads_only(body, operand, bound))
    }
    reads_only(body, node, &mut Vec::new())
}
