//! USE's statements, in operation bodies and in object scripts.

use super::expressions::{self, at_expression, expression};
use super::{bracketed_list, calls, comma_list, types};
use crate::Language;
use crate::SyntaxKind::{self, *};
use crate::ast::ShellCommand;
use crate::parser::Parser;

/// A line that starts with `!` holds statements, and one that starts with `?` or `:` a query. Any other
/// is a command for USE's shell, and is passed over.
pub(super) fn script_line(p: &mut Parser<'_>) -> SyntaxKind {
    if p.at(QUESTION) || p.at(COLON) {
        p.node(QUERY_STMT, |p| {
            p.bump();
            if !p.at_line_start() {
                p.eat(QUESTION);
            }
            expression(p);
        });
        end_of_line(p);
        return COMMAND;
    }

    if !p.at(BANG) {
        p.bump_skipped();
        while !p.at_line_start() {
            p.bump_skipped();
        }
        return SHELL_LINE;
    }
    p.in_class = true;
    p.bump();
    p.eat(BANG);
    if !at_next_command(p) {
        statement(p);
    }
    while (p.eat(SEMICOLON) || p.at(CREATE_KW) && !p.at_line_start())
        && at_statement(p)
        && !at_next_command(p)
    {
        statement(p);
    }
    end_of_line(p);
    COMMAND
}

/// Whether a line starts here that cannot be the rest of a command.
fn at_next_command(p: &Parser<'_>) -> bool {
    let is_word = p.at_name() && ShellCommand::is_word(p.token().text);
    let is_used_as_name = !p.nth_starts_line(1) && !matches!(p.nth(1), MINUS | IDENT);

    p.at_line_start()
        && (matches!(p.current(), BANG | QUESTION | EOF) || is_word && !is_used_as_name)
}

fn end_of_line(p: &mut Parser<'_>) {
    if !p.at_line_start() {
        expressions::leftover(p, "the end of the line");
        p.skip_until(Parser::at_line_start);
    }
}

/// `begin ... end`
pub(super) fn block(p: &mut Parser<'_>) {
    p.node(BLOCK, |p| {
        p.expect(BEGIN_KW);
        sequence(p);
        p.expect(END_KW);
    });
}

fn at_statement(p: &Parser<'_>) -> bool {
    p.at(BEGIN_KW) || at_expression(p)
}

fn at_sequence_end(p: &Parser<'_>) -> bool {
    matches!(
        p.current(),
        END_KW | ELSE_KW | EOF | OPERATIONS_KW | CONSTRAINTS_KW | STATEMACHINES_KW
    ) || at_next_operation(p)
        || p.current() != IDENT && expressions::at_boundary(p)
}

/// Where a block that lacks its `end` must stop.
fn at_next_operation(p: &Parser<'_>) -> bool {
    p.at_line_start() && p.at_name() && p.nth(1) == L_PAREN && matches!(p.nth(3), COLON | BEGIN_KW)
}

fn sequence(p: &mut Parser<'_>) {
    while !at_sequence_end(p) {
        let start = p.position();
        if at_statement(p) {
            p.nested(statement);
        }
        if p.eat(SEMICOLON) {
            p.unmute();
        } else if matches!(p.current(), DO_KW | THEN_KW) {
            p.unexpected("a statement");
            p.node(ERROR, headless_block);
        } else if p.position() == start {
            p.recover("a statement", |p| {
                matches!(p.current(), SEMICOLON | DO_KW | THEN_KW) || at_sequence_end(p)
            });
        } else if !at_sequence_end(p) {
            p.expect(SEMICOLON);
        }
    }
}

/// The rest of a broken loop or `if`, whose `end` must not close the block around it.
fn headless_block(p: &mut Parser<'_>) {
    p.bump();
    p.nested(branch);
    if p.eat(ELSE_KW) {
        p.nested(branch);
    }
    p.eat(END_KW);
}

fn branch(p: &mut Parser<'_>) {
    p.node(BLOCK, sequence);
}

fn statement(p: &mut Parser<'_>) {
    // These keywords are not reserved, so `set := 1` and `create.x := 1` are assignments.
    let is_keyword = !matches!(p.nth(1), ASSIGN | DOT | ARROW);
    let (kind, rule): (_, fn(&mut Parser<'_>)) = match p.current() {
        BEGIN_KW => return block(p),
        IF_KW => (IF_STMT, conditional),
        LET_KW if p.language == Language::Script => (LET_STMT, |p| types::definition(p, true)),
        _ if !is_keyword => return assignment_or_call(p),
        DECLARE_KW => (DECLARE_STMT, |p| comma_list(p, types::typed_variable)),
        CREATE_KW | ASSIGN_KW => (CREATE_STMT, creation),
        DESTROY_KW => (DESTROY_STMT, |p| comma_list(p, expression)),
        INSERT_KW => (LINK_STMT, |p| link(p, INTO_KW)),
        DELETE_KW => (LINK_STMT, |p| link(p, FROM_KW)),
        FOR_KW => (FOR_STMT, |p| {
            p.node(VARIABLE, |p| types::name_and_type(p, "a variable"));
            p.expect(IN_KW);
            repetition(p);
        }),
        WHILE_KW => (WHILE_STMT, repetition),
        OPENTER_KW => (ENTER_STMT, |p| {
            expression(p);
            if p.at_name() {
                calls::name_expression(p)
            } else {
                p.expected("an operation")
            }
        }),
        OPEXIT_KW => (EXIT_STMT, |p| {
            if !p.at_line_start() {
                expression(p);
            }
        }),
        _ => return assignment_or_call(p),
    };
    p.node(kind, |p| {
        p.bump();
        rule(p);
    });
}

/// The expression after `if`, `while` or `in`, and the keyword after it.
fn head(p: &mut Parser<'_>, keyword: SyntaxKind) {
    expression(p);
    if !p.expect(keyword) {
        p.skip_until(|p| p.at(keyword) || p.at_line_start() || at_sequence_end(p));
        p.eat(keyword);
    }
}

fn conditional(p: &mut Parser<'_>) {
    head(p, THEN_KW);
    branch(p);
    if p.eat(ELSE_KW) {
        branch(p);
    }
    p.expect(END_KW);
}

fn repetition(p: &mut Parser<'_>) {
    head(p, DO_KW);
    branch(p);
    p.expect(END_KW);
}

fn assignment_or_call(p: &mut Parser<'_>) {
    let marker = p.start();
    let is_set = p.at(SET_KW) && !matches!(p.nth(1), ASSIGN | DOT | ARROW) && p.eat(SET_KW);
    value(p);
    if p.at(ASSIGN) || is_set {
        p.expect(ASSIGN);
        value(p);
        p.finish(marker, ASSIGN_STMT);
    } else {
        p.finish(marker, EXPR_STMT);
    }
}

/// An expression, or `new Class('name') between (a, b)`.
fn value(p: &mut Parser<'_>) {
    if !(matches!(p.current(), NEW_KW | CREATE_KW) && p.is_name(p.nth(1))) {
        return expression(p);
    }
    p.node(NEW_EXPR, |p| {
        p.bump();
        created_class(p);
        if p.eat(L_PAREN) {
            if !p.at(R_PAREN) {
                expression(p);
            }
            p.expect(R_PAREN);
        }
        between(p);
    });
}

/// `create a, b : Class`, or `assign a, b := create Class`.
fn creation(p: &mut Parser<'_>) {
    comma_list(p, |p| {
        p.node(VARIABLE, |p| _ = p.name("a name for the object"))
    });
    if p.eat(ASSIGN) {
        p.expect(CREATE_KW);
    } else {
        p.expect(COLON);
    }
    created_class(p);
    between(p);
}

fn created_class(p: &mut Parser<'_>) {
    p.node(TYPE, |p| types::path(p, "the name of a class"));
}

fn between(p: &mut Parser<'_>) {
    if p.eat(BETWEEN_KW) {
        link_ends(p);
    }
}

fn link(p: &mut Parser<'_>, preposition: SyntaxKind) {
    link_ends(p);
    p.expect(preposition);
    p.node(PATH, |p| types::path(p, "the name of an association"));
}

/// `(a{qualifier}, b)`, which may have a comma before the braces.
fn link_ends(p: &mut Parser<'_>) {
    if !p.at(L_PAREN) {
        p.expect(L_PAREN);
        return;
    }
    p.in_link_ends = true;
    p.node(LINK_ENDS, |p| {
        bracketed_list(p, R_PAREN, |p| {
            if !p.at(L_BRACE) {
                value(p);
            }
            if p.at(L_BRACE) {
                p.node(QUALIFIER_VALUES, |p| bracketed_list(p, R_BRACE, expression));
            }
        });
    });
    p.in_link_ends = false;
}
