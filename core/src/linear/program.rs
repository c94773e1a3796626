//! A linear program that grows by constraints and moves to big integers when it has to.

use std::sync::Arc;

use num_bigint::BigInt;

use super::tableau::{Halt, Number, Tableau};
use super::{Sparse, clear_denominators};
use crate::budget::{Budget, Outcome};

/// `terms · x + constant ≥ 0`. No value is `i64::MIN`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constraint {
    pub terms: Sparse<i64>,
    pub constant: i64,
}

impl Constraint {
    /// The same with `≤` for `≥`.
    pub fn reversed(&self) -> Self {
        Self {
            terms: self.terms.iter().map(|&(column, value)| (column, -value)).collect(),
            constant: -self.constant,
        }
    }
}

/// A rational point: integers over their least common denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Point {
    pub numerators: Sparse<BigInt>,
    pub denominator: BigInt,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Solution {
    Optimal(Point),
    /// These constraints, numbered as they were added, cannot hold together.
    Infeasible(Vec<usize>),
}

#[derive(Clone, Debug)]
enum Arithmetic {
    Machine(Tableau<i64>),
    Big(Tableau<BigInt>),
}

/// Minimises the sum of non-negative unknowns. Each solve starts from the last one's basis.
#[derive(Clone, Debug)]
pub struct Program {
    width: usize,
    constraints: Vec<Arc<Constraint>>,
    /// So many of the first constraints hold with equality.
    equations: usize,
    tableau: Arithmetic,
}

impl Program {
    /// The `equations` have no constant, and count as the first constraints.
    pub fn new(width: usize, equations: Vec<Arc<Constraint>>) -> Self {
        Self {
            width,
            equations: equations.len(),
            constraints: equations,
            tableau: Arithmetic::Machine(Tableau::new(width)),
        }
    }

    pub fn add(&mut self, constraint: Arc<Constraint>) {
        self.constraints.push(constraint);
    }

    pub fn solve(&mut self, budget: &Budget) -> Outcome<Solution> {
        loop {
            let attempt = match &mut self.tableau {
                Arithmetic::Machine(tableau) => {
                    run(tableau, &self.constraints, self.equations, budget)
                }
                Arithmetic::Big(tableau) => run(tableau, &self.constraints, self.equations, budget),
            };
            match attempt {
                Ok(solution) => return Ok(solution),
                Err(Halt::Stop(stop)) => return Err(stop),
                Err(Halt::Overflow) => self.tableau = Arithmetic::Big(Tableau::new(self.width)),
            }
        }
    }
}

fn run<N: Number>(
    tableau: &mut Tableau<N>,
    constraints: &[Arc<Constraint>],
    equations: usize,
    budget: &Budget,
) -> Result<Solution, Halt> {
    for (at, constraint) in constraints.iter().enumerate().skip(tableau.constraints()) {
        if at < equations {
            tableau.eliminate(constraint, budget)
        } else {
            tableau.add(constraint, budget)
        }?;
    }
    Ok(match tableau.optimise(budget)? {
        Some(conflict) => Solution::Infeasible((0..equations).chain(conflict).collect()),
        None => {
            let (numerators, denominator) = clear_denominators(tableau.values());
            Solution::Optimal(Point { numerators, denominator })
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn program(rows: &[(&[i64], i64)]) -> Program {
        let mut program = Program::new(rows[0].0.len(), Vec::new());
        for &(values, constant) in rows {
            let terms = values.iter().copied().enumerate().filter(|term| term.1 != 0).collect();
            program.add(Arc::new(Constraint { terms, constant }));
        }
        program
    }

    #[test]
    fn finds_a_fractional_optimum() {
        let solution = program(&[(&[2, 1], -1), (&[1, 3], -1)]).solve(&Budget::default());
        let expected =
            Point { numerators: vec![(0, 2.into()), (1, 1.into())], denominator: 5.into() };
        assert_eq!(solution, Ok(Solution::Optimal(expected)));
    }

    #[test]
    fn a_conflict_leaves_out_unrelated_rows() {
        let solution = program(&[(&[0, 0, 1], -5), (&[1, -1, 0], -1), (&[-1, 1, 0], 0)])
            .solve(&Budget::default());
        let Ok(Solution::Infeasible(mut rows)) = solution else { panic!("{solution:?}") };
        rows.sort_unstable();
        assert_eq!(rows, [1, 2]);
    }

    #[test]
    fn overflow_moves_to_big_numbers_and_stays_exact() {
        let big = 1_000_000_000_000;
        let mut program = program(&[(&[1, 0, 0], -big), (&[-big, 1, 0], 0), (&[0, -big, 1], 0)]);
        let Ok(Solution::Optimal(point)) = program.solve(&Budget::default()) else { panic!() };
        assert!(matches!(program.tableau, Arithmetic::Big(_)));
        assert_eq!(point.numerators[2], (2, BigInt::from(big).pow(3)));
    }

    /// A cone has a point with `goal · x ≥ 1` exactly if one of its rays has `goal · x > 0`.
    #[test]
    fn agrees_with_the_rays_in_machine_and_big_numbers() {
        let mut seen = [[0; 2]; 2];
        for seed in 0..400 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let most = if seed % 2 == 0 { 3 } else { 1_000_000_000_000 };
            let rows: Vec<[i64; 4]> =
                (0..5).map(|_| [(); 4].map(|()| rng.i64(-most..=most))).collect();
            let mut program = program(
                &rows
                    .iter()
                    .zip([-1, 0, 0, 0, 0])
                    .map(|(row, bound)| (&row[..], bound))
                    .collect::<Vec<_>>(),
            );
            let cone: Vec<Sparse<i64>> =
                rows[1..].iter().map(|row| row.iter().copied().enumerate().collect()).collect();
            let rays = crate::linear::generating_rays(4, &[], &cone, &Budget::default()).unwrap();
            let expected = rays
                .iter()
                .any(|ray| ray.iter().zip(rows[0]).map(|(a, b)| a * b).sum::<BigInt>() > 0.into());
            assert_eq!(
                matches!(program.solve(&Budget::default()), Ok(Solution::Optimal(_))),
                expected,
                "seed {seed}"
            );
            seen[usize::from(matches!(program.tableau, Arithmetic::Big(_)))]
                [usize::from(expected)] += 1;
        }
        assert!(seen.iter().flatten().all(|&count| count > 20), "{seen:?}");
    }
}
