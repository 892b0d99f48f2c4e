//! Prints what a reader found, one line for each element. A name that differs from its site's text shows both.

use ocl_model::{
    Body, Class, Document, End, Ident, LinkTarget, Member, Mention, Multiplicity, Name, Opposite,
    Parameter, PlacedBody, Property, Purity, Reference, Signature, State, TypeParameter, TypeRef,
    Unit, Visibility,
};

pub(super) fn dump(text: &str, document: &Document) -> String {
    let mut lines = Vec::new();
    for problem in &document.problems {
        let line = text[..problem.range.start().into()].matches('\n').count() + 1;
        lines.push(format!(
            "{:?} on line {line} at {:?}: {}",
            problem.kind, &text[problem.range], problem.message
        ));
    }
    for placed in &document.units {
        lines.extend(
            Dump {
                text: &text[placed.offset.into()..],
                unit: &placed.unit,
            }
            .lines(),
        );
    }
    lines.into_iter().map(|line| line + "\n").collect()
}

struct Dump<'a> {
    text: &'a str,
    unit: &'a Unit,
}

fn joined<T>(items: &[T], separator: &str, show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(separator)
}

/// A list between `open` and `close`, or nothing if it is empty.
fn list<T>(open: &str, items: &[T], close: &str, show: impl Fn(&T) -> String) -> String {
    if items.is_empty() {
        String::new()
    } else {
        format!("{open}{}{close}", joined(items, ", ", show))
    }
}

fn flags(flags: &[(bool, &str)]) -> String {
    flags
        .iter()
        .filter(|flag| flag.0)
        .map(|flag| format!(" {}", flag.1))
        .collect()
}

fn bounds(multiplicity: &Multiplicity) -> String {
    let shape = [
        (multiplicity.is_ordered, "ordered"),
        (!multiplicity.is_unique, "!unique"),
    ];
    format!(
        "[{multiplicity}{}]",
        if multiplicity.is_many() {
            flags(&shape)
        } else {
            String::new()
        }
    )
}

impl Dump<'_> {
    fn lines(&self) -> Vec<String> {
        let declarations = &self.unit.declarations;
        let mut lines = Vec::new();
        for import in &declarations.imports {
            let uri = self.name(&Ident {
                text: import.uri.clone(),
                site: import.site,
            });
            let alias = list(" as ", import.alias.as_slice(), "", |alias| {
                self.name(alias)
            });
            lines.push(format!("import {:?} {uri}{alias}", import.kind));
        }
        for (package, imported) in &declarations.package_imports {
            lines.push(format!(
                "{} imports {}",
                self.package(Some(*package)),
                self.reference(imported)
            ));
        }
        for class in &declarations.classes {
            self.class(class, &mut lines);
        }
        for association in &declarations.associations {
            let class = list(" by ", association.class.as_slice(), "", |class| {
                class.1.to_string()
            });
            lines.push(format!("association {:?}{class}", association.name.text));
            lines.extend(association.ends.iter().map(|end| match end {
                End::Owned(property) => self.property(property),
                End::Member(reference) => format!("  member {}", self.reference(reference)),
            }));
        }
        lines.extend(self.unit.bodies.iter().map(|body| self.body(body)));
        lines
    }

    fn class(&self, class: &Class, lines: &mut Vec<String>) {
        let parameter =
            |it: &TypeParameter| self.name(&it.name) + &self.types(" : ", &it.bounds, "");
        let outer = |&outer: &u32| self.name(&self.unit.declarations.classes[outer as usize].name);
        lines.push(
            [
                format!(
                    "{:?} {}{}",
                    class.kind,
                    self.package(class.package),
                    self.name(&class.name)
                ),
                list("<", &class.type_parameters, ">", parameter),
                self.types(" < ", &class.supertypes, ""),
                list(" { ", &class.literals, " }", |literal| self.name(literal)),
                list(" in ", class.outer.as_slice(), "", outer),
                flags(&[(class.is_abstract, "abstract")]),
                self.documentation(&class.name),
            ]
            .concat(),
        );
        lines.extend(
            class
                .properties
                .iter()
                .map(|property| self.property(property)),
        );
        for operation in &class.operations {
            let flags = flags(&[
                (operation.purity == Purity::Query, "query"),
                (operation.is_static, "static"),
            ]);
            lines.push(format!("  {}{flags}", self.signature(&operation.signature)));
        }
        lines.extend(
            class
                .state_machines
                .iter()
                .map(|machine| format!("  {}", self.state(machine))),
        );
        let mention = |mention: &Mention| match mention {
            Mention::Element(reference) => self.reference(reference),
            Mention::State(name) | Mention::Operation(name) => self.name(name),
        };
        lines.extend(
            Some(list("  mentions ", &class.mentions, "", mention)).filter(|line| !line.is_empty()),
        );
    }

    fn property(&self, property: &Property) -> String {
        let opposite = match &property.opposite {
            Opposite::None => String::new(),
            Opposite::Declared(reference) => format!(" opposite {}", self.reference(reference)),
            Opposite::Implicit { name, multiplicity } => {
                format!(
                    " implicit {}{}",
                    joined(name.as_slice(), "", |name| self.name(name)),
                    bounds(multiplicity)
                )
            }
        };
        let name = if property.has_default_name {
            format!("({})", property.name.text)
        } else {
            self.name(&property.name)
        };
        [
            format!(
                "  {name}{} : {}",
                self.parameters("[", &property.qualifiers, "]"),
                self.ty(&property.ty)
            ),
            joined(property.multiplicity.as_slice(), "", bounds),
            list(
                " = ",
                property.default_literal.as_slice(),
                "",
                Name::to_string,
            ),
            flags(&[
                (property.access.read == Visibility::Private, "private"),
                (property.is_static, "static"),
                (property.is_derived, "derived"),
                (property.is_read_only, "readonly"),
                (property.is_composite, "composite"),
                (property.is_id, "id"),
            ]),
            opposite,
            list(" subsets ", &property.subsets, "", |it| self.reference(it)),
            list(" redefines ", &property.redefines, "", |it| {
                self.reference(it)
            }),
            self.documentation(&property.name),
        ]
        .concat()
    }

    fn body(&self, placed: &PlacedBody) -> String {
        let Body {
            kind,
            name,
            context,
            ..
        } = &*placed.body;
        let member = match &context.member {
            Member::None => String::new(),
            Member::Operation(signature) => format!(".{}()", self.name(&signature.name)),
            Member::Property(name, _) => format!(".{}", self.name(name)),
            Member::State(name) | Member::Trigger(name) => format!(" in {name}"),
        };
        let name = list(" ", name.as_slice(), "", Name::to_string);
        let owner = self.types("", context.owner.as_slice(), "");
        format!(
            "{kind:?}{name} of {} {owner}{member}: {}",
            context.package.join("::"),
            &self.text[placed.range()]
        )
    }

    fn state(&self, state: &State) -> String {
        format!(
            "{:?} {}{}",
            state.kind,
            self.name(&state.name),
            list("(", &state.children, ")", |it| self.state(it))
        )
    }

    fn signature(&self, signature: &Signature) -> String {
        let parameters = self.parameters("", &signature.parameters, "");
        format!(
            "{}({parameters}){}",
            self.name(&signature.name),
            self.types(" : ", signature.result.as_slice(), "")
        )
    }

    fn parameters(&self, open: &str, parameters: &[Parameter], close: &str) -> String {
        list(open, parameters, close, |it| {
            format!("{} : {}", self.name(&it.name), self.ty(&it.ty))
        })
    }

    fn types(&self, open: &str, types: &[TypeRef], close: &str) -> String {
        list(open, types, close, |ty| self.ty(ty))
    }

    fn ty(&self, ty: &TypeRef) -> String {
        match ty {
            TypeRef::Named(reference, arguments) => {
                self.reference(reference) + &self.types("<", arguments, ">")
            }
            TypeRef::Primitive(primitive) => format!("{primitive:?}"),
            TypeRef::Collection(kind, element) => format!("{}({})", kind.name(), self.ty(element)),
            TypeRef::Map(key, value) => format!("Map({}, {})", self.ty(key), self.ty(value)),
            TypeRef::Outside(name) => format!("outside {name}"),
            TypeRef::Tuple(_) | TypeRef::Unknown => "?".to_owned(),
        }
    }

    fn reference(&self, reference: &Reference) -> String {
        let path = |names: &[Ident], separator| joined(names, separator, |name| self.name(name));
        match reference {
            Reference::Path(names) => path(names, "::"),
            Reference::Link(link) => match &link.target {
                LinkTarget::Id(id) => format!("{}#{id}", link.uri),
                LinkTarget::NamedId(id) => {
                    let class = &self.unit.declarations.classes[id.parse::<usize>().unwrap()];
                    let name = Ident {
                        text: class.name.text.clone(),
                        site: link.site,
                    };
                    self.package(class.package) + &self.name(&name)
                }
                LinkTarget::Path { root, segments } => {
                    format!("{}#/{root}/{}", link.uri, path(segments, "/"))
                }
            },
        }
    }

    fn package(&self, index: Option<u32>) -> String {
        let Some(package) = index.map(|index| &self.unit.declarations.packages[index as usize])
        else {
            return String::new();
        };
        format!(
            "{}{}::",
            self.package(package.parent),
            self.name(&package.name)
        )
    }

    fn name(&self, name: &Ident) -> String {
        let written = &self.text[self.unit.sites[name.site.0 as usize].range];
        if name.text == written {
            written.to_owned()
        } else {
            format!("{}@{written:?}", name.text)
        }
    }

    fn documentation(&self, name: &Ident) -> String {
        list(
            " -- ",
            self.unit.sites[name.site.0 as usize]
                .documentation
                .as_slice(),
            "",
            |text| format!("{text:?}"),
        )
    }
}
