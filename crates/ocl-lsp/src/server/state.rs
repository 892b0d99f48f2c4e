//! The server's state, the changes that the client makes to it, and the way to compute on it.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use ocl_ide::{AnalysisHost, CancellationToken, Options};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use tokio::runtime::Handle;
use tokio::sync::Notify;
use tower_lsp::lsp_types::{Diagnostic, TextDocumentContentChangeEvent, TextDocumentItem, Url};
use tower_lsp::{Client, jsonrpc};

use super::config::Config;
use super::snapshot::{Failure, Reply, Snapshot};
use super::{convert, uris};
use crate::disk::Disk;
use crate::lines::Lines;

pub(super) struct Server {
    pub(super) client: Client,
    /// Never held across an `await`, and never taken by a worker.
    pub(super) state: Mutex<State>,
    /// Wakes the publisher of diagnostics.
    pub(super) changed: Notify,
    /// Wakes the watcher when queries may have read further folders.
    pub(super) computed: Notify,
    /// Wakes the task that applies [`State::postponed`].
    pub(super) postponed: Notify,
    /// Each computation in progress holds a clone.
    computations: Arc<()>,
}

pub(super) struct State {
    pub(super) host: AnalysisHost,
    pub(super) documents: Arc<Documents>,
    pub(super) config: Arc<Config>,
    /// What evaluating found in each open document, with the stamp of the version that it saw.
    pub(super) evaluated: FxHashMap<PathBuf, (u64, Vec<Diagnostic>)>,
    /// The clock at which slow invariants were last evaluated.
    pub(super) slow_verdicts_at: Option<u64>,
    /// Counts the changes.
    pub(super) clock: u64,
    /// Changes on the disk that the analysis has not been told of yet.
    pub(super) postponed: BTreeSet<PathBuf>,
}

#[derive(Clone)]
pub(super) struct OpenDocument {
    /// As the client spells it.
    pub(super) uri: Url,
    pub(super) version: i32,
    /// When this version arrived. Unlike `version`, it never repeats.
    pub(super) stamp: u64,
    pub(super) lines: Arc<Lines>,
}

pub(super) type Documents = FxHashMap<PathBuf, OpenDocument>;

pub(super) fn path_of(documents: &Documents, uri: &Url) -> Option<PathBuf> {
    uris::to_path(uri).or_else(|| {
        Some(
            documents
                .iter()
                .find(|(_, open)| open.uri == *uri)?
                .0
                .clone(),
        )
    })
}

impl Server {
    pub(super) fn new(client: Client) -> Server {
        let host = AnalysisHost::new(Arc::new(Disk), Options::default());
        let state = State {
            host,
            documents: Arc::default(),
            config: Arc::default(),
            evaluated: FxHashMap::default(),
            slow_verdicts_at: None,
            clock: 0,
            postponed: BTreeSet::new(),
        };
        Server {
            client,
            state: Mutex::new(state),
            changed: Notify::new(),
            computed: Notify::new(),
            postponed: Notify::new(),
            computations: Arc::default(),
        }
    }

    pub(super) fn config(&self) -> Arc<Config> {
        self.state.lock().config.clone()
    }

    pub(super) fn is_busy(&self) -> bool {
        Arc::strong_count(&self.computations) > 1
    }

    /// Makes a change, after which diagnostics are published again where they differ.
    pub(super) fn change(&self, change: impl FnOnce(&mut State)) {
        let mut state = self.state.lock();
        state.clock += 1;
        change(&mut state);
        self.changed.notify_one();
    }

    /// Runs a request's handler on a snapshot. An edit to the document that the request names makes
    /// its positions stale, so that ends it. After any other change it runs again.
    pub(super) async fn read<P, R>(
        &self,
        params: P,
        handler: fn(&Snapshot, P) -> Reply<R>,
    ) -> jsonrpc::Result<R>
    where
        P: Clone + Send + 'static,
        R: Default + Send + 'static,
    {
        let asked_at = self.state.lock().clock;
        loop {
            let params = params.clone();
            let work = move |snapshot: &Snapshot| {
                let reply = handler(snapshot, params);
                Ok((reply, snapshot.named_paths()))
            };
            let (reply, named) = match self.compute(work).await {
                Ok(outcome) => outcome,
                Err(failure) => (Err(failure), Vec::new()),
            };

            match reply {
                Ok(result) => return Ok(result),
                Err(Failure::Nothing) => return Ok(R::default()),
                Err(Failure::Error(error)) => return Err(error),
                Err(Failure::Cancelled) => {
                    let state = self.state.lock();
                    if named.iter().any(|it| state.is_edited_since(it, asked_at)) {
                        return Err(jsonrpc::Error::content_modified());
                    }
                }
            }
        }
    }

    /// Takes a snapshot at once and works on it on another thread. Dropping the future stops the work.
    pub(super) async fn compute<R: Send + 'static>(
        &self,
        work: impl FnOnce(&Snapshot) -> Reply<R> + Send + 'static,
    ) -> Reply<R> {
        self.compute_on(&Handle::current(), work).await
    }

    /// Like [`Server::compute`], on one of the given runtime's blocking threads.
    pub(super) async fn compute_on<R: Send + 'static>(
        &self,
        workers: &Handle,
        work: impl FnOnce(&Snapshot) -> Reply<R> + Send + 'static,
    ) -> Reply<R> {
        let _computation = self.computations.clone();
        let snapshot = Snapshot::new(&self.state.lock());
        let _stop = StopOnDrop(snapshot.analysis.cancellation_token());
        let result = workers.spawn_blocking(move || work(&snapshot)).await;
        self.computed.notify_one();
        result.unwrap_or_else(|_| Err(Failure::Error(jsonrpc::Error::internal_error())))
    }
}

struct StopOnDrop(CancellationToken);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

impl State {
    pub(super) fn open(&mut self, item: TextDocumentItem) {
        let stand_in = || {
            uris::stand_in(
                &item.uri,
                &item.language_id,
                self.host.options().roots.first(),
            )
        };
        let path = path_of(&self.documents, &item.uri).unwrap_or_else(stand_in);
        self.set_text(
            path,
            item.uri,
            item.version,
            Arc::new(Lines::new(item.text.into())),
        );
    }

    pub(super) fn edit(
        &mut self,
        uri: Url,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) {
        let path = path_of(&self.documents, &uri);
        let Some((path, open)) = path.and_then(|it| self.documents.get_key_value(&it)) else {
            return tracing::warn!("ignoring an edit to {uri}, which is not open");
        };

        let mut lines = open.lines.clone();
        for change in changes {
            let text = match change.range {
                Some(range) => {
                    let range = convert::text_range(&lines, range, self.config.columns);
                    let before = &lines.text[..range.start().into()];
                    let after = &lines.text[range.end().into()..];
                    [before, &change.text, after].concat()
                }
                None => change.text,
            };
            lines = Arc::new(Lines::new(text.into()));
        }
        self.set_text(path.clone(), open.uri.clone(), version, lines);
    }

    pub(super) fn close(&mut self, uri: &Url) {
        if let Some(path) =
            path_of(&self.documents, uri).filter(|path| self.documents.contains_key(path))
        {
            self.host.close_buffer(&path);
            self.evaluated.remove(&path);
            Arc::make_mut(&mut self.documents).remove(&path);
        }
    }

    /// What evaluating has found in the document's present version. It never waits for more.
    pub(super) fn evaluated(&self, uri: &Url) -> Vec<Diagnostic> {
        let current = |path: PathBuf| {
            let (stamp, diagnostics) = self.evaluated.get(&path)?;
            (self.documents.get(&path)?.stamp == *stamp).then(|| diagnostics.clone())
        };
        path_of(&self.documents, uri)
            .and_then(current)
            .unwrap_or_default()
    }

    fn is_edited_since(&self, path: &PathBuf, time: u64) -> bool {
        let open = self.documents.get(path);
        open.is_some_and(|open| open.stamp > time)
    }

    pub(super) fn change_roots(&mut self, added: &[Url], removed: &[Url]) {
        let mut options = self.host.options().clone();
        let removed: Vec<PathBuf> = removed.iter().filter_map(uris::to_path).collect();
        options.roots.retain(|root| !removed.contains(root));
        options.roots.extend(added.iter().filter_map(uris::to_path));
        self.host.set_options(options);
    }

    fn set_text(&mut self, path: PathBuf, uri: Url, version: i32, lines: Arc<Lines>) {
        self.host.set_buffer(&path, lines.text.clone());
        Arc::make_mut(&mut self.documents).insert(
            path,
            OpenDocument {
                uri,
                version,
                stamp: self.clock,
                lines,
            },
        );
    }
}
