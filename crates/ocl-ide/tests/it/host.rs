//! What the host keeps in memory.

use ocl_ide::{AnalysisHost, Options};
use ocl_workspace::fixture::MemoryFileSystem;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[test]
fn closed_files_are_let_go_and_open_ones_stay() {
    let mut host = AnalysisHost::new(Arc::new(MemoryFileSystem::default()), Options::default());
    host.set_buffer(Path::new("/open.ocl"), "-- open".into());
    for index in 0..1000 {
        let path = PathBuf::from(format!("/{index}.ocl"));
        host.set_buffer(&path, "-- closed".into());
        host.close_buffer(&path);
    }
    assert!(host.known_count() < 200);
    let analysis = host.analysis();
    assert_eq!(
        &*analysis
            .text(analysis.file(Path::new("/open.ocl")))
            .unwrap(),
        "-- open"
    );
}
