//! Reads an expression as an unknown, and adds to the theory what its form tells.

use ocl_core::{
    Access, Body, BodyIndex, Connective, Constant, Node, NodeId, NodeKind, Program, Source,
    VariableRole,
};
use ocl_semantics::{
    AnyOp, CollectionOp, CompareOp, LogicOp, NumberOp, Op, PropertyId, PropertyKind, Type,
};

use super::quantifiers::{self, Rule};
use super::scale::exact;
use super::theory::{Key, Premise, Sort, Symbol, Theory, Unknown};
use crate::circuit::{Bit, Circuit, Integer};
use crate::encode::{Moment, connected};
use crate::symbolic::{Data, Term};

/// A condition in the text, and when an evaluation comes to it.
pub(super) struct Probe {
    pub(super) node: NodeId,
    pub(super) is_reached: Bit,
    pub(super) value: Unknown,
}

/// One run of a body.
#[derive(Clone)]
pub(super) struct Run {
    pub(super) body: BodyIndex,
    pub(super) variables: Vec<Option<Unknown>>,
    pub(super) moment: Moment,
    /// With `None`, the run leaves no probes.
    pub(super) path: Option<Bit>,
}

pub(super) struct Translator<'a> {
    pub(super) theory: Theory<'a>,
    pub(super) rules: Vec<Rule>,
    pub(super) probes: Vec<Probe>,
}

impl<'a> Translator<'a> {
    pub(super) fn new(theory: Theory<'a>) -> Translator<'a> {
        Translator {
            theory,
            rules: Vec::new(),
            probes: Vec::new(),
        }
    }

    /// The first `self` is `this`. Every run has the same arguments and result.
    pub(super) fn start(&mut self, body: BodyIndex, this: Option<&Unknown>, moment: Moment) -> Run {
        let code = &self.theory.program[body];
        let mut variables = Vec::new();
        for (slot, variable) in code.slots().zip(&code.variables) {
            let mut shared = |symbol| {
                let key = Key {
                    symbol,
                    operands: Vec::new(),
                    manner: None,
                };
                Some(self.remembered(key, |it| {
                    it.theory.any(&variable.ty, code.rules.has_invalid)
                }))
            };
            variables.push(match variable.role {
                VariableRole::Argument(index) => shared(Symbol::Argument(index)),
                VariableRole::Result => shared(Symbol::Result),
                VariableRole::Context if code.selves.first() == Some(&slot) && this.is_some() => {
                    this.cloned()
                }
                VariableRole::Context => Some(self.theory.context_object(&variable.ty)),
                VariableRole::External | VariableRole::Local => None,
            });
        }
        Run {
            body,
            variables,
            moment,
            path: None,
        }
    }

    /// Whether all of a constraint's conditions are true.
    pub(super) fn holds(&mut self, run: &mut Run) -> Bit {
        let c = self.theory.c;
        let conditions = &self.theory.program[run.body].conditions;
        let truths: Vec<Bit> = conditions
            .iter()
            .map(|&node| self.value(run, node).term.is(c, true))
            .collect();
        c.all(truths)
    }

    pub(super) fn value(&mut self, run: &mut Run, id: NodeId) -> Unknown {
        let body = &self.theory.program[run.body];
        let node = &body[id];
        if self.theory.is_overgrown() {
            return self.theory.of_term(Term::NULL, false);
        }

        let value = stacker::maybe_grow(256 << 10, 4 << 20, || self.translate(run, body, node));
        let is_name = matches!(node.kind, NodeKind::Variable(_) | NodeKind::Let { .. });
        if let Some(is_reached) = run
            .path
            .filter(|_| node.ty == Type::Boolean && value.varies && !is_name)
        {
            self.probes.push(Probe {
                node: id,
                is_reached,
                value: value.clone(),
            });
        }
        value
    }

    /// The value, where the evaluation comes to it only on this condition.
    pub(super) fn value_if(&mut self, run: &mut Run, id: NodeId, condition: Bit) -> Unknown {
        let outer = run.path;
        run.path = outer.map(|path| self.theory.c.and(path, condition));
        let value = self.value(run, id);
        run.path = outer;
        value
    }

    fn translate(&mut self, run: &mut Run, body: &'a Body, node: &'a Node) -> Unknown {
        let (symbol, access) = match &node.kind {
            NodeKind::Constant(constant) => return self.constant(constant),
            NodeKind::Variable(slot) if let Some(value) = &run.variables[slot.0 as usize] => {
                return value.clone();
            }
            NodeKind::Let {
                variable,
                value,
                body,
            } => {
                run.variables[variable.0 as usize] = Some(self.value(run, *value));
                return self.value(run, *body);
            }
            &NodeKind::If {
                condition,
                then,
                otherwise: Some(otherwise),
            } => return self.choice(run, node, condition, [then, otherwise]),
            NodeKind::Iteration(iteration) => {
                return quantifiers::iteration(self, run, iteration, &node.ty);
            }
            NodeKind::Library {
                op: Op::Number(NumberOp::Negate),
                source,
                ..
            } if let NodeKind::Constant(constant) = &body[*source].kind
                && let Some(number) = exact(constant) =>
            {
                return self.constant(&Constant::Real(0.0 - number));
            }
            NodeKind::Library { op, access, .. } if !op.is_nondeterministic() => {
                (Some(Symbol::Library(*op, node.ty.clone())), *access)
            }
            NodeKind::Property {
                property,
                from,
                access,
                ..
            } => (
                Some(Symbol::Property(*property, *from, node.ty.clone())),
                *access,
            ),
            NodeKind::Call {
                operation, access, ..
            } => (Some(Symbol::Call(*operation)), *access),
            NodeKind::TuplePart { name, access, .. } => (Some(Symbol::Part(name.clone())), *access),
            NodeKind::LetFunction { body, .. } => return self.value(run, *body),
            _ => (None, Access::default()),
        };

        let operands: Vec<Unknown> = node
            .kind
            .operands()
            .into_iter()
            .map(|operand| self.value(run, operand))
            .collect();
        let moment = if access.at_pre {
            Moment::Before
        } else {
            run.moment
        };
        let reads_state = !matches!(node.kind, NodeKind::Library { op, .. } if !op.reads_state())
            && !matches!(
                node.kind,
                NodeKind::Collection(..)
                    | NodeKind::Record { .. }
                    | NodeKind::AsCollection(..)
                    | NodeKind::TuplePart { .. }
            );
        let varies = reads_state || operands.iter().any(|operand| operand.varies);

        let make = |this: &mut Self| {
            let known = match node.kind {
                _ if access.is_safe => None,
                NodeKind::Library { op, .. } => this.library(body, op, &operands, moment),
                NodeKind::Property {
                    property,
                    from: None,
                    ..
                } if operands.len() == 1 && !access.is_exact && !has_namesake(body, property) => {
                    this.stored(body, property, &operands[0], &node.ty, moment)
                }
                _ => None,
            };
            Unknown {
                varies,
                ..known.unwrap_or_else(|| this.theory.any(&node.ty, body.rules.has_invalid))
            }
        };
        let Some(symbol) = symbol else {
            return make(self);
        };

        let key = Key {
            symbol,
            operands: operands.iter().map(|operand| operand.id).collect(),
            manner: Some((body.scope.dialect, moment, access.is_safe, access.is_exact)),
        };
        self.remembered(key, make)
    }

    fn remembered(&mut self, key: Key, make: impl FnOnce(&mut Self) -> Unknown) -> Unknown {
        if let Some(known) = self.theory.known.get(&key) {
            return known.clone();
        }
        let unknown = make(self);
        self.theory.known.insert(key, unknown.clone());
        unknown
    }

    fn constant(&mut self, constant: &Constant) -> Unknown {
        let key = Key {
            symbol: Symbol::Constant(format!("{constant:?}")),
            operands: Vec::new(),
            manner: None,
        };
        self.remembered(key, |this| {
            let scale = &this.theory.scale;
            let point = match constant {
                Constant::Null => return this.theory.of_term(Term::NULL, false),
                Constant::Invalid => return this.theory.of_term(Term::INVALID, false),
                Constant::Boolean(truth) => {
                    return this.theory.of_term(Bit::from(*truth).into(), false);
                }
                Constant::String(text) => scale.text(text).map(|place| (Sort::Text, place)),
                Constant::Literal(class, index) => {
                    Some((Sort::Literal(*class), Integer::constant((*index).into())))
                }
                _ => exact(constant)
                    .and_then(|number| scale.number(number))
                    .map(|place| (Sort::Number, place)),
            };
            this.theory.of_point(point)
        })
    }

    fn choice(
        &mut self,
        run: &mut Run,
        node: &Node,
        condition: NodeId,
        branches: [NodeId; 2],
    ) -> Unknown {
        let c = self.theory.c;
        let has_invalid = self.theory.program[run.body].rules.has_invalid;
        let condition = self.value(run, condition);
        let mut result = self.theory.any(&node.ty, has_invalid);
        result.varies = condition.varies;

        self.theory
            .implies(!condition.term.is_defined(c), !result.term.is_defined(c));
        for (branch, truth) in branches.into_iter().zip([true, false]) {
            let is_taken = condition.term.is(c, truth);
            let value = self.value_if(run, branch, is_taken);
            result.varies |= value.varies;

            let has_same_data = self.has_same_data(&result, &value).unwrap_or(Bit::TRUE);
            let agrees = [
                c.same(result.term.null, value.term.null),
                c.same(result.term.invalid, value.term.invalid),
                c.implies(value.term.is_defined(c), has_same_data),
            ];
            self.theory.implies(is_taken, c.all(agrees));
        }
        result
    }

    fn has_same_data(&self, a: &Unknown, b: &Unknown) -> Option<Bit> {
        let c = self.theory.c;
        match (&a.term.data, &b.term.data, &a.point, &b.point) {
            _ if a.id == b.id => Some(Bit::TRUE),
            (Data::Boolean(a), Data::Boolean(b), ..) => Some(c.same(*a, *b)),
            (_, _, Some((sort, a)), Some((other, b))) if sort == other => Some(c.is_equal(a, b)),
            _ => None,
        }
    }

    fn library(
        &mut self,
        body: &Body,
        op: Op,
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
            (Op::Compare(op), [left, right]) => self.comparison(body, op, left, right),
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
                let size = self.theory.collections[source.collection?].size.clone();
                let mut size = self.theory.of_point(Some((Sort::Number, size)));
                size.term = strict(c, body, operands, size.term);
                return Some(size);
            }
            _ => return None,
        };
        Some(self.theory.of_term(term, true))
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

    fn comparison(&mut self, body: &Body, op: CompareOp, left: &Unknown, right: &Unknown) -> Term {
        let c = self.theory.c;
        let operands = [left.clone(), right.clone()];
        let is_same = self.has_same_data(left, right).unwrap_or_else(|| c.input());
        let is_equal = c.choose(
            c.or(left.term.null, right.term.null),
            c.and(left.term.null, right.term.null),
            is_same,
        );
        let has_invalid = c.or(left.term.invalid, right.term.invalid);

        match (op, &left.point, &right.point) {
            (CompareOp::Equal, ..) => Term::from(is_equal).invalid_if(c, has_invalid),
            (CompareOp::NotEqual, ..) => Term::from(!is_equal).invalid_if(c, has_invalid),
            (CompareOp::WeakEqual, ..) => strict(c, body, &operands, is_equal.into()),
            (_, Some((sort @ (Sort::Number | Sort::Text), a)), Some((other, b)))
                if sort == other =>
            {
                let holds = match op {
                    CompareOp::Less => c.is_less(a, b),
                    CompareOp::LessOrEqual => !c.is_less(b, a),
                    CompareOp::Greater => c.is_less(b, a),
                    _ => !c.is_less(a, b),
                };
                strict(c, body, &operands, holds.into())
            }
            _ => self.theory.any(&Type::Boolean, body.rules.has_invalid).term,
        }
    }

    /// A property that every class stores, so that its multiplicity tells its values.
    fn stored(
        &mut self,
        body: &Body,
        property: PropertyId,
        source: &Unknown,
        ty: &Type,
        moment: Moment,
    ) -> Option<Unknown> {
        let c = self.theory.c;
        let program = self.theory.program;
        let info = &program.scope[property];
        let is_plain = match info.kind {
            PropertyKind::Declared | PropertyKind::LinkEnd { .. } => true,
            PropertyKind::Role { association, .. } => program.scope[association].ends.len() == 2,
            PropertyKind::Links { .. } | PropertyKind::Defined | PropertyKind::ImplicitOpposite => {
                false
            }
        };
        let is_object = matches!(source.point, Some((Sort::Object, _)));
        if !is_plain
            || !is_object
            || info.is_derived
            || !info.qualifiers.is_empty()
            || !program.is_always(property, &Source::Stored)
        {
            return None;
        }

        // An object of the other state may not exist in this one.
        let may_be_gone = !source.exists_at.contains(&moment);
        let is_there = c.and(
            source.term.is_defined(c),
            if may_be_gone { c.input() } else { Bit::TRUE },
        );
        let mut value = self.theory.defined(ty);
        let multiplicity = info.multiplicity.as_ref();
        let is_assumed = if multiplicity.is_some() {
            self.theory.premise(Premise::Multiplicity(property))
        } else {
            Bit::FALSE
        };
        let applies = c.and(is_assumed, is_there);
        let is_role = info.kind != PropertyKind::Declared;

        match (value.collection, multiplicity) {
            (Some(collection), Some(multiplicity))
                if multiplicity.is_many() && is_reference(program, &info.element) =>
            {
                self.theory.collections[collection].holds_objects_at = Some(moment);
                let size = self.theory.collections[collection].size.clone();
                self.theory.implies(
                    applies,
                    !c.is_less(&size, &self.theory.whole(multiplicity.lower)),
                );
                if let Some(upper) = multiplicity.upper {
                    self.theory
                        .implies(applies, !c.is_less(&self.theory.whole(upper), &size));
                }
            }
            (Some(_), _) => value.term = value.term.null_if(c, c.input()),
            (None, _) => {
                // With too many links, no one object is the value.
                let has_several = if is_role { c.input() } else { Bit::FALSE };
                let is_null = c.input();
                let is_required = Bit::from(multiplicity.is_some_and(|it| it.lower > 0));
                self.theory
                    .implies(applies, c.and(!has_several, !c.and(is_required, is_null)));
                value.term = undefined_if(c, body, has_several, value.term.null_if(c, is_null));
            }
        }

        value.term = undefined_if(c, body, !is_there, value.term);
        if value.collection.is_none() {
            self.theory
                .note_object(value.term.is_defined(c), &mut value, ty, moment);
        }
        Some(value)
    }
}

/// A role that hides an inherited property may not be the one that the author means.
fn has_namesake(body: &Body, property: PropertyId) -> bool {
    let info = &body.scope[property];
    let mut named = body.scope.properties_named(&info.owner, &info.name);
    info.redefines.is_empty() && named.any(|it| body.scope[it].owner != info.owner)
}

fn is_reference(program: &Program, element: &Type) -> bool {
    element
        .as_class()
        .is_some_and(|class| program.scope.has_identity(class))
}

/// The result of an operation that any undefined operand makes undefined.
fn strict(c: &Circuit, body: &Body, operands: &[Unknown], result: Term) -> Term {
    let fails = c.any(operands.iter().map(|operand| !operand.term.is_defined(c)));
    undefined_if(c, body, fails, result)
}

fn undefined_if(c: &Circuit, body: &Body, condition: Bit, term: Term) -> Term {
    if body.rules.has_invalid {
        term.invalid_if(c, condition)
    } else {
        term.null_if(c, condition)
    }
}
