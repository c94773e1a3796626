//! Regions, and the one seam between kinds of net: a [`Solver`] that finds a region on demand.
//!
//! Everything above this module (the shape test, the search, covers, explanations, discovery) is
//! written once against the seam. Guards are further kinds of [`Demand`]; set semantics is a second
//! solver.

mod boolean;
mod cone;
mod rays;
mod rows;
mod sweep;
mod trace;
mod twins;

pub use rays::{Ray, compatible_rays};
pub use trace::{Break, Weights, trace};

use super::cycles::Cycle;
use super::graph::Graph;
use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, ArcId, Count, Guards, MembraneId, Semantics, StateId, Step};

/// (σ, ι, ω) with its location.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    pub home: MembraneId,
    /// σ, by state.
    pub tokens: Vec<Count>,
    /// ι.
    pub gives: Step,
    /// ω.
    pub takes: Step,
}

impl Region {
    pub fn blocks(&self, state: StateId, step: &Step) -> bool {
        self.tokens[state] < step.dot(&self.takes)
    }

    /// Lets each of the actions take and give back as many more tokens as its steps leave spare.
    /// That keeps σ and blocks more. For multiset semantics only; returns the work done.
    pub fn saturate(&mut self, graph: &Graph, actions: &[ActionId]) -> usize {
        let mut needs = graph.weigh_steps(self.takes.items());
        let mut work = graph.steps.len();
        for &action in actions {
            let mut spare = Count::MAX;
            for &(step, count) in &graph.steps_with[action] {
                work += 2 + graph.sources(step).len();
                let least = graph.sources(step).iter().map(|&state| self.tokens[state]).min();
                spare = spare.min(least.map_or(0, |least| (least - needs[step]) / count));
                if spare == 0 {
                    break;
                }
            }
            if (1..=crate::limits::COUNT - self.gives.get(action)).contains(&spare) {
                graph.steps_with[action]
                    .iter()
                    .for_each(|&(step, count)| needs[step] += spare * count);
                self.takes = self.takes.adjusted(action, spare);
                self.gives = self.gives.adjusted(action, spare);
            }
        }
        work
    }

    /// The fewest and the most tokens where the action occurs. A promoter can block it below that
    /// range, and an inhibitor above.
    pub fn range(&self, graph: &Graph, action: ActionId) -> Option<(Count, Count)> {
        let tokens = graph.occurs[action].iter().map(|&state| self.tokens[state]);
        tokens.clone().min().zip(tokens.max())
    }

    /// Whether an allowed guard can block, at `state`, an action with this [`Region::range`].
    pub fn guards(&self, state: StateId, range: Option<(Count, Count)>, allow: Guards) -> bool {
        let tokens = self.tokens[state];
        range.is_some_and(|(low, high)| {
            (allow.promoters && tokens < low) || (allow.inhibitors && tokens > high)
        })
    }
}

/// The actions that may take from a region, and those that may give to it. Both are sorted, and
/// every taker is a giver.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scope {
    pub home: MembraneId,
    pub takers: Vec<ActionId>,
    pub givers: Vec<ActionId>,
}

impl Scope {
    pub fn admits(&self, region: &Region) -> bool {
        region.takes.keys().all(|action| self.takers.binary_search(&action).is_ok())
            && region.gives.keys().all(|action| self.givers.binary_search(&action).is_ok())
    }
}

/// One number of a region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unknown {
    Initial,
    Takes(ActionId),
    Gives(ActionId),
}

/// Something that a region is asked to do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Demand {
    /// σ(q) < ω(β).
    Block(StateId, Step),
    /// σ(q) is below σ(p) wherever the action occurs.
    Promote(StateId, ActionId),
    /// σ(q) is above σ(p) wherever the action occurs.
    Inhibit(StateId, ActionId),
    /// σ(first) > σ(second).
    Exceed(StateId, StateId),
    /// ω(t) > 0.
    Consume(ActionId),
    /// The number has this value.
    Pin(Unknown, Count),
}

impl Demand {
    /// The allowed guards that could block the step at the state.
    pub fn guarding(state: StateId, step: &Step, allow: Guards) -> Vec<Demand> {
        let Some(action) = step.only() else { return Vec::new() };
        let ways = [
            (allow.promoters, Demand::Promote(state, action)),
            (allow.inhibitors, Demand::Inhibit(state, action)),
        ];
        ways.into_iter().filter_map(|(allowed, way)| allowed.then_some(way)).collect()
    }

    /// Every way to block the step at the state, the plain one first.
    pub fn blocking(state: StateId, step: &Step, allow: Guards) -> Vec<Demand> {
        [vec![Demand::Block(state, step.clone())], Self::guarding(state, step, allow)].concat()
    }

    pub fn separating(a: StateId, b: StateId) -> Vec<Demand> {
        vec![Demand::Exceed(b, a), Demand::Exceed(a, b)]
    }
}

/// Which of the regions that meet the demands a solver looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finish {
    /// One with small weights, quickly.
    Rough,
    /// One with few tokens over all states. It is slower to find, but a nearly empty place blocks
    /// much more than it was asked to.
    Lean,
    /// One with the smallest integer weights that a short search finds.
    Polished,
}

pub trait Solver {
    /// A region of the solver's scope that meets all the demands. `None` is exact, unless a demand
    /// is a [`Demand::Pin`]. `Stop::Count` says that there is one, past the limit on counts.
    /// Extending the last satisfiable list is cheapest.
    fn solve(&mut self, demands: &[Demand], budget: &Budget) -> Outcome<Option<Region>>;

    /// After `solve` gave `None`: arcs that are enough to rule the demands out.
    fn conflict(&self) -> Vec<ArcId>;

    /// For each state, the first state that every region of the scope marks alike, if the solver
    /// can find that out for all states at once.
    fn twins(&mut self, budget: &Budget) -> Outcome<Option<Vec<StateId>>>;

    /// A region that meets one of the demands, trying them in order.
    fn solve_any(&mut self, ways: &[Demand], budget: &Budget) -> Outcome<Option<Region>> {
        for way in ways {
            if let Some(region) = self.solve(std::slice::from_ref(way), budget)? {
                return Ok(Some(region));
            }
        }
        Ok(None)
    }
}

/// A graph with what its solvers share.
pub struct Space<'a> {
    pub graph: Graph<'a>,
    pub semantics: Semantics,
    cycles: Vec<Cycle>,
}

impl<'a> Space<'a> {
    pub fn new(graph: Graph<'a>, semantics: Semantics, budget: &Budget) -> Outcome<Self> {
        let cycles = match semantics {
            Semantics::Multiset => super::cycles::cycles(&graph, budget)?,
            Semantics::Set => Vec::new(),
        };
        Ok(Self { graph, semantics, cycles })
    }

    pub fn solver(&self, scope: &Scope, finish: Finish) -> Box<dyn Solver + '_> {
        match self.semantics {
            Semantics::Multiset => Box::new(cone::Cone::new(self, scope, finish)),
            Semantics::Set => Box::new(boolean::Boolean::new(&self.graph, scope, finish)),
        }
    }
}
