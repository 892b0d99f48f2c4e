//! Follows the plans through the tree and lets `pretty` choose the line breaks.

use pretty::{Arena, Doc, DocAllocator, RefDoc};

use super::FormatOptions;
use super::leaves::Leaves;
use super::plan::{Comments, Gap, Plan, Step};
use crate::Parse;
use crate::SyntaxKind::{CONTEXT, LINE_COMMENT, TRAILER};

/// Stands for each leaf in the printed text, so that only the gaps are left to read.
pub(super) const LEAF: &str = "x";

pub(super) type Layout<'a> = RefDoc<'a, ()>;

pub(super) struct Printer<'a> {
    pub(super) leaves: &'a Leaves<'a>,
    /// The next leaf to print.
    pub(super) position: usize,
    arena: &'a Arena<'a>,
    indent_width: isize,
    is_gap_printed: bool,
    current: Layout<'a>,
    /// The groups and indentations that are open, each with what came before it.
    open: Vec<(Step<'a>, Layout<'a>)>,
    nothing: Layout<'a>,
    leaf: Layout<'a>,
    space: Layout<'a>,
    line: Layout<'a>,
}

/// The document with [`LEAF`] for each leaf, and only spaces and line feeds between them.
pub(super) fn print(parse: &Parse, leaves: &Leaves<'_>, options: FormatOptions) -> String {
    let mut text = String::new();
    let mut position = 0;
    let mut previous = None;
    for item in parse
        .items()
        .iter()
        .map(|item| item.node())
        .filter(|item| item.kind() != TRAILER)
    {
        let mut plan = Plan {
            leaves,
            steps: Vec::new(),
        };
        plan.item(item, previous.replace(item));
        position = print_steps(plan, position, options, &mut text);
    }
    let follows_context = previous.is_some_and(|item| item.kind() == CONTEXT);
    let comments = if follows_context {
        Comments::AsWritten
    } else {
        Comments::Above
    };
    print_steps(
        Plan {
            leaves,
            steps: vec![Step::Gap(Gap::Line, comments)],
        },
        position,
        options,
        &mut text,
    );
    text
}

/// Prints from the leaf at `position`, and returns the next one.
fn print_steps(
    mut plan: Plan<'_>,
    position: usize,
    options: FormatOptions,
    text: &mut String,
) -> usize {
    let arena = Arena::new();
    let mut printer = Printer::new(&arena, plan.leaves, position, options);
    plan.steps.reverse();
    while let Some(step) = plan.steps.pop() {
        match step {
            Step::Node(node, place) => plan.expand(node, place),
            Step::Token => printer.token(),
            Step::Gap(gap, comments) => printer.gap(gap, comments),
            Step::Group | Step::Indent => printer.open(step),
            Step::End => printer.close(),
        }
    }
    // Writing to a string cannot fail.
    _ = printer.current.render_fmt(options.line_width.into(), text);
    printer.position
}

impl<'a> Printer<'a> {
    fn new(
        arena: &'a Arena<'a>,
        leaves: &'a Leaves<'a>,
        position: usize,
        options: FormatOptions,
    ) -> Self {
        let nothing = arena.alloc(Doc::Nil);
        Printer {
            leaves,
            position,
            arena,
            indent_width: options.indent_width.into(),
            is_gap_printed: false,
            current: nothing,
            open: Vec::new(),
            nothing,
            leaf: arena.alloc(Doc::BorrowedText(LEAF)),
            space: arena.alloc(Doc::BorrowedText(" ")),
            // `pretty` indents a new line as whatever follows it, which may lie outside the indentation.
            line: arena.alloc(Doc::Append(arena.alloc(Doc::Hardline), nothing)),
        }
    }

    fn append(&mut self, layout: Layout<'a>) {
        self.current = self.arena.alloc(Doc::Append(self.current, layout));
    }

    pub(super) fn open(&mut self, step: Step<'a>) {
        self.open
            .push((step, std::mem::replace(&mut self.current, self.nothing)));
    }

    pub(super) fn close(&mut self) {
        let Some((step, before)) = self.open.pop() else {
            return;
        };
        let content = std::mem::replace(&mut self.current, before);
        let is_group = matches!(step, Step::Group);
        self.append(self.arena.alloc(if is_group {
            Doc::Group(content)
        } else {
            Doc::Nest(self.indent_width, content)
        }));
    }

    fn gap(&mut self, gap: Gap, comments: Comments) {
        if !std::mem::replace(&mut self.is_gap_printed, true) {
            self.gap_with_comments(gap, comments);
        }
    }

    fn token(&mut self) {
        self.gap(Gap::Space, Comments::Above);
        self.leaf();
        self.is_gap_printed = false;
    }

    pub(super) fn leaf(&mut self) {
        let Some(leaf) = self.leaves.get(self.position) else {
            return;
        };
        // A long remark is no reason to break up the code before it.
        let text = if leaf.kind == LINE_COMMENT {
            ""
        } else {
            leaf.text.lines().next().unwrap_or_default()
        };
        self.append(
            self.arena
                .alloc(Doc::RenderLen(text.chars().count(), self.leaf)),
        );
        self.position += 1;
    }

    pub(super) fn white_space(&mut self, gap: Gap) {
        match gap {
            Gap::Tight => {}
            Gap::Space => self.append(self.space),
            Gap::SoftBreak => self.append(self.arena.alloc(Doc::FlatAlt(self.line, self.nothing))),
            Gap::Break => self.append(self.arena.alloc(Doc::FlatAlt(self.line, self.space))),
            Gap::Line => self.append(self.line),
            Gap::BlankLine => self.append(self.arena.alloc(Doc::Append(self.line, self.line))),
        }
    }
}
