//! The keywords that fit at the cursor.

use ocl_model::Format;
use ocl_syntax::SyntaxKind::{
    ASSIGN, ASSOCIATION_CLASS_KW, ASSOCIATIONCLASS_KW, ATTRIBUTES_KW, CONSTRAINTS_KW, L_BRACE,
    OPERATIONS_KW, R_BRACE, R_BRACKET, R_PAREN, SEMICOLON, STATEMACHINES_KW,
};
use ocl_syntax::ast::{self, OpenPart, Statement};
use ocl_syntax::{Node, Token};

use super::{Completer, Completion, CompletionKind};
use crate::support::enclosing::TokenInTree;

const FEATURE_FLAGS: &str =
    "ordered unique composes derived readonly transient volatile id resolve unsettable";

/// What follows a keyword, in snippet syntax.
fn template(keyword: &str, format: Format, is_statement: bool) -> Option<&'static str> {
    Some(match keyword {
        "if" if is_statement => " $1 then $0 end",
        "if" => " $1 then $2 else $0 endif",
        "let" if is_statement => " ${1:name} = $0",
        "let" => " ${1:name} = $2 in $0",
        "for" => " ${1:x} in $2 do $0 end",
        "while" => " $1 do $0 end",
        "insert" => " ($1) into $0",
        "delete" => " ($1) from $0",
        "Set" | "OrderedSet" | "Bag" | "Sequence" | "Map" | "Tuple" => "{$0\\}",
        "invariant" | "precondition" | "postcondition" if format == Format::OclInEcore => {
            " ${1:Name}: $0;"
        }
        "body" | "derivation" | "initial" if format == Format::OclInEcore => ": $0;",
        "oclUndefined" | "oclEmpty" => "($0)",
        "attribute" | "property" => " ${1:name} : $0;",
        "operation" => " ${1:name}($2) : $0;",
        "inv" | "invariant" => " ${1:Name}: $0",
        "def" => ": ${1:name} : $2 = $0",
        "pre" | "post" | "body" | "called" => ": $0",
        _ => return None,
    })
}

impl Completer<'_> {
    /// Adds each of the keywords, which spaces separate.
    pub(super) fn words(&mut self, keywords: &str) {
        for keyword in keywords.split_whitespace() {
            let item = Completion::new(CompletionKind::Keyword, keyword, keyword);
            match template(keyword, self.scope.format, self.is_at_statement()) {
                Some(rest) if !self.goes_on() => self.add(item.snippet(rest)),
                _ => self.add(item),
            }
        }
    }

    /// Whether more than closing marks follows on the line, so that a template would repeat what is there.
    fn goes_on(&self) -> bool {
        let mut end = self.spot.token.range().end();
        while let Some(next) = TokenInTree::at(self.probe.root(), end) {
            if !next.token.kind.is_trivia() || next.token.text.contains(['\n', '\r']) {
                return !next.token.kind.is_trivia()
                    && !matches!(next.token.kind, R_PAREN | R_BRACE | R_BRACKET | SEMICOLON);
            }
            end = next.token.range().end();
        }
        false
    }

    pub(super) fn at_pre(&mut self) {
        if self.is_after_operation() {
            self.add(Completion::new(CompletionKind::Keyword, "pre", "pre"));
        }
    }

    pub(super) fn expression_keywords(&mut self) {
        let grammar = self.scope.dialect.grammar();
        self.words("not if let true false null Set OrderedSet Bag Sequence Tuple");
        if grammar.has_ocl2_syntax {
            self.words("Map invalid");
        }
        if self.scope.rules.has_typed_literals {
            self.words("oclUndefined oclEmpty");
        }
        if self.previous_kind() == Some(ASSIGN) {
            self.words("new");
        }

        if grammar.has_manifesto_syntax
            && let Some(constraint) = self.spot.view_at(1, ast::ConstraintDecl::cast)
        {
            if constraint.is_invariant() {
                self.words("constant");
            }
            // The manifesto lets a condition be empty, or end with `;`.
            if self.starts_line() {
                self.declaration_keywords();
            }
        }
    }

    pub(super) fn statement_keywords(&mut self) {
        self.words(match self.scope.format {
            Format::Script => {
                "create new set insert delete destroy let openter opexit if for while"
            }
            _ => "declare new insert delete destroy if for while end",
        });
        if self.spot.ancestors.iter().copied().any(is_if_statement) {
            self.words("else end");
        }
    }

    /// Where no name can stand.
    pub(super) fn keywords(&mut self) {
        if self.follows_expression() {
            self.words("and or xor implies");
            if let Some(closers) = self.closers() {
                let first = self.items.len();
                self.words(closers);
                return self.items.rotate_left(first);
            }
            if !self.starts_line() {
                return;
            }
        }

        let is_declared_name = !self.spot.is_in(0, ast::Skipped::cast)
            && !self.spot.is_in(0, ast::FlagList::cast)
            && !self.starts_line();
        if !is_declared_name || self.spot.is_in(0, ast::TypeName::cast) || self.follows_type() {
            let first = self.items.len();
            self.declaration_keywords();
            self.items.rotate_left(first);
        }
    }

    fn follows_type(&self) -> bool {
        self.previous
            .as_ref()
            .is_some_and(|previous| previous.is_in(0, ast::TypeName::cast))
    }

    /// What goes on with the innermost construct that is still open, unless none is.
    fn closers(&self) -> Option<&'static str> {
        let around = &self.previous.as_ref()?.ancestors;
        around.iter().find_map(|&node| self.closers_of(node))
    }

    /// Empty inside brackets, which no keyword closes.
    fn closers_of(&self, node: Node<'_>) -> Option<&'static str> {
        let has_elseif = self.scope.dialect.grammar().has_ocl2_syntax;
        Some(match OpenPart::at(node, self.spot.token.offset)? {
            OpenPart::Condition => "then",
            OpenPart::ThenValue if has_elseif => "else elseif",
            OpenPart::ThenValue => "else",
            OpenPart::ThenMessages => "else endif",
            OpenPart::ThenStatements => "else end",
            OpenPart::ElseValue => "endif",
            OpenPart::LetVariables => "in",
            OpenPart::Head => "do",
            OpenPart::LastStatements => "end",
            OpenPart::Creation => "between",
            OpenPart::Bracket => "",
        })
    }

    fn declaration_keywords(&mut self) {
        match self.scope.format {
            Format::OclInEcore => self.ecore_keywords(),
            Format::Ocl | Format::Use => self.item_keywords(),
            Format::Script if self.probe.root().children().any(is_create_statement) => {
                self.words("between")
            }
            _ => {}
        }
    }

    fn item_keywords(&mut self) {
        let item = self.probe.root();
        let cursor = self.spot.token.offset;
        let is_ahead = |end: Option<Token<'_>>| end.is_none_or(|it| it.offset > cursor);

        if self.spot.ancestor(ast::StateMachine::cast).is_some() {
            self.words("states transitions end");
        } else if ast::ClassDecl::cast(item).is_some_and(|it| is_ahead(it.end_keyword())) {
            self.class_keywords();
        } else if ast::Association::cast(item).is_some_and(|it| is_ahead(it.end_keyword())) {
            self.association_part();
        } else if let Some(context) = ast::ContextDecl::cast(item) {
            self.constraint_keywords(context);
            if context
                .constraints()
                .any(|it| it.node.range().start() < cursor)
            {
                self.file_keywords();
            }
        } else {
            self.file_keywords();
        }
    }

    fn file_keywords(&mut self) {
        self.words("context");
        if self.scope.dialect.grammar().has_manifesto_syntax {
            self.words("operations action event");
        }
        self.words(match self.scope.format {
            Format::Use => {
                "constraints model associationclass aggregation composition dataType signal"
            }
            _ => "package endpackage",
        });
        self.words("import class abstract enum association");
    }

    fn constraint_keywords(&mut self, context: ast::ContextDecl<'_>) {
        let (everywhere, in_use, outside_use, in_manifesto) = if context.has_parameters() {
            ("pre post", "", "body", "called")
        } else if context.member().is_some() {
            ("", "", "init derive", "")
        } else {
            let in_manifesto = "invariant action executable operational loose";
            ("inv", "existential", "def", in_manifesto)
        };

        self.words(everywhere);
        self.words(match self.scope.format {
            Format::Use => in_use,
            _ => outside_use,
        });
        if self.scope.dialect.grammar().has_manifesto_syntax {
            self.words(in_manifesto);
        }
    }

    fn class_keywords(&mut self) {
        let mut section = None;
        for token in self.probe.root().tokens() {
            if token.offset < self.spot.token.offset && token.kind.is_keyword() {
                section = Some(token.kind);
            }
        }

        self.words(match section {
            Some(ATTRIBUTES_KW) => "init derive operations constraints statemachines",
            Some(OPERATIONS_KW) => "begin pre post constraints statemachines",
            Some(CONSTRAINTS_KW) => "inv statemachines",
            Some(STATEMACHINES_KW) => "psm",
            Some(ASSOCIATIONCLASS_KW | ASSOCIATION_CLASS_KW) => {
                "between attributes operations constraints"
            }
            _ => "attributes operations constraints statemachines",
        });
        if section == Some(ATTRIBUTES_KW) && self.scope.dialect.grammar().has_manifesto_syntax {
            self.words("public protected private");
        }
        self.words("end");
    }

    fn ecore_keywords(&mut self) {
        // Half a first flag reads as the start of the members.
        let brace = self.previous.as_ref().filter(|it| it.token.kind == L_BRACE);
        let opened = brace.and_then(|it| it.view_at(0, ast::EcoreFeature::cast));
        if opened.is_some_and(|it| it.flags().is_none()) && !self.starts_line() {
            self.words(FEATURE_FLAGS);
        }

        let mut around = self.spot.ancestors.iter();
        let keywords = around.find_map(|&node| ecore_keywords_in(node, self.spot.token));
        self.words(keywords.unwrap_or("package import module"));
    }
}

fn ecore_keywords_in(node: Node<'_>, word: Token<'_>) -> Option<&'static str> {
    if ast::FlagList::cast(node).is_some() {
        return Some(FEATURE_FLAGS);
    }
    if ast::ConstraintDecl::cast(node).is_some() {
        return Some("");
    }

    let (in_header, in_braces) = if ast::EcoreFeature::cast(node).is_some() {
        (Some(""), "derivation initial key annotation")
    } else if ast::EcoreOperation::cast(node).is_some() {
        (Some("throws"), "body precondition postcondition annotation")
    } else if let Some(class) = ast::EcoreClass::cast(node) {
        let members = if class.is_enum() {
            "literal annotation"
        } else {
            "attribute property operation invariant static annotation"
        };
        (Some("extends"), members)
    } else if ast::EcorePackage::cast(node).is_some() {
        (None, "class abstract enum datatype package annotation")
    } else {
        return None;
    };

    if ast::is_in_braces(node, word.offset) {
        Some(in_braces)
    } else {
        in_header
    }
}

fn is_if_statement(node: Node<'_>) -> bool {
    matches!(Statement::cast(node), Some(Statement::If { .. }))
}

fn is_create_statement(node: Node<'_>) -> bool {
    matches!(Statement::cast(node), Some(Statement::Create(_)))
}
