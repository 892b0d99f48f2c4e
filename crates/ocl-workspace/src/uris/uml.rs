//! The names that Eclipse and the OMG give to the UML metamodel, and to its profiles and libraries.

use std::path::Path;

use super::bundles::BundlePath;
use super::decoded;
use crate::index::{declared_names, library_rings, rings};
use crate::{Db, File};

const RESOURCES: &str = "org.eclipse.uml2.uml.resources";

/// A file that Eclipse UML2 or the OMG publishes.
#[derive(Clone, Copy)]
struct Published<'a> {
    /// The plug-in that holds it, if one does.
    bundle: Option<&'a str>,
    path: &'a str,
}

const ECLIPSE_METAMODEL: Published = in_resources("metamodels/UML.metamodel.uml");
const ECORE_METAMODEL: Published = Published {
    bundle: Some("org.eclipse.uml2.uml"),
    path: "model/UML.ecore",
};
const OMG_METAMODEL: Published = Published {
    bundle: None,
    path: "UML.xmi",
};
const ECLIPSE_PROFILE: Published = in_resources("profiles/Standard.profile.uml");
const OMG_PROFILE: Published = Published {
    bundle: None,
    path: "StandardProfile.xmi",
};

const fn in_resources(path: &str) -> Published<'_> {
    Published {
        bundle: Some(RESOURCES),
        path,
    }
}

/// The UML metamodel in any of its published forms, from the workspace or else from a library.
#[salsa::tracked(returns(copy))]
pub fn uml_metamodel(db: &dyn Db, from: File) -> Option<File> {
    metamodel(
        db,
        from,
        [ECLIPSE_METAMODEL, OMG_METAMODEL, ECORE_METAMODEL],
    )
}

/// The same, but by preference as the Ecore model, whose package is `uml` and not `UML`.
pub(crate) fn ecore_metamodel(db: &dyn Db, from: File) -> Option<File> {
    metamodel(
        db,
        from,
        [ECORE_METAMODEL, ECLIPSE_METAMODEL, OMG_METAMODEL],
    )
}

/// Any version that is at hand answers, since the versions differ little and a tool ships only one.
pub(super) fn by_well_known_name(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    let uri = decoded(uri);
    let after_version = |prefix: &str| {
        let (_, rest) = uri.split_once(prefix)?;
        Some(rest.split_once('/').map_or("", |(_, rest)| rest))
    };
    let eclipse = after_version("://www.eclipse.org/uml2/");
    let omg = after_version("omg.org/spec/UML/");

    if eclipse == Some("UML") || uri.ends_with("org.eclipse.uml2.uml/model/UML.ecore") {
        return ecore_metamodel(db, from);
    }
    if matches!(omg, Some("" | "UML.xmi" | "uml.xml" | "Superstructure.xmi"))
        || uri.ends_with("/UML.metamodel.uml")
    {
        return uml_metamodel(db, from);
    }

    // UML 2.4 had the standard profile in two parts, L2 and L3.
    let is_standard_profile = eclipse.is_some_and(|it| it.starts_with("UML/Profile/"))
        || omg.is_some_and(|it| it.starts_with("StandardProfile"))
        || uri.starts_with("pathmap://UML_PROFILES/Standard");
    if is_standard_profile {
        return first_at_hand(db, from, &[ECLIPSE_PROFILE, OMG_PROFILE], |_| true);
    }

    let (folder, name) = uri.strip_prefix("pathmap://UML_")?.split_once('/')?;
    let path = format!("{}/{name}", folder.to_lowercase());
    first_at_hand(db, from, &[in_resources(&path)], |_| true)
}

/// Many projects have a small model of their own that is called `UML.ecore`.
fn metamodel(db: &dyn Db, from: File, forms: [Published; 3]) -> Option<File> {
    first_at_hand(db, from, &forms, |file| {
        let names = declared_names(db, file);
        ["Stereotype", "OpaqueExpression", "RedefinableElement"]
            .iter()
            .all(|name| names.contains(*name))
    })
}

fn first_at_hand(
    db: &dyn Db,
    from: File,
    forms: &[Published],
    fits: impl Fn(File) -> bool,
) -> Option<File> {
    for form in forms {
        let name = Path::new(Path::new(form.path).file_name()?);
        let named = super::namespaces::named_models(db, from).iter();
        let named = named.filter(|model| model.path(db).ends_with(name));
        let own = rings(db, from).flat_map(|ring| ring.ending_with(db, name));
        if let Some(&file) = named.chain(own).find(|&&file| fits(file)) {
            return Some(file);
        }
    }

    for form in forms {
        let name = Path::new(Path::new(form.path).file_name()?);
        let bundle = form.bundle.map(|bundle| BundlePath::new(bundle, form.path));
        let in_bundle = bundle.and_then(|bundle| bundle.in_libraries(db, from));
        let loose = library_rings(db, from).flat_map(|ring| ring.ending_with(db, name));
        if let Some(file) = in_bundle
            .into_iter()
            .chain(loose.copied())
            .find(|&it| fits(it))
        {
            return Some(file);
        }
    }
    None
}
