//! The class model as plain data, and a reader for each format. Internal to `ocl-lsp`: no stable API.

mod body;
mod builtin;
mod declarations;
mod document;
mod embedded;
mod encoding;
mod enterprise_architect;
mod format;
mod notation;
mod offset_map;
mod plantuml;
mod primitives;
#[cfg(test)]
mod reader_tests;
mod reference;
mod source;
mod uml1;
mod unit;
pub mod xml;

pub use body::{Body, BodyKind, Context, Conventions, Member, Recursion};
pub use builtin::{BUILTINS, Builtin, builtin_for_uri};
pub use declarations::{
    Access, Association, BodyIndex, Class, ClassKind, ClassPart, Declarations, End, Extension,
    Feature, Import, ImportKind, Mention, Multiplicity, Operation, Opposite, Package, Parameter,
    Property, Purity, Signature, State, StateKind, Transition, TypeParameter, Visibility,
    default_role_name,
};
pub use document::{Document, PlacedUnit};
pub use encoding::{Decoded, FileEncoding, decode};
pub use format::Format;
pub use notation::Notation;
pub use ocl_syntax::Name;
pub use offset_map::OffsetMap;
pub use reference::{CollectionKind, Ident, Link, LinkTarget, Primitive, Reference, Site, TypeRef};
pub use source::lower_type;
pub use unit::{Header, PlacedBody, SiteInfo, Skipped, Unit, UnitBuilder};
pub use xml::{
    InstanceLink, InstanceObject, InstanceType, InstanceValue, Instances, METAMODEL_ROOT_ID,
    XmlKind, is_uml_metamodel_uri, read_instances, sniff,
};
