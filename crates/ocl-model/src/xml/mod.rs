//! The XML formats: Ecore, UML 2 and EMF instance files.

mod ecore;
mod instances;
mod limits;
mod links;
mod prose;
mod scan;
mod sniff;
mod text;
mod tree;
mod uml;

use ocl_syntax::{Dialect, Name, Problem, ProblemKind, TextRange, TextSize};

pub use instances::{
    InstanceLink, InstanceObject, InstanceType, InstanceValue, Instances, read_instances,
};
pub use scan::{RawAttribute, Tag, declared_names, tags};
pub use sniff::{XmlKind, sniff};
pub use uml::{METAMODEL_ROOT_ID, is_uml_metamodel_uri};

use crate::{Unit, UnitBuilder};

/// An error means that the text looks like a model, but nothing of it can be read.
pub(crate) fn read(text: &str, dialect: Dialect) -> Result<Unit, Problem> {
    let builder = match sniff(text) {
        XmlKind::Ecore => tree::parse(text, |xml| ecore::read(xml, dialect))?,
        XmlKind::Uml => tree::parse(text, |xml| uml::read(xml, dialect))?,
        XmlKind::Uml1 => return Err(uml1_problem(text)),
        XmlKind::Instances => instances::metamodel_imports(text),
        XmlKind::Other => UnitBuilder::default(),
    };
    Ok(builder.finish(Name::default()))
}

fn uml1_problem(text: &str) -> Problem {
    let range = scan::tags(text)
        .next()
        .map(|root| root.name_range())
        .unwrap_or_default();
    let message =
        "this is UML 1.x XMI, which is not supported; export the model as UML 2.x XMI or Ecore";
    Problem::new(ProblemKind::UnsupportedFormat, range, message)
}

fn size(offset: usize) -> TextSize {
    TextSize::try_from(offset).unwrap_or(TextSize::new(u32::MAX))
}

fn span(range: std::ops::Range<usize>) -> TextRange {
    TextRange::new(size(range.start), size(range.end.max(range.start)))
}
