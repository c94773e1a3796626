//! Looks for a place that holds 0 or 1, by following consequences along the arcs.
//!
//! Most places of real models are such, and one is found in about a pass over the arcs, however many
//! actions there are. The search can only propose: it gives up quickly, and its result is swept.
//!
//! A state is marked, empty or still unknown, and each step has a set of possible effects. A known
//! end of an arc narrows its step's effect, and a known effect carries one end over to the other.
//! States that stay unknown are taken to be empty.

use rustc_hash::FxHashSet;

use super::graph::Graph;
use super::states::{Rank, StateSet};
use crate::budget::{Budget, Outcome};
use crate::model::{Id, StepId, ids};

/// The dead ends after which the search gives up.
const CONFLICTS: usize = 10;

const UNKNOWN: u8 = 2;

/// Sets of effects.
const TAKES: u8 = 1;
const KEEPS: u8 = 2;
const GIVES: u8 = 4;
/// With several effects: no arc of the step has a marked end yet.
const UNTOUCHED: u8 = 8;

/// Lists end to end.
struct Lists<T> {
    items: Vec<T>,
    starts: Vec<u32>,
}

impl<T: Copy + Default> Lists<T> {
    fn of(count: usize, entries: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0; count + 2];
        entries.clone().for_each(|(list, _)| starts[list + 2] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut items = vec![T::default(); starts[count + 1] as usize];
        entries.for_each(|(list, item)| {
            items[starts[list + 1] as usize] = item;
            starts[list + 1] += 1;
        });
        Self { items, starts }
    }

    fn get(&self, list: usize) -> &[T] {
        &self.items[self.starts[list] as usize..self.starts[list + 1] as usize]
    }
}

/// The arcs between ranks, from each of their three parts.
pub(super) struct Arcs {
    /// By rank: each arc that leaves it, and each that enters it, as its step and its other end.
    around: [Lists<(StepId, u32)>; 2],
    by_step: Lists<[u32; 2]>,
}

impl Arcs {
    pub(super) fn of(graph: &Graph) -> Self {
        let rank = |state| graph.ranking.rank(state) as u32;
        let arcs: Vec<_> =
            graph.edges.iter().map(|it| (it.step, [rank(it.source), rank(it.target)])).collect();
        let around = [0, 1].map(|end| {
            let entries =
                arcs.iter().map(|(step, ends)| (ends[end] as Rank, (*step, ends[1 - end])));
            Lists::of(graph.states(), entries)
        });
        Self {
            around,
            by_step: Lists::of(graph.steps.len(), arcs.iter().map(|it| (it.0.index(), it.1))),
        }
    }
}

pub(super) struct Propagation<'a> {
    arcs: &'a Arcs,
    /// By rank: 0, 1 or [`UNKNOWN`].
    values: Vec<u8>,
    /// By rank, for a known state that was not given: the step that fixed it, and the end that it
    /// was carried over from. That is the state itself if the step's effect alone fixed it.
    causes: Vec<Option<(StepId, u32)>>,
    /// By step.
    effects: Vec<u8>,
    /// By step: its last narrowing.
    latest: Vec<Option<u32>>,
    /// The states that are known to be empty, and those known to be marked, in the order found.
    known: [Vec<u32>; 2],
    narrowings: Vec<Narrowing>,
    /// How many marked states and narrowings have been followed up.
    states_done: usize,
    steps_done: usize,
    work: usize,
}

struct Narrowing {
    step: StepId,
    /// The step's effects, and its last narrowing, before this one.
    before: (u8, Option<u32>),
    cause: Cause,
}

enum Cause {
    /// The known ends of one of the step's arcs; one end may stand twice.
    Ends([u32; 2]),
    /// The choices at these depths: one that made it, or those that ruled out the other effect.
    Choices(Box<[usize]>),
}

/// A choice to come back to: the lengths of the three lists before it, and the narrowing whose step
/// it is about.
struct Choice {
    lengths: [usize; 3],
    position: usize,
}

/// What is known of this step and these states does not fit together.
struct Conflict(StepId, [u32; 2]);

impl<'a> Propagation<'a> {
    /// `allowed` says whether a step may take, and whether it may give.
    pub(super) fn new(
        graph: &Graph,
        arcs: &'a Arcs,
        allowed: impl Fn(StepId) -> [bool; 2],
    ) -> Self {
        let effects = |step| {
            let [takes, gives] = allowed(step);
            let changes = (TAKES * u8::from(takes)) | (GIVES * u8::from(gives));
            if changes == 0 { KEEPS } else { UNTOUCHED | KEEPS | changes }
        };
        Self {
            arcs,
            values: vec![UNKNOWN; graph.states()],
            causes: vec![None; graph.states()],
            effects: ids(graph.steps.len()).map(effects).collect(),
            latest: vec![None; graph.steps.len()],
            known: Default::default(),
            narrowings: Vec::new(),
            states_done: 0,
            steps_done: 0,
            work: 0,
        }
    }

    /// The states of a place that is marked at all of `marked` and at none of `empty`, which are
    /// disjoint.
    pub(super) fn search(
        &mut self,
        marked: &StateSet,
        empty: &StateSet,
        budget: &Budget,
    ) -> Outcome<Option<&[u32]>> {
        self.undo([0; 3]);
        for (value, states) in [(0, empty), (1, marked)] {
            states.ranks().for_each(|rank| _ = self.assign(rank as u32, value, None));
        }
        self.work = self.known[0].len();
        let (mut choices, mut position) = (Vec::<Choice>::new(), 0);
        let mut conflicts = 0;
        while conflicts <= CONFLICTS {
            budget.spend(4 * std::mem::take(&mut self.work))?;
            if let Err(conflict) = self.follow() {
                // Go back to the last choice that had a part in it. The others then force its reverse.
                conflicts += 1;
                let mut depths = self.blame(conflict);
                let Some(choice) = depths.pop().and_then(|it| choices.drain(it..).next()) else {
                    break;
                };
                self.undo(choice.lengths);
                position = choice.position;
                self.choose(position, KEEPS, depths.into());
                continue;
            }
            let Some(at) = self.unsettled(position) else {
                return budget.spend(4 * self.work).map(|()| Some(&self.known[1][..]));
            };
            position = at;
            let lengths = [self.known[0].len(), self.states_done, self.steps_done];
            choices.push(Choice { lengths, position });
            // To let the step take or give ends the place here; to keep the token spreads it further.
            self.choose(position, TAKES | GIVES, [choices.len() - 1].into());
        }
        budget.spend(4 * self.work).map(|()| None)
    }

    fn choose(&mut self, position: usize, effect: u8, depths: Box<[usize]>) {
        self.narrow(self.narrowings[position].step, effect, || Cause::Choices(depths));
    }

    fn undo(&mut self, lengths: [usize; 3]) {
        for (known, length) in self.known.iter_mut().zip(lengths) {
            known.drain(length..).for_each(|rank| self.values[rank as Rank] = UNKNOWN);
        }
        for Narrowing { step, before, .. } in self.narrowings.drain(lengths[2]..).rev() {
            (self.effects[step], self.latest[step]) = before;
        }
        [_, self.states_done, self.steps_done] = lengths;
    }

    /// Returns whether the state can have the value.
    #[inline]
    fn assign(&mut self, rank: u32, value: u8, cause: Option<(StepId, u32)>) -> bool {
        let own = &mut self.values[rank as Rank];
        if *own == UNKNOWN {
            (*own, self.causes[rank as Rank]) = (value, cause);
            self.known[usize::from(value)].push(rank);
        }
        *own == value
    }

    /// Returns whether the step has one of these effects left.
    #[inline]
    fn narrow(&mut self, step: StepId, possible: u8, cause: impl FnOnce() -> Cause) -> bool {
        let (before, left) = (self.effects[step], self.effects[step] & possible);
        if left != before && left != 0 {
            let previous = self.latest[step].replace(self.narrowings.len() as u32);
            self.narrowings.push(Narrowing { step, before: (before, previous), cause: cause() });
            self.effects[step] = left;
        }
        left != 0
    }

    /// Draws the consequences of marked states and of steps. Empty states are not followed up: they
    /// are many, and a conflict with one is found from the marked side.
    fn follow(&mut self) -> Result<(), Conflict> {
        loop {
            if let Some(&Narrowing { step, .. }) = self.narrowings.get(self.steps_done) {
                let is_latest = self.latest[step] == Some(self.steps_done as u32);
                self.steps_done += 1;
                if is_latest && self.effects[step].is_power_of_two() {
                    self.follow_step(step)?;
                }
            } else if let Some(&rank) = self.known[1].get(self.states_done) {
                self.states_done += 1;
                self.follow_state(rank)?;
            } else {
                return Ok(());
            }
        }
    }

    fn follow_step(&mut self, step: StepId) -> Result<(), Conflict> {
        let (arcs, effect) = (self.arcs.by_step.get(step.index()), self.effects[step]);
        self.work += arcs.len();
        for &ends in arcs {
            if effect == KEEPS {
                let marked = ends.map(|end| self.values[end as Rank] == 1);
                let (from, to) = (ends[usize::from(marked[1])], ends[usize::from(marked[0])]);
                if marked[0] != marked[1] && !self.assign(to, 1, Some((step, from))) {
                    return Err(Conflict(step, ends));
                }
                continue;
            }
            for (end, is_marked) in ends.into_iter().zip([effect == TAKES, effect == GIVES]) {
                if !self.assign(end, is_marked.into(), Some((step, end))) {
                    return Err(Conflict(step, [end; 2]));
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn follow_state(&mut self, marked: u32) -> Result<(), Conflict> {
        for (around, change) in self.arcs.around.iter().zip([TAKES, GIVES]) {
            let arcs = around.get(marked as Rank);
            self.work += 1 + arcs.len();
            for &(step, other) in arcs {
                let (possible, ends) = match (self.effects[step], self.values[other as Rank]) {
                    (KEEPS, 1) => continue,
                    (KEEPS, UNKNOWN) => {
                        self.assign(other, 1, Some((step, marked)));
                        continue;
                    }
                    (_, UNKNOWN) => (KEEPS | change, [marked; 2]),
                    (_, 1) => (KEEPS, [marked, other]),
                    _ => (change, [marked, other]),
                };
                if !self.narrow(step, possible, || Cause::Ends(ends)) {
                    return Err(Conflict(step, ends));
                }
            }
        }
        Ok(())
    }

    /// The first narrowing from `position` on whose step would change the place on some of its arcs
    /// and not on others, if all unknown states were empty.
    fn unsettled(&mut self, position: usize) -> Option<usize> {
        let is_unsettled = |&Narrowing { step, .. }: &Narrowing| {
            let (arcs, effects) = (self.arcs.by_step.get(step.index()), self.effects[step]);
            let is_marked = |ends: &&[u32; 2]| {
                self.values[ends[usize::from(effects & GIVES != 0)] as Rank] == 1
            };
            effects.count_ones() == 2 && {
                let marked = arcs.iter().take_while(is_marked).count();
                self.work += marked;
                marked < arcs.len()
            }
        };
        Some(position + self.narrowings[position..].iter().position(is_unsettled)?)
    }

    /// The depths of the choices that a conflict follows from, in order.
    fn blame(&mut self, Conflict(step, ends): Conflict) -> Vec<usize> {
        let (mut steps, mut states, mut depths) = (vec![step], ends.to_vec(), Vec::new());
        let (mut seen_steps, mut seen_states) = (FxHashSet::default(), FxHashSet::default());
        while !steps.is_empty() || !states.is_empty() {
            self.work += 10;
            let state = states.pop().filter(|&rank| seen_states.insert(rank));
            if let Some((step, from)) = state.and_then(|rank| self.causes[rank as Rank]) {
                steps.push(step);
                states.push(from);
            }
            let mut next =
                steps.pop().filter(|&it| seen_steps.insert(it)).and_then(|it| self.latest[it]);
            while let Some(narrowing) = next.map(|at| &self.narrowings[at as usize]) {
                match &narrowing.cause {
                    Cause::Ends(ends) => states.extend(ends),
                    Cause::Choices(choices) => depths.extend(choices),
                }
                next = narrowing.before.1;
            }
        }
        depths.sort_unstable();
        depths.dedup();
        depths
    }
}
