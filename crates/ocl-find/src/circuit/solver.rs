//! Hands a circuit to the SAT solver. This is the only file that knows which solver that is.

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, lbool};

use super::gates::Gate;
use super::{Assignment, Bit, Circuit};

pub(crate) enum Reply {
    Satisfied(Assignment),
    /// With the assumptions that cannot hold together.
    Contradiction(Vec<Bit>),
    /// The budget ran out, or the search was stopped.
    Undecided,
}

/// Only the gates that a requirement or an assumption depends on become clauses.
pub(crate) struct Solver<'a> {
    circuit: &'a Circuit,
    sat: batsat::Solver<Budget<'a>>,
    literals: Vec<Option<Lit>>,
}

/// Counted in conflicts, so that the same question gets the same answer on every machine.
struct Budget<'a> {
    conflicts_left: u64,
    must_stop: &'a dyn Fn() -> bool,
    is_stopped: bool,
}

impl Callbacks for Budget<'_> {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if let ClauseKind::Learnt = kind {
            self.conflicts_left = self.conflicts_left.saturating_sub(1);
            self.is_stopped |= (self.must_stop)();
        }
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0 || self.is_stopped
    }
}

impl<'a> Solver<'a> {
    pub(crate) fn new(
        circuit: &'a Circuit,
        seed: u64,
        must_stop: &'a dyn Fn() -> bool,
    ) -> Solver<'a> {
        let mut options = SolverOpts::default();
        if seed != 0 {
            // The solver's generator works modulo this prime, and must not start at zero.
            options.random_seed = (seed.wrapping_mul(48_271) % 2_147_483_646 + 1) as f64;
            options.rnd_init_act = true;
        }

        let budget = Budget {
            conflicts_left: 0,
            must_stop,
            is_stopped: false,
        };
        Solver {
            circuit,
            sat: batsat::Solver::new(options, budget),
            literals: Vec::new(),
        }
    }

    pub(crate) fn require(&mut self, bit: Bit) {
        let literal = self.literal(bit);
        self.add_clause(&[literal]);
    }

    /// A measure of the work so far that does not depend on the machine.
    pub(crate) fn work(&self) -> u64 {
        self.sat.num_propagations()
    }

    pub(crate) fn solve(&mut self, assumptions: &[Bit], conflicts: u64) -> Reply {
        let literals: Vec<Lit> = assumptions.iter().map(|&bit| self.literal(bit)).collect();
        self.sat.cb_mut().conflicts_left = conflicts;
        if self.is_stopped() {
            return Reply::Undecided;
        }

        let answer = self.sat.solve_limited(&literals);
        if answer == lbool::TRUE {
            Reply::Satisfied(self.circuit.run(|input| self.is_set(input)))
        } else if answer == lbool::FALSE {
            let mut core = Vec::new();
            for (&bit, &literal) in assumptions.iter().zip(&literals) {
                if self.sat.unsat_core_contains_lit(!literal) {
                    core.push(bit);
                }
            }
            Reply::Contradiction(core)
        } else {
            Reply::Undecided
        }
    }

    /// Once it is, the clauses may be incomplete, and nothing is solved any more.
    fn is_stopped(&mut self) -> bool {
        let budget = self.sat.cb_mut();
        budget.is_stopped |= (budget.must_stop)();
        budget.is_stopped
    }

    fn is_set(&self, gate: usize) -> bool {
        match self.literals.get(gate) {
            Some(&Some(literal)) => self.sat.value_lit(literal) == lbool::TRUE,
            _ => false,
        }
    }

    fn literal(&mut self, bit: Bit) -> Lit {
        self.literals.resize(self.circuit.size(), None);

        let mut waiting = vec![bit];
        loop {
            if let Some(literal) = self.known(bit) {
                return literal;
            }
            if self.sat.num_vars().is_multiple_of(4096) && self.is_stopped() {
                return Lit::new(self.sat.new_var_default(), true);
            }
            let next = waiting[waiting.len() - 1];
            let gate = self.circuit.gate(next.gate());
            let operands: Option<Vec<Lit>> =
                gate.operands().iter().map(|&it| self.known(it)).collect();
            match operands {
                Some(operands) => {
                    waiting.pop();
                    if self.known(next).is_none() {
                        self.literals[next.gate()] = Some(self.define(&gate, &operands));
                    }
                }
                None => waiting.extend(
                    gate.operands()
                        .iter()
                        .filter(|&&it| self.known(it).is_none()),
                ),
            }
        }
    }

    fn known(&self, bit: Bit) -> Option<Lit> {
        Some(self.literals[bit.gate()]? ^ bit.is_negated())
    }

    /// Tseitin's translation: a variable for the gate, and clauses that tie it to its operands.
    fn define(&mut self, gate: &Gate, operands: &[Lit]) -> Lit {
        let output = Lit::new(self.sat.new_var_default(), true);
        match (gate, operands) {
            (Gate::Input(_), _) => {}
            (Gate::Xor(_), &[a, b]) => self.define_choice(output, a, !b, b),
            (Gate::Choose(_), &[condition, then, otherwise]) => {
                self.define_choice(output, condition, then, otherwise);
                // These follow from the others, but let the solver conclude without the condition.
                self.add_clause(&[!then, !otherwise, output]);
                self.add_clause(&[then, otherwise, !output]);
            }
            (Gate::And(_), _) => {
                let mut unless_all = vec![output];
                for &operand in operands {
                    self.add_clause(&[!output, operand]);
                    unless_all.push(!operand);
                }
                self.add_clause(&unless_all);
            }
            _ => self.add_clause(&[!output]),
        }
        output
    }

    fn define_choice(&mut self, output: Lit, condition: Lit, then: Lit, otherwise: Lit) {
        self.add_clause(&[!condition, !then, output]);
        self.add_clause(&[!condition, then, !output]);
        self.add_clause(&[condition, !otherwise, output]);
        self.add_clause(&[condition, otherwise, !output]);
    }

    fn add_clause(&mut self, literals: &[Lit]) {
        self.sat.add_clause_reuse(&mut literals.to_vec());
    }
}
