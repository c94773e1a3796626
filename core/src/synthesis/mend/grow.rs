//! The least realisable behaviour that contains a spec.
//!
//! Each round merges the states that no region tells apart, and gives the newest states the steps
//! that no region blocks. Neither loses a region, unless the class has a bound.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::obstacle::Obstacle;
use crate::budget::{Budget, Outcome, Stop};
use crate::limits;
use crate::model::{
    ArcId, Draft, Equivalence, Id, Mode, Runs, Spec, SpecArc, StateId, Step, StepTable, ids,
    indexed,
};
use crate::synthesis::decide::{decide, is_realisable};
use crate::synthesis::failure::FailureKind;
use crate::synthesis::regions::hints::Hints;
use crate::synthesis::regions::setting::Setting;
use crate::synthesis::regions::{Aim, Demand, Region, Unfolding};
use crate::synthesis::search::closure::Until;
use crate::synthesis::search::goals::Borders;
use crate::synthesis::search::tight::enabled;
use crate::synthesis::search::{feed, search};
use crate::union_find::UnionFind;

#[derive(Clone, Debug)]
pub struct Growth {
    pub draft: Draft,
    /// What the draft comes to. It has been decided.
    pub spec: Spec,
    /// These three are in the result's numbering.
    pub added_states: Vec<StateId>,
    pub added_arcs: Vec<ArcId>,
    /// The states that others have become part of, and how many have.
    pub merging_states: Vec<StateId>,
    pub merged_states: usize,
}

/// The spec may be nondeterministic. Open states, and those that only runs pass, get no more steps.
pub fn grow(spec: &Spec, budget: &Budget) -> Outcome<Result<Growth, Obstacle>> {
    let is_maximal = matches!(spec.mode, Mode::Max | Mode::Lmax);
    let (mut draft, mut hints) = (Draft::of(spec), Hints::default());
    let may_stay =
        (is_maximal || spec.equivalence == Equivalence::Language) && spec.is_deterministic();
    if !may_stay || !is_realisable(spec, &hints, budget)? {
        let unfolding = Unfolding::of(spec, budget)?;
        if is_maximal {
            return Ok(Err(Obstacle::Maximality));
        }
        if unfolding.spec.states.len() > spec.states.len() && !spec.runs.list.is_empty() {
            return Ok(Err(Obstacle::Runs));
        }
        let mut grower = Grower::new(spec, &unfolding.spec);
        if let Some(obstacle) = grower.run(budget)? {
            return Ok(Err(obstacle));
        }
        hints = grower.write(&mut draft);
    }
    let Some((grown, origins)) = draft.finish() else { return Ok(Err(Obstacle::Runs)) };
    if let Some(failure) = decide(&grown, &hints, budget)?.failures.first() {
        return match &failure.kind {
            _ if failure.explanation.as_ref().is_some_and(|it| it.is_joint) => {
                Ok(Err(Obstacle::Class))
            }
            FailureKind::Unblockable(step) if !spec.runs.forbidden.is_empty() => {
                Ok(Err(Obstacle::Forbidden(origins[failure.states[0]], step.clone())))
            }
            _ if !spec.runs.list.is_empty() => Ok(Err(Obstacle::Runs)),
            _ => Err(Stop::Internal("a grown spec is not realisable".into())),
        };
    }
    let added: FxHashSet<&SpecArc> = draft.spec.arcs[spec.arcs.len()..].iter().collect();
    let is_added = |it: &SpecArc| {
        added.contains(&SpecArc { source: origins[it.source], target: origins[it.target], ..*it })
    };
    let ends = spec.arcs.iter().zip(&draft.spec.arcs).filter(|(was, is)| was.target != is.target);
    let merging: FxHashSet<StateId> = ends.map(|it| it.1.target).collect();
    let states = ids(grown.states.len()).filter(|&it| grown.runs.is_named(it));
    let is_merged = |&it: &StateId| spec.runs.is_named(it) && !draft.is_kept[it];
    Ok(Ok(Growth {
        added_states: states
            .clone()
            .filter(|&it| origins[it].index() >= spec.states.len())
            .collect(),
        added_arcs: indexed(&grown.arcs).filter(|it| is_added(it.1)).map(|it| it.0).collect(),
        merging_states: states.filter(|&it| merging.contains(&origins[it])).collect(),
        merged_states: ids(spec.states.len()).filter(is_merged).count(),
        spec: grown,
        draft,
    }))
}

/// In order of precedence, where states are merged.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    /// It is new, and has no arc yet.
    Reached,
    Open,
    Closed,
    /// It has all its steps.
    Complete,
}

struct Grower<'a> {
    spec: &'a Spec,
    /// The spec's come first. An end may since have been merged into another state.
    arcs: Vec<SpecArc>,
    steps: StepTable,
    classes: UnionFind,
    /// By the first state of each class.
    stages: Vec<Stage>,
    hints: Hints,
}

impl<'a> Grower<'a> {
    fn new(spec: &'a Spec, unfolded: &Spec) -> Self {
        Self {
            spec,
            arcs: unfolded.arcs.clone(),
            steps: StepTable::of(&spec.steps),
            classes: UnionFind::new(unfolded.states.len()),
            stages: unfolded
                .open
                .iter()
                .map(|&it| if it { Stage::Open } else { Stage::Closed })
                .collect(),
            hints: Hints::default(),
        }
    }

    fn run(&mut self, budget: &Budget) -> Outcome<Option<Obstacle>> {
        let spec = self.spec;
        // More tokens must never stop a step, and every region must stay one.
        let is_monotone =
            !spec.allow.inhibitors && spec.require.bound.is_none() && !spec.open.contains(&true);
        for round in 1u64.. {
            let (graph, members) = self.graph(budget)?;
            let setting = Setting::new(&graph, budget)?;
            // 1. States that no region tells apart become one.
            let (known, alike) = (self.hints.regions(&setting, budget)?, setting.undivided());
            let mut found = search(
                &setting,
                &Borders::default(),
                alike,
                known,
                spec.allow,
                Until::End,
                budget,
            )?;
            feed(&setting, &setting.consumers(), &mut found, budget)?;
            if let Some(action) = found.unfed {
                return Ok(Some(Obstacle::Unfed(action)));
            }
            for class in &found.inseparable {
                class.iter().for_each(|&it| self.merge(members[class[0]], members[it]));
            }
            // 2. The states that may lack steps get them, each to a state of its own.
            let is_due = |stage: Stage| match stage {
                Stage::Complete => spec.require.bound.is_some(),
                stage => stage != Stage::Open,
            };
            let leads = |&it: &StateId| {
                self.classes.find(members[it]) == members[it] && is_due(self.stages[members[it]])
            };
            let due: Vec<StateId> = ids(members.len()).filter(leads).collect();
            let mut regions = found.take_regions();
            if is_monotone
                && round > 2
                && round.is_power_of_two()
                && setting.space.counts_tokens()
                && pumps(&setting, &due, &mut regions, budget)?
            {
                return Ok(Some(Obstacle::Infinite));
            }
            let before = self.arcs.len();
            let listed: FxHashSet<_> = self
                .arcs
                .iter()
                .map(|it| (self.classes.find(it.source.index()), it.step))
                .collect();
            let complete = |state: StateId, steps: BTreeSet<Step>| {
                self.stages[members[state]] = Stage::Complete;
                for step in steps {
                    let step = self.steps.intern(step.items());
                    if !listed.contains(&(members[state], step)) {
                        let [source, target] =
                            [members[state], self.classes.add()].map(StateId::new);
                        self.arcs.push(SpecArc { source, step, target });
                        self.stages.push(Stage::Reached);
                    }
                }
            };
            self.hints = Hints::of(&graph, &enabled(&setting, &due, regions, complete, budget)?);
            if self.arcs.len() == before {
                break;
            }
        }
        Ok(None)
    }

    fn merge(&mut self, a: usize, b: usize) {
        let [a, b] = [a, b].map(|it| self.classes.find(it));
        self.classes.union(a, b);
        self.stages[a.min(b)] = self.stages[a].max(self.stages[b]);
    }

    /// The behaviour so far with every state open, and the number here of each of its states.
    fn graph(&mut self, budget: &Budget) -> Outcome<(Spec, Vec<usize>)> {
        budget.spend(5_000 + 200 * self.arcs.len())?;
        let members: Vec<usize> =
            (0..self.stages.len()).filter(|&it| self.classes.find(it) == it).collect();
        if members.len() > self.spec.states.len() + limits::STATES {
            return Err(Stop::TooMany(limits::STATES, "states to add"));
        }
        let mut new = |state: StateId| {
            let first = self.classes.find(state.index());
            StateId::new(members.partition_point(|&it| it < first))
        };
        let initial = new(self.spec.initial);
        let mut arcs: Vec<SpecArc> = self
            .arcs
            .iter()
            .map(|it| SpecArc { source: new(it.source), target: new(it.target), ..*it })
            .collect();
        arcs.sort_unstable();
        arcs.dedup();
        let unnamed =
            members.iter().map(|&it| !self.spec.runs.is_named(StateId::new(it))).collect();
        let graph = Spec {
            states: vec![String::new(); members.len()],
            open: vec![true; members.len()],
            steps: self.steps.steps().to_vec(),
            runs: Runs { unnamed, ..Runs::default() },
            initial,
            arcs,
            ..self.spec.frame()
        };
        Ok((graph, members))
    }

    /// Returns regions of the result.
    fn write(mut self, draft: &mut Draft) -> Hints {
        let (states, arcs) = (self.spec.states.len(), self.spec.arcs.len());
        draft.spec.steps = self.steps.into_steps();
        let (mut added, mut seen) = (FxHashMap::default(), FxHashSet::default());
        for (at, arc) in self.arcs.into_iter().enumerate() {
            let [source, target] = [arc.source, arc.target].map(|it| self.classes.find(it.index()));
            if !seen.insert((source, arc.step, target)) && at >= arcs {
                continue;
            }
            let [source, target] = [source, target].map(|first| match first < states {
                true => StateId::new(first),
                false => *added.entry(first).or_insert_with(|| {
                    let state = draft.add_state();
                    draft.spec.open[state] = self.stages[first] == Stage::Open;
                    state
                }),
            });
            match at < arcs {
                true => draft.spec.arcs[at].target = target,
                false => _ = draft.push_arc(SpecArc { source, target, ..arc }),
            }
        }
        let own = |class: Vec<usize>| {
            class.into_iter().filter(|&it| it < states).map(StateId::new).collect()
        };
        let classes: Vec<Vec<StateId>> = self.classes.sets().into_iter().map(own).collect();
        draft.merge(classes.iter().filter(|it| it.len() > 1).map(Vec::as_slice));
        draft.name_states(states);
        self.hints
    }
}

/// Whether one of the states has no less of any region than a state on the way to it. They differ,
/// so the steps between them can be repeated for ever, each time to a new marking.
fn pumps(
    setting: &Setting,
    states: &[StateId],
    regions: &mut Vec<Region>,
    budget: &Budget,
) -> Outcome<bool> {
    let mut solvers = setting.solvers(Aim::Quickest);
    for &state in states {
        'earlier: for earlier in setting.graph().path_back(state).map(|it| it.source) {
            budget.spend(20 + 10 * regions.len())?;
            let differences =
                || regions.iter().map(|it| it.tokens.at(state) - it.tokens.at(earlier));
            if differences().any(|it| it < 0) || differences().all(|it| it == 0) {
                continue;
            }
            for home in setting.spec.membranes.ids() {
                let answer = solvers.of(home).solve(&[Demand::Exceed(earlier, state)], budget)?;
                if let Some(region) = answer.exact()? {
                    regions.push(region);
                    continue 'earlier;
                }
            }
            return Ok(true);
        }
    }
    Ok(false)
}
