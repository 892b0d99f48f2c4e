//! `ocl/trace`, and the code lenses that lead to it.

use ocl_ide::{File, Part, QuestionKind};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc;
use tower_lsp::lsp_types::{CodeLens, TextDocumentPositionParams};

use crate::server::backend::Backend;
use crate::server::snapshot::{Reply, Snapshot};

/// The client's command. It sends its argument back as the parameters of `ocl/trace`.
const TRACE: &str = "ocl.trace";

#[derive(Clone, Deserialize)]
pub(in crate::server) struct TraceParams {
    #[serde(flatten)]
    place: TextDocumentPositionParams,
    subject: Option<String>,
}

impl Backend {
    pub(in crate::server) async fn trace(
        &self,
        params: TraceParams,
    ) -> jsonrpc::Result<Option<Value>> {
        self.0.read(params, trace).await
    }
}

/// Lets a click on the result of an invariant open its evaluation.
pub(super) fn link_results(snapshot: &Snapshot, file: File, lenses: &mut [CodeLens]) -> Reply<()> {
    if lenses.is_empty() || !snapshot.config.has_command(TRACE) {
        return Ok(());
    }

    let mut invariants = Vec::new();
    for question in snapshot.analysis.questions(file)? {
        if question.kind == QuestionKind::Counterexample {
            invariants.push(snapshot.position(file, question.range.start())?);
        }
    }

    let uri = snapshot.uri(file)?;
    for lens in lenses {
        let position = lens.range.start;
        if let Some(command) = &mut lens.command
            && command.command.is_empty()
            && invariants.binary_search(&position).is_ok()
        {
            command.command = TRACE.to_owned();
            let params = json!({"textDocument": {"uri": uri}, "position": position});
            command.arguments = Some(vec![params]);
        }
    }
    Ok(())
}

fn trace(snapshot: &Snapshot, params: TraceParams) -> Reply<Option<Value>> {
    let (file, offset) = snapshot.file_offset(&params.place)?;
    let wanted = params.subject.as_deref();
    let trace = match snapshot.analysis.trace(file, offset, wanted)? {
        Ok(trace) => trace,
        Err(error) => return Ok(Some(json!({"error": error}))),
    };

    let mut subjects = Vec::new();
    for subject in trace.subjects {
        let uri = snapshot.uri(subject.snapshot)?;
        subjects.push(json!({"name": subject.name, "holds": subject.holds, "snapshot": uri}));
    }
    Ok(Some(json!({
        "subjects": subjects,
        "leftOut": trace.left_out,
        "chosen": trace.chosen,
        "tree": part_json(snapshot, &trace.tree),
    })))
}

fn part_json(snapshot: &Snapshot, part: &Part) -> Value {
    let place = part.place;
    let location = place.and_then(|(file, range)| snapshot.location(file, range).ok());
    let parts = part.parts.iter().map(|it| part_json(snapshot, it));

    let mut json = json!({
        "text": part.text,
        "value": part.value,
        "location": location,
        "objects": part.objects,
    });
    json["parts"] = parts.collect();
    json
}
