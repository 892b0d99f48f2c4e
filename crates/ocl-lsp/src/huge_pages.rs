//! Decides when Linux may back the heap with huge pages.
//!
//! They save most of the time that the kernel spends on checking a large model. But they would double the memory
//! of a small check, and keep a long-running server from giving memory back. A large script is slower with them.

use std::sync::atomic::{AtomicBool, Ordering};

/// A file of this many bytes makes a heap of tens of megabytes.
const LARGE_FILE: u64 = 1 << 20;

static IS_SHORT_RUN: AtomicBool = AtomicBool::new(false);

pub(crate) fn forbid() {
    set_allowed(false);
}

/// For a command that ends when its work is done.
pub(crate) fn allow_for_large_models() {
    IS_SHORT_RUN.store(true, Ordering::Relaxed);
}

pub(crate) fn note_model(size: u64) {
    if size >= LARGE_FILE && IS_SHORT_RUN.load(Ordering::Relaxed) {
        set_allowed(true);
    }
}

#[cfg(target_os = "linux")]
fn set_allowed(is_allowed: bool) {
    // A kernel that refuses costs only time or memory.
    _ = rustix::thread::disable_transparent_huge_pages(!is_allowed);
}

#[cfg(not(target_os = "linux"))]
fn set_allowed(_: bool) {}
