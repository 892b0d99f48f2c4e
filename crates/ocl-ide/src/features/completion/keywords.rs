//! The keywords that fit at the cursor.

use ocl_model::Format;
use ocl_syntax::Node;
use ocl_syntax::SyntaxKind::{self, *};

use super::{Completer, Completion, CompletionKind};
use crate::support::enclosing::Spot;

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
            let template = template(keyword, self.scope.format, self.is_at_statement())
                .filter(|_| !self.goes_on());
            self.add(template.map_or(item.clone(), |rest| item.snippet(rest)));
        }
    }

    /// Whether more than closing marks follows on the line, so that a template would repeat what is there.
    fn goes_on(&self) -> bool {
        let mut end = self.spot.token.range().end();
        while let Some(next) = Spot::at(self.probe.root(), end) {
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
        let starts_condition = self.spot.kind_at(1) == Some(CONSTRAINT)
            && self.spot.ancestors[1]
                .tokens()
                .any(|it| matches!(it.kind, INV_KW | INVARIANT_KW));
        if grammar.has_manifesto_syntax && starts_condition {
            self.words("constant");
        }
        // The manifesto lets a condition be empty, or end with `;`.
        if grammar.has_manifesto_syntax
            && self.spot.kind_at(1) == Some(CONSTRAINT)
            && self.starts_line()
        {
            self.declaration_keywords();
        }
    }

    pub(super) fn statement_keywords(&mut self) {
        self.words(match self.scope.format {
            Format::Script => {
                "create new set insert delete destroy let openter opexit if for while"
            }
            _ => "declare new insert delete destroy if for while end",
        });
        if self.spot.ancestor(IF_STMT).is_some() {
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
        let has_elseif = self.scope.dialect.grammar().has_ocl2_syntax;
        let cursor = self.spot.token.offset;
        self.previous.as_ref()?.ancestors.iter().find_map(|node| {
            let last = node
                .tokens()
                .take_while(|token| token.offset < cursor)
                .last()?
                .kind;
            Some(match (node.kind(), last) {
                (IF_EXPR | IF_STMT, IF_KW | ELSEIF_KW) => "then",
                (IF_EXPR, THEN_KW) if node.child(MESSAGE_LIST).is_some() => "else endif",
                (IF_EXPR, THEN_KW) if has_elseif => "else elseif",
                (IF_EXPR, THEN_KW) => "else",
                (IF_EXPR, ELSE_KW) => "endif",
                (IF_STMT, THEN_KW) => "else end",
                (LET_EXPR, LET_KW | COMMA) => "in",
                (TRIGGER, ON_KW) | (FOR_STMT, IN_KW) | (WHILE_STMT, WHILE_KW) => "do",
                (IF_STMT, ELSE_KW)
                | (FOR_STMT | WHILE_STMT, DO_KW)
                | (BLOCK, BEGIN_KW | SEMICOLON) => "end",
                (NEW_EXPR, _) => "between",
                (_, R_PAREN | R_BRACE | R_BRACKET) => return None,
                _ if node
                    .tokens()
                    .any(|it| matches!(it.kind, L_PAREN | L_BRACE | L_BRACKET))
                    && is_in_expression(*node) =>
                {
                    ""
                }
                _ => return None,
            })
        })
    }

    fn declaration_keywords(&mut self) {
        match self.scope.format {
            Format::OclInEcore => self.ecore_keywords(),
            Format::Ocl | Format::Use if self.spot.ancestor(STATE_MACHINE).is_some() => {
                self.words("states transitions end")
            }
            Format::Ocl | Format::Use => match self.probe.root().kind() {
                CLASS if self.is_before(END_KW) => self.class_keywords(),
                ASSOCIATION if self.is_before(END_KW) => self.association_part(),
                CONTEXT => {
                    self.constraint_keywords(self.probe.root());
                    if self
                        .probe
                        .root()
                        .child(CONSTRAINT)
                        .is_some_and(|it| it.range().start() < self.spot.token.offset)
                    {
                        self.file_keywords();
                    }
                }
                _ => self.file_keywords(),
            },
            Format::Script
                if self
                    .spot
                    .ancestor(COMMAND)
                    .is_some_and(|it| it.child(CREATE_STMT).is_some()) =>
            {
                self.words("between");
            }
            _ => {}
        }
    }

    /// Whether the declaration's own keyword of this kind is yet to come.
    fn is_before(&self, keyword: SyntaxKind) -> bool {
        self.probe
            .root()
            .token(keyword)
            .is_none_or(|token| token.offset > self.spot.token.offset)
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

    fn constraint_keywords(&mut self, context: Node<'_>) {
        let (is_use, is_manifesto) = (
            self.scope.format == Format::Use,
            self.scope.dialect.grammar().has_manifesto_syntax,
        );
        let (everywhere, outside_use, in_manifesto) =
            match (context.child(PARAM_LIST), context.name()) {
                (Some(_), _) => ("pre post", "body", "called"),
                (None, Some(_)) => ("", "init derive", ""),
                (None, None) => (
                    "inv",
                    "def",
                    "invariant action executable operational loose",
                ),
            };
        self.words(everywhere);
        self.words(if is_use { "" } else { outside_use });
        self.words(if is_use && everywhere == "inv" {
            "existential"
        } else {
            ""
        });
        self.words(if is_manifesto { in_manifesto } else { "" });
    }

    fn class_keywords(&mut self) {
        let sections = self
            .probe
            .root()
            .tokens()
            .take_while(|token| token.offset < self.spot.token.offset);
        let section = sections
            .map(|token| token.kind)
            .filter(|kind| kind.is_keyword())
            .last();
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
        let cursor = self.spot.token.offset;
        let keywords = self.spot.ancestors.iter().find_map(|node| {
            let is_inside = node
                .token(L_BRACE)
                .is_some_and(|brace| brace.offset < cursor);
            Some(match node.kind() {
                FLAGS => FEATURE_FLAGS,
                CONSTRAINT => "",
                ECORE_FEATURE if is_inside => "derivation initial key annotation",
                ECORE_OPERATION if is_inside => "body precondition postcondition annotation",
                ECORE_OPERATION => "throws",
                ECORE_FEATURE => "",
                ECORE_CLASS if is_inside && node.has(ENUM_KW) => "literal annotation",
                ECORE_CLASS if is_inside => {
                    "attribute property operation invariant static annotation"
                }
                ECORE_CLASS => "extends",
                ECORE_PACKAGE if is_inside => "class abstract enum datatype package annotation",
                _ => return None,
            })
        });
        // Half a first flag reads as the start of the members.
        let opens_feature = |it: &Spot<'_>| {
            it.token.kind == L_BRACE
                && it.kind_at(0) == Some(ECORE_FEATURE)
                && it.ancestors[0].child(FLAGS).is_none()
        };
        if self.previous.as_ref().is_some_and(opens_feature) && !self.starts_line() {
            self.words(FEATURE_FLAGS);
        }
        self.words(keywords.unwrap_or("package import module"));
    }
}

fn is_in_expression(node: Node<'_>) -> bool {
    node.kind().is_expression()
        || matches!(
            node.kind(),
            ARG_LIST | QUALIFIERS | CONDITION | MESSAGE | LINK_ENDS
        )
}
