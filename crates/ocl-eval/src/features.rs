//! Reads the properties of objects and calls their operations.

use ocl_model::{ClassKind, CollectionKind, Purity};
use ocl_semantics::{
    ClassId, Expr, ExprId, ExprKind, OperationId, PropertyId, PropertyInfo, PropertyKind, Reach,
    Type,
};

use crate::collection::SMALL;
use crate::dispatch::Source;
use crate::limits::{Abort, Outcome, checked};
use crate::machine::{Context, Machine, mistake};
use crate::store::{Link, ObjectId};
use crate::value::Value;
use crate::world::{Program, Role};

impl<'a> Machine<'a> {
    /// The class that decides which body a feature has.
    pub(crate) fn class_of(&self, value: &Value) -> Option<ClassId> {
        match value {
            Value::Object(id) => Some(self.store[*id].class),
            Value::Literal(class, _) => Some(*class),
            Value::Record(record) => record.class,
            _ => None,
        }
    }

    /// The value before the `.`, or else the result that its being undefined leads to.
    fn receiver(&mut self, source: Option<ExprId>, reach: Reach) -> Outcome<Result<Value, Value>> {
        let Some(source) = source else {
            return Ok(Ok(Value::Null));
        };
        Ok(match self.evaluate(source)? {
            Value::Null if reach.is_safe => Err(Value::Null),
            Value::Null | Value::Invalid => Err(self.undefined()),
            value => Ok(value),
        })
    }

    pub(crate) fn property(&mut self, expr: &'a Expr) -> Outcome {
        let ExprKind::Property {
            source,
            property,
            ref qualifiers,
            from,
            reach,
        } = expr.kind
        else {
            return Err(mistake());
        };
        let this = match self.receiver(source, reach)? {
            Ok(this) => this,
            Err(result) => return Ok(result),
        };
        let qualifiers = self.evaluate_all(qualifiers)?;
        self.at_time(reach.at_pre, |machine| match this {
            Value::Object(id) if machine.object(id).is_none() => Ok(machine.undefined()),
            Value::Object(id) if from.is_some() || !qualifiers.is_empty() => {
                let targets = machine.linked(id, property, from, &qualifiers)?;
                Ok(machine.shaped(targets, &expr.ty))
            }
            _ if reach.is_exact => machine.read_as(
                machine.code.scope[property].owner.as_class(),
                &this,
                property,
                &expr.ty,
            ),
            _ => machine.read_as(machine.class_of(&this), &this, property, &expr.ty),
        })
    }

    pub(crate) fn read(&mut self, id: ObjectId, property: PropertyId) -> Outcome {
        self.read_as(
            Some(self.store[id].class),
            &Value::Object(id),
            property,
            &self.code.scope[property].ty,
        )
    }

    fn read_as(
        &mut self,
        class: Option<ClassId>,
        this: &Value,
        property: PropertyId,
        ty: &Type,
    ) -> Outcome {
        if let Some(value) = self.assumed(this, property)? {
            return Ok(value);
        }
        match (self.source_of(class, property), this) {
            (Source::Derived(program), _) => {
                let name = &self.code.scope[property].name;
                self.solve(program, self.value_of(program, name)?, name, this, &[], ty)
            }
            (Source::Stored, &Value::Object(id)) => self.stored(id, property, ty),
            (Source::Inverse(opposite), _) => self.inverse(this, property, opposite, ty),
            (Source::Merged(parts), &Value::Object(id)) => self.merged(id, property, &parts, ty),
            (_, Value::Record(record)) => {
                let info = &self.code.scope[property];
                Ok(record
                    .part(&info.name)
                    .cloned()
                    .unwrap_or_else(|| self.default_value(info, ty)))
            }
            _ => self.static_value(property, ty),
        }
    }

    fn stored(&mut self, id: ObjectId, property: PropertyId, ty: &Type) -> Outcome {
        let info = &self.code.scope[property];
        let Some(object) = self.object(id) else {
            return Ok(self.undefined());
        };
        match (info.kind, object.slot(property)) {
            (PropertyKind::Role { .. } | PropertyKind::Links { .. }, _) => {
                self.navigate(id, property, ty)
            }
            (PropertyKind::LinkEnd { end, .. }, _) => {
                let target = object
                    .link
                    .and_then(|link| self.store[link].ends.get(end as usize));
                Ok(target.map_or(Value::Null, |&id| Value::Object(id)))
            }
            (_, Some(Value::Collection(entries))) if matches!(ty, Type::Map(_)) => {
                let entries = entries.clone();
                self.map_of_entries(entries.items())
            }
            (_, Some(value)) if self.store.has_destroyed => Ok(self.without_destroyed(value)),
            (_, Some(value)) => Ok(value.clone()),
            (_, None) => Ok(self.default_value(info, ty)),
        }
    }

    pub(crate) fn without_destroyed(&self, value: &Value) -> Value {
        let is_gone = |value: &Value| {
            value
                .as_object()
                .is_some_and(|id| self.object(id).is_none())
        };
        match value {
            Value::Collection(it) if it.items().iter().any(is_gone) => Value::distinct(
                it.kind,
                it.items()
                    .iter()
                    .filter(|item| !is_gone(item))
                    .cloned()
                    .collect(),
            ),
            _ if is_gone(value) => Value::Null,
            _ => value.clone(),
        }
    }

    fn map_of_entries(&mut self, entries: &[Value]) -> Outcome {
        let mut part = |id: ObjectId, name: &str| {
            let property = self
                .code
                .scope
                .property_named(&Type::class(self.store[id].class), name);
            property.map_or(Ok(Value::Null), |property| {
                self.nested(|this| this.read(id, property))
            })
        };
        let entries = entries
            .iter()
            .filter_map(Value::as_object)
            .map(|id| Ok((part(id, "key")?, part(id, "value")?)));
        checked(Value::map(entries.collect::<Outcome<Vec<_>>>()?))
    }

    fn default_value(&self, info: &PropertyInfo, ty: &Type) -> Value {
        let written = info
            .default_literal
            .as_ref()
            .and_then(|text| self.parse_value(text, &info.element));
        if info
            .multiplicity
            .as_ref()
            .is_some_and(|bounds| bounds.is_many())
        {
            return self.shaped(Vec::new(), ty);
        }
        let zero = || match info.element {
            Type::Boolean => Some(false.into()),
            Type::Integer => Some(Value::Integer(0)),
            Type::Real => Some(Value::Real(0.0)),
            Type::Class(class, _) => self.code.scope[class]
                .literals
                .first()
                .map(|_| Value::Literal(class, 0)),
            _ => None,
        };
        written
            .or_else(|| zero().filter(|_| info.starts_at_zero))
            .unwrap_or_default()
    }

    fn static_value(&mut self, property: PropertyId, ty: &Type) -> Outcome {
        let info = &self.code.scope[property];
        match (
            self.store.statics.get(&property),
            self.nearest_body(None, [Role::Initial(property)]),
        ) {
            (Some(value), _) => Ok(value.clone()),
            (None, Some(program)) => self.run_query(program, &info.name, Context::default()),
            (None, None) => Ok(self.default_value(info, ty)),
        }
    }

    /// A value as an instance file or a model's default spells it.
    pub(crate) fn parse_value(&self, text: &str, ty: &Type) -> Option<Value> {
        let scope = self.code.scope;
        match ty {
            Type::Boolean => match text.trim().to_ascii_lowercase().as_str() {
                "true" | "1" => Some(true.into()),
                "false" | "0" => Some(false.into()),
                _ => None,
            },
            Type::UnlimitedNatural if matches!(text.trim(), "*" | "-1") => Some(Value::Unlimited),
            Type::Integer | Type::UnlimitedNatural => Value::parse_integer(text.trim()),
            Type::Real => Value::real(text.trim().parse().ok()?),
            &Type::Class(class, _) if scope[class].kind == ClassKind::Enum => {
                let spelt = scope[class]
                    .literal_texts
                    .iter()
                    .find(|(spelling, _)| spelling == text);
                let name = spelt.map_or(text, |(_, name)| name);
                Some(Value::Literal(
                    class,
                    scope[class]
                        .literals
                        .iter()
                        .position(|(it, _)| it == name)? as u32,
                ))
            }
            &Type::Class(class, _) if scope.has_identity(class) => None,
            &Type::Class(class, _) => Some(Value::record(
                Some(class),
                vec![(Default::default(), Value::string(text))],
            )),
            _ => Some(Value::string(text)),
        }
    }

    /// These values as a property of this type has them.
    pub(crate) fn shaped(&self, items: Vec<Value>, ty: &Type) -> Value {
        match ty {
            Type::Collection(kind, _) => Value::collection(kind.concrete(), items),
            Type::Map(_) if items.is_empty() => Value::map([]),
            Type::Map(_) => Value::collection(CollectionKind::OrderedSet, items),
            // Where a snapshot breaks the multiplicity, no one value is the right one.
            _ if items.len() > 1 => self.undefined(),
            _ => items.into_iter().next().unwrap_or_default(),
        }
    }

    fn navigate(&mut self, id: ObjectId, property: PropertyId, ty: &Type) -> Outcome {
        let known = self.memory.navigations.get(&(id, property));
        if let Some(value) =
            known.filter(|it| it.as_collection().map(|it| it.kind) == ty.collection_kind())
        {
            return Ok(value.clone());
        }
        let targets = self.linked(id, property, None, &[])?;
        let is_large = targets.len() > SMALL;
        let value = self.shaped(targets, ty);
        if is_large {
            self.memory
                .navigations
                .insert((id, property), value.clone());
        }
        Ok(value)
    }

    /// What a role leads to, once for each link. `start` is the end that the object stands at, if the text says.
    pub(crate) fn linked(
        &mut self,
        id: ObjectId,
        role: PropertyId,
        start: Option<u32>,
        qualifiers: &[Value],
    ) -> Outcome<Vec<Value>> {
        let (association, from, end) = match self.code.scope[role].kind {
            PropertyKind::Role {
                association,
                from,
                end,
            } => (association, start.unwrap_or(from), Some(end)),
            PropertyKind::Links { association, from } => (association, start.unwrap_or(from), None),
            _ => return Ok(self.read(id, role)?.elements().to_vec()),
        };
        let links = self
            .object(id)
            .map_or(&[][..], |object| object.links_at(association, from));
        let is_chosen = |link: &&Link| {
            qualifiers.is_empty()
                || link
                    .qualifiers
                    .get(from as usize)
                    .is_some_and(|it| it == qualifiers)
        };
        let target =
            |link: &Link| end.map_or(link.object, |end| link.ends.get(end as usize).copied());
        let targets = links
            .iter()
            .map(|&link| &self.store[link])
            .filter(is_chosen)
            .filter_map(target);
        let targets = targets.map(Value::Object).collect();
        self.charge(links.len() / 2)?;
        Ok(targets)
    }

    pub(crate) fn merged(
        &mut self,
        id: ObjectId,
        property: PropertyId,
        parts: &[PropertyId],
        ty: &Type,
    ) -> Outcome {
        let (scope, mut items) = (self.code.scope, Vec::new());
        for &part in [property].iter().chain(parts) {
            let value = match self.source_of(Some(self.store[id].class), part) {
                Source::Stored | Source::Merged(_) => self.stored(id, part, &scope[part].ty)?,
                _ => self.nested(|this| this.read(id, part))?,
            };
            items.extend_from_slice(value.elements());
        }
        self.charge(items.len())?;
        crate::collection::drop_duplicates(&mut items);
        Ok(self.shaped(items, ty))
    }

    fn inverse(
        &mut self,
        this: &Value,
        property: PropertyId,
        opposite: PropertyId,
        ty: &Type,
    ) -> Outcome {
        let class = self.code.scope[property]
            .element
            .as_class()
            .ok_or_else(mistake)?;
        let mut found = Vec::new();
        for id in self
            .instances(class)?
            .elements()
            .iter()
            .filter_map(Value::as_object)
        {
            let value = self.nested(|machine| machine.read(id, opposite))?;
            let leads_here = value
                .as_collection()
                .map_or(value == *this, |it| it.contains(this));
            found.extend(leads_here.then_some(Value::Object(id)));
        }
        Ok(self.shaped(found, ty))
    }

    /// The set of the objects of a class and its subclasses, oldest first.
    pub(crate) fn instances(&mut self, class: ClassId) -> Outcome {
        if let Some(known) = self.memory.instances.get(&class) {
            return Ok(known.clone());
        }
        let instances = self.objects_of(&Type::class(class))?;
        self.memory.instances.insert(class, instances.clone());
        Ok(instances)
    }

    pub(crate) fn objects_of(&mut self, ty: &Type) -> Outcome {
        let scope = self.code.scope;
        let mut fits = vec![None; scope.model.classes.len()];
        let mut is_instance = |class: ClassId| {
            *fits[class.0 as usize].get_or_insert_with(|| {
                ty.as_class().filter(|_| scope[class].is_open).map_or_else(
                    || scope.conforms(&Type::class(class), ty),
                    |wanted| scope.model.is_subclass(class, wanted),
                )
            })
        };
        let objects = self.store.ids().filter(|&id| {
            self.object(id)
                .is_some_and(|object| is_instance(object.class))
        });
        let objects = objects.map(Value::Object).collect();
        self.charge(self.store.count() as usize / 8)?;
        Ok(Value::distinct(CollectionKind::Set, objects))
    }

    pub(crate) fn call(
        &mut self,
        source: Option<ExprId>,
        operation: OperationId,
        arguments: &[ExprId],
        reach: Reach,
    ) -> Outcome {
        let this = match self.receiver(source, reach)? {
            Ok(this) => this,
            Err(result) => return Ok(result),
        };
        let arguments = self.evaluate_all(arguments)?;
        if arguments.iter().any(Value::is_invalid) {
            return Ok(Value::Invalid);
        }
        let class = if reach.is_exact {
            self.code.scope[operation].owner.as_class()
        } else {
            self.class_of(&this)
        };
        self.at_time(reach.at_pre, |machine| {
            machine.invoke(class, &this, operation, &arguments)
        })
    }

    pub(crate) fn invoke(
        &mut self,
        class: Option<ClassId>,
        this: &Value,
        operation: OperationId,
        arguments: &[Value],
    ) -> Outcome {
        let info = &self.code.scope[operation];
        if info.purity == Purity::Constructor {
            let parts = info
                .parameters
                .iter()
                .map(|it| it.name.clone())
                .zip(arguments.iter().cloned());
            return checked(Value::record(info.owner.as_class(), parts.collect()));
        }
        let Some(program) = self.implementation(class, operation) else {
            return Err(Abort::unknowable(format!(
                "no expression defines `{}`",
                info.name
            )));
        };
        if program.value().is_none() && self.run.is_running() && info.purity != Purity::Query {
            return self.perform(program, operation, this, arguments);
        }
        match &info.result {
            Some(ty @ Type::Collection(..)) => self.solve(
                program,
                self.value_of(program, &info.name)?,
                &info.name,
                this,
                arguments,
                ty,
            ),
            _ => self.run_query(program, &info.name, Context::of(this, arguments)),
        }
    }

    fn value_of(&self, program: Program<'a>, name: &str) -> Outcome<ExprId> {
        match program.value() {
            _ if program.is_broken => Err(broken(name)),
            Some(value) => Ok(value),
            None => Err(Abort::unknowable(format!(
                "no expression gives the value of `{name}`"
            ))),
        }
    }

    pub(crate) fn run_query(
        &mut self,
        program: Program<'a>,
        name: &str,
        context: Context<'_>,
    ) -> Outcome {
        let value = self.value_of(program, name)?;
        let value = self.within(program, context, |this| this.evaluate(value))?;
        Ok(self.in_own_logic(value))
    }

    /// For the result of a body, which may be of another dialect.
    pub(crate) fn in_own_logic(&self, value: Value) -> Value {
        if value.is_invalid() {
            self.undefined()
        } else {
            value
        }
    }
}

pub(crate) fn broken(name: &str) -> Abort {
    Abort::unknowable(format!("the definition of `{name}` has an error"))
}
