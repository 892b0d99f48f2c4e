//! The features of a type: the model's, own before inherited, then the library's.

use ocl_model::{BodyKind, CollectionKind, Format, Purity};
use ocl_semantics::{
    Form, LibraryOperation, NumberOp, ObjectOp, Op, OperationInfo, Pattern, PropertyInfo,
    PropertyKind, Target, Type, TypeOp,
};
use ocl_syntax::SyntaxKind::{CARET, CARET2};
use ocl_syntax::ast::{self, Call};
use ocl_syntax::{Name, Token, spell_name};

use super::{Completer, Completion, CompletionKind};
use crate::support::signature::Signature;
use crate::support::spelling::{fresh_name, iterator_stem, spell_type};

impl Completer<'_> {
    pub(super) fn navigation(&mut self, call: &Call<'_>) {
        let Some(receiver) = self.probe.receiver(call) else {
            if call.is_arrow() {
                self.any_collection();
            }
            return;
        };
        if let Some(owner) = receiver.denoted() {
            self.static_features(owner);
        }
        match self.previous_kind() {
            Some(CARET | CARET2) => self.operations(&receiver, |_| true),
            _ => {
                self.features(&receiver);
                self.library_operations(&receiver);
            }
        }

        // A class and an implicit opposite may share a name. Only the name after the `.` tells them apart.
        if !call.is_arrow()
            && let Some(ast::Expr::Name(source)) = call.source.map(ast::Expr::new)
            && let Some(name) = source.node.name()
            && let Some(class) = self.probe.type_at_path(&[name.name()])
        {
            self.all_instances(class);
        }
    }

    /// After a `->` whose source has no type, as when the model is missing.
    fn any_collection(&mut self) {
        for (kind, element) in [
            (CollectionKind::Set, Type::Any),
            (CollectionKind::OrderedSet, Type::Any),
            (CollectionKind::Sequence, Type::Real),
        ] {
            self.library_operations(&Type::collection(kind, element));
        }

        // These signatures would show types that were made up.
        for item in &mut self.items {
            item.detail = None;
        }
    }

    pub(super) fn all_instances(&mut self, of: Type) {
        let source = Type::meta(of);
        let mut overloads = self
            .scope
            .library_operations(&source, TypeOp::AllInstances.name());
        if let Some((operation, bindings)) = overloads.next() {
            let signature = Signature::of_library(self.scope, &source, operation, &bindings);
            let item = self.call(operation.name, signature, "");
            self.add(item.target(Target::LibraryOperation(operation)));
        }
    }

    /// After OCLinEcore's `property name#`: the references that lead back. The type may not be written yet.
    pub(super) fn opposites(&mut self) -> Option<()> {
        let scope = self.scope;
        let class_at = |path: Vec<Name>| self.probe.type_at_path(&path)?.as_class();
        let property = self.spot.view_at(0, ast::EcoreFeature::cast)?;
        let holder = self.spot.view_at(1, ast::EcoreClass::cast)?.name()?;
        let holder = class_at(vec![holder.name()])?;
        let target = property
            .ty()
            .and_then(|ty| class_at(ty.names().map(Token::name).collect()));

        let is_kind_of = |class, of: &Type| {
            of.as_class()
                .is_some_and(|of| scope.model.is_subclass(class, of))
        };
        for id in scope.property_ids() {
            let it = &scope[id];
            let leads_back = is_kind_of(holder, &it.element)
                && target.is_none_or(|target| is_kind_of(target, &it.owner));
            if leads_back && !it.has_default_name {
                let item = Completion::named(CompletionKind::Property, &it.name);
                let detail = format!("of {}", scope.show(&it.owner));
                self.add(item.detail(detail).target(Target::Property(id)));
            }
        }
        Some(())
    }

    /// After `self.A::`.
    pub(super) fn inherited_features(&mut self) {
        if let Some(owner) = self.probe.type_at_path(&self.prefix()) {
            self.features(&owner);
        }
    }

    pub(super) fn features(&mut self, ty: &Type) {
        if let Type::Tuple(parts) = ty {
            for (name, ty) in parts.iter() {
                self.add(
                    Completion::named(CompletionKind::Property, name).detail(self.scope.show(ty)),
                );
            }
        }
        let kind = self.probe.body.as_ref().map(|body| body.kind);
        let takes_actions = matches!(
            kind,
            Some(BodyKind::Statements | BodyKind::Called | BodyKind::Action)
        );
        let needs_body = self.scope.rules.calls_need_a_body;
        self.properties(ty, |property| {
            property.kind != PropertyKind::ImplicitOpposite
        });
        self.operations(ty, |operation| match operation.purity {
            Purity::Procedure => takes_actions,
            Purity::Bodiless => takes_actions || !needs_body,
            _ => true,
        });
        self.properties(ty, |property| {
            property.kind == PropertyKind::ImplicitOpposite
        });
    }

    pub(super) fn static_features(&mut self, owner: &Type) {
        self.properties(owner, |property| property.is_static);
        self.operations(owner, |operation| operation.is_static);
    }

    fn properties(&mut self, ty: &Type, is_wanted: impl Fn(&PropertyInfo) -> bool) {
        let scope = self.scope;
        for id in scope.properties_of(ty) {
            let property = &scope[id];
            if is_wanted(property) && scope.property_named(ty, &property.name) == Some(id) {
                let shown = scope.show(&scope.feature_type(ty, &property.owner, &property.ty));
                let item = Completion::named(CompletionKind::Property, &property.name);
                self.add(item.detail(shown).target(Target::Property(id)));
            }
        }
    }

    fn operations(&mut self, ty: &Type, is_wanted: impl Fn(&OperationInfo) -> bool) {
        let scope = self.scope;
        for id in scope.operations_of(ty) {
            if scope[id].purity != Purity::Constructor && is_wanted(&scope[id]) {
                let item = self.call(
                    &scope[id].name,
                    Signature::of_operation(scope, ty, id),
                    "$0",
                );
                self.add(item.target(Target::Operation(id)));
            }
        }
    }

    /// `inside` is the snippet for the arguments.
    pub(super) fn call(&self, name: &str, signature: Signature, inside: &str) -> Completion {
        let item = Completion::named(CompletionKind::Operation, name).detail(signature.label);
        match signature.parameters.len() {
            _ if self.has_list() => item,
            0 => Completion {
                text: format!("{}()", item.text),
                ..item
            },
            _ => item.snippet(&format!("({inside})")),
        }
    }

    /// `size`, `select` and the like come first, and those that every value has last.
    pub(super) fn library_operations(&mut self, ty: &Type) {
        let scope = self.scope;
        let mut operations: Vec<_> = scope
            .all_library_operations(ty)
            .filter(|it| self.suits(it.0, ty))
            .collect();
        operations.sort_by_key(|(it, _)| {
            (
                it.owners.starts_with("OclAny"),
                it.name.starts_with("ocl"),
                !it.owners.starts_with("Collection(T), Map"),
            )
        });
        for (operation, bindings) in operations {
            let signature = Signature::of_library(scope, ty, operation, &bindings);
            let item = match operation.form {
                Form::Property => Completion::named(CompletionKind::Property, operation.name)
                    .detail(bindings.show(scope, &operation.result)),
                Form::Call => self.call(operation.name, signature, "$0"),
                Form::Iterator {
                    has_accumulator, ..
                } => self.call(
                    operation.name,
                    signature,
                    &self.iterator_snippet(ty, has_accumulator),
                ),
            };
            self.add(item.target(Target::LibraryOperation(operation)));
        }
    }

    /// Leaves out what the signatures allow, but the checker would then report.
    fn suits(&self, operation: &LibraryOperation, ty: &Type) -> bool {
        if operation.is_operator() || operation.owners == "OclAny" && ty.element().is_some() {
            return false;
        }
        if operation.parameters.iter().any(|it| it.1 == Pattern::State) {
            let mut classes = ty.classes().iter();
            return classes.any(|&class| !self.scope.model.states_of(class).is_empty());
        }

        match operation.op {
            Op::Object(ObjectOp::IsNew) => ty.as_class().is_some() && self.is_after_operation(),
            Op::Number(NumberOp::Div) => self.scope.dialect.grammar().has_both_division_forms,
            _ => true,
        }
    }

    pub(super) fn is_after_operation(&self) -> bool {
        let kind = self.probe.body.as_ref().map(|body| body.kind);
        matches!(
            kind,
            Some(BodyKind::Postcondition | BodyKind::Called | BodyKind::TransitionEffect)
        )
    }

    fn iterator_snippet(&self, source: &Type, has_accumulator: bool) -> String {
        let is_taken = |name: &str| self.probe.variables().any(|variable| variable.name == name);
        let each = fresh_name(
            &iterator_stem(self.scope, source.element().unwrap_or(source)),
            is_taken,
        );
        if has_accumulator {
            format!(
                "${{1:{each}}}; ${{2:{}}} : ${{3:Integer}} = ${{4:0}} | $0",
                fresh_name("total", is_taken)
            )
        } else {
            format!("${{1:{each}}} | $0")
        }
    }

    /// The operations and properties as a `context` header writes them.
    pub(super) fn context_features(&mut self, owner: &Type) {
        let scope = self.scope;
        let place = self.probe.place();
        let context = self.spot.view_at(0, ast::ContextDecl::cast);
        let has_signature =
            context.is_some_and(|it| it.has_parameters() || it.result_type().is_some());
        let typed = |name: &str, declarer: &Type, ty: &Type| {
            let ty = scope.feature_type(owner, declarer, ty);
            let ty = spell_type(scope, &place, &ty).unwrap_or_else(|| scope.show(&ty));
            format!("{name} : {ty}")
        };

        for id in scope.operations_of(owner) {
            let operation = &scope[id];
            let mut text = spell_name(&operation.name);
            if !has_signature {
                let mut list = Vec::new();
                for parameter in &operation.parameters {
                    list.push(typed(
                        &spell_name(&parameter.name),
                        &operation.owner,
                        &parameter.ty,
                    ));
                }
                text = format!("{text}({})", list.join(", "));
                if let Some(result) = &operation.result {
                    text = typed(&text, &operation.owner, result);
                }
            }

            let label = Signature::of_operation(scope, owner, id).label;
            let item = Completion::new(CompletionKind::Operation, label, text);
            self.add(item.target(Target::Operation(id)));
        }

        // A USE file gives a property's value in its class.
        if scope.format == Format::Use {
            return;
        }
        for id in scope.properties_of(owner) {
            let property = &scope[id];
            if property.kind == PropertyKind::ImplicitOpposite {
                continue;
            }

            let mut text = spell_name(&property.name);
            if !has_signature {
                text = typed(&text, &property.owner, &property.ty);
            }
            let item = Completion::new(CompletionKind::Property, property.name.as_str(), text);
            self.add(
                item.detail(scope.show(&property.ty))
                    .target(Target::Property(id)),
            );
        }
    }

    /// A state or the triggering operation, in a state machine's transition.
    pub(super) fn transition(&mut self) {
        if self.spot.is_in(0, ast::TransitionDecl::cast) {
            let machine = self.spot.ancestor(ast::StateMachine::cast);
            for name in machine.into_iter().flat_map(ast::StateMachine::state_names) {
                self.add(Completion::named(CompletionKind::State, &name.name()));
            }
            return;
        }

        let class = self
            .spot
            .ancestor(ast::ClassDecl::cast)
            .and_then(ast::ClassDecl::name);
        let Some(owner) = class.and_then(|name| self.probe.type_at_path(&[name.name()])) else {
            return;
        };
        for id in self.scope.operations_of(&owner) {
            // A trigger takes no arguments.
            let mut signature = Signature::of_operation(self.scope, &owner, id);
            signature.parameters.clear();
            let item = self.call(&self.scope[id].name, signature, "");
            self.add(item.target(Target::Operation(id)));
        }
        self.words("create");
    }
}
