//! What the XML formats share: scanning, the tree, escapes and links. EMF instance files are read here too.

pub(crate) mod instances;
mod limits;
pub(crate) mod links;
pub(crate) mod prose;
mod scan;
pub(crate) mod sniff;
mod stream;
pub(crate) mod text;
pub(crate) mod tree;

use ocl_syntax::{TextRange, TextSize};

pub use instances::{
    InstanceLink, InstanceObject, InstanceType, InstanceValue, Instances, read_instances,
    schema_location,
};
pub use scan::{RawAttribute, Tag, declared_names, tags};
pub use sniff::{XmlKind, sniff};
pub use stream::{
    ElementVisitor, QualifiedName, StreamedAttribute, StreamedElement, StreamedText,
    stream_elements,
};

fn size(offset: usize) -> TextSize {
    TextSize::try_from(offset).unwrap_or(TextSize::new(u32::MAX))
}

fn span(range: std::ops::Range<usize>) -> TextRange {
    TextRange::new(size(range.start), size(range.end.max(range.start)))
}
