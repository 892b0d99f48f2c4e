//! What the library's logic, comparisons and sizes tell of their operands.

use ocl_core::{Body, Connective, EvaluationRules, NodeId};
use ocl_semantics::{AnyOp, CollectionOp, CompareOp, LogicOp, Op, StringOp, Type};

use super::order::Point;
use super::theory::{Key, Sort, Symbol, Unknown};
use super::translation::Translator;
use crate::circuit::{Bit, Circuit};
use crate::encode::{Moment, connected};
use crate::symbolic::{Data, Term};

impl Translator<'_> {
    pub(super) fn has_same_data(&self, a: &Unknown, b: &Unknown) -> Option<Bit> {
        let c = self.theory.c;
        match (&a.term.data, &b.term.data, &a.point, &b.point) {
            _ if a.id == b.id => Some(Bit::TRUE),
            (Data::Boolean(a), Data::Boolean(b), ..) => Some(c.same(*a, *b)),
            (_, _, Some((sort, a)), Some((other, b))) if sort == other => {
                Some(self.theory.order.is_equal(*a, *b))
            }
            _ => None,
        }
    }

    pub(super) fn library(
        &mut self,
        body: &Body,
        op: Op,
        nodes: &[NodeId],
        operands: &[Unknown],
        moment: Moment,
    ) -> Option<Unknown> {
        let c = self.theory.c;
        let source = &operands[0];
        let term = match (op, operands) {
            (_, [left, right]) if let Some(connective) = Connective::of(op) => {
                let term = connected(
                    c,
                    connective,
                    &self.as_boolean(left),
                    &self.as_boolean(right),
                );
                if body.rules.has_invalid {
                    term
                } else {
                    term.without_invalid(c)
                }
            }
            (Op::Logic(LogicOp::Not), _) => Term {
                data: Data::Boolean(self.as_boolean(source).is(c, false)),
                ..source.term.clone()
            },
            (Op::Compare(op), [left, right]) => {
                let may_be_reals = nodes.iter().all(|&it| body[it].ty != Type::Integer);
                self.comparison(body, op, [left, right], may_be_reals)
            }
            // After a call, an object that a variable holds may be gone.
            (Op::Any(AnyOp::IsUndefined | AnyOp::IsDefined), _)
                if moment == Moment::After && source.collection.is_none() =>
            {
                return None;
            }
            (Op::Any(AnyOp::IsUndefined), _) => (!source.term.is_defined(c)).into(),
            (Op::Any(AnyOp::IsDefined), _) => source.term.is_defined(c).into(),
            (Op::Collection(CollectionOp::IsEmpty), _) => strict(
                c,
                body,
                operands,
                (!self.theory.is_filled(source.collection?)).into(),
            ),
            (Op::Collection(CollectionOp::NotEmpty), _) => strict(
                c,
                body,
                operands,
                self.theory.is_filled(source.collection?).into(),
            ),
            (Op::Collection(CollectionOp::Size), _) => {
                let size = self.theory.collections[source.collection?].size;
                let mut size = self.theory.of_point(Some((Sort::Number, size)));
                size.term = strict(c, body, operands, size.term);
                return Some(size);
            }
            (
                Op::Collection(op @ (CollectionOp::Includes | CollectionOp::Excludes)),
                [_, element],
            ) => {
                let is_member = self.membership(source, element, &body[nodes[1]].ty, moment)?;
                let is_true = is_member.negated_if(op == CollectionOp::Excludes);

                // The dialects differ on undefined operands.
                let result = self.theory.any(&Type::Boolean, body.rules.has_invalid);
                let are_defined = c.and(source.term.is_defined(c), element.term.is_defined(c));
                let agrees = c.choose(is_true, result.term.is(c, true), result.term.is(c, false));
                self.theory.implies(are_defined, agrees);
                result.term
            }
            (Op::String(StringOp::Size), _) => {
                let size = self.theory.any(&Type::Integer, body.rules.has_invalid);
                let is_negative = self
                    .theory
                    .order
                    .is_less(size.point?.1, self.theory.whole(0));
                self.theory.facts.push(!is_negative);
                return Some(size);
            }
            _ => return None,
        };
        Some(self.theory.of_term(term, true))
    }

    /// If both are defined, whether the collection has the element.
    fn membership(
        &mut self,
        source: &Unknown,
        element: &Unknown,
        ty: &Type,
        moment: Moment,
    ) -> Option<Bit> {
        let c = self.theory.c;
        let collection = source.collection?;
        let own_type = &self.theory.collections[collection].element;
        // A number may stand for an equal one of another type.
        let is_number = matches!(element.point?, (Sort::Number, _));
        if is_number
            || may_be_gone(element, moment)
            || !self.theory.program.scope.conforms(ty, own_type)
        {
            return None;
        }

        let key = Key::plain(Symbol::Membership, vec![source.id, element.id]);
        let membership = self.remembered(key, |this| this.theory.defined(&Type::Boolean));
        let is_member = membership.term.is(c, true);
        let is_known = c.all([
            source.term.is_defined(c),
            element.term.is_defined(c),
            is_member,
        ]);
        self.theory
            .add_member(collection, is_known, element.clone());
        Some(is_member)
    }

    /// One value before `->`, which is a collection of that value, or an empty one for null.
    pub(super) fn as_collection(
        &mut self,
        value: &Unknown,
        ty: &Type,
        moment: Moment,
    ) -> Option<Unknown> {
        let c = self.theory.c;
        if value.point.is_none() || may_be_gone(value, moment) {
            return None;
        }

        let mut result = self.theory.defined(ty);
        let collection = result.collection?;
        let is_defined = value.term.is_defined(c);
        let size = self.theory.collections[collection].size;
        for (holds, count) in [(is_defined, 1), (!is_defined, 0)] {
            let has_count = self.theory.order.is_equal(size, self.theory.whole(count));
            self.theory.implies(holds, has_count);
        }
        self.theory
            .add_member(collection, is_defined, value.clone());

        result.term = result.term.invalid_if(c, value.term.invalid);
        Some(result)
    }

    /// A value whose type the checker could not tell may still be either Boolean.
    pub(super) fn as_boolean(&self, unknown: &Unknown) -> Term {
        match unknown.term.data {
            Data::Boolean(_) => unknown.term.clone(),
            _ => Term {
                data: Data::Boolean(self.theory.c.input()),
                ..unknown.term.clone()
            },
        }
    }

    fn comparison(
        &mut self,
        body: &Body,
        op: CompareOp,
        [left, right]: [&Unknown; 2],
        may_be_reals: bool,
    ) -> Term {
        let c = self.theory.c;
        let operands = [left.clone(), right.clone()];
        let mut is_same = self.has_same_data(left, right).unwrap_or_else(|| c.input());
        let is_equality = matches!(
            op,
            CompareOp::Equal | CompareOp::NotEqual | CompareOp::WeakEqual
        );
        if is_equality && may_be_reals && body.rules.tolerates_rounding {
            is_same = c.or(is_same, self.are_near(left, right));
        }
        let is_equal = c.choose(
            c.or(left.term.null, right.term.null),
            c.and(left.term.null, right.term.null),
            is_same,
        );
        let has_invalid = c.or(left.term.invalid, right.term.invalid);

        let order = &self.theory.order;
        match (op, left.point, right.point) {
            (CompareOp::Equal, ..) => Term::from(is_equal).invalid_if(c, has_invalid),
            (CompareOp::NotEqual, ..) => Term::from(!is_equal).invalid_if(c, has_invalid),
            (CompareOp::WeakEqual, ..) => strict(c, body, &operands, is_equal.into()),
            (_, Some((sort @ (Sort::Number | Sort::Text), a)), Some((other, b)))
                if sort == other =>
            {
                let holds = match op {
                    CompareOp::Less => order.is_less(a, b),
                    CompareOp::LessOrEqual => !order.is_less(b, a),
                    CompareOp::Greater => order.is_less(b, a),
                    _ => !order.is_less(a, b),
                };
                strict(c, body, &operands, holds.into())
            }
            _ => self.theory.any(&Type::Boolean, body.rules.has_invalid).term,
        }
    }

    /// Whether two Reals may differ by so little that they count as equal.
    fn are_near(&mut self, left: &Unknown, right: &Unknown) -> Bit {
        let c = self.theory.c;
        let (Some((Sort::Number, a)), Some((Sort::Number, b))) = (left.point, right.point) else {
            return Bit::FALSE;
        };

        let key = Key::plain(
            Symbol::Nearness,
            vec![left.id.min(right.id), left.id.max(right.id)],
        );
        let nearness = self.remembered(key, |this| this.theory.defined(&Type::Boolean));
        c.all([
            nearness.term.is(c, true),
            self.may_be_near(a, b),
            self.may_be_near(b, a),
        ])
    }

    /// Only a literal tells how far from it a value lies. The margin is doubled, to allow for rounding.
    fn may_be_near(&self, value: Point, literal: Point) -> Bit {
        let order = &self.theory.order;
        let Some(number) = order.as_number(literal) else {
            return Bit::TRUE;
        };

        let margin = 2.0 * EvaluationRules::TOLERANCE;
        let is_below = order.is_less(value, order.number(number - margin));
        let is_above = order.is_less(order.number(number + margin), value);
        self.theory.c.and(!is_below, !is_above)
    }
}

/// After a call, an object of the state before it may not exist any more.
fn may_be_gone(value: &Unknown, moment: Moment) -> bool {
    let is_object = matches!(value.point, Some((Sort::Object, _)));
    is_object && moment == Moment::After && !value.exists_at.contains(&moment)
}

/// The result of an operation that any undefined operand makes undefined.
fn strict(c: &Circuit, body: &Body, operands: &[Unknown], result: Term) -> Term {
    let fails = c.any(operands.iter().map(|operand| !operand.term.is_defined(c)));
    if body.rules.has_invalid {
        result.invalid_if(c, fails)
    } else {
        result.null_if(c, fails)
    }
}
