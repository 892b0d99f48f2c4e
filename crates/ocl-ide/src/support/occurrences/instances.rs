//! The classes, features and literals that an XMI instance file names.

use ocl_eval::{containment, element_classes, written_class};
use ocl_model::{InstanceObject, Instances, Name, XmlKind, read_instances, sniff, xml};
use ocl_semantics::{ClassId, Scope, Target, Type, scope};
use ocl_syntax::{TextRange, TextSize};
use ocl_workspace::{Db, File, linked_file, locate, text};
use rustc_hash::FxHashMap;

use crate::support::source_text::slice;

type Mentions = Vec<(TextRange, Target)>;

/// `None` for an instance file that is not well-formed. Any other kind of file has no such mentions.
#[salsa::tracked(no_eq)]
pub(crate) fn instance_mentions(db: &dyn Db, file: File) -> Option<Mentions> {
    let scope = scope(db, file);
    let text = text(db, file);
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
    let declaration = scope.origin(literal).and_then(|origin| {
        let element = slice(text(db, origin.file), locate(db, origin)?.whole)?;
        xml::tags(element).next()
    });
    declaration.is_none_or(|tag| tag.attribute("literal").is_none())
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

    fn child(&self, container: u32, feature: &str, position: usize) -> Option<u32> {
        let children = self.contents.get(&(container, feature.into()))?;
        children.get(position).copied()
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
        if let Some(written) = &object.ty
            && let Some(class) = written_class(self.scope, written)
        {
            self.name_of_object(object, written.range, Target::Class(class));
        }
        if let Some(feature) = containment(self.scope, &self.own.classes, object) {
            self.name_of_object(object, object.range, Target::Property(feature));
        }

        for value in &object.values {
            self.setting(ty, &value.feature, value.feature_range, value.range);
        }
        for link in &object.links {
            self.setting(ty, &link.feature, link.feature_range, link.range);
        }
    }

    /// A name in an object's start tag, and its repetition in the end tag.
    fn name_of_object(&mut self, object: &InstanceObject, name: TextRange, target: Target) {
        self.found.push((name, target));

        let element = slice(self.text, object.whole).unwrap_or_default();
        if name.end() == object.range.end()
            && let Some(start) = element.rfind('<')
            && let Some(last) = xml::tags(&element[start..]).next()
        {
            self.end_tag(
                object.whole.start() + TextSize::of(&element[..start]),
                last,
                name.len(),
                target,
            );
        }
    }

    /// The last `len` bytes of the name in `tag`, if that is an end tag. Its text starts at `base`.
    fn end_tag(&mut self, base: TextSize, tag: xml::Tag<'_>, len: TextSize, target: Target) {
        let up_to_name = tag.text.trim_end_matches('>').trim_end();
        let end = base + TextSize::new(tag.start as u32) + TextSize::of(up_to_name);
        if tag.is_end()
            && let Some(start) = end.checked_sub(len)
        {
            self.found.push((TextRange::new(start, end), target));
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
        let id = self.scope.property_named(owner, feature)?;
        self.found.push((name, Target::Property(id)));

        let bracket = name.start().checked_sub(1.into())?;
        if let Some(rest) = self
            .text
            .get(bracket.into()..)
            .filter(|it| it.starts_with('<'))
        {
            let mut tags = xml::tags(rest);
            if !tags.next()?.is_empty_element() {
                self.end_tag(bracket, tags.next()?, name.len(), Target::Property(id));
            }
        }

        let class = self.scope[id].element.as_class()?;
        let literals = &self.scope[class].literals;
        for (range, word) in parts(
            slice(self.text, value)?,
            value.start(),
            &[' ', '\t', '\r', '\n'],
        ) {
            match literals.iter().position(|(literal, _)| literal == word) {
                Some(index) => self
                    .found
                    .push((range, Target::Literal(class, index as u32))),
                None => _ = self.path(word, range),
            }
        }
        Some(())
    }

    /// The features in `other.xmi#//@floors.0/@rooms[number='7']`.
    fn path(&mut self, href: &'a str, range: TextRange) -> Option<()> {
        let Reader { db, scope, .. } = *self;
        let (uri, fragment) = href.split_once('#').unwrap_or(("", href));
        let objects = if uri.is_empty() {
            self.own
        } else {
            let read = || Objects::read(scope, text(db, linked_file(db, scope.file, uri)?));
            self.others.entry(uri).or_insert_with(read).as_ref()?
        };

        let fragment = fragment.strip_prefix('/')?;
        let mut segments = parts(fragment, range.end() - TextSize::of(fragment), &['/']);
        let (_, root) = segments.next()?;
        let mut object = objects
            .instances
            .roots
            .get(root.parse().unwrap_or(0))
            .copied();
        let mut ty = objects.type_of(object?);
        for (range, segment) in segments {
            let step = segment.strip_prefix('@')?;
            let mut words = parts(step, range.end() - TextSize::of(step), &['.', '[', ',']);
            let (range, name) = words.next()?;
            let id = scope.property_named(&ty, name)?;
            self.found.push((range, Target::Property(id)));

            // A step by keys names no position, so from there on only the features' types are known.
            let position = if step.contains('[') {
                None
            } else {
                words
                    .next()
                    .map_or(Some(0), |(_, digits)| digits.parse().ok())
            };
            object = object.and_then(|it| objects.child(it, name, position?));
            ty = object.map_or_else(|| scope[id].element.clone(), |it| objects.type_of(it));

            for (range, word) in words {
                if let Some((key, _)) = word.split_once('=')
                    && let Some(id) = scope.property_named(&ty, key)
                {
                    let key = TextRange::at(range.start(), TextSize::of(key));
                    self.found.push((key, Target::Property(id)));
                }
            }
        }
        Some(())
    }
}

/// The parts between ASCII separators, of a text that starts at `start`.
fn parts<'a>(
    text: &'a str,
    mut start: TextSize,
    separators: &'static [char],
) -> impl Iterator<Item = (TextRange, &'a str)> {
    text.split(separators).map(move |part| {
        let range = TextRange::at(start, TextSize::of(part));
        start = range.end() + TextSize::new(1);
        (range, part)
    })
}
