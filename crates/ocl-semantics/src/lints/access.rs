//! `inaccessible-property` and `read-only-property`: a read or a change that a property's modifiers forbid.

use ocl_model::Visibility;

use super::Lints;
use crate::analysis::changes::{Certainty, changes};
use crate::{
    ClassId, ExprId, ExprKind, PropertyInfo, Root, Statement, StatementKind, Type, Variable,
    VariableKind,
};
use ocl_workspace::Code;

pub(super) fn check_reads(lints: &mut Lints<'_>) {
    for id in lints.typed.expression_ids() {
        if let Some(property) = bound(lints, id).filter(|it| !is_open(lints, it, it.access.read)) {
            let message = format!(
                "only {} may read `{}`",
                insiders(lints, property, property.access.read),
                property.name
            );
            lints.report(Code::InaccessibleProperty, lints.typed[id].name, message);
        }
    }
}

pub(super) fn check_changes(lints: &mut Lints<'_>) {
    for change in changes(lints.typed, Certainty::Stated, |read| {
        write_refusal(lints, read).is_some()
    }) {
        let message = write_refusal(lints, change.read).unwrap_or_default();
        lints.report_change(&change, Code::ReadOnlyProperty, message);
    }
}

pub(super) fn check_assignments(lints: &mut Lints<'_>) {
    let roots = lints.typed.roots.iter();
    let mut open: Vec<&Statement> = roots
        .filter_map(|root| {
            if let Root::Statement(it) = root {
                Some(it)
            } else {
                None
            }
        })
        .collect();
    while let Some(statement) = open.pop() {
        match &statement.kind {
            StatementKind::Block(body)
            | StatementKind::For { body, .. }
            | StatementKind::While { body, .. } => open.extend(body),
            StatementKind::If {
                then, otherwise, ..
            } => open.extend(then.iter().chain(otherwise)),
            &StatementKind::Set { target, .. } => {
                if let Some(message) = write_refusal(lints, target) {
                    lints.report(Code::ReadOnlyProperty, lints.typed[target].name, message);
                }
            }
            _ => {}
        }
    }
}

/// Why the property may be read here but not changed.
fn write_refusal(lints: &Lints<'_>, read: ExprId) -> Option<String> {
    let property = bound(lints, read)?;
    let access = property.access;
    (is_open(lints, property, access.read) && !is_open(lints, property, access.write)).then(|| {
        format!(
            "`{}` is read-only here: only {} may change it",
            property.name,
            insiders(lints, property, access.write)
        )
    })
}

/// The property that the expression reads, if its modifiers bind in this dialect.
fn bound<'a>(lints: &Lints<'a>, id: ExprId) -> Option<&'a PropertyInfo> {
    let ExprKind::Property { property, .. } = lints.typed[id].kind else {
        return None;
    };
    Some(&lints.scope[property])
        .filter(|it| it.access.is_explicit || lints.scope.rules.enforces_visibility)
}

/// A body stands inside the class of `self`, and a joint action inside that of each participant.
fn is_open(lints: &Lints<'_>, property: &PropertyInfo, visibility: Visibility) -> bool {
    let scope = lints.scope;
    let Some(owner) = property
        .owner
        .as_class()
        .filter(|_| visibility != Visibility::Public)
    else {
        return true;
    };
    let admits = |class: ClassId| match visibility {
        Visibility::Public => true,
        Visibility::Package => scope[class].container.starts_with(&scope[owner].container),
        Visibility::Protected => scope.model.is_subclass(class, owner) || scope[class].is_open,
        Visibility::Private => class == owner,
    };
    let is_home = |it: &&Variable| match it.kind {
        VariableKind::Participant(_) => lints.typed.selves.is_empty(),
        _ => it.kind == VariableKind::Context,
    };
    let mut homes = lints.typed.variables.iter().filter(is_home);
    homes.any(|it| it.ty == Type::Error || it.ty.as_class().is_some_and(admits))
}

fn insiders(lints: &Lints<'_>, property: &PropertyInfo, visibility: Visibility) -> String {
    let owner = lints.scope.show(&property.owner);
    match visibility {
        Visibility::Package => format!("the classes in the package of `{owner}`"),
        Visibility::Protected => format!("`{owner}` and its subclasses"),
        _ => format!("`{owner}` itself"),
    }
}
