//! Names with no source before them: variables, types, packages, literals, states and associations.

use ocl_model::{ClassKind, Declarations, Name, StateKind};
use ocl_semantics::{AssociationId, ClassId, ClassInfo, PackageId, Pattern, Target, Type, library};
use ocl_syntax::SyntaxKind::{BETWEEN_KW, FROM_KW, INTO_KW};
use ocl_syntax::ast::{self, Call, TypeRole};
use ocl_syntax::{Token, spell_name};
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

impl Wanted {
    fn takes(self, class: &ClassInfo) -> bool {
        match self {
            Wanted::AnyType => true,
            Wanted::Classes => !matches!(class.kind, ClassKind::Enum | ClassKind::Alias(_)),
            Wanted::Concrete => class.kind == ClassKind::Class && !class.is_abstract,
        }
    }
}

impl Completer<'_> {
    pub(super) fn name_expression(&mut self) {
        let prefix = self.prefix();
        match self.argument_pattern() {
            Some((Pattern::State, source)) => self.states(&source, &prefix),
            Some((Pattern::Meta(_), source)) => self.type_argument(source.flattened(), &prefix),
            _ if self.is_in_typed_literal() => self.types(&prefix),
            _ if !prefix.is_empty() => self.qualified_name(&prefix),
            _ if self
                .spot
                .view_at(1, ast::Trigger::cast)
                .is_some_and(|it| !it.has_keyword()) =>
            {
                self.words("on")
            }
            _ if self.spot.is_in(1, ast::ConstantList::cast) => self.implicit_features(),
            _ if self.entered_object().is_some() && self.follows_expression() => {
                self.entered_operation()
            }
            _ => self.bare_name(),
        }
    }

    /// The call that the word is a whole argument of.
    fn enclosing_call(&self) -> Option<Call<'_>> {
        self.spot.view_at(1, ast::ArgumentList::cast)?;
        self.spot.view_at(2, Call::cast)
    }

    /// What the library asks of the argument at the cursor, and the type of the call's source.
    fn argument_pattern(&self) -> Option<(&'static Pattern, Type)> {
        let call = self.enclosing_call()?;
        let name = call.name?.name();
        let sources = match call.source {
            Some(_) => Vec::from_iter(self.probe.receiver(&call)),
            None => self.probe.implicit_sources().cloned().collect(),
        };

        for source in &sources {
            let mut overloads = self.scope.library_operations(source, &name);
            if let Some((_, pattern)) = overloads.find_map(|it| it.0.parameters.first()) {
                return Some((pattern, source.clone()));
            }
        }
        None
    }

    /// USE's literals that take a type, such as `oclUndefined(T)`.
    fn is_in_typed_literal(&self) -> bool {
        let callee = self.enclosing_call().and_then(|call| call.name);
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
        let Completer { probe, scope, .. } = *self;
        let value = |name: &str, ty| {
            Completion::named(CompletionKind::Variable, name).detail(scope.show(ty))
        };
        for variable in probe.variables() {
            let item = match Signature::of_function(scope, &probe.typed, variable) {
                Some(signature) => self.call(&variable.name, signature, "$0"),
                None => value(&variable.name, &variable.ty),
            };
            self.add(item);
        }

        if scope.rules.keeps_self_when_named
            && let Some(&this) = probe.typed.selves.first()
        {
            self.add(value("self", &probe.typed[this].ty));
        }
    }

    fn implicit_features(&mut self) {
        for source in self.probe.implicit_sources() {
            self.features(source);
        }
    }

    /// After `openter object`.
    fn entered_operation(&mut self) {
        let object = self
            .entered_object()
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
        let other = match ast::Statement::cast(around) {
            Some(ast::Statement::Assign { target, .. }) => target?,
            _ => ast::Operation::cast(around)?.left?,
        };

        let other = self.probe.expression(other)?;
        let class = self.probe.typed[other].ty.as_class()?;
        (self.scope[class].kind == ClassKind::Enum).then_some(class)
    }

    fn expected_literals(&mut self) {
        if let Some(class) = self.expected_enumeration()
            && let Some(owner) = spell_class(self.scope, &self.probe.place(), class)
        {
            self.literals(class, &format!("{owner}::"));
        }
    }

    pub(super) fn hash_literals(&mut self) {
        if let Some(class) = self.expected_enumeration() {
            return self.literals(class, "");
        }
        for class in self.scope.model.class_ids() {
            self.literals(class, "");
        }
    }

    fn literals(&mut self, class: ClassId, prefix: &str) {
        let enumeration = &self.scope[class];
        for ((name, _), index) in enumeration.literals.iter().zip(0..) {
            let label = format!("{prefix}{name}");
            let text = format!("{prefix}{}", spell_name(name));
            let mut item = Completion::new(CompletionKind::Literal, label, text)
                .detail(enumeration.name.as_str());
            item.filter = Some(name.to_string());
            self.add(item.target(Target::Literal(class, index)));
        }
    }

    fn qualified_name(&mut self, prefix: &[Name]) {
        if let Some(owner) = self.probe.type_at_path(prefix) {
            if let Some(class) = owner.as_class() {
                self.literals(class, "");
            }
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
        for &class in source.classes() {
            for id in scope.model.states_of(class) {
                let mut outward = std::iter::successors(scope[id].parent, |&id| scope[id].parent);
                let parent = outward.find(|&id| scope[id].kind != StateKind::Region);
                let parent = parent.map(|id| &scope[id].name);

                let can_be_tested = matches!(scope[id].kind, StateKind::Normal | StateKind::Final);
                if can_be_tested && prefix.last().is_none_or(|last| parent == Some(last)) {
                    let mut item = Completion::named(CompletionKind::State, &scope[id].name);
                    item.detail = parent.map(Name::to_string);
                    self.add(item.target(Target::State(id)));
                }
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
        let Some(&holder) = self.spot.ancestors.get(1) else {
            return;
        };
        let prefix = self.prefix();

        // `context A inv`, half typed, reads as a name for `self` and a class.
        if prefix.is_empty()
            && ast::ContextDecl::cast(holder).is_some_and(ast::ContextDecl::lacks_colon)
        {
            return self.keywords();
        }

        match TypeRole::within(holder) {
            TypeRole::Context => self.context_path(&prefix),
            TypeRole::AssociationEnd if prefix.is_empty() => return self.association_part(),
            TypeRole::AssociationEnd | TypeRole::Supertype | TypeRole::Exception => {
                self.classes(Wanted::Classes, &prefix)
            }
            TypeRole::Created => self.classes(Wanted::Concrete, &prefix),
            TypeRole::Other => return self.types(&prefix),
        }
        self.packages(&prefix);
    }

    /// The last name of a header that a parameter list, a type or `derive` follows.
    pub(super) fn context_member(&mut self) {
        let context = self.spot.view_at(0, ast::ContextDecl::cast);
        let owner = context.and_then(ast::ContextDecl::owner);
        let path = owner.into_iter().flat_map(ocl_syntax::Node::names);
        self.context_path(&path.map(Token::name).collect::<Vec<_>>());
    }

    fn context_path(&mut self, prefix: &[Name]) {
        if let Some(owner) = self.probe.type_at_path(prefix) {
            self.context_features(&owner);
        }
        self.classes(Wanted::Classes, prefix);
        self.unseen_names(prefix, CompletionKind::Class, |unit| {
            unit.classes.iter().map(|it| &it.name.text).collect()
        });
    }

    pub(super) fn association_part(&mut self) {
        if !ast::Association::has_between(self.probe.root()) {
            self.words("between");
        } else if self.starts_line() || self.previous_kind() == Some(BETWEEN_KW) {
            self.classes(Wanted::Classes, &[]);
            self.words("end");
        } else {
            self.words("role ordered subsets redefines union qualifier derived");
        }
    }

    pub(super) fn path_position(&mut self) {
        if let Some(ast::Statement::Link { is_insert, .. }) =
            self.spot.view_at(1, ast::Statement::cast)
        {
            match self.previous_kind() {
                Some(INTO_KW | FROM_KW) => self.associations(),
                _ if is_insert => self.words("into"),
                _ => self.words("from"),
            }
        } else if self.spot.is_in(1, ast::PackageStart::cast) {
            let prefix = self.prefix();
            self.packages(&prefix);
            self.unseen_names(&prefix, CompletionKind::Package, |unit| {
                unit.packages.iter().map(|it| &it.name.text).collect()
            });
        }
    }

    fn associations(&mut self) {
        for (association, id) in self.scope.model.associations.iter().zip(0..) {
            let ends: Vec<_> = association.ends.iter().map(|it| it.name.as_str()).collect();
            let item = Completion::named(CompletionKind::Association, &association.name);
            let item = item.detail(format!("({})", ends.join(", ")));
            self.add(item.target(Target::Association(AssociationId(id))));
        }
    }

    /// A new file has no model until its first header names something that one declares.
    fn unseen_names(
        &mut self,
        prefix: &[Name],
        kind: CompletionKind,
        names: fn(&Declarations) -> Vec<&Name>,
    ) {
        const MAX_MODELS: usize = 8;
        if !prefix.is_empty() || !self.scope.model.classes.is_empty() {
            return;
        }

        let db = self.db;
        for model in nearby_models(db, self.scope.file).take(MAX_MODELS) {
            for unit in declaring_units(db, model) {
                for name in names(unit) {
                    self.add(Completion::named(kind, name).detail(model.name(db)));
                }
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
                if self.scope.model.type_named(&place, &[], ty.name).is_some() {
                    self.add(item);
                }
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
        let scope = self.scope;
        let place = self.probe.place();

        for id in scope.model.class_ids() {
            let class = &scope[id];
            if !wanted.takes(class) {
                continue;
            }

            let text = if prefix.is_empty() {
                spell_class(scope, &place, id)
            } else if scope.model.class_named(&place, prefix, &class.name) == Some(id) {
                Some(spell_name(&class.name))
            } else {
                None
            };
            let Some(text) = text else { continue };

            let kind = match class.kind {
                ClassKind::Enum => CompletionKind::Enum,
                _ => CompletionKind::Class,
            };
            let label = if text.contains("::") {
                text.clone()
            } else {
                class.name.to_string()
            };
            let mut item = Completion::new(kind, label, text).target(Target::Class(id));
            if !class.container.is_empty() {
                item.detail = Some(class.container.join("::"));
            }
            self.add(item);
        }
    }

    fn packages(&mut self, prefix: &[Name]) {
        let scope = self.scope;
        let place = self.probe.place();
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

        for resolved in scope.imports.iter() {
            if prefix.is_empty()
                && let Some(alias) = &resolved.import.alias
            {
                self.add(Completion::named(CompletionKind::Package, &alias.text));
            }
        }
    }
}
