//! Classifies tokens: names by what they stand for, the rest by their kind.

use ocl_model::{ClassKind, OffsetMap};
use ocl_semantics::{Form, Scope, Target, VariableKind, library};
use ocl_syntax::{Node, SyntaxKind, TextRange, Token};
use ocl_workspace::{Db, File};

use crate::support::occurrences::{Local, LocalPlace, Names, Occurrence, Referent, Usage};

macro_rules! legend {
    ($legend:ident { $($variant:ident $name:literal)* }) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum $legend { $($variant,)* }

        impl $legend {
            /// The protocol's standard names, in the order of the variants.
            pub const NAMES: &[&str] = &[$($name,)*];
        }
    };
}

legend!(TokenKind {
    Namespace "namespace" Type "type" Class "class" Interface "interface" Struct "struct" Enum "enum"
    Event "event" EnumMember "enumMember" Property "property" Method "method" Function "function"
    Parameter "parameter" Variable "variable" Keyword "keyword" Comment "comment" String "string"
    Number "number" Operator "operator"
});

legend!(TokenModifier {
    Declaration "declaration" Readonly "readonly" Static "static" Abstract "abstract"
    DefaultLibrary "defaultLibrary"
});

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SemanticToken {
    pub range: TextRange,
    pub kind: TokenKind,
    /// A bit for each [`TokenModifier`].
    pub modifiers: u32,
}

/// In the order of the text, and none overlaps another.
pub(crate) fn semantic_tokens(
    db: &dyn Db,
    file: File,
    range: Option<TextRange>,
) -> Vec<SemanticToken> {
    let names = Names::new(db, file);
    let is_wanted = |part: TextRange| range.is_none_or(|range| range.intersect(part).is_some());
    let occurrences = names.within(is_wanted);
    let mut tokens: Vec<_> = occurrences
        .iter()
        .filter_map(|it| of_name(names, it))
        .collect();

    if let Some(parse) = names.document.parse() {
        for item in parse.items() {
            if is_wanted(item.node().range()) {
                let all = item.node().descendant_tokens();
                tokens.extend(all.filter_map(|token| of_token(token, token.range())));
            }
        }
    } else {
        for unit in &names.document.units {
            for placed in unit.unit.bodies.iter().filter(|it| is_wanted(it.range())) {
                let all = Node::root(&placed.body.syntax).descendant_tokens();
                tokens.extend(all.filter_map(|token| of_embedded(token, &placed.map)));
            }
        }
    }

    // The sort is stable, so a name's meaning wins over its mere kind.
    tokens.sort_by_key(|token| token.range.start());
    tokens.retain(|token| is_wanted(token.range) && !token.range.is_empty());
    tokens.dedup_by(|next, kept| next.range.start() < kept.range.end());
    tokens
}

/// The editor's XML grammar would colour a mark as part of a string, so marks get a token too.
fn of_embedded(token: Token<'_>, map: &OffsetMap) -> Option<SemanticToken> {
    let range = map.range_to_file(token.range());
    let mark = SemanticToken {
        range,
        kind: TokenKind::Operator,
        modifiers: 0,
    };
    of_token(token, range).or(token.kind.spelling().map(|_| mark))
}

fn of_token(token: Token<'_>, range: TextRange) -> Option<SemanticToken> {
    let kind = match token.kind {
        SyntaxKind::INT | SyntaxKind::REAL => TokenKind::Number,
        SyntaxKind::STRING | SyntaxKind::DOUBLE_QUOTED => TokenKind::String,
        // A collection type is no mention, since it is never looked up.
        SyntaxKind::IDENT if library().type_named(token.text).is_some() => TokenKind::Type,
        kind if kind.is_comment() => TokenKind::Comment,
        kind if kind.is_keyword() => TokenKind::Keyword,
        _ => return None,
    };
    Some(SemanticToken {
        range,
        kind,
        modifiers: bit(TokenModifier::DefaultLibrary, kind == TokenKind::Type),
    })
}

fn bit(modifier: TokenModifier, is_set: bool) -> u32 {
    u32::from(is_set) << modifier as u32
}

fn of_name(names: Names<'_>, occurrence: &Occurrence<'_>) -> Option<SemanticToken> {
    let scope = names.scope;
    let referent = &occurrence.referent;
    let kind = match referent {
        _ if occurrence.usage == Usage::Link || referent.is_operator() => return None,
        Referent::Element(target) => of_element(scope, *target),
        Referent::Parameter(..) => TokenKind::Parameter,
        Referent::Local(local) => of_local(local),
        Referent::TuplePart(..) => TokenKind::Property,
        Referent::Import(_) => return None,
    };
    let modifiers = match *referent {
        Referent::Element(Target::Class(id)) => bit(TokenModifier::Abstract, scope[id].is_abstract),
        Referent::Element(Target::Operation(id)) => bit(TokenModifier::Static, scope[id].is_static),
        Referent::Element(Target::Property(id)) => {
            bit(TokenModifier::Static, scope[id].is_static)
                | bit(
                    TokenModifier::Readonly,
                    scope[id].is_read_only || scope[id].is_derived,
                )
        }
        Referent::Element(Target::LibraryType(_) | Target::LibraryOperation(_)) => {
            bit(TokenModifier::DefaultLibrary, true)
        }
        _ => 0,
    };
    let modifiers = modifiers
        | bit(
            TokenModifier::Declaration,
            occurrence.usage == Usage::Declaration,
        );
    Some(SemanticToken {
        range: occurrence.range,
        kind,
        modifiers,
    })
}

fn of_element(scope: &Scope, target: Target) -> TokenKind {
    match target {
        Target::Package(_) | Target::Alias(_) => TokenKind::Namespace,
        Target::Class(id) => match scope[id].kind {
            ClassKind::Class | ClassKind::MapEntry => TokenKind::Class,
            ClassKind::Interface => TokenKind::Interface,
            ClassKind::DataType | ClassKind::Alias(_) => TokenKind::Struct,
            ClassKind::Enum => TokenKind::Enum,
            ClassKind::Signal => TokenKind::Event,
        },
        Target::Literal(..) | Target::State(_) => TokenKind::EnumMember,
        Target::Association(_) | Target::LibraryType(_) => TokenKind::Type,
        Target::Property(_) => TokenKind::Property,
        Target::LibraryOperation(operation) if operation.form == Form::Property => {
            TokenKind::Property
        }
        Target::Operation(_) | Target::LibraryOperation(_) => TokenKind::Method,
    }
}

fn of_local(local: &Local) -> TokenKind {
    match (&local.kind, local.place) {
        (VariableKind::Context | VariableKind::Result, LocalPlace::Implied(..)) => {
            TokenKind::Keyword
        }
        (VariableKind::Function { .. }, _) => TokenKind::Function,
        (
            VariableKind::Parameter(_)
            | VariableKind::Participant(_)
            | VariableKind::FunctionParameter,
            _,
        ) => TokenKind::Parameter,
        _ => TokenKind::Variable,
    }
}
