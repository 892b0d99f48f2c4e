//! Binds the elements of an EMF instance file to the model's classes and properties.

use std::mem;

use ocl_model::{InstanceObject, InstanceValue, Instances, Name, read_instances};
use ocl_semantics::{ClassId, PropertyId, PropertyKind, Scope, Type};
use ocl_syntax::{TextRange, is_plain_name};
use ocl_workspace::{Code, Db, Diagnostic, File, declares_types, linked_file, text};
use rustc_hash::FxHashSet;

use super::classes::{element_classes, written_class};
use super::paths::InstanceFile;
use crate::builder::{NameSupply, StoreBuilder};
use crate::defaults::parse_value;
use crate::store::Store;
use crate::value::{ObjectId, Value};
use crate::wording::shortened;

const MAX_PROBLEMS: usize = 200;
const MAX_FILES: usize = 1000;

struct Loader<'a> {
    db: &'a dyn Db,
    scope: &'a Scope,
    builder: StoreBuilder<'a>,
    names: NameSupply,
    /// The snapshot's own file, then those that references lead to.
    files: Vec<InstanceFile>,
    /// The index of the one that is being read.
    current: usize,
    /// The files that have been read, whether or not they fit.
    tried: FxHashSet<File>,
    problems: Vec<Diagnostic>,
}

pub(super) fn load(
    db: &dyn Db,
    scope: &Scope,
    file: File,
    instances: Instances,
) -> (Store, Vec<Diagnostic>) {
    let mut loader = Loader {
        db,
        scope,
        builder: StoreBuilder::new(scope),
        names: NameSupply::default(),
        files: Vec::new(),
        current: 0,
        tried: FxHashSet::default(),
        problems: Vec::new(),
    };

    loader.add(InstanceFile::new(file, instances, None));
    while let Some(file) = loader.files.get(loader.current) {
        let instances = file.instances.clone();
        let objects = file.objects.clone();
        for (element, object) in instances.objects.iter().zip(objects) {
            if let Some(object) = object {
                loader.fill(element, object);
            }
        }
        loader.current += 1;
    }

    loader.finish()
}

impl Loader<'_> {
    /// What is wrong in another file is shown at the reference that leads there.
    fn report(&mut self, code: Code, range: TextRange, message: String) {
        if self.problems.len() >= MAX_PROBLEMS {
            return;
        }

        let InstanceFile { file, entry, .. } = self.files[self.current];
        self.problems.push(match entry {
            Some(entry) => {
                let message = format!("in `{}`: {message}", file.name(self.db));
                Diagnostic::new(code, entry, message)
            }
            None => Diagnostic::new(code, range, message),
        });
    }

    fn class_of(&self, object: ObjectId) -> ClassId {
        self.builder.store()[object].class
    }

    /// Makes the file's objects, as yet without values, and gives its index.
    fn add(&mut self, file: InstanceFile) -> usize {
        let instances = file.instances.clone();
        let outer = mem::replace(&mut self.current, self.files.len());
        self.files.push(file);

        let classes = element_classes(self.scope, &instances);
        for ((element, class), index) in instances.objects.iter().zip(classes).zip(0..) {
            let object = self.create(element, class, index);
            self.files[self.current].objects.push(object);
        }

        mem::replace(&mut self.current, outer)
    }

    /// The index of the file that a reference points into, if that holds objects of this model.
    fn linked(&mut self, uri: &str, range: TextRange) -> Option<usize> {
        if uri.is_empty() {
            return Some(self.current);
        }

        let db = self.db;
        let from = self.files[self.current].file;
        let file = match linked_file(db, from, uri) {
            Some(file) => file,
            None if uri.rsplit('/').next() == Some(&from.name(db)) => from,
            None => return None,
        };

        if let Some(known) = self.files.iter().position(|it| it.file == file) {
            return Some(known);
        }
        if self.files.len() >= MAX_FILES || declares_types(db, file) || !self.tried.insert(file) {
            return None;
        }

        let instances = read_instances(text(db, file)).ok()?;
        for &root in &instances.roots {
            if let Some(ty) = &instances.objects[root as usize].ty
                && self.scope.model.classes_named(&ty.name).is_empty()
            {
                return None;
            }
        }

        let entry = self.files[self.current].entry.unwrap_or(range);
        Some(self.add(InstanceFile::new(file, instances, Some(entry))))
    }

    fn property(&mut self, object: ObjectId, name: &str, range: TextRange) -> Option<PropertyId> {
        let scope = self.scope;
        let class = self.class_of(object);

        // A `def` holds nothing, and its id differs from one linkage to the next.
        let found = scope.property_named(&Type::class(class), name);
        let found = found.filter(|&id| scope[id].kind != PropertyKind::Defined);
        if found.is_none() && !scope[class].is_open {
            let message = format!("`{}` has no property `{name}`", scope[class].name);
            self.report(Code::UnknownProperty, range, message);
        }
        found
    }

    fn create(
        &mut self,
        element: &InstanceObject,
        class: Option<ClassId>,
        index: u32,
    ) -> Option<ObjectId> {
        let scope = self.scope;

        let mut holder = None;
        if let Some((container, feature)) = &element.container {
            let container = (*self.files[self.current].objects.get(*container as usize)?)?;
            let property = self.property(container, feature, element.range)?;
            // An empty element of a data type is an empty text.
            if !self.is_reference(property) {
                self.add_data(container, property, "", element.range);
                return None;
            }
            holder = Some((container, property));
        }

        if let Some(written) = &element.ty
            && written_class(scope, written).is_none()
        {
            let message = format!("the model has no class `{}`", written.name);
            self.report(Code::UnknownType, written.range, message);
            return None;
        }

        let class = class?;
        if scope[class].is_abstract || !scope.has_identity(class) {
            let message = format!(
                "`{}` has no objects of its own; name a subclass with `xsi:type`",
                scope[class].name
            );
            self.report(Code::InvalidSnapshot, element.range, message);
        }

        let name = self.name(element, index, class);
        let object = self.builder.object(name, class);
        let range = self.files[self.current].entry.unwrap_or(element.range);
        let container = holder.map(|(container, _)| container);
        self.builder.place(object, range, container);

        if let Some((container, property)) = holder {
            self.add_reference(container, property, object, element.range);
        }
        Some(object)
    }

    fn is_reference(&self, property: PropertyId) -> bool {
        let info = &self.scope[property];
        let target = info.element.as_class();
        info.is_composite || target.is_some_and(|class| self.scope.has_identity(class))
    }

    /// Its identifier, or else its `name`, if that is free and can stand in an expression. Otherwise
    /// a number.
    fn name(&mut self, element: &InstanceObject, index: u32, class: ClassId) -> Name {
        let scope = self.scope;
        let is_key = |it: &&InstanceValue| {
            let property = scope.property_named(&Type::class(class), &it.feature);
            property.is_some_and(|id| scope[id].is_id)
        };
        let key = element.values.iter().find(is_key);
        let key = key.and_then(|it| it.text.as_deref());
        let name = element.values.iter().find(|it| it.feature == "name");
        let name = name.and_then(|it| it.text.as_deref());
        let id = element.id.as_deref();

        for identifier in [key, id].into_iter().flatten() {
            let identified = &mut self.files[self.current].identified;
            identified.insert(identifier.into(), index);
        }

        let store = self.builder.store();
        let readable_id = id.filter(|it| !it.starts_with('_'));
        for candidate in [key, readable_id, name].into_iter().flatten() {
            // An object that is named like a class would hide it.
            if is_plain_name(candidate)
                && store.named(candidate).is_none()
                && scope.model.classes_named(candidate).is_empty()
            {
                return candidate.into();
            }
        }
        self.names.next(scope, store, class)
    }

    fn fill(&mut self, element: &InstanceObject, object: ObjectId) {
        for value in &element.values {
            if let Some(property) = self.property(object, &value.feature, value.feature_range) {
                self.fill_property(object, property, value);
            }
        }

        for link in &element.links {
            if let Some(property) = self.property(object, &link.feature, link.feature_range) {
                self.follow(object, property, &link.href, link.range);
            }
        }
    }

    fn fill_property(&mut self, object: ObjectId, property: PropertyId, value: &InstanceValue) {
        let Some(text) = value.text.as_deref() else {
            return self.builder.add_value(object, property, Value::Null);
        };

        let info = &self.scope[property];
        if self.is_reference(property) {
            for word in text.split_whitespace() {
                // In `p:Class other.xmi#id`, the first word is the type of the second.
                if word.contains(['#', '/']) || !word.contains(':') {
                    self.follow(object, property, word, value.range);
                }
            }
        } else if !value.is_element && info.ty != info.element {
            for word in text.split_whitespace() {
                self.add_data(object, property, word, value.range);
            }
        } else {
            self.add_data(object, property, text, value.range);
        }
    }

    fn add_data(&mut self, object: ObjectId, property: PropertyId, text: &str, range: TextRange) {
        let info = &self.scope[property];
        if let Some(value) = parse_value(self.scope, text, &info.element) {
            return self.builder.add_value(object, property, value);
        }

        let text = shortened(text.replace(['\n', '\r'], " "), 60);
        let message = format!(
            "`{}` takes a value of `{}`, and `{text}` is none",
            info.name,
            self.scope.show(&info.element)
        );
        self.report(Code::InvalidSnapshot, range, message);
    }

    fn follow(&mut self, object: ObjectId, property: PropertyId, href: &str, range: TextRange) {
        let (document, fragment) = href.split_once('#').unwrap_or(("", href));
        let Some(index) = self.linked(document, range) else {
            let message = format!(
                "found no instance file of this model at `{document}`, so this snapshot does without the reference"
            );
            return self.report(Code::NotEvaluated, range, message);
        };

        let file = &self.files[index];
        let Some(element) = file.element_at(fragment) else {
            let message = format!("there is no object at `{href}`");
            return self.report(Code::InvalidSnapshot, range, message);
        };

        // An element that could not be bound has been reported already.
        if let Some(target) = file.objects[element as usize] {
            self.add_reference(object, property, target, range);
        }
    }

    fn add_reference(
        &mut self,
        object: ObjectId,
        property: PropertyId,
        target: ObjectId,
        range: TextRange,
    ) {
        let scope = self.scope;
        let info = &scope[property];
        let class = self.class_of(target);

        if let Some(wanted) = info.element.as_class()
            && !scope.conforms(&Type::class(class), &Type::class(wanted))
        {
            let message = format!(
                "`{}` takes a `{}`, not a `{}`",
                info.name,
                scope.show(&info.element),
                scope[class].name
            );
            return self.report(Code::InvalidSnapshot, range, message);
        }

        self.builder.add_reference(object, property, target);
    }

    fn finish(mut self) -> (Store, Vec<Diagnostic>) {
        // The elements take several times the room of the objects.
        drop(self.files);
        let (store, excess) = self.builder.finish_with_excess();

        for it in excess {
            let object = &store[it.object];
            let message = format!(
                "`{}` has {} values for `{}`, which takes one",
                object.name, it.count, self.scope[it.property].name
            );
            let problem = Diagnostic::new(Code::MultiplicityViolated, object.range, message);
            self.problems.push(problem);
        }

        self.problems.truncate(MAX_PROBLEMS);
        (store, self.problems)
    }
}
