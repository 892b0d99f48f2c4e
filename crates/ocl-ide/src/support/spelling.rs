//! Writes classes and types so that they resolve at a given place.

use ocl_semantics::{ClassId, Place, Scope, Type};
use ocl_syntax::spell_name;

/// The shortest path that names the class, if any does.
pub(crate) fn spell_class(scope: &Scope, place: &Place<'_>, id: ClassId) -> Option<String> {
    let class = &scope[id];
    for start in (0..=class.container.len()).rev() {
        let prefix = &class.container[start..];
        if scope.model.class_named(place, prefix, &class.name) == Some(id) {
            let mut path: Vec<String> = prefix.iter().map(|name| spell_name(name)).collect();
            path.push(spell_name(&class.name));
            return Some(path.join("::"));
        }
    }
    None
}

/// `None` for a type that OCL has no notation for.
pub(crate) fn spell_type(scope: &Scope, place: &Place<'_>, ty: &Type) -> Option<String> {
    let spell = |ty| spell_type(scope, place, ty);
    Some(match ty {
        Type::Error | Type::Several(_) | Type::Meta(_) => return None,
        Type::Class(id, _) => spell_class(scope, place, *id)?,
        Type::Collection(kind, element) => format!("{}({})", kind.name(), spell(element)?),
        Type::Map(entry) => format!("Map({}, {})", spell(&entry.0)?, spell(&entry.1)?),
        Type::Tuple(parts) => {
            let parts = parts
                .iter()
                .map(|(name, ty)| Some(format!("{} : {}", spell_name(name), spell(ty)?)));
            format!("Tuple({})", parts.collect::<Option<Vec<_>>>()?.join(", "))
        }
        _ => scope.show(ty),
    })
}

/// `stem`, or else `stem2`, `stem3` and so on.
pub(crate) fn fresh_name(stem: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..).map(|number| format!("{stem}{number}"));
    let mut candidates = std::iter::once(stem.to_owned()).chain(numbered);
    candidates
        .find(|name| ocl_syntax::is_plain_name(name) && !is_taken(name))
        .unwrap_or_default()
}

/// A one-letter name for a variable that runs over such elements.
pub(crate) fn iterator_stem(scope: &Scope, element: &Type) -> String {
    let initial = scope
        .show(element)
        .chars()
        .next()
        .filter(char::is_ascii_alphabetic);
    initial.unwrap_or('x').to_ascii_lowercase().to_string()
}
