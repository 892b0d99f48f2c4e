//! The classes, features and literals that an XMI instance file names.

use ocl_eval::{containment, element_classes, written_class};
use ocl_model::{InstanceObject, Instances, Name, XmlKind, read_instances, sniff};
use ocl_semantics::{ClassId, Scope, Target, Type, scope};
use ocl_syntax::{TextRange, TextSize};
use ocl_workspace::{Db, File, linked_file, locate, text};
use rustc_hash::FxHashMap;

use crate::support::source_text::slice;

type Mentions = Vec<(TextRange, Target)>;

/// `None` for an instance file that is not well-formed. Any other kind of file has no such mentions.
#[salsa::tracked(no_eq)]
pub(crate) fn instance_mentions(db: &dyn Db, file: File) -> Option<Mentions> {
    let (scope, text) = (scope(db, file), text(db, file));
    if sniff(text) != XmlKind::Instances {
        return Some(Vec::new());
    }
    let own = Objects::read(scope, text)?;
    let mut reader = Reader {
        db,
        scope,
        text,
        own: &own,
        others: FxHashMap::default(),
        found: Vec::new(),
    };
    for (object, index) in own.instances.objects.iter().zip(0..) {
        reader.object(object, &own.type_of(index));
    }
    Some(reader.found)
}

/// Ecore writes a literal by its `literal` attribute, where it has one, and not by its name.
pub(crate) fn is_written_by_name(db: &dyn Db, scope: &Scope, literal: Target) -> bool {
    let element = scope
        .origin(literal)
        .and_then(|origin| slice(text(db, origin.file), locate(db, origin)?.whole));
    !element.is_some_and(|element| element.contains("literal="))
}

struct Objects {
    instances: Instances,
    classes: Vec<Option<ClassId>>,
    /// By their container and its feature.
    contents: FxHashMap<(u32, Name), Vec<u32>>,
}

impl Objects {
    fn read(scope: &Scope, text: &str) -> Option<Objects> {
        let instances = read_instances(text).ok()?;
        Some(Objects {
            classes: element_classes(scope, &instances),
            contents: instances.contents(),
            instances,
        })
    }

    fn type_of(&self, object: u32) -> Type {
        self.classes[object as usize].map_or(Type::Error, Type::class)
    }
}

struct Reader<'a> {
    db: &'a dyn Db,
    scope: &'a Scope,
    text: &'a str,
    own: &'a Objects,
    /// The files that links lead into.
    others: FxHashMap<&'a str, Option<Objects>>,
    found: Mentions,
}

impl<'a> Reader<'a> {
    fn object(&mut self, object: &InstanceObject, ty: &Type) {
        let scope = self.scope;
        let class = object
            .ty
            .as_ref()
            .and_then(|ty| Some((ty.range, Target::Class(written_class(scope, ty)?))));
        let feature = containment(scope, &self.own.classes, object)
            .map(|id| (object.range, Target::Property(id)));
        let element = slice(self.text, object.whole).unwrap_or_default();
        let before_close = element.trim_end_matches('>').trim_end();
        for (range, target) in class.into_iter().chain(feature) {
            self.found.push((range, target));
            if range.end() == object.range.end() && !before_close.ends_with('/') {
                self.add(
                    object.whole.start() + TextSize::of(before_close),
                    range.len(),
                    target,
                );
            }
        }
        for value in &object.values {
            self.setting(ty, &value.feature, value.feature_range, value.range);
        }
        for link in &object.links {
            self.setting(ty, &link.feature, link.feature_range, link.range);
        }
    }

    /// An attribute, or an element with no others in it.
    fn setting(
        &mut self,
        owner: &Type,
        feature: &str,
        name: TextRange,
        value: TextRange,
    ) -> Option<()> {
        let (scope, id) = (self.scope, self.scope.property_named(owner, feature)?);
        self.found.push((name, Target::Property(id)));
        let (before, after) = (
            self.text.get(..name.start().into())?,
            self.text.get(name.end().into()..)?,
        );
        if before.ends_with('<') && !after.split('>').next()?.ends_with('/') {
            let end = after.find(&format!("</{feature}"))? + "</".len();
            self.add(
                name.end() + TextSize::of(&after[..end]) + name.len(),
                name.len(),
                Target::Property(id),
            );
        }
        let class = scope[id].element.as_class()?;
        for (end, word) in parts(
            slice(self.text, value)?,
            value.start(),
            &[' ', '\t', '\r', '\n'],
        ) {
            match scope[class]
                .literals
                .iter()
                .position(|(literal, _)| literal == word)
            {
                Some(index) => self.add(
                    end,
                    TextSize::of(word),
                    Target::Literal(class, index as u32),
                ),
                None => _ = self.path(word, end - TextSize::of(word)),
            }
        }
        Some(())
    }

    /// The features in `other.xmi#//@floors.0/@rooms[number='7']`.
    fn path(&mut self, href: &'a str, start: TextSize) -> Option<()> {
        let (db, scope) = (self.db, self.scope);
        let (uri, fragment) = href.split_once('#').unwrap_or(("", href));
        let read = || Objects::read(scope, text(db, linked_file(db, scope.file, uri)?));
        let objects = if uri.is_empty() {
            self.own
        } else {
            self.others.entry(uri).or_insert_with(read).as_ref()?
        };
        let fragment = fragment.strip_prefix('/')?;
        let mut segments = parts(
            fragment,
            start + TextSize::of(href) - TextSize::of(fragment),
            &['/'],
        );
        let mut object = objects
            .instances
            .roots
            .get(segments.next()?.1.parse().unwrap_or(0))
            .copied();
        let mut ty = objects.type_of(object?);
        for (end, segment) in segments {
            let start = end - TextSize::of(segment.strip_prefix('@')?);
            let mut words = parts(&segment[1..], start, &['.', '[', ',']);
            let (end, name) = words.next()?;
            let id = scope.property_named(&ty, name)?;
            self.found
                .push((TextRange::new(start, end), Target::Property(id)));
            let position = if segment.contains('[') {
                None
            } else {
                words
                    .next()
                    .map_or(Some(0), |it| it.1.parse::<usize>().ok())
            };
            object = object.and_then(|it| {
                objects
                    .contents
                    .get(&(it, name.into()))?
                    .get(position?)
                    .copied()
            });
            ty = object.map_or_else(|| scope[id].element.clone(), |it| objects.type_of(it));
            self.found.extend(words.filter_map(|(end, word)| {
                let (key, _) = word.split_once('=')?;
                Some((
                    TextRange::at(end - TextSize::of(word), TextSize::of(key)),
                    Target::Property(scope.property_named(&ty, key)?),
                ))
            }));
        }
        Some(())
    }

    fn add(&mut self, end: TextSize, len: TextSize, target: Target) {
        self.found.extend(
            end.checked_sub(len)
                .map(|start| (TextRange::new(start, end), target)),
        );
    }
}

/// The parts between ASCII separators, each with the offset of its end.
fn parts<'a>(
    text: &'a str,
    start: TextSize,
    separators: &'static [char],
) -> impl Iterator<Item = (TextSize, &'a str)> {
    text.split(separators).scan(start, |next, part| {
        let end = *next + TextSize::of(part);
        *next = end + TextSize::new(1);
        Some((end, part))
    })
}
