//! Names and unresolved references, as a file writes them.

use ocl_syntax::Name;

/// An index into [`Unit::sites`](crate::Unit). Declarations hold these in place of offsets, so that
/// they compare equal after their text has moved.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Site(pub u32);

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Ident {
    pub text: Name,
    pub site: Site,
}

/// Points at a classifier or at one of its features.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Reference {
    /// `a::B`, looked up from the enclosing package outwards. Never empty.
    Path(Vec<Ident>),
    Link(Box<Link>),
}

/// An XMI reference, such as `other.ecore#//sub/Class/feature` or a bare `xmi:id`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Link {
    /// Empty for the same file. Any other URI is also one of the file's imports.
    pub uri: Name,
    pub target: LinkTarget,
    pub site: Site,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum LinkTarget {
    /// The names below the file's `root`-th top-level package.
    Path {
        root: u32,
        segments: Vec<Ident>,
    },
    Id(Name),
    /// An id that the reader found for a name, so that the link's site spells the target's name.
    NamedId(Name),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum TypeRef {
    /// A classifier, a type parameter or a library type, with its generic arguments.
    Named(Reference, Vec<TypeRef>),
    Primitive(Primitive),
    Collection(CollectionKind, Box<TypeRef>),
    Map(Box<TypeRef>, Box<TypeRef>),
    Tuple(Vec<(Name, TypeRef)>),
    /// A type that the file names but does not hold, as in the export of one package. It is looked up
    /// in the other files in sight, and its absence is no error.
    Outside(Name),
    /// Left out or unreadable. Anything may be done with a value of this type.
    Unknown,
}

impl TypeRef {
    pub fn named(reference: Reference) -> TypeRef {
        TypeRef::Named(reference, Vec::new())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Primitive {
    Boolean,
    Integer,
    Real,
    String,
    UnlimitedNatural,
    /// `OclAny`, as for a Java `Object`.
    Any,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum CollectionKind {
    Collection,
    Set,
    OrderedSet,
    Bag,
    Sequence,
    /// Eclipse's supertype of Sequence and OrderedSet.
    OrderedCollection,
    /// Eclipse's supertype of Set and OrderedSet.
    UniqueCollection,
}

impl CollectionKind {
    pub const ALL: [CollectionKind; 7] = [
        Self::Collection,
        Self::Set,
        Self::OrderedSet,
        Self::Bag,
        Self::Sequence,
        Self::OrderedCollection,
        Self::UniqueCollection,
    ];

    pub fn new(is_ordered: bool, is_unique: bool) -> CollectionKind {
        match (is_ordered, is_unique) {
            (false, true) => Self::Set,
            (true, true) => Self::OrderedSet,
            (false, false) => Self::Bag,
            (true, false) => Self::Sequence,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Collection => "Collection",
            Self::Set => "Set",
            Self::OrderedSet => "OrderedSet",
            Self::Bag => "Bag",
            Self::Sequence => "Sequence",
            Self::OrderedCollection => "OrderedCollection",
            Self::UniqueCollection => "UniqueCollection",
        }
    }

    pub fn from_name(name: &str) -> Option<CollectionKind> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }

    pub fn is_ordered(self) -> bool {
        matches!(
            self,
            Self::OrderedSet | Self::Sequence | Self::OrderedCollection
        )
    }

    pub fn conforms_to(self, wanted: CollectionKind) -> bool {
        match wanted {
            Self::Collection => true,
            Self::OrderedCollection => self.is_ordered(),
            Self::UniqueCollection => self.is_unique(),
            _ => self == wanted,
        }
    }

    /// The kind itself, or for an abstract one the plainest that conforms to it.
    pub fn concrete(self) -> CollectionKind {
        Self::new(self.is_ordered(), self.is_unique())
    }

    pub fn is_abstract(self) -> bool {
        self.concrete() != self
    }

    pub fn is_unique(self) -> bool {
        matches!(self, Self::OrderedSet | Self::Set | Self::UniqueCollection)
    }
}
