//! The value of every part of an evaluation, as a tree.

mod recorder;

use std::fmt;
use std::ptr;

use ocl_core::{Body, BodyIndex, NodeKind, Program, VariableRole};
use ocl_model::BodyKind;
use ocl_objects::wording::counted;
use ocl_objects::{Inspector, Value};
use ocl_semantics::{LocatedBody, body_at, file_bodies};
use ocl_syntax::{TextRange, TextSize};
use ocl_workspace::{Db, File, text};
use rustc_hash::FxHashMap;

use self::recorder::{Recorded, Recorder};
use super::stage::Stage;
use crate::machine::Context;
use crate::verdicts::Evaluator;
use crate::verdicts::invariants::for_each_context;

const MAX_TEXT_CHARS: usize = 80;
/// How many objects can be chosen from, and how many a part names.
const MAX_OBJECTS: usize = 200;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Part {
    /// On one line, and cut short. For a round of an iteration, it starts with the iterators' values.
    pub text: String,
    /// `None` for a remark, such as how many rounds are left out.
    pub value: Option<String>,
    pub place: Option<(File, TextRange)>,
    /// The names of the objects in its value and its iterators.
    pub objects: Vec<String>,
    pub parts: Vec<Part>,
}

/// How an invariant fares for each object, and why for one of them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Trace {
    /// The failing ones first.
    pub subjects: Vec<Subject>,
    /// How many more objects there are than subjects.
    pub left_out: usize,
    /// The index of the subject that the tree is for.
    pub chosen: usize,
    pub tree: Part,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Subject {
    /// The object's name, after the snapshot's if there are several.
    pub name: String,
    pub holds: bool,
    pub snapshot: File,
}

impl Part {
    fn remark(text: String) -> Part {
        Part {
            text,
            ..Part::default()
        }
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, depth: usize) -> fmt::Result {
        write!(f, "{:width$}{}", "", self.text, width = 2 * depth)?;
        if let Some(value) = &self.value {
            write!(f, " → {value}")?;
        }
        writeln!(f)?;

        for part in &self.parts {
            part.write(f, depth + 1)?;
        }
        Ok(())
    }
}

/// One line for each part, indented.
impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, 0)
    }
}

/// The invariant at the offset, for the subject with this name or else the first.
pub fn trace_invariant(
    db: &dyn Db,
    file: File,
    offset: TextSize,
    wanted: Option<&str>,
) -> Result<Trace, String> {
    let at_label = || file_bodies(db, file).find(|it| it.label().contains_inclusive(offset));
    let written = body_at(db, file, offset).or_else(at_label);
    let written = written
        .filter(|it| is_invariant(it.body().kind))
        .ok_or("there is no invariant here")?;

    let stages = Stage::all(db, file, None);
    let mut programs = Vec::new();
    let mut candidates = Vec::new();
    for (number, stage) in stages.iter().enumerate() {
        let (program, index) = stage.link(stage.lower(written.body(), None).body);
        if program[index].is_broken {
            return Err("the invariant has an error".to_owned());
        }

        for (subject, selves) in judge(stage, &program, index, stages.len() > 1)? {
            candidates.push((subject, number, selves));
        }
        programs.push((program, index));
    }

    candidates.sort_by_key(|(subject, ..)| subject.holds);
    let left_out = candidates.len().saturating_sub(MAX_OBJECTS);
    candidates.truncate(MAX_OBJECTS);
    let mut names = candidates.iter().map(|(subject, ..)| subject.name.as_str());
    let chosen = names.position(|name| Some(name) == wanted).unwrap_or(0);
    let (_, number, selves) = candidates
        .get(chosen)
        .ok_or("no snapshot has an object of this class")?;

    let (program, index) = &programs[*number];
    let tree = trace_body(&stages[*number], program, *index, written, selves);
    Ok(Trace {
        subjects: candidates.into_iter().map(|it| it.0).collect(),
        left_out,
        chosen,
        tree,
    })
}

fn is_invariant(kind: BodyKind) -> bool {
    matches!(kind, BodyKind::Invariant | BodyKind::ExistentialInvariant)
}

/// Each object of the context, or each combination of them, with whether the invariant holds for it.
fn judge(
    stage: &Stage<'_>,
    program: &Program,
    index: BodyIndex,
    names_snapshot: bool,
) -> Result<Vec<(Subject, Vec<Value>)>, String> {
    let Some((snapshot, _)) = stage.snapshot else {
        return Err("there are no objects; list a snapshot under `objects` in ocl.toml".to_owned());
    };
    let interrupt = || stage.db.unwind_if_revision_cancelled();
    let evaluator = Evaluator::new(program, stage.store()).with_interrupt(&interrupt);
    let body = &program[index];

    let mut judged = Vec::new();
    let outcome = for_each_context(&mut evaluator.machine(), body, |machine, context| {
        let values = machine.within(body, context, |it| it.evaluate_all(&body.conditions));
        let holds = values.is_ok_and(|all| all.iter().all(|it| *it == Value::Boolean(true)));

        let mut name = evaluator.inspector().show_list(context.selves);
        if names_snapshot {
            name = format!("{} {name}", snapshot.name(stage.db));
        }
        let subject = Subject {
            name,
            holds,
            snapshot,
        };
        judged.push((subject, context.selves.to_vec()));
        Ok(())
    });
    outcome.map_err(|abort| abort.message().to_owned())?;
    Ok(judged)
}

/// `index` is the program's copy of `written`.
pub(super) fn trace_body<'db>(
    stage: &Stage<'db>,
    program: &Program,
    index: BodyIndex,
    written: LocatedBody<'db>,
    selves: &[Value],
) -> Part {
    let db = stage.db;
    let interrupt = || db.unwind_if_revision_cancelled();
    let evaluator = Evaluator::new(program, stage.store()).with_interrupt(&interrupt);
    let context = Context {
        selves,
        ..Context::default()
    };
    let (recorder, outcome) = evaluator.trace(index, context, Recorder::default());

    let mut writer = Writer {
        db,
        inspector: evaluator.inspector(),
        bodies: FxHashMap::default(),
    };
    for other in program.body_indices() {
        if let Some(located) = program.place(other).and_then(|it| it.located(db)) {
            writer.add_body(&program[other], located);
        }
    }
    writer.add_body(&program[index], written);

    let mut parts = Vec::new();
    for root in &recorder.roots {
        parts.push(writer.part(root).unwrap_or_default());
    }
    let mut tree = match <[Part; 1]>::try_from(parts) {
        Ok([only]) => only,
        Err(parts) => Part {
            parts,
            ..Part::remark("the conditions".to_owned())
        },
    };

    if let Err(abort) = outcome {
        let reason = format!("the evaluation ended: {}", abort.message());
        tree.parts.push(Part::remark(reason));
    }
    for value in selves {
        writer.name_objects(value, &mut tree.objects);
    }
    tree
}

/// Puts what was recorded into the words of the text.
struct Writer<'a> {
    db: &'a dyn Db,
    inspector: Inspector<'a>,
    /// By their addresses.
    bodies: FxHashMap<usize, (&'a Body, LocatedBody<'a>)>,
}

impl<'a> Writer<'a> {
    fn add_body(&mut self, body: &'a Body, located: LocatedBody<'a>) {
        let address = ptr::from_ref(body).addr();
        self.bodies.insert(address, (body, located));
    }

    /// `None` for a node that stands in no text.
    fn part(&self, recorded: &Recorded) -> Option<Part> {
        let (body, located) = self.bodies.get(&recorded.body)?;
        let range = body.source_map.range(recorded.node);
        let source = located.body().syntax.to_string();
        let written = source.get(std::ops::Range::<usize>::from(range))?;

        let file = located.id.file(self.db);
        let range = located.range_to_file(range);
        let is_placed = !range.is_empty() && range.end() <= TextSize::of(&**text(self.db, file));
        let mut part = Part {
            text: one_line(written),
            value: Some("no value".to_owned()),
            place: is_placed.then_some((file, range)),
            ..Part::default()
        };

        if let Some(value) = &recorded.value {
            part.value = Some(self.inspector.show_briefly(value));
            self.name_objects(value, &mut part.objects);
        }
        self.add_bindings(recorded, &mut part);
        self.add_parts(recorded, &mut part.parts);
        Some(part)
    }

    fn add_bindings(&self, round: &Recorded, part: &mut Part) {
        let mut bindings = Vec::new();
        for (name, value) in &round.bindings {
            self.name_objects(value, &mut part.objects);
            let value = self.inspector.show_briefly(value);
            if name.is_empty() {
                bindings.push(value);
            } else {
                bindings.push(format!("{name} = {value}"));
            }
        }

        if !bindings.is_empty() {
            part.text = format!("for {}: {}", bindings.join(", "), part.text);
        }
    }

    fn add_parts(&self, recorded: &Recorded, parts: &mut Vec<Part>) {
        for inner in &recorded.parts {
            if self.is_worth_a_line(inner) {
                parts.extend(self.part(inner));
            } else {
                self.add_parts(inner, parts);
            }
        }

        if recorded.rounds_left_out > 0 {
            let rounds = counted(recorded.rounds_left_out, "more round");
            parts.push(Part::remark(format!("and {rounds}")));
        }
        if recorded.is_cut {
            let remark = "its parts are left out, since the tree is too large";
            parts.push(Part::remark(remark.to_owned()));
        }
    }

    /// A literal, `self`, an object's name and what the text leaves out tell the reader nothing.
    fn is_worth_a_line(&self, recorded: &Recorded) -> bool {
        let Some((body, _)) = self.bodies.get(&recorded.body) else {
            return false;
        };
        if !recorded.bindings.is_empty() {
            return true;
        }

        match &body[recorded.node].kind {
            NodeKind::Constant(_) | NodeKind::AsCollection(..) | NodeKind::NamedObject { .. } => {
                false
            }
            NodeKind::Variable(slot) if body[*slot].role == VariableRole::External => false,
            NodeKind::Variable(slot) if body[*slot].name == "self" => false,
            _ => body.source_map.is_written(recorded.node),
        }
    }

    fn name_objects(&self, value: &Value, names: &mut Vec<String>) {
        if let Value::Object(id) = value {
            let name = self.inspector.store[*id].name.to_string();
            if names.len() < MAX_OBJECTS && !names.contains(&name) {
                names.push(name);
            }
        } else if let Some(collection) = value.as_collection() {
            for element in collection.items().iter().take(MAX_OBJECTS) {
                self.name_objects(element, names);
            }
        }
    }
}

fn one_line(text: &str) -> String {
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    match line.char_indices().nth(MAX_TEXT_CHARS) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line,
    }
}
