//! The free and the maximal multisets over transitions that may compete for tokens.

use super::steps::StepList;
use crate::budget::{Budget, Outcome, Stop};
use crate::limits;
use crate::model::{ActionId, Count, Net, PlaceId, Semantics};

/// Lists every multiset over `pool` that fits in `marking`, the empty one too, or only the maximal
/// ones. Each transition of `pool` is enabled by itself. `marking` is restored on success.
pub(super) fn multisets(
    net: &Net,
    pool: &[ActionId],
    marking: &mut [Count],
    maximal: bool,
    budget: &Budget,
) -> Outcome<StepList> {
    let competes = net.semantics == Semantics::Multiset;
    let mut search = Search { net, pool, left: marking, maximal, competes, due: Vec::new() };
    if maximal && competes {
        search.due = search.deadlines();
    }
    search.run(budget)
}

struct Search<'a> {
    net: &'a Net,
    pool: &'a [ActionId],
    left: &'a mut [Count],
    maximal: bool,
    competes: bool,
    /// Sorted pairs (last rival, transition), as positions in the pool. Once its last rival has
    /// chosen, a transition of a maximal step must be exhausted.
    due: Vec<(usize, usize)>,
}

impl Search<'_> {
    /// A depth-first search with its own stack, as a pool can be very long.
    fn run(&mut self, budget: &Budget) -> Outcome<StepList> {
        let mut found = StepList::default();
        // For each decided transition: its count, and the count at which to stop lowering it.
        let mut chosen: Vec<(Count, Count)> = Vec::with_capacity(self.pool.len());
        let mut work = 0;
        loop {
            let viable = chosen.is_empty() || self.meets_deadlines(chosen.len() - 1);
            work += 20;
            if viable && chosen.len() < self.pool.len() {
                let at = chosen.len();
                let most = self.capacity(at)?;
                chosen.push((most, self.least(at, most)?));
                self.take(at, most);
                continue;
            }
            if viable {
                let counts = self.pool.iter().zip(&chosen).map(|(&id, choice)| (id, choice.0));
                found.push(counts.filter(|item| item.1 > 0));
                work += self.pool.len();
                if found.len() > limits::STEPS {
                    return Err(Stop::TooMany(limits::STEPS, "steps at one marking"));
                }
            }
            if work > 10_000 {
                budget.spend(std::mem::take(&mut work))?;
            }
            loop {
                let Some((count, least)) = chosen.pop() else { return Ok(found) };
                if count > least {
                    self.take(chosen.len(), -1);
                    chosen.push((count - 1, least));
                    break;
                }
                self.take(chosen.len(), -count);
            }
        }
    }

    fn inputs(&self, at: usize) -> &[(PlaceId, Count)] {
        self.net.transitions[self.pool[at]].takes().items()
    }

    fn take(&mut self, at: usize, times: Count) {
        if self.competes {
            for (place, weight) in self.net.transitions[self.pool[at]].takes().iter() {
                self.left[place] -= weight * times;
            }
        }
    }

    /// How many more times the transition fits.
    fn capacity(&self, at: usize) -> Outcome<Count> {
        if !self.competes {
            return Ok(1);
        }
        let fits = self.inputs(at).iter().map(|&(place, weight)| self.left[place] / weight).min();
        fits.ok_or(Stop::TooMany(limits::STEPS, "steps at one marking"))
    }

    /// A lower bound on the count in a maximal step: any fewer, and the later transitions cannot
    /// use up what is left. This is what keeps huge counts from being tried one by one.
    fn least(&self, at: usize, most: Count) -> Outcome<Count> {
        if !self.maximal || !self.competes {
            return Ok(if self.maximal { 1 } else { 0 });
        }
        if most <= 4 {
            return Ok(0);
        }
        let mut least = most;
        for &(place, weight) in self.inputs(at) {
            let mut spare = self.left[place];
            for later in at + 1..self.pool.len() {
                let weight = self.net.transitions[self.pool[later]].takes().get(place);
                spare = (spare - weight.saturating_mul(self.capacity(later)?).min(spare)).max(0);
            }
            least = least.min(spare / weight);
        }
        Ok(least)
    }

    fn deadlines(&self) -> Vec<(usize, usize)> {
        let mut users: Vec<(PlaceId, usize)> = (0..self.pool.len())
            .flat_map(|at| self.inputs(at).iter().map(move |input| (input.0, at)))
            .collect();
        users.sort_unstable();
        let mut due: Vec<(usize, usize)> = (0..self.pool.len()).map(|at| (at, at)).collect();
        for rivals in users.chunk_by(|a, b| a.0 == b.0) {
            let last = rivals[rivals.len() - 1].1;
            rivals.iter().for_each(|&(_, at)| due[at].0 = due[at].0.max(last));
        }
        due.sort_unstable();
        due
    }

    fn meets_deadlines(&self, decided: usize) -> bool {
        let first = self.due.partition_point(|entry| entry.0 < decided);
        self.due[first..].iter().take_while(|entry| entry.0 == decided).all(|&(_, at)| {
            self.inputs(at).iter().any(|&(place, weight)| self.left[place] < weight)
        })
    }
}
