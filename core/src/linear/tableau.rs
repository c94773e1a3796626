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
    /// `x + b·y`.
    fn add_product(x: &Self, b: &Self, y: &Self) -> Option<Self>;
    /// The positive divisor divides them all.
    fn divide_exactly(xs: &mut [Self], divisor: &Self) {
        xs.iter_mut().for_each(|x| *x = x.div_floor(divisor));
    }
    /// How `a·x` compares with `b·y`.
    fn compare_products(a: &Self, x: &Self, b: &Self, y: &Self) -> Ordering;
    /// The units of work that one operation on such a number costs.
    fn cost(&self) -> usize;
}

impl Number for i64 {
    fn add_product(x: &i64, b: &i64, y: &i64) -> Option<i64> {
        // The most negative value is excluded, so that negation is always safe.
        x.checked_add(b.checked_mul(*y)?).filter(|&sum| sum != i64::MIN)
    }

    /// Shifts out the twos, and multiplies by the inverse of the rest modulo 2⁶⁴. That is exact for
    /// a true multiple, and several times faster than dividing.
    fn divide_exactly(xs: &mut [i64], divisor: &i64) {
        let twos = divisor.trailing_zeros();
        let odd = divisor >> twos;
        // Each round of Newton's method doubles the number of correct bits, from three.
        let inverse =
            (0..5).fold(odd, |it: i64, _| it.wrapping_mul(2i64.wrapping_sub(odd.wrapping_mul(it))));
        xs.iter_mut().for_each(|x| *x = (*x >> twos).wrapping_mul(inverse));
    }

    fn compare_products(a: &i64, x: &i64, b: &i64, y: &i64) -> Ordering {
        (i128::from(*a) * i128::from(*x)).cmp(&(i128::from(*b) * i128::from(*y)))
    }

    fn cost(&self) -> usize {
        2
    }
}

impl Number for BigInt {
    fn add_product(x: &BigInt, b: &BigInt, y: &BigInt) -> Option<BigInt> {
        Some(x + b * y)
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

/// `denominator · basic = cells · (nonbasic, 1)`, with a positive denominator.
#[derive(Clone, Debug)]
struct Row<N> {
    cells: Vec<N>,
    denominator: N,
}

impl<N: Number> Row<N> {
    fn support(&self) -> Vec<usize> {
        let mut support = Vec::with_capacity(self.cells.len());
        support.extend((0..self.cells.len()).filter(|&at| !self.cells[at].is_zero()));
        support
    }

    /// Adds `factor / self.denominator` times the basic variable of `other`.
    /// `support` lists its non-zero cells.
    fn substitute(&mut self, mut factor: N, other: &Row<N>, support: &[usize]) -> Result<(), Halt> {
        if !other.denominator.is_one() {
            let shared = factor.gcd(&other.denominator);
            let scale = other.denominator.clone() / shared.clone();
            factor = factor / shared;
            for cell in
                self.cells.iter_mut().chain([&mut self.denominator]).filter(|_| !scale.is_one())
            {
                *cell = N::add_product(&N::zero(), &scale, cell).ok_or(Halt::Overflow)?;
            }
        }
        for &at in support {
            self.cells[at] =
                N::add_product(&self.cells[at], &factor, &other.cells[at]).ok_or(Halt::Overflow)?;
        }
        let mut divisor = self.denominator.clone();
        for cell in &self.cells {
            if divisor.is_one() {
                return Ok(());
            }
            if !cell.is_zero() && !cell.is_multiple_of(&divisor) {
                divisor = divisor.gcd(cell);
            }
        }
        N::divide_exactly(&mut self.cells, &divisor);
        self.denominator = self.denominator.div_floor(&divisor);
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
    constraints: usize,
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
            constraints: 0,
            objective: Row { cells, denominator: N::one() },
            rows: Vec::new(),
            basic: Vec::new(),
            nonbasic: (0..width).collect(),
            seats: (0..width).map(Seat::Column).collect(),
        }
    }

    fn columns(&self) -> usize {
        self.nonbasic.len()
    }

    pub(super) fn constraints(&self) -> usize {
        self.constraints
    }

    /// Adds `terms · x = 0` by solving it for one variable, whose column then goes. Only equations
    /// may come before it.
    pub(super) fn eliminate(&mut self, equation: &Constraint, budget: &Budget) -> Result<(), Halt> {
        self.add(equation, budget)?;
        let row = self.rows.len() - 1;
        if !self.rows[row].cells.iter().any(N::is_positive) {
            self.rows[row].cells.iter_mut().for_each(|cell| *cell = -cell.clone());
        }
        let Some(column) = self.entering(row) else {
            self.rows.pop();
            self.basic.pop();
            return Ok(());
        };
        self.pivot(row, column, budget)?;
        self.rows
            .iter_mut()
            .chain([&mut self.objective])
            .for_each(|row| _ = row.cells.remove(column));
        self.nonbasic.remove(column);
        self.nonbasic
            .iter()
            .enumerate()
            .for_each(|(at, &unknown)| self.seats[unknown] = Seat::Column(at));
        Ok(())
    }

    pub(super) fn add(&mut self, constraint: &Constraint, budget: &Budget) -> Result<(), Halt> {
        crate::budget::ensure_table(self.rows.len(), self.width)?;
        let mut row = Row { cells: vec![N::zero(); self.columns() + 1], denominator: N::one() };
        row.cells[self.columns()] = constraint.constant.into();
        for &(unknown, value) in &constraint.terms {
            if let Seat::Column(column) = self.seats[unknown] {
                row.cells[column] = value.into();
            }
        }
        let mut touched = 1;
        for &(unknown, value) in &constraint.terms {
            if let Seat::Row(index) = self.seats[unknown] {
                let factor = N::add_product(&N::zero(), &value.into(), &row.denominator);
                row.substitute(
                    factor.ok_or(Halt::Overflow)?,
                    &self.rows[index],
                    &self.rows[index].support(),
                )?;
                touched += 1;
            }
        }
        budget.spend(touched * (self.columns() + 20) * row.denominator.cost())?;
        self.basic.push(self.width + self.constraints);
        self.constraints += 1;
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
            .filter(|&(&variable, row)| {
                variable < self.width && !row.cells[self.columns()].is_zero()
            })
            .map(|(&variable, row)| {
                let value = &row.cells[self.columns()];
                let shared = value.gcd(&row.denominator);
                let (top, bottom) = (value.div_floor(&shared), row.denominator.div_floor(&shared));
                (variable, BigRational::new_raw(top.into(), bottom.into()))
            })
            .collect();
        values.sort_unstable_by_key(|entry| entry.0);
        values
    }

    fn leaving(&self, bland: bool) -> Option<usize> {
        let value = |index: usize| &self.rows[index].cells[self.columns()];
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
        (0..self.columns()).filter(|&column| cells[column].is_positive()).min_by(|&a, &b| {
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
        let (support, mut touched) = (row.support(), 2);
        for other in self.rows.iter_mut().chain([&mut self.objective]) {
            if other.cells.get(column).is_some_and(|cell| !cell.is_zero()) {
                let factor = std::mem::replace(&mut other.cells[column], N::zero());
                other.substitute(factor, &row, &support)?;
                touched += 1;
            }
        }
        budget.spend(touched * (self.columns() + 20) * row.denominator.cost())?;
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
        let used = (0..self.columns()).filter(|&column| !self.rows[row].cells[column].is_zero());
        used.map(|column| self.nonbasic[column])
            .chain([self.basic[row]])
            .filter_map(|variable| variable.checked_sub(self.width))
            .collect()
    }
}
