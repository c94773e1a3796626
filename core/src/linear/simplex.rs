//! The dual simplex method, in a form whose cost follows the unknowns that the constraints touch.
//!
//! The basis is a corner: a point where as many conditions are tight as there are unknowns, and one
//! edge for each of them, along which that condition loosens and the others stay tight. No edge
//! lowers the cost. A pivot takes a constraint that the corner breaks, and follows the cheapest edge
//! that mends it. Edges are directions, so they are kept in their smallest integers.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::int::Int;
use super::sparse::{Accumulator, Sparse, combine_noting, entry, gather, reduce};
use crate::budget::{Budget, Outcome, ensure_table};

/// `terms · x + constant ≥ 0`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constraint {
    pub terms: Sparse,
    pub constant: Int,
}

impl Constraint {
    /// The same with `≤` for `≥`.
    pub fn reversed(&self) -> Self {
        Self {
            terms: self.terms.iter().map(|(column, value)| (*column, -value)).collect(),
            constant: -&self.constant,
        }
    }
}

/// A rational point: integers over their least common denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Point {
    pub numerators: Sparse,
    pub denominator: Int,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Solution {
    Optimal(Point),
    /// A Farkas certificate: positive multipliers for constraints, numbered as they were added. The
    /// sum has a negative constant and no positive term.
    Infeasible(Sparse),
}

/// Something that must not be negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Condition {
    Unknown(usize),
    Constraint(usize),
}

#[derive(Clone, Debug)]
struct Edge {
    loosens: Condition,
    direction: Sparse,
    cost: Int,
}

/// An unknown that some constraint mentions.
#[derive(Clone, Debug)]
struct Seat {
    unknown: usize,
    /// The constraints that have it, with its coefficient.
    column: Sparse,
    /// All edges whose direction has it. Some may have lost it since, or stand twice.
    edges: Vec<usize>,
}

/// Minimises a sum of non-negative unknowns, each with a positive cost. Each solve starts from the
/// last one's corner. Unknowns are given seats as constraints first mention them, and everything
/// inside is indexed by seat.
#[derive(Clone, Debug)]
pub struct Program {
    /// By unknown. Those past the end cost 1.
    costs: Arc<[Int]>,
    seat_of: FxHashMap<usize, usize>,
    seats: Vec<Seat>,
    rows: Vec<Arc<Sparse>>,
    edges: Vec<Edge>,
    /// The unknowns and the constraints at the corner, over one denominator.
    corner: Vec<Int>,
    slacks: Vec<Int>,
    denominator: Int,
    /// The entries of all edges together.
    entries: usize,
}

impl Program {
    pub fn new(costs: Arc<[Int]>) -> Self {
        let (seat_of, seats, rows, edges, corner, slacks) = Default::default();
        Self {
            costs,
            seat_of,
            seats,
            rows,
            edges,
            corner,
            slacks,
            denominator: Int::ONE,
            entries: 0,
        }
    }

    pub fn add(&mut self, Constraint { mut terms, constant }: Constraint) {
        let mut slack = &constant * &self.denominator;
        for (column, value) in &mut terms {
            let (unknown, seat) = (*column, self.seats.len());
            *column = *self.seat_of.entry(unknown).or_insert(seat);
            if *column == seat {
                self.seats.push(Seat {
                    unknown,
                    column: Vec::new(),
                    edges: vec![self.edges.len()],
                });
                self.corner.push(Int::ZERO);
                self.edges.push(Edge {
                    loosens: Condition::Unknown(seat),
                    direction: vec![(seat, Int::ONE)],
                    cost: self.costs.get(unknown).cloned().unwrap_or(Int::ONE),
                });
            }
            self.seats[*column].column.push((self.rows.len(), value.clone()));
            slack.add_product(value, &self.corner[*column]);
        }
        self.rows.push(Arc::new(terms));
        self.slacks.push(slack);
    }

    /// The units of work for a copy.
    pub fn size(&self) -> usize {
        let seats = self.seats.iter().map(|seat| 150 + 4 * seat.column.len());
        seats.sum::<usize>() + 20 * self.rows.len() + 6 * self.entries
    }

    pub fn solve(&mut self, budget: &Budget) -> Outcome<Solution> {
        let mut sum = Accumulator::default();
        // Past this many pivots, Bland's rule takes over. It is slower, but it cannot cycle.
        let patience = 20 * (self.seats.len() + self.rows.len());
        for round in 0.. {
            let Some((broken, slack)) = self.broken(round > patience) else { break };
            let (gains, work) = self.gains(broken, &mut sum);
            let Some(&(best, _)) = self.cheapest(&gains) else {
                return Ok(Solution::Infeasible(self.certificate(broken, &gains)));
            };
            budget.spend(work + self.pivot(broken, &slack, best, &gains, &mut sum))?;
            ensure_table(self.entries, 4)?;
        }
        let values = self.seats.iter().zip(&self.corner).filter(|it| !it.1.is_zero());
        let mut numerators: Sparse = values.map(|(seat, it)| (seat.unknown, it.clone())).collect();
        numerators.sort_unstable_by_key(|term| term.0);
        Ok(Solution::Optimal(Point { numerators, denominator: self.denominator.clone() }))
    }

    /// The condition that the corner breaks worst, or else first, with its value there.
    fn broken(&self, first: bool) -> Option<(Condition, Int)> {
        let unknowns = self.corner.iter().enumerate().filter(|it| it.1.is_negative());
        let unknowns = unknowns.map(|(seat, value)| (Condition::Unknown(seat), value));
        let constraints = self.slacks.iter().enumerate().filter(|it| it.1.is_negative());
        let constraints = constraints.map(|(at, it)| (Condition::Constraint(at), it));
        let mut all = unknowns.chain(constraints);
        let found = if first { all.next() } else { all.min_by_key(|it| it.1) };
        found.map(|(condition, value)| (condition, value.clone()))
    }

    /// How the condition changes along each edge that changes it, and the work done.
    fn gains(&mut self, condition: Condition, sum: &mut Accumulator) -> (Sparse, usize) {
        let terms = match condition {
            Condition::Constraint(at) => self.rows[at].clone(),
            Condition::Unknown(seat) => Arc::new(vec![(seat, Int::ONE)]),
        };
        let mut work = 100 + self.corner.len() + self.slacks.len();
        for (seat, value) in &*terms {
            let edges = &mut self.seats[*seat].edges;
            work += 20 + 5 * value.cost() * edges.len();
            edges.sort();
            edges.dedup();
            edges.retain(|&at| {
                let own = entry(&self.edges[at].direction, *seat);
                own.inspect(|own| sum.add_term(at, value, own)).is_some()
            });
        }
        (sum.take(), work)
    }

    /// The edge with the least cost for its gain.
    fn cheapest<'g>(&self, gains: &'g Sparse) -> Option<&'g (usize, Int)> {
        gains.iter().filter(|gain| gain.1.is_positive()).min_by(|a, b| {
            let (first, second) = (&self.edges[a.0], &self.edges[b.0]);
            (&first.cost * &b.1)
                .cmp(&(&second.cost * &a.1))
                .then(first.loosens.cmp(&second.loosens))
        })
    }

    /// Follows edge `best` until `broken` is tight. Returns the work done.
    fn pivot(
        &mut self,
        broken: Condition,
        slack: &Int,
        best: usize,
        gains: &Sparse,
        sum: &mut Accumulator,
    ) -> usize {
        let lead = entry(gains, best).cloned().unwrap_or(Int::ONE);
        let direction = std::mem::take(&mut self.edges[best].direction);
        let price = self.edges[best].cost.clone();
        let mut work = 0;

        // The corner moves by −slack / lead along the edge, and the constraints change with it.
        let shared = lead.gcd(slack);
        let (scale, length) = (lead.divided(&shared), (-slack).divided(&shared));
        if !scale.is_one() {
            work += self.rescale(|value| value * &scale);
        }
        for (seat, value) in &direction {
            self.corner[*seat].add_product(&length, value);
            sum.add(value, &self.seats[*seat].column);
            work += (3 + self.seats[*seat].column.len()) * value.cost();
        }
        sum.take().iter().for_each(|(at, change)| self.slacks[*at].add_product(&length, change));
        if !self.denominator.is_one() {
            let divisor = self.corner.iter().fold(self.denominator.clone(), |all, it| all.gcd(it));
            if !divisor.is_one() {
                work += self.rescale(|value| value.divided(&divisor));
            }
        }

        // Every other edge is bent so that it keeps the replaced condition tight.
        for (at, gain) in gains.iter().filter(|gain| gain.0 != best) {
            let (edge, shared) = (&mut self.edges[*at], lead.gcd(gain));
            let (own, other) = (lead.divided(&shared), (-gain).divided(&shared));
            self.entries -= edge.direction.len() - 1;
            let is_new = |seat: usize| self.seats[seat].edges.push(*at);
            edge.direction = combine_noting(&own, &edge.direction, &other, &direction, is_new);
            self.entries += edge.direction.len() - 1;
            edge.cost = &edge.cost * &own;
            edge.cost.add_product(&other, &price);
            debug_assert!(!edge.cost.is_negative(), "the cheapest edge was followed");
            reduce(&mut edge.direction, &mut edge.cost);
            work += 60 + 3 * edge.direction.len() * edge.direction[0].1.cost();
        }
        self.edges[best] = Edge { loosens: broken, direction, cost: price };
        work
    }

    /// Changes the corner's denominator. Returns the work done.
    fn rescale(&mut self, change: impl Fn(&Int) -> Int) -> usize {
        let numbers = self.corner.iter_mut().chain(&mut self.slacks).chain([&mut self.denominator]);
        numbers.filter(|value| !value.is_zero()).for_each(|value| *value = change(value));
        (self.corner.len() + self.slacks.len()) * self.denominator.cost()
    }

    /// No edge mends `broken`, so it adds up with the tight conditions to a negative constant. Each
    /// one's multiplier is the loss along its edge, over what it gains there itself.
    fn certificate(&self, broken: Condition, losses: &Sparse) -> Sparse {
        let mut parts = Vec::new();
        for (at, loss) in losses {
            let Edge { loosens: Condition::Constraint(number), direction, .. } = &self.edges[*at]
            else {
                continue;
            };
            let mut own = Int::ZERO;
            for (seat, value) in &*self.rows[*number] {
                own.add_product(value, entry(direction, *seat).unwrap_or(&Int::ZERO));
            }
            parts.push((*number, -loss, own));
        }
        if let Condition::Constraint(number) = broken {
            parts.push((number, Int::ONE, Int::ONE));
        }
        let scale = parts.iter().fold(Int::ONE, |scale, part| scale.lcm(&part.2));
        let scaled = parts.iter().map(|(number, top, own)| (*number, top * &scale.divided(own)));
        let mut multipliers = gather(scaled.collect());
        reduce(&mut multipliers, &mut Int::default());
        multipliers
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;

    use super::*;
    use crate::linear::{combine, generating_rays};

    fn vector(values: &[i64]) -> Sparse {
        gather(values.iter().map(|&it| it.into()).enumerate().collect())
    }

    fn solved(costs: &[i64], rows: &[(&[i64], i64)]) -> Solution {
        let mut program = Program::new(costs.iter().map(|&it| it.into()).collect());
        for &(values, constant) in rows {
            program.add(Constraint { terms: vector(values), constant: constant.into() });
        }
        program.solve(&Budget::default()).unwrap()
    }

    #[test]
    fn finds_the_optimum_for_the_costs() {
        let rows: [(&[i64], i64); 2] = [(&[2, 1], -1), (&[1, 3], -1)];
        let point = |values, denominator: i64| {
            Solution::Optimal(Point { numerators: vector(values), denominator: denominator.into() })
        };
        assert_eq!(solved(&[], &rows), point(&[2, 1], 5));
        assert_eq!(solved(&[9, 1], &rows), point(&[0, 1], 1));
    }

    #[test]
    fn a_certificate_leaves_out_unrelated_rows() {
        let solution = solved(&[], &[(&[0, 0, 1], -5), (&[1, -1, 0], -1), (&[-2, 2, 0], 0)]);
        assert_eq!(solution, Solution::Infeasible(vector(&[0, 2, 1])));
    }

    #[test]
    fn numbers_past_machine_integers_stay_exact() {
        let big = 1_000_000_000_000;
        let solution = solved(&[], &[(&[1, 0, 0], -big), (&[-big, 1, 0], 0), (&[0, -big, 1], 0)]);
        let Solution::Optimal(point) = solution else { panic!("{solution:?}") };
        assert_eq!(point.numerators[2], (2, BigInt::from(big).pow(3).into()));
    }

    /// A cone has a point with `goal · x ≥ 1` exactly if one of its rays has `goal · x > 0`.
    #[test]
    fn agrees_with_the_rays_and_certifies_each_refusal() {
        let mut seen = [[0; 2]; 2];
        for seed in 0..400 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let most = if seed % 2 == 0 { 3 } else { 1_000_000_000_000 };
            let rows: Vec<[i64; 4]> =
                (0..5).map(|_| [(); 4].map(|()| rng.i64(-most..=most))).collect();
            let bounded: Vec<_> = rows.iter().map(|row| &row[..]).zip([-1, 0, 0, 0, 0]).collect();
            let cone: Vec<Sparse> = rows[1..].iter().map(|row| vector(row)).collect();
            let rays = generating_rays(4, &[], &cone, &Budget::default()).unwrap();
            let expected = rays
                .iter()
                .any(|ray| ray.iter().zip(rows[0]).map(|(a, b)| a * b).sum::<BigInt>() > 0.into());
            match solved(&[], &bounded) {
                Solution::Optimal(_) => assert!(expected, "seed {seed}"),
                Solution::Infeasible(multipliers) => {
                    assert!(!expected && multipliers[0].0 == 0, "seed {seed}");
                    assert!(multipliers.iter().all(|it| it.1.is_positive()), "seed {seed}");
                    let sum = multipliers.iter().fold(Vec::new(), |sum, (row, times)| {
                        combine(&Int::ONE, &sum, times, &vector(&rows[*row]))
                    });
                    assert!(sum.iter().all(|term| term.1.is_negative()), "seed {seed}");
                }
            }
            seen[seed as usize % 2][usize::from(expected)] += 1;
        }
        assert!(seen.iter().flatten().all(|&count| count > 20), "{seen:?}");
    }
}
