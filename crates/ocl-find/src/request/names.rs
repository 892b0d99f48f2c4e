//! Finds what the names in a request stand for.

use ocl_core::{BodyIndex, InvariantId};
use ocl_semantics::{ClassId, OperationId, Scope, Type};
use ocl_syntax::TextRange;
use ocl_workspace::{File, nearest_name};

use super::Invariants;

pub(super) struct NamedInvariant {
    pub(super) id: InvariantId,
    pub(super) body: BodyIndex,
    pub(super) class: String,
    /// One that has none is `inv1`, `inv2` and so on through its file, as in USE.
    pub(super) name: String,
    pub(super) file: File,
    /// EMF does not run it.
    pub(super) is_unlisted: bool,
    pub(super) label: TextRange,
    pub(super) range: TextRange,
    /// Without white space.
    pub(super) expression: String,
}

impl NamedInvariant {
    pub(super) fn full_name(&self) -> String {
        format!("{}::{}", self.class, self.name)
    }
}

fn unknown<'a>(what: &str, written: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    match nearest_name(written, known) {
        Some(nearest) => format!("there is no {what} `{written}`; did you mean `{nearest}`?"),
        None => format!("there is no {what} `{written}`"),
    }
}

/// By its name, with as many of its packages before it as it needs.
pub(super) fn class_named(
    scope: &Scope,
    written: &str,
    is_own: impl Fn(ClassId) -> bool,
) -> Result<ClassId, String> {
    let path: Vec<&str> = written.split("::").collect();
    let (name, packages) = path.split_last().unwrap_or((&written, &[]));

    let mut classes = scope.model.classes_named(name).to_vec();
    classes.retain(|&class| {
        let container: Vec<&str> = scope[class]
            .container
            .iter()
            .map(|it| it.as_str())
            .collect();
        container.ends_with(packages)
    });
    if classes.iter().any(|&class| is_own(class)) {
        classes.retain(|&class| is_own(class));
    }

    match classes[..] {
        [class] if scope.has_identity(class) => Ok(class),
        [_] => Err(format!(
            "`{written}` is a type of values, which has no objects"
        )),
        [] => Err(unknown(
            "class",
            written,
            scope.model.classes.iter().map(|class| class.name.as_str()),
        )),
        [first, ..] => {
            let example = [&scope[first].container[..], &[scope[first].name.clone()]]
                .concat()
                .join("::");
            Err(format!(
                "several classes are called `{written}`; put the package before it, as in `{example}`"
            ))
        }
    }
}

pub(super) fn operation_named(
    scope: &Scope,
    written: &str,
    is_own: impl Fn(ClassId) -> bool,
) -> Result<(ClassId, OperationId), String> {
    let Some((class, name)) = written.trim_end_matches("()").rsplit_once("::") else {
        return Err(format!(
            "write the operation with its class, as in `Class::{written}`"
        ));
    };
    let class = class_named(scope, class, is_own)?;

    let found = scope.operations_named(&Type::class(class), name).next();
    let operations = scope[class]
        .ancestors
        .iter()
        .flat_map(|&ancestor| &scope[ancestor].operations);
    match found {
        Some(operation) if scope[operation].is_static => Err(format!(
            "`{written}` is static, and only a call to an object can be searched for"
        )),
        Some(operation) => Ok((class, operation)),
        None => Err(unknown(
            "operation",
            name,
            operations.map(|&it| scope[it].name.as_str()),
        )),
    }
}

pub(super) fn invariants_named(
    all: &[NamedInvariant],
    wanted: &Invariants,
) -> Result<Vec<InvariantId>, String> {
    let is_wanted = |invariant: &&NamedInvariant| match wanted {
        Invariants::Any => true,
        Invariants::At(file, offset) => {
            invariant.file == *file
                && invariant
                    .range
                    .cover(invariant.label)
                    .contains_inclusive(*offset)
        }
        Invariants::Named(name) => {
            let full_name = invariant.full_name();
            *name == invariant.name || format!("::{name}").ends_with(&format!("::{full_name}"))
        }
    };
    let found: Vec<&NamedInvariant> = all.iter().filter(is_wanted).collect();

    match (wanted, &found[..]) {
        (Invariants::Named(name), []) => {
            let mut known: Vec<String> = all.iter().map(NamedInvariant::full_name).collect();
            known.extend(all.iter().map(|invariant| invariant.name.clone()));
            Err(unknown("invariant", name, known.iter().map(String::as_str)))
        }
        (Invariants::Named(name), [first, second, ..]) => Err(format!(
            "`{name}` names several invariants, such as `{}` and `{}`",
            first.full_name(),
            second.full_name()
        )),
        (Invariants::At(..), []) => Err("there is no invariant here".to_owned()),
        (Invariants::Any, []) => Err("the files have no invariant to break".to_owned()),
        (Invariants::At(..), [.., last]) => Ok(vec![last.id]),
        _ => Ok(found.iter().map(|invariant| invariant.id).collect()),
    }
}
