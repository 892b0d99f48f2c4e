//! Contexts and the constraints in them.

use super::expressions::{self, at_expression, expression};
use super::habits::{self, headers, keywords};
use super::{at_item, at_item_keyword, bracketed_list, calls, classes, comma_list, types};
use crate::SyntaxKind::{self, *};
use crate::parser::Parser;
use crate::{Dialect, Fix, Language, Problem, ProblemKind, TextEdit};

pub(super) fn at_context(p: &Parser<'_>) -> bool {
    match p.current() {
        CONTEXT_KW => true,
        IDENT => at_misspelt_context(p),
        _ if p.in_class && p.language == Language::Use => false,
        OPERATIONS_KW => p.is_name(p.nth(1)) && matches!(p.nth(2), COLON2 | DOT),
        ACTION_KW => p.nth(1) == L_PAREN && p.nth(3) == COLON,
        EVENT_KW => {
            p.is_name(p.nth(1)) && p.nth(2) == L_PAREN && !matches!(p.nth(1), DIV_KW | MOD_KW)
        }
        _ => false,
    }
}

/// Skipping such a line would check its constraints against the class before it.
fn at_misspelt_context(p: &Parser<'_>) -> bool {
    let word = p.token().text;
    let is_header =
        (p.at_line_start() || p.position() == 0) && p.nth(1) == IDENT && !p.nth_starts_line(1);
    is_header
        && !p.in_class
        && word.len() <= 8
        && strsim::osa_distance(&word.to_lowercase(), "context") <= 1
}

pub(super) fn at_constraint(p: &Parser<'_>) -> bool {
    is_constraint_at(p, 0)
}

fn is_constraint_at(p: &Parser<'_>, n: usize) -> bool {
    let is_labelled = || p.nth(n + 1) == COLON || p.is_name(p.nth(n + 1)) && p.nth(n + 2) == COLON;
    match p.nth(n) {
        PRE_KW if n == 0 && p.follows(AT) && p.is_joined(0) => false,
        INV_KW | PRE_KW | POST_KW => true,
        // In a class these are the names of attributes.
        _ if p.in_class && p.nth(n + 1) == COLON && p.nth(n) != INVARIANT_KW => false,
        INVARIANT_KW => is_labelled() || p.nth(n + 1) == IDENT && p.nth(n + 2) == L_PAREN,
        // The colon is missing.
        DEF_KW if p.nth(n + 1) == IDENT && p.nth(n + 2) == L_PAREN => {
            !p.in_class && !p.nth_starts_line(n + 1)
        }
        BODY_KW | DEF_KW | INIT_KW | DERIVE_KW | CALLED_KW | ACTION_KW => {
            is_labelled()
                && (p.nth(n + 1) == COLON || !p.nth_starts_line(n + 1) && p.nth(n + 1) == IDENT)
        }
        STATIC_KW => p.nth(n + 1) == DEF_KW,
        EXISTENTIAL_KW | EXECUTABLE_KW | OPERATIONAL_KW | LOOSE_KW => {
            matches!(p.nth(n + 1), INV_KW | INVARIANT_KW | DEF_KW | STATIC_KW)
                && !p.nth_starts_line(n + 1)
        }
        _ => false,
    }
}

pub(super) fn context(p: &mut Parser<'_>) -> SyntaxKind {
    let keyword = p.token();
    let grammar = p.grammar;
    if keyword.kind == IDENT {
        p.slip(
            keyword.range(),
            format!("expected `context`, found `{}`", keyword.text),
            "context",
        );
        p.node(ERROR, Parser::bump);
    } else {
        if keyword.kind != CONTEXT_KW {
            p.require_manifesto(&format!("`{}`", keyword.text));
            p.grammar = Dialect::Manifesto.grammar();
        }
        p.bump();
    }
    let mut names_member = false;
    match keyword.kind {
        ACTION_KW => {
            p.node(PARTICIPANTS, |p| {
                bracketed_list(p, R_PAREN, types::typed_variable)
            });
            p.expect(COLON2);
            member(p);
        }
        EVENT_KW => member(p),
        _ => names_member = header(p),
    }
    headers::before_constraints(p);
    headers::braces(p);
    keywords::respell_constraint(p);
    let may_be_empty = (grammar.allows_empty_contexts || names_member) && at_item(p);
    if !at_constraint(p) && !classes::at_annotation(p) && !may_be_empty {
        if at_item(p) {
            p.expected("a constraint, such as `inv:`")
        } else {
            headers::no_keyword(p, names_member);
            p.unexpected("a constraint, such as `inv:`")
        }
        p.skip_until(|p| at_constraint(p) || at_item(p));
    }
    constraint_list(p);
    while headers::at_closing_brace(p) {
        p.node(ERROR, Parser::bump);
        constraint_list(p);
    }
    p.grammar = grammar;
    CONTEXT
}

/// Tells whether it names an operation or a property.
fn header(p: &mut Parser<'_>) -> bool {
    if p.grammar.has_ocl2_syntax && types::at_type_parameters(p) {
        types::type_parameters(p);
    }
    let self_name = |p: &mut Parser<'_>| p.node(VARIABLE, |p| _ = p.name("a name for `self`"));
    headers::after_context(p);
    let may_name_self =
        p.at_name() && matches!(p.nth(1), COLON | COMMA | IDENT) && !headers::at_class(p);
    if may_name_self && matches!(p.nth(1), COLON | COMMA) {
        comma_list(p, self_name);
        p.expect(COLON);
    } else if may_name_self
        && !p.nth_starts_line(1)
        && p.nth(2) != COLON
        && p.grammar.has_ocl2_syntax
    {
        self_name(p);
    }
    if !p.at_name() || p.at_line_start() && at_item(p) {
        p.expected("the name of a class");
        return false;
    }
    p.node(TYPE, owner);
    headers::after_class(p);
    if p.at(DOT) {
        if !p.grammar.has_manifesto_syntax && !matches!(p.nth(2), L_PAREN | COLON) {
            return false;
        }
        if !p.grammar.has_manifesto_syntax {
            let range = p.token().range();
            let message = "`::` stands between the class and its feature: write `::`";
            let fix = Fix::safe("Write `::`", vec![TextEdit::replace(range, "::")]);
            p.remark(Problem::new(ProblemKind::WrongDialect, range, message).with_fix(fix));
        }
    }
    let names_member = p.eat(COLON2) || p.eat(DOT);
    if names_member {
        member(p);
    }
    names_member
}

/// The path up to, but without, a last segment that names an operation or a property.
fn owner(p: &mut Parser<'_>) {
    if types::at_generic_name(p) && p.nth(1) == L_PAREN {
        return types::type_name(p);
    }
    p.name("the name of a class");
    while p.at(COLON2) || p.at(HASH) {
        let is_member = matches!(p.nth(2), L_PAREN | COLON | INIT_KW | DERIVE_KW)
            && !matches!(p.nth(1), INV_KW);
        if is_member {
            return;
        }
        p.bump();
        if at_constraint(p) {
            p.expected("a name")
        } else {
            types::member_name(p, "a name")
        }
    }
}

fn member(p: &mut Parser<'_>) {
    types::member_name(p, "the name of an operation or property");
    if p.at(L_PAREN) {
        types::parameters(p);
        habits::types::result(p);
    }
    if p.at(COLON) {
        p.node(RESULT_TYPE, |p| {
            p.bump();
            if !at_constraint(p) && !at_item(p) {
                types::ty(p);
            }
        });
    }
}

pub(super) fn constraint_list(p: &mut Parser<'_>) {
    while at_constraint(p)
        || classes::is_annotated(p, |kind| {
            matches!(kind, INV_KW | PRE_KW | POST_KW | EXISTENTIAL_KW)
        })
    {
        p.node(CONSTRAINT, |p| {
            constraint(p);
            keywords::respell_constraint(p);
            let is_over = at_constraint(p) || at_item_keyword(p) || headers::at_closing_brace(p);
            if !is_over && !classes::at_annotation(p) {
                expressions::leftover(p, "an operator or the next constraint");
                p.skip_until(|p| at_constraint(p) || at_item(p));
            }
        });
    }
}

pub(super) fn reject_in_use_file(p: &mut Parser<'_>) {
    if p.language == Language::Use && p.grammar.limits_model_constraints {
        let token = p.token();
        let advice = match token.kind {
            DEF_KW | BODY_KW => "write `name() : Type = expression` in the class",
            INIT_KW | DERIVE_KW => {
                "write `init = expression` or `derive = expression` after the attribute"
            }
            _ => "leave it out",
        };
        let message = format!("a USE file has no `{}`: {advice}", token.text);
        p.remark(Problem::new(
            ProblemKind::WrongDialect,
            token.range(),
            message,
        ));
    }
}

/// The inside of a `CONSTRAINT` node.
pub(super) fn constraint(p: &mut Parser<'_>) {
    p.unmute();
    keywords::respell_constraint(p);
    classes::annotations(p);
    let mut is_reported = false;
    while matches!(
        p.current(),
        STATIC_KW | EXISTENTIAL_KW | EXECUTABLE_KW | OPERATIONAL_KW | LOOSE_KW
    ) {
        if !matches!(p.current(), STATIC_KW | EXISTENTIAL_KW) {
            p.require_manifesto(&format!("`{}`", p.token().text));
            is_reported = true;
        }
        p.bump();
    }
    let keyword = p.token();
    match keyword.kind {
        INVARIANT_KW if p.language == Language::Use && !p.grammar.has_manifesto_syntax => {
            let fix = Fix::safe(
                "Write `inv`",
                vec![TextEdit::replace(keyword.range(), "inv")],
            );
            let message = "write `inv` in place of `invariant`";
            let problem = Problem::new(ProblemKind::WrongDialect, keyword.range(), message);
            p.remark(problem.with_fix(fix));
        }
        INVARIANT_KW | CALLED_KW | ACTION_KW if !is_reported => {
            p.require_manifesto(&format!("`{}:`", keyword.text));
            is_reported = true;
        }
        DEF_KW | BODY_KW | INIT_KW | DERIVE_KW => reject_in_use_file(p),
        _ => {}
    }
    p.bump();
    // After one message about the dialect, the rest of the constraint is read as its author meant it.
    let grammar = p.grammar;
    if is_reported {
        p.grammar = Dialect::Manifesto.grammar();
    }
    if !headers::label(p, keyword.kind) {
        label(p);
        headers::colon(p);
        p.expect(COLON);
    }
    p.in_query = true;
    content(p, keyword.kind);
    p.in_query = false;
    p.grammar = grammar;
}

/// A constraint's optional name and message.
pub(super) fn label(p: &mut Parser<'_>) {
    let is_named = p.at_name() && (!p.at_line_start() || matches!(p.nth(1), COLON | L_PAREN));
    if is_named || p.current().is_keyword() && p.nth(1) == COLON && !p.at_line_start() {
        p.bump_as(IDENT);
        if p.at(L_PAREN) && p.grammar.has_ocl2_syntax {
            p.node(MESSAGE, |p| expressions::enclosed(p, R_PAREN));
        }
    }
}

fn content(p: &mut Parser<'_>, keyword: SyntaxKind) {
    let is_empty = || at_constraint(p) || at_item(p);
    match keyword {
        PRE_KW | POST_KW | CALLED_KW if p.grammar.has_manifesto_syntax && is_empty() => {}
        DEF_KW => definitions(p),
        CALLED_KW => expressions::messages(p),
        ACTION_KW => {
            trigger(p);
            while p.at(ON_KW) {
                trigger(p);
            }
        }
        INV_KW | INVARIANT_KW | PRE_KW | POST_KW => conditions(p),
        _ => expression(p),
    }
}

/// OCL 1.4 and 2.0 put `let`, `attr` or `oper` before each of a `def`'s definitions.
fn definitions(p: &mut Parser<'_>) {
    let at_prefix =
        |p: &Parser<'_>| matches!(p.current(), LET_KW | ATTR_KW | OPER_KW) && p.is_name(p.nth(1));
    loop {
        if at_prefix(p) {
            p.bump();
        }
        types::definition(p, false);
        if !p.eat(COMMA) && !at_prefix(p) {
            return;
        }
    }
}

fn trigger(p: &mut Parser<'_>) {
    p.node(TRIGGER, |p| {
        p.expect(ON_KW);
        expression(p);
        p.expect(DO_KW);
        expressions::messages(p);
    });
}

fn at_constant(p: &Parser<'_>) -> bool {
    p.at(CONSTANT_KW)
        && p.is_name(p.nth(1))
        && !p.nth_starts_line(1)
        && !matches!(p.nth(1), DIV_KW | MOD_KW)
}

fn constant_feature(p: &mut Parser<'_>) {
    if p.token().text == "self" && p.nth(1) == DOT {
        p.bump_skipped();
        p.bump();
    }
    if p.at_name() {
        calls::name_expression(p)
    } else {
        p.expected("the name of a feature")
    }
}

/// One expression, or in the manifesto several, mixed with `constant` lines.
fn conditions(p: &mut Parser<'_>) {
    loop {
        let is_constant = at_constant(p);
        if is_constant {
            p.require_manifesto("`constant`");
            p.node(CONSTANT, |p| {
                p.bump();
                comma_list(p, constant_feature);
            });
        } else {
            expression(p);
        }
        if p.in_class && !p.grammar.has_manifesto_syntax {
            return;
        }
        let has_separator = p.at(SEMICOLON);
        if has_separator && !p.grammar.has_manifesto_syntax {
            habits::leftovers::semicolon(p);
        }
        p.eat(SEMICOLON);
        if !(at_constant(p) || (has_separator || is_constant) && at_expression(p) && !p.is_muted())
        {
            return;
        }
    }
}
