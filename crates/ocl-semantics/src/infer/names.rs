//! Names with no source: variables, features of an implicit source, types, literals and static features.

use ocl_model::{Member, Name, Purity};
use ocl_syntax::SyntaxKind::NAME_EXPR;
use ocl_syntax::ast::Call;
use ocl_syntax::{Fix, Node, TextEdit, TextRange, Token};

use super::{Hint, Inference};
use crate::model::Fault;
use crate::{
    ClassId, Declaration, ExprId, ExprKind, Form, Literal, OperationId, PropertyInfo, Target, Type,
    VariableId, VariableKind,
};
use ocl_workspace::{Code, Diagnostic};

impl Inference<'_> {
    pub(super) fn name_expression(&mut self, node: Node<'_>, hint: Hint) -> ExprId {
        let call = Call::new(node);
        let Some(token) = call.name else {
            self.prefix_type(&call);
            return self.unresolved(None, &call);
        };
        let name = token.name_text();
        let found = match () {
            () if call.is_qualified => Some(self.qualified(&call, token, &name)),
            () if call.arguments.is_some() => self.bare_call(&call, token, &name),
            () => self.bare_name(&call, token, &name, hint),
        };
        let found = found.or_else(|| {
            let token = self.unescaped(token).filter(|_| call.arguments.is_none())?;
            self.bare_name(&call, token, token.text, hint)
        });
        found.unwrap_or_else(|| {
            match self
                .scope
                .model
                .association_named(&name)
                .filter(|_| hint == Hint::Type)
            {
                // Its links are no objects here, so nothing is known of them.
                Some(id) => self
                    .typed
                    .mentions
                    .push((token.range(), Target::Association(id))),
                None => self.unknown_bare_name(&call, token, hint),
            }
            self.unresolved(None, &call)
        })
    }

    /// Whether `T.name` reads a feature of the type `T`, though an implied property may be named `T` too.
    pub(super) fn is_on_type(&self, call: &Call<'_>) -> bool {
        let (scope, Some(name)) = (self.scope, call.name) else {
            return false;
        };
        let class = || {
            let source = call
                .source
                .filter(|it| it.kind() == NAME_EXPR)?
                .name()?
                .name_text();
            let class = scope.model.class_named(&self.place(), &[], &source)?;
            self.variable_named(&source)
                .is_none()
                .then(|| Type::class(class))
        };
        let has_static = |ty: Type| {
            scope
                .properties_named(&ty, name.text)
                .any(|id| scope[id].is_static)
                || scope
                    .operations_named(&ty, name.text)
                    .any(|id| scope[id].is_static)
        };
        matches!(name.text, "allInstances" | "byUseId")
            || scope.rules.has_ocl2_types && class().is_some_and(has_static)
    }

    /// The implicit sources in the order in which a bare name tries them.
    pub(super) fn implicit_sources(&self) -> impl Iterator<Item = VariableId> + Clone + use<'_> {
        self.sources
            .iter()
            .rev()
            .copied()
            .take(if self.scope.rules.searches_outer_sources {
                usize::MAX
            } else {
                1
            })
    }

    fn on_implicit_source(
        &mut self,
        call: &Call<'_>,
        token: Token<'_>,
        has_feature: impl Fn(&Type) -> bool,
    ) -> Option<ExprId> {
        let variable = self
            .implicit_sources()
            .find(|&variable| has_feature(&self.typed[variable].ty))?;
        let source = self.implicit_use(variable, call.node.range());
        let feature = self.feature(source, call, token);
        if self.is_strict_procedure() && self.typed.is_self(source) {
            self.require_written_self(feature, call, token);
        }
        Some(feature)
    }

    fn bare_name(
        &mut self,
        call: &Call<'_>,
        token: Token<'_>,
        name: &str,
        hint: Hint,
    ) -> Option<ExprId> {
        let scope = self.scope;
        if let Some(variable) = self
            .visible_variable(name)
            .filter(|&id| hint != Hint::Type || self.typed[id].kind != VariableKind::External)
        {
            let is_value = self.typed[variable].ty.denoted().is_none();
            if let Some(ty) = (hint == Hint::Type && is_value)
                .then(|| self.type_name(call, token, &[], name))
                .flatten()
            {
                return Some(ty);
            }
            return Some(self.variable_use(variable, call, token));
        }
        if let Some(ty) = (hint == Hint::Type)
            .then(|| self.type_name(call, token, &[], name))
            .flatten()
        {
            return Some(ty);
        }
        let is_parameter = self
            .sources
            .iter()
            .any(|&it| self.typed[it].ty == Type::Message)
            && self.message_parameter(name).is_some();
        let has_property = |ty: &Type, is_wanted: &dyn Fn(&PropertyInfo) -> bool| match ty {
            Type::Message => is_parameter,
            Type::Tuple(parts) => parts.iter().any(|(part, _)| part == name),
            _ => scope
                .property_named(ty, name)
                .is_some_and(|id| is_wanted(&scope[id])),
        };
        // An implied property has a class's name, so where a value is not called for, the class comes first.
        let is_spelt_out = |property: &PropertyInfo| {
            !property.is_second_name
                && (hint == Hint::Source
                    || !property.is_implicit()
                    || name.starts_with(char::is_lowercase))
        };
        (self.on_implicit_source(call, token, |ty| has_property(ty, &is_spelt_out)))
            .or_else(|| self.type_name(call, token, &[], name))
            .or_else(|| self.on_implicit_source(call, token, |ty| has_property(ty, &|_| true)))
            .or_else(|| self.undefined(call, token, name))
            .or_else(|| self.object_by_pattern(token))
            .or_else(|| {
                self.on_implicit_source(call, token, |ty| {
                    scope.operations_named(ty, name).next().is_some()
                })
            })
            .or_else(|| {
                self.on_implicit_source(call, token, |ty| {
                    scope
                        .library_operations(ty, name)
                        .any(|(it, _)| it.parameters.is_empty())
                })
            })
    }

    fn visible_variable(&mut self, name: &str) -> Option<VariableId> {
        let renamed_self = || {
            self.typed
                .selves
                .first()
                .copied()
                .filter(|_| name == "self" && self.scope.rules.keeps_self_when_named)
        };
        self.variable_named(name).or_else(renamed_self).or_else(|| {
            let ty = self.external(name)?;
            let id = self.add_variable(
                name.into(),
                Declaration::Implicit,
                ty,
                VariableKind::External,
                TextRange::default(),
            );
            self.globals.insert(name.into(), id);
            Some(id)
        })
    }

    fn variable_use(&mut self, variable: VariableId, call: &Call<'_>, token: Token<'_>) -> ExprId {
        if let Some(range) = call.at_pre {
            let message = format!(
                "`@pre` applies to a property or an operation, but `{}` is a variable, which never changes",
                token.text
            );
            let fix = Fix::guess("Remove `@pre`", vec![TextEdit::replace(range, "")]);
            self.report(Diagnostic::new(Code::PostOnly, range, message).with_fixes([fix]));
        }
        self.reject_qualifiers(call);
        self.push(
            ExprKind::Variable(variable),
            self.typed[variable].ty.clone(),
            call.node.range(),
            token.range(),
        )
    }

    fn type_name(
        &mut self,
        call: &Call<'_>,
        token: Token<'_>,
        prefix: &[Name],
        name: &str,
    ) -> Option<ExprId> {
        let (ty, target) = self.scope.model.type_named(&self.place(), prefix, name)?;
        self.typed
            .mentions
            .extend(target.map(|target| (token.range(), target)));
        self.mention_prefix(call, prefix);
        if call.at_pre.is_some() {
            self.reach(call);
        }
        Some(self.push(
            ExprKind::Type,
            Type::meta(ty),
            call.node.range(),
            token.range(),
        ))
    }

    fn mention_prefix(&mut self, call: &Call<'_>, prefix: &[Name]) {
        let targets: Vec<_> = self
            .scope
            .model
            .prefix_targets(&self.place(), prefix)
            .collect();
        self.typed.mentions.extend(
            call.prefix()
                .zip(targets)
                .filter_map(|(token, target)| Some((token.range(), target?))),
        );
    }

    /// USE's `Undefined`, `oclUndefined(T)`, `null(T)` and `oclEmpty(Set(T))`.
    fn undefined(&mut self, call: &Call<'_>, token: Token<'_>, name: &str) -> Option<ExprId> {
        let is_known = matches!(
            (name, call.arguments),
            ("Undefined", None) | ("oclUndefined" | "null" | "oclEmpty", Some(_))
        );
        if !is_known || !self.scope.rules.has_typed_literals {
            return None;
        }
        let arguments: Vec<ExprId> = call
            .arguments
            .into_iter()
            .flat_map(Node::expressions)
            .map(|it| self.hinted(Some(it), Hint::Type))
            .collect();
        let ty = match arguments.as_slice() {
            [] if call.arguments.is_none() => Some(&Type::Void),
            &[only] if *self.ty(only) == Type::Error => {
                return Some(self.failed(arguments, call.node.range(), token.range()));
            }
            &[only] => self.ty(only).denoted(),
            _ => None,
        };
        let kind = match (name, ty.and_then(Type::collection_kind)) {
            ("oclEmpty", Some(kind)) if !kind.is_abstract() => {
                Some(ExprKind::Collection(kind, Box::default()))
            }
            ("oclEmpty", _) => None,
            _ => Some(ExprKind::Literal(Literal::Null)),
        };
        let Some((kind, ty)) = kind.zip(ty.cloned()) else {
            let wanted = if name == "oclEmpty" {
                "a Set, OrderedSet, Bag or Sequence type"
            } else {
                "one type"
            };
            self.error(
                Code::TypeMismatch,
                call.node.range(),
                format!("`{name}` takes {wanted}"),
            );
            return Some(self.failed(arguments, call.node.range(), token.range()));
        };
        Some(self.push(kind, ty, call.node.range(), token.range()))
    }

    fn bare_call(&mut self, call: &Call<'_>, token: Token<'_>, name: &str) -> Option<ExprId> {
        let scope = self.scope;
        let is_function =
            |id: &VariableId| matches!(self.typed[*id].kind, VariableKind::Function { .. });
        let function = self.named.named(&self.typed, name).find(is_function);
        if let Some(function) = function {
            return Some(self.local_call(function, call, token));
        }
        let count = call.arguments.map_or(0, |list| list.expressions().count());
        let has_operation = |ty: &Type, fits: &dyn Fn(usize) -> bool| {
            scope
                .operations_named(ty, name)
                .any(|id| fits(scope[id].parameters.len()))
                || scope
                    .library_operations(ty, name)
                    .any(|(it, _)| it.form != Form::Property && fits(it.parameters.len()))
        };
        (self.undefined(call, token, name))
            .or_else(|| self.constructor(call, token, &[], name))
            .or_else(|| {
                self.on_implicit_source(call, token, |ty| {
                    *ty != Type::Error && has_operation(ty, &|arity| arity == count)
                })
            })
            .or_else(|| {
                self.on_implicit_source(call, token, |ty| {
                    *ty == Type::Error || has_operation(ty, &|_| true)
                })
            })
            .or_else(|| {
                self.on_implicit_source(call, token, |ty| scope.property_named(ty, name).is_some())
            })
            .or_else(|| self.console_call(call, token))
    }

    fn constructor(
        &mut self,
        call: &Call<'_>,
        token: Token<'_>,
        prefix: &[Name],
        name: &str,
    ) -> Option<ExprId> {
        let scope = self.scope;
        let ty = Type::class(scope.model.class_named(&self.place(), prefix, name)?);
        let constructor = scope
            .operations_named(&ty, name)
            .find(|&id| scope[id].purity == Purity::Constructor)?;
        self.mention_prefix(call, prefix);
        Some(self.model_call(None, &ty, &[constructor], call, token))
    }

    /// The type that the segments before the name stand for.
    pub(super) fn prefix_type(&mut self, call: &Call<'_>) -> Option<Type> {
        let prefix: Vec<Name> = call.prefix().map(Token::name).collect();
        let (last, outer) = prefix.split_last()?;
        let found = self.scope.model.type_named(&self.place(), outer, last);
        self.mention_prefix(call, if found.is_some() { outer } else { &prefix });
        let (ty, target) = found?;
        self.typed
            .mentions
            .extend(call.prefix().last().map(Token::range).zip(target));
        Some(ty)
    }

    fn qualified(&mut self, call: &Call<'_>, token: Token<'_>, name: &str) -> ExprId {
        let prefix: Vec<Name> = call.prefix().map(Token::name).collect();
        let literal_owner = prefix
            .split_last()
            .and_then(|(last, outer)| self.scope.model.class_named(&self.place(), outer, last));
        let is_literal = literal_owner
            .is_some_and(|class| self.scope.model.literal_index(class, name).is_some());
        let found = match call.arguments {
            _ if is_literal => None,
            Some(_) => self.constructor(call, token, &prefix, name),
            None => self.type_name(call, token, &prefix, name),
        };
        found.unwrap_or_else(|| match self.prefix_type(call) {
            Some(owner) => self.member_of_type(&owner, call, token, name),
            None => {
                self.unknown_path(call, token, &prefix);
                self.unresolved(None, call)
            }
        })
    }

    /// `T::name`: a literal, a static feature, or a feature of `self` as `T` declares it.
    fn member_of_type(
        &mut self,
        owner: &Type,
        call: &Call<'_>,
        token: Token<'_>,
        name: &str,
    ) -> ExprId {
        let scope = self.scope;
        let literal = |class: ClassId| {
            let position = |name: &str| scope.model.literal_index(class, name);
            Some(ExprKind::EnumLiteral(
                class,
                position(name).or_else(|| position(self.unescaped(token)?.text))?,
            ))
        };
        if let Some(kind) = owner
            .as_class()
            .filter(|_| call.arguments.is_none())
            .and_then(literal)
        {
            return self.push(kind, owner.clone(), call.node.range(), token.range());
        }
        if let Some(id) = self.static_feature(owner, call, token) {
            return id;
        }
        let is_feature = scope.property_named(owner, name).is_some()
            || scope.operations_named(owner, name).next().is_some();
        let variable = self
            .implicit_sources()
            .find(|&variable| is_feature && scope.conforms(&self.typed[variable].ty, owner));
        if let Some(variable) = variable {
            let source = self.implicit_use(variable, call.node.range());
            return self.redefined_feature(source, owner, call, token);
        }
        let meta = Type::meta(owner.clone());
        if scope.rules.has_ocl2_types
            && call.arguments.is_some()
            && scope.library_operations(&meta, name).next().is_some()
        {
            let range = call
                .prefix()
                .map(Token::range)
                .reduce(TextRange::cover)
                .unwrap_or_default();
            let source = self.push(
                ExprKind::Type,
                meta,
                range,
                call.prefix().last().map_or(range, Token::range),
            );
            return self.library_call(source, call, token);
        }
        self.unknown_static_feature(owner, call, token);
        self.unresolved(None, call)
    }

    pub(super) fn static_feature(
        &mut self,
        owner: &Type,
        call: &Call<'_>,
        token: Token<'_>,
    ) -> Option<ExprId> {
        let (scope, name) = (self.scope, token.name());
        if call.arguments.is_none() {
            let property = scope
                .properties_named(owner, &name)
                .find(|&id| scope[id].is_static)?;
            return Some(self.property(None, owner, property, call, token));
        }
        let operations: Vec<OperationId> = scope
            .operations_named(owner, &name)
            .filter(|&id| scope[id].is_static)
            .collect();
        (!operations.is_empty()).then(|| self.model_call(None, owner, &operations, call, token))
    }

    fn unknown_path(&mut self, call: &Call<'_>, token: Token<'_>, prefix: &[Name]) {
        let targets: Vec<_> = self
            .scope
            .model
            .prefix_targets(&self.place(), prefix)
            .collect();
        let container = targets.iter().copied().map_while(|target| target).last();
        let culprit = call
            .prefix()
            .zip(targets)
            .find(|(_, target)| target.is_none())
            .map_or(token, |(segment, _)| segment);
        if self.variable_named(&culprit.name()).is_some() && culprit != token {
            let message = format!(
                "`{}` is a variable, not a type or package; reach its features with `.`",
                culprit.text
            );
            return self.error(Code::UnknownType, culprit.range(), message);
        }
        let fault = Fault::unknown_type_in(container, culprit.name());
        let diagnostic = self.scope.explain(&fault, culprit.range());
        self.typed.diagnostics.extend(diagnostic);
    }

    /// Why there is no `self` or no `result` here.
    pub(super) fn missing_variable(&self, name: &str) -> Option<(Code, String)> {
        let context = &self.body.context;
        let is_operation = matches!(context.member, Member::Operation(_));
        Some(match (name, context.self_names.first()) {
            ("self", Some(own)) => (
                Code::UnknownName,
                format!(
                    "this context names its object `{}`, so USE has no `self` in it",
                    own.text
                ),
            ),
            ("self", None) if is_operation => (
                Code::NoSelf,
                "a joint action or an event has no `self`; name one of its objects".into(),
            ),
            ("self", None) => (
                Code::UnknownName,
                "there is no `self` here, since the expression has no context".into(),
            ),
            ("result", _) if is_operation && self.sees_result() => (
                Code::UnknownName,
                "there is no `result`, since the operation returns nothing".into(),
            ),
            ("result", _) if is_operation => (
                Code::UnknownName,
                "`result` exists only in a postcondition".into(),
            ),
            _ => return None,
        })
    }
}
