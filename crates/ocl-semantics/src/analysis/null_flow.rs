//! Follows a body's guards to each navigation, and finds those that may start from nothing.
//!
//! Kleene logic lets either operand of `and`, `or` and `implies` decide the result, so each guards the other.

use rustc_hash::{FxHashMap, FxHashSet};

use super::guards::{Guards, is_optional_reference};
use super::paths::Path;
use crate::{
    AnyOp, CollectionOp, CompareOp, ExprId, ExprKind, Iteration, IteratorOp, LogicOp, Op, Root,
    Scope, Type, Typed, VariableId,
};

/// Whether the value may be undefined at its place: it is an optional reference that no guard covers,
/// or is navigated to from one.
pub fn may_be_undefined(scope: &Scope, typed: &Typed, id: ExprId) -> bool {
    Flow::of(scope, typed).is_some_and(|flow| flow.undefined.contains(&id))
}

pub(crate) struct Unguarded {
    pub(crate) navigation: ExprId,
    pub(crate) source: ExprId,
    pub(crate) place: Place,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Place {
    /// The smallest whole condition around it, which a guard can stand before.
    pub(crate) condition: Option<ExprId>,
    /// That condition picks cases, rather than demanding something of them.
    pub(crate) is_test: bool,
    /// The result is only asked whether it is defined.
    is_probed: bool,
    /// The source of the implicit `collect` around it.
    pub(crate) collected: Option<ExprId>,
}

pub(crate) struct Flow<'a> {
    scope: &'a Scope,
    typed: &'a Typed,
    pub(crate) guards: Guards<'a>,
    /// What is defined at the place that the walk has reached.
    known: Vec<Path>,
    /// What is defined at every use of a `let` variable. Its value matters only there.
    at_uses: FxHashMap<VariableId, Vec<Path>>,
    undefined: FxHashSet<ExprId>,
    pub(crate) unguarded: Vec<Unguarded>,
}

impl<'a> Flow<'a> {
    pub(crate) fn of(scope: &'a Scope, typed: &'a Typed) -> Option<Flow<'a>> {
        typed
            .expression_ids()
            .find(|&id| is_optional_reference(scope, typed, id))?;
        let mut flow = Flow {
            scope,
            typed,
            guards: Guards::new(scope, typed),
            known: Vec::new(),
            at_uses: FxHashMap::default(),
            undefined: FxHashSet::default(),
            unguarded: Vec::new(),
        };
        // The conditions of one constraint must all hold.
        for id in typed.conditions() {
            flow.known.extend(flow.guards.proved(id, true));
        }
        flow.known.sort_unstable();
        flow.known.dedup();
        let is_alone = typed.conditions().nth(1).is_none();
        for root in &typed.roots {
            match *root {
                Root::Condition(id) | Root::Value(id) => {
                    if is_alone {
                        flow.known.clear();
                    }
                    flow.visit(id, Place::default());
                }
                Root::Messages {
                    condition: Some(condition),
                    messages,
                } => {
                    flow.visit(
                        condition,
                        Place {
                            is_test: true,
                            ..Place::default()
                        },
                    );
                    flow.visit_given(condition, true, messages, Place::default());
                }
                Root::Messages {
                    condition: None,
                    messages,
                } => flow.visit(messages, Place::default()),
                // A message is about objects that fail, and a statement changes what is defined.
                Root::Message(_) | Root::Constant(_) | Root::Statement(_) => {}
            }
        }
        Some(flow)
    }

    fn visit_given(&mut self, condition: ExprId, outcome: bool, id: ExprId, place: Place) {
        let outer = self.known.len();
        self.known.extend(self.guards.proved(condition, outcome));
        self.visit(id, place);
        self.known.truncate(outer);
    }

    fn visit(&mut self, id: ExprId, place: Place) {
        let typed = self.typed;
        let part = Place {
            is_test: place.is_test,
            ..Place::default()
        };
        let test = Place {
            is_test: true,
            ..part
        };

        match (&typed[id].kind, typed.op_call(id)) {
            (_, Some((Op::Logic(op), left, &[right]))) if op != LogicOp::Xor => {
                let left_place = if op == LogicOp::Implies { test } else { part };
                self.visit_given(right, op == LogicOp::And, left, left_place);
                self.visit_given(left, op != LogicOp::Or, right, part);
            }
            (_, Some((Op::Logic(_), ..))) => {
                typed.for_each_child(id, |operand| self.visit(operand, part))
            }
            (
                &ExprKind::If {
                    condition,
                    then,
                    otherwise,
                },
                _,
            ) => {
                let branch = if typed[id].ty == Type::Boolean {
                    part
                } else {
                    place
                };
                self.visit(condition, test);
                self.visit_given(condition, true, then, branch);
                if let Some(otherwise) = otherwise {
                    self.visit_given(condition, false, otherwise, branch);
                }
            }
            (&ExprKind::Let { variable, body }, _) => {
                self.visit(body, part);
                let uses = self
                    .at_uses
                    .remove(&variable)
                    .unwrap_or_else(|| self.known.clone());
                let outer = std::mem::replace(&mut self.known, uses);
                if let Some(value) = typed[variable].value {
                    self.visit(value, Place::default());
                }
                self.known = outer;
            }
            _ => {
                let condition = place
                    .condition
                    .or((typed[id].ty == Type::Boolean).then_some(id));
                self.visit_operand(id, Place { condition, ..place });
            }
        }

        if self.guards.is_in_doubt(id, &self.known) {
            self.undefined.insert(id);
        }
    }

    fn visit_operand(&mut self, id: ExprId, place: Place) {
        let typed = self.typed;
        match &typed[id].kind {
            ExprKind::Iteration(iteration) => return self.visit_iteration(iteration, place),
            &ExprKind::Variable(variable)
            | &ExprKind::LocalCall {
                function: variable, ..
            } if typed[variable].value.is_some() => {
                let known = &self.known;
                let uses = self.at_uses.entry(variable);
                uses.and_modify(|it| it.retain(|path| known.contains(path)))
                    .or_insert_with(|| known.clone());
            }
            _ => {}
        }

        let source = typed.source(id);
        typed.for_each_child(id, |part| {
            let is_probed = self.probes(id, part) || place.is_probed && Some(part) == source;
            self.visit(part, Place { is_probed, ..place });
        });

        let Some(source) = source.filter(|source| self.undefined.contains(source)) else {
            return;
        };
        let (ExprKind::Property { reach, .. } | ExprKind::Call { reach, .. }) = typed[id].kind
        else {
            if typed.passed_on(id).is_some() {
                self.undefined.insert(id);
            }
            return;
        };

        self.undefined.insert(id);
        if !reach.is_safe && !place.is_probed && self.guards.is_in_doubt(source, &self.known) {
            self.unguarded.push(Unguarded {
                navigation: id,
                source,
                place,
            });
        }
    }

    /// Whether `id` has a proper answer even if `part` is navigated to from nothing.
    fn probes(&self, id: ExprId, part: ExprId) -> bool {
        let typed = self.typed;
        let is_null_like = !self.scope.rules.has_invalid;
        match typed.op_call(id) {
            Some((op, ..)) if op.tests_definedness() => true,
            Some((Op::Compare(CompareOp::Equal | CompareOp::NotEqual), left, &[right])) => {
                is_null_like && (typed.is_null(left) || typed.is_null(right))
            }
            Some((Op::Any(AnyOp::IsKindOf | AnyOp::IsTypeOf), ..)) => is_null_like,
            Some((
                Op::Collection(CollectionOp::IsEmpty | CollectionOp::NotEmpty | CollectionOp::Size),
                ..,
            )) => is_null_like && typed.wrapped(part).is_some(),
            _ => false,
        }
    }

    fn visit_iteration(&mut self, iteration: &Iteration, place: Place) {
        let typed = self.typed;
        self.visit(iteration.source, place);
        if let Some(value) = iteration.accumulator.and_then(|it| typed[it].value) {
            self.visit(value, place);
        }
        let outer = self.known.len();
        // The body runs only for an element, and `?->` skips the undefined ones.
        if let Some(single) = typed.wrapped(iteration.source) {
            self.known.push(self.guards.paths.of(single));
        }
        if iteration.reach.is_safe {
            for &(variable, _) in &iteration.iterators {
                self.known.push(self.guards.paths.variable(variable));
            }
        }

        let collected = iteration.is_implicit.then_some(iteration.source);
        let is_test = iteration.op != IteratorOp::ForAll;
        self.visit(
            iteration.body,
            Place {
                is_test,
                collected,
                ..Place::default()
            },
        );
        self.known.truncate(outer);
    }
}
