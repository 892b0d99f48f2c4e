//! The names outside a unit's bodies: in its declarations, its header, its written types and its XML.

use ocl_model::{Context, Format, Header, Ident, Member, PlacedUnit};
use ocl_semantics::{Target, Type, VariableKind, header_mentions};
use ocl_syntax::{Node, ast};

use super::bodies::in_syntax;
use super::{
    Local, LocalPlace, Names, Occurrence, Referent, Usage, declarations, instance_mentions,
    is_written_by_name, site_range,
};

impl<'db> Names<'db> {
    pub(crate) fn outside_bodies(self, index: usize) -> Vec<Occurrence<'db>> {
        let unit = &self.document.units[index];
        let mut named = declarations::of_unit(self.db, self.file, index);
        for (site, target) in header_mentions(self.scope, &unit.unit) {
            named.push((site, Referent::Element(target), Usage::Name));
        }

        let mut found = Vec::new();
        for (site, referent, usage) in named {
            if let Some(range) = site_range(unit, site) {
                found.push(Occurrence::outside_body(range, referent, usage));
            }
        }

        if let Some(Header::Context(context)) = &unit.unit.header {
            found.extend(self.in_context(unit, context));
        }
        for placed in &unit.unit.bodies {
            if !placed.body.context.variables.is_empty() {
                found.extend(self.in_context(unit, &placed.body.context));
            }
        }

        if let Some(item) = self.document.parse().and_then(|it| it.items().get(index)) {
            self.add_super_arguments(item.node(), &mut found);
            found.extend(in_syntax(self.scope, item.node(), None));
        }
        if self.scope.format == Format::Xml {
            found.extend(self.in_instances());
        }
        found
    }

    /// The variables that a context declares.
    fn in_context(self, unit: &PlacedUnit, context: &Context) -> Vec<Occurrence<'db>> {
        let resolved = self.scope.resolve_context(context);
        let mut variables: Vec<(&Ident, &Type, VariableKind)> = Vec::new();
        if let Some(ty) = &resolved.self_type {
            for name in &context.self_names {
                variables.push((name, ty, VariableKind::Context));
            }
        }
        for ((variable, ty), index) in context.variables.iter().zip(&resolved.variables).zip(0..) {
            variables.push((&variable.name, ty, VariableKind::Participant(index)));
        }
        if let Member::Operation(signature) = &context.member {
            let parameters = signature.parameters.iter().zip(&resolved.parameters);
            for ((parameter, ty), index) in parameters.zip(0..) {
                variables.push((&parameter.name, ty, VariableKind::Parameter(index)));
            }
        }

        let mut found = Vec::new();
        for (name, ty, kind) in variables {
            let Some(range) = site_range(unit, name.site) else {
                continue;
            };

            let local = Local {
                name: name.text.clone(),
                ty: ty.clone(),
                kind,
                place: LocalPlace::Written(range),
            };
            let referent = self.variable(local, resolved.subject);
            let usage = match referent {
                Referent::Local(_) => Usage::Declaration,
                _ => Usage::Name,
            };
            found.push(Occurrence::outside_body(range, referent, usage));
        }
        found
    }

    /// The parameters that a data type's constructor hands to its parent's.
    fn add_super_arguments(self, class: Node<'_>, found: &mut Vec<Occurrence<'db>>) {
        for operation in ast::OperationDecl::all_in(class) {
            for token in operation.super_arguments() {
                let parameter = found.iter().find(|it| {
                    matches!(it.referent, Referent::Parameter(..))
                        && operation.node.range().contains_range(it.range)
                        && it.referent.name(self.scope) == token.name()
                });
                if let Some(referent) = parameter.map(|it| it.referent.clone()) {
                    found.push(Occurrence::outside_body(
                        token.range(),
                        referent,
                        Usage::Name,
                    ));
                }
            }
        }
    }

    fn in_instances(self) -> Vec<Occurrence<'db>> {
        let mut found = Vec::new();
        for &(range, target) in instance_mentions(self.db, self.file).iter().flatten() {
            let is_literal = matches!(target, Target::Literal(..));
            let usage = if is_literal && !is_written_by_name(self.db, self.scope, target) {
                Usage::Link
            } else {
                Usage::Name
            };
            found.push(Occurrence::outside_body(
                range,
                Referent::Element(target),
                usage,
            ));
        }
        found
    }
}
