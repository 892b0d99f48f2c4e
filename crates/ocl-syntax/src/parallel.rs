//! Spreads work over the cores.
//!
//! Rayon does not fit here: while it waits, a worker takes on other jobs, and a salsa query must not
//! start inside an unrelated one on the same thread.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

/// For every thread that analyses. Trees are walked by recursion, and untouched stack costs no memory.
pub const STACK_SIZE: usize = if cfg!(debug_assertions) {
    256 << 20
} else {
    64 << 20
};

/// Gives `work(state, 0)` to `work(state, count - 1)` in order. Each thread has a state of its own.
pub fn map_indices<S: Send, R: Send>(
    count: usize,
    mut new_state: impl FnMut() -> S,
    work: impl Fn(&S, usize) -> R + Sync,
) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let run = |state: S| {
        let mut results = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            if index >= count {
                return results;
            }
            results.push((index, work(&state, index)));
        }
    };
    let threads = if count > 1 {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        cores.min(count)
    } else {
        1
    };

    let mut results = thread::scope(|scope| {
        // Where a thread cannot be started, the others do its share.
        let mut helpers = Vec::new();
        for _ in 1..threads {
            let state = new_state();
            let builder = thread::Builder::new().stack_size(STACK_SIZE);
            if let Ok(helper) = builder.spawn_scoped(scope, || run(state)) {
                helpers.push(helper);
            }
        }

        let mut results = run(new_state());
        for helper in helpers {
            match helper.join() {
                Ok(theirs) => results.extend(theirs),
                // Salsa cancels by unwinding, so the payload must reach the caller as it is.
                Err(payload) => std::panic::resume_unwind(payload),
            }
        }
        results
    });

    results.sort_unstable_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Like [`map_indices`], in batches of `batch` indices. A single batch needs no other thread.
pub fn map_batched<S: Send, R: Send>(
    count: usize,
    batch: usize,
    new_state: impl FnMut() -> S,
    work: impl Fn(&S, usize) -> R + Sync,
) -> impl Iterator<Item = R> {
    let indices = |number: usize| number * batch..count.min((number + 1) * batch);
    let run = |state: &S, number| {
        indices(number)
            .map(|index| work(state, index))
            .collect::<Vec<_>>()
    };
    map_indices(count.div_ceil(batch), new_state, run)
        .into_iter()
        .flatten()
}

/// Does both at once. If no thread can be started, it does one after the other.
pub fn join<A, B: Send>(first: impl FnOnce() -> A, second: impl Fn() -> B + Sync) -> (A, B) {
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(STACK_SIZE);
        let helper = builder.spawn_scoped(scope, &second);
        let first = first();

        match helper.map(|it| it.join()) {
            Ok(Ok(second)) => (first, second),
            Ok(Err(payload)) => std::panic::resume_unwind(payload),
            Err(_) => (first, second()),
        }
    })
}

/// Frees a value of very many parts on another thread, so that nobody waits for that.
pub fn discard(value: impl Send + 'static) {
    let builder = thread::Builder::new().stack_size(STACK_SIZE);
    // If that fails, the value is freed here.
    _ = builder.spawn(move || drop(value));
}
