//! The grammar: the union of all dialects, by recursive descent. Each rule accepts any text.

mod calls;
mod classes;
mod constraints;
mod expressions;
mod habits;
mod oclinecore;
mod state_machines;
mod statements;
mod types;

pub use self::habits::types::ocl_type_name;
use crate::Language;
use crate::SyntaxKind::{self, *};
use crate::parser::Parser;

/// Parses one top-level item, of at least one token unless the text is over.
pub(crate) fn item(p: &mut Parser<'_>) -> SyntaxKind {
    match p.language {
        Language::Expression => {
            expressions::expression(p);
            if !p.at(EOF) {
                expressions::leftover(p, "an operator or the end of the expression");
                p.skip_until(|_| false);
            }
            EXPR_ROOT
        }
        _ if p.at(EOF) => TRAILER,
        Language::Ocl | Language::Use => {
            let kind = document_item(p);
            // What is left of a broken item is no second mistake.
            if p.is_muted() && !at_item_keyword(p) {
                p.skip_until(|p| {
                    at_item(p) || kind == PACKAGE_START && constraints::at_constraint(p)
                });
            }
            kind
        }
        Language::OclInEcore => oclinecore::item(p),
        Language::Script => statements::script_line(p),
    }
}

fn document_item(p: &mut Parser<'_>) -> SyntaxKind {
    classes::annotations(p);
    habits::declarations::item(p);
    match p.current() {
        IMPORT_KW | INCLUDE_KW | LIBRARY_KW => import(p),
        PACKAGE_KW => {
            constraints::reject_in_use_file(p);
            p.bump();
            if !lacks_name(p, "the package's name") {
                p.node(PATH, |p| types::path(p, "the package's name"));
            }
            PACKAGE_START
        }
        ENDPACKAGE_KW => {
            p.bump();
            PACKAGE_END
        }
        MODEL_KW => {
            p.bump();
            _ = lacks_name(p, "the model's name") || p.name("the model's name");
            if p.at(SEMICOLON) {
                p.drop_token("nothing follows the model's name");
            }
            MODEL_HEADER
        }
        CONSTRAINTS_KW => {
            p.bump();
            habits::declarations::no_colon(p);
            CONSTRAINTS_HEADER
        }
        _ if constraints::at_context(p) => constraints::context(p),
        _ if classes::at_declaration_keyword(p) => classes::declaration(p),
        _ if constraints::at_constraint(p) && p.language == Language::Ocl => {
            constraints::constraint_list(p);
            CONTEXT
        }
        _ => {
            let wanted = match p.language {
                Language::Use => "`class`, `association`, `enum`, `constraints` or `context`",
                _ => "`context`, `package` or `import`",
            };
            habits::leftovers::anywhere(p);
            p.recover(wanted, at_item);
            ERROR
        }
    }
}

/// Reports that the next item, whose keyword could be a name too, starts where a name should stand.
fn lacks_name(p: &mut Parser<'_>, wanted: &str) -> bool {
    let is_lacking = p.at_line_start() && at_item(p);
    if is_lacking {
        p.expected(wanted);
    }
    is_lacking
}

/// Whether a top-level item certainly starts here. Most of its keywords could also be names in an expression.
fn at_item(p: &Parser<'_>) -> bool {
    let goes_on = matches!(p.nth(1), DIV_KW | MOD_KW | ELSEIF_KW);
    let is_named = p.at_line_start() && p.is_name(p.nth(1)) && !p.nth_starts_line(1) && !goes_on;
    match p.current() {
        EOF => true,
        ENDPACKAGE_KW => p.language == Language::Ocl,
        PACKAGE_KW => p.language == Language::Ocl && is_named,
        MODEL_KW => is_named,
        CONSTRAINTS_KW => p.language == Language::Use && p.at_line_start(),
        IMPORT_KW | INCLUDE_KW | LIBRARY_KW => is_named || matches!(p.nth(1), STRING | L_BRACE),
        AT => p.at_line_start() && p.nth(1) == IDENT && p.nth(2) == L_PAREN,
        _ => constraints::at_context(p) || classes::at_declaration_keyword(p) && is_named,
    }
}

/// After a complete construct, an item's keyword needs no further proof.
fn at_item_keyword(p: &Parser<'_>) -> bool {
    at_item(p)
        || classes::at_declaration_keyword(p)
        || matches!(p.current(), PACKAGE_KW | CONSTRAINTS_KW | IMPORT_KW) && p.nth(1) != DOT
}

fn import(p: &mut Parser<'_>) -> SyntaxKind {
    p.bump();
    if lacks_name(p, "a quoted URI or a package name") {
        return IMPORT;
    }
    if p.at_name() && p.nth(1) == COLON {
        p.name("an alias");
        p.bump();
    }
    let mut is_use_import = p.eat(STAR);
    if p.eat(L_BRACE) {
        is_use_import = true;
        comma_list(p, |p| {
            p.node(PATH, |p| types::path(p, "the name of an element"))
        });
        p.expect(R_BRACE);
    } else if !is_use_import && !p.eat(STRING) && !p.eat(DOUBLE_QUOTED) {
        p.node(PATH, |p| types::path(p, "a quoted URI or a package name"));
        is_use_import = p.at(FROM_KW);
    }
    if is_use_import && p.expect(FROM_KW) && !p.eat(DOUBLE_QUOTED) && !p.eat(STRING) {
        p.expected("a quoted file name");
    }
    if p.at(COLON2) && p.nth(1) != STAR {
        p.bump();
        p.node(TYPE, |p| types::path(p, "`*` or a package name"));
    }
    if p.eat(COLON2) {
        p.expect(STAR);
    }
    p.eat(SEMICOLON);
    IMPORT
}

fn comma_list<'a>(p: &mut Parser<'a>, mut element: impl FnMut(&mut Parser<'a>)) {
    element(p);
    while p.eat(COMMA) {
        element(p);
    }
}

/// Parses a list from its opening bracket to `closer`. A mistake costs one element.
fn bracketed_list<'a>(
    p: &mut Parser<'a>,
    closer: SyntaxKind,
    mut element: impl FnMut(&mut Parser<'a>),
) {
    let opener = p.token().range();
    p.bump();
    while !p.at(closer) {
        comma_list(p, &mut element);
        let Some(distance) = distance_to_separator(p, closer).filter(|&distance| distance > 0)
        else {
            break;
        };
        p.expected(&format!(
            "`,` or `{}`",
            closer.spelling().unwrap_or_default()
        ));
        let end = p.position() + distance;
        p.skip_until(|p| p.position() == end);
        if !p.eat(COMMA) {
            break;
        }
    }
    p.expect_closer(opener, closer);
}

/// How many plain tokens stand before the list's next comma or its end, if that is near.
fn distance_to_separator(p: &mut Parser<'_>, closer: SyntaxKind) -> Option<usize> {
    const NEAR: usize = 12;
    let mut depth = 0;
    for n in 0..NEAR {
        match p.far(n) {
            kind if depth == 0 && (kind == closer || kind == COMMA) => return Some(n),
            _ if p.nth_starts_line(n) && n > 0 => return None,
            L_PAREN if n > 0 => depth += 1,
            R_PAREN if depth > 0 => depth -= 1,
            IDENT | INT | REAL | STRING | COLON | COLON2 | COMMA | DOT => {}
            _ => return None,
        }
    }
    None
}
