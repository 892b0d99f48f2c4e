//! Hands a circuit to the SAT solver. Only this file and its guide know which solver that is.

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashSet;

use super::gates::Gate;
use super::guide::Guide;
use super::{Assignment, Bit, Circuit};

/// In the units of [`Circuit::work`].
const WORK_OF_DEFINITION: usize = 6;
const WORK_OF_CONFLICT: usize = 100;

pub(crate) enum Reply {
    Satisfied(Assignment),
    /// With the assumptions that cannot hold together.
    Contradiction(Vec<Bit>),
    /// The budget ran out, or the search was stopped.
    Undecided,
}

/// Only the gates that a requirement, an assumption or a wish depends on become clauses.
pub(crate) struct Solver<'a> {
    circuit: &'a Circuit,
    sat: batsat::Solver<Budget<'a>>,
    literals: Vec<Option<Lit>>,
    required: FxHashSet<Bit>,
    /// Kept to spare an allocation for each clause.
    clause: Vec<Lit>,
}

/// Counted in conflicts and in work, so that the same question gets the same answer on every machine.
struct Budget<'a> {
    circuit: &'a Circuit,
    conflicts_left: u64,
    work_limit: u64,
    must_stop: &'a dyn Fn() -> bool,
    is_stopped: bool,
}

impl Callbacks for Budget<'_> {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if let ClauseKind::Learnt = kind {
            self.circuit.add_work(WORK_OF_CONFLICT);
            self.conflicts_left = self.conflicts_left.saturating_sub(1);
            self.is_stopped |= (self.must_stop)();
        }
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0 || self.is_stopped || self.circuit.work() > self.work_limit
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
            circuit,
            conflicts_left: 0,
            work_limit: u64::MAX,
            must_stop,
            is_stopped: false,
        };
        Solver {
            circuit,
            sat: batsat::Solver::new(options, budget),
            literals: Vec::new(),
            required: FxHashSet::default(),
            clause: Vec::new(),
        }
    }

    pub(crate) fn circuit(&self) -> &'a Circuit {
        self.circuit
    }

    /// A conjunction or a disjunction that must hold needs no variable of its own.
    pub(crate) fn require(&mut self, bit: Bit) {
        let mut waiting = vec![bit];
        while let Some(bit) = waiting.pop() {
            let gate = self.circuit.gates()[bit.gate()].clone();
            let clause = match gate {
                Gate::And(operands) if bit.is_negated() => {
                    operands.iter().map(|&it| self.literal(!it)).collect()
                }
                Gate::And(operands) => {
                    waiting.extend(operands.into_iter().filter(|&it| self.required.insert(it)));
                    continue;
                }
                _ => vec![self.literal(bit)],
            };
            self.add_clause(&clause);
        }
    }

    pub(crate) fn solve(&mut self, assumptions: &[Bit], conflicts: u64) -> Reply {
        self.run(assumptions, &[], conflicts, u64::MAX)
    }

    /// The answer meets each wish unless the assumptions and the wishes before it rule that out.
    pub(crate) fn solve_wishing(
        &mut self,
        assumptions: &[Bit],
        wishes: &[Bit],
        work: u64,
    ) -> Reply {
        self.run(assumptions, wishes, u64::MAX, work)
    }

    fn run(&mut self, assumptions: &[Bit], wishes: &[Bit], conflicts: u64, work: u64) -> Reply {
        let mut literals: Vec<Lit> = assumptions.iter().map(|&bit| self.literal(bit)).collect();
        let wishes: Vec<Lit> = wishes.iter().map(|&bit| self.literal(bit)).collect();
        for _ in &wishes {
            let marker = self.sat.new_var(lbool::UNDEF, false);
            literals.push(Lit::new(marker, true));
        }

        let budget = self.sat.cb_mut();
        budget.conflicts_left = conflicts;
        budget.work_limit = self.circuit.work().saturating_add(work);
        if self.is_stopped() {
            return Reply::Undecided;
        }

        let mut guide = Guide::new(self.circuit, &literals, &wishes);
        let answer = self.sat.solve_limited_th(&mut guide, &literals);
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
        let gates = self.circuit.gates();
        self.literals.resize(gates.len(), None);

        let mut waiting = Vec::new();
        let mut operands = Vec::new();
        loop {
            if let Some(literal) = self.known(bit) {
                return literal;
            }
            if self.sat.num_vars().is_multiple_of(4096) && self.is_stopped() {
                return Lit::new(self.sat.new_var_default(), true);
            }

            let next = waiting.pop().unwrap_or(bit);
            if self.known(next).is_some() {
                continue;
            }

            let gate = &gates[next.gate()];
            operands.clear();
            operands.extend(gate.operands().iter().map_while(|&it| self.known(it)));
            if operands.len() == gate.operands().len() {
                self.literals[next.gate()] = Some(self.define(gate, &operands));
            } else {
                waiting.push(next);
                waiting.extend(
                    gate.operands()
                        .iter()
                        .filter(|&&it| self.known(it).is_none()),
                );
            }
        }
    }

    fn known(&self, bit: Bit) -> Option<Lit> {
        Some(self.literals[bit.gate()]? ^ bit.is_negated())
    }

    /// Tseitin's translation: a variable for the gate, and clauses that tie it to its operands.
    fn define(&mut self, gate: &Gate, operands: &[Lit]) -> Lit {
        self.circuit.add_work(WORK_OF_DEFINITION + operands.len());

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
                for &operand in operands {
                    self.add_clause(&[!output, operand]);
                }
                self.clause.clear();
                self.clause.push(output);
                self.clause.extend(operands.iter().map(|&operand| !operand));
                self.sat.add_clause_reuse(&mut self.clause);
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
        self.clause.clear();
        self.clause.extend_from_slice(literals);
        self.sat.add_clause_reuse(&mut self.clause);
    }
}
