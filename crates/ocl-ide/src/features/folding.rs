//! The parts of a file that an editor can fold away.

use ocl_semantics::file_bodies;
use ocl_syntax::SyntaxKind::{self, *};
use ocl_syntax::{Item, Node, NodeOrToken, TextRange, Token};
use ocl_workspace::{Db, File, document, text};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Fold {
    /// Spans lines. It ends before a closing `end` or bracket, which stays in sight.
    pub range: TextRange,
    pub kind: FoldKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FoldKind {
    Code,
    Comment,
    Imports,
}

/// In the order of their starts, outer ones first.
pub(crate) fn folds(db: &dyn Db, file: File) -> Vec<Fold> {
    let mut folder = Folder {
        text: text(db, file),
        folds: Vec::new(),
    };
    if let Some(parse) = document(db, file).parse() {
        folder.groups(parse.items());
        parse
            .items()
            .iter()
            .for_each(|item| folder.tree(item.node(), &|range| range));
    } else {
        for body in file_bodies(db, file) {
            folder.tree(Node::root(&body.body().syntax), &|range| {
                body.range_to_file(range)
            });
        }
    }
    folder
        .folds
        .sort_by_key(|fold| (fold.range.start(), std::cmp::Reverse(fold.range.end())));
    folder.folds
}

struct Folder<'a> {
    text: &'a str,
    folds: Vec<Fold>,
}

impl Folder<'_> {
    fn spans_lines(&self, range: TextRange) -> bool {
        self.text[range].contains(['\n', '\r'])
    }

    fn add(&mut self, kind: FoldKind, range: Option<TextRange>) {
        self.folds.extend(
            range
                .filter(|&range| self.spans_lines(range))
                .map(|range| Fold { range, kind }),
        );
    }

    /// Runs of imports, and each `package` up to its `endpackage`.
    fn groups(&mut self, items: &[Item]) {
        let cover = |run: &[Item]| {
            Some(
                run.first()?
                    .node()
                    .trimmed_range()
                    .cover(run.last()?.node().trimmed_range()),
            )
        };
        let is = |item: &Item, kind| item.node().kind() == kind;
        for run in items.split(|item| !is(item, IMPORT)) {
            self.add(FoldKind::Imports, cover(run));
        }
        for run in items.split(|item| is(item, PACKAGE_END)) {
            let start = run.iter().rposition(|item| is(item, PACKAGE_START));
            self.add(FoldKind::Code, start.and_then(|start| cover(&run[start..])));
        }
    }

    fn tree(&mut self, root: Node<'_>, to_file: &dyn Fn(TextRange) -> TextRange) {
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            if is_foldable(node.kind()) {
                self.add(FoldKind::Code, without_closer(node).map(to_file));
            }
            comment_runs(node)
                .into_iter()
                .for_each(|run| self.add(FoldKind::Comment, Some(to_file(run))));
            pending.extend(
                node.children()
                    .filter(|child| self.spans_lines(to_file(child.range()))),
            );
        }
    }
}

fn is_foldable(kind: SyntaxKind) -> bool {
    matches!(
        kind,
        CONTEXT
            | CONSTRAINT
            | ENUM
            | CLASS
            | ATTRIBUTE
            | OPERATION
            | ASSOCIATION
            | STATE_MACHINE
            | TRIGGER
    ) || matches!(
        kind,
        ECORE_PACKAGE | ECORE_CLASS | ECORE_FEATURE | ECORE_OPERATION | ECORE_ANNOTATION
    ) || matches!(
        kind,
        IF_STMT | FOR_STMT | WHILE_STMT | IF_EXPR | ARG_LIST | PAREN_EXPR | VARIABLE | EXPR_ROOT
    ) || matches!(kind, COLLECTION_LITERAL | MAP_LITERAL | TUPLE_LITERAL)
}

fn without_closer(node: Node<'_>) -> Option<TextRange> {
    let is_closer = |token: &Token<'_>| matches!(token.kind, END_KW | ENDIF_KW | R_PAREN | R_BRACE);
    let closer = node
        .tokens()
        .last()
        .filter(is_closer)
        .filter(|it| it.range().end() == node.trimmed_range().end());
    let ranges = node.elements().filter_map(|element| match element {
        NodeOrToken::Node(child) => Some(child.range()),
        NodeOrToken::Token(token) => {
            (!token.kind.is_trivia() && Some(token) != closer).then(|| token.range())
        }
    });
    ranges.reduce(TextRange::cover)
}

/// The node's own comments, joined where they stand on adjacent lines.
fn comment_runs(node: Node<'_>) -> Vec<TextRange> {
    let (mut runs, mut is_open) = (Vec::<TextRange>::new(), false);
    for element in node.elements() {
        match element.into_token() {
            Some(token) if token.kind.is_comment() => {
                let earlier = if is_open { runs.pop() } else { None };
                runs.push(earlier.map_or(token.range(), |run| run.cover(token.range())));
                is_open = true;
            }
            Some(token) if token.kind == WHITESPACE => {
                is_open &= token.text.matches('\n').count() < 2
            }
            _ => is_open = false,
        }
    }
    runs
}
