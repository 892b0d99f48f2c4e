//! `constant-changed`: a postcondition that cannot hold unless a constant feature changes.

use ocl_model::{Body, Name};
use ocl_syntax::Node;
use ocl_syntax::ast::BodyPart;

use super::Lints;
use crate::analysis::changes::{Certainty, changes};
use crate::{BodyId, ExprId, Externals, PropertyInfo, Root, Target, infer, scope, unit_bodies};
use ocl_workspace::{Code, Db, File, Origin, dependencies, dialect, document};

/// A `constant` line. It binds the class's subclasses too, with the features that they redefine.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Constant {
    class: Origin,
    name: Name,
    is_query: bool,
}

#[salsa::tracked(returns(deref))]
fn file_constants(db: &dyn Db, file: File) -> Vec<Constant> {
    if !dialect(db, file).grammar().has_manifesto_syntax {
        return Vec::new();
    }

    let has_constants = |body: &Body| {
        BodyPart::all_in(Node::root(&body.syntax)).any(|part| matches!(part, BodyPart::Constant(_)))
    };
    let mut constants = Vec::new();
    for (index, placed) in document(db, file).units.iter().enumerate() {
        if !placed.unit.bodies.iter().any(|it| has_constants(&it.body)) {
            continue;
        }
        for body in unit_bodies(db, file, index).filter(|it| has_constants(it.body())) {
            constants.extend_from_slice(body_constants(db, body.id));
        }
    }
    constants
}

#[salsa::tracked(returns(deref))]
fn body_constants<'db>(db: &'db dyn Db, body: BodyId<'db>) -> Vec<Constant> {
    let scope = scope(db, body.file(db));
    let typed = infer(scope, body.data(db), &Externals::default());
    let constant = |root: &Root| {
        let &Root::Constant(id) = root else {
            return None;
        };
        let class = typed[*typed.selves.first()?].ty.as_class()?;
        let feature = typed.feature(id)?;
        let is_query = matches!(feature, Target::Operation(_));
        Some(Constant {
            class: scope[class].origin,
            name: scope.name(feature).into(),
            is_query,
        })
    };
    typed.roots.iter().filter_map(constant).collect()
}

pub(super) fn check(db: &dyn Db, lints: &mut Lints<'_>) {
    let mut constants: Vec<&Constant> = Vec::new();
    for &file in dependencies(db, lints.scope.file).files.iter() {
        constants.extend(file_constants(db, file));
    }

    let is_fixed = |read| why_fixed(lints, &constants, read).is_some();
    for change in changes(lints.typed, Certainty::Certain, is_fixed) {
        let reason = why_fixed(lints, &constants, change.read).unwrap_or_default();
        let message = format!(
            "{reason}, but this demands a change to it; that may be only for an object that `oclIsNew`"
        );
        lints.report_change(&change, Code::ConstantChanged, message);
    }
}

/// Why the feature that an expression reads cannot change, unless it can.
fn why_fixed(lints: &Lints<'_>, constants: &[&Constant], read: ExprId) -> Option<String> {
    let scope = lints.scope;
    let typed = lints.typed;
    let feature = typed.feature(read)?;
    let owner = match (typed.source(read), feature) {
        (Some(object), _) => &typed[object].ty,
        (None, Target::Property(id)) => &scope[id].owner,
        (None, _) => return None,
    };

    let name = scope.name(feature);
    let is_query = matches!(feature, Target::Operation(_));
    for constant in constants {
        if constant.name != name || constant.is_query != is_query {
            continue;
        }
        let mut ancestors = owner.classes().iter().flat_map(|&id| &scope[id].ancestors);
        if let Some(&class) = ancestors.find(|&&id| scope[id].origin == constant.class) {
            return Some(format!("`{name}` is constant in `{}`", scope[class].name));
        }
    }

    match feature {
        Target::Property(id) if is_frozen(&scope[id]) => {
            Some(format!("`{name}` is read-only in the model"))
        }
        _ => None,
    }
}

fn is_frozen(property: &PropertyInfo) -> bool {
    property.is_frozen && !property.is_derived && !property.is_union
}
