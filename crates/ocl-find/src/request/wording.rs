//! Puts an answer into words.

use ocl_core::{BodyIndex, InvariantId};
use ocl_semantics::{ClassId, PropertyId, Scope};
use ocl_syntax::TextRange;
use ocl_workspace::{File, Origin, locate};

use super::names::NamedInvariant;
use super::prepare::Prepared;
use super::{ConflictPart, Outcome, Reply};
use crate::circuit::MAX_GATES;
use crate::example::Solution;
use crate::questions::{Answer, Conflict, Demand, Obstruction, Question, judge_script};
use crate::script::{DIALECT_COMMENT, write_script};

/// How many names a sentence lists before it counts the rest.
const MAX_LISTED: usize = 8;

impl Prepared<'_> {
    pub(super) fn reply(&self, question: &Question, answer: &Answer) -> Reply {
        let mut reply = Reply {
            outcome: Outcome::Unknown,
            scripts: Vec::new(),
            conflict: Vec::new(),
            reason: None,
        };
        let mut sentences = Vec::new();

        match answer {
            Answer::Found(solutions) => match self.scripts(question, solutions) {
                Ok(scripts) => {
                    reply.outcome = Outcome::Found;
                    reply.scripts = scripts;
                }
                Err(reason) => sentences.push(reason),
            },
            Answer::None(conflict) => {
                reply.outcome = Outcome::None;
                reply.conflict = self.parts(question, conflict);
                sentences.push(self.denial(question, conflict));
            }
            Answer::Unknown(obstruction) => sentences.push(self.obstruction(obstruction)),
        }

        sentences.extend(self.frame(question));
        sentences.extend_from_slice(&self.notes);
        reply.reason = Some(sentences.join("; ")).filter(|reason| !reason.is_empty());
        reply
    }

    /// Each script is run once more, since the promise is about what is printed.
    fn scripts(&self, question: &Question, solutions: &[Solution]) -> Result<Vec<String>, String> {
        if self.skipped > 0 {
            return Err(format!(
                "{} of the constraints could not be read, and no objects can be said to satisfy those",
                self.skipped
            ));
        }

        let mut scripts = Vec::new();
        for solution in solutions {
            let script = write_script(
                &question.program,
                solution,
                &self.remarks(question, solution),
            );
            let snapshot =
                ocl_eval::snapshot_of_text(self.db, self.linkage, self.stand_in(&script), &script);
            judge_script(question, solution, &snapshot).map_err(|reason| {
                format!("objects were found, but a script cannot make them: {reason}")
            })?;
            scripts.push(script);
        }
        Ok(scripts)
    }

    /// A file that is read in the dialect that the script will be read in.
    fn stand_in(&self, script: &str) -> File {
        if script.starts_with(DIALECT_COMMENT) {
            return self.main_file;
        }
        self.db
            .file(&self.main_file.path(self.db).with_file_name("<found>.soil"))
    }

    fn remarks(&self, question: &Question, solution: &Solution) -> Vec<String> {
        let objects = solution
            .call
            .as_ref()
            .map_or(&solution.objects, |call| &call.after);
        let mut remarks = Vec::new();

        if let (Some(difference), Some(witness)) = (question.difference, solution.witness) {
            remarks.push(format!(
                "For {}, this is true: {}",
                objects.name(witness),
                self.conditions[&difference.holds]
            ));
            remarks.push(format!(
                "and this is not: {}",
                self.conditions[&difference.fails]
            ));
        }
        for (id, culprits) in &solution.broken {
            let when = if solution.call.is_some() {
                "After the call, "
            } else {
                ""
            };
            let names = listed(culprits.iter().map(|&id| objects.name(id).to_string()));
            let whom = if culprits.is_empty() {
                String::new()
            } else {
                format!(" for {names}")
            };
            remarks.push(format!(
                "{when}{} fails{whom}.",
                self.invariant(*id).full_name()
            ));
        }
        remarks.extend(self.frame(question).map(|frame| format!("Here {frame}.")));
        remarks
    }

    fn frame(&self, question: &Question) -> Option<String> {
        question.call.as_ref()?;
        let scope = &question.program.scope;
        let frame = question.frame();

        let changes = match listed(
            frame
                .changing
                .iter()
                .map(|&it| format!("`{}`", property_name(scope, it))),
        ) {
            names if names.is_empty() => "to change no value or link".to_owned(),
            names => format!("to change only {names}, on the objects that its postconditions name"),
        };
        let makes = match listed(
            frame
                .creatable
                .iter()
                .map(|&it| format!("`{}`", scope[it].name)),
        ) {
            names if names.is_empty() => "to make and destroy no object".to_owned(),
            names => format!("to make only objects of {names}, and destroy none"),
        };
        Some(format!("the call is assumed {changes}, and {makes}"))
    }

    fn denial(&self, question: &Question, conflict: &Conflict) -> String {
        let failing = conflict.demands.iter().find_map(|demand| match demand {
            Demand::Fails(id) => Some(self.invariant(*id).full_name()),
            _ => None,
        });
        let is_about_call = conflict
            .demands
            .iter()
            .any(|it| matches!(it, Demand::Precondition(_) | Demand::Postcondition(_)));

        let claim = match failing {
            Some(name) if conflict.demands.len() == 1 => format!("`{name}` always holds"),
            Some(name) => format!("`{name}` follows from the rest"),
            None if conflict.demands.contains(&Demand::FailsAfterCall) => {
                "no call breaks the invariant".to_owned()
            }
            None if is_about_call => "no call meets the contract".to_owned(),
            None => "no objects satisfy all of this".to_owned(),
        };
        let minimality = if conflict.is_minimal {
            ""
        } else {
            "; a smaller conflict may exist"
        };
        format!("{claim}, {}{minimality}", extent(question, conflict))
    }

    fn obstruction(&self, obstruction: &Obstruction) -> String {
        match obstruction {
            Obstruction::Stopped => {
                "the time ran out; allow more, or give smaller bounds".to_owned()
            }
            Obstruction::TooLarge(objects) => {
                format!(
                    "with {objects} objects, the question takes more than the limit of {MAX_GATES} gates (about 1 GB); give smaller bounds"
                )
            }
            Obstruction::Rejected { reason, gaps } if gaps.is_empty() => {
                format!("the evaluator rejected the objects that the solver offered: {reason}")
            }
            Obstruction::Rejected { gaps, .. } => {
                let gaps = gaps.iter().map(|(body, what)| match self.body_name(*body) {
                    Some(name) => format!("{what} (in `{name}`)"),
                    None => what.clone(),
                });
                format!(
                    "the solver cannot reason about {}, and none of the objects that it offered passed",
                    listed(gaps)
                )
            }
        }
    }

    fn body_name(&self, body: BodyIndex) -> Option<String> {
        if let Some(invariant) = self
            .invariants
            .iter()
            .find(|invariant| invariant.body == body)
        {
            return Some(invariant.full_name());
        }
        let name = || {
            Some(
                self.question
                    .program
                    .place(body)?
                    .located(self.db)?
                    .body()
                    .name
                    .as_ref()?
                    .to_string(),
            )
        };
        self.conditions.get(&body).cloned().or_else(name)
    }

    fn invariant(&self, id: InvariantId) -> &NamedInvariant {
        &self.invariants[id.0 as usize]
    }

    fn parts(&self, question: &Question, conflict: &Conflict) -> Vec<ConflictPart> {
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
    let (bounds, ranges, footprint) = (&question.bounds, &conflict.ranges, &conflict.footprint);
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

fn property_name(scope: &Scope, property: PropertyId) -> String {
    format!(
        "{}::{}",
        scope.show(&scope[property].owner),
        scope[property].name
    )
}

/// `a, b and c`
pub(crate) fn listed(names: impl Iterator<Item = String>) -> String {
    let mut names: Vec<String> = names.collect();
    if names.len() > MAX_LISTED + 1 {
        let rest = names.drain(MAX_LISTED..).count();
        names.push(format!("{rest} more"));
    }
    match names.pop() {
        Some(last) if !names.is_empty() => format!("{} and {last}", names.join(", ")),
        last => last.unwrap_or_default(),
    }
}
