//! Which features stand in for which. Checking, renaming and evaluation all take their answer from here.

use super::Scope;
use crate::ids::{OperationId, PropertyId};
use crate::model::PropertyKind;
use crate::types::Type;

impl Scope {
    /// Whether a call of `inherited` runs `own` on the objects that have both.
    pub fn overrides(&self, own: OperationId, inherited: OperationId) -> bool {
        let owner = &self[own].owner;
        own != inherited
            && self
                .operations_named(owner, &self[own].name)
                .any(|id| id == inherited)
            && (*owner != self[inherited].owner || self[own].is_defined)
            && self.have_one_signature(owner, own, inherited)
    }

    /// The operations that this one overrides, nearest first.
    pub fn overridden_operations(&self, own: OperationId) -> impl Iterator<Item = OperationId> {
        self.operations_named(&self[own].owner, &self[own].name)
            .filter(move |&inherited| self.overrides(own, inherited))
    }

    /// The operation itself, then each other one that answers the same call on an object of type `ty`:
    /// those that override it, those that it overrides, and those that `ty` inherits beside it.
    pub fn operation_versions(&self, ty: &Type, operation: OperationId) -> Vec<OperationId> {
        let mut versions = vec![operation];
        for other in self.operations_named(ty, &self[operation].name) {
            if other != operation && self.have_one_signature(ty, other, operation) {
                versions.push(other);
            }
        }
        versions
    }

    /// Whether two operations of one name take the same arguments, as the type `ty` sees them.
    fn have_one_signature(&self, ty: &Type, a: OperationId, b: OperationId) -> bool {
        let a = &self[a];
        let b = &self[b];
        if a.parameters.len() != b.parameters.len() {
            return false;
        }

        // With no overloading the name decides, and an override may widen its parameters.
        let is_by_name = [a, b].iter().all(|operation| {
            let class = operation.owner.as_class();
            !operation.is_defined && class.is_some_and(|id| !self[id].notation.has_overloading)
        });
        if is_by_name {
            return true;
        }

        a.parameters.iter().zip(&b.parameters).all(|(x, y)| {
            let x = self.feature_type(ty, &a.owner, &x.ty);
            let y = self.feature_type(ty, &b.owner, &y.ty);
            x == y || is_generic(&x) || is_generic(&y)
        })
    }

    /// The inherited properties that this one hides, because it has their name.
    pub fn hidden_properties(&self, own: PropertyId) -> impl Iterator<Item = PropertyId> {
        let owner = &self[own].owner;
        self.properties_named(owner, &self[own].name)
            .filter(move |&id| self[id].owner != *owner)
    }

    /// Whether the `def` `own` gives the value of `other`, a property of the same name.
    pub fn defines_property(&self, own: PropertyId, other: PropertyId) -> bool {
        let own = &self[own];
        let other = &self[other];
        own.kind == PropertyKind::Defined
            && matches!(other.kind, PropertyKind::Defined | PropertyKind::Declared)
            && own.name == other.name
            && self.conforms(&own.ty, &other.ty)
    }
}

/// A type parameter that nothing binds here may be any type.
fn is_generic(ty: &Type) -> bool {
    matches!(ty.flattened(), Type::Parameter(_))
}
