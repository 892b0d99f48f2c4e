//! The XML formats: Ecore, UML 2 and EMF instance files.

mod ecore;
mod instances;
mod limits;
pub(crate) mod links;
pub(crate) mod prose;
mod scan;
mod sniff;
pub(crate) mod text;
pub(crate) mod tree;
mod uml;

use ocl_syntax::{Dialect, Name, Problem, TextRange, TextSize};

pub use instances::{
    InstanceLink, InstanceObject, InstanceType, InstanceValue, Instances, read_instances,
};
pub use scan::{RawAttribute, Tag, declared_names, tags};
pub use sniff::{XmlKind, sniff};
pub use uml::{METAMODEL_ROOT_ID, is_uml_metamodel_uri};

use crate::{Unit, UnitBuilder};

/// An error means that the text looks like a model, but nothing of it can be read.
pub(crate) fn read(
    text: &str,
    dialect: Dialect,
    annotation_sources: &[String],
) -> Result<Unit, Problem> {
    let builder = match sniff(text) {
        XmlKind::Ecore => tree::parse(text, |xml| ecore::read(xml, dialect, annotation_sources))?,
        XmlKind::Uml => tree::parse(text, |xml| uml::read(xml, dialect))?,
        XmlKind::Uml1 => tree::parse(text, |xml| crate::uml1::read(xml, dialect))?,
        XmlKind::Instances => instances::metamodel_imports(text),
        XmlKind::Other => UnitBuilder::default(),
    };
    Ok(builder.finish(Name::default()))
}

fn size(offset: usize) -> TextSize {
    TextSize::try_from(offset).unwrap_or(TextSize::new(u32::MAX))
}

fn span(range: std::ops::Range<usize>) -> TextRange {
    TextRange::new(size(range.start), size(range.end.max(range.start)))
}
