//! The layout of contexts, constraints, classes, their members and statements.

use super::plan::{Comments, Gap, Place, Plan, Step, kind, split};
use super::spacing::spacing;
use crate::SyntaxKind::{
    self, AGGREGATION_KW, ANNOTATION, ASSOCIATION, ASSOCIATION_END, ATTRIBUTE, ATTRIBUTES_KW,
    BETWEEN_KW, CLASS, COLON, COMMA, COMPOSITION_KW, CONSTRAINT, CONSTRAINTS_KW, CONTEXT, DO_KW,
    ECORE_ANNOTATION, ECORE_KEYS, ECORE_LITERAL, ECORE_PACKAGE, ELSE_KW, END_KW, ERROR, IDENT,
    L_BRACE, L_BRACKET, L_PAREN, OPERATION, OPERATIONS_KW, R_BRACE, R_PAREN, SEMICOLON, STATE,
    STATE_MACHINE, STATEMACHINES_KW, STATES_KW, TRANSITION, TRANSITIONS_KW, TRIGGER, VALUE,
    VARIABLE,
};
use crate::{Element, Node, TextRange};

/// What a part is to the declaration or statement that holds it.
enum Role {
    /// It goes on with the line.
    Inline,
    /// It has its own lines, one level in.
    Member,
    /// It starts a line in line with its parent.
    Section,
    Closer,
}

fn role(parent: SyntaxKind, before: SyntaxKind, part: SyntaxKind) -> Role {
    let is_ecore = (ECORE_PACKAGE..=ECORE_LITERAL).contains(&parent) || parent == VARIABLE;
    match part {
        CONSTRAINT | ATTRIBUTE | OPERATION | ASSOCIATION_END | STATE_MACHINE | STATE
        | TRANSITION => Role::Member,
        _ if (ECORE_PACKAGE..=ECORE_KEYS).contains(&part) || part.is_statement() => Role::Member,
        ERROR if !parent.is_expression() => Role::Member,
        ATTRIBUTES_KW | OPERATIONS_KW | CONSTRAINTS_KW | STATEMACHINES_KW | BETWEEN_KW
            if parent == CLASS =>
        {
            Role::Section
        }
        AGGREGATION_KW | COMPOSITION_KW if parent == CLASS => Role::Section,
        STATES_KW | TRANSITIONS_KW | ELSE_KW => Role::Section,
        END_KW => Role::Closer,
        R_BRACE if is_ecore && before != L_BRACE => Role::Closer,
        _ => Role::Inline,
    }
}

/// Whether a context's only constraint starts on the line of a short header, as in `context Car inv:`.
fn is_compact_context(plan: &Plan<'_>, context: Node<'_>) -> bool {
    const SHORT_HEADER: usize = 50;
    let mut constraints = context.children_of(CONSTRAINT);
    let is_compact = |only: Node<'_>| {
        let start = only.range().start();
        let header = plan
            .leaves
            .size(TextRange::new(context.range().start(), start));
        header <= SHORT_HEADER
            && !plan.leaves.starts_line(start)
            && only.child(ANNOTATION).is_none()
    };
    context.kind() == CONTEXT
        && constraints.next().is_some_and(is_compact)
        && constraints.next().is_none()
}

impl<'a> Plan<'a> {
    /// A top-level item, with the gap before it.
    pub(super) fn item(&mut self, item: Node<'a>, previous: Option<Node<'a>>) {
        let is_tall = |item: Node<'_>| match item.kind() {
            CONTEXT => !is_compact_context(self, item),
            kind => matches!(kind, CLASS | ASSOCIATION | ECORE_PACKAGE),
        };
        let gap = if is_tall(item) || previous.is_some_and(is_tall) {
            Gap::BlankLine
        } else {
            Gap::Line
        };
        let follows_context = previous.is_some_and(|previous| previous.kind() == CONTEXT);
        self.steps.push(Step::Gap(
            gap,
            if follows_context {
                Comments::AsWritten
            } else {
                Comments::Above
            },
        ));
        self.steps.push(Step::Node(item, Place::Alone));
    }

    /// A header on one line, then any members and sections on lines of their own.
    pub(super) fn block(&mut self, node: Node<'a>, parts: &[Element<'a>]) {
        let parent = node.kind();
        let Some(first) = parts.first() else { return };
        // The statements of a branch, or constraints with no context, have no header to be indented from.
        let is_bare = kind(first) == CONSTRAINT || kind(first).is_statement();
        let is_compact = is_compact_context(self, node);
        self.part(first, Place::Inline);
        for (before, part) in parts.iter().map(kind).zip(&parts[1..]) {
            let (gap, comments) = match role(parent, before, kind(part)) {
                Role::Member if is_bare => (Gap::Line, Comments::Above),
                Role::Member if is_compact => (Gap::Space, Comments::Above),
                Role::Member => {
                    self.indented(Gap::Line, part);
                    continue;
                }
                // On a line of its own, `init : X` would declare an attribute, so it is never moved to one.
                Role::Inline
                    if kind(part) == VALUE && parent != OPERATION && self.starts_line(part) =>
                {
                    self.indented(Gap::Line, part);
                    continue;
                }
                Role::Inline => (spacing(parent, before, kind(part)), Comments::Above),
                Role::Section => (Gap::Line, Comments::AsWritten),
                Role::Closer => (Gap::Line, Comments::Inside),
            };
            self.steps.push(Step::Gap(gap, comments));
            self.part(part, Place::Inline);
        }
    }

    pub(super) fn constraint(&mut self, parts: &[Element<'a>]) {
        let (label, rest) = split(parts, |kind| kind == COLON);
        let Some(first) = rest.get(1).filter(|first| kind(first) != SEMICOLON) else {
            return self.row(CONSTRAINT, parts);
        };
        self.row(CONSTRAINT, &parts[..=label.len()]);

        let starts_clause = |before: &Element<'_>, part: &Element<'_>| {
            kind(part) != SEMICOLON && kind(part) != COMMA && !kind(before).is_keyword()
        };
        let clauses: Vec<_> = rest[1..]
            .chunk_by(|before, part| !starts_clause(before, part))
            .collect();

        // An author who starts the body on a line of its own wants it to stand out.
        let gap = if clauses.len() > 1 || self.starts_line(first) {
            Gap::Line
        } else {
            Gap::Break
        };
        if gap == Gap::Break && rest.iter().any(|part| kind(part) == VARIABLE) {
            self.gap(Gap::Space);
            return self.row(CONSTRAINT, &rest[1..]);
        }
        self.group(|plan| {
            plan.indent(|plan| {
                for clause in clauses {
                    plan.gap(gap);
                    for part in clause {
                        plan.gap(spacing(CONSTRAINT, IDENT, kind(part)));
                        plan.part(part, Place::Alone);
                    }
                }
            });
        });
    }

    /// Anything that may end with `= value`.
    pub(super) fn definition(&mut self, parent: SyntaxKind, parts: &[Element<'a>]) {
        match parts {
            [head @ .., value] if kind(value).is_expression() && !head.is_empty() => {
                self.row(parent, head);
                self.right_side(value);
            }
            _ => self.row(parent, parts),
        }
    }

    /// `on` condition `do` messages.
    pub(super) fn trigger(&mut self, parts: &[Element<'a>]) {
        let (condition, messages) = split(parts, |kind| kind == DO_KW);
        self.group(|plan| {
            plan.row(TRIGGER, condition);
            plan.gap(Gap::Break);
            plan.row(TRIGGER, messages);
        });
    }

    /// The parser gives an annotation no structure, so its brackets decide.
    pub(super) fn ecore_annotation(&mut self, parts: &[Element<'a>]) {
        let mut depth = 0;
        let mut before = None;
        for part in parts {
            let after = kind(part);
            match (before.replace(after), after) {
                (None, _) => {}
                (Some(before), R_PAREN | R_BRACE) if depth > 0 => {
                    depth -= 1;
                    self.steps.push(Step::End);
                    self.closing_gap(if after == R_BRACE && before != L_BRACE {
                        Gap::Line
                    } else {
                        Gap::SoftBreak
                    });
                    self.steps.push(Step::End);
                }
                (Some(L_PAREN), _) => self.gap(Gap::SoftBreak),
                (Some(COMMA), _) => self.gap(Gap::Break),
                (Some(L_BRACE | SEMICOLON | R_BRACE), _) if after != SEMICOLON => {
                    self.gap(Gap::Line)
                }
                (Some(_), L_BRACKET) => self.gap(Gap::Tight),
                (Some(before), _) => self.gap(spacing(ECORE_ANNOTATION, before, after)),
            }
            self.part(part, Place::Inline);
            if matches!(after, L_PAREN | L_BRACE) && depth < crate::MAX_NESTING {
                depth += 1;
                self.steps.extend([Step::Group, Step::Indent]);
            }
        }
        self.steps.extend((0..2 * depth).map(|_| Step::End));
    }
}
