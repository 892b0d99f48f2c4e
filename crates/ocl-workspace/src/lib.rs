//! Files, settings and imports: everything that decides which declarations a file sees.
//! Internal to `ocl-lsp`: no stable API.

mod archives;
mod builtins;
mod candidates;
mod chosen;
mod code;
mod database;
mod diagnostic;
mod documents;
mod explanations;
mod file_system;
mod file_table;
mod files;
pub mod fixture;
mod foreign;
mod imports;
mod index;
mod libraries;
mod model_search;
mod paths;
mod patterns;
mod problems;
mod reach;
mod real_paths;
mod settings;
mod settings_file;
mod suggest;
mod uris;

pub use archives::{
    is_archive, is_jar, is_magicdraw_model, is_magicdraw_project, model_entries, split_entry,
};
pub use builtins::{BUILTIN_FOLDER, LIBRARY_FILE, LIBRARY_TEXT, OCL_PACKAGE_FILE, builtin_files};
pub use candidates::{import_path, nearby_models, searched_models, unseen_declarers};
pub use chosen::{Chosen, chosen};
pub use code::{Code, Severity};
pub use database::{Database, Db, Options};
pub use diagnostic::{Culprit, Diagnostic, Related, Violation};
pub use documents::{
    Origin, annotation_sources, declares_types, declaring_positions, declaring_units, dialect,
    document, locate,
};
pub use explanations::{ExampleFile, Explanation};
pub use file_system::{FileSystem, Listing, MAX_FILE_SIZE, MAX_INSTANCE_FILE_SIZE, ReadError};
pub use files::{
    File, encoding, line_number, paths_of_unknown_format, read_error, read_once, text,
};
pub use foreign::ForeignFormat;
pub use imports::{Dependencies, ResolvedImport, dependencies, model_comment, own_imports};
pub use index::{files_below, oversized_folder};
pub use paths::{normalize, relative};
pub use problems::workspace_diagnostics;
pub use reach::MAX_IMPORTED_FILES;
pub use settings::{SETTINGS_FILE, Settings, folder_settings, settings, workspace_root};
pub use suggest::{SpellingIndex, nearest_name};
pub use uris::{linked_file, linked_instance_file, uml_metamodel};
