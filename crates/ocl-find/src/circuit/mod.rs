//! Boolean circuits, the arithmetic that is built from them, and the solver that satisfies them.

mod counting;
mod gates;
mod guide;
mod integer;
mod solver;

pub(crate) use self::gates::{Assignment, Bit, Circuit, MAX_GATES};
pub(crate) use self::integer::Integer;
pub(crate) use self::solver::{Reply, Solver};
