//! The one class model that every format lowers to. It holds no offsets and no expressions.

use ocl_syntax::Name;

use crate::{Ident, Multiplicity, Primitive, Reference, Site, TypeRef};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Declarations {
    pub imports: Vec<Import>,
    /// A parent comes before its children.
    pub packages: Vec<Package>,
    pub classes: Vec<Class>,
    pub associations: Vec<Association>,
    pub extensions: Vec<Extension>,
    /// UML's imports: an index into `packages`, and a package or classifier whose names are visible there.
    pub package_imports: Vec<(u32, Reference)>,
    /// UML's merges: an index into `packages`, and a package whose classifiers add to those of the same name there.
    pub package_merges: Vec<(u32, Reference)>,
    /// The file is a part cut from a larger model, so its constraints may name types that it does not hold.
    pub is_excerpt: bool,
}

impl Declarations {
    pub fn is_empty(&self) -> bool {
        self.imports.is_empty() && self.extensions.is_empty() && !self.declares_types()
    }

    pub fn declares_types(&self) -> bool {
        !(self.packages.is_empty() && self.classes.is_empty() && self.associations.is_empty())
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Import {
    /// As written, with any `#fragment`. For [`ImportKind::Package`], the path joined by `::`.
    pub uri: Name,
    pub site: Site,
    pub kind: ImportKind,
    pub alias: Option<Ident>,
    /// The elements that a USE import selects; empty for all. `L#B` has two segments.
    pub names: Vec<Vec<Ident>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ImportKind {
    /// An `import` statement or annotation with a URI.
    Uri,
    /// `import a::b`, which names a package and no file.
    Package,
    /// A document that [`Link`](crate::Link)s point into, listed once, at its first mention.
    Link,
    /// Like `Link`, for a metamodel, profile or library that comes with a tool. Its absence is no error.
    Library,
    /// The model that an instance file names. Its absence is no error.
    Optional,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Package {
    pub name: Ident,
    pub id: Option<Name>,
    /// An index into [`Declarations::packages`].
    pub parent: Option<u32>,
    pub ns_uri: Option<Name>,
    pub ns_prefix: Option<Name>,
}

/// Any classifier: a class, interface, data type, enumeration or signal.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Class {
    pub name: Ident,
    pub id: Option<Name>,
    /// An index into [`Declarations::packages`].
    pub package: Option<u32>,
    /// The class that UML nests it in, as an index into [`Declarations::classes`].
    pub outer: Option<u32>,
    pub kind: ClassKind,
    pub is_abstract: bool,
    pub type_parameters: Vec<TypeParameter>,
    pub supertypes: Vec<TypeRef>,
    pub properties: Vec<Property>,
    pub operations: Vec<Operation>,
    pub literals: Vec<Ident>,
    /// A data type whose Java class is an object, so that an attribute of it starts as null.
    pub is_boxed: bool,
    /// The texts that stand for literals in instance files, where those are not the names, each with its name.
    pub literal_texts: Vec<(Name, Name)>,
    /// Its name in an XML Schema. That of the class for a whole document is empty.
    pub xml_name: Option<Name>,
    /// Each machine is the outermost state of its own states.
    pub state_machines: Vec<State>,
    /// Further mentions of classifiers, features and states, for navigation and renaming.
    pub mentions: Vec<Mention>,
    /// Set where several files may each say something about one class, as diagrams do.
    pub part: Option<ClassPart>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ClassPart {
    /// It is the class of the same qualified name in the other files.
    Declared,
    /// The file only uses the name, which may stand for a class in any package of another file.
    Mentioned,
}

impl Class {
    pub fn new(name: Ident, kind: ClassKind) -> Class {
        Class {
            name,
            id: None,
            package: None,
            outer: None,
            kind,
            is_abstract: false,
            type_parameters: Vec::new(),
            supertypes: Vec::new(),
            properties: Vec::new(),
            operations: Vec::new(),
            literals: Vec::new(),
            is_boxed: false,
            literal_texts: Vec::new(),
            xml_name: None,
            state_machines: Vec::new(),
            mentions: Vec::new(),
            part: None,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ClassKind {
    Class,
    Interface,
    /// A `java.util.Map$Entry` class: a many-valued reference to it has a Map type.
    MapEntry,
    DataType,
    /// A data type that stands for a library type, as `EInt` does for Integer.
    Alias(Primitive),
    Enum,
    Signal,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Mention {
    /// A classifier or feature, as in `eKeys` or `eExceptions`.
    Element(Reference),
    /// The source or target of a transition in the class's own state machines.
    State(Ident),
    /// The operation that triggers such a transition.
    Operation(Ident),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct TypeParameter {
    pub name: Ident,
    /// An argument must conform to all of them.
    pub bounds: Vec<TypeRef>,
}

/// An attribute, a reference or an association end.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Property {
    pub name: Ident,
    /// The file gives no name, so it follows the type's. The name's site is then the type's mention.
    pub has_default_name: bool,
    /// For an end whose name may be only a caption: the name of its type, which reaches it too.
    pub second_name: Option<Box<Ident>>,
    pub id: Option<Name>,
    /// The type of one value. A many-valued multiplicity makes a collection of it.
    pub ty: TypeRef,
    /// `None` where the format has no multiplicities, as for a USE attribute.
    pub multiplicity: Option<Multiplicity>,
    pub access: Access,
    pub is_static: bool,
    pub is_derived: bool,
    pub is_union: bool,
    /// UML's `isReadOnly`, Ecore's `changeable="false"`.
    pub is_read_only: bool,
    /// It keeps its first value, as a read-only property of UML does. Ecore's unchangeable one merely has no setter.
    pub is_frozen: bool,
    /// Whether the owner contains the values.
    pub is_composite: bool,
    /// A shared aggregation, which only a diagram shows.
    pub is_shared: bool,
    pub is_id: bool,
    pub opposite: Opposite,
    pub qualifiers: Vec<Parameter>,
    pub subsets: Vec<Reference>,
    pub redefines: Vec<Reference>,
    /// A default value that is written as plain text, not as OCL.
    pub default_literal: Option<Name>,
    /// That text must spell a value of the type, as in Ecore. UML takes any text.
    pub has_typed_default: bool,
    /// Unless it is set, it is 0, false or the first literal, as with EMF's unboxed types and enumerations.
    pub starts_at_zero: bool,
    /// No object stores it and no file writes it, so its value comes from code.
    pub is_volatile: bool,
    pub xml_form: Option<Box<XmlForm>>,
}

/// How the documents of an XML Schema write a property.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct XmlForm {
    pub name: Name,
    pub place: XmlPlace,
    /// For a member of a substitution group, the name of the element that it may replace.
    pub stands_for: Option<Name>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum XmlPlace {
    Attribute,
    Element,
    /// The text between the tags.
    Content,
    /// It lists the elements of other properties.
    Group,
    /// It takes whatever the schema does not describe.
    Wildcard,
}

impl Property {
    pub fn new(name: Ident, ty: TypeRef) -> Property {
        Property {
            name,
            has_default_name: false,
            second_name: None,
            id: None,
            ty,
            multiplicity: None,
            access: Access::default(),
            is_static: false,
            is_derived: false,
            is_union: false,
            is_read_only: false,
            is_frozen: false,
            is_composite: false,
            is_shared: false,
            is_id: false,
            opposite: Opposite::None,
            qualifiers: Vec::new(),
            subsets: Vec::new(),
            redefines: Vec::new(),
            default_literal: None,
            has_typed_default: false,
            starts_at_zero: false,
            is_volatile: false,
            xml_form: None,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Opposite {
    /// An attribute, or an end whose association tells the opposite.
    None,
    /// `eOpposite`. A one-name path is a feature of the property's type.
    Declared(Reference),
    /// A one-way reference, navigable backwards by `name`, or else by its owner's name.
    Implicit {
        name: Option<Ident>,
        multiplicity: Multiplicity,
    },
}

impl Opposite {
    /// A part has at most one container, but anything may be referred to many times.
    pub fn implicit(is_containment: bool) -> Opposite {
        let many = Multiplicity {
            is_unique: false,
            ..Multiplicity::new(0, None)
        };
        Opposite::Implicit {
            name: None,
            multiplicity: if is_containment {
                Multiplicity::new(0, Some(1))
            } else {
                many
            },
        }
    }
}

/// The role that USE gives an unnamed end: the class's name with a lower-case first letter.
pub fn default_role_name(class: &str) -> Name {
    let mut letters = class.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_lowercase)
        .chain(letters)
        .collect()
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Access {
    pub read: Visibility,
    pub write: Visibility,
    /// Written with the manifesto's modifiers. Plain UML visibility binds in that dialect alone.
    pub is_explicit: bool,
}

impl Access {
    pub fn uml(visibility: Visibility) -> Access {
        Access {
            read: visibility,
            write: visibility,
            is_explicit: false,
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Visibility {
    #[default]
    Public,
    Package,
    Protected,
    Private,
}

impl Visibility {
    /// As XMI spells it.
    pub(crate) fn from_name(name: &str) -> Visibility {
        match name {
            "private" => Visibility::Private,
            "protected" => Visibility::Protected,
            "package" => Visibility::Package,
            _ => Visibility::Public,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Operation {
    pub signature: Signature,
    pub id: Option<Name>,
    pub visibility: Visibility,
    pub is_static: bool,
    pub purity: Purity,
}

impl Operation {
    pub fn new(signature: Signature, purity: Purity) -> Operation {
        Operation {
            signature,
            id: None,
            visibility: Visibility::Public,
            is_static: false,
            purity,
        }
    }
}

/// Whether a constraint may call an operation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Purity {
    /// Marked as a query, or defined by an OCL expression.
    Query,
    /// The format does not say.
    Unstated,
    /// The format has a mark for queries, and this operation lacks it.
    Unmarked,
    /// Declared in USE notation with no expression.
    Bodiless,
    /// Defined by statements.
    Procedure,
    /// Makes a value of its data type from the attributes' values.
    Constructor,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Signature {
    pub name: Ident,
    pub type_parameters: Vec<TypeParameter>,
    pub parameters: Vec<Parameter>,
    /// `None` for no result. Readers wrap a many-valued result or parameter in its collection type.
    pub result: Option<TypeRef>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Parameter {
    pub name: Ident,
    pub ty: TypeRef,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct State {
    /// Empty for an unnamed region.
    pub name: Ident,
    /// What its transitions call it, if not by its name.
    pub id: Option<Name>,
    pub kind: StateKind,
    /// A machine that describes behaviour, and is no protocol, allows a call that no transition takes.
    pub allows_any_call: bool,
    pub children: Vec<State>,
    pub invariant: Option<BodyIndex>,
    /// A machine's, where it says how calls move its objects.
    pub transitions: Vec<Transition>,
}

impl State {
    pub fn new(name: Ident, kind: StateKind, children: Vec<State>) -> State {
        State {
            name,
            id: None,
            kind,
            allows_any_call: false,
            children,
            invariant: None,
            transitions: Vec::new(),
        }
    }
}

/// An index into the [`bodies`](crate::Unit::bodies) of the same unit.
pub type BodyIndex = usize;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Transition {
    /// The state's id, if it has one, or else its name.
    pub source: Name,
    /// Empty for an internal transition, which changes no state.
    pub target: Name,
    /// The operation whose call takes it.
    pub trigger: Option<Name>,
    pub guard: Option<BodyIndex>,
    pub postcondition: Option<BodyIndex>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum StateKind {
    Machine,
    Region,
    Initial,
    Normal,
    Final,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Association {
    /// Empty for an unnamed association.
    pub name: Ident,
    pub id: Option<Name>,
    /// An index into [`Declarations::packages`].
    pub package: Option<u32>,
    pub ends: Vec<End>,
    /// For an association class, its index in [`Declarations::classes`] and the name that leads to it.
    pub class: Option<(u32, Name)>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum End {
    /// Becomes a role of the classes at the other ends.
    Owned(Box<Property>),
    /// A property that its class declares.
    Member(Reference),
}

/// A `def`: a feature that a constraint file adds to a type.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Extension {
    pub package: Vec<Name>,
    pub owner: TypeRef,
    pub feature: Feature,
    /// The definition, kept only where the type is left out and must be inferred from it.
    pub untyped_body: Option<std::sync::Arc<crate::Body>>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Feature {
    Property(Box<Property>),
    Operation(Box<Operation>),
}
