//! The features that a misspelt name may stand for. Many mistakes in a very wide class must stay cheap.

use super::Scope;
use crate::ids::{OperationId, PropertyId};
use crate::types::Type;

/// A type with no more features than this is searched whole.
const MAX_FEATURES: usize = 200;

impl Scope {
    pub(crate) fn properties_near(&self, ty: &Type, written: &str) -> Vec<PropertyId> {
        if !self.is_wide(ty) {
            return self.properties_of(ty);
        }
        let names = self.feature_names_near(written);
        names
            .filter_map(|name| self.property_named(ty, name))
            .collect()
    }

    pub(crate) fn operations_near(&self, ty: &Type, written: &str) -> Vec<OperationId> {
        if !self.is_wide(ty) {
            return self.operations_of(ty);
        }
        let names = self.feature_names_near(written);
        names
            .filter_map(|name| self.operations_named(ty, name).next())
            .collect()
    }

    fn is_wide(&self, ty: &Type) -> bool {
        let classes = self.lineage(ty.classes()).map(|&id| &self[id]);
        let count: usize = classes
            .map(|it| it.properties.len() + it.operations.len())
            .sum();
        count > MAX_FEATURES
    }

    fn feature_names_near(&self, written: &str) -> impl Iterator<Item = &str> {
        let declared = self.model.members.names_near(written);
        declared.chain(self.defined.members.names_near(written))
    }
}
