//! Shares the checking of one file among the cores.

use ocl_model::Unit;
use ocl_syntax::parallel;

use super::declarations::declaration_faults;
use super::{check_body, unit_diagnostics};
use crate::lints::{self, Lead};
use crate::{bodies, units};
use ocl_workspace::{Db, Diagnostic, File, document};

/// How many units or bodies a thread takes at a time.
const BATCH: usize = 250;

/// With fewer units and bodies than this, new threads save little, and the results that each leaves behind
/// fragment the memory of a long-running server.
const WORTH_SHARING: usize = 4000;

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

/// Findings with ranges in the file, and leads with the index of their unit.
type Batch = (Vec<Diagnostic>, Vec<(usize, Lead)>);

pub(super) fn all_unit_diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let placed = &document(db, file).units;
    let large = placed
        .iter()
        .enumerate()
        .filter(|(_, it)| it.unit.bodies.len() > BATCH);
    let bodies = large.flat_map(|(unit, it)| {
        (0..it.unit.bodies.len())
            .step_by(BATCH)
            .map(move |first| Job::Bodies { unit, first })
    });
    let jobs: Vec<Job> = bodies
        .chain(
            (0..placed.len())
                .step_by(BATCH)
                .map(|first| Job::Units { first }),
        )
        .collect();
    let size: usize = placed.iter().map(|it| 1 + it.unit.bodies.len()).sum();
    let batches: Vec<Batch> = if size < WORTH_SHARING {
        jobs.iter().map(|job| run(db, file, job)).collect()
    } else {
        let jobs: Vec<Job> = [Job::Declarations, Job::Registration]
            .into_iter()
            .chain(jobs)
            .collect();
        parallel::map_indices(
            jobs.len(),
            || db.fork(),
            |fork, index| run(fork, file, &jobs[index]),
        )
    };
    let (found, leads): (Vec<_>, Vec<_>) = batches.into_iter().unzip();
    found
        .into_iter()
        .flatten()
        .chain(lints::of_file(db, file, leads.into_iter().flatten()))
        .collect()
}

fn run(db: &dyn Db, file: File, job: &Job) -> Batch {
    let (mut found, mut leads) = Batch::default();
    let all = || {
        units(db, file)
            .iter()
            .zip(&document(db, file).units)
            .enumerate()
    };
    match *job {
        Job::Declarations => _ = declaration_faults(db, file),
        Job::Registration => {
            // A handle keeps the table that its largest query needed, and clears all of it after each later one.
            units(&db.fork(), file);
            all()
                .filter(|(_, (_, placed))| !placed.unit.bodies.is_empty())
                .for_each(|(_, (&unit, _))| _ = bodies(db, unit));
        }
        Job::Bodies { unit, first } => {
            bodies(db, units(db, file)[unit])
                .iter()
                .skip(first)
                .take(BATCH)
                .for_each(|&body| _ = check_body(db, body));
        }
        Job::Units { first } => {
            let has_findings = |unit: &Unit| {
                !unit.bodies.is_empty() || !unit.problems.is_empty() || unit.header.is_some()
            };
            for (index, (&unit, placed)) in all()
                .skip(first)
                .take(BATCH)
                .filter(|(_, (_, it))| has_findings(&it.unit))
            {
                let (of_unit, unit_leads) = unit_diagnostics(db, unit);
                found.extend(
                    of_unit
                        .iter()
                        .map(|it| it.clone().map_ranges(|range| range + placed.offset)),
                );
                leads.extend(unit_leads.iter().map(|&lead| (index, lead)));
            }
        }
    }
    (found, leads)
}
