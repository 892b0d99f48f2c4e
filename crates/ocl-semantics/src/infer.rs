//! Type inference for one body. Types flow upward from the leaves, in a single pass over the syntax.

mod actions;
mod advice;
mod body_ids;
mod calls;
mod coercions;
mod context;
mod expectation;
mod features;
mod file_scope;
mod in_reach;
mod iterators;
mod library_calls;
mod literals;
mod names;
mod navigation;
mod object_names;
mod objects;
mod opened_scripts;
mod operators;
mod properties;
mod qualified_names;
mod remedies;
mod roots;
mod scopes;
mod script_lines;
mod sent_messages;
mod statements;
mod states;
mod suggestions;

use std::sync::Arc;

use ocl_model::{Body, BodyKind, Ident, Member, Name, Site, lower_type};
use ocl_syntax::{Node, TextRange, Token, ast};
use rustc_hash::FxHashMap;

pub use self::body_ids::{
    BodyId, LocatedBody, UnitId, bodies, body_at, file_bodies, typed, unit_bodies, units,
};
pub(crate) use self::body_ids::{diagnostic_to_unit, unit_body};
pub use self::context::ResolvedContext;
pub(crate) use self::file_scope::shared_scope;
pub use self::file_scope::{scope, scope_among};
use self::in_reach::InReach;
use self::object_names::ObjectNames;
pub use self::object_names::is_object_name;
pub(crate) use self::remedies::call_named_at;
use crate::model::Notes;
use crate::{Expr, ExprId, ExprKind, Place, Scope, Type, TypeParameter, Typed, VariableId};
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
        narrowed: FxHashMap::default(),
    };
    inference
        .typed
        .expressions
        .reserve(usize::from(root.range().len()).min(4096) / 4);
    inference.declare_context(&context, root.range());
    inference.roots(root, context.result.as_ref());
    inference.report_unsettled();
    remedies::improve(scope, body, &mut inference.typed);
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
    /// The iterators that are declared as a subclass of their elements, where that is no error.
    narrowed: FxHashMap<VariableId, Type>,
}

/// What a bare name more likely is, where it could be both a type and a property.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Hint {
    None,
    Type,
    Source,
}

impl Inference<'_> {
    /// The type of an object or variable that comes from a snapshot, or from a script that this one opens.
    fn external(&self, name: &str) -> Option<Type> {
        self.externals.object.map_or_else(
            || self.scope.opened.get(name).cloned(),
            |object| object(name),
        )
    }

    fn sees_result(&self) -> bool {
        matches!(
            self.body.context.member,
            Member::Operation(_) | Member::Trigger(_)
        ) && matches!(
            self.body.kind,
            BodyKind::Postcondition
                | BodyKind::TransitionEffect
                | BodyKind::BodyCondition
                | BodyKind::Called
                | BodyKind::Statements
                | BodyKind::Message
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

    fn expression(&mut self, node: Option<Node<'_>>) -> ExprId {
        self.hinted(node, Hint::None)
    }

    fn hinted(&mut self, node: Option<Node<'_>>, hint: Hint) -> ExprId {
        let Some(node) = node else {
            return self.failed(Vec::new(), TextRange::default(), TextRange::default());
        };

        match ast::Expr::new(node) {
            ast::Expr::Name(call) => self.name_expression(call, hint),
            ast::Expr::Navigation(call) => self.navigation(call),
            ast::Expr::Operation(parts) => self.operation(node, parts, None),
            ast::Expr::Literal(literal) => self.literal(literal),
            ast::Expr::Parenthesized(inner) => {
                let inner = self.hinted(inner, hint);
                let expr = &mut self.typed.expressions[inner.0 as usize];
                expr.range = node.range();
                expr.is_parenthesized = true;
                inner
            }
            ast::Expr::If(conditional) => self.conditional(conditional, Self::expression),
            ast::Expr::Let(definitions) => self.local_definitions(definitions, Self::expression),
            ast::Expr::HashLiteral(Some(name)) => self.hash_literal(node, name),
            ast::Expr::Object(Some(name)) => self.object(node, name),
            ast::Expr::Type(written) => {
                let ty = Type::meta(self.written_type(written));
                self.push(
                    ExprKind::Type,
                    ty,
                    node.range(),
                    TextRange::empty(node.range().start()),
                )
            }
            ast::Expr::Collection(literal) => self.collection_literal(literal),
            ast::Expr::Map(literal) => self.map_literal(literal),
            ast::Expr::Tuple(literal) => self.tuple_literal(literal),
            ast::Expr::Shadow(shadow) => self.shadow(shadow),
            ast::Expr::New(creation) => self.new_object(creation),
            ast::Expr::Messages(_) => self.message(Some(node)),
            ast::Expr::HashLiteral(None) | ast::Expr::Object(None) | ast::Expr::Missing => {
                self.failed(Vec::new(), node.range(), node.range())
            }
        }
    }

    fn condition(&mut self, node: Option<Node<'_>>, role: &str) -> ExprId {
        let id = self.expression(node);
        self.expect(id, &Type::Boolean, role);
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
        self.resolve_written(node, false)
    }

    /// Where only a class can stand, one that is named `String` hides the primitive type.
    fn written_class(&mut self, node: Option<Node<'_>>) -> Type {
        self.resolve_written(node, true)
    }

    fn resolve_written(&mut self, node: Option<Node<'_>>, wants_class: bool) -> Type {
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
        let place = Place {
            wants_class,
            ..self.place()
        };
        let ty = self.scope.model.resolve_type(&place, &written, &mut notes);
        self.typed.mentions.extend(
            notes
                .mentions
                .into_iter()
                .map(|(site, target)| (ranges[site.0 as usize], target)),
        );
        let faults = notes
            .faults
            .iter()
            .filter_map(|(site, fault)| self.scope.diagnose(fault, ranges[site.0 as usize]));
        self.typed.diagnostics.extend(faults);
        ty
    }
}
