//! Converts between the client's URIs and the paths that name files in the analysis.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use ocl_ide::{BUILTIN_FOLDER, Format, builtin_files, normalize};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use tower_lsp::lsp_types::Url;

use super::unpacked;
use crate::disk;

/// Where the built-in files are written, so that any editor can open them.
pub(super) static CACHE: LazyLock<PathBuf> = LazyLock::new(|| {
    let cache = dirs::cache_dir().unwrap_or_else(std::env::temp_dir);
    with_lower_drive(cache.join("ocl-lsp").join(env!("CARGO_PKG_VERSION")))
});

/// Every spelling of a `file:` URI gives the same path.
pub(super) fn to_path(uri: &Url) -> Option<PathBuf> {
    let path = (uri.scheme() == "file").then(|| uri.to_file_path().ok())??;
    let path = with_lower_drive(normalize(&path));
    if let Some(entry) = unpacked::original(&path) {
        return Some(entry);
    }

    let cached = builtin_files().find(|(name, _)| path.ends_with(name) && path == CACHE.join(name));
    Some(cached.map_or(path, |(name, _)| Path::new(BUILTIN_FOLDER).join(name)))
}

/// A path for a document that is no file, such as an `untitled:` one. It sees the models of `folder`,
/// unless its URI says where it will be saved.
pub(super) fn stand_in(uri: &Url, language: &str, folder: Option<&PathBuf>) -> PathBuf {
    if let Some(path) = future_path(uri)
        && let Some(name) = path.file_name()
    {
        return path.with_file_name(format!("<unsaved> {}", name.display()));
    }

    let extensions = [uri.path().rsplit('.').next().unwrap_or_default(), language];
    let extension = extensions
        .into_iter()
        .find(|it| Format::from_extension(it).is_some())
        .unwrap_or("ocl");
    let name = format!(
        "{}.{extension}",
        utf8_percent_encode(uri.as_str(), NON_ALPHANUMERIC)
    );
    folder
        .map_or(Path::new("/<untitled>"), PathBuf::as_path)
        .join(name)
}

/// That of `untitled:/work/example.soil`, if it has an extension that the server knows.
fn future_path(uri: &Url) -> Option<PathBuf> {
    if uri.scheme() != "untitled" || !uri.path().starts_with('/') {
        return None;
    }

    let path = to_path(&Url::parse(&format!("file://{}", uri.path())).ok()?)?;
    Format::from_extension(path.extension()?.to_str()?)?;
    Some(path)
}

pub(super) fn from_path(path: &Path) -> Option<Url> {
    if let Some(copy) = unpacked::copy_of(path) {
        return Url::from_file_path(copy).ok();
    }

    let Ok(wanted) = path.strip_prefix(BUILTIN_FOLDER) else {
        return Url::from_file_path(path).ok();
    };
    let (name, text) = builtin_files().find(|(name, _)| wanted == Path::new(name))?;
    let cached = CACHE.join(name);
    write_cached(&cached, text.as_bytes())
        .inspect_err(|error| tracing::warn!("cannot write {cached:?}: {error}"))
        .ok()?;
    Url::from_file_path(cached).ok()
}

pub(super) fn write_cached(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    if fs::read(path).is_ok_and(|written| written == bytes) {
        return Ok(());
    }
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    disk::write_read_only(path, bytes)
}

fn with_lower_drive(path: PathBuf) -> PathBuf {
    match path.to_str().and_then(|text| text.split_once(':')) {
        Some((drive, rest)) if cfg!(windows) && drive.len() == 1 => {
            format!("{}:{rest}", drive.to_lowercase()).into()
        }
        _ => path,
    }
}
