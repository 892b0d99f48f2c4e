//! Runs definitions, each once for the same arguments, and unrolls those that are recursive.
//!
//! A call that is needed while it runs gets a guess: the empty collection, as the evaluator's least
//! fixpoint has it, or else a gap. Each round uses the values of the round before as its guesses. A chain of
//! calls passes each call at most once, so as many rounds as there are calls settle every chain that ends.

use std::mem;

use indexmap::IndexMap;
use ocl_core::{BodyIndex, NodeId, Slot};
use ocl_model::CollectionKind;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::doubt::Doubt;
use super::encoder::{Bindings, Encoder};
use super::state::Moment;
use crate::circuit::Bit;
use crate::symbolic::{Data, List, Term, Translated, Untranslatable};

/// How deep a recursion is followed while all its arguments are known.
const MAX_CONSTANT_DEPTH: usize = 200;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Call {
    pub(super) moment: Moment,
    pub(super) body: BodyIndex,
    pub(super) this: Term,
    pub(super) arguments: Vec<Term>,
}

#[derive(Default)]
pub(super) struct Calls {
    settled: FxHashMap<Call, (Term, Doubt)>,
    guesses: IndexMap<Call, Guess, FxBuildHasher>,
    /// Zero outside any call.
    round: usize,
    has_used_guess: bool,
    /// The definitions that are running, and whether each has arguments that the solver chooses.
    stack: Vec<((BodyIndex, NodeId), bool)>,
}

struct Guess {
    value: (Term, Doubt),
    previous: Option<Term>,
    round: usize,
}

pub(super) fn run(
    encoder: &mut Encoder<'_>,
    call: Call,
    kind: Option<CollectionKind>,
) -> Translated {
    let (term, doubt) = match encoder.calls.settled.get(&call) {
        Some(known) => known.clone(),
        None if encoder.calls.round > 0 => visit(encoder, &call, kind)?,
        None => {
            let result = settle(encoder, &call, kind);
            encoder.calls.round = 0;
            encoder.calls.guesses.clear();
            result?
        }
    };
    encoder.add_doubt(doubt);
    Ok(term)
}

fn settle(
    encoder: &mut Encoder<'_>,
    call: &Call,
    kind: Option<CollectionKind>,
) -> Translated<(Term, Doubt)> {
    let c = encoder.c;
    loop {
        encoder.calls.round += 1;
        encoder.calls.has_used_guess = false;
        let value = visit(encoder, call, kind)?;
        if !encoder.calls.has_used_guess {
            return Ok(value);
        }

        let calls = &encoder.calls;
        let is_stable = calls.guesses.values().all(|guess| {
            guess.previous.as_ref() == Some(&guess.value.0) && guess.value.1.gap == Bit::FALSE
        });
        let most_rounds = calls
            .guesses
            .len()
            .min(encoder.state.objects.len() + encoder.state.ranges.recursion_depth);
        if is_stable || calls.round > most_rounds || encoder.is_abandoned() {
            break;
        }
    }

    // A collection is a fixpoint only if the last round changed nothing.
    let guesses = mem::take(&mut encoder.calls.guesses);
    let mut changes = Vec::new();
    for guess in guesses.values() {
        if let (Some(previous), Data::List(_)) = (&guess.previous, &guess.value.0.data) {
            changes.push(!previous.is_equal(c, &guess.value.0)?);
        }
    }
    let unsettled = c.any(changes);

    for (call, guess) in guesses {
        let (term, doubt) = guess.value;
        encoder
            .calls
            .settled
            .insert(call, (term, doubt.or(c, Doubt::gap(unsettled))));
    }
    let (term, doubt) = encoder
        .calls
        .settled
        .get(call)
        .cloned()
        .unwrap_or((Term::NULL, Doubt::gap(Bit::TRUE)));
    encoder.add_gap(
        doubt.gap,
        Untranslatable::new("a recursion that does not end"),
    );
    Ok((term, doubt))
}

fn visit(
    encoder: &mut Encoder<'_>,
    call: &Call,
    kind: Option<CollectionKind>,
) -> Translated<(Term, Doubt)> {
    let round = encoder.calls.round;
    if let Some(guess) = encoder
        .calls
        .guesses
        .get(call)
        .filter(|guess| guess.round == round)
    {
        encoder.calls.has_used_guess = true;
        return Ok(guess.value.clone());
    }

    let body = &encoder.program[call.body];
    let Some(value) = body.value.filter(|_| body.is_fully_typed) else {
        return Err(Untranslatable::new(
            "a definition that has an error or is not fully checked",
        ));
    };
    enter(encoder, (call.body, value), &call.arguments)?;

    let guess = encoder
        .calls
        .guesses
        .entry(call.clone())
        .or_insert_with(|| first_guess(kind));
    guess.round = round;
    let had_used_guess = mem::take(&mut encoder.calls.has_used_guess);

    let bindings = Bindings {
        selves: std::slice::from_ref(&call.this),
        arguments: &call.arguments,
        result: None,
    };
    let result = encoder
        .isolated(|encoder| encoder.within(call.body, bindings, |encoder| encoder.evaluate(value)));

    let calls = &mut encoder.calls;
    calls.stack.pop();
    if !calls.has_used_guess {
        calls.guesses.swap_remove(call);
        calls.settled.insert(call.clone(), result.clone());
    } else if let Some(guess) = calls.guesses.get_mut(call) {
        guess.previous = Some(mem::replace(&mut guess.value, result.clone()).0);
    }
    calls.has_used_guess |= had_used_guess;
    Ok(result)
}

fn first_guess(kind: Option<CollectionKind>) -> Guess {
    let value = match kind {
        Some(kind) => (
            List::of_distinct(kind.concrete(), Vec::new()).into(),
            Doubt::NONE,
        ),
        None => (Term::NULL, Doubt::gap(Bit::TRUE)),
    };
    Guess {
        value,
        previous: None,
        round: 0,
    }
}

/// A `let` function reads the variables around it, so its results are not kept.
pub(super) fn local_call(
    encoder: &mut Encoder<'_>,
    definition: NodeId,
    parameters: &[Slot],
    arguments: Vec<Term>,
) -> Translated {
    let Some(body) = encoder.frame.body else {
        return Err(Untranslatable::new("a `let` function outside any body"));
    };
    enter(encoder, (body, definition), &arguments)?;

    let result = encoder.in_frame(encoder.frame.clone(), |encoder| {
        for (&parameter, argument) in parameters.iter().zip(arguments) {
            encoder.bind(parameter, argument);
        }
        encoder.evaluate(definition)
    });
    encoder.calls.stack.pop();
    Ok(result)
}

fn enter(
    encoder: &mut Encoder<'_>,
    definition: (BodyIndex, NodeId),
    arguments: &[Term],
) -> Translated<()> {
    let is_open = !arguments.iter().all(is_constant);
    let running = encoder
        .calls
        .stack
        .iter()
        .filter(|(other, _)| *other == definition);
    let open_depth = running.clone().filter(|(_, is_open)| *is_open).count();

    let limit = encoder.state.ranges.recursion_depth;
    if is_open && open_depth >= limit {
        return Err(Untranslatable(format!(
            "a recursion more than {limit} calls deep"
        )));
    }
    if running.count() >= MAX_CONSTANT_DEPTH + encoder.state.objects.len() {
        return Err(Untranslatable(format!(
            "a recursion more than {MAX_CONSTANT_DEPTH} calls deep"
        )));
    }
    encoder.calls.stack.push((definition, is_open));
    Ok(())
}

fn is_constant(term: &Term) -> bool {
    let has_constant_data = match &term.data {
        Data::Boolean(bit) => bit.as_constant().is_some(),
        Data::Number(number) => number.numerator.as_constant().is_some(),
        Data::Text(text) => text.as_constant().is_some(),
        Data::Choice(choice) => choice.as_constant().is_some(),
        Data::Nothing | Data::List(_) | Data::Record(_) => false,
    };
    has_constant_data && term.null.as_constant().is_some()
}
