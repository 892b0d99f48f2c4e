//! XMI references: where an element writes them, and the [`Link`]s that they become.

use std::ops::Range;

use ocl_syntax::{Name, TextRange};
use percent_encoding::percent_decode_str;
use rustc_hash::FxHashSet;

use super::text::{Text, split_with_offsets};
use super::tree::Element;
use crate::{Ident, Import, ImportKind, Link, LinkTarget, Reference, Site, UnitBuilder};

/// One reference, as written.
pub(crate) struct Href<'a> {
    /// Empty for the same file.
    pub(crate) uri: Name,
    pub(crate) fragment: String,
    /// The child element that writes it, if an attribute does not.
    pub(crate) element: Option<Element<'a>>,
    pub(crate) range: TextRange,
    uri_range: TextRange,
    /// Where each part of the fragment between slashes lies, without its `.1` suffix.
    segments: Vec<(Name, TextRange)>,
}

impl<'a> Href<'a> {
    fn new(text: &Text, word: Range<usize>, element: Option<Element<'a>>) -> Href<'a> {
        let written = &text.value[word.clone()];
        let (uri, fragment) = written.split_once('#').unwrap_or(("", written));
        // EMF may append `?Type?` to an id, as a hint.
        let fragment_start = word.end - fragment.len();
        let fragment = fragment.split('?').next().unwrap_or_default();

        let mut segments = Vec::new();
        if fragment.starts_with('/') {
            for (at, part) in split_with_offsets(fragment, |c| c == '/').skip(2) {
                let name = without_count(part);
                let start = fragment_start + at;
                let decoded = percent_decode_str(name).decode_utf8_lossy();
                segments.push((decoded.into(), text.range_of(start..start + name.len())));
            }
        }

        Href {
            uri: uri.into(),
            fragment: fragment.to_owned(),
            element,
            uri_range: text.range_of(word.start..word.start + uri.len()),
            range: text.range_of(word),
            segments,
        }
    }

    /// The name at the end of a path, or else the id.
    pub(crate) fn last_name(&self) -> &str {
        self.segments
            .last()
            .map_or(&self.fragment, |(name, _)| name)
    }

    pub(crate) fn last_range(&self) -> TextRange {
        self.segments.last().map_or(self.range, |&(_, range)| range)
    }

    /// Whether the path counts children, as `//@eClassifiers.3` does, and names none.
    pub(crate) fn is_positional(&self) -> bool {
        self.fragment.contains("/@")
    }

    /// Whether the path stops at a top-level element.
    pub(crate) fn is_root(&self) -> bool {
        self.fragment.starts_with('/') && self.segments.is_empty()
    }

    /// Cuts a path to its first `len` names. False if that leaves nothing to point at.
    pub(crate) fn truncate(&mut self, len: usize) -> bool {
        self.segments.truncate(len);
        !self.segments.is_empty() && !self.is_positional()
    }
}

/// EMF tells elements of one name apart as `name`, `name.1` and so on.
fn without_count(segment: &str) -> &str {
    let counted = segment
        .rsplit_once('.')
        .filter(|(_, count)| count.parse::<u32>().is_ok());
    counted.map_or(segment, |(name, _)| name)
}

/// The references of a feature: the words of its attribute, and its children with `href` or `xmi:idref`.
pub(crate) fn hrefs<'a>(element: Element<'a>, feature: &'static str) -> Vec<Href<'a>> {
    let mut hrefs = Vec::new();
    if let Some(text) = element.text(feature) {
        // In `ecore:EClass other.ecore#//A` the first word is the target's metaclass.
        let is_metaclass = |word: &str| word.contains(':') && !word.contains(['#', '/']);
        let has_uris = text.value.contains('#');
        let words = text
            .words()
            .filter(|(_, word)| !(has_uris && is_metaclass(word)));
        hrefs.extend(words.map(|(at, word)| Href::new(&text, at..at + word.len(), None)));
    }
    for child in element.children(feature) {
        hrefs.extend(
            written_reference(child).map(|text| Href::new(&text, 0..text.value.len(), Some(child))),
        );
    }
    hrefs
}

/// The target of an element that stands for another one.
pub(crate) fn written_reference(element: Element<'_>) -> Option<Text<'_>> {
    element
        .text("href")
        .or_else(|| Some(element.value_of(element.xmi_attribute("idref")?)))
}

pub(crate) fn href<'a>(element: Element<'a>, feature: &'static str) -> Option<Href<'a>> {
    hrefs(element, feature).into_iter().next()
}

/// Makes links, and imports each other document at its first mention.
#[derive(Default)]
pub(crate) struct Linker {
    imported: FxHashSet<Name>,
}

impl Linker {
    pub(crate) fn link(&mut self, unit: &mut UnitBuilder, href: &Href) -> Reference {
        self.link_as(unit, href, ImportKind::Link)
    }

    pub(crate) fn link_as(
        &mut self,
        unit: &mut UnitBuilder,
        href: &Href,
        kind: ImportKind,
    ) -> Reference {
        let target = match href
            .fragment
            .strip_prefix('/')
            .filter(|_| !href.is_positional())
        {
            Some(path) => {
                let root = path
                    .split('/')
                    .next()
                    .and_then(|root| root.parse().ok())
                    .unwrap_or(0);
                // `%duplicates%` is an annotation whose contents count as the class's own.
                let names = href
                    .segments
                    .iter()
                    .filter(|(name, _)| !name.is_empty() && !name.starts_with('%'));
                LinkTarget::Path {
                    root,
                    segments: names
                        .map(|(name, at)| unit.mention(name.clone(), *at))
                        .collect(),
                }
            }
            None => LinkTarget::Id(href.fragment.as_str().into()),
        };
        self.link_to(unit, href, &href.uri, target, kind)
    }

    /// A link that stands at `href`, and may lead elsewhere than that says.
    pub(crate) fn link_to(
        &mut self,
        unit: &mut UnitBuilder,
        href: &Href,
        uri: &str,
        target: LinkTarget,
        kind: ImportKind,
    ) -> Reference {
        if !uri.is_empty() && self.imported.insert(uri.into()) {
            import(unit, uri, href.uri_range, kind, None);
        }
        Reference::Link(Box::new(Link {
            uri: uri.into(),
            target,
            site: unit.site(href.range),
        }))
    }
}

pub(crate) fn local_link(target: LinkTarget, site: Site) -> Reference {
    Reference::Link(Box::new(Link {
        uri: Name::default(),
        target,
        site,
    }))
}

pub(crate) fn import(
    unit: &mut UnitBuilder,
    uri: &str,
    range: TextRange,
    kind: ImportKind,
    alias: Option<Ident>,
) {
    let site = unit.site(range);
    unit.declarations.imports.push(Import {
        uri: uri.into(),
        site,
        kind,
        alias,
        names: Vec::new(),
    });
}
