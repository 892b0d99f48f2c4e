//! Protocol state machines in USE notation.

use std::sync::Arc;

use ocl_syntax::ast::{Commented, StateDecl, TransitionDecl};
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

        let mut state = State::new(name, StateKind::Machine, Vec::new());
        for child in Commented::children_of(machine.node) {
            if let Some(written) = StateDecl::cast(child.node) {
                state
                    .children
                    .extend(self.state(written, &child, class_context));
            } else if let Some(written) = TransitionDecl::cast(child.node) {
                state
                    .transitions
                    .extend(self.transition(written, class, class_context));
            }
        }

        // After a syntax error, a state may be missing only from the tree.
        if self.grammar.restricts_state_machines && self.errors.is_empty() {
            self.check_start_and_end(machine.node, &state.children);
        }
        class.state_machines.push(state);
    }

    fn state(
        &mut self,
        written: StateDecl<'_>,
        element: &Commented<'_>,
        class: &Context,
    ) -> Option<State> {
        let kind = match written.kind().map(|token| token.text) {
            Some("initial") => StateKind::Initial,
            Some("final") => StateKind::Final,
            _ => StateKind::Normal,
        };
        let mut state = State::new(self.declare(element)?, kind, Vec::new());

        if let Some(invariant) = written.invariant() {
            let context = Arc::new(Context {
                member: Member::State(state.name.text.clone()),
                ..class.clone()
            });
            state.invariant = Some(self.condition(BodyKind::StateInvariant, invariant, &context));
        }
        Some(state)
    }

    fn transition(
        &mut self,
        written: TransitionDecl<'_>,
        class: &mut Class,
        class_context: &Context,
    ) -> Option<Transition> {
        for state in written.node.names() {
            class.mentions.push(Mention::State(self.mention(state)));
        }
        if let Some(operation) = written.trigger() {
            class
                .mentions
                .push(Mention::Operation(self.mention(operation)));
        }

        let trigger = written.trigger().map(Token::name);
        let context = Arc::new(Context {
            member: trigger.clone().map_or(Member::None, Member::Trigger),
            ..class_context.clone()
        });
        let guard = written
            .guard()
            .map(|it| self.condition(BodyKind::Guard, it, &context));
        let postcondition = written
            .postcondition()
            .map(|it| self.condition(BodyKind::TransitionEffect, it, &context));

        Some(Transition {
            source: written.source()?.name(),
            target: written.target()?.name(),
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
        let initial = states.iter().filter(|it| it.kind == StateKind::Initial);
        if initial.count() != 1 {
            let message =
                "a state machine needs exactly one initial state, as in `start : initial`";
            self.report_on_name(machine, message);
        }

        let kinds: FxHashMap<&str, StateKind> = states
            .iter()
            .map(|it| (it.name.text.as_str(), it.kind))
            .collect();
        for transition in TransitionDecl::all_in(machine) {
            if let Some(source) = transition.source()
                && kinds.get(source.text) == Some(&StateKind::Final)
            {
                let message = "no transition may leave a final state";
                self.report(ProblemKind::InvalidModel, source.range(), message);
            }
            if let Some(target) = transition.target()
                && kinds.get(target.text) == Some(&StateKind::Initial)
            {
                let message = "no transition may lead to the initial state";
                self.report(ProblemKind::InvalidModel, target.range(), message);
            }
        }
    }
}
