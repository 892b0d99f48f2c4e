//! Answers a question by attempts that grow. Each conflict says which classes need more objects.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BTreeMap;

use ocl_core::InvariantId;

use super::answer::{Answer, Conflict, Control, Obstruction};
use super::attempt::{Attempt, Core, Ending};
use super::contracts::Frame;
use super::footprint::Footprint;
use super::needs::{footprint_of, standing_footprint};
use super::question::{Demand, Question};
use super::reach::Footprints;
use super::refutation::refutation;
use super::shapes::Shape;
use super::sizes::Sizes;
use super::widening::{Width, depends_on_ranges, ranges};
use crate::encode::{Gap, Ranges};
use crate::example::Solution;

/// For an attempt that a larger one can replace.
const PASSING_CONFLICTS: u64 = 10_000;
/// For the widest ranges. If they take more, "none" is said of the wide ones.
const WIDEST_CONFLICTS: u64 = 15_000;
/// How often the search grows in vain for a further example, or after the evaluator's rejections.
const FRUITLESS_GROWTH: usize = 4;
/// After this much [work](crate::circuit::Circuit::work), the search asks the proofs whether it is in vain.
const WORK_BEFORE_PROOFS: u64 = 1_000_000;
/// For each second that it may take, a search with no upper bounds grows for this much work. A slow machine
/// needs about a quarter of the second for it, so the clock does not decide how far the search comes.
const WORK_PER_SECOND: f64 = 1_500_000.0;
/// A conflict that has shown at this many sizes is taken for the answer when that work is done.
const LASTING: usize = 3;

struct Search<'a> {
    question: &'a Question,
    control: &'a Control<'a>,
    footprints: Footprints<'a>,
    frame: Frame,
    sizes: Sizes<'a>,
    width: Width,
    has_tried_widest: bool,
    seen: Vec<Shape>,
    /// The latest conflict that wider ranges were not expected to end.
    conflict: Option<Conflict>,
    /// At how many sizes each conflict has shown, and the latest of them.
    showings: BTreeMap<Vec<Demand>, (usize, usize)>,
    /// Demands that are proved to conflict, whatever the bounds.
    refutation: OnceCell<Option<Vec<Demand>>>,
    work: u64,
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

    /// The same question, seed and time give the same answer, unless the search is stopped.
    pub(crate) fn answer(&self, control: &Control<'_>) -> Answer {
        let mut search = Search {
            question: self,
            control,
            footprints: Footprints::new(&self.program),
            frame: self.frame(),
            sizes: Sizes::first(self),
            width: Width::Narrow,
            has_tried_widest: false,
            seen: Vec::new(),
            conflict: None,
            showings: BTreeMap::new(),
            refutation: OnceCell::new(),
            work: 0,
            rejection: None,
            fruitless_growth: 0,
        };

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
    fn next_solution(&mut self) -> Result<Solution, Box<Answer>> {
        loop {
            let invariants = self.applicable_invariants();
            let whole = self.whole_footprint(&invariants);
            let ranges = self.ranges(&whole);
            let conflicts = match self.width {
                Width::Widest => WIDEST_CONFLICTS,
                _ if !self.sizes.can_grow(&whole) => u64::MAX,
                _ => PASSING_CONFLICTS,
            };

            (self.control.on_attempt)(self.sizes.total());
            let allowed_work = match self.lasting_conflict() {
                Some(_) => (self.control.time.as_secs_f64() * WORK_PER_SECOND) as u64,
                None => u64::MAX,
            };
            let is_in_vain = |work: u64| {
                let work = self.work + work;
                work > WORK_BEFORE_PROOFS && self.refutation().is_some() || work > allowed_work
            };
            let minimal = self.conflict.as_ref().filter(|it| it.is_minimal);
            let attempt = Attempt {
                conflicts,
                is_in_vain: &is_in_vain,
                known: minimal.map_or(&[], |it| &it.demands),
                can_outgrow: &|demands| self.sizes.can_grow(&self.footprint_of_all(demands)),
                ..self.attempt(&invariants, &ranges)
            };
            let (ending, work) = attempt.run();
            self.work += work;
            tracing::debug!(work = self.work, "attempted");

            match ending {
                Ending::Found(solution) => return Ok(*solution),
                Ending::Conflicts(cores) => self.after_conflicts(cores, ranges)?,
                Ending::InVain => return Err(self.give_up(Obstruction::Stopped)),
                _ if (self.control.must_stop)() => {
                    let obstruction = self.rejection.take().unwrap_or(Obstruction::Stopped);
                    return Err(Answer::Unknown(obstruction).into());
                }
                Ending::Rejected { reason, gaps } => self.after_rejection(reason, gaps, &whole)?,
                Ending::Undecided | Ending::TooLarge if self.width == Width::Widest => {
                    self.after_widest()?
                }
                Ending::TooLarge => {
                    return Err(self.give_up(Obstruction::TooLarge(self.sizes.total())));
                }
                Ending::Undecided if !self.grow(&whole) => {
                    return Err(self.give_up(Obstruction::Stopped));
                }
                Ending::Undecided => {}
            }
        }
    }

    /// At the present sizes, with no limit but the clock.
    fn attempt<'s>(&'s self, invariants: &'s [InvariantId], ranges: &'s Ranges) -> Attempt<'s> {
        Attempt {
            question: self.question,
            invariants,
            sizes: &self.sizes.of_class,
            ranges,
            frame: &self.frame,
            seen: &self.seen,
            seed: self.control.seed,
            conflicts: u64::MAX,
            must_stop: self.control.must_stop,
            is_in_vain: &|_| false,
            known: &[],
            can_outgrow: &|_| false,
        }
    }

    fn whole_footprint(&self, invariants: &[InvariantId]) -> Footprint {
        let sizes = &self.sizes.of_class;
        standing_footprint(
            self.question,
            invariants,
            sizes,
            &self.frame,
            &self.footprints,
        )
    }

    fn ranges(&self, whole: &Footprint) -> Ranges {
        ranges(
            whole,
            self.width,
            self.question.program.rules.wraps_integers,
        )
    }

    fn refutation(&self) -> Option<&[Demand]> {
        if !self.seen.is_empty() {
            return None;
        }
        let prove = || refutation(self.question, self.control.must_stop);
        self.refutation.get_or_init(prove).as_deref()
    }

    fn proved_conflict(&self) -> Option<Conflict> {
        let demands = self.refutation()?;
        let mut invariants = self.applicable_invariants();
        invariants.retain(|&id| demands.contains(&Demand::Holds(id)));
        let ranges = self.ranges(&self.whole_footprint(&invariants));

        Some(Conflict {
            demands: demands.to_vec(),
            is_minimal: self.attempt(&invariants, &ranges).needs_each(demands),
            sizes: BTreeMap::new(),
            is_cut_short: false,
            ranges,
            footprint: Footprint::default(),
        })
    }

    /// The latest conflict, if more objects have not ended it and every upper bound has been reached.
    fn lasting_conflict(&self) -> Option<&Conflict> {
        let conflict = self.conflict.as_ref()?;
        let is_tried = |(&class, &size): (_, &usize)| match self.question.bounds.of(class).most {
            Some(most) => size >= most as usize,
            None => size > 0,
        };
        let is_lasting =
            self.showings_of(conflict) >= LASTING && conflict.sizes.iter().all(is_tried);
        is_lasting.then_some(conflict)
    }

    fn showings_of(&self, conflict: &Conflict) -> usize {
        let showings = self.showings.get(&conflict.demands);
        showings.map_or(0, |&(count, _)| count)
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
                    .any(|class| self.sizes.of(*class) > 0)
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

        for conflict in &conflicts {
            let (count, size) = self.showings.entry(conflict.demands.clone()).or_default();
            if *size != self.sizes.total() {
                *count += 1;
                *size = self.sizes.total();
            }
        }

        // The first is the hardest to get round: more objects do not help, and neither do wider ranges.
        conflicts.sort_by_key(|conflict| {
            (
                self.sizes.can_grow(&conflict.footprint),
                Reverse(self.showings_of(conflict).min(LASTING)),
                is_open(conflict),
                conflict.demands.len(),
            )
        });
        let hardest = conflicts[0].clone();
        let can_grow = self.sizes.can_grow(&hardest.footprint);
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
            footprint.classes.extend(self.sizes.of_class.keys());
        }
        self.footprints.add_link_ends(&mut footprint);
        footprint
    }

    fn conflict_of(&self, core: Core, ranges: &Ranges) -> Conflict {
        let footprint = self.footprint_of_all(&core.demands);
        Conflict {
            demands: core.demands,
            is_minimal: core.is_minimal,
            sizes: self.sizes.limiting(&footprint),
            is_cut_short: false,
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

    /// Where no bound says how far to go, a lasting conflict is the answer, for as far as the search came.
    fn give_up(&mut self, obstruction: Obstruction) -> Box<Answer> {
        if let Some(conflict) = self.proved_conflict() {
            return Answer::None(conflict.into()).into();
        }
        if let Some(conflict) = self.lasting_conflict() {
            let conflict = Conflict {
                is_cut_short: true,
                ..conflict.clone()
            };
            return Answer::None(conflict.into()).into();
        }
        Answer::Unknown(self.rejection.take().unwrap_or(obstruction)).into()
    }

    fn grow(&mut self, footprint: &Footprint) -> bool {
        let has_grown = self.sizes.grow(footprint);
        if has_grown {
            self.width = Width::Narrow;
        }
        has_grown
    }
}
