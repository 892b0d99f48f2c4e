//! Works through files on all cores, with a progress bar if that takes long.

use std::io::{self, IsTerminal};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use ocl_ide::{Analysis, File, map_indices};

const PATIENCE: Duration = Duration::from_millis(500);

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
