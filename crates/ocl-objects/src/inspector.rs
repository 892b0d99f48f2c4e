//! Tells a value's type, writes it as an OCL literal, and puts values in an order that does not
//! depend on how they were made.

use std::cmp::Ordering;
use std::fmt::{Display, Write};

use ocl_core::EvaluationRules;
use ocl_semantics::{ClassId, Scope, Target, Type};
use ocl_syntax::{quote, spell_name};

use crate::store::Store;
use crate::value::{Collection, Record, Value};
use crate::wording::shortened;

/// How much of a value a message shows.
const BRIEF: usize = 60;

/// Looks at the values of one store, in one dialect.
#[derive(Clone, Copy)]
pub struct Inspector<'a> {
    pub scope: &'a Scope,
    pub rules: &'a EvaluationRules,
    pub store: &'a Store,
}

impl Inspector<'_> {
    /// The class that decides which body a feature has.
    #[inline]
    pub fn class_of(&self, value: &Value) -> Option<ClassId> {
        match value {
            Value::Object(id) => Some(self.store[*id].class),
            Value::Literal(class, _) => Some(*class),
            Value::Record(record) => record.class,
            _ => None,
        }
    }

    /// The narrowest type that the value has.
    pub fn type_of(&self, value: &Value) -> Type {
        match value {
            Value::Null => Type::Void,
            Value::Invalid => Type::Invalid,
            Value::Boolean(_) => Type::Boolean,
            Value::Integer(_) | Value::Big(_) => Type::Integer,
            Value::Real(_) => Type::Real,
            Value::Unlimited => Type::UnlimitedNatural,
            Value::String(_) => Type::String,
            Value::Collection(it) => Type::collection(it.kind, self.common_type(it.items())),
            Value::Map(map) => Type::map(
                self.common_type(map.keys.items()),
                self.common_type(&map.values),
            ),
            Value::Record(record) if record.class.is_none() => {
                let mut parts = Vec::new();
                for (name, value) in &record.parts {
                    parts.push((name.clone(), self.type_of(value)));
                }
                Type::tuple(parts)
            }
            Value::Type(ty) => Type::Meta(ty.clone()),
            _ => self.class_of(value).map_or(Type::Any, Type::class),
        }
    }

    fn common_type(&self, items: &[Value]) -> Type {
        let mut common = Type::Void;
        for item in items {
            let joined = self.scope.common_supertype(&common, &self.type_of(item));
            common = joined.unwrap_or(Type::Any);
        }
        common
    }

    pub fn is_kind_of(&self, value: &Value, ty: &Type) -> bool {
        match (value, ty) {
            (Value::Integer(_), Type::UnlimitedNatural) => self.rules.integers_are_naturals,
            (Value::Object(id), _) => self.is_class_kind_of(self.store[*id].class, ty),
            _ => self.scope.conforms(&self.type_of(value), ty),
        }
    }

    /// Whether the objects of a class are of this kind.
    pub fn is_class_kind_of(&self, class: ClassId, ty: &Type) -> bool {
        match *ty {
            // The checker lets a class with an unknown supertype stand anywhere.
            Type::Class(wanted, _) if self.scope[class].is_open => {
                self.scope.model.is_subclass(class, wanted)
            }
            _ => self.scope.conforms(&Type::class(class), ty),
        }
    }

    pub fn is_type_of(&self, value: &Value, ty: &Type) -> bool {
        match ty {
            Type::Class(class, _) => self.class_of(value) == Some(*class),
            _ => self.type_of(value) == *ty,
        }
    }

    pub fn show(&self, value: &Value) -> String {
        self.print(value, usize::MAX)
    }

    /// Leaves out the later elements of a large value, and the end of a long text.
    pub fn show_briefly(&self, value: &Value) -> String {
        shortened(self.print(value, BRIEF), 2 * BRIEF)
    }

    /// Each value briefly, with commas between them.
    pub fn show_list(&self, values: &[Value]) -> String {
        let shown: Vec<String> = values.iter().map(|it| self.show_briefly(it)).collect();
        shown.join(", ")
    }

    fn print(&self, value: &Value, room: usize) -> String {
        let mut printer = Printer {
            inspector: *self,
            text: String::new(),
            room,
        };
        printer.value(value);
        printer.text
    }

    /// A total order: undefined values first, objects by name, and whatever has `<` by that.
    pub fn order(&self, a: &Value, b: &Value) -> Ordering {
        rank(a).cmp(&rank(b)).then_with(|| match (a, b) {
            (Value::Boolean(a), Value::Boolean(b)) => a.cmp(b),
            (Value::Literal(class, a), Value::Literal(other, b)) => (class, a).cmp(&(other, b)),
            (Value::Object(a), Value::Object(b)) => self.store[*a].name.cmp(&self.store[*b].name),
            (Value::Collection(a), Value::Collection(b)) => {
                let size = |it: &Collection| (it.items().len(), it.extent.size);
                let by_size = size(a).cmp(&size(b));
                by_size.then_with(|| self.order_lists(&self.in_order(a), &self.in_order(b)))
            }
            (Value::Record(a), Value::Record(b)) => {
                self.order_lists(&part_values(a), &part_values(b))
            }
            (Value::Map(_) | Value::Type(_), _) => self.show(a).cmp(&self.show(b)),
            _ => a.compare(b).unwrap_or(Ordering::Equal),
        })
    }

    fn order_lists(&self, a: &[&Value], b: &[&Value]) -> Ordering {
        let mut ordering = a.len().cmp(&b.len());
        for (a, b) in a.iter().zip(b) {
            ordering = ordering.then_with(|| self.order(a, b));
        }
        ordering
    }

    /// The collection's own order, or else [`order`](Self::order).
    pub fn in_order<'v>(&self, collection: &'v Collection) -> Vec<&'v Value> {
        self.first_in_order(collection, usize::MAX)
    }

    /// A message shows only the start of a large collection, so the rest need not be sorted.
    fn first_in_order<'v>(&self, collection: &'v Collection, most: usize) -> Vec<&'v Value> {
        if collection.kind.is_ordered() {
            return collection.items().iter().take(most).collect();
        }

        let mut items: Vec<&Value> = collection.items().iter().collect();
        if most < items.len() {
            items.select_nth_unstable_by(most, |a, b| self.order(a, b));
            items.truncate(most);
        }
        items.sort_by(|a, b| self.order(a, b));
        items
    }
}

fn part_values(record: &Record) -> Vec<&Value> {
    record.parts.iter().map(|(_, value)| value).collect()
}

fn rank(value: &Value) -> u8 {
    match value {
        Value::Null | Value::Invalid => 0,
        Value::Boolean(_) => 1,
        Value::Integer(_) | Value::Big(_) | Value::Real(_) | Value::Unlimited => 2,
        Value::String(_) => 3,
        Value::Literal(..) => 4,
        Value::Object(_) => 5,
        Value::Record(_) => 6,
        Value::Collection(_) => 7,
        Value::Map(_) => 8,
        Value::Type(_) => 9,
    }
}

struct Printer<'a> {
    inspector: Inspector<'a>,
    text: String,
    room: usize,
}

impl Printer<'_> {
    fn write(&mut self, text: impl Display) {
        // Writing to a String cannot fail.
        _ = write!(self.text, "{text}");
    }

    fn value(&mut self, value: &Value) {
        let inspector = self.inspector;
        let scope = inspector.scope;

        match value {
            Value::Null => self.write(inspector.rules.null),
            Value::Invalid => self.write("invalid"),
            Value::Boolean(truth) => self.write(truth),
            Value::Integer(number) => self.write(number),
            Value::Big(number) => self.write(number),
            Value::Real(number) => self.write(format_args!("{number:?}")),
            Value::Unlimited => self.write("*"),
            Value::String(text) => self.write(quote(text)),
            Value::Literal(class, index) => {
                self.write(spell_name(&scope[*class].name));
                self.write("::");
                self.write(spell_name(scope.name(Target::Literal(*class, *index))));
            }
            Value::Object(id) => self.write(&inspector.store[*id].name),
            Value::Type(ty) => self.write(scope.show(ty)),
            Value::Collection(it) => {
                let items = inspector.first_in_order(it, self.room.saturating_add(2));
                self.list(it.kind.name(), items, Self::value)
            }
            Value::Map(map) => self.list("Map", inspector.in_order(&map.keys), |this, key| {
                this.value(key);
                this.write(" with ");
                this.value(map.get(key).unwrap_or(&Value::Null));
            }),
            Value::Record(record) => self.record(record),
        }
    }

    fn record(&mut self, record: &Record) {
        let scope = self.inspector.scope;
        let head = record.class.map_or("Tuple", |class| &scope[class].name);

        self.list(head, &record.parts, |this, (name, value)| {
            if !name.is_empty() {
                this.write(spell_name(name));
                this.write(" = ");
            }
            this.value(value);
        });
    }

    fn list<T>(
        &mut self,
        head: &str,
        items: impl IntoIterator<Item = T>,
        write: impl Fn(&mut Self, T),
    ) {
        self.write(head);
        self.write("{");

        for (index, item) in items.into_iter().enumerate() {
            if index > 0 {
                self.write(", ");
            }
            if self.text.len() > self.room {
                self.write("...");
                break;
            }
            write(self, item);
        }

        self.write("}");
    }
}
