//! The pages that diagnostics link to. They are written to the cache folder, so no network is needed.

use std::collections::BTreeMap;

use ocl_ide::Code;
use parking_lot::Mutex;
use tower_lsp::lsp_types::Url;

use super::uris::{CACHE, write_cached};
use crate::explanation::write_explanation;

/// `None` if the page cannot be written.
pub(super) fn link(code: Code) -> Option<Url> {
    static LINKS: Mutex<BTreeMap<Code, Option<Url>>> = Mutex::new(BTreeMap::new());

    let mut links = LINKS.lock();
    let link = links.entry(code).or_insert_with(|| write_page(code));
    link.clone()
}

fn write_page(code: Code) -> Option<Url> {
    let mut page = b"# ".to_vec();
    write_explanation(&mut page, code, &code.explanation()?).ok()?;

    let path = CACHE.join("diagnostics").join(code.name());
    let path = path.with_extension("md");
    write_cached(&path, &page)
        .inspect_err(|error| tracing::warn!("cannot write {path:?}: {error}"))
        .ok()?;
    Url::from_file_path(path).ok()
}
