//! Class and object diagrams, as boxes and lines without a layout.

mod classes;
mod data;
mod export;
mod focus;
mod ids;
mod neighbourhood;
mod objects;
mod snapshots;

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

    /// The objects of a script or an instance file, held to the invariants that `files` see.
    pub fn object_diagram(&self, objects: File, files: &[File]) -> Cancellable<Diagram> {
        self.with_db(|db| snapshots::of_file(db, objects, files))
    }

    /// The objects of a script that is in no file, with the model and invariants that `file` sees.
    pub fn script_diagram(&self, script: &str, file: File) -> Cancellable<Diagram> {
        self.with_db(|db| snapshots::of_script(db, script, file))
    }

    /// A snapshot's objects, held to the workspace's invariants, or the classes that another file sees.
    pub fn diagram(&self, file: File) -> Cancellable<Diagram> {
        self.with_db(|db| {
            if ocl_eval::is_snapshot(db, file) {
                snapshots::of_file(db, file, &snapshots::constraint_files(db, file))
            } else {
                classes::class_diagram(db, &[file])
            }
        })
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
