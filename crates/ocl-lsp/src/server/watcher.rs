//! Notices changes on the disk. The client watches its workspace if it can, and the server the rest.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use notify::event::ModifyKind;
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher};
use serde_json::json;
use tokio::sync::mpsc;
use tower_lsp::lsp_types::{Registration, WatchKind};

use super::state::Server;

const MAX_PAUSE: Duration = Duration::from_secs(1);
const WATCHED_FILES: &str = "**/*.{ocl,use,oclinecore,soil,cmd,ecore,uml,xmi,xml,mdxml,emx,efx,epx,uml2,puml,plantuml,pu,iuml,wsd,mdzip,jar,toml}";

pub(super) async fn register_with_client(server: Arc<Server>) {
    if !server.config().watches_files() {
        return;
    }
    // A folder that is moved or deleted gives one event, under a name with no extension.
    let folders = json!({"globPattern": "**/*", "kind": WatchKind::Create | WatchKind::Delete});
    let registration = Registration {
        id: "ocl/files".to_owned(),
        method: "workspace/didChangeWatchedFiles".to_owned(),
        register_options: Some(json!({"watchers": [{"globPattern": WATCHED_FILES}, folders]})),
    };
    if let Err(error) = server.client.register_capability(vec![registration]).await {
        tracing::warn!("the client does not watch files: {error}");
    }
}

/// Takes in files and folders that were created, changed or deleted.
pub(super) fn reload(server: &Server, paths: impl IntoIterator<Item = PathBuf>) {
    let is_in_git = |path: &PathBuf| path.components().any(|part| part.as_os_str() == ".git");
    for path in paths.into_iter().filter(|path| !is_in_git(path)) {
        let mut state = server.state.lock();
        let matters = if path.exists() {
            state.host.reload(&path)
        } else {
            state.host.remove(&path)
        };
        if matters {
            state.clock += 1;
            server.changed.notify_one();
        }
    }
}

/// Watches each folder that the analysis has looked into, and none below it.
pub(super) async fn run(server: Arc<Server>) {
    let (sender, mut events) = mpsc::unbounded_channel();
    let watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
        // Our own reading counts as an access.
        let _ = event
            .ok()
            .filter(|event| !event.kind.is_access())
            .map(|event| sender.send(event));
    });
    let Ok(watcher) = watcher.inspect_err(|error| tracing::warn!("cannot watch files: {error}"))
    else {
        return;
    };
    let mut watches = Watches {
        server: &server,
        watcher,
        folders: BTreeSet::new(),
        known_count: None,
    };
    let mut batch = Vec::new();
    loop {
        tokio::select! {
            () = server.computed.notified() => {
                let start = Instant::now();
                watches.follow_analysis();
                // While a huge workspace is being listed this is slow, and it shares its thread with the edits.
                tokio::time::sleep(MAX_PAUSE.min(start.elapsed() * 20)).await;
            }
            1.. = events.recv_many(&mut batch, usize::MAX) => watches.take_in(batch.drain(..)),
        }
    }
}

struct Watches<'a> {
    server: &'a Server,
    watcher: RecommendedWatcher,
    folders: BTreeSet<PathBuf>,
    known_count: Option<usize>,
}

impl Watches<'_> {
    fn follow_analysis(&mut self) {
        let Some(wanted) = self.wanted_folders() else {
            return;
        };
        for gone in self
            .folders
            .extract_if(.., |folder| !wanted.contains(folder))
        {
            let _ = self.watcher.unwatch(&gone);
        }
        let mut added: Vec<PathBuf> = Vec::new();
        for folder in wanted {
            if self.folders.contains(&folder) {
                continue;
            }
            if let Err(error) = self.watcher.watch(&folder, RecursiveMode::NonRecursive) {
                tracing::info!("cannot watch {folder:?}: {error}");
            }
            self.folders.insert(folder.clone());
            added.extend(
                added
                    .last()
                    .is_none_or(|above| !folder.starts_with(above))
                    .then_some(folder),
            );
        }
        // What was read before its folder was watched may have changed in between.
        reload(self.server, added);
    }

    /// `None` if they are as before. For a missing folder, the nearest one above it shows its creation.
    fn wanted_folders(&mut self) -> Option<BTreeSet<PathBuf>> {
        let state = self.server.state.lock();
        if self.known_count.replace(state.host.known_count()) == self.known_count {
            return None;
        }
        let roots = if state.config.watches_files() {
            &state.host.options().roots[..]
        } else {
            &[]
        };
        let existing = |folder: &Path| {
            folder
                .ancestors()
                .find(|it| self.folders.contains(*it) || it.is_dir())
                .map(Path::to_owned)
        };
        let known = state.host.known_folders();
        let own = known
            .iter()
            .filter(|folder| !roots.iter().any(|root| folder.starts_with(root)));
        Some(own.filter_map(|folder| existing(folder)).collect())
    }

    fn take_in(&mut self, events: impl Iterator<Item = Event>) {
        let mut paths = BTreeSet::new();
        for event in events {
            if event.need_rescan() {
                paths.extend(
                    self.folders
                        .iter()
                        .filter_map(|it| Some(it.ancestors().last()?.to_owned())),
                );
            }
            let is_write = matches!(event.kind, EventKind::Modify(kind) if !matches!(kind, ModifyKind::Name(_)));
            for path in event.paths {
                if !is_write && (self.folders.contains(&path) || path.is_dir()) {
                    self.forget(&path);
                }
                paths.extend(
                    (!is_write || self.server.state.lock().host.knows(&path)).then_some(path),
                );
            }
        }
        reload(self.server, paths);
        self.follow_analysis();
    }

    /// A watch does not carry over to another folder of the same name.
    fn forget(&mut self, moved: &Path) {
        for folder in self
            .folders
            .extract_if(.., |folder| folder.starts_with(moved))
        {
            let _ = self.watcher.unwatch(&folder);
        }
        self.known_count = None;
    }
}
