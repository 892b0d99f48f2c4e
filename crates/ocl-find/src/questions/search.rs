//! Answers a question by attempts that grow. Each conflict says which classes need more objects.

use std::collections::BTreeMap;
use std::mem;

use ocl_core::{BodyIndex, InvariantId};
use ocl_semantics::{ClassId, Type};

use super::attempt::{Attempt, Core, Ending};
use super::contracts::Frame;
use super::footprint::Footprint;
use super::needs::{footprint_of, standing_footprint};
use super::question::{Demand, Question};
use super::reach::Footprints;
use super::shapes::Shape;
use super::widening::{Width, depends_on_ranges, ranges};
use crate::bounds::MAX_OBJECTS;
use crate::encode::{Gap, Ranges};
use crate::example::Solution;

/// For an attempt that a larger one can replace.
const PASSING_CONFLICTS: u64 = 10_000;
/// For the widest ranges. If they take more, "none" is said of the wide ones.
const WIDEST_CONFLICTS: u64 = 15_000;
/// How often the search grows in vain for a further example, or after the evaluator's rejections.
const FRUITLESS_GROWTH: usize = 4;

pub struct Control<'a> {
    /// How many examples are wanted.
    pub count: usize,
    pub seed: u64,
    /// Asked often. It may stand for a clock, a key or an edit.
    pub must_stop: &'a dyn Fn() -> bool,
    /// Told how many objects each attempt may use.
    pub on_attempt: &'a dyn Fn(usize),
}

#[derive(Debug)]
pub(crate) enum Answer {
    /// Never empty.
    Found(Vec<Solution>),
    None(Box<Conflict>),
    Unknown(Obstruction),
}

#[derive(Debug, Clone)]
pub(crate) struct Conflict {
    pub(crate) demands: Vec<Demand>,
    /// Leaving out any one demand ends the conflict.
    pub(crate) is_minimal: bool,
    /// The most objects that were tried of each class that matters. More of any other would not help.
    pub(crate) sizes: BTreeMap<ClassId, usize>,
    pub(crate) ranges: Ranges,
    pub(crate) footprint: Footprint,
}

#[derive(Debug)]
pub(crate) enum Obstruction {
    Stopped,
    /// The circuit for this many objects is over the limit.
    TooLarge(usize),
    /// With what has no translation, and where that stands.
    Rejected {
        reason: String,
        gaps: Vec<(BodyIndex, String)>,
    },
}

struct Search<'a> {
    question: &'a Question,
    control: &'a Control<'a>,
    footprints: Footprints<'a>,
    frame: Frame,
    sizes: BTreeMap<ClassId, usize>,
    width: Width,
    has_tried_widest: bool,
    seen: Vec<Shape>,
    /// The latest conflict that wider ranges were not expected to end.
    conflict: Option<Conflict>,
    rejection: Option<Obstruction>,
    fruitless_growth: usize,
}

impl Question {
    pub(crate) fn frame(&self) -> Frame {
        match &self.call {
            Some(call) => Frame::of(&self.program, call, &Footprints::new(&self.program)),
            None => Frame::default(),
        }
    }

    /// Bounds every class, for a question whose usual answer is "none". Counting up to a literal stays possible.
    pub(crate) fn limit_objects(&mut self) {
        let footprints = Footprints::new(&self.program);
        let whole = standing_footprint(
            self,
            &self.holding,
            &BTreeMap::new(),
            &self.frame(),
            &footprints,
        );
        let lower_bounds = self
            .program
            .scope
            .model
            .properties
            .iter()
            .filter_map(|it| Some(it.multiplicity.as_ref()?.lower));
        let count = whole.largest_count.min(30) as u32;
        let most = (lower_bounds.fold(count, u32::max) + 2).max(4);

        for class in self.program.scope.model.class_ids() {
            let span = self.bounds.objects.entry(class).or_default();
            span.most = span.most.or(Some(span.least.max(most)));
        }
    }

    /// The same question, seed and time to finish give the same answer.
    pub(crate) fn answer(&self, control: &Control<'_>) -> Answer {
        let mut search = Search {
            question: self,
            control,
            footprints: Footprints::new(&self.program),
            frame: self.frame(),
            sizes: BTreeMap::new(),
            width: Width::Narrow,
            has_tried_widest: false,
            seen: Vec::new(),
            conflict: None,
            rejection: None,
            fruitless_growth: 0,
        };
        search.start();

        let mut solutions = Vec::new();
        while solutions.len() < control.count.max(1) {
            match search.next_solution() {
                Ok(solution) => {
                    search.seen.push(Shape::of(&solution.objects));
                    search.fruitless_growth = 0;
                    solutions.push(solution);
                }
                Err(answer) if solutions.is_empty() => return *answer,
                Err(_) => break,
            }
        }
        Answer::Found(solutions)
    }
}

impl Search<'_> {
    fn start(&mut self) {
        let question = self.question;
        for object in &question.given.objects {
            *self.sizes.entry(object.class).or_default() += 1;
        }
        for (&class, span) in question
            .bounds
            .objects
            .iter()
            .filter(|(_, span)| span.least > 0)
        {
            self.grow_to(class, span.least as usize);
        }
        for (class, names) in &question.bounds.names {
            self.grow_to(*class, names.len());
        }

        // A class that is linked to itself shows that best with two objects.
        for class in Vec::from_iter(self.sizes.keys().copied())
            .into_iter()
            .filter(|_| question.wants_links)
        {
            let scope = &question.program.scope;
            let leads_back = |id: ocl_semantics::PropertyId| {
                scope[id]
                    .element
                    .as_class()
                    .is_some_and(|it| scope.model.is_subclass(class, it))
            };
            if scope
                .properties_of(&Type::class(class))
                .into_iter()
                .any(leads_back)
            {
                self.grow_to(class, 2);
            }
        }
    }

    fn next_solution(&mut self) -> Result<Solution, Box<Answer>> {
        loop {
            let invariants = self.applicable_invariants();
            let whole = standing_footprint(
                self.question,
                &invariants,
                &self.sizes,
                &self.frame,
                &self.footprints,
            );
            let ranges = ranges(
                &whole,
                self.width,
                self.question.program.rules.wraps_integers,
            );
            let conflicts = match self.width {
                Width::Widest => WIDEST_CONFLICTS,
                _ if self.growth(&whole).is_empty() => u64::MAX,
                _ => PASSING_CONFLICTS,
            };

            (self.control.on_attempt)(self.sizes.values().sum());
            let attempt = Attempt {
                question: self.question,
                invariants: &invariants,
                sizes: &self.sizes,
                ranges: &ranges,
                frame: &self.frame,
                seen: &self.seen,
                seed: self.control.seed,
                conflicts,
                must_stop: self.control.must_stop,
                can_outgrow: &|demands| !self.growth(&self.footprint_of_all(demands)).is_empty(),
            };

            match attempt.run() {
                Ending::Found(solution) => return Ok(*solution),
                Ending::Conflicts(cores) => self.after_conflicts(cores, ranges)?,
                Ending::Rejected { reason, gaps } => self.after_rejection(reason, gaps, &whole)?,
                Ending::Undecided | Ending::TooLarge if self.width == Width::Widest => {
                    self.after_widest()?
                }
                Ending::TooLarge => {
                    return Err(self.give_up(Obstruction::TooLarge(self.sizes.values().sum())));
                }
                Ending::Undecided if (self.control.must_stop)() || !self.grow(&whole) => {
                    return Err(self.give_up(Obstruction::Stopped));
                }
                Ending::Undecided => {}
            }
        }
    }

    /// An invariant of a class that has no objects holds, unless it asks for one.
    fn applicable_invariants(&self) -> Vec<InvariantId> {
        let program = &self.question.program;
        let mut invariants = self.question.holding.clone();
        invariants.retain(|&id| {
            let has_objects = |ty| {
                self.footprints
                    .concrete(ty)
                    .iter()
                    .any(|class| self.sizes.contains_key(class))
            };
            program[id].is_existential
                || program[program[id].condition.body]
                    .context_type()
                    .is_none_or(has_objects)
        });
        invariants
    }

    fn after_conflicts(&mut self, cores: Vec<Core>, ranges: Ranges) -> Result<(), Box<Answer>> {
        let mut conflicts: Vec<Conflict> = cores
            .into_iter()
            .map(|core| self.conflict_of(core, &ranges))
            .collect();
        let is_open =
            |conflict: &Conflict| depends_on_ranges(&conflict.footprint, &self.question.bounds);

        // The first is the hardest to get round: more objects do not help, and neither do wider ranges.
        conflicts.sort_by_key(|conflict| {
            (
                !self.growth(&conflict.footprint).is_empty(),
                is_open(conflict),
                conflict.demands.len(),
            )
        });
        let hardest = conflicts[0].clone();
        let can_grow = !self.growth(&hardest.footprint).is_empty();
        tracing::debug!(demands = ?hardest.demands, can_grow, "conflict");

        let is_worth_widening = match self.width {
            Width::Narrow => true,
            Width::Wide => {
                !can_grow || !self.has_tried_widest && hardest.sizes.values().any(|&size| size >= 3)
            }
            Width::Widest => false,
        };
        let widens = is_open(&hardest) && is_worth_widening;
        if !widens || self.width > Width::Narrow {
            self.conflict = Some(hardest.clone());
        }

        if widens {
            self.width = self.width.next().unwrap_or(self.width);
            self.has_tried_widest |= self.width == Width::Widest;
            return Ok(());
        }
        if !can_grow {
            return Err(Answer::None(Box::new(hardest)).into());
        }
        if !self.seen.is_empty() {
            self.count_fruitless_growth(Obstruction::Stopped)?;
        }

        let mut all = Footprint::default();
        for conflict in &conflicts {
            all.classes.extend(&conflict.footprint.classes);
            for (&class, &count) in &conflict.footprint.witnesses {
                let known = all.witnesses.entry(class).or_default();
                *known = count.max(*known);
            }
        }
        self.grow(&all);
        Ok(())
    }

    fn footprint_of_all(&self, demands: &[Demand]) -> Footprint {
        let mut footprint = Footprint::default();
        for &demand in demands {
            footprint.add(&footprint_of(
                self.question,
                demand,
                &self.frame,
                &self.footprints,
            ));
        }
        if demands.contains(&Demand::NewShape) {
            footprint.classes.extend(self.sizes.keys());
        }
        self.footprints.add_link_ends(&mut footprint);
        footprint
    }

    fn conflict_of(&self, core: Core, ranges: &Ranges) -> Conflict {
        let footprint = self.footprint_of_all(&core.demands);
        let size = |class: ClassId| self.sizes.get(&class).copied().unwrap_or(0);
        let mut sizes: BTreeMap<ClassId, usize> = footprint
            .classes
            .iter()
            .map(|&class| (class, size(class)))
            .collect();
        for (&class, &count) in &footprint.witnesses {
            if size(class) < count + self.given_count(class) {
                sizes.insert(class, size(class));
            }
        }
        Conflict {
            demands: core.demands,
            is_minimal: core.is_minimal,
            sizes,
            ranges: ranges.clone(),
            footprint,
        }
    }

    /// The widest ranges were too hard, so what the wide ones gave stands.
    fn after_widest(&mut self) -> Result<(), Box<Answer>> {
        if let Some(rejection) = self.rejection.take() {
            return Err(Answer::Unknown(rejection).into());
        }
        match self.conflict.clone() {
            Some(conflict) if self.grow(&conflict.footprint) => Ok(()),
            Some(conflict) => Err(Answer::None(Box::new(conflict)).into()),
            None => Err(Answer::Unknown(Obstruction::Stopped).into()),
        }
    }

    fn after_rejection(
        &mut self,
        reason: String,
        gaps: Vec<Gap>,
        whole: &Footprint,
    ) -> Result<(), Box<Answer>> {
        let gaps = gaps.into_iter().map(|gap| (gap.body, gap.what)).collect();
        self.rejection = Some(Obstruction::Rejected { reason, gaps });
        self.conflict = None;

        if self.width == Width::Narrow {
            self.width = Width::Wide;
            return Ok(());
        }
        self.count_fruitless_growth(Obstruction::Stopped)?;
        if self.grow(whole) {
            return Ok(());
        }
        match self.width.next() {
            Some(wider) => self.width = wider,
            None => return Err(self.give_up(Obstruction::Stopped)),
        }
        Ok(())
    }

    fn count_fruitless_growth(&mut self, obstruction: Obstruction) -> Result<(), Box<Answer>> {
        self.fruitless_growth += 1;
        if self.fruitless_growth > FRUITLESS_GROWTH {
            Err(self.give_up(obstruction))
        } else {
            Ok(())
        }
    }

    /// Where no bound says how far to go, the last conflict is the answer, for as far as the search came.
    fn give_up(&mut self, obstruction: Obstruction) -> Box<Answer> {
        if let Some(conflict) = self.conflict.take() {
            let has_bound = |class: &ClassId| self.question.bounds.of(*class).most.is_some();
            let sizes = mem::replace(&mut self.sizes, conflict.sizes.clone());
            let falls_short = self
                .growth(&conflict.footprint)
                .keys()
                .any(|class| has_bound(class) && conflict.sizes.contains_key(class));
            let is_untried = conflict
                .sizes
                .iter()
                .any(|(class, &size)| size == 0 && !has_bound(class));
            self.sizes = sizes;
            if !falls_short && !is_untried {
                return Answer::None(Box::new(conflict)).into();
            }
        }
        Answer::Unknown(self.rejection.take().unwrap_or(obstruction)).into()
    }

    /// The next size of each class that could use more objects and may have them.
    fn growth(&self, footprint: &Footprint) -> BTreeMap<ClassId, usize> {
        let size = |class: ClassId| self.sizes.get(&class).copied().unwrap_or(0);
        let mut wishes: BTreeMap<ClassId, usize> = BTreeMap::new();
        for (&class, &count) in &footprint.witnesses {
            wishes.insert(class, count + self.given_count(class));
        }
        for &class in &footprint.classes {
            let larger = size(class) + (size(class) / 2).max(1);
            let wish = wishes.entry(class).or_default();
            *wish = larger.max(*wish);
        }

        for (&class, wish) in &mut wishes {
            *wish = self.most(class).min(*wish);
        }
        wishes.retain(|&class, wish| *wish > size(class));
        wishes
    }

    fn grow(&mut self, footprint: &Footprint) -> bool {
        let growth = self.growth(footprint);
        if !growth.is_empty() {
            self.width = Width::Narrow;
        }
        self.sizes.extend(&growth);
        !growth.is_empty()
    }

    fn grow_to(&mut self, class: ClassId, count: usize) {
        let count = count.min(self.most(class));
        if count > self.sizes.get(&class).copied().unwrap_or(0) {
            self.sizes.insert(class, count);
        }
    }

    fn most(&self, class: ClassId) -> usize {
        self.question.bounds.of(class).most.unwrap_or(MAX_OBJECTS) as usize
    }

    fn given_count(&self, class: ClassId) -> usize {
        self.question
            .given
            .objects
            .iter()
            .filter(|object| object.class == class)
            .count()
    }
}
