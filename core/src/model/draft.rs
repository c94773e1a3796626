//! A spec under repair. Its states, actions and arcs keep their numbers, so that the text can be
//! edited by comparing it with the original.

use rustc_hash::FxHashMap;

use super::fold::fold;
use super::ids::{ActionId, ArcId, Id, StateId, StepId, ids, indexed};
use super::multiset::Count;
use super::names::Names;
use super::runs::{Point, Run, Runs};
use super::spec::{Action, Spec, SpecArc, Step};

/// An action that a `!` counts more often than this is not split, as the `!` would multiply.
const MOST_TRADED: Count = 8;

#[derive(Clone, Debug)]
pub struct Draft {
    /// The original with changed arcs, and with new states, actions and arcs at the end.
    pub spec: Spec,
    pub is_dropped: Vec<bool>,
    /// Once the draft is finished: the states that remain.
    pub is_kept: Vec<bool>,
    /// By run and position: the `!` and `@` that go.
    pub removed: Vec<(usize, usize)>,
    pub added_runs: Vec<Vec<Point<StepId>>>,
    /// Each copy of an action, after the action.
    copies: Vec<(ActionId, ActionId)>,
    /// Beside runs: the states that are closed although no arc is stated at them.
    looped: Vec<StateId>,
}

impl Draft {
    pub fn of(spec: &Spec) -> Self {
        let mut is_looped: Vec<bool> =
            spec.open.iter().map(|open| !open && !spec.runs.list.is_empty()).collect();
        for (_, arc) in indexed(&spec.arcs).filter(|it| spec.runs.is_stated(it.0)) {
            (is_looped[arc.source], is_looped[arc.target]) = (false, false);
        }
        Self {
            copies: Vec::new(),
            looped: indexed(&is_looped).filter(|it| *it.1).map(|it| it.0).collect(),
            spec: spec.clone(),
            is_dropped: vec![false; spec.arcs.len()],
            is_kept: vec![true; spec.states.len()],
            removed: Vec::new(),
            added_runs: Vec::new(),
        }
    }

    pub(crate) fn intern(&mut self, step: Step) -> StepId {
        let steps = &mut self.spec.steps;
        StepId::new(steps.iter().position(|known| *known == step).unwrap_or_else(|| {
            steps.push(step);
            steps.len() - 1
        }))
    }

    pub(crate) fn add_arc(&mut self, source: StateId, step: Step, target: StateId) -> ArcId {
        let step = self.intern(step);
        self.push_arc(SpecArc { source, step, target })
    }

    pub(crate) fn push_arc(&mut self, arc: SpecArc) -> ArcId {
        self.spec.arcs.push(arc);
        self.is_dropped.push(false);
        ArcId::new(self.spec.arcs.len() - 1)
    }

    /// A run that leads to the state, and has one more point there.
    pub fn add_run(&mut self, state: StateId, last: Point<Step>) {
        let way = self.spec.way_to(state).into_iter();
        let points: Vec<_> = way
            .map(|it| it.with_step(|arc| self.spec.step_of(arc).clone()))
            .chain([last])
            .collect();
        let points = points
            .into_iter()
            .map(|it: Point<Step>| it.with_step(|step| self.intern(step)))
            .collect();
        self.added_runs.push(points);
    }

    pub(crate) fn relabel(&mut self, arc: ArcId, step: Step) {
        self.spec.arcs[arc].step = self.intern(step);
    }

    /// A new open state. It is named by [`Draft::name_states`].
    pub(crate) fn add_state(&mut self) -> StateId {
        self.spec.states.push(String::new());
        self.spec.open.push(true);
        self.is_kept.push(true);
        StateId::new(self.spec.states.len() - 1)
    }

    /// Names the states from `first` on in the style of the others: `q7` after `q6`.
    pub(crate) fn name_states(&mut self, first: usize) {
        let taken: Names = self.spec.states[..first].iter().collect();
        let stem = self.spec.states[0].trim_end_matches(|c: char| c.is_ascii_digit());
        let (stem, start) = if stem == self.spec.states[0] {
            ("next".to_owned(), 1)
        } else {
            (stem.to_owned(), first)
        };
        let mut names =
            (start..).map(|number| format!("{stem}{number}")).filter(|name| !taken.contains(name));
        for state in (first..self.is_kept.len()).filter(|&state| self.is_kept[state]) {
            self.spec.states[state] = names.next().unwrap_or_default();
        }
    }

    pub(crate) fn copy_action(&mut self, action: ActionId) -> ActionId {
        self.copy_actions(&[action])[0]
    }

    /// Each copy of an action, after the action.
    pub fn copies(&self) -> &[(ActionId, ActionId)] {
        &self.copies
    }

    /// A new copy of each, in turn: `a/1`, `a/2`.
    pub(crate) fn copy_actions(&mut self, actions: &[ActionId]) -> Vec<ActionId> {
        let taken: Names = self.spec.actions.iter().map(|it| &it.name).collect();
        let mut numbers = vec![0; self.spec.actions.len()];
        let copy = |&action: &ActionId| {
            let Action { name, home } = self.spec.actions[action].clone();
            let name = loop {
                numbers[action] += 1;
                let name = format!("{name}/{}", numbers[action]);
                if !taken.contains(&name) {
                    break name;
                }
            };
            let copy = ActionId::new(self.spec.actions.len());
            self.spec.actions.push(Action { name, home });
            self.copies.push((action, copy));
            copy
        };
        actions.iter().map(copy).collect()
    }

    /// The spec with all that its `!` forbid, if only steps have changed. Nothing is renumbered.
    pub(crate) fn into_relabelled(mut self) -> Spec {
        let forbidden = std::mem::take(&mut self.spec.runs.forbidden).into_iter();
        let all = |(state, step)| self.variants(&step).into_iter().map(move |it| (state, it));
        self.spec.runs.forbidden = forbidden.flat_map(all).collect();
        self.spec.runs.forbidden.sort_unstable();
        self.spec
    }

    /// Makes each class one state: the initial one if it is there, else the first that is not open.
    pub(crate) fn merge<'c>(&mut self, classes: impl IntoIterator<Item = &'c [StateId]>) {
        let spec = &mut self.spec;
        let mut image: FxHashMap<StateId, StateId> = FxHashMap::default();
        for class in classes {
            let rank = |&&state: &&StateId| (state != spec.initial, spec.open[state]);
            let Some(&kept) = class.iter().min_by_key(rank) else { continue };
            let is_open = class.iter().all(|&state| spec.open[state]);
            class.iter().for_each(|&state| spec.open[state] = is_open && state == kept);
            image.extend(class.iter().map(|&state| (state, kept)));
        }
        let ends = spec.arcs.iter_mut().flat_map(|arc| [&mut arc.source, &mut arc.target]);
        for end in ends.chain(&mut self.looped) {
            *end = image.get(end).copied().unwrap_or(*end);
        }
        for point in spec.runs.list.iter_mut().flat_map(|run| &mut run.points) {
            if let Point::Name(state) = point {
                *state = image.get(state).copied().unwrap_or(*state);
            }
        }
    }

    /// What each point of a run has become: none, one or several. A run ends before its first arc or
    /// state that goes.
    pub fn points(&self, run: usize) -> Vec<Vec<Point<StepId>>> {
        let mut has_ended = false;
        let now = |(at, point): (usize, &Point)| {
            has_ended |= match *point {
                Point::Step(arc) => self.is_dropped[arc],
                Point::Name(state) => !self.is_kept[state],
                Point::Forbid(_) => false,
            };
            match point {
                _ if has_ended || self.removed.contains(&(run, at)) => Vec::new(),
                &Point::Step(arc) => vec![Point::Step(self.spec.arcs[arc].step)],
                Point::Forbid(step) => self.variants(step).into_iter().map(Point::Forbid).collect(),
                &Point::Name(state) => vec![Point::Name(state)],
            }
        };
        self.spec.runs.list[run].points.iter().enumerate().map(now).collect()
    }

    /// What is forbidden stays forbidden, whichever copies of its actions take part.
    fn variants(&self, step: &Step) -> Vec<Step> {
        let mut all = vec![step.clone()];
        for &(action, copy) in self.copies.iter().filter(|it| step.get(it.0) > 0) {
            let traded =
                |step: &Step, count: Count| step.adjusted(action, -count).adjusted(copy, count);
            let of = |step: &Step| {
                (0..=step.get(action).min(MOST_TRADED))
                    .map(|it| traded(step, it))
                    .collect::<Vec<_>>()
            };
            all = all.iter().flat_map(of).collect();
        }
        all
    }

    /// Whether [`Draft::variants`] lists all that the `!` must forbid once the action is split.
    pub(crate) fn can_split(spec: &Spec, action: ActionId) -> bool {
        spec.runs.forbidden.iter().all(|it| it.1.get(action) <= MOST_TRADED)
    }

    /// [`Draft::finish`] for a spec with runs, which are folded afresh. It is `None` too if that leaves
    /// a state unreachable.
    fn refold(&mut self) -> Option<(Spec, Vec<StateId>)> {
        let old = &self.spec;
        let kept_runs =
            (0..old.runs.list.len()).map(|run| self.points(run).into_iter().flatten().collect());
        let mut runs: Vec<Vec<Point<StepId>>> = kept_runs.chain(self.added_runs.clone()).collect();
        let is_listed = |&(id, _): &(ArcId, _)| old.runs.is_stated(id) && !self.is_dropped[id];
        let mut arcs: Vec<SpecArc> = indexed(&old.arcs).filter(is_listed).map(|it| *it.1).collect();
        arcs.sort_unstable();
        arcs.dedup();
        let is_open = |state: StateId| old.open[state] && !old.runs.is_tight(state);

        // A name stays while something mentions it.
        let has_initial = old.runs.is_named(old.initial);
        let mut is_touched = vec![false; old.states.len()];
        arcs.iter().for_each(|arc| (is_touched[arc.source], is_touched[arc.target]) = (true, true));
        self.looped.iter().for_each(|&state| is_touched[state] = true);
        let mut is_kept: Vec<bool> =
            indexed(&is_touched).map(|(id, &it)| it || is_open(id)).collect();
        is_kept[old.initial] |= has_initial;
        for point in runs.iter().flatten() {
            if let Point::Name(state) = *point {
                is_kept[state] = true;
            }
        }
        let mut origins: Vec<StateId> =
            ids(is_kept.len()).filter(|&it: &StateId| is_kept[it]).collect();
        let new = |state: StateId| StateId::new(origins.partition_point(|&other| other < state));
        arcs.iter_mut()
            .for_each(|arc| (arc.source, arc.target) = (new(arc.source), new(arc.target)));
        for point in runs.iter_mut().flatten() {
            if let Point::Name(state) = point {
                *state = new(*state);
            }
        }
        let is_touched: Vec<bool> = origins.iter().map(|&it| is_touched[it]).collect();
        let states = origins.iter().map(|&it| old.states[it].clone()).collect();
        let (open, initial) = (origins.iter().map(|&it| is_open(it)).collect(), new(old.initial));
        let mut spec = Spec { states, open, initial, arcs, runs: Runs::default(), ..old.clone() };
        let is_deterministic =
            spec.arcs.is_sorted_by(|a, b| (a.source, a.step) < (b.source, b.step));
        if !is_deterministic || !fold(&mut spec, &runs, &is_touched, has_initial).is_empty() {
            return None;
        }

        // Each state without a name goes back to where its run was at that step.
        let named = origins.len();
        origins.resize(spec.states.len(), StateId::new(old.states.len()));
        origins[spec.initial] = old.initial;
        for (before, after) in old.runs.list.iter().zip(&spec.runs.list) {
            for (was, is) in targets(old, before).zip(targets(&spec, after)) {
                if is.index() >= named {
                    origins[is] = was;
                }
            }
        }
        self.is_kept = is_kept;
        (!spec.reachable().contains(&false)).then_some((spec, origins))
    }

    /// Drops repeated arcs and what has become unreachable. Returns the spec that is left and the
    /// number here of each of its states, or `None` if it is not deterministic.
    pub(crate) fn finish(&mut self) -> Option<(Spec, Vec<StateId>)> {
        if !self.spec.runs.list.is_empty() || !self.added_runs.is_empty() {
            return self.refold();
        }
        let mut targets: FxHashMap<(StateId, StepId), StateId> = FxHashMap::default();
        targets.reserve(self.spec.arcs.len());
        for (id, arc) in indexed::<ArcId, _>(&self.spec.arcs) {
            if !self.is_dropped[id] {
                match targets.insert((arc.source, arc.step), arc.target) {
                    Some(other) if other != arc.target => return None,
                    repeated => self.is_dropped[id] = repeated.is_some(),
                }
            }
        }
        let mut spec = self.spec.clone();
        let mut flags = self.is_dropped.iter();
        spec.arcs.retain(|_| flags.next() == Some(&false));
        self.is_kept = spec.reachable();
        for (arc, is_dropped) in self.spec.arcs.iter().zip(&mut self.is_dropped) {
            *is_dropped |= !self.is_kept[arc.source];
        }
        let kept: Vec<StateId> =
            indexed(&self.is_kept).filter_map(|(id, &kept)| kept.then_some(id)).collect();
        if kept.len() < spec.states.len() {
            let new = |state: StateId| StateId::new(kept.partition_point(|&other| other < state));
            spec.arcs.retain(|arc| self.is_kept[arc.source]);
            spec.arcs
                .iter_mut()
                .for_each(|arc| (arc.source, arc.target) = (new(arc.source), new(arc.target)));
            spec.states = kept.iter().map(|&state| self.spec.states[state].clone()).collect();
            spec.open = kept.iter().map(|&state| self.spec.open[state]).collect();
            spec.initial = new(spec.initial);
        }
        Some((spec, kept))
    }
}

/// Where each step of the run leads.
fn targets<'a>(spec: &'a Spec, run: &'a Run) -> impl Iterator<Item = StateId> {
    let target = |point: &Point| {
        if let Point::Step(arc) = *point { Some(spec.arcs[arc].target) } else { None }
    };
    run.points.iter().filter_map(target)
}
