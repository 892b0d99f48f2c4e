//! The standard library on terms. Each operation gives what the evaluator's does, or says that it cannot.

mod collections;
mod comparisons;
mod numbers;
mod patterns;
mod reflection;
mod sequences;
mod strings;

use ocl_core::{Connective, Node, NodeId, NodeKind, Truth};
use ocl_semantics::{LogicOp, Op, Type};

pub(super) use self::collections::flattened;
use super::encoder::Encoder;
use super::state::Moment;
use crate::circuit::{Bit, Circuit, Integer};
use crate::symbolic::{Data, List, Number, Term, Text, Translated, Untranslatable};

enum Failure {
    /// The result is always the dialect's undefined value.
    Undefined,
    Untranslatable(Untranslatable),
}

impl From<Untranslatable> for Failure {
    fn from(what: Untranslatable) -> Failure {
        Failure::Untranslatable(what)
    }
}

type Outcome<T = Term> = Result<T, Failure>;

/// The source, then the arguments. Asking for one as a certain type makes the result undefined where it is null.
struct Operands<'o> {
    c: &'o Circuit,
    terms: &'o [Term],
    name: &'static str,
    source_type: &'o Type,
    result_type: &'o Type,
    failures: Vec<Bit>,
}

impl<'o> Operands<'o> {
    fn fail_if(&mut self, condition: Bit) {
        self.failures.push(condition);
    }

    fn is_failure(&self) -> Bit {
        self.c.any(self.failures.iter().copied())
    }

    /// As an element of a collection, which may be null.
    fn element(&self, index: usize) -> Term {
        self.terms[index].clone().assumed_valid()
    }

    fn data(&mut self, index: usize) -> &'o Data {
        self.fail_if(self.terms[index].null);
        &self.terms[index].data
    }

    fn boolean(&mut self, index: usize) -> Outcome<Bit> {
        match self.data(index) {
            Data::Boolean(bit) => Ok(*bit),
            other => Err(self.mismatch(other)),
        }
    }

    fn number(&mut self, index: usize) -> Outcome<&'o Number> {
        match self.data(index) {
            Data::Number(number) => Ok(number),
            other => Err(self.mismatch(other)),
        }
    }

    fn integer(&mut self, index: usize) -> Outcome<&'o Integer> {
        let number = self.number(index)?;
        if !number.is_whole() {
            return Err(self.unsupported());
        }
        self.fail_if(number.is_real);
        Ok(&number.numerator)
    }

    fn text(&mut self, index: usize) -> Outcome<&'o Text> {
        match self.data(index) {
            Data::Text(text) => Ok(text),
            other => Err(self.mismatch(other)),
        }
    }

    fn list(&mut self, index: usize) -> Outcome<&'o List> {
        match self.data(index) {
            Data::List(list) => Ok(list),
            other => Err(self.mismatch(other)),
        }
    }

    fn mismatch(&self, data: &Data) -> Failure {
        match data {
            Data::Nothing => Failure::Undefined,
            _ => self.unsupported(),
        }
    }

    fn unsupported(&self) -> Failure {
        Untranslatable(format!("`{}`", self.name)).into()
    }
}

pub(super) fn call(encoder: &mut Encoder<'_>, node: &Node) -> Translated {
    let NodeKind::Library {
        op,
        name,
        source,
        ref arguments,
        access,
    } = node.kind
    else {
        return Err(Untranslatable::new("an unknown operation"));
    };
    let c = encoder.c;
    if let (Some(connective), &[right]) = (Connective::of(op), &arguments[..]) {
        return Ok(connect(encoder, connective, source, right, access.is_safe));
    }

    let source_type = &encoder.body()[source].ty;
    let source = collection_source(encoder, source, access.is_safe);
    let is_skipped = c.and(Bit::from(access.is_safe), source.null);

    let terms = [vec![source], encoder.evaluate_all(arguments)].concat();
    let has_invalid = c.and(
        Bit::from(!op.tests_definedness()),
        c.any(terms.iter().map(|term| term.invalid)),
    );
    let mut operands = Operands {
        c,
        terms: &terms,
        name,
        source_type,
        result_type: &node.ty,
        failures: Vec::new(),
    };

    let moment = if access.at_pre {
        Moment::Before
    } else {
        encoder.moment
    };
    let (outcome, doubt) =
        encoder.isolated(
            |encoder| match encoder.at(moment, |it| apply(it, op, &mut operands)) {
                Ok(result) => result,
                Err(Failure::Undefined) => encoder.undefined(),
                Err(Failure::Untranslatable(what)) => encoder.or_gap(Err(what)),
            },
        );

    let fails = operands.is_failure();
    encoder.add_doubt(doubt.only_if(c, c.all([!has_invalid, !fails, !is_skipped])));
    let result = encoder.undefined_if(fails, outcome);
    Ok(result.invalid_if(c, has_invalid).null_if(c, is_skipped))
}

/// After `?->`, the collection has lost its nulls.
pub(super) fn collection_source(encoder: &mut Encoder<'_>, source: NodeId, is_safe: bool) -> Term {
    let mut source = encoder.evaluate(source);
    if let (true, Data::List(list)) = (is_safe, &source.data) {
        let keep: Vec<Bit> = list.entries.iter().map(|entry| !entry.value.null).collect();
        source.data = Data::List(list.filter(encoder.c, &keep));
    }
    source
}

fn apply(encoder: &mut Encoder<'_>, op: Op, operands: &mut Operands<'_>) -> Outcome {
    match op {
        Op::Logic(op) => {
            let result = negation(op, operands).unwrap_or(Term::NULL);
            let has_null = operands.c.any(operands.terms.iter().map(|term| term.null));
            operands.failures.clear();
            Ok(result.null_if(operands.c, has_null))
        }
        Op::TwoValuedLogic(op) => negation(op, operands),
        Op::Compare(op) => comparisons::compare(op, encoder.rules(), operands),
        Op::Order(op) => comparisons::order(op, operands),
        Op::Number(op) => numbers::apply(encoder, op, operands),
        Op::String(op) => strings::apply(encoder, op, operands),
        Op::Collection(op) => collections::apply(encoder, op, operands),
        Op::Any(op) => reflection::of_any_value(encoder, op, operands),
        Op::Object(op) => reflection::of_object(encoder, op, operands),
        Op::Type(op) => reflection::of_type(encoder, op, operands),
        Op::Map(_) | Op::Iterator(_) | Op::Message(_) | Op::Uml(_) | Op::Extension(_) => {
            Err(operands.unsupported())
        }
    }
}

/// `not` and `xor`, which need all their operands.
fn negation(op: LogicOp, operands: &mut Operands<'_>) -> Outcome {
    let left = operands.boolean(0)?;
    let right = if op == LogicOp::Xor {
        operands.boolean(1)?
    } else {
        Bit::TRUE
    };
    Ok(operands.c.xor(left, right).into())
}

fn connect(
    encoder: &mut Encoder<'_>,
    connective: Connective,
    left: NodeId,
    right: NodeId,
    is_safe: bool,
) -> Term {
    let c = encoder.c;

    let (left, left_doubt) = encoder.isolated(|encoder| encoder.evaluate(left));
    let shortcuts = Truth::ALL
        .into_iter()
        .filter(|&truth| connective.short_circuit(truth).is_some());
    let is_short = c.any(shortcuts.map(|truth| has_truth(c, &left, truth)));
    let is_needed = c.or(!is_short, left_doubt.gap);
    let (right, right_doubt) =
        encoder.isolated(|encoder| encoder.guarded(is_needed, |it| it.evaluate(right)));

    // Where the right side decides alone, it does not matter what the left side is.
    let right_decides = c.all([
        Bit::from(!connective.is_two_valued),
        right.is(c, connective.right_decides),
        !right_doubt.gap,
    ]);
    encoder.add_doubt(left_doubt.closed_if(c, right_decides).or(c, right_doubt));

    let result = encoder.in_own_dialect(connected(c, connective, &left, &right));
    result.null_if(c, c.and(Bit::from(is_safe), left.null))
}

/// The table says when the result is invalid. It is null where that does not hold and nothing decides.
pub(crate) fn connected(c: &Circuit, connective: Connective, left: &Term, right: &Term) -> Term {
    let mut invalid = Vec::new();
    for left_truth in Truth::ALL {
        for right_truth in Truth::ALL {
            if connective.apply(left_truth, right_truth) == Truth::Invalid {
                invalid.push(c.and(
                    has_truth(c, left, left_truth),
                    has_truth(c, right, right_truth),
                ));
            }
        }
    }

    let is_decided = c.or(
        left.is(c, connective.left_decides),
        right.is(c, connective.right_decides),
    );
    let is_open = c.and(!is_decided, c.or(left.null, right.null));
    let result = Term::from(is_decided.negated_if(!connective.right_decides));
    result.null_if(c, is_open).invalid_if(c, c.any(invalid))
}

fn has_truth(c: &Circuit, term: &Term, truth: Truth) -> Bit {
    match truth {
        Truth::False => term.is(c, false),
        Truth::True => term.is(c, true),
        Truth::Null => term.null,
        Truth::Invalid => term.invalid,
    }
}
