//! The fewest places, by exhaustive search.
//!
//! Any solution assigns each problem to a place and a way. So the search takes a problem that the
//! current places miss and tries every place and way for it, or a new place. Exhausting that for
//! k places proves that more than k are needed.

use std::rc::Rc;

use super::cover::{SHARE_OF_EXHAUSTIVE, improve, prune};
use super::sample::{Candidate, Cover, Sample, Sampled, Tally};
use crate::budget::{Budget, Outcome, optional};
use crate::model::MembraneId;
use crate::stack::deeper;
use crate::synthesis::regions::ties::Clash;
use crate::synthesis::regions::{Demand, Unknown};

/// The missed problems that are weighed against each other before one is branched on.
const LOOKAHEAD: usize = 8;
/// The search recurses once for each problem that it assigns.
const MOST_DEPTH: usize = 4_000;

/// Replaces `cover` by ever smaller ones. Returns whether the last is proved to be the smallest.
pub fn minimise(sample: &mut Sample, cover: &mut Cover, budget: &Budget) -> Outcome<bool> {
    while let Some(most) = cover.len().checked_sub(1) {
        let mut search =
            Search { sample, most, places: Cover::new(), demands: Vec::new(), depth: 0 };
        match optional(search.run(budget))? {
            None => return Ok(false),
            Some(false) => break,
            Some(true) => *cover = search.places,
        }
        let mut pruned = cover.clone();
        prune(sample, &mut pruned);
        if optional(sample.confirm(&pruned, budget))? == Some(true) {
            *cover = pruned;
        }
        let mut lighter = cover.clone();
        optional(improve(
            sample,
            &mut lighter,
            &budget.part(budget.limit() / SHARE_OF_EXHAUSTIVE),
        ))?;
        if lighter.len() <= cover.len() {
            *cover = lighter;
        }
    }
    Ok(true)
}

struct Search<'a, 'p> {
    sample: &'a mut Sample<'p>,
    most: usize,
    places: Cover,
    /// What each place has been assigned.
    demands: Vec<Vec<Demand>>,
    depth: usize,
}

/// Giving a demand to the place at a position, which may be one past the end, and its new region.
type Choice = (usize, Demand, Rc<Candidate>);

impl Search<'_, '_> {
    fn run(&mut self, budget: &Budget) -> Outcome<bool> {
        if self.depth > MOST_DEPTH {
            return Err(crate::budget::Stop::Work);
        }
        let Some(choices) = self.branches(budget)? else { return Ok(true) };
        for (at, demand, region) in choices {
            let (places, demands) = (self.places.clone(), self.demands.clone());
            if at == self.places.len() {
                self.places.push(region);
                self.demands.push(vec![demand]);
            } else {
                self.places[at] = region;
                self.demands[at].push(demand);
            }
            self.depth += 1;
            if deeper(|| self.run(budget))? {
                return Ok(true);
            }
            (self.places, self.demands, self.depth) = (places, demands, self.depth - 1);
        }
        Ok(false)
    }

    /// The ways on, of which any solution takes one. `None` if the places are a solution.
    fn branches(&mut self, budget: &Budget) -> Outcome<Option<Vec<Choice>>> {
        budget.spend(500 + 20 * self.sample.problems.len())?;
        if let Some(clash) = self.sample.clash(&self.places) {
            return self.settlements(clash, budget).map(Some);
        }
        let mut missed = Tally::of(self.sample, &self.places).missed(self.sample);
        if missed.is_empty() {
            if self.sample.confirm(&self.places, budget)? {
                return Ok(None);
            }
            missed = Tally::of(self.sample, &self.places).missed(self.sample);
        }
        let mut fewest: Option<Vec<Choice>> = None;
        for &problem in missed.iter().step_by(missed.len().div_ceil(LOOKAHEAD)) {
            let choices = self.choices(problem, budget)?;
            let is_forced = choices.len() <= 1;
            if fewest.as_ref().is_none_or(|fewest| choices.len() < fewest.len()) {
                fewest = Some(choices);
            }
            if is_forced {
                break;
            }
        }
        Ok(Some(fewest.unwrap_or_default()))
    }

    /// One of the takers gives way, or the one that is missing joins in.
    fn settlements(&mut self, clash: Clash, budget: &Budget) -> Outcome<Vec<Choice>> {
        let Clash { action, regions: [first, second], other } = clash;
        let idle = |action| Demand::Pin(Unknown::Takes(action), 0);
        let others =
            other.into_iter().flat_map(|it| [(second, Demand::Consume(it)), (first, idle(it))]);
        let mut choices = Vec::new();
        for (at, way) in others.chain([(first, idle(action)), (second, idle(action))]) {
            choices.extend(self.choice(at, self.places[at].region.home, way, budget)?);
        }
        Ok(choices)
    }

    fn choice(
        &mut self,
        at: usize,
        home: MembraneId,
        way: Demand,
        budget: &Budget,
    ) -> Outcome<Option<Choice>> {
        let mut demands = self.demands.get(at).cloned().unwrap_or_default();
        demands.push(way.clone());
        let region = self.sample.solve(home, &demands, budget)?.exact()?;
        Ok(region.map(|region| (at, way, self.sample.candidate(region))))
    }

    fn choices(&mut self, problem: Sampled, budget: &Budget) -> Outcome<Vec<Choice>> {
        let mut seats: Vec<(usize, MembraneId)> =
            self.places.iter().map(|it| it.region.home).enumerate().collect();
        if self.places.len() < self.most {
            seats.extend(
                self.sample.setting.spec.membranes.ids().map(|home| (self.places.len(), home)),
            );
        }
        let wanted = self.sample.home(problem);
        let mut choices = Vec::new();
        for (at, home) in seats.into_iter().filter(|seat| wanted.is_none_or(|home| home == seat.1))
        {
            for way in self.sample.ways(problem) {
                choices.extend(self.choice(at, home, way, budget)?);
            }
        }
        Ok(choices)
    }
}
