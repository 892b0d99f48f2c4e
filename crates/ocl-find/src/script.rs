//! Writes objects as a script that `--objects` reads.

use std::collections::BTreeMap;

use ocl_core::Program;
use ocl_model::Purity;
use ocl_objects::{ObjectId, Record, Value};
use ocl_semantics::{AssociationId, ClassId, PropertyId, PropertyKind, Target, Type};
use ocl_syntax::{Dialect, quote, spell_name};

use crate::encode::{RelationId, Storage};
use crate::example::{Call, Example, ExampleLink, Solution};

pub(crate) const DIALECT_COMMENT: &str = "-- dialect:";

/// The remarks become comments at the top.
pub(crate) fn write_script(program: &Program, solution: &Solution, remarks: &[String]) -> String {
    let mut writer = Writer {
        program,
        names: solution
            .call
            .as_ref()
            .map_or(&solution.objects, |call| &call.after),
        lines: Vec::new(),
        needs_own_dialect: false,
    };
    writer.changes(&Example::default(), &solution.objects);
    if let (Some(call), Some(receiver)) = (&solution.call, solution.witness) {
        writer.call(&solution.objects, receiver, call);
    }

    let has_quoted_name = writer.lines.iter().any(|line| line.contains("_'"));
    let needs_own_dialect = writer.needs_own_dialect || has_quoted_name;

    let mut lines = Vec::new();
    if needs_own_dialect && program.scope.dialect != Dialect::Use {
        lines.push(format!(
            "{DIALECT_COMMENT} {}",
            program.scope.dialect.name()
        ));
    }
    lines.extend(
        remarks
            .iter()
            .map(|remark| format!("-- {}", remark.replace(['\r', '\n'], " "))),
    );
    lines.extend(writer.lines);
    lines.join("\n") + "\n"
}

struct Writer<'a> {
    program: &'a Program,
    names: &'a Example,
    lines: Vec<String>,
    /// A script is read as `use`, which lacks some of the other dialects' literals.
    needs_own_dialect: bool,
}

impl Writer<'_> {
    fn call(&mut self, before: &Example, receiver: ObjectId, call: &Call) {
        let operation = &self.program.scope[call.operation];
        let arguments = self.list(&call.arguments);
        self.paragraph();
        self.lines.push(format!(
            "!openter {} {}({arguments})",
            self.object(receiver),
            spell_name(&operation.name)
        ));
        self.changes(before, &call.after);

        let result = operation
            .result
            .as_ref()
            .map(|_| format!(" {}", self.value(&call.result)));
        self.lines
            .push(format!("!opexit{}", result.unwrap_or_default()));
    }

    fn changes(&mut self, before: &Example, after: &Example) {
        let is_first = before.objects.is_empty();
        let mut deferred = Vec::new();

        for (index, object) in after.objects.iter().enumerate() {
            let id = ObjectId(index as u32);
            let old = before.objects.get(index);
            if old.is_none() {
                self.create(after, id, object.class);
            }

            for (property, value) in &object.values {
                let is_so_already = match old {
                    Some(old) => old.value(*property) == Some(value),
                    None => *value == Value::Null && !self.has_start(object.class, *property),
                };
                match value {
                    _ if is_so_already => {}
                    _ if holds_objects(value) => deferred.push((id, *property, value)),
                    _ => self.assign(&self.object(id), *property, value),
                }
            }
        }

        for (id, property, value) in deferred {
            self.assign(&self.object(id), property, value);
        }
        for (property, value) in after
            .statics
            .iter()
            .filter(|it| !before.statics.contains(it))
        {
            let owner = self.program.scope[*property]
                .owner
                .as_class()
                .map(|class| self.class(class));
            self.assign(&owner.unwrap_or_default(), *property, value);
        }

        if is_first {
            self.paragraph();
        }
        self.association_links(before, after);
        self.references(before, after);
        self.lines.pop_if(|line| line.is_empty());
    }

    fn create(&mut self, example: &Example, id: ObjectId, class: ClassId) {
        let mut line = format!("!create {} : {}", self.object(id), self.class(class));
        if let Some(link) = example.links.iter().find(|link| link.object == Some(id)) {
            line += &format!(" between {}", self.ends(link));
        }
        self.lines.push(line);
    }

    /// Whether a new object has a value for the property.
    fn has_start(&self, class: ClassId, property: PropertyId) -> bool {
        let info = &self.program.scope[property];
        let initial_values = self
            .program
            .creation(class)
            .map_or(&[][..], |creation| &creation.initial_values);
        info.starts_at_zero
            || info.default_literal.is_some()
            || initial_values.iter().any(|&(id, _)| id == property)
    }

    fn association_links(&mut self, before: &Example, after: &Example) {
        let mut missing: Vec<&ExampleLink> = before.links.iter().collect();
        let mut added = Vec::new();
        for link in &after.links {
            match missing.iter().position(|&old| old == link) {
                Some(position) => _ = missing.remove(position),
                None => added.push(link),
            }
        }

        for (links, verb, preposition) in [(missing, "delete", "from"), (added, "insert", "into")] {
            for link in links.into_iter().filter(|link| link.object.is_none()) {
                if let RelationId::Association(association) = link.relation
                    && self.role_for(association).is_none()
                {
                    let name = spell_name(&self.program.scope[association].name);
                    let ends = self.ends(link);
                    self.lines
                        .push(format!("!{verb} {ends} {preposition} {name}"));
                }
            }
        }
    }

    /// An association that its name does not single out is set through a role, and from that end.
    fn role_for(&self, association: AssociationId) -> Option<(PropertyId, usize)> {
        let scope = &self.program.scope;
        let info = &scope[association];

        let is_reachable = |&role: &PropertyId| {
            scope.model.is_set_through_role(&scope[role])
                && scope.property_named(&scope[role].owner, &scope[role].name) == Some(role)
        };
        let roles = info
            .ends
            .iter()
            .flat_map(|end| &end.roles)
            .copied()
            .filter(is_reachable);
        let role = roles.max_by_key(|&role| {
            scope[role]
                .multiplicity
                .as_ref()
                .map(|it| (it.is_ordered, it.is_many()))
        })?;
        match scope[role].kind {
            PropertyKind::Role { from, .. } => Some((role, from as usize)),
            _ => None,
        }
    }

    fn references(&mut self, before: &Example, after: &Example) {
        let old = self.targets(before);
        let mut new = self.targets(after);
        for &key in old.keys() {
            new.entry(key).or_default();
        }
        for (index, object) in after.objects.iter().enumerate().skip(before.objects.len()) {
            for &(property, _) in self
                .program
                .creation(object.class)
                .into_iter()
                .flat_map(|it| &it.initial_values)
            {
                if let Storage::Links {
                    relation: RelationId::Reference(_),
                    from: Some(0),
                    ..
                } = Storage::of(self.program, property)
                {
                    new.entry((ObjectId(index as u32), property)).or_default();
                }
            }
        }

        for ((id, property), targets) in new
            .iter()
            .filter(|&(key, targets)| old.get(key) != Some(targets))
        {
            let value = Value::shaped(
                targets.clone(),
                &self.program.scope[*property].ty,
                &self.program.rules,
            );
            self.assign(&self.object(*id), *property, &value);
        }
    }

    fn targets(&self, example: &Example) -> BTreeMap<(ObjectId, PropertyId), Vec<Value>> {
        let mut targets = BTreeMap::<_, Vec<Value>>::new();
        for link in example.links.iter().filter(|link| link.object.is_none()) {
            let way = match link.relation {
                RelationId::Reference(property) => Some((property, 0)),
                RelationId::Association(association) => self.role_for(association),
            };
            if let Some((property, from)) = way {
                targets
                    .entry((link.ends[from], property))
                    .or_default()
                    .push(Value::Object(link.ends[1 - from]));
            }
        }
        targets
    }

    fn assign(&mut self, owner: &str, property: PropertyId, value: &Value) {
        let value = self.value(value);
        self.lines.push(format!(
            "!{owner}.{} := {value}",
            spell_name(&self.program.scope[property].name)
        ));
    }

    fn paragraph(&mut self) {
        if self.lines.last().is_some_and(|line| !line.is_empty()) {
            self.lines.push(String::new());
        }
    }

    fn ends(&mut self, link: &ExampleLink) -> String {
        let mut parts = Vec::new();
        for (end, &object) in link.ends.iter().enumerate() {
            parts.push(self.object(object));
            if let Some(qualifiers) = link
                .qualifiers
                .get(end)
                .filter(|qualifiers| !qualifiers.is_empty())
            {
                parts.push(format!("{{{}}}", self.list(qualifiers)));
            }
        }
        format!("({})", parts.join(", "))
    }

    fn object(&self, id: ObjectId) -> String {
        spell_name(self.names.name(id)).to_string()
    }

    fn class(&self, class: ClassId) -> String {
        let scope = &self.program.scope;
        let has_namesakes = scope.model.classes_named(&scope[class].name).len() > 1;
        let container = scope[class].container.iter().filter(|_| has_namesakes);
        let path: Vec<_> = container
            .chain([&scope[class].name])
            .map(|name| spell_name(name))
            .collect();
        path.join("::")
    }

    fn list(&mut self, values: &[Value]) -> String {
        let texts: Vec<String> = values.iter().map(|value| self.value(value)).collect();
        texts.join(", ")
    }

    /// The elements of a Set keep their order, since an invariant may depend on it.
    fn value(&mut self, value: &Value) -> String {
        match value {
            Value::Boolean(truth) => truth.to_string(),
            // The literal after a minus sign must itself fit in 32 bits.
            &Value::Integer(number) if number == i64::from(i32::MIN) => {
                format!("{} - 1", number + 1)
            }
            Value::Integer(number) => {
                self.needs_own_dialect |= i32::try_from(*number).is_err();
                number.to_string()
            }
            Value::Big(number) => {
                self.needs_own_dialect = true;
                number.to_string()
            }
            Value::Real(real) => format!("{real:?}"),
            Value::Unlimited => "*".to_owned(),
            Value::String(text) => quote(text),
            Value::Literal(class, index) => {
                let name = spell_name(self.program.scope.name(Target::Literal(*class, *index)));
                format!("{}::{name}", self.class(*class))
            }
            Value::Object(id) => self.object(*id),
            Value::Collection(collection) => format!(
                "{}{{{}}}",
                collection.kind.name(),
                self.list(collection.items())
            ),
            Value::Record(record) => self.record(record),
            Value::Null | Value::Invalid | Value::Map(_) | Value::Type(_) => "null".to_owned(),
        }
    }

    fn record(&mut self, record: &Record) -> String {
        let scope = &self.program.scope;
        let head = record
            .class
            .map_or("Tuple".to_owned(), |class| self.class(class));

        if let Some(class) = record.class {
            let ty = Type::class(class);
            let mut constructors = scope.operations_named(&ty, &scope[class].name);
            if let Some(constructor) =
                constructors.find(|&it| scope[it].purity == Purity::Constructor)
            {
                let parameters = scope[constructor].parameters.iter();
                let arguments: Vec<Value> = parameters
                    .map(|it| record.part(&it.name).cloned().unwrap_or_default())
                    .collect();
                return format!("{head}({})", self.list(&arguments));
            }
            self.needs_own_dialect = true;
        }

        let mut parts = Vec::new();
        for (name, part) in &record.parts {
            let value = self.value(part);
            parts.push(if name.is_empty() {
                value
            } else {
                format!("{} = {value}", spell_name(name))
            });
        }
        format!("{head}{{{}}}", parts.join(", "))
    }
}

fn holds_objects(value: &Value) -> bool {
    match value {
        Value::Object(_) => true,
        Value::Collection(collection) => collection.items().iter().any(holds_objects),
        Value::Record(record) => record.parts.iter().any(|(_, part)| holds_objects(part)),
        _ => false,
    }
}
