//! The names in a body, from what inference recorded.

use ocl_model::{PlacedBody, PlacedUnit};
use ocl_semantics::{
    Declaration, ExprId, ExprKind, ParameterInfo, Root, Scope, StatementKind, Target, Typed,
    VariableId, VariableKind, library,
};
use ocl_syntax::{Node, TextRange, ast};
use ocl_workspace::locate;
use rustc_hash::FxHashMap;

use super::tuples::{TuplePart, declared_parts};
use super::{Local, LocalPlace, Names, Occurrence, Referent, Usage, site_range};

struct BodyNames<'a, 'db> {
    names: Names<'db>,
    unit: &'a PlacedUnit,
    body: &'db PlacedBody,
    typed: &'a Typed,
    entered: FxHashMap<VariableId, Referent>,
}

impl<'db> Names<'db> {
    pub(super) fn in_body(
        self,
        unit: &PlacedUnit,
        body: &'db PlacedBody,
        typed: &Typed,
    ) -> Vec<Occurrence<'db>> {
        let entered = entered_parameters(typed);
        BodyNames {
            names: self,
            unit,
            body,
            typed,
            entered,
        }
        .all()
    }

    /// A context's parameter is the model's own where both must have one name.
    pub(super) fn variable(self, local: Local, subject: Option<Target>) -> Referent {
        if let VariableKind::Parameter(index) = local.kind
            && let Some(owner @ Target::Operation(id)) = subject
            && let Some(declared) = self.scope[id].parameters.get(index as usize)
            && self.is_declared_by(&local, declared)
        {
            return Referent::Parameter(owner, index);
        }
        Referent::Local(local)
    }

    fn is_declared_by(self, local: &Local, declared: &ParameterInfo) -> bool {
        match local.place {
            LocalPlace::Written(range) if !self.scope.rules.repeats_signatures => {
                declared.origin.file == self.file
                    && locate(self.db, declared.origin).is_some_and(|site| site.range == range)
            }
            _ => declared.name == local.name,
        }
    }
}

impl<'db> BodyNames<'_, 'db> {
    fn all(&self) -> Vec<Occurrence<'db>> {
        let typed = self.typed;
        let mut found = Vec::new();
        for id in typed.variable_ids() {
            if let Declaration::Body(range) = typed[id].declaration {
                found.push(self.occurrence(range, self.variable(id), Usage::Declaration));
            }
        }
        for id in typed.expression_ids() {
            if !typed[id].name.is_empty()
                && let Some(referent) = self.referent(id)
            {
                found.push(self.occurrence(typed[id].name, referent, Usage::Name));
            }
        }
        for it in in_syntax(
            self.names.scope,
            Node::root(&self.body.body.syntax),
            Some(typed),
        ) {
            found.push(self.occurrence(it.range, it.referent, it.usage));
        }
        for &(range, target) in &typed.mentions {
            found.push(self.occurrence(range, Referent::Element(target), Usage::Name));
        }
        found
    }

    fn occurrence(&self, range: TextRange, referent: Referent, usage: Usage) -> Occurrence<'db> {
        Occurrence {
            range: self.to_file(range),
            referent,
            usage,
            map: Some(&self.body.map),
        }
    }

    fn to_file(&self, range: TextRange) -> TextRange {
        self.body.map.range_to_file(range) + self.unit.offset
    }

    fn referent(&self, id: ExprId) -> Option<Referent> {
        let typed = self.typed;
        if let Some(variable) = typed.variable_used(id) {
            return Some(self.variable(variable));
        }

        match &typed[id].kind {
            ExprKind::Object(name) | ExprKind::PresumedObject(name) => {
                let is_named = |&it: &VariableId| {
                    typed[it].kind == VariableKind::Local && typed[it].name == *name
                };
                Some(self.variable(typed.variable_ids().rfind(is_named)?))
            }
            ExprKind::TuplePart { source, name, .. } => {
                TuplePart::read(&typed[*source].ty, name, &typed[id].ty).map(Referent::TuplePart)
            }
            _ => typed.target(id).map(Referent::Element),
        }
    }

    fn variable(&self, id: VariableId) -> Referent {
        if let Some(parameter) = self.entered.get(&id) {
            return parameter.clone();
        }

        let variable = &self.typed[id];
        let written = match variable.declaration {
            Declaration::Body(range) => Some(self.to_file(range)),
            Declaration::Unit(site) => site_range(self.unit, site),
            Declaration::Implicit => None,
        };
        let implied = LocalPlace::Implied(self.body.range().start() + self.unit.offset, id);
        let local = Local {
            name: variable.name.clone(),
            ty: variable.ty.clone(),
            kind: variable.kind.clone(),
            place: written.map_or(implied, LocalPlace::Written),
        };
        self.names.variable(local, self.typed.subject)
    }
}

/// The names that the checker keeps no record of: a tuple's parts, and the `Set` of `Set(T)` and the like.
pub(super) fn in_syntax(
    scope: &Scope,
    root: Node<'_>,
    typed: Option<&Typed>,
) -> Vec<Occurrence<'static>> {
    let mut found = Vec::new();
    for (range, part) in declared_parts(scope, root, typed) {
        found.push(Occurrence::outside_body(
            range,
            Referent::TuplePart(part),
            Usage::Declaration,
        ));
    }
    for ty in root.descendants().filter_map(ast::TypeName::cast) {
        if let Some(name) = ty.generic_name()
            && let Some(generic) = library().type_named(name.text)
        {
            let referent = Referent::Element(Target::LibraryType(generic));
            found.push(Occurrence::outside_body(
                name.range(),
                referent,
                Usage::Name,
            ));
        }
    }
    found
}

/// The variables that a script's `openter` brings about for the operation's parameters.
fn entered_parameters(typed: &Typed) -> FxHashMap<VariableId, Referent> {
    let mut found = FxHashMap::default();
    for root in &typed.roots {
        if let Root::Statement(statement) = root
            && let StatementKind::Enter { call, variables } = &statement.kind
            && let Some(operation @ Target::Operation(_)) = typed.target(*call)
        {
            // The first is `self`.
            for (&id, index) in variables.iter().skip(1).zip(0..) {
                found.insert(id, Referent::Parameter(operation, index));
            }
        }
    }
    found
}
