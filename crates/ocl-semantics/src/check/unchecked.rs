//! `not-checked`: which constraints of a file were skipped or typed only in part, and why.

use ocl_model::{BodyKind, Skipped, Unit};
use ocl_syntax::{TextRange, TextSize};
use ocl_workspace::{Code, Db, Diagnostic, File, Origin, Severity, locate, text};
use rustc_hash::FxHashMap;

use super::unknowns::{Subject, Unknown};
use crate::model::Gap;

/// How many declarations a warning names.
const MAX_SUBJECTS: usize = 3;

/// How many further constraints a warning points at.
const MAX_RELATED: usize = 100;

/// One cause in one constraint.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Unchecked {
    pub(super) constraint: TextRange,
    range: TextRange,
    cause: Cause,
    subject: Option<Subject>,
    /// No `ocl: allow` comment silences it. It counts either way.
    is_shown: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Cause {
    Gap(Gap),
    /// A reader's cause and remedy.
    Skipped(String, String),
}

impl Unchecked {
    pub(super) fn moved(&self, offset: TextSize) -> Unchecked {
        Unchecked {
            constraint: self.constraint + offset,
            range: self.range + offset,
            ..self.clone()
        }
    }
}

/// `unknowns` has one entry for each of the unit's bodies.
pub(super) fn of_unit<'a>(
    unit: &Unit,
    unknowns: impl Iterator<Item = &'a [Unknown]>,
) -> Vec<Unchecked> {
    let mut found = Vec::new();
    for (placed, unknowns) in unit.bodies.iter().zip(unknowns) {
        // A message is part of the constraint that has its name.
        let mut constraint = placed;
        if placed.body.kind == BodyKind::Message && !unknowns.is_empty() {
            let own = unit.bodies.iter().find(|other| {
                other.body.kind != BodyKind::Message
                    && other.body.name == placed.body.name
                    && other.body.context == placed.body.context
            });
            constraint = own.unwrap_or(placed);
        }

        for unknown in unknowns {
            let range = unknown.range.filter(|range| !range.is_empty());
            found.push(Unchecked {
                constraint: constraint.range(),
                range: range.map_or(placed.label, |range| placed.map.range_to_file(range)),
                cause: Cause::Gap(unknown.gap.clone()),
                subject: unknown.subject.clone(),
                is_shown: !Code::NotChecked.is_allowed_in(&placed.body),
            });
        }
    }

    for Skipped {
        range,
        cause,
        remedy,
        ..
    } in &unit.skipped
    {
        found.push(Unchecked {
            constraint: *range,
            range: *range,
            cause: Cause::Skipped(cause.clone(), remedy.clone()),
            subject: None,
            is_shown: true,
        });
    }
    found
}

/// Drops what follows from an error that the file itself shows, since one mistake gets one message.
pub(super) fn drop_explained(
    db: &dyn Db,
    file: File,
    unchecked: &mut Vec<Unchecked>,
    diagnostics: &[Diagnostic],
) {
    let errors: Vec<&Diagnostic> = diagnostics
        .iter()
        .filter(|it| it.severity == Severity::Error)
        .collect();
    if errors.is_empty() {
        return;
    }

    // A parser reports a missing type at the token that follows the declaration.
    let is_faulty = |origin: Origin| {
        let Some(declaration) = locate(db, origin).filter(|_| origin.file == file) else {
            return false;
        };
        let rest = text(db, file)
            .get(declaration.whole.end().into()..)
            .unwrap_or_default();
        let blanks = TextSize::of(rest) - TextSize::of(rest.trim_start());
        let reach = TextRange::new(declaration.whole.start(), declaration.whole.end() + blanks);
        errors.iter().any(|error| {
            matches!(error.code, Code::SyntaxError | Code::InvalidModel)
                && reach.contains_inclusive(error.range.start())
        })
    };
    unchecked.retain(|it| match (&it.cause, &it.subject) {
        (Cause::Gap(Gap::Error(faulty)), _) => *faulty != file,
        (Cause::Gap(Gap::Untyped), Some(subject)) => !subject.origin.is_some_and(is_faulty),
        _ => true,
    });
}

/// One for each cause, at the first place that it affects.
pub(super) fn warnings(db: &dyn Db, unchecked: &[Unchecked]) -> Vec<Diagnostic> {
    let mut groups: Vec<Vec<&Unchecked>> = Vec::new();
    let mut by_cause = FxHashMap::default();
    for entry in unchecked.iter().filter(|it| it.is_shown) {
        let index = *by_cause.entry(&entry.cause).or_insert(groups.len());
        if index == groups.len() {
            groups.push(Vec::new());
        }
        groups[index].push(entry);
    }
    groups
        .into_iter()
        .filter_map(|group| warning(db, group))
        .collect()
}

fn warning(db: &dyn Db, mut group: Vec<&Unchecked>) -> Option<Diagnostic> {
    group.sort_by_key(|it| (it.constraint.start(), it.range.start()));
    let subjects = subject_list(&group);
    group.dedup_by_key(|it| it.constraint);
    let (first, others) = group.split_first()?;

    let (extent, (cause, remedy)) = match &first.cause {
        Cause::Gap(gap) => ("not fully checked", describe(db, gap, &subjects)?),
        Cause::Skipped(cause, remedy) => ("not checked", (cause.clone(), remedy.as_str())),
    };
    let constraints = match group.len() {
        1 => "1 constraint is".to_owned(),
        count => format!("{count} constraints are"),
    };

    let message = format!("{constraints} {extent}, because {cause}; {remedy}");
    let mut diagnostic = Diagnostic::new(Code::NotChecked, first.range, message);
    for other in others.iter().take(MAX_RELATED) {
        diagnostic = diagnostic.with_related(other.range, "also not checked");
    }
    Some(diagnostic)
}

/// "a, b, c and 2 more", or nothing.
fn subject_list(group: &[&Unchecked]) -> String {
    let mut names: Vec<&str> = group
        .iter()
        .filter_map(|it| Some(it.subject.as_ref()?.phrase.as_str()))
        .collect();
    names.sort_unstable();
    names.dedup();

    let mut parts: Vec<String> = names
        .iter()
        .take(MAX_SUBJECTS)
        .map(|name| name.to_string())
        .collect();
    if names.len() > MAX_SUBJECTS {
        parts.push(format!("{} more", names.len() - MAX_SUBJECTS));
    }
    let last = parts.pop().unwrap_or_default();
    if parts.is_empty() {
        return last;
    }
    format!("{} and {last}", parts.join(", "))
}

/// The cause and the remedy. `None` where an error says both already.
fn describe(db: &dyn Db, gap: &Gap, subjects: &str) -> Option<(String, &'static str)> {
    let subjects = if subjects.is_empty() {
        "the context"
    } else {
        subjects
    };
    Some(match gap {
        Gap::NoModel => return None,
        Gap::MissingFile(path) if !path.contains([':', '?']) => (
            format!("`{path}` is not at hand"),
            "correct the path, or put the file there",
        ),
        Gap::MissingFile(uri) => (
            format!("`{uri}` is not at hand"),
            "add it to the workspace, name its folder with `--library` or under `libraries` in `ocl.toml`, \
             or map it there under `[uris]`",
        ),
        Gap::MissingMetamodel => (
            "the UML metamodel is not at hand".to_owned(),
            "get `UML.xmi` from https://www.omg.org/spec/UML/, or `UML.metamodel.uml` from the Eclipse plug-in \
             `org.eclipse.uml2.uml.resources`, and add it to the workspace or name its folder with `--library` \
             or under `libraries` in `ocl.toml`",
        ),
        Gap::BrokenFile => (
            "a file that this one needs cannot be read".to_owned(),
            "mend that file",
        ),
        Gap::UnknownName(file) | Gap::Error(file) => (
            format!(
                "an error in `{}` leaves {subjects} with an unknown type",
                file.name(db)
            ),
            "check that file and mend it",
        ),
        Gap::DanglingLink(file) => (
            format!(
                "`{}` lacks the type that is linked for {subjects}",
                file.name(db)
            ),
            "set the type again in the modelling tool, or get the version of that file that has it",
        ),
        Gap::Untyped => (
            format!("the model has no type that can be read for {subjects}"),
            "set the type to a class, an enumeration or a data type",
        ),
        Gap::Outside => (
            format!("the export leaves out a type that is needed for {subjects}"),
            "export the package that holds it too, and name both files under `models` in `ocl.toml`",
        ),
        Gap::Association => (
            "an association serves as a type, and nothing is known of its links".to_owned(),
            "make it an association class, or state the constraint on the class at one of its ends",
        ),
        Gap::NoResult => (
            format!("the model gives no result type for {subjects}"),
            "declare one",
        ),
        Gap::UnknownSelf => (
            "the place of the constraint gives `self` no class".to_owned(),
            "attach the constraint to a class or an operation",
        ),
        Gap::Object => (
            "`@name` names an object, whose class only a snapshot can tell".to_owned(),
            "navigate to the object from `self`",
        ),
        Gap::Other => (
            "the type of this expression cannot be worked out".to_owned(),
            "state it with `oclAsType`",
        ),
    })
}
