//! Names with `::` in them, and the static features and constructors of a type.

use ocl_model::{Name, Purity};
use ocl_syntax::ast::Call;
use ocl_syntax::{TextRange, Token};
use ocl_workspace::Code;

use super::Inference;
use crate::model::Fault;
use crate::{ClassId, ExprId, ExprKind, OperationId, Type};

impl Inference<'_> {
    pub(super) fn type_name(
        &mut self,
        call: &Call<'_>,
        token: Token<'_>,
        prefix: &[Name],
        name: &str,
    ) -> Option<ExprId> {
        let (ty, target) = self.scope.model.type_named(&self.place(), prefix, name)?;
        if let Some(target) = target {
            self.typed.mentions.push((token.range(), target));
        }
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

    pub(super) fn mention_prefix(&mut self, call: &Call<'_>, prefix: &[Name]) {
        let targets: Vec<_> = self
            .scope
            .model
            .prefix_targets(&self.place(), prefix)
            .collect();
        for (token, target) in call.prefix().zip(targets) {
            if let Some(target) = target {
                self.typed.mentions.push((token.range(), target));
            }
        }
    }

    pub(super) fn constructor(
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

    pub(super) fn qualified(&mut self, call: &Call<'_>, token: Token<'_>, name: &str) -> ExprId {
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
    pub(super) fn member_of_type(
        &mut self,
        owner: &Type,
        call: &Call<'_>,
        token: Token<'_>,
        name: &str,
    ) -> ExprId {
        let scope = self.scope;
        let literal_in = |class: ClassId| {
            let position = |name: &str| scope.model.literal_index(class, name);
            position(name).or_else(|| position(self.unescaped(token)?.text))
        };
        if call.arguments.is_none()
            && let Some(class) = owner.as_class()
            && let Some(index) = literal_in(class)
        {
            let kind = ExprKind::EnumLiteral(class, index);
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
        if scope.rules.has_qualified_type_calls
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
        let scope = self.scope;
        let name = token.name();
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
        if operations.is_empty() {
            return None;
        }
        Some(self.model_call(None, owner, &operations, call, token))
    }

    pub(super) fn unknown_path(&mut self, call: &Call<'_>, token: Token<'_>, prefix: &[Name]) {
        let targets: Vec<_> = self
            .scope
            .model
            .prefix_targets(&self.place(), prefix)
            .collect();
        let container = targets.iter().copied().map_while(|target| target).last();
        let is_in_library = prefix == ["ocl"] && self.scope.rules.has_ocl2_types;
        let culprit = call
            .prefix()
            .zip(targets)
            .find(|(_, target)| target.is_none() && !is_in_library)
            .map_or(token, |(segment, _)| segment);

        if self.variable_named(&culprit.name()).is_some() && culprit != token {
            let message = format!(
                "`{}` is a variable, not a type or package; reach its features with `.`",
                culprit.text
            );
            return self.error(Code::UnknownType, culprit.range(), message);
        }

        let fault = Fault::unknown_type_in(container, culprit.name());
        let diagnostic = self.scope.diagnose(&fault, culprit.range());
        self.typed.diagnostics.extend(diagnostic);
    }
}
