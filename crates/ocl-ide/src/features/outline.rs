//! A file's declarations, contexts and constraints, nested as its text nests them.

use std::cmp::Reverse;

use ocl_model::{
    BodyKind, Class, ClassKind, Context, End, Feature, Header, Ident, Member, PlacedUnit,
    Reference, State, TypeRef,
};
use ocl_semantics::Target;
use ocl_syntax::{Item, TextRange, ast};
use ocl_workspace::{Db, File, document};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::support::occurrences::{Names, Referent, Usage};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SymbolKind {
    Package,
    Context,
    Class,
    Interface,
    DataType,
    Enum,
    Signal,
    Association,
    Literal,
    Property,
    Operation,
    State,
    Constraint,
}

impl From<ClassKind> for SymbolKind {
    fn from(kind: ClassKind) -> SymbolKind {
        match kind {
            ClassKind::Class | ClassKind::MapEntry => SymbolKind::Class,
            ClassKind::Interface => SymbolKind::Interface,
            ClassKind::DataType | ClassKind::Alias(_) => SymbolKind::DataType,
            ClassKind::Enum => SymbolKind::Enum,
            ClassKind::Signal => SymbolKind::Signal,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct OutlineItem {
    /// Never blank.
    pub name: String,
    pub kind: SymbolKind,
    pub detail: Option<String>,
    /// Of the name. It lies within `whole`.
    pub range: TextRange,
    pub whole: TextRange,
    /// The index of an earlier item.
    pub parent: Option<usize>,
    /// False for a header, which repeats a name, and for a constraint that has none.
    pub(crate) declares_name: bool,
}

/// In the order of the text. It needs no other file, so features have no types.
pub(crate) fn outline(db: &dyn Db, file: File) -> Vec<OutlineItem> {
    let document = document(db, file);
    let syntax = document.parse().map_or(&[][..], |parse| parse.items());
    let mut items = Vec::new();
    for (index, unit) in document.units.iter().enumerate() {
        let mut collector = Collector {
            unit,
            items: &mut items,
        };
        collector.header(syntax.get(index..).unwrap_or_default());
        collector.declarations();
        collector.constraints();
    }
    items.sort_by_key(|item| (item.whole.start(), Reverse(item.whole.end())));

    let mut open: Vec<usize> = Vec::new();
    for index in 0..items.len() {
        let whole = items[index].whole;
        while let Some(outer) = open.last().map(|&it| items[it].whole)
            && (outer == whole || !outer.contains_range(whole))
        {
            open.pop();
        }
        items[index].parent = open.last().copied();
        open.push(index);
    }
    items
}

pub(crate) fn with_types(db: &dyn Db, file: File) -> Vec<OutlineItem> {
    let names = Names::new(db, file);
    let scope = names.scope;
    let mut details: FxHashMap<TextRange, String> = FxHashMap::default();
    for index in 0..names.document.units.len() {
        for occurrence in names.outside_bodies(index) {
            let detail = match occurrence.referent {
                _ if occurrence.usage != Usage::Declaration => continue,
                Referent::Element(Target::Property(id)) => scope.show(&scope[id].ty),
                Referent::Element(Target::Operation(id)) => {
                    scope.show_operation(id).split_off(scope[id].name.len())
                }
                _ => continue,
            };
            // The last of several properties at one place is a link's end, which has another type than the role.
            details.entry(occurrence.range).or_insert(detail);
        }
    }

    let mut items = outline(db, file);
    for item in items.iter_mut().filter(|item| item.detail.is_none()) {
        item.detail = details.remove(&item.range);
    }
    items
}

struct Collector<'a> {
    unit: &'a PlacedUnit,
    items: &'a mut Vec<OutlineItem>,
}

impl Collector<'_> {
    fn push(
        &mut self,
        name: String,
        kind: SymbolKind,
        range: TextRange,
        whole: TextRange,
    ) -> Option<&mut OutlineItem> {
        if name.trim().is_empty() || range.is_empty() {
            return None;
        }

        self.items.push(OutlineItem {
            name,
            kind,
            detail: None,
            range,
            whole: whole.cover(range),
            parent: None,
            declares_name: true,
        });
        self.items.last_mut()
    }

    fn add(&mut self, name: &Ident, kind: SymbolKind) {
        if let Some(site) = self.unit.unit.site(name.site) {
            self.push(
                name.text.to_string(),
                kind,
                site.range + self.unit.offset,
                site.whole + self.unit.offset,
            );
        }
    }

    /// `syntax` starts at the unit's own item.
    fn header(&mut self, syntax: &[Item]) -> Option<()> {
        let (own, later) = syntax.split_first()?;
        let mut whole = own.node().trimmed_range();
        let (path, kind) = match self.unit.unit.header.as_ref()? {
            Header::Context(context) => (context_path(context), SymbolKind::Context),
            Header::Package(path) => {
                whole = package_end(later).map_or(whole, |end| whole.cover(end));
                (path.iter().collect(), SymbolKind::Package)
            }
        };

        let segments: Vec<&str> = path.iter().map(|it| it.text.as_str()).collect();
        let range = self.unit.unit.site(path.last()?.site)?.range + self.unit.offset;
        let item = self.push(segments.join("::"), kind, range, whole)?;
        item.declares_name = false;
        Some(())
    }

    fn declarations(&mut self) {
        let declarations = &self.unit.unit.declarations;
        for package in &declarations.packages {
            self.add(&package.name, SymbolKind::Package);
        }
        for class in &declarations.classes {
            self.class(class);
        }
        for association in &declarations.associations {
            if association.class.is_none() {
                self.add(&association.name, SymbolKind::Association);
            }
            for end in &association.ends {
                if let End::Owned(role) = end {
                    self.add(&role.name, SymbolKind::Property);
                }
            }
        }
        for extension in &declarations.extensions {
            match &extension.feature {
                Feature::Property(property) => self.add(&property.name, SymbolKind::Property),
                Feature::Operation(operation) => {
                    self.add(&operation.signature.name, SymbolKind::Operation)
                }
            }
        }
    }

    fn class(&mut self, class: &Class) {
        self.add(&class.name, class.kind.into());
        for literal in &class.literals {
            self.add(literal, SymbolKind::Literal);
        }
        for property in &class.properties {
            self.add(&property.name, SymbolKind::Property);
        }

        // An operation with `out` parameters has a second form under the same name.
        let mut seen = FxHashSet::default();
        for operation in &class.operations {
            let name = &operation.signature.name;
            if seen.insert(name.site) {
                self.add(name, SymbolKind::Operation);
            }
        }

        let mut states: Vec<&State> = class.state_machines.iter().collect();
        while let Some(state) = states.pop() {
            self.add(&state.name, SymbolKind::State);
            states.extend(&state.children);
        }
    }

    fn constraints(&mut self) {
        let PlacedUnit { unit, offset } = self.unit;
        for placed in &unit.bodies {
            let Some(keyword) = keyword(placed.body.kind, unit.header.is_some()) else {
                continue;
            };

            let name = placed.body.name.as_deref();
            let shown = name.unwrap_or(keyword).to_owned();
            let label = placed.label + *offset;
            let whole = placed.range() + *offset;
            if let Some(item) = self.push(shown, SymbolKind::Constraint, label, whole) {
                item.detail = name.map(|_| keyword.to_owned());
                item.declares_name = name.is_some();
            }
        }
    }
}

/// The first `endpackage` among these items, unless another package starts before it.
fn package_end(items: &[Item]) -> Option<TextRange> {
    let nodes = items.iter().map(Item::node);
    let mut inside = nodes.take_while(|&node| ast::PackageStart::cast(node).is_none());
    Some(inside.find_map(ast::PackageEnd::cast)?.node.trimmed_range())
}

fn context_path(context: &Context) -> Vec<&Ident> {
    let owner = match &context.owner {
        Some(TypeRef::Named(Reference::Path(path), _)) => path.as_slice(),
        _ => &[],
    };
    let member = match &context.member {
        Member::Operation(signature) => Some(&signature.name),
        Member::Property(name, _) => Some(name),
        _ => None,
    };
    owner.iter().chain(member).collect()
}

/// A feature's value is listed only where a context, not the feature's declaration, holds it.
fn keyword(kind: BodyKind, is_in_context: bool) -> Option<&'static str> {
    Some(match kind {
        BodyKind::Invariant | BodyKind::ExistentialInvariant => "inv",
        BodyKind::Precondition => "pre",
        BodyKind::Postcondition => "post",
        BodyKind::Action => "action",
        BodyKind::Called => "called",
        BodyKind::Result if is_in_context => "body",
        BodyKind::Derivation if is_in_context => "derive",
        BodyKind::Initial if is_in_context => "init",
        _ => return None,
    })
}
