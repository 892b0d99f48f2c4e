//! Any operation of the library, and what lints and back ends need to know of it.

use super::families::{
    AnyOp, CHOICE, CollectionOp, CompareOp, DEFINEDNESS, ELEMENT, ExtensionOp, IteratorOp, LogicOp,
    MapOp, MessageOp, NO_NULL, NumberOp, ORDER, ObjectOp, OrderOp, Row, STATE, SUBSET, StringOp,
    TOTAL, TypeOp, UmlOp,
};

/// Any operation of the standard library. Each family is small enough to match in one function.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Op {
    Logic(LogicOp),
    /// Eclipse's `and2` and its kin, which any undefined operand that they meet makes invalid.
    TwoValuedLogic(LogicOp),
    Compare(CompareOp),
    Order(OrderOp),
    Number(NumberOp),
    String(StringOp),
    Collection(CollectionOp),
    Map(MapOp),
    Iterator(IteratorOp),
    Any(AnyOp),
    Object(ObjectOp),
    Type(TypeOp),
    Message(MessageOp),
    Uml(UmlOp),
    Extension(ExtensionOp),
}

impl Op {
    pub fn all() -> Vec<Op> {
        fn family<T: Copy>(members: &[T], wrap: fn(T) -> Op) -> Vec<Op> {
            members.iter().copied().map(wrap).collect()
        }

        [
            family(LogicOp::ALL, Op::Logic),
            family(LogicOp::ALL, Op::TwoValuedLogic),
            family(CompareOp::ALL, Op::Compare),
            family(OrderOp::ALL, Op::Order),
            family(NumberOp::ALL, Op::Number),
            family(StringOp::ALL, Op::String),
            family(CollectionOp::ALL, Op::Collection),
            family(MapOp::ALL, Op::Map),
            family(IteratorOp::ALL, Op::Iterator),
            family(AnyOp::ALL, Op::Any),
            family(ObjectOp::ALL, Op::Object),
            family(TypeOp::ALL, Op::Type),
            family(MessageOp::ALL, Op::Message),
            family(UmlOp::ALL, Op::Uml),
            family(ExtensionOp::ALL, Op::Extension),
        ]
        .concat()
    }

    /// What a line of the library's file declares. `owner` is the first type of its section.
    pub(super) fn declared(owner: &str, name: &str, arity: usize) -> Option<Op> {
        let compare = || CompareOp::find(name, arity).map(Op::Compare);
        let order = || OrderOp::find(name, arity).map(Op::Order);
        let collection = || CollectionOp::find(name, arity).map(Op::Collection);
        let iterator = || IteratorOp::find(name, arity).map(Op::Iterator);
        let object = || ObjectOp::find(name, arity).map(Op::Object);
        let extension = || ExtensionOp::find(name, arity).map(Op::Extension);

        match owner {
            "Boolean" => match name.strip_suffix('2') {
                Some(plain) => LogicOp::find(plain, arity).map(Op::TwoValuedLogic),
                None => LogicOp::find(name, arity).map(Op::Logic),
            },
            "Integer" | "Real" | "UnlimitedNatural" | "OclComparable" => {
                let number = NumberOp::find(name, arity).map(Op::Number);
                number.or_else(compare).or_else(order).or_else(extension)
            }
            "String" => StringOp::find(name, arity)
                .map(Op::String)
                .or_else(extension),
            "Set" | "OrderedSet" | "Bag" | "Sequence" | "Collection" => {
                collection().or_else(iterator).or_else(extension)
            }
            "Map" => {
                let map = MapOp::find(name, arity).map(Op::Map);
                map.or_else(collection).or_else(iterator)
            }
            "OclAny" => {
                let any = AnyOp::find(name, arity).map(Op::Any);
                any.or_else(compare).or_else(object)
            }
            "OclElement" => UmlOp::find(name, arity).map(Op::Uml).or_else(object),
            "Type" => TypeOp::find(name, arity).map(Op::Type),
            "OclMessage" => MessageOp::find(name, arity).map(Op::Message),
            _ => None,
        }
    }

    fn row(self) -> Row {
        match self {
            Op::Logic(op) | Op::TwoValuedLogic(op) => op.row(),
            Op::Compare(op) => op.row(),
            Op::Order(op) => op.row(),
            Op::Number(op) => op.row(),
            Op::String(op) => op.row(),
            Op::Collection(op) => op.row(),
            Op::Map(op) => op.row(),
            Op::Iterator(op) => op.row(),
            Op::Any(op) => op.row(),
            Op::Object(op) => op.row(),
            Op::Type(op) => op.row(),
            Op::Message(op) => op.row(),
            Op::Uml(op) => op.row(),
            Op::Extension(op) => op.row(),
        }
    }

    /// The usual spelling. That of `and2` and its kin lacks the `2`.
    pub fn name(self) -> &'static str {
        self.row().names[0]
    }

    fn has(self, property: u8) -> bool {
        self.row().properties & property != 0
    }

    /// `and` for `and2` and so on, and any other operation itself.
    pub fn three_valued(self) -> Op {
        match self {
            Op::TwoValuedLogic(op) => Op::Logic(op),
            op => op,
        }
    }

    /// It gives a defined value whenever its operands are defined.
    pub fn is_total(self) -> bool {
        self.has(TOTAL)
    }

    /// Its result is a collection that holds only elements of its source.
    pub fn keeps_subset(self) -> bool {
        self.has(SUBSET)
    }

    /// Its result is one element of its source.
    pub fn picks_element(self) -> bool {
        self.has(ELEMENT)
    }

    /// Its result depends on the order in which the source's elements come.
    pub fn depends_on_order(self) -> bool {
        self.has(ORDER)
    }

    /// It is free to choose its result, so two calls need not agree.
    pub fn is_nondeterministic(self) -> bool {
        self.has(CHOICE)
    }

    /// It asks whether its source is defined, and so answers for null and invalid too.
    pub fn tests_definedness(self) -> bool {
        self.has(DEFINEDNESS)
    }

    /// Its result is a collection that holds no null, whatever its source holds.
    pub fn gives_no_null(self) -> bool {
        self.has(NO_NULL)
    }

    /// It looks at the objects, and not only at its operands' values.
    pub fn reads_state(self) -> bool {
        self.has(STATE)
    }
}
