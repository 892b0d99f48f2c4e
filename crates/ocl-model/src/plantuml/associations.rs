//! What a relation means: inheritance, an association, an association class or nothing.

use std::collections::BTreeMap;

use ocl_syntax::Name;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cursor::{Cursor, is_name_char};
use super::members::Modifiers;
use super::relations::{Relation, Side};
use super::types::loose_multiplicity;
use super::{Reader, Scope};
use crate::{
    Association, ClassKind, End, Link, LinkTarget, Mention, Multiplicity, Property, Reference,
    TypeRef,
};

/// A class, and the text that names it.
type Participant<'a> = (u32, Cursor<'a>);

pub(super) struct PlacedRelation<'a> {
    relation: Relation<'a>,
    scope: Scope,
    /// For an association class, the two classes that it links.
    classes: [Participant<'a>; 2],
    association_class: Option<Participant<'a>>,
}

impl<'a> Reader<'a> {
    /// `None` for a note or another shape. `Class::member` stands for the class.
    pub(super) fn participant(
        &mut self,
        name: Cursor<'a>,
        scope: Scope,
    ) -> Option<Participant<'a>> {
        let owner = name
            .split_once("::")
            .filter(|_| self.separator != Some("::"));
        let name = owner.map_or(name, |(class, _)| class);
        if self.shapes.contains(name.text) {
            return self.find(name, scope);
        }
        Some(self.find_or_add(name, scope, ClassKind::Class))
    }

    pub(super) fn place_relation(
        &mut self,
        relation: Relation<'a>,
        scope: Scope,
    ) -> Option<PlacedRelation<'a>> {
        let [left, right] = &relation.sides;
        let (first, second, class) = match (left.partner, right.partner) {
            (None, None) => (left.name, right.name, None),
            (Some(partner), None) => (left.name, partner, Some(right.name)),
            (None, Some(partner)) => (right.name, partner, Some(left.name)),
            (Some(_), Some(_)) => return None,
        };
        let scope_of = |side: &Side| scope.filter(|_| !side.is_global);
        let mut first = self.participant(first, scope_of(left));
        let mut second = self.participant(second, scope_of(right));
        // In `net.Person <|-- Person`, the second is a new class of this namespace.
        let namesake = first.zip(second).filter(|(a, b)| {
            a.0 == b.0 && left.name.text != right.name.text && relation.general_side().is_some()
        });
        if let Some(((general, name), _)) = namesake
            && self.class(general).package != scope
        {
            let is_left = left.name.text == name.text;
            let (written, side) = if is_left {
                (left.name, &mut first)
            } else {
                (right.name, &mut second)
            };
            *side = Some(self.add_here(written, scope, ClassKind::Class));
        }
        let association_class = match class {
            Some(class) => Some(self.participant(class, scope)?),
            None => None,
        };
        Some(PlacedRelation {
            relation,
            scope,
            classes: [first?, second?],
            association_class,
        })
    }

    pub(super) fn add_relations(&mut self, relations: &[PlacedRelation<'a>]) {
        let pair = |it: &PlacedRelation| {
            let [(a, _), (b, _)] = it.classes;
            (a.min(b), a.max(b))
        };

        let mut between = FxHashMap::<_, BTreeMap<usize, usize>>::default();
        let mut seen = FxHashSet::default();
        for (position, placed) in relations.iter().enumerate() {
            if placed.association_class.is_some() {
                continue;
            }

            let relation = &placed.relation;
            let is_nesting_or_socket = relation
                .sides
                .iter()
                .any(|side| matches!(side.head, "+" | "()"));
            let is_drawn = !relation.is_hidden && seen.insert((pair(placed), relation.line.text));
            match relation.general_side() {
                Some(general) if is_drawn => {
                    self.inherit(placed.classes[1 - general], placed.classes[general])
                }
                None if is_drawn && is_association(relation) && !is_nesting_or_socket => {
                    let association = self.associate(placed);
                    let drawn = between.entry(pair(placed)).or_default();
                    drawn.insert(position, association);
                }
                _ => self.mention_all(&placed.classes),
            }
        }

        for (position, placed) in relations.iter().enumerate() {
            let Some((class, name)) = placed.association_class else {
                continue;
            };
            self.mention_all(&[(class, name)]);
            let drawn = between
                .get_mut(&pair(placed))
                .and_then(|links| take_nearest(links, position));
            let index = match drawn {
                Some(index) => {
                    self.mention_all(&placed.classes);
                    index
                }
                None => self.associate(placed),
            };

            let name = self.class(class).name.clone();
            let association = &mut self.unit.declarations.associations[index];
            association.class = Some((class, name.text.clone()));
            association.name = name;
        }
    }

    fn mention_all(&mut self, participants: &[Participant]) {
        for &(class, name) in participants {
            let mention = Mention::Element(self.reference(class, name));
            self.class(class).mentions.push(mention);
        }
    }

    fn inherit(&mut self, specific: Participant, general: Participant) {
        self.mention_all(&[specific]);
        let supertype = TypeRef::named(self.reference(general.0, general.1));
        self.class(specific.0).supertypes.push(supertype);
    }

    /// Returns the association's index.
    fn associate(&mut self, placed: &PlacedRelation<'a>) -> usize {
        let line = placed.relation.line;
        let name = self
            .unit
            .declare("", line.empty_range(), line.range(), None);
        let ends = vec![self.end(placed, 0), self.end(placed, 1)];
        let associations = &mut self.unit.declarations.associations;
        associations.push(Association {
            name,
            id: None,
            package: placed.scope,
            ends,
            class: None,
        });
        associations.len() - 1
    }

    /// The end at one side, which the class at the other side navigates by.
    fn end(&mut self, placed: &PlacedRelation<'a>, at: usize) -> End {
        let relation = &placed.relation;
        let (target, mention) = placed.classes[at];
        let (source, _) = placed.classes[1 - at];
        let side = &relation.sides[at];
        let other = &relation.sides[1 - at];

        let mut label = EndLabel::of(side);
        let may_be_caption = label.role.is_none();
        if may_be_caption && at == labelled_side(relation) {
            label.take_role(relation.label);
        }
        if let Some(role) = label.role
            && let Some(attribute) = self.drawn_attribute(source, role, target)
        {
            self.mention_all(&[(target, mention)]);
            return End::Member(attribute);
        }

        let role = label
            .role
            .filter(|role| self.features.insert((source, role.text), None).is_none());
        let name = match role {
            Some(role) => role.text.into(),
            None => self.class(target).name.text.clone(),
        };
        let name = self.unit.declare(
            name,
            role.unwrap_or(mention).range(),
            relation.line.range(),
            None,
        );
        let mut property = Property::new(name, TypeRef::named(self.reference(target, mention)));

        // The tail of an arrow, and a link that only an association class implies, limit nothing.
        let is_free =
            placed.association_class.is_some() || (side.head.is_empty() && other.head == "<");
        let unstated = Multiplicity::new(0, (!is_free).then_some(1));
        property.multiplicity = label
            .multiplicity
            .or_else(|| crows_foot(side.head))
            .or(Some(unstated));

        property.has_default_name = role.is_none();
        if role.is_some() && may_be_caption {
            let name = self.class(target).name.text.clone();
            let name = self
                .unit
                .declare(name, mention.range(), relation.line.range(), None);
            property.second_name = Some(Box::new(name));
        }

        property.is_composite = other.head == "*";
        property.is_shared = other.head == "o";
        let qualifiers = other.qualifiers.iter().enumerate();
        property.qualifiers = qualifiers
            .map(|(index, &text)| self.parameter(text, index, source))
            .collect();
        label.modifiers.apply(&mut property);
        End::Owned(Box::new(property))
    }

    /// Diagrams often show one feature twice, as an attribute and as a role.
    fn drawn_attribute(&mut self, class: u32, role: Cursor<'a>, target: u32) -> Option<Reference> {
        let (_, index) = self
            .features
            .get_mut(&(class, role.text))?
            .take_if(|(held, _)| *held == target)?;
        let id = Name::from(format!("{class}.{index}"));
        self.class(class).properties.get_mut(index)?.id = Some(id.clone());
        let site = self.unit.site(role.range());
        Some(Reference::Link(Box::new(Link {
            uri: Name::default(),
            target: LinkTarget::Id(id),
            site,
        })))
    }
}

/// Of the associations between two classes, by their lines: the last one above `position`, or else the first below.
fn take_nearest(associations: &mut BTreeMap<usize, usize>, position: usize) -> Option<usize> {
    let (&line, _) = associations
        .range(..position)
        .next_back()
        .or(associations.first_key_value())?;
    associations.remove(&line)
}

/// A dotted line is a dependency, unless it has multiplicities, roles or a diamond.
fn is_association(relation: &Relation) -> bool {
    !relation.is_dotted
        || relation
            .sides
            .iter()
            .any(|side| !side.labels.is_empty() || !matches!(side.head, "" | "<"))
}

/// The side that a one-word label names: where it or the arrow points, away from the diamond, or else the right.
fn labelled_side(relation: &Relation) -> usize {
    let [left, right] = &relation.sides;
    match split_direction(relation.label).1 {
        Some(side) => side,
        None => usize::from(
            !(matches!(right.head, "*" | "o") || (left.head == "<" && right.head != "<")),
        ),
    }
}

/// The label without its reading direction, `<` or `>`, and the side that this points to.
fn split_direction(mut label: Cursor<'_>) -> (Cursor<'_>, Option<usize>) {
    for (side, sign) in ["<", ">"].into_iter().enumerate() {
        if label.text.matches(['<', '>']).eq([sign]) {
            if label.eat(sign) {
                return (label, Some(side));
            } else if label.text.ends_with(sign) {
                return (label.take(label.text.len() - 1), Some(side));
            }
        }
    }
    (label, None)
}

fn crows_foot(head: &str) -> Option<Multiplicity> {
    Some(match head {
        "||" => Multiplicity::new(1, Some(1)),
        "}|" => Multiplicity::new(1, None),
        "}o" | "}" => Multiplicity::new(0, None),
        _ => return None,
    })
}

/// What the text at one end says, in any order: `0..* -items {ordered}`.
#[derive(Default)]
struct EndLabel<'a> {
    role: Option<Cursor<'a>>,
    multiplicity: Option<Multiplicity>,
    modifiers: Modifiers,
}

impl<'a> EndLabel<'a> {
    fn of(side: &Side<'a>) -> EndLabel<'a> {
        let mut label = EndLabel::default();
        for mut text in side.labels.iter().flat_map(|text| text.split("\\n")) {
            if let Some(multiplicity) = loose_multiplicity(text.text) {
                label.multiplicity = Some(multiplicity);
                continue;
            }
            while !text.is_empty() {
                label.read_part(&mut text);
            }
        }
        label
    }

    fn read_part(&mut self, text: &mut Cursor<'a>) {
        // `*` alone is a multiplicity here, not the mark of a mandatory attribute.
        if !text.text.starts_with('*') {
            self.modifiers.extend(Modifiers::read(text));
        }
        let is_bound = text
            .text
            .starts_with(|c: char| c.is_ascii_digit() || c == '*');
        let part = if is_bound {
            let numbers = text
                .text
                .trim_start_matches(|c: char| c.is_ascii_digit() || "*.,- ".contains(c));
            let numbers = text.text[..text.text.len() - numbers.len()].trim_end_matches(['-', ' ']);
            let open_end = numbers.ends_with('.')
                && text.text[numbers.len()..].starts_with(char::is_alphabetic);
            let letters = text.text[numbers.len()..]
                .bytes()
                .take_while(|it| open_end && it.is_ascii_alphabetic());
            text.take(numbers.len() + letters.count())
        } else {
            text.take_while(is_name_char)
        };
        match Multiplicity::from_text(part.text) {
            Some(multiplicity) => self.multiplicity = Some(multiplicity),
            None if part.is_identifier() => self.role = Some(part),
            None if part.is_empty() => {
                text.take(text.text.chars().next().map_or(0, char::len_utf8));
            }
            None => {}
        }
    }

    /// A label of several words is a caption and names nothing.
    fn take_role(&mut self, mut label: Cursor<'a>) {
        label = split_direction(label).0;
        label = label.enclosed('"', '"').unwrap_or(label);
        if label.text.starts_with('<') {
            return;
        }
        let modifiers = Modifiers::read(&mut label);
        let role = label.word().filter(|role| role.is_identifier());
        let multiplicity = super::types::suffix(&mut label);
        if label.is_empty() || label.text.starts_with('{') {
            self.role = role;
            self.multiplicity = self.multiplicity.take().or(multiplicity);
            self.modifiers.extend(modifiers);
        }
    }
}
