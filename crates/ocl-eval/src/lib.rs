//! Runs the core program on objects. Internal to `ocl-lsp`: no stable API.
//!
//! Each folder uses only those before it:
//!
//! - `library` carries out the standard library.
//! - `machine` evaluates nodes.
//! - `verdicts` judges constraints, and says why one fails. [`Evaluator`] is its public face.
//! - `script` runs USE's statements, which change the objects.
//! - `report` answers the editor and the commands, through salsa.

#![expect(
    clippy::mutable_key_type,
    reason = "a collection's lazy index changes neither its hash nor its equality"
)]

mod library;
mod limits;
mod machine;
mod report;
mod script;
mod verdicts;

pub use library::translate_pattern;
pub use limits::{Abort, Outcome};
pub use machine::{Context, Observer, Visit};
pub use ocl_objects::xmi::{containment, element_classes, written_class};
pub use report::{
    Answer, Evaluation, EvaluationRequest, Findings, Manner, Part, Progress, Snapshot, Subject,
    Summary, Trace, constraint_files, evaluate, evaluate_selection, evaluate_text, findings,
    findings_with, is_snapshot, outputs, snapshot, snapshot_of_text, snapshots_for,
    trace_invariant,
};
pub use script::Output;
pub use verdicts::{Call, Evaluator, Failure, Verdict};
