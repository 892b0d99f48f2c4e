//! Equality, and the order of numbers and Strings.

use ocl_core::EvaluationRules;
use ocl_semantics::{CompareOp, OrderOp};

use super::{Failure, Operands, Outcome};
use crate::circuit::{Bit, Circuit, Integer};
use crate::symbolic::{Data, Number, Term, Translated};

pub(super) fn compare(
    op: CompareOp,
    rules: &EvaluationRules,
    operands: &mut Operands<'_>,
) -> Outcome {
    let c = operands.c;
    let left = operands.element(0);
    let right = operands.element(1);
    if !matches!(op, CompareOp::Equal | CompareOp::NotEqual) {
        operands.fail_if(c.or(left.null, right.null));
    }

    let holds = match op {
        CompareOp::Equal | CompareOp::WeakEqual => are_equal(c, rules, &left, &right)?,
        CompareOp::NotEqual => !are_equal(c, rules, &left, &right)?,
        CompareOp::Less => left.is_less(c, &right)?,
        CompareOp::LessOrEqual => !right.is_less(c, &left)?,
        CompareOp::Greater => right.is_less(c, &left)?,
        CompareOp::GreaterOrEqual => !left.is_less(c, &right)?,
    };
    Ok(holds.into())
}

fn are_equal(c: &Circuit, rules: &EvaluationRules, left: &Term, right: &Term) -> Translated<Bit> {
    let is_equal = left.is_equal(c, right)?;
    let (Data::Number(a), Data::Number(b)) = (&left.data, &right.data) else {
        return Ok(is_equal);
    };

    let are_reals = c.all([
        left.is_defined(c),
        right.is_defined(c),
        a.is_real,
        b.is_real,
    ]);
    if !rules.tolerates_rounding || are_reals == Bit::FALSE {
        return Ok(is_equal);
    }
    let is_near = a.is_near(c, b, EvaluationRules::TOLERANCE.recip().round() as i128)?;
    Ok(c.or(is_equal, c.and(are_reals, is_near)))
}

pub(super) fn order(op: OrderOp, operands: &mut Operands<'_>) -> Outcome {
    let c = operands.c;
    if *operands.data(0) == Data::Nothing || *operands.data(1) == Data::Nothing {
        return Err(Failure::Undefined);
    }
    let left = operands.element(0).assumed_defined();
    let right = operands.element(1).assumed_defined();

    Ok(match op {
        OrderOp::Max => extreme(c, left, right, true)?,
        OrderOp::Min => extreme(c, left, right, false)?,
        OrderOp::CompareTo => {
            let sign = c.count(&[right.is_less(c, &left)?]);
            c.choose_integer(left.is_less(c, &right)?, &Integer::constant(-1), &sign)
                .into()
        }
    })
}

/// With a Real on either side, the result is a Real.
pub(super) fn extreme(c: &Circuit, a: Term, b: Term, is_greatest: bool) -> Translated {
    let takes_b = if is_greatest {
        a.is_less(c, &b)?
    } else {
        b.is_less(c, &a)?
    };
    let is_real = c.or(is_real(&a), is_real(&b));

    let winner = Term::choose(c, takes_b, b, a)?;
    Ok(match &winner.data {
        Data::Number(number) => Number {
            is_real,
            ..Number::clone(number)
        }
        .into(),
        _ => winner,
    })
}

fn is_real(term: &Term) -> Bit {
    match &term.data {
        Data::Number(number) => number.is_real,
        _ => Bit::FALSE,
    }
}
