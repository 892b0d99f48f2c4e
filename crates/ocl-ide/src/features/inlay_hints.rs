//! The types that the text leaves out: of variables, and at each line of a navigation chain.

use ocl_semantics::{
    Declaration, LocatedBody, Type, Typed, VariableKind, scope, typed, unit_bodies,
};
use ocl_syntax::SyntaxKind::NAV_EXPR;
use ocl_syntax::ast::Call;
use ocl_syntax::{Node, TextRange, TextSize};
use ocl_workspace::{Db, File, document, text};
use rustc_hash::FxHashMap;

use crate::support::enclosing::enclosing_nodes;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct InlayHint {
    pub offset: TextSize,
    pub kind: InlayKind,
    pub ty: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum InlayKind {
    Variable,
    Chain,
}

pub(crate) fn inlay_hints(db: &dyn Db, file: File, range: TextRange) -> Vec<InlayHint> {
    let unit_at = |offset| document(db, file).unit_at(offset).unwrap_or_default();
    let bodies = (unit_at(range.start())..=unit_at(range.end()))
        .flat_map(|index| unit_bodies(db, file, index));
    let mut hints = Vec::new();
    for body in bodies.filter(|body| body.range().intersect(range).is_some()) {
        let typed = typed(db, body.id);
        let variables = untyped_variables(typed).map(|hint| (InlayKind::Variable, hint));
        let steps = chain_steps(&body, typed, text(db, file))
            .into_iter()
            .map(|hint| (InlayKind::Chain, hint));
        for (kind, (after, ty)) in variables.chain(steps) {
            let offset = body.range_to_file(after).end();
            if range.contains_inclusive(offset) && !ty.has_error() && ty.denoted().is_none() {
                hints.push(InlayHint {
                    offset,
                    kind,
                    ty: scope(db, file).show(ty),
                });
            }
        }
    }
    hints.sort_by_key(|hint| hint.offset);
    hints
}

fn untyped_variables(typed: &Typed) -> impl Iterator<Item = (TextRange, &Type)> {
    typed
        .variables
        .iter()
        .filter(|it| !it.has_written_type)
        .filter_map(|it| match (&it.kind, it.declaration) {
            (
                VariableKind::Let | VariableKind::Iterator | VariableKind::Accumulator,
                Declaration::Body(name),
            ) => Some((name, &it.ty)),
            _ => None,
        })
}

/// Each step that a line break follows, and the last step of such a chain.
fn chain_steps<'a>(
    body: &LocatedBody<'_>,
    typed: &'a Typed,
    text: &str,
) -> Vec<(TextRange, &'a Type)> {
    let mut steps = Vec::new();
    // For the next link of each chain under way: the whole chain, until that has its hint.
    let mut chains = FxHashMap::<TextRange, Option<TextRange>>::default();
    for node in Node::root(&body.body().syntax)
        .descendants()
        .filter(|node| node.kind() == NAV_EXPR)
    {
        let Call {
            source: Some(source),
            name: Some(name),
            ..
        } = Call::new(node)
        else {
            continue;
        };
        let mut whole = chains.remove(&node.range()).unwrap_or(Some(node.range()));
        let gap = body.range_to_file(TextRange::new(source.range().end(), name.offset));
        if text[gap].contains(['\n', '\r']) {
            steps.extend(whole.take().into_iter().chain([source.range()]));
        }
        chains.insert(source.range(), whole);
    }
    if steps.is_empty() {
        return Vec::new();
    }
    // Where two share a range, the earlier is the one that is written. Parentheses add to a range's ends.
    let types: FxHashMap<_, _> = typed
        .expressions
        .iter()
        .rev()
        .map(|it| (it.range, &it.ty))
        .collect();
    let parenthesized: FxHashMap<_, _> = typed
        .expressions
        .iter()
        .filter(|it| it.is_parenthesized)
        .map(|it| (it.name, &it.ty))
        .collect();
    let root = Node::root(&body.body().syntax);
    let of_inner = |range| {
        parenthesized.get(
            &Call::new(*enclosing_nodes(root, range).first()?)
                .name?
                .range(),
        )
    };
    steps
        .into_iter()
        .filter_map(|range| Some((range, *types.get(&range).or_else(|| of_inner(range))?)))
        .collect()
}
