//! The parts of tuples. No one declaration owns a part, so tuples with the same part names share theirs.

use std::hash::BuildHasher;

use ocl_model::Name;
use ocl_semantics::{ExprKind, Scope, Type, Typed};
use ocl_syntax::ast::{TupleLiteral, TypeName, Variable};
use ocl_syntax::{Node, TextRange};
use rustc_hash::{FxBuildHasher, FxHashMap};

#[derive(Debug, Clone)]
pub(crate) struct TuplePart {
    pub(crate) name: Name,
    /// Unknown where the written type does not resolve.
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
        let shape = Shape::of(parts.iter().map(|(name, _)| name.clone()));
        Some(shape.part(name.clone(), Some(ty.clone())))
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
pub(super) fn declared_parts(
    scope: &Scope,
    root: Node<'_>,
    typed: Option<&Typed>,
) -> Vec<(TextRange, TuplePart)> {
    let types = typed.map(part_types).unwrap_or_default();
    let mut found = Vec::new();
    for node in root.descendants() {
        let parts: Vec<Variable<'_>> = match (TypeName::cast(node), TupleLiteral::cast(node)) {
            (Some(ty), _) => ty.parts().collect(),
            (_, Some(literal)) if typed.is_some() => literal.parts().collect(),
            _ => continue,
        };

        let shape = Shape::of(parts.iter().filter_map(|part| Some(part.name?.name())));
        for part in parts {
            if let Some(name) = part.name {
                let ty = part
                    .value
                    .and_then(|value| types.get(&value.range()).copied());
                let ty = ty.cloned().or_else(|| scope.type_written_as(part.ty?));
                found.push((name.range(), shape.part(name.name(), ty)));
            }
        }
    }
    found
}

/// The type of each part of a tuple literal, by the range of its value.
fn part_types(typed: &Typed) -> FxHashMap<TextRange, &Type> {
    let mut types = FxHashMap::default();
    for tuple in &typed.expressions {
        if let (ExprKind::Tuple(values), Type::Tuple(parts)) = (&tuple.kind, &tuple.ty) {
            for (name, value) in values {
                if let Ok(index) = parts.binary_search_by(|part| part.0.cmp(name)) {
                    types.insert(typed[*value].range, &parts[index].1);
                }
            }
        }
    }
    types
}
