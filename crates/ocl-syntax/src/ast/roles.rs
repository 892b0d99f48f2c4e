//! What a word is for, and what is still missing before it. Completion asks this of half-written text.

use super::MessageList;
use crate::SyntaxKind::{
    ACCUMULATOR, ANNOTATION, ARG_LIST, ASSOCIATION_END, AT_PRE, BEGIN_KW, BLOCK, COMMA, CONDITION,
    CONTEXT, CREATE_STMT, DO_KW, ECORE_ANNOTATION, ELSE_KW, ELSEIF_KW, END_OPTION, ENDIF_KW,
    ENUM_MEMBER, FOR_STMT, HASH_LITERAL, IDENT, IF_EXPR, IF_KW, IF_STMT, IN_KW, L_BRACE, L_BRACKET,
    L_PAREN, LET_EXPR, LET_KW, LINK_ENDS, LITERAL, MESSAGE, NAME_EXPR, NAV_EXPR, NEW_EXPR, ON_KW,
    PATH, QUALIFIERS, R_BRACE, R_BRACKET, R_PAREN, SEMICOLON, SHELL_LINE, SUPERTYPES, THEN_KW,
    THROWS, TRANSITION, TRANSITION_EVENT, TRIGGER, TYPE, VARIABLE, WHILE_KW, WHILE_STMT,
};
use crate::{Node, TextSize, Token};

/// What a node's own names stand for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NameRole {
    /// A feature after `.`, `->` or `^`.
    Navigation,
    /// The `red` of `#red`.
    HashLiteral,
    /// An expression with no source.
    Operand,
    Type,
    /// The name in an option of an association's end, such as `role`.
    EndOption,
    /// A package, an association or what an import selects.
    Path,
    /// The operation or property in a context's header.
    ContextMember,
    /// A state or the triggering operation.
    Transition,
    /// The author chooses it, so that it refers to nothing.
    Free,
    Other,
}

impl NameRole {
    pub fn within(parent: Node<'_>) -> NameRole {
        match parent.kind() {
            NAV_EXPR => NameRole::Navigation,
            HASH_LITERAL => NameRole::HashLiteral,
            NAME_EXPR => NameRole::Operand,
            TYPE => NameRole::Type,
            END_OPTION => NameRole::EndOption,
            PATH => NameRole::Path,
            CONTEXT => NameRole::ContextMember,
            TRANSITION | TRANSITION_EVENT => NameRole::Transition,
            VARIABLE | ACCUMULATOR | ENUM_MEMBER | SHELL_LINE | ANNOTATION | ECORE_ANNOTATION => {
                NameRole::Free
            }
            _ => NameRole::Other,
        }
    }
}

/// What the types that a node holds stand for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TypeRole {
    Context,
    AssociationEnd,
    Supertype,
    Exception,
    /// The class of a new object.
    Created,
    Other,
}

impl TypeRole {
    pub fn within(holder: Node<'_>) -> TypeRole {
        match holder.kind() {
            CONTEXT => TypeRole::Context,
            ASSOCIATION_END => TypeRole::AssociationEnd,
            SUPERTYPES => TypeRole::Supertype,
            THROWS => TypeRole::Exception,
            NEW_EXPR | CREATE_STMT => TypeRole::Created,
            _ => TypeRole::Other,
        }
    }
}

/// The part of an expression or a statement that has begun, and that a keyword or a bracket has yet to end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OpenPart {
    Condition,
    ThenValue,
    /// The `then` of an `if` among messages, which needs no `else`.
    ThenMessages,
    ThenStatements,
    ElseValue,
    LetVariables,
    /// What a loop or a trigger has before its `do`.
    Head,
    /// The statements before an `end`.
    LastStatements,
    /// `new T`, which the ends of a link object may follow.
    Creation,
    Bracket,
}

impl OpenPart {
    /// Goes by the last of the node's own tokens before `offset`.
    pub fn at(node: Node<'_>, offset: TextSize) -> Option<OpenPart> {
        let last = node.tokens().take_while(|it| it.offset < offset).last()?;

        Some(match (node.kind(), last.kind) {
            (IF_EXPR | IF_STMT, IF_KW | ELSEIF_KW) => OpenPart::Condition,
            (IF_EXPR, THEN_KW) if MessageList::all_in(node).next().is_some() => {
                OpenPart::ThenMessages
            }
            (IF_EXPR, THEN_KW) => OpenPart::ThenValue,
            (IF_EXPR, ELSE_KW) => OpenPart::ElseValue,
            (IF_STMT, THEN_KW) => OpenPart::ThenStatements,
            (LET_EXPR, LET_KW | COMMA) => OpenPart::LetVariables,
            (TRIGGER, ON_KW) | (FOR_STMT, IN_KW) | (WHILE_STMT, WHILE_KW) => OpenPart::Head,
            (IF_STMT, ELSE_KW) | (FOR_STMT | WHILE_STMT, DO_KW) => OpenPart::LastStatements,
            (BLOCK, BEGIN_KW | SEMICOLON) => OpenPart::LastStatements,
            (NEW_EXPR, _) => OpenPart::Creation,
            (_, R_PAREN | R_BRACE | R_BRACKET) => return None,
            _ if brackets_expressions(node) => OpenPart::Bracket,
            _ => return None,
        })
    }
}

fn brackets_expressions(node: Node<'_>) -> bool {
    let kind = node.kind();
    let holds_expressions = kind.is_expression()
        || matches!(
            kind,
            ARG_LIST | QUALIFIERS | LINK_ENDS | CONDITION | MESSAGE
        );
    holds_expressions && (node.has(L_PAREN) || node.has(L_BRACE) || node.has(L_BRACKET))
}

/// Whether an expression may end with this token. Its ancestors come innermost first.
pub fn ends_expression(token: Token<'_>, ancestors: &[Node<'_>]) -> bool {
    let mut kinds = ancestors.iter().map(|node| node.kind());
    let Some(parent) = kinds.find(|kind| !matches!(kind, ARG_LIST | QUALIFIERS)) else {
        return false;
    };

    let may_be_last = matches!(token.kind, IDENT | R_PAREN | R_BRACE | R_BRACKET | ENDIF_KW);
    matches!(parent, LITERAL | AT_PRE) || may_be_last && parent.is_expression()
}
