//! Why an invariant holds or fails, and the value of a typed expression.

use ocl_eval::{Answer, Trace};
use ocl_syntax::TextSize;
use ocl_workspace::File;

use crate::{Analysis, Cancellable};

impl Analysis {
    /// The invariant at the offset, evaluated for the subject with this name or else the first.
    pub fn trace(
        &self,
        file: File,
        offset: TextSize,
        subject: Option<&str>,
    ) -> Cancellable<Result<Trace, String>> {
        self.with_db(|db| ocl_eval::trace_invariant(db, file, offset, subject))
    }

    /// An expression that is in no file, in the context of the constraint at the offset.
    pub fn evaluate_text(
        &self,
        file: File,
        offset: TextSize,
        expression: &str,
    ) -> Cancellable<Result<Answer, String>> {
        self.with_db(|db| ocl_eval::evaluate_text(db, file, offset, expression))
    }
}
