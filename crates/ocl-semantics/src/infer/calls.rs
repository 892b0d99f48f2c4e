//! Calls of the model's operations and of `let` functions.

use ocl_model::Purity;
use ocl_syntax::ast::Call;
use ocl_syntax::{Fix, Node, TextEdit, TextRange, Token};

use super::{Hint, Inference};
use crate::scope::library_argument;
use crate::{
    CollectionOp, ExprId, ExprKind, OperationId, Type, TypeParameter, Variable, VariableId,
    VariableKind,
};
use ocl_workspace::{Code, Diagnostic, Severity};

impl Inference<'_> {
    pub(super) fn arguments(&mut self, call: &Call<'_>, hint: Hint) -> Vec<ExprId> {
        self.reject_qualifiers(call);
        call.values()
            .map(|argument| self.hinted(Some(argument), hint))
            .collect()
    }

    /// Reports iterator variables on a call that takes none.
    pub(super) fn has_iterators(&mut self, call: &Call<'_>, token: Token<'_>) -> bool {
        let first = call.iterators().next().or(call.accumulator());
        if let Some(first) = first {
            self.error(
                Code::ArgumentCount,
                first.node.range(),
                format!(
                    "`{}` is not an iterator, so it declares no variables",
                    token.text
                ),
            );
        }
        first.is_some()
    }

    pub(super) fn wrong_count(
        &mut self,
        token: Token<'_>,
        range: TextRange,
        allowed: &[usize],
        given: usize,
        noun: &str,
    ) {
        let mut allowed = allowed.to_vec();
        allowed.sort_unstable();
        allowed.dedup();
        let counts: Vec<String> = allowed
            .iter()
            .map(|&count| {
                if count == 0 {
                    "no".into()
                } else {
                    count.to_string()
                }
            })
            .collect();
        let plural = if allowed == [1] { "" } else { "s" };
        let advice = if token.name() == CollectionOp::Count.name() && given == 0 {
            "; for the number of elements, write `size()`"
        } else {
            ""
        };
        let given = match given {
            0 => "none is".to_owned(),
            1 => "1 is".to_owned(),
            _ => format!("{given} are"),
        };
        let message = format!(
            "`{}` takes {} {noun}{plural}, but {given} given{advice}",
            token.text,
            counts.join(" or ")
        );
        self.error(Code::ArgumentCount, range, message);
    }

    pub(super) fn wrong_argument_count(
        &mut self,
        call: &Call<'_>,
        token: Token<'_>,
        allowed: &[usize],
        given: usize,
    ) {
        self.wrong_count(
            token,
            call.arguments.map_or(token.range(), Node::range),
            allowed,
            given,
            "argument",
        );
    }

    pub(super) fn missing_parentheses(token: Token<'_>, code: Code, message: String) -> Diagnostic {
        let fix = Fix::safe(
            "Add `()`",
            vec![TextEdit::insert(token.range().end(), "()")],
        );
        Diagnostic::new(code, token.range(), message).with_fixes([fix])
    }

    pub(super) fn local_call(
        &mut self,
        function: VariableId,
        call: &Call<'_>,
        token: Token<'_>,
    ) -> ExprId {
        let arguments = self.arguments(call, Hint::None);
        if let VariableKind::Function { parameters } = self.typed[function].kind.clone() {
            if parameters.len() != arguments.len() {
                self.wrong_argument_count(call, token, &[parameters.len()], arguments.len());
            }
            for (&argument, &parameter) in arguments
                .iter()
                .zip(&parameters)
                .filter(|_| parameters.len() == arguments.len())
            {
                let Variable { name, ty, .. } = self.typed[parameter].clone();
                self.expect(
                    argument,
                    &ty,
                    &format!("the argument `{name}` of `{}`", token.text),
                );
            }
        }
        let ty = self.typed[function].ty.clone();
        self.push(
            ExprKind::LocalCall {
                function,
                arguments: arguments.into(),
            },
            ty,
            call.node.range(),
            token.range(),
        )
    }

    /// `candidates` is not empty.
    pub(super) fn model_call(
        &mut self,
        source: Option<ExprId>,
        source_type: &Type,
        candidates: &[OperationId],
        call: &Call<'_>,
        token: Token<'_>,
    ) -> ExprId {
        if self.has_iterators(call, token) {
            return self.unresolved(source, call);
        }

        let scope = self.scope;
        let mut arguments = self.arguments(call, Hint::None);
        let chosen = self.choose_overload(source_type, candidates, &arguments);
        let id = chosen.unwrap_or(candidates[0]);
        if chosen.is_none() {
            let allowed: Vec<usize> = candidates
                .iter()
                .map(|&id| scope[id].parameters.len())
                .collect();
            self.wrong_argument_count(call, token, &allowed, arguments.len());
        } else if call.arguments.is_none() {
            self.report(Self::missing_parentheses(
                token,
                Code::UnknownProperty,
                format!("`{}` is an operation: add `()`", token.text),
            ));
        }
        if self.action != Some(call.node.range()) {
            self.require_query(id, token);
        }
        self.object_names.has_lost_count |= scope[id].purity == Purity::Procedure;
        let ty = if chosen.is_some() {
            self.check_arguments(source_type, id, &mut arguments)
        } else {
            Type::Error
        };
        let source = source.filter(|_| !scope[id].is_static);
        let reach = self.reach(call);
        self.require_object(source, token);
        self.push(
            ExprKind::Call {
                source,
                operation: id,
                arguments: arguments.into(),
                reach,
            },
            ty,
            call.node.range(),
            token.range(),
        )
    }

    /// A type in the operation's signature, as this source and these arguments make it.
    fn signature_type(
        &self,
        source_type: &Type,
        id: OperationId,
        arguments: &[ExprId],
        ty: &Type,
    ) -> Type {
        let operation = &self.scope[id];
        // What the source and the arguments that a type parameter stands for have in common.
        let widest = |wanted: &TypeParameter, of_source: Option<Type>| {
            let mut types = Vec::from_iter(of_source);
            for (parameter, &argument) in operation.parameters.iter().zip(arguments) {
                if matches!(parameter.ty.flattened(), Type::Parameter(it) if it.name == wanted.name)
                {
                    let given = self.ty(argument);
                    let is_nested = parameter.ty.element().is_some();
                    let argument_type = if is_nested { given.flattened() } else { given };
                    types.push(argument_type.clone());
                }
            }
            types
                .into_iter()
                .reduce(|a, b| self.scope.common_supertype(&a, &b).unwrap_or(a))
        };
        let ty = match operation.owner.element() {
            Some(_) => ty.substitute(&|wanted| {
                widest(
                    wanted,
                    Some(library_argument(source_type, &operation.owner, wanted)?.clone()),
                )
            }),
            None => self.scope.feature_type(source_type, &operation.owner, ty),
        };
        if operation.type_parameters.is_empty() {
            return ty;
        }
        ty.substitute(&|wanted| {
            let own = operation
                .type_parameters
                .iter()
                .find(|it| it.name == wanted.name)?;
            Some(
                widest(wanted, None)
                    .filter(|ty| self.scope.conforms(ty, &own.bound))
                    .unwrap_or(own.bound.clone()),
            )
        })
    }

    /// The most specific operation that accepts the arguments, or else the first that takes as many.
    pub(super) fn choose_overload(
        &self,
        source_type: &Type,
        candidates: &[OperationId],
        arguments: &[ExprId],
    ) -> Option<OperationId> {
        let scope = self.scope;
        let takes_arguments = |id: OperationId| {
            let mut pairs = scope[id].parameters.iter().zip(arguments);
            pairs.all(|(parameter, &argument)| {
                let wanted = self.signature_type(source_type, id, arguments, &parameter.ty);
                self.fits(argument, &wanted)
            })
        };
        let is_as_narrow = |a: OperationId, b: OperationId| {
            let mut pairs = scope[a].parameters.iter().zip(&scope[b].parameters);
            pairs.all(|(a, b)| scope.conforms(&a.ty, &b.ty))
        };

        let mut first_of_arity = None;
        let mut narrowest = None;
        for &id in candidates {
            if scope[id].parameters.len() != arguments.len() {
                continue;
            }
            first_of_arity.get_or_insert(id);

            if candidates.len() > 1 && !takes_arguments(id) {
                continue;
            }
            if narrowest.is_none_or(|best| is_as_narrow(id, best) && !is_as_narrow(best, id)) {
                narrowest = Some(id);
            }
        }
        narrowest.or(first_of_arity)
    }

    /// Gives the call's type.
    pub(super) fn check_arguments(
        &mut self,
        source_type: &Type,
        id: OperationId,
        arguments: &mut [ExprId],
    ) -> Type {
        let operation = &self.scope[id];
        for (index, parameter) in operation
            .parameters
            .iter()
            .enumerate()
            .take(arguments.len())
        {
            let wanted = self.signature_type(source_type, id, arguments, &parameter.ty);
            let role = format!("the argument `{}` of `{}`", parameter.name, operation.name);
            let argument = self.as_declared(arguments[index]);
            arguments[index] = self.coerce(argument, &wanted, &role);
        }

        let is_action = self.action.is_some();
        let no_result = if is_action { Type::Void } else { Type::Error };
        operation.result.as_ref().map_or(no_result, |result| {
            self.signature_type(source_type, id, arguments, result)
        })
    }

    fn require_query(&mut self, id: OperationId, token: Token<'_>) {
        let scope = self.scope;
        let operation = &self.scope[id];
        // A constraint file may give the body that the class leaves out.
        let needs_body =
            scope.rules.calls_need_a_body && !self.body.conventions.is_apart_from_model;
        let (reason, severity) = match operation.purity {
            Purity::Procedure => ("statements define it", Severity::Error),
            Purity::Bodiless if operation.result.is_none() => ("it has no result", Severity::Error),
            Purity::Bodiless if needs_body => ("no expression defines it", Severity::Error),
            Purity::Unstated | Purity::Unmarked if operation.result.is_none() => {
                ("it has no result", Severity::Warning)
            }
            _ => return,
        };
        let message = format!(
            "`{}` is not a query, since {reason}; an expression may call only queries",
            token.text
        );
        self.report(
            Diagnostic::new(Code::NotAQuery, token.range(), message).with_severity(severity),
        );
    }
}
