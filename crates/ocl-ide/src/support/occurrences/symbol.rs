//! What a name stands for: within one scope, and as an identity that holds across files.

use ocl_model::Name;
use ocl_semantics::{ParameterInfo, Scope, Target, Type, VariableId, VariableKind};
use ocl_syntax::{TextRange, TextSize};
use ocl_workspace::{File, Origin};

use super::tuples::TuplePart;

/// Holds within one [`Scope`].
#[derive(Debug, Clone)]
pub(crate) enum Referent {
    Element(Target),
    /// An operation's parameter or a role's qualifier, by position.
    Parameter(Target, u32),
    Local(Local),
    TuplePart(TuplePart),
    /// An index into [`Scope::imports`].
    Import(usize),
}

#[derive(Debug, Clone)]
pub(crate) struct Local {
    pub(crate) name: Name,
    pub(crate) ty: Type,
    pub(crate) kind: VariableKind,
    pub(crate) place: LocalPlace,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum LocalPlace {
    /// The declaring name, in the file.
    Written(TextRange),
    /// `self` or `result`, in the body that starts here.
    Implied(TextSize, VariableId),
}

/// Equal for two names, in any two files, that stand for the same thing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Declared(Origin, Facet),
    Local(File, LocalPlace),
    /// A part of all tuples in the file that have the same part names.
    Part(File, u64),
    /// By its place in the library's text.
    Library(TextRange),
}

/// Tells apart the things that one declaration brings about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Facet {
    Itself,
    /// A property that takes its name from a class.
    Implied,
    Parameter,
}

impl Symbol {
    /// The file that declares it.
    pub(crate) fn file(self) -> Option<File> {
        match self {
            Symbol::Declared(Origin { file, .. }, _)
            | Symbol::Local(file, _)
            | Symbol::Part(file, _) => Some(file),
            Symbol::Library(_) => None,
        }
    }
}

pub(crate) fn parameters(scope: &Scope, owner: Target) -> &[ParameterInfo] {
    match owner {
        Target::Operation(id) => &scope[id].parameters,
        Target::Property(id) => &scope[id].qualifiers,
        _ => &[],
    }
}

impl Referent {
    pub(crate) fn symbol(&self, scope: &Scope) -> Option<Symbol> {
        let facet = match self {
            Referent::Element(Target::LibraryType(ty)) => return Some(Symbol::Library(ty.range)),
            Referent::Element(Target::LibraryOperation(it)) => {
                return Some(Symbol::Library(it.range));
            }
            Referent::Local(local) => return Some(Symbol::Local(scope.file, local.place)),
            Referent::TuplePart(part) => return Some(Symbol::Part(scope.file, part.key)),
            Referent::Element(Target::Property(id)) if scope[*id].has_default_name => {
                Facet::Implied
            }
            Referent::Parameter(..) => Facet::Parameter,
            _ => Facet::Itself,
        };
        Some(Symbol::Declared(self.origin(scope)?, facet))
    }

    pub(crate) fn origin(&self, scope: &Scope) -> Option<Origin> {
        match self {
            Referent::Element(target) => scope.origin(*target),
            Referent::Parameter(owner, index) => {
                Some(parameters(scope, *owner)[*index as usize].origin)
            }
            _ => None,
        }
    }

    pub(crate) fn name<'a>(&'a self, scope: &'a Scope) -> &'a str {
        match self {
            Referent::Element(target) => scope.name(*target),
            Referent::Parameter(owner, index) => &parameters(scope, *owner)[*index as usize].name,
            Referent::Local(Local { name, .. }) | Referent::TuplePart(TuplePart { name, .. }) => {
                name
            }
            Referent::Import(index) => &scope.imports[*index].import.uri,
        }
    }

    /// The type that the name has by its declaration alone.
    pub(crate) fn ty(&self, scope: &Scope) -> Option<Type> {
        Some(match self {
            Referent::Element(Target::Class(id)) => Type::meta(Type::class(*id)),
            Referent::Element(Target::LibraryType(_)) => Type::meta(Type::Any),
            Referent::Element(Target::Literal(class, _)) => Type::class(*class),
            Referent::Element(Target::Property(id)) => scope[*id].ty.clone(),
            Referent::Element(Target::Operation(id)) => {
                scope[*id].result.clone().unwrap_or(Type::Void)
            }
            Referent::Parameter(owner, index) => {
                parameters(scope, *owner)[*index as usize].ty.clone()
            }
            Referent::Local(Local { ty, .. }) => ty.clone(),
            Referent::TuplePart(part) => part.ty.clone()?,
            Referent::Element(_) | Referent::Import(_) => return None,
        })
    }

    pub(crate) fn is_operator(&self) -> bool {
        matches!(self, Referent::Element(Target::LibraryOperation(operation)) if operation.is_operator())
    }
}
