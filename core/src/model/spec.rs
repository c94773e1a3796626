use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::class::Class;
use super::ids::{ActionId, ArcId, Id, MembraneId, StateId, StepId, indexed};
use super::membranes::Membranes;
use super::mode::{Equivalence, Guards, Mode, Semantics};
use super::multiset::{Count, Multiset};
use super::names::Names;
use super::runs::{Point, Run, Runs};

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
    pub require: Class,
    pub equivalence: Equivalence,
    pub membranes: Membranes,
    pub actions: Vec<Action>,
    /// A state without a name has the last steps that lead to it.
    pub states: Vec<String>,
    pub initial: StateId,
    /// The state may have steps that are not listed.
    pub open: Vec<bool>,
    pub steps: Vec<Step>,
    pub arcs: Vec<SpecArc>,
    pub runs: Runs,
}

/// Why a step must not be enabled, at a state that need not list all its steps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obligation {
    /// A `!` there forbids this part of it.
    Forbidden(Step),
    /// The arc's step is to be maximal, and the action could then join it.
    Maximal(ArcId, ActionId),
}

impl Spec {
    /// ℓ, for a spec whose actions are all located.
    pub fn home(&self, action: ActionId) -> MembraneId {
        self.actions[action].home.unwrap_or_default()
    }

    /// Its settings, membranes and actions, with no behaviour.
    pub fn frame(&self) -> Self {
        let Self { mode, semantics, allow, require, equivalence, .. } = *self;
        let (name, membranes, actions) =
            (self.name.clone(), self.membranes.clone(), self.actions.clone());
        Self {
            name,
            mode,
            semantics,
            allow,
            require,
            equivalence,
            membranes,
            actions,
            ..Self::default()
        }
    }

    /// Whether every rule needs an input.
    pub fn must_consume(&self) -> bool {
        self.mode != Mode::Seq || self.require.noncooperative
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

    /// Each point of the run, with the state that it is read at.
    pub fn walk<'a>(&'a self, run: &'a Run) -> impl Iterator<Item = (StateId, &'a Point)> {
        run.points.iter().scan(run.start, |here, point| {
            let next = match *point {
                Point::Step(arc) => self.arcs[arc].target,
                Point::Forbid(_) => *here,
                Point::Name(state) => state,
            };
            Some((std::mem::replace(here, next), point))
        })
    }

    /// The points of a run that leads to the state: its name, or the steps since the last name.
    pub fn way_to(&self, state: StateId) -> Vec<Point> {
        if state == self.initial {
            return Vec::new();
        }
        if self.runs.is_named(state) {
            return vec![Point::Name(state)];
        }
        let way = |run: &Run| {
            let arrives =
                |it: &Point| matches!(*it, Point::Step(arc) if self.arcs[arc].target == state);
            let points = &run.points[..=run.points.iter().position(arrives)?];
            let first = points.iter().rposition(|it| matches!(it, Point::Name(_))).unwrap_or(0);
            Some(
                points[first..]
                    .iter()
                    .filter(|it| !matches!(it, Point::Forbid(_)))
                    .cloned()
                    .collect(),
            )
        };
        self.runs.list.iter().find_map(way).unwrap_or_default()
    }

    /// Each point of each run, by run and position, with the state that it is read at.
    pub fn points(&self) -> impl Iterator<Item = ((usize, usize), StateId, &Point)> {
        self.runs.list.iter().enumerate().flat_map(|(number, run)| {
            self.walk(run).enumerate().map(move |(at, (state, point))| ((number, at), state, point))
        })
    }

    /// The `!` at the state that forbid exactly this, by run and position.
    pub fn forbidding(&self, state: StateId, step: &Step) -> impl Iterator<Item = (usize, usize)> {
        let is_it = move |point: &Point| matches!(point, Point::Forbid(it) if it == step);
        self.points().filter(move |it| it.1 == state && is_it(it.2)).map(|it| it.0)
    }

    /// A name for every state. Those that have none get their last steps, numbered if these are taken.
    pub fn distinct_names(&self) -> Vec<String> {
        if self.runs.list.is_empty() {
            return self.states.clone();
        }
        let mut taken: Names =
            indexed(&self.states).filter(|it| self.runs.is_named(it.0)).map(|it| it.1).collect();
        let name = |(id, name): (StateId, &String)| {
            if self.runs.is_named(id) { name.clone() } else { taken.fresh(name) }
        };
        indexed(&self.states).map(name).collect()
    }

    pub fn state_named(&self, name: &str) -> Option<StateId> {
        indexed(&self.states).find(|it| it.1 == name && self.runs.is_named(it.0)).map(|it| it.0)
    }

    /// Whether it has a `!`, or an arc from a state that may have more.
    pub fn is_partial(&self) -> bool {
        !self.runs.forbidden.is_empty() || self.arcs.iter().any(|arc| self.open[arc.source])
    }

    /// Why no system for the spec has the tokens for this step at the state, whatever else it lists.
    pub fn obligation(&self, state: StateId, step: &Step) -> Option<Obligation> {
        let can_fire = |part: &&Step| self.mode != Mode::Seq || part.size() <= 1;
        if let Some(part) =
            self.runs.forbidden_at(state).filter(can_fire).find(|it| it.is_within(step))
        {
            return Some(Obligation::Forbidden(part.clone()));
        }
        let joins = |listed: &Step, action: ActionId| {
            let own = listed.restricted(|it| self.home(it) == self.home(action));
            let must_join = self.mode == Mode::Max || (self.mode == Mode::Lmax && !own.is_empty());
            must_join
                && match self.semantics {
                    Semantics::Set => own.get(action) == 0,
                    Semantics::Multiset => own.adjusted(action, 1).is_within(step),
                }
        };
        self.arcs_from(state).find_map(|(id, arc)| {
            Some(Obligation::Maximal(id, step.keys().find(|&it| joins(&self.steps[arc.step], it))?))
        })
    }

    pub fn is_deterministic(&self) -> bool {
        let mut ways: Vec<_> = self.arcs.iter().map(|arc| (arc.source, arc.step)).collect();
        ways.sort_unstable();
        ways.is_sorted_by(|a, b| a < b)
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
    /// The steps are distinct, and keep their numbers.
    pub fn of(steps: &[Step]) -> Self {
        let mut table = Self::default();
        steps.iter().for_each(|step| _ = table.intern(step.items()));
        table
    }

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
