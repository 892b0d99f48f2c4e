//! The words that may be uses of the renamed name, though nothing says what they stand for.

use ocl_model::{Format, Name, OffsetMap, PlacedBody, PlacedUnit};
use ocl_semantics::{ExprKind, Scope, Target, Typed, body_at, typed};
use ocl_syntax::{
    Item, Lexer, Node, ProblemKind, SyntaxKind, TextEdit, TextRange, TextSize, ast, name_of,
};
use ocl_workspace::{File, Severity, dependencies, document, text};

use super::spelling::{Speller, in_attribute, whole_words};
use super::{Doubts, Refusal, Renaming, Spelling, UncertainEdit, place};
use crate::support::occurrences::{Facet, Names, Referent, Symbol, instance_mentions};
use crate::support::search::Needles;
use crate::support::source_text::slice;

struct Word<'db> {
    name: Name,
    /// In the file.
    range: TextRange,
    /// Of the body that it stands in.
    map: Option<&'db OffsetMap>,
    cause: Cause,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Cause {
    SyntaxError,
    TypeError,
    /// A model is missing, so the user has no error to fix here.
    UnknownType,
}

impl Cause {
    fn reason(self) -> &'static str {
        match self {
            Cause::SyntaxError => "it has a syntax error",
            Cause::TypeError => "an error there hides what it stands for",
            Cause::UnknownType => "the type that it belongs to is unknown",
        }
    }
}

type UncertainEdits = Vec<(File, UncertainEdit)>;

impl Renaming<'_> {
    pub(super) fn uncertain_edits(
        &self,
        candidates: &[File],
        doubts: Doubts,
    ) -> Result<UncertainEdits, Refusal> {
        let mut edits = Vec::new();
        for &file in candidates {
            let is_seeing = self.family.files.contains(&file);
            if self.is_malformed_and_near(file) {
                edits.extend(self.in_malformed_xml(file, doubts)?);
            } else if is_seeing || doubts == Doubts::Ask && self.may_lack_home(file) {
                edits.extend(self.in_ocl(Names::new(self.db, file), doubts)?);
            }
        }
        edits.retain(|(file, _)| !file.is_read_only(self.db));
        Ok(edits)
    }

    /// What a file fails to import may be the very model that declares the name.
    fn may_lack_home(&self, file: File) -> bool {
        let mut members = self.family.members.iter();
        members.any(|it| matches!(it, Symbol::Declared(..)))
            && dependencies(self.db, file).is_incomplete
    }

    fn is_malformed_and_near(&self, file: File) -> bool {
        let db = self.db;
        if self.family.files.contains(&file) {
            let is_xml = file.format(db) == Format::Xml;
            return document(db, file).is_broken || is_xml && instance_mentions(db, file).is_none();
        }

        // A model that has never been read has no known imports, so its text must tell.
        let mut homes = self.family.homes();
        homes.any(|home| text(db, file).contains(&home.name(db))) && document(db, file).is_broken
    }

    fn in_malformed_xml(&self, file: File, doubts: Doubts) -> Result<UncertainEdits, Refusal> {
        let old = &self.family.name;
        if doubts == Doubts::Refuse || self.family.homes().any(|home| home == file) {
            let name = file.name(self.db);
            let reason = format!("{name} is not well-formed and may mention `{old}`; fix it first");
            return Err(Refusal(reason));
        }

        let mut edits = Vec::new();
        for range in whole_words(text(self.db, file), old) {
            let edit = UncertainEdit {
                edit: TextEdit::replace(range, in_attribute(self.new)),
                reason: "the file is not well-formed",
            };
            edits.push((file, edit));
        }
        Ok(edits)
    }

    fn in_ocl(&self, names: Names<'_>, doubts: Doubts) -> Result<UncertainEdits, Refusal> {
        let mut spellings = vec![self.plain_spelling()];
        if self.renames_class(names.scope) {
            spellings.push(self.role_spelling());
        }

        let speller = Speller::new(names, false);
        let mut edits = Vec::new();
        for word in self.doubtful_words(names, &spellings) {
            let reason = word.cause.reason();
            if doubts == Doubts::Ask {
                let edit = speller.edit_in_ocl(word.range, word.map, &spellings)?;
                edits.extend(edit.map(|edit| (names.file, UncertainEdit { edit, reason })));
            } else if word.cause != Cause::UnknownType {
                return Err(Refusal(format!(
                    "{} may mention `{}`, but {reason}; fix that first",
                    place(self.db, names.file, word.range.start()),
                    word.name,
                )));
            }
        }
        Ok(edits)
    }

    fn renames_class(&self, scope: &Scope) -> bool {
        let mut classes = scope.model.classes_named(&self.family.name).iter();
        classes.any(|&id| {
            self.family
                .has(scope, &Referent::Element(Target::Class(id)))
        })
    }

    fn doubtful_words<'db>(&self, names: Names<'db>, spellings: &[Spelling]) -> Vec<Word<'db>> {
        let needles = Needles::new(&[&self.family.name]);
        let mut words = Vec::new();
        for unit in &names.document.units {
            for body in &unit.unit.bodies {
                let written = slice(text(self.db, names.file), body.range() + unit.offset);
                if written.is_some_and(|it| needles.occur_in(it)) {
                    words.extend(words_in_body(names, unit, body));
                }
            }
        }
        if let Some(parse) = names.document.parse() {
            for item in parse.items() {
                words.extend(unread_words(item, names.scope.format == Format::Script));
            }
        }

        words.retain(|word| spellings.iter().any(|it| it.old == word.name));
        words.retain(|word| self.can_reach(names, word.range));
        if !words.is_empty() {
            let known = needles.near(names);
            words.retain(|word| !known.iter().any(|it| word.range.contains_range(it.range)));
        }
        words.sort_by_key(|word| word.range.start());
        words
    }

    /// A word elsewhere cannot be a mention of a variable or a parameter.
    fn can_reach(&self, names: Names<'_>, range: TextRange) -> bool {
        self.family.members.iter().any(|member| match *member {
            Symbol::Local(_, place) => names.reach(place).contains_range(range),
            Symbol::Declared(origin, Facet::Parameter) => {
                let body = body_at(self.db, names.file, range.start());
                let subject = body.and_then(|body| typed(self.db, body.id).subject);
                let Some(Target::Operation(id)) = subject else {
                    return false;
                };
                names.scope[id]
                    .parameters
                    .iter()
                    .any(|it| it.origin == origin)
            }
            _ => true,
        })
    }
}

/// All words of a body with a syntax error, and the features of values whose type is unknown.
fn words_in_body<'db>(
    names: Names<'_>,
    unit: &PlacedUnit,
    placed: &'db PlacedBody,
) -> Vec<Word<'db>> {
    let tokens = Node::root(&placed.body.syntax).descendant_tokens();
    let mut tokens: Vec<_> = tokens.filter(|token| is_word(token.kind)).collect();

    let cause = if placed.body.broken_at.is_some() {
        tokens.retain(|token| placed.label != placed.map.range_to_file(token.range()));
        Cause::SyntaxError
    } else {
        let typed = names.infer(placed);
        let errors = typed
            .diagnostics
            .iter()
            .filter(|it| it.severity == Severity::Error);
        let errors: Vec<TextRange> = errors.map(|it| it.range).collect();

        // A name that is itself reported as unknown is known to be no mention.
        let hidden = hidden_names(&typed);
        tokens.retain(|it| hidden.contains(&it.range()) && !errors.contains(&it.range()));
        if errors.is_empty() {
            Cause::UnknownType
        } else {
            Cause::TypeError
        }
    };

    let words = tokens.into_iter().map(|token| Word {
        name: token.name(),
        range: placed.map.range_to_file(token.range()) + unit.offset,
        map: Some(&placed.map),
        cause,
    });
    words.collect()
}

fn hidden_names(typed: &Typed) -> Vec<TextRange> {
    let mut names = Vec::new();
    for expression in &typed.expressions {
        if let ExprKind::Error(parts) = &expression.kind
            && parts
                .first()
                .is_none_or(|&source| typed[source].ty.has_error())
        {
            names.push(expression.name);
        }
    }
    names
}

/// The words that the parser skipped.
fn unread_words(item: &Item, is_script: bool) -> Vec<Word<'static>> {
    let node = item.node();
    let mut problems = item.problems.iter();
    if !problems.any(|it| it.kind == ProblemKind::Syntax && !it.is_recovered()) {
        return Vec::new();
    }
    if is_script {
        return words_of(node, Cause::SyntaxError);
    }

    let skipped = ast::skipped_parts(node);
    skipped
        .flat_map(|it| words_of(it, Cause::SyntaxError))
        .collect()
}

/// Splits the text again, since a shell line is one token.
fn words_of(node: Node<'_>, cause: Cause) -> Vec<Word<'static>> {
    let mut words = Vec::new();
    let mut offset = node.range().start();
    for (kind, text) in Lexer::new(&node.text()) {
        let range = TextRange::at(offset, TextSize::of(text));
        offset = range.end();
        if is_word(kind) {
            words.push(Word {
                name: name_of(text),
                range,
                map: None,
                cause,
            });
        }
    }
    words
}

fn is_word(kind: SyntaxKind) -> bool {
    kind == SyntaxKind::IDENT || kind.is_keyword()
}
