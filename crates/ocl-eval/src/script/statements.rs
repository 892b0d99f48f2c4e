//! Carries out each kind of statement.

use ocl_core::{NodeId, NodeKind, Obstacle, Statement, StatementKind};
use ocl_objects::wording::shortened;
use ocl_objects::{NameSupply, ObjectId, Value};

use super::Interpreter;
use super::objects::assign;
use super::transcript::MAX_OUTPUT;
use crate::library::Runtime;
use crate::limits::{Abort, Outcome};

impl<'a> Interpreter<'_, 'a> {
    pub(super) fn execute_all(&mut self, statements: &'a [Statement]) -> Outcome<()> {
        self.machine.nested(|machine| {
            for statement in statements {
                self.run.on(machine).execute(statement)?;
            }
            Ok(())
        })
    }

    pub(super) fn execute(&mut self, statement: &'a Statement) -> Outcome<()> {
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
            StatementKind::Enter { .. } | StatementKind::Exit(_) => {
                let message = "`openter` and `opexit` each need a line of their own";
                return Err(Abort::impossible(message.to_owned()));
            }
            StatementKind::Query(value) => self.query(*value)?,
            StatementKind::Write(text) => self.write(*text)?,
            StatementKind::Check => self.run.transcript.borrow_mut().check(self.line()),
            StatementKind::Open(path) => self.open(path)?,
            StatementKind::Reset => self.reset()?,
            StatementKind::Unrunnable(obstacle) => return Err(Abort::from(*obstacle)),
        }
        Ok(())
    }

    fn query(&mut self, node: NodeId) -> Outcome<()> {
        let value = self.machine.evaluate(node)?;
        if self.run.open_line.get().is_some() {
            return Ok(());
        }

        let body = self.machine.body();
        let value = self.machine.without_destroyed(&value);
        let value = shortened(self.machine.inspector().show(&value), MAX_OUTPUT);
        let text = format!("{value} : {}", body.scope.show(&body[node].ty));
        self.run.transcript.borrow_mut().print(self.line(), &text);
        Ok(())
    }

    fn write(&mut self, node: NodeId) -> Outcome<()> {
        let text = match self.machine.evaluate(node)? {
            Value::String(text) => text.to_string(),
            other => self.machine.inspector().show(&other),
        };
        self.run.transcript.borrow_mut().print(self.line(), &text);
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
            Value::Object(id) => format!("`{}` has been destroyed", self.machine.store[id].name),
            value => {
                let value = self.machine.inspector().show_briefly(&value);
                format!("an object is needed here, but the value is {value}")
            }
        };
        Err(Abort::impossible(message))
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
