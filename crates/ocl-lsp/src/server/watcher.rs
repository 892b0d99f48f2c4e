//! Notices changes on the disk. The client watches its workspace if it can, and the server the rest.

pub(super) mod changes;
mod poller;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use notify::event::ModifyKind;
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher};
use serde_json::json;
use tokio::sync::mpsc;
use tokio::time::MissedTickBehavior;
use tower_lsp::lsp_types::Registration;

use self::poller::Poller;
use super::state::Server;

const MAX_PAUSE: Duration = Duration::from_secs(1);
const POLL_PERIOD: Duration = Duration::from_secs(1);

/// On Windows a watch holds its folder open, so that the folders around it cannot be renamed or deleted.
/// One watch for a whole tree costs no more there.
const MODE: RecursiveMode = if cfg!(windows) {
    RecursiveMode::Recursive
} else {
    RecursiveMode::NonRecursive
};

pub(super) async fn register_with_client(server: Arc<Server>) {
    if !server.config().watches_files() {
        return;
    }

    // No narrower pattern will do: a model chooses the extension of its instance files, and a folder has none.
    let registration = Registration {
        id: "ocl/files".to_owned(),
        method: "workspace/didChangeWatchedFiles".to_owned(),
        register_options: Some(json!({"watchers": [{"globPattern": "**/*"}]})),
    };
    if let Err(error) = server.client.register_capability(vec![registration]).await {
        tracing::warn!("the client does not watch files, so the server does: {error}");
        Arc::make_mut(&mut server.state.lock().config).refuses_to_watch = true;
        server.computed.notify_one();
    }
}

/// Watches each folder that the analysis has looked into.
pub(super) async fn run(server: Arc<Server>) {
    let (sender, mut events) = mpsc::unbounded_channel();
    let watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
        // Our own reading counts as an access.
        if let Ok(event) = event
            && !event.kind.is_access()
        {
            let _ = sender.send(event);
        }
    });
    let watcher = match watcher {
        Ok(watcher) => watcher,
        Err(error) => return tracing::warn!("cannot watch files: {error}"),
    };

    let mut watches = Watches {
        server: &server,
        watcher,
        folders: BTreeSet::new(),
        poller: Poller::default(),
        planned_for: None,
    };
    let mut polls = tokio::time::interval(POLL_PERIOD);
    polls.set_missed_tick_behavior(MissedTickBehavior::Delay);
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
            _ = polls.tick() => watches.poll(),
        }
    }
}

struct Watches<'a> {
    server: &'a Server,
    watcher: RecommendedWatcher,
    folders: BTreeSet<PathBuf>,
    poller: Poller,
    /// How much the analysis knew at the last plan, and which folders the client watched.
    planned_for: Option<(usize, Vec<PathBuf>)>,
}

#[derive(Default)]
struct Plan {
    watched: BTreeSet<PathBuf>,
    polled: BTreeSet<PathBuf>,
}

impl Watches<'_> {
    fn follow_analysis(&mut self) {
        let Some(Plan { watched, polled }) = self.plan() else {
            return;
        };
        for gone in self.folders.extract_if(.., |it| !watched.contains(it)) {
            let _ = self.watcher.unwatch(&gone);
        }

        let mut added: Vec<PathBuf> = Vec::new();
        for folder in watched {
            if !self.folders.insert(folder.clone()) {
                continue;
            }
            if let Err(error) = self.watcher.watch(&folder, MODE) {
                tracing::info!("cannot watch {folder:?}: {error}");
            }
            if added.last().is_none_or(|above| !folder.starts_with(above)) {
                added.push(folder);
            }
        }
        added.extend(self.poller.follow(polled));

        // What was read before it was watched may have changed in between.
        changes::take_in(self.server, added);
    }

    /// `None` if the last plan holds.
    fn plan(&mut self) -> Option<Plan> {
        let state = self.server.state.lock();
        let mut clients_roots = Vec::new();
        if state.config.watches_files() {
            clients_roots.clone_from(&state.host.options().roots);
        }

        let basis = Some((state.host.known_count(), clients_roots.clone()));
        if self.planned_for == basis {
            return None;
        }
        self.planned_for = basis;

        let is_ours = |path: &PathBuf| !clients_roots.iter().any(|root| path.starts_with(root));
        let is_folder = |path: &Path| self.folders.contains(path) || path.is_dir();
        let mut plan = Plan::default();
        let known_folders = state.host.known_folders();
        for folder in known_folders.into_iter().filter(is_ours) {
            let outermost_missing = folder.ancestors().take_while(|it| !is_folder(it)).last();
            match outermost_missing {
                Some(missing) => plan.polled.insert(missing.to_owned()),
                None => plan.watched.insert(folder),
            };
        }

        let signposts = state.host.known_signposts();
        plan.polled.extend(signposts.into_iter().filter(is_ours));
        plan.polled
            .retain(|path| path.parent().is_none_or(|it| !plan.watched.contains(it)));
        if MODE == RecursiveMode::Recursive {
            let all = plan.watched.clone();
            let is_outermost =
                |folder: &PathBuf| !folder.ancestors().skip(1).any(|it| all.contains(it));
            plan.watched.retain(is_outermost);
        }
        Some(plan)
    }

    fn poll(&mut self) {
        let changed = self.poller.changed();
        if changed.is_empty() {
            return;
        }

        changes::take_in(self.server, changed);
        self.planned_for = None;
        self.follow_analysis();
    }

    fn take_in(&mut self, events: impl Iterator<Item = Event>) {
        let mut paths = BTreeSet::new();
        for event in events {
            if event.need_rescan() {
                let disks = self.folders.iter().filter_map(|it| it.ancestors().last());
                paths.extend(disks.map(Path::to_owned));
            }

            let is_write = matches!(event.kind, EventKind::Modify(kind) if !matches!(kind, ModifyKind::Name(_)));
            for path in event.paths {
                if is_write && !changes::write_matters(self.server, &path) {
                    continue;
                }
                if !is_write && (self.folders.contains(&path) || path.is_dir()) {
                    self.forget(&path);
                }
                paths.insert(path);
            }
        }

        changes::take_in(self.server, paths);
        self.follow_analysis();
    }

    /// A watch does not carry over to another folder of the same name.
    fn forget(&mut self, moved: &Path) {
        for folder in self.folders.extract_if(.., |it| it.starts_with(moved)) {
            let _ = self.watcher.unwatch(&folder);
        }
        self.planned_for = None;
    }
}
