//! The names by which modelling tools and programming languages know OCL's primitive types.

use crate::Primitive;

/// For a type in a UML library or a diagram: `Integer`, `int`, `EInt`, `bool`, `unsignedLong`.
pub(crate) fn by_name(name: &str) -> Option<Primitive> {
    let plain = |name: &str| {
        let name = name.to_ascii_lowercase().replace(' ', "");
        Some(match name.strip_suffix("object").unwrap_or(&name) {
            "boolean" | "bool" => Primitive::Boolean,
            "integer" | "int" | "long" | "short" | "byte" | "biginteger" | "uint" | "ulong"
            | "bigint" | "smallint" | "tinyint" | "size_t" | "usize" | "longlong"
            | "unsignedint" | "unsignedlong" | "unsignedshort" | "unsignedbyte"
            | "positiveinteger" | "negativeinteger" | "nonnegativeinteger"
            | "nonpositiveinteger" => Primitive::Integer,
            "real" | "double" | "float" | "decimal" | "bigdecimal" | "longdouble" => {
                Primitive::Real
            }
            "string" | "str" => Primitive::String,
            "unlimitednatural" => Primitive::UnlimitedNatural,
            sized => by_sized_name(sized)?,
        })
    };
    match name {
        "char" | "EChar" | "ECharacterObject" => Some(Primitive::Integer),
        "EJavaObject" => Some(Primitive::Any),
        _ => plain(name).or_else(|| {
            plain(
                name.strip_prefix('E')
                    .filter(|rest| rest.starts_with(char::is_uppercase))?,
            )
        }),
    }
}

/// `i32`, `uint8_t`, `float64`.
fn by_sized_name(name: &str) -> Option<Primitive> {
    let name = name.trim_end_matches("_t");
    match ["8", "16", "32", "64", "128"]
        .iter()
        .rev()
        .find_map(|bits| name.strip_suffix(bits))?
    {
        "i" | "u" | "int" | "uint" => Some(Primitive::Integer),
        "f" | "float" => Some(Primitive::Real),
        _ => None,
    }
}

/// Outside Eclipse, where a `char` is a number, people compare one with `'x'`.
pub(crate) fn by_drawn_name(name: &str) -> Option<Primitive> {
    if name == "char" {
        Some(Primitive::String)
    } else {
        by_name(name)
    }
}

/// For a data type of XML Schema, which has many kinds of string.
pub(crate) fn by_schema_name(name: &str) -> Option<Primitive> {
    match name {
        "AnyURI" | "ENTITY" | "ID" | "IDREF" | "Language" | "Name" | "NCName" | "NMTOKEN"
        | "NormalizedString" | "Token" => Some(Primitive::String),
        "AnySimpleType" => Some(Primitive::Any),
        _ => by_name(name),
    }
}

/// For an Ecore data type's `instanceClassName`.
pub(crate) fn by_java_class(class: &str) -> Option<Primitive> {
    match class
        .strip_prefix("java.lang.")
        .or_else(|| class.strip_prefix("java.math."))
        .unwrap_or(class)
    {
        "Object" => Some(Primitive::Any),
        "Character" => Some(Primitive::Integer),
        name => by_name(name),
    }
}

/// Whether EMF holds a number or Boolean of this type in an object, which may be null.
pub(crate) fn is_boxed(name: &str) -> bool {
    name.ends_with("Object")
        || matches!(
            name,
            "EBigInteger" | "EBigDecimal" | "Integer" | "Real" | "Decimal" | "UnlimitedNatural"
        )
}

/// Java's own primitive types are the only classes whose names are in lower case.
pub(crate) fn is_boxed_class(java_class: &str) -> bool {
    java_class.contains(char::is_uppercase)
}

/// OCL takes these for numbers, but a model spells their values as letters.
pub(crate) fn is_character(name: &str) -> bool {
    matches!(name, "EChar" | "ECharacterObject")
}
