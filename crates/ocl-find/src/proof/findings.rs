//! Decides what to check in a file, and words the findings.

use std::collections::{BTreeMap, BTreeSet};

use ocl_core::{Linkage, scope_in};
use ocl_model::BodyKind;
use ocl_semantics::{
    BodyId, ClassId, LocatedBody, OperationId, Scope, Target, Type, body_diagnostics, file_bodies,
    reportable,
};
use ocl_syntax::TextRange;
use ocl_workspace::{
    Code, Db, Diagnostic, File, Related, dependencies, document, line_number, locate, settings,
    text,
};
use rustc_hash::FxHashMap;

use super::queries::{Group, Reason, check_group, constant_parts};
use crate::request::listed;

/// The most invariants of other classes that one check takes in.
const MAX_NEARBY: usize = 40;

/// The lints that tell why a condition has only one value.
const SAME_NEWS: [Code; 5] = [
    Code::ConstantCondition,
    Code::MissingPre,
    Code::PairedWithItself,
    Code::UnrelatedComparison,
    Code::WrongNavigation,
];

struct Verifier<'db> {
    db: &'db dyn Db,
    file: File,
    linkage: Linkage<'db>,
    scope: &'db Scope,
    /// Those of the file and of the files that it sees, by their context.
    invariants: BTreeMap<ClassId, Vec<BodyId<'db>>>,
    contracts: BTreeMap<(ClassId, OperationId), Vec<BodyId<'db>>>,
    places: FxHashMap<BodyId<'db>, LocatedBody<'db>>,
    found: Vec<Diagnostic>,
}

/// The solver's findings in a file, with the lint levels applied.
pub fn verify(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    if file.is_builtin(db)
        || file.is_library(db)
        || document(db, file).is_broken
        || ocl_eval::is_snapshot(db, file)
    {
        return Vec::new();
    }
    let linkage = Linkage::around(db, &[file]);
    let mut verifier = Verifier {
        db,
        file,
        linkage,
        scope: scope_in(db, linkage, file),
        invariants: BTreeMap::new(),
        contracts: BTreeMap::new(),
        places: FxHashMap::default(),
        found: Vec::new(),
    };

    // The file's own come last, so that they are the ones to be called redundant.
    for &seen in dependencies(db, file)
        .files
        .iter()
        .rev()
        .filter(|it| !it.is_builtin(db) && !it.is_library(db))
    {
        file_bodies(db, seen).for_each(|body| verifier.add(body));
    }
    verifier.check_conditions();
    verifier.check_classes();
    verifier.check_contracts();

    let settings = settings(db, file);
    let mut found = verifier.found;
    found.retain_mut(|it| {
        settings
            .adjust(it.code, it.severity)
            .map(|level| it.severity = level)
            .is_some()
    });
    found.sort_by_key(|it| (it.range.start(), it.code));
    found
}

impl<'db> Verifier<'db> {
    fn add(&mut self, located: LocatedBody<'db>) {
        let body = located.body();
        let context = self.scope.resolve_context(&body.context);
        let class = context
            .self_type
            .as_ref()
            .and_then(Type::as_class)
            .filter(|&it| self.scope.has_identity(it));
        self.places.insert(located.id, located);

        match (body.kind, class, context.subject) {
            (BodyKind::Invariant, Some(class), _)
                if body.context.variables.len() <= 1 && !body.conventions.is_unlisted =>
            {
                self.invariants.entry(class).or_default().push(located.id)
            }
            (
                BodyKind::Precondition | BodyKind::Postcondition,
                Some(class),
                Some(Target::Operation(operation)),
            ) if located.id.file(self.db) == self.file && !self.scope[operation].is_static => {
                self.contracts
                    .entry((class, operation))
                    .or_default()
                    .push(located.id);
            }
            _ => {}
        }
    }

    fn check_conditions(&mut self) {
        for located in file_bodies(self.db, self.file) {
            let mut found = constant_parts(self.db, self.linkage, located.id).to_vec();
            found.retain(|finding| !self.is_linted(located.id, finding.range));
            let found = reportable(located.body(), found).into_iter();
            self.found
                .extend(found.map(|it| located.diagnostic_to_file(it)));
        }
    }

    /// One mistake gets one message, and a lint's is the one with a remedy.
    fn is_linted(&self, body: BodyId<'db>, range: TextRange) -> bool {
        body_diagnostics(self.db, body).iter().any(|it| {
            let is_same_place = it.range.contains_range(range) || range.contains_range(it.range);
            is_same_place && SAME_NEWS.contains(&it.code)
        })
    }

    fn check_classes(&mut self) {
        let db = self.db;
        let mut reported = Vec::new();

        for class in self.scope.model.class_ids() {
            let written = self.invariants.get(&class).cloned().unwrap_or_default();
            let joins_classes = self.scope[class].supertypes.len() > 1;
            if written.is_empty() && !joins_classes
                || !self
                    .inherited(class)
                    .iter()
                    .any(|it| it.file(db) == self.file)
            {
                continue;
            }

            let judged = written
                .into_iter()
                .filter(|it| it.file(db) == self.file)
                .collect();
            let group = self.group(class, judged);
            let findings = check_group(db, group);
            let constraints = group.constraints(db);

            let culprits = culprits(&constraints, &findings.conflict);
            if culprits.iter().any(|it| group.own(db).contains(it)) && !reported.contains(&culprits)
            {
                let claim = format!("`{}` can have no object", self.scope[class].name);
                self.report_conflict(&claim, &constraints, &findings.conflict);
                reported.push(culprits);
            }
            for (index, reasons) in &findings.redundant {
                let message = format!(
                    "this invariant follows from {}",
                    self.describe(&constraints, reasons)
                );
                self.report(
                    Code::RedundantConstraint,
                    constraints[*index],
                    message,
                    &constraints,
                    reasons,
                );
            }
        }
    }

    fn check_contracts(&mut self) {
        for ((class, operation), conditions) in self.contracts.clone() {
            let group = self.group(class, conditions);
            let claim = format!(
                "no call of `{}` can keep its contract",
                self.scope[operation].name
            );
            self.report_conflict(
                &claim,
                &group.constraints(self.db),
                &check_group(self.db, group).conflict,
            );
        }
    }

    fn inherited(&self, class: ClassId) -> Vec<BodyId<'db>> {
        let ancestors = self.scope[class].ancestors.iter().rev();
        ancestors
            .filter_map(|ancestor| self.invariants.get(ancestor))
            .flatten()
            .copied()
            .collect()
    }

    fn group(&self, class: ClassId, judged: Vec<BodyId<'db>>) -> Group<'db> {
        let own = self.inherited(class);
        let properties = self.scope.properties_of(&Type::class(class));
        let neighbours: BTreeSet<ClassId> = properties
            .into_iter()
            .filter_map(|it| self.scope[it].element.as_class())
            .collect();

        let mut nearby = Vec::new();
        for invariant in neighbours
            .into_iter()
            .flat_map(|neighbour| self.inherited(neighbour))
        {
            if nearby.len() < MAX_NEARBY
                && !own.contains(&invariant)
                && !nearby.contains(&invariant)
            {
                nearby.push(invariant);
            }
        }
        Group::new(self.db, self.linkage, class.0, judged, own, nearby)
    }

    /// At the first constraint of the group that takes part and lies in the file.
    fn report_conflict(&mut self, claim: &str, constraints: &[BodyId<'db>], reasons: &[Reason]) {
        let culprits = culprits(constraints, reasons);
        let Some(&at) = constraints
            .iter()
            .find(|it| culprits.contains(it) && it.file(self.db) == self.file)
        else {
            return;
        };

        let mut others = reasons.to_vec();
        others.retain(
            |reason| !matches!(reason, Reason::Constraint(index) if constraints[*index] == at),
        );
        let message = match &others[..] {
            [] if !constant_parts(self.db, self.linkage, at).is_empty() => return,
            [] => format!("{claim}, because this constraint cannot hold"),
            _ => format!(
                "{claim}, because this constraint conflicts with {}",
                self.describe(constraints, &others)
            ),
        };
        self.report(Code::Unsatisfiable, at, message, constraints, &others);
    }

    fn report(
        &mut self,
        code: Code,
        at: BodyId<'db>,
        message: String,
        constraints: &[BodyId<'db>],
        reasons: &[Reason],
    ) {
        let db = self.db;
        if code.is_allowed_in(at.data(db)) {
            return;
        }

        let mut diagnostic = Diagnostic::new(code, self.places[&at].label(), message);
        for &reason in reasons {
            let place = match reason {
                Reason::Constraint(index) => Some((
                    constraints[index].file(db),
                    self.places[&constraints[index]].label(),
                )),
                Reason::Multiplicity(property) => {
                    let origin = self.scope[property].origin;
                    locate(db, origin).map(|site| (origin.file, site.range))
                }
            };
            diagnostic
                .related
                .extend(place.map(|(file, range)| Related {
                    path: (file != self.file).then(|| file.path(db).to_owned()),
                    range,
                    message: self.describe(constraints, &[reason]),
                }));
        }
        self.found.push(diagnostic);
    }

    fn describe(&self, constraints: &[BodyId<'db>], reasons: &[Reason]) -> String {
        listed(reasons.iter().map(|&reason| match reason {
            Reason::Multiplicity(property) => {
                let info = &self.scope[property];
                let multiplicity = info.multiplicity.as_ref().map(ToString::to_string);
                format!(
                    "the multiplicity {} of `{}`",
                    multiplicity.unwrap_or_default(),
                    info.name
                )
            }
            Reason::Constraint(index) => self.name_constraint(constraints[index]),
        }))
    }

    /// One with no name goes by its line.
    fn name_constraint(&self, id: BodyId<'db>) -> String {
        let body = id.data(self.db);
        if let Some(name) = &body.name {
            return format!("`{name}`");
        }

        let kind = match body.kind {
            BodyKind::Precondition => "precondition",
            BodyKind::Postcondition => "postcondition",
            _ => "invariant",
        };
        let file = id.file(self.db);
        let line = line_number(text(self.db, file), self.places[&id].label().start());
        match file.path(self.db).file_name() {
            Some(name) if file != self.file => {
                format!("the {kind} on line {line} of `{}`", name.display())
            }
            _ => format!("the {kind} on line {line}"),
        }
    }
}

fn culprits<'db>(constraints: &[BodyId<'db>], reasons: &[Reason]) -> Vec<BodyId<'db>> {
    let mut culprits = Vec::new();
    for reason in reasons {
        if let Reason::Constraint(index) = reason {
            culprits.push(constraints[*index]);
        }
    }
    culprits
}
