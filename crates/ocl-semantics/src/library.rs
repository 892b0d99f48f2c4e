//! The standard library, read from its one declaration.

mod example;
mod families;
mod op;
mod reader;

use std::sync::LazyLock;

use ocl_model::CollectionKind;
use ocl_syntax::{Dialect, TextRange};
use rustc_hash::FxHashMap;

pub use self::example::Example;
pub use self::families::{
    AnyOp, CollectionOp, CompareOp, ExtensionOp, IteratorOp, LogicOp, MapOp, MessageOp, NumberOp,
    ObjectOp, OrderOp, StringOp, TypeOp, UmlOp,
};
pub use self::op::Op;
use crate::Type;
use ocl_workspace::LIBRARY_TEXT;

#[derive(Debug, Default)]
pub struct Library {
    pub types: Vec<LibraryType>,
    /// In the order of the file, which is the order in which overloads are tried.
    pub operations: Vec<LibraryOperation>,
    by_name: FxHashMap<&'static str, Vec<usize>>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct LibraryType {
    pub name: &'static str,
    /// As declared, such as `Set(T)`.
    pub spelling: &'static str,
    pub documentation: String,
    /// Of the name in [`LIBRARY_TEXT`].
    pub range: TextRange,
}

#[derive(Debug)]
pub struct LibraryOperation {
    /// The position in [`Library::operations`].
    pub index: usize,
    /// What it does. Overloads share this.
    pub op: Op,
    pub name: &'static str,
    /// The types that have it, as declared, such as `Set(T), Bag(T)`.
    pub owners: &'static str,
    /// As declared, from the name on.
    pub signature: &'static str,
    pub form: Form,
    /// An iterator has one, its body.
    pub parameters: Vec<(&'static str, Pattern)>,
    pub result: Pattern,
    pub description: String,
    pub example: Example,
    /// The description and the example, in Markdown.
    pub documentation: String,
    pub dialects: Vec<Dialect>,
    /// Of the name in [`LIBRARY_TEXT`].
    pub range: TextRange,
    pub(crate) receivers: Vec<Pattern>,
    /// What the source's elements must conform to.
    pub element_bound: Option<Type>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Property,
    Call,
    Iterator {
        allows_several: bool,
        has_accumulator: bool,
    },
}

/// A type in a generic signature. The head of the library's file explains the notation.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Pattern {
    Exact(Type),
    /// `T`, `U`, `K`, `V` or `W`.
    Variable(char),
    Source,
    SourceKind(Box<Pattern>),
    Collection(CollectionKind, Box<Pattern>),
    Map(Box<Pattern>, Box<Pattern>),
    Tuple(Vec<(&'static str, Pattern)>),
    Meta(Box<Pattern>),
    Like(Box<Pattern>),
    Flat(Box<Pattern>),
    Join(Box<Pattern>, Box<Pattern>),
    /// The name of a state, which is no expression.
    State,
}

pub fn library() -> &'static Library {
    static LIBRARY: LazyLock<Library> = LazyLock::new(|| reader::read(LIBRARY_TEXT));
    &LIBRARY
}

impl Library {
    /// In every dialect.
    pub fn named(&self, name: &str) -> impl Iterator<Item = &LibraryOperation> + Clone + use<'_> {
        self.by_name
            .get(name)
            .into_iter()
            .flatten()
            .map(|&index| &self.operations[index])
    }

    pub fn type_named(&self, name: &str) -> Option<&LibraryType> {
        self.types.iter().find(|ty| ty.name == name)
    }
}

impl LibraryOperation {
    pub fn is_iterator(&self) -> bool {
        matches!(self.form, Form::Iterator { .. })
    }

    /// Whether it is written as an infix or prefix operator rather than called by name.
    pub fn is_operator(&self) -> bool {
        let is_logic = matches!(self.op, Op::Logic(_) | Op::TwoValuedLogic(_));
        is_logic || !self.name.starts_with(char::is_alphabetic)
    }
}

impl PartialEq for LibraryOperation {
    fn eq(&self, other: &LibraryOperation) -> bool {
        self.index == other.index
    }
}

impl Eq for LibraryOperation {}
