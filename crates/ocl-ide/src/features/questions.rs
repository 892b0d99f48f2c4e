//! The questions that a file offers to the solver, and their answers.

use std::time::{Duration, Instant};

use ocl_find::{ConflictPart, Control, Invariants, Reply, Request};
use ocl_model::{BodyKind, ClassKind, Format};
use ocl_semantics::{ClassId, Target, Type, diagnostics, file_bodies};
use ocl_syntax::{TextRange, TextSize};
use ocl_workspace::{Db, File, Severity, declares_types, dependencies, text};
use rustc_hash::FxHashMap;

use crate::features::outline::{SymbolKind, outline};
use crate::support::occurrences::{Names, Referent};
use crate::{Analysis, Cancellable};

const MAX_ERRORS: usize = 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum QuestionKind {
    Example,
    Counterexample,
    Completion,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Question {
    pub kind: QuestionKind,
    /// A class with its packages, an invariant with its class, or a snapshot's file name.
    pub subject: String,
    /// Of the name or keyword.
    pub range: TextRange,
    pub whole: TextRange,
}

impl Analysis {
    /// In the order of the text.
    pub fn questions(&self, file: File) -> Cancellable<Vec<Question>> {
        self.with_db(|db| questions(db, file))
    }

    /// Looks for `count` sets of objects. A change to the workspace ends the search at once.
    pub fn answer(
        &self,
        file: File,
        question: &Question,
        count: usize,
        time: Duration,
    ) -> Cancellable<Reply> {
        self.with_db(|db| answer(db, file, question, count, time))
    }
}

fn questions(db: &dyn Db, file: File) -> Vec<Question> {
    let is_foreign = file.is_builtin(db) || file.is_library(db) || file.is_settings(db);
    if is_foreign || dependencies(db, file).lacks_model {
        return Vec::new();
    }

    if ocl_eval::is_snapshot(db, file) {
        return vec![Question {
            kind: QuestionKind::Completion,
            subject: file.name(db).to_string(),
            range: TextRange::default(),
            whole: TextRange::up_to(TextSize::of(&**text(db, file))),
        }];
    }

    let names = Names::new(db, file);
    let mut questions = examples(names);
    questions.extend(counterexamples(names));
    questions.sort_by_key(|it| it.range.start());
    questions
}

fn examples(names: Names<'_>) -> Vec<Question> {
    let mut classes: FxHashMap<TextRange, ClassId> = FxHashMap::default();
    for index in 0..names.document.units.len() {
        for occurrence in names.outside_bodies(index) {
            if let Referent::Element(Target::Class(class)) = occurrence.referent {
                classes.insert(occurrence.range, class);
            }
        }
    }

    let mut questions = Vec::new();
    for item in outline(names.db, names.file) {
        let Some(&class) = classes.get(&item.range) else {
            continue;
        };
        let class = &names.scope[class];
        if class.kind != ClassKind::Class
            || !matches!(item.kind, SymbolKind::Class | SymbolKind::Context)
        {
            continue;
        }

        let mut path = class.container.to_vec();
        path.push(class.name.clone());
        questions.push(Question {
            kind: QuestionKind::Example,
            subject: path.join("::"),
            range: item.range,
            whole: item.whole,
        });
    }
    questions
}

fn counterexamples(names: Names<'_>) -> Vec<Question> {
    let mut questions = Vec::new();
    for located in file_bodies(names.db, names.file) {
        let body = located.body();
        if !matches!(
            body.kind,
            BodyKind::Invariant | BodyKind::ExistentialInvariant
        ) {
            continue;
        }
        let context = names.scope.resolve_context(&body.context).self_type;
        let Some(class) = context.as_ref().and_then(Type::as_class) else {
            continue;
        };

        let name = body.name.as_deref().unwrap_or("inv");
        questions.push(Question {
            kind: QuestionKind::Counterexample,
            subject: format!("{}::{name}", names.scope[class].name),
            range: located.label(),
            whole: located.range().cover(located.label()),
        });
    }
    questions
}

fn answer(db: &dyn Db, file: File, question: &Question, count: usize, time: Duration) -> Reply {
    let mut request = Request {
        files: files_that_count(db, file),
        ..Request::default()
    };
    match question.kind {
        QuestionKind::Example => request.focus = Some(question.subject.clone()),
        QuestionKind::Counterexample => {
            request.breaks = Some(Invariants::At(file, question.range.start()));
        }
        QuestionKind::Completion => request.objects = Some(file),
    }

    let errors = errors(db, &request.files);
    if !errors.is_empty() {
        return Reply {
            conflict: errors,
            ..Reply::unknown("the files have errors, so their constraints have no meaning yet")
        };
    }

    let start = Instant::now();
    let must_stop = || {
        db.unwind_if_revision_cancelled();
        start.elapsed() >= time
    };
    let control = Control {
        count,
        seed: 0,
        time,
        must_stop: &must_stop,
        on_attempt: &|_| {},
    };
    ocl_find::find(db, &request, &control).unwrap_or_else(|reason| Reply::unknown(&reason))
}

/// What the file sees. A model or a snapshot sees no constraint files, so it gets those about its model.
fn files_that_count(db: &dyn Db, file: File) -> Vec<File> {
    let mut viewers = vec![file];
    if file.format(db) != Format::Ocl || declares_types(db, file) {
        viewers.extend(ocl_eval::constraint_files(db, file));
    }

    let mut files = Vec::new();
    for viewer in viewers {
        for &seen in &dependencies(db, viewer).files {
            let is_own = !seen.is_builtin(db) && !seen.is_library(db);
            if is_own && !ocl_eval::is_snapshot(db, seen) && !files.contains(&seen) {
                files.push(seen);
            }
        }
    }
    files
}

fn errors(db: &dyn Db, files: &[File]) -> Vec<ConflictPart> {
    let mut errors = Vec::new();
    for &file in files {
        for diagnostic in diagnostics(db, file) {
            if diagnostic.severity == Severity::Error {
                errors.push(ConflictPart {
                    name: diagnostic.code.name().to_owned(),
                    demand: diagnostic.message,
                    place: Some((file, diagnostic.range)),
                });
            }
        }
    }
    errors.truncate(MAX_ERRORS);
    errors
}
