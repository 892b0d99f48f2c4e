//! What a script shows as it runs: the values that its lines print, and the objects at each `check`.

use std::sync::Arc;

use ocl_objects::Store;
use ocl_objects::wording::shortened;
use ocl_syntax::TextRange;

/// The characters that are kept of what one line prints.
pub(super) const MAX_OUTPUT: usize = 200;
/// The objects that are copied for all `check` lines together.
const MAX_COPIED: u64 = 1_000_000;

/// What a line shows.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Output {
    pub line: TextRange,
    pub text: String,
}

#[derive(Debug)]
pub(crate) struct Check {
    pub(crate) line: TextRange,
    pub(crate) objects: Checked,
}

/// The objects that a `check` line sees.
#[derive(Debug)]
pub(crate) enum Checked {
    /// Those that the script ends with.
    Last,
    Earlier(Arc<Store>),
    /// There were too many to keep.
    Lost,
}

#[derive(Debug, Default)]
pub(crate) struct Transcript {
    /// In the order of the lines.
    pub(crate) outputs: Vec<Output>,
    pub(crate) checks: Vec<Check>,
    copied: u64,
}

impl Transcript {
    pub(super) fn print(&mut self, line: TextRange, text: &str) {
        let text = text.replace(['\n', '\r'], " ");

        match self.outputs.last_mut().filter(|it| it.line == line) {
            Some(last) if last.text.chars().count() >= MAX_OUTPUT => {}
            Some(last) => last.text = shortened(format!("{} ⏎ {text}", last.text), MAX_OUTPUT),
            None => {
                let text = shortened(text, 2 * MAX_OUTPUT);
                self.outputs.push(Output { line, text });
            }
        }
    }

    pub(super) fn check(&mut self, line: TextRange) {
        let objects = Checked::Last;
        self.checks.push(Check { line, objects });
    }

    /// Copies the objects for the `check` lines since the last change, so that one at the end costs nothing.
    pub(super) fn before_change(&mut self, store: &Store) {
        let mut copy = None;

        for check in self.checks.iter_mut().rev() {
            if !matches!(check.objects, Checked::Last) {
                break;
            }
            if copy.is_none() && self.copied < MAX_COPIED {
                self.copied += u64::from(store.count()) + 100;
                let mut store = store.clone();
                store.clear_checkpoints();
                copy = Some(Arc::new(store));
            }
            check.objects = copy.clone().map_or(Checked::Lost, Checked::Earlier);
        }
    }
}
