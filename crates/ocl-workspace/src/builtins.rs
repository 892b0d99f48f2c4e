//! The files that the binary carries.

use std::path::Path;

use crate::{Db, File};

/// The folder that built-in files seem to lie in. It is never looked for on the disk.
pub const BUILTIN_FOLDER: &str = "/<built-in>";

/// The model of OCL itself, which a file listed under `rules` sees.
pub const OCL_PACKAGE_FILE: &str = "OCL.oclinecore";

/// The one declaration of the standard library. "Go to definition" opens it.
pub const LIBRARY_FILE: &str = "standard-library.ocllib";
pub const LIBRARY_TEXT: &str = include_str!("builtins/standard-library.ocllib");

/// Built-in files beside the models of `ocl-model`, by file name and text.
const OWN_FILES: &[(&str, &str)] = &[
    (LIBRARY_FILE, LIBRARY_TEXT),
    (OCL_PACKAGE_FILE, include_str!("builtins/OCL.oclinecore")),
];

/// The name and text of every built-in file.
pub fn builtin_files() -> impl Iterator<Item = (&'static str, &'static str)> {
    let models = ocl_model::BUILTINS
        .iter()
        .map(|builtin| (builtin.file_name, builtin.text));
    models.chain(OWN_FILES.iter().copied())
}

impl File {
    /// The built-in file with this name.
    pub fn builtin(db: &dyn Db, name: &str) -> File {
        db.file(&Path::new(BUILTIN_FOLDER).join(name))
    }
}

pub(crate) fn text_at(path: &Path) -> Option<&'static str> {
    let wanted = path.strip_prefix(BUILTIN_FOLDER).ok()?;
    builtin_files()
        .find(|(name, _)| wanted == Path::new(name))
        .map(|(_, text)| text)
}

pub(crate) fn for_uri(db: &dyn Db, uri: &str) -> Option<File> {
    ocl_model::builtin_for_uri(uri).map(|builtin| File::builtin(db, builtin.file_name))
}
