//! OCLinEcore: Ecore packages as text, with their OCL in place.

use super::expressions::{self, expression};
use super::{bracketed_list, comma_list, constraints, types};
use crate::SyntaxKind::{self, *};
use crate::parser::Parser;

pub(super) fn item(p: &mut Parser<'_>) -> SyntaxKind {
    let kind = match p.current() {
        MODULE_KW => {
            p.bump();
            let wanted = "the module's name";
            if at_item(p) {
                p.expected(wanted)
            } else {
                _ = p.name(wanted)
            }
            MODULE_HEADER
        }
        IMPORT_KW | LIBRARY_KW => super::import(p),
        PACKAGE_KW => {
            package(p);
            ECORE_PACKAGE
        }
        _ => {
            p.recover("`package` or `import`", at_item);
            ERROR
        }
    };
    // What is left of a broken item is no second mistake.
    if p.is_muted() {
        p.skip_until(at_item);
    }
    kind
}

fn at_item(p: &Parser<'_>) -> bool {
    matches!(p.current(), PACKAGE_KW | IMPORT_KW) && p.at_line_start()
}

/// What holds a member, from the outside in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Holder {
    Package,
    Class,
    Feature,
    /// A literal or a parameter, which holds only annotations.
    Other,
}

/// What must hold the member that certainly starts here.
fn holder(p: &Parser<'_>) -> Option<Holder> {
    at_certain_member(p).then(|| match p.current() {
        ATTRIBUTE_KW | PROPERTY_KW | OPERATION_KW | INVARIANT_KW => Holder::Class,
        CLASS_KW | ABSTRACT_KW | ENUM_KW | DATATYPE_KW | PACKAGE_KW => Holder::Package,
        _ => Holder::Feature,
    })
}

/// Whether a member starts here even though its keyword could be a name in an expression.
pub(super) fn at_certain_member(p: &Parser<'_>) -> bool {
    let is_named = p.is_name(p.nth(1)) && !p.nth_starts_line(1);
    match p.current() {
        INVARIANT_KW | BODY_KW | PRECONDITION_KW | POSTCONDITION_KW | DERIVATION_KW
        | INITIAL_KW => is_named || p.nth(1) == COLON,
        ATTRIBUTE_KW | PROPERTY_KW | OPERATION_KW | CLASS_KW | ABSTRACT_KW | ENUM_KW
        | DATATYPE_KW | PACKAGE_KW => is_named,
        _ => false,
    }
}

fn package(p: &mut Parser<'_>) {
    p.bump();
    p.name("the package's name");
    if p.eat(COLON) {
        p.name("a namespace prefix");
    }
    if p.eat(EQ) {
        quoted(p);
    }
    members(
        p,
        Holder::Package,
        "a class, enum, datatype or package",
        |p| match p.current() {
            PACKAGE_KW => p.node(ECORE_PACKAGE, package),
            ABSTRACT_KW | CLASS_KW | PRIMITIVE_KW | DATATYPE_KW | ENUM_KW => {
                p.node(ECORE_CLASS, classifier)
            }
            _ => {}
        },
    );
}

fn quoted(p: &mut Parser<'_>) {
    if !p.eat(STRING) && !p.eat(DOUBLE_QUOTED) {
        p.expected("a quoted text");
    }
}

/// `;`, or members in braces. `member` consumes nothing where it sees none of its own.
fn members(p: &mut Parser<'_>, own: Holder, wanted: &str, member: fn(&mut Parser<'_>)) {
    if !open_members(p, own) {
        return;
    }
    let mut has_orphans = false;
    while !p.at(EOF) && (!p.at(R_BRACE) || has_orphans) {
        let start = p.position();
        let holder = holder(p);
        if holder == Some(own) {
            p.unmute();
        }
        if matches!(p.current(), ANNOTATION_KW | DOCUMENTATION_KW | SYSML_KW) {
            p.node(ECORE_ANNOTATION, annotation);
        } else {
            p.nested(member);
        }
        if p.position() > start {
            has_orphans = false;
        } else if holder.is_some_and(|holder| holder < own) {
            // It belongs further out, so this block lacks its closing brace.
            break;
        } else if p.at(R_BRACE) {
            // The block that held the orphans ended too early, and this is its real end.
            p.node(ERROR, Parser::bump);
            has_orphans = false;
        } else {
            has_orphans |= holder.is_some_and(|holder| holder > own) && p.follows(R_BRACE);
            p.unexpected(wanted);
            skip_member(p);
        }
    }
    p.expect(R_BRACE);
}

/// Ends a header, and tells whether members follow it.
fn open_members(p: &mut Parser<'_>, own: Holder) -> bool {
    let is_over = |p: &Parser<'_>| {
        let closes_flags =
            p.at(R_BRACE) && matches!(p.nth(1), SEMICOLON | L_BRACE) && !p.at_line_start();
        matches!(p.current(), L_BRACE | SEMICOLON | R_BRACE) && !closes_flags
            || p.at_line_start()
            || at_certain_member(p)
    };
    if !is_over(p) {
        p.unexpected("`{` or `;`");
        p.skip_until(is_over);
        flags(p, own);
    }
    if p.eat(SEMICOLON) {
        return false;
    }
    let has_members =
        p.at(L_BRACE) || holder(p) == Some(own) || own <= Holder::Class && p.at(ANNOTATION_KW);
    p.expect(if has_members { L_BRACE } else { SEMICOLON });
    has_members
}

/// Skips to the end of the current member, over balanced braces.
fn skip_member(p: &mut Parser<'_>) {
    p.node(ERROR, |p| {
        let mut depth = 0u32;
        loop {
            let kind = p.current();
            depth = depth
                .saturating_add_signed(i32::from(kind == L_BRACE) - i32::from(kind == R_BRACE));
            p.bump_skipped();
            let is_over = kind == SEMICOLON || p.at(R_BRACE) || expressions::at_boundary(p);
            if p.at(EOF) || depth == 0 && is_over {
                return;
            }
        }
    });
}

/// Annotations mean nothing to the checker, so only their brackets must balance.
fn annotation(p: &mut Parser<'_>) {
    p.bump();
    let mut depth = 0u32;
    while !p.at(EOF) && (depth > 0 || !p.at(R_BRACE) && !expressions::at_boundary(p)) {
        let kind = p.current();
        depth =
            depth.saturating_add_signed(i32::from(kind == L_BRACE) - i32::from(kind == R_BRACE));
        p.bump_skipped();
        if depth == 0 && matches!(kind, SEMICOLON | R_BRACE) {
            return;
        }
    }
    p.expect(SEMICOLON);
}

fn classifier(p: &mut Parser<'_>) {
    let _ = p.eat(ABSTRACT_KW) || p.eat(PRIMITIVE_KW);
    let is_enum = p.at(ENUM_KW);
    if !p.eat(CLASS_KW) && !p.eat(DATATYPE_KW) && !p.eat(ENUM_KW) {
        p.expected("`class`");
    }
    p.name("a name");
    types::type_parameters(p);
    if p.at(EXTENDS_KW) {
        p.node(SUPERTYPES, |p| {
            p.bump();
            comma_list(p, types::ty);
        });
    }
    if p.eat(COLON) {
        quoted(p);
    }
    flags(p, Holder::Class);
    if is_enum {
        members(p, Holder::Class, "a literal", |p| match p.current() {
            INVARIANT_KW | CALLABLE_KW => p.node(CONSTRAINT, constraint),
            _ if p.at_name() && (p.at(LITERAL_KW) || !at_certain_member(p)) => {
                p.node(ECORE_LITERAL, literal)
            }
            _ => {}
        });
    } else {
        members(
            p,
            Holder::Class,
            "an attribute, property, operation or invariant",
            class_member,
        );
    }
}

fn class_member(p: &mut Parser<'_>) {
    let modifiers = (0..2)
        .take_while(|&n| matches!(p.nth(n), STATIC_KW | DEFINITION_KW))
        .count();
    match p.nth(modifiers) {
        ATTRIBUTE_KW | PROPERTY_KW => p.node(ECORE_FEATURE, feature),
        OPERATION_KW => p.node(ECORE_OPERATION, operation),
        INVARIANT_KW | CALLABLE_KW if modifiers == 0 => p.node(CONSTRAINT, constraint),
        _ => {}
    }
}

fn literal(p: &mut Parser<'_>) {
    if p.is_name(p.nth(1)) {
        p.eat(LITERAL_KW);
    }
    p.name("a literal");
    if p.eat(COLON) {
        quoted(p);
    }
    if p.eat(EQ) {
        p.eat(MINUS);
        if !p.eat(INT) {
            p.expected("a number");
        }
    }
    members(p, Holder::Other, "an annotation", |_| {});
}

fn is_flag(word: &str) -> bool {
    const FLAGS: &str = "composes derived id interface ordered readonly resolve serializable transient unique unsettable volatile";
    FLAGS.split(' ').any(|flag| flag == word)
}

fn flags(p: &mut Parser<'_>, owner: Holder) {
    let is_empty = p.nth(1) == R_BRACE && matches!(p.nth(2), L_BRACE | SEMICOLON);
    let may_be_literal = owner == Holder::Class && matches!(p.nth(2), SEMICOLON | EQ);
    let is_flagged = p.nth(1) == BANG || is_flag(p.nth_token(1).text) && !may_be_literal;
    let is_misspelt =
        owner > Holder::Class && p.nth(1) == IDENT && matches!(p.nth(2), R_BRACE | COMMA);
    if !p.at(L_BRACE) || !is_empty && !is_flagged && !is_misspelt {
        return;
    }
    p.node(FLAGS, |p| {
        p.bump();
        while p.eat(BANG) || p.at_name() && !expressions::at_boundary(p) {
            if !is_flag(p.token().text) {
                p.unexpected("a qualifier, such as `ordered` or `!unique`");
            }
            p.name("a qualifier");
            p.eat(COMMA);
        }
        p.expect(R_BRACE);
    });
}

fn member_keywords(p: &mut Parser<'_>) {
    while p.eat(STATIC_KW) || p.eat(DEFINITION_KW) {}
    p.bump();
}

fn feature(p: &mut Parser<'_>) {
    member_keywords(p);
    p.name("a name");
    if p.eat(HASH) {
        p.name("the opposite property");
    }
    if p.eat(COLON) {
        types::ty(p);
    }
    if p.eat(EQ) {
        quoted(p);
    }
    flags(p, Holder::Feature);
    members(
        p,
        Holder::Feature,
        "`derivation` or `initial`",
        |p| match p.current() {
            DERIVATION_KW | INITIAL_KW => p.node(CONSTRAINT, constraint),
            OPPOSITE_KW => p.node(ECORE_OPPOSITE, |p| {
                p.bump();
                types::name_and_type(p, "a name");
                flags(p, Holder::Other);
                p.expect(SEMICOLON);
            }),
            KEY_KW => p.node(ECORE_KEYS, |p| {
                p.bump();
                comma_list(p, |p| _ = p.name("an attribute"));
                p.expect(SEMICOLON);
            }),
            _ => {}
        },
    );
}

fn operation(p: &mut Parser<'_>) {
    member_keywords(p);
    types::type_parameters(p);
    p.name("a name");
    if p.at(L_PAREN) {
        p.node(PARAM_LIST, |p| bracketed_list(p, R_PAREN, parameter));
    } else {
        p.expect(L_PAREN);
    }
    if p.at(COLON) {
        p.node(RESULT_TYPE, |p| {
            p.bump();
            types::ty(p);
        });
    }
    if p.at(THROWS_KW) {
        p.node(THROWS, |p| {
            p.bump();
            comma_list(p, types::ty);
        });
    }
    flags(p, Holder::Feature);
    members(
        p,
        Holder::Feature,
        "`body`, `precondition` or `postcondition`",
        |p| {
            if matches!(p.current(), BODY_KW | PRECONDITION_KW | POSTCONDITION_KW) {
                p.node(CONSTRAINT, constraint);
            }
        },
    );
}

fn parameter(p: &mut Parser<'_>) {
    p.node(VARIABLE, |p| {
        types::name_and_type(p, "a parameter");
        flags(p, Holder::Other);
        if p.at(L_BRACE)
            && matches!(
                p.nth(1),
                ANNOTATION_KW | DOCUMENTATION_KW | SYSML_KW | R_BRACE
            )
        {
            members(p, Holder::Other, "an annotation", |_| {});
        }
    });
}

fn constraint(p: &mut Parser<'_>) {
    p.unmute();
    p.eat(CALLABLE_KW);
    p.bump();
    constraints::label(p);
    if !p.at(SEMICOLON) && p.expect(COLON) && !p.at(SEMICOLON) {
        expression(p);
    }
    if !p.at(SEMICOLON) && !p.at(R_BRACE) && !p.at_line_start() {
        expressions::leftover(p, "an operator or `;`");
    }
    if !p.expect(SEMICOLON) && !p.at(R_BRACE) && !p.at(EOF) && !expressions::at_boundary(p) {
        skip_member(p);
    }
}
