//! What resolving a declaration finds out on the way: what its names mean, and what is wrong with it.

use ocl_model::{Name, Site};

use super::{Gap, LayeredMap, Target};
use crate::Type;
use ocl_workspace::{Code, Origin, Severity};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Notes {
    pub(crate) mentions: Vec<(Site, Target)>,
    pub(crate) links: Vec<(Site, Target)>,
    pub(crate) faults: Vec<(Site, Fault)>,
    /// One for each type that did not resolve.
    pub(crate) gaps: Vec<Gap>,
    /// The declarations that have such a type, by their names.
    pub(crate) untyped: Vec<(Site, Gap)>,
}

/// A diagnostic that has no range yet.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Fault {
    pub(crate) code: Code,
    pub(crate) severity: Severity,
    pub(crate) kind: FaultKind,
    /// It is no fault if a missing part of the model declares the name.
    pub(crate) needs_whole_model: bool,
    /// The name that was probably meant.
    pub(crate) suggestion: Option<Name>,
    pub(crate) related: Option<(Origin, &'static str)>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum FaultKind {
    /// The search for the nearest name is costly, so it waits until the fault is shown.
    UnknownType(Name),
    Message(String),
    /// `right` is to stand in place of the name.
    Rewrite {
        reason: &'static str,
        right: String,
    },
}

impl Fault {
    pub(crate) fn new(code: Code, message: String) -> Fault {
        Fault::of_kind(code, FaultKind::Message(message))
    }

    pub(crate) fn rewrite(code: Code, reason: &'static str, right: String) -> Fault {
        Fault::of_kind(code, FaultKind::Rewrite { reason, right })
    }

    pub(crate) fn unknown_type(name: Name) -> Fault {
        Fault::unknown_type_in(None, name)
    }

    /// `container` is what the segments before the name stand for. A missing file adds nothing to a
    /// package or class that is at hand.
    pub(crate) fn unknown_type_in(container: Option<Target>, name: Name) -> Fault {
        Fault {
            needs_whole_model: !matches!(container, Some(Target::Package(_) | Target::Class(_))),
            ..Fault::of_kind(Code::UnknownType, FaultKind::UnknownType(name))
        }
    }

    fn of_kind(code: Code, kind: FaultKind) -> Fault {
        Fault {
            code,
            severity: code.default_severity(),
            kind,
            needs_whole_model: false,
            suggestion: None,
            related: None,
        }
    }

    pub(crate) fn suggesting(self, name: Option<&str>) -> Fault {
        Fault {
            suggestion: name.map(Name::from),
            ..self
        }
    }

    pub(crate) fn related_to(self, origin: Origin, message: &'static str) -> Fault {
        Fault {
            related: Some((origin, message)),
            ..self
        }
    }

    pub(crate) fn warning(self) -> Fault {
        self.error_if(false)
    }

    /// Other tools save and load such models, so in their formats the fault is only a warning.
    pub(crate) fn error_if(self, is_strict: bool) -> Fault {
        Fault {
            severity: if is_strict {
                Severity::Error
            } else {
                Severity::Warning
            },
            ..self
        }
    }
}

impl Notes {
    pub(crate) fn mention(&mut self, site: Site, target: Target) {
        self.mentions.push((site, target));
    }

    pub(crate) fn fault(&mut self, site: Site, fault: Fault) {
        self.faults.push((site, fault));
    }

    /// The type that stands for one that is unknown for this reason.
    pub(crate) fn unknown(&mut self, gap: Gap) -> Type {
        self.gaps.push(gap);
        Type::Error
    }

    /// Like [`Notes::drain_into`], for the reasons why declarations have unknown types.
    pub(crate) fn drain_gaps(&mut self, unit: Origin, gaps: &mut LayeredMap<Origin, Gap>) {
        self.gaps.clear();
        for (site, gap) in self.untyped.drain(..) {
            gaps.insert_if_new(Origin { site, ..unit }, gap);
        }
    }

    /// Moves the notes into lists for whole files. Their sites lie in the same unit as `unit`.
    pub(crate) fn drain_into(
        &mut self,
        unit: Origin,
        mentions: &mut impl Extend<(Origin, Target)>,
        faults: &mut Vec<(Origin, Fault)>,
    ) {
        mentions.extend(
            self.mentions
                .drain(..)
                .map(|(site, target)| (Origin { site, ..unit }, target)),
        );
        faults.extend(
            self.faults
                .drain(..)
                .map(|(site, fault)| (Origin { site, ..unit }, fault)),
        );
    }
}
