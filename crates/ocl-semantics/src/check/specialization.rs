//! Checks that a feature agrees with the feature that it overrides, redefines or subsets.

use ocl_model::Purity;
use ocl_workspace::{Code, Origin};

use crate::model::Fault;
use crate::{OperationInfo, PropertyInfo, PropertyKind, Scope, Type};

/// For the file's own classes, where its notation insists on this.
pub(super) fn specialization_faults(scope: &Scope) -> Vec<(Origin, Fault)> {
    let mut faults = Vec::new();
    if !scope.notation.requires_well_formed_model {
        return faults;
    }
    let is_own =
        |origin: Origin, owner: &Type| origin.file == scope.file && owner.as_class().is_some();

    for operation in &scope.model.operations {
        if is_own(operation.origin, &operation.owner) {
            faults.extend(overriding_fault(scope, operation).map(|it| (operation.origin, it)));
        }
    }

    for role in &scope.model.properties {
        if !is_own(role.origin, &role.owner) {
            continue;
        }
        for &general in role.subsets.iter().chain(&role.redefines) {
            if let Some(message) = disagreement(scope, role, &scope[general]) {
                let fault = Fault::new(Code::InvalidModel, message);
                faults.push((
                    role.origin,
                    fault.related_to(scope[general].origin, "the more general role"),
                ));
                break;
            }
        }
    }
    faults
}

/// Without overloading, an inherited operation of the same name must be one that this can override.
fn overriding_fault(scope: &Scope, operation: &OperationInfo) -> Option<Fault> {
    let id = scope
        .operations_named(&operation.owner, &operation.name)
        .find(|&id| {
            let other = &scope[id];
            other.owner != operation.owner
                && !other.is_defined
                && !can_stand_in(scope, operation, other)
        })?;

    let message = format!(
        "this overrides `{}`, so its parameters and result must agree with that",
        scope.show_operation(id)
    );
    Some(
        Fault::new(Code::InvalidModel, message)
            .related_to(scope[id].origin, "the overridden operation"),
    )
}

fn can_stand_in(scope: &Scope, own: &OperationInfo, inherited: &OperationInfo) -> bool {
    let mut parameters = own.parameters.iter().zip(&inherited.parameters);
    let takes_as_much = own.parameters.len() == inherited.parameters.len()
        && parameters.all(|(own, inherited)| scope.conforms(&inherited.ty, &own.ty));

    let gives_as_much = match (&own.result, &inherited.result) {
        (Some(own), Some(wanted)) => scope.conforms(own, wanted),
        (None, Some(_)) => inherited.purity == Purity::Constructor,
        (_, None) => true,
    };
    takes_as_much && gives_as_much
}

/// Why `role` cannot subset or redefine `general`.
fn disagreement(scope: &Scope, role: &PropertyInfo, general: &PropertyInfo) -> Option<String> {
    let name = &general.name;
    if !scope.conforms(&role.element, &general.element) {
        return Some(format!(
            "`{name}` holds `{}` objects, and `{}` is no subclass of that",
            scope.show(&general.element),
            scope.show(&role.element)
        ));
    }

    let bound = upper_bound(general);
    if bound < upper_bound(role) {
        return Some(format!(
            "the upper bound of `{name}` is {bound}, so this role's cannot be higher"
        ));
    }
    misplaced_end(scope, role, general)
}

fn upper_bound(property: &PropertyInfo) -> u32 {
    let multiplicity = property.multiplicity.as_ref();
    multiplicity.and_then(|it| it.upper).unwrap_or(u32::MAX)
}

/// A link of the special association is one of the general association too, end by end.
fn misplaced_end(scope: &Scope, role: &PropertyInfo, general: &PropertyInfo) -> Option<String> {
    let association_of = |property: &PropertyInfo| match property.kind {
        PropertyKind::Role { association, .. } => Some(&scope[association]),
        _ => None,
    };
    let special = association_of(role)?;
    let general = association_of(general)?;
    if special.ends.len() != general.ends.len() {
        return Some(format!(
            "`{}` has {} ends, so this association must have as many",
            general.name,
            general.ends.len()
        ));
    }

    for (own, wanted) in special.ends.iter().zip(&general.ends) {
        let (own, wanted) = own.class.zip(wanted.class)?;
        if !scope.conforms(&Type::class(own), &Type::class(wanted)) {
            return Some(format!(
                "the ends must come in the order of those of `{}`, but `{}` stands where that has `{}`",
                general.name, scope[own].name, scope[wanted].name
            ));
        }
    }
    None
}
