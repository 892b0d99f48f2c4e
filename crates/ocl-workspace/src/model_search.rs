//! Finds the model of a file that names none, by the packages and classes that the file mentions.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use ocl_model::{CollectionKind, Format, Header, Ident, Name, Reference, TypeRef};

use crate::documents::{declares_types, defect};
use crate::index::{Ring, declared_names, has_model_format, library_rings, rings, stem};
use crate::uris::canonical;
use crate::{Db, File, builtin_files, declaring_units, document, own_imports};
use crate::{nearest_name, settings, text, uml_metamodel};

/// The standard library's package, and its types other than collections.
const LIBRARY_NAMES: &[&str] = &[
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
    "OclAny",
    "OclComparable",
    "OclElement",
    "OclInvalid",
    "OclMessage",
    "OclState",
    "OclSummable",
    "OclType",
    "OclVoid",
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
        let opened = own_imports(db, file).iter().filter_map(|it| it.target);
        for script in opened.chain([file]) {
            if let Some(classes) = created_classes(text(db, script)) {
                needs.entry(Name::default()).or_default().extend(classes);
            }
        }
        return needs;
    }

    for placed in &document(db, file).units {
        let Some(header) = &placed.unit.header else {
            continue;
        };
        let path = needed_path(header);
        if path.is_empty() {
            continue;
        }

        let package = match header {
            Header::Context(context) if !context.package.is_empty() => context.package[0].clone(),
            Header::Context(_) if path.len() == 1 => Name::default(),
            _ => path[0].text.clone(),
        };
        let names = path.iter().map(|name| name.text.clone());
        needs.entry(package).or_default().extend(names);
    }
    needs
}

/// Those of a file's [`needs`] that are packages.
#[salsa::tracked]
fn needed_packages(db: &dyn Db, file: File) -> Needs {
    let mut packages = Needs::new();
    for placed in &document(db, file).units {
        let Some(header) = &placed.unit.header else {
            continue;
        };

        let mut path = needed_path(header).iter();
        if matches!(header, Header::Context(_)) {
            path.next_back();
        }
        packages.extend(path.map(|name| name.text.clone()));
    }
    packages
}

/// Whether the file names a package that none of the models has, not even misspelt, beside one that they have.
pub(crate) fn lacks_a_package(db: &dyn Db, file: File, models: &[File]) -> bool {
    let groups = needs(db, file);
    let is_declared = |name| {
        models
            .iter()
            .any(|&model| declares_similar(db, model, name))
    };
    let mut packages = groups
        .keys()
        .filter(|it| needed_packages(db, file).contains(*it));
    groups.len() > 1 && packages.any(|package| !is_declared(package))
}

fn declares_similar(db: &dyn Db, model: File, package: &Name) -> bool {
    let units = declaring_units(db, model).iter();
    let names = units
        .flat_map(|unit| &unit.packages)
        .map(|it| it.name.text.as_str());
    declared_names(db, model).contains(package) || nearest_name(package, names).is_some()
}

/// A model from another project may well share half the names, and to take it would flood the file with
/// false errors. So one that lies far away must have the packages.
fn is_plausible(db: &dyn Db, file: File, model: File, needs: &Needs) -> bool {
    let folder = file.folder(db);
    let is_near = model
        .path(db)
        .starts_with(folder.parent().unwrap_or(folder));
    let mut packages = needs.intersection(needed_packages(db, file));
    is_near || is_broken(db, model) || packages.all(|it| declares_similar(db, model, it))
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

    let is_library =
        |name: &str| LIBRARY_NAMES.contains(&name) || CollectionKind::from_name(name).is_some();
    if path.last().is_some_and(|name| is_library(&name.text)) {
        &[]
    } else {
        path
    }
}

/// The classes in a script's `create a, b : C` and `new C`. `None` if it has no command at all.
fn created_classes(script: &str) -> Option<Needs> {
    let is_command = |line: &str| line.trim_start().starts_with('!');
    if !script.lines().any(is_command) {
        return None;
    }

    let mut classes = Needs::new();
    for (before, rest) in commands_with(script, "create") {
        if before.trim().is_empty()
            && let Some((_, class)) = rest.split_once(':')
        {
            add_first_name(&mut classes, class);
        }
    }
    for (_, rest) in commands_with(script, "new ") {
        add_first_name(&mut classes, rest);
    }
    Some(classes)
}

/// The commands of a script that have `marker` in them, each as what stands before and after the first.
fn commands_with<'a>(script: &'a str, marker: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
    let mut line_end = 0;

    // One search through the whole text is many times faster than one in each line.
    script.match_indices(marker).filter_map(move |(start, _)| {
        if start < line_end {
            return None;
        }
        let rest = script[start + marker.len()..].lines().next()?;
        line_end = start + marker.len() + rest.len();

        let before = script[..start].rsplit('\n').next()?;
        Some((before.trim_start().strip_prefix('!')?, rest))
    })
}

fn add_first_name(names: &mut Needs, text: &str) {
    let ends_name = |c: char| !c.is_alphanumeric() && c != '_';
    let name = text.trim_start().split(ends_name).next();
    if let Some(name) = name.filter(|it| !it.is_empty() && !names.contains(*it)) {
        names.insert(name.into());
    }
}

/// The associations in a script's `insert (a, b) into A`.
#[salsa::tracked]
fn linked_associations(db: &dyn Db, script: File) -> Needs {
    let mut associations = Needs::new();
    for (_, rest) in commands_with(text(db, script), ") into ") {
        add_first_name(&mut associations, rest);
    }
    associations
}

#[salsa::tracked(returns(deref))]
pub(crate) fn found_models(db: &dyn Db, file: File) -> Vec<File> {
    let models = search(db, file).into_iter();
    models.map(|model| canonical(db, model)).collect()
}

/// One model that declares everything, or else one for each package.
fn search(db: &dyn Db, file: File) -> Vec<File> {
    let groups = needs(db, file);
    let all: Needs = groups.values().flatten().cloned().collect();
    // An earlier draft of a script's model may have all the classes, but lack associations.
    if file.format(db) == Format::Script
        && let Some(model) = declaring_all(db, file, &(&all | linked_associations(db, file)))
    {
        return vec![model];
    }
    if let Some(model) = declaring_all(db, file, &all) {
        return vec![model];
    }

    let mut found = Vec::new();
    for needs in groups.values() {
        found.extend(declaring_all(db, file, needs).or_else(|| declaring_most(db, file, needs)));
    }
    if !found.is_empty() {
        return found;
    }

    // This makes a misspelt first context an unknown type, and lets its name be completed.
    let is_model = |&model: &File| declares_types(db, model) || is_broken(db, model);
    if let Some(model) = namesakes(db, file).find(is_model) {
        return vec![model];
    }

    let creates_nothing = file.format(db) == Format::Script && all.is_empty() && !groups.is_empty();
    if creates_nothing {
        let mut models = rings(db, file).flat_map(|ring| ring.models(db));
        found.extend(models.find(|&model| declares_types(db, model)));
    }
    found
}

/// The nearest model that declares a package.
pub(crate) fn declaring_package(db: &dyn Db, file: File, package: &str) -> Option<File> {
    let model = declaring_all(db, file, &Needs::from([package.into()]))?;
    Some(canonical(db, model))
}

fn searched_rings(db: &dyn Db, file: File) -> impl Iterator<Item = Ring> {
    rings(db, file).chain(library_rings(db, file))
}

fn declaring_all(db: &dyn Db, file: File, needs: &Needs) -> Option<File> {
    if needs.is_empty() {
        return None;
    }

    let fits = |model: &File| *model != file && declared_count(db, *model, needs) == needs.len();
    if let Some(model) = namesakes(db, file).find(fits) {
        return Some(model);
    }

    let own_stem = stem(file.path(db));
    for ring in searched_rings(db, file) {
        let mentioning = needs.iter().map(|name| ring.mentioning(db, name));
        let rarest = mentioning.min_by_key(|files| files.len())?;
        let same_stem = ring.with_stem(db, &own_stem).iter();
        let same_stem = same_stem.filter(|it| has_model_format(db, **it));

        let candidates = same_stem.take(MAX_CANDIDATES).chain(rarest);
        if let Some(model) = candidates.copied().find(fits) {
            return Some(model);
        }
    }
    well_known_models(db, file, needs).into_iter().find(fits)
}

/// The model that declares most of the names, and at least half. The rest are taken to be misspelt.
fn declaring_most(db: &dyn Db, file: File, needs: &Needs) -> Option<File> {
    let mut mentions = BTreeMap::<File, usize>::new();
    for name in needs {
        let mut nearest = BTreeSet::new();
        for ring in searched_rings(db, file) {
            nearest.extend(ring.mentioning(db, name).iter().take(MAX_CANDIDATES));
        }
        for model in nearest {
            *mentions.entry(model).or_default() += 1;
        }
    }

    let is_enough = |count: usize| count > 0 && count * 2 >= needs.len();
    let mut scored = Vec::new();
    for (model, count) in mentions {
        if model == file || !is_enough(count) {
            continue;
        }
        if is_broken(db, model) {
            scored.push((model, count));
        } else {
            scored.push((model, declared_count(db, model, needs)));
        }
    }
    for model in well_known_models(db, file, needs) {
        scored.push((model, declared_count(db, model, needs)));
    }

    scored.retain(|&(model, count)| is_enough(count) && is_plausible(db, file, model, needs));
    let rank = |&(model, count): &(File, usize)| (Reverse(count), distance(db, file, model));
    let (best, _) = scored.into_iter().min_by_key(rank)?;
    Some(best)
}

/// Orders models by how near to `file` they lie, and then by their paths.
fn distance(db: &dyn Db, file: File, model: File) -> impl Ord {
    let own = file.path(db);
    let path = model.path(db);
    let shared = Reverse(crate::paths::shared_depth(own, path));
    let has_other_stem = stem(path) != stem(own);
    (shared, has_other_stem, path.components().count(), path)
}

/// The files beside `file` that could be its model and have its name: for `shop.ecore.ocl`, also `shop.ecore`.
fn namesakes(db: &dyn Db, file: File) -> impl Iterator<Item = File> {
    let own_stem = stem(file.path(db));
    let mut beside = Vec::new();
    if let Some(folder) = rings(db, file).next() {
        beside.extend(folder.with_stem(db, &own_stem));
        beside.extend(folder.ending_with(db, Path::new(&*own_stem)));
    }

    let is_script = file.format(db) == Format::Script;
    beside
        .into_iter()
        .filter(move |&it| has_model_format(db, it) || is_script && it.format(db) == Format::Ocl)
}

/// The built-in models and UML's, which may lie in a jar. A class name as common as `Constraint` alone must
/// not lead to one, so its package has to be named too. Ecore's `EClass` and its like are distinct enough.
fn well_known_models(db: &dyn Db, file: File, needs: &Needs) -> Vec<File> {
    let is_ecore_name = |name: &Name| matches!(name.as_bytes(), [b'E', b'A'..=b'Z', ..]);
    let takes_any = needs.iter().all(is_ecore_name) || settings(db, file).rules.contains(&file);

    let mut models = Vec::new();
    for (name, _) in builtin_files() {
        let builtin = File::builtin(db, name);
        let units = declaring_units(db, builtin).iter();
        let mut packages = units.flat_map(|unit| &unit.packages);
        if takes_any || packages.any(|package| needs.contains(&package.name.text)) {
            models.push(builtin);
        }
    }

    if needs.contains("UML") {
        models.extend(uml_metamodel(db, file));
    } else if needs.contains("uml") {
        models.extend(crate::uris::ecore_metamodel(db, file));
    }
    models
}

fn declared_count(db: &dyn Db, model: File, needs: &Needs) -> usize {
    let declared = declared_names(db, model);
    needs.iter().filter(|name| declared.contains(*name)).count()
}

fn is_broken(db: &dyn Db, model: File) -> bool {
    defect(db, model).is_some_and(|defect| defect.is_malformed && !defect.has_last_good)
}
