//! Reads the properties of objects.

use std::borrow::Cow;
use std::ops::ControlFlow::{self, Break, Continue};

use ocl_core::{Access, NodeId, Obstacle, Source};
use ocl_model::CollectionKind;
use ocl_objects::{ObjectId, SMALL, Value, default_value, drop_duplicates, is_computed};
use ocl_semantics::{ClassId, PropertyId, PropertyKind, Type};

use super::calls::definition;
use super::fixpoint::{Definition, solve};
use super::{Context, Machine};
use crate::library::Runtime;
use crate::limits::{Abort, Outcome, checked};

impl<'a> Machine<'a> {
    /// Goes on with the value before the `.`, or breaks with what its being undefined leads to.
    #[inline]
    pub(super) fn receiver(
        &mut self,
        source: Option<NodeId>,
        access: Access,
    ) -> Outcome<ControlFlow<Value, Value>> {
        let Some(source) = source else {
            return Ok(Continue(Value::Null));
        };

        Ok(match self.evaluate(source)? {
            Value::Null if access.is_safe => Break(Value::Null),
            Value::Null | Value::Invalid => Break(self.undefined()),
            value => Continue(value),
        })
    }

    /// The class that decides which body a feature of `owner` has.
    #[inline]
    pub(super) fn dispatch_class(
        &self,
        this: &Value,
        owner: &Type,
        access: Access,
    ) -> Option<ClassId> {
        if access.is_exact {
            owner.as_class()
        } else {
            self.inspector().class_of(this)
        }
    }

    pub(super) fn property(
        &mut self,
        source: Option<NodeId>,
        property: PropertyId,
        qualifiers: &[NodeId],
        from: Option<u32>,
        access: Access,
        ty: &Type,
    ) -> Outcome {
        let this = match self.receiver(source, access)? {
            Continue(this) => this,
            Break(result) => return Ok(result),
        };
        let qualifiers = match qualifiers {
            [] => Vec::new(),
            _ => self.evaluate_all(qualifiers)?,
        };

        self.at_time(access.at_pre, |machine| match this {
            Value::Object(id) if machine.object(id).is_none() => Ok(machine.undefined()),
            Value::Object(id) if from.is_some() || !qualifiers.is_empty() => {
                let targets = machine.linked(id, property, from, &qualifiers)?;
                Ok(machine.shaped(targets, ty))
            }
            _ => {
                let owner = &machine.body.scope[property].owner;
                let class = machine.dispatch_class(&this, owner, access);
                machine.read_as(class, &this, property, ty)
            }
        })
    }

    #[inline]
    fn source_of(&self, class: Option<ClassId>, property: PropertyId) -> Outcome<&'a Source> {
        let source = self.program.source(class, property);
        source.ok_or_else(|| Abort::unlinked(&self.body.scope[property].name))
    }

    pub(super) fn read_as(
        &mut self,
        class: Option<ClassId>,
        this: &Value,
        property: PropertyId,
        ty: &Type,
    ) -> Outcome {
        if let Some(definition) = self.assumption(this, property) {
            return solve(self, &definition, this, &[]);
        }

        let scope = &self.body.scope;
        match (self.source_of(class, property)?, this) {
            (Source::Stored, &Value::Object(id)) => self.stored(id, property, ty),
            (Source::Derived(index), _) => {
                let definition = definition(&self.program[*index], &scope[property].name, ty)?;
                solve(self, &definition, this, &[])
            }
            (Source::Inverse(opposite), _) => self.inverse(this, property, *opposite, ty),
            (Source::Merged(parts), &Value::Object(id)) => {
                let items = self.merged(id, property, parts)?;
                Ok(self.shaped(items, ty))
            }
            (_, Value::Record(record)) => match record.part(&scope[property].name) {
                Some(part) => Ok(part.clone()),
                None if record.part("").is_some() => {
                    let element = self.inspector().show(record.part("name").unwrap_or(this));
                    let reason =
                        format!("{element} is not among the objects, so only its name is known");
                    Err(Abort::unknowable(reason))
                }
                None => Ok(default_value(scope, property, ty)),
            },
            _ => self.static_value(property, ty),
        }
    }

    /// What the assumptions make of the property, in place of what the snapshot says.
    #[inline]
    fn assumption(&self, this: &Value, property: PropertyId) -> Option<Definition<'a, 'a>> {
        for &(body, equation) in &self.assumptions {
            if equation.property == property
                && let Some(context) = body.context_type()
                && self.inspector().is_kind_of(this, context)
            {
                return Some(Definition {
                    body,
                    value: equation.value,
                    lets: &equation.lets,
                    name: &body.scope[property].name,
                    ty: &body.scope[property].ty,
                });
            }
        }
        None
    }

    fn stored(&mut self, id: ObjectId, property: PropertyId, ty: &Type) -> Outcome {
        let scope = &self.body.scope;
        let Some(object) = self.object(id) else {
            return Ok(self.undefined());
        };

        if self.state().is_unknown(id, property) {
            let name = &scope[property].name;
            let reason = format!(
                "the snapshot's `{}.{name}` could not be read in full",
                object.name
            );
            return Err(Abort::unknowable(reason));
        }

        let kind = scope[property].kind;
        let mut slot = None;
        let is_unset = match kind {
            PropertyKind::Role {
                association,
                from,
                end,
            } => match *object.links_at(association, from) {
                [only] if matches!(ty, Type::Class(..)) => {
                    let target = self.state()[only].ends.get(end as usize);
                    return Ok(target.map_or(Value::Null, |&id| Value::Object(id)));
                }
                ref links => links.is_empty(),
            },
            _ => {
                slot = object.slot(property);
                slot.is_none()
            }
        };
        // Whoever makes the objects reads a property before setting it.
        if is_unset && matches!(self.store, Cow::Borrowed(_)) && is_computed(scope, property) {
            let name = &scope[property].name;
            let reason = format!("`{name}` is derived, and no expression gives its value");
            return Err(Abort::unknowable(reason));
        }

        match (kind, slot) {
            (PropertyKind::Role { .. } | PropertyKind::Links { .. }, _) => {
                self.navigate(id, property, ty)
            }
            (PropertyKind::LinkEnd { end, .. }, _) => {
                let link = object.link.map(|link| &self.state()[link]);
                let target = link.and_then(|link| link.ends.get(end as usize));
                Ok(target.map_or(Value::Null, |&id| Value::Object(id)))
            }
            (_, Some(entries @ Value::Collection(_))) if matches!(ty, Type::Map(_)) => {
                let entries = entries.clone();
                self.map_of_entries(&entries)
            }
            (_, Some(value)) if self.state().has_destroyed() => Ok(self.without_destroyed(value)),
            (_, Some(value)) => Ok(value.clone()),
            (_, None) => Ok(default_value(scope, property, ty)),
        }
    }

    pub(crate) fn without_destroyed(&self, value: &Value) -> Value {
        let is_gone = |value: &Value| value.as_object().is_some_and(|id| !self.exists(id));

        match value {
            Value::Collection(it) if it.items().iter().any(is_gone) => {
                let left = it.items().iter().filter(|item| !is_gone(item));
                Value::distinct(it.kind, left.cloned().collect())
            }
            _ if is_gone(value) => Value::Null,
            _ => value.clone(),
        }
    }

    #[inline(never)]
    fn map_of_entries(&mut self, objects: &Value) -> Outcome {
        let mut entries = Vec::new();
        for entry in objects.objects() {
            let key = self.read_named(entry, "key")?;
            let value = self.read_named(entry, "value")?;
            entries.push((key, value));
        }
        checked(Value::map(entries))
    }

    fn read_named(&mut self, id: ObjectId, name: &str) -> Outcome {
        let ty = Type::class(self.store[id].class);
        match self.body.scope.property_named(&ty, name) {
            Some(property) => self.nested(|this| this.read(id, property)),
            None => Ok(Value::Null),
        }
    }

    #[inline(never)]
    fn static_value(&mut self, property: PropertyId, ty: &Type) -> Outcome {
        let scope = &self.body.scope;
        if let Some(value) = self.state().statics.get(&property) {
            return Ok(value.clone());
        }

        match self.program.static_value(property) {
            Some(index) => {
                let body = &self.program[index];
                self.run_query(body, &scope[property].name, Context::default())
            }
            None => Ok(default_value(scope, property, ty)),
        }
    }

    /// These values as a property of this type has them.
    pub(crate) fn shaped(&self, items: Vec<Value>, ty: &Type) -> Value {
        Value::shaped(items, ty, &self.body.rules)
    }

    fn navigate(&mut self, id: ObjectId, property: PropertyId, ty: &Type) -> Outcome {
        if let Some(known) = self.memo.navigations.get(&(id, property))
            && known.as_collection().map(|it| it.kind) == ty.collection_kind()
        {
            return Ok(known.clone());
        }

        let targets = self.linked(id, property, None, &[])?;
        let is_large = targets.len() > SMALL;
        let value = self.shaped(targets, ty);
        if is_large {
            self.memo.navigations.insert((id, property), value.clone());
        }
        Ok(value)
    }

    /// What a role leads to, once for each link. `start` is the end that the object stands at, if the
    /// text says.
    fn linked(
        &mut self,
        id: ObjectId,
        role: PropertyId,
        start: Option<u32>,
        qualifiers: &[Value],
    ) -> Outcome<Vec<Value>> {
        let (association, from, end) = match self.body.scope[role].kind {
            PropertyKind::Role {
                association,
                from,
                end,
            } => (association, from, Some(end)),
            PropertyKind::Links { association, from } => (association, from, None),
            _ => return Ok(self.read(id, role)?.elements().to_vec()),
        };
        let from = start.unwrap_or(from);
        let Some(object) = self.object(id) else {
            return Ok(Vec::new());
        };

        let links = object.links_at(association, from);
        let mut targets = Vec::with_capacity(if qualifiers.is_empty() {
            links.len()
        } else {
            0
        });
        for &link in links {
            let link = &self.state()[link];
            let own = link.qualifiers.get(from as usize);
            if qualifiers.is_empty() || own.is_some_and(|own| own == qualifiers) {
                let target = match end {
                    Some(end) => link.ends.get(end as usize).copied(),
                    None => link.object,
                };
                targets.extend(target.map(Value::Object));
            }
        }

        self.charge(links.len() / 2)?;
        Ok(targets)
    }

    /// The elements of a [merged](Source::Merged) property.
    #[inline(never)]
    pub(crate) fn merged(
        &mut self,
        id: ObjectId,
        property: PropertyId,
        parts: &[PropertyId],
    ) -> Outcome<Vec<Value>> {
        let scope = &self.body.scope;
        let class = Some(self.store[id].class);

        let mut items = Vec::new();
        let mut default: Option<(PropertyId, Value)> = None;
        for &part in [property].iter().chain(parts) {
            if !matches!(
                self.source_of(class, part)?,
                Source::Stored | Source::Merged(_)
            ) {
                let value = self.nested(|this| this.read(id, part))?;
                items.extend_from_slice(value.elements());
                continue;
            }

            let value = self.stored(id, part, &scope[part].ty)?;
            let is_set = scope[part].kind != PropertyKind::Declared
                || self.object(id).is_some_and(|it| it.slot(part).is_some());
            if is_set || scope[property].is_union {
                items.extend_from_slice(value.elements());
            } else if default
                .as_ref()
                .is_none_or(|it| scope.model.redefines(part, it.0))
            {
                default = Some((part, value));
            }
        }

        // A property and those that redefine it are one, so a default counts only if none is set.
        if let Some((_, value)) = default.filter(|_| items.is_empty()) {
            items.extend_from_slice(value.elements());
        }

        self.charge(items.len())?;
        drop_duplicates(&mut items);
        Ok(items)
    }

    #[inline(never)]
    fn inverse(
        &mut self,
        this: &Value,
        property: PropertyId,
        opposite: PropertyId,
        ty: &Type,
    ) -> Outcome {
        let class = self.body.scope[property].element.as_class();
        let class = class.ok_or(Obstacle::Unresolved)?;

        let mut found = Vec::new();
        for id in self.instances_of(&Type::class(class))?.objects() {
            let value = self.nested(|machine| machine.read(id, opposite))?;
            let leads_here = match value.as_collection() {
                Some(targets) => targets.contains(this),
                None => value == *this,
            };
            if leads_here {
                found.push(Value::Object(id));
            }
        }
        Ok(self.shaped(found, ty))
    }

    pub(super) fn instances_of(&mut self, ty: &Type) -> Outcome {
        let class = ty.as_class();
        if let Some(known) = class.and_then(|class| self.memo.instances.get(&class)) {
            return Ok(known.clone());
        }

        let inspector = self.inspector();
        let mut fits = vec![None; inspector.scope.model.classes.len()];
        let mut objects = Vec::new();
        let all_exist = !self.is_in_past && !self.store.has_destroyed();
        for (id, class) in self.store.classes_by_object() {
            let fits = &mut fits[class.0 as usize];
            if *fits.get_or_insert_with(|| inspector.is_class_kind_of(class, ty))
                && (all_exist || self.exists(id))
            {
                objects.push(Value::Object(id));
            }
        }
        self.charge(self.store.count() as usize / 8)?;

        let instances = Value::distinct(CollectionKind::Set, objects);
        if let Some(class) = class {
            self.memo.instances.insert(class, instances.clone());
        }
        Ok(instances)
    }
}
