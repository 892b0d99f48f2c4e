//! The editor features, as plain data in and out. Internal to `ocl-lsp`: no stable API.

mod assists;
mod features;
mod host;
mod support;

use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ocl_workspace::{Database, Db};

use crate::assists::{keep_snapshot, quick_fixes, refactorings};
use crate::features::{
    completion, definition, folding, formatting, hierarchy, hover, inlay_hints, links, outline,
    references, rename, selection, semantic_tokens, signature_help, status, workspace_symbols,
};

pub use assists::keep_snapshot::SettingsEdit;
pub use assists::quick_fixes::AutomaticFixes;
pub use assists::refactorings::RefactoringKind;
pub use features::completion::{Completion, CompletionKind, Completions};
pub use features::definition::Jump;
pub use features::diagram;
pub use features::folding::{Fold, FoldKind};
pub use features::hierarchy::TypeItem;
pub use features::hover::Hover;
pub use features::inlay_hints::{InlayHint, InlayKind};
pub use features::outline::{OutlineItem, SymbolKind};
pub use features::questions::{Question, QuestionKind};
pub use features::rename::{Doubts, FileEdits, Refusal, UncertainEdit};
pub use features::semantic_tokens::{SemanticToken, TokenKind, TokenModifier};
pub use features::signature_help::SignatureHelp;
pub use features::status::Status;
pub use features::workspace_symbols::WorkspaceSymbol;
pub use host::AnalysisHost;
pub use ocl_eval::{
    Answer, Evaluation, EvaluationRequest, Findings, Manner, Part, Progress, Summary, Trace,
};
pub use ocl_find as find;
pub use ocl_model::{Decoded, FileEncoding, Format, XmlKind, decode, sniff};
pub use ocl_syntax::parallel::{STACK_SIZE, map_indices};
pub use ocl_syntax::{Dialect, Fix, FormatOptions, Formatted, TextEdit, TextRange, TextSize};
pub use ocl_workspace::{
    BUILTIN_FOLDER, Chosen, Code, Diagnostic, Explanation, File, FileSystem, Listing,
    MAX_FILE_SIZE, MAX_INSTANCE_FILE_SIZE, Options, ReadError, Related, SETTINGS_FILE, Severity,
    builtin_files, nearest_name, normalize,
};
pub use ocl_workspace::{
    ForeignFormat, is_archive, is_magicdraw_model, is_magicdraw_project, split_entry,
};
pub use salsa::{CancellationToken, Cancelled};
pub use support::destination::Destination;
pub use support::signature::{Documentation, Signature};
pub use support::usages::Reference;

/// A change to the workspace cancels the work on every snapshot.
pub type Cancellable<T> = Result<T, Cancelled>;

/// A snapshot of the workspace. A change waits until all snapshots are dropped, so never keep one.
#[derive(Clone)]
pub struct Analysis {
    db: Database,
}

impl From<Database> for Analysis {
    fn from(db: Database) -> Analysis {
        Analysis { db }
    }
}

impl Analysis {
    /// `path` is absolute and [normal](normalize). The result holds for this snapshot alone.
    pub fn file(&self, path: &Path) -> File {
        self.db.file(path)
    }

    pub fn path(&self, file: File) -> &Path {
        file.path(&self.db)
    }

    /// Stops the work on this snapshot from another thread.
    pub fn cancellation_token(&self) -> CancellationToken {
        salsa::Database::cancellation_token(&self.db)
    }

    pub fn text(&self, file: File) -> Cancellable<Arc<str>> {
        self.with_db(|db| ocl_workspace::text(db, file).clone())
    }

    /// Whether the file is open under another path too, with a later text than this one.
    pub fn is_superseded(&self, file: File, text: &Arc<str>) -> Cancellable<bool> {
        self.with_db(|db| db.is_superseded(file, text))
    }

    pub fn read_error(&self, file: File) -> Cancellable<Option<ReadError>> {
        self.with_db(|db| ocl_workspace::read_error(db, file).cloned())
    }

    /// The file's `ocl.toml`, then what that extends.
    pub fn settings_files(&self, file: File) -> Cancellable<Vec<File>> {
        self.with_db(|db| ocl_workspace::settings(db, file).files.clone())
    }

    /// Whether `exclude` in the file's `ocl.toml` covers it.
    pub fn is_excluded(&self, file: File) -> Cancellable<bool> {
        self.with_db(|db| ocl_workspace::settings(db, file).excludes(file.path(db)))
    }

    /// The library that the file belongs to, if it does.
    pub fn library(&self, file: File) -> Cancellable<Option<PathBuf>> {
        self.with_db(|db| file.library(db).map(Path::to_owned))
    }

    /// The models in a MagicDraw project, which stand for it. Any other file stands for itself.
    pub fn model_entries(&self, file: File) -> Cancellable<Vec<File>> {
        self.with_db(|db| ocl_workspace::model_entries(db, file))
    }

    /// The folder of the `ocl.toml` nearest to `folder`.
    pub fn settings_folder(&self, folder: &Path) -> Cancellable<Option<PathBuf>> {
        self.with_db(|db| {
            Some(
                ocl_workspace::folder_settings(db, folder)
                    .files
                    .first()?
                    .path(db)
                    .parent()?
                    .to_owned(),
            )
        })
    }

    /// The files of a known format in all workspace folders.
    pub fn workspace_files(&self) -> Cancellable<Vec<File>> {
        self.with_db(|db| {
            let roots = db.options().roots.iter();
            let mut files: Vec<File> = roots
                .flat_map(|root| ocl_workspace::files_below(db, root))
                .copied()
                .collect();
            files.sort_by_key(|file| file.path(db));
            files.dedup();
            files
        })
    }

    pub fn diagnostics(&self, file: File) -> Cancellable<Vec<Diagnostic>> {
        self.with_db(|db| {
            if file.is_builtin(db) || file.is_library(db) {
                Vec::new()
            } else {
                quick_fixes::vetted_diagnostics(db, file)
            }
        })
    }

    pub fn constraint_count(&self, file: File) -> Cancellable<usize> {
        self.with_db(|db| ocl_semantics::constraint_count(db, file))
    }

    /// Where the constraints lie that were skipped or typed only in part.
    pub fn unchecked_constraints(&self, file: File) -> Cancellable<Vec<TextRange>> {
        self.with_db(|db| ocl_semantics::unchecked_constraints(db, file))
    }

    /// `None` where no name can stand, as in a comment.
    pub fn completions(&self, file: File, offset: TextSize) -> Cancellable<Option<Completions>> {
        self.with_db(|db| completion::completions(db, file, offset))
    }

    pub fn signature_help(
        &self,
        file: File,
        offset: TextSize,
    ) -> Cancellable<Option<SignatureHelp>> {
        self.with_db(|db| signature_help::signature_help(db, file, offset))
    }

    pub fn inlay_hints(&self, file: File, range: TextRange) -> Cancellable<Vec<InlayHint>> {
        self.with_db(|db| inlay_hints::inlay_hints(db, file, range))
    }

    pub fn folds(&self, file: File) -> Cancellable<Vec<Fold>> {
        self.with_db(|db| folding::folds(db, file))
    }

    pub fn selection_ranges(&self, file: File, offset: TextSize) -> Cancellable<Vec<TextRange>> {
        self.with_db(|db| selection::selection_ranges(db, file, offset))
    }

    pub fn fixes(&self, file: File, diagnostic: &Diagnostic) -> Cancellable<Vec<Fix>> {
        self.with_db(|db| quick_fixes::fixes(db, file, diagnostic))
    }

    /// Every fix that keeps the meaning, in each constraint that they mend whole.
    pub fn fix_all(&self, file: File) -> Cancellable<AutomaticFixes> {
        self.with_db(|db| quick_fixes::fix_all(db, file))
    }

    pub fn refactorings(
        &self,
        file: File,
        selection: TextRange,
    ) -> Cancellable<Vec<(RefactoringKind, Fix)>> {
        self.with_db(|db| refactorings::refactorings(db, file, selection))
    }

    /// The whole file, or the declarations that `range` touches. `ocl.toml` overrides `preferred`.
    pub fn format(
        &self,
        file: File,
        range: Option<TextRange>,
        preferred: FormatOptions,
    ) -> Cancellable<Formatted> {
        self.with_db(|db| formatting::format(db, file, range, preferred))
    }

    pub fn hover(&self, file: File, offset: TextSize) -> Cancellable<Option<Hover>> {
        self.with_db(|db| hover::hover(db, file, offset))
    }

    pub fn definition(&self, file: File, offset: TextSize) -> Cancellable<Option<Jump>> {
        self.with_db(|db| definition::definition(db, file, offset))
    }

    pub fn type_definition(&self, file: File, offset: TextSize) -> Cancellable<Option<Jump>> {
        self.with_db(|db| definition::type_definition(db, file, offset))
    }

    /// `open` are the editor's documents, which may lie outside the workspace.
    pub fn references(
        &self,
        file: File,
        offset: TextSize,
        open: &[File],
    ) -> Cancellable<Vec<Reference>> {
        self.with_db(|db| references::references(db, file, offset, open))
    }

    pub fn highlights(&self, file: File, offset: TextSize) -> Cancellable<Vec<Reference>> {
        self.with_db(|db| references::highlights(db, file, offset))
    }

    /// The range and the name that a rename would change.
    pub fn prepare_rename(
        &self,
        file: File,
        offset: TextSize,
    ) -> Cancellable<Result<(TextRange, String), Refusal>> {
        self.with_db(|db| rename::prepare(db, file, offset))
    }

    pub fn rename(
        &self,
        file: File,
        offset: TextSize,
        name: &str,
        open: &[File],
        doubts: Doubts,
    ) -> Cancellable<Result<Vec<FileEdits>, Refusal>> {
        self.with_db(|db| rename::rename(db, file, offset, name, open, doubts))
    }

    pub fn class_at(&self, file: File, offset: TextSize) -> Cancellable<Option<TypeItem>> {
        self.with_db(|db| hierarchy::class_at(db, file, offset))
    }

    pub fn supertypes(&self, file: File, offset: TextSize) -> Cancellable<Option<Vec<TypeItem>>> {
        self.with_db(|db| hierarchy::supertypes(db, file, offset))
    }

    pub fn subtypes(
        &self,
        file: File,
        offset: TextSize,
        open: &[File],
    ) -> Cancellable<Option<Vec<TypeItem>>> {
        self.with_db(|db| hierarchy::subtypes(db, file, offset, open))
    }

    pub fn outline(&self, file: File) -> Cancellable<Vec<OutlineItem>> {
        self.with_db(|db| outline::with_types(db, file))
    }

    pub fn workspace_symbols(
        &self,
        query: &str,
        open: &[File],
    ) -> Cancellable<Vec<WorkspaceSymbol>> {
        self.with_db(|db| workspace_symbols::workspace_symbols(db, query, open))
    }

    /// Each place that names another file.
    pub fn links(&self, file: File) -> Cancellable<Vec<(TextRange, File)>> {
        self.with_db(|db| links::links(db, file))
    }

    pub fn semantic_tokens(
        &self,
        file: File,
        range: Option<TextRange>,
    ) -> Cancellable<Vec<SemanticToken>> {
        self.with_db(|db| semantic_tokens::semantic_tokens(db, file, range))
    }

    pub fn status(&self, file: File) -> Cancellable<Status> {
        self.with_db(|db| status::status(db, file))
    }

    /// The models and constraint files that the file sees, but for the built-in ones.
    pub fn files_seen_by(&self, file: File) -> Cancellable<Vec<File>> {
        self.with_db(|db| {
            let seen = ocl_workspace::dependencies(db, file).files.iter().copied();
            seen.filter(|it| *it != file && !it.is_builtin(db))
                .collect()
        })
    }

    /// Runs the file's constraints on the snapshots, and the house rules on its constraints.
    pub fn findings(&self, file: File) -> Cancellable<Findings> {
        self.findings_with(file, Manner::default())
    }

    pub fn findings_with(&self, file: File, manner: Manner<'_>) -> Cancellable<Findings> {
        self.with_db(|db| ocl_eval::findings_with(db, file, manner))
    }

    /// The files whose constraints a [chosen](Chosen) snapshot is held to.
    pub fn constraint_files(&self, snapshot: File) -> Cancellable<Vec<File>> {
        self.with_db(|db| ocl_eval::constraint_files(db, snapshot))
    }

    /// Whether the file is a script or an instance file.
    pub fn holds_objects(&self, file: File) -> Cancellable<bool> {
        self.with_db(|db| ocl_eval::is_snapshot(db, file))
    }

    /// The texts that the lines of a script show as inlay hints.
    pub fn script_outputs(&self, file: File) -> Cancellable<Vec<String>> {
        self.with_db(|db| {
            let outputs = ocl_eval::outputs(db, file).into_iter();
            outputs.map(|output| output.text).collect()
        })
    }

    /// For an open snapshot that `ocl.toml` does not list: the edit that lists it.
    pub fn keep_snapshot(&self, file: File) -> Cancellable<Option<SettingsEdit>> {
        self.with_db(|db| keep_snapshot::edit(db, file))
    }

    /// Checks and runs an [expression](AnalysisHost::add_expression). It fails if `self` names no object.
    pub fn evaluate(
        &self,
        file: File,
        request: &EvaluationRequest,
    ) -> Cancellable<Result<Evaluation, String>> {
        self.with_db(|db| ocl_eval::evaluate(db, file, request))
    }

    pub fn evaluate_selection(
        &self,
        file: File,
        range: TextRange,
    ) -> Cancellable<Result<Answer, String>> {
        self.with_db(|db| ocl_eval::evaluate_selection(db, file, range))
    }

    /// What the solver can prove of the file's constraints.
    pub fn verify(&self, file: File) -> Cancellable<Vec<Diagnostic>> {
        self.with_db(|db| find::verify(db, file))
    }

    pub fn is_snapshot(&self, file: File) -> Cancellable<bool> {
        self.with_db(|db| ocl_eval::is_snapshot(db, file))
    }

    /// It fails if the request names something that the files lack.
    pub fn find(
        &self,
        request: &find::Request,
        control: &find::Control<'_>,
    ) -> Cancellable<Result<find::Reply, String>> {
        self.with_db(|db| find::find(db, request, control))
    }

    pub fn compare(
        &self,
        request: &find::Request,
        context: &str,
        conditions: [&str; 2],
        control: &find::Control<'_>,
    ) -> Cancellable<Result<find::Comparison, String>> {
        self.with_db(|db| find::compare(db, request, context, conditions, control))
    }

    fn with_db<T>(&self, query: impl FnOnce(&Database) -> T) -> Cancellable<T> {
        let result = Cancelled::catch(AssertUnwindSafe(|| query(&self.db)));
        // Salsa also reports a panic when the thread that this one waited for was only cancelled by a change.
        if matches!(result, Err(Cancelled::PropagatedPanic)) {
            Cancelled::catch(AssertUnwindSafe(|| {
                salsa::Database::unwind_if_revision_cancelled(&self.db)
            }))?;
        }
        result
    }
}
