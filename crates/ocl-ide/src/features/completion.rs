//! What can be written at the cursor.

mod imports;
mod keywords;
mod members;
mod names;
mod ranking;
mod settings;

use ocl_semantics::{Scope, Target};
use ocl_syntax::SyntaxKind::{
    self, AT, COLON2, DOT, HASH, IDENT, INT, L_PAREN, PROPERTY_KW, R_BRACKET, REAL,
};
use ocl_syntax::ast::{self, Call, NameRole};
use ocl_syntax::{Name, Node, TextRange, TextSize, Token};
use ocl_workspace::{Db, File};
use rustc_hash::FxHashSet;

use crate::support::enclosing::TokenInTree;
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
    /// What typed letters are matched against, if not the label.
    pub filter: Option<String>,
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
        Completion {
            label: label.into(),
            kind,
            detail: None,
            documentation: None,
            text: text.into(),
            snippet: None,
            filter: None,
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
    if file.is_settings(db) {
        return settings::completions(db, file, offset);
    }

    let probe = Probe::new(db, file, offset)?;
    let spot = TokenInTree::at(probe.root(), probe.cursor)?;
    let word = spot.token;
    if word.kind != IDENT {
        return imports::paths(db, &probe, word);
    }

    let previous = TokenInTree::before(probe.root(), word.offset);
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

    let typed = &word.text[..usize::from(probe.cursor - word.offset)];
    if completer
        .previous_kind()
        .is_some_and(SyntaxKind::is_navigation)
    {
        let start = probe
            .range_to_file(TextRange::new(word.offset, probe.cursor))
            .start();
        completer.rank(start.into());
    }

    let mut items = completer.items;
    let is_incomplete = items.len() > MAX_ITEMS;
    if is_incomplete {
        narrow(&mut items, typed);
    }
    for item in &mut items {
        // Where a whole name has been typed, Enter must start a line rather than add `()`.
        if item.text.strip_suffix("()") == Some(typed) {
            item.text = typed.to_owned();
        }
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
    spot: TokenInTree<'a>,
    previous: Option<TokenInTree<'a>>,
    items: Vec<Completion>,
    seen: FxHashSet<(CompletionKind, String)>,
}

impl Completer<'_> {
    fn complete(&mut self) {
        let Some(&parent) = self.spot.ancestors.first() else {
            return;
        };
        let is_number = |it: Token<'_>| matches!(it.kind, INT | REAL);
        if self.joined_previous().is_some_and(is_number) {
            return;
        }

        match (NameRole::within(parent), self.previous_kind()) {
            (_, Some(AT)) => self.at_pre(),
            (NameRole::Navigation, Some(COLON2)) => self.inherited_features(),
            (NameRole::Navigation, _) => self.navigation(&Call::new(parent)),
            (NameRole::HashLiteral, _) => self.hash_literals(),
            (_, Some(HASH)) if parent.has(PROPERTY_KW) => _ = self.opposites(),
            (NameRole::Operand, _) if self.is_at_operand() => self.name_expression(),
            (NameRole::Type, _) => self.type_position(),
            (NameRole::EndOption, Some(R_BRACKET)) => self.association_part(),
            (NameRole::Path, _) => self.path_position(),
            (NameRole::ContextMember, Some(COLON2 | DOT)) => self.context_member(),
            (NameRole::Transition, _) => self.transition(),
            (NameRole::Free, _) => {}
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

    /// The token before the word, if no white space parts them.
    fn joined_previous(&self) -> Option<Token<'_>> {
        let previous = self.previous.as_ref()?.token;
        (previous.range().end() == self.spot.token.offset).then_some(previous)
    }

    /// The object of the `openter` that the word is a part of.
    fn entered_object(&self) -> Option<Node<'_>> {
        match self.spot.view_at(1, ast::Statement::cast)? {
            ast::Statement::Enter { object, .. } => object,
            _ => None,
        }
    }

    fn starts_line(&self) -> bool {
        let Some(previous) = &self.previous else {
            return true;
        };
        let mut offset = previous.token.range().end();
        while let Some(gap) =
            TokenInTree::at(self.probe.root(), offset).filter(|it| it.token.kind.is_trivia())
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
        self.is_at_statement() || self.entered_object().is_some() || !self.follows_expression()
    }

    fn follows_expression(&self) -> bool {
        let Some(previous) = &self.previous else {
            return false;
        };
        ast::ends_expression(previous.token, &previous.ancestors)
    }

    fn is_at_statement(&self) -> bool {
        let mut around = self.spot.ancestors.iter();
        let statement = around.find(|node| node.kind().is_statement());
        let is_first = statement.is_some_and(|it| it.range().start() == self.spot.token.offset);
        is_first && (self.starts_line() || !self.follows_expression())
    }

    fn follows_operator(&self) -> bool {
        let Some(previous) = self.joined_previous() else {
            return false;
        };

        // The `.` after a digit most often starts a fraction.
        let before = TokenInTree::before(self.probe.root(), previous.offset);
        let is_fraction = previous.kind == DOT && before.is_some_and(|it| it.token.kind == INT);
        !is_fraction && (previous.kind.is_navigation() || matches!(previous.kind, COLON2 | HASH))
    }

    /// The segments of the path before the cursor's.
    fn prefix(&self) -> Vec<Name> {
        let Some(parent) = self.spot.ancestors.first() else {
            return Vec::new();
        };
        let before = parent
            .names()
            .take_while(|it| it.offset < self.spot.token.offset);
        before.map(Token::name).collect()
    }

    /// Whether an argument or parameter list already follows the word.
    fn has_list(&self) -> bool {
        TokenInTree::at(self.probe.root(), self.spot.token.range().end())
            .is_some_and(|it| it.token.kind == L_PAREN)
    }
}
