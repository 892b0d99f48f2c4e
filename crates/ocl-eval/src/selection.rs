//! Evaluates the text that is selected in an editor.

use std::sync::Arc;

use ocl_model::{Body, BodyKind, Context as WrittenContext, Document, Format, Member};
use ocl_semantics::{ExprId, LocatedBody, VariableKind, body_at, reportable};
use ocl_syntax::{TextRange, TextSize};
use ocl_workspace::{Db, File, Severity, text};

use crate::limits::{Outcome, grouped};
use crate::machine::{Context, Machine};
use crate::query::Stage;
use crate::reuse::{Reuse, bit, free_variables};
use crate::value::Value;
use crate::world::{Prepared, Program};

/// For how many objects, and how many times for each, a selection's value is shown.
const MAX_SHOWN: usize = 10;

/// What a selection comes to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Answer {
    pub ty: String,
    pub value: String,
}

/// An empty range selects the whole constraint around it.
pub fn evaluate_selection(db: &dyn Db, file: File, range: TextRange) -> Result<Answer, String> {
    let selected = text(db, file)
        .get(std::ops::Range::<usize>::from(range))
        .unwrap_or_default();
    let start = range.start() + TextSize::of(selected) - TextSize::of(selected.trim_start());
    let (selected, range) = (
        selected.trim(),
        TextRange::at(start, TextSize::of(selected.trim())),
    );
    let around = body_at(db, file, start).filter(|it| it.body().kind != BodyKind::Statements);
    let mut lines = Lines::default();
    let stages = Stage::all(db, file);
    for stage in &stages {
        let written = around.and_then(|body| written_selection(stage, &body, range));
        let (mut prepared, id) =
            written.map_or_else(|| free_selection(stage, around, selected), Ok)?;
        lines.ty = stage.scope().show(&prepared.typed[id].ty);
        let uses_objects = lines.add(stage, &mut prepared, id, stages.len() > 1)?;
        if !uses_objects {
            break;
        }
    }
    lines.finish(stages[0].snapshot.is_some())
}

fn first_error(body: &Body, prepared: &Prepared) -> Option<String> {
    let errors = reportable(body, prepared.typed.diagnostics.clone()).into_iter();
    errors
        .into_iter()
        .find(|it| it.severity == Severity::Error)
        .map(|it| it.message)
}

/// The selection as a part of its constraint, where it can use that constraint's variables.
fn written_selection(
    stage: &Stage<'_>,
    body: &LocatedBody<'_>,
    range: TextRange,
) -> Option<(Prepared, ExprId)> {
    let prepared = Some(stage.prepare(body.body(), None)).filter(|it| !it.is_broken)?;
    let typed = &prepared.typed;
    let id = if range.is_empty()
        || range.contains_range(body.label()) && body.body().kind != BodyKind::Query
    {
        let mut roots = typed.conditions().chain(typed.value());
        roots.find(|&id| body.range_to_file(typed[id].range).end() >= range.start())?
    } else {
        typed
            .expression_ids()
            .rfind(|&id| body.range_to_file(typed[id].range) == range)?
    };
    Some((prepared, id))
}

/// Any other text, read as an expression in the context around it.
fn free_selection(
    stage: &Stage<'_>,
    around: Option<LocatedBody<'_>>,
    text: &str,
) -> Result<(Prepared, ExprId), String> {
    let broken = around
        .filter(|_| text.is_empty())
        .and_then(|it| first_error(it.body(), &stage.prepare(it.body(), None)));
    if text.is_empty() {
        return Err(broken.unwrap_or("select an expression".to_owned()));
    }
    let document = Document::read(
        &text.into(),
        Format::Expression,
        stage.scope().dialect,
        None,
    );
    let units = || document.units.iter().map(|placed| &placed.unit);
    if let Some(problem) = units().flat_map(|unit| &unit.problems).next() {
        return Err(problem.message.clone());
    }
    let body = &units()
        .flat_map(|unit| &unit.bodies)
        .next()
        .ok_or("select an expression")?
        .body;
    let context = around.map(|it| WrittenContext {
        member: Member::None,
        ..(*it.body().context).clone()
    });
    let body = Body {
        context: Arc::new(context.unwrap_or_default()),
        ..(**body).clone()
    };
    let prepared = stage.prepare(&body, None);
    let id = prepared.typed.value().filter(|_| !prepared.is_broken);
    let id = id.ok_or_else(|| {
        first_error(&body, &prepared).unwrap_or("the context has an error".to_owned())
    })?;
    Ok((prepared, id))
}

/// A selection's values, each with the object or snapshot that it is for.
#[derive(Default)]
struct Lines {
    ty: String,
    shown: Vec<(String, String)>,
    left_out: u64,
}

impl Lines {
    /// Returns whether another snapshot could give something else.
    fn add(
        &mut self,
        stage: &Stage<'_>,
        prepared: &mut Prepared,
        id: ExprId,
        names_file: bool,
    ) -> Result<bool, String> {
        let typed = &prepared.typed;
        let variables = |is_wanted: fn(&VariableKind) -> bool| {
            typed
                .variable_ids()
                .filter(|&it| is_wanted(&typed[it].kind))
                .fold(0, |all, it| all | bit(it))
        };
        let free =
            free_variables(typed)[id.0 as usize] & !variables(|it| *it == VariableKind::External);
        let from_call = variables(|it| {
            matches!(
                it,
                VariableKind::Parameter(_) | VariableKind::Participant(_) | VariableKind::Result
            )
        });
        // With an iterator or a `let` variable in it, the selection has values only while the whole runs.
        let needs_whole = free & !variables(|it| *it == VariableKind::Context) != 0;
        if needs_whole && from_call != 0 {
            return Err("the selection depends on a call of the operation".to_owned());
        }
        let uses_objects = free != 0
            || typed
                .expressions
                .iter()
                .any(|it| it.ty.flattened().as_class().is_some());
        let roots: Vec<ExprId> = if needs_whole {
            typed.conditions().chain(typed.value()).collect()
        } else {
            vec![id]
        };
        prepared.reuse.fill(Reuse::Never);
        prepared.reuse[id.0 as usize] = Reuse::Watched;
        let (mut machine, program) = (stage.machine(), Program::new(stage.scope(), prepared));
        let file = stage
            .snapshot
            .filter(|_| names_file)
            .map(|(file, _)| file.name(stage.db));
        let mut run =
            |machine: &mut Machine<'_>, context: Context<'_>, outcome: Outcome<Vec<Value>>| {
                let names = context
                    .selves
                    .iter()
                    .map(|it| machine.show(it))
                    .collect::<Vec<_>>()
                    .join(", ");
                let label = [file.clone().unwrap_or_default(), names].join(" ");
                outcome.map(|_| self.push(machine, label.trim()))
            };
        let outcome = if free == 0 {
            let outcome = machine.within(program, Context::default(), |it| it.evaluate_all(&roots));
            run(&mut machine, Context::default(), outcome)
        } else {
            machine.for_each_context(program, |machine, context| {
                let outcome = machine.within(program, context, |it| it.evaluate_all(&roots));
                run(machine, context, outcome)
            })
        };
        outcome
            .map(|()| uses_objects)
            .map_err(|abort| abort.message().to_owned())
    }

    fn push(&mut self, machine: &mut Machine<'_>, label: &str) {
        let values = std::mem::take(&mut machine.watched);
        if values.is_empty() {
            return;
        }
        if self.shown.len() >= MAX_SHOWN {
            self.left_out += 1;
        } else {
            let mut shown: Vec<String> = values
                .iter()
                .take(MAX_SHOWN)
                .map(|it| machine.show(it))
                .collect();
            shown.extend((values.len() > MAX_SHOWN).then(|| "...".to_owned()));
            self.shown.push((label.to_owned(), shown.join(", ")));
        }
    }

    fn finish(self, has_snapshot: bool) -> Result<Answer, String> {
        let value = match self.shown.as_slice() {
            [] if has_snapshot => {
                return Err("no object in the snapshots comes to this expression".to_owned());
            }
            [] => {
                return Err(
                    "the selection needs objects; list a snapshot under `objects` in ocl.toml"
                        .to_owned(),
                );
            }
            [(_, value)] => value.clone(),
            lines => {
                let more =
                    (self.left_out > 0).then(|| format!("and {} more", grouped(self.left_out)));
                lines
                    .iter()
                    .map(|(label, value)| format!("{label}: {value}"))
                    .chain(more)
                    .collect::<Vec<_>>()
                    .join("; ")
            }
        };
        Ok(Answer { ty: self.ty, value })
    }
}
