//! `possibly-undefined`: a navigation from an optional reference that no guard covers.
//!
//! Kleene logic lets either operand of `and`, `or` and `implies` decide the result, so each guards the other.

use ocl_model::{BodyKind, Member};
use ocl_syntax::{Fix, TextEdit, TextRange};
use rustc_hash::{FxHashMap, FxHashSet};

use super::guards::{Guards, is_optional_reference};
use super::paths::{Path, Paths};
use super::{Assurance, Lints};
use crate::{ExprId, ExprKind, Iteration, Root, Scope, Type, Typed, VariableId};
use ocl_workspace::{Code, Diagnostic};

/// Whether the value may be undefined at its place: it is an optional reference that no guard covers,
/// or is navigated to from one.
pub fn may_be_undefined(scope: &Scope, typed: &Typed, id: ExprId) -> bool {
    Flow::of(scope, typed).is_some_and(|flow| flow.undefined.contains(&id))
}

pub(super) fn check(lints: &mut Lints<'_>) {
    let (scope, typed) = (lints.scope, lints.typed);
    // Most bodies only compare or test their optional references.
    let is_used = |id: ExprId| match &typed[id].kind {
        ExprKind::Property { source, .. } | ExprKind::Call { source, .. } => {
            source.is_some_and(|source| {
                let source = typed.underlying(source);
                !matches!(typed[source].kind, ExprKind::Property { .. }) && !typed.is_self(source)
                    || is_optional_reference(scope, typed, source)
            })
        }
        _ => false,
    };
    let is_precondition = lints.body.kind == BodyKind::Precondition;
    let is_relevant = is_precondition || typed.expression_ids().any(is_used);
    let Some(mut flow) = is_relevant.then(|| Flow::of(scope, typed)).flatten() else {
        return;
    };
    if is_precondition {
        let proved: Vec<Path> = typed
            .conditions()
            .flat_map(|id| flow.guards.proved(id, true))
            .copied()
            .collect();
        let paths = &flow.guards.paths;
        let defined = typed
            .expression_ids()
            .filter(|&id| proved.contains(&paths.of(id)));
        lints
            .facts
            .assurances
            .extend(defined.map(|id| Assurance::Defined(paths.fingerprint(id))));
    }
    let is_in_operation = matches!(lints.body.context.member, Member::Operation(_));
    let at_start =
        (is_in_operation && !flow.unguarded.is_empty()).then(|| Paths::assuming(typed, |_| true));
    flow.unguarded
        .sort_by_key(|it| typed[it.source].range.end());
    let mut reported = FxHashSet::default();
    for it in flow
        .unguarded
        .iter()
        .filter(|it| reported.insert(flow.guards.paths.of(it.source)))
    {
        let diagnostic = match it.place.collected {
            Some(collection) if typed[it.source].range.is_empty() => of_elements(lints, collection),
            _ => of_value(lints, it),
        };
        // A precondition says nothing of the state after the operation.
        let is_at_start = !lints.is_postcondition() || typed.is_at_pre(typed.underlying(it.source));
        let fingerprint = at_start
            .as_ref()
            .filter(|_| is_at_start)
            .map(|paths| paths.fingerprint(it.source));
        lints.report_unless(fingerprint.map(Assurance::Defined), diagnostic);
    }
}

fn of_elements(lints: &Lints<'_>, collection: ExprId) -> Diagnostic {
    let collection = &lints.typed[collection];
    let message =
        "some of these values may be undefined; leave them out with `->excluding(null)` first";
    let edit = TextEdit::insert(collection.range.end(), "->excluding(null)");
    Diagnostic::new(Code::PossiblyUndefined, collection.name, message)
        .with_fixes([Fix::guess("Leave out the undefined values", vec![edit])])
}

fn of_value(lints: &Lints<'_>, it: &Unguarded) -> Diagnostic {
    let typed = lints.typed;
    let mut value = it.source;
    while let Some(("oclAsType", source, _)) = typed.library_call(value) {
        value = source;
    }
    if typed[value].range.is_empty() {
        let message = "the element that this is read from may be undefined; name it, and guard it with `<> null`";
        return Diagnostic::new(Code::PossiblyUndefined, typed[it.navigation].name, message);
    }
    let guard = format!("{} <> null", lints.text(typed[value].range));
    let is_plain = typed[value].is_parenthesized && typed.feature(value).is_some();
    let message = match lints
        .quote(typed[value].range)
        .map(|text| if is_plain { unwrapped(text) } else { text })
    {
        Some(text) => {
            format!("`{text}` may be undefined here; guard the navigation with `{text} <> null`")
        }
        None => {
            "this may be undefined here; guard the navigation from it with `<> null`".to_owned()
        }
    };
    let guarded = |range: TextRange, operator: &str, title: &str| {
        let is_whole = typed.conditions().any(|root| typed[root].range == range);
        let (open, close) = if is_whole { ("", "") } else { ("(", ")") };
        let mut edits = vec![TextEdit::insert(
            range.start(),
            format!("{open}{guard} {operator} "),
        )];
        edits.extend((!is_whole).then(|| TextEdit::insert(range.end(), close)));
        Fix::guess(title, edits)
    };
    let fixes = it.place.condition.map(|condition| {
        let mut fixes = [
            guarded(
                typed[condition].range,
                "implies",
                "Add a guard that holds where it is undefined",
            ),
            guarded(
                typed[condition].range,
                "and",
                "Add a guard that fails where it is undefined",
            ),
        ];
        fixes.rotate_left(usize::from(it.place.is_test));
        fixes
    });
    Diagnostic::new(Code::PossiblyUndefined, typed[value].name, message)
        .with_fixes(fixes.into_iter().flatten())
}

fn unwrapped(text: &str) -> &str {
    text.strip_prefix('(')
        .and_then(|text| text.strip_suffix(')'))
        .unwrap_or(text)
        .trim()
}

struct Unguarded {
    navigation: ExprId,
    source: ExprId,
    place: Place,
}

#[derive(Clone, Copy, Default)]
struct Place {
    /// The smallest whole condition around it, which a guard can stand before.
    condition: Option<ExprId>,
    /// That condition picks cases, rather than demanding something of them.
    is_test: bool,
    /// The result is only asked whether it is defined.
    is_probed: bool,
    /// The source of the implicit `collect` around it.
    collected: Option<ExprId>,
}

struct Flow<'a> {
    scope: &'a Scope,
    typed: &'a Typed,
    guards: Guards<'a>,
    /// What is defined at the place that the walk has reached.
    known: Vec<Path>,
    /// What is defined at every use of a `let` variable. Its value matters only there.
    at_uses: FxHashMap<VariableId, Vec<Path>>,
    undefined: FxHashSet<ExprId>,
    unguarded: Vec<Unguarded>,
}

impl<'a> Flow<'a> {
    fn of(scope: &'a Scope, typed: &'a Typed) -> Option<Flow<'a>> {
        typed
            .expression_ids()
            .find(|&id| is_optional_reference(scope, typed, id))?;
        let mut flow = Flow {
            scope,
            typed,
            guards: Guards::new(scope, typed),
            known: Vec::new(),
            at_uses: FxHashMap::default(),
            undefined: FxHashSet::default(),
            unguarded: Vec::new(),
        };
        // The conditions of one constraint must all hold.
        typed
            .conditions()
            .for_each(|id| flow.known.extend(flow.guards.proved(id, true)));
        flow.known.sort_unstable();
        flow.known.dedup();
        let is_alone = typed.conditions().nth(1).is_none();
        for root in &typed.roots {
            match *root {
                Root::Condition(id) | Root::Value(id) => {
                    if is_alone {
                        flow.known.clear();
                    }
                    flow.visit(id, Place::default());
                }
                Root::Messages {
                    condition: Some(condition),
                    messages,
                } => {
                    flow.visit(
                        condition,
                        Place {
                            is_test: true,
                            ..Place::default()
                        },
                    );
                    flow.visit_given(condition, true, messages, Place::default());
                }
                Root::Messages {
                    condition: None,
                    messages,
                } => flow.visit(messages, Place::default()),
                // A message is about objects that fail, and a statement changes what is defined.
                Root::Message(_) | Root::Constant(_) | Root::Statement(_) => {}
            }
        }
        Some(flow)
    }

    fn visit_given(&mut self, condition: ExprId, outcome: bool, id: ExprId, place: Place) {
        let outer = self.known.len();
        self.known.extend(self.guards.proved(condition, outcome));
        self.visit(id, place);
        self.known.truncate(outer);
    }

    fn visit(&mut self, id: ExprId, place: Place) {
        let typed = self.typed;
        let part = Place {
            is_test: place.is_test,
            ..Place::default()
        };
        let test = Place {
            is_test: true,
            ..part
        };
        match (&typed[id].kind, typed.library_call(id)) {
            (_, Some((name @ ("and" | "or" | "implies"), left, &[right]))) => {
                self.visit_given(
                    right,
                    name == "and",
                    left,
                    if name == "implies" { test } else { part },
                );
                self.visit_given(left, name != "or", right, part);
            }
            (_, Some(("not" | "xor", ..))) => {
                typed.for_each_child(id, |operand| self.visit(operand, part))
            }
            (
                &ExprKind::If {
                    condition,
                    then,
                    otherwise,
                },
                _,
            ) => {
                let branch = if typed[id].ty == Type::Boolean {
                    part
                } else {
                    place
                };
                self.visit(condition, test);
                self.visit_given(condition, true, then, branch);
                otherwise
                    .into_iter()
                    .for_each(|id| self.visit_given(condition, false, id, branch));
            }
            (&ExprKind::Let { variable, body }, _) => {
                self.visit(body, part);
                let uses = self
                    .at_uses
                    .remove(&variable)
                    .unwrap_or_else(|| self.known.clone());
                let outer = std::mem::replace(&mut self.known, uses);
                typed[variable]
                    .value
                    .into_iter()
                    .for_each(|value| self.visit(value, Place::default()));
                self.known = outer;
            }
            _ => {
                let condition = place
                    .condition
                    .or((typed[id].ty == Type::Boolean).then_some(id));
                self.visit_operand(id, Place { condition, ..place });
            }
        }
        if self.guards.is_in_doubt(id, &self.known) {
            self.undefined.insert(id);
        }
    }

    fn visit_operand(&mut self, id: ExprId, place: Place) {
        let typed = self.typed;
        match &typed[id].kind {
            ExprKind::Iteration(iteration) => return self.visit_iteration(iteration, place),
            &ExprKind::Variable(variable)
            | &ExprKind::LocalCall {
                function: variable, ..
            } if typed[variable].value.is_some() => {
                let known = &self.known;
                let uses = self.at_uses.entry(variable);
                uses.and_modify(|it| it.retain(|path| known.contains(path)))
                    .or_insert_with(|| known.clone());
            }
            _ => {}
        }
        let source = typed.source(id);
        typed.for_each_child(id, |part| {
            let is_probed = self.probes(id, part) || place.is_probed && Some(part) == source;
            self.visit(part, Place { is_probed, ..place });
        });
        let Some(source) = source.filter(|source| self.undefined.contains(source)) else {
            return;
        };
        let (ExprKind::Property { reach, .. } | ExprKind::Call { reach, .. }) = typed[id].kind
        else {
            self.undefined.extend(typed.passed_on(id).map(|_| id));
            return;
        };
        self.undefined.insert(id);
        if !reach.is_safe && !place.is_probed && self.guards.is_in_doubt(source, &self.known) {
            self.unguarded.push(Unguarded {
                navigation: id,
                source,
                place,
            });
        }
    }

    /// Whether `id` has a proper answer even if `part` is navigated to from nothing.
    fn probes(&self, id: ExprId, part: ExprId) -> bool {
        let typed = self.typed;
        let is_null_like = !self.scope.rules.has_invalid;
        match typed.library_call(id) {
            Some(("oclIsUndefined" | "oclIsInvalid" | "isDefined" | "isUndefined", ..)) => true,
            Some(("=" | "<>", left, &[right])) => {
                is_null_like && (typed.is_null(left) || typed.is_null(right))
            }
            Some(("oclIsKindOf" | "oclIsTypeOf", ..)) => is_null_like,
            Some(("isEmpty" | "notEmpty" | "size", ..)) => {
                is_null_like && typed.wrapped(part).is_some()
            }
            _ => false,
        }
    }

    fn visit_iteration(&mut self, iteration: &Iteration, place: Place) {
        let typed = self.typed;
        self.visit(iteration.source, place);
        if let Some(value) = iteration.accumulator.and_then(|it| typed[it].value) {
            self.visit(value, place);
        }
        let outer = self.known.len();
        // The body runs only for an element, and `?->` skips the undefined ones.
        self.known.extend(
            typed
                .wrapped(iteration.source)
                .map(|single| self.guards.paths.of(single)),
        );
        for &(variable, _) in iteration
            .iterators
            .iter()
            .filter(|_| iteration.reach.is_safe)
        {
            self.known.push(self.guards.paths.variable(variable));
        }
        let collected = iteration.is_implicit.then_some(iteration.source);
        let is_test = iteration.operation.name != "forAll";
        self.visit(
            iteration.body,
            Place {
                is_test,
                collected,
                ..Place::default()
            },
        );
        self.known.truncate(outer);
    }
}
