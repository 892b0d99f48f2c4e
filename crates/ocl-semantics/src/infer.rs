//! Type inference for one body. Types flow upward from the leaves, in a single pass over the syntax.

mod advice;
mod body_ids;
mod calls;
mod context;
mod expectation;
mod file_scope;
mod in_reach;
mod iterators;
mod literals;
mod names;
mod navigation;
mod object_names;
mod opened_scripts;
mod operators;
mod properties;
mod scopes;
mod sent_messages;
mod statements;
mod states;

use std::sync::Arc;

use ocl_model::{Body, BodyKind, Ident, Member, Name, Site, lower_type};
use ocl_syntax::SyntaxKind::*;
use ocl_syntax::{Node, TextRange, Token};
use rustc_hash::FxHashMap;

pub use self::body_ids::{
    BodyId, LocatedBody, UnitId, bodies, body_at, file_bodies, typed, unit_bodies, units,
};
pub(crate) use self::body_ids::{diagnostic_to_unit, unit_body};
pub use self::context::ResolvedContext;
pub use self::file_scope::{scope, scope_among};
use self::in_reach::InReach;
use self::object_names::ObjectNames;
use crate::model::Notes;
use crate::{
    Declaration, Expr, ExprId, ExprKind, Place, Reach, Root, Scope, Target, Type, TypeParameter,
    Typed, VariableId, VariableKind,
};
use ocl_workspace::{Code, Diagnostic};

/// How many names a type may have in it. Tuples of tuples can double a type's size with each `let`.
const MAX_TYPE_SIZE: usize = 1000;

/// What an expression that stands alone can see, besides the model.
#[derive(Clone, Default)]
pub struct Externals<'a> {
    pub self_type: Option<Type>,
    /// The type of the object with this name.
    pub object: Option<&'a ObjectTypes<'a>>,
}

pub type ObjectTypes<'a> = dyn Fn(&str) -> Option<Type> + 'a;

pub fn infer(scope: &Scope, body: &Body, externals: &Externals<'_>) -> Typed {
    let mut context = scope.resolve_context(&body.context);
    context.self_type = context.self_type.or(externals.self_type.clone());
    let root = Node::root(&body.syntax);
    let mut inference = Inference {
        scope,
        body,
        externals,
        type_parameters: std::mem::take(&mut context.type_parameters),
        typed: Typed {
            subject: context.subject,
            ..Typed::default()
        },
        named: InReach::default(),
        sources: Vec::new(),
        globals: FxHashMap::default(),
        object_names: ObjectNames::default(),
        sent: Vec::new(),
        entered: Vec::new(),
        action: None,
        unsettled: Vec::new(),
    };
    inference
        .typed
        .expressions
        .reserve(usize::from(root.range().len()).min(4096) / 4);
    inference.declare_context(&context, root.range());
    inference.roots(root, context.result.as_ref());
    inference.report_unsettled();
    inference.typed
}

struct Inference<'a> {
    scope: &'a Scope,
    body: &'a Body,
    externals: &'a Externals<'a>,
    type_parameters: Vec<Arc<TypeParameter>>,
    typed: Typed,
    named: InReach,
    /// `self` and the implicit iterators, whose features a bare name may be. Innermost last.
    sources: Vec<VariableId>,
    /// A script's variables and objects, of which there may be very many.
    globals: FxHashMap<Name, VariableId>,
    object_names: ObjectNames,
    /// The calls and signals that a `^^` has named so far. An `OclMessage` may be any of them.
    sent: Vec<ExprId>,
    /// For each open `openter`: how many variables were in reach before it, and its result type.
    entered: Vec<(usize, Type)>,
    /// The call that is a message or a statement, and so need not be a query.
    action: Option<TextRange>,
    /// The `if`s with several least types that nothing has decided between yet.
    unsettled: Vec<ExprId>,
}

/// What a bare name more likely is, where it could be both a type and a property.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Hint {
    None,
    Type,
    Source,
}

impl Inference<'_> {
    fn declare_context(&mut self, resolved: &ResolvedContext, everywhere: TextRange) {
        let (context, scope) = (&self.body.context, self.scope);
        let declare = |this: &mut Self, name: &Ident, ty: &Type, kind| {
            this.declare(
                name.text.clone(),
                Declaration::Unit(name.site),
                ty.clone(),
                kind,
                everywhere,
            )
        };
        if let Some(ty) = &resolved.self_type {
            self.typed.selves = context
                .self_names
                .iter()
                .map(|name| declare(self, name, ty, VariableKind::Context))
                .collect();
            if self.typed.selves.is_empty() {
                let this = self.declare(
                    "self".into(),
                    Declaration::Implicit,
                    ty.clone(),
                    VariableKind::Context,
                    everywhere,
                );
                self.typed.selves.push(this);
            }
            self.sources.extend(self.typed.selves.last());
        }
        for ((variable, ty), index) in context.variables.iter().zip(&resolved.variables).zip(0..) {
            declare(self, &variable.name, ty, VariableKind::Participant(index));
        }
        let model_parameters = match resolved.subject {
            Some(Target::Operation(id)) => scope[id].parameters.as_slice(),
            _ => &[],
        };
        if let Member::Operation(signature) = &context.member {
            for ((parameter, ty), index) in signature
                .parameters
                .iter()
                .zip(&resolved.parameters)
                .zip(0..)
            {
                declare(self, &parameter.name, ty, VariableKind::Parameter(index));
            }
        } else {
            for (parameter, index) in model_parameters.iter().zip(0..) {
                self.declare(
                    parameter.name.clone(),
                    Declaration::Implicit,
                    parameter.ty.clone(),
                    VariableKind::Parameter(index),
                    everywhere,
                );
            }
        }
        if let Some(ty) = resolved.result.as_ref().filter(|_| self.sees_result()) {
            self.declare(
                "result".into(),
                Declaration::Implicit,
                ty.clone(),
                VariableKind::Result,
                everywhere,
            );
        }
    }

    /// The type of an object or variable that comes from a snapshot, or from a script that this one opens.
    fn external(&self, name: &str) -> Option<Type> {
        self.externals.object.map_or_else(
            || self.scope.opened.get(name).cloned(),
            |object| object(name),
        )
    }

    fn sees_result(&self) -> bool {
        use BodyKind::*;
        matches!(
            self.body.context.member,
            Member::Operation(_) | Member::Trigger(_)
        ) && matches!(
            self.body.kind,
            Postcondition | TransitionEffect | BodyCondition | Called | Statements | Message
        )
    }

    fn is_after_operation(&self) -> bool {
        matches!(
            self.body.kind,
            BodyKind::Postcondition
                | BodyKind::Called
                | BodyKind::TransitionEffect
                | BodyKind::Message
        )
    }

    fn roots(&mut self, root: Node<'_>, result: Option<&Type>) {
        if self.body.kind == BodyKind::Statements {
            self.typed.roots = self
                .statements(root)
                .into_iter()
                .map(Root::Statement)
                .collect();
            return;
        }
        for child in root.children() {
            match child.kind() {
                MESSAGE => {
                    let text = self.expression(child.expression());
                    self.typed.roots.push(Root::Message(text));
                }
                CONSTANT => child
                    .expressions()
                    .for_each(|feature| self.constant(feature)),
                TRIGGER => {
                    let condition =
                        Some(self.condition(child.expression(), "the condition after `on`"));
                    let messages = self.message(child.child(MESSAGE_LIST));
                    self.typed.roots.push(Root::Messages {
                        condition,
                        messages,
                    });
                }
                MESSAGE_LIST => {
                    let messages = self.message(Some(child));
                    self.typed.roots.push(Root::Messages {
                        condition: None,
                        messages,
                    });
                }
                kind if kind.is_expression() => self.root_expression(child, result),
                _ => {}
            }
        }
    }

    fn root_expression(&mut self, node: Node<'_>, result: Option<&Type>) {
        let is_equation = self.is_result_equation(node);
        if let Some(ty) = result.filter(|_| is_equation && !self.sees_result()) {
            self.declare(
                "result".into(),
                Declaration::Implicit,
                ty.clone(),
                VariableKind::Result,
                node.range(),
            );
        }
        let id = self.expression(Some(node));
        let reads_result = || {
            self.typed.expressions.iter().any(
                |it| matches!(it.kind, ExprKind::Variable(id) if self.typed[id].kind == VariableKind::Result),
            )
        };
        let (wanted, role) = match self.body.kind {
            BodyKind::Message => return self.typed.roots.push(Root::Message(id)),
            BodyKind::Result | BodyKind::BodyCondition if reads_result() => {
                (None, "a condition on `result`")
            }
            BodyKind::Result | BodyKind::BodyCondition => (Some(result), "the operation's result"),
            BodyKind::Definition => (Some(result), "the definition's value"),
            BodyKind::Derivation => (Some(result), "the derived value"),
            BodyKind::Initial => (Some(result), "the initial value"),
            BodyKind::Query => (Some(None), ""),
            BodyKind::Precondition => (None, "a precondition"),
            BodyKind::Postcondition | BodyKind::TransitionEffect => (None, "a postcondition"),
            BodyKind::Guard => (None, "a guard"),
            _ => (None, "an invariant"),
        };
        if let Some(wanted) = wanted.unwrap_or(Some(&Type::Boolean)) {
            self.expect(id, wanted, role);
        }
        self.typed.roots.push(if wanted.is_some() {
            Root::Value(id)
        } else {
            Root::Condition(id)
        });
    }

    /// UML and older Eclipse write an operation's body as `result = ...`.
    fn is_result_equation(&self, node: Node<'_>) -> bool {
        let is_shadowed = || {
            self.variable_named("result").is_some()
                || self.sources.iter().any(|&it| {
                    self.scope
                        .property_named(&self.typed[it].ty, "result")
                        .is_some()
                })
        };
        let mut tokens = node
            .descendant_tokens()
            .filter(|token| !token.kind.is_trivia())
            .map(|token| token.text);
        self.body.kind == BodyKind::Result
            && self.scope.rules.has_ocl2_types
            && tokens.by_ref().take(2).eq(["result", "="])
            && !is_shadowed()
    }

    /// `constant x` or `constant query()`.
    fn constant(&mut self, node: Node<'_>) {
        let Some(&this) = self.sources.first() else {
            return;
        };
        let source = self.implicit_use(this, node.range());
        let call = ocl_syntax::ast::Call::new(node);
        let Some(name) = call.name else { return };
        let is_bare = call
            .arguments
            .is_none_or(|list| list.children().next().is_none());
        let query = self
            .scope
            .operations_named(&self.typed[this].ty, &name.name())
            .next()
            .filter(|_| is_bare && call.arguments.is_some());
        let id = match query {
            // The declaration names the query, so it gives no arguments.
            Some(operation) => {
                let kind = ExprKind::Call {
                    source: Some(source),
                    operation,
                    arguments: Box::default(),
                    reach: Reach::default(),
                };
                self.push(
                    kind,
                    self.scope[operation].result.clone().unwrap_or(Type::Void),
                    node.range(),
                    name.range(),
                )
            }
            None => self.feature(source, &call, name),
        };
        if matches!(
            self.typed[id].kind,
            ExprKind::Library { .. } | ExprKind::Iteration(_)
        ) {
            self.error(
                Code::UnknownProperty,
                name.range(),
                "only an attribute, a role or a query of the class can be constant",
            );
        }
        self.typed.roots.push(Root::Constant(id));
    }

    fn expression(&mut self, node: Option<Node<'_>>) -> ExprId {
        self.hinted(node, Hint::None)
    }

    fn hinted(&mut self, node: Option<Node<'_>>, hint: Hint) -> ExprId {
        let Some(node) = node else {
            return self.failed(Vec::new(), TextRange::default(), TextRange::default());
        };
        match node.kind() {
            NAME_EXPR => self.name_expression(node, hint),
            NAV_EXPR => self.navigation(node),
            BINARY_EXPR | PREFIX_EXPR => self.operation(node, None),
            LITERAL => self.literal(node),
            PAREN_EXPR => {
                let inner = self.hinted(node.expression(), hint);
                let expr = &mut self.typed.expressions[inner.0 as usize];
                (expr.range, expr.is_parenthesized) = (node.range(), true);
                inner
            }
            IF_EXPR => self.conditional(node, Self::expression),
            LET_EXPR => self.local_definitions(node, Self::expression),
            HASH_LITERAL => self.hash_literal(node),
            OBJECT_EXPR => self.object(node),
            TYPE_EXPR => {
                let ty = Type::meta(self.written_type(node.child(TYPE)));
                self.push(
                    ExprKind::Type,
                    ty,
                    node.range(),
                    TextRange::empty(node.range().start()),
                )
            }
            COLLECTION_LITERAL => self.collection_literal(node),
            MAP_LITERAL => self.map_literal(node),
            TUPLE_LITERAL => self.tuple_literal(node),
            SHADOW_EXPR => self.shadow(node),
            NEW_EXPR => self.new_object(node),
            MESSAGE_LIST => self.message(Some(node)),
            _ => self.failed(Vec::new(), node.range(), node.range()),
        }
    }

    fn condition(&mut self, node: Option<Node<'_>>, role: &str) -> ExprId {
        let id = self.expression(node);
        self.expect(id, &Type::Boolean, role);
        id
    }

    /// A call that need not be a query, a list of them, or an `if`, `let`, `forAll` or `collect` around them.
    fn message(&mut self, node: Option<Node<'_>>) -> ExprId {
        let Some(node) = node else {
            return self.expression(None);
        };
        match node.kind() {
            MESSAGE_LIST => {
                let messages = node
                    .expressions()
                    .map(|message| self.message(Some(message)))
                    .collect();
                self.push(
                    ExprKind::MessageList(messages),
                    Type::Void,
                    node.range(),
                    TextRange::empty(node.range().start()),
                )
            }
            IF_EXPR => self.conditional(node, Self::message),
            LET_EXPR => self.local_definitions(node, Self::message),
            _ => {
                let id = self.action(node);
                let is_to_each = matches!(
                    self.typed[id],
                    Expr {
                        kind: ExprKind::Iteration(_),
                        ty: Type::Void,
                        ..
                    }
                );
                if !matches!(self.typed.target(id), Some(Target::Operation(_)))
                    && !is_to_each
                    && self.typed[id].ty != Type::Error
                {
                    self.error(
                        Code::TypeMismatch,
                        node.range(),
                        "a message must be the call of an operation of the model",
                    );
                }
                id
            }
        }
    }

    fn action(&mut self, node: Node<'_>) -> ExprId {
        let outer = self.action.replace(node.range());
        let id = self.expression(Some(node));
        self.action = outer;
        id
    }

    fn push(&mut self, kind: ExprKind, mut ty: Type, range: TextRange, name: TextRange) -> ExprId {
        if ty.is_larger_than(MAX_TYPE_SIZE) {
            let message = format!(
                "this expression's type has more than {MAX_TYPE_SIZE} parts, which is the limit"
            );
            // A type that doubles with each `let` soon reaches the limit again.
            if self
                .typed
                .diagnostics
                .last()
                .is_none_or(|last| last.message != message)
            {
                self.error(Code::LimitExceeded, name, message);
            }
            ty = Type::Error;
        }
        self.typed.expressions.push(Expr {
            kind,
            ty,
            range,
            name,
            is_parenthesized: false,
        });
        ExprId(self.typed.expressions.len() as u32 - 1)
    }

    fn failed(&mut self, parts: Vec<ExprId>, range: TextRange, name: TextRange) -> ExprId {
        self.push(ExprKind::Error(parts), Type::Error, range, name)
    }

    fn ty(&self, id: ExprId) -> &Type {
        &self.typed[id].ty
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.typed.diagnostics.push(diagnostic);
    }

    fn error(&mut self, code: Code, range: TextRange, message: impl Into<String>) {
        self.report(Diagnostic::new(code, range, message));
    }

    fn place(&self) -> Place<'_> {
        Place {
            type_parameters: &self.type_parameters,
            ..self.scope.place(&self.body.context.package)
        }
    }

    /// Resolves a `TYPE` node.
    fn written_type(&mut self, node: Option<Node<'_>>) -> Type {
        let Some(node) = node else { return Type::Error };
        let mut ranges = Vec::new();
        let written = lower_type(node, &mut |name: Token<'_>| {
            ranges.push(name.range());
            Ident {
                text: name.name(),
                site: Site(ranges.len() as u32 - 1),
            }
        });
        let mut notes = Notes::default();
        let ty = self
            .scope
            .model
            .resolve_type(&self.place(), &written, &mut notes);
        self.typed.mentions.extend(
            notes
                .mentions
                .into_iter()
                .map(|(site, target)| (ranges[site.0 as usize], target)),
        );
        let faults = notes
            .faults
            .iter()
            .filter_map(|(site, fault)| self.scope.explain(fault, ranges[site.0 as usize]));
        self.typed.diagnostics.extend(faults);
        ty
    }
}
