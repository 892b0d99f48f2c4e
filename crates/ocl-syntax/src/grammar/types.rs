//! Types, paths, multiplicities, variables and parameter lists.

use super::expressions::expression;
use super::habits::{headers, types as slips};
use super::{bracketed_list, comma_list};
use crate::Language;
use crate::SyntaxKind::*;
use crate::parser::Parser;

pub(super) fn is_collection_name(name: &str) -> bool {
    matches!(
        name,
        "Set"
            | "Bag"
            | "Sequence"
            | "OrderedSet"
            | "Collection"
            | "OrderedCollection"
            | "UniqueCollection"
    )
}

pub(super) fn at_generic_name(p: &Parser<'_>) -> bool {
    let name = p.token().text;
    is_collection_name(name)
        || name == "Tuple"
        || matches!(name, "Map" | "TupleType") && p.grammar.has_ocl2_syntax
}

/// `a::b::C`, or USE's `Model#C`.
pub(super) fn path(p: &mut Parser<'_>, wanted: &str) {
    p.name(wanted);
    path_rest(p);
}

pub(super) fn path_rest(p: &mut Parser<'_>) {
    while p.at(COLON2) && p.nth(1) != STAR
        || p.at(HASH) && p.is_joined(0) && p.grammar.has_hash_in_paths
    {
        p.bump();
        member_name(p, "a name");
    }
}

/// Right after `.`, `->` or `::`, even a reserved word is a name, but the start of a later line may not be.
pub(super) fn member_name(p: &mut Parser<'_>, wanted: &str) {
    if p.current().is_keyword() && p.is_joined(0) {
        p.bump_as(IDENT);
    } else if p.at_line_start() && super::expressions::at_boundary(p) || !p.at_name() {
        p.expected(wanted);
    } else {
        p.name(wanted);
    }
}

pub(super) fn ty(p: &mut Parser<'_>) {
    if p.at(QUESTION) && p.language == Language::OclInEcore {
        return p.node(TYPE, wildcard);
    }
    if !p.at_name() || p.at_line_start() && super::expressions::at_boundary(p) {
        return p.expected("a type");
    }
    let start = p.position();
    slips::collection(p);
    if p.position() > start {
        return;
    }
    p.node(TYPE, |p| {
        type_name(p);
        if p.at(L_BRACKET) && !p.at_line_start() {
            p.require_ocl2("a multiplicity on a type");
            multiplicity(p);
        }
    });
}

/// A type with no multiplicity, into the open node.
pub(super) fn type_name(p: &mut Parser<'_>) {
    let is_generic = at_generic_name(p);
    let is_tuple = p.token().text.starts_with("Tuple");
    path(p, "a type");
    if p.at(L_PAREN) && (is_generic || p.is_joined(0)) {
        let element = if is_tuple && is_generic {
            typed_variable
        } else {
            ty
        };
        p.nested(|p| bracketed_list(p, R_PAREN, element));
    } else if p.at(LT) && p.language == Language::OclInEcore {
        p.nested(|p| bracketed_list(p, GT, ty));
    }
}

fn wildcard(p: &mut Parser<'_>) {
    p.bump();
    if p.eat(EXTENDS_KW) || p.token().text == "super" && p.name("a bound") {
        p.nested(ty);
    }
}

/// `[1]`, `[0..*]`, `[1,3..5]`, `[?]`, `[+]`, `[*|1]`.
pub(super) fn multiplicity(p: &mut Parser<'_>) {
    p.node(MULTIPLICITY, |p| {
        p.bump();
        comma_list(p, |p| {
            slips::bound(p);
            let is_shorthand = p.grammar.has_ocl2_syntax && (p.eat(QUESTION) || p.eat(PLUS));
            if is_shorthand || p.eat(STAR) {
                return;
            }
            if !p.eat(INT) {
                return p.expected("a number or `*`");
            }
            slips::between_bounds(p);
            if p.eat(DOT2) {
                slips::bound(p);
                if !p.eat(INT) && !p.eat(STAR) {
                    p.expected("a number or `*`");
                }
            }
        });
        if p.eat(PIPE) && !p.eat(INT) && !p.eat(QUESTION) {
            p.expected("`1` or `?`");
        }
        p.expect(R_BRACKET);
    });
}

/// `name : Type`
pub(super) fn typed_variable(p: &mut Parser<'_>) {
    p.node(VARIABLE, |p| {
        if !slips::type_before_name(p) && p.name("a name") && p.expect(COLON) {
            ty(p);
        }
    });
}

/// A name and its optional type, into the open node.
pub(super) fn name_and_type(p: &mut Parser<'_>, wanted: &str) {
    p.name(wanted);
    if p.eat(COLON) {
        ty(p);
    }
}

/// `name [(parameters)] [: Type] = value`, as after `let` and `def:`.
pub(super) fn definition(p: &mut Parser<'_>, is_local: bool) {
    p.node(VARIABLE, |p| {
        if !is_local && p.grammar.has_ocl2_syntax && at_type_parameters(p) {
            type_parameters(p);
        }
        let is_next_definition = p.at(DEF_KW) && p.at_line_start() && p.nth(3) != EQ;
        if is_next_definition && super::constraints::at_constraint(p) {
            return p.expected("a name");
        }
        if !slips::type_before_name(p) {
            p.name("a name");
        }
        if p.at(L_PAREN) {
            if is_local {
                p.require_manifesto("a `let` function");
            }
            parameters(p);
            slips::result(p);
        }
        if p.eat(COLON) && !p.at(EQ) {
            ty(p);
        }
        if !is_local {
            headers::definition_value(p);
        }
        if p.at(ASSIGN) {
            p.slip(
                p.token().range(),
                "OCL defines a name with `=`, not `:=`",
                "=",
            );
            p.bump();
        } else if !p.expect(EQ) && !super::expressions::at_expression(p) {
            return;
        }
        expression(p);
    });
}

pub(super) fn parameters(p: &mut Parser<'_>) {
    p.node(PARAM_LIST, |p| bracketed_list(p, R_PAREN, parameter));
}

pub(super) fn parameter(p: &mut Parser<'_>) {
    if p.in_class && p.at_line_start() && p.nth(1) == L_PAREN {
        return p.expected("a parameter or `)`");
    } else if p.in_class {
        return typed_variable(p);
    }
    p.node(VARIABLE, |p| {
        if p.nth(2) == COLON {
            p.eat(IN_KW);
        }
        if slips::type_before_name(p) {
            return;
        }
        // A context may leave a parameter's name out.
        if p.nth(1) != COLON || p.name("a parameter") && p.eat(COLON) {
            ty(p);
        }
    });
}

/// Parameters whose types may be left out.
pub(super) fn loose_parameters(p: &mut Parser<'_>) {
    p.node(PARAM_LIST, |p| {
        bracketed_list(p, R_PAREN, |p| {
            p.node(VARIABLE, |p| name_and_type(p, "a parameter"))
        })
    });
}

/// Outside OCLinEcore, a bracket where a name belongs is more likely a mistake.
pub(super) fn at_type_parameters(p: &Parser<'_>) -> bool {
    matches!(p.current(), LT | L_PAREN)
        && p.nth(1) == IDENT
        && matches!(p.nth(2), GT | R_PAREN | COMMA | EXTENDS_KW)
}

/// `<T extends A>` or `(T)`, if one stands here.
pub(super) fn type_parameters(p: &mut Parser<'_>) {
    if !matches!(p.current(), LT | L_PAREN) {
        return;
    }
    let closer = if p.at(LT) { GT } else { R_PAREN };
    p.node(TYPE_PARAMS, |p| {
        bracketed_list(p, closer, |p| {
            p.node(VARIABLE, |p| {
                p.name("a type parameter");
                while p.eat(EXTENDS_KW) || p.eat(AMP2) {
                    ty(p);
                }
            });
        });
    });
}
