//! Where a term cannot be trusted. No answer rests on such a place.

use ocl_core::BodyIndex;

use crate::circuit::{Bit, Circuit};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Doubt {
    /// The evaluation comes to something that has no translation, so its value may be any.
    pub(crate) gap: Bit,
    /// An Integer leaves the 32 bits of a dialect that wraps around. Such snapshots are left out.
    pub(crate) overflow: Bit,
}

/// Something without a translation, and the body that it stands in.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Gap {
    pub(crate) body: Option<BodyIndex>,
    pub(crate) what: String,
}

impl Doubt {
    pub(crate) const NONE: Doubt = Doubt {
        gap: Bit::FALSE,
        overflow: Bit::FALSE,
    };

    pub(super) fn gap(gap: Bit) -> Doubt {
        Doubt { gap, ..Doubt::NONE }
    }

    pub(crate) fn or(self, c: &Circuit, other: Doubt) -> Doubt {
        Doubt {
            gap: c.or(self.gap, other.gap),
            overflow: c.or(self.overflow, other.overflow),
        }
    }

    pub(crate) fn only_if(self, c: &Circuit, condition: Bit) -> Doubt {
        Doubt {
            gap: c.and(self.gap, condition),
            overflow: c.and(self.overflow, condition),
        }
    }

    /// For a part whose value does not count where the condition holds.
    pub(crate) fn closed_if(self, c: &Circuit, condition: Bit) -> Doubt {
        Doubt {
            gap: c.and(self.gap, !condition),
            ..self
        }
    }
}
