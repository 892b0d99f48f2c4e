//! Answers the editor and the commands: links programs, keeps snapshots and verdicts in salsa, and
//! words the results.

mod checks;
mod findings;
mod house_rules;
mod instance_files;
mod outputs;
mod pairing;
mod query;
mod relevance;
mod selection;
mod snapshots;
mod stage;
mod syntax_objects;
mod trace;
mod wording;

pub use self::findings::{Findings, Manner, Progress, Summary, findings, findings_with};
pub use self::outputs::outputs;
pub use self::pairing::{constraint_files, snapshots_for};
pub use self::query::{Evaluation, EvaluationRequest, evaluate};
pub use self::selection::{Answer, evaluate_selection, evaluate_text};
pub use self::snapshots::{Snapshot, is_snapshot, snapshot, snapshot_of_text};
pub use self::trace::{Part, Subject, Trace, trace_invariant};
