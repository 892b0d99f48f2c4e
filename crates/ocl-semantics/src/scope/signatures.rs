//! Fits generic signatures to the types at a call.

use ocl_model::CollectionKind;

use crate::library::{LibraryOperation, Pattern, library};
use crate::{Scope, Type};

/// What a signature's type variables stand for at one call.
#[derive(Debug, Clone)]
pub struct Bindings<'a> {
    source: &'a Type,
    variables: [Option<&'a Type>; 5],
}

fn slot(variable: char) -> usize {
    match variable {
        'T' => 0,
        'U' => 1,
        'K' => 2,
        'V' => 3,
        _ => 4,
    }
}

impl Scope {
    /// The library's operations with this name that a source has in this dialect, in the order to try them.
    pub fn library_operations<'a>(
        &'a self,
        source: &'a Type,
        name: &str,
    ) -> impl Iterator<Item = (&'static LibraryOperation, Bindings<'a>)> + Clone + use<'a> {
        library()
            .named(name)
            .filter_map(move |operation| Some((operation, self.bind_source(operation, source)?)))
    }

    /// Every library operation that a source has in this dialect.
    pub fn all_library_operations<'a>(
        &'a self,
        source: &'a Type,
    ) -> impl Iterator<Item = (&'static LibraryOperation, Bindings<'a>)> {
        let bound = move |operation| Some((operation, self.bind_source(operation, source)?));
        library()
            .operations
            .iter()
            .filter_map(bound)
            .filter(|(operation, _)| self.meets_element_bound(operation, source))
    }

    pub fn bind_source<'a>(
        &self,
        operation: &LibraryOperation,
        source: &'a Type,
    ) -> Option<Bindings<'a>> {
        if !operation.dialects.contains(&self.dialect) {
            return None;
        }
        self.bind_in_any_dialect(operation, source)
    }

    pub(crate) fn bind_in_any_dialect<'a>(
        &self,
        operation: &LibraryOperation,
        source: &'a Type,
    ) -> Option<Bindings<'a>> {
        let mut bindings = Bindings {
            source,
            variables: [None; 5],
        };
        // `null` conforms to every collection type, but `null.size()` is no collection operation.
        let is_fit =
            |receiver: &&Pattern| !source.is_undefined() || matches!(receiver, Pattern::Exact(_));
        operation
            .receivers
            .iter()
            .filter(is_fit)
            .any(|receiver| bindings.accept(self, receiver, source))
            .then_some(bindings)
    }

    pub(crate) fn meets_element_bound(&self, operation: &LibraryOperation, source: &Type) -> bool {
        operation
            .element_bound
            .as_ref()
            .zip(source.element())
            .is_none_or(|(bound, element)| self.conforms(element, bound))
    }
}

impl<'a> Bindings<'a> {
    /// Whether a value of type `actual` fits the pattern. Unbound variables in it take their types from it.
    pub fn accept(&mut self, scope: &Scope, pattern: &Pattern, actual: &'a Type) -> bool {
        let is_wild = matches!(actual, Type::Error | Type::Void | Type::Invalid);
        match (pattern, actual) {
            (Pattern::Exact(wanted), _) => scope.conforms(actual, wanted),
            (Pattern::Source, _) => {
                scope.conforms(actual, self.source) || self.source.is_undefined()
            }
            (Pattern::Variable(name), _) => {
                let bound = *self.variables[slot(*name)].get_or_insert(actual);
                std::ptr::eq(bound, actual) || scope.conforms(actual, bound)
            }
            (Pattern::Like(like), _) => {
                self.variables[slot('U')] = Some(actual);
                self.instantiate(scope, like)
                    .is_some_and(|like| scope.have_common_supertype(&like, actual))
            }
            (Pattern::Collection(wanted, element), Type::Collection(kind, inner)) => {
                kind.conforms_to(*wanted) && self.accept(scope, element, inner)
            }
            (Pattern::Map(key, value), Type::Map(entry)) => {
                self.accept(scope, key, &entry.0) && self.accept(scope, value, &entry.1)
            }
            (Pattern::Meta(inner), Type::Meta(named)) => self.accept(scope, inner, named),
            (Pattern::Collection(_, inner) | Pattern::Meta(inner), _) if is_wild => {
                self.accept(scope, inner, actual)
            }
            (Pattern::Map(key, value), _) if is_wild => {
                self.accept(scope, key, actual) && self.accept(scope, value, actual)
            }
            (Pattern::State, _) => true,
            _ => false,
        }
    }

    /// The type that the pattern stands for, unless it joins two types that have no common supertype.
    pub fn instantiate(&self, scope: &Scope, pattern: &Pattern) -> Option<Type> {
        let of = |pattern| self.instantiate(scope, pattern);
        Some(match pattern {
            Pattern::Exact(ty) => ty.clone(),
            Pattern::Variable(name) => self.variables[slot(*name)].cloned().unwrap_or(Type::Error),
            Pattern::Source => self.source.clone(),
            Pattern::SourceKind(element) => {
                Type::collection(self.source.collection_kind()?, of(element)?)
            }
            Pattern::Collection(kind, element) => Type::collection(*kind, of(element)?),
            Pattern::Map(key, value) => Type::map(of(key)?, of(value)?),
            Pattern::Tuple(parts) => Type::tuple(
                parts
                    .iter()
                    .map(|(name, part)| Some(((*name).into(), of(part)?)))
                    .collect::<Option<_>>()?,
            ),
            Pattern::Meta(named) => Type::meta(of(named)?),
            Pattern::Like(like) => of(like)?,
            Pattern::Flat(nested) => match of(nested)? {
                Type::Collection(_, element) if scope.rules.flattens_deeply => {
                    element.flattened().clone()
                }
                Type::Collection(_, element) => Type::clone(&element),
                flat => flat,
            },
            Pattern::Join(a, b) => scope.common_supertype(&of(a)?, &of(b)?)?,
            Pattern::State => Type::Error,
        })
    }

    /// The pattern in OCL's notation, with the variables that are bound filled in.
    pub fn show(&self, scope: &Scope, pattern: &Pattern) -> String {
        let show = |pattern| self.show(scope, pattern);
        match pattern {
            Pattern::Variable(name) if self.variables[slot(*name)].is_none() => name.to_string(),
            Pattern::SourceKind(element) => {
                format!(
                    "{}({})",
                    self.source
                        .collection_kind()
                        .unwrap_or(CollectionKind::Collection)
                        .name(),
                    show(element)
                )
            }
            Pattern::Collection(kind, element) => format!("{}({})", kind.name(), show(element)),
            Pattern::Map(key, value) => format!("Map({}, {})", show(key), show(value)),
            Pattern::Tuple(parts) => {
                let parts: Vec<_> = parts
                    .iter()
                    .map(|(name, part)| format!("{name} : {}", show(part)))
                    .collect();
                format!("Tuple({})", parts.join(", "))
            }
            Pattern::Meta(_) => "OclType".to_owned(),
            Pattern::State => "OclState".to_owned(),
            Pattern::Like(inner) | Pattern::Join(inner, _) => show(inner),
            Pattern::Flat(inner)
                if self
                    .instantiate(scope, inner)
                    .is_none_or(|ty| ty.has_error()) =>
            {
                show(inner)
            }
            _ => scope.show(&self.instantiate(scope, pattern).unwrap_or(Type::Error)),
        }
    }
}
