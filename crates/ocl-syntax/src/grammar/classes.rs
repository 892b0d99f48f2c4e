//! USE notation: classes, enumerations and associations.

use super::expressions::{self, expression};
use super::habits::{self, declarations as slips};
use super::{
    at_item, bracketed_list, comma_list, constraints, lacks_name, state_machines, statements, types,
};
use crate::SyntaxKind::{self, *};
use crate::parser::Parser;
use crate::{Fix, Language, Problem, ProblemKind, TextEdit};

pub(super) fn at_declaration_keyword(p: &Parser<'_>) -> bool {
    let is_keyword = matches!(
        p.current(),
        ENUM_KW | ABSTRACT_KW | CLASS_KW | DATA_TYPE_KW | SIGNAL_KW
    ) || (ASSOCIATION_KW..=ASSOCIATION_CLASS_KW).contains(&p.current());
    is_keyword && (p.is_name(p.nth(1)) || p.nth_starts_line(1) || p.position() == 0)
}

pub(super) fn at_annotation(p: &Parser<'_>) -> bool {
    p.at(AT) && p.is_name(p.nth(1)) && p.nth(2) == L_PAREN
}

/// `@Doc(text = "...")`
pub(super) fn annotations(p: &mut Parser<'_>) {
    while at_annotation(p) {
        p.node(ANNOTATION, |p| {
            p.bump();
            p.name("a name");
            bracketed_list(p, R_PAREN, |p| {
                if p.name("a key") && p.expect(EQ) && !p.eat(DOUBLE_QUOTED) && !p.eat(STRING) {
                    p.expected("a quoted value");
                }
            });
        });
    }
}

/// Whether annotations stand here, and the token after them is wanted.
pub(super) fn is_annotated(p: &mut Parser<'_>, is_wanted: impl Fn(SyntaxKind) -> bool) -> bool {
    let mut n = 0;
    while p.far(n) == AT && p.far(n + 2) == L_PAREN {
        n += 3;
        while !matches!(p.far(n), R_PAREN | AT | EOF) {
            n += 1;
        }
        n += 1;
    }
    n > 0 && is_wanted(p.far(n))
}

pub(super) fn declaration(p: &mut Parser<'_>) -> SyntaxKind {
    p.in_class = true;
    p.eat(ABSTRACT_KW);
    let keyword = p.current();
    if !matches!(keyword, ENUM_KW | CLASS_KW | DATA_TYPE_KW | SIGNAL_KW)
        && !(ASSOCIATION_KW..=ASSOCIATION_CLASS_KW).contains(&keyword)
    {
        p.expected("`class`");
    } else {
        p.bump();
    }
    _ = lacks_name(p, "a name") || p.name("a name");
    match keyword {
        ENUM_KW => {
            enum_members(p);
            ENUM
        }
        ASSOCIATION_KW | AGGREGATION_KW | COMPOSITION_KW => {
            p.respell_any(&["between"], BETWEEN_KW);
            p.expect(BETWEEN_KW);
            association_ends(p);
            p.respell_any(&["end"], END_KW);
            if !p.at(END_KW) && !at_item(p) {
                p.recover("an association end or `end`", |p| {
                    p.at(END_KW) || at_item(p)
                });
            }
            p.expect(END_KW);
            slips::after_end(p);
            ASSOCIATION
        }
        _ => {
            class_body(
                p,
                matches!(keyword, ASSOCIATIONCLASS_KW | ASSOCIATION_CLASS_KW),
            );
            CLASS
        }
    }
}

fn enum_members(p: &mut Parser<'_>) {
    slips::literals(p);
    if !p.at(L_BRACE) {
        p.expect(L_BRACE);
        return;
    }
    bracketed_list(p, R_BRACE, |p| {
        p.node(ENUM_MEMBER, |p| {
            annotations(p);
            p.name("a literal");
        });
    });
    slips::after_literals(p);
    p.eat(SEMICOLON);
}

fn named_type(p: &mut Parser<'_>) {
    p.node(TYPE, |p| types::path(p, "the name of a class"));
}

pub(super) fn at_section(p: &Parser<'_>) -> bool {
    matches!(
        p.current(),
        ATTRIBUTES_KW | OPERATIONS_KW | CONSTRAINTS_KW | STATEMACHINES_KW | END_KW
    )
}

/// Where a class that lacks its `end` must stop.
fn at_outside(p: &Parser<'_>) -> bool {
    !at_section(p) && !p.at(AT) && at_item(p)
}

fn class_body(p: &mut Parser<'_>, is_association: bool) {
    slips::supertypes(p);
    if p.at(LT) {
        p.node(SUPERTYPES, |p| {
            p.bump();
            comma_list(p, named_type);
        });
    }
    if is_association && (p.at(BETWEEN_KW) || p.nth(1) == L_BRACKET) {
        p.expect(BETWEEN_KW);
        association_ends(p);
    }
    slips::braces(p);
    let mut section = CLASS_KW;
    loop {
        slips::member(p, section);
        if at_class_end(p) || at_outside(p) {
            break;
        }

        let start = p.position();
        section = supply_section(p, section);
        match section {
            _ if p.at(END_KW) => p.node(ERROR, Parser::bump),
            _ if at_section(p) => {
                section = p.current();
                p.bump();
                slips::no_colon(p);
            }
            _ if is_association
                && matches!(p.current(), AGGREGATION_KW | COMPOSITION_KW)
                && p.nth(1) == END_KW =>
            {
                p.bump()
            }
            ATTRIBUTES_KW if at_member(p, COLON) => p.node(ATTRIBUTE, attribute),
            OPERATIONS_KW if at_member(p, L_PAREN) => p.node(OPERATION, operation),
            CONSTRAINTS_KW if constraints::at_constraint(p) || at_annotation(p) => {
                p.node(CONSTRAINT, class_constraint)
            }
            STATEMACHINES_KW if p.at(PSM_KW) => {
                p.node(STATE_MACHINE, state_machines::state_machine)
            }
            _ => {}
        }
        if p.position() == start {
            recover_in_class(p, section);
        }
    }
    p.expect(END_KW);
    slips::after_end(p);
}

/// After a mistake, an `end` that more of the class follows closes a block whose start was skipped.
fn at_class_end(p: &Parser<'_>) -> bool {
    let goes_on = match p.nth(1) {
        PRE_KW | POST_KW | END_KW | SEMICOLON | ELSE_KW | STATEMACHINES_KW | PSM_KW => true,
        IDENT => matches!(p.nth(2), L_PAREN | DOT | ASSIGN),
        _ => false,
    };
    p.at(END_KW) && !(goes_on && p.has_failed())
}

/// The section of the member that starts here. A forgotten section keyword is reported and supplied.
fn supply_section(p: &mut Parser<'_>, section: SyntaxKind) -> SyntaxKind {
    let (needed, members) = match (section, p.current()) {
        _ if !p.at_line_start() || p.is_muted() => return section,
        (CLASS_KW, IDENT) if p.nth(1) == COLON => (ATTRIBUTES_KW, "attributes"),
        (CLASS_KW | ATTRIBUTES_KW, IDENT) if at_signature(p, L_PAREN) => {
            (OPERATIONS_KW, "operations")
        }
        (CLASS_KW | ATTRIBUTES_KW | OPERATIONS_KW, INV_KW) => (CONSTRAINTS_KW, "invariants"),
        (_, PSM_KW) if section != STATEMACHINES_KW && at_psm(p) => {
            (STATEMACHINES_KW, "state machines")
        }
        _ => return section,
    };
    let keyword = needed.spelling().unwrap_or_default();
    let fix = Fix::safe(
        format!("Insert `{keyword}`"),
        vec![TextEdit::insert(p.token().offset, format!("{keyword} "))],
    );
    let message = format!("a class's {members} stand after the keyword `{keyword}`");
    p.remark(Problem::new(ProblemKind::Syntax, p.token().range(), message).with_fix(fix));
    needed
}

fn at_member(p: &Parser<'_>, after_name: SyntaxKind) -> bool {
    let is_named = if p.is_muted() {
        at_signature(p, after_name)
    } else {
        // Only the name tells the next operation from a call that lacks the operator before it.
        let is_call = after_name == L_PAREN
            && p.nth(1) == L_PAREN
            && (matches!(p.nth(3), COMMA | DOT) || p.nth(3) == ARROW && p.is_joined(3));
        let may_start = p.at_line_start() || after_name == COLON && p.follows(ATTRIBUTES_KW);
        p.at_name() && (p.nth(1) == after_name || may_start) && !is_call && !at_psm(p)
    };
    is_named || at_modifier(p) || at_annotation(p)
}

fn at_psm(p: &Parser<'_>) -> bool {
    p.at(PSM_KW) && p.nth(2) == STATES_KW
}

/// Whether a member starts here for certain, so that recovery can go on from it.
fn at_signature(p: &Parser<'_>, after_name: SyntaxKind) -> bool {
    let has_parameters =
        p.nth(2) == R_PAREN && !matches!(p.nth(3), DOT | ARROW | R_PAREN) || p.nth(3) == COLON;
    p.at_line_start()
        && p.at_name()
        && p.nth(1) == after_name
        && (after_name == COLON || has_parameters)
}

fn at_modifier(p: &Parser<'_>) -> bool {
    matches!(p.current(), PUBLIC_KW | PROTECTED_KW | PRIVATE_KW) && p.is_name(p.nth(1))
}

fn recover_in_class(p: &mut Parser<'_>, section: SyntaxKind) {
    let (wanted, after_name) = match section {
        ATTRIBUTES_KW => ("an attribute or `end`", COLON),
        OPERATIONS_KW => ("an operator, the next operation or `end`", L_PAREN),
        CONSTRAINTS_KW => ("an operator, `inv` or `end`", EOF),
        STATEMACHINES_KW => ("`psm` or `end`", EOF),
        _ => ("`attributes`, `operations`, `constraints` or `end`", EOF),
    };
    expressions::leftover(p, wanted);
    p.recover(wanted, |p| {
        let is_constraint = section == CONSTRAINTS_KW && constraints::at_constraint(p);
        is_constraint
            || at_section(p)
            || at_item(p)
            || after_name != EOF && at_signature(p, after_name)
    });
}

/// `public read protected write`, or a plain visibility.
fn modifiers(p: &mut Parser<'_>) {
    if at_modifier(p) && p.language == Language::Use && !p.grammar.has_manifesto_syntax {
        slips::visibility(p);
    } else if at_modifier(p) {
        p.require_manifesto(&format!("the modifier `{}`", p.token().text));
    }
    while at_modifier(p) {
        p.bump();
        if matches!(p.current(), READ_KW | WRITE_KW) && p.is_name(p.nth(1)) {
            p.bump();
        }
    }
}

fn attribute(p: &mut Parser<'_>) {
    p.unmute();
    annotations(p);
    modifiers(p);
    if !habits::types::type_before_name(p) && p.name("an attribute") {
        slips::attribute_name(p);
        if p.expect(COLON) {
            types::ty(p);
        }
    }
    slips::attribute_type(p);
    while at_attribute_value(p) {
        p.node(VALUE, |p| {
            p.bump();
            p.bump();
            expression(p);
        });
    }
    p.eat(SEMICOLON);
}

/// `init : x` could also declare an attribute named `init`, but only on a line of its own.
fn at_attribute_value(p: &Parser<'_>) -> bool {
    let is_type = || {
        p.nth_token(2).text.starts_with(char::is_uppercase)
            && !matches!(p.nth(3), DOT | L_BRACE | COLON2)
    };
    matches!(p.current(), INIT_KW | DERIVE_KW | DERIVED_KW)
        && (p.nth(1) == EQ || p.nth(1) == COLON && !(p.at_line_start() && is_type()))
}

fn operation(p: &mut Parser<'_>) {
    p.unmute();
    annotations(p);
    modifiers(p);
    signature(p);
    skip_rest_of_part(p, |p| p.at(EQ) || p.at_line_start());
    let has_value = p.at(EQ);
    if has_value {
        p.node(VALUE, |p| {
            p.bump();
            p.in_query = true;
            expression(p);
            p.in_query = false;
        });
        if p.at(BEGIN_KW) {
            let message = "an operation has either an expression or statements, not both";
            p.report(Problem::new(
                ProblemKind::Syntax,
                p.previous().cover(p.token().range()),
                message,
            ));
        }
    }
    skip_rest_of_part(p, |_| false);
    let lacks_begin =
        p.at_name() && p.at_line_start() && matches!(p.nth(1), DOT | ASSIGN) && !at_item(p);
    if p.at(BEGIN_KW) || lacks_begin && !has_value {
        statements::block(p);
    }
    habits::keywords::respell_constraint(p);
    while matches!(p.current(), PRE_KW | POST_KW)
        || is_annotated(p, |kind| matches!(kind, PRE_KW | POST_KW))
    {
        p.node(CONSTRAINT, |p| {
            constraints::constraint(p);
            skip_rest_of_part(p, |_| false);
        });
        habits::keywords::respell_constraint(p);
    }
    p.eat(SEMICOLON);
}

fn signature(p: &mut Parser<'_>) {
    if p.name("an operation") && !p.at(L_PAREN) {
        p.expect(L_PAREN);
    }
    if p.at(L_PAREN) {
        types::parameters(p);
        habits::types::result(p);
    }
    if p.at(L_PAREN) {
        p.node(SUPER_ARGUMENTS, |p| {
            bracketed_list(p, R_PAREN, |p| _ = p.name("a parameter"))
        });
    }
    if p.at(COLON) {
        p.node(RESULT_TYPE, |p| {
            p.bump();
            types::ty(p);
        });
    }
}

/// After a mistake in one part of an operation, finds the next part, so that the rest is still read.
fn skip_rest_of_part(p: &mut Parser<'_>, is_next: fn(&Parser<'_>) -> bool) {
    let is_stray =
        !p.at_line_start() && !p.at(SEMICOLON) && !at_member(p, L_PAREN) || p.at(R_PAREN);
    let is_safe = |p: &Parser<'_>| {
        is_next(p)
            || p.at(BEGIN_KW)
            || constraints::at_constraint(p)
            || at_section(p)
            || at_item(p)
            || at_signature(p, L_PAREN)
    };
    if !is_safe(p) && (is_stray && !at_psm(p) || p.is_muted()) {
        expressions::leftover(p, "an operator, the next operation or `end`");
        p.skip_until(is_safe);
    }
}

fn class_constraint(p: &mut Parser<'_>) {
    annotations(p);
    if constraints::at_constraint(p) {
        constraints::constraint(p);
    } else {
        p.expected("`inv`");
    }
}

fn association_ends(p: &mut Parser<'_>) {
    slips::no_colon(p);
    let mut count = 0;
    while p.at(AT) && p.nth(2) == L_PAREN || p.at_name() && !at_item(p) && p.nth(1) != END_KW {
        if p.nth(1) == L_BRACKET {
            p.unmute();
        }
        p.node(ASSOCIATION_END, association_end);
        count += 1;
    }
    if count < 2 {
        p.expected("an association end, such as `Class[0..1]`");
    }
}

fn association_end(p: &mut Parser<'_>) {
    annotations(p);
    named_type(p);
    slips::multiplicity(p);
    if p.at(L_BRACKET) {
        types::multiplicity(p);
    } else {
        p.expected("a multiplicity, such as `[1]` or `[*]`");
    }
    // A class may be named like any of the options.
    loop {
        slips::end_option(p);
        match p.current() {
            _ if p.nth(1) == L_BRACKET => break,
            ORDERED_KW | UNION_KW => p.bump(),
            ROLE_KW | SUBSETS_KW | REDEFINES_KW => p.node(END_OPTION, |p| {
                p.bump();
                slips::no_colon(p);
                p.name("a role name");
            }),
            QUALIFIER_KW if p.nth(1) == L_PAREN => p.node(END_OPTION, |p| {
                p.bump();
                types::parameters(p);
            }),
            DERIVE_KW | DERIVED_KW => p.node(VALUE, |p| {
                p.bump();
                if p.at(L_PAREN) {
                    types::loose_parameters(p);
                }
                p.expect(EQ);
                expression(p);
            }),
            _ => break,
        }
    }
    p.eat(SEMICOLON);
}
