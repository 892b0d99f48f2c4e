//! The lowered, linked program that every back end reads. Internal to `ocl-lsp`: no stable API.
//!
//! Lowering turns one typed body into a [`Body`] of [`Node`]s, and salsa keeps the result. A [`Linker`]
//! starts from some roots, such as a file's invariants, and gathers what they can reach into a
//! [`Program`]. The program is plain data: it runs without the database, and on any thread.
//!
//! ```text
//! let mut linker = Linker::new(db, Linkage::around(db, &[file]), file);
//! let invariants = linker.add_invariants(file);
//! linker.add_class(class);
//! let program = linker.finish();
//! ```

mod body;
mod constant;
mod dates;
mod dialect;
mod link;
mod lower;
mod node;
mod program;
mod statement;

pub use body::{Body, Demand, Equation, SourceMap, Variable, VariableRole};
pub use constant::{Constant, MAX_DIGITS};
pub use dates::instant;
pub use dialect::{Connective, EvaluationRules, Truth};
pub use link::{
    Constraint, ConstraintName, InvariantSource, Linkage, Linker, constraints, implied_opposites,
    is_reflective, only_defined_names, scope_in,
};
pub use lower::{Lowered, Script, holds_script, lower, lower_script, lower_script_text};
pub use node::{
    Access, Invariance, Item, Iteration, LinkEnd, Node, NodeId, NodeKind, Obstacle, Slot,
};
pub use program::{
    BodyIndex, BodyPlace, Condition, Contract, Creation, Implementation, Invariant, InvariantId,
    Minimality, Program, Source, StateMachine, Transition,
};
pub use statement::{NewObject, Statement, StatementKind};
