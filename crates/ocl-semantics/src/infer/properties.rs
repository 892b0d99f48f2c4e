//! Reading a property: its qualifiers, the end to start from, and the type that results.

use ocl_model::CollectionKind;
use ocl_syntax::ast::Call;
use ocl_syntax::{Node, Token};

use super::Inference;
use crate::{
    AssociationId, ExprId, ExprKind, PropertyId, PropertyInfo, PropertyKind, Target, Type,
};
use ocl_workspace::{Code, Severity};

impl Inference<'_> {
    pub(super) fn reject_qualifiers(&mut self, call: &Call<'_>) {
        if let Some(list) = call.qualifiers {
            self.error(
                Code::ArgumentCount,
                list.range(),
                "only a qualified role takes `[...]`; for an element by position, write `->at(...)`",
            );
        }
    }

    pub(super) fn property(
        &mut self,
        source: Option<ExprId>,
        source_type: &Type,
        id: PropertyId,
        call: &Call<'_>,
        token: Token<'_>,
    ) -> ExprId {
        let scope = self.scope;
        let property = &self.scope[id];
        let mut qualifiers = Vec::new();
        let mut from = None;
        for list in call.qualifier_lists() {
            match self.source_role(property, list) {
                Some(end) => from = Some(end),
                None => qualifiers = self.qualifier_values(property, list, token),
            }
        }
        let mut ty = match property.kind {
            PropertyKind::Links { association, .. } if from.is_some() => {
                self.links_type(property, association, from)
            }
            _ => scope.feature_type(source_type, &property.owner, &property.ty),
        };
        let may_repeat = match property.qualifiers.is_empty() {
            false => qualifiers.is_empty(),
            // The way back reaches an object once for each qualifier value that it has.
            true => {
                scope.rules.qualified_roles_are_bags
                    && ty.element().is_some()
                    && property
                        .opposite
                        .is_some_and(|back| !scope[back].qualifiers.is_empty())
            }
        };
        if may_repeat {
            let is_ordered = property
                .multiplicity
                .as_ref()
                .is_some_and(|bounds| bounds.is_ordered);
            ty = Type::collection(
                CollectionKind::new(is_ordered, !scope.rules.qualified_roles_are_bags),
                property.element.clone(),
            );
        }
        if let Some(narrower) = self.redefining_class(source_type, id) {
            ty = ty
                .collection_kind()
                .map_or(narrower.clone(), |kind| Type::collection(kind, narrower));
        }
        let source = source.filter(|_| !property.is_static);
        let reach = self.reach(call);
        self.require_object(source, token);
        self.push(
            ExprKind::Property {
                source,
                property: id,
                qualifiers: qualifiers.into(),
                from,
                reach,
            },
            ty,
            call.node.range(),
            token.range(),
        )
    }

    /// `source.Association::role`, which tells roles of one name apart.
    pub(super) fn role_in_association(
        &mut self,
        source: &Type,
        call: &Call<'_>,
        token: Token<'_>,
    ) -> Option<PropertyId> {
        let scope = self.scope;
        let written = call.prefix().last().filter(|_| call.arguments.is_none())?;
        let (id, association) = scope
            .properties_named(source, &token.name_text())
            .find_map(|id| match scope[id].kind {
                PropertyKind::Role { association, .. }
                    if scope[association].name == written.name() =>
                {
                    Some((id, association))
                }
                _ => None,
            })?;
        self.typed
            .mentions
            .push((written.range(), Target::Association(association)));
        Some(id)
    }

    /// Reports a feature of `self` where there is only its class.
    pub(super) fn require_object(&mut self, source: Option<ExprId>, token: Token<'_>) {
        if self.body.context.is_static && source.is_some_and(|it| self.typed.is_self(it)) {
            let message = format!(
                "`{}` belongs to an object, and a static feature has no `self`",
                token.text
            );
            self.error(Code::NoSelf, token.range(), message);
        }
    }

    /// What the role that redefines this one in the source's class leads to.
    fn redefining_class(&self, source_type: &Type, id: PropertyId) -> Option<Type> {
        let scope = self.scope;
        let is_role = matches!(scope[id].kind, PropertyKind::Role { .. });
        if !scope.rules.narrows_redefined_roles || !is_role || *source_type == scope[id].owner {
            return None;
        }
        let own = scope[source_type.as_class()?]
            .ancestors
            .iter()
            .flat_map(|&class| &scope[class].properties);
        let redefining = own
            .map(|&other| &scope[other])
            .find(|other| other.redefines.contains(&id))?;
        Some(redefining.element.clone()).filter(|class| scope.conforms(class, &scope[id].element))
    }

    /// The `[boss]` in `job[boss]`: the end to start from, where the source could stand at several.
    fn source_role(&mut self, property: &PropertyInfo, list: Node<'_>) -> Option<u32> {
        let (PropertyKind::Role { association, .. } | PropertyKind::Links { association, .. }) =
            property.kind
        else {
            return None;
        };
        if list.expressions().count() != 1 {
            return None;
        }

        let token = Call::cast(list.expression()?)?.bare_name()?;
        let name = token.name();
        let is_qualifier = !property.qualifiers.is_empty() && self.variable_named(&name).is_some();
        if is_qualifier {
            return None;
        }

        let ends = &self.scope[association].ends;
        let index = ends.iter().position(|end| end.name == name)?;
        if let Some(&role) = ends[index].roles.first() {
            self.typed
                .mentions
                .push((token.range(), Target::Property(role)));
        }
        Some(index as u32)
    }

    fn links_type(
        &self,
        links: &PropertyInfo,
        association: AssociationId,
        from: Option<u32>,
    ) -> Type {
        let ends = &self.scope[association].ends;
        match ends
            .get(usize::from(from == Some(0)))
            .and_then(|end| end.multiplicity.as_ref())
            .filter(|_| ends.len() == 2)
        {
            Some(bounds) if !bounds.is_many() => links.element.clone(),
            bounds => Type::collection(
                CollectionKind::new(bounds.is_some_and(|it| it.is_ordered), true),
                links.element.clone(),
            ),
        }
    }

    fn qualifier_values(
        &mut self,
        property: &PropertyInfo,
        list: Node<'_>,
        token: Token<'_>,
    ) -> Vec<ExprId> {
        let values: Vec<ExprId> = list
            .expressions()
            .map(|value| self.expression(Some(value)))
            .collect();
        let known = self.typed.diagnostics.len();
        if property.qualifiers.is_empty() {
            self.error(
                Code::ArgumentCount,
                list.range(),
                format!(
                    "`{}` has no qualifier; for an element by position, write `->at(...)`",
                    token.text
                ),
            );
        } else if values.len() != property.qualifiers.len() {
            self.wrong_count(
                token,
                list.range(),
                &[property.qualifiers.len()],
                values.len(),
                "qualifier",
            );
        }
        for (&value, qualifier) in values.iter().zip(&property.qualifiers) {
            self.expect(
                value,
                &qualifier.ty,
                &format!("the qualifier `{}`", qualifier.name),
            );
        }
        if !self.scope.rules.checks_qualifiers && !property.qualifiers.is_empty() {
            for diagnostic in &mut self.typed.diagnostics[known..] {
                diagnostic.severity = Severity::Warning;
            }
        }
        values
    }
}
