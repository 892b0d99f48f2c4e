//! The only way in for files. The binary implements it, so the analysis does no I/O itself.

use std::fmt;
use std::path::{Path, PathBuf};

use ocl_model::{FileEncoding, XmlKind, sniff};

/// In bytes. The largest models seen in public repositories have under 4 MB.
pub const MAX_FILE_SIZE: usize = 64 << 20;

/// For the objects of a model, which are streamed.
pub const MAX_INSTANCE_FILE_SIZE: usize = 1 << 30;

pub trait FileSystem: Send + Sync {
    /// The file's decoded text. That of an archive or of a modelling tool's own file is empty.
    fn read(&self, path: &Path) -> Result<String, ReadError>;

    /// What lies directly in a folder, without hidden entries. Empty if it cannot be listed.
    /// For an archive it is the files at any depth.
    fn list(&self, folder: &Path) -> Listing;

    /// Whether an XML file opens as a model does. It spares reading every XML file whole.
    fn is_xml_model(&self, path: &Path) -> bool;

    /// What the start of any file shows it to be.
    fn xml_kind(&self, path: &Path) -> XmlKind {
        sniff(&self.read(path).unwrap_or_default())
    }

    /// How [`read`](Self::read) decodes the file.
    fn encoding(&self, _: &Path) -> FileEncoding {
        FileEncoding::default()
    }

    /// The path, from its folder, that an entry is another name for: a link's target, or its own name in
    /// the letter case that the folder keeps.
    fn alias_target(&self, _: &Path) -> Option<PathBuf> {
        None
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Listing {
    pub files: Vec<PathBuf>,
    pub folders: Vec<PathBuf>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ReadError {
    Missing,
    TooLarge,
    /// An archive, or an entry of one.
    UnpacksTooLarge,
    /// The reason, such as "it is a folder".
    Other(String),
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ReadError::Missing => f.write_str("it does not exist"),
            ReadError::TooLarge => write!(
                f,
                "it is larger than the limit of {} MB",
                MAX_FILE_SIZE >> 20
            ),
            ReadError::UnpacksTooLarge => write!(
                f,
                "it unpacks to more than the limit of {} MB",
                MAX_FILE_SIZE >> 20
            ),
            ReadError::Other(reason) => f.write_str(reason),
        }
    }
}
