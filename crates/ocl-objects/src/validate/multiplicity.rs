//! Finds the objects that have more or fewer values than the model allows.

use ocl_core::{Program, Source};
use ocl_semantics::{AssociationId, PropertyId, PropertyKind, Scope};
use ocl_workspace::{Code, Diagnostic};
use rustc_hash::FxHashMap;

use super::MAX_REPORTS;
use crate::store::Store;
use crate::value::{ObjectId, Value};
use crate::wording::{counted, grouped};

/// An object whose property has a number of values that its multiplicity does not allow.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct WrongCount {
    pub object: ObjectId,
    pub property: PropertyId,
    pub count: usize,
}

/// Checks the classes whose [bounded properties](Program::bounded_properties) the program has.
///
/// `count_values` is asked about each property that is more than plain links, since that may take an
/// evaluation. Where it has no answer, the property is passed over.
pub fn wrong_counts(
    program: &Program,
    store: &Store,
    mut count_values: impl FnMut(ObjectId, PropertyId) -> Option<usize>,
) -> Vec<WrongCount> {
    let scope = &*program.scope;
    let mut found = Vec::new();

    for (id, object) in store.objects() {
        for &property in program.bounded_properties(object.class).unwrap_or_default() {
            let info = &scope[property];
            let Some(bounds) = &info.multiplicity else {
                continue;
            };
            let is_stored = program.source(Some(object.class), property) == Some(&Source::Stored);

            let count = match info.kind {
                PropertyKind::Role {
                    association,
                    from,
                    end,
                } if !info.qualifiers.is_empty() || scope[association].ends.len() > 2 => {
                    let sizes = group_sizes(scope, store, id, association, from, end);
                    sizes.into_iter().find(|&size| !bounds.allows(size))
                }
                PropertyKind::Role {
                    association, from, ..
                } if is_stored => Some(object.links_at(association, from).len()),
                _ => count_values(id, property),
            };

            if let Some(count) = count.filter(|&count| !bounds.allows(count)) {
                found.push(WrongCount {
                    object: id,
                    property,
                    count,
                });
            }
        }
    }

    found
}

/// The multiplicity of a qualified or n-ary end holds for each qualifier, or for each choice of the
/// other ends.
fn group_sizes(
    scope: &Scope,
    store: &Store,
    object: ObjectId,
    association: AssociationId,
    from: u32,
    end: u32,
) -> Vec<usize> {
    // Each other end sees the same groups, so the first reports them.
    let first_other = u32::from(end == 0);
    if scope[association].ends.len() > 2 && from != first_other {
        return Vec::new();
    }

    let mut groups = FxHashMap::<Vec<Value>, usize>::default();
    for &link in store[object].links_at(association, from) {
        let link = &store[link];
        let mut key = Vec::new();
        for (&other, at) in link.ends.iter().zip(0..) {
            if at != end {
                key.push(Value::Object(other));
            }
        }
        if let Some(qualifiers) = link.qualifiers.get(from as usize) {
            key.extend_from_slice(qualifiers);
        }
        *groups.entry(key).or_default() += 1;
    }

    groups.into_values().collect()
}

/// The first few for each property, each at its object.
pub fn describe(scope: &Scope, store: &Store, wrong: &[WrongCount]) -> Vec<Diagnostic> {
    let mut totals = FxHashMap::<PropertyId, usize>::default();
    for it in wrong {
        *totals.entry(it.property).or_default() += 1;
    }

    let mut reported = FxHashMap::<PropertyId, usize>::default();
    let mut problems = Vec::new();
    for it in wrong {
        let reported = reported.entry(it.property).or_default();
        *reported += 1;
        if *reported > MAX_REPORTS {
            continue;
        }

        let mut message = message(scope, store, it);
        let left = totals[&it.property] - *reported;
        if *reported == MAX_REPORTS && left > 0 {
            message += &format!("; {} more break it too", grouped(left as u64));
        }

        let range = store[it.object].range;
        problems.push(Diagnostic::new(Code::MultiplicityViolated, range, message));
    }
    problems
}

fn message(scope: &Scope, store: &Store, wrong: &WrongCount) -> String {
    let info = &scope[wrong.property];
    let count = match wrong.count {
        0 => "no value".to_owned(),
        count => counted(count, "value"),
    };
    let bounds = info.multiplicity.as_ref().map(ToString::to_string);

    format!(
        "`{}` has {count} for `{}`, whose multiplicity is `{}`",
        store[wrong.object].name,
        info.name,
        bounds.unwrap_or_default()
    )
}
