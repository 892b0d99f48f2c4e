//! What can be written at the cursor.

mod imports;
mod keywords;
mod members;
mod names;

use ocl_semantics::{Scope, Target};
use ocl_syntax::SyntaxKind::{self, *};
use ocl_syntax::ast::Call;
use ocl_syntax::{Name, TextRange, TextSize, Token};
use ocl_workspace::{Db, File};
use rustc_hash::FxHashSet;

use crate::support::enclosing::Spot;
use crate::support::probe::{MARKER, Probe};
use crate::support::signature::Documentation;

/// A longer list is narrowed to what matches the typed text, and the client asks again as that grows.
const MAX_ITEMS: usize = 300;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Completions {
    /// What an item replaces.
    pub range: TextRange,
    /// Best first.
    pub items: Vec<Completion>,
    pub is_incomplete: bool,
    /// Whether a `.`, `->`, `::`, `#` or an import's quote calls for a name, so that a list is welcome without being asked for.
    pub follows_operator: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    /// The type or signature.
    pub detail: Option<String>,
    pub documentation: Option<Documentation>,
    /// Escaped as the file needs it.
    pub text: String,
    /// The same in the protocol's snippet syntax, where there are places to fill in.
    pub snippet: Option<String>,
    target: Option<Target>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum CompletionKind {
    Variable,
    Property,
    Operation,
    Class,
    Enum,
    Literal,
    State,
    Association,
    Package,
    File,
    Keyword,
}

impl Completion {
    fn new(kind: CompletionKind, label: impl Into<String>, text: impl Into<String>) -> Completion {
        let (label, text) = (label.into(), text.into());
        Completion {
            label,
            kind,
            detail: None,
            documentation: None,
            text,
            snippet: None,
            target: None,
        }
    }

    fn named(kind: CompletionKind, name: &str) -> Completion {
        Completion::new(kind, name, ocl_syntax::spell_name(name))
    }

    fn detail(self, detail: impl Into<String>) -> Completion {
        Completion {
            detail: Some(detail.into()),
            ..self
        }
    }

    fn target(self, target: Target) -> Completion {
        Completion {
            target: Some(target),
            ..self
        }
    }

    /// `rest` is in snippet syntax, and follows the text.
    fn snippet(self, rest: &str) -> Completion {
        let text = self
            .text
            .replace('\\', "\\\\")
            .replace('$', "\\$")
            .replace('}', "\\}");
        Completion {
            snippet: Some(text + rest),
            ..self
        }
    }
}

pub(crate) fn completions(db: &dyn Db, file: File, offset: TextSize) -> Option<Completions> {
    let probe = Probe::new(db, file, offset)?;
    let spot = Spot::at(probe.root(), probe.cursor)?;
    let word = spot.token;
    if word.kind != IDENT {
        return imports::paths(db, &probe, word);
    }
    let previous = Spot::before(probe.root(), word.offset);
    let mut completer = Completer {
        db,
        probe: &probe,
        scope: probe.scope,
        spot,
        previous,
        items: Vec::new(),
        seen: FxHashSet::default(),
    };
    completer.complete();
    let follows_operator = completer.follows_operator();
    let mut items = completer.items;
    let is_incomplete = items.len() > MAX_ITEMS;
    if is_incomplete {
        narrow(
            &mut items,
            &word.text[..usize::from(probe.cursor - word.offset)],
        );
    }
    for item in &mut items {
        item.documentation = item
            .target
            .and_then(|target| Documentation::of(db, probe.scope, target));
        item.text = probe.escape(&item.text);
        item.snippet = item.snippet.as_deref().map(|snippet| probe.escape(snippet));
    }
    // Half a quoted name would leave its closing quote behind.
    let end = if word.text.starts_with("_'") {
        word.range().end() - TextSize::of(MARKER)
    } else {
        probe.cursor
    };
    let range = probe.range_to_file(TextRange::new(word.offset, end));
    Some(Completions {
        range,
        items,
        is_incomplete,
        follows_operator,
    })
}

/// Keeps the items that have the typed letters in order, and first those that start with them.
fn narrow(items: &mut Vec<Completion>, typed: &str) {
    let typed = typed.trim_start_matches("_'").to_lowercase();
    items.retain(|item| {
        let mut letters = item.label.chars().flat_map(char::to_lowercase);
        typed
            .chars()
            .all(|wanted| letters.any(|letter| letter == wanted))
    });
    items.sort_by_cached_key(|item| !item.label.to_lowercase().starts_with(&typed));
    items.truncate(MAX_ITEMS);
}

struct Completer<'a> {
    db: &'a dyn Db,
    probe: &'a Probe<'a>,
    scope: &'a Scope,
    /// The word at the cursor.
    spot: Spot<'a>,
    previous: Option<Spot<'a>>,
    items: Vec<Completion>,
    seen: FxHashSet<(CompletionKind, String)>,
}

impl Completer<'_> {
    fn complete(&mut self) {
        let Some(&parent) = self.spot.ancestors.first() else {
            return;
        };
        let is_number = |it: &Spot<'_>| matches!(it.token.kind, INT | REAL);
        if self
            .previous
            .as_ref()
            .is_some_and(|it| is_number(it) && self.is_joined_to(it.token))
        {
            return;
        }
        match (parent.kind(), self.previous_kind()) {
            (_, Some(AT)) => self.at_pre(),
            (NAV_EXPR, Some(COLON2)) => self.inherited_features(),
            (NAV_EXPR, _) => self.navigation(&Call::new(parent)),
            (HASH_LITERAL, _) => self.hash_literals(),
            (_, Some(HASH)) if parent.has(PROPERTY_KW) => self.opposites(parent),
            (NAME_EXPR, _) if self.is_at_operand() => self.name_expression(),
            (TYPE, _) => self.type_position(),
            (PATH, _) => self.path_position(),
            (CONTEXT, Some(COLON2 | DOT)) => self.context_member(),
            (TRANSITION | TRANSITION_EVENT, _) => self.transition(),
            (
                VARIABLE | ACCUMULATOR | ENUM_MEMBER | SHELL_LINE | ANNOTATION | ECORE_ANNOTATION,
                _,
            ) => {}
            _ => self.keywords(),
        }
    }

    /// An earlier item of the same kind and name hides this one.
    fn add(&mut self, item: Completion) {
        if !item.label.is_empty() && self.seen.insert((item.kind, item.label.clone())) {
            self.items.push(item);
        }
    }

    fn previous_kind(&self) -> Option<SyntaxKind> {
        self.previous.as_ref().map(|previous| previous.token.kind)
    }

    fn is_joined_to(&self, token: Token<'_>) -> bool {
        token.range().end() == self.spot.token.offset
    }

    fn starts_line(&self) -> bool {
        let Some(previous) = &self.previous else {
            return true;
        };
        let mut offset = previous.token.range().end();
        while let Some(gap) =
            Spot::at(self.probe.root(), offset).filter(|it| it.token.kind.is_trivia())
        {
            if gap.token.text.contains(['\n', '\r']) {
                return true;
            }
            offset = gap.token.range().end();
        }
        false
    }

    /// Recovery also reads a name as an expression where an operator or keyword is missing before it.
    fn is_at_operand(&self) -> bool {
        self.is_at_statement()
            || self.spot.kind_at(1) == Some(ENTER_STMT)
            || !self.follows_expression()
    }

    fn follows_expression(&self) -> bool {
        let ends_there = |previous: &Spot<'_>| {
            let is_last = matches!(
                previous.token.kind,
                IDENT | R_PAREN | R_BRACE | R_BRACKET | ENDIF_KW
            );
            let parent = previous
                .ancestors
                .iter()
                .find(|it| !matches!(it.kind(), ARG_LIST | QUALIFIERS));
            parent.is_some_and(|it| {
                matches!(it.kind(), LITERAL | AT_PRE) || is_last && it.kind().is_expression()
            })
        };
        self.previous.as_ref().is_some_and(ends_there)
    }

    fn is_at_statement(&self) -> bool {
        let statement = self
            .spot
            .ancestors
            .iter()
            .find(|node| node.kind().is_statement());
        let is_first = statement.is_some_and(|it| it.range().start() == self.spot.token.offset);
        is_first && (self.starts_line() || !self.follows_expression())
    }

    fn follows_operator(&self) -> bool {
        let Some(previous) = self
            .previous
            .as_ref()
            .filter(|it| self.is_joined_to(it.token))
        else {
            return false;
        };
        // The `.` after a digit most often starts a fraction.
        let is_fraction = previous.token.kind == DOT
            && Spot::before(self.probe.root(), previous.token.offset)
                .is_some_and(|it| it.token.kind == INT);
        !is_fraction
            && (previous.token.kind.is_navigation() || matches!(previous.token.kind, COLON2 | HASH))
    }

    /// The segments of the path before the cursor's.
    fn prefix(&self) -> Vec<Name> {
        let names = self
            .spot
            .ancestors
            .first()
            .into_iter()
            .flat_map(|parent| parent.names());
        names
            .take_while(|name| name.offset < self.spot.token.offset)
            .map(Token::name)
            .collect()
    }

    /// Whether an argument or parameter list already follows the word.
    fn has_list(&self) -> bool {
        Spot::at(self.probe.root(), self.spot.token.range().end())
            .is_some_and(|it| it.token.kind == L_PAREN)
    }
}
