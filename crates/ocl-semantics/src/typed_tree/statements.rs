//! USE's statements after inference.

use ocl_model::Name;
use ocl_syntax::TextRange;

use super::{ExprId, VariableId};
use crate::AssociationId;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Statement {
    pub kind: StatementKind,
    pub range: TextRange,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum StatementKind {
    Block(Vec<Statement>),
    Assign {
        variable: VariableId,
        value: ExprId,
    },
    /// The target is an [`ExprKind::Property`](super::ExprKind::Property), unless it is an error.
    Set {
        target: ExprId,
        value: ExprId,
    },
    /// Each new object has the name and the type of its variable.
    Create {
        variables: Vec<VariableId>,
        ends: Box<[LinkEnd]>,
    },
    Destroy(Vec<ExprId>),
    Link {
        is_insert: bool,
        association: Option<AssociationId>,
        ends: Box<[LinkEnd]>,
    },
    If {
        condition: ExprId,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    For {
        variable: VariableId,
        source: ExprId,
        body: Vec<Statement>,
    },
    While {
        condition: ExprId,
        body: Vec<Statement>,
    },
    /// A call or a `new`, for its effect.
    Run(ExprId),
    /// `openter`. The variables are `self` and the parameters, which the lines up to `opexit` see.
    Enter {
        call: ExprId,
        variables: Vec<VariableId>,
    },
    Exit(Option<ExprId>),
    /// Runs the script at this path.
    Open(Name),
    /// Starts again with no objects.
    Reset,
    /// A script's `? expression`.
    Query(ExprId),
    /// `Write` or `WriteLine`, with the text.
    Write(ExprId),
    /// Judges the objects as they are at this line.
    Check,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LinkEnd {
    pub object: ExprId,
    /// The values after the object, which qualify the role at the other end.
    pub qualifiers: Vec<ExprId>,
}
