//! The salsa database: imports, name resolution, types and diagnostics. Internal to `ocl-lsp`: no stable API.

mod check;
mod code;
mod conformance;
mod context;
mod diagnostic;
mod explain;
mod explanations;
mod file_scope;
mod firewalls;
pub mod fixture;
mod infer;
mod library;
mod lints;
mod model;
mod opened_scripts;
mod rules;
mod specialization;
mod suggest;
mod typed_tree;
mod types;
mod workspace;

pub use check::{
    constraint_count, diagnostics, expression_type, header_mentions, imported_names, reportable,
};
pub use code::{Code, Severity};
pub use context::ResolvedContext;
pub use diagnostic::{Diagnostic, Related};
pub use explanations::{ExampleFile, Explanation};
pub use file_scope::{Scope, scope, scope_among};
pub use firewalls::{
    BodyId, LocatedBody, UnitId, bodies, body_at, file_bodies, typed, unit_bodies, units,
};
pub use infer::{Externals, ObjectTypes, infer};
pub use library::*;
pub use lints::{Definition, definitions, may_be_undefined, recursive_groups};
pub use model::*;
pub use rules::Rules;
pub use suggest::nearest_name;
pub use typed_tree::*;
pub use types::{Type, TypeParameter};
pub use workspace::*;
