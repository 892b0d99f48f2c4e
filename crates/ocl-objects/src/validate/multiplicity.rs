//! Finds the objects that have more or fewer values than the model allows.

use ocl_core::{Program, Source};
use ocl_semantics::{AssociationId, ClassId, PropertyId, PropertyKind, Scope, Type};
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
    let mut populations = Populations::default();
    let mut found = Vec::new();

    for (id, object) in store.objects() {
        for &property in program.bounded_properties(object.class).unwrap_or_default() {
            let info = &scope[property];
            let Some(bounds) = &info.multiplicity else {
                continue;
            };
            let source = program.source(Some(object.class), property);
            let is_stored = matches!(source, Some(Source::Stored));

            // The slot of an optional property has room for no more than it allows.
            let is_slot = is_stored && info.kind == PropertyKind::Declared;
            let is_optional = bounds.lower == 0 && !bounds.is_many() && bounds.allows(1);
            if is_slot && is_optional || store.is_unknown(id, property) {
                continue;
            }

            let count = match info.kind {
                PropertyKind::Role {
                    association,
                    from,
                    end,
                } if !info.qualifiers.is_empty() || scope[association].ends.len() > 2 => {
                    let mut sizes = group_sizes(scope, store, id, association, from, end);
                    // A choice of the other ends that has no link is a group too.
                    if sizes.len() < populations.choices(scope, store, association, from, end) {
                        sizes.push(0);
                    }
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

/// Each other end of an n-ary association sees the same groups, so the first reports them.
fn reporting_end(end: u32) -> u32 {
    u32::from(end == 0)
}

/// How many objects each class has, with those of its subclasses.
#[derive(Default)]
struct Populations(FxHashMap<ClassId, usize>);

impl Populations {
    fn of(&mut self, scope: &Scope, store: &Store, class: ClassId) -> usize {
        *self.0.entry(class).or_insert_with(|| {
            let mut kinds = store.classes();
            kinds.retain(|&kind| scope.conforms(&Type::class(kind), &Type::class(class)));

            let objects = store.objects();
            objects.filter(|(_, it)| kinds.contains(&it.class)).count()
        })
    }

    /// How many groups one object at `from` must have: one for each choice of the objects at the
    /// remaining ends of an n-ary association.
    fn choices(
        &mut self,
        scope: &Scope,
        store: &Store,
        association: AssociationId,
        from: u32,
        end: u32,
    ) -> usize {
        let ends = &scope[association].ends;
        if ends.len() <= 2 || from != reporting_end(end) {
            return 0;
        }

        let mut product: usize = 1;
        for (other, at) in ends.iter().zip(0..) {
            if at != from && at != end {
                let count = other.class.map_or(0, |class| self.of(scope, store, class));
                product = product.saturating_mul(count);
            }
        }
        product
    }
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
    if scope[association].ends.len() > 2 && from != reporting_end(end) {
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

    let others = match info.kind {
        PropertyKind::Role { association, .. } if scope[association].ends.len() > 2 => {
            ", with one choice of the objects at the other ends,"
        }
        _ => "",
    };

    format!(
        "`{}`{others} has {count} for `{}`, whose multiplicity is `{}`",
        store[wrong.object].name,
        info.name,
        bounds.unwrap_or_default()
    )
}
