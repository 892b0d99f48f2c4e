//! The declarations of OCLinEcore.

use crate::{Name, Node, SyntaxKind, Token, unquote};

views! {
    EcorePackage = ECORE_PACKAGE;
    /// A class, a data type or an enumeration.
    EcoreClass = ECORE_CLASS;
    EcoreLiteral = ECORE_LITERAL;
    /// An attribute or a reference.
    EcoreFeature = ECORE_FEATURE;
    EcoreOperation = ECORE_OPERATION;
}

/// The `{ ordered !unique }` of a declaration, which may have none.
#[derive(Debug, Clone, Copy)]
pub struct Flags<'a>(Option<Node<'a>>);

impl<'a> Flags<'a> {
    pub fn of(declaration: Node<'a>) -> Flags<'a> {
        Flags(declaration.child(SyntaxKind::FLAGS))
    }

    /// `Some(false)` for `!name`.
    pub fn get(self, name: &str) -> Option<bool> {
        let mut is_negated = false;
        for token in self.0?.tokens() {
            if token.text == name {
                return Some(!is_negated);
            }
            is_negated = token.kind == SyntaxKind::BANG;
        }
        None
    }

    pub fn has(self, name: &str) -> bool {
        self.get(name) == Some(true)
    }
}

impl<'a> EcorePackage<'a> {
    pub fn prefix(self) -> Option<Token<'a>> {
        self.node.names().nth(1)
    }

    pub fn uri(self) -> Option<Name> {
        quoted_after(self.node, SyntaxKind::EQ)
    }
}

impl<'a> EcoreClass<'a> {
    pub fn is_abstract(self) -> bool {
        self.node.has(SyntaxKind::ABSTRACT_KW)
    }

    pub fn is_enum(self) -> bool {
        self.node.has(SyntaxKind::ENUM_KW)
    }

    pub fn is_data_type(self) -> bool {
        self.node.has(SyntaxKind::DATATYPE_KW)
    }

    pub fn java_class(self) -> Option<Name> {
        quoted_after(self.node, SyntaxKind::COLON)
    }

    pub fn supertypes(self) -> impl Iterator<Item = Node<'a>> {
        self.node
            .children_of(SyntaxKind::SUPERTYPES)
            .flat_map(Node::children)
    }
}

impl EcoreLiteral<'_> {
    /// What stands for it in an instance file, where that is not its name.
    pub fn text(self) -> Option<Name> {
        quoted_after(self.node, SyntaxKind::COLON)
    }
}

impl<'a> EcoreFeature<'a> {
    pub fn is_reference(self) -> bool {
        self.node.has(SyntaxKind::PROPERTY_KW)
    }

    pub fn is_static(self) -> bool {
        self.node.has(SyntaxKind::STATIC_KW)
    }

    pub fn ty(self) -> Option<Node<'a>> {
        self.node.child(SyntaxKind::TYPE)
    }

    /// The name after `#`.
    pub fn opposite(self) -> Option<Token<'a>> {
        self.node.names().nth(1)
    }

    /// `opposite name : Type`
    pub fn implicit_opposite(self) -> Option<Node<'a>> {
        self.node.child(SyntaxKind::ECORE_OPPOSITE)
    }

    pub fn keys(self) -> impl Iterator<Item = Token<'a>> {
        self.node
            .children_of(SyntaxKind::ECORE_KEYS)
            .flat_map(Node::names)
    }

    pub fn default_literal(self) -> Option<Name> {
        quoted_after(self.node, SyntaxKind::EQ)
    }
}

impl<'a> EcoreOperation<'a> {
    pub fn is_static(self) -> bool {
        self.node.has(SyntaxKind::STATIC_KW)
    }

    pub fn parameters(self) -> Option<Node<'a>> {
        self.node.child(SyntaxKind::PARAM_LIST)
    }

    /// The colon with the type after it.
    pub fn result(self) -> Option<Node<'a>> {
        self.node.child(SyntaxKind::RESULT_TYPE)
    }

    pub fn exceptions(self) -> impl Iterator<Item = Node<'a>> {
        self.node
            .children_of(SyntaxKind::THROWS)
            .flat_map(Node::children)
    }
}

/// The text of the first quoted token that follows `marker`.
fn quoted_after(node: Node<'_>, marker: SyntaxKind) -> Option<Name> {
    let mut after = node.tokens().skip_while(|token| token.kind != marker);
    let quoted =
        after.find(|it| matches!(it.kind, SyntaxKind::STRING | SyntaxKind::DOUBLE_QUOTED))?;
    Some(unquote(quoted.text).into())
}
