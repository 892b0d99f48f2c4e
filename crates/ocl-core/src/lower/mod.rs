//! Turns a typed body into a core one. Each expression becomes the node with the same number.

mod expressions;
mod invariance;
mod script;
mod statements;

use std::sync::Arc;

use ocl_semantics::{
    CompareOp, ExprId, ExprKind, Externals, Op, Root, Scope, Typed, VariableKind, definitions,
    infer, reportable,
};
use ocl_syntax::parallel;
use ocl_workspace::Severity;

use self::expressions::{node, node_kind, slot};
pub use self::script::{Script, holds_script, lower_script, lower_script_text};
use crate::body::{Body, Demand, Equation, LARGE, SourceMap, Variable, VariableRole};
use crate::constant::Constant;
use crate::dates::instant;
use crate::dialect::EvaluationRules;
use crate::node::{Node, NodeId, NodeKind};
use crate::statement::Statement;

#[derive(Debug)]
pub struct Lowered {
    pub body: Body,
    /// For its diagnostics, and for analyses. Each expression has the number of its node.
    pub typed: Typed,
}

/// Types and lowers a body. For one that is written in a file, the linker does this and keeps it.
pub fn lower(scope: &Arc<Scope>, written: &ocl_model::Body, externals: &Externals<'_>) -> Lowered {
    let typed = infer(scope, written, externals);
    let rules = EvaluationRules {
        closure_skips_sources: written.conventions.is_classic,
        ..EvaluationRules::of(scope.dialect)
    };

    let lower_nodes = || nodes_of(scope, written, &rules, &typed);
    let lower_statements = || statements_of(&typed);
    let (mut nodes, statements) = if typed.expressions.len() >= LARGE {
        parallel::join(lower_nodes, lower_statements)
    } else {
        (lower_nodes(), lower_statements())
    };

    write_dates_as_instants(&mut nodes);

    let is_broken = is_broken(written, &typed);
    let is_fully_typed = !is_broken && nodes.iter().all(|node| !node.ty.has_error());

    let mut body = Body {
        scope: scope.clone(),
        rules,
        nodes,
        variables: typed.variables.iter().map(variable).collect(),
        selves: typed.selves.iter().copied().map(slot).collect(),
        conditions: typed.conditions().map(node).collect(),
        value: value(&typed).map(node),
        message: None,
        constants: Vec::new(),
        equations: equations(written, &typed),
        demands: Vec::new(),
        statements,
        is_script: written.conventions.is_script,
        is_broken,
        is_fully_typed,
        source_map: SourceMap {
            ranges: typed.expressions.iter().map(|expr| expr.range).collect(),
        },
    };

    for root in &typed.roots {
        match root {
            Root::Message(text) => body.message = body.message.or(Some(node(*text))),
            Root::Constant(feature) => body.constants.push(node(*feature)),
            Root::Messages {
                condition,
                messages,
            } => body.demands.push(Demand {
                condition: condition.map(node),
                messages: node(*messages),
            }),
            Root::Condition(_) | Root::Value(_) | Root::Statement(_) => {}
        }
    }

    Lowered { body, typed }
}

fn nodes_of(
    scope: &Scope,
    written: &ocl_model::Body,
    rules: &EvaluationRules,
    typed: &Typed,
) -> Vec<Node> {
    let invariances = invariance::of_nodes(written, typed);
    let mut nodes = Vec::with_capacity(typed.expressions.len());
    for (expr, invariance) in typed.expressions.iter().zip(invariances) {
        nodes.push(Node {
            kind: node_kind(scope, rules, typed, expr),
            ty: expr.ty.clone(),
            invariance,
        });
    }
    nodes
}

fn statements_of(typed: &Typed) -> Vec<Statement> {
    let written = typed.roots.iter().filter_map(|root| match root {
        Root::Statement(statement) => Some(statement),
        _ => None,
    });

    let mut lowered = Vec::with_capacity(written.clone().count());
    lowered.extend(written.map(|it| statements::statement(typed, it)));
    lowered
}

/// The text in `EDate{'...'}` must compare with the values that an instance file gives.
fn write_dates_as_instants(nodes: &mut [Node]) {
    for index in 0..nodes.len() {
        if let NodeKind::Record { parts, .. } = &nodes[index].kind
            && let [(ref name, NodeId(part))] = **parts
            && name.is_empty()
            && let NodeKind::Constant(Constant::String(text)) = &mut nodes[part as usize].kind
            && let Some(moment) = instant(text)
        {
            *text = moment.into();
        }
    }
}

fn is_broken(written: &ocl_model::Body, typed: &Typed) -> bool {
    let diagnostics = reportable(written, typed.diagnostics.clone());

    written.broken_at.is_some()
        || diagnostics.iter().any(|it| it.severity == Severity::Error)
        || typed.selves.iter().any(|&this| typed[this].ty.has_error())
}

fn variable(variable: &ocl_semantics::Variable) -> Variable {
    let role = match variable.kind {
        VariableKind::Context => VariableRole::Context,
        VariableKind::Parameter(index) | VariableKind::Participant(index) => {
            VariableRole::Argument(index)
        }
        VariableKind::Result => VariableRole::Result,
        VariableKind::External => VariableRole::External,
        VariableKind::Let
        | VariableKind::Function { .. }
        | VariableKind::FunctionParameter
        | VariableKind::Iterator
        | VariableKind::Accumulator
        | VariableKind::Local => VariableRole::Local,
    };

    Variable {
        name: variable.name.clone(),
        ty: variable.ty.clone(),
        role,
    }
}

fn value(typed: &Typed) -> Option<ExprId> {
    if let Some(value) = typed.value() {
        return Some(value);
    }

    let condition = typed.conditions().next()?;
    let (Op::Compare(CompareOp::Equal), left, &[right]) = typed.op_call(condition)? else {
        return None;
    };
    let ExprKind::Variable(variable) = typed[left].kind else {
        return None;
    };
    (typed[variable].kind == VariableKind::Result).then_some(right)
}

fn equations(written: &ocl_model::Body, typed: &Typed) -> Vec<Equation> {
    let definitions = definitions(written, typed);
    if definitions.is_empty() {
        return Vec::new();
    }

    let mut parents = vec![None; typed.expressions.len()];
    for parent in typed.expression_ids() {
        typed.for_each_child(parent, |child| parents[child.0 as usize] = Some(parent));
    }

    let mut equations = Vec::new();
    for definition in definitions {
        equations.push(Equation {
            property: definition.property,
            read: node(definition.read),
            value: node(definition.value),
            lets: lets_around(typed, &parents, definition.equation),
        });
    }
    equations
}

fn lets_around(typed: &Typed, parents: &[Option<ExprId>], mut inner: ExprId) -> Box<[NodeId]> {
    let mut lets = Vec::new();
    while let Some(parent) = parents[inner.0 as usize] {
        if matches!(typed[parent].kind, ExprKind::Let { body, .. } if body == inner) {
            lets.push(node(parent));
        }
        inner = parent;
    }

    lets.reverse();
    lets.into()
}
