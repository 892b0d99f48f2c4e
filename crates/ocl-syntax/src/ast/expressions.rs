//! Every kind of expression.

use super::{Call, Creation, Operation, Variable};
use crate::SyntaxKind::{
    BINARY_EXPR, COLLECTION_LITERAL, ELSEIF_KW, HASH_LITERAL, IF_EXPR, IF_KW, LET_EXPR, LITERAL,
    MAP_ENTRY, MAP_LITERAL, MESSAGE_LIST, NAME_EXPR, NAV_EXPR, NEW_EXPR, OBJECT_EXPR, PAREN_EXPR,
    PREFIX_EXPR, RANGE, SHADOW_EXPR, TUPLE_LITERAL, TYPE, TYPE_EXPR,
};
use crate::{Node, Token};

#[derive(Debug, Clone, Copy)]
pub enum Expr<'a> {
    /// A name with no source.
    Name(Call<'a>),
    Navigation(Call<'a>),
    Operation(Operation<'a>),
    Literal(Literal<'a>),
    /// With what stands inside.
    Parenthesized(Option<Node<'a>>),
    If(If<'a>),
    Let(Let<'a>),
    /// `#red`, with its name.
    HashLiteral(Option<Token<'a>>),
    /// `@name`, with its name.
    Object(Option<Token<'a>>),
    /// A type with arguments as a value, such as `Set(Integer)`.
    Type(Option<Node<'a>>),
    Collection(CollectionLiteral<'a>),
    Map(MapLiteral<'a>),
    Tuple(TupleLiteral<'a>),
    Shadow(Shadow<'a>),
    New(Creation<'a>),
    Messages(MessageList<'a>),
    /// The parser found no expression here.
    Missing,
}

impl<'a> Expr<'a> {
    pub fn new(node: Node<'a>) -> Expr<'a> {
        match node.kind() {
            NAME_EXPR => Expr::Name(Call::new(node)),
            NAV_EXPR => Expr::Navigation(Call::new(node)),
            BINARY_EXPR | PREFIX_EXPR => {
                Operation::new(node).map_or(Expr::Missing, Expr::Operation)
            }
            LITERAL => Expr::Literal(Literal { node }),
            PAREN_EXPR => Expr::Parenthesized(node.expression()),
            IF_EXPR => Expr::If(If { node }),
            LET_EXPR => Expr::Let(Let { node }),
            HASH_LITERAL => Expr::HashLiteral(node.name()),
            OBJECT_EXPR => Expr::Object(node.name()),
            TYPE_EXPR => Expr::Type(node.child(TYPE)),
            COLLECTION_LITERAL => Expr::Collection(CollectionLiteral { node }),
            MAP_LITERAL => Expr::Map(MapLiteral { node }),
            TUPLE_LITERAL => Expr::Tuple(TupleLiteral { node }),
            SHADOW_EXPR => Expr::Shadow(Shadow { node }),
            NEW_EXPR => Expr::New(Creation { node }),
            MESSAGE_LIST => Expr::Messages(MessageList { node }),
            _ => Expr::Missing,
        }
    }
}

views! {
    /// A number, a keyword, or one or more strings.
    Literal = LITERAL;
    If = IF_EXPR;
    Let = LET_EXPR;
    CollectionLiteral = COLLECTION_LITERAL;
    MapLiteral = MAP_LITERAL;
    TupleLiteral = TUPLE_LITERAL;
    /// `Person{name = 'x'}` or `Date{'2020-01-01'}`.
    Shadow = SHADOW_EXPR;
    /// Calls separated by commas, after `called:` or `do`.
    MessageList = MESSAGE_LIST;
}

/// The `if` or an `elseif`, with its condition and its branch.
#[derive(Debug, Clone, Copy)]
pub struct Arm<'a> {
    pub keyword: Token<'a>,
    pub condition: Option<Node<'a>>,
    pub then: Option<Node<'a>>,
}

impl<'a> If<'a> {
    pub fn arms(self) -> impl Iterator<Item = Arm<'a>> {
        let mut parts = self.node.expressions();
        let keywords = self
            .node
            .tokens()
            .filter(|token| matches!(token.kind, IF_KW | ELSEIF_KW));
        keywords.map(move |keyword| Arm {
            keyword,
            condition: parts.next(),
            then: parts.next(),
        })
    }

    pub fn otherwise(self) -> Option<Node<'a>> {
        self.node.expressions().nth(2 * self.arms().count())
    }
}

impl<'a> Let<'a> {
    pub fn variables(self) -> impl Iterator<Item = Variable<'a>> + Clone {
        Variable::all_in(self.node)
    }

    pub fn body(self) -> Option<Node<'a>> {
        self.node.expression()
    }
}

#[derive(Debug, Clone, Copy)]
pub enum CollectionItem<'a> {
    Value(Node<'a>),
    /// `first..last`
    Range(Option<Node<'a>>, Option<Node<'a>>),
}

impl<'a> CollectionLiteral<'a> {
    /// What stands before the braces.
    pub fn ty(self) -> Option<Node<'a>> {
        self.node.child(TYPE)
    }

    pub fn items(self) -> impl Iterator<Item = CollectionItem<'a>> {
        self.node.children().filter_map(|child| match child.kind() {
            TYPE => None,
            RANGE => Some(CollectionItem::Range(
                child.expression(),
                child.expressions().nth(1),
            )),
            _ => Some(CollectionItem::Value(child)),
        })
    }
}

impl<'a> MapLiteral<'a> {
    pub fn ty(self) -> Option<Node<'a>> {
        self.node.child(TYPE)
    }

    /// Each key with its value.
    pub fn entries(self) -> impl Iterator<Item = (Option<Node<'a>>, Option<Node<'a>>)> {
        let entries = self.node.children_of(MAP_ENTRY);
        entries.map(|entry| (entry.expression(), entry.expressions().nth(1)))
    }
}

impl<'a> TupleLiteral<'a> {
    pub fn ty(self) -> Option<Node<'a>> {
        self.node.child(TYPE)
    }

    pub fn parts(self) -> impl Iterator<Item = Variable<'a>> {
        Variable::all_in(self.node)
    }
}

impl<'a> Shadow<'a> {
    pub fn ty(self) -> Option<Node<'a>> {
        self.node.child(TYPE)
    }

    /// The values that name no property.
    pub fn texts(self) -> impl Iterator<Item = Node<'a>> {
        self.node.expressions()
    }

    pub fn parts(self) -> impl Iterator<Item = Variable<'a>> {
        Variable::all_in(self.node)
    }
}

impl<'a> MessageList<'a> {
    pub fn messages(self) -> impl Iterator<Item = Node<'a>> {
        self.node.expressions()
    }
}
