//! The class of each element of an EMF instance file, for the evaluator and the editor alike.

use ocl_model::{InstanceObject, InstanceType, Instances};
use ocl_semantics::{ClassId, PropertyId, Scope, Type};

/// For each element, the class that it names, or else the type of the feature that contains it.
pub fn element_classes(scope: &Scope, instances: &Instances) -> Vec<Option<ClassId>> {
    let mut classes = Vec::with_capacity(instances.objects.len());
    for element in &instances.objects {
        let written = element.ty.as_ref().and_then(|ty| written_class(scope, ty));
        classes.push(written.or_else(|| {
            scope[containment(scope, &classes, element)?]
                .element
                .as_class()
        }));
    }
    classes
}

/// Of several classes with the name, the one in the written namespace.
pub fn written_class(scope: &Scope, written: &InstanceType) -> Option<ClassId> {
    let named = scope.model.classes_named(&written.name);
    let is_in_namespace = |id: &&ClassId| {
        scope[**id]
            .package
            .is_some_and(|it| scope[it].ns_uri.as_ref() == Some(&written.namespace))
    };
    named
        .iter()
        .find(is_in_namespace)
        .or(named.first())
        .copied()
}

/// The feature that holds the element, given the [classes](element_classes) of those before it.
pub fn containment(
    scope: &Scope,
    classes: &[Option<ClassId>],
    element: &InstanceObject,
) -> Option<PropertyId> {
    let (container, feature) = element.container.as_ref()?;
    scope.property_named(&Type::class((*classes.get(*container as usize)?)?), feature)
}
