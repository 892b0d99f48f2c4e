//! Reads objects out of the solver's answer.

use ocl_core::Source;
use ocl_objects::{ObjectId, Value};
use ocl_semantics::{PropertyId, PropertyKind, Type};
use rustc_hash::FxHashMap;

use super::state::{Link, Moment, RelationId, State, Storage, usual_value};
use crate::circuit::{Assignment, Bit};
use crate::example::{Example, ExampleLink, ExampleObject};
use crate::symbolic::{Atom, Candidate, Data, List, Term};

pub(crate) struct Decoder<'d, 'a> {
    state: &'d State<'a>,
    assignment: &'d Assignment,
    /// In the order in which a script makes them.
    objects: Vec<Candidate>,
    ids: FxHashMap<Candidate, ObjectId>,
}

impl<'d, 'a> Decoder<'d, 'a> {
    pub(crate) fn new(state: &'d State<'a>, assignment: &'d Assignment) -> Decoder<'d, 'a> {
        let mut decoder = Decoder {
            state,
            assignment,
            objects: Vec::new(),
            ids: FxHashMap::default(),
        };
        decoder.number_objects(Moment::Before);
        decoder.number_objects(Moment::After);
        decoder
    }

    /// The instance of an association class comes after the objects that it links.
    fn number_objects(&mut self, moment: Moment) {
        let mut waiting: Vec<&Link> = self
            .links(moment)
            .into_iter()
            .map(|(_, link)| link)
            .collect();
        waiting.retain(|link| link.object.is_some());

        for object in self.state.objects.ids() {
            let is_link = waiting.iter().any(|link| link.object == Some(object));
            if !is_link
                && self
                    .assignment
                    .holds(self.state.objects.exists(moment, object))
            {
                self.number(object);
            }
        }

        while !waiting.is_empty() {
            let is_ready =
                |link: &&Link| link.ends.iter().all(|end| self.value(end) != Value::Null);
            let link = waiting.remove(waiting.iter().position(is_ready).unwrap_or(0));
            link.object
                .into_iter()
                .for_each(|object| self.number(object));
        }
    }

    fn number(&mut self, object: Candidate) {
        if !self.ids.contains_key(&object) {
            self.ids.insert(object, ObjectId(self.objects.len() as u32));
            self.objects.push(object);
        }
    }

    /// The links that exist, in their order.
    fn links(&self, moment: Moment) -> Vec<(RelationId, &'d Link)> {
        let mut all = Vec::new();
        for (&(at, id), relation) in &self.state.relations {
            if at == moment {
                let mut links: Vec<&Link> = relation
                    .links
                    .iter()
                    .filter(|link| self.assignment.holds(link.is_present))
                    .collect();
                links.sort_by_key(|link| link.ranks.last().map(|rank| rank.value(self.assignment)));
                all.extend(links.into_iter().map(|link| (id, link)));
            }
        }
        all
    }

    pub(crate) fn example(&self, moment: Moment) -> Example {
        let mut example = Example::default();
        for &object in &self.objects {
            if self
                .assignment
                .holds(self.state.objects.exists(moment, object))
            {
                example.objects.push(self.object(moment, object));
            }
        }

        for (relation, link) in self.links(moment) {
            let values = |terms: &Vec<Term>| {
                terms
                    .iter()
                    .map(|term| self.value(term))
                    .collect::<Vec<_>>()
            };
            let mut qualifiers: Vec<Vec<Value>> = link.qualifiers.iter().map(values).collect();
            if qualifiers.iter().all(Vec::is_empty) {
                qualifiers.clear();
            }
            example.links.push(ExampleLink {
                relation,
                ends: values(&link.ends)
                    .iter()
                    .filter_map(Value::as_object)
                    .collect(),
                qualifiers,
                object: link
                    .object
                    .and_then(|object| self.ids.get(&object).copied()),
            });
        }

        for &(at, property, object) in self.state.attributes.keys() {
            if at == Moment::Before && object.is_none() {
                example.statics.extend(
                    self.chosen(moment, None, property)
                        .map(|value| (property, value)),
                );
            }
        }
        example
    }

    fn object(&self, moment: Moment, object: Candidate) -> ExampleObject {
        let program = self.state.program;
        let info = &self.state.objects[object];

        let mut properties = program.scope.properties_of(&Type::class(info.class));
        properties.sort_by_key(|&id| {
            (
                program.scope[id]
                    .owner
                    .as_class()
                    .map(|it| program.scope[it].ancestors.len()),
                id,
            )
        });

        let mut values = Vec::new();
        for property in properties {
            let attribute = &program.scope[property];
            let is_plain = attribute.kind == PropertyKind::Declared
                && !attribute.is_static
                && !attribute.is_derived;
            let is_stored = program.source(Some(info.class), property) == Some(&Source::Stored);
            if is_plain && is_stored && Storage::of(program, property) == Storage::Attribute {
                let value = self
                    .chosen(moment, Some(object), property)
                    .or_else(|| self.given(object, property));
                let usual =
                    || usual_value(&program.scope, &attribute.ty, &attribute.name, info.number);
                values.push((property, value.unwrap_or_else(usual)));
            }
        }

        ExampleObject {
            name: info.name.clone(),
            class: info.class,
            values,
        }
    }

    fn chosen(
        &self,
        moment: Moment,
        object: Option<Candidate>,
        property: PropertyId,
    ) -> Option<Value> {
        let term = |moment| self.state.attributes.get(&(moment, property, object));
        Some(self.value(term(moment).or(term(Moment::Before))?))
    }

    fn given(&self, object: Candidate, property: PropertyId) -> Option<Value> {
        let value = self
            .state
            .setting
            .given
            .objects
            .get(object.0 as usize)?
            .value(property)?;
        Some(crate::example::renumbered(value, &|id| {
            self.ids.get(&Candidate(id.0)).copied()
        }))
    }

    pub(crate) fn value(&self, term: &Term) -> Value {
        let assignment = self.assignment;
        if assignment.holds(term.invalid) {
            return Value::Invalid;
        }
        if assignment.holds(term.null) {
            return Value::Null;
        }

        match &term.data {
            Data::Nothing => Value::Null,
            Data::Boolean(bit) => Value::Boolean(assignment.holds(*bit)),
            Data::Number(number) => {
                let fraction = number.value(assignment);
                if assignment.holds(number.is_real) || fraction.denominator == 0 {
                    Value::real(fraction.to_real()).unwrap_or_default()
                } else {
                    Value::integer((fraction.numerator / fraction.denominator).into())
                }
            }
            Data::Text(text) => Value::string(self.state.strings.value(text, assignment)),
            Data::Choice(choice) => match choice.value(assignment) {
                Some(Atom::Object(object)) => self
                    .ids
                    .get(&object)
                    .map_or(Value::Null, |&id| Value::Object(id)),
                Some(Atom::Literal(class, index)) => Value::Literal(class, index),
                Some(Atom::Type(_)) | None => Value::Null,
            },
            Data::List(list) => self.collection(list),
            Data::Record(record) => {
                let parts = record
                    .parts
                    .iter()
                    .map(|(name, part)| (name.clone(), self.value(part)));
                Value::record(record.class, parts.collect())
            }
        }
    }

    fn collection(&self, list: &List) -> Value {
        let mut present: Vec<_> = list
            .entries
            .iter()
            .filter(|entry| self.assignment.holds(entry.is_present))
            .collect();
        present.sort_by(|a, b| a.rank.compare(&b.rank, self.assignment));
        Value::collection(
            list.kind,
            present
                .iter()
                .map(|entry| self.value(&entry.value))
                .collect(),
        )
    }

    /// Holds for exactly the snapshots that have these objects, values and links, in this order.
    pub(crate) fn is_this_snapshot(&self, further: &[Term]) -> Bit {
        let mut bits = Vec::new();
        for object in self.state.objects.ids() {
            bits.extend(
                [Moment::Before, Moment::After]
                    .map(|moment| self.state.objects.exists(moment, object)),
            );
        }
        for (&(moment, _, object), term) in &self.state.attributes {
            if object.is_none_or(|object| {
                self.assignment
                    .holds(self.state.objects.exists(moment, object))
            }) {
                self.add_bits(term, &mut bits);
            }
        }
        for link in self
            .state
            .relations
            .values()
            .flat_map(|relation| &relation.links)
        {
            bits.push(link.is_present);
            if self.assignment.holds(link.is_present) {
                link.ends
                    .iter()
                    .chain(link.qualifiers.iter().flatten())
                    .for_each(|term| self.add_bits(term, &mut bits));
                bits.extend(link.ranks.iter().flat_map(|rank| rank.ordering_bits()));
            }
        }
        further
            .iter()
            .for_each(|term| self.add_bits(term, &mut bits));

        self.state.c.all(
            bits.into_iter()
                .map(|bit| bit.negated_if(!self.assignment.holds(bit))),
        )
    }

    fn add_bits(&self, term: &Term, bits: &mut Vec<Bit>) {
        bits.push(term.null);
        if self.assignment.holds(term.null) {
            return;
        }
        match &term.data {
            Data::Nothing => {}
            Data::Boolean(bit) => bits.push(*bit),
            Data::Number(number) => bits.extend(number.numerator.ordering_bits()),
            Data::Text(text) => {
                bits.extend(text.codes().iter().flat_map(|code| code.ordering_bits()))
            }
            Data::Choice(choice) => bits.extend(choice.options().iter().map(|&(_, holds)| holds)),
            Data::Record(record) => record
                .parts
                .iter()
                .for_each(|(_, part)| self.add_bits(part, bits)),
            Data::List(list) => {
                for entry in list.entries.iter() {
                    bits.push(entry.is_present);
                    if self.assignment.holds(entry.is_present) {
                        self.add_bits(&entry.value, bits);
                    }
                }
            }
        }
    }
}
