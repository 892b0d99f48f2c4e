//! Spells out a declaration in one notation, whatever format it was read from.

use ocl_model::{ClassKind, Purity, StateKind, Visibility};
use ocl_semantics::{
    ClassInfo, PropertyId, PropertyInfo, PropertyKind, Scope, Target, VariableKind,
};
use ocl_workspace::{ResolvedImport, workspace_root};

use crate::support::occurrences::{Local, Names, Referent};

/// How many literals of an enumeration are listed.
const MAX_LITERALS: usize = 12;

/// What stands in the place of the type, for a name that has none.
pub(super) fn category(referent: &Referent) -> Option<&'static str> {
    Some(match referent {
        Referent::Element(Target::Package(_) | Target::Alias(_)) => "package",
        Referent::Element(Target::Association(_)) => "association",
        Referent::Element(Target::State(_)) => "OclState",
        Referent::Import(_) => "import",
        _ => return None,
    })
}

pub(super) fn declaration(names: Names<'_>, referent: &Referent) -> Option<String> {
    let scope = names.scope;
    let typed = |noun: &str| {
        Some(format!(
            "{noun} {} : {}",
            referent.name(scope),
            scope.show(&referent.ty(scope)?)
        ))
    };
    match referent {
        Referent::Element(Target::Alias(origin)) => {
            let declares_alias = |it: &&ResolvedImport| {
                let site = it.import.alias.as_ref().map(|alias| alias.site);
                it.origin.unit == origin.unit && site == Some(origin.site)
            };
            imported(names, scope.imports.iter().find(declares_alias)?)
        }
        Referent::Element(target) => element(scope, *target),
        Referent::Parameter(Target::Property(_), _) => typed("qualifier"),
        Referent::Parameter(..) => typed("parameter"),
        Referent::Local(local) => typed(variable_noun(local)?),
        Referent::TuplePart(..) => typed("part"),
        Referent::Import(index) => imported(names, &scope.imports[*index]),
    }
}

fn imported(names: Names<'_>, import: &ResolvedImport) -> Option<String> {
    let db = names.db;
    let file = import.target?;
    let path = file.path(db);
    let path = path
        .strip_prefix(workspace_root(db, names.file))
        .unwrap_or(path);
    Some(if file.is_builtin(db) {
        format!("-- built in: {}", file.name(db))
    } else {
        format!("-- {}", path.display())
    })
}

fn variable_noun(local: &Local) -> Option<&'static str> {
    Some(match local.kind {
        VariableKind::Context => "context",
        VariableKind::Parameter(_) | VariableKind::FunctionParameter => "parameter",
        VariableKind::Participant(_) => "participant",
        VariableKind::Let => "let",
        VariableKind::Function { .. } => "function",
        VariableKind::Iterator => "iterator",
        VariableKind::Accumulator => "accumulator",
        VariableKind::Local => "variable",
        VariableKind::Result | VariableKind::External => return None,
    })
}

fn element(scope: &Scope, target: Target) -> Option<String> {
    let name = scope.name(target);
    Some(match target {
        Target::Package(id) => {
            let uri = scope[id]
                .ns_uri
                .as_ref()
                .map(|uri| format!(" = {}", ocl_syntax::quote(uri)));
            format!(
                "package {}{}",
                scope[id].path.join("::"),
                uri.unwrap_or_default()
            )
        }
        Target::Class(id) => class(scope, &scope[id]),
        Target::Literal(id, _) => format!("literal {}::{name}", scope[id].name),
        Target::Property(id) => property(scope, &scope[id]),
        Target::Operation(id) => {
            let operation = &scope[id];
            let noun = match operation.purity {
                _ if operation.is_defined => "def",
                Purity::Constructor => "constructor",
                Purity::Query => "query",
                _ => "operation",
            };
            let modifiers = modifiers(operation.visibility, operation.is_static);
            format!(
                "{modifiers}{noun} {}::{}",
                scope.show(&operation.owner),
                scope.show_operation(id)
            )
        }
        Target::Association(id) => {
            let ends = scope[id].ends.iter().map(|end| {
                let class = end.class.map_or("?", |class| &scope[class].name);
                let bounds = end
                    .multiplicity
                    .as_ref()
                    .map(|it| format!("[{it}]"))
                    .unwrap_or_default();
                format!("{class}{bounds} role {}", end.name)
            });
            format!(
                "association {name} between {}",
                ends.collect::<Vec<_>>().join(", ")
            )
        }
        Target::State(id) => {
            let noun = match scope[id].kind {
                StateKind::Machine => "state machine",
                StateKind::Region => "region",
                StateKind::Initial => "initial state",
                StateKind::Normal => "state",
                StateKind::Final => "final state",
            };
            format!("{noun} {}::{name}", scope[scope[id].owner].name)
        }
        Target::LibraryType(ty) => format!("type {}", ty.spelling),
        Target::LibraryOperation(operation) => operation.signature.to_owned(),
        Target::Alias(_) => return None,
    })
}

fn class(scope: &Scope, class: &ClassInfo) -> String {
    let noun = match class.kind {
        ClassKind::Class | ClassKind::MapEntry if class.association.is_some() => "associationclass",
        ClassKind::Class | ClassKind::MapEntry => "class",
        ClassKind::Interface => "interface",
        ClassKind::DataType | ClassKind::Alias(_) => "datatype",
        ClassKind::Enum => "enum",
        ClassKind::Signal => "signal",
    };

    let mut path = class.container.to_vec();
    path.push(class.name.clone());

    let shown = class.literals.iter().take(MAX_LITERALS);
    let mut literals: Vec<String> = shown.map(|(name, _)| name.to_string()).collect();
    if class.literals.len() > MAX_LITERALS {
        literals.push("…".to_owned());
    }

    let rest = match class.kind {
        ClassKind::Alias(primitive) => format!(" = {}", scope.show(&primitive.into())),
        ClassKind::Enum => list(" { ", literals, " }"),
        _ => list(" < ", class.supertypes.iter().map(|ty| scope.show(ty)), ""),
    };
    let parameters = list(
        "(",
        class.type_parameters.iter().map(|it| it.name.to_string()),
        ")",
    );
    format!(
        "{}{noun} {}{parameters}{rest}",
        if class.is_abstract { "abstract " } else { "" },
        path.join("::")
    )
}

fn property(scope: &Scope, property: &PropertyInfo) -> String {
    let is_reference = property
        .element
        .as_class()
        .is_some_and(|class| scope.has_identity(class));
    let noun = match property.kind {
        PropertyKind::Defined => "def",
        PropertyKind::Declared if is_reference && property.multiplicity.is_some() => "reference",
        PropertyKind::Declared => "attribute",
        PropertyKind::ImplicitOpposite => "implicit opposite",
        _ => "role",
    };
    let qualifiers = property
        .qualifiers
        .iter()
        .map(|it| format!("{} : {}", it.name, scope.show(&it.ty)));
    format!(
        "{}{noun} {}::{}{} : {}{}",
        modifiers(property.access.read, property.is_static),
        scope.show(&property.owner),
        property.name,
        list("[", qualifiers, "]"),
        scope.show(&property.ty),
        property
            .multiplicity
            .as_ref()
            .map(|it| format!(" [{it}]"))
            .unwrap_or_default(),
    )
}

fn modifiers(visibility: Visibility, is_static: bool) -> String {
    let visibility = match visibility {
        Visibility::Public => "",
        Visibility::Package => "package ",
        Visibility::Protected => "protected ",
        Visibility::Private => "private ",
    };
    format!("{visibility}{}", if is_static { "static " } else { "" })
}

/// What the declaration's line leaves out, as one sentence.
pub(super) fn facts(scope: &Scope, referent: &Referent) -> Option<String> {
    let property = match referent {
        Referent::Element(Target::Property(id)) => &scope[*id],
        Referent::Element(Target::LibraryOperation(it)) => {
            return Some(format!("On {}.", it.owners));
        }
        _ => return None,
    };
    let flags = [
        (
            property.is_derived && property.kind != PropertyKind::Defined,
            "derived",
        ),
        (property.is_union, "a union"),
        (property.is_read_only, "read-only"),
        (property.is_composite, "composite"),
        (property.is_id, "an id"),
    ];
    let mut facts = Vec::new();
    for (is_set, flag) in flags {
        if is_set {
            facts.push(flag.to_owned());
        }
    }

    let qualified =
        |id: PropertyId| format!("{}::{}", scope.show(&scope[id].owner), scope[id].name);
    if let Some(id) = property.opposite
        && !(scope[id].has_default_name && scope[id].kind == PropertyKind::ImplicitOpposite)
    {
        facts.push(format!("opposite of {}", qualified(id)));
    }
    for &id in &property.subsets {
        facts.push(format!("subsets {}", qualified(id)));
    }
    for &id in &property.redefines {
        facts.push(format!("redefines {}", qualified(id)));
    }
    if let Some(value) = &property.default_literal {
        facts.push(format!("default {value}"));
    }

    let mut sentence = list("", facts, ".");
    sentence.get_mut(..1)?.make_ascii_uppercase();
    Some(sentence)
}

/// Empty if there are no items.
fn list(opening: &str, items: impl IntoIterator<Item = String>, closing: &str) -> String {
    let items: Vec<String> = items.into_iter().collect();
    if items.is_empty() {
        String::new()
    } else {
        format!("{opening}{}{closing}", items.join(", "))
    }
}
