//! Checks that a feature's types agree with those of the feature that it overrides, redefines or subsets.

use ocl_model::Purity;

use crate::model::Fault;
use crate::{OperationInfo, PropertyInfo, Scope, Type};
use ocl_workspace::{Code, Origin};

impl Scope {
    /// For the file's own classes in USE notation. Other formats' tools do not insist on this.
    pub(crate) fn specialization_faults(&self) -> Vec<(Origin, Fault)> {
        let is_own = |origin: Origin, owner: &Type| {
            origin.file == self.file && owner.as_class().is_some_and(|id| self[id].is_use_notation)
        };
        let operations = self
            .model
            .operations
            .iter()
            .filter(|it| is_own(it.origin, &it.owner));
        let properties = self
            .model
            .properties
            .iter()
            .filter(|it| is_own(it.origin, &it.owner));
        operations
            .filter_map(|it| self.overriding_fault(it))
            .chain(properties.filter_map(|it| self.subsetting_fault(it)))
            .collect()
    }

    fn overriding_fault(&self, operation: &OperationInfo) -> Option<(Origin, Fault)> {
        let inherited = self
            .operations_named(&operation.owner, &operation.name)
            .filter(|&id| self[id].owner != operation.owner && !self[id].is_defined);
        let id = { inherited }.find(|&id| {
            let other = &self[id];
            operation.parameters.len() != other.parameters.len()
                || operation
                    .parameters
                    .iter()
                    .zip(&other.parameters)
                    .any(|(a, b)| !self.conforms(&b.ty, &a.ty))
                || operation.result.is_none()
                    && other.result.is_some()
                    && other.purity != Purity::Constructor
                || operation
                    .result
                    .as_ref()
                    .zip(other.result.as_ref())
                    .is_some_and(|(a, b)| !self.conforms(a, b))
        })?;
        let message = format!(
            "this overrides `{}`, so its parameters and result must agree with that",
            self.show_operation(id)
        );
        Some((
            operation.origin,
            Fault::new(Code::InvalidModel, message)
                .related_to(self[id].origin, "the overridden operation"),
        ))
    }

    fn subsetting_fault(&self, role: &PropertyInfo) -> Option<(Origin, Fault)> {
        let generals = || {
            role.subsets
                .iter()
                .chain(&role.redefines)
                .map(|&id| &self[id])
        };
        let upper = |it: &PropertyInfo| {
            it.multiplicity
                .as_ref()
                .and_then(|it| it.upper)
                .unwrap_or(u32::MAX)
        };
        let (general, message) = match generals()
            .find(|it| !self.conforms(&role.element, &it.element))
        {
            Some(general) => {
                let (name, own, wanted) = (
                    &general.name,
                    self.show(&role.element),
                    self.show(&general.element),
                );
                (
                    general,
                    format!(
                        "`{name}` holds `{wanted}` objects, and `{own}` is no subclass of that"
                    ),
                )
            }
            None => {
                let general = generals().find(|it| upper(it) < upper(role))?;
                let (name, bound) = (&general.name, upper(general));
                (
                    general,
                    format!(
                        "the upper bound of `{name}` is {bound}, so this role's cannot be higher"
                    ),
                )
            }
        };
        Some((
            role.origin,
            Fault::new(Code::InvalidModel, message)
                .related_to(general.origin, "the more general role"),
        ))
    }
}
