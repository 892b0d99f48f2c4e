//! What is legal but likely wrong, and the manifesto's rules. Each lint reads typed trees and resolves no name.

mod access;
mod all_instances;
mod ambiguous_role;
mod constant_changed;
mod constant_condition;
mod duplicate_constraint;
mod implies_chain;
mod impossible_cast;
mod invalid_argument;
mod missing_pre;
mod mixed_and_or;
mod paired_with_itself;
mod possibly_undefined;
mod recursive_definition;
mod shadowed_variable;
mod unknown_code;
mod unmarked_query;
mod unreachable_receiver;
mod unrelated_comparison;
mod unused_variable;
mod wrapped_value;
mod wrong_iterator;

use std::cell::OnceCell;

use ocl_model::{Body, BodyKind, Unit};
use ocl_syntax::{Node, TextRange};
use rustc_hash::FxHashMap;

use crate::analysis::paths::Paths;
use crate::analysis::{changes, recursion};
use crate::infer::diagnostic_to_unit;
use crate::{ExprId, Scope, Typed};
use ocl_workspace::{Code, Db, Diagnostic, File, Severity};

/// How long a piece of source a message quotes.
const MAX_QUOTE: usize = 60;

/// What the lints that span constraints need to know of one. Ranges count from the start of its body.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Facts {
    /// It is an invariant that defines a property.
    is_definition: bool,
    name: Option<u64>,
    /// What the body says that also holds for the other conditions of its operation.
    assurances: Vec<Assurance>,
    /// Findings that stand unless another condition of the operation gives this assurance.
    pending: Vec<(Assurance, Diagnostic)>,
}

impl Facts {
    /// If so, they compare only with the facts that the same scope gave.
    pub(crate) fn hold_ids(&self) -> bool {
        !self.assurances.is_empty() || !self.pending.is_empty()
    }
}

/// Each holds the fingerprint of an expression.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Assurance {
    /// A postcondition says that the object is new.
    New(u64),
    /// A precondition says that the value is defined.
    Defined(u64),
}

/// Something in a unit that the lints that span the file must follow up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lead {
    /// An invariant defines a property.
    Definition,
    UnknownCode,
    /// The key of a constraint's name, and the constraint's index in the unit.
    Name(u64, usize),
}

/// One body on its way through the lints.
struct Lints<'a> {
    scope: &'a Scope,
    body: &'a Body,
    typed: &'a Typed,
    source: OnceCell<String>,
    /// Where inference has reported errors, sorted by start.
    errors: OnceCell<Vec<TextRange>>,
    found: Vec<Diagnostic>,
    facts: Facts,
}

impl Lints<'_> {
    fn report(&mut self, code: Code, range: TextRange, message: impl Into<String>) {
        self.found.push(Diagnostic::new(code, range, message));
    }

    fn report_unless(&mut self, assurance: Option<Assurance>, diagnostic: Diagnostic) {
        match assurance {
            Some(assurance) if !diagnostic.code.is_allowed_in(self.body) => {
                self.facts.pending.push((assurance, diagnostic))
            }
            _ => self.found.push(diagnostic),
        }
    }

    fn report_change(&mut self, change: &changes::Change, code: Code, message: String) {
        if !self.is_faulty(change.cause) {
            let diagnostic = Diagnostic::new(code, self.typed[change.cause].range, message);
            self.report_unless(change.object.map(Assurance::New), diagnostic);
        }
    }

    /// Whether inference has reported an error inside the expression.
    #[inline]
    fn is_faulty(&self, id: ExprId) -> bool {
        let has_findings = !self.typed.diagnostics.is_empty() || !self.typed.explained.is_empty();
        has_findings && self.holds_error(id)
    }

    fn holds_error(&self, id: ExprId) -> bool {
        let errors = self.errors.get_or_init(|| {
            let mut ranges = self.typed.explained.clone();
            for diagnostic in &self.typed.diagnostics {
                if diagnostic.severity == Severity::Error {
                    ranges.push(diagnostic.range);
                }
            }
            ranges.sort_by_key(|range| range.start());
            ranges
        });

        let range = self.typed[id].range;
        let first = errors.partition_point(|error| error.start() < range.start());
        let mut starting_inside = errors[first..]
            .iter()
            .take_while(|error| error.start() <= range.end());
        starting_inside.any(|error| error.end() <= range.end())
    }

    fn is_postcondition(&self) -> bool {
        matches!(
            self.body.kind,
            BodyKind::Postcondition | BodyKind::TransitionEffect
        )
    }

    fn text(&self, range: TextRange) -> &str {
        let source = self
            .source
            .get_or_init(|| Node::root(&self.body.syntax).text());
        source
            .get(std::ops::Range::<usize>::from(range))
            .unwrap_or_default()
    }

    /// The text, if it fits in a message.
    fn quote(&self, range: TextRange) -> Option<&str> {
        Some(self.text(range))
            .filter(|text| text.len() <= MAX_QUOTE && !text.contains(['\n', '\r', '`']))
    }
}

pub(crate) fn of_body(
    db: &dyn Db,
    scope: &Scope,
    body: &Body,
    typed: &Typed,
) -> (Vec<Diagnostic>, Facts) {
    let facts = Facts {
        name: duplicate_constraint::key(scope, body, typed),
        ..Facts::default()
    };
    if body.broken_at.is_some() {
        return (Vec::new(), facts);
    }

    let mut all = Lints {
        scope,
        body,
        typed,
        source: OnceCell::new(),
        errors: OnceCell::new(),
        found: Vec::new(),
        facts,
    };
    let lints = &mut all;
    implies_chain::check(lints);
    mixed_and_or::check(lints);
    possibly_undefined::check(lints);
    unused_variable::check(lints);
    shadowed_variable::check(lints);
    unrelated_comparison::check(lints);
    impossible_cast::check(lints);
    wrapped_value::check(lints);
    ambiguous_role::check(lints);
    unmarked_query::check(db, lints);

    if !body.conventions.is_outside_model {
        all_instances::check(lints);
        access::check_reads(lints);
        access::check_assignments(lints);
        unreachable_receiver::check(lints);
        wrong_iterator::check(lints);
        invalid_argument::check(lints);

        constant_condition::check(lints);
        paired_with_itself::check(lints);
        if lints.is_postcondition() {
            missing_pre::check(lints, &Paths::exact(typed));
        }
    }

    if lints.is_postcondition() {
        lints
            .facts
            .assurances
            .extend(changes::created(typed).into_iter().map(Assurance::New));
        constant_changed::check(db, lints);
        access::check_changes(lints);
    }

    lints.facts.is_definition = !recursion::dependencies_of(scope, body, typed).is_empty();
    (all.found, all.facts)
}

/// `checked` has the facts of each of the unit's bodies.
pub(crate) fn of_unit(unit: &Unit, checked: &[&Facts], found: &mut Vec<Diagnostic>) -> Vec<Lead> {
    let mut givers = FxHashMap::<Assurance, Vec<_>>::default();
    for (placed, facts) in unit.bodies.iter().zip(checked) {
        for &assurance in &facts.assurances {
            givers
                .entry(assurance)
                .or_default()
                .push(&placed.body.context);
        }
    }

    for (placed, facts) in unit.bodies.iter().zip(checked) {
        for (assurance, diagnostic) in &facts.pending {
            let contexts = givers.get(assurance);
            if !contexts.is_some_and(|it| it.contains(&&placed.body.context)) {
                found.push(diagnostic_to_unit(placed, diagnostic.clone()));
            }
        }
    }

    let mut leads = Vec::new();
    for (index, facts) in checked.iter().enumerate() {
        if let Some(key) = facts.name {
            leads.push(Lead::Name(key, index));
        }
    }
    if checked.iter().any(|facts| facts.is_definition) {
        leads.push(Lead::Definition);
    }
    if unknown_code::codes_in(unit).next().is_some() {
        leads.push(Lead::UnknownCode);
    }
    leads
}

/// Each lead comes with its unit's index.
pub(crate) fn of_file(
    db: &dyn Db,
    file: File,
    leads: impl Iterator<Item = (usize, Lead)>,
) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    let mut defining = Vec::new();
    let mut named = Vec::new();
    for (unit, lead) in leads {
        match lead {
            Lead::Definition => defining.push(unit),
            Lead::UnknownCode => found.extend(unknown_code::check(db, file, unit)),
            Lead::Name(key, index) => named.push((key, (unit, index))),
        }
    }

    found.extend(recursive_definition::check(db, file, &defining));
    found.extend(duplicate_constraint::check(db, file, &named));
    found
}
