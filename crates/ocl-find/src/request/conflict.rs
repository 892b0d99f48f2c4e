//! Names and places the parts of a conflict, and says how far it holds.

use ocl_core::{BodyIndex, InvariantId};
use ocl_semantics::{ClassId, PropertyId};
use ocl_syntax::TextRange;
use ocl_workspace::{File, Origin, locate};

use super::ConflictPart;
use super::prepare::Prepared;
use crate::questions::{Conflict, Demand, Question};

use super::wording::{listed, property_name};

impl Prepared<'_> {
    pub(super) fn parts(&self, question: &Question, conflict: &Conflict) -> Vec<ConflictPart> {
        let mut parts: Vec<ConflictPart> = conflict
            .demands
            .iter()
            .map(|&demand| self.part(question, demand))
            .collect();
        for (&class, &size) in &conflict.sizes {
            let is_listed = conflict.demands.contains(&Demand::Objects(class));
            if question.bounds.of(class).most == Some(size as u32) && !is_listed {
                parts.push(self.bound(question, class));
            }
        }
        parts
    }

    fn bound(&self, question: &Question, class: ClassId) -> ConflictPart {
        let info = &question.program.scope[class];
        let span = question.bounds.of(class);
        let count = match (span.least, span.most) {
            (least, None) => format!("at least {least}"),
            (0, Some(most)) if most > 0 => format!("at most {most}"),
            _ => span.to_string(),
        };
        let noun = if span.most.unwrap_or(span.least) == 1 {
            "object"
        } else {
            "objects"
        };
        ConflictPart {
            name: format!("{}={span}", info.name),
            demand: format!("there must be {count} {noun} of `{}`", info.name),
            place: self.place(info.origin),
        }
    }

    fn part(&self, question: &Question, demand: Demand) -> ConflictPart {
        let scope = &question.program.scope;
        let part = |name: String, demand: String, place| ConflictPart {
            name,
            demand,
            place,
        };
        let of_invariant = |id: InvariantId, must: &str| {
            let invariant = self.invariant(id);
            let name = invariant.full_name();
            part(
                name.clone(),
                format!("invariant `{name}` {must}"),
                Some((invariant.file, invariant.label)),
            )
        };
        let of_contract = |body: BodyIndex, kind: &str| {
            let located = question
                .program
                .place(body)
                .and_then(|place| Some((place.file, place.located(self.db)?.label())));
            let operation = question.call.as_ref().map(|call| {
                format!(
                    "{}::{}",
                    scope[call.context].name, scope[call.operation].name
                )
            });
            let operation = operation.unwrap_or_default();
            match self.body_name(body) {
                Some(name) => part(
                    format!("{operation}::{name}"),
                    format!("{kind} `{name}` must hold"),
                    located,
                ),
                None => part(
                    operation.clone(),
                    format!("this {kind} of `{operation}` must hold"),
                    located,
                ),
            }
        };
        let of_class = |class: ClassId, demand: String| {
            part(
                format!("{}=1..*", scope[class].name),
                demand,
                self.place(scope[class].origin),
            )
        };

        match demand {
            Demand::Holds(id) if question.call.is_some() => {
                of_invariant(id, "must hold before the call")
            }
            Demand::Holds(id) => of_invariant(id, "must hold"),
            Demand::Fails(id) => of_invariant(id, "is to fail"),
            Demand::HoldsAfterCall(id) => of_invariant(id, "must hold after the call"),
            Demand::FailsAfterCall => {
                match question.call.as_ref().map(|call| &call.breaks_one_of[..]) {
                    Some(&[id]) => of_invariant(id, "is to fail after the call"),
                    _ => part(
                        "*".to_owned(),
                        "some invariant is to fail after the call".to_owned(),
                        None,
                    ),
                }
            }
            Demand::Precondition(body) => of_contract(body, "precondition"),
            Demand::Postcondition(body) => of_contract(body, "postcondition"),
            Demand::Condition(body) => part(
                self.conditions[&body].clone(),
                format!("`{}` must hold", self.conditions[&body]),
                None,
            ),
            Demand::Difference => part(
                "difference".to_owned(),
                "the two conditions are to differ".to_owned(),
                None,
            ),
            Demand::Receiver | Demand::Focus => {
                let class = question
                    .call
                    .as_ref()
                    .map(|call| call.context)
                    .or(question.focus)
                    .unwrap_or(self.classes[0]);
                of_class(
                    class,
                    format!("there must be an object of `{}`", scope[class].name),
                )
            }
            Demand::Multiplicity(property) => {
                let name = property_name(scope, property);
                let multiplicity = scope[property]
                    .multiplicity
                    .as_ref()
                    .map(ToString::to_string)
                    .unwrap_or_default();
                part(
                    name.clone(),
                    format!("`{name}` has the multiplicity {multiplicity}"),
                    self.place(scope[property].origin),
                )
            }
            Demand::Composition => {
                let is_involved = |&id: &PropertyId| {
                    scope[id].is_composite
                        && scope[id].element.as_class().is_some_and(|it| {
                            self.classes
                                .iter()
                                .any(|&class| scope.model.is_subclass(class, it))
                        })
                };
                let place = scope
                    .property_ids()
                    .find(is_involved)
                    .and_then(|id| self.place(scope[id].origin));
                part(
                    "composition".to_owned(),
                    "a part has at most one whole, and is not inside itself".to_owned(),
                    place,
                )
            }
            Demand::DistinctLinks(association) => {
                let info = &scope[association];
                part(
                    info.name.to_string(),
                    format!("`{}` links the same objects at most once", info.name),
                    self.place(info.origin),
                )
            }
            Demand::Objects(class) => self.bound(question, class),
            Demand::Links(association) => {
                let info = &scope[association];
                let span = question.bounds.links[&association];
                part(
                    format!("{}={span}", info.name),
                    format!("the bounds ask for {span} links of `{}`", info.name),
                    self.place(info.origin),
                )
            }
            Demand::AttributeBounds(property) => {
                let name = property_name(scope, property);
                part(
                    name.clone(),
                    format!("the configuration says which objects have a value for `{name}`"),
                    self.place(scope[property].origin),
                )
            }
            Demand::RequiredLink(index) => {
                let link = &question.bounds.required_links[index];
                let name = format!("{}({})", scope[link.association].name, link.ends.join(", "));
                part(
                    name.clone(),
                    format!("the configuration asks for the link `{name}`"),
                    self.place(scope[link.association].origin),
                )
            }
            Demand::Given(index) => {
                let name = &question.given.objects[index].name;
                part(
                    name.to_string(),
                    format!("`{name}` keeps its values and links"),
                    self.given_places.get(index).copied(),
                )
            }
            Demand::NewShape => part(
                "shape".to_owned(),
                "the example is to differ from those before".to_owned(),
                None,
            ),
        }
    }

    fn place(&self, origin: Origin) -> Option<(File, TextRange)> {
        Some((origin.file, locate(self.db, origin)?.range))
    }
}

/// How far a conflict is known to hold.
pub(super) fn extent(question: &Question, conflict: &Conflict) -> String {
    let scope = &question.program.scope;
    let bounds = &question.bounds;
    let ranges = &conflict.ranges;
    let footprint = &conflict.footprint;
    let sizes = listed(
        conflict
            .sizes
            .iter()
            .map(|(&class, size)| format!("{size} of `{}`", scope[class].name)),
    );

    let mut limits = vec![match sizes.as_str() {
        "" => "any number of objects".to_owned(),
        _ => format!("up to {sizes}"),
    }];
    let widest = (-1_i64 << ranges.bits, (1_i64 << ranges.bits) - 1);

    if footprint.reads_integers {
        limits.push(
            match bounds
                .integers
                .as_ref()
                .map_or(Some(widest), |range| range.ends)
            {
                Some((least, most)) => format!("Integers from {least} to {most}"),
                None => "the configured Integers".to_owned(),
            },
        );
    }
    if footprint.reads_reals {
        limits.push(match &bounds.reals {
            Some(_) => "the configured Reals".to_owned(),
            None => format!(
                "Reals from {} to {} in steps of 1/{}",
                widest.0, widest.1, ranges.denominator
            ),
        });
    }
    if footprint.reads_strings && bounds.strings.is_some() {
        limits.push("the configured Strings".to_owned());
    } else if footprint.reads_strings && ranges.characters.is_some() {
        limits.push(format!(
            "Strings of up to {} printable characters",
            ranges.string_length
        ));
    }
    if footprint.reads_collections {
        limits.push(format!(
            "up to {} values in an attribute, and {} links between the same objects",
            ranges.collection_size, ranges.link_copies
        ));
    }
    if footprint.reads_integers && question.program.rules.wraps_integers {
        limits.push("no overflow".to_owned());
    }
    format!("with {}", limits.join(", "))
}
