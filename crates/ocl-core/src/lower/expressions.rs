//! Lowers one expression.

use std::sync::Arc;

use ocl_model::CollectionKind;
use ocl_semantics::{
    Expr, ExprId, ExprKind, Literal, Reach, Scope, Typed, VariableId, VariableKind,
};

use crate::constant::Constant;
use crate::dialect::EvaluationRules;
use crate::node::{Access, Item, Iteration, LinkEnd, NodeId, NodeKind, Obstacle, Slot};

const UNRESOLVED: NodeKind = NodeKind::Unrunnable(Obstacle::Unresolved);

pub(super) fn node(id: ExprId) -> NodeId {
    NodeId(id.0)
}

pub(super) fn nodes(ids: &[ExprId]) -> Box<[NodeId]> {
    ids.iter().copied().map(node).collect()
}

pub(super) fn slot(id: VariableId) -> Slot {
    Slot(id.0)
}

pub(super) fn slots(ids: &[VariableId]) -> Box<[Slot]> {
    ids.iter().copied().map(slot).collect()
}

pub(super) fn link_ends(ends: &[ocl_semantics::LinkEnd]) -> Box<[LinkEnd]> {
    let lower = |end: &ocl_semantics::LinkEnd| LinkEnd {
        object: node(end.object),
        qualifiers: nodes(&end.qualifiers),
    };
    ends.iter().map(lower).collect()
}

fn access(reach: Reach) -> Access {
    Access {
        at_pre: reach.at_pre,
        is_safe: reach.is_safe,
        is_exact: reach.is_exact,
    }
}

pub(super) fn node_kind(
    scope: &Scope,
    rules: &EvaluationRules,
    typed: &Typed,
    expr: &Expr,
) -> NodeKind {
    match &expr.kind {
        _ if expr.is_wildcard() => NodeKind::Unrunnable(Obstacle::Wildcard),
        ExprKind::Literal(written) => literal(rules, written),
        ExprKind::EnumLiteral(class, index) => {
            NodeKind::Constant(Constant::Literal(*class, *index))
        }
        ExprKind::Type => match expr.ty.denoted() {
            Some(ty) => NodeKind::Constant(Constant::Type(Arc::new(ty.clone()))),
            None => UNRESOLVED,
        },
        // The test around it takes the state itself.
        ExprKind::State(_) => NodeKind::Constant(Constant::Null),
        ExprKind::Object(name) => NodeKind::NamedObject {
            name: name.clone(),
            must_exist: false,
        },
        ExprKind::PresumedObject(name) => NodeKind::NamedObject {
            name: name.clone(),
            must_exist: true,
        },
        ExprKind::Variable(variable) => NodeKind::Variable(slot(*variable)),
        ExprKind::Property {
            source,
            property,
            qualifiers,
            from,
            reach,
        } => NodeKind::Property {
            source: source.map(node),
            property: *property,
            qualifiers: nodes(qualifiers),
            from: *from,
            access: access(*reach),
        },
        ExprKind::TuplePart {
            source,
            name,
            reach,
        } => NodeKind::TuplePart {
            source: node(*source),
            name: name.clone(),
            access: access(*reach),
        },
        ExprKind::Call {
            source,
            operation,
            arguments,
            reach,
        } => NodeKind::Call {
            source: source.map(node),
            operation: *operation,
            arguments: nodes(arguments),
            access: access(*reach),
        },
        ExprKind::Library {
            source,
            arguments,
            reach,
            ..
        } if let [only] = **arguments
            && let ExprKind::State(state) = typed[only].kind =>
        {
            NodeKind::InState {
                source: node(*source),
                state,
                access: access(*reach),
            }
        }
        ExprKind::Library {
            source,
            operation,
            arguments,
            reach,
        } => NodeKind::Library {
            op: operation.op,
            name: operation.name,
            source: node(*source),
            arguments: nodes(arguments),
            access: access(*reach),
        },
        ExprKind::Iteration(it) => iteration(typed, it).unwrap_or(UNRESOLVED),
        ExprKind::LocalCall {
            function,
            arguments,
        } => match (&typed[*function].kind, typed[*function].value) {
            (VariableKind::Function { parameters }, Some(definition)) => NodeKind::LocalCall {
                definition: node(definition),
                parameters: slots(parameters),
                arguments: nodes(arguments),
            },
            _ => UNRESOLVED,
        },
        ExprKind::AsSet(source) => {
            let kind = expr.ty.collection_kind().unwrap_or(CollectionKind::Set);
            NodeKind::AsCollection(kind, node(*source))
        }
        ExprKind::If {
            condition,
            then,
            otherwise,
        } => NodeKind::If {
            condition: node(*condition),
            then: node(*then),
            otherwise: otherwise.map(node),
        },
        ExprKind::Let { variable, body } => let_in(typed, *variable, node(*body)),
        ExprKind::Collection(kind, items) => {
            let item = |&(first, last): &(ExprId, Option<ExprId>)| match last {
                Some(last) => Item::Range(node(first), node(last)),
                None => Item::One(node(first)),
            };
            NodeKind::Collection(*kind, items.iter().map(item).collect())
        }
        ExprKind::Map(entries) => {
            let entries = entries.iter().map(|&(key, value)| (node(key), node(value)));
            NodeKind::Map(entries.collect())
        }
        ExprKind::Tuple(parts) => {
            let parts = parts.iter().map(|(name, it)| (name.clone(), node(*it)));
            NodeKind::Record {
                class: None,
                parts: parts.collect(),
            }
        }
        ExprKind::Shadow(written) => {
            let mut parts = Vec::new();
            for &(property, value) in written {
                let name = property.map(|id| scope[id].name.clone());
                parts.push((name.unwrap_or_default(), node(value)));
            }
            NodeKind::Record {
                class: expr.ty.as_class(),
                parts: parts.into(),
            }
        }
        ExprKind::New {
            name,
            ends,
            variable,
        } => match expr.ty.as_class() {
            Some(class) => NodeKind::New {
                class,
                name: name.map(node),
                ends: link_ends(ends),
                variable: variable.map(slot),
            },
            None => UNRESOLVED,
        },
        ExprKind::Sent(call) => NodeKind::Sent(node(*call)),
        ExprKind::MessageList(messages) => {
            let items = messages.iter().map(|&it| Item::One(node(it)));
            NodeKind::Collection(CollectionKind::Sequence, items.collect())
        }
        ExprKind::ConsoleInput | ExprKind::ConsoleOutput(_) => {
            NodeKind::Unrunnable(Obstacle::Console)
        }
        ExprKind::Error(_) => UNRESOLVED,
    }
}

fn literal(rules: &EvaluationRules, literal: &Literal) -> NodeKind {
    let undefined = if rules.has_invalid {
        Constant::Invalid
    } else {
        Constant::Null
    };

    NodeKind::Constant(match literal {
        Literal::Null => Constant::Null,
        Literal::Invalid => undefined,
        Literal::Boolean(truth) => Constant::Boolean(*truth),
        Literal::Integer(digits) => match Constant::parse_integer(digits) {
            Some(number) => number,
            None => return NodeKind::Unrunnable(Obstacle::IntegerTooLong),
        },
        Literal::Real(text) => match text.parse::<f64>() {
            Ok(number) if number.is_finite() => Constant::Real(number),
            _ => undefined,
        },
        Literal::String(text) => Constant::String(text.clone()),
        Literal::Unlimited => Constant::Unlimited,
    })
}

fn iteration(typed: &Typed, written: &ocl_semantics::Iteration) -> Option<NodeKind> {
    let accumulator = match written.accumulator {
        Some(variable) => Some((slot(variable), node(typed[variable].value?))),
        None => None,
    };

    let mut iterators = Vec::new();
    for &(variable, partner) in &written.iterators {
        iterators.push((slot(variable), partner.map(slot)));
    }

    Some(NodeKind::Iteration(Box::new(Iteration {
        op: written.op,
        source: node(written.source),
        iterators: iterators.into(),
        accumulator,
        body: node(written.body),
        access: access(written.reach),
        is_implicit: written.is_implicit,
    })))
}

fn let_in(typed: &Typed, variable: VariableId, body: NodeId) -> NodeKind {
    let Some(value) = typed[variable].value.map(node) else {
        return UNRESOLVED;
    };

    match typed[variable].kind {
        VariableKind::Function { .. } => NodeKind::LetFunction {
            definition: value,
            body,
        },
        _ => NodeKind::Let {
            variable: slot(variable),
            value,
            body,
        },
    }
}
