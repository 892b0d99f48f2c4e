//! Literals of every kind.

use ocl_model::{ClassKind, CollectionKind, Name};
use ocl_syntax::SyntaxKind::{
    FALSE_KW, INT, INVALID_KW, L_PAREN, NULL_KW, QUESTION, REAL, STAR, TRUE_KW,
};
use ocl_syntax::{Fix, Node, TextEdit, TextRange, Token, ast, spell_name, unquote};

use super::Inference;
use crate::{ClassId, ExprId, ExprKind, Literal, Target, Type, library};
use ocl_workspace::{Code, Diagnostic, nearest_name};

impl Inference<'_> {
    pub(super) fn literal(&mut self, written: ast::Literal<'_>) -> ExprId {
        let node = written.node;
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

        // Where the dialect has no `?` at all, the parser has said so.
        let has_messages = self.scope.dialect.grammar().has_ocl2_syntax;
        if token.kind == QUESTION && self.action.is_none() && has_messages {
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

        let name = match token.kind {
            QUESTION => token.range(),
            _ => node.range(),
        };
        self.push(ExprKind::Literal(literal), ty, node.range(), name)
    }

    /// `#red`, the literal of whichever enumeration has one of that name.
    pub(super) fn hash_literal(&mut self, node: Node<'_>, token: Token<'_>) -> ExprId {
        let scope = self.scope;
        let name = token.name();
        let candidates = scope.model.literals_named(&name);
        let remoteness = |class: ClassId| self.place().remoteness(scope[class].origin.file);
        let nearest = candidates
            .iter()
            .min_by_key(|(class, _)| remoteness(*class));
        let Some(&(class, index)) = nearest else {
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
                keeps_meaning: candidates.len() == 1,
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
    pub(super) fn object(&mut self, node: Node<'_>, token: Token<'_>) -> ExprId {
        let name = token.name();
        let known = self
            .globals
            .get(&name)
            .map(|&id| self.typed[id].ty.clone())
            .or_else(|| self.external(&name));

        if self.body.conventions.has_system_state {
            let message = if name == "pre" {
                "`@pre` stands after the property that it applies to, as in `self.size@pre`"
                    .to_owned()
            } else {
                format!("`@{name}` names an object of a running system, so a model cannot use it")
            };
            self.error(Code::UnknownName, node.range(), message);
        } else if known.is_none() && self.externals.object.is_some() {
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
    fn literal_type(&mut self, ty: Option<Node<'_>>) -> Option<Type> {
        let ty = ty?;
        let name = ty.name()?;
        if let Some(declared) = library().type_named(name.text) {
            self.typed
                .mentions
                .push((name.range(), Target::LibraryType(declared)));
        }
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

    pub(super) fn collection_literal(&mut self, literal: ast::CollectionLiteral<'_>) -> ExprId {
        let node = literal.node;
        let token = literal.ty().and_then(Node::name);
        let name = token.map_or("", |token| token.text);
        let head = token.map_or(node.range(), Token::range);

        let kind = CollectionKind::from_name(name).unwrap_or(CollectionKind::Collection);
        if !name.ends_with("Collection") && kind == CollectionKind::Collection {
            let nearest = nearest_name(name, CollectionKind::ALL.map(CollectionKind::name));
            let unknown = Diagnostic::new(
                Code::UnknownType,
                head,
                format!("`{name}` is no kind of collection"),
            );
            self.report(super::suggestions::suggest(unknown, nearest));
            let parts = node
                .expressions()
                .map(|item| self.expression(Some(item)))
                .collect();
            return self.failed(parts, node.range(), head);
        }
        if kind.is_abstract() {
            self.error(
                Code::TypeMismatch,
                head,
                format!("`{name}` is abstract; write `Set`, `OrderedSet`, `Bag` or `Sequence`"),
            );
        }

        let written = self
            .literal_type(literal.ty())
            .and_then(|ty| ty.element().cloned());
        let is_written = written.is_some();
        let mut element = written.unwrap_or(Type::Void);
        let mut items = Vec::new();
        for item in literal.items() {
            let (first, last) = match item {
                ast::CollectionItem::Range(first, last) => {
                    (self.range_bound(first), Some(self.range_bound(last)))
                }
                ast::CollectionItem::Value(value) => (self.expression(Some(value)), None),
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

    pub(super) fn map_literal(&mut self, literal: ast::MapLiteral<'_>) -> ExprId {
        let node = literal.node;
        let (mut key_type, mut value_type, is_written) = match self.literal_type(literal.ty()) {
            Some(Type::Map(entry)) => (entry.0.clone(), entry.1.clone(), true),
            _ => (Type::Void, Type::Void, false),
        };
        let mut entries = Vec::new();
        for (key, value) in literal.entries() {
            let key = self.expression(key);
            let value = self.expression(value);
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

    pub(super) fn tuple_literal(&mut self, literal: ast::TupleLiteral<'_>) -> ExprId {
        let node = literal.node;
        self.literal_type(literal.ty());

        let mut parts = Vec::<(Name, ExprId)>::new();
        let mut types = Vec::new();
        let mut seen = rustc_hash::FxHashSet::default();
        for part in literal.parts() {
            let written = part.ty.map(|ty| self.written_type(Some(ty)));
            let mut value = self.expression(part.value);
            let Some(token) = part.name else { continue };
            if let Some(wanted) = &written {
                value = self.coerce(value, wanted, &format!("the part `{}`", token.text));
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
    pub(super) fn shadow(&mut self, shadow: ast::Shadow<'_>) -> ExprId {
        let node = shadow.node;
        let scope = self.scope;
        let ty = self.written_type(shadow.ty());
        let mut parts: Vec<_> = shadow
            .texts()
            .map(|text| (None, self.expression(Some(text))))
            .collect();
        let is_plain = ty.as_class().is_none_or(|class| {
            scope[class].kind == ClassKind::DataType && scope[class].properties.is_empty()
        });
        let mut given = rustc_hash::FxHashSet::default();
        for part in shadow.parts() {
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
