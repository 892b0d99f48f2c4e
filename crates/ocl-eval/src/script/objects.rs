//! Makes objects and links, and sets properties.

use ocl_core::{Creation, LinkEnd, NodeId, NodeKind, Obstacle, Program};
use ocl_model::Name;
use ocl_objects::{Link, ObjectId, Store, Value};
use ocl_semantics::{AssociationId, ClassId, PropertyId, PropertyKind, is_object_name};
use ocl_syntax::TextRange;

use super::Interpreter;
use crate::library::Runtime;
use crate::limits::{Abort, MAX_OBJECTS, Outcome};
use crate::machine::{Context, Machine};

fn creation(program: &Program, class: ClassId) -> Outcome<&Creation> {
    let creation = program.creation(class);
    creation.ok_or_else(|| Abort::unlinked(&program.scope[class].name))
}

/// For the properties that the snapshot says nothing of.
pub(crate) fn set_initial_values(machine: &mut Machine<'_>, id: ObjectId) -> Outcome<()> {
    let program = machine.program;
    let this = Value::Object(id);

    for &(property, body) in &creation(program, machine.store[id].class)?.initial_values {
        if machine.store[id].slot(property).is_none() && !machine.store.is_unknown(id, property) {
            let name = &program.scope[property].name;
            let value = machine.run_query(&program[body], name, Context::of(&this, &[]))?;
            // Only a store that is being made lets a property that code computes be read.
            machine.store_mut();
            assign(machine, id, property, value)?;
        }
    }
    Ok(())
}

/// Keeps the opposite of a reference in step.
pub(super) fn assign(
    machine: &mut Machine<'_>,
    id: ObjectId,
    property: PropertyId,
    value: Value,
) -> Outcome<()> {
    let scope = &machine.program.scope;
    if let PropertyKind::Role {
        association, from, ..
    } = scope[property].kind
        && scope[association].ends.len() == 2
        && scope[association].class.is_none()
    {
        relink(machine.store_mut(), id, association, from, &value);
        return Ok(());
    }

    if let Some(opposite) = machine.program.opposite(property) {
        for old in machine.read(id, property)?.objects() {
            remove_reference(machine, old, opposite, id)?;
        }

        let is_single = machine.program.scope[opposite].ty.element().is_none();
        for new in value.objects() {
            if let Some(rival) = machine.read(new, opposite)?.as_object() {
                remove_reference(machine, rival, property, new)?;
            }
            edit_references(machine, new, opposite, |items| {
                if is_single {
                    items.clear();
                }
                items.push(Value::Object(id));
            })?;
        }
    }

    machine.store_mut().set(id, property, value);
    Ok(())
}

/// Setting a role replaces the object's links, which is the only way to make those of a nameless association.
fn relink(store: &mut Store, id: ObjectId, association: AssociationId, from: u32, targets: &Value) {
    for link in store[id].links_at(association, from).to_vec() {
        store.delete(link);
    }
    for target in targets.objects() {
        let ends = if from == 0 {
            [id, target]
        } else {
            [target, id]
        };
        store.insert(Link::new(association, ends));
    }
}

fn remove_reference(
    machine: &mut Machine<'_>,
    id: ObjectId,
    property: PropertyId,
    target: ObjectId,
) -> Outcome<()> {
    edit_references(machine, id, property, |items| {
        items.retain(|it| it.as_object() != Some(target))
    })
}

fn edit_references(
    machine: &mut Machine<'_>,
    id: ObjectId,
    property: PropertyId,
    edit: impl FnOnce(&mut Vec<Value>),
) -> Outcome<()> {
    let stored = machine.store[id].slot(property);
    let mut items = stored.map(Value::elements).unwrap_or_default().to_vec();
    edit(&mut items);
    machine.charge(items.len() / 4)?;

    let value = machine.shaped(items, &machine.program.scope[property].ty);
    machine.store_mut().set(id, property, value);
    Ok(())
}

impl Interpreter<'_, '_> {
    pub(super) fn new_object(&mut self, node: NodeId) -> Outcome {
        let body = self.machine.body();
        let NodeKind::New {
            class,
            name,
            ends,
            variable,
        } = &body[node].kind
        else {
            return Err(Obstacle::Unresolved.into());
        };

        let name = match name.map(|it| self.machine.evaluate(it)).transpose()? {
            Some(Value::String(name)) if self.is_valid_name(&name, *class) => Some(name),
            Some(Value::String(name)) => {
                return Err(Abort::impossible(format!(
                    "`{name}` cannot name an object; a name has only letters from A to Z, \
                     digits and `_`, and starts with no digit"
                )));
            }
            _ => None,
        };
        let object = self.create(name, *class, ends, body.source_map.range(node))?;
        if let Some(variable) = variable {
            self.machine.bind(*variable, object.clone());
        }
        Ok(object)
    }

    /// USE knows only ASCII, but a model in another format may need more.
    fn is_valid_name(&self, name: &str, class: ClassId) -> bool {
        let notation = self.machine.program.scope[class].notation;
        is_object_name(name) && (name.is_ascii() || !notation.has_ascii_object_names)
    }

    pub(super) fn create(
        &mut self,
        name: Option<Name>,
        class: ClassId,
        ends: &[LinkEnd],
        mut range: TextRange,
    ) -> Outcome {
        let body = self.machine.body();
        let scope = &body.scope;

        let ancestors = scope[class].ancestors.iter();
        let mut associations = ancestors.filter_map(|&it| scope[it].association);
        let association = associations.find(|&it| !scope[it].ends.is_empty());
        let link = association.map(|it| self.new_link(it, ends)).transpose()?;

        let store = &self.machine.store;
        let name = name.unwrap_or_else(|| self.run.names.borrow_mut().next(scope, store, class));
        if store.named(&name).is_some() {
            let message = format!("there already is an object `{name}`");
            return Err(Abort::impossible(message));
        }
        if store.count() as usize >= MAX_OBJECTS {
            return Err(Abort::limit("a snapshot has", MAX_OBJECTS, "objects"));
        }

        // An object that an operation or another script makes is shown at the line that called it.
        if !body.is_script || self.run.open_line.get().is_some() {
            range = self.run.line.get().unwrap_or(range);
        }

        let id = self.machine.store_mut().create(name, class, range);
        if let Some(mut link) = link {
            link.object = Some(id);
            self.machine.store_mut().insert(link);
        }

        let states = creation(self.machine.program, class)?.states.as_slice();
        if !states.is_empty() {
            self.machine.store_mut().object_mut(id).states = states.into();
        }
        set_initial_values(self.machine, id)?;
        Ok(Value::Object(id))
    }

    pub(super) fn insert(&mut self, association: AssociationId, ends: &[LinkEnd]) -> Outcome<()> {
        if let Some(class) = self.machine.program.scope[association].class {
            self.create(None, class, ends, self.line())?;
        } else {
            let link = self.new_link(association, ends)?;
            self.machine.store_mut().insert(link);
        }
        Ok(())
    }

    pub(super) fn delete(&mut self, association: AssociationId, ends: &[LinkEnd]) -> Outcome<()> {
        let link = self.link(association, ends)?;
        let Some(id) = self.machine.store.find_link(&link) else {
            let name = &self.machine.program.scope[association].name;
            let message = format!("`{name}` does not link {}", self.show_ends(&link));
            return Err(Abort::impossible(message));
        };

        self.machine.store_mut().delete(id);
        Ok(())
    }

    fn link(&mut self, association: AssociationId, ends: &[LinkEnd]) -> Outcome<Link> {
        let mut link = Link::new(association, []);
        let is_qualified = ends.iter().any(|end| !end.qualifiers.is_empty());

        for end in ends {
            link.ends.push(self.existing(end.object)?);
            if is_qualified {
                let values = self.machine.evaluate_all(&end.qualifiers)?;
                link.qualifiers.push(values);
            }
        }
        Ok(link)
    }

    /// A link that the association can take.
    fn new_link(&mut self, association: AssociationId, ends: &[LinkEnd]) -> Outcome<Link> {
        let link = self.link(association, ends)?;
        let scope = &self.machine.program.scope;
        let info = &scope[association];

        let mut roles = info.ends.iter().flat_map(|end| &end.roles);
        if roles.any(|&role| scope[role].is_derived || scope[role].is_union) {
            let message = format!(
                "`{}` is derived, so its links cannot be inserted",
                info.name
            );
            return Err(Abort::impossible(message));
        }

        let mut bounds = info.ends.iter().filter_map(|end| end.multiplicity.as_ref());
        let allows_repeats = bounds.any(|it| !it.is_unique);
        if !allows_repeats && self.machine.store.find_link(&link).is_some() {
            let message = format!("`{}` already links {}", info.name, self.show_ends(&link));
            return Err(Abort::impossible(message));
        }

        Ok(link)
    }

    fn show_ends(&self, link: &Link) -> String {
        let store = &self.machine.store;
        let names: Vec<&str> = link.ends.iter().map(|&id| &*store[id].name).collect();
        format!("`({})`", names.join(", "))
    }
}
