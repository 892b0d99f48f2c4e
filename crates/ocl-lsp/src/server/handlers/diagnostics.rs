//! A file's diagnostics, whether pushed or pulled.

use ocl_ide::File;
use tower_lsp::lsp_types::{
    Diagnostic, DocumentDiagnosticParams, RelatedFullDocumentDiagnosticReport,
};

use crate::guard;
use crate::server::snapshot::{Reply, Snapshot};

pub(in crate::server) fn of_file(snapshot: &Snapshot, file: File) -> Reply<Vec<Diagnostic>> {
    guard::diagnostics(&snapshot.analysis, file)?
        .iter()
        .map(|it| snapshot.diagnostic(file, it))
        .collect()
}

pub(in crate::server) fn pull(
    snapshot: &Snapshot,
    params: DocumentDiagnosticParams,
) -> Reply<RelatedFullDocumentDiagnosticReport> {
    let mut report = RelatedFullDocumentDiagnosticReport::default();
    report.full_document_diagnostic_report.items =
        of_file(snapshot, snapshot.file(&params.text_document.uri)?)?;
    Ok(report)
}
