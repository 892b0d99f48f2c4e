//! Which variables each line of a script reads and assigns, and which of them have a value.

use std::cell::OnceCell;

use ocl_core::{Body, NodeKind, Slot, Statement, StatementKind, VariableRole};
use ocl_objects::Value;
use ocl_syntax::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use crate::library::Runtime;
use crate::limits::{Abort, Outcome};
use crate::machine::Machine;

/// Variables with the places that name them, in the order of the text.
struct Mentions(Vec<(TextSize, Slot)>);

impl Mentions {
    fn new(body: &Body, variable: fn(&NodeKind) -> Option<Slot>) -> Mentions {
        let mut mentions = Vec::new();
        for id in body.node_ids() {
            if let Some(slot) = variable(&body[id].kind) {
                mentions.push((body.source_map.range(id).start(), slot));
            }
        }
        mentions.sort();
        Mentions(mentions)
    }

    fn within(&self, range: TextRange) -> impl Iterator<Item = Slot> {
        let first = self.0.partition_point(|&(at, _)| at < range.start());
        let inside = self.0[first..].iter();
        let inside = inside.take_while(move |&&(at, _)| at < range.end());
        inside.map(|&(_, slot)| slot)
    }
}

pub(super) struct Variables<'a> {
    body: &'a Body,
    creations: Mentions,
    reads: OnceCell<Mentions>,
    /// For each variable, whether a line has given it a value.
    is_made: Vec<bool>,
    /// Those that only a line that failed would have given one.
    unmade: FxHashSet<Slot>,
}

impl<'a> Variables<'a> {
    pub(super) fn new(body: &'a Body) -> Variables<'a> {
        let roles = body.variables.iter().map(|it| it.role);
        // The `new` of an unknown class has no node that would name its variable.
        let has_no_type = |&slot: &Slot| body[slot].ty.has_error();

        Variables {
            body,
            creations: Mentions::new(body, |kind| match kind {
                NodeKind::New { variable, .. } => *variable,
                _ => None,
            }),
            reads: OnceCell::new(),
            is_made: roles.map(|it| it == VariableRole::External).collect(),
            unmade: body.slots().filter(has_no_type).collect(),
        }
    }

    pub(super) fn assigned_by(&self, line: &Statement) -> Vec<Slot> {
        let mut slots = Vec::from_iter(self.creations.within(line.range));
        add_assigned(line, &mut slots);
        slots
    }

    pub(super) fn note(&mut self, assigned: &[Slot], has_succeeded: bool) {
        for &slot in assigned {
            let is_made = &mut self.is_made[slot.0 as usize];
            *is_made |= has_succeeded;
            if *is_made {
                self.unmade.remove(&slot);
            } else {
                self.unmade.insert(slot);
            }
        }
    }

    /// Fails if the line names something that is not there, as USE does before it runs any of it.
    pub(super) fn require_reads(
        &self,
        machine: &mut Machine<'_>,
        line: &Statement,
        assigned: &[Slot],
    ) -> Outcome<()> {
        if self.unmade.is_empty() && !machine.store.has_destroyed() {
            return Ok(());
        }

        let reads = self.reads.get_or_init(|| {
            Mentions::new(self.body, |kind| match kind {
                NodeKind::Variable(slot) => Some(*slot),
                _ => None,
            })
        });
        for slot in reads.within(line.range) {
            if !assigned.contains(&slot) {
                self.require(machine, slot)?;
            }
        }
        Ok(())
    }

    fn require(&self, machine: &mut Machine<'_>, slot: Slot) -> Outcome<()> {
        let variable = &self.body[slot];
        let name = &variable.name;

        let problem = match *machine.variable(slot) {
            _ if self.unmade.contains(&slot) => {
                format!("this line is not run, since the line that makes `{name}` has failed")
            }
            Value::Object(id) if !machine.exists(id) && machine.store[id].name == *name => {
                format!("`{name}` has been destroyed")
            }
            _ => return Ok(()),
        };

        // Another object may have the name.
        match machine.store.binding(name) {
            Some((ty, value)) if self.body.scope.conforms(&ty, &variable.ty) => {
                machine.bind(slot, value);
                Ok(())
            }
            _ => Err(Abort::impossible(problem)),
        }
    }
}

fn add_assigned(statement: &Statement, slots: &mut Vec<Slot>) {
    let mut add_all = |statements: &[Statement]| {
        for statement in statements {
            add_assigned(statement, slots);
        }
    };

    match &statement.kind {
        StatementKind::Block(body) | StatementKind::While { body, .. } => add_all(body),
        StatementKind::If {
            then, otherwise, ..
        } => {
            add_all(then);
            add_all(otherwise);
        }
        StatementKind::For { variable, body, .. } => {
            add_all(body);
            slots.push(*variable);
        }
        StatementKind::Assign { variable, .. } => slots.push(*variable),
        StatementKind::Create { objects, .. } => slots.extend(objects.iter().map(|it| it.variable)),
        StatementKind::Enter { variables, .. } => slots.extend(variables),
        _ => {}
    }
}
