//! What is wrong with a file's declarations and with the names that it imports.

use ocl_syntax::TextRange;

use super::specialization::specialization_faults;
use crate::model::{Fault, Notes};
use crate::{AssociationId, Scope, Target, scope};
use ocl_workspace::{Code, Db, Diagnostic, File, Origin, Related, locate, nearest_name};

/// Another declaration that explains a fault, and what it is.
type Cause = (Origin, &'static str);

/// The faults of the file's own declarations. They have no ranges yet, so an edit elsewhere does not redo them.
#[salsa::tracked(returns(deref))]
pub(super) fn declaration_faults(
    db: &dyn Db,
    file: File,
) -> Vec<(Origin, Diagnostic, Option<Cause>)> {
    let scope = scope(db, file);
    let imported = imported_names(scope);
    let specializations = specialization_faults(scope);
    let faults = scope
        .model
        .faults
        .iter()
        .chain(&scope.defined.faults)
        .chain(&imported.faults)
        .chain(&specializations)
        .filter(|(origin, _)| origin.file == file);
    faults
        .filter_map(|(origin, fault)| {
            Some((
                *origin,
                scope.diagnose(fault, TextRange::default())?,
                fault.related,
            ))
        })
        .collect()
}

pub(super) fn declaration_diagnostics(db: &dyn Db, file: File) -> impl Iterator<Item = Diagnostic> {
    declaration_faults(db, file)
        .iter()
        .filter_map(move |(origin, diagnostic, related)| {
            let range = locate(db, *origin)?.range;
            let mut diagnostic = diagnostic.clone().map_ranges(|_| range);
            diagnostic
                .related
                .extend(related.and_then(|(other, message)| {
                    let path = (other.file != file).then(|| other.file.path(db).to_owned());
                    Some(Related {
                        path,
                        range: locate(db, other)?.range,
                        message: message.to_owned(),
                    })
                }));
            Some(diagnostic)
        })
}

#[derive(Default)]
pub struct ImportedNames {
    pub mentions: Vec<(Origin, Target)>,
    faults: Vec<(Origin, Fault)>,
}

/// Resolves the names that the file's USE imports list.
pub fn imported_names(scope: &Scope) -> ImportedNames {
    let mut names = ImportedNames::default();
    for import in &scope.imports {
        let Some(file) = import.target else { continue };
        let mut notes = Notes::default();
        for (last, prefix) in import
            .import
            .names
            .iter()
            .filter_map(|path| path.split_last())
        {
            let declared = scope
                .model
                .class_ids()
                .filter(|&id| scope[id].origin.file == file);
            let Some(class) = declared.clone().find(|&id| scope[id].name == last.text) else {
                let associations = scope.model.associations.iter().zip(0..);
                if let Some((_, id)) =
                    { associations }.find(|(it, _)| it.origin.file == file && it.name == last.text)
                {
                    notes.mention(last.site, Target::Association(AssociationId(id)));
                    continue;
                }
                let nearest = nearest_name(&last.text, declared.map(|id| scope[id].name.as_str()));
                let fault = Fault::new(
                    Code::UnresolvedImport,
                    format!("`{}` declares no type `{}`", import.import.uri, last.text),
                );
                notes.fault(last.site, fault.suggesting(nearest));
                continue;
            };
            notes.mention(last.site, Target::Class(class));
            match (prefix.first(), scope[class].package) {
                (Some(written), Some(package)) if written.text == scope[package].name => {
                    notes.mention(written.site, Target::Package(package))
                }
                (Some(written), package) => {
                    let fault = Fault::new(
                        Code::UnresolvedImport,
                        format!(
                            "the model in `{}` is not named `{}`",
                            import.import.uri, written.text
                        ),
                    );
                    notes.fault(
                        written.site,
                        fault.suggesting(package.map(|id| scope[id].name.as_str())),
                    );
                }
                (None, _) => {}
            }
        }
        notes.drain_into(import.origin, &mut names.mentions, &mut names.faults);
    }
    names
}
