//! Reads an expression as an unknown, and adds to the theory what its form tells.

use ocl_core::{Access, Body, BodyIndex, Constant, Node, NodeId, NodeKind, VariableRole};
use ocl_semantics::{NumberOp, Op, Type, TypeOp};

use super::order::MAX_EXACT;
use super::quantifiers::{self, Rule};
use super::theory::{Key, Sort, Symbol, Theory, Unknown};
use crate::circuit::Bit;
use crate::encode::Moment;
use crate::symbolic::Term;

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
                let key = Key::plain(symbol, Vec::new());
                Some(self.remembered(key, |it| {
                    it.theory.any(&variable.ty, code.rules.has_invalid)
                }))
            };
            variables.push(match variable.role {
                VariableRole::Argument(index) => shared(Symbol::Argument(index)),
                VariableRole::Result => shared(Symbol::Result),
                VariableRole::Context if code.selves.first() == Some(&slot) && this.is_some() => {
                    this.map(|it| self.as_read_in(code, it.clone()))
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
            NodeKind::AsCollection(..) => (
                Some(Symbol::AsCollection(node.ty.clone())),
                Access::default(),
            ),
            NodeKind::LetFunction { body, .. } => return self.value(run, *body),
            _ => (None, Access::default()),
        };

        let nodes = node.kind.operands();
        let operands: Vec<Unknown> = nodes.iter().map(|&it| self.value(run, it)).collect();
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

        // An object's property is the same in every dialect.
        let is_of_object = matches!(node.kind, NodeKind::Property { .. })
            && matches!(&operands[..], [source] if matches!(source.point, Some((Sort::Object, _))));
        let has_invalid = body.rules.has_invalid || is_of_object;

        let make = |this: &mut Self| {
            let known = match node.kind {
                _ if access.is_safe => None,
                NodeKind::Library {
                    op: Op::Type(TypeOp::AllInstances),
                    source,
                    ..
                } if matches!(body[source].kind, NodeKind::Constant(Constant::Type(_))) => {
                    this.theory.instances(&node.ty, moment)
                }
                NodeKind::AsCollection(..) => this.as_collection(&operands[0], &node.ty, moment),
                NodeKind::Library { op, .. } => this.library(body, op, &nodes, &operands, moment),
                NodeKind::Property {
                    property,
                    from: None,
                    ..
                } if is_of_object && !access.is_exact => {
                    this.stored(property, &operands[0], &node.ty, moment)
                }
                _ => None,
            };
            Unknown {
                varies,
                ..known.unwrap_or_else(|| this.theory.any(&node.ty, has_invalid))
            }
        };
        let Some(symbol) = symbol else {
            return make(self);
        };

        let key = Key {
            symbol,
            operands: operands.iter().map(|operand| operand.id).collect(),
            dialect: (!is_of_object).then_some(body.scope.dialect),
            manner: Some((moment, access.is_safe, access.is_exact)),
        };
        let value = self.remembered(key, make);
        self.as_read_in(body, value)
    }

    /// A dialect without `invalid` reads that as null.
    pub(super) fn as_read_in(&self, body: &Body, mut value: Unknown) -> Unknown {
        if !body.rules.has_invalid {
            value.term = value.term.without_invalid(self.theory.c);
        }
        value
    }

    pub(super) fn remembered(
        &mut self,
        key: Key,
        make: impl FnOnce(&mut Self) -> Unknown,
    ) -> Unknown {
        if let Some(known) = self.theory.known.get(&key) {
            return known.clone();
        }
        let unknown = make(self);
        self.theory.known.insert(key, unknown.clone());
        unknown
    }

    fn constant(&mut self, constant: &Constant) -> Unknown {
        let key = Key::plain(Symbol::Constant(format!("{constant:?}")), Vec::new());
        self.remembered(key, |this| {
            let order = &this.theory.order;
            let point = match constant {
                Constant::Null => return this.theory.of_term(Term::NULL, false),
                Constant::Invalid => return this.theory.of_term(Term::INVALID, false),
                Constant::Boolean(truth) => {
                    return this.theory.of_term(Bit::from(*truth).into(), false);
                }
                Constant::String(text) => Some((Sort::Text, order.text(text))),
                Constant::Literal(class, index) => {
                    Some((Sort::Literal(*class), this.theory.whole(*index)))
                }
                _ => exact(constant).map(|number| (Sort::Number, order.number(number))),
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
}

fn exact(constant: &Constant) -> Option<f64> {
    match *constant {
        Constant::Integer(number) if number.unsigned_abs() < MAX_EXACT => Some(number as f64),
        Constant::Real(real) => Some(real),
        _ => None,
    }
}
