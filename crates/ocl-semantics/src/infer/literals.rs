//! Literals of every kind.

use ocl_model::{ClassKind, CollectionKind, Name};
use ocl_syntax::SyntaxKind::*;
use ocl_syntax::{Fix, Node, TextEdit, TextRange, Token, ast, spell_name, unquote};

use super::Inference;
use crate::{ExprId, ExprKind, Literal, Target, Type, library};
use ocl_workspace::{Code, Diagnostic, nearest_name};

/// The first token, which says what kind of literal this is.
fn head(node: Node<'_>) -> TextRange {
    node.child(TYPE)
        .and_then(Node::name)
        .map_or(node.range(), Token::range)
}

impl Inference<'_> {
    pub(super) fn literal(&mut self, node: Node<'_>) -> ExprId {
        let Some(token) = node.tokens().next() else {
            return self.expression(None);
        };
        let (literal, ty) = match token.kind {
            INT => (Literal::Integer(token.text.into()), Type::Integer),
            REAL => (Literal::Real(token.text.into()), Type::Real),
            TRUE_KW | FALSE_KW => (Literal::Boolean(token.kind == TRUE_KW), Type::Boolean),
            INVALID_KW => (Literal::Invalid, Type::Invalid),
            STAR => (Literal::Unlimited, Type::UnlimitedNatural),
            NULL_KW | QUESTION => (Literal::Null, Type::Void),
            _ => (
                Literal::String(
                    node.tokens()
                        .map(|part| unquote(part.text))
                        .collect::<String>()
                        .into(),
                ),
                Type::String,
            ),
        };
        if token.kind == QUESTION && self.action.is_none() && self.scope.rules.has_ocl2_types {
            self.error(
                Code::TypeMismatch,
                token.range(),
                "`?` stands for any value only in a message, as in `target^operation(?)`",
            );
        }
        let max = self.scope.rules.largest_integer;
        if let Some(max) = max.filter(|&max| {
            token.kind == INT && !token.text.parse().is_ok_and(|number: u64| number <= max)
        }) {
            self.error(
                Code::LimitExceeded,
                node.range(),
                format!("this dialect's largest Integer is {max}"),
            );
        }
        self.push(ExprKind::Literal(literal), ty, node.range(), node.range())
    }

    /// `#red`, the literal of whichever enumeration has one of that name.
    pub(super) fn hash_literal(&mut self, node: Node<'_>) -> ExprId {
        let Some(token) = node.name() else {
            return self.failed(Vec::new(), node.range(), node.range());
        };
        let (scope, name) = (self.scope, token.name());
        let mut candidates = scope.model.literals_named(&name).iter().copied();
        let Some((class, index)) = candidates.next() else {
            let known = scope
                .model
                .classes
                .iter()
                .flat_map(|class| &class.literals)
                .map(|(name, _)| name.as_str());
            if !scope.is_incomplete {
                self.unknown(
                    Code::UnknownName,
                    token,
                    format!("no enumeration has a literal `{name}`"),
                    nearest_name(&name, known),
                );
            }
            return self.failed(Vec::new(), node.range(), token.range());
        };
        if scope.rules.warns_of_legacy_syntax {
            let modern = format!("{}::{}", spell_name(&scope[class].name), spell_name(&name));
            let fix = Fix {
                keeps_meaning: candidates.next().is_none(),
                ..Fix::safe(
                    format!("Write `{modern}`"),
                    vec![TextEdit::replace(node.range(), &modern)],
                )
            };
            self.report(
                Diagnostic::new(
                    Code::LegacySyntax,
                    node.range(),
                    format!("`#{name}` is OCL 1.x; write `{modern}`"),
                )
                .with_fixes([fix]),
            );
        }
        self.push(
            ExprKind::EnumLiteral(class, index),
            Type::class(class),
            node.range(),
            token.range(),
        )
    }

    /// `@name`. Without a snapshot, nothing is known of the object.
    pub(super) fn object(&mut self, node: Node<'_>) -> ExprId {
        let Some(token) = node.name() else {
            return self.failed(Vec::new(), node.range(), node.range());
        };
        let name = token.name();
        let known = self
            .globals
            .get(&name)
            .map(|&id| self.typed[id].ty.clone())
            .or_else(|| self.external(&name));
        if known.is_none() && self.externals.object.is_some() {
            self.error(
                Code::UnknownName,
                token.range(),
                format!("there is no object `{name}`"),
            );
        }
        self.push(
            ExprKind::Object(name),
            known.unwrap_or(Type::Error),
            node.range(),
            token.range(),
        )
    }

    /// The type before the braces, if it has arguments, as in `Set(Integer){}`.
    fn literal_type(&mut self, node: Node<'_>) -> Option<Type> {
        let ty = node.child(TYPE)?;
        let target = library()
            .type_named(ty.name()?.text)
            .map(Target::LibraryType);
        self.typed
            .mentions
            .extend(target.map(|target| (head(node), target)));
        ty.has(L_PAREN).then(|| self.written_type(Some(ty)))
    }

    /// Checks an element against the written type, or else widens the inferred one.
    fn take_element(&mut self, so_far: &mut Type, is_written: bool, element: ExprId) {
        if is_written {
            self.expect(element, so_far, "each element");
        } else if self.ty(element) != so_far {
            *so_far = self.join(so_far.clone(), element, "an earlier element");
        }
    }

    pub(super) fn collection_literal(&mut self, node: Node<'_>) -> ExprId {
        let name = node
            .child(TYPE)
            .and_then(Node::name)
            .map_or("", |name| name.text);
        let kind = CollectionKind::from_name(name).unwrap_or(CollectionKind::Collection);
        if !name.ends_with("Collection") && kind == CollectionKind::Collection {
            let nearest = nearest_name(name, CollectionKind::ALL.map(CollectionKind::name));
            let unknown = Diagnostic::new(
                Code::UnknownType,
                head(node),
                format!("`{name}` is no kind of collection"),
            );
            self.report(crate::explain::suggest(unknown, nearest));
            let parts = node
                .expressions()
                .map(|item| self.expression(Some(item)))
                .collect();
            return self.failed(parts, node.range(), head(node));
        }
        if kind.is_abstract() {
            self.error(
                Code::TypeMismatch,
                head(node),
                format!("`{name}` is abstract; write `Set`, `OrderedSet`, `Bag` or `Sequence`"),
            );
        }
        let written = self.literal_type(node).and_then(|ty| ty.element().cloned());
        let (mut element, is_written) = (written.clone().unwrap_or(Type::Void), written.is_some());
        let mut items = Vec::new();
        for item in node.children().filter(|child| child.kind() != TYPE) {
            let (first, last) = match item.kind() {
                RANGE => (
                    self.range_bound(item.expression()),
                    Some(self.range_bound(item.expressions().nth(1))),
                ),
                _ => (self.expression(Some(item)), None),
            };
            if self.fits(first, &Type::Integer) || last.is_none() {
                self.take_element(&mut element, is_written, first);
            }
            items.push((first, last));
        }
        self.push(
            ExprKind::Collection(kind, items.into()),
            Type::collection(kind, element),
            node.range(),
            TextRange::empty(node.range().start()),
        )
    }

    fn range_bound(&mut self, node: Option<Node<'_>>) -> ExprId {
        let id = self.expression(node);
        self.expect(id, &Type::Integer, "the bound of a range");
        id
    }

    pub(super) fn map_literal(&mut self, node: Node<'_>) -> ExprId {
        let (mut key_type, mut value_type, is_written) = match self.literal_type(node) {
            Some(Type::Map(entry)) => (entry.0.clone(), entry.1.clone(), true),
            _ => (Type::Void, Type::Void, false),
        };
        let mut entries = Vec::new();
        for entry in node.children_of(MAP_ENTRY) {
            let (key, value) = (
                self.expression(entry.expression()),
                self.expression(entry.expressions().nth(1)),
            );
            self.take_element(&mut key_type, is_written, key);
            self.take_element(&mut value_type, is_written, value);
            entries.push((key, value));
        }
        self.push(
            ExprKind::Map(entries.into()),
            Type::map(key_type, value_type),
            node.range(),
            TextRange::empty(node.range().start()),
        )
    }

    pub(super) fn tuple_literal(&mut self, node: Node<'_>) -> ExprId {
        self.literal_type(node);
        let (mut parts, mut types) = (Vec::<(Name, ExprId)>::new(), Vec::new());
        let mut seen = rustc_hash::FxHashSet::default();
        for part in ast::Variable::all_in(node) {
            let written = part.ty.map(|ty| self.written_type(Some(ty)));
            let value = self.expression(part.value);
            let Some(token) = part.name else { continue };
            if let Some(wanted) = &written {
                self.expect(value, wanted, &format!("the part `{}`", token.text));
            }
            if seen.insert(token.name()) {
                types.push((
                    token.name(),
                    written.unwrap_or_else(|| self.ty(value).clone()),
                ));
                parts.push((token.name(), value));
            } else {
                self.error(
                    Code::DuplicateName,
                    token.range(),
                    format!("this tuple already has a part `{}`", token.text),
                );
            }
        }
        self.push(
            ExprKind::Tuple(parts.into()),
            Type::tuple(types),
            node.range(),
            TextRange::empty(node.range().start()),
        )
    }

    /// `Person{name = 'x'}`, or `Date{'2020-01-01'}` for a data type.
    pub(super) fn shadow(&mut self, node: Node<'_>) -> ExprId {
        let (scope, ty) = (self.scope, self.written_type(node.child(TYPE)));
        let mut parts: Vec<_> = node
            .expressions()
            .map(|text| (None, self.expression(Some(text))))
            .collect();
        let is_plain = ty.as_class().is_none_or(|class| {
            scope[class].kind == ClassKind::DataType && scope[class].properties.is_empty()
        });
        let mut given = rustc_hash::FxHashSet::default();
        for part in ast::Variable::all_in(node) {
            let value = self.expression(part.value);
            let Some(name) = part.name.filter(|name| !(is_plain && name.text == "value")) else {
                parts.push((None, value));
                continue;
            };
            let property = scope.property_named(&ty, &name.name());
            match property {
                Some(id) => {
                    if !given.insert(id) {
                        self.error(
                            Code::DuplicateName,
                            name.range(),
                            format!("`{}` already has a value here", name.text),
                        );
                    }
                    self.typed
                        .mentions
                        .push((name.range(), Target::Property(id)));
                    self.expect(
                        value,
                        &scope.feature_type(&ty, &scope[id].owner, &scope[id].ty),
                        &format!("`{}`", name.text),
                    );
                }
                None => self.unknown_feature(&ty, name, None),
            }
            parts.push((property, value));
        }
        self.push(
            ExprKind::Shadow(parts.into()),
            ty,
            node.range(),
            TextRange::empty(node.range().start()),
        )
    }
}
