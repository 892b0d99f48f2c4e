//! `ocl/find`, and the code lenses and actions that lead to it.

use std::time::{Duration, Instant};

use ocl_ide::find::Outcome;
use ocl_ide::{File, Question, QuestionKind, TextSize};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc;
use tower_lsp::lsp_types::{
    CodeAction, CodeActionOrCommand, CodeActionParams, CodeActionTriggerKind, CodeLens, Command,
    TextDocumentPositionParams,
};

use super::actions;
use crate::server::backend::Backend;
use crate::server::snapshot::{Failure, Reply, Snapshot};

/// The client's command. It sends its argument back as the parameters of `ocl/find`.
const FIND: &str = "ocl.find";
const DEFAULT_SECONDS: f64 = 3.0;

#[derive(Clone, Deserialize)]
pub(in crate::server) struct FindParams {
    #[serde(flatten)]
    place: TextDocumentPositionParams,
    /// The title of a question. It outlives the edits that move the question away from the position.
    title: Option<String>,
    count: Option<usize>,
    seconds: Option<f64>,
}

impl Backend {
    pub(in crate::server) async fn find(
        &self,
        params: FindParams,
    ) -> jsonrpc::Result<Option<Value>> {
        self.0.read(params, find).await
    }
}

pub(super) fn code_lenses(snapshot: &Snapshot, file: File) -> Reply<Vec<CodeLens>> {
    let mut lenses = Vec::new();
    if !snapshot.config.has_command(FIND) || !snapshot.config.settings.shows_find_lenses {
        return Ok(lenses);
    }

    for question in snapshot.analysis.questions(file)? {
        let label = match question.kind {
            QuestionKind::Example => "Example",
            QuestionKind::Counterexample => "Counterexample",
            QuestionKind::Completion => "Complete these objects",
        };
        lenses.push(CodeLens {
            range: snapshot.range(file, question.range)?,
            command: Some(command(snapshot, file, &question, label)?),
            data: None,
        });
    }
    Ok(lenses)
}

/// Unasked, an action is offered on the name alone, or an editor would show its light bulb everywhere.
pub(super) fn code_actions(
    snapshot: &Snapshot,
    params: &CodeActionParams,
) -> Reply<Vec<CodeActionOrCommand>> {
    let mut offers = Vec::new();
    let wants_kinds = params.context.only.iter().flatten().next().is_some();
    if !snapshot.config.has_command(FIND) || wants_kinds {
        return Ok(offers);
    }

    let (file, range) = snapshot.file_range(&params.text_document, params.range)?;
    let is_unasked = params.context.trigger_kind == Some(CodeActionTriggerKind::AUTOMATIC);
    for question in snapshot.analysis.questions(file)?.iter().rev() {
        let reach = if is_unasked {
            question.range
        } else {
            question.whole
        };
        if !reach.contains_inclusive(range.start()) {
            continue;
        }

        let title = match question.kind {
            QuestionKind::Example => format!("Find an example of {}", question.subject),
            QuestionKind::Counterexample => {
                format!("Find a counterexample to {}", question.subject)
            }
            QuestionKind::Completion => "Complete these objects".to_owned(),
        };
        let command = command(snapshot, file, question, &title)?;
        if actions::takes_literals(&snapshot.config) {
            let action = CodeAction {
                title,
                command: Some(command),
                ..Default::default()
            };
            offers.push(action.into());
        } else {
            offers.push(command.into());
        }
    }
    Ok(offers)
}

fn command(snapshot: &Snapshot, file: File, question: &Question, label: &str) -> Reply<Command> {
    let params = json!({
        "textDocument": {"uri": snapshot.uri(file)?},
        "position": snapshot.position(file, question.range.start())?,
        "title": title(question),
    });
    Ok(Command::new(
        label.to_owned(),
        FIND.to_owned(),
        Some(vec![params]),
    ))
}

fn title(question: &Question) -> String {
    let subject = &question.subject;
    match question.kind {
        QuestionKind::Example => format!("example of {subject}"),
        QuestionKind::Counterexample => format!("counterexample to {subject}"),
        QuestionKind::Completion => format!("completion of {subject}"),
    }
}

fn find(snapshot: &Snapshot, params: FindParams) -> Reply<Option<Value>> {
    let invalid = |message: &'static str| Failure::Error(jsonrpc::Error::invalid_params(message));
    let time = Duration::try_from_secs_f64(params.seconds.unwrap_or(DEFAULT_SECONDS))
        .map_err(|_| invalid("`seconds` must be a positive number"))?;
    let count = params.count.unwrap_or(1).max(1);

    let (file, offset) = snapshot.file_offset(&params.place)?;
    let questions = snapshot.analysis.questions(file)?;
    let question = choose(questions, offset, params.title.as_deref())
        .ok_or_else(|| invalid("there is no class, invariant or snapshot here to search for"))?;

    let start = Instant::now();
    let reply = snapshot.analysis.answer(file, &question, count, time)?;
    let is_complete = reply.outcome == Outcome::None || reply.scripts.len() == count;

    let mut conflict = Vec::new();
    for part in reply.conflict {
        let place = part.place;
        let location = place.and_then(|(file, range)| snapshot.location(file, range).ok());
        conflict.push(json!({"name": part.name, "message": part.demand, "location": location}));
    }
    Ok(Some(json!({
        "title": title(&question),
        "outcome": reply.outcome.name(),
        "scripts": reply.scripts,
        "conflict": conflict,
        "reason": reply.reason,
        "timedOut": !is_complete && start.elapsed() >= time,
    })))
}

/// The nearest question with the title, or without a title the innermost one around the offset.
fn choose(questions: Vec<Question>, offset: TextSize, wanted: Option<&str>) -> Option<Question> {
    let mut questions = questions.into_iter();
    let Some(wanted) = wanted else {
        return questions.rfind(|it| it.whole.contains_inclusive(offset));
    };

    questions
        .filter(|it| title(it) == wanted)
        .min_by_key(|it| u32::from(it.range.start()).abs_diff(offset.into()))
}
