//! What one top-level declaration, or one whole XML or PlantUML file, contributes.

use std::sync::Arc;

use ocl_syntax::{Name, Problem, TextRange};

use crate::{Body, Context, Conventions, Declarations, Ident, OffsetMap, Site};

/// Ranges count from the start of the unit.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Unit {
    /// Names the unit in a way that edits inside its bodies do not change.
    pub label: Name,
    pub declarations: Arc<Declarations>,
    /// The `package` line or `context` header that the unit writes, to be matched against the model.
    pub header: Option<Header>,
    pub sites: Vec<SiteInfo>,
    pub bodies: Vec<PlacedBody>,
    pub skipped: Vec<Skipped>,
    pub problems: Vec<Problem>,
}

/// One constraint that a reader saw, but cannot hand on as a body. It counts as unchecked.
///
/// All those in a file that have the same cause and remedy share one warning, which reads
/// "2 constraints are not checked, because CAUSE; REMEDY".
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Skipped {
    /// The constraint's text.
    pub range: TextRange,
    /// A clause with a subject of its own, such as "the annotation source `x` is not known to hold OCL".
    pub cause: String,
    /// An imperative, such as "list it in `ocl.toml`".
    pub remedy: String,
    /// The format's own tools pass over it too, so no objects have to satisfy it.
    pub is_inert: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Header {
    Package(Vec<Ident>),
    Context(Arc<Context>),
}

impl Unit {
    pub fn site(&self, site: Site) -> Option<&SiteInfo> {
        self.sites.get(site.0 as usize)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SiteInfo {
    /// The name alone: what a rename replaces.
    pub range: TextRange,
    /// The whole element that the name declares, or else `range`.
    pub whole: TextRange,
    /// Plain text, not Markdown.
    pub documentation: Option<Box<str>>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PlacedBody {
    pub body: Arc<Body>,
    /// From offsets in the body's syntax to offsets in the unit.
    pub map: OffsetMap,
    /// The constraint's name, or else its keyword or key.
    pub label: TextRange,
}

impl PlacedBody {
    pub fn range(&self) -> TextRange {
        self.map
            .range_to_file(TextRange::up_to(self.body.syntax.text_len()))
    }
}

#[derive(Debug, Default)]
pub struct UnitBuilder {
    /// Of the bodies that it is given.
    pub(crate) conventions: Conventions,
    pub declarations: Declarations,
    pub problems: Vec<Problem>,
    pub(crate) header: Option<Header>,
    pub(crate) sites: Vec<SiteInfo>,
    pub(crate) bodies: Vec<PlacedBody>,
    pub(crate) skipped: Vec<Skipped>,
}

impl UnitBuilder {
    pub fn site(&mut self, range: TextRange) -> Site {
        self.sites.push(SiteInfo {
            range,
            whole: range,
            documentation: None,
        });
        Site(self.sites.len() as u32 - 1)
    }

    /// A name that refers to something.
    pub fn mention(&mut self, text: impl Into<Name>, range: TextRange) -> Ident {
        Ident {
            text: text.into(),
            site: self.site(range),
        }
    }

    /// A name that declares the element at `whole`.
    pub fn declare(
        &mut self,
        text: impl Into<Name>,
        range: TextRange,
        whole: TextRange,
        documentation: Option<String>,
    ) -> Ident {
        self.sites.push(SiteInfo {
            range,
            whole,
            documentation: documentation.map(Into::into),
        });
        Ident {
            text: text.into(),
            site: Site(self.sites.len() as u32 - 1),
        }
    }

    /// Records a constraint that cannot be embedded. [`Skipped`] tells how to word it.
    pub fn skip(&mut self, range: TextRange, cause: impl Into<String>, remedy: impl Into<String>) {
        self.skipped.push(Skipped {
            range,
            cause: cause.into(),
            remedy: remedy.into(),
            is_inert: false,
        });
    }

    /// The same, for OCL that stands where it has no [effect](Skipped::is_inert).
    pub fn skip_inert(&mut self, range: TextRange, cause: &str, remedy: &str) {
        self.skipped.push(Skipped {
            range,
            cause: cause.to_owned(),
            remedy: remedy.to_owned(),
            is_inert: true,
        });
    }

    pub fn finish(self, label: Name) -> Unit {
        let UnitBuilder {
            declarations,
            problems,
            header,
            sites,
            bodies,
            skipped,
            ..
        } = self;
        Unit {
            label,
            declarations: Arc::new(declarations),
            header,
            sites,
            bodies,
            skipped,
            problems,
        }
    }
}
