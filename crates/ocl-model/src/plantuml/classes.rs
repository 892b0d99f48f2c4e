//! Class declarations, and finding a class or a package by the name that a diagram uses.

use ocl_syntax::{Name, TextRange};

use super::cursor::Cursor;
use super::{MAX_DEPTH, Reader, Scope};
use crate::xml::links::local_link;
use crate::{Class, ClassKind, ClassPart, LinkTarget, Package, Reference, TypeParameter};

const KEYWORDS: &[&str] = &[
    "class",
    "interface",
    "enum",
    "entity",
    "annotation",
    "struct",
    "exception",
    "protocol",
    "metaclass",
    "stereotype",
    "dataclass",
    "record",
];

#[derive(Default)]
pub(super) struct Header<'a> {
    pub(super) keyword: &'static str,
    is_abstract: bool,
    name: Cursor<'a>,
    alias: Option<Cursor<'a>>,
    type_parameters: Vec<Cursor<'a>>,
    stereotypes: Vec<String>,
    pub(super) supertypes: Vec<Cursor<'a>>,
    /// What follows the `{`, if the line has one.
    pub(super) body: Option<Cursor<'a>>,
}

pub(super) fn header(line: Cursor<'_>) -> Option<Header<'_>> {
    let mut rest = line;
    rest.take_while(|c| "+-#~".contains(c));
    let is_abstract = rest.keyword(&["abstract"]).is_some();
    let keyword = rest.keyword(KEYWORDS).or(is_abstract.then_some("class"))?;
    if super::relations::relation(line).is_some() {
        return None;
    }

    let mut header = Header {
        keyword,
        is_abstract,
        name: rest.name()?,
        ..Header::default()
    };
    while !rest.is_empty() && header.body.is_none() {
        header.read_part(&mut rest);
    }

    // Of `class "Order line" as Line`, OCL can use only the second name.
    if let Some(alias) = header.alias
        && is_plain_name(alias)
        && !is_plain_name(header.name)
    {
        header.alias = Some(std::mem::replace(&mut header.name, alias));
    }
    Some(header)
}

fn is_plain_name(mut name: Cursor) -> bool {
    name.name().is_some() && name.is_empty()
}

impl<'a> Header<'a> {
    fn read_part(&mut self, rest: &mut Cursor<'a>) {
        if let Some(mut inside) = rest.enclosed('<', '>') {
            match inside.enclosed('<', '>') {
                Some(mut stereotype) => {
                    stereotype.enclosed('(', ')');
                    self.stereotypes.push(stereotype.text.to_ascii_lowercase());
                }
                None => self
                    .type_parameters
                    .extend(inside.list().into_iter().filter_map(|mut it| it.word())),
            }
        } else if rest.keyword(&["as"]).is_some() {
            self.alias = rest.name();
        } else if rest.keyword(&["extends", "implements"]).is_some() || rest.eat(",") {
            let mut after = *rest;
            if after.name().is_some() {
                if !after.text.starts_with("<<") {
                    after.enclosed('<', '>');
                }
                self.supertypes
                    .push(rest.take(rest.text.len() - after.text.len()));
            }
        } else if rest.eat("{") {
            self.body = Some(*rest);
        } else if rest.enclosed('[', ']').is_none() && rest.word().is_none() {
            // A colour, a tag or a link.
            rest.take(rest.text.chars().next().map_or(0, char::len_utf8));
        }
    }

    fn kind(&self) -> ClassKind {
        let mut words = self
            .stereotypes
            .iter()
            .map(String::as_str)
            .chain([self.keyword]);
        let kind = words.find_map(|word| match word {
            "enum" | "enumeration" => Some(ClassKind::Enum),
            "interface" | "protocol" => Some(ClassKind::Interface),
            "datatype" => Some(ClassKind::DataType),
            "primitive" => Some(
                crate::primitives::by_name(self.name.text)
                    .map_or(ClassKind::DataType, ClassKind::Alias),
            ),
            "signal" => Some(ClassKind::Signal),
            _ => None,
        });
        kind.unwrap_or(ClassKind::Class)
    }
}

impl<'a> Reader<'a> {
    /// A class may be declared several times, and each declaration adds to it.
    pub(super) fn declare_class(
        &mut self,
        header: &Header<'a>,
        whole: TextRange,
        scope: Scope,
    ) -> u32 {
        let (package, name) = self.place(header.name, scope);
        let known = self
            .classes
            .get(&(package, name.text))
            .or_else(|| self.aliases.get(header.name.text))
            .copied();
        let index = known.unwrap_or_else(|| self.add_class(name, package, header.kind(), whole));
        if known.is_some() {
            let mention = self.reference(index, name);
            self.class(index)
                .mentions
                .push(crate::Mention::Element(mention));
        }
        self.class(index).part = Some(ClassPart::Declared);
        self.aliases
            .extend(header.alias.map(|alias| (alias.text, index)));
        if self.class(index).type_parameters.is_empty() {
            for &name in &header.type_parameters {
                let name = self
                    .unit
                    .declare(name.text, name.range(), name.range(), None);
                self.class(index).type_parameters.push(TypeParameter {
                    name,
                    bounds: Vec::new(),
                });
            }
        }
        self.class(index).is_abstract |= header.is_abstract
            || header.kind() == ClassKind::Interface
            || header
                .stereotypes
                .iter()
                .any(|stereotype| stereotype == "abstract");
        index
    }

    /// The class that a relation or a type names. One that is never declared becomes a `kind`.
    pub(super) fn find_or_add(
        &mut self,
        written: Cursor<'a>,
        scope: Scope,
        kind: ClassKind,
    ) -> (u32, Cursor<'a>) {
        self.find(written, scope)
            .unwrap_or_else(|| self.add_here(written, scope, kind))
    }

    pub(super) fn add_here(
        &mut self,
        written: Cursor<'a>,
        scope: Scope,
        kind: ClassKind,
    ) -> (u32, Cursor<'a>) {
        let (package, name) = match kind {
            ClassKind::DataType => (None, self.segments(written).pop().unwrap_or(written)),
            _ => self.place(written, scope),
        };
        let known = self.classes.get(&(package, name.text)).copied();
        (
            known.unwrap_or_else(|| self.add_class(name, package, kind, name.range())),
            name,
        )
    }

    /// Looks outwards from `scope`, then anywhere. Also gives the part of `written` that names the class itself.
    pub(super) fn find(&self, written: Cursor<'a>, scope: Scope) -> Option<(u32, Cursor<'a>)> {
        if let Some(&class) = self.aliases.get(written.text) {
            return Some((class, written));
        }

        let mut path = self.segments(written);
        let name = path.pop()?;
        let mut outward = scope;
        loop {
            if let Some(class) = self.class_below(outward, &path, name) {
                return Some((class, name));
            }
            let Some(package) = outward else { break };
            outward = self.package(package).parent;
        }

        if !path.is_empty() {
            return None;
        }
        let &class = self.first_by_name.get(name.text)?;
        Some((class, name))
    }

    /// The class with this name in the package that `path` leads to from `scope`.
    fn class_below(&self, mut scope: Scope, path: &[Cursor<'a>], name: Cursor<'a>) -> Option<u32> {
        for segment in path {
            let &package = self.packages.get(&(scope, segment.text))?;
            scope = Some(package);
        }
        self.classes.get(&(scope, name.text)).copied()
    }

    fn add_class(
        &mut self,
        name: Cursor<'a>,
        package: Scope,
        kind: ClassKind,
        whole: TextRange,
    ) -> u32 {
        let index = self.unit.declarations.classes.len() as u32;
        let ident = self.unit.declare(
            name.text,
            name.range(),
            whole,
            self.notes.get(name.text).cloned(),
        );
        let id = Some(Name::from(index.to_string()));
        self.unit.declarations.classes.push(Class {
            id,
            package,
            part: Some(ClassPart::Mentioned),
            ..Class::new(ident, kind)
        });
        self.classes.insert((package, name.text), index);
        self.first_by_name.entry(name.text).or_insert(index);
        index
    }

    /// A rename edits a mention by the class's own name, but not one by an alias.
    pub(super) fn reference(&mut self, index: u32, mention: Cursor) -> Reference {
        let class = self.class(index);
        let declared = class.name.clone();
        let id = class.id.clone().unwrap_or_default();

        let is_declaration = self.unit.sites[declared.site.0 as usize].range == mention.range();
        let site = if is_declaration {
            declared.site
        } else {
            self.unit.site(mention.range())
        };
        if declared.text == mention.text {
            local_link(LinkTarget::NamedId(id), site)
        } else {
            local_link(LinkTarget::Id(id), site)
        }
    }

    /// Opens the packages that `a.b.C` names, and gives the last one with `C`.
    fn place(&mut self, written: Cursor<'a>, scope: Scope) -> (Scope, Cursor<'a>) {
        let mut path = self.segments(written);
        let name = path.pop().unwrap_or(written);
        // Inside `package a`, `a.C` is not `a.a.C`.
        let is_absolute = path
            .first()
            .is_some_and(|first| self.packages.contains_key(&(None, first.text)));
        (
            self.open_packages(&path, scope.filter(|_| !is_absolute)),
            name,
        )
    }

    pub(super) fn open_packages(&mut self, path: &[Cursor<'a>], scope: Scope) -> Scope {
        let mut parent = scope;
        for name in path {
            let packages = &self.unit.declarations.packages;
            let depth = std::iter::successors(parent, |&it| packages[it as usize].parent).count();
            if depth >= MAX_DEPTH {
                break;
            }

            let next = packages.len() as u32;
            let index = *self.packages.entry((parent, name.text)).or_insert(next);
            if index == next {
                let name = self
                    .unit
                    .declare(name.text, name.range(), name.range(), None);
                self.unit.declarations.packages.push(Package {
                    name,
                    id: None,
                    parent,
                    ns_uri: None,
                    ns_prefix: None,
                });
            }
            parent = Some(index);
        }
        parent
    }

    pub(super) fn segments(&self, name: Cursor<'a>) -> Vec<Cursor<'a>> {
        match self.separator {
            Some(separator) if is_plain_name(name) => name.split(separator),
            _ => vec![name],
        }
    }

    fn package(&self, index: u32) -> &Package {
        &self.unit.declarations.packages[index as usize]
    }

    pub(super) fn class(&mut self, index: u32) -> &mut Class {
        &mut self.unit.declarations.classes[index as usize]
    }
}
