//! Tells which states an object is in.

use ocl_core::{Access, NodeId};
use ocl_objects::{ObjectId, Value};
use ocl_semantics::StateId;

use super::Machine;
use crate::library::Runtime;
use crate::limits::{Abort, Outcome};

impl Machine<'_> {
    /// Where the object is in the region that has this state, or else elsewhere in that machine.
    pub(crate) fn state_beside(&self, object: ObjectId, state: StateId) -> Option<StateId> {
        let scope = &self.body.scope;
        let model = &scope.model;
        let states = self.object(object)?.states.iter().copied();

        let mut in_machine = states.filter(|&it| model.machine_of(it) == model.machine_of(state));
        let beside = in_machine
            .clone()
            .find(|&it| scope[it].parent == scope[state].parent);
        beside.or_else(|| in_machine.next_back())
    }

    #[inline(never)]
    pub(super) fn is_in_state(
        &mut self,
        source: NodeId,
        state: StateId,
        access: Access,
    ) -> Outcome {
        let source = self.evaluate(source)?;

        self.at_time(access.at_pre, |this| {
            match source.as_object().filter(|&id| this.exists(id)) {
                Some(object) => match this.state_beside(object, state) {
                    Some(actual) => Ok(Value::from(actual == state)),
                    None => Err(Abort::unknowable(
                        "a state machine is run only in a script, and only if it has an initial state and calls alone move it",
                    )),
                },
                None if access.is_safe => Ok(Value::Null),
                None => Ok(this.undefined()),
            }
        })
    }
}
