//! The types that the text leaves out: of variables, and at each line of a navigation chain.
//! In a script, also what its lines show.

use ocl_semantics::{
    Declaration, LocatedBody, Type, Typed, VariableKind, scope, typed, unit_bodies,
};
use ocl_syntax::ast::{Call, Expr};
use ocl_syntax::{Node, TextRange, TextSize};
use ocl_workspace::{Db, File, document, text};
use rustc_hash::FxHashMap;

use crate::support::enclosing::enclosing_nodes;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct InlayHint {
    pub offset: TextSize,
    pub kind: InlayKind,
    /// A type, or a value.
    pub text: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum InlayKind {
    Variable,
    Chain,
    /// What a line of a script shows.
    Output,
}

pub(crate) fn inlay_hints(db: &dyn Db, file: File, range: TextRange) -> Vec<InlayHint> {
    let unit_at = |offset| document(db, file).unit_at(offset).unwrap_or_default();
    let bodies = (unit_at(range.start())..=unit_at(range.end()))
        .flat_map(|index| unit_bodies(db, file, index));
    let mut hints = Vec::new();
    for body in bodies.filter(|body| body.range().intersect(range).is_some()) {
        let typed = typed(db, body.id);
        let mut places = Vec::new();
        for (name, ty) in untyped_variables(typed) {
            places.push((InlayKind::Variable, name, ty));
        }
        for (step, ty) in types_of(&body, typed, chain_steps(&body, text(db, file))) {
            places.push((InlayKind::Chain, step, ty));
        }

        for (kind, after, ty) in places {
            let offset = body.range_to_file(after).end();
            if range.contains_inclusive(offset) && !ty.has_error() && ty.denoted().is_none() {
                hints.push(InlayHint {
                    offset,
                    kind,
                    text: scope(db, file).show(ty),
                });
            }
        }
    }

    for output in ocl_eval::outputs(db, file) {
        if range.contains_inclusive(output.line.end()) {
            hints.push(InlayHint {
                offset: output.line.end(),
                kind: InlayKind::Output,
                text: output.text,
            });
        }
    }

    hints.sort_by_key(|hint| hint.offset);
    hints
}

fn untyped_variables(typed: &Typed) -> Vec<(TextRange, &Type)> {
    let mut found = Vec::new();
    for variable in &typed.variables {
        let is_inferred = matches!(
            variable.kind,
            VariableKind::Let | VariableKind::Iterator | VariableKind::Accumulator
        );
        if is_inferred
            && !variable.has_written_type
            && let Declaration::Body(name) = variable.declaration
        {
            found.push((name, &variable.ty));
        }
    }
    found
}

/// Each step that a line break follows, and the last step of such a chain.
fn chain_steps(body: &LocatedBody<'_>, text: &str) -> Vec<TextRange> {
    let mut steps = Vec::new();
    // For the next link of each chain under way: the whole chain, until that has its hint.
    let mut chains = FxHashMap::<TextRange, Option<TextRange>>::default();
    for node in Node::root(&body.body().syntax).descendants() {
        let Expr::Navigation(call) = Expr::new(node) else {
            continue;
        };
        let (Some(source), Some(name)) = (call.source, call.name) else {
            continue;
        };

        let mut whole = chains.remove(&node.range()).unwrap_or(Some(node.range()));
        let gap = body.range_to_file(TextRange::new(source.range().end(), name.offset));
        if text[gap].contains(['\n', '\r']) {
            steps.extend(whole.take());
            steps.push(source.range());
        }
        chains.insert(source.range(), whole);
    }
    steps
}

fn types_of<'a>(
    body: &LocatedBody<'_>,
    typed: &'a Typed,
    steps: Vec<TextRange>,
) -> Vec<(TextRange, &'a Type)> {
    if steps.is_empty() {
        return Vec::new();
    }

    // Where two share a range, the earlier is the one that is written.
    let mut by_range = FxHashMap::default();
    // Parentheses add to a range's ends, so what they hold is found by its name.
    let mut by_name = FxHashMap::default();
    for expression in &typed.expressions {
        by_range.entry(expression.range).or_insert(&expression.ty);
        if expression.is_parenthesized {
            by_name.insert(expression.name, &expression.ty);
        }
    }

    let root = Node::root(&body.body().syntax);
    let in_parentheses = |step| {
        let call = Call::new(*enclosing_nodes(root, step).first()?);
        by_name.get(&call.name?.range())
    };
    let mut found = Vec::new();
    for step in steps {
        if let Some(&ty) = by_range.get(&step).or_else(|| in_parentheses(step)) {
            found.push((step, ty));
        }
    }
    found
}
