//! The parts of tuples. No one declaration owns a part, so tuples with the same part names share theirs.

use std::hash::BuildHasher;

use ocl_model::Name;
use ocl_semantics::{ExprKind, Type, Typed};
use ocl_syntax::SyntaxKind::{TUPLE_LITERAL, TYPE};
use ocl_syntax::ast::Variable;
use ocl_syntax::{Node, TextRange};
use rustc_hash::{FxBuildHasher, FxHashMap};

#[derive(Debug, Clone)]
pub(crate) struct TuplePart {
    pub(crate) name: Name,
    /// Unknown in a written tuple type, where it stands beside the name anyway.
    pub(crate) ty: Option<Type>,
    /// A hash of its name and those of all the tuple's parts.
    pub(super) key: u64,
    /// Eclipse OCL reads the parts of a constraint's `Tuple{status, message}` by name.
    pub(crate) is_verdict: bool,
}

impl TuplePart {
    /// The part that is read from a tuple, or from each of a collection of them.
    pub(super) fn read(source: &Type, name: &Name, ty: &Type) -> Option<TuplePart> {
        let Type::Tuple(parts) = source.flattened() else {
            return None;
        };
        Some(
            Shape::of(parts.iter().map(|(name, _)| name.clone()))
                .part(name.clone(), Some(ty.clone())),
        )
    }
}

struct Shape {
    hash: u64,
    has_status: bool,
}

impl Shape {
    fn of(names: impl Iterator<Item = Name>) -> Shape {
        let mut names: Vec<_> = names.collect();
        names.sort();
        Shape {
            hash: FxBuildHasher.hash_one(&names),
            has_status: names.iter().any(|name| name == "status"),
        }
    }

    fn part(&self, name: Name, ty: Option<Type>) -> TuplePart {
        let is_verdict =
            self.has_status && matches!(name.as_str(), "status" | "message" | "severity");
        TuplePart {
            key: FxBuildHasher.hash_one((self.hash, &name)),
            name,
            ty,
            is_verdict,
        }
    }
}

/// The parts that tuple types below `root` declare. With the types of a body, those of its literals too.
pub(super) fn declared_parts(root: Node<'_>, typed: Option<&Typed>) -> Vec<(TextRange, TuplePart)> {
    let mut types = FxHashMap::default();
    for (typed, tuple) in typed
        .iter()
        .flat_map(|typed| typed.expressions.iter().map(move |it| (typed, it)))
    {
        if let (ExprKind::Tuple(values), Type::Tuple(parts)) = (&tuple.kind, &tuple.ty) {
            for (name, value) in values {
                let part = parts.binary_search_by(|part| part.0.cmp(name)).ok();
                types.extend(part.map(|index| (typed[*value].range, &parts[index].1)));
            }
        }
    }
    let mut found = Vec::new();
    for tuple in root
        .descendants()
        .filter(|it| it.kind() == TYPE || it.kind() == TUPLE_LITERAL && typed.is_some())
    {
        let parts = Variable::all_in(tuple).filter_map(|part| Some((part.name?, part.value)));
        let shape = Shape::of(parts.clone().map(|(name, _)| name.name()));
        found.extend(parts.map(|(name, value)| {
            let ty = value.and_then(|value| types.get(&value.range()).copied().cloned());
            (name.range(), shape.part(name.name(), ty))
        }));
    }
    found
}
