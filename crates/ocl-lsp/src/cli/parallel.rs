//! Works through files on all cores, with a progress bar if that takes long.

use std::io::{self, IsTerminal};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use ocl_ide::{Analysis, File, Findings, Manner, map_indices};

use crate::guard;

const PATIENCE: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);

/// The results are in the order of `files`.
pub(super) fn map_files<T: Send>(
    analysis: &Analysis,
    files: &[File],
    work: impl Fn(&Analysis, File) -> T + Sync,
) -> Vec<T> {
    let progress = Progress {
        start: Instant::now(),
        total: files.len(),
        bar: OnceLock::new(),
    };
    let done = AtomicUsize::new(0);
    let one_file = |analysis: &Analysis, index: usize| {
        let result = work(analysis, files[index]);
        progress.show(done.fetch_add(1, Ordering::Relaxed) + 1);
        result
    };
    let results = map_indices(files.len(), || analysis.clone(), one_file);
    progress.bar.get().inspect(|bar| bar.finish_and_clear());
    results
}

/// One file may take long here, so the bar also counts the invariants on large snapshots.
pub(super) fn findings(analysis: &Analysis, files: &[File]) -> Vec<Findings> {
    let progress = &ocl_ide::Progress::default();
    progress.total.store(files.len(), Ordering::Relaxed);
    let manner = Manner {
        is_quick: false,
        progress: Some(progress),
    };
    let one_file = |analysis: &Analysis, index: usize| {
        let findings = guard::findings(analysis, files[index], manner);
        progress.done.fetch_add(1, Ordering::Relaxed);
        findings.unwrap_or_default()
    };

    thread::scope(|scope| {
        let (_running, ended) = mpsc::channel();
        if io::stderr().is_terminal() {
            scope.spawn(move || show_until(&ended, progress));
        }
        map_indices(files.len(), || analysis.clone(), one_file)
    })
}

fn show_until(ended: &Receiver<()>, progress: &ocl_ide::Progress) {
    let goes_on = |time| ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
    if !goes_on(PATIENCE) {
        return;
    }

    let style = ProgressStyle::with_template("{bar:40} evaluating {elapsed}");
    let bar = ProgressBar::new(1).with_style(style.unwrap_or(ProgressStyle::default_bar()));
    while goes_on(REDRAW) {
        bar.set_length(progress.total.load(Ordering::Relaxed) as u64);
        bar.set_position(progress.done.load(Ordering::Relaxed) as u64);
    }
    bar.finish_and_clear();
}

struct Progress {
    start: Instant,
    total: usize,
    bar: OnceLock<ProgressBar>,
}

impl Progress {
    fn show(&self, done: usize) {
        if self.start.elapsed() > PATIENCE && io::stderr().is_terminal() {
            let style = || ProgressStyle::with_template("{bar:40} {pos}/{len} files");
            let bar = || {
                ProgressBar::new(self.total as u64)
                    .with_style(style().unwrap_or(ProgressStyle::default_bar()))
            };
            self.bar.get_or_init(bar).set_position(done as u64);
        }
    }
}
