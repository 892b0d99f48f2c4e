//! The states and transitions of the machines that a UML class owns.

use rustc_hash::FxHashSet;

use super::Reader;
use crate::xml::tree::Element;
use crate::{BodyIndex, BodyKind, Name, State, StateKind, Transition};

pub(super) fn is_state_machine(element: Element) -> bool {
    matches!(
        element.tag(),
        "ownedBehavior" | "classifierBehavior" | "ownedStateMachine" | "protocol"
    ) && matches!(
        element.metaclass(),
        "StateMachine" | "ProtocolStateMachine" | "ownedStateMachine" | "protocol"
    ) && element.id().is_some()
}

impl<'a> Reader<'a> {
    /// `None` for a vertex that no object can rest in, such as a choice.
    pub(super) fn state(&mut self, element: Element) -> Option<State> {
        let kind = match (element.tag(), element.metaclass()) {
            ("region", _) => StateKind::Region,
            ("subvertex", "State") => StateKind::Normal,
            ("subvertex", "FinalState") => StateKind::Final,
            ("subvertex", "Pseudostate")
                if matches!(element.get("kind"), None | Some("initial")) =>
            {
                StateKind::Initial
            }
            _ if is_state_machine(element) => StateKind::Machine,
            _ => return None,
        };
        let parts = element
            .elements()
            .filter(|child| matches!(child.tag(), "region" | "subvertex"));
        let children: Vec<State> = parts.filter_map(|part| self.state(part)).collect();
        if children.is_empty() && element.name().is_empty() && element.tag() != "subvertex" {
            return None;
        }

        let mut state = State::new(self.declare(element), kind, children);
        state.id = element.id().map(Name::from);
        state.allows_any_call = kind == StateKind::Machine
            && !matches!(element.metaclass(), "ProtocolStateMachine" | "protocol");
        Some(state)
    }

    /// The guards must have been read. A machine gets no transitions unless calls alone tell where it is.
    pub(super) fn transitions(&mut self) {
        let mut classes = std::mem::take(&mut self.unit.declarations.classes);

        // A machine that extends another changes it for the objects of a subclass, so neither tells all.
        let mut partial = FxHashSet::default();
        for machine in classes.iter().flat_map(|it| &it.state_machines) {
            let Some(element) = self.element_of(machine) else {
                continue;
            };
            for feature in ["redefinedBehavior", "extendedStateMachine"] {
                for redefined in self.index.targets(element, feature) {
                    partial.extend([element.key(), redefined.key()]);
                }
            }
        }

        for machine in classes.iter_mut().flat_map(|it| &mut it.state_machines) {
            let element = self.element_of(machine);
            let element = element.filter(|it| !partial.contains(&it.key()));
            let transitions = element.and_then(|it| self.transitions_in(it));
            machine.transitions = transitions.unwrap_or_default();
        }
        self.unit.declarations.classes = classes;
    }

    fn element_of(&self, machine: &State) -> Option<Element<'a>> {
        self.index.get(machine.id.as_ref()?)
    }

    fn transitions_in(&self, whole: Element<'a>) -> Option<Vec<Transition>> {
        let is_deferred_call = |trigger| {
            let event = self.index.target(trigger, "event");
            event.is_none_or(|it| it.metaclass() == "CallEvent")
        };
        if whole.get("submachine").is_some()
            || whole.children("deferrableTrigger").any(is_deferred_call)
        {
            return None;
        }

        let mut transitions = Vec::new();
        for part in whole.elements() {
            match part.tag() {
                "region" | "subvertex" => transitions.extend(self.transitions_in(part)?),
                "transition" => transitions.extend(self.transition(part)?),
                _ => {}
            }
        }
        Some(transitions)
    }

    /// One for each call that triggers it. A script sends no signal, and no time passes in it.
    fn transition(&self, element: Element<'a>) -> Option<Vec<Transition>> {
        let source = self.index.target(element, "source")?;
        let target = self.index.target(element, "target")?;
        let is_initial = source.metaclass() == "Pseudostate"
            && matches!(source.get("kind"), None | Some("initial"));
        if !(is_initial || source.metaclass() == "State")
            || !matches!(target.metaclass(), "State" | "FinalState")
            || self.index.target(element, "postCondition").is_some()
        {
            return None;
        }

        let mut transition = Transition {
            source: source.id()?.into(),
            target: target.id()?.into(),
            trigger: None,
            guard: None,
            postcondition: None,
        };
        if is_initial {
            return Some(vec![transition]);
        }

        // It leaves no state, so the parts of its own stay as they are.
        if element.get("kind") == Some("internal") {
            transition.target = Name::default();
        }

        // With no trigger, it is taken as soon as the state's own behaviour has ended.
        element.child("trigger")?;
        let guard = self.index.target(element, "guard");
        if let Some(guard) = guard.or_else(|| self.index.target(element, "preCondition")) {
            transition.guard = Some(self.guard_in(guard)?);
        }

        let mut transitions = Vec::new();
        for trigger in element.children("trigger") {
            let event = self.index.target(trigger, "event")?;
            match event.metaclass() {
                "CallEvent" | "ReceiveOperationEvent" => transitions.push(Transition {
                    trigger: Some(self.index.target(event, "operation")?.name().into()),
                    ..transition.clone()
                }),
                "SignalEvent" | "ReceiveSignalEvent" | "TimeEvent" => {}
                _ => return None,
            }
        }

        // A guard sees the parameters of the first trigger only.
        (transitions.len() < 2 || transition.guard.is_none()).then_some(transitions)
    }

    /// `None` if the constraint is not written in OCL.
    fn guard_in(&self, constraint: Element<'a>) -> Option<BodyIndex> {
        let range = constraint.range();
        let bodies = &self.unit.bodies;

        let index = bodies.partition_point(|it| it.range().start() < range.start());
        let placed = bodies.get(index)?;
        let is_guard =
            placed.body.kind == BodyKind::Guard && range.contains(placed.range().start());
        is_guard.then_some(index)
    }
}
