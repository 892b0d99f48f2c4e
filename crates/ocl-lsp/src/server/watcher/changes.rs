//! Hands changes on the disk to the analysis.
//!
//! Each one cancels all work in progress. So a change that is unlikely to matter, such as the output of a
//! build, waits until no work is in progress. It is never dropped, since a pattern may name any file.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use ocl_ide::{AnalysisHost, FileSystem, Format, XmlKind, is_magicdraw_project};

use crate::disk::Disk;
use crate::server::state::{Server, State};

/// How often the postponed changes look for a moment without work.
const RETRY_PERIOD: Duration = Duration::from_millis(250);
/// How many entries of a new folder are searched for a model.
const MAX_SEARCHED: usize = 200;

/// Takes in files and folders that were created, changed or deleted.
pub(in crate::server) fn take_in(server: &Server, paths: impl IntoIterator<Item = PathBuf>) {
    for path in paths {
        if path.iter().any(|part| part == ".git") {
            continue;
        }

        let mut state = server.state.lock();
        if is_urgent(&state.host, &path) {
            apply(server, &mut state, &path);
        } else {
            state.postponed.insert(path);
            server.postponed.notify_one();
        }
    }
}

/// Whether new content at this path can matter, where the entry itself is not new.
pub(in crate::server) fn write_matters(server: &Server, path: &Path) -> bool {
    server.state.lock().host.knows(path) || has_source_name(path)
}

pub(in crate::server) async fn apply_postponed_when_idle(server: Arc<Server>) {
    loop {
        server.postponed.notified().await;
        tokio::time::sleep(RETRY_PERIOD).await;
        if server.is_busy() {
            server.postponed.notify_one();
        } else {
            apply_postponed(&server);
        }
    }
}

pub(in crate::server) fn apply_postponed(server: &Server) {
    let mut state = server.state.lock();
    for path in std::mem::take(&mut state.postponed) {
        apply(server, &mut state, &path);
    }
}

fn apply(server: &Server, state: &mut State, path: &Path) {
    let matters = if path.exists() {
        state.host.reload(path)
    } else {
        state.host.remove(path)
    };

    if matters {
        state.clock += 1;
        server.changed.notify_one();
    }
}

fn is_urgent(host: &AnalysisHost, path: &Path) -> bool {
    if host.has_parsed(path) {
        return true;
    }
    if path.is_dir() {
        return holds_source(path);
    }
    (host.knows(path) || has_source_name(path)) && !is_other_xml(path)
}

fn holds_source(folder: &Path) -> bool {
    let entries = ignore::WalkBuilder::new(folder)
        .standard_filters(false)
        .build();
    let mut entries = entries.flatten().take(MAX_SEARCHED);
    entries.any(|it| has_source_name(it.path()) && !is_other_xml(it.path()))
}

fn has_source_name(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    extension == "toml"
        || Format::from_extension(&extension).is_some()
        || is_magicdraw_project(path)
}

/// Builds write much XML that holds neither a model nor objects.
fn is_other_xml(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == "xml") && Disk.xml_kind(path) == XmlKind::Other
}
