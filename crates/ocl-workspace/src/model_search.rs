//! Finds the model of a file that names none, by the packages and classes that the file mentions.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use ocl_model::{CollectionKind, Format, Header, Ident, Name, Reference, TypeRef};

use crate::documents::{declares_types, defect};
use crate::index::{declared_names, has_model_format, rings, stem};
use crate::uris::canonical;
use crate::{Db, File, builtin_files, document, settings, text};

/// The standard library's package, and its types other than collections and those named `Ocl...`.
const LIBRARY_NAMES: [&str; 10] = [
    "ocl",
    "oclstdlib",
    "Boolean",
    "Integer",
    "Real",
    "Float",
    "String",
    "UnlimitedNatural",
    "Map",
    "Tuple",
];

/// How many of the nearest files are weighed where thousands may share a name.
const MAX_CANDIDATES: usize = 64;

/// The packages and classes that one model should declare.
type Needs = BTreeSet<Name>;

/// What a file's headers name, for each outermost package. It holds no offsets, so typing in a constraint
/// starts no search.
#[salsa::tracked]
pub(crate) fn needs(db: &dyn Db, file: File) -> BTreeMap<Name, Needs> {
    let mut needs = BTreeMap::<Name, Needs>::new();
    if file.format(db) == Format::Script {
        let opened = crate::own_imports(db, file)
            .iter()
            .filter_map(|it| it.target);
        for classes in opened
            .chain([file])
            .filter_map(|script| created_classes(text(db, script)))
        {
            needs.entry(Name::default()).or_default().extend(classes);
        }
        return needs;
    }
    for header in document(db, file)
        .units
        .iter()
        .filter_map(|placed| placed.unit.header.as_ref())
    {
        let path = needed_path(header);
        let Some((class, packages)) = path.split_last() else {
            continue;
        };
        let package = match header {
            Header::Package(_) => Some(&path[0].text),
            Header::Context(context) => context
                .package
                .first()
                .or(packages.first().map(|it| &it.text)),
        };
        let group = needs
            .entry(package.cloned().unwrap_or_default())
            .or_default();
        group.extend(packages.iter().chain([class]).map(|name| name.text.clone()));
    }
    needs
}

/// The name in a header, unless the standard library declares it.
pub(crate) fn needed_path(header: &Header) -> &[Ident] {
    let path = match header {
        Header::Package(path) => path,
        Header::Context(context) => match &context.owner {
            Some(TypeRef::Named(Reference::Path(path), _)) => path,
            _ => return &[],
        },
    };
    let is_library = |name: &str| {
        let is_special = name.starts_with("Ocl") && !name.starts_with("OclExpression");
        is_special || LIBRARY_NAMES.contains(&name) || CollectionKind::from_name(name).is_some()
    };
    if path.last().is_some_and(|name| is_library(&name.text)) {
        &[]
    } else {
        path
    }
}

/// The classes in a script's `create a, b : C` and `new C`. `None` if it has no command at all.
fn created_classes(script: &str) -> Option<Needs> {
    let commands: Vec<&str> = script
        .lines()
        .filter_map(|line| line.trim_start().strip_prefix('!'))
        .collect();
    let classes = commands.iter().filter_map(|command| {
        let created = command
            .trim_start()
            .strip_prefix("create")
            .and_then(|rest| rest.split_once(':'));
        let (_, rest) = created.or_else(|| command.split_once("new "))?;
        rest.trim_start()
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .next()
            .map(Name::from)
    });
    (!commands.is_empty()).then(|| classes.filter(|class| !class.is_empty()).collect())
}

/// One model that declares everything, or else one for each package.
#[salsa::tracked(returns(deref))]
pub(crate) fn found_models(db: &dyn Db, file: File) -> Vec<File> {
    let groups = needs(db, file);
    let all: Needs = groups.values().flatten().cloned().collect();
    let mut found = Vec::from_iter(declaring_all(db, file, &all));
    if found.is_empty() {
        let for_group =
            |needs| declaring_all(db, file, needs).or_else(|| declaring_most(db, file, needs));
        found.extend(groups.values().filter_map(for_group));
    }
    if found.is_empty() {
        // This makes a misspelt first context an unknown type, and lets its name be completed.
        found.extend(
            namesakes(db, file).find(|&model| declares_types(db, model) || is_broken(db, model)),
        );
    }
    if found.is_empty() && file.format(db) == Format::Script && all.is_empty() && !groups.is_empty()
    {
        found.extend(
            rings(db, file)
                .flat_map(|ring| ring.models(db))
                .find(|&it| declares_types(db, it)),
        );
    }
    found
        .into_iter()
        .map(|model| canonical(db, model))
        .collect()
}

/// The nearest model that declares a package.
pub(crate) fn declaring_package(db: &dyn Db, file: File, package: &str) -> Option<File> {
    declaring_all(db, file, &Needs::from([package.into()])).map(|model| canonical(db, model))
}

fn declaring_all(db: &dyn Db, file: File, needs: &Needs) -> Option<File> {
    if needs.is_empty() {
        return None;
    }
    let fits = |model: &File| *model != file && declared_count(db, *model, needs) == needs.len();
    let own_stem = stem(file.path(db));
    let in_rings = || {
        rings(db, file).find_map(|ring| {
            let rarest = needs
                .iter()
                .map(|name| ring.mentioning(db, name))
                .min_by_key(|files| files.len())?;
            let same_stem = ring
                .with_stem(db, &own_stem)
                .iter()
                .filter(|it| has_model_format(db, **it));
            same_stem
                .take(MAX_CANDIDATES)
                .chain(rarest)
                .copied()
                .find(fits)
        })
    };
    namesakes(db, file)
        .find(fits)
        .or_else(in_rings)
        .or_else(|| builtins_for(db, file, needs).find(fits))
}

/// The model that declares most of the names, and at least half. The rest are taken to be misspelt.
fn declaring_most(db: &dyn Db, file: File, needs: &Needs) -> Option<File> {
    let mut mentions = BTreeMap::<File, usize>::new();
    for name in needs {
        let nearest =
            rings(db, file).flat_map(|ring| ring.mentioning(db, name).iter().take(MAX_CANDIDATES));
        BTreeSet::from_iter(nearest)
            .into_iter()
            .for_each(|&model| *mentions.entry(model).or_default() += 1);
    }
    let is_enough = |count: usize| count > 0 && count * 2 >= needs.len();
    let mentioning = mentions
        .into_iter()
        .filter(|&(model, count)| model != file && is_enough(count));
    let scored = mentioning
        .map(|(model, count)| {
            (
                model,
                if is_broken(db, model) {
                    count
                } else {
                    declared_count(db, model, needs)
                },
            )
        })
        .chain(
            builtins_for(db, file, needs).map(|model| (model, declared_count(db, model, needs))),
        );
    let best = scored
        .filter(|&(_, count)| is_enough(count))
        .min_by_key(|&(model, count)| {
            let path = model.path(db);
            let shared = path
                .components()
                .zip(file.path(db).components())
                .take_while(|(a, b)| a == b)
                .count();
            (
                Reverse(count),
                Reverse(shared),
                stem(path) != stem(file.path(db)),
                path.components().count(),
                path,
            )
        });
    best.map(|(model, _)| model)
}

/// The files beside `file` that differ from it in the extension alone and could be its model.
fn namesakes(db: &dyn Db, file: File) -> impl Iterator<Item = File> {
    let own_stem = stem(file.path(db));
    let beside = rings(db, file)
        .next()
        .map_or(&[][..], |ring| ring.with_stem(db, &own_stem));
    let is_script = file.format(db) == Format::Script;
    beside
        .iter()
        .copied()
        .filter(move |&it| has_model_format(db, it) || is_script && it.format(db) == Format::Ocl)
}

/// A class name as common as `Constraint` alone must not lead to a built-in model, so its package has to be
/// named too. Ecore's `EClass` and its kin are distinct enough.
fn builtins_for(db: &dyn Db, file: File, needs: &Needs) -> impl Iterator<Item = File> {
    let is_ecore_name = |name: &Name| matches!(name.as_bytes(), [b'E', b'A'..=b'Z', ..]);
    let takes_any = needs.iter().all(is_ecore_name) || settings(db, file).rules.contains(&file);
    builtin_files()
        .map(|(name, _)| File::builtin(db, name))
        .filter(move |&builtin| {
            let mut packages = crate::declaring_units(db, builtin)
                .iter()
                .flat_map(|unit| &unit.packages);
            takes_any || packages.any(|package| needs.contains(&package.name.text))
        })
}

fn declared_count(db: &dyn Db, model: File, needs: &Needs) -> usize {
    let declared = declared_names(db, model);
    needs.iter().filter(|name| declared.contains(*name)).count()
}

fn is_broken(db: &dyn Db, model: File) -> bool {
    defect(db, model).is_some_and(|defect| defect.is_malformed && !defect.has_last_good)
}
