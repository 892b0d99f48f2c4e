//! Associations in USE notation.

use std::sync::Arc;

use ocl_syntax::ast::{Commented, EndDecl, ValueDecl, Variable};
use ocl_syntax::{Node, ProblemKind, SyntaxKind, Token};

use super::Lowering;
use crate::{
    Association, BodyKind, Context, End, Member, Multiplicity, Property, Reference, TypeRef,
    default_role_name,
};

impl Lowering<'_> {
    pub(super) fn association(&mut self, item: &Commented<'_>) {
        let Some(name) = self.declare(item) else {
            return;
        };
        let package = self.enclosing_package(&name);
        let association = Association {
            name,
            id: None,
            package,
            ends: self.ends(item.node),
            class: None,
        };
        self.unit.declarations.associations.push(association);
    }

    pub(super) fn ends(&mut self, association: Node<'_>) -> Vec<End> {
        let mut ends: Vec<(EndDecl<'_>, Property)> = Vec::new();
        for child in Commented::children_of(association) {
            if let Some(written) = EndDecl::cast(child.node)
                && let Some(mut role) = self.end(written, &child)
            {
                // The first end is the whole.
                role.is_composite = !ends.is_empty() && association.has(SyntaxKind::COMPOSITION_KW);
                role.is_shared = !ends.is_empty() && association.has(SyntaxKind::AGGREGATION_KW);
                ends.push((written, role));
            }
        }

        self.derivations(&ends);
        for (written, role) in &ends {
            if ends.len() > 2 && !role.qualifiers.is_empty() {
                let message = "only an association with two ends may have qualifiers";
                self.report(
                    ProblemKind::InvalidModel,
                    written.node.trimmed_range(),
                    message,
                );
            }
        }

        // A qualifier is written at the end that navigation starts from, and used with the opposite role.
        if let [(_, first), (_, second)] = ends.as_mut_slice() {
            std::mem::swap(&mut first.qualifiers, &mut second.qualifiers);
        }
        ends.into_iter()
            .map(|(_, role)| End::Owned(Box::new(role)))
            .collect()
    }

    fn derivations(&mut self, ends: &[(EndDecl<'_>, Property)]) {
        let mut has_derived_end = false;
        for (index, (written, role)) in ends.iter().enumerate() {
            let Some(value) = written.derivation() else {
                continue;
            };
            if has_derived_end {
                let message = "only one end may be derived; the others follow from it";
                self.report(
                    ProblemKind::InvalidModel,
                    value.node.keyword_range(),
                    message,
                );
                continue;
            }

            has_derived_end = true;
            let mut others: Vec<&TypeRef> = ends.iter().map(|(_, end)| &end.ty).collect();
            others.remove(index);
            self.derivation(value, role, &others);
        }
    }

    /// The parameters stand for the objects at the other ends, and may leave their types out.
    fn derivation(&mut self, value: ValueDecl<'_>, role: &Property, others: &[&TypeRef]) {
        let list = value.parameters();
        let mut variables = self.parameters(list);
        let written = list.into_iter().flat_map(Variable::all_in);
        for ((variable, written), &ty) in variables.iter_mut().zip(written).zip(others) {
            if written.ty.is_none() {
                variable.ty = ty.clone();
            }
        }

        let needs_parameters = list.is_some() || others.len() > 1;
        if needs_parameters && variables.len() != others.len() && self.errors.is_empty() {
            let message = format!(
                "a derived end takes one parameter for each other end, so {} here",
                others.len()
            );
            self.report(
                ProblemKind::InvalidModel,
                value.node.keyword_range(),
                message,
            );
        }

        let context = Context {
            package: self.package.to_vec(),
            owner: others.first().map(|&ty| ty.clone()),
            variables,
            member: Member::Property(role.name.clone(), None),
            ..Context::default()
        };
        self.unnamed_body(BodyKind::Derivation, value.node, &Arc::new(context));
    }

    fn end(&mut self, written: EndDecl<'_>, element: &Commented<'_>) -> Option<Property> {
        let class = written.ty()?.names().last()?;
        let name = match written.role() {
            Some(role) => self.declare_as(role.name(), role.range(), element),
            None => self.declare_as(default_role_name(&class.name()), class.range(), element),
        };

        let mut role = Property::new(name, self.ty(written.ty()));
        if let Some(bounds) = written.multiplicity() {
            role.multiplicity = Some(Multiplicity {
                is_ordered: written.is_ordered(),
                ..self.multiplicity(bounds)
            });
        }
        role.has_default_name = written.role().is_none();
        role.is_union = written.is_union();
        role.is_derived = role.is_union || written.derivation().is_some();
        role.qualifiers = self.parameters(written.qualifiers());
        role.subsets = self.roles(written.subsets());
        role.redefines = self.roles(written.redefines());
        Some(role)
    }

    fn roles<'t>(&mut self, names: impl Iterator<Item = Token<'t>>) -> Vec<Reference> {
        names
            .map(|name| Reference::Path(vec![self.mention(name)]))
            .collect()
    }
}
