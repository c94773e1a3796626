//! Regions, and the one seam between kinds of net: a [`Solver`] that finds a region on demand.
//!
//! Everything above this module (the shape test, the search, covers, explanations, discovery) is
//! written once against the seam. Guards are further kinds of [`Demand`]; set semantics is a second
//! solver.

mod boolean;
mod effects;
mod emptiest;
pub mod graph;
pub mod hints;
mod lightest;
pub mod partition;
mod portfolio;
mod proof;
mod propagation;
mod rays;
mod rows;
pub mod sat;
pub mod setting;
mod space;
pub mod states;
mod sweep;
pub mod tokens;
mod trace;
mod twins;

pub use proof::Proof;
pub use rays::{Ray, compatible_rays};
pub use space::Space;
pub use trace::{Break, Tracer, Weights};
pub use twins::Twins;

use crate::budget::{Budget, Outcome, Stop};
use crate::model::{ActionId, Count, Guards, MembraneId, StateId, Step};
use graph::Graph;
use states::StateSet;
use tokens::Tokens;

/// (σ, ι, ω) with its location.
#[derive(Clone, Debug)]
pub struct Region {
    pub home: MembraneId,
    /// σ.
    pub tokens: Tokens,
    /// ι.
    pub gives: Step,
    /// ω.
    pub takes: Step,
}

impl Region {
    pub fn blocks(&self, state: StateId, step: &Step) -> bool {
        let needed = step.dot(&self.takes);
        needed > 0 && self.tokens.at(state) < needed
    }

    /// The initial tokens plus all weights.
    pub fn size(&self) -> Count {
        self.tokens.at_rank(0).saturating_add(self.takes.size()).saturating_add(self.gives.size())
    }

    /// What the action takes and gives back.
    pub fn self_loop(&self, action: ActionId) -> Count {
        self.takes.get(action).min(self.gives.get(action))
    }

    /// Lets the action take and give back `more` tokens, or fewer if that is negative.
    pub fn add_self_loop(&mut self, action: ActionId, more: Count) {
        self.takes.set(action, self.takes.get(action) + more);
        self.gives.set(action, self.gives.get(action) + more);
    }

    /// The fewest and the most tokens where the action occurs. A promoter can block it below that
    /// range, and an inhibitor above.
    pub fn range(&self, graph: &Graph, action: ActionId) -> Option<(Count, Count)> {
        self.tokens.least(&graph.occurs[action]).zip(self.tokens.most(&graph.occurs[action]))
    }

    /// Whether an allowed guard can block, at `state`, an action with this [`Region::range`].
    pub fn guards(&self, state: StateId, range: Option<(Count, Count)>, allow: Guards) -> bool {
        let tokens = self.tokens.at(state);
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
        region.takes.keys().all(|action| self.may_take(action))
            && region.gives.keys().all(|action| self.may_give(action))
    }

    pub fn may_take(&self, action: ActionId) -> bool {
        holds(&self.takers, action)
    }

    pub fn may_give(&self, action: ActionId) -> bool {
        holds(&self.givers, action)
    }
}

/// With one membrane the list is complete, and needs no search.
fn holds(actions: &[ActionId], action: ActionId) -> bool {
    actions.get(action.0 as usize) == Some(&action) || actions.binary_search(&action).is_ok()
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

    /// The multiset whose ω the demand is about.
    fn takers(&self) -> Vec<(ActionId, Count)> {
        match self {
            Demand::Block(_, step) => step.items().to_vec(),
            Demand::Consume(action) => vec![(*action, 1)],
            _ => Vec::new(),
        }
    }

    fn is_guard(&self) -> bool {
        matches!(self, Demand::Promote(..) | Demand::Inhibit(..))
    }
}

/// Which of the regions that meet the demands a solver looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    /// One with few tokens. A nearly empty place blocks much more than it was asked to.
    Emptiest,
    /// One with the smallest integer weights that a short search finds.
    Lightest,
}

#[derive(Clone, Debug)]
pub enum Answer {
    Found(Region),
    /// There is a region, but the one found has numbers past the limit on counts.
    Oversized,
    Impossible(Proof),
    /// The solver gave up, and there may or may not be a region.
    Unknown,
}

impl Answer {
    /// For a search that may miss a region without harm.
    pub fn found(self) -> Option<Region> {
        if let Answer::Found(region) = self { Some(region) } else { None }
    }

    /// For a verdict: `None` only if there is no region.
    pub fn exact(self) -> Outcome<Option<Region>> {
        match self {
            Answer::Found(region) => Ok(Some(region)),
            Answer::Impossible(_) => Ok(None),
            Answer::Oversized => Err(Stop::Count),
            Answer::Unknown => Err(Stop::GaveUp),
        }
    }
}

pub trait Solver: Send {
    /// Whether a region of the solver's scope meets all the demands. Extending the last satisfiable
    /// list is cheapest.
    fn solve(&mut self, demands: &[Demand], budget: &Budget) -> Outcome<Answer>;

    /// Like `solve`, but it may answer `Unknown` after about so many units of work.
    fn attempt(&mut self, demands: &[Demand], _work: u64, budget: &Budget) -> Outcome<Answer> {
        self.solve(demands, budget)
    }

    /// A region that has one token at all of `marked` and none at any of `empty`, if the solver has
    /// a quick way to one. It has no self-loops.
    fn marking(
        &mut self,
        _marked: &StateSet,
        _empty: &StateSet,
        _: &Budget,
    ) -> Outcome<Option<Region>> {
        Ok(None)
    }

    /// The twins of the solver's scope, once its refusals have cost as much as finding them does.
    fn twins(&mut self, _: &Budget) -> Outcome<Option<&Twins>> {
        Ok(None)
    }

    /// The best answer for any one of the demands, trying them in order. It is `Impossible` only if
    /// each is, and then has the last one's proof.
    fn solve_any(&mut self, ways: &[Demand], budget: &Budget) -> Outcome<Answer> {
        let mut best = None;
        for way in ways {
            best = match (self.solve(std::slice::from_ref(way), budget)?, best) {
                (found @ Answer::Found(_), _) => return Ok(found),
                (_, kept @ Some(Answer::Oversized)) => kept,
                (Answer::Impossible(_), kept @ Some(Answer::Unknown)) => kept,
                (answer, _) => Some(answer),
            };
        }
        Ok(best.unwrap_or(Answer::Unknown))
    }
}
