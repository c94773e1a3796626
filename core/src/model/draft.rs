//! A spec under repair. Its states, actions and arcs keep their numbers, so that the text can be
//! edited by comparing it with the original.

use rustc_hash::FxHashMap;

use super::ids::{ActionId, ArcId, Id, StateId, StepId, indexed};
use super::names::Names;
use super::spec::{Action, Spec, SpecArc, Step};

#[derive(Clone, Debug)]
pub struct Draft {
    /// The original with changed arcs, and with new states, actions and arcs at the end.
    pub spec: Spec,
    pub is_dropped: Vec<bool>,
    /// After [`Draft::finish`]: the states that remain.
    pub is_kept: Vec<bool>,
}

impl Draft {
    pub fn of(spec: &Spec) -> Self {
        Self {
            spec: spec.clone(),
            is_dropped: vec![false; spec.arcs.len()],
            is_kept: vec![true; spec.states.len()],
        }
    }

    fn intern(&mut self, step: Step) -> StepId {
        let steps = &mut self.spec.steps;
        StepId::new(steps.iter().position(|known| *known == step).unwrap_or_else(|| {
            steps.push(step);
            steps.len() - 1
        }))
    }

    pub(crate) fn add_arc(&mut self, source: StateId, step: Step, target: StateId) -> ArcId {
        let step = self.intern(step);
        self.spec.arcs.push(SpecArc { source, step, target });
        self.is_dropped.push(false);
        ArcId::new(self.spec.arcs.len() - 1)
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
        let mut names: Names = self.spec.actions.iter().map(|it| &it.name).collect();
        let Action { name, home } = &self.spec.actions[action];
        self.spec.actions.push(Action { name: names.fresh(name), home: *home });
        ActionId::new(self.spec.actions.len() - 1)
    }

    /// Makes each class one state: the initial one if it is there, else the first that is not open.
    pub(crate) fn merge<'c>(&mut self, classes: impl IntoIterator<Item = &'c [StateId]>) {
        let spec = &mut self.spec;
        let mut image: FxHashMap<StateId, StateId> = FxHashMap::default();
        for class in classes {
            let rank = |&&state: &&StateId| (state != spec.initial, spec.open[state]);
            let Some(&kept) = class.iter().min_by_key(rank) else { continue };
            spec.open[kept] = class.iter().all(|&state| spec.open[state]);
            image.extend(class.iter().map(|&state| (state, kept)));
        }
        for end in spec.arcs.iter_mut().flat_map(|arc| [&mut arc.source, &mut arc.target]) {
            *end = image.get(end).copied().unwrap_or(*end);
        }
    }

    /// Drops repeated arcs and what has become unreachable. Returns the spec that is left and the
    /// number here of each of its states, or `None` if it is not deterministic.
    pub(crate) fn finish(&mut self) -> Option<(Spec, Vec<StateId>)> {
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
