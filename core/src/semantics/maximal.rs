//! The free and the maximal multisets over transitions that may compete for tokens.

use crate::budget::{Budget, Outcome, Stop, ensure_table};
use crate::limits;
use crate::model::{ActionId, Count, Net, PlaceId, Semantics};

/// Steps stored end to end, so that listing them allocates little.
#[derive(Debug, Default)]
pub(super) struct StepList {
    items: Vec<(ActionId, Count)>,
    ends: Vec<usize>,
}

impl StepList {
    pub(super) fn push(&mut self, step: impl Iterator<Item = (ActionId, Count)>) {
        self.items.extend(step);
        self.ends.push(self.items.len());
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    /// The items of all steps together.
    pub(super) fn size(&self) -> usize {
        self.items.len()
    }

    pub(super) fn get(&self, index: usize) -> &[(ActionId, Count)] {
        &self.items[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }
}

const TOO_MANY: Stop = Stop::TooMany(limits::STEPS, "steps at one marking");

/// Lists every multiset over `pool` that fits in `marking`, the empty one too, or only the maximal
/// ones. Each transition of `pool` is enabled by itself. The more of an earlier transition a
/// multiset has, the earlier it comes; its own items are in any order.
pub(super) fn multisets(
    net: &Net,
    pool: &[ActionId],
    marking: &[Count],
    maximal: bool,
    budget: &Budget,
) -> Outcome<StepList> {
    let takes = |id: ActionId| net.transitions[id].takes();
    let mut places: Vec<PlaceId> = pool.iter().flat_map(|&id| takes(id).keys()).collect();
    places.sort_unstable();
    places.dedup();
    let mut left: Vec<Count> = places.iter().map(|&place| marking[place]).collect();
    let (mut inputs, mut starts) = (Vec::new(), vec![0]);
    for &id in pool {
        if net.semantics == Semantics::Set {
            // Rules of a set system never compete: each is as if it had one token of its own.
            inputs.push((left.len(), 1));
            left.push(1);
        } else if takes(id).is_empty() {
            return Err(TOO_MANY);
        } else {
            let slot = |place| places.partition_point(|&other| other < place);
            inputs.extend(takes(id).iter().map(|(place, weight)| (slot(place), weight)));
        }
        starts.push(inputs.len());
    }
    let last_user = vec![0; left.len()];
    let (frames, fitting) = (Vec::new(), (0..pool.len()).collect());
    Search { pool, inputs, starts, left, last_user, maximal, frames, fitting, work: 0 }.run(budget)
}

/// One transition of the step being built, with what could still join before it did.
struct Frame {
    /// Where the transitions that fitted then lie in [`Search::fitting`].
    fitting: std::ops::Range<usize>,
    /// The one of them being tried. Those before it are left out of the step.
    at: usize,
    /// The end of those that are worth trying.
    end: usize,
    count: Count,
    /// The count at which to stop lowering it.
    least: Count,
}

/// Transitions are positions in the pool, and places are slots in `left`.
struct Search<'a> {
    pool: &'a [ActionId],
    inputs: Vec<(usize, Count)>,
    starts: Vec<usize>,
    left: Vec<Count>,
    /// Scratch space for [`Search::deadline`].
    last_user: Vec<usize>,
    maximal: bool,
    frames: Vec<Frame>,
    /// For each frame in turn, the transitions that fit, in order.
    fitting: Vec<usize>,
    work: usize,
}

impl Search<'_> {
    /// A depth-first search with its own stack, as a step can be very long.
    fn run(&mut self, budget: &Budget) -> Outcome<StepList> {
        let mut found = StepList::default();
        let forced = self.take_out_unrivalled();
        self.open(0, 0);
        while let Some(frame) = self.frames.last() {
            if self.work > 10_000 {
                budget.spend(std::mem::take(&mut self.work))?;
                ensure_table(self.fitting.len(), 2)?;
            }
            if !self.advance_from(frame.at, frame.count) {
                // Nothing more can be tried here, which leaves the step of the frames below.
                let Some(Frame { fitting, .. }) = self.frames.pop() else { break };
                self.fitting.truncate(fitting.start);
                if fitting.is_empty() || !self.maximal {
                    let item = |it: &Frame| (self.pool[self.fitting[it.at]], it.count);
                    found.push(self.frames.iter().map(item).chain(forced.iter().copied()));
                    self.work += 20 + 4 * (self.frames.len() + forced.len());
                }
                if found.len() > limits::STEPS {
                    return Err(TOO_MANY);
                }
            }
        }
        budget.spend(self.work).map(|()| found)
    }

    /// A transition without a rival is in every maximal step as often as it fits.
    fn take_out_unrivalled(&mut self) -> Vec<(ActionId, Count)> {
        let mut users = vec![0usize; self.left.len()];
        self.inputs.iter().for_each(|input| users[input.0] += 1);
        let is_alone = |it: &usize| self.inputs(*it).iter().all(|input| users[input.0] == 1);
        let (alone, rivals): (Vec<usize>, _) =
            self.fitting.iter().partition(|it| self.maximal && is_alone(it));
        self.fitting = rivals;
        alone.into_iter().map(|it| (self.pool[it], self.capacity(it))).collect()
    }

    /// Adds a frame for the transitions from `start` on, of which those before `first` are decided.
    fn open(&mut self, start: usize, first: usize) {
        let fitting = start..self.fitting.len();
        let end = if self.maximal { self.deadline(start, first) } else { fitting.end };
        self.frames.push(Frame { fitting, at: first, end, count: 0, least: 0 });
    }

    /// Moves the top frame to its next choice and opens a frame above it, if there is a choice left.
    fn advance_from(&mut self, mut at: usize, count: Count) -> bool {
        let top = self.frames.len() - 1;
        let Frame { end, mut least, .. } = self.frames[top];
        let fitting = self.frames[top].fitting.clone();
        let mut next = count - 1;
        if count > 0 {
            self.take(self.fitting[at], -count);
            at += usize::from(count == least);
        }
        if at >= end {
            return false;
        }
        if count == least {
            next = self.capacity(self.fitting[at]);
            least = self.least(at, fitting.end, next);
        }
        self.take(self.fitting[at], next);
        let frame = &mut self.frames[top];
        (frame.at, frame.count, frame.least) = (at, next, least);

        // A maximal step must also exhaust the transitions that it has passed over.
        let (start, mut first) = (self.fitting.len(), self.fitting.len());
        for other in if self.maximal { fitting.start } else { at + 1 }..fitting.end {
            let transition = self.fitting[other];
            if self.inputs(transition).iter().all(|&(slot, weight)| self.left[slot] >= weight) {
                self.fitting.push(transition);
                first += usize::from(other <= at);
            }
        }
        self.work += 30 + 4 * fitting.len();
        self.open(start, first);
        true
    }

    /// Every transition that fits must be exhausted by itself or a rival. So the next one to join the
    /// step comes no later than the last undecided rival of any of them.
    fn deadline(&mut self, start: usize, first: usize) -> usize {
        let end = self.fitting.len();
        for at in start..end {
            let transition = self.fitting[at];
            for &(slot, _) in &self.inputs[self.starts[transition]..self.starts[transition + 1]] {
                self.last_user[slot] = at + 1;
            }
        }
        self.work += 8 * (end - start);
        let last_rival = |&transition: &usize| {
            self.inputs(transition).iter().map(|input| self.last_user[input.0]).max()
        };
        self.fitting[start..].iter().filter_map(last_rival).min().unwrap_or(end).max(first)
    }

    fn inputs(&self, transition: usize) -> &[(usize, Count)] {
        &self.inputs[self.starts[transition]..self.starts[transition + 1]]
    }

    fn take(&mut self, transition: usize, times: Count) {
        for &(slot, weight) in &self.inputs[self.starts[transition]..self.starts[transition + 1]] {
            self.left[slot] -= weight * times;
        }
    }

    /// How many more times the transition fits.
    fn capacity(&self, transition: usize) -> Count {
        let fits = |&(slot, weight): &(usize, Count)| match weight {
            1 => self.left[slot],
            _ => self.left[slot] / weight,
        };
        self.inputs(transition).iter().map(fits).min().unwrap_or(0)
    }

    /// A lower bound on the count in a maximal step: any fewer, and the later transitions cannot
    /// use up what is left. This is what keeps huge counts from being tried one by one.
    fn least(&mut self, at: usize, end: usize, most: Count) -> Count {
        const WORTH_BOUNDING: Count = 3;
        if !self.maximal || most < WORTH_BOUNDING {
            return 1;
        }
        let mut least = most;
        for &(slot, weight) in self.inputs(self.fitting[at]) {
            let mut spare = self.left[slot];
            for &later in &self.fitting[at + 1..end] {
                if let Some(input) = self.inputs(later).iter().find(|input| input.0 == slot) {
                    spare -= input.1.saturating_mul(self.capacity(later)).min(spare);
                }
            }
            least = least.min(spare / weight);
        }
        self.work += 10 * (end - at) * self.inputs(self.fitting[at]).len();
        least.max(1)
    }
}
