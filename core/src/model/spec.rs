use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::ids::{ActionId, ArcId, Id, MembraneId, StateId, StepId, indexed};
use super::membranes::Membranes;
use super::mode::{Guards, Mode, Semantics};
use super::multiset::{Count, Multiset};

/// α: a multiset of actions.
pub type Step = Multiset<ActionId>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    pub name: String,
    /// ℓ. `None` if membranes are declared and the action is in none.
    pub home: Option<MembraneId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SpecArc {
    pub source: StateId,
    pub step: StepId,
    pub target: StateId,
}

/// A step transition system with its membrane structure and mode.
///
/// It holds what was written, so it may break the paper's assumptions. Synthesis takes only a spec
/// whose block has no error. Empty loops are implicit, and no arc is listed twice.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spec {
    pub name: String,
    pub mode: Mode,
    pub semantics: Semantics,
    pub allow: Guards,
    pub membranes: Membranes,
    pub actions: Vec<Action>,
    pub states: Vec<String>,
    pub initial: StateId,
    pub open: Vec<bool>,
    pub steps: Vec<Step>,
    pub arcs: Vec<SpecArc>,
}

impl Spec {
    /// ℓ, for a spec whose actions are all located.
    pub fn home(&self, action: ActionId) -> MembraneId {
        self.actions[action].home.unwrap_or_default()
    }

    pub fn step_of(&self, arc: ArcId) -> &Step {
        &self.steps[self.arcs[arc].step]
    }

    pub fn action_named(&self, name: &str) -> Option<ActionId> {
        self.actions.iter().position(|action| action.name == name).map(ActionId::new)
    }

    pub fn arcs_from(&self, state: StateId) -> impl Iterator<Item = (ArcId, &SpecArc)> {
        indexed(&self.arcs).filter(move |(_, arc)| arc.source == state)
    }

    /// The located actions of every membrane.
    pub fn actions_by_membrane(&self) -> Vec<Vec<ActionId>> {
        self.membranes
            .group(indexed(&self.actions).filter_map(|(id, action)| Some((action.home?, id))))
    }

    /// For each action, whether it is on some arc.
    pub fn used_actions(&self) -> Vec<bool> {
        let mut seen = vec![false; self.steps.len()];
        let mut used = vec![false; self.actions.len()];
        for arc in &self.arcs {
            if !std::mem::replace(&mut seen[arc.step], true) {
                self.steps[arc.step].keys().for_each(|action| used[action] = true);
            }
        }
        used
    }

    /// The arcs sorted by source, and where each state's arcs start, with one entry past the end.
    pub fn adjacency(&self) -> (Vec<ArcId>, Vec<usize>) {
        Self::adjacency_of(self.states.len(), &self.arcs)
    }

    pub fn adjacency_of(states: usize, arcs: &[SpecArc]) -> (Vec<ArcId>, Vec<usize>) {
        let mut starts = vec![0; states + 2];
        for arc in arcs {
            starts[arc.source.index() + 2] += 1;
        }
        for at in 1..starts.len() {
            starts[at] += starts[at - 1];
        }
        let mut sorted = vec![ArcId(0); arcs.len()];
        for (id, arc) in indexed(arcs) {
            let next = &mut starts[arc.source.index() + 1];
            sorted[*next] = id;
            *next += 1;
        }
        starts.pop();
        (sorted, starts)
    }

    /// For each state, whether a path leads to it from the initial one.
    pub fn reachable(&self) -> Vec<bool> {
        let (sorted, starts) = self.adjacency();
        let mut reached = vec![false; self.states.len()];
        let mut stack = Vec::from_iter((!self.states.is_empty()).then_some(self.initial));
        stack.iter().for_each(|&state| reached[state] = true);
        while let Some(state) = stack.pop() {
            for &arc in &sorted[starts[state]..starts[state.index() + 1]] {
                let target = self.arcs[arc].target;
                if !std::mem::replace(&mut reached[target], true) {
                    stack.push(target);
                }
            }
        }
        reached
    }
}

/// Gives each distinct step one id.
#[derive(Clone, Debug, Default)]
pub struct StepTable {
    steps: Vec<Step>,
    /// With each hash, so that growing reads no step again.
    index: HashTable<(u64, StepId)>,
    hasher: DefaultHashBuilder,
}

impl StepTable {
    /// `items` must be normalised.
    pub fn intern(&mut self, items: &[(ActionId, Count)]) -> StepId {
        let Self { steps, index, hasher } = self;
        let hash = hasher.hash_one(items);
        let entry = index.entry(hash, |it| it.0 == hash && steps[it.1].items() == items, |it| it.0);
        let new = || {
            steps.push(items.iter().copied().collect());
            (hash, StepId::new(steps.len() - 1))
        };
        entry.or_insert_with(new).get().1
    }

    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    pub fn into_steps(self) -> Vec<Step> {
        self.steps
    }
}
