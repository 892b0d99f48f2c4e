//! Says why a name is unknown, and what was probably meant.

use ocl_model::{ClassKind, CollectionKind};
use ocl_syntax::ast::{self, Call};
use ocl_syntax::{Fix, SyntaxKind, TextEdit, Token, spell_name};

use super::suggestions::suggest;
use super::{Hint, Inference};
use crate::model::Fault;
use crate::types::is_feature_of_types;
use crate::{AnyOp, ExprId, Type, TypeOp, VariableId, VariableKind, library};
use ocl_workspace::{Code, Diagnostic, nearest_name};

impl<'a> Inference<'a> {
    pub(super) fn unknown(
        &mut self,
        code: Code,
        token: Token<'_>,
        message: String,
        nearest: Option<&str>,
    ) {
        self.report(suggest(
            Diagnostic::new(code, token.range(), message),
            nearest,
        ));
    }

    fn feature_names<'t>(&self, ty: &'t Type, written: &str, is_call: bool) -> Vec<&'t str>
    where
        'a: 't,
    {
        let scope = self.scope;
        let library = scope
            .all_library_operations(ty)
            .map(|(operation, _)| operation);
        let mut names: Vec<&str> = library
            .filter(|it| !it.is_operator() && (is_call || it.parameters.is_empty()))
            .map(|it| it.name)
            .collect();
        for id in scope.operations_near(ty, written) {
            names.push(&scope[id].name);
        }
        if !is_call {
            for id in scope.properties_near(ty, written) {
                names.push(&scope[id].name);
            }
        }
        if let Type::Tuple(parts) = ty {
            names.extend(parts.iter().map(|(name, _)| name.as_str()));
        }
        names
    }

    pub(super) fn unknown_feature(
        &mut self,
        ty: &Type,
        token: Token<'_>,
        navigation: Option<(ExprId, &Call<'_>)>,
    ) {
        let scope = self.scope;
        let name = token.name();
        if let Some((_, call)) =
            navigation.filter(|_| name == AnyOp::Type.name() && scope.rules.removed_ocl_type)
        {
            return self.removed_ocl_type(call, token);
        }
        if scope.may_hide_feature(ty, &name)
            || ty
                .denoted()
                .is_some_and(|named| scope.may_hide_features(named))
        {
            return;
        }
        if let Some(((_, call), named)) = navigation.zip(ty.denoted()) {
            return self.unknown_static_feature(named, call, token);
        }
        let is_call =
            navigation.is_some_and(|(_, call)| call.arguments.is_some() || call.is_arrow());
        let (code, noun) = if is_call {
            (Code::UnknownOperation, "operation")
        } else {
            (Code::UnknownProperty, "property")
        };
        let message = format!("`{}` has no {noun} `{name}`", scope.show(ty));
        let known = self.feature_names(ty, &name, is_call);
        let nearest = nearest_name(&name, known.iter().copied());
        let written_source = navigation
            .map(|(source, _)| source)
            .filter(|&source| !self.typed[source].range.is_empty());
        match self.other_owner(ty, &name, written_source) {
            Some((reason, fix)) if nearest.is_none() || fix.is_some() => {
                self.report(
                    Diagnostic::new(code, token.range(), format!("{message}{reason}"))
                        .with_fixes(fix),
                );
            }
            _ => self.unknown(code, token, message, nearest),
        }
    }

    /// Whether a type, taken as a value, has this feature in Eclipse. What is done with it goes unchecked.
    fn is_reflective(&self, name: &str) -> bool {
        self.scope.rules.has_ocl2_types && is_feature_of_types(name)
    }

    /// Where a feature that this type lacks does exist.
    fn other_owner(
        &self,
        ty: &Type,
        name: &str,
        source: Option<ExprId>,
    ) -> Option<(String, Option<Fix>)> {
        let scope = self.scope;
        let append = |suffix: &str| source.map(|source| self.append(source, suffix));
        if let Some(operation) = library()
            .named(name)
            .find(|operation| scope.bind_in_any_dialect(operation, ty).is_some())
        {
            let dialect = operation.dialects.first()?;
            return Some((
                format!(
                    " in the `{}` dialect; it belongs to `{dialect}`",
                    scope.dialect
                ),
                None,
            ));
        }
        if name == TypeOp::AllInstances.name() {
            return Some((
                format!(
                    "; it applies to a class, as in `{}.allInstances()`",
                    scope.show(ty.flattened())
                ),
                None,
            ));
        }
        if let Some(element) = ty.collection_kind().and(ty.element()) {
            let has_it = |kind: &CollectionKind| {
                scope
                    .library_operations(&Type::collection(*kind, element.clone()), name)
                    .next()
                    .is_some()
            };
            let kind = [
                CollectionKind::Sequence,
                CollectionKind::OrderedSet,
                CollectionKind::Set,
            ]
            .into_iter()
            .find(has_it)?;
            let reason = if kind.is_ordered() && !ty.collection_kind()?.is_ordered() {
                ", since it has no order"
            } else {
                ""
            };
            let suffix = format!("->as{}()", kind.name());
            return Some((
                format!("{reason}; put `{suffix}` before it"),
                append(&suffix),
            ));
        }
        if let Some(subclass) = scope
            .owners_of(name)
            .find(|owner| owner.as_class().is_some() && scope.conforms(owner, ty))
        {
            let cast = format!(".oclAsType({})", scope.spell(subclass));
            return Some((
                format!(
                    ", but its subclass `{}` has; put `{cast}` before it",
                    scope.show(subclass)
                ),
                append(&cast),
            ));
        }
        let owner = scope
            .owners_of(name)
            .next()
            .filter(|owner| !owner.has_error())?;
        Some((format!(", but `{}` has", scope.show(owner)), None))
    }

    /// `x.oclType = T` becomes `x.oclIsTypeOf(T)`.
    fn removed_ocl_type(&mut self, call: &Call<'_>, token: Token<'_>) {
        let root = ocl_syntax::Node::root(&self.body.syntax);
        let mut comparisons = root.descendants().filter_map(ast::Operation::cast);
        let fix = comparisons
            .find(|it| {
                it.left
                    .is_some_and(|left| left.range() == call.node.range())
            })
            .and_then(|comparison| {
                let ty = comparison
                    .right
                    .filter(|right| matches!(ast::Expr::new(*right), ast::Expr::Name(_)))?;
                let negation = match comparison.operator.kind {
                    SyntaxKind::EQ | SyntaxKind::EQ2 => None,
                    SyntaxKind::NEQ => Some(TextEdit::insert(call.node.range().start(), "not ")),
                    _ => return None,
                };
                let test = format!("oclIsTypeOf({})", ty.text());
                let edits = negation
                    .into_iter()
                    .chain([TextEdit::replace(token.range().cover(ty.range()), &test)])
                    .collect();
                Some(Fix::safe(format!("Write `{test}`"), edits))
            });
        let message = "this dialect has no `oclType`, since an object may have several types; test with `oclIsTypeOf` or `oclIsKindOf`";
        self.report(Diagnostic::new(Code::RemovedOclType, token.range(), message).with_fixes(fix));
    }

    pub(super) fn unknown_static_feature(
        &mut self,
        owner: &Type,
        call: &Call<'_>,
        token: Token<'_>,
    ) {
        let scope = self.scope;
        let name = token.name();
        let shown = scope.show(owner);
        let literals = owner
            .as_class()
            .map_or(&[][..], |class| &scope[class].literals)
            .iter()
            .map(|(name, _)| name.as_str());
        let is_call = call.arguments.is_some();
        let code = if is_call {
            Code::UnknownOperation
        } else {
            Code::UnknownProperty
        };
        if let Some(dot) = call
            .operator
            .filter(|_| literals.clone().any(|literal| literal == name))
        {
            let fix = Fix::safe("Write `::`", vec![TextEdit::replace(dot.range(), "::")]);
            let message = format!("a literal follows `::`, as in `{shown}::{name}`");
            self.report(
                Diagnostic::new(code, dot.range().cover(token.range()), message).with_fixes([fix]),
            );
        } else if !is_call
            && owner
                .as_class()
                .is_some_and(|class| scope[class].kind == ClassKind::Enum)
        {
            self.unknown(
                Code::UnknownName,
                token,
                format!("`{shown}` has no literal `{name}`"),
                nearest_name(&name, literals),
            );
        } else if scope.property_named(owner, &name).is_some()
            || scope.operations_named(owner, &name).next().is_some()
        {
            self.error(
                code,
                token.range(),
                format!(
                    "`{name}` is not static, so it needs an object rather than the type `{shown}`"
                ),
            );
        } else if !scope.may_hide_features(owner) && !self.is_reflective(&name) {
            let meta = Type::meta(owner.clone());
            let known = [
                self.feature_names(&meta, &name, is_call),
                self.feature_names(owner, &name, is_call),
            ]
            .concat();
            let advice = if known.contains(&name.as_str()) && call.operator.is_none() {
                format!("; write `{shown}.{name}`")
            } else {
                String::new()
            };
            self.unknown(
                code,
                token,
                format!("the type `{shown}` has no static feature `{name}`{advice}"),
                nearest_name(&name, known),
            );
        }
    }

    pub(super) fn unknown_bare_name(&mut self, call: &Call<'_>, token: Token<'_>, hint: Hint) {
        let scope = self.scope;
        let name = token.name();
        let sources: Vec<Type> = self
            .implicit_sources()
            .map(|id| self.typed[id].ty.clone())
            .collect();
        if name == AnyOp::Type.name() && scope.rules.removed_ocl_type && !sources.is_empty() {
            return self.removed_ocl_type(call, token);
        }
        if self.is_reflective(&name) && sources.iter().any(|ty| ty.denoted().is_some()) {
            return;
        }
        if hint == Hint::Type && call.arguments.is_none() {
            return self
                .typed
                .diagnostics
                .extend(scope.diagnose(&Fault::unknown_type(name), token.range()));
        }
        if scope.may_hide_name(&name) || sources.iter().any(|ty| scope.may_hide_feature(ty, &name))
        {
            return;
        }
        if let Some((code, message)) = self
            .missing_variable(&name)
            .filter(|_| call.arguments.is_none())
        {
            return self.error(code, token.range(), message);
        }
        let is_call = call.arguments.is_some();
        let (code, what) = if is_call {
            (Code::UnknownOperation, "operation")
        } else {
            (Code::UnknownName, "variable, property or type")
        };
        let place = sources
            .first()
            .map(|ty| format!(" in `{}`", scope.show(ty)))
            .unwrap_or_default();
        let message = format!("there is no {what} `{name}`{place}");
        if let Some((advice, fix)) = self.qualification(token, is_call) {
            return self.report(
                Diagnostic::new(code, token.range(), format!("{message}; {advice}"))
                    .with_fixes([fix]),
            );
        }
        let is_function =
            |id: &&VariableId| matches!(self.typed[**id].kind, VariableKind::Function { .. });
        let variables = self
            .named
            .nearest()
            .iter()
            .filter(|id| is_function(id) == is_call)
            .chain(self.globals.values().take(1000));
        let mut known: Vec<&str> = variables.map(|&id| self.typed[id].name.as_str()).collect();
        known.extend(
            sources
                .iter()
                .flat_map(|ty| self.feature_names(ty, &name, is_call)),
        );
        known.extend(["true", "false", "null"].into_iter().filter(|_| !is_call));
        let nearest = nearest_name(&name, known)
            .or_else(|| scope.nearest_type(&name).filter(|_| !is_call))
            .map(str::to_owned);
        self.unknown(code, token, message, nearest.as_deref());
    }

    /// The prefix that would make a bare name resolve: a variable that has such a feature, or an enumeration.
    fn qualification(&self, token: Token<'_>, is_call: bool) -> Option<(String, Fix)> {
        let scope = self.scope;
        let name = token.name();
        let has_it = |ty: &Type| {
            if is_call {
                scope.operations_named(ty, &name).next().is_some()
            } else {
                scope.property_named(ty, &name).is_some()
            }
        };
        let variable = self
            .named
            .nearest()
            .iter()
            .rev()
            .map(|&id| &self.typed[id])
            .find(|variable| has_it(&variable.ty));
        let enumeration = || {
            scope
                .model
                .literals_named(&name)
                .first()
                .map(|&(class, _)| format!("{}::", spell_name(&scope[class].name)))
        };
        let prefix = variable
            .map(|variable| format!("{}.", spell_name(&variable.name)))
            .or_else(enumeration)?;
        let fix = Fix::guess(
            format!("Write `{prefix}{}`", token.text),
            vec![TextEdit::insert(token.offset, &prefix)],
        );
        Some((format!("did you mean `{prefix}{}`?", token.text), fix))
    }
}
