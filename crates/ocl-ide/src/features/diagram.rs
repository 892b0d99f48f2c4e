//! Class and object diagrams, as boxes and lines without a layout.

mod classes;
mod data;
mod export;
mod focus;
mod ids;
mod neighbourhood;

use ocl_semantics::body_at;
use ocl_syntax::TextSize;
use ocl_workspace::{Diagnostic, File};

pub use self::data::{
    Diagram, DiagramKind, Edge, EdgeKind, End, Member, Node, NodeKind, Violation,
};
pub use self::export::Notation;
pub use self::focus::Focus;
pub use self::neighbourhood::Neighbourhood;
use crate::{Analysis, Cancellable};

impl Analysis {
    /// The classes that these files see.
    pub fn class_diagram(&self, files: &[File]) -> Cancellable<Diagram> {
        self.with_db(|db| classes::class_diagram(db, files))
    }

    /// What a place in a file is about, in the ids of the file's class diagram.
    pub fn diagram_focus(&self, file: File, offset: TextSize) -> Cancellable<Focus> {
        self.with_db(|db| focus::focus(db, file, offset))
    }

    /// Those of a file's diagnostics that can bear on a diagram of its classes.
    pub fn outside_constraints(
        &self,
        file: File,
        mut diagnostics: Vec<Diagnostic>,
    ) -> Cancellable<Vec<Diagnostic>> {
        self.with_db(|db| {
            diagnostics.retain(|it| body_at(db, file, it.range.start()).is_none());
            diagnostics
        })
    }
}
