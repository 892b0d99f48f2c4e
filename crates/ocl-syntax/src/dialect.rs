//! The dialects, and how their grammars differ.

use std::fmt;

use crate::Lexer;
use crate::SyntaxKind::{
    self, AMP, AMP2, AND_KW, AND2_KW, ATTRIBUTES_KW, BANG_EQ, BEGIN_KW, BETWEEN_KW, CONSTRAINTS_KW,
    CONTEXT_KW, DIV_KW, DO_KW, ELSE_KW, END_KW, ENDIF_KW, EQ, EQ2, FALSE_KW, FAT_ARROW, GE, GT,
    IF_KW, IMPLIES_KW, IMPLIES2_KW, IN_KW, INV_KW, INVALID_KW, INVARIANT_KW, LE, LET_KW, LT, MINUS,
    MOD_KW, NEQ, NOT_KW, NOT2_KW, NULL_KW, OPERATIONS_KW, OR_KW, OR2_KW, PERCENT, PIPE2, PLUS,
    POST_KW, PRE_KW, SLASH, STAR, STATEMACHINES_KW, THEN_KW, TRANSITIONS_KW, TRUE_KW, WRITE_KW,
    XOR_KW, XOR2_KW,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub enum Dialect {
    #[default]
    Ocl2,
    Use,
    Manifesto,
}

impl Dialect {
    pub const ALL: [Dialect; 3] = [Dialect::Ocl2, Dialect::Use, Dialect::Manifesto];

    pub fn name(self) -> &'static str {
        match self {
            Dialect::Ocl2 => "ocl2",
            Dialect::Use => "use",
            Dialect::Manifesto => "manifesto",
        }
    }

    pub fn from_name(name: &str) -> Option<Dialect> {
        Dialect::ALL
            .into_iter()
            .find(|dialect| dialect.name() == name)
    }

    pub fn grammar(self) -> &'static Grammar {
        match self {
            Dialect::Ocl2 => &OCL2,
            Dialect::Use => &USE,
            Dialect::Manifesto => &MANIFESTO,
        }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Every dialect's syntax always parses. This table says which of it to report.
#[derive(Debug)]
pub struct Grammar {
    /// The precedence of `and`, `or` and `xor`.
    logic_levels: [u8; 3],
    /// `invariant:`, `==`, `called:`, `let` functions and the manifesto's other additions.
    pub has_manifesto_syntax: bool,
    /// `?.`, `elseif`, `Map`, `T{p = e}`, `_'name'`, `^`, joined strings, and `let` as an operand.
    pub has_ocl2_syntax: bool,
    /// `//` starts a comment.
    pub has_slash_comments: bool,
    /// `@name` is the object of that name.
    pub has_object_references: bool,
    /// `null(T)`.
    pub has_typed_null: bool,
    /// `Tuple{a : 1}` gives `a` a value, not a type.
    pub has_colon_in_tuples: bool,
    /// `Model#Class` is a qualified name.
    pub has_hash_in_paths: bool,
    /// A class's context may have no constraint.
    pub allows_empty_contexts: bool,
    /// The `constraints` of a `.use` file hold only invariants, preconditions and postconditions.
    pub limits_model_constraints: bool,
    /// No declaration may be named by a word such as `new` or `ordered`.
    pub reserves_statement_words: bool,
    /// An operation that is named like its class is a constructor.
    pub has_constructors: bool,
    /// A state machine has one initial state that nothing leads to, and nothing leaves a final one.
    pub restricts_state_machines: bool,
    /// A result type `void` means that there is no result.
    pub has_void_result: bool,
    /// `a mod b` and `a.div(b)`, besides `a.mod(b)` and `a div b`.
    pub has_both_division_forms: bool,
    /// `f()@pre`, besides `f@pre()`.
    pub allows_late_pre: bool,
}

const OCL2: Grammar = Grammar {
    logic_levels: [4, 3, 2],
    has_manifesto_syntax: false,
    has_ocl2_syntax: true,
    has_slash_comments: false,
    has_object_references: false,
    has_typed_null: false,
    has_colon_in_tuples: false,
    has_hash_in_paths: false,
    allows_empty_contexts: false,
    limits_model_constraints: false,
    reserves_statement_words: false,
    has_constructors: false,
    restricts_state_machines: false,
    has_void_result: true,
    has_both_division_forms: true,
    allows_late_pre: true,
};

const USE: Grammar = Grammar {
    logic_levels: [4, 2, 3],
    has_manifesto_syntax: false,
    has_ocl2_syntax: false,
    has_slash_comments: true,
    has_object_references: true,
    has_typed_null: true,
    has_colon_in_tuples: true,
    has_hash_in_paths: true,
    allows_empty_contexts: true,
    limits_model_constraints: true,
    reserves_statement_words: true,
    has_constructors: true,
    restricts_state_machines: true,
    has_void_result: false,
    has_both_division_forms: false,
    allows_late_pre: false,
};

const MANIFESTO: Grammar = Grammar {
    logic_levels: [2, 2, 2],
    has_manifesto_syntax: true,
    ..OCL2
};

impl Grammar {
    /// Prefix operators bind tighter than every binary one.
    pub const PREFIX_PRECEDENCE: u8 = 9;

    /// Higher binds tighter. All binary operators group to the left.
    pub fn precedence(&self, operator: SyntaxKind) -> Option<u8> {
        let [and, or, xor] = self.logic_levels;
        Some(match operator {
            IMPLIES_KW | IMPLIES2_KW | FAT_ARROW => 1,
            AND_KW | AND2_KW | AMP | AMP2 => and,
            OR_KW | OR2_KW | PIPE2 => or,
            XOR_KW | XOR2_KW => xor,
            EQ | EQ2 | NEQ | BANG_EQ => 5,
            LT | LE | GT | GE => 6,
            PLUS | MINUS => 7,
            STAR | SLASH | DIV_KW | MOD_KW | PERCENT => 8,
            _ => return None,
        })
    }
}

pub(crate) fn is_reserved_in_expressions(kind: SyntaxKind) -> bool {
    matches!(
        kind,
        AND_KW | OR_KW | XOR_KW | IMPLIES_KW | NOT_KW | TRUE_KW | FALSE_KW | NULL_KW
    ) || matches!(kind, IF_KW | THEN_KW | ELSE_KW | ENDIF_KW | LET_KW | IN_KW)
}

pub(crate) fn is_reserved_in_documents(kind: SyntaxKind) -> bool {
    matches!(kind, CONTEXT_KW | INV_KW | PRE_KW | POST_KW)
}

/// Reserved inside a class or statement in USE notation, where these words end an expression.
pub(crate) fn is_reserved_in_classes(kind: SyntaxKind) -> bool {
    matches!(
        kind,
        END_KW | BEGIN_KW | DO_KW | ATTRIBUTES_KW | OPERATIONS_KW | CONSTRAINTS_KW
    ) || matches!(kind, STATEMACHINES_KW | TRANSITIONS_KW | BETWEEN_KW)
}

pub(crate) fn is_ever_reserved(kind: SyntaxKind) -> bool {
    is_reserved_in_expressions(kind)
        || is_reserved_in_documents(kind)
        || matches!(kind, INVALID_KW | NOT2_KW)
}

/// Whether an `.ocl` file that names no dialect is written in the manifesto's.
pub fn uses_manifesto_keywords(text: &str) -> bool {
    const TELLTALES: [&str; 11] = [
        "invariant",
        "called",
        "action",
        "event",
        "operation",
        "constant",
        "executable",
        "loose",
        "public",
        "protected",
        "private",
    ];
    if !TELLTALES.iter().any(|word| text.contains(word)) {
        return false;
    }
    // The words are also ordinary names, so only a parse can tell.
    let has_keyword = Lexer::new(text)
        .any(|(kind, _)| (INVARIANT_KW..=WRITE_KW).contains(&kind) || kind == OPERATIONS_KW);
    has_keyword
        && crate::Parse::new(&text.into(), crate::Language::Ocl, Dialect::Manifesto)
            .has_manifesto_keyword()
}
