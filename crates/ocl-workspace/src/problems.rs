//! Diagnostics about files: what cannot be read, imported or found.

use std::path::Path;

use ocl_model::{Format, ImportKind};
use ocl_syntax::{Dialect, Fix, TextEdit, TextRange, TextSize};

use crate::documents::{defect, dialect_comment};
use crate::files::encoding_problem;
use crate::imports::{commented_path, model_comment};
use crate::index::{declared_names, nearest_foreign_model, oversized_folder, rings, stem};
use crate::model_search::needed_path;
use crate::patterns::MAX_FOLDERS;
use crate::reach::{Gap, MAX_IMPORTED_FILES};
use crate::settings_file::{quoted, settings_problems};
use crate::{Code, Diagnostic, Severity};
use crate::{Db, File, ReadError, ResolvedImport};
use crate::{dependencies, document, locate, paths, read_error, text, uris};

/// The ranges count from the start of the file.
pub fn workspace_diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    if let Some(error) = read_error(db, file) {
        let code = if matches!(error, ReadError::TooLarge | ReadError::UnpacksTooLarge) {
            Code::LimitExceeded
        } else {
            Code::UnreadableFile
        };
        return vec![Diagnostic::new(
            code,
            TextRange::default(),
            format!("cannot read this file: {error}"),
        )];
    }
    if file.is_settings(db) {
        return settings_problems(db, file);
    }

    let mut found = Vec::from_iter(encoding_problem(db, file));
    if document(db, file).is_broken {
        return found;
    }

    let seen = dependencies(db, file);
    found.extend(unknown_dialect(text(db, file)));
    for import in seen.imports.iter() {
        found.extend(import_problem(db, file, import));
    }
    if let Some(model) = seen.unusable {
        found.extend(unusable(db, model, || first_need(db, file)));
    }
    if let Some(gap) = &seen.gap {
        found.push(gap_problem(db, file, gap));
    }
    if seen.lacks_model {
        found.push(no_model(db, file));
    }
    found.extend(search_cut_short(db, file));
    found
}

/// What was not found may lie in the folders that the search did not reach.
fn search_cut_short(db: &dyn Db, file: File) -> Option<Diagnostic> {
    let seen = dependencies(db, file);
    let range = match seen.imports.iter().find(|it| it.is_broken()) {
        Some(missing) => locate(db, missing.origin)?.range,
        None if seen.lacks_model => first_need(db, file),
        None => return None,
    };

    let folder = oversized_folder(db, file)?.display();
    let message = format!(
        "the search in `{folder}` stopped at the limit of {MAX_FOLDERS} folders; put an `ocl.toml` nearer to this file, or `exclude` some folders"
    );
    Some(Diagnostic::new(Code::LimitExceeded, range, message).with_severity(Severity::Warning))
}

fn unknown_dialect(text: &str) -> Option<Diagnostic> {
    let (name, range) =
        dialect_comment(text).filter(|(name, _)| Dialect::from_name(name).is_none())?;
    let message = format!(
        "unknown dialect `{name}`; write one of {}",
        quoted(&Dialect::ALL.map(Dialect::name))
    );
    Some(Diagnostic::new(Code::InvalidSettings, range, message))
}

fn import_problem(db: &dyn Db, file: File, resolved: &ResolvedImport) -> Option<Diagnostic> {
    let range = locate(db, resolved.origin)?.range;
    let Some(target) = resolved.target else {
        return resolved
            .is_broken()
            .then(|| not_found(db, file, resolved, range));
    };
    let is_cycle = file.format(db) == Format::Use && leads_to(db, target, file);
    if is_cycle {
        let message = format!(
            "importing `{}` leads back to this file, which USE forbids",
            target.name(db)
        );
        return Some(Diagnostic::new(Code::UnresolvedImport, range, message));
    }
    unusable(db, target, || range)
}

fn leads_to(db: &dyn Db, from: File, to: File) -> bool {
    let seen = dependencies(db, from);
    seen.files.contains(&to) && !seen.implicit.contains(&to)
}

fn not_found(db: &dyn Db, file: File, resolved: &ResolvedImport, range: TextRange) -> Diagnostic {
    let uri = uris::without_fragment(&resolved.import.uri);
    let problem = |message| Diagnostic::new(Code::UnresolvedImport, range, message);
    if resolved.import.kind == ImportKind::Package {
        return problem(format!(
            "no model in the workspace declares the package `{uri}`"
        ));
    }
    if uris::is_looked_up(uri) {
        let advice = "add the model to the workspace, name its folder or jar with `--library` or under `libraries` in `ocl.toml`, or map it under `[uris]`";
        let problem = problem(format!("cannot find `{uri}`; {advice}"));
        // A tool wrote this link to a library of its own, so the file is not at fault.
        let is_link = resolved.import.kind == ImportKind::Link;
        return if is_link {
            problem.with_severity(Severity::Warning)
        } else {
            problem
        };
    }
    let Some(path) = moved_file(db, file, uri) else {
        return problem(format!(
            "cannot find `{uri}`; a path starts at the folder of this file"
        ));
    };
    let written = text(db, file)
        .get(std::ops::Range::<usize>::from(range))
        .and_then(|site| site.find(uri));
    let fix = written
        .filter(|_| resolved.import.kind == ImportKind::Uri)
        .map(|start| {
            let range = TextRange::at(
                range.start() + TextSize::new(start as u32),
                TextSize::of(uri),
            );
            Fix::guess(
                format!("Import `{path}`"),
                vec![TextEdit::replace(range, &path)],
            )
        });
    problem(format!("cannot find `{uri}`; did you mean `{path}`?")).with_fixes(fix)
}

/// The path to the nearest file with the name that `uri` ends in.
fn moved_file(db: &dyn Db, file: File, uri: &str) -> Option<String> {
    let wanted = uris::decoded(uri);
    let wanted = Path::new(&wanted);
    let mut named = rings(db, file).flat_map(|ring| ring.with_stem(db, &stem(wanted)));
    let found = named.find(|&&it| it != file && it.path(db).extension() == wanted.extension())?;
    Some(paths::relative(file.folder(db), found.path(db)))
}

fn unusable(db: &dyn Db, model: File, range: impl FnOnce() -> TextRange) -> Option<Diagnostic> {
    let defect = defect(db, model)?;
    let name = model.name(db);
    let mut problem = if defect.has_last_good {
        let message = format!(
            "`{name}` is broken, so its last good version is used: {}",
            defect.reason
        );
        Diagnostic::new(Code::UnresolvedImport, range(), message).with_severity(Severity::Warning)
    } else {
        Diagnostic::new(
            Code::UnresolvedImport,
            range(),
            format!("cannot read `{name}`: {}", defect.reason),
        )
    };
    problem.related.extend(
        document(db, model)
            .problems
            .first()
            .map(|cause| crate::Related {
                path: Some(model.path(db).to_owned()),
                range: cause.range,
                message: "reading stops here".to_owned(),
            }),
    );
    Some(problem)
}

fn gap_problem(db: &dyn Db, file: File, gap: &Gap) -> Diagnostic {
    let import = dependencies(db, file)
        .imports
        .iter()
        .find(|import| import.target == Some(gap.via));
    let site = import.and_then(|import| locate(db, import.origin));
    let range = site.map_or_else(|| first_need(db, file), |site| site.range);
    let via = gap.via.name(db);
    let Some(missing) = &gap.missing else {
        let message = format!("the imports of `{via}` reach more than {MAX_IMPORTED_FILES} files");
        return Diagnostic::new(Code::LimitExceeded, range, message);
    };
    let message = format!(
        "`{via}` needs `{missing}`, which is missing or broken, so unknown names go unreported"
    );
    Diagnostic::new(Code::UnresolvedImport, range, message).with_severity(Severity::Warning)
}

fn no_model(db: &dyn Db, file: File) -> Diagnostic {
    let range = first_need(db, file);
    let elsewhere = "list it under `models` in `ocl.toml`, or pass `--model`";
    let mut message = match (commented_path(db, file), first_needed_name(db, file)) {
        (Some(path), _) => format!("cannot find the model `{path}`; correct the path, {elsewhere}"),
        (None, Some((name, _))) => {
            format!("no model declares `{name}`; add `import 'model.ecore'`, {elsewhere}")
        }
        (None, None) => format!("no model found for this script; put one beside it, {elsewhere}"),
    };
    if let Some((path, format)) = nearest_foreign_model(db, file) {
        let path = paths::relative(file.folder(db), path);
        message.push_str(&format!("; `{path}` is {format}"));
    }
    Diagnostic::new(Code::NoModel, range, message)
}

/// Where to report something about a model that no import names.
fn first_need(db: &dyn Db, file: File) -> TextRange {
    let text = text(db, file);
    let first_line = || TextRange::up_to(TextSize::of(text.lines().next().unwrap_or_default()));
    let comment = commented_path(db, file).and_then(|_| model_comment(text));
    comment
        .or_else(|| Some(first_needed_name(db, file)?.1))
        .unwrap_or_else(first_line)
}

/// The first name in a header. Where some of the file's packages have a model, it is one that has none.
fn first_needed_name(db: &dyn Db, file: File) -> Option<(&str, TextRange)> {
    let seen = dependencies(db, file);
    for placed in &document(db, file).units {
        let header = placed.unit.header.as_ref();
        let Some(name) = header.and_then(|header| needed_path(header).last()) else {
            continue;
        };

        let declares =
            |&model: &File| model != file && declared_names(db, model).contains(&name.text);
        if !seen.lacks_model || !seen.files.iter().any(declares) {
            let range = placed.unit.site(name.site)?.range + placed.offset;
            return Some((name.text.as_str(), range));
        }
    }
    None
}
