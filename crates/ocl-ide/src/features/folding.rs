//! The parts of a file that an editor can fold away.

use std::cmp::Reverse;

use ocl_semantics::file_bodies;
use ocl_syntax::{Item, Node, TextRange, ast};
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
        for item in parse.items() {
            folder.tree(item.node(), &|range| range);
        }
    } else {
        for body in file_bodies(db, file) {
            folder.tree(Node::root(&body.body().syntax), &|range| {
                body.range_to_file(range)
            });
        }
    }

    let mut folds = folder.folds;
    folds.sort_by_key(|fold| (fold.range.start(), Reverse(fold.range.end())));
    folds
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
        if let Some(range) = range
            && self.spans_lines(range)
        {
            self.folds.push(Fold { range, kind });
        }
    }

    /// Runs of imports, and each `package` up to its `endpackage`.
    fn groups(&mut self, items: &[Item]) {
        for run in items.split(|item| ast::ImportDecl::cast(item.node()).is_none()) {
            self.add(FoldKind::Imports, cover(run));
        }

        for run in items.split(|item| ast::PackageEnd::cast(item.node()).is_some()) {
            let is_start = |item: &Item| ast::PackageStart::cast(item.node()).is_some();
            if let Some(start) = run.iter().rposition(is_start) {
                self.add(FoldKind::Code, cover(&run[start..]));
            }
        }
    }

    fn tree(&mut self, root: Node<'_>, to_file: &dyn Fn(TextRange) -> TextRange) {
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            if let Some(compound) = ast::Compound::cast(node) {
                self.add(FoldKind::Code, compound.range_without_closer().map(to_file));
            }
            for run in ast::comment_runs(node) {
                self.add(FoldKind::Comment, Some(to_file(run)));
            }

            let children = node.children();
            pending.extend(children.filter(|child| self.spans_lines(to_file(child.range()))));
        }
    }
}

fn cover(items: &[Item]) -> Option<TextRange> {
    let first = items.first()?.node().trimmed_range();
    Some(first.cover(items.last()?.node().trimmed_range()))
}
