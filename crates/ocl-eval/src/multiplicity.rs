//! Finds the objects that have more or fewer values than the model allows.

use ocl_model::Multiplicity;
use ocl_semantics::{AssociationId, ClassId, PropertyId, PropertyKind, Type};
use ocl_workspace::{Code, Diagnostic};
use rustc_hash::FxHashMap;

use crate::dispatch::Source;
use crate::limits::{Outcome, counted, grouped};
use crate::machine::Machine;
use crate::store::ObjectId;
use crate::value::Value;

/// For each property. One more says how many are left.
const MAX_REPORTS: usize = 20;

impl<'a> Machine<'a> {
    pub(crate) fn multiplicity_problems(&mut self) -> Vec<Diagnostic> {
        let scope = self.code.scope;
        let mut bounded: Vec<Option<Vec<_>>> = vec![None; scope.model.classes.len()];
        let (mut problems, mut reports) = (
            Vec::<Diagnostic>::new(),
            FxHashMap::<PropertyId, (usize, usize)>::default(),
        );
        for id in self.store.ids() {
            let Some(class) = self.object(id).map(|object| object.class) else {
                continue;
            };
            for &(property, bounds) in bounded[class.0 as usize]
                .get_or_insert_with(|| self.bounded_properties(class))
                .iter()
            {
                // A value that cannot be worked out is reported where a constraint needs it.
                let Ok(Some(count)) = self.wrong_count(id, property, bounds) else {
                    continue;
                };
                let (total, last) = reports.entry(property).or_default();
                *total += 1;
                if *total <= MAX_REPORTS {
                    let (object, name) = (&self.store[id], &scope[property].name);
                    let count = if count == 0 {
                        "no value".to_owned()
                    } else {
                        counted(count, "value")
                    };
                    let message = format!(
                        "`{}` has {count} for `{name}`, whose multiplicity is `{bounds}`",
                        object.name
                    );
                    *last = problems.len();
                    problems.push(Diagnostic::new(
                        Code::MultiplicityViolated,
                        object.range,
                        message,
                    ));
                }
            }
        }
        for (total, last) in reports
            .into_values()
            .filter(|(total, _)| *total > MAX_REPORTS)
        {
            problems[last].message += &format!(
                "; {} more break it too",
                grouped((total - MAX_REPORTS) as u64)
            );
        }
        problems
    }

    fn bounded_properties(&mut self, class: ClassId) -> Vec<(PropertyId, &'a Multiplicity)> {
        let scope = self.code.scope;
        let bounded = |id: PropertyId| {
            let info = &scope[id];
            let is_given = matches!(
                info.kind,
                PropertyKind::Declared | PropertyKind::Role { .. }
            ) && !info.is_static
                && (!info.is_derived || info.is_union)
                && matches!(
                    self.source_of(Some(class), id),
                    Source::Stored | Source::Merged(_)
                );
            Some((
                id,
                info.multiplicity.as_ref().filter(|it| {
                    is_given && (it.lower > 0 || it.upper.is_some() || !it.gaps.is_empty())
                })?,
            ))
        };
        scope
            .properties_of(&Type::class(class))
            .into_iter()
            .filter_map(bounded)
            .collect()
    }

    fn wrong_count(
        &mut self,
        id: ObjectId,
        property: PropertyId,
        bounds: &Multiplicity,
    ) -> Outcome<Option<usize>> {
        let (scope, info) = (self.code.scope, &self.code.scope[property]);
        let count = match (
            info.kind,
            self.source_of(Some(self.store[id].class), property),
        ) {
            (
                PropertyKind::Role {
                    association,
                    from,
                    end,
                },
                _,
            ) if !info.qualifiers.is_empty() || scope[association].ends.len() > 2 => {
                return Ok(self
                    .group_sizes(id, association, from, end)
                    .find(|&size| !bounds.allows(size)));
            }
            (
                PropertyKind::Role {
                    association, from, ..
                },
                Source::Stored,
            ) => self.store[id].links_at(association, from).len(),
            (_, Source::Merged(parts)) => {
                let set = Type::collection(ocl_model::CollectionKind::Set, Type::Any);
                self.merged(id, property, &parts, &set)?.elements().len()
            }
            _ => match self.read(id, property)? {
                value if bounds.is_many() => value.as_collection().map_or(0, |it| it.items().len()),
                value => usize::from(!value.is_undefined()),
            },
        };
        Ok((!bounds.allows(count)).then_some(count))
    }

    /// The multiplicity of a qualified or n-ary end holds for each qualifier, or for each choice of the other ends.
    fn group_sizes(
        &self,
        id: ObjectId,
        association: AssociationId,
        from: u32,
        end: u32,
    ) -> impl Iterator<Item = usize> {
        let mut groups = FxHashMap::<Vec<Value>, usize>::default();
        // Each other end sees the same groups, so the first reports them.
        let is_first = self.code.scope[association].ends.len() == 2 || from == u32::from(end == 0);
        for link in self.store[id]
            .links_at(association, from)
            .iter()
            .filter(|_| is_first)
            .map(|&link| &self.store[link])
        {
            let others = link
                .ends
                .iter()
                .zip(0..)
                .filter(|&(_, at)| at != end)
                .map(|(&id, _)| Value::Object(id));
            let qualifiers = link
                .qualifiers
                .get(from as usize)
                .into_iter()
                .flatten()
                .cloned();
            *groups
                .entry(others.chain(qualifiers).collect())
                .or_default() += 1;
        }
        groups.into_values()
    }
}
