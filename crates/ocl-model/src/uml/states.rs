//! The states of the machines that a UML class owns.

use super::Reader;
use crate::xml::tree::Element;
use crate::{State, StateKind};

pub(super) fn is_state_machine(element: Element) -> bool {
    matches!(
        element.tag(),
        "ownedBehavior" | "classifierBehavior" | "ownedStateMachine" | "protocol"
    ) && matches!(
        element.metaclass(),
        "StateMachine" | "ProtocolStateMachine" | "ownedStateMachine" | "protocol"
    ) && element.id().is_some()
}

impl Reader<'_> {
    /// `None` for a vertex that no object can rest in, such as a choice, and for one that nothing can name.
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
        let is_useful = !(children.is_empty() && element.name().is_empty());
        is_useful.then(|| State::new(self.declare(element), kind, children))
    }
}
