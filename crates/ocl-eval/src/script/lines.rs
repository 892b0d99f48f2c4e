//! Takes a script line by line. A line that fails is reported, and leaves the objects as they were.

use ocl_core::{Body, NodeId, NodeKind, Slot, Statement, StatementKind};
use ocl_objects::Value;
use ocl_syntax::TextRange;
use ocl_workspace::{Code, Diagnostic};

use super::Interpreter;
use super::variables::Variables;
use crate::library::Runtime;
use crate::limits::Outcome;

impl<'a> Interpreter<'_, 'a> {
    /// Runs the running body as a script.
    pub(super) fn run_script(&mut self) -> Vec<Diagnostic> {
        let body = self.machine.body();
        let lines = &body.statements;
        let mut variables = Variables::new(body);
        let mut problems = Vec::new();
        let mut last_reset = 0;

        for (index, line) in lines.iter().enumerate() {
            let shown_at = self.run.open_line.get().unwrap_or(line.range);
            self.run.line.set(Some(shown_at));
            match line.kind {
                StatementKind::Reset => last_reset = index,
                StatementKind::Open(_) => self.keep_variables(&lines[last_reset..index]),
                _ => {}
            }

            let Err(abort) = self.attempt(line, &mut variables) else {
                continue;
            };

            let is_fatal = abort.code() == Code::LimitExceeded;
            let mut message = abort.message().to_owned();
            if is_fatal {
                message += "; the script stops here";
            }
            problems.push(Diagnostic::new(abort.code(), line.range, message));
            if is_fatal {
                break;
            }
        }

        self.run.line.set(self.run.open_line.get());
        if self.run.open_line.get().is_none() {
            self.settle_actions();
            // The script may have entered operations that it never left.
            self.machine.store_mut().clear_checkpoints();
        }
        self.keep_variables(&lines[last_reset..]);
        problems
    }

    /// The line of the snapshot's own script that is running.
    pub(super) fn line(&self) -> TextRange {
        self.run.line.get().unwrap_or_default()
    }

    /// A line that has an error of its own is left out, and is not reported again.
    fn attempt(&mut self, line: &'a Statement, variables: &mut Variables<'a>) -> Outcome<()> {
        let assigned = variables.assigned_by(line);
        let mut readiness = Ok(());
        if !line.has_error {
            readiness = variables.require_reads(self.machine, line, &assigned);
        }
        if line.has_error || readiness.is_err() {
            self.skip(line);
            variables.note(&assigned, false);
            return readiness;
        }

        if self.run.entered.borrow().is_empty() {
            self.run.messages.borrow_mut().clear();
        }
        let first_message = self.run.messages.borrow().len();

        let outcome = self.run_line(line, &assigned);
        variables.note(&assigned, outcome.is_ok());
        if outcome.is_err() {
            self.run.messages.borrow_mut().truncate(first_message);
            return outcome;
        }
        self.watch_actions(first_message)
    }

    fn run_line(&mut self, line: &'a Statement, assigned: &[Slot]) -> Outcome<()> {
        if let StatementKind::Query(_) | StatementKind::Write(_) | StatementKind::Check = line.kind
        {
            return self.execute(line);
        }
        let store = &self.machine.store;
        self.run.transcript.borrow_mut().before_change(store);

        match &line.kind {
            StatementKind::Enter { call, variables } => self.enter(*call, variables),
            StatementKind::Exit(result) => self.exit(*result),
            _ if needs_no_undoing(self.machine.body(), line) => self.execute(line),
            _ => self.execute_or_undo(line, assigned),
        }
    }

    fn execute_or_undo(&mut self, line: &'a Statement, assigned: &[Slot]) -> Outcome<()> {
        let values = assigned.iter().map(|&it| self.machine.variable(it).clone());
        let values: Vec<Value> = values.collect();
        self.machine.store_mut().push_savepoint();

        let outcome = self.execute(line);
        if outcome.is_ok() {
            self.machine.store_mut().release_savepoint();
            return outcome;
        }

        self.machine.store_mut().roll_back();
        for (&slot, value) in assigned.iter().zip(values) {
            self.machine.bind(slot, value);
        }
        outcome
    }

    /// Keeps `openter` and `opexit` in pairs.
    fn skip(&mut self, line: &Statement) {
        match line.kind {
            StatementKind::Enter { .. } => self.run.entered.borrow_mut().push(None),
            StatementKind::Exit(_) => {
                let activation = self.run.entered.borrow_mut().pop().flatten();
                if let Some(activation) = activation {
                    self.abandon(&activation);
                }
            }
            _ => {}
        }
    }

    /// Puts the variables that these lines assign into the store, for other scripts and for queries.
    fn keep_variables(&mut self, lines: &[Statement]) {
        let body = self.machine.body();

        for line in lines {
            match &line.kind {
                StatementKind::Block(parts) => self.keep_variables(parts),
                &StatementKind::Assign { variable, .. } if !line.has_error => {
                    let value = self.machine.variable(variable);
                    let value = self.machine.without_destroyed(value);
                    let binding = (body[variable].ty.clone(), value);
                    let variables = &mut self.machine.store_mut().variables;
                    variables.insert(body[variable].name.clone(), binding);
                }
                _ => {}
            }
        }
    }
}

/// Most lines make one change as their last step, and a savepoint would cost more than they do. The
/// lines of an opened script stand or fall one by one.
fn needs_no_undoing(body: &Body, line: &Statement) -> bool {
    let is_pure = |node: NodeId| {
        !matches!(
            body[node].kind,
            NodeKind::New { .. } | NodeKind::Call { .. }
        )
    };

    match &line.kind {
        StatementKind::Open(_) | StatementKind::Reset => true,
        StatementKind::Set { value, .. } => is_pure(*value),
        StatementKind::Insert { association, ends } => {
            body.scope[*association].class.is_none() && ends.iter().all(|it| is_pure(it.object))
        }
        _ => false,
    }
}
