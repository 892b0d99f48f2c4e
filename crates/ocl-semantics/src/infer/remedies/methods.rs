//! The methods and functions of other languages.

use ocl_model::CollectionKind;
use ocl_syntax::ast::Call;
use ocl_syntax::{Node, TextEdit, TextRange};

use super::{Mistake, Remedy};
use crate::Type;

/// What OCL calls an operation, and what others call it. One counts only where the source has it.
#[rustfmt::skip]
const RENAMED: &[(&str, &[&str])] = &[
    ("size", &["length", "len", "count", "Count", "Length", "card", "cardinality", "sizeOf", "sizeof", "strlen", "getSize"]),
    ("isEmpty", &["empty", "is_empty", "isempty"]),
    ("notEmpty", &["isNotEmpty", "nonEmpty", "isPresent"]),
    ("includes", &["contains", "contain", "has", "include", "containsKey"]),
    ("excludes", &["notIncludes", "notContains", "doesNotContain"]),
    ("includesAll", &["containsAll", "issuperset"]),
    ("select", &["filter", "where", "findAll"]),
    ("reject", &["filterNot", "removeIf"]),
    ("collect", &["map", "flatMap", "mapToInt", "mapToDouble"]),
    ("forAll", &["all", "every", "each", "forEach", "foreach", "allMatch"]),
    ("exists", &["some", "anyMatch"]),
    ("any", &["find", "detect"]),
    ("isUnique", &["unique", "allDifferent", "isDistinct"]),
    ("sortedBy", &["sortBy", "orderBy"]),
    ("iterate", &["reduce", "fold", "inject"]),
    ("at", &["get", "charAt", "elementAt"]),
    ("first", &["head", "getFirst", "findFirst", "front"]),
    ("last", &["getLast", "back"]),
    ("including", &["add", "push", "insert", "append"]),
    ("excluding", &["remove", "delete", "discard", "without"]),
    ("union", &["addAll", "extend", "concat"]),
    ("intersection", &["intersect", "retainAll"]),
    ("asSet", &["distinct", "toSet", "set", "uniq"]),
    ("asSequence", &["toList", "asList", "toArray", "list"]),
    ("sum", &["total"]),
    ("max", &["maximum"]),
    ("min", &["minimum"]),
    ("indexOf", &["index", "find"]),
    ("substring", &["substr", "slice"]),
    ("concat", &["append"]),
    ("toUpperCase", &["upper", "uppercase", "upperCase"]),
    ("toUpper", &["upper", "uppercase", "upperCase"]),
    ("toLowerCase", &["lower", "lowercase", "lowerCase"]),
    ("toLower", &["lower", "lowercase", "lowerCase"]),
    ("trim", &["strip"]),
    ("toInteger", &["int", "toInt", "parseInt", "asInteger"]),
    ("floor", &["int", "toInt", "trunc", "intValue"]),
    ("toReal", &["float", "toDouble", "toFloat", "parseDouble"]),
    ("toString", &["str", "asString"]),
    ("oclIsNew", &["isNew"]),
    ("oclIsUndefined", &["isUndefined"]),
    ("oclIsKindOf", &["isKindOf", "isinstance", "isInstance", "isInstanceOf", "instanceOf", "instanceof", "isA", "kindOf"]),
    ("oclIsTypeOf", &["isTypeOf", "oclIsType", "isType", "typeOf"]),
    ("oclAsType", &["asType", "cast", "castTo"]),
    ("oclContainer", &["eContainer"]),
    ("oclContents", &["eContents"]),
    ("allInstances", &["instances", "all", "getAll", "allObjects", "objects", "values"]),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum On {
    Anything,
    Collection,
    Number,
    Text,
    /// A collection in a postcondition.
    Changing,
}

/// Operations that OCL writes in another form: on what, with how many arguments, their names, and the OCL.
#[rustfmt::skip]
const REPHRASED: &[(On, usize, &[&str], &str)] = &[
    (On::Changing, 1, &["add", "push", "insert"], "$0 = $0@pre->including($1)"),
    (On::Changing, 1, &["remove", "delete", "discard"], "$0 = $0@pre->excluding($1)"),
    (On::Changing, 1, &["addAll", "extend"], "$0 = $0@pre->union($1)"),
    (On::Changing, 0, &["clear"], "#0->isEmpty()"),
    (On::Collection, 0, &["avg", "average", "mean"], "(#0->sum() / #0->size())"),
    (On::Collection, 0, &["stream", "iterator", "toStream"], "$0"),
    (On::Collection, 0, &["sort", "sorted"], "#0->sortedBy(x | x)"),
    (On::Collection, 0, &["unique", "allDifferent", "isDistinct"], "#0->isUnique(x | x)"),
    (On::Collection, 1, &["noneMatch", "none", "notExists"], "not #0->exists($1)"),
    (On::Collection, 1, &["issubset", "isSubsetOf", "subsetOf"], "#1->includesAll($0)"),
    (On::Collection, 1, &["difference", "minus", "removeAll", "except"], "(#0 - #1)"),
    (On::Text, 1, &["contains", "includes"], "#0.indexOf($1) > 0"),
    (On::Text, 0, &["isEmpty", "empty", "isBlank"], "$0 = ''"),
    (On::Text, 0, &["notEmpty", "isNotEmpty"], "$0 <> ''"),
    (On::Text, 1, &["startsWith", "startswith", "beginsWith"], "#0.indexOf($1) = 1"),
    (On::Text, 1, &["endsWith"], "#0.substring(#0.size() - #1.size() + 1, #0.size()) = $1"),
    (On::Number, 0, &["ceil", "ceiling"], "-(-#0).floor()"),
    (On::Number, 0, &["isEven", "even"], "#0.mod(2) = 0"),
    (On::Number, 0, &["isOdd", "odd"], "#0.mod(2) <> 0"),
    (On::Number, 0, &["sqr", "square"], "(#0 * #0)"),
    (On::Number, 1, &["pow", "power"], "#0 * #0 * ..."),
    (On::Number, 2, &["between", "isBetween", "inRange"], "$0 >= $1 and $0 <= $2"),
    (On::Number, 1, &["range"], "Sequence{#0..#1 - 1}"),
    (On::Anything, 0, &["old", "pre", "previous", "prev", "before"], "$0@pre"),
    (On::Anything, 0, &["isNull", "isNil", "isNone", "isnull", "oclIsNull"], "($0 = null)"),
    (On::Anything, 0, &["isNotNull", "notNull", "nonNull", "isDefined", "oclIsDefined", "defined"], "($0 <> null)"),
    (On::Anything, 1, &["equals", "equal", "isEqual", "eq"], "(#0 = #1)"),
    (On::Anything, 1, &["notEquals"], "(#0 <> #1)"),
    (On::Anything, 1, &["in", "isIn", "memberOf"], "#1->includes($0)"),
    (On::Anything, 1, &["orElse", "getOrElse", "coalesce", "COALESCE", "ifnull", "nvl"], "if $0 = null then $1 else $0 endif"),
    (On::Anything, 0, &["getClass", "type", "typeof"], "#0.oclIsTypeOf(...)"),
    (On::Anything, 0, &["NOT", "Not"], "not #0"),
];

/// Classes that other languages keep their functions in.
const NAMESPACES: &[&str] = &["Math", "math", "Objects", "Collections", "np"];

/// A call, whether it was written as a method or as a function.
struct Use<'a> {
    name: &'a str,
    receiver: &'a str,
    ty: &'a Type,
    arguments: Vec<&'a str>,
    whole: TextRange,
}

fn arguments_from<'a>(mistake: &Mistake<'a>, call: &Call<'_>, skipped: usize) -> Vec<&'a str> {
    let values = call.values().skip(skipped).map(Node::range);
    match call.iterators().next() {
        Some(first) => {
            let whole = values.fold(first.node.range(), TextRange::cover);
            vec![mistake.slice(whole)]
        }
        None => values.map(|range| mistake.slice(range)).collect(),
    }
}

fn rephrased(mistake: &Mistake<'_>, it: &Use<'_>, reason: &str) -> Option<Remedy> {
    let is_collection = it.ty.element().is_some();
    let fits = |on: On| match on {
        On::Anything => true,
        On::Collection => is_collection,
        On::Number => it.ty.is_number(),
        On::Text => *it.ty == Type::String,
        On::Changing => is_collection && mistake.is_in_postcondition(),
    };
    let &(on, _, _, ocl) = REPHRASED.iter().find(|(on, count, names, _)| {
        names.contains(&it.name) && *count == it.arguments.len() && fits(*on)
    })?;

    let reason = match on {
        On::Changing => "OCL changes nothing; a postcondition states the new value",
        _ => reason,
    };
    let mut parts = vec![it.receiver];
    parts.extend(&it.arguments);
    Some(Remedy::write(reason, it.whole, ocl, &parts))
}

fn renamed(mistake: &Mistake<'_>, name: &str, ty: &Type) -> Option<&'static str> {
    let has_it = |own: &str| mistake.scope.library_operations(ty, own).next().is_some();
    let mut rows = RENAMED.iter();
    let (own, _) = rows.find(|(own, names)| names.contains(&name) && has_it(own))?;
    Some(own)
}

fn call_of_own(it: &Use<'_>, own: &str, reason: &str) -> Remedy {
    let operator = if it.ty.element().is_some() { "->" } else { "." };
    let parts = [it.receiver, operator, own, &it.arguments.join(", ")];
    // A message would show an empty part as left out.
    let ocl = if it.arguments.is_empty() {
        "#0$1$2()"
    } else {
        "#0$1$2($3)"
    };
    Remedy::write(reason, it.whole, ocl, &parts)
}

/// `name.length()` and `s.contains(x)`.
pub(super) fn method(mistake: &Mistake<'_>) -> Option<Remedy> {
    let call = mistake.unknown()?;
    let source = mistake.inferred(call.source?)?;
    let token = call.name?;
    let it = Use {
        name: token.text,
        receiver: mistake.text(source),
        ty: mistake.ty(source),
        arguments: arguments_from(mistake, &call, 0),
        whole: call.node.range(),
    };

    // With no `()`, it is more likely a misspelt property.
    let is_call = call.arguments.is_some() || call.is_arrow();
    let noun = if is_call { "operation" } else { "property" };
    let shown = mistake.scope.show(it.ty);
    let reason = format!("`{shown}` has no {noun} `{}`", it.name);
    let is_moment = mistake.is_in_postcondition() && matches!(it.name, "old" | "pre");
    if (is_call || is_moment || mistake.error.fixes.is_empty() && it.name.starts_with("is"))
        && let Some(remedy) = rephrased(mistake, &it, &reason)
    {
        return Some(remedy);
    }

    let as_set = Type::collection(CollectionKind::Set, it.ty.clone());
    let is_wrapped = call.is_arrow() && it.ty.element().is_none();
    let own = renamed(mistake, it.name, it.ty);
    let of_set = || renamed(mistake, it.name, &as_set).filter(|_| is_wrapped);
    let has_right_operator = own.is_none() || call.is_arrow() == it.ty.element().is_some();
    let own = own.or_else(of_set)?;
    let note = if own == "at" {
        " The first position is 1"
    } else {
        ""
    };
    if !has_right_operator || call.arguments.is_none() {
        return Some(call_of_own(&it, own, &reason));
    }

    let remedy = Remedy::say(format!("{reason}; did you mean `{own}`?{note}"));
    Some(remedy.fixed(
        format!("Write `{own}`"),
        TextEdit::replace(token.range(), own),
    ))
}

/// `size(s)`, `max(a, b)`, `Math.abs(x)` and `old(x)`.
pub(super) fn function(mistake: &Mistake<'_>) -> Option<Remedy> {
    let call = match mistake.unknown_word() {
        Some(word) if NAMESPACES.contains(&word) => mistake.call_of(mistake.parent(mistake.id)?)?,
        _ => mistake.unknown().filter(|call| call.source.is_none())?,
    };
    let first = mistake.inferred(call.values().next()?)?;
    if call.pipe().is_some() || mistake.ty(first).has_error() {
        return None;
    }

    let it = Use {
        name: call.name?.text,
        receiver: mistake.text(first),
        ty: mistake.ty(first),
        arguments: arguments_from(mistake, &call, 1),
        whole: call.node.range(),
    };
    let scope = mistake.scope;
    let lower = it.name.to_lowercase();
    let takes_them = |name: &&str| {
        let mut library = scope.library_operations(it.ty, name);
        library.any(|(operation, _)| operation.parameters.len() == it.arguments.len())
            || scope.operations_named(it.ty, name).next().is_some()
    };

    let reason = format!("OCL has no function `{}`", it.name);
    let own = [it.name, &lower].into_iter().find(takes_them);
    if own.is_none()
        && let Some(remedy) = rephrased(mistake, &it, &reason).or_else(|| {
            rephrased(
                mistake,
                &Use {
                    name: &lower,
                    arguments: it.arguments.clone(),
                    ..it
                },
                &reason,
            )
        })
    {
        return Some(remedy);
    }

    let own = own.or_else(|| renamed(mistake, it.name, it.ty));
    let own = own.or_else(|| renamed(mistake, &lower, it.ty))?;
    Some(call_of_own(
        &it,
        own,
        &format!("{reason}; an operation follows its value"),
    ))
}

/// `getAge()`, `isActive()` and `setAge(3)`, where the class has the property.
pub(super) fn accessor(mistake: &Mistake<'_>) -> Option<Remedy> {
    let scope = mistake.scope;
    let call = mistake.unknown()?;
    let token = call.name?;
    let mut prefixes = ["get", "is", "has", "set"].into_iter();
    let (prefix, rest) = prefixes.find_map(|it| Some((it, token.text.strip_prefix(it)?)))?;
    let rest = rest.trim_start_matches('_');

    let owners = mistake.owners(&call);
    let mut properties = owners.iter().flat_map(|ty| scope.properties_near(ty, rest));
    let property = properties.find(|&id| scope[id].name.eq_ignore_ascii_case(rest))?;
    let name = ocl_syntax::spell_name(&scope[property].name);
    let whole = token.range().cover_offset(call.node.range().end());
    match (prefix, &arguments_from(mistake, &call, 0)[..]) {
        ("set", [value]) => {
            let reason = "OCL changes nothing; a postcondition states the new value";
            Some(Remedy::write(reason, whole, "$0 = #1", &[&name, value]))
        }
        ("is" | "has", []) if scope[property].ty != Type::Boolean => None,
        ("get" | "is" | "has", []) => {
            let reason = format!(
                "there is no `{}`, since OCL reads a property by its name",
                token.text
            );
            Some(Remedy::write(&reason, whole, "$0", &[&name]))
        }
        _ => None,
    }
}
