//! What a handler works on: the analysis, the open documents and the client's configuration at one moment.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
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
    /// The workspace folders.
    pub(super) roots: Vec<PathBuf>,
    /// The publisher has evaluated the slow invariants since the last change.
    pub(super) has_slow_verdicts: bool,
    documents: Arc<Documents>,
    named_paths: RefCell<Vec<PathBuf>>,
    /// For each file asked about, the document that stands for it. One file may be open under two paths.
    open_paths: RefCell<FxHashMap<File, Option<PathBuf>>>,
    closed_files: RefCell<FxHashMap<File, Arc<Lines>>>,
    /// Last, so that a waiting change finds the rest dropped and need not copy it.
    pub(super) analysis: Analysis,
}

impl Snapshot {
    pub(super) fn new(state: &State) -> Snapshot {
        Snapshot {
            has_slow_verdicts: state.slow_verdicts_at == Some(state.clock),
            config: state.config.clone(),
            roots: state.host.options().roots.clone(),
            documents: state.documents.clone(),
            named_paths: RefCell::default(),
            open_paths: RefCell::default(),
            closed_files: RefCell::default(),
            analysis: state.host.analysis(),
        }
    }

    /// The file need not be open.
    pub(super) fn file(&self, uri: &Url) -> Reply<File> {
        let path = path_of(&self.documents, uri).ok_or(Failure::Nothing)?;
        self.named_paths.borrow_mut().push(path.clone());
        self.file_at(&path)
    }

    /// The documents that were asked for by their URI, which are those that the request is about.
    pub(super) fn named_paths(&self) -> Vec<PathBuf> {
        self.named_paths.borrow().clone()
    }

    /// Two documents of one file may differ. The one edited last counts, and the other gets no answers.
    pub(super) fn file_at(&self, path: &Path) -> Reply<File> {
        let file = self.analysis.file(path);
        let Some(open) = self.documents.get(path) else {
            return Ok(file);
        };

        if self.analysis.is_superseded(file, &open.lines.text)? {
            return Err(Failure::Nothing);
        }
        self.open_paths
            .borrow_mut()
            .insert(file, Some(path.to_owned()));
        Ok(file)
    }

    /// For an open document, as the client spells it. A built-in file is written to the cache folder.
    pub(super) fn uri(&self, file: File) -> Reply<Url> {
        let open = self.open_document(file).map(|open| open.uri.clone());
        open.or_else(|| uris::from_path(self.analysis.path(file)))
            .ok_or(Failure::Nothing)
    }

    pub(super) fn open_document(&self, file: File) -> Option<&OpenDocument> {
        let mut open_paths = self.open_paths.borrow_mut();
        let path = open_paths.entry(file).or_insert_with(|| {
            let own = self
                .documents
                .iter()
                .filter(|(path, _)| self.analysis.file(path) == file);
            own.max_by_key(|(_, open)| open.stamp)
                .map(|(path, _)| path.clone())
        });
        self.documents.get(path.as_ref()?)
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
        let mut closed_files = self.closed_files.borrow_mut();
        let lines = closed_files
            .entry(file)
            .or_insert_with(|| Arc::new(Lines::new(text)));
        Ok(lines.clone())
    }
}
