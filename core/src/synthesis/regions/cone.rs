//! Regions under multiset semantics, by exact linear programming with rows added lazily.

use std::collections::VecDeque;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::rows::{Row, Rows};
use super::sweep::{broken_cycles, most_violated, sweep};
use super::{Demand, Finish, Region, Scope, Solver, Space, Unknown};
use crate::budget::{Budget, Outcome, Stop};
use crate::limits;
use crate::linear::{Point, Program, Solution, Sparse};
use crate::model::{ArcId, Count, StateId};

/// The most branch-and-bound nodes spent on making one region's numbers small.
const NODES: usize = 24;
/// The first few programs add cycle equations lazily, which is quicker once and keeps certificates
/// small. Later ones share a base with all of them eliminated.
const LAZY_STARTS: usize = 3;
/// One row is remembered for so many states, up to a bound.
const STATES_PER_ROW: usize = 32;
const MOST_ROWS: usize = 400;

pub(super) struct Cone<'a> {
    space: &'a Space<'a>,
    rows: Rows<'a>,
    finish: Finish,
    /// The last satisfiable demands, solved.
    warm: Option<(Vec<Demand>, Node)>,
    conflict: Vec<Row>,
    /// For a lean finish: see [`Rows::bounds_tokens`].
    token_bound: Option<Row>,
    starts: usize,
    /// The program before any demand, once it is worth keeping.
    base: Option<Node>,
    /// Rows that sweeps have found. On a large graph, trying them again is far cheaper than a sweep.
    memory: VecDeque<Row>,
}

/// A program, and the origin of each of its constraints.
#[derive(Clone)]
pub(super) struct Node {
    program: Program,
    rows: Vec<Row>,
    has_cycles: bool,
}

impl Node {
    /// `equations` are all the cycles, or none.
    pub(super) fn new(width: usize, equations: &[Row]) -> Self {
        Self {
            program: Program::new(
                width,
                equations.iter().map(|row| row.constraint.clone()).collect(),
            ),
            rows: equations.into(),
            has_cycles: !equations.is_empty(),
        }
    }

    pub(super) fn add(&mut self, rows: impl IntoIterator<Item = Row>) {
        for row in rows {
            self.program.add(row.constraint.clone());
            self.rows.push(row);
        }
    }

    /// The optimum under all cycle equations, or the rows that rule one out.
    pub(super) fn solve(
        &mut self,
        rows: &Rows,
        budget: &Budget,
    ) -> Outcome<Result<Point, Vec<Row>>> {
        loop {
            let point = match self.program.solve(budget)? {
                Solution::Optimal(mut point) => {
                    point.numerators.retain(|entry| entry.0 < rows.width());
                    point
                }
                Solution::Infeasible(used) => {
                    return Ok(Err(used.iter().map(|&at| self.rows[at].clone()).collect()));
                }
            };
            budget.spend(300 * (1 + point.numerators.len()))?;
            if self.has_cycles {
                return Ok(Ok(point));
            }
            budget.spend(10 * rows.cycles.len() * point.numerators.len())?;
            let cuts = match rows.graph.narrowed(&point.numerators) {
                Some(values) => broken_cycles(rows, &values),
                None => broken_cycles(rows, &point.numerators),
            };
            if cuts.is_empty() {
                return Ok(Ok(point));
            }
            self.add(cuts);
        }
    }
}

/// An optimum that holds on the whole graph, with σ of its numerators if that is within the limit.
struct Optimum {
    point: Point,
    tokens: Option<Vec<Count>>,
}

impl Optimum {
    fn cost(&self) -> BigInt {
        self.point.numerators.iter().map(|entry| &entry.1).sum()
    }
}

impl<'a> Cone<'a> {
    pub(super) fn new(space: &'a Space, scope: &Scope, finish: Finish) -> Self {
        let rows = Rows::new(space, scope);
        let token_bound = if finish == Finish::Lean { rows.bounds_tokens() } else { None };
        Self {
            space,
            rows,
            finish,
            warm: None,
            conflict: Vec::new(),
            token_bound,
            starts: 0,
            base: None,
            memory: VecDeque::new(),
        }
    }

    fn start(&mut self, budget: &Budget) -> Outcome<Node> {
        if let Some(base) = &self.base {
            return Ok(base.clone());
        }
        self.starts += 1;
        let is_kept = self.starts > LAZY_STARTS;
        let mut node =
            Node::new(self.rows.width() + 1, if is_kept { &self.rows.cycles } else { &[] });
        node.add(self.token_bound.clone());
        if is_kept {
            node.program.solve(budget)?;
            self.base = Some(node.clone());
        }
        Ok(node)
    }

    fn rows_for(&self, demand: &Demand) -> Vec<Row> {
        let at_least = |unknown, value: Count| {
            Row::bare(
                self.rows.column(unknown).map(|column| (column, 1)).into_iter().collect(),
                -value,
            )
        };
        match demand {
            // Without σ(q) ≥ 0 from the start, the sweep would rule out one way to go negative at a time.
            Demand::Block(state, step) => {
                vec![
                    self.rows.holds(*state, Some(step), 1).reversed(),
                    self.rows.holds(*state, None, 0),
                ]
            }
            Demand::Exceed(high, low) => vec![self.rows.exceeds(*high, *low)],
            Demand::Consume(action) => vec![at_least(Unknown::Takes(*action), 1)],
            Demand::Pin(unknown, value) => {
                vec![at_least(*unknown, *value), at_least(*unknown, *value).reversed()]
            }
            // One row for each occurrence of the action: the sweep adds those that matter.
            Demand::Promote(..) | Demand::Inhibit(..) => Vec::new(),
        }
    }

    fn converge(
        &mut self,
        node: &mut Node,
        demands: &[Demand],
        budget: &Budget,
    ) -> Outcome<Result<Optimum, Vec<Row>>> {
        loop {
            let point = match node.solve(&self.rows, budget)? {
                Ok(point) => point,
                Err(conflict) => return Ok(Err(conflict)),
            };
            let (swept, work) = match self.rows.graph.narrowed(&point.numerators) {
                Some(values) => {
                    budget.spend(4 * self.memory.len() * values.len())?;
                    let recalled = most_violated(&self.memory, &values, self.rows.width());
                    if !recalled.is_empty() {
                        node.add(recalled);
                        continue;
                    }
                    let (swept, work) = sweep(&self.rows, &values, demands);
                    (swept.map(Some), work)
                }
                None => {
                    let (swept, work) = sweep(&self.rows, &point.numerators, demands);
                    (
                        swept.map(|tokens| tokens.iter().map(|it| it.try_into().ok()).collect()),
                        50 * work,
                    )
                }
            };
            budget.spend(500 + work)?;
            match swept {
                Ok(tokens) => return Ok(Ok(Optimum { point, tokens })),
                Err(cuts) => {
                    // A row with a constant comes from a demand, and holds for no other.
                    cuts.iter()
                        .filter(|row| row.constraint.constant == 0)
                        .for_each(|row| self.memory.push_front(row.clone()));
                    self.memory.truncate(MOST_ROWS.min(self.rows.graph.states() / STATES_PER_ROW));
                    node.add(cuts);
                }
            }
        }
    }

    /// Looks for an integer point that is cheaper than `best`, depth first and within [`NODES`].
    fn branch(
        &mut self,
        root: &Node,
        relaxed: &Point,
        demands: &[Demand],
        best: &mut Option<Optimum>,
        budget: &Budget,
    ) -> Outcome<()> {
        let mut stack = children(root, relaxed);
        for _ in 0..NODES {
            let Some(mut node) = stack.pop() else { break };
            let Ok(optimum) = self.converge(&mut node, demands, budget)? else { continue };
            let bound = optimum.cost().div_ceil(&optimum.point.denominator);
            if best.as_ref().is_some_and(|best| bound >= best.cost()) {
                continue;
            }
            if optimum.point.denominator.is_one() {
                *best = Some(optimum);
            } else {
                stack.extend(children(&node, &optimum.point));
            }
        }
        Ok(())
    }

    fn region(&self, optimum: Optimum) -> Outcome<Region> {
        let within = |value: Count| value <= limits::COUNT;
        // Gathering the sign bits is several times faster than comparing each count.
        let room =
            |tokens: &Vec<Count>| tokens.iter().fold(0, |all, it| all | (limits::COUNT - it));
        let tokens = optimum.tokens.filter(|tokens| room(tokens) >= 0).ok_or(Stop::Count)?;
        let narrow = |(column, value): &(usize, BigInt)| {
            Some((*column, value.try_into().ok().filter(|&it| within(it))?))
        };
        let values: Option<Sparse<Count>> = optimum.point.numerators.iter().map(narrow).collect();
        let point = self.rows.decode(&values.ok_or(Stop::Count)?);
        let (gives, takes) = (point.gives.into_iter().collect(), point.takes.into_iter().collect());
        Ok(Region { home: self.rows.scope.home, tokens, gives, takes })
    }
}

/// The two halves of a node on its first fractional unknown, the upper one last.
fn children(node: &Node, point: &Point) -> Vec<Node> {
    let fractional =
        point.numerators.iter().find(|(_, value)| !value.is_multiple_of(&point.denominator));
    let Some((column, value)) = fractional else { return Vec::new() };
    let Some(floor) =
        i64::try_from(value / &point.denominator).ok().filter(|&it| it < limits::COUNT)
    else {
        return Vec::new();
    };
    let child = |row| {
        let mut child = node.clone();
        child.add([row]);
        child
    };
    vec![
        child(Row::bare(vec![(*column, -1)], floor)),
        child(Row::bare(vec![(*column, 1)], -floor - 1)),
    ]
}

/// Demands are strict inequalities on a cone, so any positive multiple of a solution is one too.
fn scaled_down(mut optimum: Optimum) -> Optimum {
    let divisor = optimum
        .point
        .numerators
        .iter()
        .fold(BigInt::zero(), |divisor, entry| divisor.gcd(&entry.1));
    if let Ok(small @ 2..) = Count::try_from(&divisor) {
        optimum.point.numerators.iter_mut().for_each(|entry| entry.1 /= &divisor);
        optimum.tokens.iter_mut().flatten().for_each(|tokens| *tokens /= small);
    }
    optimum
}

impl Solver for Cone<'_> {
    fn solve(&mut self, demands: &[Demand], budget: &Budget) -> Outcome<Option<Region>> {
        let (known, mut node) = match &self.warm {
            Some((prefix, node)) if demands.starts_with(prefix) => (prefix.len(), node.clone()),
            _ => (0, self.start(budget)?),
        };
        budget.spend(500 + self.rows.width() * (4 + node.rows.len()))?;
        node.add(demands[known..].iter().flat_map(|demand| self.rows_for(demand)));
        let relaxed = match self.converge(&mut node, demands, budget)? {
            Ok(optimum) => optimum,
            Err(conflict) => {
                self.conflict = conflict;
                return Ok(None);
            }
        };
        let is_pinned = demands.iter().any(|demand| matches!(demand, Demand::Pin(..)));
        let best = if relaxed.point.denominator.is_one() {
            Some(relaxed)
        } else {
            let point = relaxed.point.clone();
            let mut best = (!is_pinned).then(|| scaled_down(relaxed));
            if is_pinned || self.finish == Finish::Polished {
                self.branch(&node, &point, demands, &mut best, budget)?;
            }
            best
        };
        self.warm = Some((demands.to_vec(), node));
        best.map(|best| self.region(best)).transpose()
    }

    fn conflict(&self) -> Vec<ArcId> {
        let states = self.conflict.iter().flat_map(|row| row.states).flatten();
        let paths = states.flat_map(|state| self.rows.graph.path_back(state)).map(|edge| edge.arc);
        paths.chain(self.conflict.iter().filter_map(|row| row.arc)).collect()
    }

    fn twins(&mut self, budget: &Budget) -> Outcome<Option<Vec<StateId>>> {
        super::twins::twins(self.space, &self.rows, budget).map(Some)
    }
}
