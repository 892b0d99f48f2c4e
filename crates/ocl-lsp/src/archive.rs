//! Reads jars and MagicDraw projects in place. Nothing is unpacked to the disk, and nothing is written.

use std::fs;
use std::io::{BufReader, Read};
use std::path::{Component, Path, PathBuf};

use ocl_ide::{MAX_FILE_SIZE, ReadError, is_magicdraw_model, is_magicdraw_project, split_entry};
use zip::ZipArchive;
use zip::result::ZipError;

use crate::disk;

type Archive = ZipArchive<BufReader<fs::File>>;

/// The archive and the entry that a path names. A real folder may be called `x.jar` too.
pub(crate) fn entry_at(path: &Path) -> Option<(&Path, String)> {
    let (archive, entry) = split_entry(path)?;
    if !archive.is_file() {
        return None;
    }

    let parts: Vec<_> = entry.iter().map(|part| part.to_string_lossy()).collect();
    Some((archive, parts.join("/")))
}

pub(crate) fn read_entry(path: &Path, name: &str) -> Result<Vec<u8>, ReadError> {
    let mut archive = open(path)?;
    let entry = archive.by_name(name).map_err(read_error)?;
    let size = entry.size();
    if size > MAX_FILE_SIZE as u64 {
        return Err(ReadError::UnpacksTooLarge);
    }

    // The size that the archive states may be false, so reading stops just after it.
    let mut bytes = Vec::new();
    match entry.take(size + 1).read_to_end(&mut bytes) {
        Ok(count) if count as u64 == size => Ok(bytes),
        _ => Err(ReadError::Other("the archive is damaged".to_owned())),
    }
}

/// Fails if the archive cannot be opened, or is a MagicDraw project without a model.
pub(crate) fn verify(path: &Path) -> Result<(), ReadError> {
    let entries = entries(path)?;
    if is_magicdraw_project(path) && !entries.iter().any(|entry| is_magicdraw_model(entry)) {
        return Err(ReadError::Other("it holds no MagicDraw model".to_owned()));
    }
    Ok(())
}

/// The paths of the files at any depth, but for compiled and source code.
pub(crate) fn entries(path: &Path) -> Result<Vec<PathBuf>, ReadError> {
    let archive = open(path)?;
    if is_magicdraw_project(path) && model_size(&archive) > MAX_FILE_SIZE as u64 {
        return Err(ReadError::UnpacksTooLarge);
    }

    let mut entries = Vec::new();
    for name in archive.file_names().flatten() {
        if name.ends_with('/') || name.ends_with(".class") || name.ends_with(".java") {
            continue;
        }

        // A name such as `../x` would stand for a file outside the archive.
        let entry = Path::new(&*name);
        if entry
            .components()
            .all(|it| matches!(it, Component::Normal(_)))
        {
            entries.push(path.join(entry));
        }
    }
    Ok(entries)
}

/// The entries of a MagicDraw project make one model, so the limit on a file holds for them together.
fn model_size(archive: &Archive) -> u64 {
    let mut size = 0_u64;
    for index in 0..archive.len() {
        if let Ok(entry) = archive.by_index_data(index)
            && entry
                .name()
                .is_ok_and(|it| is_magicdraw_model(Path::new(&*it)))
        {
            size = size.saturating_add(entry.size());
        }
    }
    size
}

fn open(path: &Path) -> Result<Archive, ReadError> {
    let (file, _) = disk::open(path)?;
    ZipArchive::new(BufReader::new(file)).map_err(|_| {
        let reason = "it is not a whole zip archive; it may be cut short, or a pointer of Git LFS";
        ReadError::Other(reason.to_owned())
    })
}

fn read_error(error: ZipError) -> ReadError {
    match error {
        ZipError::FileNotFound => ReadError::Missing,
        other => ReadError::Other(format!("it cannot be unpacked ({other})")),
    }
}
