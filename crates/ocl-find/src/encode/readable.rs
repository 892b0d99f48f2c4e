//! Which bodies the solver may draw conclusions from.

use ocl_core::Body;

/// A part whose type is unknown, as when a model is missing, gives no error but means nothing to us.
pub(crate) fn is_readable(body: &Body) -> bool {
    !body.is_broken && body.nodes.iter().all(|node| !node.ty.has_error())
}
