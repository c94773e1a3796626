//! The dual simplex method on rows of integers, each over its own denominator.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Signed;

use super::{Constraint, Sparse};
use crate::budget::{Budget, Stop};

/// Machine integers, which may overflow, or big ones, which never do.
pub(super) trait Number: Integer + Signed + Clone + From<i64> + Into<BigInt> {
    /// `a·x + b·y`.
    fn mix(a: &Self, x: &Self, b: &Self, y: &Self) -> Option<Self>;
    /// How `a·x` compares with `b·y`.
    fn compare_products(a: &Self, x: &Self, b: &Self, y: &Self) -> Ordering;
    /// The units of work that one operation on such a number costs.
    fn cost(&self) -> usize;
}

impl Number for i64 {
    fn mix(a: &i64, x: &i64, b: &i64, y: &i64) -> Option<i64> {
        // The most negative value is excluded, so that negation is always safe.
        a.checked_mul(*x)?.checked_add(b.checked_mul(*y)?).filter(|&sum| sum != i64::MIN)
    }

    fn compare_products(a: &i64, x: &i64, b: &i64, y: &i64) -> Ordering {
        (i128::from(*a) * i128::from(*x)).cmp(&(i128::from(*b) * i128::from(*y)))
    }

    fn cost(&self) -> usize {
        2
    }
}

impl Number for BigInt {
    fn mix(a: &BigInt, x: &BigInt, b: &BigInt, y: &BigInt) -> Option<BigInt> {
        Some(a * x + b * y)
    }

    fn compare_products(a: &BigInt, x: &BigInt, b: &BigInt, y: &BigInt) -> Ordering {
        (a * x).cmp(&(b * y))
    }

    fn cost(&self) -> usize {
        150 * (1 + self.bits() as usize / 32)
    }
}

pub(super) enum Halt {
    Overflow,
    Stop(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Halt::Stop(stop)
    }
}

/// `denominator · basic = cells[..width] · nonbasic + cells[width]`, with a positive denominator.
#[derive(Clone, Debug)]
struct Row<N> {
    cells: Vec<N>,
    denominator: N,
}

impl<N: Number> Row<N> {
    /// Adds `factor / self.denominator` times the basic variable of `other`.
    fn substitute(&mut self, factor: &N, other: &Row<N>) -> Result<(), Halt> {
        let shared =
            if other.denominator.is_one() { N::one() } else { factor.gcd(&other.denominator) };
        let (scale, factor) = (other.denominator.div_floor(&shared), factor.div_floor(&shared));
        for (cell, theirs) in self.cells.iter_mut().zip(&other.cells) {
            *cell = N::mix(&scale, cell, &factor, theirs).ok_or(Halt::Overflow)?;
        }
        self.denominator =
            N::mix(&scale, &self.denominator, &N::zero(), &N::zero()).ok_or(Halt::Overflow)?;
        let mut divisor = self.denominator.clone();
        for cell in &self.cells {
            if divisor.is_one() {
                return Ok(());
            }
            if !cell.is_zero() {
                divisor = divisor.gcd(cell);
            }
        }
        for cell in self.cells.iter_mut().chain([&mut self.denominator]) {
            *cell = cell.clone() / divisor.clone();
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug)]
enum Seat {
    Row(usize),
    Column(usize),
}

/// Minimises the sum of `width` non-negative unknowns. The origin is optimal for no constraints, so
/// the tableau is always dual feasible. Variable `width + k` is the slack of constraint `k`.
#[derive(Clone, Debug)]
pub(super) struct Tableau<N> {
    width: usize,
    objective: Row<N>,
    rows: Vec<Row<N>>,
    basic: Vec<usize>,
    nonbasic: Vec<usize>,
    /// Where each unknown is.
    seats: Vec<Seat>,
}

impl<N: Number> Tableau<N> {
    pub(super) fn new(width: usize) -> Self {
        let mut cells = vec![N::one(); width + 1];
        cells[width] = N::zero();
        Self {
            width,
            objective: Row { cells, denominator: N::one() },
            rows: Vec::new(),
            basic: Vec::new(),
            nonbasic: (0..width).collect(),
            seats: (0..width).map(Seat::Column).collect(),
        }
    }

    pub(super) fn constraints(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn add(&mut self, constraint: &Constraint, budget: &Budget) -> Result<(), Halt> {
        crate::budget::ensure_table(self.rows.len(), self.width)?;
        let mut row = Row { cells: vec![N::zero(); self.width + 1], denominator: N::one() };
        row.cells[self.width] = constraint.constant.into();
        for &(unknown, value) in &constraint.terms {
            if let Seat::Column(column) = self.seats[unknown] {
                row.cells[column] = value.into();
            }
        }
        let mut touched = 1;
        for &(unknown, value) in &constraint.terms {
            if let Seat::Row(index) = self.seats[unknown] {
                let factor = N::mix(&value.into(), &row.denominator, &N::zero(), &N::zero());
                row.substitute(&factor.ok_or(Halt::Overflow)?, &self.rows[index])?;
                touched += 1;
            }
        }
        budget.spend(touched * (self.width + 20) * row.denominator.cost())?;
        self.basic.push(self.width + self.rows.len());
        self.rows.push(row);
        Ok(())
    }

    /// Pivots to the optimum. If there is none, returns constraints that contradict each other:
    /// the support of a Farkas certificate.
    pub(super) fn optimise(&mut self, budget: &Budget) -> Result<Option<Vec<usize>>, Halt> {
        for round in 0.. {
            // Bland's rule is slower, but it cannot cycle.
            let Some(row) = self.leaving(round > 2 * self.width + 20) else { break };
            match self.entering(row) {
                Some(column) => self.pivot(row, column, budget)?,
                None => return Ok(Some(self.conflict(row))),
            }
        }
        Ok(None)
    }

    /// The non-zero unknowns, in order.
    pub(super) fn values(&self) -> Sparse<BigRational> {
        let mut values: Sparse<BigRational> = (self.basic.iter().zip(&self.rows))
            .filter(|&(&variable, row)| variable < self.width && !row.cells[self.width].is_zero())
            .map(|(&variable, row)| {
                let value = &row.cells[self.width];
                let shared = value.gcd(&row.denominator);
                let (top, bottom) = (value.div_floor(&shared), row.denominator.div_floor(&shared));
                (variable, BigRational::new_raw(top.into(), bottom.into()))
            })
            .collect();
        values.sort_unstable_by_key(|entry| entry.0);
        values
    }

    fn leaving(&self, bland: bool) -> Option<usize> {
        let value = |index: usize| &self.rows[index].cells[self.width];
        let violated = (0..self.rows.len()).filter(|&index| value(index).is_negative());
        if bland {
            return violated.min_by_key(|&index| self.basic[index]);
        }
        violated.min_by(|&a, &b| {
            N::compare_products(
                value(a),
                &self.rows[b].denominator,
                value(b),
                &self.rows[a].denominator,
            )
        })
    }

    fn entering(&self, row: usize) -> Option<usize> {
        let (cells, costs) = (&self.rows[row].cells, &self.objective.cells);
        (0..self.width).filter(|&column| cells[column].is_positive()).min_by(|&a, &b| {
            N::compare_products(&costs[a], &cells[b], &costs[b], &cells[a])
                .then_with(|| self.nonbasic[a].cmp(&self.nonbasic[b]))
        })
    }

    fn pivot(&mut self, index: usize, column: usize, budget: &Budget) -> Result<(), Halt> {
        let mut row = std::mem::replace(
            &mut self.rows[index],
            Row { cells: Vec::new(), denominator: N::one() },
        );
        std::mem::swap(&mut row.cells[column], &mut row.denominator);
        for (at, cell) in row.cells.iter_mut().enumerate() {
            if at != column {
                *cell = -cell.clone();
            }
        }
        let mut touched = 2;
        for other in self.rows.iter_mut().chain([&mut self.objective]) {
            if other.cells.get(column).is_some_and(|cell| !cell.is_zero()) {
                let factor = std::mem::replace(&mut other.cells[column], N::zero());
                other.substitute(&factor, &row)?;
                touched += 1;
            }
        }
        budget.spend(touched * (self.width + 20) * row.denominator.cost())?;
        self.rows[index] = row;
        std::mem::swap(&mut self.basic[index], &mut self.nonbasic[column]);
        for (variable, seat) in
            [(self.basic[index], Seat::Row(index)), (self.nonbasic[column], Seat::Column(column))]
        {
            if variable < self.width {
                self.seats[variable] = seat;
            }
        }
        Ok(())
    }

    fn conflict(&self, row: usize) -> Vec<usize> {
        let used = (0..self.width).filter(|&column| !self.rows[row].cells[column].is_zero());
        used.map(|column| self.nonbasic[column])
            .chain([self.basic[row]])
            .filter_map(|variable| variable.checked_sub(self.width))
            .collect()
    }
}
