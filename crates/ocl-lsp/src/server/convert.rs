//! Converts between the protocol's positions and diagnostics and those of the analysis.

use ocl_ide::{Code, Diagnostic, File, Severity, TextEdit, TextRange, TextSize};
use tower_lsp::lsp_types as lsp;

use super::explanations;
use super::snapshot::{Reply, Snapshot};
use crate::lines::{Columns, Lines};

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
        let severity = match diagnostic.severity {
            Severity::Error => lsp::DiagnosticSeverity::ERROR,
            Severity::Warning => lsp::DiagnosticSeverity::WARNING,
            Severity::Info => lsp::DiagnosticSeverity::INFORMATION,
            Severity::Hint => lsp::DiagnosticSeverity::HINT,
        };
        let code = diagnostic.code.name().to_owned();
        let mut converted = lsp::Diagnostic {
            range: self.range(file, diagnostic.range)?,
            severity: Some(severity),
            code: Some(lsp::NumberOrString::String(code)),
            source: Some("ocl".to_owned()),
            message: diagnostic.message.clone(),
            ..Default::default()
        };

        let shown = self.config.diagnostic_parts;
        if !diagnostic.related.is_empty() && shown.related_information {
            converted.related_information = Some(self.related_information(file, diagnostic));
        }
        if diagnostic.code == Code::UnusedVariable && shown.fading {
            converted.tags = Some(vec![lsp::DiagnosticTag::UNNECESSARY]);
        }
        if shown.links
            && let Some(href) = explanations::link(diagnostic.code)
        {
            converted.code_description = Some(lsp::CodeDescription { href });
        }
        Ok(converted)
    }

    fn related_information(
        &self,
        file: File,
        diagnostic: &Diagnostic,
    ) -> Vec<lsp::DiagnosticRelatedInformation> {
        let mut converted = Vec::new();
        for related in &diagnostic.related {
            let file = match &related.path {
                Some(path) => self.analysis.file(path),
                None => file,
            };
            let Ok(location) = self.location(file, related.range) else {
                continue;
            };

            // An editor shows this right under the message, which has the part's values already.
            let is_failed_part =
                diagnostic.code == Code::ConstraintViolated && related.path.is_none();
            let message = if is_failed_part {
                "this part fails"
            } else {
                &related.message
            };
            converted.push(lsp::DiagnosticRelatedInformation {
                location,
                message: message.to_owned(),
            });
        }
        converted
    }
}
