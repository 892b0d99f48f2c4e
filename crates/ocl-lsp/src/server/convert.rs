//! Converts between the protocol's positions and diagnostics and those of the analysis.

use ocl_ide::{Code, Diagnostic, File, Severity, TextEdit, TextRange, TextSize};
use tower_lsp::lsp_types as lsp;

use super::explanations;
use super::snapshot::{Reply, Snapshot};
use crate::lines::{Columns, Lines};

/// Where a client says what it shows of a diagnostic, pushed or pulled.
const DIAGNOSTIC_CAPABILITIES: [&str; 2] = [
    "/textDocument/publishDiagnostics",
    "/textDocument/diagnostic",
];
const UNNECESSARY_TAG: u32 = 1;

/// A range whose ends are swapped is taken the right way round.
pub(super) fn text_range(lines: &Lines, range: lsp::Range, columns: Columns) -> TextRange {
    let [start, end] =
        [range.start, range.end].map(|it| lines.offset(it.line, it.character, columns));
    TextRange::new(start.min(end), start.max(end))
}

impl Snapshot {
    pub(super) fn position(&self, file: File, offset: TextSize) -> Reply<lsp::Position> {
        let (line, character) = self.lines(file)?.line_column(offset, self.config.columns);
        Ok(lsp::Position { line, character })
    }

    pub(super) fn range(&self, file: File, range: TextRange) -> Reply<lsp::Range> {
        Ok(lsp::Range {
            start: self.position(file, range.start())?,
            end: self.position(file, range.end())?,
        })
    }

    pub(super) fn edits(&self, file: File, edits: Vec<TextEdit>) -> Reply<Vec<lsp::TextEdit>> {
        let convert =
            |edit: TextEdit| Ok(lsp::TextEdit::new(self.range(file, edit.range)?, edit.text));
        edits.into_iter().map(convert).collect()
    }

    pub(super) fn location(&self, file: File, range: TextRange) -> Reply<lsp::Location> {
        Ok(lsp::Location {
            uri: self.uri(file)?,
            range: self.range(file, range)?,
        })
    }

    pub(super) fn file_offset(
        &self,
        params: &lsp::TextDocumentPositionParams,
    ) -> Reply<(File, TextSize)> {
        let (file, range) = self.file_range(
            &params.text_document,
            lsp::Range::new(params.position, params.position),
        )?;
        Ok((file, range.start()))
    }

    pub(super) fn file_range(
        &self,
        document: &lsp::TextDocumentIdentifier,
        range: lsp::Range,
    ) -> Reply<(File, TextRange)> {
        let file = self.file(&document.uri)?;
        Ok((
            file,
            text_range(&*self.lines(file)?, range, self.config.columns),
        ))
    }

    pub(super) fn diagnostic(&self, file: File, diagnostic: &Diagnostic) -> Reply<lsp::Diagnostic> {
        let related = diagnostic.related.iter().filter_map(|related| {
            let file = related
                .path
                .as_ref()
                .map_or(file, |path| self.analysis.file(path));
            let location = self.location(file, related.range).ok()?;
            // An editor shows this right under the message, which has the part's values already.
            let is_failed_part =
                diagnostic.code == Code::ConstraintViolated && related.path.is_none();
            let message = if is_failed_part {
                "this part fails"
            } else {
                &related.message
            };
            Some(lsp::DiagnosticRelatedInformation {
                location,
                message: message.to_owned(),
            })
        });

        let config = &self.config;
        let shows_related = !diagnostic.related.is_empty()
            && DIAGNOSTIC_CAPABILITIES
                .iter()
                .any(|it| config.supports(&format!("{it}/relatedInformation")));
        let is_faded = diagnostic.code == Code::UnusedVariable
            && DIAGNOSTIC_CAPABILITIES
                .iter()
                .any(|it| config.lists(&format!("{it}/tagSupport/valueSet"), UNNECESSARY_TAG));
        let shows_link = DIAGNOSTIC_CAPABILITIES
            .iter()
            .any(|it| config.supports(&format!("{it}/codeDescriptionSupport")));
        let link = shows_link.then(|| explanations::link(diagnostic.code));
        Ok(lsp::Diagnostic {
            range: self.range(file, diagnostic.range)?,
            severity: Some(match diagnostic.severity {
                Severity::Error => lsp::DiagnosticSeverity::ERROR,
                Severity::Warning => lsp::DiagnosticSeverity::WARNING,
                Severity::Info => lsp::DiagnosticSeverity::INFORMATION,
                Severity::Hint => lsp::DiagnosticSeverity::HINT,
            }),
            code: Some(lsp::NumberOrString::String(
                diagnostic.code.name().to_owned(),
            )),
            code_description: link.flatten().map(|href| lsp::CodeDescription { href }),
            source: Some("ocl".to_owned()),
            message: diagnostic.message.clone(),
            related_information: shows_related.then(|| related.collect()),
            tags: is_faded.then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
            ..Default::default()
        })
    }
}
