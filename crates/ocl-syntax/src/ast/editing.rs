//! The parts of the tree that only an editor asks for: keywords, marks and half-written headers.

use super::{
    AttributeDecl, ClassDecl, ConstraintDecl, ContextDecl, EcoreClass, EcoreFeature, EcorePackage,
    OperationDecl, Variable,
};
use crate::SyntaxKind::{
    ACCUMULATOR, ATTRIBUTES_KW, BETWEEN_KW, CLASS_KW, COLON, COMMA, CONSTRAINTS_KW, END_KW, FLAGS,
    INV_KW, INVARIANT_KW, L_BRACE, L_PAREN, ON_KW, OPERATIONS_KW, PIPE, RESULT_TYPE, SEMICOLON,
    STATE, STATEMACHINES_KW,
};
use crate::{Node, TextSize, Token};

views! {
    ModuleHeader = MODULE_HEADER;
    /// The line `package a::b`.
    PackageStart = PACKAGE_START;
    PackageEnd = PACKAGE_END;
    /// `on condition do messages`
    Trigger = TRIGGER;
    /// A type as it is written.
    TypeName = TYPE;
    ArgumentList = ARG_LIST;
    AtPre = AT_PRE;
    /// A `constant` line.
    ConstantList = CONSTANT;
    Association = ASSOCIATION;
    StateMachine = STATE_MACHINE;
    /// `{ ordered !unique }`
    FlagList = FLAGS;
    /// A script line that starts with `!`, or a query.
    Command = COMMAND;
    /// Tokens that the parser skipped.
    Skipped = ERROR;
}

/// The stretches of tokens below a node that the parser skipped.
pub fn skipped_parts(root: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    root.descendants()
        .filter(|&node| Skipped::cast(node).is_some())
}

/// Whether the offset lies past the `{` that opens the members of an OCLinEcore declaration.
pub fn is_in_braces(declaration: Node<'_>, offset: TextSize) -> bool {
    let brace = declaration.token(L_BRACE);
    brace.is_some_and(|brace| brace.offset < offset)
}

impl<'a> ContextDecl<'a> {
    /// The `a` and `b` of `context a, b : T`.
    pub fn self_names(self) -> impl Iterator<Item = Variable<'a>> {
        Variable::all_in(self.node)
    }

    /// Whether a name for `self` lacks the `:` before its class.
    pub fn lacks_colon(self) -> bool {
        self.self_names().next().is_some() && !self.node.has(COLON)
    }

    pub fn result_type(self) -> Option<Node<'a>> {
        self.node.child(RESULT_TYPE)
    }

    pub fn constraints(self) -> impl Iterator<Item = ConstraintDecl<'a>> {
        ConstraintDecl::all_in(self.node)
    }
}

impl ConstraintDecl<'_> {
    pub fn is_invariant(self) -> bool {
        self.keyword()
            .is_some_and(|it| matches!(it.kind, INV_KW | INVARIANT_KW))
    }
}

impl Trigger<'_> {
    pub fn has_keyword(self) -> bool {
        self.node.has(ON_KW)
    }
}

impl<'a> TypeName<'a> {
    /// The `Set` of `Set(T)`, and the like.
    pub fn generic_name(self) -> Option<Token<'a>> {
        self.node.name().filter(|_| self.node.has(L_PAREN))
    }

    /// The parts of a tuple type.
    pub fn parts(self) -> impl Iterator<Item = Variable<'a>> + Clone {
        Variable::all_in(self.node)
    }
}

impl<'a> ArgumentList<'a> {
    pub fn commas(self) -> impl Iterator<Item = Token<'a>> {
        self.node.tokens().filter(|token| token.kind == COMMA)
    }

    /// Whether it names an iterator or an accumulator.
    pub fn has_variables(self) -> bool {
        Variable::all_in(self.node).next().is_some() || self.node.child(ACCUMULATOR).is_some()
    }

    /// The `;` before an accumulator.
    pub fn semicolon(self) -> Option<Token<'a>> {
        self.node.token(SEMICOLON)
    }

    /// The `|` before an iterator's body.
    pub fn pipe(self) -> Option<Token<'a>> {
        self.node.token(PIPE)
    }
}

impl<'a> ClassDecl<'a> {
    pub fn name(self) -> Option<Token<'a>> {
        self.node.name()
    }

    /// Its attributes and operations.
    pub fn features(self) -> impl Iterator<Item = Node<'a>> {
        self.node.children().filter(|&child| {
            AttributeDecl::cast(child).is_some() || OperationDecl::cast(child).is_some()
        })
    }

    pub fn attributes_keyword(self) -> Option<Token<'a>> {
        self.node.token(ATTRIBUTES_KW)
    }

    pub fn operations_keyword(self) -> Option<Token<'a>> {
        self.node.token(OPERATIONS_KW)
    }

    /// The first keyword that must follow the operations.
    pub fn keyword_after_operations(self) -> Option<Token<'a>> {
        let mut tokens = self.node.tokens();
        tokens.find(|it| matches!(it.kind, CONSTRAINTS_KW | STATEMACHINES_KW | END_KW))
    }

    pub fn end_keyword(self) -> Option<Token<'a>> {
        self.node.token(END_KW)
    }
}

impl<'a> Association<'a> {
    pub fn end_keyword(self) -> Option<Token<'a>> {
        self.node.token(END_KW)
    }

    /// Whether an association or association class has come as far as its ends.
    pub fn has_between(declaration: Node<'_>) -> bool {
        declaration.has(BETWEEN_KW)
    }
}

impl<'a> StateMachine<'a> {
    pub fn state_names(self) -> impl Iterator<Item = Token<'a>> {
        self.node.children_of(STATE).filter_map(Node::name)
    }
}

impl<'a> EcorePackage<'a> {
    pub fn name(self) -> Option<Token<'a>> {
        self.node.name()
    }
}

impl<'a> EcoreClass<'a> {
    pub fn name(self) -> Option<Token<'a>> {
        self.node.name()
    }

    /// It is no enumeration or data type.
    pub fn is_class(self) -> bool {
        self.node.has(CLASS_KW)
    }
}

impl<'a> EcoreFeature<'a> {
    /// `{ ordered !unique }`
    pub fn flags(self) -> Option<Node<'a>> {
        self.node.child(FLAGS)
    }
}
