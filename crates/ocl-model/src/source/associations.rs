//! Associations in USE notation.

use std::sync::Arc;

use ocl_syntax::SyntaxKind::{self, *};
use ocl_syntax::ast::{Commented, Variable};
use ocl_syntax::{Name, Node, ProblemKind, Token};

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
        let nodes = Commented::children_of(association)
            .into_iter()
            .filter(|child| child.node.kind() == ASSOCIATION_END);
        let mut ends: Vec<(Node<'_>, Property)> = nodes
            .filter_map(|end| Some((end.node, self.end(&end)?)))
            .collect();
        // The first end is the whole.
        ends.iter_mut()
            .skip(1)
            .for_each(|(_, part)| part.is_composite = association.has(COMPOSITION_KW));
        let derived = ends
            .iter()
            .enumerate()
            .filter_map(|(index, (node, _))| Some((index, node.child(VALUE)?)));
        for (rank, (index, value)) in derived.enumerate() {
            if rank > 0 {
                self.report(
                    ProblemKind::InvalidModel,
                    value.keyword_range(),
                    "only one end may be derived; the others follow from it",
                );
                continue;
            }
            let others = ends.iter().enumerate().filter(|(other, _)| *other != index);
            self.derivation(
                value,
                &ends[index].1,
                &Vec::from_iter(others.map(|(_, (_, end))| &end.ty)),
            );
        }
        for (node, _) in ends
            .iter()
            .filter(|(_, end)| ends.len() > 2 && !end.qualifiers.is_empty())
        {
            self.report(
                ProblemKind::InvalidModel,
                node.trimmed_range(),
                "only an association with two ends may have qualifiers",
            );
        }
        // A qualifier is written at the end that navigation starts from, and used with the opposite role.
        if let [(_, first), (_, second)] = ends.as_mut_slice() {
            std::mem::swap(&mut first.qualifiers, &mut second.qualifiers);
        }
        ends.into_iter()
            .map(|(_, role)| End::Owned(Box::new(role)))
            .collect()
    }

    /// The parameters stand for the objects at the other ends, and may leave their types out.
    fn derivation(&mut self, value: Node<'_>, role: &Property, others: &[&TypeRef]) {
        let list = value.child(PARAM_LIST);
        let mut variables = self.parameters(list);
        for ((variable, written), &ty) in variables
            .iter_mut()
            .zip(list.into_iter().flat_map(Variable::all_in))
            .zip(others)
        {
            if written.ty.is_none() {
                variable.ty = ty.clone();
            }
        }
        if variables.len() != others.len()
            && (list.is_some() || others.len() > 1)
            && self.errors.is_empty()
        {
            let message = format!(
                "a derived end takes one parameter for each other end, so {} here",
                others.len()
            );
            self.report(ProblemKind::InvalidModel, value.keyword_range(), message);
        }
        let context = Context {
            package: self.package.to_vec(),
            owner: others.first().map(|&ty| ty.clone()),
            variables,
            member: Member::Property(role.name.clone(), None),
            ..Context::default()
        };
        self.unnamed_body(BodyKind::Derivation, value, &Arc::new(context));
    }

    fn end(&mut self, end: &Commented<'_>) -> Option<Property> {
        let node = end.node;
        let options = |keyword: SyntaxKind| {
            node.children_of(END_OPTION)
                .filter(move |option| option.has(keyword))
        };
        let class = node.child(TYPE)?.names().last()?;
        let written = options(ROLE_KW).find_map(Node::name);
        let text: Name = written.map_or_else(|| default_role_name(&class.name()), Token::name);
        let name = self.declare_as(text, written.unwrap_or(class).range(), end);
        let mut role = Property::new(name, self.ty(node.child(TYPE)));
        let bounds = node
            .child(MULTIPLICITY)
            .map(|bounds| self.multiplicity(bounds));
        role.multiplicity = bounds.map(|bounds| Multiplicity {
            is_ordered: node.has(ORDERED_KW),
            ..bounds
        });
        role.has_default_name = written.is_none();
        role.is_union = node.has(UNION_KW);
        role.is_derived = role.is_union || node.child(VALUE).is_some();
        role.qualifiers =
            self.parameters(options(QUALIFIER_KW).find_map(|option| option.child(PARAM_LIST)));
        let mut roles = |keyword| {
            options(keyword)
                .filter_map(Node::name)
                .map(|name| Reference::Path(vec![self.mention(name)]))
                .collect()
        };
        (role.subsets, role.redefines) = (roles(SUBSETS_KW), roles(REDEFINES_KW));
        Some(role)
    }
}
