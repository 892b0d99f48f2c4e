//! Runs USE's statements: the lines of an object script, and the bodies of the operations that they call.

use ocl_model::{Format, Name};
use ocl_semantics::{
    AssociationId, ClassId, Declaration, Expr, ExprId, ExprKind, LinkEnd, PropertyId, Root,
    StateId, Statement, StatementKind, Type, Variable, VariableId,
};
use ocl_syntax::TextRange;
use ocl_workspace::{Code, Diagnostic};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::contracts::Call;
use crate::invariants::Verdict;
use crate::limits::{Abort, MAX_OBJECTS, Outcome};
use crate::machine::{Context, Machine, mistake};
use crate::shell::Opened;
use crate::store::{Link, ObjectId};
use crate::value::Value;
use crate::world::BodyRef;

#[derive(Default)]
pub(crate) struct Run<'a> {
    /// The script's statement that is running.
    pub(crate) line: Option<TextRange>,
    /// The operations that `openter` has entered.
    pub(crate) entered: Vec<Option<Call<'a>>>,
    /// How the preconditions, postconditions and `constant` lines have fared.
    pub(crate) verdicts: FxHashMap<BodyRef, Verdict>,
    /// The script's variables whose line failed.
    pub(crate) unmade: FxHashSet<VariableId>,
    pub(crate) unnamed: FxHashMap<ClassId, u32>,
    /// The objects and machines whose transitions are under way, innermost last.
    pub(crate) crossing: Vec<(ObjectId, StateId)>,
    pub(crate) opened: Opened<'a>,
}

impl Run<'_> {
    pub(crate) fn is_running(&self) -> bool {
        self.line.is_some()
    }
}

pub(crate) fn impossible(message: String) -> Abort {
    Abort::new(Code::InvalidSnapshot, message)
}

impl<'a> Machine<'a> {
    /// A statement that fails is reported and left out. `mistakes` are the static errors, in order.
    pub(crate) fn run_script(&mut self, mistakes: &[Diagnostic]) -> Vec<Diagnostic> {
        let (typed, mut problems) = (self.code.typed, Vec::new());
        let mut last_reset = 0;
        for (index, root) in typed.roots.iter().enumerate() {
            let Root::Statement(statement) = root else {
                continue;
            };
            self.run.line = self.run.opened.line.or(Some(statement.range));
            match statement.kind {
                StatementKind::Reset => last_reset = index,
                StatementKind::Open(_) => self.keep_variables(&typed.roots[last_reset..index]),
                _ => {}
            }
            let next = mistakes.partition_point(|it| it.range.start() < statement.range.start());
            if mistakes
                .get(next)
                .is_some_and(|it| it.range.start() <= statement.range.end())
            {
                self.skip(statement);
            } else if let Err(abort) = self.execute(statement)
                && abort != Abort::consequence()
            {
                if let StatementKind::Create { variables, .. } = &statement.kind {
                    self.run.unmade.extend(variables);
                }
                let is_fatal = abort.code() == Code::LimitExceeded;
                let message = format!(
                    "{}{}",
                    abort.message(),
                    if is_fatal {
                        "; the script stops here"
                    } else {
                        ""
                    }
                );
                problems.push(Diagnostic::new(abort.code(), statement.range, message));
                if is_fatal {
                    break;
                }
            }
        }
        self.run.line = self.run.opened.line;
        self.keep_variables(&typed.roots[last_reset..]);
        problems
    }

    /// Keeps `openter` and `opexit` in pairs, and later lines from reporting the same mistake again.
    fn skip(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Create { variables, .. } => self.run.unmade.extend(variables),
            StatementKind::Assign { variable, .. } => _ = self.run.unmade.insert(*variable),
            StatementKind::Enter { .. } => self.run.entered.push(None),
            StatementKind::Exit(_) => self
                .run
                .entered
                .pop()
                .flatten()
                .into_iter()
                .for_each(|call| self.abandon(&call)),
            _ => {}
        }
    }

    fn keep_variables(&mut self, lines: &[Root]) {
        let typed = self.code.typed;
        if !self.run.is_running() {
            self.change().pasts.clear();
        }
        for root in lines {
            if let Root::Statement(Statement {
                kind: StatementKind::Assign { variable, .. },
                ..
            }) = *root
            {
                let (info, value) = (
                    &typed[variable],
                    self.without_destroyed(self.variable(variable)),
                );
                self.store
                    .to_mut()
                    .variables
                    .insert(info.name.clone(), (info.ty.clone(), value));
            }
        }
    }

    pub(crate) fn execute_all(
        &mut self,
        statements: impl IntoIterator<Item = &'a Statement>,
    ) -> Outcome<()> {
        self.nested(|this| {
            statements
                .into_iter()
                .try_for_each(|statement| this.execute(statement))
        })
    }

    fn execute(&mut self, statement: &'a Statement) -> Outcome<()> {
        let typed = self.code.typed;
        match &statement.kind {
            StatementKind::Block(body) => self.execute_all(body)?,
            StatementKind::Assign { variable, value } => {
                let value = self.evaluate(*value)?;
                self.bind(*variable, value);
            }
            StatementKind::Set { target, value } => self.set(*target, *value)?,
            StatementKind::Create { variables, ends } => {
                for &id in variables {
                    let Variable {
                        name,
                        ty,
                        declaration,
                        ..
                    } = &typed[id];
                    let range = if let Declaration::Body(range) = declaration {
                        *range
                    } else {
                        statement.range
                    };
                    let object = self.create(Some(name.clone()), ty, ends, range)?;
                    self.bind(id, object);
                }
            }
            StatementKind::Destroy(objects) => {
                for value in self.evaluate_all(objects)? {
                    value
                        .elements()
                        .iter()
                        .filter_map(Value::as_object)
                        .for_each(|id| self.change().destroy(id));
                }
            }
            StatementKind::Link {
                is_insert,
                association,
                ends,
            } => {
                self.change_link(*is_insert, association.ok_or_else(mistake)?, ends)?;
            }
            StatementKind::If {
                condition,
                then,
                otherwise,
            } => {
                let holds = self.evaluate(*condition)? == true.into();
                self.execute_all(if holds { then } else { otherwise })?;
            }
            StatementKind::For {
                variable,
                source,
                body,
            } => {
                for item in self.evaluate(*source)?.elements() {
                    self.bind(*variable, item.clone());
                    self.execute_all(body)?;
                }
            }
            StatementKind::While { condition, body } => {
                while self.evaluate(*condition)? == true.into() {
                    self.execute_all(body)?;
                }
            }
            StatementKind::Run(call) => {
                if let ExprKind::Call {
                    source: Some(source),
                    ..
                } = typed[*call].kind
                    && let ExprKind::Variable(_) = typed[source].kind
                {
                    self.existing(source)?;
                }
                self.evaluate(*call)?;
            }
            StatementKind::Enter { call, variables } => self.enter(*call, variables)?,
            StatementKind::Exit(result) => self.exit(*result)?,
            StatementKind::Open(path) => self.open(path)?,
            StatementKind::Reset => self.reset()?,
        }
        Ok(())
    }

    pub(crate) fn existing(&mut self, expression: ExprId) -> Outcome<ObjectId> {
        let is_unmade = |this: &Self| {
            matches!(this.code.typed[expression].kind, ExprKind::Variable(it) if this.run.unmade.contains(&it))
                && this.code.scope.format == Format::Script
        };
        match self.evaluate(expression)? {
            Value::Null if is_unmade(self) => Err(Abort::consequence()),
            Value::Object(id) if self.object(id).is_some() => Ok(id),
            Value::Object(id) => Err(impossible(format!(
                "`{}` has been destroyed",
                self.store[id].name
            ))),
            value => Err(impossible(format!(
                "an object is needed here, but the value is {}",
                self.show_briefly(&value)
            ))),
        }
    }

    fn set(&mut self, target: ExprId, value: ExprId) -> Outcome<()> {
        let ExprKind::Property {
            source, property, ..
        } = self.code.typed[target].kind
        else {
            return Err(mistake());
        };
        let (object, value) = (
            source.map(|source| self.existing(source)).transpose()?,
            self.evaluate(value)?,
        );
        match object {
            Some(id) => self.assign(id, property, value)?,
            None => _ = self.change().statics.insert(property, value),
        }
        Ok(())
    }

    /// Keeps the opposite of a reference in step.
    fn assign(&mut self, id: ObjectId, property: PropertyId, value: Value) -> Outcome<()> {
        if let Some(opposite) = self.opposite_of(property) {
            for old in self
                .read(id, property)?
                .elements()
                .iter()
                .filter_map(Value::as_object)
            {
                self.edit_references(old, opposite, |items| {
                    items.retain(|it| *it != Value::Object(id))
                })?;
            }
            let is_single = self.code.scope[opposite].ty.element().is_none();
            for new in value.elements().iter().filter_map(Value::as_object) {
                if let Some(rival) = self.read(new, opposite)?.as_object() {
                    self.edit_references(rival, property, |items| {
                        items.retain(|it| *it != Value::Object(new))
                    })?;
                }
                self.edit_references(new, opposite, |items| {
                    items.truncate(if is_single { 0 } else { usize::MAX });
                    items.push(Value::Object(id));
                })?;
            }
        }
        self.change().set(id, property, value);
        Ok(())
    }

    fn edit_references(
        &mut self,
        id: ObjectId,
        property: PropertyId,
        edit: impl FnOnce(&mut Vec<Value>),
    ) -> Outcome<()> {
        let mut items = self.store[id]
            .slot(property)
            .map_or(Vec::new(), |value| value.elements().to_vec());
        edit(&mut items);
        self.charge(items.len() / 4)?;
        let value = self.shaped(items, &self.code.scope[property].ty);
        self.change().set(id, property, value);
        Ok(())
    }

    pub(crate) fn new_object(&mut self, expr: &'a Expr) -> Outcome {
        let (
            ExprKind::New {
                name,
                ends,
                variable,
            },
            true,
        ) = (&expr.kind, self.run.is_running())
        else {
            return Err(Abort::unknowable("only a script can make objects"));
        };
        let name = match name.map(|name| self.evaluate(name)).transpose()? {
            Some(Value::String(name)) => Some(name),
            _ => None,
        };
        let object = self.create(name, &expr.ty, ends, expr.range)?;
        variable
            .iter()
            .for_each(|&variable| self.bind(variable, object.clone()));
        Ok(object)
    }

    fn create(
        &mut self,
        name: Option<Name>,
        ty: &Type,
        ends: &[LinkEnd],
        range: TextRange,
    ) -> Outcome {
        let (scope, class) = (self.code.scope, ty.as_class().ok_or_else(mistake)?);
        let mut associations = scope[class]
            .ancestors
            .iter()
            .filter_map(|&it| scope[it].association);
        let link = associations
            .find(|&it| !scope[it].ends.is_empty())
            .map(|it| self.new_link(it, ends))
            .transpose()?;
        let name = name.unwrap_or_else(|| self.free_name(class));
        if self.store.named(&name).is_some() {
            return Err(impossible(format!("there already is an object `{name}`")));
        } else if self.store.count() as usize >= MAX_OBJECTS {
            return Err(Abort::limit("a snapshot has", MAX_OBJECTS, "objects"));
        }
        // An object that an operation or another script makes is shown at the line that called it.
        let is_own = scope.format == Format::Script && self.run.opened.line.is_none();
        let range = self.run.line.filter(|_| !is_own).unwrap_or(range);
        let id = self.change().create(name, class, range);
        if let Some(link) = link {
            self.change().insert(Link {
                object: Some(id),
                ..link
            });
        }
        self.initialize(id)?;
        Ok(Value::Object(id))
    }

    /// Gives the object its first states, and the properties that are not set their initial values.
    pub(crate) fn initialize(&mut self, id: ObjectId) -> Outcome<()> {
        self.start_machines(id);
        for &(property, program) in self.initial_values(self.store[id].class).iter() {
            if self.store[id].slot(property).is_none() {
                let value = self.run_query(
                    program,
                    &program.scope[property].name,
                    Context::of(&Value::Object(id), &[]),
                )?;
                self.assign(id, property, value)?;
            }
        }
        Ok(())
    }

    /// `Room1`, `Room2` and so on.
    pub(crate) fn free_name(&mut self, class: ClassId) -> Name {
        let count = self.run.unnamed.entry(class).or_default();
        loop {
            *count += 1;
            let name = format!("{}{count}", self.code.scope[class].name);
            if self.store.named(&name).is_none() {
                return name.into();
            }
        }
    }

    fn link(&mut self, association: AssociationId, ends: &[LinkEnd]) -> Outcome<Link> {
        let mut link = Link {
            association,
            ends: Default::default(),
            qualifiers: Vec::new(),
            object: None,
        };
        let is_qualified = ends.iter().any(|end| !end.qualifiers.is_empty());
        for end in ends {
            link.ends.push(self.existing(end.object)?);
            if is_qualified {
                link.qualifiers.push(self.evaluate_all(&end.qualifiers)?);
            }
        }
        Ok(link)
    }

    fn new_link(&mut self, association: AssociationId, ends: &[LinkEnd]) -> Outcome<Link> {
        let (scope, link) = (self.code.scope, self.link(association, ends)?);
        let info = &scope[association];
        let is_derived = |role: &PropertyId| scope[*role].is_derived || scope[*role].is_union;
        let allows_repeats = || {
            info.ends
                .iter()
                .any(|end| end.multiplicity.as_ref().is_some_and(|it| !it.is_unique))
        };
        if info.ends.iter().flat_map(|end| &end.roles).any(is_derived) {
            Err(impossible(format!(
                "`{}` is derived, so its links cannot be inserted",
                info.name
            )))
        } else if self.store.find_link(&link).is_some() && !allows_repeats() {
            Err(impossible(format!(
                "`{}` already links {}",
                info.name,
                self.show_ends(&link)
            )))
        } else {
            Ok(link)
        }
    }

    fn change_link(
        &mut self,
        is_insert: bool,
        association: AssociationId,
        ends: &[LinkEnd],
    ) -> Outcome<()> {
        let info = &self.code.scope[association];
        if !is_insert {
            let link = self.link(association, ends)?;
            let missing = || {
                impossible(format!(
                    "`{}` does not link {}",
                    info.name,
                    self.show_ends(&link)
                ))
            };
            let id = self.store.find_link(&link).ok_or_else(missing)?;
            self.change().delete(id);
        } else if let Some(class) = info.class {
            self.create(
                None,
                &Type::class(class),
                ends,
                self.run.line.unwrap_or_default(),
            )?;
        } else {
            let link = self.new_link(association, ends)?;
            self.change().insert(link);
        }
        Ok(())
    }

    fn show_ends(&self, link: &Link) -> String {
        let names: Vec<&str> = link
            .ends
            .iter()
            .map(|&id| self.store[id].name.as_str())
            .collect();
        format!("`({})`", names.join(", "))
    }
}
