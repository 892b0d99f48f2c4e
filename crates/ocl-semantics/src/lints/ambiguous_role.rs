//! `ambiguous-role`: a name that follows a class's name leads along several links, and the first is taken.

use super::Lints;
use crate::{ExprKind, PropertyInfo, PropertyKind};
use ocl_workspace::Code;

pub(super) fn check(lints: &mut Lints<'_>) {
    let scope = lints.scope;
    let typed = lints.typed;
    for id in typed.expression_ids() {
        let ExprKind::Property {
            property,
            from: None,
            ..
        } = typed[id].kind
        else {
            continue;
        };
        let role = &scope[property];
        let message = match role.kind {
            PropertyKind::Role { association, .. }
                if role.has_default_name && !is_in_strict_model(lints, role) =>
            {
                let mut namesakes = scope
                    .properties_named(&role.owner, &role.name)
                    .map(|it| &scope[it]);
                let is_rival = |other: &PropertyInfo| {
                    other.owner == role.owner
                        && other.is_second_name == role.is_second_name
                        && matches!(other.kind, PropertyKind::Role { association: it, .. } if it != association)
                };
                if !namesakes.any(is_rival) {
                    continue;
                }
                format!(
                    "several associations lead to `{}` with no role name, and this takes the first; name the roles in the model",
                    scope.show(&role.element)
                )
            }
            PropertyKind::Links { association, .. } => {
                let ends = scope[association]
                    .ends
                    .iter()
                    .filter(|end| end.class == role.owner.as_class());
                if ends.clone().count() < 2 {
                    continue;
                }
                let options = Vec::from_iter(
                    ends.map(|end| format!("`{}[{}]`", lints.text(typed[id].name), end.name)),
                );
                format!(
                    "`{}` stands at several ends of `{}`; write {}",
                    scope.show(&role.owner),
                    scope[association].name,
                    options.join(" or ")
                )
            }
            _ => continue,
        };
        lints.report(Code::AmbiguousRole, typed[id].name, message);
    }
}

/// There, two roles of one name are an error in the model already.
fn is_in_strict_model(lints: &Lints<'_>, role: &PropertyInfo) -> bool {
    role.owner
        .as_class()
        .is_some_and(|class| lints.scope[class].notation.requires_well_formed_model)
}
