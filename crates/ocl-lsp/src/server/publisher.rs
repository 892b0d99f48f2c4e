//! Keeps the client's diagnostics current.
//!
//! There is no delay: a pass starts at every change, and the next change cancels it. Asking again for a
//! file that a change does not touch costs little, so no list of dependants is kept. Constraints are
//! evaluated and verified at the end of a pass, so that the static diagnostics never wait for that. Closed files come last.

mod closed_files;
mod evaluation;

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tokio::runtime::{Builder, Handle};
use tower_lsp::lsp_types::{Diagnostic, Url};

use self::closed_files::Sources;
use self::evaluation::Evaluated;
use super::handlers::diagnostics;
use super::snapshot::{Failure, Reply, Snapshot};
use super::state::Server;

#[derive(PartialEq)]
struct Publication {
    uri: Url,
    /// The version and its stamp, for an open document.
    version: Option<(i32, u64)>,
    diagnostics: Vec<Diagnostic>,
}

struct Publisher {
    server: Arc<Server>,
    worker: Handle,
    /// The state's clock when the present pass began.
    pass_start: u64,
    published: FxHashMap<PathBuf, Publication>,
    /// A client that pulls has to be told that some document's diagnostics changed without an edit to it.
    needs_refresh: bool,
    evaluated: FxHashMap<PathBuf, Evaluated>,
    needs_lens_refresh: bool,
    /// The documents that evaluating has added pushed diagnostics to.
    with_findings: FxHashSet<Url>,
    sources: Arc<Sources>,
}

pub(super) async fn run(server: Arc<Server>) {
    let mut publisher = Publisher {
        server,
        worker: single_worker(),
        pass_start: 0,
        published: FxHashMap::default(),
        needs_refresh: false,
        evaluated: FxHashMap::default(),
        needs_lens_refresh: false,
        with_findings: FxHashSet::default(),
        sources: Arc::default(),
    };
    loop {
        publisher.server.changed.notified().await;
        if let Err(Failure::Cancelled) = publisher.pass().await {
            publisher.server.changed.notify_one();
        }
    }
}

/// The allocator keeps freed memory for each thread, so passes that took turns on a pool would hold it many times over.
fn single_worker() -> Handle {
    let runtime = Builder::new_current_thread()
        .max_blocking_threads(1)
        .thread_stack_size(crate::STACK_SIZE)
        .build();
    // It lasts as long as the process, and a runtime may not be dropped inside another.
    runtime.map_or_else(
        |_| Handle::current(),
        |runtime| Box::leak(Box::new(runtime)).handle().clone(),
    )
}

impl Publisher {
    /// The document edited last comes first. The settings files and MagicDraw projects in use follow, open or not.
    async fn pass(&mut self) -> Reply<()> {
        self.pass_start = self.server.state.lock().clock;
        let mut open: Vec<(Reverse<u64>, PathBuf)> = self
            .server
            .state
            .lock()
            .documents
            .iter()
            .map(|(path, it)| (Reverse(it.stamp), path.clone()))
            .collect();
        open.sort();
        let mut settings = BTreeSet::new();
        for (_, path) in &open {
            settings.extend(self.update(path.clone()).await?);
        }
        let by_recency: Vec<PathBuf> = open.into_iter().map(|(_, path)| path).collect();
        let open: BTreeSet<PathBuf> = by_recency.iter().cloned().collect();
        for path in settings.difference(&open) {
            self.update(path.clone()).await?;
        }

        let in_use = &open | &settings;
        let checks_closed_files = self.server.config().settings.checks_closed_files;
        if !checks_closed_files {
            self.withdraw_all_but(&in_use).await;
        }
        self.refresh();
        self.evaluate_all(by_recency).await?;

        if checks_closed_files {
            self.update_closed_files(&in_use).await?;
        }
        Ok(())
    }

    /// A change that comes between two steps finds no work to cancel, so each step looks for one first.
    async fn step<R: Send + 'static>(
        &self,
        work: impl FnOnce(&Snapshot) -> Reply<R> + Send + 'static,
    ) -> Reply<R> {
        if self.server.state.lock().clock != self.pass_start {
            return Err(Failure::Cancelled);
        }
        self.server.compute_on(&self.worker, work).await
    }

    /// `None` if the work fails for another reason than an edit.
    async fn attempt<T: Send + 'static>(
        &self,
        path: &Path,
        work: impl FnOnce(&Snapshot, &Path) -> Reply<T> + Send + 'static,
    ) -> Reply<Option<T>> {
        let path = path.to_owned();
        let work = move |snapshot: &Snapshot| work(snapshot, &path);
        match self.step(work).await {
            Ok(result) => Ok(Some(result)),
            Err(Failure::Cancelled) => Err(Failure::Cancelled),
            Err(_) => Ok(None),
        }
    }

    async fn withdraw_all_but(&mut self, kept: &BTreeSet<PathBuf>) {
        let gone = self.published.extract_if(|path, _| !kept.contains(path));
        for (_, publication) in gone.collect::<Vec<_>>() {
            self.withdraw(publication).await;
        }
    }

    fn refresh(&mut self) {
        if std::mem::take(&mut self.needs_refresh) {
            let client = self.server.client.clone();
            tokio::spawn(async move { client.workspace_diagnostic_refresh().await });
        }
        if std::mem::take(&mut self.needs_lens_refresh)
            && self
                .server
                .config()
                .supports("/workspace/codeLens/refreshSupport")
        {
            let client = self.server.client.clone();
            tokio::spawn(async move { client.code_lens_refresh().await });
        }
    }

    async fn push(&self, publication: &Publication) {
        let Publication {
            uri,
            version,
            diagnostics,
        } = publication;
        let all = diagnostics
            .iter()
            .cloned()
            .chain(self.server.state.lock().evaluated(uri))
            .collect();
        self.server
            .client
            .publish_diagnostics(uri.clone(), all, version.map(|(version, _)| version))
            .await;
    }

    /// Returns the file's settings files, and the entries of the MagicDraw projects that it uses.
    async fn update(&mut self, path: PathBuf) -> Reply<Vec<PathBuf>> {
        let Some((publication, settings)) = self.attempt(&path, check).await? else {
            return Ok(Vec::new());
        };
        self.publish(path, publication).await;
        Ok(settings)
    }

    async fn publish(&mut self, path: PathBuf, new: Publication) {
        let old = self.published.remove(&path);
        let is_news = old.as_ref().map_or(
            new.version.is_some() || !new.diagnostics.is_empty(),
            |old| *old != new,
        );
        if is_news && self.is_pushed(&new) {
            self.push(&new).await;
        } else if is_news {
            // The client pulls after each edit, but its answer may predate a later change elsewhere.
            self.needs_refresh |= new
                .version
                .is_some_and(|(_, stamp)| self.server.state.lock().clock > stamp);
            if let Some(old) = old {
                self.withdraw(old).await;
            }
        }
        self.published.insert(path, new);
    }

    async fn withdraw(&mut self, publication: Publication) {
        let had_findings = self.with_findings.remove(&publication.uri);
        if self.is_pushed(&publication) && (had_findings || !publication.diagnostics.is_empty()) {
            self.server
                .client
                .publish_diagnostics(publication.uri, Vec::new(), None)
                .await;
        }
    }

    fn is_pushed(&self, publication: &Publication) -> bool {
        publication.version.is_none() || !self.server.config().pulls_diagnostics()
    }
}

fn check(snapshot: &Snapshot, path: &Path) -> Reply<(Publication, Vec<PathBuf>)> {
    let analysis = &snapshot.analysis;
    let file = snapshot.file_at(path)?;
    let version = snapshot
        .open_document(file)
        .map(|open| (open.version, open.stamp));
    let diagnostics = diagnostics::of_file(snapshot, file)?;
    let mut settings: Vec<PathBuf> = analysis
        .settings_files(file)?
        .into_iter()
        .map(|it| analysis.path(it).to_owned())
        .collect();

    // No editor opens such a project, so nothing else would show the mistakes in it.
    for used in [analysis.model_entries(file)?, analysis.files_seen_by(file)?].concat() {
        let path = analysis.path(used);
        let is_entry = path.parent().is_some_and(ocl_ide::is_magicdraw_project);
        if is_entry && analysis.library(used)?.is_none() {
            settings.push(path.to_owned());
        }
    }

    Ok((
        Publication {
            uri: snapshot.uri(file)?,
            version,
            diagnostics,
        },
        settings,
    ))
}
