//! What names mean, their types, and the lints. Internal to `ocl-lsp`: no stable API.

pub mod analysis;
mod check;
mod ids;
mod infer;
mod library;
mod lints;
mod model;
mod rules;
mod scope;
mod typed_tree;
mod types;

pub use analysis::{Definition, definitions, may_be_undefined, recursive_groups};
pub use check::{
    body_diagnostics, constraint_count, diagnostics, expression_type, header_mentions,
    imported_names, reportable, unchecked_constraints,
};
pub use ids::{AssociationId, ClassId, OperationId, PackageId, PropertyId, StateId};
pub use infer::{
    BodyId, Externals, LocatedBody, ObjectTypes, ResolvedContext, UnitId, bodies, body_at,
    file_bodies, infer, is_object_name, scope, scope_among, typed, unit_bodies, units,
};
pub use library::{
    AnyOp, CollectionOp, CompareOp, Example, ExtensionOp, Form, IteratorOp, Library,
    LibraryOperation, LibraryType, LogicOp, MapOp, MessageOp, NumberOp, ObjectOp, Op, OrderOp,
    Pattern, StringOp, TypeOp, UmlOp, library,
};
pub use model::{
    AssociationInfo, ClassInfo, EndInfo, MAX_ANCESTORS, Model, OperationInfo, PackageInfo,
    ParameterInfo, Place, PropertyInfo, PropertyKind, StateInfo, Target,
};
pub use rules::Rules;
pub use scope::{Bindings, Scope};
pub use typed_tree::{
    Declaration, Expr, ExprId, ExprKind, Iteration, LinkEnd, Literal, Reach, Root, Statement,
    StatementKind, Typed, Variable, VariableId, VariableKind,
};
pub use types::{Type, TypeParameter};
