//! Shares the checking of one file among the cores.

use ocl_model::Unit;
use ocl_syntax::parallel;
use ocl_workspace::{Db, File, document};

use super::declarations::declaration_faults;
use super::invalidation::is_unchecked;
use super::{Findings, check_body, check_unit};
use crate::{bodies, units};

/// How many units or bodies a thread takes at a time.
const BATCH: usize = 250;

/// With fewer units and bodies than this, new threads save little, and the results that each leaves behind
/// fragment the memory of a long-running server.
const WORTH_SHARING: usize = 4000;
/// The first check of a file has no results to reuse, so threads pay sooner.
const WORTH_SHARING_AT_FIRST: usize = 4 * BATCH;

/// A share of the work on one file.
enum Job {
    /// Builds the model, which is work for one thread.
    Declarations,
    /// Registers the bodies, which needs no model and so can go on meanwhile.
    Registration,
    /// A batch of the bodies of a large unit, such as an XML file.
    Bodies {
        unit: usize,
        first: usize,
    },
    Units {
        first: usize,
    },
}

/// What all units yield, with ranges in the file.
pub(super) fn check_units(db: &dyn Db, file: File) -> Findings {
    let placed = &document(db, file).units;
    let size: usize = placed.iter().map(|it| 1 + it.unit.bodies.len()).sum();
    let is_worth_sharing =
        size >= WORTH_SHARING || size >= WORTH_SHARING_AT_FIRST && is_unchecked(db, file);
    if !is_worth_sharing {
        return check_some_units(db, file, 0..placed.len());
    }

    let mut jobs = vec![Job::Declarations, Job::Registration];
    for (unit, placed) in placed.iter().enumerate() {
        let count = placed.unit.bodies.len();
        if count > BATCH {
            jobs.extend(
                (0..count)
                    .step_by(BATCH)
                    .map(|first| Job::Bodies { unit, first }),
            );
        }
    }
    jobs.extend(
        (0..placed.len())
            .step_by(BATCH)
            .map(|first| Job::Units { first }),
    );

    let batches = parallel::map_indices(
        jobs.len(),
        || db.fork(),
        |fork, index| run(fork, file, &jobs[index]),
    );
    let mut all = Findings::default();
    for batch in batches {
        all.diagnostics.extend(batch.diagnostics);
        all.leads.extend(batch.leads);
        all.unchecked.extend(batch.unchecked);
    }
    all
}

fn run(db: &dyn Db, file: File, job: &Job) -> Findings {
    let placed = &document(db, file).units;
    match *job {
        Job::Declarations => _ = declaration_faults(db, file),
        Job::Registration => {
            // A handle keeps the table that its largest query needed, and clears all of it after each later one.
            units(&db.fork(), file);
            for (&unit, placed) in units(db, file).iter().zip(placed) {
                if !placed.unit.bodies.is_empty() {
                    bodies(db, unit);
                }
            }
        }
        Job::Bodies { unit, first } => {
            let bodies = bodies(db, units(db, file)[unit]);
            for &body in bodies.iter().skip(first).take(BATCH) {
                check_body(db, body);
            }
        }
        Job::Units { first } => {
            return check_some_units(db, file, first..placed.len().min(first + BATCH));
        }
    }
    Findings::default()
}

fn check_some_units(db: &dyn Db, file: File, indices: std::ops::Range<usize>) -> Findings {
    let ids = units(db, file);
    let placed = &document(db, file).units;

    let mut found = Findings::default();
    for index in indices.filter(|&index| may_have_findings(&placed[index].unit)) {
        let offset = placed[index].offset;
        let of_unit = check_unit(db, ids[index]);
        for diagnostic in &of_unit.diagnostics {
            found
                .diagnostics
                .push(diagnostic.clone().map_ranges(|range| range + offset));
        }
        found
            .leads
            .extend(of_unit.leads.iter().map(|&lead| (index, lead)));
        found
            .unchecked
            .extend(of_unit.unchecked.iter().map(|it| it.moved(offset)));
    }
    found
}

fn may_have_findings(unit: &Unit) -> bool {
    !unit.bodies.is_empty()
        || !unit.skipped.is_empty()
        || !unit.problems.is_empty()
        || unit.header.is_some()
}
