//! Puts an answer into words.

use ocl_core::{BodyIndex, InvariantId};
use ocl_semantics::{PropertyId, Scope};
use ocl_workspace::File;

use super::conflict::extent;
use super::names::NamedInvariant;
use super::prepare::Prepared;
use super::{Outcome, Reply};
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

    pub(super) fn frame(&self, question: &Question) -> Option<String> {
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
        let rest = if conflict.is_cut_short {
            "; more objects were not tried"
        } else {
            ""
        };
        format!("{claim}, {}{rest}{minimality}", extent(question, conflict))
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
                let gaps =
                    gaps.iter()
                        .map(|gap| match gap.body.and_then(|body| self.body_name(body)) {
                            Some(name) => format!("{} (in `{name}`)", gap.what),
                            None => gap.what.clone(),
                        });
                format!(
                    "the solver cannot reason about {}, and none of the objects that it offered passed",
                    listed(gaps)
                )
            }
        }
    }

    pub(super) fn body_name(&self, body: BodyIndex) -> Option<String> {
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

    pub(super) fn invariant(&self, id: InvariantId) -> &NamedInvariant {
        &self.invariants[id.0 as usize]
    }
}

pub(super) fn property_name(scope: &Scope, property: PropertyId) -> String {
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
