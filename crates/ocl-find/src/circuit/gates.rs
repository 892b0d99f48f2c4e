//! A circuit whose gates are shared, and folded where an input is constant.

use std::cell::{Cell, Ref, RefCell};
use std::ops::Not;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

/// The most gates of one circuit. With the solver's clauses, they take about 1 GB.
pub(crate) const MAX_GATES: usize = 2_000_000;

/// The output of a gate, or its negation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Bit(u32);

impl Bit {
    pub(crate) const FALSE: Bit = Bit(0);
    pub(crate) const TRUE: Bit = Bit(1);

    pub(crate) fn as_constant(self) -> Option<bool> {
        (self.gate() == 0).then_some(self == Bit::TRUE)
    }

    pub(crate) fn negated_if(self, negate: bool) -> Bit {
        Bit(self.0 ^ u32::from(negate))
    }

    pub(super) fn gate(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub(super) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    fn of_gate(gate: usize) -> Bit {
        Bit((gate as u32) << 1)
    }
}

impl From<bool> for Bit {
    fn from(truth: bool) -> Bit {
        Bit(u32::from(truth))
    }
}

impl Not for Bit {
    type Output = Bit;

    fn not(self) -> Bit {
        self.negated_if(true)
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    False,
    /// With its own position, which tells it from the other inputs.
    Input(usize),
    And(SmallVec<[Bit; 4]>),
    Xor([Bit; 2]),
    /// The condition, then the two choices.
    Choose([Bit; 3]),
}

impl Gate {
    pub(super) fn operands(&self) -> &[Bit] {
        match self {
            Gate::False | Gate::Input(_) => &[],
            Gate::And(operands) => operands,
            Gate::Xor(operands) => operands,
            Gate::Choose(operands) => operands,
        }
    }
}

/// A gate comes after its operands. A full circuit stops growing, and its bits mean nothing from then on.
pub(crate) struct Circuit {
    gates: RefCell<IndexSet<Gate, FxBuildHasher>>,
    work: Cell<u64>,
}

impl Default for Circuit {
    fn default() -> Circuit {
        Circuit {
            gates: RefCell::new(IndexSet::from_iter([Gate::False])),
            work: Cell::new(0),
        }
    }
}

impl Circuit {
    pub(crate) fn size(&self) -> usize {
        self.gates.borrow().len()
    }

    pub(crate) fn is_full(&self) -> bool {
        self.size() >= MAX_GATES
    }

    /// What building and solving it has taken, in a measure that does not depend on the machine. The unit is
    /// the solver's giving one variable a value.
    pub(crate) fn work(&self) -> u64 {
        self.work.get()
    }

    pub(crate) fn add_work(&self, work: usize) {
        self.work.set(self.work.get() + work as u64);
    }

    /// A bit that the solver chooses. It tries false first.
    pub(crate) fn input(&self) -> Bit {
        self.add_gate(Gate::Input(self.size()))
    }

    pub(crate) fn and(&self, a: Bit, b: Bit) -> Bit {
        let first = a.min(b);
        let second = a.max(b);
        if first == Bit::FALSE || first == !second {
            Bit::FALSE
        } else if first == Bit::TRUE || first == second {
            second
        } else {
            self.add_gate(Gate::And(SmallVec::from_slice(&[first, second])))
        }
    }

    pub(crate) fn or(&self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub(crate) fn implies(&self, condition: Bit, consequence: Bit) -> Bit {
        self.or(!condition, consequence)
    }

    pub(crate) fn same(&self, a: Bit, b: Bit) -> Bit {
        !self.xor(a, b)
    }

    pub(crate) fn all(&self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        let mut operands = SmallVec::<[Bit; 4]>::new();
        for bit in bits {
            match bit.as_constant() {
                Some(false) => return Bit::FALSE,
                Some(true) => {}
                None => operands.push(bit),
            }
        }

        operands.sort_unstable();
        operands.dedup();
        if operands.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Bit::FALSE;
        }

        match operands[..] {
            [] => Bit::TRUE,
            [only] => only,
            _ => self.add_gate(Gate::And(operands)),
        }
    }

    pub(crate) fn any(&self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        !self.all(bits.into_iter().map(Bit::not))
    }

    pub(crate) fn xor(&self, a: Bit, b: Bit) -> Bit {
        let is_negated = a.is_negated() != b.is_negated();
        let first = Bit::of_gate(a.gate().min(b.gate()));
        let second = Bit::of_gate(a.gate().max(b.gate()));

        let plain = if first == second {
            Bit::FALSE
        } else if first == Bit::FALSE {
            second
        } else {
            self.add_gate(Gate::Xor([first, second]))
        };
        plain.negated_if(is_negated)
    }

    pub(crate) fn choose(&self, condition: Bit, then: Bit, otherwise: Bit) -> Bit {
        if condition.is_negated() {
            return self.choose(!condition, otherwise, then);
        }

        if condition == Bit::FALSE || then == otherwise {
            otherwise
        } else if then == Bit::TRUE || then == condition {
            self.or(condition, otherwise)
        } else if then == Bit::FALSE || then == !condition {
            self.and(!condition, otherwise)
        } else if otherwise == Bit::FALSE || otherwise == condition {
            self.and(condition, then)
        } else if otherwise == Bit::TRUE || otherwise == !condition {
            self.implies(condition, then)
        } else if then == !otherwise {
            self.xor(condition, otherwise)
        } else {
            self.add_gate(Gate::Choose([condition, then, otherwise]))
        }
    }

    /// The value of every gate, from the values of the inputs.
    pub(super) fn run(&self, input: impl Fn(usize) -> bool) -> Assignment {
        let mut assignment = Assignment(Vec::with_capacity(self.size()));
        for gate in self.gates.borrow().iter() {
            let holds = |bit: Bit| assignment.holds(bit);
            let value = match *gate {
                Gate::False => false,
                Gate::Input(position) => input(position),
                Gate::And(ref operands) => operands.iter().copied().all(holds),
                Gate::Xor([a, b]) => holds(a) != holds(b),
                Gate::Choose([condition, then, _]) if holds(condition) => holds(then),
                Gate::Choose([_, _, otherwise]) => holds(otherwise),
            };
            assignment.0.push(value);
        }
        assignment
    }

    /// The same inputs, with values for the gates that were added since.
    pub(crate) fn rerun(&self, earlier: &Assignment) -> Assignment {
        self.run(|input| earlier.holds(Bit::of_gate(input)))
    }

    pub(super) fn gates(&self) -> Ref<'_, IndexSet<Gate, FxBuildHasher>> {
        self.gates.borrow()
    }

    fn add_gate(&self, gate: Gate) -> Bit {
        if self.is_full() {
            return Bit::FALSE;
        }
        self.add_work(1);
        let (position, _) = self.gates.borrow_mut().insert_full(gate);
        Bit::of_gate(position)
    }
}

/// The values of the gates that a circuit had when it was solved.
#[derive(Debug, Clone)]
pub(crate) struct Assignment(Vec<bool>);

impl Assignment {
    /// Enough to read constants.
    pub(crate) fn empty() -> Assignment {
        Assignment(vec![false])
    }

    pub(crate) fn holds(&self, bit: Bit) -> bool {
        let value = self.0.get(bit.gate()).copied().unwrap_or(false);
        value != bit.is_negated()
    }
}
