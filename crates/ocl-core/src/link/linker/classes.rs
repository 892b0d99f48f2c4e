//! Links what belongs to a class as a whole: initial values, state machines and multiplicities.

use ocl_model::StateKind;
use ocl_semantics::{ClassId, PropertyInfo, PropertyKind, Scope, StateId, Type};
use ocl_workspace::{Origin, declaring_positions};
use rustc_hash::FxHashMap;

use super::Linker;
use crate::link::definitions::Purpose;
use crate::program::{BodyPlace, Creation, Source, StateMachine, Transition};

impl Linker<'_> {
    pub(super) fn link_creation(&mut self, class: ClassId) {
        let scope = self.scope();
        let mut creation = Creation::default();

        for &ancestor in scope[class].ancestors.iter().rev() {
            for &property in &scope[ancestor].properties {
                let purposes = [Purpose::Initial(property)];
                if !scope[property].is_static
                    && let Some(place) = self.dispatch.nearest_body(Some(class), purposes)
                {
                    creation.initial_values.push((property, self.placed(place)));
                    self.need_assignment(property);
                }
            }
        }

        for &ancestor in &scope[class].ancestors {
            for &machine in &scope[ancestor].state_machines {
                self.link_state_machine(machine);
                let linked = &self.program.state_machines[&machine];
                linked.enter_parts(scope, machine, &mut creation.states);
            }
        }

        self.program.creations.insert(class, creation);
    }

    fn link_state_machine(&mut self, machine: StateId) {
        if self.program.state_machines.contains_key(&machine) {
            return;
        }

        let scope = self.scope();
        let Origin { file, unit, .. } = scope[machine].origin;
        let unit = declaring_positions(self.db, file)
            .get(unit as usize)
            .copied();
        let mut body = |index: Option<usize>| {
            let (unit, index) = unit.zip(index)?;
            Some(self.placed(BodyPlace { file, unit, index }))
        };

        let mut transitions = Vec::new();
        let mut first_states = FxHashMap::default();
        for written in &scope[machine].transitions {
            let source = state_named(scope, machine, &written.source);
            let target = state_named(scope, machine, &written.target);
            if let Some((source, target)) = source.zip(target)
                && scope[source].kind == StateKind::Initial
                && let Some(region) = scope[source].parent
                && scope[target].parent == Some(region)
            {
                first_states.entry(region).or_insert(target);
            }

            transitions.push(Transition {
                source,
                target,
                target_name: target.map_or(&written.target, |it| &scope[it].name).clone(),
                trigger: written.trigger.clone(),
                guard: body(written.guard),
                postcondition: body(written.postcondition),
            });
        }

        let mut invariants = FxHashMap::default();
        for &state in &scope[machine].children {
            if let Some(invariant) = body(scope[state].invariant) {
                invariants.insert(state, invariant);
            }
        }

        let linked = StateMachine {
            transitions,
            invariants,
            first_states,
        };
        self.program.state_machines.insert(machine, linked);
    }

    pub(super) fn link_multiplicities(&mut self, class: ClassId) {
        let scope = self.scope();
        let mut bounded = scope.properties_of(&Type::class(class));
        bounded.retain(|&id| {
            is_bounded(&scope[id])
                && matches!(
                    self.dispatch.source(Some(class), id),
                    Source::Stored | Source::Merged(_)
                )
        });

        for &property in &bounded {
            self.add_property(property);
        }
        self.program.bounded.insert(class, bounded);
    }
}

/// Whether a snapshot gives the property its values, and can give it too few or too many.
fn is_bounded(info: &PropertyInfo) -> bool {
    let Some(bounds) = &info.multiplicity else {
        return false;
    };

    matches!(
        info.kind,
        PropertyKind::Declared | PropertyKind::Role { .. }
    ) && !info.is_static
        && (!info.is_derived && !info.is_volatile || info.is_union)
        && (bounds.lower > 0 || bounds.upper.is_some() || !bounds.gaps.is_empty())
}

/// At any depth.
fn state_named(scope: &Scope, whole: StateId, name: &str) -> Option<StateId> {
    for &part in &scope[whole].children {
        let info = &scope[part];
        if info.id.as_ref().unwrap_or(&info.name) == name {
            return Some(part);
        }
        if let Some(inner) = state_named(scope, part, name) {
            return Some(inner);
        }
    }
    None
}
