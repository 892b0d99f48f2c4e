//! Takes a script line by line, and carries out each kind of statement.

use ocl_core::{NodeId, NodeKind, Obstacle, Statement, StatementKind};
use ocl_objects::{NameSupply, ObjectId, Value};
use ocl_workspace::{Code, Diagnostic};

use super::Interpreter;
use super::objects::assign;
use crate::library::Runtime;
use crate::limits::{Abort, Outcome};

impl<'a> Interpreter<'_, 'a> {
    /// Runs the running body as a script. A statement that fails is reported and left out.
    pub(super) fn run_script(&mut self) -> Vec<Diagnostic> {
        let statements = &self.machine.body().statements;
        let mut problems = Vec::new();
        let mut last_reset = 0;

        for (index, statement) in statements.iter().enumerate() {
            let line = self.run.open_line.get().unwrap_or(statement.range);
            self.run.line.set(Some(line));
            match statement.kind {
                StatementKind::Reset => last_reset = index,
                StatementKind::Open(_) => self.keep_variables(&statements[last_reset..index]),
                _ => {}
            }

            if statement.has_error {
                self.skip(statement);
                continue;
            }
            let abort = match self.execute(statement) {
                Err(abort) if abort != Abort::consequence() => abort,
                _ => continue,
            };
            if let StatementKind::Create { .. } = statement.kind {
                self.skip(statement);
            }

            let is_fatal = abort.code() == Code::LimitExceeded;
            let mut message = abort.message().to_owned();
            if is_fatal {
                message += "; the script stops here";
            }
            problems.push(Diagnostic::new(abort.code(), statement.range, message));
            if is_fatal {
                break;
            }
        }

        self.run.line.set(self.run.open_line.get());
        if self.run.open_line.get().is_none() {
            // The script may have entered operations that it never left.
            self.machine.store_mut().clear_checkpoints();
        }
        self.keep_variables(&statements[last_reset..]);
        problems
    }

    /// Keeps `openter` and `opexit` in pairs, and later lines from reporting the same mistake again.
    fn skip(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Create { objects, .. } => {
                let variables = objects.iter().map(|it| it.variable);
                self.run.unmade.borrow_mut().extend(variables);
            }
            StatementKind::Assign { variable, .. } => {
                self.run.unmade.borrow_mut().insert(*variable);
            }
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
            if let StatementKind::Assign { variable, .. } = line.kind {
                let value = self.machine.variable(variable);
                let value = self.machine.without_destroyed(value);
                let binding = (body[variable].ty.clone(), value);
                let variables = &mut self.machine.store_mut().variables;
                variables.insert(body[variable].name.clone(), binding);
            }
        }
    }

    pub(super) fn execute_all(&mut self, statements: &'a [Statement]) -> Outcome<()> {
        self.machine.nested(|machine| {
            for statement in statements {
                self.run.on(machine).execute(statement)?;
            }
            Ok(())
        })
    }

    fn execute(&mut self, statement: &'a Statement) -> Outcome<()> {
        match &statement.kind {
            StatementKind::Block(body) => self.execute_all(body)?,
            StatementKind::Assign { variable, value } => {
                let value = self.machine.evaluate(*value)?;
                self.machine.bind(*variable, value);
            }
            StatementKind::Set {
                object: Some(object),
                property,
                value,
            } => {
                let object = self.existing(*object)?;
                let value = self.machine.evaluate(*value)?;
                assign(self.machine, object, *property, value)?;
            }
            StatementKind::Set {
                object: None,
                property,
                value,
            } => {
                let value = self.machine.evaluate(*value)?;
                self.machine.store_mut().statics.insert(*property, value);
            }
            StatementKind::Create { objects, ends } => {
                for new in objects {
                    let name = self.machine.body()[new.variable].name.clone();
                    let class = new.class.ok_or(Obstacle::Unresolved)?;
                    let object = self.create(Some(name), class, ends, new.range)?;
                    self.machine.bind(new.variable, object);
                }
            }
            StatementKind::Destroy(objects) => {
                for value in self.machine.evaluate_all(objects)? {
                    for id in value.objects() {
                        self.machine.store_mut().destroy(id);
                    }
                }
            }
            StatementKind::Insert { association, ends } => self.insert(*association, ends)?,
            StatementKind::Delete { association, ends } => self.delete(*association, ends)?,
            StatementKind::If {
                condition,
                then,
                otherwise,
            } => {
                let holds = self.is_true(*condition)?;
                self.execute_all(if holds { then } else { otherwise })?;
            }
            StatementKind::For {
                variable,
                source,
                body,
            } => {
                for item in self.machine.evaluate(*source)?.elements() {
                    self.machine.bind(*variable, item.clone());
                    self.execute_all(body)?;
                }
            }
            StatementKind::While { condition, body } => {
                while self.is_true(*condition)? {
                    self.execute_all(body)?;
                }
            }
            StatementKind::Run(call) => self.run_call(*call)?,
            StatementKind::Enter { call, variables } => self.enter(*call, variables)?,
            StatementKind::Exit(result) => self.exit(*result)?,
            StatementKind::Open(path) => self.open(path)?,
            StatementKind::Reset => self.reset()?,
            StatementKind::Unrunnable(obstacle) => return Err(Abort::from(*obstacle)),
        }
        Ok(())
    }

    fn is_true(&mut self, condition: NodeId) -> Outcome<bool> {
        Ok(self.machine.evaluate(condition)?.as_boolean() == Some(true))
    }

    /// A call on a variable that holds no object is a mistake, where an expression is just undefined.
    fn run_call(&mut self, call: NodeId) -> Outcome<()> {
        let body = self.machine.body();
        if let NodeKind::Call {
            source: Some(source),
            ..
        } = body[call].kind
            && let NodeKind::Variable(_) = body[source].kind
        {
            self.existing(source)?;
        }

        self.machine.evaluate(call)?;
        Ok(())
    }

    /// The object that a node gives.
    pub(super) fn existing(&mut self, node: NodeId) -> Outcome<ObjectId> {
        let message = match self.machine.evaluate(node)? {
            Value::Object(id) if self.machine.exists(id) => return Ok(id),
            Value::Null if self.is_unmade(node) => return Err(Abort::consequence()),
            Value::Object(id) => format!("`{}` has been destroyed", self.machine.store[id].name),
            value => {
                let value = self.machine.inspector().show_briefly(&value);
                format!("an object is needed here, but the value is {value}")
            }
        };
        Err(Abort::impossible(message))
    }

    fn is_unmade(&self, node: NodeId) -> bool {
        let body = self.machine.body();
        match body[node].kind {
            NodeKind::Variable(slot) => body.is_script && self.run.unmade.borrow().contains(&slot),
            _ => false,
        }
    }

    fn reset(&mut self) -> Outcome<()> {
        self.machine.charge(self.machine.store.count() as usize)?;

        let store = self.machine.store_mut();
        for id in store.ids() {
            store.destroy(id);
        }
        store.variables.clear();
        store.statics.clear();

        self.run.names.replace(NameSupply::default());
        Ok(())
    }
}
