//! Finds the parts that break the rules of composition: one whole for each, and none inside itself.

use ocl_semantics::{PropertyKind, Scope};
use ocl_workspace::{Code, Diagnostic};

use super::MAX_REPORTS;
use crate::store::Store;
use crate::value::ObjectId;

pub fn composition(scope: &Scope, store: &Store) -> Vec<Diagnostic> {
    let mut wholes: Vec<Option<ObjectId>> = vec![None; store.count() as usize];
    let mut problems = Vec::new();

    for (whole, part) in composite_links(scope, store) {
        let first = *wholes[part.0 as usize].get_or_insert(whole);
        if first != whole && problems.len() < MAX_REPORTS {
            let message = format!(
                "`{}` is a part of both `{}` and `{}`, and composition allows one whole",
                store[part].name, store[first].name, store[whole].name
            );
            let range = store[part].range;
            problems.push(Diagnostic::new(Code::MultiplicityViolated, range, message));
        }
    }

    for id in cycles(&wholes).take(MAX_REPORTS) {
        let name = &store[id].name;
        let message = format!("`{name}` is a part of itself, which composition forbids");
        let range = store[id].range;
        problems.push(Diagnostic::new(Code::InvalidSnapshot, range, message));
    }

    problems
}

/// Each whole with each of its parts.
fn composite_links(scope: &Scope, store: &Store) -> Vec<(ObjectId, ObjectId)> {
    let mut links = Vec::new();

    for role in scope.model.properties.iter().filter(|it| it.is_composite) {
        let PropertyKind::Role {
            association,
            from,
            end,
        } = role.kind
        else {
            continue;
        };

        for (whole, object) in store.objects() {
            for &link in object.links_at(association, from) {
                if let Some(&part) = store[link].ends.get(end as usize) {
                    links.push((whole, part));
                }
            }
        }
    }

    links
}

/// One object of each cycle.
fn cycles(wholes: &[Option<ObjectId>]) -> impl Iterator<Item = ObjectId> {
    let mut reached_from = vec![None; wholes.len()];

    (0..wholes.len()).filter_map(move |start| {
        let mut at = start;
        while reached_from[at].is_none() {
            reached_from[at] = Some(start);
            at = wholes[at]?.0 as usize;
        }
        (reached_from[at] == Some(start)).then_some(ObjectId(at as u32))
    })
}
