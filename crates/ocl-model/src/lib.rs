//! The class model as plain data, and a reader for each format. Internal to `ocl-lsp`: no stable API.

mod body;
mod builtin;
mod declarations;
mod document;
mod encoding;
mod format;
mod offset_map;
mod plantuml;
mod primitives;
#[cfg(test)]
mod reader_tests;
mod reference;
mod source;
mod unit;
mod xml;

pub use body::*;
pub use builtin::{BUILTINS, Builtin, builtin_for_uri};
pub use declarations::*;
pub use document::{Document, PlacedUnit};
pub use encoding::{Decoded, FileEncoding, decode};
pub use format::Format;
pub use ocl_syntax::Name;
pub use offset_map::OffsetMap;
pub use reference::*;
pub use source::lower_type;
pub use unit::{Header, PlacedBody, SiteInfo, Unit, UnitBuilder};
pub use xml::{
    InstanceLink, InstanceObject, InstanceType, InstanceValue, Instances, XmlKind, read_instances,
    sniff,
};
