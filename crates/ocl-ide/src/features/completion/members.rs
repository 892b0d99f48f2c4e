//! The features of a type: the model's, own before inherited, then the library's.

use ocl_model::{BodyKind, Purity};
use ocl_semantics::{
    Form, LibraryOperation, OperationInfo, Pattern, PropertyInfo, PropertyKind, Target, Type,
};
use ocl_syntax::SyntaxKind::*;
use ocl_syntax::ast::Call;
use ocl_syntax::{Node, spell_name};

use super::{Completer, Completion, CompletionKind};
use crate::support::signature::Signature;
use crate::support::spelling::{fresh_name, iterator_stem, spell_type};

impl Completer<'_> {
    pub(super) fn navigation(&mut self, call: &Call<'_>) {
        let Some(receiver) = self.probe.receiver(call) else {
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
        let bare = call
            .source
            .filter(|source| source.kind() == NAME_EXPR && !call.is_arrow());
        if let Some(named) = bare
            .and_then(Node::name)
            .and_then(|it| self.probe.type_at_path(&[it.name()]))
        {
            self.all_instances(named);
        }
    }

    pub(super) fn all_instances(&mut self, of: Type) {
        let source = Type::meta(of);
        if let Some((operation, bindings)) = self
            .scope
            .library_operations(&source, "allInstances")
            .next()
        {
            let signature = Signature::of_library(self.scope, &source, operation, &bindings);
            self.add(
                self.call(operation.name, signature, "")
                    .target(Target::LibraryOperation(operation)),
            );
        }
    }

    /// After OCLinEcore's `property name#`: the references that lead back. The type may not be written yet.
    pub(super) fn opposites(&mut self, property: Node<'_>) {
        let scope = self.scope;
        let class_of = |path: Vec<_>| self.probe.type_at_path(&path)?.as_class();
        let holder = self.spot.ancestors.get(1).and_then(|class| class.name());
        let Some(holder) = holder.and_then(|name| class_of(vec![name.name()])) else {
            return;
        };
        let target = property
            .child(TYPE)
            .and_then(|ty| class_of(ty.names().map(|it| it.name()).collect()));
        let is_kind_of = |class, of: &Type| {
            of.as_class()
                .is_some_and(|of| scope.model.is_subclass(class, of))
        };
        for id in scope.property_ids() {
            let it = &scope[id];
            if !it.has_default_name
                && is_kind_of(holder, &it.element)
                && target.is_none_or(|target| is_kind_of(target, &it.owner))
            {
                let item = Completion::named(CompletionKind::Property, &it.name)
                    .target(Target::Property(id));
                self.add(item.detail(format!("of {}", scope.show(&it.owner))));
            }
        }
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

    /// `size`, `select` and their kin come first, and those that every value has last.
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
        let has_states = || {
            ty.classes()
                .iter()
                .any(|&class| !self.scope.model.states_of(class).is_empty())
        };
        match operation.name {
            _ if operation.is_operator() => false,
            _ if operation.owners == "OclAny" && ty.element().is_some() => false,
            _ if operation
                .parameters
                .iter()
                .any(|(_, pattern)| *pattern == Pattern::State) =>
            {
                has_states()
            }
            "oclIsNew" => ty.as_class().is_some() && self.is_after_operation(),
            "div" => self.scope.dialect.grammar().has_ocl2_syntax,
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
        let (scope, place) = (self.scope, self.probe.place());
        let is_bare = self.spot.kind_at(0) == Some(CONTEXT)
            && self.spot.ancestors[0]
                .children()
                .any(|child| matches!(child.kind(), PARAM_LIST | RESULT_TYPE));
        let typed = |name: &str, declarer: &Type, ty: &Type| {
            let ty = scope.feature_type(owner, declarer, ty);
            format!(
                "{name} : {}",
                spell_type(scope, &place, &ty).unwrap_or_else(|| scope.show(&ty))
            )
        };
        for id in scope.operations_of(owner) {
            let OperationInfo {
                name,
                owner: declarer,
                parameters,
                result,
                ..
            } = &scope[id];
            let list: Vec<_> = parameters
                .iter()
                .map(|it| typed(&spell_name(&it.name), declarer, &it.ty))
                .collect();
            let head = format!("{}({})", spell_name(name), list.join(", "));
            let header = result
                .as_ref()
                .map_or(head.clone(), |ty| typed(&head, declarer, ty));
            let text = if is_bare { spell_name(name) } else { header };
            let label = Signature::of_operation(scope, owner, id).label;
            self.add(
                Completion::new(CompletionKind::Operation, label, text)
                    .target(Target::Operation(id)),
            );
        }
        // A USE file gives a property's value in its class.
        for id in scope
            .properties_of(owner)
            .into_iter()
            .filter(|_| scope.format != ocl_model::Format::Use)
        {
            let PropertyInfo {
                name,
                owner: declarer,
                ty,
                kind,
                ..
            } = &scope[id];
            let text = if is_bare {
                spell_name(name)
            } else {
                typed(&spell_name(name), declarer, ty)
            };
            let item = Completion::new(CompletionKind::Property, name.as_str(), text)
                .detail(scope.show(ty));
            if *kind != PropertyKind::ImplicitOpposite {
                self.add(item.target(Target::Property(id)));
            }
        }
    }

    /// A state or the triggering operation, in a state machine's transition.
    pub(super) fn transition(&mut self) {
        if self.spot.kind_at(0) == Some(TRANSITION) {
            let states = self
                .spot
                .ancestor(STATE_MACHINE)
                .into_iter()
                .flat_map(|it| it.children_of(STATE));
            for name in states.filter_map(Node::name) {
                self.add(Completion::named(CompletionKind::State, &name.name()));
            }
            return;
        }
        let class = self.spot.ancestor(CLASS).and_then(Node::name);
        let Some(owner) = class.and_then(|name| self.probe.type_at_path(&[name.name()])) else {
            return;
        };
        for id in self.scope.operations_of(&owner) {
            let signature = Signature::of_operation(self.scope, &owner, id);
            let item = self.call(
                &self.scope[id].name,
                Signature {
                    parameters: Vec::new(),
                    ..signature
                },
                "",
            );
            self.add(item.target(Target::Operation(id)));
        }
        self.words("create");
    }
}
