//! The class model as plain data, and a reader for each format. Internal to `ocl-lsp`: no stable API.

mod body;
mod builtin;
mod declarations;
mod document;
mod ecore;
mod embedded;
mod encoding;
mod enterprise_architect;
mod format;
mod multiplicity;
mod notation;
mod offset_map;
mod plantuml;
mod primitives;
mod reference;
mod source;
mod uml;
mod uml1;
mod unit;
pub mod xml;

pub use body::{Body, BodyKind, Context, Conventions, Member, Recursion};
pub use builtin::{BUILTINS, Builtin, builtin_for_uri};
pub use declarations::{
    Access, Association, BodyIndex, Class, ClassKind, ClassPart, Declarations, End, Extension,
    Feature, Import, ImportKind, Mention, Operation, Opposite, Package, Parameter, Property,
    Purity, Signature, State, StateKind, Transition, TypeParameter, Visibility, XmlForm, XmlPlace,
    default_role_name,
};
pub use document::{Document, PlacedUnit};
pub use encoding::{Decoded, FileEncoding, decode};
pub use format::Format;
pub use multiplicity::Multiplicity;
pub use notation::Notation;
pub use ocl_syntax::Name;
pub use offset_map::OffsetMap;
pub use reference::{CollectionKind, Ident, Link, LinkTarget, Primitive, Reference, Site, TypeRef};
pub use source::lower_type;
pub use uml::{METAMODEL_ROOT_ID, is_uml_metamodel_uri};
pub use unit::{Header, PlacedBody, SiteInfo, Skipped, Unit, UnitBuilder};
pub use xml::{
    InstanceLink, InstanceObject, InstanceType, InstanceValue, Instances, XmlKind, read_instances,
    sniff,
};
