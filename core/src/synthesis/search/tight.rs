//! What every system for the spec can do at the states that only runs pass.
//!
//! It climbs from the listed steps. A step of their border that no region blocks joins them, and the
//! border is worked out again, until all of it is blocked.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::all::search;
use super::border::{Top, maximal};
use super::closure::Until;
use super::goals::{Borders, Gathered, Goal};
use super::steps::steps_of;
use crate::budget::{Budget, Outcome};
use crate::limits;
use crate::model::{ActionId, Count, MembraneId, Mode, StateId, Step, ids};
use crate::synthesis::regions::Region;
use crate::synthesis::regions::partition::Partition;
use crate::synthesis::regions::setting::Setting;
use crate::synthesis::regions::states::{Rank, StateSet};

/// Where an action could be counted up by more than this, it is tried in strides as well.
const WORTH_STRIDES: Count = 4;

/// For each tight state that has one, a multiset that can fire there and is within no listed step.
/// Also returns the regions found on the way.
pub fn implied(
    setting: &Setting,
    known: Vec<Region>,
    budget: &Budget,
) -> Outcome<(BTreeMap<StateId, Step>, Vec<Region>)> {
    let held = Held::listed(setting, tight_states(setting));
    let mut borders = held.singles();
    held.add_larger(held.parts.keys().copied(), &mut borders, budget)?;
    let (alike, allow) = (Partition::default(), setting.spec.allow);
    let mut found = search(setting, &borders, alike, known, allow, Until::End, budget)?;
    let mut implied: BTreeMap<StateId, Step> = found.unblockable.drain(..).collect();
    for &state in held.parts.keys().filter(|_| setting.spec.mode != Mode::Seq) {
        if let Some(sum) = held.unlisted_sum(state, budget)? {
            implied.entry(state).or_insert(sum);
        }
    }
    Ok((implied, found.take_regions()))
}

/// Adds the borders of all that can fire at the tight states. Returns regions that block them.
pub fn tighten(
    setting: &Setting,
    borders: &mut Borders,
    known: Vec<Region>,
    budget: &Budget,
) -> Outcome<Vec<Region>> {
    let mut held = Held::listed(setting, tight_states(setting));
    let regions = held.climb(known, budget)?;
    borders.choices.retain(|choice| !setting.spec.runs.is_tight(choice.state));
    borders.goals.extend(held.singles().goals);
    held.add_larger(held.parts.keys().copied(), borders, budget)?;
    Ok(regions)
}

/// Shows each of the states with the steps of the mode that no region blocks there. Returns the
/// regions found on the way.
pub fn enabled(
    setting: &Setting,
    states: &[StateId],
    known: Vec<Region>,
    mut visit: impl FnMut(StateId, BTreeSet<Step>),
    budget: &Budget,
) -> Outcome<Vec<Region>> {
    let mut held = Held::listed(setting, states.iter().copied());
    let regions = held.climb(known, budget)?;
    for &state in states {
        let tops =
            held.tops(state, budget)?.into_iter().map(|it| it.into_iter().cloned().collect());
        let steps = steps_of(setting, tops.collect(), limits::STEPS)?;
        budget.spend(200 * steps.len())?;
        visit(state, steps);
    }
    Ok(regions)
}

fn tight_states<'a>(setting: &'a Setting) -> impl Iterator<Item = StateId> + 'a {
    ids(setting.spec.states.len()).filter(|&it| setting.spec.runs.is_tight(it))
}

/// What is known to be able to fire at some states.
struct Held<'a> {
    setting: &'a Setting<'a>,
    /// Each part lies in one membrane.
    parts: BTreeMap<StateId, Vec<Step>>,
    /// By action: the states where it can fire, although it is in no listed step.
    implied: FxHashMap<ActionId, Vec<Rank>>,
}

impl<'a> Held<'a> {
    fn listed(setting: &'a Setting, states: impl Iterator<Item = StateId>) -> Self {
        let (spec, graph) = (setting.spec, setting.graph());
        let split = |step: &Step| -> Vec<Step> {
            let own = |action| step.restricted(|it| spec.home(it) == spec.home(action));
            step.keys().map(own).collect()
        };
        let parts = |state| {
            graph.leaving(state).iter().flat_map(|it| split(&spec.steps[it.step])).collect()
        };

        Self {
            setting,
            parts: states.map(|it| (it, parts(it))).collect(),
            implied: FxHashMap::default(),
        }
    }

    /// Adds all that can fire. Returns regions that block the rest.
    fn climb(&mut self, mut regions: Vec<Region>, budget: &Budget) -> Outcome<Vec<Region>> {
        let (mut asked, mut changed) =
            (self.singles(), Some(Vec::from_iter(self.parts.keys().copied())));
        while !asked.is_empty() {
            let (alike, allow) = (Partition::default(), self.setting.spec.allow);
            let mut found =
                search(self.setting, &asked, alike, regions, allow, Until::EveryStep, budget)?;
            regions = found.take_regions();
            let mut states: Vec<StateId> = found.unblockable.iter().map(|it| it.0).collect();
            states.dedup();
            asked = self.strides(&found.unblockable);
            found.unblockable.into_iter().for_each(|(state, step)| self.add(state, step));
            // After the single actions, every state has its larger steps to be asked about.
            self.add_larger(changed.take().unwrap_or(states).into_iter(), &mut asked, budget)?;
        }
        Ok(regions)
    }

    fn add(&mut self, state: StateId, step: Step) {
        if let Some(action) = step.only() {
            self.implied.entry(action).or_default().push(self.setting.graph().ranking.rank(state));
        }
        self.parts.entry(state).or_default().push(step);
    }

    fn singles(&self) -> Borders {
        let graph = self.setting.graph();
        let states = Arc::new(graph.ranking.set(self.parts.keys().copied()));
        let goal = |action: ActionId| {
            let except = match self.implied.get(&action) {
                Some(ranks) => Arc::new(StateSet::union(
                    [&*graph.occurs[action], &StateSet::of(ranks.clone())].into_iter(),
                )),
                None => graph.occurs[action].clone(),
            };
            Goal { step: Step::single(action), states: states.clone(), except: Some(except) }
        };
        Borders {
            goals: self.setting.actions().filter(|_| !states.is_empty()).map(goal).collect(),
            ..Borders::default()
        }
    }

    /// For each membrane that can act at the state, its maximal parts.
    fn tops(&self, state: StateId, budget: &Budget) -> Outcome<Vec<Vec<&Step>>> {
        let home = |part: &Step| -> MembraneId { self.setting.spec.home(part.items()[0].0) };
        let mut parts: Vec<&Step> = self.parts[&state].iter().collect();
        budget.spend(300 + 100 * parts.len())?;
        parts.sort_unstable_by_key(|&it| (home(it), it));
        parts.dedup();
        let top = |local: &[&Step]| maximal(local, budget);
        let locals = parts.chunk_by(|a, b| home(a) == home(b));
        locals.map(|local| Ok(top(local)?.into_iter().map(|at| local[at]).collect())).collect()
    }

    /// Rules of a set system never compete, and in `seq` a step is one action.
    fn add_larger(
        &self,
        states: impl Iterator<Item = StateId>,
        borders: &mut Borders,
        budget: &Budget,
    ) -> Outcome<()> {
        let setting = self.setting;
        let mut same: BTreeMap<Vec<&Step>, Vec<Rank>> = BTreeMap::new();
        for state in
            states.filter(|_| setting.spec.mode != Mode::Seq && setting.space.counts_tokens())
        {
            for top in self.tops(state, budget)? {
                same.entry(top).or_default().push(setting.graph().ranking.rank(state));
            }
        }
        let tops = same
            .into_iter()
            .map(|(top, ranks)| Ok((Arc::new(Top::new(&top, budget)?), StateSet::of(ranks))));
        borders.add_tops(tops.collect::<Outcome<Vec<_>>>()?.into_iter(), budget)
    }

    /// Steps well above these, so that a count of a million takes twenty rounds and not a million.
    fn strides(&self, steps: &[(StateId, Step)]) -> Borders {
        let (setting, graph, mut goals) = (self.setting, self.setting.graph(), Gathered::default());
        let most =
            |action: ActionId| graph.steps_with[action].iter().map(|it| it.1).max().unwrap_or(0);
        let most: Vec<Count> = setting.actions().map(most).collect();
        for (state, step) in steps {
            for (action, count) in step.iter() {
                let strides = std::iter::successors(Some(WORTH_STRIDES), |it| it.checked_mul(2));
                for stride in strides.take_while(|&it| it <= most[action] - count) {
                    goals.add_state(&step.adjusted(action, stride), graph.ranking.rank(*state));
                }
            }
        }
        Borders { goals: goals.into_goals().collect(), ..Borders::default() }
    }

    /// What different membranes can do, they can do together, and so can any rules of a set system.
    fn unlisted_sum(&self, state: StateId, budget: &Budget) -> Outcome<Option<Step>> {
        let graph = self.setting.graph();
        let listed: Vec<&Step> =
            graph.leaving(state).iter().map(|it| &graph.steps[it.step]).collect();
        let singles: Vec<Step> = listed.iter().flat_map(|it| it.keys()).map(Step::single).collect();
        let mut options = match self.setting.space.counts_tokens() {
            true => self.tops(state, budget)?,
            false => singles.iter().map(|it| vec![it]).collect(),
        };
        options.sort_unstable();
        options.dedup();
        // A listed step holds at most one of these sums, so the list stays as short as theirs.
        let mut sums = vec![Step::default()];
        for parts in options {
            budget.spend(sums.len() * parts.len() * (100 + 10 * listed.len()))?;
            sums = sums
                .iter()
                .flat_map(|sum| parts.iter().map(|it| sum.iter().chain(it.iter()).collect()))
                .collect();
            if let Some(sum) = sums.iter().find(|sum| !listed.iter().any(|it| sum.is_within(it))) {
                return Ok(Some(sum.clone()));
            }
        }
        Ok(None)
    }
}
