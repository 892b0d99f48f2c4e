//! Finds the parts of a body that could not be typed, though no error in it says so.
//!
//! Whatever inference cannot resolve gets `Type::Error`, whether it reports it or not. So this needs no
//! list of the ways in which that happens: it finds where each unknown type starts, and asks why.

use ocl_model::{Body, BodyKind, TypeRef};
use ocl_syntax::{TextRange, TextSize};
use ocl_workspace::{Origin, Severity};

use crate::model::{Gap, Notes};
use crate::{
    Declaration, ExprId, ExprKind, OperationId, ResolvedContext, Scope, Target, Type, Typed,
    Variable, VariableKind,
};

/// A place where a body was not checked.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Unknown {
    pub(super) gap: Gap,
    /// In the body. `None` where the context is to blame.
    pub(super) range: Option<TextRange>,
    pub(super) subject: Option<Subject>,
}

/// The declaration whose type is unknown.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Subject {
    /// As a message names it.
    pub(super) phrase: String,
    pub(super) origin: Option<Origin>,
}

impl Subject {
    fn named(name: &str, origin: Option<Origin>) -> Subject {
        let phrase = format!("`{name}`");
        Subject { phrase, origin }
    }
}

/// One for each gap and subject.
pub(super) fn unknowns(scope: &Scope, body: &Body, typed: &Typed) -> Vec<Unknown> {
    // A syntax error explains all, and a snapshot brings types that only evaluation knows.
    if body.broken_at.is_some() || body.conventions.is_outside_model {
        return Vec::new();
    }
    let has_unknown_type = typed.expressions.iter().any(|it| it.ty.has_error())
        || typed.variables.iter().any(|it| it.ty.has_error());
    if !has_unknown_type && !scope.has_gaps() {
        return Vec::new();
    }

    let mut notes = Notes::default();
    let context = scope.resolve_context_noting(&body.context, &mut notes);
    let mut search = Search {
        scope,
        body,
        typed,
        context,
        notes,
        found: Vec::new(),
        unattributed: None,
    };
    search.header();
    search.expressions();
    search.variables();
    search.expected_type();
    search.finish()
}

struct Search<'a> {
    scope: &'a Scope,
    body: &'a Body,
    typed: &'a Typed,
    context: ResolvedContext,
    /// Of resolving the context.
    notes: Notes,
    found: Vec<Unknown>,
    /// The first unknown type with no cause in sight.
    unattributed: Option<TextRange>,
}

impl Search<'_> {
    fn add(&mut self, gap: Gap, range: Option<TextRange>, subject: Option<Subject>) {
        let (gap, subject) = match (gap, &self.scope.missing.types) {
            (Gap::UnknownName(_), Some(missing)) => (missing.clone(), None),
            (Gap::UnknownName(file), None) => (Gap::Error(file), subject),
            (gap, _) => (gap, subject),
        };
        if !self
            .found
            .iter()
            .any(|it| it.gap == gap && it.subject == subject)
        {
            self.found.push(Unknown {
                gap,
                range,
                subject,
            });
        }
    }

    fn add_declared(&mut self, target: Target, range: Option<TextRange>) {
        let scope = self.scope;
        let origin = scope.origin(target);
        let gap = origin.and_then(|origin| scope.gap_at(origin));
        let owner = match target {
            Target::Property(id) => scope[id].owner.as_class(),
            Target::Operation(id) => scope[id].owner.as_class(),
            _ => None,
        };
        let name = match owner {
            Some(owner) => format!("{}::{}", scope[owner].name, scope.name(target)),
            None => scope.name(target).to_owned(),
        };
        let mut subject = Subject::named(&name, origin);
        if matches!(target, Target::Class(_)) {
            subject.phrase.insert_str(0, "a supertype of ");
        }
        self.add(gap.cloned().unwrap_or(Gap::Untyped), range, Some(subject));
    }

    /// The names in the context that a missing file may or may not declare.
    fn header(&mut self) {
        for gap in self.notes.gaps.clone() {
            if matches!(gap, Gap::UnknownName(_) | Gap::Error(_)) {
                self.add(gap, None, None);
            }
        }

        if self.context.lacks_subject
            && let Some(owner) = self.context.self_type.clone()
        {
            if owner == Type::Error {
                self.unknown_self(None);
            } else if !self.hidden_in(&owner, None) {
                self.add(Gap::Error(self.scope.file), None, None);
            }
        }
    }

    fn expressions(&mut self) {
        let typed = self.typed;

        // The arguments of an unknown call are typed by guesswork, so the call answers for them.
        let mut is_guessed = vec![false; typed.expressions.len()];
        for id in typed.expression_ids().rev() {
            let is_inside = is_guessed[id.0 as usize];
            let is_unknown = matches!(typed[id].kind, ExprKind::Error(_));
            typed.for_each_child(id, |part| {
                let is_argument = typed[part].range.start() > typed[id].name.start();
                is_guessed[part.0 as usize] = is_inside || (is_unknown && is_argument);
            });
        }

        for id in typed.expression_ids() {
            let is_declared = matches!(typed[id].kind, ExprKind::Property { .. });
            if is_guessed[id.0 as usize] && !is_declared {
                continue;
            }
            if let ExprKind::Call { operation, .. } = typed[id].kind {
                self.parameters(operation, typed[id].name);
            }

            let mut is_inherited = false;
            typed.for_each_child(id, |part| {
                is_inherited |= !is_guessed[part.0 as usize] && typed[part].ty.has_error();
            });
            if typed[id].ty.has_error() && !is_inherited {
                self.source_of_unknown_type(id);
            }
        }
    }

    /// Any argument fits a parameter whose type is unknown.
    fn parameters(&mut self, operation: OperationId, range: TextRange) {
        let scope = self.scope;
        for parameter in scope[operation]
            .parameters
            .iter()
            .filter(|it| it.ty.has_error())
        {
            let gap = scope
                .gap_at(parameter.origin)
                .cloned()
                .unwrap_or(Gap::Untyped);
            let name = format!("{}({})", scope[operation].name, parameter.name);
            self.add(
                gap,
                Some(range),
                Some(Subject::named(&name, Some(parameter.origin))),
            );
        }
    }

    fn source_of_unknown_type(&mut self, id: ExprId) {
        let scope = self.scope;
        let expr = &self.typed[id];
        let range = if expr.name.is_empty() {
            expr.range
        } else {
            expr.name
        };

        match &expr.kind {
            ExprKind::Property { property, .. } if scope[*property].ty.has_error() => {
                self.add_declared(Target::Property(*property), Some(range));
            }
            ExprKind::Call { operation, .. } => match &scope[*operation].result {
                Some(result) if result.has_error() => {
                    self.add_declared(Target::Operation(*operation), Some(range));
                }
                None if !self.has_error_at(expr.range) => {
                    let subject = Subject::named(&scope[*operation].name, None);
                    self.add(Gap::NoResult, Some(range), Some(subject));
                }
                _ => self.without_declaration(expr.range),
            },
            ExprKind::Variable(variable) => self.variable_use(&self.typed[*variable], range),
            ExprKind::Object { .. } if !self.has_error_at(expr.range) => {
                self.add(Gap::Object, Some(expr.range), None);
            }
            ExprKind::Error(_) if self.has_error_at(range) => {}
            ExprKind::Error(parts) => self.unknown_name(id, parts.first().copied(), range),
            _ => self.without_declaration(expr.range),
        }
    }

    /// A variable that the body declares is looked at where it is declared.
    fn variable_use(&mut self, variable: &Variable, range: TextRange) {
        let range = Some(range).filter(|range| !range.is_empty());
        match (&variable.kind, variable.declaration, self.context.subject) {
            (VariableKind::Context, ..) => self.unknown_self(range),
            (
                VariableKind::Parameter(_) | VariableKind::Participant(_),
                Declaration::Unit(site),
                _,
            ) => {
                let mut untyped = self.notes.untyped.iter();
                let gap = untyped
                    .find(|it| it.0 == site)
                    .map_or(Gap::Untyped, |it| it.1.clone());
                self.add(gap, range, Some(Subject::named(&variable.name, None)));
            }
            (VariableKind::Parameter(_), _, Some(Target::Operation(operation))) => {
                self.parameters(operation, range.unwrap_or_default());
            }
            (VariableKind::Result, ..) => self.unknown_result(range),
            _ => _ = self.unattributed.get_or_insert(range.unwrap_or_default()),
        }
    }

    fn unknown_self(&mut self, range: Option<TextRange>) {
        let gap = match self.notes.gaps.first() {
            Some(gap) if self.body.context.owner != Some(TypeRef::Unknown) => gap.clone(),
            _ => Gap::UnknownSelf,
        };
        self.add(gap, range, None);
    }

    fn unknown_result(&mut self, range: Option<TextRange>) {
        let scope = self.scope;
        let is_declared_so = match self.context.subject {
            Some(Target::Property(id)) => scope[id].ty.has_error(),
            Some(Target::Operation(id)) => scope[id].result.as_ref().is_some_and(Type::has_error),
            _ => false,
        };
        match (self.context.subject, self.notes.gaps.last()) {
            (Some(subject), _) if is_declared_so => self.add_declared(subject, range),
            (_, Some(gap)) => self.add(gap.clone(), range, None),
            _ => _ = self.unattributed.get_or_insert(range.unwrap_or_default()),
        }
    }

    /// A name that did not resolve, and that inference let pass.
    fn unknown_name(&mut self, id: ExprId, first_part: Option<ExprId>, range: TextRange) {
        let typed = self.typed;
        if self.names_association(typed[id].range) {
            return self.add(Gap::Association, Some(range), None);
        }

        let source = first_part.filter(|&it| typed[it].range.start() <= range.start());
        if let Some(source) = source {
            let ty = &typed[source].ty;
            if self.hidden_in(ty.denoted().unwrap_or(ty), Some(range)) {
                return;
            }
        } else if self.hidden_in_implicit_source(range) {
            return;
        }
        self.without_declaration(TextRange::new(
            typed[id].range.start().min(range.start()),
            range.end(),
        ));
    }

    fn hidden_in_implicit_source(&mut self, range: TextRange) -> bool {
        let typed = self.typed;
        for variable in typed.variables_at(range.start()).rev().map(|id| &typed[id]) {
            let is_self = variable.kind == VariableKind::Context;
            if !is_self && !variable.name.is_empty() {
                continue;
            }
            if variable.ty == Type::Error {
                if is_self {
                    self.unknown_self(Some(range));
                }
                return true;
            }
            if self.hidden_in(&variable.ty, Some(range)) {
                return true;
            }
        }
        false
    }

    /// Whether the type may have features that nobody knows of.
    fn hidden_in(&mut self, ty: &Type, range: Option<TextRange>) -> bool {
        let scope = self.scope;
        let mut ancestors = ty
            .classes()
            .iter()
            .flat_map(|&class| &scope[class].ancestors);
        if let Some(&open) = ancestors.find(|&&id| scope.gap_at(scope[id].origin).is_some()) {
            self.add_declared(Target::Class(open), range);
            return true;
        }
        if let Some(missing) = &scope.missing.definitions {
            self.add(missing.clone(), range, None);
            return true;
        }
        false
    }

    /// An unknown type that stems from a name in the body itself.
    fn without_declaration(&mut self, range: TextRange) {
        if self.names_association(range) {
            self.add(Gap::Association, Some(range), None);
        } else if let Some(missing) = &self.scope.missing.types
            && !self.has_error_at(range)
        {
            self.add(missing.clone(), Some(range), None);
        } else {
            self.unattributed.get_or_insert(range);
        }
    }

    fn variables(&mut self) {
        let typed = self.typed;
        for variable in typed
            .variables
            .iter()
            .filter(|it| it.has_written_type && it.ty.has_error())
        {
            let Declaration::Body(name) = variable.declaration else {
                continue;
            };

            // The written type lies between the name and the next expression.
            let starts = typed.expressions.iter().map(|it| it.range.start());
            let next = starts.filter(|&start| start > name.end()).min();
            let end: TextSize = next.unwrap_or(self.body.syntax.text_len());
            self.without_declaration(name.cover_offset(end));
        }
    }

    /// Any value fits a result or a property whose type is unknown.
    fn expected_type(&mut self) {
        let gives_value = matches!(
            self.body.kind,
            BodyKind::Result
                | BodyKind::BodyCondition
                | BodyKind::Definition
                | BodyKind::Derivation
                | BodyKind::Initial
        );
        let is_unknown = self.context.result.as_ref().is_some_and(Type::has_error);
        let is_value_known = self.typed.result_type().is_some_and(|ty| !ty.has_error());
        let is_inferred =
            self.body.kind == BodyKind::Definition && self.notes.gaps.last() == Some(&Gap::Untyped);
        if gives_value && is_unknown && is_value_known && !is_inferred {
            self.unknown_result(None);
        }
    }

    fn names_association(&self, range: TextRange) -> bool {
        let mut mentions = self.typed.mentions.iter();
        mentions.any(|(at, target)| {
            matches!(target, Target::Association(_)) && range.contains_range(*at)
        })
    }

    fn errors(&self) -> impl Iterator<Item = TextRange> {
        let diagnostics = self.typed.diagnostics.iter();
        diagnostics
            .filter(|it| it.severity == Severity::Error)
            .map(|it| it.range)
            .chain(self.typed.explained.iter().copied())
    }

    fn has_error_at(&self, range: TextRange) -> bool {
        self.errors().any(|error| error.intersect(range).is_some())
    }

    fn finish(mut self) -> Vec<Unknown> {
        if self.found.is_empty()
            && self.errors().next().is_none()
            && let Some(range) = self.unattributed
        {
            self.add(Gap::Other, Some(range), None);
        }
        self.found
    }
}
