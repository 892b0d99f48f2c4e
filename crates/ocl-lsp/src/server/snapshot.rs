//! What a handler works on: the analysis, the open documents and the client's configuration at one moment.

use std::cell::RefCell;
use std::sync::Arc;

use ocl_ide::{Analysis, Cancelled, File};
use rustc_hash::FxHashMap;
use tower_lsp::jsonrpc;
use tower_lsp::lsp_types::Url;

use super::config::Config;
use super::state::{Documents, OpenDocument, State, path_of};
use super::uris;
use crate::lines::Lines;

pub(super) type Reply<T> = Result<T, Failure>;

pub(super) enum Failure {
    /// A change to the workspace stopped the work.
    Cancelled,
    /// There is no such file, so the reply is an empty one.
    Nothing,
    Error(jsonrpc::Error),
}

impl From<Cancelled> for Failure {
    fn from(cancelled: Cancelled) -> Failure {
        match cancelled {
            Cancelled::PropagatedPanic => Failure::Error(jsonrpc::Error::internal_error()),
            _ => Failure::Cancelled,
        }
    }
}

pub(super) struct Snapshot {
    pub(super) config: Arc<Config>,
    documents: Arc<Documents>,
    closed_files: RefCell<FxHashMap<File, Arc<Lines>>>,
    /// Last, so that a waiting change finds the rest dropped and need not copy it.
    pub(super) analysis: Analysis,
}

impl Snapshot {
    pub(super) fn new(state: &State) -> Snapshot {
        let (config, documents) = (state.config.clone(), state.documents.clone());
        Snapshot {
            config,
            documents,
            closed_files: RefCell::default(),
            analysis: state.host.analysis(),
        }
    }

    /// The file need not be open.
    pub(super) fn file(&self, uri: &Url) -> Reply<File> {
        Ok(self
            .analysis
            .file(&path_of(&self.documents, uri).ok_or(Failure::Nothing)?))
    }

    /// For an open document, as the client spells it. A built-in file is written to the cache folder.
    pub(super) fn uri(&self, file: File) -> Reply<Url> {
        let open = self.open_document(file).map(|open| open.uri.clone());
        open.or_else(|| uris::from_path(self.analysis.path(file)))
            .ok_or(Failure::Nothing)
    }

    pub(super) fn open_document(&self, file: File) -> Option<&OpenDocument> {
        self.documents.get(self.analysis.path(file))
    }

    pub(super) fn open_files(&self) -> Vec<File> {
        self.documents
            .keys()
            .map(|path| self.analysis.file(path))
            .collect()
    }

    pub(super) fn lines(&self, file: File) -> Reply<Arc<Lines>> {
        if let Some(open) = self.open_document(file) {
            return Ok(open.lines.clone());
        }
        let text = self.analysis.text(file)?;
        Ok(self
            .closed_files
            .borrow_mut()
            .entry(file)
            .or_insert_with(|| Arc::new(Lines::new(text)))
            .clone())
    }
}
