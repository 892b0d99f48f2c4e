//! Asks the solver for objects, and has the evaluator confirm them.

mod answer;
mod attempt;
mod contracts;
mod demands;
mod footprint;
mod judge;
mod needs;
mod polish;
mod question;
mod reach;
mod refutation;
mod search;
mod shapes;
mod sizes;
mod widening;

pub use self::answer::Control;
pub(crate) use self::answer::{Answer, Conflict, Obstruction};
pub(crate) use self::judge::judge_script;
pub(crate) use self::polish::shorter;
pub(crate) use self::question::{CallQuestion, Demand, Difference, Question};
