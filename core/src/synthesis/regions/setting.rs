//! A spec made ready for solving.

use super::graph::Graph;
use super::partition::Partition;
use super::refusal::{Question, Refusal};
use super::region::{Region, Scope};
use super::solver::{Aim, Solver};
use super::space::Space;
use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, Count, MembraneId, Problem, Spec, StateId, ids};

/// The spec must meet the paper's assumptions: its block has no error.
pub struct Setting<'a> {
    pub spec: &'a Spec,
    pub space: Space<'a>,
    /// By membrane.
    actions: Vec<Vec<ActionId>>,
    children: Vec<Vec<MembraneId>>,
}

impl<'a> Setting<'a> {
    pub fn new(spec: &'a Spec, budget: &Budget) -> Outcome<Self> {
        let space = Space::new(Graph::of(spec, budget)?, spec, budget)?;
        let actions = spec.membranes.group(ids(spec.actions.len()).map(|it| (spec.home(it), it)));
        Ok(Self { spec, space, actions, children: spec.membranes.children() })
    }

    pub fn graph(&self) -> &Graph<'a> {
        &self.space.graph
    }

    pub fn actions(&self) -> impl Iterator<Item = ActionId> + Clone + use<> {
        ids(self.spec.actions.len())
    }

    /// The actions that must take something.
    pub fn consumers(&self) -> Vec<ActionId> {
        self.actions().filter(|_| self.spec.must_consume()).collect()
    }

    /// The first state where the action occurs, or else the initial one.
    pub fn first_at(&self, action: ActionId) -> StateId {
        self.graph().occurrences(action).first().copied().unwrap_or(self.spec.initial)
    }

    /// The named states in one class.
    pub fn undivided(&self) -> Partition {
        let named = ids(self.spec.states.len()).filter(|&it| self.spec.runs.is_named(it));
        Partition::of(&self.graph().ranking, named)
    }

    pub fn actions_in(&self, home: MembraneId) -> &[ActionId] {
        &self.actions[home]
    }

    pub fn question(&self, problem: Problem) -> Question {
        Question::new(self.graph(), problem, self.spec.allow)
    }

    /// The regions that are compatible with the membrane structure and lie in `home`.
    pub fn scope(&self, home: MembraneId) -> Scope {
        let membranes = &self.spec.membranes;
        let near = self.children[home].iter().copied().chain([home]).chain(membranes.parent(home));
        let mut givers: Vec<ActionId> = match membranes.flat {
            true => self.actions().collect(),
            false => near.flat_map(|it| &self.actions[it]).copied().collect(),
        };
        givers.sort();
        Scope { home, takers: self.actions[home].clone(), givers }
    }

    /// [`Region::range`]. In a set, an action that never occurs may have both guards at once.
    pub fn range(&self, region: &Region, action: ActionId) -> Option<(Count, Count)> {
        region.range(self.graph(), action).or((!self.space.counts_tokens()).then_some((1, 0)))
    }

    pub fn solvers(&self, aim: Aim) -> Solvers<'_> {
        Solvers { setting: self, aim, made: self.spec.membranes.ids().map(|_| None).collect() }
    }
}

/// One solver for each membrane, made when first needed.
pub struct Solvers<'a> {
    setting: &'a Setting<'a>,
    aim: Aim,
    made: Vec<Option<Box<dyn Solver + 'a>>>,
}

impl<'a> Solvers<'a> {
    pub fn of(&mut self, home: MembraneId) -> &mut (dyn Solver + 'a) {
        let setting = self.setting;
        self.made[home]
            .get_or_insert_with(|| setting.space.solver(&setting.scope(home), self.aim))
            .as_mut()
    }

    /// The proofs for a problem that has been refused.
    pub fn refusal(&mut self, question: Question, budget: &Budget) -> Outcome<Refusal> {
        let (setting, mut refusal) = (self.setting, Refusal::new(question));
        for home in refusal.question.problem.homes(setting.spec) {
            refusal.collect(self.of(home), &setting.scope(home), budget)?;
        }
        Ok(refusal)
    }
}
