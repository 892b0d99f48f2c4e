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
    let scope = lints.scope;
    let typed = lints.typed;
    let files = dependencies(db, scope.file).files.iter();
    let constants: Vec<&Constant> = files.flat_map(|&file| file_constants(db, file)).collect();
    let reason = |read: ExprId| {
        let feature = typed.feature(read)?;
        let owner = match (typed.source(read), feature) {
            (Some(object), _) => &typed[object].ty,
            (None, Target::Property(id)) => &scope[id].owner,
            (None, _) => return None,
        };
        let (name, is_query) = (scope.name(feature), matches!(feature, Target::Operation(_)));
        let mut named = constants
            .iter()
            .filter(|it| it.name == name && it.is_query == is_query);
        let classes = owner
            .classes()
            .iter()
            .flat_map(|&class| &scope[class].ancestors);
        match named.find_map(|it| {
            classes
                .clone()
                .find(|&&class| scope[class].origin == it.class)
        }) {
            Some(&class) => Some(format!("`{name}` is constant in `{}`", scope[class].name)),
            None => matches!(feature, Target::Property(id) if is_frozen(&scope[id]))
                .then(|| format!("`{name}` is read-only in the model")),
        }
    };
    for change in changes(typed, Certainty::Certain, |read| reason(read).is_some()) {
        let message = format!(
            "{}, but this demands a change to it; that may be only for an object that `oclIsNew`",
            reason(change.read).unwrap_or_default()
        );
        lints.report_change(&change, Code::ConstantChanged, message);
    }
}

fn is_frozen(property: &PropertyInfo) -> bool {
    property.is_frozen && !property.is_derived && !property.is_union
}
