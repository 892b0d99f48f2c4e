//! Shares out the objects of one slow invariant among the cores.

use std::borrow::Cow;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use ocl_core::{Body, Program};
use ocl_objects::{Store, Value};
use ocl_syntax::parallel::STACK_SIZE;

use super::invariants::Tally;
use crate::library::Runtime;
use crate::machine::Machine;

/// Each thread takes about this many portions, so that none is left with much more than the others.
const PORTIONS_PER_THREAD: usize = 16;

/// How often the waiting thread looks at whether the work is cancelled.
const LOOK: Duration = Duration::from_millis(5);

/// What the threads share. Each has a machine of its own.
struct Work<'a> {
    program: &'a Program,
    store: &'a Store,
    before: Option<&'a Store>,
    body: &'a Body,
    portions: Vec<&'a [Value]>,
    most: usize,
    step_limit: u64,
    uses_plans: bool,
    next: AtomicUsize,
    steps: AtomicU64,
}

impl Work<'_> {
    /// The tallies of the portions that this thread took, each with its number.
    fn run(&self) -> Vec<(usize, Tally)> {
        let mut machine = Machine::new(self.program, Cow::Borrowed(self.store), &|| {});
        machine.before = self.before;
        machine.step_limit = self.step_limit;
        machine.uses_plans = self.uses_plans;
        machine.shared_steps = Some(&self.steps);

        let mut tallies = Vec::new();
        loop {
            let number = self.next.fetch_add(1, Ordering::Relaxed);
            let Some(objects) = self.portions.get(number) else {
                return tallies;
            };

            let mut tally = Tally::new(self.most);
            tally.add_each(&mut machine, self.body, objects);
            if tally.is_cut_short {
                self.next.store(self.portions.len(), Ordering::Relaxed);
            }
            tallies.push((number, tally));
        }
    }
}

/// When the waiting thread unwinds, the others find their steps used up.
struct StopOnDrop<'a>(&'a AtomicU64);

impl Drop for StopOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(u64::MAX / 2, Ordering::Relaxed);
    }
}

/// Adds the objects to the tally in their order. Together the threads have the machine's limit on steps.
pub(super) fn add_in_parallel(
    machine: &mut Machine<'_>,
    body: &Body,
    objects: &[Value],
    threads: usize,
    tally: &mut Tally,
) {
    let portion = objects.len().div_ceil(threads * PORTIONS_PER_THREAD);
    let work = Work {
        program: machine.program(),
        store: &machine.store,
        before: machine.before,
        body,
        portions: objects.chunks(portion.max(1)).collect(),
        most: tally.most,
        step_limit: machine.step_limit,
        uses_plans: machine.uses_plans,
        next: AtomicUsize::new(0),
        steps: AtomicU64::new(machine.steps()),
    };

    let waiting = thread::current();
    let mut tallies = thread::scope(|scope| {
        let _stop = StopOnDrop(&work.steps);
        let mut workers = Vec::new();
        for _ in 0..threads {
            let builder = thread::Builder::new().stack_size(STACK_SIZE);
            workers.extend(builder.spawn_scoped(scope, || {
                let tallies = work.run();
                waiting.unpark();
                tallies
            }));
        }

        while !workers.iter().all(|it| it.is_finished()) {
            (machine.interrupt)();
            thread::park_timeout(LOOK);
        }

        // Work is left only if no thread could be started.
        let mut tallies = work.run();
        for worker in workers {
            tallies.extend(worker.join().unwrap_or_else(|it| resume_unwind(it)));
        }
        tallies
    });

    tallies.sort_by_key(|(number, _)| *number);
    for (_, part) in tallies {
        tally.append(part);
    }
}
