//! Calls of the library's operations.

use ocl_model::ClassKind;
use ocl_syntax::Token;
use ocl_syntax::ast::Call;
use ocl_workspace::Code;

use super::{Hint, Inference};
use crate::{
    AnyOp, Bindings, CollectionOp, ExprId, ExprKind, Form, LibraryOperation, MessageOp, NumberOp,
    ObjectOp, Op, OrderOp, Pattern, Scope, StringOp, Type, TypeOp,
};

impl Inference<'_> {
    /// The source has at least one library operation of this name.
    pub(super) fn library_call(
        &mut self,
        source: ExprId,
        call: &Call<'_>,
        token: Token<'_>,
    ) -> ExprId {
        let scope = self.scope;
        let ty = self.ty(source).clone();
        let name = token.name_text();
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
            Some((_, Pattern::State)) => call.values().map(|name| self.state(&ty, name)).collect(),
            Some((_, Pattern::Meta(_))) => self.arguments(call, Hint::Type),
            _ => self.arguments(call, Hint::None),
        };
        let reach = self.reach(call);
        let Some((mut operation, result)) = self.apply(source, &name, &arguments) else {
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

        if call.arguments.is_none() {
            let mut overloads = scope.library_operations(&ty, &name).map(|(it, _)| it);
            let as_property = overloads.find(|it| it.form == Form::Property);
            operation = as_property.unwrap_or(operation);
        }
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

        self.check_special_operation(operation.op, source, &arguments, call, token);
        let result = match (operation.op, result) {
            (Op::Message(MessageOp::Result), declared) => self.message_result().unwrap_or(declared),
            // The sum of `Set{}` is 0.
            (Op::Collection(CollectionOp::Sum), Type::Void) => Type::Integer,
            (_, result) => result,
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
        let mut misfits = Vec::new();
        let Some((operation, result)) = self.first_fit(source, name, arguments, &mut misfits)
        else {
            return self.report_misfits(source, name, arguments, &misfits);
        };

        self.check_null_operands(operation, source, arguments);
        let is_known =
            result == Type::Boolean || arguments.iter().all(|&it| *self.ty(it) != Type::Error);
        if !self.check_elements(source, operation) || !is_known {
            return Some((operation, Type::Error));
        }

        let is_arithmetic = matches!(
            operation.op,
            Op::Number(NumberOp::Add | NumberOp::Subtract | NumberOp::Multiply)
                | Op::Order(OrderOp::Max | OrderOp::Min)
        );
        let is_widened = self.scope.rules.null_operands_are_real
            && is_arithmetic
            && result == Type::Integer
            && self.null_operand(source, arguments).is_some();
        Some((operation, if is_widened { Type::Real } else { result }))
    }

    /// Each overload that does not fit goes into `misfits`, with the index of the argument that is to blame.
    fn first_fit(
        &self,
        source: ExprId,
        name: &str,
        arguments: &[ExprId],
        misfits: &mut Vec<(&'static LibraryOperation, usize)>,
    ) -> Option<(&'static LibraryOperation, Type)> {
        let scope = self.scope;
        for (operation, mut bindings) in scope.library_operations(self.ty(source), name) {
            if operation.parameters.len() != arguments.len() {
                continue;
            }

            let mut pairs = operation.parameters.iter().zip(arguments);
            let misfit = pairs.position(|((_, pattern), &argument)| {
                !bindings.accept(scope, pattern, self.ty(argument))
            });
            if misfit.is_none()
                && let Some(result) = bindings.instantiate(scope, &operation.result)
            {
                return Some((operation, result));
            }
            misfits.push((
                operation,
                misfit.unwrap_or(arguments.len().saturating_sub(1)),
            ));
        }
        None
    }

    fn report_misfits(
        &mut self,
        source: ExprId,
        name: &str,
        arguments: &[ExprId],
        misfits: &[(&'static LibraryOperation, usize)],
    ) -> Option<(&'static LibraryOperation, Type)> {
        let scope = self.scope;
        let &(operation, index) = misfits.first()?;

        let mut wanted = Vec::new();
        for &(overload, _) in misfits.iter().filter(|it| it.1 == index) {
            let (_, pattern) = overload.parameters.get(index)?;
            wanted.push((pattern, scope.bind_source(overload, self.ty(source))?));
        }
        let exact = match (misfits, wanted.first()) {
            ([_], Some((pattern, bindings))) => bindings.instantiate(scope, pattern),
            _ => None,
        };

        let role = if operation.is_operator() {
            format!("the right side of `{name}`")
        } else {
            format!(
                "the argument `{}` of `{name}`",
                operation.parameters[index].0
            )
        };
        let requirement = format!("{role} must be {}", describe(scope, &wanted));
        self.mismatch(arguments[index], exact.as_ref(), &requirement);

        let is_condition = operation.result == Pattern::Exact(Type::Boolean);
        Some((
            operation,
            if is_condition {
                Type::Boolean
            } else {
                Type::Error
            },
        ))
    }

    /// The operand of a binary operation that is the literal `null`.
    fn null_operand(&self, source: ExprId, arguments: &[ExprId]) -> Option<ExprId> {
        let &[argument] = arguments else {
            return None;
        };
        [source, argument]
            .into_iter()
            .find(|&it| *self.ty(it) == Type::Void)
    }

    fn check_null_operands(
        &mut self,
        operation: &LibraryOperation,
        source: ExprId,
        arguments: &[ExprId],
    ) {
        let is_strict = match operation.op {
            Op::Compare(op) => !op.is_equality(),
            Op::Number(NumberOp::Divide) => true,
            Op::String(StringOp::Concat) => !operation.is_operator(),
            _ => false,
        };
        if is_strict
            && self.scope.rules.refuses_null_operands
            && let Some(null) = self.null_operand(source, arguments)
        {
            let message = format!(
                "USE's `{}` does not take `null`; to test for it, write `isDefined()`",
                operation.name
            );
            self.error(Code::TypeMismatch, self.typed[null].range, message);
        }
    }

    pub(super) fn check_elements(&mut self, source: ExprId, operation: &LibraryOperation) -> bool {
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
    pub(super) fn check_special_operation(
        &mut self,
        op: Op,
        source: ExprId,
        arguments: &[ExprId],
        call: &Call<'_>,
        token: Token<'_>,
    ) {
        let scope = self.scope;
        let ty = self.ty(source).clone();
        match (op, arguments) {
            (Op::Object(ObjectOp::IsNew), _) if !self.is_after_operation() => {
                self.error(
                    Code::PostOnly,
                    token.range(),
                    "`oclIsNew` asks what an operation created, so only a postcondition may use it",
                );
            }
            (Op::Type(TypeOp::AllInstances), _) => match ty.denoted() {
                Some(named) if named.is_number() || *named == Type::String => {
                    self.error(
                        Code::InfiniteInstances,
                        call.node.range(),
                        format!("`{}` has infinitely many instances", scope.show(named)),
                    );
                }
                Some(named)
                    if scope.rules.instances_need_a_class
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
            (Op::Any(AnyOp::AsType), &[target]) => {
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
fn describe(scope: &Scope, wanted: &[(&Pattern, Bindings<'_>)]) -> String {
    let takes_any_kind = |it: &(&Pattern, Bindings<'_>)| matches!(it.0, Pattern::Collection(kind, _) if kind.is_abstract());
    if wanted.iter().any(takes_any_kind) {
        return "a collection whose elements fit those before it".to_owned();
    }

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
                format!("{article} {}", kind.name())
            }
            _ => format!("`{}`", bindings.show(scope, pattern)),
        };
        if !options.contains(&option) {
            options.push(option);
        }
    }
    if options.iter().any(|option| option == "a number") {
        "a number".to_owned()
    } else if wanted
        .iter()
        .all(|it| matches!(it.0, Pattern::Collection(..)))
    {
        format!(
            "{} whose elements fit those before it",
            options.join(" or ")
        )
    } else {
        options.join(" or ")
    }
}
