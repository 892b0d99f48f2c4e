//! Changes a file's text, and nothing else about it.

use std::fs;
use std::io::{self, Seek, Write};
use std::path::Path;

use anyhow::{anyhow, bail};
use ocl_ide::{FileEncoding, decode};
use tempfile::NamedTempFile;

use super::{read_bytes, reason};

/// Replaces a file's text `old` by `new`. The file keeps its encoding, permissions, owner and hard links.
pub(crate) fn rewrite(path: &Path, old: &str, new: &str) -> anyhow::Result<()> {
    let plain = |error: io::Error| anyhow!(reason(&error));
    let path = fs::canonicalize(path).map_err(plain)?;
    let old_bytes = read_bytes(&path).map_err(anyhow::Error::msg)?;
    let current = decode(&old_bytes);
    if current.text == new {
        // It was rewritten under another of its hard links.
        return Ok(());
    }
    if current.text != old {
        bail!("it changed in the meantime");
    }

    let metadata = fs::metadata(&path).map_err(plain)?;
    if metadata.permissions().readonly() {
        bail!("it is read-only");
    }
    let new_bytes = encode(&current.encoding, new)?;

    // A rename asks only for the folder's permission, so this is what asks for the file's.
    let file = fs::File::options().write(true).open(&path).map_err(plain)?;
    match stand_in(&path, &metadata) {
        Some(stand_in) => persist(stand_in, &path, &new_bytes).map_err(plain),
        None => overwrite(file, &old_bytes, &new_bytes),
    }
}

pub(crate) fn encode(encoding: &FileEncoding, text: &str) -> anyhow::Result<Vec<u8>> {
    match encoding.encode(text) {
        Some(bytes) => Ok(bytes),
        None if encoding.doubt().is_some() => bail!("its encoding is uncertain; save it as UTF-8"),
        None => bail!("the result does not fit {}", encoding.name()),
    }
}

/// Writes a new read-only file beside `path` and renames it, so that no reader sees half a file.
pub(crate) fn write_read_only(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let file = NamedTempFile::new_in(path.parent().unwrap_or(path))?;
    let writable = file.as_file().metadata()?.permissions();
    let mut read_only = writable.clone();
    read_only.set_readonly(true);
    file.as_file().set_permissions(read_only.clone())?;
    if !cfg!(windows) {
        return persist(file, path, bytes);
    }

    // Windows replaces no read-only file, and there a temporary file loses its attributes when it is kept.
    if path.exists() {
        fs::set_permissions(path, writable)?;
    }
    persist(file, path, bytes)?;
    fs::set_permissions(path, read_only)
}

/// An empty file that can take the place of the one at `path` and look the same, if there can be one.
#[cfg(unix)]
fn stand_in(path: &Path, original: &fs::Metadata) -> Option<NamedTempFile> {
    use std::os::unix::fs::{MetadataExt, fchown};

    if original.nlink() > 1 {
        return None;
    }

    let file = NamedTempFile::new_in(path.parent()?).ok()?;
    fchown(file.as_file(), Some(original.uid()), Some(original.gid())).ok()?;
    file.as_file()
        .set_permissions(original.permissions())
        .ok()?;
    Some(file)
}

/// The standard library tells neither the owner nor the links of a file on Windows.
#[cfg(not(unix))]
fn stand_in(_: &Path, _: &fs::Metadata) -> Option<NamedTempFile> {
    None
}

fn persist(mut file: NamedTempFile, path: &Path, bytes: &[u8]) -> io::Result<()> {
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}

/// Writes in place. The file is cut only at the end, so the old bytes still fit when the disk is full.
fn overwrite(mut file: fs::File, old: &[u8], new: &[u8]) -> anyhow::Result<()> {
    let mut write = |bytes: &[u8]| {
        file.rewind()?;
        file.write_all(bytes)?;
        file.set_len(bytes.len() as u64)?;
        file.sync_all()
    };

    let Err(error) = write(new) else {
        return Ok(());
    };
    if write(old).is_err() {
        bail!("{}, and its old text could not be put back", reason(&error));
    }
    bail!(reason(&error))
}
