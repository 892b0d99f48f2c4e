//! USE's classes, enumerations and associations, written as in Java, Python or a diagram.

use super::types::{ocl_type_name, rebracket};
use super::{closer_of, is_capitalized};
use crate::SyntaxKind::{
    self, ABSTRACT_KW, AGGREGATION_KW, AND_KW, ASSOCIATION_KW, ASSOCIATIONCLASS_KW, ATTRIBUTES_KW,
    CLASS_KW, COLON, COMMA, COMPOSITION_KW, CONSTRAINTS_KW, END_KW, ENDPACKAGE_KW, ENUM_KW, EQ,
    ERROR, HASH, IDENT, IMPORT_KW, INT, L_BRACE, L_BRACKET, L_PAREN, LT, MINUS, MODEL_KW,
    OPERATIONS_KW, ORDERED_KW, PACKAGE_KW, PLUS, R_BRACE, R_BRACKET, R_PAREN, ROLE_KW, SEMICOLON,
    STAR,
};
use crate::parser::Parser;
use crate::{Fix, Problem, ProblemKind, TextEdit, TextRange};

#[rustfmt::skip]
const ITEMS: &[(SyntaxKind, &[&str])] = &[
    (MODEL_KW, &["model"]),
    (CLASS_KW, &["class", "clas", "calss", "public class"]),
    (ABSTRACT_KW, &["abstract"]),
    (ENUM_KW, &["enum", "enumeration"]),
    (ASSOCIATIONCLASS_KW, &["association_class", "association - class"]),
    (ASSOCIATION_KW, &["association", "asociation", "assocation", "associaton", "assoc", "relation"]),
    (COMPOSITION_KW, &["composition"]),
    (AGGREGATION_KW, &["aggregation", "agregation"]),
    (CONSTRAINTS_KW, &["constraints", "constraint", "invariants"]),
    (PACKAGE_KW, &["package"]),
    (ENDPACKAGE_KW, &["endpackage", "end package"]),
    (IMPORT_KW, &["import"]),
];

#[rustfmt::skip]
const SECTIONS: &[(SyntaxKind, &[&str])] = &[
    (ATTRIBUTES_KW, &["attributes", "attribute", "atributes", "attribues", "attrs", "properties", "fields"]),
    (OPERATIONS_KW, &["operations", "operation", "operatons", "methods", "method", "functions"]),
    (CONSTRAINTS_KW, &["constraints", "constraint", "contraints", "invariants"]),
    (END_KW, &["end", "endclass"]),
];

const INHERITANCE: &[&str] = &[
    "extends",
    "inherits from",
    "inherits",
    "implements",
    "specializes",
    "is a",
    ":",
    "< <",
    "< -",
    "->",
    ">",
];
const MODIFIERS: &[&str] = &[
    "static", "final", "const", "var", "val", "def", "function", "void",
];

/// The keyword of a top-level item.
pub(in crate::grammar) fn item(p: &mut Parser<'_>) {
    if p.at(ASSOCIATION_KW) && p.nth(2) == IDENT && p.match_words(0, "association class").is_some()
    {
        return p.respell(2, ASSOCIATIONCLASS_KW);
    }
    if !matches!(p.current(), IDENT | END_KW | SyntaxKind::PUBLIC_KW) {
        return;
    }

    if p.at(IDENT) && p.nth(1) == SyntaxKind::INV_KW && is_capitalized(p.token().text) {
        let class = p.token();
        let reason = "the class of a constraint follows `context`";
        return p.propose(
            class.range(),
            class.range(),
            reason,
            "context $0",
            &[class.text],
        );
    }
    if p.token().text == "interface" && p.nth(1) == IDENT {
        p.slip(
            p.token().range(),
            "USE has no interfaces: write `abstract class`",
            "abstract class",
        );
        return p.reread(0, CLASS_KW);
    }
    for &(keyword, spellings) in ITEMS {
        let stands_alone = matches!(keyword, CONSTRAINTS_KW | ENDPACKAGE_KW);
        if stands_alone == p.nth_starts_line(1) && p.nth(1) != SyntaxKind::EOF
            || keyword == ENDPACKAGE_KW
        {
            p.respell_any(spellings, keyword);
        }
    }
}

/// A `:` after a keyword that takes none.
pub(in crate::grammar) fn no_colon(p: &mut Parser<'_>) {
    if p.at(COLON) && !p.at_line_start() {
        let keyword = p.slice(p.previous());
        p.drop_token(&format!("no colon follows `{keyword}`"));
    }
}

/// `end;` and `end class`.
pub(in crate::grammar) fn after_end(p: &mut Parser<'_>) {
    let is_repeated = matches!(p.current(), CLASS_KW | ASSOCIATION_KW)
        && !p.at_line_start()
        && p.nth_starts_line(1)
        && p.nth(1) != IDENT;
    if (p.at(SEMICOLON) || is_repeated) && p.follows(END_KW) {
        p.drop_token("nothing follows `end`");
    }
}

/// What follows the name of a class.
pub(in crate::grammar) fn supertypes(p: &mut Parser<'_>) {
    if p.at_line_start() {
        return;
    }

    if p.at(COLON) && p.nth_starts_line(1) {
        no_colon(p);
    } else if p.at(L_PAREN) && p.nth(1) == IDENT && p.nth(2) == R_PAREN {
        let whole = p.span(0, 3);
        p.propose(
            whole,
            whole,
            "a superclass follows `<`",
            " < $0",
            &[p.nth_token(1).text],
        );
    } else if let Some(count) = p.match_any(0, INHERITANCE)
        && p.far(count) == IDENT
    {
        p.respell(count, LT);
    } else if p.at(IDENT) && is_capitalized(p.token().text) && p.nth_starts_line(1) {
        let whole = p.previous().cover(p.token().range());
        let parts = [p.slice(p.previous()), p.token().text];
        let is_heading = SECTIONS.iter().any(|it| p.match_any(0, it.1).is_some());
        if !is_heading {
            p.propose(whole, whole, "a name has no space in it", "$0$1", &parts);
        }
    }
}

/// `class A { ... }`, at the opening brace.
pub(in crate::grammar) fn braces(p: &mut Parser<'_>) {
    let Some(end) = p.at(L_BRACE).then(|| closer_of(p, 0, R_BRACE)).flatten() else {
        return;
    };
    if p.far(end + 1) == END_KW {
        return;
    }

    let section = match (p.nth(1), p.nth(2)) {
        (IDENT, COLON) => Some(ATTRIBUTES_KW),
        (IDENT, L_PAREN) => Some(OPERATIONS_KW),
        _ => None,
    };
    let heading = section.and_then(SyntaxKind::spelling).unwrap_or_default();
    let edits = vec![
        TextEdit::replace(p.token().range(), format!(" {heading} ")),
        TextEdit::replace(p.far_token(end).range(), " end "),
    ];
    let message = "a class has no braces: its members follow `attributes` or `operations`, and `end` closes it";
    p.mend(
        p.token().range(),
        message,
        "Close the class with `end`",
        edits,
    );
    p.reread(end, END_KW);
    match section {
        Some(section) => p.reread(0, section),
        None => p.node(ERROR, Parser::bump),
    }
}

/// Where a section or a member of a class may start.
pub(in crate::grammar) fn member(p: &mut Parser<'_>, section: SyntaxKind) {
    if p.is_muted() {
        return;
    }

    let is_declared =
        |p: &Parser<'_>, n| p.nth(n) == IDENT && matches!(p.nth(n + 1), COLON | L_PAREN);
    let is_heading = match p.nth(1) {
        COLON => p.nth_starts_line(2) && (is_declared(p, 2) || p.nth(2) == SyntaxKind::INV_KW),
        // A word at the very end may still be being typed.
        SyntaxKind::EOF => p.match_words(0, "end").is_some(),
        L_PAREN => false,
        _ => p.nth_starts_line(1) || is_declared(p, 1),
    };
    if p.at_name() && is_heading {
        for &(keyword, spellings) in SECTIONS {
            p.respell_any(spellings, keyword);
        }
    }

    if section == CONSTRAINTS_KW {
        return super::keywords::respell_constraint(p);
    }
    if p.nth_starts_line(1) || !is_declared(p, 1) {
        return;
    }
    if matches!(p.current(), PLUS | MINUS | HASH) || p.token().text == "~" {
        p.drop_token("USE does not mark a member's visibility");
    } else if p.match_any(0, MODIFIERS).is_some() {
        p.drop_token("a member starts with its name");
    } else if p.at(IDENT) && p.nth(2) == L_PAREN && section == OPERATIONS_KW {
        result_before_name(p);
    }
}

/// `Integer f(...)`
fn result_before_name(p: &mut Parser<'_>) {
    let ty = p.token();
    let own = ocl_type_name(ty.text).or(is_capitalized(ty.text).then_some(ty.text));
    let Some((own, end)) = own.zip(closer_of(p, 2, R_PAREN)) else {
        return;
    };

    let whole = p.span(0, end + 1);
    let parts = [p.span_text(1, end + 1), own];
    p.propose(
        ty.range(),
        whole,
        "the type of the result comes last",
        "$0 : $1",
        &parts,
    );
    p.node(ERROR, Parser::bump);
    p.unmute();
}

/// `public` and its kin, in a file that USE is to read.
pub(in crate::grammar) fn visibility(p: &mut Parser<'_>) {
    let token = p.token();
    let message = format!(
        "USE does not mark a member's visibility: leave out `{}`",
        token.text
    );
    let range = TextRange::new(token.offset, p.nth_token(1).offset);
    let fix = Fix::guess("Remove it", vec![TextEdit::replace(range, "")]);
    p.remark(Problem::new(ProblemKind::WrongDialect, token.range(), message).with_fix(fix));
}

/// After the name of an attribute.
pub(in crate::grammar) fn attribute_name(p: &mut Parser<'_>) {
    if p.at(EQ) && is_capitalized(p.nth_token(1).text) && p.nth_starts_line(2) {
        p.respell(1, COLON);
    } else if p.at(IDENT) && p.nth(1) == COLON && !p.at_line_start() {
        let whole = p.previous().cover(p.token().range());
        let parts = [p.slice(p.previous()), p.token().text];
        p.propose(whole, whole, "a name has no space in it", "$0_$1", &parts);
    } else if p.at(COMMA) && p.nth(1) == IDENT {
        p.advise(
            p.token().range(),
            "each attribute has its own type, as in `a : Integer  b : Integer`",
        );
    }
}

/// After the type of an attribute.
pub(in crate::grammar) fn attribute_type(p: &mut Parser<'_>) {
    if p.at(COMMA) && !p.is_muted() {
        p.drop_token("no comma stands between attributes");
    } else if p.at(EQ) {
        let reason = "the first value of an attribute follows `init`";
        p.propose(p.token().range(), p.token().range(), reason, "init =", &[]);
    }
}

/// Where the literals of an enumeration must start.
pub(in crate::grammar) fn literals(p: &mut Parser<'_>) {
    if matches!(p.current(), COLON | EQ) && p.nth(1) == L_BRACE {
        p.drop_token("the literals follow the enumeration's name");
    }

    let closer = match p.current() {
        L_PAREN => R_PAREN,
        L_BRACKET => R_BRACKET,
        _ => return,
    };
    if let Some(end) = closer_of(p, 0, closer) {
        rebracket(
            p,
            0,
            end,
            [L_BRACE, R_BRACE],
            "the literals stand in braces",
        );
    }
}

/// After the closing brace of an enumeration.
pub(in crate::grammar) fn after_literals(p: &mut Parser<'_>) {
    if p.at(END_KW) && p.follows(R_BRACE) {
        p.drop_token("an enumeration ends with its brace");
    }
}

/// Where the multiplicity of an association end must come.
pub(in crate::grammar) fn multiplicity(p: &mut Parser<'_>) {
    if p.at(L_PAREN)
        && matches!(p.nth(1), INT | STAR)
        && let Some(end) = closer_of(p, 0, R_PAREN)
    {
        rebracket(
            p,
            0,
            end,
            [L_BRACKET, R_BRACKET],
            "a multiplicity stands in square brackets",
        );
    }
}

/// Where an option of an association end, or the next end, may come.
pub(in crate::grammar) fn end_option(p: &mut Parser<'_>) {
    if p.is_muted() {
        return;
    }

    let token = p.token();
    let is_name = token.kind == IDENT && p.nth(1) != L_BRACKET && !p.at_line_start();
    if matches!(token.kind, COMMA | AND_KW) && p.nth(2) == L_BRACKET {
        p.drop_token("nothing stands between the ends of an association");
    } else if let Some(count) = p.match_words(0, "{ ordered }") {
        p.respell(count, ORDERED_KW);
    } else if is_name && p.nth(1) == IDENT && p.nth(2) != L_BRACKET {
        p.respell_any(&["role", "as", "rol", "roles"], ROLE_KW);
    } else if is_name && p.follows(R_BRACKET) && !is_capitalized(token.text) {
        let right = format!("role {}", token.text);
        let message = format!("the name of an end follows `role`: write `{right}`");
        p.slip(token.range(), message, &right);
        p.node(SyntaxKind::END_OPTION, Parser::bump);
    }
}
