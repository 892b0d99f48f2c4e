//! Watches the conditions of `action:` constraints from line to line.
//!
//! A script has no way to react at once, so the messages may come with the line that makes a condition
//! true, or with any later one.

use ocl_core::{BodyIndex, Demand, NodeId};
use ocl_objects::{ObjectId, Value};
use ocl_syntax::TextRange;
use rustc_hash::FxHashSet;

use super::Interpreter;
use super::messages::{Wanted, describe, failure};
use crate::library::Runtime;
use crate::limits::Outcome;
use crate::machine::Context;

/// A condition of an action, for one object.
type Trigger = (BodyIndex, NodeId, ObjectId);

#[derive(Default)]
pub(super) struct Watch {
    /// The conditions that were true after the last line.
    holding: FxHashSet<Trigger>,
    debts: Vec<Debt>,
}

/// The messages that an object owes since its condition has become true.
struct Debt {
    action: BodyIndex,
    object: ObjectId,
    line: TextRange,
    missing: Vec<Wanted>,
}

impl Interpreter<'_, '_> {
    /// After a line that may have changed the objects. Its messages start at `first` in the record.
    pub(super) fn watch_actions(&mut self, first: usize) -> Outcome<()> {
        let program = self.machine.program;
        if program.actions.is_empty() {
            return Ok(());
        }

        let mut watch = self.run.watch.take();
        let held = std::mem::take(&mut watch.holding);
        for &action in program.actions.iter().filter(|&&it| !program[it].is_broken) {
            for &demand in &program[action].demands {
                if let Err(abort) = self.look_at(action, demand, &held, &mut watch) {
                    self.record(action, Err(abort));
                }
            }
        }

        let mut debts = watch.debts.iter_mut();
        let outcome = debts.try_for_each(|it| self.strike_sent(&mut it.missing, first));
        for paid in watch.debts.extract_if(.., |it| it.missing.is_empty()) {
            self.record(paid.action, Ok(None));
        }

        self.run.watch.replace(watch);
        outcome
    }

    fn look_at(
        &mut self,
        action: BodyIndex,
        demand: Demand,
        held: &FxHashSet<Trigger>,
        watch: &mut Watch,
    ) -> Outcome<()> {
        let body = &self.machine.program[action];
        let (Some(context), Some(condition)) = (body.context_type(), demand.condition) else {
            return Ok(());
        };
        let line = self.line();

        for object in self.machine.instances(context)?.objects() {
            let this = Value::Object(object);
            let trigger = (action, condition, object);

            self.machine
                .within(body, Context::of(&this, &[]), |machine| {
                    if machine.evaluate(condition)?.as_boolean() != Some(true) {
                        return Ok(());
                    }
                    watch.holding.insert(trigger);

                    if !held.contains(&trigger) {
                        let mut missing = Vec::new();
                        describe(machine, demand.messages, &mut missing)?;
                        watch.debts.push(Debt {
                            action,
                            object,
                            line,
                            missing,
                        });
                    }
                    Outcome::Ok(())
                })?;
        }
        Ok(())
    }

    /// At the script's end, what is still owed is a violation.
    pub(super) fn settle_actions(&mut self) {
        for debt in self.run.watch.take().debts {
            let mut outcome = failure(self.machine, &debt.missing);
            if let Ok(Some(failure)) = &mut outcome {
                failure.subject = self.machine.store[debt.object].name.to_string();
                failure.place = Some(debt.line);
            }
            self.record(debt.action, outcome);
        }
    }
}
