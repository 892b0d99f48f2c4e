//! Names with no source before them: variables, types, packages, literals, states and associations.

use ocl_model::{ClassKind, Declarations, Name, StateKind};
use ocl_semantics::{
    AssociationId, ClassId, ClassInfo, PackageId, Pattern, StateId, Target, Type, library,
};
use ocl_syntax::SyntaxKind::*;
use ocl_syntax::ast::{self, Call};
use ocl_syntax::{Node, Token, spell_name};
use ocl_workspace::{declaring_units, nearby_models};

use super::{Completer, Completion, CompletionKind};
use crate::support::signature::Signature;
use crate::support::spelling::spell_class;

const GENERIC_TYPES: [&str; 7] = [
    "Set",
    "OrderedSet",
    "Bag",
    "Sequence",
    "Collection",
    "Map",
    "Tuple",
];

/// What a place takes of the model's classifiers.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    AnyType,
    Classes,
    /// Classes that can have objects of their own.
    Concrete,
}

impl Completer<'_> {
    pub(super) fn name_expression(&mut self) {
        let prefix = self.prefix();
        match self.argument_pattern() {
            Some((Pattern::State, source)) => self.states(&source, &prefix),
            Some((Pattern::Meta(_), source)) => self.type_argument(source.flattened(), &prefix),
            _ if self.is_in_typed_literal() => self.types(&prefix),
            _ if !prefix.is_empty() => self.qualified_name(&prefix),
            _ if self.spot.kind_at(1) == Some(TRIGGER) && !self.spot.ancestors[1].has(ON_KW) => {
                self.words("on")
            }
            _ if self.spot.kind_at(1) == Some(CONSTANT) => self.implicit_features(),
            _ if self.spot.kind_at(1) == Some(ENTER_STMT) && self.follows_expression() => {
                self.entered_operation()
            }
            _ => self.bare_name(),
        }
    }

    /// What the library asks of the argument at the cursor, and the type of the call's source.
    fn argument_pattern(&self) -> Option<(&'static Pattern, Type)> {
        let call = Call::new(
            *self
                .spot
                .ancestors
                .get(2)
                .filter(|_| self.spot.kind_at(1) == Some(ARG_LIST))?,
        );
        let name = call.name?.name();
        let sources = match call.source {
            Some(_) => Vec::from_iter(self.probe.receiver(&call)),
            None => self.probe.implicit_sources().cloned().collect(),
        };
        sources.into_iter().find_map(|source| {
            let pattern = self
                .scope
                .library_operations(&source, &name)
                .find_map(|it| it.0.parameters.first());
            Some((&pattern?.1, source))
        })
    }

    /// USE's `oclUndefined(T)` and its kin.
    fn is_in_typed_literal(&self) -> bool {
        let callee = self
            .spot
            .ancestors
            .get(2)
            .filter(|_| self.spot.kind_at(1) == Some(ARG_LIST))
            .and_then(|it| it.name());
        self.scope.rules.has_typed_literals
            && callee.is_some_and(|it| matches!(it.text, "oclUndefined" | "oclEmpty" | "null"))
    }

    fn bare_name(&mut self) {
        if self.is_at_statement() {
            self.statement_keywords();
        }
        self.expected_literals();
        self.variables();
        self.implicit_features();
        self.expression_keywords();
        for source in self.probe.implicit_sources() {
            self.library_operations(source);
        }
        self.classes(Wanted::AnyType, &[]);
        self.packages(&[]);
    }

    fn variables(&mut self) {
        let (probe, scope) = (self.probe, self.scope);
        for variable in probe.variables() {
            self.add(
                match Signature::of_function(scope, &probe.typed, variable) {
                    Some(signature) => self.call(&variable.name, signature, "$0"),
                    None => Completion::named(CompletionKind::Variable, &variable.name)
                        .detail(scope.show(&variable.ty)),
                },
            );
        }
        if let Some(&this) = probe
            .typed
            .selves
            .first()
            .filter(|_| scope.rules.keeps_self_when_named)
        {
            self.add(
                Completion::named(CompletionKind::Variable, "self")
                    .detail(scope.show(&probe.typed[this].ty)),
            );
        }
    }

    fn implicit_features(&mut self) {
        for source in self.probe.implicit_sources() {
            self.features(source);
        }
    }

    /// After `openter object`.
    fn entered_operation(&mut self) {
        let object = self.spot.ancestors[1]
            .expression()
            .and_then(|node| self.probe.expression(node));
        if let Some(object) = object {
            self.features(&self.probe.typed[object].ty);
            self.items
                .retain(|item| item.kind == CompletionKind::Operation);
        }
    }

    /// The enumeration that the word is compared with or assigned to.
    fn expected_enumeration(&self) -> Option<ClassId> {
        let around = *self.spot.ancestors.get(1)?;
        let other = match around.kind() {
            BINARY_EXPR => ast::Operation::new(around)?.left,
            ASSIGN_STMT => around.expression(),
            _ => None,
        };
        let class = self.probe.typed[self.probe.expression(other?)?]
            .ty
            .as_class()?;
        (self.scope[class].kind == ClassKind::Enum).then_some(class)
    }

    fn expected_literals(&mut self) {
        let class = self.expected_enumeration();
        if let Some((class, owner)) =
            class.and_then(|id| Some((id, spell_class(self.scope, &self.probe.place(), id)?)))
        {
            self.literals(class, &format!("{owner}::"));
        }
    }

    pub(super) fn hash_literals(&mut self) {
        match self.expected_enumeration() {
            Some(class) => self.literals(class, ""),
            None => self
                .scope
                .model
                .class_ids()
                .for_each(|class| self.literals(class, "")),
        }
    }

    fn literals(&mut self, class: ClassId, prefix: &str) {
        let enumeration = &self.scope[class];
        for ((name, _), index) in enumeration.literals.iter().zip(0..) {
            let (label, text) = (
                format!("{prefix}{name}"),
                format!("{prefix}{}", spell_name(name)),
            );
            let item = Completion::new(CompletionKind::Literal, label, text)
                .detail(enumeration.name.as_str());
            self.add(item.target(Target::Literal(class, index)));
        }
    }

    fn qualified_name(&mut self, prefix: &[Name]) {
        if let Some(owner) = self.probe.type_at_path(prefix) {
            owner
                .as_class()
                .into_iter()
                .for_each(|class| self.literals(class, ""));
            self.static_features(&owner);
            if self.scope.rules.has_ocl2_types && self.items.is_empty() {
                self.all_instances(owner);
            }
        }
        self.classes(Wanted::AnyType, prefix);
        self.packages(prefix);
    }

    fn states(&mut self, source: &Type, prefix: &[Name]) {
        let scope = self.scope;
        let outer = |id: StateId| std::iter::successors(scope[id].parent, |&id| scope[id].parent);
        for id in source
            .classes()
            .iter()
            .flat_map(|&class| scope.model.states_of(class))
        {
            let mut parents = outer(id)
                .filter(|&id| scope[id].kind != StateKind::Region)
                .map(|id| &scope[id].name);
            let parent = parents.next();
            if matches!(scope[id].kind, StateKind::Normal | StateKind::Final)
                && prefix.last().is_none_or(|last| parent == Some(last))
            {
                let item = Completion::named(CompletionKind::State, &scope[id].name)
                    .target(Target::State(id));
                self.add(Completion {
                    detail: parent.map(Name::to_string),
                    ..item
                });
            }
        }
    }

    /// A test or cast most often names a subclass of its source.
    fn type_argument(&mut self, source: &Type, prefix: &[Name]) {
        self.types(prefix);
        let scope = self.scope;
        self.items
            .sort_by_key(|item| match (item.target, source.as_class()) {
                (Some(Target::Class(class)), Some(of)) => {
                    class == of || !scope.model.is_subclass(class, of)
                }
                _ => true,
            });
    }

    pub(super) fn type_position(&mut self) {
        let (prefix, Some(&holder)) = (self.prefix(), self.spot.ancestors.get(1)) else {
            return;
        };
        match holder.kind() {
            // `context A inv`, half typed, reads as a name for `self` and a class.
            CONTEXT
                if holder.child(VARIABLE).is_some() && !holder.has(COLON) && prefix.is_empty() =>
            {
                return self.keywords();
            }
            CONTEXT => self.context_path(&prefix),
            ASSOCIATION_END if prefix.is_empty() => return self.association_part(),
            ASSOCIATION_END | SUPERTYPES | THROWS => self.classes(Wanted::Classes, &prefix),
            NEW_EXPR | CREATE_STMT => self.classes(Wanted::Concrete, &prefix),
            _ => return self.types(&prefix),
        }
        self.packages(&prefix);
    }

    /// The last name of a header that a parameter list, a type or `derive` follows.
    pub(super) fn context_member(&mut self) {
        let owner = self
            .spot
            .ancestors
            .first()
            .and_then(|context| context.child(TYPE));
        self.context_path(
            &owner
                .into_iter()
                .flat_map(Node::names)
                .map(Token::name)
                .collect::<Vec<_>>(),
        );
    }

    fn context_path(&mut self, prefix: &[Name]) {
        self.probe
            .type_at_path(prefix)
            .iter()
            .for_each(|owner| self.context_features(owner));
        self.classes(Wanted::Classes, prefix);
        self.unseen_names(prefix, |unit| {
            unit.classes
                .iter()
                .map(|it| (CompletionKind::Class, &it.name.text))
                .collect()
        });
    }

    pub(super) fn association_part(&mut self) {
        if !self.probe.root().has(BETWEEN_KW) {
            self.words("between");
        } else if self.starts_line() || self.previous_kind() == Some(BETWEEN_KW) {
            self.classes(Wanted::Classes, &[]);
            self.words("end");
        } else {
            self.words("role ordered subsets redefines union qualifier derived");
        }
    }

    pub(super) fn path_position(&mut self) {
        match (self.spot.kind_at(1), self.previous_kind()) {
            (Some(LINK_STMT), Some(INTO_KW | FROM_KW)) => {
                for (association, id) in self.scope.model.associations.iter().zip(0..) {
                    let ends: Vec<_> = association
                        .ends
                        .iter()
                        .map(|end| end.name.as_str())
                        .collect();
                    let item = Completion::named(CompletionKind::Association, &association.name);
                    self.add(
                        item.detail(format!("({})", ends.join(", ")))
                            .target(Target::Association(AssociationId(id))),
                    );
                }
            }
            (Some(LINK_STMT), _) => self.words(if self.spot.ancestors[1].has(INSERT_KW) {
                "into"
            } else {
                "from"
            }),
            (Some(PACKAGE_START), _) => {
                self.packages(&self.prefix());
                self.unseen_names(&self.prefix(), |unit| {
                    unit.packages
                        .iter()
                        .map(|it| (CompletionKind::Package, &it.name.text))
                        .collect()
                });
            }
            _ => {}
        }
    }

    /// A new file has no model until its first header names something that one declares.
    fn unseen_names(
        &mut self,
        prefix: &[Name],
        names: fn(&Declarations) -> Vec<(CompletionKind, &Name)>,
    ) {
        const MAX_MODELS: usize = 8;
        let db = self.db;
        if !prefix.is_empty() || !self.scope.model.classes.is_empty() {
            return;
        }
        for model in nearby_models(db, self.scope.file).take(MAX_MODELS) {
            for (kind, name) in declaring_units(db, model)
                .iter()
                .flat_map(|unit| names(unit))
            {
                self.add(Completion::named(kind, name).detail(model.name(db)));
            }
        }
    }

    fn types(&mut self, prefix: &[Name]) {
        if prefix.is_empty() || prefix == ["ocl"] {
            self.library_types();
        }
        self.classes(Wanted::AnyType, prefix);
        self.packages(prefix);
        let is_rare =
            |label: &str| label.starts_with("Ocl") || matches!(label, "Tuple" | "UnlimitedNatural");
        self.items.sort_by_key(|item| is_rare(&item.label));
    }

    fn library_types(&mut self) {
        let place = self.probe.place();
        for ty in &library().types {
            let item =
                Completion::named(CompletionKind::Class, ty.name).target(Target::LibraryType(ty));
            if !GENERIC_TYPES.contains(&ty.name) {
                self.scope
                    .model
                    .type_named(&place, &[], ty.name)
                    .into_iter()
                    .for_each(|_| self.add(item.clone()));
            } else if ty.name != "Map" || self.scope.rules.has_ocl2_types {
                self.add(if self.has_list() {
                    item
                } else {
                    item.snippet("($0)")
                });
            }
        }
    }

    fn classes(&mut self, wanted: Wanted, prefix: &[Name]) {
        let (scope, place) = (self.scope, self.probe.place());
        let is_wanted = |class: &ClassInfo| match class.kind {
            _ if wanted == Wanted::AnyType => true,
            ClassKind::Enum | ClassKind::Alias(_) => false,
            kind => wanted == Wanted::Classes || kind == ClassKind::Class && !class.is_abstract,
        };
        for id in scope.model.class_ids().filter(|&id| is_wanted(&scope[id])) {
            let class = &scope[id];
            let text = match prefix {
                [] => spell_class(scope, &place, id),
                _ => (scope.model.class_named(&place, prefix, &class.name) == Some(id))
                    .then(|| spell_name(&class.name)),
            };
            let Some(text) = text else { continue };
            let kind = if class.kind == ClassKind::Enum {
                CompletionKind::Enum
            } else {
                CompletionKind::Class
            };
            let label = if text.contains("::") {
                text.clone()
            } else {
                class.name.to_string()
            };
            let detail = (!class.container.is_empty()).then(|| class.container.join("::"));
            self.add(Completion {
                detail,
                ..Completion::new(kind, label, text).target(Target::Class(id))
            });
        }
    }

    fn packages(&mut self, prefix: &[Name]) {
        let (scope, place) = (self.scope, self.probe.place());
        if !scope.dialect.grammar().has_ocl2_syntax {
            return;
        }
        for (package, id) in scope.model.packages.iter().zip(0..) {
            let path = [prefix, std::slice::from_ref(&package.name)].concat();
            if scope.model.package_named(&place, &path) == Some(PackageId(id)) {
                self.add(
                    Completion::named(CompletionKind::Package, &package.name)
                        .target(Target::Package(PackageId(id))),
                );
            }
        }
        let aliases = scope
            .imports
            .iter()
            .filter_map(|it| it.import.alias.as_ref());
        for alias in aliases.filter(|_| prefix.is_empty()) {
            self.add(Completion::named(CompletionKind::Package, &alias.text));
        }
    }
}
