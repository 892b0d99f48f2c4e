//! Keeps a panic from costing more than the one file or request that caused it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use ocl_ide::{
    Analysis, Cancellable, Cancelled, Code, Diagnostic, File, Findings, Manner, TextRange,
};

pub(crate) fn diagnostics(analysis: &Analysis, file: File) -> Cancellable<Vec<Diagnostic>> {
    guarded("checking", || analysis.diagnostics(file), |bug| vec![bug])
}

pub(crate) fn verification(analysis: &Analysis, file: File) -> Cancellable<Vec<Diagnostic>> {
    guarded("verifying", || analysis.verify(file), |bug| vec![bug])
}

pub(crate) fn findings(
    analysis: &Analysis,
    file: File,
    manner: Manner<'_>,
) -> Cancellable<Findings> {
    guarded(
        "evaluating",
        || analysis.findings_with(file, manner),
        |bug| Findings {
            diagnostics: vec![bug],
            ..Findings::default()
        },
    )
}

/// A panic becomes a diagnostic, so that it never looks like a pass.
fn guarded<T>(
    verb: &str,
    work: impl FnOnce() -> Cancellable<T>,
    report: fn(Diagnostic) -> T,
) -> Cancellable<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Err(Cancelled::PropagatedPanic)) | Err(_) => {
            let message =
                format!("{verb} this file failed because of a bug in ocl-lsp; please report it");
            Ok(report(Diagnostic::new(
                Code::InternalError,
                TextRange::default(),
                message,
            )))
        }
        Ok(result) => result,
    }
}

/// A workspace in which reading one file panics, deep inside the queries, as a bug would.
#[cfg(test)]
pub(crate) mod faulty {
    use std::path::{Path, PathBuf};
    use std::sync::Arc;

    use ocl_ide::{AnalysisHost, FileSystem, Listing, Options, ReadError};

    pub(crate) const BAD: &str = "bad.ocl";
    pub(crate) const IMPORTS_BAD: &str = "importer.ocl";
    /// It has a syntax error.
    pub(crate) const GOOD: &str = "good.ocl";

    struct Disk;

    impl FileSystem for Disk {
        fn read(&self, path: &Path) -> Result<String, ReadError> {
            match path.file_name().and_then(|name| name.to_str()) {
                Some(BAD) => panic!("a bug in a query"),
                Some(IMPORTS_BAD) => Ok(format!("import '{BAD}'")),
                Some(GOOD) => Ok(")".to_owned()),
                _ => Err(ReadError::Missing),
            }
        }

        fn list(&self, _: &Path) -> Listing {
            Listing::default()
        }

        fn is_xml_model(&self, _: &Path) -> bool {
            false
        }
    }

    pub(crate) fn host() -> AnalysisHost {
        AnalysisHost::new(Arc::new(Disk), Options::default())
    }

    pub(crate) fn path(name: &str) -> PathBuf {
        std::env::temp_dir().join(name)
    }
}
