//! Keeps each check's result until a constraint that it read changes.

use ocl_core::{Body, BodyIndex, Constant, Linkage, Linker, NodeId, NodeKind};
use ocl_model::BodyKind;
use ocl_semantics::{BodyId, ClassId, PropertyId};
use ocl_workspace::{Code, Db, Diagnostic, Severity};

use super::checks::{
    Constancy, check_class, check_contract, constant_conditions, is_branch_condition,
};
use super::theory::Premise;
use crate::encode::Moment;

/// The constraints that one check reads.
#[salsa::interned]
pub(super) struct Group<'db> {
    #[returns(copy)]
    pub(super) linkage: Linkage<'db>,
    #[returns(copy)]
    pub(super) class: u32,
    /// The class's own invariants in the checked file, or one operation's conditions.
    #[returns(deref)]
    pub(super) judged: Vec<BodyId<'db>>,
    /// The invariants that apply to the class.
    #[returns(deref)]
    pub(super) own: Vec<BodyId<'db>>,
    /// Those of the classes that it leads to.
    #[returns(deref)]
    pub(super) nearby: Vec<BodyId<'db>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    /// An index into the group's [constraints](Group::constraints).
    Constraint(usize),
    Multiplicity(PropertyId),
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct GroupFindings {
    pub(super) conflict: Vec<Reason>,
    /// By its index among the group's constraints, each invariant with what it follows from.
    pub(super) redundant: Vec<(usize, Vec<Reason>)>,
}

impl<'db> Group<'db> {
    pub(super) fn constraints(self, db: &'db dyn Db) -> Vec<BodyId<'db>> {
        [self.judged(db), self.own(db), self.nearby(db)].concat()
    }
}

fn moment_of(db: &dyn Db, body: BodyId<'_>) -> Moment {
    if body.data(db).kind == BodyKind::Postcondition {
        Moment::After
    } else {
        Moment::Before
    }
}

/// Tools write `null` for a constraint that exists only in prose.
fn states_something(body: &Body) -> bool {
    let is_null = |&node: &NodeId| matches!(body[node].kind, NodeKind::Constant(Constant::Null));
    body.is_fully_typed && !body.conditions.iter().any(is_null)
}

/// With ranges from the start of the body.
#[salsa::tracked(returns(deref))]
pub(super) fn constant_parts<'db>(
    db: &'db dyn Db,
    linkage: Linkage<'db>,
    id: BodyId<'db>,
) -> Vec<Diagnostic> {
    let mut linker = Linker::new(db, linkage, id.file(db));
    let index = linker.add_written(id);
    let program = linker.finish();
    let body = &program[index];
    if !states_something(body) {
        return Vec::new();
    }

    let mut found = Vec::new();
    for (node, constancy) in constant_conditions(&program, index, moment_of(db, id)) {
        let mut whole = body.conditions.first().copied();
        while let Some(&NodeKind::Let { body: inner, .. }) = whole.map(|it| &body[it].kind) {
            whole = Some(inner);
        }
        let is_whole = body.conditions.len() == 1 && whole == Some(node);
        let is_branch = is_branch_condition(body, node);

        let (claim, is_true) = match constancy {
            Constancy::AlwaysTrue => ("is always true", true),
            Constancy::NeverFalse => ("is true whenever its values are defined", true),
            Constancy::AlwaysFalse => ("is always false", false),
            Constancy::AlwaysUndefined => ("is always undefined", false),
            Constancy::NeverTrue => ("is never true", false),
        };
        let message = match (is_true, is_branch, is_whole) {
            (true, true, _) => {
                format!("here this condition {claim}, so the `else` branch is never taken")
            }
            (false, true, _) => {
                format!("here this condition {claim}, so the `then` branch is never taken")
            }
            (true, _, true) if constancy == Constancy::NeverFalse => {
                format!("this condition {claim}, so it asks for no more than that")
            }
            (true, _, true) => {
                format!("this condition {claim}, so the constraint rules nothing out")
            }
            (false, _, true) => {
                format!("this condition {claim}, so nothing can satisfy the constraint")
            }
            (_, false, false) => format!("here this condition {claim}"),
        };

        // A needless part does no harm.
        let is_harmless =
            is_true && !is_branch && (!is_whole || constancy == Constancy::NeverFalse);
        let diagnostic = Diagnostic::new(
            Code::ConstantCondition,
            body.source_map.range(node),
            message,
        );
        found.push(if is_harmless {
            diagnostic.with_severity(Severity::Info)
        } else {
            diagnostic
        });
    }
    found
}

#[salsa::tracked]
pub(super) fn check_group<'db>(db: &'db dyn Db, group: Group<'db>) -> GroupFindings {
    let constraints = group.constraints(db);
    let Some(first) = constraints.first() else {
        return GroupFindings::default();
    };
    let mut linker = Linker::new(db, group.linkage(db), first.file(db));
    let indices: Vec<BodyIndex> = constraints
        .iter()
        .map(|&id| linker.add_written(id))
        .collect();
    let program = linker.finish();

    let sound = |ids: &[BodyId<'db>]| -> Vec<BodyIndex> {
        let linked = constraints
            .iter()
            .zip(&indices)
            .filter(|(id, _)| ids.contains(id));
        let mut sound: Vec<BodyIndex> = linked
            .map(|(_, &index)| index)
            .filter(|&it| states_something(&program[it]))
            .collect();
        sound.sort_unstable();
        sound.dedup();
        sound
    };
    let position = |body: BodyIndex| indices.iter().position(|&it| it == body).unwrap_or(0);
    let reasons = |premises: Vec<Premise>| {
        let reason = |premise| match premise {
            Premise::Constraint(body) => Reason::Constraint(position(body)),
            Premise::Multiplicity(property) => Reason::Multiplicity(property),
        };
        premises.into_iter().map(reason).collect::<Vec<_>>()
    };

    let class = ClassId(group.class(db));
    let judged = sound(group.judged(db));
    let own = sound(group.own(db));
    let all = [own.clone(), sound(group.nearby(db))].concat();

    if first.data(db).kind == BodyKind::Invariant {
        let findings = check_class(&program, class, &own, &judged, &all);
        return GroupFindings {
            conflict: reasons(findings.conflict.unwrap_or_default()),
            redundant: findings
                .redundant
                .into_iter()
                .map(|(body, premises)| (position(body), reasons(premises)))
                .collect(),
        };
    }

    let conditions: Vec<_> = judged
        .iter()
        .map(|&body| (body, moment_of(db, constraints[position(body)])))
        .collect();
    GroupFindings {
        conflict: reasons(check_contract(&program, class, &conditions, &all).unwrap_or_default()),
        redundant: Vec::new(),
    }
}
