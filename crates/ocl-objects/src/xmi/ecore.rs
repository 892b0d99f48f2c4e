//! Adds what EMF fills in when it loads an `.ecore` file, and which that file therefore leaves out.
//!
//! A type stands in a model twice: as a plain classifier, and as a generic type. A file has only one of them.

use ocl_model::Name;
use ocl_semantics::{ClassId, PropertyId, Scope, Type};
use rustc_hash::FxHashMap;

use super::loader::Loader;
use crate::value::{ObjectId, Value};

const NAMESPACE: &str = "http://www.eclipse.org/emf/2002/Ecore";

/// A class, with its property for the plain classifiers and that for the generic types.
const TWINS: [(&str, &str, &str); 3] = [
    ("ETypedElement", "eType", "eGenericType"),
    ("EClass", "eSuperTypes", "eGenericSuperTypes"),
    ("EOperation", "eExceptions", "eGenericExceptions"),
];

/// Type parameters that bound each other are no longer chained than this, unless they form a cycle.
const MAX_BOUNDS: usize = 32;

/// What the files give for one property.
type Given = FxHashMap<ObjectId, Vec<Value>>;

fn class(scope: &Scope, name: &str) -> Option<ClassId> {
    let mut named = scope.model.classes_named(name).iter().copied();
    named.find(|&class| {
        let package = scope[class].package;
        package.is_some_and(|it| scope[it].ns_uri.as_deref() == Some(NAMESPACE))
    })
}

fn property(scope: &Scope, owner: &str, name: &str) -> Option<PropertyId> {
    scope.property_named(&Type::class(class(scope, owner)?), name)
}

impl Loader<'_> {
    /// `None` if the objects are not those of Ecore's own model.
    pub(super) fn complete_ecore(&mut self) -> Option<()> {
        let package = class(self.scope, "EPackage")?;
        self.builder
            .store()
            .classes()
            .binary_search(&package)
            .ok()?;

        self.copy_text("EEnumLiteral", "name", "literal", |name| name);
        self.copy_text(
            "EClassifier",
            "instanceClassName",
            "instanceTypeName",
            |name| name,
        );
        self.copy_text(
            "EClassifier",
            "instanceTypeName",
            "instanceClassName",
            |name| name.split('<').next().unwrap_or(name),
        );

        let raw_types = self.set_raw_types()?;
        for (owner, plain, generic) in TWINS {
            let plain = property(self.scope, owner, plain)?;
            let generic = property(self.scope, owner, generic)?;
            self.complete_twins(plain, generic, &raw_types)?;
        }
        Some(())
    }

    fn objects_of(&self, class: ClassId) -> Vec<ObjectId> {
        let all = self.builder.store().classes_by_object();
        let own = all.filter(|&(_, it)| self.scope[it].ancestors.contains(&class));
        own.map(|(object, _)| object).collect()
    }

    /// An attribute that is left out takes its text from another.
    fn copy_text(&mut self, owner: &str, from: &str, to: &str, convert: fn(&str) -> &str) {
        let scope = self.scope;
        let (Some(class), Some(from), Some(to)) = (
            class(scope, owner),
            property(scope, owner, from),
            property(scope, owner, to),
        ) else {
            return;
        };

        for object in self.objects_of(class) {
            let store = self.builder.store_mut();
            if store[object].slot(to).is_none()
                && let Some(Value::String(text)) = store[object].slot(from)
            {
                let text = Name::from(convert(text));
                store.set(object, to, Value::String(text));
            }
        }
    }

    /// Gives each generic type of the files its classifier without the generics, where that is known.
    fn set_raw_types(&mut self) -> Option<FxHashMap<ObjectId, Value>> {
        let scope = self.scope;
        let feature = |name| property(scope, "EGenericType", name);
        let erasure = Erasure {
            classifiers: self.builder.given(feature("eClassifier")?),
            parameters: self.builder.given(feature("eTypeParameter")?),
            upper_bounds: self.builder.given(feature("eUpperBound")?),
            bounds: self
                .builder
                .given(property(scope, "ETypeParameter", "eBounds")?),
            links: [feature("eClassifier")?, feature("eTypeParameter")?],
        };

        let raw_type = feature("eRawType")?;
        let mut raw_types = FxHashMap::default();
        for generic in self.objects_of(class(scope, "EGenericType")?) {
            match erasure.of(self, generic) {
                Some(raw) => {
                    self.add(generic, raw_type, raw.clone());
                    raw_types.insert(generic, raw);
                }
                None => self.builder.store_mut().mark_unknown(generic, raw_type),
            }
        }
        Some(raw_types)
    }

    fn complete_twins(
        &mut self,
        plain: PropertyId,
        generic: PropertyId,
        raw_types: &FxHashMap<ObjectId, Value>,
    ) -> Option<()> {
        let classifiers = self.builder.given(plain);
        let generic_types = self.builder.given(generic);

        for object in self.objects_of(self.scope[plain].owner.as_class()?) {
            if self.builder.store().is_unknown(object, plain) {
                self.builder.store_mut().mark_unknown(object, generic);
            }

            match (classifiers.get(&object), generic_types.get(&object)) {
                (Some(classifiers), None) => {
                    for classifier in classifiers {
                        self.add_generic_type(object, generic, classifier)?;
                    }
                }
                (None, Some(generic_types)) => {
                    for generic_type in generic_types {
                        match generic_type.as_object().and_then(|it| raw_types.get(&it)) {
                            Some(raw) => self.add(object, plain, raw.clone()),
                            None => self.builder.store_mut().mark_unknown(object, plain),
                        }
                    }
                }
                _ => {}
            }
        }
        Some(())
    }

    fn add_generic_type(
        &mut self,
        owner: ObjectId,
        holder: PropertyId,
        classifier: &Value,
    ) -> Option<()> {
        let class = class(self.scope, "EGenericType")?;
        let range = self.builder.store()[owner].range;
        let object = self.builder.store_mut().create_unnamed(class, range);
        self.builder.place(object, range, Some(owner));
        self.number(object, class);

        self.builder.add_reference(owner, holder, object);
        for name in ["eClassifier", "eRawType"] {
            let feature = self.scope.property_named(&Type::class(class), name)?;
            self.add(object, feature, classifier.clone());
        }
        Some(())
    }

    /// The value is an object, or stands in for one that is built in.
    fn add(&mut self, object: ObjectId, property: PropertyId, value: Value) {
        match value.as_object() {
            Some(target) => self.builder.add_reference(object, property, target),
            None => self.builder.add_value(object, property, value),
        }
    }
}

struct Erasure {
    classifiers: Given,
    parameters: Given,
    upper_bounds: Given,
    /// Those of the type parameters.
    bounds: Given,
    /// The references of a generic type that may lead nowhere.
    links: [PropertyId; 2],
}

impl Erasure {
    /// A type parameter or a wildcard comes to its first bound, and with none to the most general type.
    fn of(&self, loader: &Loader<'_>, generic: ObjectId) -> Option<Value> {
        let store = loader.builder.store();
        let first = |given: &Given, object| given.get(&object)?.first().cloned();

        let mut current = generic;
        for _ in 0..MAX_BOUNDS {
            if self.links.iter().any(|&it| store.is_unknown(current, it)) {
                return None;
            }
            if let Some(classifier) = first(&self.classifiers, current) {
                return Some(classifier);
            }

            let bound = match first(&self.parameters, current) {
                Some(parameter) => first(&self.bounds, parameter.as_object()?),
                None => first(&self.upper_bounds, current),
            };
            match bound {
                Some(bound) => current = bound.as_object()?,
                None => return most_general(loader, generic),
            }
        }
        None
    }
}

/// The type of a reference must be a class.
fn most_general(loader: &Loader<'_>, generic: ObjectId) -> Option<Value> {
    let scope = loader.scope;
    let owner = loader.builder.store()[generic].container;
    let is_of_reference = owner.map(|it| loader.class_of(it)) == class(scope, "EReference");

    let (kind, name) = if is_of_reference {
        ("EClass", "EObject")
    } else {
        ("EDataType", "EJavaObject")
    };
    let path = format!("{NAMESPACE}#//{name}");
    Some(Value::stand_in(class(scope, kind)?, &path, name))
}
