//! Binds the elements of an EMF instance file to the model's classes and properties.

use ocl_model::{InstanceObject, InstanceValue, Instances, Name};
use ocl_semantics::{ClassId, PropertyId, PropertyKind, Scope, Type};
use ocl_syntax::TextRange;
use ocl_workspace::{Code, Diagnostic, File, declares_types, linked_file, text};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::instance_classes::{element_classes, written_class};
use crate::instance_paths::InstanceFile;
use crate::machine::Machine;
use crate::store::{Link, Object, ObjectId};
use crate::value::Value;

const MAX_PROBLEMS: usize = 200;
const MAX_FILES: usize = 1000;

struct Loader<'m, 'a> {
    machine: &'m mut Machine<'a>,
    scope: &'a Scope,
    /// The snapshot's own file, then those that references lead to.
    files: Vec<InstanceFile>,
    /// The index of the one that is being read.
    current: usize,
    /// The files that have been read, whether or not they fit.
    tried: FxHashSet<File>,
    values: FxHashMap<(ObjectId, PropertyId), Vec<Value>>,
    /// Each reference in the order of the text, for the opposites that the file leaves out.
    references: Vec<(ObjectId, PropertyId, ObjectId)>,
    problems: Vec<Diagnostic>,
}

impl Machine<'_> {
    pub(crate) fn load(&mut self, file: File, instances: Instances) -> Vec<Diagnostic> {
        let mut loader = Loader {
            scope: self.code.scope,
            machine: self,
            files: Vec::new(),
            current: 0,
            tried: FxHashSet::default(),
            values: FxHashMap::default(),
            references: Vec::new(),
            problems: Vec::new(),
        };
        loader.add(InstanceFile::new(file, instances, None));
        while let Some(file) = loader.files.get(loader.current) {
            let (instances, objects) = (file.instances.clone(), file.objects.clone());
            for (element, object) in instances.objects.iter().zip(objects) {
                object
                    .into_iter()
                    .for_each(|object| loader.fill(element, object));
            }
            loader.current += 1;
        }
        loader.current = 0;
        loader.finish()
    }
}

impl Loader<'_, '_> {
    fn report(&mut self, code: Code, range: TextRange, message: String) {
        let InstanceFile { file, entry, .. } = self.files[self.current];
        let place = entry.map_or(String::new(), |_| {
            format!("in `{}`: ", file.name(self.machine.db))
        });
        if self.problems.len() < MAX_PROBLEMS {
            self.problems.push(Diagnostic::new(
                code,
                entry.unwrap_or(range),
                place + &message,
            ));
        }
    }

    /// Makes the file's objects, as yet without values, and gives its index.
    fn add(&mut self, file: InstanceFile) -> usize {
        let (instances, outer) = (
            file.instances.clone(),
            std::mem::replace(&mut self.current, self.files.len()),
        );
        self.files.push(file);
        let classes = element_classes(self.scope, &instances);
        for ((element, class), index) in instances.objects.iter().zip(classes).zip(0..) {
            let object = self.create(element, class, index);
            self.files[self.current].objects.push(object);
        }
        std::mem::replace(&mut self.current, outer)
    }

    /// The index of the file that a reference points into, if that holds objects of this model.
    fn linked(&mut self, uri: &str, range: TextRange) -> Option<usize> {
        let (
            db,
            InstanceFile {
                file: from, entry, ..
            },
        ) = (self.machine.db, &self.files[self.current]);
        if uri.is_empty() {
            return Some(self.current);
        }
        let is_own_name = || uri.rsplit('/').next() == Some(&from.name(db));
        let file = linked_file(db, *from, uri).or_else(|| is_own_name().then_some(*from))?;
        if let Some(known) = self.files.iter().position(|it| it.file == file) {
            return Some(known);
        } else if self.files.len() >= MAX_FILES
            || declares_types(db, file)
            || !self.tried.insert(file)
        {
            return None;
        }
        let instances = ocl_model::read_instances(text(db, file)).ok()?;
        let mut types = instances
            .roots
            .iter()
            .filter_map(|&root| instances.objects[root as usize].ty.as_ref());
        let fits = types.all(|ty| !self.scope.model.classes_named(&ty.name).is_empty());
        let entry = entry.or(Some(range));
        fits.then(|| self.add(InstanceFile::new(file, instances, entry)))
    }

    fn property(&mut self, object: ObjectId, name: &str, range: TextRange) -> Option<PropertyId> {
        let (scope, class) = (self.scope, self.machine.store[object].class);
        let found = scope.property_named(&Type::class(class), name);
        if found.is_none() && !scope[class].is_open {
            self.report(
                Code::UnknownProperty,
                range,
                format!("`{}` has no property `{name}`", scope[class].name),
            );
        }
        found
    }

    fn create(
        &mut self,
        element: &InstanceObject,
        class: Option<ClassId>,
        index: u32,
    ) -> Option<ObjectId> {
        let (scope, mut holder) = (self.scope, None);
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
        if let Some(written) = element
            .ty
            .as_ref()
            .filter(|it| written_class(scope, it).is_none())
        {
            self.report(
                Code::UnknownType,
                written.range,
                format!("the model has no class `{}`", written.name),
            );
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
        let store = self.machine.store.to_mut();
        let object = store.create(
            name,
            class,
            self.files[self.current].entry.unwrap_or(element.range),
        );
        store.object_mut(object).container = holder.map(|(container, _)| container);
        holder.into_iter().for_each(|(container, property)| {
            self.add_reference(container, property, object, element.range)
        });
        Some(object)
    }

    fn is_reference(&self, property: PropertyId) -> bool {
        let info = &self.scope[property];
        info.is_composite
            || self
                .target_class(property)
                .is_some_and(|class| self.scope.has_identity(class))
    }

    fn target_class(&self, property: PropertyId) -> Option<ClassId> {
        self.scope[property].element.as_class()
    }

    /// Its identifier, or else its `name`, if that is free and can stand in an expression. Otherwise a number.
    fn name(&mut self, element: &InstanceObject, index: u32, class: ClassId) -> Name {
        let is_key = |it: &&InstanceValue| {
            self.scope
                .property_named(&Type::class(class), &it.feature)
                .is_some_and(|id| self.scope[id].is_id)
        };
        let key = element
            .values
            .iter()
            .find(is_key)
            .and_then(|it| it.text.as_deref());
        let name = element
            .values
            .iter()
            .find(|it| it.feature == "name")
            .and_then(|it| it.text.as_deref());
        self.files[self.current].identified.extend(
            key.into_iter()
                .chain(element.id.as_deref())
                .map(|it| (it.into(), index)),
        );
        // An object that is named like a class would hide it.
        let is_usable = |it: &&str| {
            ocl_syntax::is_plain_name(it)
                && self.machine.store.named(it).is_none()
                && self.scope.model.classes_named(it).is_empty()
        };
        let chosen = [
            key,
            element.id.as_deref().filter(|it| !it.starts_with('_')),
            name,
        ]
        .into_iter()
        .flatten()
        .find(is_usable);
        chosen.map_or_else(|| self.machine.free_name(class), Name::from)
    }

    fn fill(&mut self, element: &InstanceObject, object: ObjectId) {
        for value in &element.values {
            let Some(property) = self.property(object, &value.feature, value.feature_range) else {
                continue;
            };
            let is_list =
                !value.is_element && self.scope[property].ty != self.scope[property].element;
            match value.text.as_deref() {
                None => self
                    .values
                    .entry((object, property))
                    .or_default()
                    .push(Value::Null),
                Some(text) if self.is_reference(property) => {
                    // In `p:Class other.xmi#id`, the first word is the type of the second.
                    let targets = text
                        .split_whitespace()
                        .filter(|word| word.contains(['#', '/']) || !word.contains(':'));
                    targets.for_each(|href| self.follow(object, property, href, value.range));
                }
                Some(text) if is_list => text
                    .split_whitespace()
                    .for_each(|it| self.add_data(object, property, it, value.range)),
                Some(text) => self.add_data(object, property, text, value.range),
            }
        }
        for link in &element.links {
            if let Some(property) = self.property(object, &link.feature, link.feature_range) {
                self.follow(object, property, &link.href, link.range);
            }
        }
    }

    fn add_data(&mut self, object: ObjectId, property: PropertyId, text: &str, range: TextRange) {
        let (scope, ty) = (self.scope, &self.scope[property].element);
        match self.machine.parse_value(text, ty) {
            Some(value) => self
                .values
                .entry((object, property))
                .or_default()
                .push(value),
            None => {
                let text = crate::print::shortened(text.replace(['\n', '\r'], " "), 60);
                let message = format!(
                    "`{}` takes a value of `{}`, and `{text}` is none",
                    scope[property].name,
                    scope.show(ty)
                );
                self.report(Code::InvalidSnapshot, range, message);
            }
        }
    }

    fn follow(&mut self, object: ObjectId, property: PropertyId, href: &str, range: TextRange) {
        let (document, fragment) = href.split_once('#').unwrap_or(("", href));
        let Some(file) = self.linked(document, range).map(|index| &self.files[index]) else {
            let message = format!(
                "found no instance file of this model at `{document}`, so this snapshot does without the reference"
            );
            return self.report(Code::NotEvaluated, range, message);
        };
        match file
            .element_at(fragment)
            .map(|index| file.objects[index as usize])
        {
            Some(Some(target)) => self.add_reference(object, property, target, range),
            Some(None) => {}
            None => self.report(
                Code::InvalidSnapshot,
                range,
                format!("there is no object at `{href}`"),
            ),
        }
    }

    fn add_reference(
        &mut self,
        object: ObjectId,
        property: PropertyId,
        target: ObjectId,
        range: TextRange,
    ) {
        let (scope, class) = (self.scope, self.machine.store[target].class);
        if self
            .target_class(property)
            .is_some_and(|wanted| !scope.conforms(&Type::class(class), &Type::class(wanted)))
        {
            let info = &scope[property];
            let message = format!(
                "`{}` takes a `{}`, not a `{}`",
                info.name,
                scope.show(&info.element),
                scope[class].name
            );
            return self.report(Code::InvalidSnapshot, range, message);
        }
        self.references.push((object, property, target));
    }

    fn finish(mut self) -> Vec<Diagnostic> {
        let references = std::mem::take(&mut self.references);
        let written: FxHashSet<_> = references
            .iter()
            .map(|&(object, property, _)| (object, property))
            .collect();
        for (object, property, target) in references {
            if let PropertyKind::Role {
                association, from, ..
            } = self.scope[property].kind
            {
                let ends = if from == 0 {
                    [object, target]
                } else {
                    [target, object]
                };
                let link = Link {
                    association,
                    ends: ends.into_iter().collect(),
                    qualifiers: Vec::new(),
                    object: None,
                };
                if self.machine.store.find_link(&link).is_none() {
                    self.machine.store.to_mut().insert(link);
                }
                continue;
            }
            self.values
                .entry((object, property))
                .or_default()
                .push(Value::Object(target));
            if let Some(opposite) = self
                .machine
                .opposite_of(property)
                .filter(|&it| !written.contains(&(target, it)))
            {
                self.values
                    .entry((target, opposite))
                    .or_default()
                    .push(Value::Object(object));
            }
        }
        for ((object, property), values) in std::mem::take(&mut self.values) {
            self.store(object, property, values);
        }
        for object in self.machine.store.ids() {
            if let Err(abort) = self.machine.initialize(object) {
                let message = format!("an initial value is missing: {}", abort.message());
                self.report(abort.code(), self.machine.store[object].range, message);
                break;
            }
        }
        self.problems
    }

    fn store(&mut self, object: ObjectId, property: PropertyId, mut values: Vec<Value>) {
        let info = &self.scope[property];
        if values.len() > 1 && info.ty.element().is_none() && info.kind == PropertyKind::Declared {
            let Object { name, range, .. } = &self.machine.store[object];
            let message = format!(
                "`{name}` has {} values for `{}`, which takes one",
                values.len(),
                info.name
            );
            self.report(Code::MultiplicityViolated, *range, message);
            values.truncate(1);
        }
        let value = self.machine.shaped(values, &info.ty);
        self.machine.store.to_mut().set(object, property, value);
    }
}
