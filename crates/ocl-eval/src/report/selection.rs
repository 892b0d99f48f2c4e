//! Evaluates the text that is selected in an editor.

use std::ops::Range;
use std::ptr;
use std::sync::Arc;

use ocl_core::{Body, Lowered, NodeId};
use ocl_model::{BodyKind, Document, Format, Member};
use ocl_objects::wording::grouped;
use ocl_objects::{Inspector, Value};
use ocl_semantics::analysis::FreeVariables;
use ocl_semantics::{ExprId, LocatedBody, Typed, VariableKind, body_at, reportable};
use ocl_syntax::{TextRange, TextSize};
use ocl_workspace::{Db, File, Severity, text};

use super::stage::Stage;
use crate::library::Runtime;
use crate::limits::Outcome;
use crate::machine::{Context, Machine, Observer, Visit};
use crate::verdicts::Evaluator;
use crate::verdicts::invariants::for_each_context;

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
    let selected = text(db, file).get(Range::<usize>::from(range));
    let selected = selected.unwrap_or_default();
    let start = range.start() + TextSize::of(selected) - TextSize::of(selected.trim_start());
    let selected = selected.trim();
    let range = TextRange::at(start, TextSize::of(selected));

    evaluate(db, file, start, Some(range), selected)
}

/// An expression that is in no file, in the context of the constraint at the offset.
pub fn evaluate_text(
    db: &dyn Db,
    file: File,
    offset: TextSize,
    expression: &str,
) -> Result<Answer, String> {
    if expression.trim().is_empty() {
        return Err("the expression is empty".to_owned());
    }
    evaluate(db, file, offset, None, expression.trim())
}

/// `range` is where the text stands in the file, if it does.
fn evaluate(
    db: &dyn Db,
    file: File,
    start: TextSize,
    range: Option<TextRange>,
    selected: &str,
) -> Result<Answer, String> {
    let around = body_at(db, file, start).filter(|it| it.body().kind != BodyKind::Statements);
    let stages = Stage::all(db, file, None);
    let mut lines = Lines::default();

    for stage in &stages {
        let (lowered, id) = match around.and_then(|it| written_selection(stage, &it, range?)) {
            Some(written) => written,
            None => free_selection(stage, around, selected)?,
        };
        lines.ty = stage.scope().show(&lowered.typed[id].ty);

        let needs = Needs::of(&lowered.typed, id)?;
        let mut prefix = String::new();
        if let Some((objects, _)) = stage.snapshot.filter(|_| needs.objects && stages.len() > 1) {
            prefix = objects.name(db).to_string();
        }

        let outcome = lines.add(stage, lowered.body, NodeId(id.0), needs, &prefix);
        outcome.map_err(|abort| abort.message().to_owned())?;
        if !needs.objects {
            break;
        }
    }

    lines.finish(stages[0].snapshot.is_some())
}

fn first_error(body: &ocl_model::Body, typed: &Typed) -> Option<String> {
    let mut found = reportable(body, typed.diagnostics.clone()).into_iter();
    Some(found.find(|it| it.severity == Severity::Error)?.message)
}

/// The selection as a part of its constraint, where it can use that constraint's variables.
fn written_selection(
    stage: &Stage<'_>,
    body: &LocatedBody<'_>,
    range: TextRange,
) -> Option<(Lowered, ExprId)> {
    let lowered = stage.lower(body.body(), None);
    if lowered.body.is_broken {
        return None;
    }

    let typed = &lowered.typed;
    let range_of = |id: ExprId| body.range_to_file(typed[id].range);
    let has_label = range.contains_range(body.label()) && body.body().kind != BodyKind::Query;
    let id = if range.is_empty() || has_label {
        let mut roots = typed.conditions().chain(typed.value());
        roots.find(|&id| range_of(id).end() >= range.start())?
    } else {
        typed.expression_ids().rfind(|&id| range_of(id) == range)?
    };
    Some((lowered, id))
}

/// Any other text, read as an expression in the context around it.
fn free_selection(
    stage: &Stage<'_>,
    around: Option<LocatedBody<'_>>,
    text: &str,
) -> Result<(Lowered, ExprId), String> {
    const NOTHING: &str = "select an expression";

    let around = around.map(|it| it.body());
    if text.is_empty() {
        let error = around.and_then(|it| first_error(it, &stage.lower(it, None).typed));
        return Err(error.unwrap_or(NOTHING.to_owned()));
    }

    let dialect = stage.scope().dialect;
    let document = Document::read(&text.into(), Format::Expression, dialect, None);
    let units = || document.units.iter().map(|placed| &placed.unit);
    if let Some(problem) = units().flat_map(|unit| &unit.problems).next() {
        return Err(problem.message.clone());
    }

    let placed = units().flat_map(|unit| &unit.bodies).next();
    let mut body = (*placed.ok_or(NOTHING)?.body).clone();
    let mut context = around.map(|it| (*it.context).clone()).unwrap_or_default();
    context.member = Member::None;
    body.context = Arc::new(context);

    let lowered = stage.lower(&body, None);
    match lowered.typed.value() {
        Some(id) if !lowered.body.is_broken => Ok((lowered, id)),
        _ => {
            let error = first_error(&body, &lowered.typed);
            Err(error.unwrap_or("the context has an error".to_owned()))
        }
    }
}

/// What a selection's value depends on.
#[derive(Clone, Copy)]
struct Needs {
    /// It has a value for each object of the context.
    context: bool,
    /// With an iterator or a `let` variable in it, it has values only while the whole body runs.
    whole_body: bool,
    /// Another snapshot could give something else.
    objects: bool,
}

impl Needs {
    fn of(typed: &Typed, id: ExprId) -> Result<Needs, String> {
        let mut free = FreeVariables::new(typed).of(id).to_vec();
        free.retain(|&it| typed[it].kind != VariableKind::External);
        let whole_body = free
            .iter()
            .any(|&it| typed[it].kind != VariableKind::Context);

        let is_from_call = |it: &ocl_semantics::Variable| {
            matches!(
                it.kind,
                VariableKind::Parameter(_) | VariableKind::Participant(_) | VariableKind::Result
            )
        };
        if whole_body && typed.variables.iter().any(is_from_call) {
            return Err("the selection depends on a call of the operation".to_owned());
        }

        let mut types = typed.expressions.iter().map(|it| it.ty.flattened());
        Ok(Needs {
            context: !free.is_empty(),
            whole_body,
            objects: !free.is_empty() || types.any(|ty| ty.as_class().is_some()),
        })
    }
}

/// Notes the first few values that one node takes.
struct Watch {
    /// The address of its body.
    body: usize,
    node: NodeId,
    values: Vec<Value>,
}

impl Observer for Watch {
    fn enter(&mut self, body: &Body, _: NodeId) -> Visit {
        if ptr::from_ref(body).addr() == self.body {
            Visit::Inside
        } else {
            Visit::Over
        }
    }

    fn leave(&mut self, body: &Body, node: NodeId, _: &[Value], outcome: &Outcome) {
        if ptr::from_ref(body).addr() == self.body
            && node == self.node
            && self.values.len() <= MAX_SHOWN
            && let Ok(value) = outcome
        {
            self.values.push(value.clone());
        }
    }
}

/// A selection's values, each with the object or snapshot that it is for.
#[derive(Default)]
struct Lines {
    ty: String,
    shown: Vec<(String, String)>,
    left_out: u64,
}

impl Lines {
    fn add(
        &mut self,
        stage: &Stage<'_>,
        body: Body,
        node: NodeId,
        needs: Needs,
        prefix: &str,
    ) -> Outcome<()> {
        let (program, index) = stage.link(body);
        let body = &program[index];
        let roots = match needs.whole_body {
            false => vec![node],
            true if body.conditions.is_empty() => Vec::from_iter(body.value),
            true => body.conditions.clone(),
        };

        let interrupt = || stage.db.unwind_if_revision_cancelled();
        let evaluator = Evaluator::new(&program, stage.store()).with_interrupt(&interrupt);
        let mut machine = evaluator.machine();

        if !needs.context {
            let values = watch(&mut machine, body, Context::default(), &roots, node)?;
            self.push(machine.inspector(), prefix, &[], &values);
            return Ok(());
        }
        for_each_context(&mut machine, body, |machine, context| {
            let values = watch(machine, body, context, &roots, node)?;
            self.push(machine.inspector(), prefix, context.selves, &values);
            Ok(())
        })
    }

    fn push(&mut self, inspector: Inspector<'_>, prefix: &str, selves: &[Value], values: &[Value]) {
        if values.is_empty() {
            return;
        }
        if self.shown.len() >= MAX_SHOWN {
            self.left_out += 1;
            return;
        }

        let list = |values: &[Value]| {
            let shown: Vec<String> = values.iter().map(|it| inspector.show(it)).collect();
            shown.join(", ")
        };
        let mut text = list(&values[..values.len().min(MAX_SHOWN)]);
        if values.len() > MAX_SHOWN {
            text += ", ...";
        }

        let label = format!("{prefix} {}", list(selves));
        self.shown.push((label.trim().to_owned(), text));
    }

    fn finish(self, has_snapshot: bool) -> Result<Answer, String> {
        if self.shown.is_empty() {
            let reason = if has_snapshot {
                "no object in the snapshots comes to this expression"
            } else {
                "the selection needs objects; open a snapshot, or list one under `objects` in ocl.toml"
            };
            return Err(reason.to_owned());
        }

        let mut parts = Vec::new();
        for (label, value) in &self.shown {
            if label.is_empty() {
                parts.push(value.clone());
            } else {
                parts.push(format!("{label}: {value}"));
            }
        }
        if self.left_out > 0 {
            parts.push(format!("and {} more", grouped(self.left_out)));
        }

        Ok(Answer {
            ty: self.ty,
            value: parts.join("; "),
        })
    }
}

/// The values that `node` takes while the roots are evaluated.
fn watch<'a>(
    machine: &mut Machine<'a>,
    body: &'a Body,
    context: Context<'_>,
    roots: &[NodeId],
    node: NodeId,
) -> Outcome<Vec<Value>> {
    let watch = Watch {
        body: ptr::from_ref(body).addr(),
        node,
        values: Vec::new(),
    };

    let (watch, outcome) = machine.observed(watch, |machine| {
        machine.within(body, context, |machine| machine.evaluate_all(roots))
    });
    outcome?;
    Ok(watch.values)
}
