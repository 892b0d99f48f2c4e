//! Calls of the model's operations, the library's, and `let` functions.

use ocl_model::{ClassKind, Purity};
use ocl_syntax::SyntaxKind::*;
use ocl_syntax::ast::Call;
use ocl_syntax::{Fix, Node, TextEdit, TextRange, Token};

use super::{Hint, Inference};
use crate::conformance::library_argument;
use crate::{
    Bindings, ExprId, ExprKind, Form, LibraryOperation, Op, OperationId, Pattern, Scope, Type,
    TypeParameter, Variable, VariableId, VariableKind,
};
use ocl_workspace::{Code, Diagnostic, Severity};

impl Inference<'_> {
    pub(super) fn arguments(&mut self, call: &Call<'_>, hint: Hint) -> Vec<ExprId> {
        self.reject_qualifiers(call);
        call.arguments
            .into_iter()
            .flat_map(Node::expressions)
            .map(|argument| self.hinted(Some(argument), hint))
            .collect()
    }

    /// Reports iterator variables on a call that takes none.
    fn has_iterators(&mut self, call: &Call<'_>, token: Token<'_>) -> bool {
        let first = call
            .arguments
            .and_then(|list| list.child(VARIABLE).or(list.child(ACCUMULATOR)));
        if let Some(first) = first {
            self.error(
                Code::ArgumentCount,
                first.range(),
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
        let advice = if token.text == "count" && given == 0 {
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

    fn missing_parentheses(token: Token<'_>, code: Code, message: String) -> Diagnostic {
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
        let arguments = self.arguments(call, Hint::None);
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
            self.check_arguments(source_type, id, &arguments)
        } else {
            Type::Error
        };
        let (source, reach) = (source.filter(|_| !scope[id].is_static), self.reach(call));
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
            let given = operation.parameters.iter().zip(arguments).filter_map(|(parameter, &argument)| {
                let is_it = matches!(parameter.ty.flattened(), Type::Parameter(it) if it.name == wanted.name);
                let given = self.ty(argument);
                is_it
                    .then(|| if parameter.ty.element().is_some() { given.flattened() } else { given }.clone())
            });
            of_source
                .into_iter()
                .chain(given)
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
        let mut of_arity = candidates
            .iter()
            .copied()
            .filter(|&id| scope[id].parameters.len() == arguments.len());
        let accepts = |&id: &OperationId| {
            let wanted = scope[id]
                .parameters
                .iter()
                .map(|it| self.signature_type(source_type, id, arguments, &it.ty));
            wanted
                .zip(arguments)
                .all(|(wanted, &argument)| self.fits(argument, &wanted))
        };
        let is_as_narrow = |a: OperationId, b: OperationId| {
            scope[a]
                .parameters
                .iter()
                .zip(&scope[b].parameters)
                .all(|(a, b)| scope.conforms(&a.ty, &b.ty))
        };
        let narrower = |best, next| {
            if is_as_narrow(next, best) && !is_as_narrow(best, next) {
                next
            } else {
                best
            }
        };
        of_arity
            .clone()
            .filter(|id| candidates.len() == 1 || accepts(id))
            .reduce(narrower)
            .or(of_arity.next())
    }

    /// Gives the call's type.
    pub(super) fn check_arguments(
        &mut self,
        source_type: &Type,
        id: OperationId,
        arguments: &[ExprId],
    ) -> Type {
        let operation = &self.scope[id];
        for (parameter, &argument) in operation.parameters.iter().zip(arguments) {
            let wanted = self.signature_type(source_type, id, arguments, &parameter.ty);
            self.expect(
                argument,
                &wanted,
                &format!("the argument `{}` of `{}`", parameter.name, operation.name),
            );
        }
        let is_action = self.action.is_some();
        let no_result = if is_action { Type::Void } else { Type::Error };
        operation.result.as_ref().map_or(no_result, |result| {
            self.signature_type(source_type, id, arguments, result)
        })
    }

    fn require_query(&mut self, id: OperationId, token: Token<'_>) {
        let (scope, operation) = (self.scope, &self.scope[id]);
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

    /// The source has at least one library operation of this name.
    pub(super) fn library_call(
        &mut self,
        source: ExprId,
        call: &Call<'_>,
        token: Token<'_>,
    ) -> ExprId {
        let (scope, ty, name) = (self.scope, self.ty(source).clone(), token.name_text());
        let Some((first, _)) = scope.library_operations(&ty, &name).next() else {
            return self.unresolved(Some(source), call);
        };
        if let Op::Iterator(op) = first.op {
            return self.iteration(source, op, first, call, token);
        }
        if self.has_iterators(call, token) {
            return self.unresolved(Some(source), call);
        }
        let arguments = match first.parameters.first() {
            Some((_, Pattern::State)) => call
                .arguments
                .into_iter()
                .flat_map(Node::expressions)
                .map(|name| self.state(&ty, name))
                .collect(),
            Some((_, Pattern::Meta(_))) => self.arguments(call, Hint::Type),
            _ => self.arguments(call, Hint::None),
        };
        let reach = self.reach(call);
        let Some((operation, result)) = self.apply(source, &name, &arguments) else {
            let allowed: Vec<usize> = scope
                .library_operations(&ty, &name)
                .map(|(it, _)| it.parameters.len())
                .collect();
            self.wrong_argument_count(call, token, &allowed, arguments.len());
            return self.push(
                ExprKind::Library {
                    source,
                    operation: first,
                    arguments: arguments.into(),
                    reach,
                },
                Type::Error,
                call.node.range(),
                token.range(),
            );
        };
        let as_property = scope
            .library_operations(&ty, &name)
            .map(|(it, _)| it)
            .find(|it| it.form == Form::Property && call.arguments.is_none());
        let operation = as_property.unwrap_or(operation);
        if call.arguments.is_none()
            && operation.form == Form::Call
            && scope.rules.warns_of_legacy_syntax
        {
            self.report(Self::missing_parentheses(
                token,
                Code::LegacySyntax,
                format!("`{name}` without `()` is OCL 1.x; write `{name}()`"),
            ));
        }
        self.check_special_operation(source, &arguments, call, token);
        let result = match (operation.name, &ty, result) {
            ("result", Type::Message, declared) => self.message_result().unwrap_or(declared),
            // The sum of `Set{}` is 0.
            ("sum", _, Type::Void) => Type::Integer,
            (.., result) => result,
        };
        self.push(
            ExprKind::Library {
                source,
                operation,
                arguments: arguments.into(),
                reach,
            },
            result,
            call.node.range(),
            token.range(),
        )
    }

    /// Picks the overload and gives its result, or reports the argument that fits none. `None` if none takes as many.
    pub(super) fn apply(
        &mut self,
        source: ExprId,
        name: &str,
        arguments: &[ExprId],
    ) -> Option<(&'static LibraryOperation, Type)> {
        let (scope, typed) = (self.scope, &self.typed);
        let ty = &typed[source].ty;
        let candidates = scope
            .library_operations(ty, name)
            .filter(|(it, _)| it.parameters.len() == arguments.len());
        let (mut fit, mut misfits) = (None, Vec::new());
        for (operation, mut bindings) in candidates {
            let mut pairs = operation.parameters.iter().zip(arguments);
            let misfit = pairs.position(|((_, pattern), &argument)| {
                !bindings.accept(scope, pattern, &typed[argument].ty)
            });
            match (misfit, bindings.instantiate(scope, &operation.result)) {
                (None, Some(result)) => {
                    let is_widened = scope.rules.null_operands_are_real
                        && matches!(name, "+" | "-" | "*" | "max" | "min")
                        && result == Type::Integer
                        && arguments
                            .iter()
                            .any(|&it| typed[it].ty == Type::Void || *ty == Type::Void);
                    let result = if is_widened { Type::Real } else { result };
                    let is_known = result == Type::Boolean
                        || arguments
                            .iter()
                            .all(|&argument| typed[argument].ty != Type::Error);
                    fit = Some((operation, if is_known { result } else { Type::Error }));
                    break;
                }
                (index, _) => misfits.push((
                    operation,
                    index.unwrap_or(arguments.len().saturating_sub(1)),
                    scope.bind_source(operation, ty),
                )),
            }
        }
        if let Some((operation, result)) = fit {
            return Some((
                operation,
                if self.check_elements(source, operation) {
                    result
                } else {
                    Type::Error
                },
            ));
        }
        let &(operation, index, _) = misfits.first()?;
        let wanted = misfits
            .iter()
            .filter(|it| it.1 == index)
            .filter_map(|(it, _, bindings)| {
                Some((&it.parameters.get(index)?.1, bindings.as_ref()?))
            });
        let exact = wanted
            .clone()
            .next()
            .and_then(|(pattern, bindings)| bindings.instantiate(scope, pattern))
            .filter(|_| misfits.len() == 1);
        let requirement = describe(scope, wanted);
        let role = match operation.is_operator() {
            true => format!("the right side of `{name}`"),
            false => format!(
                "the argument `{}` of `{name}`",
                operation.parameters.get(index)?.0
            ),
        };
        self.mismatch(
            *arguments.get(index)?,
            exact.as_ref(),
            &format!("{role} must be {requirement}"),
        );
        Some((
            operation,
            if operation.result == Pattern::Exact(Type::Boolean) {
                Type::Boolean
            } else {
                Type::Error
            },
        ))
    }

    fn check_elements(&mut self, source: ExprId, operation: &LibraryOperation) -> bool {
        let is_fine = self.scope.meets_element_bound(operation, self.ty(source));
        if !is_fine {
            let wanted = if operation.element_bound == Some(Type::Summable) {
                "numbers"
            } else {
                "values that can be ordered"
            };
            self.mismatch(
                source,
                None,
                &format!("`{}` needs a collection of {wanted}", operation.name),
            );
        }
        is_fine
    }

    /// The rules that a signature cannot express.
    fn check_special_operation(
        &mut self,
        source: ExprId,
        arguments: &[ExprId],
        call: &Call<'_>,
        token: Token<'_>,
    ) {
        let (scope, ty) = (self.scope, self.ty(source).clone());
        match (token.text, arguments) {
            ("oclIsNew", _) if !self.is_after_operation() => {
                self.error(
                    Code::PostOnly,
                    token.range(),
                    "`oclIsNew` asks what an operation created, so only a postcondition may use it",
                );
            }
            ("allInstances", _) => match ty.denoted() {
                Some(named) if named.is_number() || *named == Type::String => {
                    self.error(
                        Code::InfiniteInstances,
                        call.node.range(),
                        format!("`{}` has infinitely many instances", scope.show(named)),
                    );
                }
                Some(named)
                    if !scope.rules.has_ocl2_types
                        && named
                            .as_class()
                            .is_none_or(|class| scope[class].kind == ClassKind::Enum) =>
                {
                    self.mismatch(
                        source,
                        None,
                        "in USE the source of `allInstances` must be a class",
                    );
                }
                _ => {}
            },
            ("oclAsType", &[target]) => {
                self.settle(source);
                let Some(wanted) = self.ty(target).denoted().filter(|it| {
                    !scope.rules.allows_upcasts && !scope.conforms(it, &ty) && !ty.is_undefined()
                }) else {
                    return;
                };
                let message = format!(
                    "USE casts only to a subtype, and `{}` is not one of `{}`",
                    scope.show(wanted),
                    scope.show(&ty)
                );
                self.error(Code::TypeMismatch, self.typed[target].range, message);
            }
            _ => {}
        }
    }
}

/// What the overloads accept in one place, as the end of "... must be".
fn describe<'a>(
    scope: &Scope,
    wanted: impl Iterator<Item = (&'a Pattern, &'a Bindings<'a>)>,
) -> String {
    let mut options: Vec<String> = Vec::new();
    for (pattern, bindings) in wanted {
        let option = match pattern {
            Pattern::Exact(Type::Real) => "a number".to_owned(),
            Pattern::Meta(_) => "a type".to_owned(),
            Pattern::Like(_) => format!("comparable with `{}`", bindings.show(scope, pattern)),
            Pattern::Collection(kind, _) => {
                let article = if kind.name().starts_with('O') {
                    "an"
                } else {
                    "a"
                };
                format!("{article} {} of like elements", kind.name())
            }
            _ => format!("`{}`", bindings.show(scope, pattern)),
        };
        if !options.contains(&option) {
            options.push(option);
        }
    }
    if options.iter().any(|option| option == "a number") {
        "a number".to_owned()
    } else {
        options.join(" or ")
    }
}
