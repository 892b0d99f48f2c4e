//! How a constraint fares.

use ocl_objects::ObjectId;
use ocl_syntax::TextRange;
use ocl_workspace::Severity;

use crate::limits::{Abort, Outcome};

/// How many failures of one constraint are explained. The rest are counted.
pub(crate) const MAX_FAILURES: usize = 10;

/// How a constraint fares on one snapshot.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Verdict {
    pub passed: usize,
    pub failed: usize,
    /// The first few.
    pub failures: Vec<Failure>,
    /// Why the rest could not be decided.
    pub abort: Option<Abort>,
}

impl Verdict {
    /// Whether it is known to hold.
    pub fn holds(&self) -> bool {
        self.failed == 0 && self.abort.is_none()
    }

    pub(crate) fn record(&mut self, outcome: Outcome<Option<Failure>>) {
        match outcome {
            Ok(None) => self.passed += 1,
            Ok(Some(failure)) => {
                self.failed += 1;
                if self.failures.len() < MAX_FAILURES {
                    self.failures.push(failure);
                }
            }
            Err(abort) => _ = self.abort.get_or_insert(abort),
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Failure {
    /// The objects, or the call.
    pub subject: String,
    /// Those that `self` stands for.
    pub objects: Vec<ObjectId>,
    /// Where the snapshot has the subject.
    pub place: Option<TextRange>,
    pub is_undefined: bool,
    /// The constraint's own.
    pub message: Option<String>,
    /// How grave it is, if the constraint says.
    pub severity: Option<Severity>,
    /// Ranges in the body, each with what it came to, such as `3 <= 2`.
    pub parts: Vec<(TextRange, String)>,
}

impl Failure {
    /// `: the constraint's message (3 <= 2)`, or nothing.
    pub fn reason(&self) -> String {
        let parts: Vec<&str> = self.parts.iter().map(|(_, text)| text.as_str()).collect();
        let parts = parts.join("; ");

        match (&self.message, parts.is_empty()) {
            (Some(message), true) => format!(": {message}"),
            (Some(message), false) => format!(": {message} ({parts})"),
            (None, true) => String::new(),
            (None, false) => format!(": {parts}"),
        }
    }
}
