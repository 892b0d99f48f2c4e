//! Types, multiplicities and signatures.

use ocl_syntax::ast::Variable;
use ocl_syntax::{Node, ProblemKind, SyntaxKind, TextRange, Token};

use super::Lowering;
use crate::{
    CollectionKind, Ident, Multiplicity, Parameter, Reference, Signature, TypeParameter, TypeRef,
};

/// Lowers a `TYPE` node. `ident` gives each name its site.
pub fn lower_type(node: Node<'_>, ident: &mut dyn FnMut(Token<'_>) -> Ident) -> TypeRef {
    let single = single_type(node, ident);
    match (
        node.child(SyntaxKind::MULTIPLICITY).map(multiplicity),
        &single,
    ) {
        (_, TypeRef::Collection(..)) => single,
        (Some(bounds), _) if bounds.is_many() => {
            TypeRef::Collection(CollectionKind::Set, Box::new(single))
        }
        _ => single,
    }
}

/// The type without its own multiplicity.
pub(super) fn single_type(node: Node<'_>, ident: &mut dyn FnMut(Token<'_>) -> Ident) -> TypeRef {
    let Some(last) = node
        .tokens()
        .take_while(|token| !matches!(token.kind, SyntaxKind::L_PAREN | SyntaxKind::LT))
        .last()
    else {
        return TypeRef::Unknown;
    };
    if last.kind != SyntaxKind::IDENT || node.has(SyntaxKind::QUESTION) {
        return match node.child(SyntaxKind::TYPE) {
            Some(bound) if node.has(SyntaxKind::EXTENDS_KW) => lower_type(bound, ident),
            _ => TypeRef::Unknown,
        };
    }

    let kind = CollectionKind::from_name(last.text);
    // A multiplicity inside a collection type bounds the collection, and is no collection of its own.
    let mut arguments = node
        .children_of(SyntaxKind::TYPE)
        .map(|argument| single_type(argument, ident))
        .collect::<Vec<_>>();
    let is_applied = node.has(SyntaxKind::L_PAREN);
    match (kind, last.text, arguments.len()) {
        (Some(kind), _, 0 | 1) if is_applied => {
            TypeRef::Collection(kind, Box::new(arguments.pop().unwrap_or(TypeRef::Unknown)))
        }
        (_, "Map", 2) if is_applied => {
            let value = arguments.swap_remove(1);
            TypeRef::Map(Box::new(arguments.swap_remove(0)), Box::new(value))
        }
        (_, "Tuple" | "TupleType", _) if is_applied => {
            let part = |part: Variable<'_>| {
                Some((
                    part.name?.name(),
                    part.ty.map_or(TypeRef::Unknown, |ty| lower_type(ty, ident)),
                ))
            };
            TypeRef::Tuple(Variable::all_in(node).filter_map(part).collect())
        }
        _ => TypeRef::Named(
            Reference::Path(node.names().map(ident).collect()),
            arguments,
        ),
    }
}

fn ranges(node: Node<'_>) -> Vec<(u32, Option<u32>)> {
    let tokens: Vec<Token<'_>> = node
        .tokens()
        .skip(1)
        .take_while(|token| !matches!(token.kind, SyntaxKind::PIPE | SyntaxKind::R_BRACKET))
        .collect();
    let number = |token: &Token<'_>| {
        (token.kind == SyntaxKind::INT).then(|| token.text.parse().unwrap_or(u32::MAX))
    };
    let range = |tokens: &[Token<'_>]| match tokens {
        [only] if only.kind == SyntaxKind::QUESTION => (0, Some(1)),
        [only] if only.kind == SyntaxKind::PLUS => (1, None),
        [lower, .., upper] => (number(lower).unwrap_or(0), number(upper)),
        [only] => (number(only).unwrap_or(0), number(only)),
        [] => (0, None),
    };
    tokens
        .split(|token| token.kind == SyntaxKind::COMMA)
        .map(range)
        .collect()
}

pub(super) fn multiplicity(node: Node<'_>) -> Multiplicity {
    let mut ranges = ranges(node);
    ranges.sort_unstable();
    let (lower, upper) = ranges.first().copied().unwrap_or((0, None));
    let mut result = Multiplicity::new(lower, upper);
    for &(lower, upper) in ranges.iter().skip(1) {
        let Some(reached) = result.upper else { break };
        if lower > reached.saturating_add(1) {
            result.gaps.push((reached + 1, lower - 1));
        }
        result.upper = upper.map(|upper| upper.max(reached));
    }
    result
}

impl Lowering<'_> {
    pub(super) fn ty(&mut self, node: Option<Node<'_>>) -> TypeRef {
        node.map_or(TypeRef::Unknown, |node| {
            lower_type(node, &mut |name| self.mention(name))
        })
    }

    pub(super) fn multiplicity(&mut self, node: Node<'_>) -> Multiplicity {
        if ranges(node)
            .iter()
            .any(|&(lower, upper)| upper.is_some_and(|upper| upper < lower))
        {
            self.report(
                ProblemKind::InvalidModel,
                node.range(),
                "this multiplicity's lower bound is above its upper bound",
            );
        }
        multiplicity(node)
    }

    pub(super) fn parameters(&mut self, list: Option<Node<'_>>) -> Vec<Parameter> {
        let parameter = |variable: Variable<'_>| Parameter {
            name: self.variable_name(variable),
            ty: self.ty(variable.ty),
        };
        list.into_iter()
            .flat_map(Variable::all_in)
            .map(parameter)
            .collect()
    }

    /// An unnamed parameter gets the empty name.
    pub(super) fn variable_name(&mut self, variable: Variable<'_>) -> Ident {
        let whole = variable.node.range();
        let range = variable
            .name
            .map_or(TextRange::empty(whole.start()), Token::range);
        self.unit.declare(
            variable.name.map(Token::name).unwrap_or_default(),
            range,
            whole,
            None,
        )
    }

    pub(super) fn type_parameters(&mut self, node: Node<'_>) -> Vec<TypeParameter> {
        let parameter = |variable: Variable<'_>| TypeParameter {
            name: self.variable_name(variable),
            bounds: variable
                .node
                .children_of(SyntaxKind::TYPE)
                .map(|bound| self.ty(Some(bound)))
                .collect(),
        };
        node.child(SyntaxKind::TYPE_PARAMS)
            .into_iter()
            .flat_map(Variable::all_in)
            .map(parameter)
            .collect()
    }

    /// Reads the `TYPE_PARAMS`, `PARAM_LIST` and `RESULT_TYPE` in `node`.
    pub(super) fn signature(&mut self, name: Ident, node: Node<'_>) -> Signature {
        let type_parameters = self.type_parameters(node);
        let parameters = self.parameters(node.child(SyntaxKind::PARAM_LIST));
        Signature {
            name,
            type_parameters,
            parameters,
            result: self.result_type(node),
        }
    }

    pub(super) fn result_type(&mut self, node: Node<'_>) -> Option<TypeRef> {
        let ty = node
            .child(SyntaxKind::RESULT_TYPE)?
            .child(SyntaxKind::TYPE)?;
        let is_void =
            self.grammar.has_void_result && ty.tokens().map(|token| token.text).eq(["void"]);
        (!is_void).then(|| self.ty(Some(ty)))
    }
}
