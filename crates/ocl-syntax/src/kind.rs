//! The kinds of tokens and nodes.

macro_rules! kinds {
    (
        punctuation { $($mark:ident $mark_text:literal)* }
        keywords { $($keyword:ident $keyword_text:literal)* }
        others { $($(#[$doc:meta])* $other:ident)* }
    ) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[repr(u16)]
        pub enum SyntaxKind { $($mark,)* $($keyword,)* $($(#[$doc])* $other,)* }

        impl SyntaxKind {
            pub(crate) const ALL: &[SyntaxKind] = &[$(Self::$mark,)* $(Self::$keyword,)* $(Self::$other,)*];

            /// The text of a keyword or a punctuation mark.
            #[inline]
            pub fn spelling(self) -> Option<&'static str> {
                match self {
                    $(Self::$mark => Some($mark_text),)*
                    $(Self::$keyword => Some($keyword_text),)*
                    _ => None,
                }
            }

            /// Most keywords are also names. In the tree, one that stands as a name is an `IDENT`.
            #[inline]
            pub fn is_keyword(self) -> bool {
                matches!(self, $(Self::$keyword)|*)
            }

            pub fn from_keyword(word: &str) -> Option<SyntaxKind> {
                // Most names have no keyword of their initial and length, which saves comparing them.
                const LENGTHS: [u32; 256] = lengths_by_initial(&[$($keyword_text,)*]);
                let lengths = LENGTHS[usize::from(*word.as_bytes().first()?)];
                if word.len() >= 32 || lengths & (1 << word.len()) == 0 {
                    return None;
                }

                match word {
                    $($keyword_text => Some(Self::$keyword),)*
                    _ => None,
                }
            }
        }
    };
}

/// For each first byte, a bit for the length of each word that starts with it.
const fn lengths_by_initial(words: &[&str]) -> [u32; 256] {
    let mut lengths = [0; 256];
    let mut index = 0;
    while index < words.len() {
        let word = words[index].as_bytes();
        lengths[word[0] as usize] |= 1 << word.len();
        index += 1;
    }
    lengths
}

kinds! {
    punctuation {
        L_PAREN "(" R_PAREN ")" L_BRACKET "[" R_BRACKET "]" L_BRACE "{" R_BRACE "}"
        COMMA "," SEMICOLON ";" COLON ":" COLON2 "::" ASSIGN ":=" DOT "." DOT2 ".." ARROW "->"
        SAFE_DOT "?." SAFE_ARROW "?->" QUESTION "?" PIPE "|" AT "@" HASH "#" CARET "^" CARET2 "^^"
        PLUS "+" MINUS "-" STAR "*" SLASH "/" EQ "=" EQ2 "==" NEQ "<>" LT "<" LE "<=" GT ">" GE ">="
        BANG "!" BANG_EQ "!=" AMP "&" AMP2 "&&" PIPE2 "||" PERCENT "%" FAT_ARROW "=>"
    }
    keywords {
        AND_KW "and" OR_KW "or" XOR_KW "xor" IMPLIES_KW "implies" NOT_KW "not"
        AND2_KW "and2" OR2_KW "or2" XOR2_KW "xor2" IMPLIES2_KW "implies2" NOT2_KW "not2"
        DIV_KW "div" MOD_KW "mod" IF_KW "if" THEN_KW "then" ELSE_KW "else" ELSEIF_KW "elseif" ENDIF_KW "endif"
        LET_KW "let" IN_KW "in" WITH_KW "with" TRUE_KW "true" FALSE_KW "false" NULL_KW "null" INVALID_KW "invalid"

        IMPORT_KW "import" INCLUDE_KW "include" LIBRARY_KW "library" PACKAGE_KW "package"
        ENDPACKAGE_KW "endpackage" CONTEXT_KW "context" INV_KW "inv" PRE_KW "pre" POST_KW "post" BODY_KW "body"
        DEF_KW "def" INIT_KW "init" DERIVE_KW "derive" STATIC_KW "static" ATTR_KW "attr" OPER_KW "oper"

        INVARIANT_KW "invariant" CALLED_KW "called" ACTION_KW "action" EVENT_KW "event" ON_KW "on"
        CONSTANT_KW "constant" EXECUTABLE_KW "executable" OPERATIONAL_KW "operational" LOOSE_KW "loose"
        PUBLIC_KW "public" PROTECTED_KW "protected" PRIVATE_KW "private" READ_KW "read" WRITE_KW "write"

        MODEL_KW "model" ENUM_KW "enum" ABSTRACT_KW "abstract" CLASS_KW "class" DATA_TYPE_KW "dataType"
        SIGNAL_KW "signal" ASSOCIATION_KW "association" AGGREGATION_KW "aggregation" COMPOSITION_KW "composition"
        ASSOCIATIONCLASS_KW "associationclass" ASSOCIATION_CLASS_KW "associationClass" BETWEEN_KW "between"
        ATTRIBUTES_KW "attributes" OPERATIONS_KW "operations" CONSTRAINTS_KW "constraints" END_KW "end"
        ROLE_KW "role" ORDERED_KW "ordered" SUBSETS_KW "subsets" REDEFINES_KW "redefines" UNION_KW "union"
        DERIVED_KW "derived" QUALIFIER_KW "qualifier" EXISTENTIAL_KW "existential" FROM_KW "from"
        STATEMACHINES_KW "statemachines" PSM_KW "psm" STATES_KW "states" TRANSITIONS_KW "transitions"

        BEGIN_KW "begin" DECLARE_KW "declare" NEW_KW "new" CREATE_KW "create" DESTROY_KW "destroy"
        INSERT_KW "insert" INTO_KW "into" DELETE_KW "delete" FOR_KW "for" WHILE_KW "while" DO_KW "do"
        SET_KW "set" ASSIGN_KW "assign" OPENTER_KW "openter" OPEXIT_KW "opexit"

        MODULE_KW "module" DATATYPE_KW "datatype" PRIMITIVE_KW "primitive" EXTENDS_KW "extends"
        ATTRIBUTE_KW "attribute" PROPERTY_KW "property" OPERATION_KW "operation" DEFINITION_KW "definition"
        CALLABLE_KW "callable" PRECONDITION_KW "precondition" POSTCONDITION_KW "postcondition"
        DERIVATION_KW "derivation" INITIAL_KW "initial" LITERAL_KW "literal" THROWS_KW "throws" KEY_KW "key"
        ANNOTATION_KW "annotation" DOCUMENTATION_KW "documentation" SYSML_KW "sysml" OPPOSITE_KW "opposite"
    }
    others {
        WHITESPACE LINE_COMMENT BLOCK_COMMENT
        /// A name, plain or quoted as `_'any text'`.
        IDENT
        INT REAL STRING DOUBLE_QUOTED CURLY_QUOTED
        /// `/'any text'/`, the value in an OCLinEcore annotation.
        BLOCK_STRING
        UNKNOWN EOF

        SOURCE_FILE
        /// Tokens that the parser skipped.
        ERROR
        /// White space and comments at the end of the file.
        TRAILER

        IMPORT PATH
        /// The line `package a::b`. What it encloses follows as further items, up to `PACKAGE_END`.
        PACKAGE_START
        PACKAGE_END
        /// A `context`, `operations`, `action` or `event` header with its constraints.
        CONTEXT
        CONSTRAINT
        /// The `('text')` after a constraint's name.
        MESSAGE
        CONSTANT
        /// `on` condition `do` messages.
        TRIGGER
        /// Any declared name with an optional parameter list, type and value.
        VARIABLE
        PARAM_LIST
        /// The parameter list before the `::` of a joint action.
        PARTICIPANTS
        RESULT_TYPE TYPE MULTIPLICITY

        MODEL_HEADER CONSTRAINTS_HEADER ANNOTATION ENUM ENUM_MEMBER
        /// A class, data type, signal or association class in USE notation.
        CLASS
        SUPERTYPES ATTRIBUTE OPERATION
        /// The `(a, b)` that a data type's constructor hands to its parent's.
        SUPER_ARGUMENTS
        /// `= expression`, after an operation's signature or `init` or `derive`.
        VALUE
        ASSOCIATION ASSOCIATION_END
        /// `role`, `subsets`, `redefines` or `qualifier`, with what follows it.
        END_OPTION
        STATE_MACHINE STATE TRANSITION
        /// The operation or `create` in a transition.
        TRANSITION_EVENT
        /// A bracketed state invariant, guard or transition postcondition.
        CONDITION

        MODULE_HEADER ECORE_PACKAGE ECORE_CLASS ECORE_FEATURE ECORE_OPERATION ECORE_LITERAL ECORE_ANNOTATION
        ECORE_OPPOSITE ECORE_KEYS TYPE_PARAMS THROWS
        /// `{ ordered !unique }`
        FLAGS

        /// A script line that starts with `!`, or a query.
        COMMAND
        /// Any other script line.
        SHELL_LINE
        BLOCK DECLARE_STMT LET_STMT ASSIGN_STMT CREATE_STMT DESTROY_STMT
        /// `insert` or `delete`.
        LINK_STMT
        IF_STMT FOR_STMT WHILE_STMT EXPR_STMT QUERY_STMT ENTER_STMT EXIT_STMT LINK_ENDS QUALIFIER_VALUES

        /// The root of an expression that stands alone.
        EXPR_ROOT
        ARG_LIST ACCUMULATOR
        /// `[...]` after a name.
        QUALIFIERS
        AT_PRE RANGE MAP_ENTRY

        /// An empty node where an expression should stand.
        MISSING_EXPR
        LITERAL
        /// `#red`
        HASH_LITERAL
        /// `@name`
        OBJECT_EXPR
        /// A path with no source, and optional qualifiers, `@pre` and arguments.
        NAME_EXPR
        /// A source, then `.` or `->`, then the same.
        NAV_EXPR
        TYPE_EXPR COLLECTION_LITERAL MAP_LITERAL TUPLE_LITERAL SHADOW_EXPR
        IF_EXPR LET_EXPR BINARY_EXPR PREFIX_EXPR PAREN_EXPR NEW_EXPR
        /// Calls separated by commas, after `called:` or `do`.
        MESSAGE_LIST
    }
}

impl SyntaxKind {
    pub fn is_trivia(self) -> bool {
        matches!(
            self,
            Self::WHITESPACE | Self::LINE_COMMENT | Self::BLOCK_COMMENT
        )
    }

    pub fn is_comment(self) -> bool {
        matches!(self, Self::LINE_COMMENT | Self::BLOCK_COMMENT)
    }

    pub fn is_expression(self) -> bool {
        self >= Self::MISSING_EXPR
    }

    pub fn is_statement(self) -> bool {
        (Self::BLOCK..=Self::EXIT_STMT).contains(&self)
    }

    pub fn is_navigation(self) -> bool {
        matches!(
            self,
            Self::DOT
                | Self::ARROW
                | Self::SAFE_DOT
                | Self::SAFE_ARROW
                | Self::CARET
                | Self::CARET2
        )
    }
}

impl From<SyntaxKind> for rowan::SyntaxKind {
    fn from(kind: SyntaxKind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}

impl From<rowan::SyntaxKind> for SyntaxKind {
    #[inline]
    fn from(raw: rowan::SyntaxKind) -> SyntaxKind {
        SyntaxKind::ALL
            .get(usize::from(raw.0))
            .copied()
            .unwrap_or(SyntaxKind::ERROR)
    }
}
