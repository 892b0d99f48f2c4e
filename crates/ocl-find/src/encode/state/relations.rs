//! The links that may exist.

use std::rc::Rc;

use ocl_model::{CollectionKind, Multiplicity};
use ocl_semantics::{AssociationId, ParameterInfo, PropertyId, PropertyKind, Type};
use rustc_hash::FxHashMap;

use super::attributes::is_stored;
use super::inputs::Purpose;
use super::objects::is_instance;
use super::storage::{RelationId, Storage};
use super::{Moment, Preference, State};
use crate::circuit::{Bit, Circuit, Integer};
use crate::symbolic::{Atom, Candidate, Entry, List, Term, Translated, Untranslatable};

#[derive(Debug, Clone)]
pub(crate) struct Link {
    pub(crate) is_present: Bit,
    /// Only the ends of an association class's instance are for the solver to choose.
    pub(crate) ends: Vec<Term>,
    /// For each end, the values that qualify a navigation from it.
    pub(crate) qualifiers: Vec<Vec<Term>>,
    pub(crate) object: Option<Candidate>,
    /// Its place at each end, if anything looks at that. A script gives an association's links one order.
    pub(crate) ranks: Vec<Integer>,
    /// Which of the links between the same objects it is.
    pub(crate) copy: usize,
}

/// With no end, the object is the instance of the association class.
type ObjectAtEnd = (Option<u32>, Candidate);

#[derive(Debug, Default)]
pub(crate) struct Relation {
    pub(crate) links: Vec<Link>,
    /// For each end and object, the links that may have it there, each with whether it exists and has.
    by_end: FxHashMap<ObjectAtEnd, Vec<(usize, Bit)>>,
}

impl Relation {
    fn new(c: &Circuit, links: Vec<Link>) -> Relation {
        let mut by_end = FxHashMap::<_, Vec<_>>::default();
        for (index, link) in links.iter().enumerate() {
            for (end, term) in (0..).zip(&link.ends) {
                for (atom, holds) in term.atoms(c) {
                    if let Atom::Object(object) = atom {
                        by_end
                            .entry((Some(end), object))
                            .or_default()
                            .push((index, c.and(link.is_present, holds)));
                    }
                }
            }
            if let Some(object) = link.object {
                by_end
                    .entry((None, object))
                    .or_default()
                    .push((index, link.is_present));
            }
        }
        Relation { links, by_end }
    }

    pub(crate) fn links_at(
        &self,
        end: Option<u32>,
        object: Candidate,
    ) -> impl Iterator<Item = (&Link, Bit)> {
        let found = self.by_end.get(&(end, object)).into_iter().flatten();
        found.map(|&(index, holds)| (&self.links[index], holds))
    }
}

/// What a relation is like, whichever way the model declares it.
struct Shape<'a> {
    /// The objects that may stand at each end.
    ends: Vec<Vec<Candidate>>,
    qualifiers: Vec<&'a [ParameterInfo]>,
    allows_repeats: bool,
    is_ordered: bool,
    is_derived: bool,
}

impl<'a> State<'a> {
    pub(crate) fn leads_to_objects(&self, property: PropertyId) -> bool {
        Storage::of(self.program, property) != Storage::Attribute
    }

    /// What a property leads to, once for each link. `None` for an attribute.
    pub(crate) fn linked(
        &mut self,
        moment: Moment,
        object: Candidate,
        property: PropertyId,
        start: Option<u32>,
        qualifiers: &[Term],
    ) -> Translated<Option<List>> {
        let c = self.c;
        let Storage::Links { relation, from, to } = Storage::of(self.program, property) else {
            return Ok(None);
        };
        let info = &self.program.scope[property];
        if info.is_derived
            && !info.is_union
            && info
                .opposite
                .is_none_or(|it| self.program.scope[it].is_derived)
        {
            return Err(Untranslatable(format!(
                "`{}`, which is derived by no expression",
                info.name
            )));
        }

        let from = start.or(from);
        let relation = self.relation(moment, relation);
        let mut entries = Vec::new();
        for (link, holds) in relation.links_at(from, object) {
            let mut conditions = vec![holds];
            let own_qualifiers = from.and_then(|from| link.qualifiers.get(from as usize));
            for (own, wanted) in own_qualifiers.into_iter().flatten().zip(qualifiers) {
                conditions.push(own.is_equal(c, wanted)?);
            }

            let target = match to {
                Some(end) => link.ends[end as usize].clone(),
                None => link.object.map_or(Term::NULL, Term::from),
            };
            let mut entry = Entry::new(c.all(conditions), target.assumed_defined());
            if let Some(rank) = link.ranks.get(to.unwrap_or(0) as usize) {
                entry.rank = rank.clone().into();
            }
            entries.push(entry);
        }

        let has_ranks = relation
            .links
            .first()
            .is_some_and(|link| !link.ranks.is_empty());
        Ok(Some(
            List::of_distinct(CollectionKind::Bag, entries).with_open_order(!has_ranks),
        ))
    }

    pub(crate) fn relation(&mut self, moment: Moment, id: RelationId) -> Rc<Relation> {
        if let Some(known) = self.relations.get(&(moment, id)) {
            return known.clone();
        }

        let links = match moment {
            Moment::Before => self.first_links(id),
            Moment::After => self.changed_links(id),
        };
        let relation = Rc::new(Relation::new(self.c, links));
        self.relations.insert((moment, id), relation.clone());
        relation
    }

    fn shape(&self, id: RelationId) -> Shape<'a> {
        let program = self.program;
        let scope = &program.scope;
        let objects = |ty: &Type| self.objects.of_type(ty).to_vec();
        let repeats = |multiplicity: &Option<Multiplicity>| {
            multiplicity
                .as_ref()
                .is_some_and(|it| it.is_many() && !it.is_unique)
        };
        let is_ordered = |id: PropertyId| {
            scope[id]
                .ty
                .collection_kind()
                .is_some_and(CollectionKind::is_ordered)
        };

        match id {
            RelationId::Reference(property) => {
                let info = &scope[property];
                let opposite = program.opposite(property);
                let mut holders = objects(&info.owner);
                holders.retain(|&object| is_stored(program, self.objects[object].class, property));
                Shape {
                    ends: vec![holders, objects(&info.element)],
                    qualifiers: Vec::new(),
                    allows_repeats: repeats(&info.multiplicity)
                        && info.opposite.is_none()
                        && !info.is_composite,
                    is_ordered: is_ordered(property) || opposite.is_some_and(is_ordered),
                    is_derived: info.is_union
                        || info.is_derived && info.opposite.is_none_or(|it| scope[it].is_derived),
                }
            }
            RelationId::Association(association) => {
                let ends = &scope[association].ends;
                let roles = || ends.iter().flat_map(|end| &end.roles).copied();
                let mut qualifiers = vec![&[][..]; ends.len()];
                for role in roles() {
                    if let PropertyKind::Role { from, .. } = scope[role].kind
                        && !scope[role].qualifiers.is_empty()
                    {
                        qualifiers[from as usize] = &scope[role].qualifiers;
                    }
                }
                Shape {
                    ends: ends
                        .iter()
                        .map(|end| end.class.map_or(Vec::new(), |it| objects(&Type::class(it))))
                        .collect(),
                    qualifiers,
                    allows_repeats: ends.iter().any(|end| repeats(&end.multiplicity)),
                    is_ordered: roles().any(is_ordered),
                    is_derived: roles().any(|role| scope[role].is_derived || scope[role].is_union),
                }
            }
        }
    }

    fn first_links(&mut self, id: RelationId) -> Vec<Link> {
        let shape = self.shape(id);
        let mut links = self.given_links(id);
        let given = links.len();

        match id {
            RelationId::Association(association)
                if let Some(class) = self.program.scope[association].class =>
            {
                for &object in self.objects.of_type(&Type::class(class)).iter() {
                    if links[..given]
                        .iter()
                        .all(|link| link.object != Some(object))
                    {
                        links.push(self.link_object(association, object, &shape));
                    }
                }
                for link in &links {
                    self.require_ends(Moment::Before, link);
                }
            }
            _ if shape.is_derived => {}
            _ => self.add_plain_links(id, &mut links, &shape),
        }

        if shape.is_ordered && self.ranges.orders_links {
            self.add_ranks(id, &mut links, given);
        }
        self.prefer_readable(&links[given..]);
        links
    }

    fn given_links(&mut self, id: RelationId) -> Vec<Link> {
        let mut links = Vec::new();
        for given in self.setting.given.links_of(id) {
            let mut qualifiers = Vec::new();
            for values in &given.qualifiers {
                qualifiers.push(
                    values
                        .iter()
                        .map(|value| self.constant(value).unwrap_or(Term::NULL))
                        .collect(),
                );
            }

            let is_present = match given.object {
                Some(_) => Bit::TRUE,
                None => self
                    .c
                    .or(self.keeps[given.ends[0].0 as usize], self.c.input()),
            };
            links.push(Link {
                is_present,
                ends: given
                    .ends
                    .iter()
                    .map(|end| Candidate(end.0).into())
                    .collect(),
                qualifiers,
                object: given.object.map(|object| Candidate(object.0)),
                ranks: Vec::new(),
                copy: 0,
            });
        }
        links
    }

    fn add_plain_links(&mut self, id: RelationId, links: &mut Vec<Link>, shape: &Shape<'_>) {
        let c = self.c;
        let is_qualified = shape
            .qualifiers
            .iter()
            .any(|qualifiers| !qualifiers.is_empty());
        let copies = if is_qualified || shape.allows_repeats {
            self.ranges.link_copies
        } else {
            1
        };

        let mut given = FxHashMap::<Vec<Term>, usize>::default();
        for link in links.iter() {
            *given.entry(link.ends.clone()).or_default() += 1;
        }

        for objects in combinations(&shape.ends) {
            if c.is_full() {
                return;
            }
            if !self.fits_type_arguments(id, &objects) {
                continue;
            }
            let ends: Vec<Term> = objects.iter().map(|&object| object.into()).collect();
            let mut is_present = c.all(self.objects.existence(Moment::Before, &objects));
            for copy in given.get(&ends).copied().unwrap_or(0)..copies {
                is_present = c.and(is_present, c.input());
                let link = Link {
                    is_present,
                    ends: ends.clone(),
                    qualifiers: self.qualifier_inputs(shape, links.len()),
                    object: None,
                    ranks: Vec::new(),
                    copy,
                };
                links.push(link);
            }
        }
    }

    /// A subclass may narrow what a reference of a generic class leads to.
    fn fits_type_arguments(&self, id: RelationId, objects: &[Candidate]) -> bool {
        let scope = &self.program.scope;
        let (RelationId::Reference(property), &[holder, target]) = (id, objects) else {
            return true;
        };
        let info = &scope[property];
        if !matches!(info.element, Type::Parameter(_)) {
            return true;
        }

        let holder = Type::class(self.objects[holder].class);
        let element = scope.feature_type(&holder, &info.owner, &info.element);
        is_instance(scope, self.objects[target].class, &element)
    }

    fn link_object(
        &mut self,
        association: AssociationId,
        object: Candidate,
        shape: &Shape<'_>,
    ) -> Link {
        let mut ends = Vec::new();
        for end in &self.program.scope[association].ends {
            let ty = end.class.map_or(Type::Void, Type::class);
            ends.push(self.object_input(&ty, Moment::After));
        }

        // An instance needs its ends to be made before it, so it is none of them.
        for end in &ends {
            let is_itself = end.is_equal(self.c, &object.into()).unwrap_or(Bit::FALSE);
            self.require(!is_itself);
        }
        Link {
            is_present: self.objects.exists(Moment::Before, object),
            ends,
            qualifiers: self.qualifier_inputs(shape, self.objects[object].number),
            object: Some(object),
            ranks: Vec::new(),
            copy: 0,
        }
    }

    fn require_ends(&mut self, moment: Moment, link: &Link) {
        let c = self.c;
        for end in &link.ends {
            let mut ways = Vec::new();
            for (atom, holds) in end.atoms(c) {
                if let Atom::Object(object) = atom {
                    ways.push(c.and(holds, self.objects.exists(moment, object)));
                }
            }
            self.require(c.implies(link.is_present, c.any(ways)));
        }
    }

    fn qualifier_inputs(&mut self, shape: &Shape<'_>, number: usize) -> Vec<Vec<Term>> {
        let mut all = Vec::new();
        for qualifiers in &shape.qualifiers {
            let mut terms = Vec::new();
            for qualifier in *qualifiers {
                let purpose = Purpose::new(&qualifier.name, number, Moment::Before);
                terms.push(
                    self.optional_input(&qualifier.ty, purpose)
                        .unwrap_or(Term::NULL),
                );
            }
            all.push(terms);
        }
        all
    }

    /// The given links keep their order, and come before the others.
    fn add_ranks(&mut self, id: RelationId, links: &mut [Link], given: usize) {
        let count = links.len();
        for (index, link) in links.iter_mut().enumerate() {
            let rank = || match index < given {
                true => Integer::constant(index as i128 - given as i128),
                false => self.rank_input(count.min(self.objects.len() * self.ranges.link_copies)),
            };
            link.ranks = match id {
                RelationId::Association(_) => vec![rank(); link.ends.len()],
                RelationId::Reference(_) => vec![rank(), rank()],
            };
            for rank in link.ranks.clone() {
                self.prefer(
                    Preference::UsualValue,
                    self.c.is_less(&rank, &Integer::constant(1)),
                );
            }
        }
    }

    fn prefer_readable(&mut self, links: &[Link]) {
        let c = self.c;
        for link in links {
            if let [first, second] = &link.ends[..] {
                let is_loop = first.is_equal(c, second).unwrap_or(Bit::FALSE);
                self.prefer(Preference::NoLinkToItself, !c.and(link.is_present, is_loop));
            }
            self.prefer(Preference::FewLinks, !link.is_present);
        }
    }

    /// A call may change the links of what it names, and those of the objects that it makes.
    fn changed_links(&mut self, id: RelationId) -> Vec<Link> {
        let c = self.c;
        let is_relation = |&property: &PropertyId| matches!(Storage::of(self.program, property), Storage::Links { relation, .. } if relation == id);
        let is_changing = self.setting.changing.iter().any(is_relation);

        let mut links = self.relation(Moment::Before, id).links.clone();
        for link in &mut links {
            let before = link.is_present;
            if let Some(object) = link.object {
                link.is_present = self.objects.exists(Moment::After, object);
            } else {
                let objects = link.constant_ends();
                let has_new_end =
                    c.any(objects.iter().map(|&object| self.objects.is_new(c, object)));
                let is_flipped = c.and(c.or(Bit::from(is_changing), has_new_end), c.input());
                link.is_present = c.xor(before, is_flipped);
            }
            self.require_ends(Moment::After, link);
            self.prefer(Preference::Unchanged, c.same(before, link.is_present));
        }
        links
    }
}

impl Link {
    pub(crate) fn constant_ends(&self) -> Vec<Candidate> {
        let mut objects = Vec::new();
        for end in &self.ends {
            if let Some(Atom::Object(object)) = end.as_constant_atom() {
                objects.push(object);
            }
        }
        objects
    }
}

/// Each way to take one object from every list, the last list fastest.
pub(crate) fn combinations(lists: &[Vec<Candidate>]) -> impl Iterator<Item = Vec<Candidate>> {
    let total = lists
        .iter()
        .fold(1_usize, |total, list| total.saturating_mul(list.len()));
    (0..total).map(move |mut rest| {
        let mut objects = Vec::with_capacity(lists.len());
        for list in lists.iter().rev() {
            objects.push(list[rest % list.len()]);
            rest /= list.len();
        }
        objects.reverse();
        objects
    })
}
