//! The operations that every object has in EMF, such as `eContainer()`.

use ocl_model::CollectionKind;
use ocl_objects::{ObjectId, Value};
use ocl_semantics::{OperationId, PropertyId, PropertyInfo, PropertyKind, Scope, Type};

use super::objects::container;
use super::runtime::Runtime;
use crate::limits::{Outcome, check_size};

/// `None` for an operation that is none of them, or that needs more than a snapshot has.
pub(crate) fn reflect(
    runtime: &mut dyn Runtime<'_>,
    object: ObjectId,
    operation: OperationId,
) -> Outcome<Option<Value>> {
    let scope = &runtime.body().scope;
    if !ocl_core::is_reflective(scope, operation) {
        return Ok(None);
    }

    let info = &scope[operation];
    let result_class = info.result.as_ref().and_then(Type::as_class);
    let listed = |objects: Vec<ObjectId>| {
        let items = objects.into_iter().map(Value::Object).collect();
        Some(Value::collection(CollectionKind::OrderedSet, items))
    };

    Ok(match info.name.as_str() {
        "eIsProxy" => Some(Value::Boolean(false)),
        "eContainer" => Some(container(runtime, object)?),
        "eContents" => listed(contents(runtime, object)?),
        "eAllContents" => listed(all_contents(runtime, object)?),
        "eCrossReferences" => listed(cross_references(runtime, object)?),
        "eClass" => {
            let own = &scope[runtime.inspector().store[object].class];
            let mut path = own.container.to_vec();
            path.push(own.name.clone());
            result_class.map(|class| Value::stand_in(class, &path.join("::"), &own.name))
        }
        "eContainingFeature" | "eContainmentFeature" => match holder(runtime, object)? {
            Some(property) => feature_stand_in(scope, property),
            None => Some(Value::Null),
        },
        _ => None,
    })
}

fn feature_stand_in(scope: &Scope, property: PropertyId) -> Option<Value> {
    let info = &scope[property];
    let class = *scope.model.classes_named("EReference").first()?;
    let path = format!("{}::{}", scope.show(&info.owner), info.name);
    Some(Value::stand_in(class, &path, &info.name))
}

/// The references of an object that a file writes, each with its targets.
fn references(
    runtime: &mut dyn Runtime<'_>,
    object: ObjectId,
    is_wanted: impl Fn(&PropertyInfo) -> bool,
) -> Outcome<Vec<(PropertyId, Value)>> {
    let scope = &runtime.body().scope;
    let class = runtime.inspector().store[object].class;

    let mut found = Vec::new();
    for &ancestor in scope[class].ancestors.iter().rev() {
        for &property in &scope[ancestor].properties {
            let info = &scope[property];
            let is_written = info.kind != PropertyKind::ImplicitOpposite && !info.is_derived;
            let target = info.element.as_class();
            if is_written && target.is_some_and(|it| scope.has_identity(it)) && is_wanted(info) {
                found.push((property, runtime.read(object, property)?));
            }
        }
    }
    Ok(found)
}

fn targets(
    runtime: &mut dyn Runtime<'_>,
    object: ObjectId,
    is_wanted: impl Fn(&PropertyInfo) -> bool,
) -> Outcome<Vec<ObjectId>> {
    let mut targets = Vec::new();
    for (_, value) in references(runtime, object, is_wanted)? {
        targets.extend(value.objects());
    }
    runtime.charge(1 + targets.len())?;
    Ok(targets)
}

fn contents(runtime: &mut dyn Runtime<'_>, object: ObjectId) -> Outcome<Vec<ObjectId>> {
    targets(runtime, object, |it| it.is_composite)
}

/// Depth first. The limit on size ends a cycle, which only a script can make.
fn all_contents(runtime: &mut dyn Runtime<'_>, root: ObjectId) -> Outcome<Vec<ObjectId>> {
    let mut found = Vec::new();
    let mut waiting = contents(runtime, root)?;
    waiting.reverse();

    while let Some(object) = waiting.pop() {
        found.push(object);
        waiting.extend(contents(runtime, object)?.into_iter().rev());
        check_size(found.len() + waiting.len())?;
    }
    Ok(found)
}

fn cross_references(runtime: &mut dyn Runtime<'_>, object: ObjectId) -> Outcome<Vec<ObjectId>> {
    let scope = &runtime.body().scope;
    targets(runtime, object, |it| {
        !it.is_composite && !it.opposite.is_some_and(|back| scope[back].is_composite)
    })
}

/// The property of its container that holds the object.
fn holder(runtime: &mut dyn Runtime<'_>, object: ObjectId) -> Outcome<Option<PropertyId>> {
    let Some(whole) = container(runtime, object)?.as_object() else {
        return Ok(None);
    };

    let part = Value::Object(object);
    for (property, value) in references(runtime, whole, |it| it.is_composite)? {
        if value == part || value.as_collection().is_some_and(|it| it.contains(&part)) {
            return Ok(Some(property));
        }
    }
    Ok(None)
}
