//! Writes values as OCL literals, and puts them in an order that does not depend on how they were made.

use std::cmp::Ordering;
use std::fmt::Write;

use ocl_syntax::{quote, spell_name};

use crate::collection::Collection;
use crate::machine::Machine;
use crate::value::{Record, Value};

/// How much of a value a message shows.
const BRIEF: usize = 60;

impl Machine<'_> {
    pub(crate) fn show(&self, value: &Value) -> String {
        let mut printer = Printer {
            machine: self,
            text: String::new(),
            room: usize::MAX,
        };
        printer.value(value);
        printer.text
    }

    /// Leaves out the later elements of a large value, and the end of a long text.
    pub(crate) fn show_briefly(&self, value: &Value) -> String {
        let mut printer = Printer {
            machine: self,
            text: String::new(),
            room: BRIEF,
        };
        printer.value(value);
        shortened(printer.text, 2 * BRIEF)
    }

    /// A total order: undefined values first, objects by name, and whatever has `<` by that.
    pub(crate) fn order(&self, a: &Value, b: &Value) -> Ordering {
        let each = |a: &[&Value], b: &[&Value]| {
            let first_difference = || {
                a.iter()
                    .zip(b)
                    .map(|(a, b)| self.order(a, b))
                    .find(|it| it.is_ne())
            };
            a.len()
                .cmp(&b.len())
                .then_with(|| first_difference().unwrap_or(Ordering::Equal))
        };
        rank(a).cmp(&rank(b)).then_with(|| match (a, b) {
            (Value::Boolean(a), Value::Boolean(b)) => a.cmp(b),
            (Value::Literal(class, a), Value::Literal(other, b)) => (class, a).cmp(&(other, b)),
            (Value::Object(a), Value::Object(b)) => self.store[*a].name.cmp(&self.store[*b].name),
            (Value::Collection(a), Value::Collection(b)) => {
                let by_size =
                    (a.items().len(), a.extent.size).cmp(&(b.items().len(), b.extent.size));
                by_size.then_with(|| each(&self.in_order(a), &self.in_order(b)))
            }
            (Value::Record(a), Value::Record(b)) => each(&part_values(a), &part_values(b)),
            (Value::Map(_) | Value::Type(_), _) => self.show(a).cmp(&self.show(b)),
            _ => a.compare(b).unwrap_or(Ordering::Equal),
        })
    }

    /// The collection's own order, or else [`order`](Self::order).
    pub(crate) fn in_order<'v>(&self, collection: &'v Collection) -> Vec<&'v Value> {
        let mut items: Vec<&Value> = collection.items().iter().collect();
        if !collection.kind.is_ordered() {
            items.sort_by(|a, b| self.order(a, b));
        }
        items
    }
}

pub(crate) fn shortened(mut text: String, length: usize) -> String {
    if text.len() > length {
        text.truncate(text.floor_char_boundary(length));
        text.push_str("...");
    }
    text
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

struct Printer<'m, 'a> {
    machine: &'m Machine<'a>,
    text: String,
    room: usize,
}

impl Printer<'_, '_> {
    fn value(&mut self, value: &Value) {
        let (machine, scope) = (self.machine, self.machine.code.scope);
        _ = match value {
            Value::Null => write!(self.text, "{}", machine.code.logic.null),
            Value::Invalid => write!(self.text, "invalid"),
            Value::Boolean(truth) => write!(self.text, "{truth}"),
            Value::Integer(number) => write!(self.text, "{number}"),
            Value::Big(number) => write!(self.text, "{number}"),
            Value::Real(number) => write!(self.text, "{number:?}"),
            Value::Unlimited => write!(self.text, "*"),
            Value::String(text) => write!(self.text, "{}", quote(text)),
            Value::Literal(class, index) => {
                let literal = scope.name(ocl_semantics::Target::Literal(*class, *index));
                write!(
                    self.text,
                    "{}::{}",
                    spell_name(&scope[*class].name),
                    spell_name(literal)
                )
            }
            Value::Object(id) => write!(self.text, "{}", machine.store[*id].name),
            Value::Type(ty) => write!(self.text, "{}", scope.show(ty)),
            Value::Collection(collection) => {
                return self.list(
                    collection.kind.name(),
                    machine.in_order(collection),
                    Self::value,
                );
            }
            Value::Map(map) => {
                return self.list("Map", machine.in_order(&map.keys), |this, key| {
                    this.value(key);
                    this.text.push_str(" with ");
                    this.value(map.get(key).unwrap_or(&Value::Null));
                });
            }
            Value::Record(record) => return self.record(record),
        };
    }

    fn record(&mut self, record: &Record) {
        let head = record
            .class
            .map_or("Tuple", |class| &self.machine.code.scope[class].name);
        self.list(head, &record.parts, |this, (name, value)| {
            if !name.is_empty() {
                _ = write!(this.text, "{} = ", spell_name(name));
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
        _ = write!(self.text, "{head}{{");
        for (index, item) in items.into_iter().enumerate() {
            self.text.push_str(if index > 0 { ", " } else { "" });
            if self.text.len() > self.room {
                self.text.push_str("...");
                break;
            }
            write(self, item);
        }
        self.text.push('}');
    }
}
