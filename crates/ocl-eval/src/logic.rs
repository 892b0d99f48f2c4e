//! How the dialects differ when an expression runs. What the checker needs too stands in its `Rules`.

use ocl_syntax::Dialect;

#[derive(Debug)]
pub(crate) struct Logic {
    /// How null is printed.
    pub(crate) null: &'static str,
    /// Integers have 32 bits and wrap around.
    pub(crate) wraps_integers: bool,
    /// An undefined collection includes nothing and excludes nothing.
    pub(crate) searches_undefined: bool,
    /// `oclIsKindOf` and its kin give an answer for null, which is of every kind.
    pub(crate) null_has_a_type: bool,
    /// Every Integer is an UnlimitedNatural too.
    pub(crate) integers_are_naturals: bool,
    /// A Set or Bag is sorted when its elements get an order.
    pub(crate) sorts_unordered: bool,
    /// Adding an element that an OrderedSet has moves it. Otherwise it stays where it is.
    pub(crate) moves_duplicates: bool,
    /// `closure` lists its sources first and keeps a null that it reaches. Otherwise it is depth first, without nulls.
    pub(crate) closure_keeps_null: bool,
    /// `insertAt` takes null as an element.
    pub(crate) inserts_null: bool,
    /// `substring` out of range gives `''`, and any text but `true` is the Boolean false.
    pub(crate) forgives_text: bool,
    /// `toString` writes null, and a Real in full. Otherwise it is undefined for null, and writes as Java does.
    pub(crate) spells_as_literals: bool,
}

const OCL2: Logic = Logic {
    null: "null",
    wraps_integers: false,
    searches_undefined: false,
    null_has_a_type: false,
    integers_are_naturals: false,
    sorts_unordered: false,
    moves_duplicates: true,
    closure_keeps_null: false,
    inserts_null: true,
    forgives_text: false,
    spells_as_literals: true,
};

const USE: Logic = Logic {
    null: "null",
    wraps_integers: true,
    searches_undefined: true,
    null_has_a_type: true,
    integers_are_naturals: true,
    sorts_unordered: true,
    moves_duplicates: false,
    closure_keeps_null: true,
    inserts_null: false,
    forgives_text: true,
    spells_as_literals: false,
};

const MANIFESTO: Logic = Logic {
    null: "undefined",
    spells_as_literals: false,
    ..OCL2
};

impl Logic {
    pub(crate) fn of(dialect: Dialect) -> &'static Logic {
        match dialect {
            Dialect::Ocl2 => &OCL2,
            Dialect::Use => &USE,
            Dialect::Manifesto => &MANIFESTO,
        }
    }
}
