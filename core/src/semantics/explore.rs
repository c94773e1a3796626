//! The concurrent reachability graph.

use super::machine::Machine;
use super::markings::{Cursor, Markings};
use super::pumps::{Lookout, Pump};
use super::steps::Stepper;
use crate::budget::{Budget, Outcome, Stop};
use crate::limits;
use crate::model::{
    ActionId, ArcId, Count, Id, Net, Spec, SpecArc, StateId, Step, StepTable, indexed,
};

/// One marking can have a million steps, so their work is paid whenever this much has added up.
const PAYMENT: usize = 1_000_000;

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// States this many steps from the initial one are left open.
    pub depth: Option<usize>,
    pub states: usize,
}

impl Default for Bounds {
    fn default() -> Self {
        Self { depth: None, states: limits::STATES }
    }
}

/// CRG(net) in the net's mode, without the actions that never fire.
pub fn explore(net: &Net, bounds: Bounds, budget: &Budget) -> Outcome<Spec> {
    let machine = Machine::of(net);
    let reach = Reach::of(&machine, bounds, 0, budget);
    reach.stop.clone().map_or_else(|| Ok(reach.into_spec()), Err)
}

/// By place, over the markings that the budget reaches; and whether those are all.
pub fn peaks(net: &Net, budget: &Budget) -> (Vec<Count>, bool) {
    let machine = Machine::of(net);
    let reach = Reach::of(&machine, Bounds::default(), limits::STATES, budget);
    (reach.peaks(), reach.stop.is_none())
}

/// As much of the graph as could be explored, breadth first.
pub struct Reach<'a> {
    pub machine: &'a Machine<'a>,
    pub arcs: Vec<SpecArc>,
    /// So many states have all their arcs. The others have none.
    pub done: usize,
    pub pumps: Vec<Pump>,
    /// What ended it early, other than the depth.
    pub stop: Option<Stop>,
    markings: Markings,
    steps: StepTable,
    /// For each state after the first: the arc that first reaches it.
    entries: Vec<ArcId>,
}

impl<'a> Reach<'a> {
    /// With no depth given, a graph that is shown to be infinite ends once it has `enough` states.
    pub fn of(machine: &'a Machine, bounds: Bounds, enough: usize, budget: &Budget) -> Self {
        budget.enter("exploring");
        let (arcs, pumps, markings, steps, entries) = Default::default();
        let mut reach =
            Self { machine, arcs, done: 0, pumps, stop: None, markings, steps, entries };
        reach.stop = reach.run(bounds, enough, budget).err();
        reach
    }

    fn run(&mut self, bounds: Bounds, enough: usize, budget: &Budget) -> Outcome<()> {
        let (mut stepper, mut cursor) = (Stepper::new(self.machine), Cursor::new(self.machine));
        let mut lookout = self.machine.is_monotone().then(|| Lookout::new(self.machine.start()));
        self.markings.intern(&cursor)?;
        let (mut depth, mut level_end) = (0, 1);
        while self.done < self.states() && Some(depth) != bounds.depth {
            let (states, arcs) = (self.states(), self.arcs.len());
            let expanded = self.expand(&mut stepper, &mut cursor, bounds, budget);
            let work = expanded.inspect_err(|_| {
                self.arcs.truncate(arcs);
                self.entries.truncate(states - 1);
            })?;
            self.done += 1;
            if let Some(lookout) = &mut lookout {
                lookout.earn(work);
                for state in (states..self.states()).map(StateId::new) {
                    let pump = lookout.look(state, self.way_back(state), &self.markings);
                    self.pumps.extend(pump);
                }
            }
            if !self.pumps.is_empty() && bounds.depth.is_none() && self.states() >= enough {
                return Err(Stop::Infinite);
            }
            if self.done == level_end {
                (depth, level_end) = (depth + 1, self.states());
            }
        }
        Ok(())
    }

    /// Adds the arcs of the next state. Returns the work.
    fn expand(
        &mut self,
        stepper: &mut Stepper,
        cursor: &mut Cursor,
        bounds: Bounds,
        budget: &Budget,
    ) -> Outcome<usize> {
        let most_arcs = bounds.states.max(limits::STATES).saturating_mul(limits::ARCS_PER_STATE);
        let Self { markings, steps, arcs, entries, .. } = self;
        let source = StateId::new(self.done);
        cursor.load(markings.get(source));
        stepper.move_to(markings.get(source));
        let (changed, mut work) = (markings.get(source).len(), 0);
        stepper.for_each(budget, |step| {
            let before = markings.count() + steps.steps().len();
            let target = cursor.after(step, |next| markings.intern(next))?;
            if target.index() > entries.len() {
                entries.push(ArcId::new(arcs.len()));
            }
            arcs.push(SpecArc { source, step: steps.intern(step), target });
            let new = markings.count() + steps.steps().len() - before;
            work += 150 + 2 * changed + 40 * step.len() + new * (400 + 10 * (changed + step.len()));
            if work > PAYMENT {
                budget.spend(std::mem::take(&mut work))?;
            }
            if markings.count() > bounds.states {
                return Err(Stop::TooMany(bounds.states, "states"));
            }
            if arcs.len() > most_arcs {
                return Err(Stop::TooMany(most_arcs, "arcs"));
            }
            Ok(())
        })?;
        budget.spend(work).map(|()| work)
    }

    pub fn states(&self) -> usize {
        self.entries.len() + 1
    }

    pub fn steps(&self) -> &[Step] {
        self.steps.steps()
    }

    pub fn marking(&self, state: StateId) -> Vec<Count> {
        let mut marking = self.machine.start();
        self.markings.get(state).iter().for_each(|&(place, tokens)| marking[place] = tokens);
        marking
    }

    /// By place of the source: the most tokens in any state.
    pub fn peaks(&self) -> Vec<Count> {
        let mut peaks = self.markings.peaks(&self.machine.net);
        peaks.truncate(self.machine.source.places.len());
        peaks
    }

    fn way_back(&self, state: StateId) -> impl Iterator<Item = &SpecArc> {
        let entry = |state: StateId| Some(&self.arcs[self.entries[state.index().checked_sub(1)?]]);
        std::iter::successors(entry(state), move |arc| entry(arc.source))
    }

    /// A shortest path between two states, of which the first is on the way to the second.
    pub fn path(&self, from: StateId, to: StateId) -> Vec<Step> {
        let arcs = self.way_back(to).take_while(|arc| arc.target != from);
        let mut path: Vec<Step> = arcs.map(|arc| self.steps()[arc.step].clone()).collect();
        path.reverse();
        path
    }

    /// By state: whether it may have arcs that are not listed. One without any step has none.
    pub fn open(&self) -> Vec<bool> {
        let mut stepper = Stepper::new(self.machine);
        let is_open = |state: usize| {
            state >= self.done && {
                stepper.move_to(self.markings.get(StateId::new(state)));
                stepper.can_move()
            }
        };
        (0..self.states()).map(is_open).collect()
    }

    /// Without the actions that never fire.
    pub fn into_spec(self) -> Spec {
        let mut spec = Spec {
            states: (0..self.states()).map(|index| format!("q{index}")).collect(),
            open: (0..self.states()).map(|index| index >= self.done).collect(),
            steps: self.steps.into_steps(),
            arcs: self.arcs,
            ..self.machine.source.frame()
        };
        if self.stop.is_none() {
            drop_unused_actions(&mut spec);
        }
        spec
    }
}

fn drop_unused_actions(spec: &mut Spec) {
    let used = spec.used_actions();
    if used.contains(&false) {
        let kept: Vec<ActionId> =
            indexed(&used).filter_map(|(id, &used)| used.then_some(id)).collect();
        spec.actions = kept.iter().map(|&id| spec.actions[id].clone()).collect();
        for step in &mut spec.steps {
            *step = step.mapped(|id| ActionId::new(kept.partition_point(|&other| other < id)));
        }
    }
}
