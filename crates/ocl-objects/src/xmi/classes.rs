//! The class of each element of an EMF instance file, for the loader and the editor alike.

use ocl_model::{InstanceObject, InstanceType, Instances};
use ocl_semantics::{ClassId, PropertyId, Scope, Type};

/// For each element, the class that it names, or else the type of the feature that contains it.
pub fn element_classes(scope: &Scope, instances: &Instances) -> Vec<Option<ClassId>> {
    let mut classes = Vec::with_capacity(instances.objects.len());

    for element in &instances.objects {
        let mut class = element.ty.as_ref().and_then(|ty| written_class(scope, ty));
        if class.is_none()
            && let Some(feature) = containment(scope, &classes, element)
        {
            class = scope[feature].element.as_class();
        }
        classes.push(class);
    }

    classes
}

/// Of several classes with the name, the one in the written namespace.
pub fn written_class(scope: &Scope, written: &InstanceType) -> Option<ClassId> {
    let named = scope.model.classes_named(&written.name);

    for &class in named {
        if let Some(package) = scope[class].package
            && scope[package].ns_uri.as_ref() == Some(&written.namespace)
        {
            return Some(class);
        }
    }
    named.first().copied()
}

/// The feature that holds the element, given the [classes](element_classes) of those before it.
pub fn containment(
    scope: &Scope,
    classes: &[Option<ClassId>],
    element: &InstanceObject,
) -> Option<PropertyId> {
    let (container, feature) = element.container.as_ref()?;
    let class = (*classes.get(*container as usize)?)?;
    scope.property_named(&Type::class(class), feature)
}
