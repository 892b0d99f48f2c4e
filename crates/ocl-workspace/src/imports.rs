//! The files whose declarations a file sees.

use ocl_model::{Format, Import, ImportKind};
use ocl_syntax::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use crate::archives::other_entries;
use crate::database::options;
use crate::documents::declares_types;
use crate::index::declared_names;
use crate::model_search::{declaring_package, found_models, lacks_a_package, needs};
use crate::reach::{Gap, Reach, shared_reach};
use crate::{Db, File, Origin, declaring_units, settings, text, uris};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Dependencies {
    /// The file itself, then every file that it sees, nearest first.
    pub files: Vec<File>,
    /// The file's own imports.
    pub imports: Vec<ResolvedImport>,
    /// Something that the file needs is missing or broken, so an unknown name may be no mistake.
    pub is_incomplete: bool,
    /// The file needs a model and has none. It then counts as incomplete too.
    pub lacks_model: bool,
    /// The files that it sees directly without importing them: models and the prelude.
    pub(crate) implicit: Vec<File>,
    /// The first of those that cannot be relied on.
    pub(crate) unusable: Option<File>,
    /// The first thing that is amiss further away than the files that it sees directly.
    pub(crate) gap: Option<Gap>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ResolvedImport {
    pub origin: Origin,
    pub import: Import,
    pub target: Option<File>,
}

impl ResolvedImport {
    /// A library that comes with a tool may be absent without any file being at fault.
    pub(crate) fn is_broken(&self) -> bool {
        self.target.is_none() && self.import.kind != ImportKind::Library
    }
}

#[salsa::tracked]
pub fn dependencies(db: &dyn Db, file: File) -> Dependencies {
    let imports = own_imports(db, file);
    let is_incomplete = imports.iter().any(ResolvedImport::is_broken);
    let result = Dependencies {
        files: vec![file],
        imports: imports.to_vec(),
        is_incomplete,
        ..Default::default()
    };
    let mut closure = Closure {
        db,
        result,
        seen: FxHashSet::from_iter([file]),
    };
    closure.add(imports.iter().filter_map(|it| it.target).collect());
    closure.add(other_entries(db, file));
    if file.is_builtin(db) {
        return closure.result;
    }
    // House rules are about OCL itself, so the workspace's models and prelude are nothing to them.
    if settings(db, file).rules.contains(&file) {
        closure.add(vec![File::builtin(db, crate::OCL_PACKAGE_FILE)]);
        return closure.result;
    }
    closure.add_implicit(&named_models(db, file));
    let has_model = closure.has_model();
    closure.add_implicit(&settings(db, file).prelude);
    // What a script lacks is another script, which would not have been its model.
    let may_have_model = closure.result.is_incomplete && file.format(db) != Format::Script;
    if !may_have_model && !has_model && !closure.declares_all_needs(file) {
        closure.search(file);
    }
    closure.result
}

struct Closure<'db> {
    db: &'db dyn Db,
    result: Dependencies,
    seen: FxHashSet<File>,
}

impl Closure<'_> {
    fn has_model(&self) -> bool {
        self.result
            .files
            .iter()
            .any(|&file| declares_types(self.db, file))
    }

    /// A prelude may bring the model along, or only a few types of its own.
    fn declares_all_needs(&self, file: File) -> bool {
        let files = &self.result.files;
        let is_declared = |name| {
            files
                .iter()
                .any(|&it| declared_names(self.db, it).contains(name))
        };
        self.has_model() && needs(self.db, file).values().flatten().all(is_declared)
    }

    fn search(&mut self, file: File) {
        match file.format(self.db) {
            Format::Ocl | Format::Script => {
                self.add_implicit(found_models(self.db, file));
                let is_lacking = if self.has_model() {
                    lacks_a_package(self.db, file, &self.result.files)
                } else {
                    !needs(self.db, file).is_empty()
                };
                self.result.lacks_model = is_lacking && !self.result.is_incomplete;
                self.result.is_incomplete |= self.result.lacks_model;
            }
            Format::Expression => {
                for &objects in &settings(self.db, file).objects {
                    if objects == file {
                        continue;
                    }
                    let mut models = dependencies(self.db, objects).files[1..].to_vec();
                    models.retain(|it| it.format(self.db) != Format::Script);
                    self.add_implicit(&models);
                }
            }
            _ => {}
        }
    }

    fn add_implicit(&mut self, files: &[File]) {
        if files.is_empty() {
            return;
        }

        let reach = shared_reach(self.db, files);
        if self.result.unusable.is_none() {
            let mut unusable = reach.unusable.iter().copied();
            self.result.unusable = unusable.find(|it| !self.seen.contains(it));
        }
        let unseen = files.iter().filter(|it| !self.seen.contains(it));
        self.result.implicit.extend(unseen);
        self.add_reached(reach);
    }

    fn add(&mut self, direct: Vec<File>) {
        if !direct.is_empty() {
            self.add_reached(&Reach::of(self.db, &direct, self.seen.clone()));
        }
    }

    fn add_reached(&mut self, reach: &Reach) {
        for flaw in &reach.flaws {
            if self.seen.contains(&flaw.file) {
                continue;
            }
            self.result.is_incomplete = true;
            if self.result.gap.is_none() {
                self.result.gap = flaw.gap.clone();
            }
        }

        self.seen.reserve(reach.files.len());
        for &file in &reach.files {
            if self.seen.insert(file) {
                self.result.files.push(file);
            }
        }
    }
}

pub(crate) fn written_imports(db: &dyn Db, file: File) -> Vec<(Origin, &Import)> {
    let mut imports = Vec::new();
    for (declarations, unit) in declaring_units(db, file).iter().zip(0..) {
        for import in &declarations.imports {
            let site = import.site;
            imports.push((Origin { file, unit, site }, import));
        }
    }
    imports
}

#[salsa::tracked(returns(deref))]
pub fn own_imports(db: &dyn Db, file: File) -> Vec<ResolvedImport> {
    let mut imports = Vec::new();
    for (origin, import) in written_imports(db, file) {
        let target = match import.kind {
            ImportKind::Package => None,
            _ => uris::resolve(db, file, &import.uri),
        };
        imports.push(ResolvedImport {
            origin,
            import: import.clone(),
            target,
        });
    }

    // A package may be one that a later import brings in.
    for index in 0..imports.len() {
        if imports[index].import.kind == ImportKind::Package {
            imports[index].target =
                imported_package(db, file, &imports[index].import.uri, &imports);
        }
    }

    imports.retain(|it| it.target.is_some() || !uris::is_standard_library(&it.import.uri));
    imports
}

/// `import a::b` means what the file already sees by that name, or else the nearest model with a package `a`.
fn imported_package(
    db: &dyn Db,
    file: File,
    path: &str,
    imports: &[ResolvedImport],
) -> Option<File> {
    let first = path.split("::").next()?;
    let has_alias = |import: &Import| import.alias.as_ref().is_some_and(|it| it.text == first);
    let aliased = imports.iter().find(|it| has_alias(&it.import));
    if let Some(target) = aliased.and_then(|import| import.target) {
        return Some(target);
    }

    let mut seen: Vec<File> = imports.iter().filter_map(|it| it.target).collect();
    seen.push(file);
    seen.extend(named_models(db, file));
    seen.into_iter()
        .find(|&model| declared_names(db, model).contains(first))
        .or_else(|| declaring_package(db, file, first))
}

/// `--model`, or else the `@model` comment, or else `models` in `ocl.toml`.
fn named_models(db: &dyn Db, file: File) -> Vec<File> {
    if options(db).models.is_empty()
        && let Some(model) = commented_model(db, file)
    {
        return vec![model];
    }
    let models = &settings(db, file).models;
    // A USE model is whole in itself, and its neighbours in the list may well declare the same names.
    if file.format(db) == Format::Use && models.contains(&file) {
        return Vec::new();
    }
    models
        .iter()
        .map(|&it| uris::linked_entry(db, it))
        .collect()
}

#[salsa::tracked(returns(copy))]
pub(crate) fn commented_model(db: &dyn Db, file: File) -> Option<File> {
    uris::resolve(db, file, commented_path(db, file)?).filter(|&model| model != file)
}

#[salsa::tracked(returns(as_deref))]
pub(crate) fn commented_path(db: &dyn Db, file: File) -> Option<String> {
    if file.format(db) != Format::Ocl {
        return None;
    }
    let text = text(db, file);
    Some(text[model_comment(text)?].trim().to_owned())
}

/// The path in `-- @model{path}`.
pub fn model_comment(text: &str) -> Option<TextRange> {
    for (at, _) in text.match_indices('@') {
        let Some(rest) = text[at..].strip_prefix("@model{") else {
            continue;
        };

        let is_comment = text[..at].trim_end().ends_with(['-', '*']);
        let len = rest.find(['}', '\n', '@'])?;
        if is_comment && rest[len..].starts_with('}') {
            let start = TextSize::of(text) - TextSize::of(rest);
            return Some(TextRange::at(start, TextSize::of(&rest[..len])));
        }
    }
    None
}
