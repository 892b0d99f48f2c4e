//! Finds the object that the part of a reference after the `#` names.

use std::borrow::Cow;

use ocl_model::Name;
use ocl_semantics::PropertyId;
use percent_encoding::percent_decode_str;
use rustc_hash::FxHashMap;

use super::loader::{Loader, plain_text};
use crate::defaults::{default_value, parse_value};
use crate::value::{ObjectId, Value};

/// Why no object was found.
#[derive(Debug, Clone, Copy)]
pub(super) enum Miss {
    Absent,
    /// It may be there, but the file alone does not tell.
    Unsure,
    /// The way leads through something that has a message already.
    Reported,
}

type Found = Result<ObjectId, Miss>;

/// One element inside another.
#[derive(Clone, Copy)]
struct Content {
    parent: ObjectId,
    property: PropertyId,
    /// `None` where it made no object. It still has its position.
    child: Option<ObjectId>,
}

/// The objects of one containment, by the values of some attributes.
struct Keyed {
    objects: FxHashMap<Vec<Value>, ObjectId>,
    /// Whether each object's key is known for certain.
    is_complete: bool,
}

#[derive(Default)]
pub(super) struct Paths {
    /// Once sorted: by parent, then by property, then in the order of the text.
    contents: Vec<Content>,
    sorted_count: usize,
    /// For each object, where its contents start. One more entry ends the last.
    starts: Vec<u32>,
    by_name: FxHashMap<ObjectId, FxHashMap<Name, Vec<ObjectId>>>,
    by_key: FxHashMap<(ObjectId, PropertyId, Vec<PropertyId>), Keyed>,
}

impl Paths {
    pub(super) fn add(&mut self, parent: ObjectId, property: PropertyId, child: Option<ObjectId>) {
        self.contents.push(Content {
            parent,
            property,
            child,
        });
    }

    /// After each file. Its objects have later ids than all before.
    pub(super) fn sort(&mut self) {
        let first = self.sorted_count;
        self.contents[first..].sort_by_key(|it| (it.parent, it.property.0));
        self.sorted_count = self.contents.len();

        self.starts.pop();
        for (index, content) in self.contents.iter().enumerate().skip(first) {
            let count = content.parent.0 as usize + 1;
            self.starts.resize(count, index as u32);
        }
        self.starts.push(self.contents.len() as u32);
    }

    fn inside(&self, parent: ObjectId) -> &[Content] {
        let index = parent.0 as usize;
        match self.starts.get(index..index + 2) {
            Some(&[start, end]) => &self.contents[start as usize..end as usize],
            _ => &[],
        }
    }

    fn held(&self, parent: ObjectId, property: PropertyId) -> &[Content] {
        let all = self.inside(parent);
        let start = all.partition_point(|it| it.property.0 < property.0);
        let end = all.partition_point(|it| it.property.0 <= property.0);
        &all[start..end]
    }
}

impl Loader<'_> {
    /// An identifier, or a path such as `//@rooms.0/@bed`, `//@rooms[number='7']` or `/1/Name`.
    pub(super) fn object_at(&mut self, document: usize, fragment: &str) -> Found {
        // A tool may add a description between question marks.
        let fragment = match fragment
            .strip_suffix('?')
            .and_then(|it| it.rsplit_once('?'))
        {
            Some((before, _)) => before,
            None => fragment,
        };

        let document = &self.documents[document];
        let Some(path) = fragment.strip_prefix('/') else {
            let found = document.identified.get(fragment);
            let found = found.or_else(|| document.identified.get(&*decoded(fragment)));
            return found.copied().ok_or(self.missing_identifier());
        };

        let mut segments = path.split('/');
        let position = match segments.next() {
            Some("") | None => 0,
            Some(position) => position.parse().map_err(|_| Miss::Absent)?,
        };
        let root = document.roots.get(position).ok_or(Miss::Absent)?;
        let mut object = root.ok_or(Miss::Reported)?;

        for segment in segments.skip(usize::from(document.has_document_root)) {
            object = match segment.strip_prefix('@') {
                Some(step) => self.child_at(object, step)?,
                None => self.child_named(object, segment)?,
            };
        }
        Ok(object)
    }

    /// The identifier may belong to an element that was left out.
    fn missing_identifier(&self) -> Miss {
        if self.has_left_out {
            Miss::Unsure
        } else {
            Miss::Absent
        }
    }

    fn child_at(&mut self, parent: ObjectId, step: &str) -> Found {
        if let Some((name, keys)) = step.strip_suffix(']').and_then(|it| it.split_once('[')) {
            let property = self.containment(parent, name)?;
            return self.child_with_keys(parent, property, keys);
        }

        let (name, position) = match step.bytes().rposition(|byte| byte == b'.') {
            Some(dot) => (&step[..dot], step[dot + 1..].parse()),
            None => (step, Ok(0_usize)),
        };
        let property = self.containment(parent, name)?;
        let position = position.map_err(|_| Miss::Absent)?;

        let content = self.paths.held(parent, property).get(position);
        content.ok_or(Miss::Absent)?.child.ok_or(Miss::Reported)
    }

    fn containment(&self, parent: ObjectId, name: &str) -> Result<PropertyId, Miss> {
        // The last contents are nearly always those that are meant, which spares a search by name.
        if let Some(last) = self.paths.inside(parent).last()
            && self.scope[last.property].name == name
        {
            return Ok(last.property);
        }

        let property = self.vocabulary.property(self.class_of(parent), name);
        property.ok_or(Miss::Absent)
    }

    /// `Name`, `Name.1` for the second of that name, or `%source%` for an annotation.
    fn child_named(&mut self, parent: ObjectId, segment: &str) -> Found {
        if !self.paths.by_name.contains_key(&parent) {
            let names = self.names_inside(parent);
            self.paths.by_name.insert(parent, names);
        }
        let names = &self.paths.by_name[&parent];

        let lookup = |name: &str, position: usize| {
            let name = match name.strip_prefix('%').and_then(|it| it.strip_suffix('%')) {
                Some(source) => Cow::Owned(format!("%{}%", decoded(source))),
                None => decoded(name),
            };
            names.get(&*name)?.get(position).copied()
        };
        let numbered = || {
            let (name, position) = segment.rsplit_once('.')?;
            lookup(name, position.parse().ok()?)
        };
        let found = lookup(segment, 0).or_else(numbered);
        found.ok_or(self.missing_identifier())
    }

    fn names_inside(&self, parent: ObjectId) -> FxHashMap<Name, Vec<ObjectId>> {
        let mut names = FxHashMap::<_, Vec<_>>::default();
        for child in self.paths.inside(parent).iter().filter_map(|it| it.child) {
            let object = &self.builder.store()[child];
            let text = |name| {
                let property = self.vocabulary.property(object.class, name)?;
                plain_text(object.slot(property)?)
            };
            let source = || Some(Name::from(format!("%{}%", text("source")?)));
            if let Some(name) = text("name").or_else(source) {
                names.entry(name).or_default().push(child);
            }
        }
        names
    }

    /// `keys` is a list such as `number='7',floor=null`.
    fn child_with_keys(&mut self, parent: ObjectId, property: PropertyId, keys: &str) -> Found {
        let class = self.scope[property].element.as_class();
        let class = class.ok_or(Miss::Absent)?;

        let mut attributes = Vec::new();
        let mut wanted = Vec::new();
        for key in keys.split(',') {
            let (name, written) = key.split_once('=').ok_or(Miss::Unsure)?;
            let attribute = self.vocabulary.property(class, name).ok_or(Miss::Unsure)?;
            attributes.push(attribute);
            wanted.push(self.key_value(attribute, written).ok_or(Miss::Unsure)?);
        }

        let place = (parent, property, attributes);
        if !self.paths.by_key.contains_key(&place) {
            let keyed = self.keyed(parent, property, &place.2);
            self.paths.by_key.insert(place.clone(), keyed);
        }

        let keyed = &self.paths.by_key[&place];
        match keyed.objects.get(&wanted) {
            Some(&object) => Ok(object),
            None if keyed.is_complete => Err(Miss::Absent),
            None => Err(Miss::Unsure),
        }
    }

    fn key_value(&self, attribute: PropertyId, written: &str) -> Option<Value> {
        if written == "null" {
            return Some(Value::Null);
        }

        let quotes = ['\'', '"'];
        let text = written.strip_prefix(quotes)?.strip_suffix(quotes)?;
        parse_value(self.scope, &decoded(text), &self.scope[attribute].ty)
    }

    fn keyed(
        &mut self,
        parent: ObjectId,
        property: PropertyId,
        attributes: &[PropertyId],
    ) -> Keyed {
        let scope = self.scope;
        let store = self.builder.store();
        let mut keyed = Keyed {
            objects: FxHashMap::default(),
            is_complete: !attributes.iter().any(|&it| scope[it].is_derived),
        };

        for content in self.paths.held(parent, property) {
            let Some(child) = content.child else {
                keyed.is_complete = false;
                continue;
            };

            let mut key = Vec::new();
            for &attribute in attributes {
                let info = &scope[attribute];
                key.push(match store[child].slot(attribute) {
                    Some(value) => value.clone(),
                    None if info.is_derived => {
                        (self.derive)(store, child, attribute).unwrap_or(Value::Invalid)
                    }
                    None => default_value(scope, attribute, &info.ty),
                });
            }
            keyed.objects.entry(key).or_insert(child);
        }
        keyed
    }
}

fn decoded(text: &str) -> Cow<'_, str> {
    percent_decode_str(text).decode_utf8_lossy()
}
