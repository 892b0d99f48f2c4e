//! Operators, literals, `if` and `let`.

use super::habits::{self, keywords, leftovers, operands, operators};
use super::types::{self, at_generic_name, is_collection_name};
use super::{bracketed_list, calls, comma_list, constraints};
use crate::SyntaxKind::{self, *};
use crate::ast::intended_operator;
use crate::parser::Parser;
use crate::{Fix, Language, Problem, ProblemKind, TextEdit, TextRange, quote};

pub(super) fn expression(p: &mut Parser<'_>) {
    let in_map_key = std::mem::take(&mut p.in_map_key);
    p.nested(|p| binary(p, 1));
    p.in_map_key = in_map_key;
    p.expression_end = Some(p.position());
}

/// Whether the next constraint, member or item starts here, so that an unfinished expression must not go on.
pub(super) fn at_boundary(p: &Parser<'_>) -> bool {
    match p.language {
        Language::Ocl | Language::Use => {
            let is_attribute = p.in_class && p.at_line_start() && p.at_name() && p.nth(1) == COLON;
            let is_word = p.current().is_keyword() || p.at(AT);
            is_attribute
                || at_operation(p)
                || is_word && (constraints::at_constraint(p) || super::at_item(p))
        }
        Language::OclInEcore => p.at_line_start() && super::oclinecore::at_certain_member(p),
        Language::Script => p.at(BANG) && p.at_line_start(),
        Language::Expression => false,
    }
}

/// Whether the signature of a class's next operation starts here. No call looks like it.
fn at_operation(p: &Parser<'_>) -> bool {
    if !p.in_class || !p.at(IDENT) || p.nth(1) != L_PAREN || !p.at_line_start() {
        return false;
    }
    let has_parameter = p.is_name(p.nth(2)) && p.nth(3) == COLON;
    let has_result = p.nth(2) == R_PAREN && p.nth(3) == COLON;
    (has_parameter || has_result)
        && !habits::is_iterator_name(p.token().text)
        && !at_generic_name(p)
}

pub(super) fn at_expression(p: &Parser<'_>) -> bool {
    let is_start = p.at_name()
        || matches!(
            p.current(),
            INT | REAL | STRING | DOUBLE_QUOTED | CURLY_QUOTED | TRUE_KW | FALSE_KW | NULL_KW
        )
        || matches!(
            p.current(),
            L_PAREN | MINUS | PLUS | STAR | HASH | BANG | NOT_KW | IF_KW | LET_KW
        )
        || p.at(AT) && p.grammar.has_object_references;
    is_start && !at_boundary(p)
}

/// Reports the token that follows a complete expression but cannot.
pub(super) fn leftover(p: &mut Parser<'_>, wanted: &str) {
    leftovers::advise(p);
    let token = p.token();
    let problem = |message: String| Problem::new(ProblemKind::Syntax, token.range(), message);
    match token.kind {
        R_PAREN => {
            let fix = Fix::guess("Remove it", vec![TextEdit::replace(token.range(), "")]);
            p.report(problem("this `)` closes nothing".into()).with_fix(fix));
        }
        AT if p.is_joined(0) => p.report(problem("expected `pre` after `@`".into())),
        ENDIF_KW | ELSE_KW | THEN_KW => {
            p.report(problem(format!("this `{}` belongs to no `if`", token.text)))
        }
        _ => p.unexpected(wanted),
    }
}

pub(super) fn binary(p: &mut Parser<'_>, lowest: u8) {
    operands::advise(p);
    if !at_expression(p) {
        p.expected("an expression");
        return p.missing_expression();
    }
    let marker = p.start();
    let start = p.token().offset;
    unary(p);
    loop {
        operators::respell(p);
        let habit = operators::find(p);
        let precedence = habit.map_or_else(|| operator_precedence(p), |it| Some(it.precedence));
        let Some(precedence) = precedence.filter(|&it| it >= lowest) else {
            return;
        };
        if !p.may_extend_chain(marker) {
            return;
        }
        if let Some(habit) = habit {
            operators::read(p, habit, start);
            p.finish(marker, BINARY_EXPR);
            continue;
        }

        operator(p);
        if p.at(LET_KW) && !p.grammar.has_ocl2_syntax {
            let message = "USE needs parentheses around a `let` that follows an operator";
            p.remark(Problem::new(
                ProblemKind::WrongDialect,
                p.token().range(),
                message,
            ));
        }
        binary(p, precedence + 1);
        p.finish(marker, BINARY_EXPR);
    }
}

fn operator_precedence(p: &Parser<'_>) -> Option<u8> {
    let precedence = p.grammar.precedence(p.current())?;
    let is_operator = match p.current() {
        LT => !(p.in_map_key && at_left_arrow(p)),
        AND2_KW | OR2_KW | XOR2_KW | IMPLIES2_KW => p.grammar.has_ocl2_syntax,
        // These may also name the next member of a class.
        DIV_KW | MOD_KW => {
            !(p.in_class && p.at_line_start() && matches!(p.nth(1), COLON | L_PAREN))
        }
        _ => true,
    };
    is_operator.then_some(precedence)
}

pub(super) fn at_left_arrow(p: &Parser<'_>) -> bool {
    p.at(LT) && p.nth(1) == MINUS && p.is_joined(1)
}

fn operator(p: &mut Parser<'_>) {
    let token = p.token();
    match (
        token.kind,
        intended_operator(token.kind).and_then(SyntaxKind::spelling),
    ) {
        (EQ2, _) if !p.grammar.has_manifesto_syntax => {
            p.slip(
                token.range(),
                "OCL compares with a single `=`: write `=`",
                "=",
            );
        }
        (PERCENT, _) => p.report(Problem::new(
            ProblemKind::Syntax,
            token.range(),
            "OCL has no `%`: write `a.mod(b)`",
        )),
        (MOD_KW, _) if !p.grammar.has_both_division_forms => {
            p.remark(Problem::new(
                ProblemKind::Syntax,
                token.range(),
                "`mod` is no operator: write `a.mod(b)`",
            ));
        }
        (kind, Some(meant)) => {
            let is_word = meant != "<>";
            let before = if is_word && kind != BANG && p.is_joined(0) {
                " "
            } else {
                ""
            };
            let after = if is_word && p.is_joined(1) { " " } else { "" };
            let message = format!("OCL has no `{}`: write `{meant}`", token.text);
            p.slip(token.range(), message, &format!("{before}{meant}{after}"));
        }
        _ => {}
    }
    p.bump();
}

fn unary(p: &mut Parser<'_>) {
    let is_prefix = matches!(p.current(), MINUS | PLUS | NOT_KW | BANG)
        || p.at(NOT2_KW) && p.grammar.has_ocl2_syntax;
    if is_prefix {
        p.node(PREFIX_EXPR, |p| {
            operator(p);
            p.nested(|p| binary(p, crate::Grammar::PREFIX_PRECEDENCE));
        });
    } else if p.at(LET_KW) {
        let_expression(p);
    } else {
        let marker = p.start();
        primary(p);
        calls::navigations(p, marker);
    }
}

fn primary(p: &mut Parser<'_>) {
    let grammar = p.grammar;
    match p.current() {
        NULL_KW if grammar.has_typed_null && p.nth(1) == L_PAREN => calls::name_expression(p),
        INVALID_KW if !grammar.has_ocl2_syntax => calls::name_expression(p),
        INT | REAL | TRUE_KW | FALSE_KW | NULL_KW | INVALID_KW | STAR => {
            p.node(LITERAL, Parser::bump)
        }
        STRING | DOUBLE_QUOTED | CURLY_QUOTED => p.node(LITERAL, string),
        HASH | AT => p.node(
            if p.at(HASH) {
                HASH_LITERAL
            } else {
                OBJECT_EXPR
            },
            |p| {
                p.bump();
                types::member_name(p, "a name");
            },
        ),
        L_PAREN => p.node(PAREN_EXPR, |p| enclosed(p, R_PAREN)),
        IF_KW => if_expression(p),
        IDENT if matches!(p.nth(1), L_PAREN | L_BRACE) && at_generic_name(p) => type_or_literal(p),
        _ => calls::name_expression(p),
    }
}

/// An expression in brackets.
pub(super) fn enclosed(p: &mut Parser<'_>, closer: SyntaxKind) {
    let opener = p.token().range();
    p.bump();
    expression(p);
    close(p, opener, closer);
}

/// Expects a closing bracket. If something else stands there, looks for the bracket further on.
pub(super) fn close(p: &mut Parser<'_>, opener: TextRange, closer: SyntaxKind) {
    if p.eat(closer) {
        return;
    }
    if !p.at_line_start() {
        leftovers::advise(p);
    }
    if at_expression(p) && !p.at_line_start() {
        leftover(
            p,
            &format!("an operator or `{}`", closer.spelling().unwrap_or_default()),
        );
        p.nested(|p| p.node(ERROR, |p| binary(p, 1)));
    }
    p.expect_closer(opener, closer);
}

fn string(p: &mut Parser<'_>) {
    let token = p.token();
    if token.kind != STRING {
        let message = match token.kind {
            CURLY_QUOTED if !token.text.starts_with('&') => {
                "these are curly quotes; an OCL string stands in straight single quotes"
            }
            _ => "an OCL string stands in single quotes",
        };
        p.slip(token.range(), message, &quote(&crate::unquote(token.text)));
    }
    p.bump();
    while p.at(STRING) {
        p.require_ocl2("joining adjacent strings");
        p.bump();
    }
}

/// `Set{..}`, `Set(T){..}`, `Tuple{..}`, `Map{..}`, or such a type as a value.
fn type_or_literal(p: &mut Parser<'_>) {
    let name = p.token().text;
    let marker = p.start();
    p.node(TYPE, types::type_name);
    if !p.at(L_BRACE) {
        return p.finish(marker, TYPE_EXPR);
    }
    let (kind, part): (_, fn(&mut Parser<'_>)) = match name {
        _ if is_collection_name(name) => (COLLECTION_LITERAL, collection_item),
        "Map" => (MAP_LITERAL, map_entry),
        _ => (TUPLE_LITERAL, tuple_part),
    };
    bracketed_list(p, R_BRACE, part);
    p.finish(marker, kind);
}

pub(super) fn collection_item(p: &mut Parser<'_>) {
    let marker = p.start();
    expression(p);
    if p.eat(DOT2) {
        expression(p);
        p.finish(marker, RANGE);
    }
}

fn map_entry(p: &mut Parser<'_>) {
    p.node(MAP_ENTRY, |p| {
        let outer = std::mem::replace(&mut p.in_map_key, true);
        p.nested(|p| binary(p, 1));
        p.in_map_key = outer;
        if at_left_arrow(p) {
            p.bump();
            p.bump();
        } else {
            p.expect(WITH_KW);
        }
        expression(p);
    });
}

pub(super) fn tuple_part(p: &mut Parser<'_>) {
    p.node(VARIABLE, |p| {
        p.name("the name of a part");
        let has_colon = p.eat(COLON);
        if has_colon && p.grammar.has_colon_in_tuples && !at_type_then_equals(p) {
            return expression(p);
        }
        if has_colon {
            types::ty(p);
        }
        p.expect(EQ);
        expression(p);
    });
}

/// USE writes both `a : 1` and `a : Integer = 1`.
fn at_type_then_equals(p: &mut Parser<'_>) -> bool {
    if !p.token().text.starts_with(char::is_uppercase) {
        return false;
    }
    let mut depth = 0;
    for n in 1..200 {
        match p.far(n) {
            EQ if depth == 0 => return true,
            L_PAREN => depth += 1,
            R_PAREN if depth > 0 => depth -= 1,
            kind if depth > 0 && (p.is_name(kind) || matches!(kind, COLON | COMMA)) => {}
            _ => return false,
        }
    }
    false
}

/// The messages after `called:` or `do`.
pub(super) fn messages(p: &mut Parser<'_>) {
    let outer = std::mem::replace(&mut p.in_messages, true);
    p.node(MESSAGE_LIST, |p| comma_list(p, expression));
    p.in_messages = outer;
}

/// Parses a part that holds a value, even inside a message list.
pub(super) fn as_value<'a>(p: &mut Parser<'a>, rule: impl FnOnce(&mut Parser<'a>)) {
    let outer = std::mem::take(&mut p.in_messages);
    rule(p);
    p.in_messages = outer;
}

fn if_expression(p: &mut Parser<'_>) {
    let branch = if p.in_messages { messages } else { expression };
    p.node(IF_EXPR, |p| {
        let keyword = p.token().range();
        loop {
            p.bump();
            as_value(p, expression);
            keywords::respell(p, THEN_KW);
            keywords::no_then(p, keyword);
            p.expect(THEN_KW);
            branch(p);
            for next in [ELSEIF_KW, ELSE_KW, ENDIF_KW] {
                keywords::respell(p, next);
            }
            if !p.at(ELSEIF_KW) {
                break;
            }
            if !p.grammar.has_ocl2_syntax {
                let message =
                    "USE has no `elseif`: write `else if`, and one more `endif` at the end";
                p.remark(Problem::new(
                    ProblemKind::WrongDialect,
                    p.token().range(),
                    message,
                ));
            }
        }
        if p.eat(ELSE_KW) {
            let is_chained = p.at(IF_KW) && !p.at_line_start();
            if !(p.in_messages && p.at(ENDIF_KW)) {
                branch(p);
            }
            keywords::respell(p, ENDIF_KW);
            if is_chained && p.follows(ENDIF_KW) {
                keywords::else_if(p, keyword);
            }
        } else if at_expression(p) && !p.in_messages {
            p.expect(ELSE_KW);
            expression(p);
        } else if !p.at(ENDIF_KW) && !p.in_messages {
            let fix = Fix::guess(
                "Add an `else` branch",
                vec![TextEdit::insert(p.previous().end(), " else null endif")],
            );
            let mut problem = p.absence("`else`").with_fix(fix);
            problem.message +=
                "; an `if` ends with `else ... endif`, and `a implies b` needs neither";
            p.report(problem);
        } else if !p.in_messages {
            let message = "this `if` has no `else`; an OCL `if` must give a value either way";
            let fix = Fix::guess(
                "Add an `else` branch",
                vec![TextEdit::insert(p.previous().end(), " else null")],
            );
            let range = keyword.cover(p.token().range());
            p.remark(Problem::new(ProblemKind::MissingElse, range, message).with_fix(fix));
        }
        p.expect_closer(keyword, ENDIF_KW);
    });
}

fn let_expression(p: &mut Parser<'_>) {
    p.node(LET_EXPR, |p| {
        loop {
            p.bump();
            p.open_lets += 1;
            as_value(p, |p| comma_list(p, |p| types::definition(p, true)));
            p.open_lets -= 1;
            if !p.at(LET_KW) || !p.grammar.has_manifesto_syntax {
                break;
            }
        }
        if p.at(LET_KW) && p.grammar.has_ocl2_syntax {
            let message = "each `let` ends with `in`: write `in` before the next one";
            let edit = TextEdit::insert(p.previous().end(), " in");
            let problem = Problem::new(ProblemKind::WrongDialect, p.token().range(), message);
            p.remark(problem.with_fix(Fix::guess("Insert `in`", vec![edit])));
        } else {
            keywords::respell(p, IN_KW);
            p.expect(IN_KW);
        }
        if p.in_messages {
            p.nested(messages)
        } else {
            expression(p)
        }
    });
}
