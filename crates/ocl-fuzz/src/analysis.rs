//! The checker, the evaluator and the editor features answer, and point only into the text.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ocl_ide::{Analysis, AnalysisHost, Cancellable, Diagnostic, EvaluationRequest, File, Options};
use ocl_model::Format;
use ocl_syntax::{TextRange, TextSize};
use ocl_workspace::fixture::MemoryFileSystem;

use crate::{Input, assert_inside};

/// The files that an input can import. Scripts and expressions are about the first two.
pub(crate) const NEIGHBOURS: [(&str, &str); 6] = [
    ("depot.use", include_str!("../workspace/depot.use")),
    ("depot.soil", include_str!("../workspace/depot.soil")),
    (
        "orchard.ecore",
        include_str!("../../../test-data/ecore/orchard.ecore"),
    ),
    (
        "bakery.oclinecore",
        include_str!("../../../test-data/oclinecore/bakery.oclinecore"),
    ),
    (
        "choir.puml",
        include_str!("../../../test-data/plantuml/choir.puml"),
    ),
    (
        "ferries.uml",
        include_str!("../../../test-data/uml/ferries.uml"),
    ),
];

pub(crate) fn check(input: &Input<'_>, text: &str, offset: usize) {
    let mut host = workspace(input);
    let path = PathBuf::from(format!("/input.{}", input.kind));
    if input.format == Format::Expression {
        host.add_expression(&path, text);
    } else {
        host.set_buffer(&path, text.into());
    }
    let analysis = host.analysis();
    let file = analysis.file(&path);
    let offset = TextSize::of(&text[..offset]);
    check_diagnostics(&analysis, file, input.format)
        .and_then(|()| check_features(&analysis, file, offset))
        .expect("nothing cancels");
}

fn workspace(input: &Input<'_>) -> AnalysisHost {
    let disk = MemoryFileSystem::default();
    let root = Path::new("/");
    disk.files
        .lock()
        .extend(NEIGHBOURS.map(|(name, text)| (root.join(name), text.to_owned())));
    let [model, objects, ..] = NEIGHBOURS.map(|(name, _)| vec![root.join(name)]);
    let (models, objects) = match input.format {
        Format::Expression => (model, objects),
        Format::Script => (model, Vec::new()),
        _ => Default::default(),
    };
    let options = Options {
        libraries: Vec::new(),
        max_steps: None,
        roots: vec![root.into()],
        models,
        objects,
        dialect: Some(input.dialect),
    };
    AnalysisHost::new(Arc::new(disk), options)
}

fn check_diagnostics(analysis: &Analysis, file: File, format: Format) -> Cancellable<()> {
    let diagnostics = match format {
        Format::Expression => {
            analysis
                .evaluate(file, &EvaluationRequest::default())?
                .expect("no `self` is named")
                .diagnostics
        }
        _ => [
            analysis.diagnostics(file)?,
            analysis.findings(file)?.diagnostics,
        ]
        .concat(),
    };
    diagnostics
        .iter()
        .try_for_each(|diagnostic| check_diagnostic(analysis, file, diagnostic))
}

fn check_diagnostic(analysis: &Analysis, file: File, diagnostic: &Diagnostic) -> Cancellable<()> {
    let text = analysis.text(file)?;
    assert_inside(&text, diagnostic.range, diagnostic);
    assert!(
        !diagnostic.message.contains(['\n', '\r']),
        "more than one line: {diagnostic:?}"
    );
    for edit in diagnostic.fixes.iter().flat_map(|fix| &fix.edits) {
        assert_inside(&text, edit.range, diagnostic);
    }
    for related in &diagnostic.related {
        let other = related
            .path
            .as_ref()
            .map_or(file, |path| analysis.file(path));
        assert_inside(&analysis.text(other)?, related.range, diagnostic);
    }
    Ok(())
}

fn check_features(analysis: &Analysis, file: File, offset: TextSize) -> Cancellable<()> {
    let text = analysis.text(file)?;
    if let Some(hover) = analysis.hover(file, offset)? {
        assert_inside(&text, hover.range, &"a hover");
    }
    for range in analysis.selection_ranges(file, offset)? {
        assert_inside(&text, range, &"a selection");
    }
    analysis.highlights(file, offset)?;
    analysis.definition(file, offset)?;
    analysis.completions(file, offset)?;
    analysis.signature_help(file, offset)?;
    analysis.inlay_hints(file, TextRange::empty(offset))?;
    analysis.refactorings(file, TextRange::empty(offset))?;
    analysis.folds(file)?;
    analysis.outline(file)?;
    analysis.semantic_tokens(file, None)?;
    Ok(())
}
