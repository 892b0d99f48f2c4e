//! Types and multiplicities, in the spellings of UML and of the common programming languages.

use super::cursor::Cursor;
use super::{MAX_DEPTH, Reader};
use crate::{ClassKind, CollectionKind, Multiplicity, Primitive, Reference, TypeRef, primitives};

/// The type of one value, and how many there are.
pub(super) struct WrittenType {
    pub(super) ty: TypeRef,
    pub(super) multiplicity: Option<Multiplicity>,
    /// The class that `ty` is, if it is one of the diagram's.
    pub(super) class: Option<u32>,
}

impl WrittenType {
    fn single(ty: TypeRef) -> WrittenType {
        WrittenType {
            ty,
            multiplicity: None,
            class: None,
        }
    }

    pub(super) fn into_type(self) -> TypeRef {
        match self.multiplicity {
            Some(multiplicity) => multiplicity.wrap(self.ty),
            None => self.ty,
        }
    }

    /// Makes this the element of a further collection, or an optional value.
    pub(super) fn times(self, multiplicity: Multiplicity) -> WrittenType {
        match &self.multiplicity {
            Some(inner) if inner.is_many() && !multiplicity.is_many() => self,
            Some(inner) if inner.is_many() => WrittenType {
                multiplicity: Some(multiplicity),
                ..WrittenType::single(self.into_type())
            },
            _ => WrittenType {
                multiplicity: Some(multiplicity),
                ..self
            },
        }
    }
}

impl<'a> Reader<'a> {
    /// `owner` is the class in whose declaration the type is written.
    pub(super) fn written_type(&mut self, text: Cursor<'a>, owner: u32) -> WrittenType {
        self.nested_type(text, owner, 0)
    }

    fn nested_type(&mut self, mut text: Cursor<'a>, owner: u32, depth: usize) -> WrittenType {
        let Some(name) = text.name().filter(|_| depth < MAX_DEPTH) else {
            return WrittenType::single(TypeRef::Unknown);
        };
        let arguments = type_arguments(name, &mut text)
            .map(Cursor::list)
            .unwrap_or_default();
        let mut ty = self.named_type(name, &arguments, owner, depth + 1);
        for _ in depth..MAX_DEPTH {
            let Some(multiplicity) = suffix(&mut text) else {
                break;
            };
            ty = ty.times(multiplicity);
        }
        ty
    }

    fn named_type(
        &mut self,
        name: Cursor<'a>,
        arguments: &[Cursor<'a>],
        owner: u32,
        depth: usize,
    ) -> WrittenType {
        if self
            .class(owner)
            .type_parameters
            .iter()
            .any(|parameter| parameter.name.text == name.text)
        {
            return WrittenType::single(TypeRef::named(Reference::Path(vec![
                self.unit.mention(name.text, name.range()),
            ])));
        }
        let scope = self.class(owner).package;
        if self.find(name, scope).is_none()
            && let Some(ty) = self.library_type(name, arguments, owner, depth)
        {
            return ty;
        }
        let (class, mention) = self.find_or_add(name, scope, ClassKind::DataType);
        let arguments = if self.class(class).type_parameters.len() == arguments.len() {
            arguments
        } else {
            &[]
        };
        let arguments = arguments
            .iter()
            .map(|&it| self.nested_type(it, owner, depth).into_type())
            .collect();
        WrittenType {
            class: Some(class),
            ..WrittenType::single(TypeRef::Named(self.reference(class, mention), arguments))
        }
    }

    fn library_type(
        &mut self,
        name: Cursor<'a>,
        arguments: &[Cursor<'a>],
        owner: u32,
        depth: usize,
    ) -> Option<WrittenType> {
        let mut argument = |index: usize| match arguments.get(index) {
            Some(&argument) => self.nested_type(argument, owner, depth),
            None => WrittenType::single(TypeRef::Unknown),
        };
        let name = library_name(name);
        if let Some(kind) = collection_kind(&name) {
            return Some(argument(0).times(many(kind)));
        }
        Some(WrittenType::single(match name.as_str() {
            "optional" | "option" | "nullable" if !arguments.is_empty() => {
                return Some(argument(0).times(Multiplicity::new(0, Some(1))));
            }
            "map" | "hashmap" | "treemap" | "dictionary" | "idictionary" | "dict" => TypeRef::Map(
                Box::new(argument(0).into_type()),
                Box::new(argument(1).into_type()),
            ),
            "object" | "any" | "oclany" => TypeRef::Primitive(Primitive::Any),
            "char" | "character" | "text" | "varchar" => TypeRef::Primitive(Primitive::String),
            "number" | "numeric" => TypeRef::Primitive(Primitive::Real),
            _ => TypeRef::Primitive(primitives::by_name(&name)?),
        }))
    }
}

/// `java.util.List` and `std::list` are both `list`.
fn library_name(name: Cursor) -> String {
    name.text
        .rsplit(['.', ':'])
        .next()
        .unwrap_or_default()
        .to_ascii_lowercase()
}

fn collection_kind(name: &str) -> Option<CollectionKind> {
    Some(match name {
        "list" | "arraylist" | "linkedlist" | "ilist" | "vector" | "vec" | "array" | "sequence"
        | "seq" => CollectionKind::Sequence,
        "set" | "hashset" | "iset" => CollectionKind::Set,
        "orderedset" | "sortedset" | "treeset" | "linkedhashset" => CollectionKind::OrderedSet,
        "bag" | "multiset" | "collection" | "icollection" | "iterable" | "ienumerable" => {
            CollectionKind::Bag
        }
        _ => return None,
    })
}

fn many(kind: CollectionKind) -> Multiplicity {
    Multiplicity {
        is_ordered: kind.is_ordered(),
        is_unique: kind.is_unique(),
        ..Multiplicity::new(0, None)
    }
}

/// The inside of `List<T>`, `Set(T)` or `list[T]`.
fn type_arguments<'a>(name: Cursor, text: &mut Cursor<'a>) -> Option<Cursor<'a>> {
    let name = library_name(name);
    let is_generic =
        collection_kind(&name).is_some() || matches!(name.as_str(), "dict" | "optional");
    match text.text.as_bytes() {
        [b'<', b'<', ..] => None,
        [b'[', first, ..] if is_generic && first.is_ascii_alphabetic() => text.enclosed('[', ']'),
        _ => text.enclosed('<', '>').or_else(|| text.enclosed('(', ')')),
    }
}

/// Passes over a type without giving it a meaning.
pub(super) fn skip_type(text: &mut Cursor) {
    if let Some(name) = text.name() {
        type_arguments(name, text);
        while suffix(text).is_some() || text.eat("*") || text.eat("&") || text.eat("...") {}
    }
}

/// `[]`, `[0..*]` or `?`.
pub(super) fn suffix(text: &mut Cursor) -> Option<Multiplicity> {
    if text.eat("?") {
        return Some(Multiplicity::new(0, Some(1)));
    }
    let inside = text.enclosed('[', ']')?;
    Some(Multiplicity::from_text(inside.text).unwrap_or_else(|| many(CollectionKind::Sequence)))
}

/// A multiplicity that is a whole label, in words or signs that UML lacks.
pub(super) fn loose_multiplicity(label: &str) -> Option<Multiplicity> {
    let (lower, upper) = match label.to_lowercase().as_str() {
        "one" | "only one" | "exactly one" => (1, Some(1)),
        "?" | "zero or one" => (0, Some(1)),
        "∞" | "0..∞" | "0+" | "many" | "zero or more" | "zero or many" => (0, None),
        "+" | "1..∞" | "1+" | "one or more" | "one or many" => (1, None),
        _ => return None,
    };
    Some(Multiplicity::new(lower, upper))
}
