//! A file, read: a list of units.

use std::sync::Arc;

use ocl_syntax::{Dialect, Language, Name, Parse, Problem, TextSize};

use crate::source::{self, Source};
use crate::xml::{XmlKind, instances, sniff, tree};
use crate::{Format, Unit, ecore, plantuml, uml, uml1};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Document {
    /// In the order of the text.
    pub units: Vec<PlacedUnit>,
    /// Problems of the file as a whole, with absolute ranges.
    pub problems: Vec<Problem>,
    /// The file could not be read at all, as with XML that is not well-formed.
    pub is_broken: bool,
    pub(crate) source: Option<Source>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PlacedUnit {
    pub offset: TextSize,
    pub unit: Arc<Unit>,
}

impl Document {
    /// Reads a file. `previous`, an earlier version of it, only saves work: the result is the same without.
    pub fn read(
        text: &Arc<str>,
        format: Format,
        dialect: Dialect,
        previous: Option<&Document>,
    ) -> Document {
        Document::read_with_annotations(text, format, dialect, &[], previous)
    }

    /// The annotations of an Ecore file that have one of `annotation_sources` hold OCL too.
    pub fn read_with_annotations(
        text: &Arc<str>,
        format: Format,
        dialect: Dialect,
        annotation_sources: &[String],
        previous: Option<&Document>,
    ) -> Document {
        let language = match format {
            Format::Xml => {
                return Document::of_one_unit(read_xml(text, dialect, annotation_sources));
            }
            Format::PlantUml => return Document::of_one_unit(plantuml::read(text)),
            Format::Ocl => Language::Ocl,
            Format::Use => Language::Use,
            Format::OclInEcore => Language::OclInEcore,
            Format::Script => Language::Script,
            Format::Expression => Language::Expression,
        };
        let parse = match previous.and_then(Document::parse) {
            Some(earlier) => earlier.reparse(text, language, dialect),
            None => Parse::new(text, language, dialect),
        };
        source::read(parse, previous)
    }

    fn of_one_unit(unit: Result<Unit, Problem>) -> Document {
        match unit {
            Ok(unit) => {
                let units = vec![PlacedUnit {
                    offset: TextSize::default(),
                    unit: Arc::new(unit),
                }];
                Document {
                    units,
                    ..Document::default()
                }
            }
            Err(problem) => Document {
                problems: vec![problem],
                is_broken: true,
                ..Document::default()
            },
        }
    }

    /// The syntax of the whole file. XML and PlantUML have none, though their bodies do.
    pub fn parse(&self) -> Option<&Parse> {
        self.source.as_ref().map(|source| &source.parse)
    }

    /// The index of the unit that holds `offset`, or of the last one.
    pub fn unit_at(&self, offset: TextSize) -> Option<usize> {
        self.units
            .partition_point(|placed| placed.offset <= offset)
            .checked_sub(1)
    }
}

/// An error means that the text looks like a model, but nothing of it can be read.
fn read_xml(text: &str, dialect: Dialect, annotation_sources: &[String]) -> Result<Unit, Problem> {
    let builder = match sniff(text) {
        XmlKind::Ecore => tree::parse(text, |xml| ecore::read(xml, dialect, annotation_sources))?,
        XmlKind::Uml => tree::parse(text, |xml| uml::read(xml, dialect))?,
        XmlKind::Uml1 => tree::parse(text, |xml| uml1::read(xml, dialect))?,
        XmlKind::Instances => instances::metamodel_imports(text),
        XmlKind::Other => instances::schema_import(text),
    };
    Ok(builder.finish(Name::default()))
}
