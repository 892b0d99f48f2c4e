//! `duplicate-constraint`: two constraints of one kind, on the same class or operation, with the same name.

use std::hash::{Hash, Hasher};

use ocl_model::{Body, BodyKind, Member};
use rustc_hash::{FxHashMap, FxHasher};

use crate::infer::unit_body;
use crate::scope::hash_type;
use crate::{Rules, Scope, Target, Type, Typed};
use ocl_workspace::{Code, Db, Diagnostic, File, Severity, dialect};

/// Equal for the constraints whose names clash, even if different scopes checked them.
pub(super) fn key(scope: &Scope, body: &Body, typed: &Typed) -> Option<u64> {
    let name = body.name.as_ref().filter(|name| !name.is_empty())?;
    let owner = typed.selves.first().map(|&it| &typed[it].ty);
    let (kind, operation) = match (body.kind, &body.context.member, typed.subject) {
        (BodyKind::Invariant | BodyKind::ExistentialInvariant, Member::None, _) => {
            (BodyKind::Invariant, None)
        }
        (BodyKind::Precondition | BodyKind::Postcondition, _, Some(Target::Operation(id))) => {
            let kind = if scope.rules.conditions_share_names {
                BodyKind::Precondition
            } else {
                body.kind
            };
            (kind, Some(id))
        }
        _ => return None,
    };
    if owner.is_some_and(Type::has_error) {
        return None;
    }

    let mut hasher = FxHasher::default();
    (name, kind).hash(&mut hasher);
    match owner {
        Some(owner) => hash_type(scope, owner).hash(&mut hasher),
        None => body.context.package.hash(&mut hasher),
    }
    if let Some(operation) = operation.map(|id| &scope[id]) {
        let namesakes = scope.operations_named(&operation.owner, &operation.name);
        let overload = namesakes.take_while(|&id| Some(Target::Operation(id)) != typed.subject);
        (
            hash_type(scope, &operation.owner),
            &operation.name,
            overload.count(),
        )
            .hash(&mut hasher);
    }
    Some(hasher.finish())
}

/// `named` has the key of each named constraint, with its unit's index and its own in that.
pub(super) fn check(db: &dyn Db, file: File, named: &[(u64, (usize, usize))]) -> Vec<Diagnostic> {
    let mut firsts = FxHashMap::with_capacity_and_hasher(named.len(), Default::default());
    let is_error = Rules::of(dialect(db, file)).rejects_duplicate_constraints;
    let severity = if is_error {
        Severity::Error
    } else {
        Code::DuplicateConstraint.default_severity()
    };
    let body_at = |(unit, index)| unit_body(db, file, unit, index);
    let duplicate = |&(key, place): &(u64, (usize, usize))| {
        let first = Some(*firsts.entry(key).or_insert(place)).filter(|&first| first != place)?;
        let first = body_at(first)?;
        let again = body_at(place)?;
        let name = again
            .body()
            .name
            .as_ref()
            .filter(|_| !Code::DuplicateConstraint.is_allowed_in(again.body()))?;
        let message =
            format!("another constraint of this context is also named `{name}`; rename one");
        let diagnostic = Diagnostic::new(Code::DuplicateConstraint, again.label(), message)
            .with_severity(severity);
        Some(diagnostic.with_related(first.label(), "the other constraint"))
    };
    named.iter().filter_map(duplicate).collect()
}
