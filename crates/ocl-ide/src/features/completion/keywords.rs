//! The keywords that fit at the cursor.

use ocl_model::Format;
use ocl_syntax::SyntaxKind::{
    ARG_LIST, ASSIGN, ASSOCIATION_CLASS_KW, ASSOCIATIONCLASS_KW, ATTRIBUTES_KW, BEGIN_KW, BLOCK,
    COMMA, CONDITION, CONSTRAINT, CONSTRAINTS_KW, CREATE_STMT, DO_KW, ECORE_CLASS, ECORE_FEATURE,
    ECORE_OPERATION, ECORE_PACKAGE, ELSE_KW, ELSEIF_KW, ERROR, FLAGS, FOR_STMT, IF_EXPR, IF_KW,
    IF_STMT, IN_KW, L_BRACE, L_BRACKET, L_PAREN, LET_EXPR, LET_KW, LINK_ENDS, MESSAGE, NEW_EXPR,
    ON_KW, OPERATIONS_KW, QUALIFIERS, R_BRACE, R_BRACKET, R_PAREN, SEMICOLON, STATEMACHINES_KW,
    THEN_KW, TRIGGER, TYPE, WHILE_KW, WHILE_STMT,
};
use ocl_syntax::{Node, Token, ast};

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
        if self
            .spot
            .ancestors
            .iter()
            .any(|node| node.kind() == IF_STMT)
        {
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

        let is_declared_name =
            !matches!(self.spot.kind_at(0), Some(ERROR | FLAGS)) && !self.starts_line();
        if !is_declared_name || self.spot.kind_at(0) == Some(TYPE) || self.follows_type() {
            let first = self.items.len();
            self.declaration_keywords();
            self.items.rotate_left(first);
        }
    }

    fn follows_type(&self) -> bool {
        self.previous
            .as_ref()
            .is_some_and(|previous| previous.kind_at(0) == Some(TYPE))
    }

    /// What goes on with the innermost construct that is still open, unless none is.
    fn closers(&self) -> Option<&'static str> {
        let around = &self.previous.as_ref()?.ancestors;
        around.iter().find_map(|&node| self.closers_of(node))
    }

    /// Empty inside brackets, which no keyword closes.
    fn closers_of(&self, node: Node<'_>) -> Option<&'static str> {
        let has_elseif = self.scope.dialect.grammar().has_ocl2_syntax;
        let has_bracket = node
            .tokens()
            .any(|it| matches!(it.kind, L_PAREN | L_BRACE | L_BRACKET));
        let last = self.tokens_before(node).last()?.kind;
        Some(match (node.kind(), last) {
            (IF_EXPR | IF_STMT, IF_KW | ELSEIF_KW) => "then",
            (IF_EXPR, THEN_KW) if ast::MessageList::all_in(node).next().is_some() => "else endif",
            (IF_EXPR, THEN_KW) if has_elseif => "else elseif",
            (IF_EXPR, THEN_KW) => "else",
            (IF_EXPR, ELSE_KW) => "endif",
            (IF_STMT, THEN_KW) => "else end",
            (LET_EXPR, LET_KW | COMMA) => "in",
            (TRIGGER, ON_KW) | (FOR_STMT, IN_KW) | (WHILE_STMT, WHILE_KW) => "do",
            (IF_STMT, ELSE_KW) | (FOR_STMT | WHILE_STMT, DO_KW) => "end",
            (BLOCK, BEGIN_KW | SEMICOLON) => "end",
            (NEW_EXPR, _) => "between",
            (_, R_PAREN | R_BRACE | R_BRACKET) => return None,
            _ if has_bracket && is_in_expression(node) => "",
            _ => return None,
        })
    }

    /// The node's own tokens before the word.
    fn tokens_before<'a>(&self, node: Node<'a>) -> impl Iterator<Item = Token<'a>> + use<'a> {
        let cursor = self.spot.token.offset;
        node.tokens().take_while(move |token| token.offset < cursor)
    }

    fn declaration_keywords(&mut self) {
        match self.scope.format {
            Format::OclInEcore => self.ecore_keywords(),
            Format::Ocl | Format::Use => self.item_keywords(),
            Format::Script if self.probe.root().child(CREATE_STMT).is_some() => {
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
        let kinds = self.tokens_before(self.probe.root()).map(|it| it.kind);
        let section = kinds.filter(|kind| kind.is_keyword()).last();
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
    let is_inside = ast::is_in_braces(node, word.offset);
    let is_enum = ast::EcoreClass::cast(node).is_some_and(ast::EcoreClass::is_enum);
    Some(match node.kind() {
        FLAGS => FEATURE_FLAGS,
        CONSTRAINT => "",
        ECORE_FEATURE if is_inside => "derivation initial key annotation",
        ECORE_FEATURE => "",
        ECORE_OPERATION if is_inside => "body precondition postcondition annotation",
        ECORE_OPERATION => "throws",
        ECORE_CLASS if is_inside && is_enum => "literal annotation",
        ECORE_CLASS if is_inside => "attribute property operation invariant static annotation",
        ECORE_CLASS => "extends",
        ECORE_PACKAGE if is_inside => "class abstract enum datatype package annotation",
        _ => return None,
    })
}

fn is_in_expression(node: Node<'_>) -> bool {
    let is_list = matches!(node.kind(), ARG_LIST | QUALIFIERS | LINK_ENDS);
    is_list || node.kind().is_expression() || matches!(node.kind(), CONDITION | MESSAGE)
}
