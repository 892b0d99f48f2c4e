//! USE's statements.

use super::{Call, Variable};
use crate::SyntaxKind::{
    ASSIGN_STMT, BLOCK, COMMAND, CREATE_STMT, DECLARE_STMT, DESTROY_STMT, ENTER_STMT, EXIT_STMT,
    EXPR_STMT, FOR_STMT, IF_STMT, INSERT_KW, LET_STMT, LINK_STMT, PATH, QUALIFIER_VALUES,
    QUERY_STMT, TYPE, VARIABLE, WHILE_STMT,
};
use crate::{Node, Token};

/// A node that is called a block or a body here holds further statements.
#[derive(Debug, Clone)]
pub enum Statement<'a> {
    Block(Node<'a>),
    Declare(Vec<Variable<'a>>),
    Let(Option<Variable<'a>>),
    Assign {
        target: Option<Node<'a>>,
        value: Option<Node<'a>>,
    },
    Create(Creation<'a>),
    Destroy(Vec<Node<'a>>),
    /// `insert` or `delete`.
    Link {
        is_insert: bool,
        ends: Option<LinkEnds<'a>>,
        association: Option<Token<'a>>,
    },
    If {
        condition: Option<Node<'a>>,
        then: Option<Node<'a>>,
        otherwise: Option<Node<'a>>,
    },
    For {
        variable: Option<Variable<'a>>,
        source: Option<Node<'a>>,
        body: Option<Node<'a>>,
    },
    While {
        condition: Option<Node<'a>>,
        body: Option<Node<'a>>,
    },
    /// `openter object operation(arguments)`
    Enter {
        object: Option<Node<'a>>,
        call: Option<Call<'a>>,
    },
    /// `opexit`, with the result.
    Exit(Option<Node<'a>>),
    Expression(Option<Node<'a>>),
    /// `? expression`
    Query(Option<Node<'a>>),
}

impl<'a> Statement<'a> {
    pub fn cast(node: Node<'a>) -> Option<Statement<'a>> {
        let first = || node.expression();
        let second = || node.expressions().nth(1);
        let variable = || Variable::all_in(node).next();

        Some(match node.kind() {
            BLOCK => Statement::Block(node),
            DECLARE_STMT => Statement::Declare(Variable::all_in(node).collect()),
            LET_STMT => Statement::Let(variable()),
            ASSIGN_STMT => Statement::Assign {
                target: first(),
                value: second(),
            },
            CREATE_STMT => Statement::Create(Creation { node }),
            DESTROY_STMT => Statement::Destroy(node.expressions().collect()),
            LINK_STMT => Statement::Link {
                is_insert: node.has(INSERT_KW),
                ends: LinkEnds::all_in(node).next(),
                association: node.child(PATH).and_then(|path| path.names().last()),
            },
            IF_STMT => Statement::If {
                condition: first(),
                then: node.child(BLOCK),
                otherwise: node.children_of(BLOCK).nth(1),
            },
            FOR_STMT => Statement::For {
                variable: variable(),
                source: first(),
                body: node.child(BLOCK),
            },
            WHILE_STMT => Statement::While {
                condition: first(),
                body: node.child(BLOCK),
            },
            ENTER_STMT => Statement::Enter {
                object: first(),
                call: second().map(Call::new),
            },
            EXIT_STMT => Statement::Exit(first()),
            EXPR_STMT => Statement::Expression(first()),
            QUERY_STMT => Statement::Query(first()),
            _ => return None,
        })
    }

    /// The statements that a child of a block or a script stands for: itself, or those on its line.
    pub fn nodes_in(child: Node<'a>) -> impl Iterator<Item = Node<'a>> {
        let on_line = child.children().filter(move |_| child.kind() == COMMAND);
        on_line
            .chain([child])
            .filter(|node| node.kind().is_statement())
    }
}

/// The statement `create a, b : T`, or the expression `new T(name)`.
#[derive(Debug, Clone, Copy)]
pub struct Creation<'a> {
    pub node: Node<'a>,
}

impl<'a> Creation<'a> {
    pub fn class(self) -> Option<Node<'a>> {
        self.node.child(TYPE)
    }

    /// What a `create` calls its objects.
    pub fn variables(self) -> impl Iterator<Item = Token<'a>> {
        self.node.children_of(VARIABLE).filter_map(Node::name)
    }

    /// What a `new` calls its object.
    pub fn object_name(self) -> Option<Node<'a>> {
        self.node.expression()
    }

    /// What follows `between`.
    pub fn ends(self) -> Option<LinkEnds<'a>> {
        LinkEnds::all_in(self.node).next()
    }
}

views! {
    /// `(a{qualifier}, b)`
    LinkEnds = LINK_ENDS;
}

#[derive(Debug, Clone)]
pub struct LinkEnd<'a> {
    pub object: Node<'a>,
    pub qualifiers: Vec<Node<'a>>,
}

impl<'a> LinkEnds<'a> {
    pub fn ends(self) -> Vec<LinkEnd<'a>> {
        let mut ends: Vec<LinkEnd<'a>> = Vec::new();
        for child in self.node.children() {
            if child.kind() != QUALIFIER_VALUES {
                ends.push(LinkEnd {
                    object: child,
                    qualifiers: Vec::new(),
                });
            } else if let Some(end) = ends.last_mut() {
                end.qualifiers.extend(child.expressions());
            }
        }
        ends
    }
}
