//! Looks for mentions that a rename could miss, or could not change.

use ocl_model::{Format, Name, PlacedBody, PlacedUnit, default_role_name};
use ocl_semantics::{Expr, ExprKind, LocatedBody, Scope, Target, body_at, typed};
use ocl_syntax::SyntaxKind::{ERROR, IDENT, SHELL_LINE};
use ocl_syntax::{Lexer, Node, ProblemKind, TextRange, TextSize, name_of};
use ocl_workspace::{File, Severity, document, text};

use super::{Refusal, Renaming, place};
use crate::support::occurrences::{Facet, Names, Referent, Symbol, instance_mentions};
use crate::support::search::Needles;
use crate::support::source_text::slice;

impl Renaming<'_> {
    pub(super) fn check_completeness(&self, candidates: &[File]) -> Result<(), Refusal> {
        let (db, old) = (self.db, &self.family.name);
        let homes: Vec<File> = self
            .family
            .members
            .iter()
            .filter_map(|member| member.file())
            .collect();
        if let Some(home) = homes.iter().find(|home| home.is_builtin(db)) {
            return Err(Refusal(format!(
                "`{old}` redefines a feature of the built-in model `{}`",
                home.name(db)
            )));
        }
        // A model that has never been read has no known imports, so its text must tell.
        let may_import = |file| {
            homes
                .iter()
                .any(|home| text(db, file).contains(&home.name(db)))
        };
        let is_near = |&file: &File| self.family.files.contains(&file) || may_import(file);
        let is_broken = |file: &File| {
            document(db, *file).is_broken
                || file.format(db) == Format::Xml
                    && self.family.files.contains(file)
                    && instance_mentions(db, *file).is_none()
        };
        let broken = candidates
            .iter()
            .chain(&homes)
            .copied()
            .filter(is_near)
            .find(is_broken);
        if let Some(file) = broken {
            return Err(Refusal(format!(
                "{} is not well-formed and may mention `{old}`; fix it first",
                file.name(db)
            )));
        }
        if let Some(home) = homes.iter().find(|home| !self.family.files.contains(home)) {
            let reason = format!(
                "`{old}` is also declared in {}, which the workspace leaves out",
                home.name(db)
            );
            return Err(Refusal(reason));
        }
        let needles = Needles::new(&[old]);
        for names in self.family.files.iter().map(|&file| Names::new(db, file)) {
            let Some((offset, reason)) = self.doubt(names, &needles) else {
                continue;
            };
            return Err(Refusal(format!(
                "{} {reason}",
                place(db, names.file, offset)
            )));
        }
        Ok(())
    }

    /// The first word that may be a mention, though nothing says what it stands for.
    fn doubt(&self, names: Names<'_>, needles: &Needles) -> Option<(TextSize, String)> {
        let (text, old) = (text(self.db, names.file), &self.family.name);
        let mut words = Vec::new();
        for (index, unit) in names.document.units.iter().enumerate() {
            let bodies = unit.unit.bodies.iter();
            for body in bodies.filter(|it| {
                slice(text, it.range() + unit.offset).is_some_and(|it| needles.occur_in(it))
            }) {
                words.extend(doubtful_in_body(names, unit, body));
            }
            words.extend(doubtful_in_unit(names, index));
        }
        let role = self
            .family
            .members
            .iter()
            .any(|&member| is_class(names.scope, old, member))
            .then(|| default_role_name(old));
        words.retain(|word| {
            (word.name == *old || Some(&word.name) == role.as_ref())
                && self.can_reach(names, word.range)
        });
        let known = if words.is_empty() {
            Vec::new()
        } else {
            needles.near(names)
        };
        let word = words
            .into_iter()
            .find(|word| !known.iter().any(|it| word.range.contains_range(it.range)))?;
        Some((
            word.range.start(),
            format!("may mention `{}`, but {}", word.name, word.reason),
        ))
    }

    /// A word elsewhere cannot be a mention of a variable or a parameter.
    fn can_reach(&self, names: Names<'_>, range: TextRange) -> bool {
        self.family.members.iter().any(|member| match *member {
            Symbol::Local(_, place) => names.reach(place).contains_range(range),
            Symbol::Declared(origin, Facet::Parameter) => {
                let is_in_operation = |body: LocatedBody<'_>| match typed(self.db, body.id).subject
                {
                    Some(Target::Operation(id)) => names.scope[id]
                        .parameters
                        .iter()
                        .any(|it| it.origin == origin),
                    _ => false,
                };
                body_at(self.db, names.file, range.start()).is_some_and(is_in_operation)
            }
            _ => true,
        })
    }
}

fn is_class(scope: &Scope, name: &str, symbol: Symbol) -> bool {
    let mut classes = scope.model.classes_named(name).iter();
    classes.any(|&id| Referent::Element(Target::Class(id)).symbol(scope) == Some(symbol))
}

struct Word {
    name: Name,
    /// In the file.
    range: TextRange,
    reason: &'static str,
}

const QUERY: &str = "a script's queries are not checked; comment the line out first";
const SYNTAX_ERROR: &str = "it has a syntax error; fix that first";

/// All words of a body with a syntax error, and the features of values whose type an error hides.
fn doubtful_in_body(names: Names<'_>, unit: &PlacedUnit, placed: &PlacedBody) -> Vec<Word> {
    let to_file = |range| placed.map.range_to_file(range) + unit.offset;
    let tokens = Node::root(&placed.body.syntax).descendant_tokens();
    let words = tokens.filter(|token| token.kind == IDENT || token.kind.is_keyword());
    if placed.body.broken_at.is_some() {
        let words = words.filter(|token| placed.label != placed.map.range_to_file(token.range()));
        return words
            .map(|it| Word {
                name: it.name(),
                range: to_file(it.range()),
                reason: SYNTAX_ERROR,
            })
            .collect();
    }
    let typed = names.infer(placed);
    let is_hidden = |expr: &&Expr| match &expr.kind {
        ExprKind::Error(parts) => parts
            .first()
            .is_none_or(|&source| typed[source].ty.has_error()),
        _ => false,
    };
    // A name that is itself reported as unknown is known to be no mention.
    let is_reported = |range| typed.diagnostics.iter().any(|it| it.range == range);
    let hidden: Vec<TextRange> = typed
        .expressions
        .iter()
        .filter(is_hidden)
        .map(|it| it.name)
        .filter(|&it| !is_reported(it))
        .collect();
    let has_error = typed
        .diagnostics
        .iter()
        .any(|it| it.severity == Severity::Error);
    let reason = "an error there hides what it stands for; fix that first";
    let words = words.filter(|token| has_error && hidden.contains(&token.range()));
    words
        .map(|it| Word {
            name: it.name(),
            range: to_file(it.range()),
            reason,
        })
        .collect()
}

/// The words that the parser skipped, and those of a script's queries, which are not checked.
fn doubtful_in_unit(names: Names<'_>, index: usize) -> Vec<Word> {
    let Some(parse) = names.document.parse() else {
        return Vec::new();
    };
    let is_script = names.scope.format == Format::Script;
    let items = if is_script {
        parse.items()
    } else {
        parse.items().get(index..=index).unwrap_or_default()
    };
    let mut words = Vec::new();
    for item in items {
        let text_of =
            |node: Node<'_>| slice(parse.text(), node.trimmed_range()).unwrap_or_default();
        let mut add = |node: Node<'_>, reason| {
            words.extend(words_of(
                text_of(node),
                node.trimmed_range().start(),
                reason,
            ))
        };
        let is_broken = item
            .problems
            .iter()
            .any(|it| it.kind == ProblemKind::Syntax && !it.is_recovered());
        match item.node() {
            line if line.kind() == SHELL_LINE && text_of(line).starts_with('?') => add(line, QUERY),
            line if is_broken && is_script => add(line, SYNTAX_ERROR),
            node if is_broken => node
                .descendants()
                .filter(|it| it.kind() == ERROR)
                .for_each(|it| add(it, SYNTAX_ERROR)),
            _ => {}
        }
    }
    words
}

fn words_of(text: &str, mut offset: TextSize, reason: &'static str) -> impl Iterator<Item = Word> {
    Lexer::new(text).filter_map(move |(kind, text)| {
        let range = TextRange::at(offset, TextSize::of(text));
        offset = range.end();
        (kind == IDENT || kind.is_keyword()).then(|| Word {
            name: name_of(text),
            range,
            reason,
        })
    })
}
