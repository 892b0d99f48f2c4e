//! Rewords an error that shows a known habit, so that it says what to write. A file for each family.
//!
//! This runs after inference and only on a body with errors. It changes no type, and no code of a diagnostic.

mod collections;
mod conditions;
mod iterators;
mod methods;
mod names;

use ocl_model::{Body, BodyKind};
use ocl_syntax::ast::Call;
use ocl_syntax::{Fix, Node, TextEdit, TextRange, template};
use ocl_workspace::{Code, Diagnostic, Severity};

use crate::{ExprId, ExprKind, Scope, Type, Typed, VariableKind};

/// Each error costs a walk over the body, so only so many are looked at.
const MAX_ERRORS: usize = 20;

/// The first that knows the mistake speaks.
const FAMILIES: &[fn(&Mistake<'_>) -> Option<Remedy>] = &[
    names::class_for_its_objects,
    names::class_for_self,
    names::word_of_another_language,
    names::hash_for_size,
    names::variable_after_dot,
    names::association_for_role,
    conditions::arrow_for_implies,
    methods::accessor,
    methods::method,
    methods::function,
    iterators::undeclared_variable,
    iterators::variable_out_of_reach,
    iterators::no_source,
    iterators::body_for_plain_operation,
    iterators::no_body,
    iterators::exists_for_includes,
    conditions::reversed_comparison,
    collections::index,
    collections::as_operand,
    collections::element_for_collection,
    conditions::chained_comparison,
    conditions::bare_alternative,
    conditions::equation_for_value,
    conditions::change_for_condition,
    conditions::quoted_type,
    conditions::text_and_number,
];

struct Remedy {
    message: String,
    fix: Option<Fix>,
    /// Where the mistake is, if not where the error was found.
    mark: Option<TextRange>,
    /// The other errors in this range, or around it, only follow from the mistake.
    explains: Option<TextRange>,
}

impl Remedy {
    fn say(message: impl Into<String>) -> Remedy {
        Remedy {
            message: message.into(),
            fix: None,
            mark: None,
            explains: None,
        }
    }

    /// Proposes the filled [template](template::fill) in place of `whole`. One with `...` in it gives no fix.
    fn write(reason: &str, whole: TextRange, ocl: &str, parts: &[&str]) -> Remedy {
        let shown = template::show(ocl, parts);
        let remedy = Remedy::say(format!("{reason}: write `{shown}`"));
        if ocl.contains("...") {
            return remedy;
        }
        let edit = TextEdit::replace(whole, template::fill(ocl, parts));
        remedy.fixed(format!("Write `{shown}`"), edit)
    }

    fn fixed(mut self, title: String, edit: TextEdit) -> Remedy {
        self.fix = Some(Fix::guess(title, vec![edit]));
        self
    }

    fn adding(mut self, advice: &str) -> Remedy {
        self.message += advice;
        self
    }

    fn at(mut self, mark: TextRange) -> Remedy {
        self.mark = Some(mark);
        self
    }

    fn explaining(mut self, range: TextRange) -> Remedy {
        self.explains = Some(range);
        self
    }
}

/// An error, with the expression that it is about.
struct Mistake<'a> {
    scope: &'a Scope,
    body: &'a Body,
    typed: &'a Typed,
    source: &'a str,
    parents: &'a [Option<ExprId>],
    error: &'a Diagnostic,
    id: ExprId,
    /// The syntax of that expression, if it is a name or a navigation.
    call: Option<Call<'a>>,
}

pub(super) fn improve(scope: &Scope, body: &Body, typed: &mut Typed) {
    let is_error = |it: &Diagnostic| it.severity == Severity::Error;
    if !typed.diagnostics.iter().any(is_error) {
        return;
    }

    let root = Node::root(&body.syntax);
    let source = root.text();
    let mut parents = vec![None; typed.expressions.len()];
    for id in typed.expression_ids() {
        typed.for_each_child(id, |child| parents[child.0 as usize] = Some(id));
    }

    let mut remedies = Vec::new();
    let errors = typed.diagnostics.iter().enumerate();
    for (index, error) in errors.filter(|it| is_error(it.1)).take(MAX_ERRORS) {
        let Some(id) = culprit(typed, root, error) else {
            continue;
        };
        let mistake = Mistake {
            scope,
            body,
            typed,
            source: &source,
            parents: &parents,
            error,
            id,
            call: call_named_at(root, typed[id].name),
        };
        if let Some(remedy) = FAMILIES.iter().find_map(|family| family(&mistake)) {
            remedies.push((index, remedy));
        }
    }
    apply(typed, remedies);
}

fn apply(typed: &mut Typed, mut remedies: Vec<(usize, Remedy)>) {
    remedies.sort_by_key(|(_, it)| std::cmp::Reverse(it.explains.map(TextRange::len)));
    let mut is_dropped = vec![false; typed.diagnostics.len()];
    let mut is_reworded = is_dropped.clone();
    for (index, remedy) in remedies {
        if is_dropped[index] {
            continue;
        }
        is_reworded[index] = true;

        for (other, error) in typed.diagnostics.iter().enumerate() {
            let follows = |range: TextRange| {
                range.contains_range(error.range) || error.range.contains_range(range)
            };
            if error.severity == Severity::Error && remedy.explains.is_some_and(follows) {
                is_dropped[other] |= !is_reworded[other];
                typed.explained.push(error.range);
            }
        }

        let old = &mut typed.diagnostics[index];
        let range = remedy.mark.unwrap_or(old.range);
        *old = Diagnostic::new(old.code, range, remedy.message).with_fixes(remedy.fix);
    }

    let mut is_dropped = is_dropped.into_iter();
    typed
        .diagnostics
        .retain(|_| is_dropped.next() != Some(true));
}

fn culprit(typed: &Typed, root: Node<'_>, error: &Diagnostic) -> Option<ExprId> {
    let named = |name: TextRange| typed.expression_ids().find(|&id| typed[id].name == name);
    match error.code {
        Code::UnknownName | Code::UnknownProperty | Code::UnknownOperation => named(error.range),
        Code::TypeMismatch => typed.expression_ids().rfind(|&id| {
            typed[id].range == error.range && !matches!(typed[id].kind, ExprKind::AsSet(_))
        }),
        Code::ArgumentCount => {
            let holds_error = |call: &Call<'_>| {
                let mut lists = call.arguments.into_iter().chain(call.qualifiers);
                lists.any(|list| list.range().contains_range(error.range))
            };
            let calls = root.descendants().filter_map(Call::cast);
            named(calls.filter(holds_error).last()?.name?.range())
        }
        _ => None,
    }
}

/// The name or navigation whose own name stands at this range.
pub(crate) fn call_named_at(root: Node<'_>, name: TextRange) -> Option<Call<'_>> {
    let mut node = root;
    while let Some(inner) = node.children().find(|it| it.range().contains_range(name)) {
        node = inner;
    }
    Call::cast(node).filter(|call| call.name.is_some_and(|it| it.range() == name))
}

impl<'a> Mistake<'a> {
    fn slice(&self, range: TextRange) -> &'a str {
        let range = std::ops::Range::<usize>::from(range);
        self.source.get(range).unwrap_or_default()
    }

    fn text(&self, id: ExprId) -> &'a str {
        self.slice(self.typed[id].range)
    }

    /// The name or the operator that stands for the expression.
    fn name(&self, id: ExprId) -> &'a str {
        self.slice(self.typed[id].name)
    }

    fn ty(&self, id: ExprId) -> &'a Type {
        &self.typed[id].ty
    }

    fn parent(&self, id: ExprId) -> Option<ExprId> {
        self.parents[id.0 as usize]
    }

    fn ancestors(&self) -> impl Iterator<Item = ExprId> {
        std::iter::successors(self.parent(self.id), |&id| self.parent(id))
    }

    fn children(&self, id: ExprId) -> Vec<ExprId> {
        let mut children = Vec::new();
        self.typed.for_each_child(id, |child| children.push(child));
        children
    }

    fn call_of(&self, id: ExprId) -> Option<Call<'a>> {
        call_named_at(Node::root(&self.body.syntax), self.typed[id].name)
    }

    /// The call, if the error is that its name is unknown.
    fn unknown(&self) -> Option<Call<'a>> {
        let is_unknown = matches!(
            self.error.code,
            Code::UnknownName | Code::UnknownProperty | Code::UnknownOperation
        );
        let has_failed = matches!(self.typed[self.id].kind, ExprKind::Error(_));
        let call = self.call.filter(|call| !call.is_qualified);
        call.filter(|_| is_unknown && has_failed)
    }

    /// The unknown name, if it stands alone.
    fn unknown_word(&self) -> Option<&'a str> {
        Some(self.unknown()?.bare_name()?.text)
    }

    /// The expression that the culprit is a part of, if the error is that it has the wrong type there.
    fn misfit_in(&self) -> Option<ExprId> {
        self.parent(self.id).filter(|_| self.is_misfit())
    }

    fn is_misfit(&self) -> bool {
        self.error.code == Code::TypeMismatch
    }

    /// The expression that a node was inferred as, before `->` takes it as a set.
    fn inferred(&self, node: Node<'_>) -> Option<ExprId> {
        let typed = self.typed;
        typed.expression_ids().rfind(|&id| {
            typed[id].range == node.range() && !matches!(typed[id].kind, ExprKind::AsSet(_))
        })
    }

    /// The types that the call's name is looked up in: its source's, or else those of the implicit sources.
    fn owners(&self, call: &Call<'_>) -> Vec<&'a Type> {
        if let Some(source) = call.source {
            return Vec::from_iter(self.inferred(source).map(|id| self.ty(id).flattened()));
        }

        let visible = self.typed.variables_at(call.node.range().start()).rev();
        let variables = visible.map(|id| &self.typed[id]);
        let implicit =
            variables.filter(|it| it.name.is_empty() || it.kind == VariableKind::Context);
        implicit.map(|it| &it.ty).collect()
    }

    fn sees_variable(&self, name: &str) -> bool {
        let mut visible = self.typed.variables_at(self.error.range.start());
        visible.any(|id| self.typed[id].name == name)
    }

    fn self_type(&self) -> Option<&'a Type> {
        Some(&self.typed[*self.typed.selves.first()?].ty)
    }

    /// A name for a new iterator that the body does not use.
    fn fresh_name(&self) -> &'static str {
        let is_used = |name: &str| {
            let mut words = self
                .source
                .split(|c: char| !c.is_alphanumeric() && c != '_');
            words.any(|word| word == name)
        };
        let mut names = ["x", "e", "it"].into_iter();
        names.find(|name| !is_used(name)).unwrap_or("each")
    }

    fn is_in_postcondition(&self) -> bool {
        self.body.kind == BodyKind::Postcondition
    }
}
