//! Asks the solver for objects, and has the evaluator confirm them.

mod attempt;
mod contracts;
mod demands;
mod footprint;
mod judge;
mod needs;
mod polish;
mod question;
mod reach;
mod search;
mod shapes;
mod widening;

pub(crate) use self::judge::judge_script;
pub(crate) use self::polish::shorter;
pub(crate) use self::question::{CallQuestion, Demand, Difference, Question};
pub use self::search::Control;
pub(crate) use self::search::{Answer, Conflict, Obstruction};
