//! Imports, contexts, and the declarations of USE notation.

use super::constraint_keyword;
use crate::{Node, SyntaxKind, Token};

views! {
    ImportDecl = IMPORT;
    /// A header with the constraints under it.
    ContextDecl = CONTEXT;
    ConstraintDecl = CONSTRAINT;
    /// A class, an association class, a data type or a signal.
    ClassDecl = CLASS;
    AttributeDecl = ATTRIBUTE;
    OperationDecl = OPERATION;
    /// An attribute's `init` or `derive`, an operation's `= ...`, or an end's `derived`.
    ValueDecl = VALUE;
    EndDecl = ASSOCIATION_END;
    StateDecl = STATE;
    TransitionDecl = TRANSITION;
}

impl<'a> ImportDecl<'a> {
    pub fn alias(self) -> Option<Token<'a>> {
        self.node.name()
    }

    /// With its quotes.
    pub fn uri(self) -> Option<Token<'a>> {
        let single_quoted = self.node.token(SyntaxKind::STRING);
        single_quoted.or(self.node.token(SyntaxKind::DOUBLE_QUOTED))
    }

    /// The package that it names, or the elements that it selects from a file.
    pub fn paths(self) -> impl Iterator<Item = Node<'a>> {
        self.node.children_of(SyntaxKind::PATH)
    }
}

impl<'a> ContextDecl<'a> {
    /// A package's own constraints have none.
    pub fn has_header(self) -> bool {
        self.node.tokens().next().is_some() || self.owner().is_some()
    }

    pub fn owner(self) -> Option<Node<'a>> {
        self.node.child(SyntaxKind::TYPE)
    }

    /// The name of the operation or property.
    pub fn member(self) -> Option<Token<'a>> {
        self.node.name()
    }

    pub fn has_parameters(self) -> bool {
        self.node.child(SyntaxKind::PARAM_LIST).is_some()
    }

    /// A joint action and an event belong to no class.
    pub fn is_action_or_event(self) -> bool {
        self.node.has(SyntaxKind::ACTION_KW) || self.node.has(SyntaxKind::EVENT_KW)
    }

    pub fn participants(self) -> Option<Node<'a>> {
        self.node.child(SyntaxKind::PARTICIPANTS)
    }
}

impl<'a> ConstraintDecl<'a> {
    pub fn keyword(self) -> Option<Token<'a>> {
        constraint_keyword(self.node)
    }

    pub fn has_colon(self) -> bool {
        self.node.has(SyntaxKind::COLON)
    }

    /// OCLinEcore may declare a constraint and leave its expression out, as in `invariant Name;`.
    pub fn has_body(self) -> bool {
        let is_begun = self.has_colon() && !self.node.has(SyntaxKind::SEMICOLON);
        is_begun || self.node.children().next().is_some()
    }

    pub fn is_static(self) -> bool {
        self.node.has(SyntaxKind::STATIC_KW)
    }

    pub fn is_existential(self) -> bool {
        self.node.has(SyntaxKind::EXISTENTIAL_KW)
    }

    /// `executable`, or `operational`, which means the same.
    pub fn is_executable(self) -> bool {
        self.node.has(SyntaxKind::EXECUTABLE_KW) || self.node.has(SyntaxKind::OPERATIONAL_KW)
    }

    pub fn is_loose(self) -> bool {
        self.node.has(SyntaxKind::LOOSE_KW)
    }
}

impl<'a> ClassDecl<'a> {
    pub fn is_abstract(self) -> bool {
        self.node.has(SyntaxKind::ABSTRACT_KW)
    }

    pub fn is_data_type(self) -> bool {
        self.node.has(SyntaxKind::DATA_TYPE_KW)
    }

    pub fn is_signal(self) -> bool {
        self.node.has(SyntaxKind::SIGNAL_KW)
    }

    pub fn is_association_class(self) -> bool {
        self.node.has(SyntaxKind::ASSOCIATIONCLASS_KW)
            || self.node.has(SyntaxKind::ASSOCIATION_CLASS_KW)
    }

    pub fn supertypes(self) -> impl Iterator<Item = Node<'a>> {
        self.node
            .children_of(SyntaxKind::SUPERTYPES)
            .flat_map(Node::children)
    }
}

impl<'a> AttributeDecl<'a> {
    pub fn ty(self) -> Option<Node<'a>> {
        self.node.child(SyntaxKind::TYPE)
    }

    pub fn values(self) -> impl Iterator<Item = ValueDecl<'a>> {
        ValueDecl::all_in(self.node)
    }
}

impl<'a> OperationDecl<'a> {
    pub fn value(self) -> Option<ValueDecl<'a>> {
        ValueDecl::all_in(self.node).next()
    }

    /// `begin ... end`
    pub fn block(self) -> Option<Node<'a>> {
        self.node.child(SyntaxKind::BLOCK)
    }

    /// The parameters that a constructor hands to its parent's.
    pub fn super_arguments(self) -> impl Iterator<Item = Token<'a>> {
        self.node
            .children_of(SyntaxKind::SUPER_ARGUMENTS)
            .flat_map(Node::names)
    }
}

impl<'a> ValueDecl<'a> {
    pub fn is_initial(self) -> bool {
        self.node.has(SyntaxKind::INIT_KW)
    }

    pub fn parameters(self) -> Option<Node<'a>> {
        self.node.child(SyntaxKind::PARAM_LIST)
    }
}

impl<'a> EndDecl<'a> {
    pub fn ty(self) -> Option<Node<'a>> {
        self.node.child(SyntaxKind::TYPE)
    }

    pub fn multiplicity(self) -> Option<Node<'a>> {
        self.node.child(SyntaxKind::MULTIPLICITY)
    }

    pub fn role(self) -> Option<Token<'a>> {
        self.options(SyntaxKind::ROLE_KW).find_map(Node::name)
    }

    pub fn is_ordered(self) -> bool {
        self.node.has(SyntaxKind::ORDERED_KW)
    }

    pub fn is_union(self) -> bool {
        self.node.has(SyntaxKind::UNION_KW)
    }

    pub fn derivation(self) -> Option<ValueDecl<'a>> {
        ValueDecl::all_in(self.node).next()
    }

    pub fn qualifiers(self) -> Option<Node<'a>> {
        let mut options = self.options(SyntaxKind::QUALIFIER_KW);
        options.find_map(|option| option.child(SyntaxKind::PARAM_LIST))
    }

    pub fn subsets(self) -> impl Iterator<Item = Token<'a>> {
        self.options(SyntaxKind::SUBSETS_KW).filter_map(Node::name)
    }

    pub fn redefines(self) -> impl Iterator<Item = Token<'a>> {
        self.options(SyntaxKind::REDEFINES_KW)
            .filter_map(Node::name)
    }

    fn options(self, keyword: SyntaxKind) -> impl Iterator<Item = Node<'a>> {
        let options = self.node.children_of(SyntaxKind::END_OPTION);
        // A role whose keyword was forgotten is only its name.
        let is_bare = |option: &Node<'_>| option.tokens().all(|it| it.kind == SyntaxKind::IDENT);
        options.filter(move |it| it.has(keyword) || keyword == SyntaxKind::ROLE_KW && is_bare(it))
    }
}

impl<'a> StateDecl<'a> {
    /// The `initial` or `final` after its name.
    pub fn kind(self) -> Option<Token<'a>> {
        self.node.names().nth(1)
    }

    pub fn invariant(self) -> Option<Node<'a>> {
        self.node.child(SyntaxKind::CONDITION)
    }
}

impl<'a> TransitionDecl<'a> {
    pub fn source(self) -> Option<Token<'a>> {
        self.node.name()
    }

    pub fn target(self) -> Option<Token<'a>> {
        self.node.names().nth(1)
    }

    /// The name of the operation whose call takes it.
    pub fn trigger(self) -> Option<Token<'a>> {
        self.event()?.name()
    }

    pub fn guard(self) -> Option<Node<'a>> {
        let first = self.node.child(SyntaxKind::CONDITION)?;
        let follows_event = |event: Node| event.range().end() <= first.range().start();
        (!self.event().is_some_and(follows_event)).then_some(first)
    }

    pub fn postcondition(self) -> Option<Node<'a>> {
        let mut conditions = self.node.children_of(SyntaxKind::CONDITION);
        conditions.nth(usize::from(self.guard().is_some()))
    }

    fn event(self) -> Option<Node<'a>> {
        self.node.child(SyntaxKind::TRANSITION_EVENT)
    }
}
