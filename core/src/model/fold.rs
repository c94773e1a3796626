//! Folds runs onto a spec's arcs: the same step from the same state leads to the same state.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::ids::{ArcId, Id, StateId, StepId, ids, indexed};
use super::runs::{Point, Run, Runs};
use super::spec::{Spec, SpecArc};

/// The `@` at this point of this run would give one state two names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clash {
    pub run: usize,
    pub point: usize,
    pub names: [StateId; 2],
}

/// `spec` has the named states and the stated arcs, and gets the rest after them, still without
/// labels. `is_touched` says which states an arc statement names. Without `has_initial`, the first
/// run begins at the initial state.
pub fn fold(
    spec: &mut Spec,
    runs: &[Vec<Point<StepId>>],
    is_touched: &[bool],
    has_initial: bool,
) -> Vec<Clash> {
    let named = spec.states.len();
    let mut classes =
        Classes { named, leader: (0..named).collect(), next: vec![BTreeMap::new(); named] };
    for arc in &spec.arcs {
        classes.next[arc.source].entry(arc.step).or_insert(arc.target.index());
    }
    let initial = if has_initial { spec.initial.index() } else { classes.add() };
    let (mut clashes, mut walks) = (Vec::new(), Vec::new());
    for (run, points) in runs.iter().enumerate() {
        let mut here = match points.first() {
            Some(Point::Name(state)) if has_initial || run > 0 => state.index(),
            _ => initial,
        };
        let mut walk = vec![here];
        for (point, word) in points.iter().enumerate() {
            match *word {
                Point::Step(step) => here = classes.after(here, step),
                Point::Forbid(_) => {}
                Point::Name(state) => {
                    let names = classes.join(here, state.index());
                    clashes.extend(names.map(|names| Clash { run, point, names }));
                    here = state.index();
                }
            }
            walk.push(here);
        }
        walks.push(walk);
    }
    let mut numbering = Numbering { classes, states: FxHashMap::default() };
    spec.initial = numbering.state(initial, spec);
    let walks: Vec<Vec<StateId>> = walks
        .iter()
        .map(|walk| walk.iter().map(|&it| numbering.state(it, spec)).collect())
        .collect();
    record(spec, runs, &walks, named, is_touched);
    clashes
}

/// `walks` has each run's state at its start and after each of its points.
fn record(
    spec: &mut Spec,
    runs: &[Vec<Point<StepId>>],
    walks: &[Vec<StateId>],
    named: usize,
    is_touched: &[bool],
) {
    let (stated, states) = (spec.arcs.len(), spec.states.len());
    let mut arcs: FxHashMap<(StateId, StepId), ArcId> =
        indexed(&spec.arcs).rev().map(|(id, arc)| ((arc.source, arc.step), id)).collect();
    let mut folded = Runs { tight: vec![false; states], ..Runs::default() };
    for (points, walk) in runs.iter().zip(walks) {
        let point = |(word, ends): (&Point<StepId>, &[StateId])| match word {
            &Point::Step(step) => Point::Step(*arcs.entry((ends[0], step)).or_insert_with(|| {
                spec.arcs.push(SpecArc { source: ends[0], step, target: ends[1] });
                ArcId::new(spec.arcs.len() - 1)
            })),
            Point::Forbid(step) => {
                folded.forbidden.push((ends[0], step.clone()));
                Point::Forbid(step.clone())
            }
            &Point::Name(state) => Point::Name(state),
        };
        let points = points.iter().zip(walk.windows(2)).map(point).collect();
        folded.list.push(Run { start: walk[0], points });
        for &state in walk {
            folded.tight[state] = !spec.open[state] && is_touched.get(state.index()) != Some(&true);
        }
    }
    ids::<StateId>(states).for_each(|state| spec.open[state] |= folded.tight[state]);
    folded.forbidden.sort_unstable();
    folded.forbidden.dedup();
    folded.unnamed = (0..states).map(|state| state >= named).collect();
    folded.unstated = (0..spec.arcs.len()).map(|arc| arc >= stated).collect();
    spec.runs = folded;
}

/// States that are known to be one. The named come first, and the lowest of a class leads it.
struct Classes {
    named: usize,
    leader: Vec<usize>,
    /// For a leader: where each step leads.
    next: Vec<BTreeMap<StepId, usize>>,
}

impl Classes {
    fn add(&mut self) -> usize {
        self.leader.push(self.leader.len());
        self.next.push(BTreeMap::new());
        self.leader.len() - 1
    }

    fn find(&mut self, mut state: usize) -> usize {
        while self.leader[state] != state {
            self.leader[state] = self.leader[self.leader[state]];
            state = self.leader[state];
        }
        state
    }

    fn after(&mut self, state: usize, step: StepId) -> usize {
        let state = self.find(state);
        self.next[state].get(&step).copied().unwrap_or_else(|| {
            let new = self.add();
            self.next[state].insert(step, new);
            new
        })
    }

    /// Joins two states, and then those that the same steps lead to from them. Returns the first two
    /// names that would have to be one; these stay apart.
    fn join(&mut self, a: usize, b: usize) -> Option<[StateId; 2]> {
        let (mut pairs, mut clash) = (vec![(a, b)], None);
        while let Some((a, b)) = pairs.pop() {
            let (a, b) = (self.find(a), self.find(b));
            let (kept, gone) = (a.min(b), a.max(b));
            if kept == gone {
                continue;
            }
            if gone < self.named {
                clash.get_or_insert([a, b].map(StateId::new));
                continue;
            }
            self.leader[gone] = kept;
            let mut fewer = std::mem::take(&mut self.next[gone]);
            if fewer.len() > self.next[kept].len() {
                std::mem::swap(&mut fewer, &mut self.next[kept]);
            }
            for (step, target) in fewer {
                pairs.push((*self.next[kept].entry(step).or_insert(target), target));
            }
        }
        clash
    }
}

/// Gives the classes without a name their states, in the order in which runs reach them.
struct Numbering {
    classes: Classes,
    states: FxHashMap<usize, StateId>,
}

impl Numbering {
    fn state(&mut self, member: usize, spec: &mut Spec) -> StateId {
        let leader = self.classes.find(member);
        if leader < self.classes.named {
            return StateId::new(leader);
        }
        *self.states.entry(leader).or_insert_with(|| {
            spec.states.push(String::new());
            spec.open.push(false);
            StateId::new(spec.states.len() - 1)
        })
    }
}
