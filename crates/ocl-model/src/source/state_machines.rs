//! Protocol state machines in USE notation.

use std::sync::Arc;

use ocl_syntax::SyntaxKind::*;
use ocl_syntax::ast::Commented;
use ocl_syntax::{Node, ProblemKind, Token};
use rustc_hash::FxHashMap;

use super::Lowering;
use crate::{BodyIndex, BodyKind, Class, Context, Member, Mention, State, StateKind, Transition};

impl Lowering<'_> {
    pub(super) fn state_machine(
        &mut self,
        machine: &Commented<'_>,
        class: &mut Class,
        class_context: &Context,
    ) {
        let Some(name) = self.declare(machine) else {
            return;
        };
        let (mut children, mut transitions) = (Vec::new(), Vec::new());
        for child in Commented::children_of(machine.node) {
            match child.node.kind() {
                STATE => children.extend(self.state(&child, class_context)),
                TRANSITION => transitions.extend(self.transition(child.node, class, class_context)),
                _ => {}
            }
        }
        // After a syntax error, a state may be missing only from the tree.
        if self.is_use && self.errors.is_empty() {
            self.check_start_and_end(machine.node, &children);
        }
        class.state_machines.push(State {
            transitions,
            ..State::new(name, StateKind::Machine, children)
        });
    }

    fn state(&mut self, state: &Commented<'_>, class: &Context) -> Option<State> {
        let name = self.declare(state)?;
        let invariant = state.node.child(CONDITION).map(|condition| {
            let context = Context {
                member: Member::State(name.text.clone()),
                ..class.clone()
            };
            self.condition(BodyKind::StateInvariant, condition, &Arc::new(context))
        });
        let kind = match state.node.names().nth(1).map(|token| token.text) {
            Some("initial") => StateKind::Initial,
            Some("final") => StateKind::Final,
            _ => StateKind::Normal,
        };
        Some(State {
            invariant,
            ..State::new(name, kind, Vec::new())
        })
    }

    fn transition(
        &mut self,
        node: Node<'_>,
        class: &mut Class,
        class_context: &Context,
    ) -> Option<Transition> {
        class.mentions.extend(
            node.names()
                .map(|state| Mention::State(self.mention(state))),
        );
        let event = node.child(TRANSITION_EVENT);
        let operation = event.and_then(Node::name).map(|name| self.mention(name));
        let trigger = operation.as_ref().map(|name| name.text.clone());
        class.mentions.extend(operation.map(Mention::Operation));
        let member = trigger.clone().map_or(Member::None, Member::Trigger);
        let context = Arc::new(Context {
            member,
            ..class_context.clone()
        });
        let (mut guard, mut postcondition) = (None, None);
        for (index, condition) in node.children_of(CONDITION).enumerate() {
            if index > 0
                || event.is_some_and(|event| event.range().end() <= condition.range().start())
            {
                postcondition =
                    Some(self.condition(BodyKind::TransitionEffect, condition, &context));
            } else {
                guard = Some(self.condition(BodyKind::Guard, condition, &context));
            }
        }
        let mut states = node.names().map(Token::name);
        Some(Transition {
            source: states.next()?,
            target: states.next()?,
            trigger,
            guard,
            postcondition,
        })
    }

    fn condition(&mut self, kind: BodyKind, node: Node<'_>, context: &Arc<Context>) -> BodyIndex {
        self.unnamed_body(kind, node, context);
        self.unit.bodies.len() - 1
    }

    fn check_start_and_end(&mut self, machine: Node<'_>, states: &[State]) {
        if states
            .iter()
            .filter(|state| state.kind == StateKind::Initial)
            .count()
            != 1
        {
            self.report_on_name(
                machine,
                "a state machine needs exactly one initial state, as in `start : initial`",
            );
        }
        let kinds: FxHashMap<&str, StateKind> = states
            .iter()
            .map(|it| (it.name.text.as_str(), it.kind))
            .collect();
        let rules = [
            (StateKind::Final, "no transition may leave a final state"),
            (
                StateKind::Initial,
                "no transition may lead to the initial state",
            ),
        ];
        for (state, (kind, message)) in machine
            .children_of(TRANSITION)
            .flat_map(|it| it.names().zip(rules))
        {
            if kinds.get(state.text) == Some(&kind) {
                self.report(ProblemKind::InvalidModel, state.range(), message);
            }
        }
    }
}
