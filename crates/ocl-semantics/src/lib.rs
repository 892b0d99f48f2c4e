//! What names mean, their types, and the lints. Internal to `ocl-lsp`: no stable API.

pub mod analysis;
mod body_ids;
mod check;
mod conformance;
mod context;
mod explain;
mod file_scope;
mod infer;
mod library;
mod lints;
mod model;
mod opened_scripts;
mod rules;
mod specialization;
mod typed_tree;
mod types;

pub use analysis::{Definition, definitions, may_be_undefined, recursive_groups};
pub use body_ids::{
    BodyId, LocatedBody, UnitId, bodies, body_at, file_bodies, typed, unit_bodies, units,
};
pub use check::{
    constraint_count, diagnostics, expression_type, header_mentions, imported_names, reportable,
};
pub use context::ResolvedContext;
pub use file_scope::{Scope, scope, scope_among};
pub use infer::{Externals, ObjectTypes, infer};
pub use library::{
    AnyOp, Bindings, CollectionOp, CompareOp, Form, IteratorOp, Library, LibraryOperation,
    LibraryType, LogicOp, MapOp, MessageOp, NumberOp, ObjectOp, Op, OrderOp, Pattern, StringOp,
    TypeOp, UmlOp, library,
};

pub use model::{
    AssociationId, AssociationInfo, ClassId, ClassInfo, EndInfo, MAX_ANCESTORS, Model, OperationId,
    OperationInfo, PackageId, PackageInfo, ParameterInfo, Place, PropertyId, PropertyInfo,
    PropertyKind, StateId, StateInfo, Target,
};
pub use rules::Rules;
pub use typed_tree::{
    Declaration, Expr, ExprId, ExprKind, Iteration, LinkEnd, Literal, Reach, Root, Statement,
    StatementKind, Typed, Variable, VariableId, VariableKind,
};
pub use types::{Type, TypeParameter};
