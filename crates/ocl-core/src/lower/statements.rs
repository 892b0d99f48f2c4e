//! Lowers one statement.

use ocl_semantics::{Declaration, ExprKind, StatementKind as Written, Typed};

use super::expressions::{link_ends, node, nodes, slot, slots};
use crate::node::Obstacle;
use crate::statement::{NewObject, Statement, StatementKind};

const UNRESOLVED: StatementKind = StatementKind::Unrunnable(Obstacle::Unresolved);

fn block(typed: &Typed, written: &[ocl_semantics::Statement]) -> Box<[Statement]> {
    written.iter().map(|it| statement(typed, it)).collect()
}

pub(super) fn statement(typed: &Typed, written: &ocl_semantics::Statement) -> Statement {
    let kind = match &written.kind {
        Written::Block(body) => StatementKind::Block(block(typed, body)),
        Written::Assign { variable, value } => StatementKind::Assign {
            variable: slot(*variable),
            value: node(*value),
        },
        Written::Set { target, value } => match typed[*target].kind {
            ExprKind::Property {
                source, property, ..
            } => StatementKind::Set {
                object: source.map(node),
                property,
                value: node(*value),
            },
            _ => UNRESOLVED,
        },
        Written::Create { variables, ends } => {
            let mut objects = Vec::new();
            for &variable in variables {
                objects.push(NewObject {
                    variable: slot(variable),
                    class: typed[variable].ty.as_class(),
                    range: match typed[variable].declaration {
                        Declaration::Body(range) => range,
                        _ => written.range,
                    },
                });
            }
            StatementKind::Create {
                objects: objects.into(),
                ends: link_ends(ends),
            }
        }
        Written::Destroy(objects) => StatementKind::Destroy(nodes(objects)),
        Written::Link {
            is_insert,
            association,
            ends,
        } => {
            let ends = link_ends(ends);
            match *association {
                Some(association) if *is_insert => StatementKind::Insert { association, ends },
                Some(association) => StatementKind::Delete { association, ends },
                None => UNRESOLVED,
            }
        }
        Written::If {
            condition,
            then,
            otherwise,
        } => StatementKind::If {
            condition: node(*condition),
            then: block(typed, then),
            otherwise: block(typed, otherwise),
        },
        Written::For {
            variable,
            source,
            body,
        } => StatementKind::For {
            variable: slot(*variable),
            source: node(*source),
            body: block(typed, body),
        },
        Written::While { condition, body } => StatementKind::While {
            condition: node(*condition),
            body: block(typed, body),
        },
        Written::Run(call) => StatementKind::Run(node(*call)),
        Written::Enter { call, variables } => StatementKind::Enter {
            call: node(*call),
            variables: slots(variables),
        },
        Written::Exit(result) => StatementKind::Exit(result.map(node)),
        Written::Open(path) => StatementKind::Open(path.clone()),
        Written::Reset => StatementKind::Reset,
        Written::Query(value) => StatementKind::Query(node(*value)),
        Written::Write(text) => StatementKind::Write(node(*text)),
        Written::Check => StatementKind::Check,
    };

    Statement {
        kind,
        has_error: false,
        range: written.range,
    }
}
