//! The later stages of a pass. Each is published as soon as it ends, so nothing quick waits for something slow.

use std::path::{Path, PathBuf};

use ocl_ide::Manner;
use tower_lsp::lsp_types::Diagnostic;

use super::Publisher;
use crate::guard;
use crate::server::snapshot::{Failure, Reply, Snapshot};

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    QuickInvariants,
    Proofs,
    AllInvariants,
}

/// What the stages have last found in an open document.
#[derive(Default)]
pub(super) struct Evaluated {
    /// That of the version which the diagnostics are for.
    stamp: u64,
    violations: Vec<Diagnostic>,
    proofs: Vec<Diagnostic>,
    lenses: Option<Vec<String>>,
    /// What the lines of a script show.
    outputs: Vec<String>,
}

/// What one stage finds in one version.
struct Found {
    stamp: u64,
    diagnostics: Vec<Diagnostic>,
    lenses: Vec<String>,
    is_pending: bool,
}

impl Publisher {
    pub(super) async fn evaluate_all(&mut self, open: Vec<PathBuf>) -> Reply<()> {
        self.evaluated.retain(|path, _| open.contains(path));

        let mut slow = Vec::new();
        for path in &open {
            if self.evaluate(path, Stage::QuickInvariants).await? {
                slow.push(path);
            }
            self.refresh();
        }
        for path in &open {
            self.evaluate(path, Stage::Proofs).await?;
            self.refresh();
        }
        for path in slow {
            self.evaluate(path, Stage::AllInvariants).await?;
            self.server.state.lock().slow_verdicts_at = Some(self.pass_start);
            self.refresh();
        }

        let config = self.server.config();
        if config.supports("/workspace/inlayHint/refreshSupport") {
            for path in &open {
                self.refresh_outputs(path).await?;
            }
        }
        Ok(())
    }

    /// Publishes the document again if the stage finds something new in it. Returns whether a slow
    /// invariant is still to come.
    async fn evaluate(&mut self, path: &Path, stage: Stage) -> Reply<bool> {
        let work = move |snapshot: &Snapshot, path: &Path| run_stage(snapshot, path, stage);
        let Some(found) = self.attempt(path, work).await? else {
            return Ok(false);
        };
        let Some(checked) = self.published.get(path) else {
            return Ok(false);
        };
        if checked.version.is_none_or(|(_, it)| it != found.stamp) {
            return Ok(false);
        }

        let known = self.evaluated.entry(path.to_owned()).or_default();
        if known.stamp != found.stamp {
            known.stamp = found.stamp;
            known.violations.clear();
            known.proofs.clear();
        }
        if stage == Stage::Proofs {
            known.proofs = found.diagnostics;
        } else {
            known.violations = found.diagnostics;
            self.needs_lens_refresh |= known.lenses.as_ref().is_some_and(|it| *it != found.lenses);
            known.lenses = Some(found.lenses);
        }

        let all = [known.violations.as_slice(), &known.proofs].concat();
        if self.server.state.lock().evaluated(&checked.uri) != all {
            let entry = (found.stamp, all);
            let path = path.to_owned();
            self.server.state.lock().evaluated.insert(path, entry);

            if self.is_pushed(checked) {
                self.with_findings.insert(checked.uri.clone());
                self.push(checked).await;
            } else {
                self.needs_refresh = true;
            }
        }
        Ok(found.is_pending)
    }

    /// A client asks for inlay hints after an edit to the script, but not after one to its model.
    async fn refresh_outputs(&mut self, path: &Path) -> Reply<()> {
        let outputs = self.attempt(path, |snapshot, path| {
            Ok(snapshot.analysis.script_outputs(snapshot.file_at(path)?)?)
        });
        let Some(outputs) = outputs.await? else {
            return Ok(());
        };

        let known = self.evaluated.entry(path.to_owned()).or_default();
        if known.outputs != outputs {
            known.outputs = outputs;
            let client = self.server.client.clone();
            tokio::spawn(async move { client.inlay_hint_refresh().await });
        }
        Ok(())
    }
}

fn run_stage(snapshot: &Snapshot, path: &Path, stage: Stage) -> Reply<Found> {
    let file = snapshot.file_at(path)?;
    let mut found = Found {
        stamp: snapshot.open_document(file).ok_or(Failure::Nothing)?.stamp,
        diagnostics: Vec::new(),
        lenses: Vec::new(),
        is_pending: false,
    };

    let diagnostics = match stage {
        Stage::Proofs if !snapshot.config.settings.verifies => Vec::new(),
        Stage::Proofs => guard::verification(&snapshot.analysis, file)?,
        Stage::QuickInvariants | Stage::AllInvariants => {
            let manner = Manner {
                is_quick: stage == Stage::QuickInvariants,
                progress: None,
            };
            let findings = guard::findings(&snapshot.analysis, file, manner)?;
            found.is_pending = findings.is_pending;
            found.lenses = findings.summaries.into_iter().map(|it| it.text).collect();
            findings.diagnostics
        }
    };

    for diagnostic in &diagnostics {
        found
            .diagnostics
            .push(snapshot.diagnostic(file, diagnostic)?);
    }
    Ok(found)
}
