//! The SAT library behind a budget.

pub use batsat::Lit;
use batsat::{Callbacks, Solver, SolverInterface, SolverOpts, lbool};

use crate::budget::{Budget, Outcome, Stop};

/// The solver asks whether to stop at every decision.
#[derive(Default)]
struct Meter(Option<Budget>);

impl Callbacks for Meter {
    fn stop(&self) -> bool {
        self.0.as_ref().is_some_and(|budget| budget.spend(100).is_err())
    }
}

pub struct Sat {
    solver: Solver<Meter>,
    truth: Lit,
    buffer: Vec<Lit>,
}

impl Sat {
    pub fn new() -> Self {
        let mut solver = Solver::new(SolverOpts::default(), Meter::default());
        let truth = Lit::new(solver.new_var_default(), true);
        let mut sat = Self { solver, truth, buffer: Vec::new() };
        sat.add([truth]);
        sat
    }

    pub fn constant(&self, value: bool) -> Lit {
        if value { self.truth } else { !self.truth }
    }

    /// A new variable, which is false unless something asks for more.
    pub fn variable(&mut self) -> Lit {
        Lit::new(self.solver.new_var(lbool::FALSE, true), true)
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.buffer.clear();
        self.buffer.extend(clause);
        self.solver.add_clause_reuse(&mut self.buffer);
    }

    /// A sequential counter: entry k is true if more than k of the literals are, for k up to `most`.
    pub fn counter(&mut self, literals: &[Lit], most: usize, budget: &Budget) -> Outcome<Vec<Lit>> {
        budget.spend(300 * literals.len() * (most + 1))?;
        let mut counts = vec![self.constant(false); most + 1];
        for &literal in literals {
            let before = std::mem::take(&mut counts);
            for (count, &already) in before.iter().enumerate() {
                let now = self.variable();
                self.add([!already, now]);
                self.add(
                    [!literal, now].into_iter().chain(count.checked_sub(1).map(|it| !before[it])),
                );
                counts.push(now);
            }
        }
        Ok(counts)
    }

    pub fn solve(&mut self, assumptions: &[Lit], budget: &Budget) -> Outcome<bool> {
        self.solver.cb_mut().0 = Some(budget.clone());
        let before = self.solver.num_propagations();
        let answer = self.solver.solve_limited(assumptions);
        budget.spend(500 + 60 * (self.solver.num_propagations() - before) as usize)?;
        if answer == lbool::UNDEF { Err(Stop::Work) } else { Ok(answer == lbool::TRUE) }
    }

    /// The value in the last model.
    pub fn value(&self, literal: Lit) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }

    /// Whether the last refutation used this assumption.
    pub fn is_in_core(&self, assumption: Lit) -> bool {
        self.solver.unsat_core_contains_var(assumption.var())
    }
}
