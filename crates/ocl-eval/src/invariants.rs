//! Evaluates an invariant on every object of its context.

use std::borrow::Cow;

use ocl_model::BodyKind;
use ocl_semantics::{BodyId, definitions};
use ocl_workspace::{Db, File};

use crate::explain::Failure;
use crate::fixpoint::Assumption;
use crate::limits::{Abort, Outcome};
use crate::machine::{Context, Machine};
use crate::snapshot::snapshot;
use crate::value::Value;
use crate::world::{Program, World};

/// How many failures of one constraint are explained. The rest are counted.
pub(crate) const MAX_FAILURES: usize = 10;

/// How a constraint fares on one snapshot.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Verdict {
    pub(crate) passed: usize,
    pub(crate) failed: usize,
    pub(crate) failures: Vec<Failure>,
    /// Why the rest could not be decided.
    pub(crate) abort: Option<Abort>,
}

impl Verdict {
    pub(crate) fn record(&mut self, outcome: Outcome<Option<Failure>>) {
        match outcome {
            Ok(None) => self.passed += 1,
            Ok(Some(failure)) => {
                self.failed += 1;
                self.failures
                    .extend((self.failures.len() < MAX_FAILURES).then_some(failure));
            }
            Err(abort) => _ = self.abort.get_or_insert(abort),
        }
    }
}

/// An invariant with all that its meaning depends on.
#[derive(Debug, Clone, PartialEq, Eq, Hash, salsa::SalsaValue)]
pub(crate) struct Invariant<'db> {
    pub(crate) body: BodyId<'db>,
    pub(crate) message: Option<BodyId<'db>>,
    /// If it demands a least solution: the invariants that it is recursive with, and what each defines.
    pub(crate) equations: Vec<(BodyId<'db>, String)>,
}

/// `None` for an invariant that has an error.
#[salsa::tracked(returns(as_ref))]
pub(crate) fn verdict<'db>(
    db: &'db dyn Db,
    world: World<'db>,
    objects: File,
    invariant: Invariant<'db>,
) -> Option<Verdict> {
    let store = Cow::Borrowed(&snapshot(db, world, objects).store);
    Machine::new(db, world, invariant.body.file(db), store).judge(&invariant, MAX_FAILURES)
}

impl<'a> Machine<'a> {
    /// Explains at most `most` failures.
    pub(crate) fn judge(&mut self, invariant: &Invariant<'a>, most: usize) -> Option<Verdict> {
        let program =
            Some(Program::of(self.db, self.world, invariant.body)).filter(|it| !it.is_broken)?;
        let is_existential = invariant.body.data(self.db).kind == BodyKind::ExistentialInvariant;
        let mut verdict = Verdict::default();
        let outcome = self.for_each_context(program, |this, context| {
            if this
                .within(program, context, Self::failing_condition)?
                .is_none()
            {
                verdict.passed += 1;
            } else if !is_existential {
                verdict.failed += 1;
                if verdict.failures.len() < most {
                    verdict
                        .failures
                        .extend(this.failure(program, context, || invariant.message)?);
                }
            }
            Ok(())
        });
        verdict.abort = outcome.err();
        if is_existential && verdict.passed == 0 && verdict.abort.is_none() {
            verdict.record(Ok(Some(Failure {
                subject: "every object".to_owned(),
                ..Failure::default()
            })));
        }
        if verdict.failed == 0 && verdict.abort.is_none() && !invariant.equations.is_empty() {
            verdict = Verdict::default();
            verdict.abort = self
                .judge_minimality(program, invariant, &mut verdict)
                .err();
        }
        Some(verdict)
    }

    /// Each object of the body's context, or each combination if that names several.
    pub(crate) fn for_each_context(
        &mut self,
        program: Program<'a>,
        mut visit: impl FnMut(&mut Self, Context<'_>) -> Outcome<()>,
    ) -> Outcome<()> {
        let Some(&first) = program.typed.selves.first() else {
            return visit(self, Context::default());
        };
        let instances = self.objects_of(&program.typed[first].ty)?;
        let (objects, count) = (instances.elements(), program.typed.selves.len());
        let (mut positions, mut selves) = (vec![0; count], Vec::new());
        while positions.iter().all(|&position| position < objects.len()) {
            selves.clear();
            selves.extend(positions.iter().map(|&position| objects[position].clone()));
            self.charge(count)?;
            visit(
                self,
                Context {
                    selves: &selves,
                    ..Context::default()
                },
            )?;
            let index = positions
                .iter()
                .rposition(|&position| position + 1 < objects.len())
                .unwrap_or(0);
            positions[index] += 1;
            positions[index + 1..].fill(0);
        }
        Ok(())
    }

    /// The snapshot solves the equations. This asks whether it is their least solution.
    fn judge_minimality(
        &mut self,
        program: Program<'a>,
        invariant: &Invariant<'a>,
        verdict: &mut Verdict,
    ) -> Outcome<()> {
        let (db, world) = (self.db, self.world);
        let (mut assumptions, mut own) = (Vec::new(), Vec::new());
        for (body, name) in &invariant.equations {
            let program = Program::of(db, world, *body);
            let all = definitions(body.data(db), program.typed).into_iter();
            for definition in
                all.filter(|it| program.scope[it.property].name == *name && !program.is_broken)
            {
                assumptions.push(Assumption {
                    property: definition.property,
                    program,
                    value: definition.value,
                });
                own.extend((*body == invariant.body).then_some(definition));
            }
        }
        let mut solver = Machine::new(db, world, program.scope.file, self.store.clone());
        solver.assumptions = assumptions;
        self.for_each_context(program, |this, context| {
            let mut failure = None;
            for id in context.selves.last().and_then(Value::as_object).into_iter() {
                for definition in &own {
                    let (actual, least) = (
                        this.read(id, definition.property)?,
                        solver.read(id, definition.property)?,
                    );
                    if failure.is_none() && !crate::fixpoint::has_same_elements(&actual, &least) {
                        let [actual, least] = [actual, least].map(|it| this.show_briefly(&it));
                        let part = (
                            program.typed[definition.read].range,
                            format!("{actual} is not the least solution, {least}"),
                        );
                        let (subject, place) =
                            (this.store[id].name.to_string(), Some(this.store[id].range));
                        failure = Some(Failure {
                            subject,
                            place,
                            parts: vec![part],
                            ..Failure::default()
                        });
                    }
                }
            }
            verdict.record(Ok(failure));
            Ok(())
        })
    }
}
