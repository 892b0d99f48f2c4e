//! Says why a name is unknown, and what was probably meant.

use ocl_model::{ClassKind, CollectionKind};
use ocl_syntax::ast::{self, Call};
use ocl_syntax::{Fix, SyntaxKind, TextEdit, Token, spell_name};

use super::suggestions::suggest;
use super::{Hint, Inference};
use crate::model::Fault;
use crate::types::is_feature_of_types;
use crate::{AnyOp, ExprId, Type, TypeOp, VariableKind, library};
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
        let fix = self.comparison_as_type_test(call, token);
        let message = "this dialect has no `oclType`, since an object may have several types; test with `oclIsTypeOf` or `oclIsKindOf`";
        self.report(Diagnostic::new(Code::RemovedOclType, token.range(), message).with_fixes(fix));
    }

    /// Turns `x.oclType = T` into `x.oclIsTypeOf(T)`.
    fn comparison_as_type_test(&self, call: &Call<'_>, token: Token<'_>) -> Option<Fix> {
        let root = ocl_syntax::Node::root(&self.body.syntax);
        let range = call.node.range();
        let mut operations = root.descendants().filter_map(ast::Operation::cast);
        let comparison = operations.find(|it| it.left.is_some_and(|left| left.range() == range))?;

        let ty = comparison.right?;
        if !matches!(ast::Expr::new(ty), ast::Expr::Name(_)) {
            return None;
        }

        let mut edits = match comparison.operator.kind {
            SyntaxKind::EQ | SyntaxKind::EQ2 => Vec::new(),
            SyntaxKind::NEQ => vec![TextEdit::insert(range.start(), "not ")],
            _ => return None,
        };
        let test = format!("oclIsTypeOf({})", ty.text());
        edits.push(TextEdit::replace(token.range().cover(ty.range()), &test));
        Some(Fix::safe(format!("Write `{test}`"), edits))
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
        let is_call = call.arguments.is_some();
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
        if hint == Hint::Type && !is_call {
            let diagnostic = scope.diagnose(&Fault::unknown_type(name), token.range());
            return self.typed.diagnostics.extend(diagnostic);
        }
        if scope.may_hide_name(&name) || sources.iter().any(|ty| scope.may_hide_feature(ty, &name))
        {
            return;
        }
        if !is_call && let Some((code, message)) = self.missing_variable(&name) {
            return self.error(code, token.range(), message);
        }

        let (code, what) = if is_call {
            (Code::UnknownOperation, "operation")
        } else {
            (Code::UnknownName, "variable, property or type")
        };
        let mut message = format!("there is no {what} `{name}`");
        if let Some(innermost) = sources.first() {
            message += &format!(" in `{}`", scope.show(innermost));
        }

        if let Some((advice, fix)) = self.qualification(token, is_call) {
            let diagnostic = Diagnostic::new(code, token.range(), format!("{message}; {advice}"));
            return self.report(diagnostic.with_fixes([fix]));
        }

        let nearest = self.nearest_bare_name(&name, &sources, is_call);
        self.unknown(code, token, message, nearest.as_deref());
    }

    /// The variable, feature or type in reach whose name is most like this one.
    fn nearest_bare_name(&self, name: &str, sources: &[Type], is_call: bool) -> Option<String> {
        const MAX_GLOBALS: usize = 1000;

        let mut known: Vec<&str> = Vec::new();
        for &id in self.named.nearest() {
            let variable = &self.typed[id];
            let is_function = matches!(variable.kind, VariableKind::Function { .. });
            if is_function == is_call {
                known.push(&variable.name);
            }
        }
        for &id in self.globals.values().take(MAX_GLOBALS) {
            known.push(&self.typed[id].name);
        }
        for ty in sources {
            known.extend(self.feature_names(ty, name, is_call));
        }

        if is_call {
            return nearest_name(name, known).map(str::to_owned);
        }
        known.extend(["true", "false", "null"]);
        let nearest = nearest_name(name, known).or_else(|| self.scope.nearest_type(name));
        nearest.map(str::to_owned)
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

        let mut innermost_first = self.named.nearest().iter().rev();
        let prefix = match innermost_first.find(|&&id| has_it(&self.typed[id].ty)) {
            Some(&variable) => format!("{}.", spell_name(&self.typed[variable].name)),
            None => {
                let &(enumeration, _) = scope.model.literals_named(&name).first()?;
                format!("{}::", spell_name(&scope[enumeration].name))
            }
        };

        let qualified = format!("{prefix}{}", token.text);
        let edit = TextEdit::insert(token.offset, &prefix);
        let fix = Fix::guess(format!("Write `{qualified}`"), vec![edit]);
        Some((format!("did you mean `{qualified}`?"), fix))
    }
}
