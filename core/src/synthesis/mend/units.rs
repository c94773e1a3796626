//! What a split decides: which copy of an action each of its occurrences gets.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, ArcId, Draft, Id, Mode, Spec, StateId, Step, StepTable, ids};
use crate::union_find::UnionFind;

/// One action at one state. All steps there share it, except that an arc which repeats another's
/// step has units of its own.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unit {
    pub action: ActionId,
    pub state: StateId,
    /// The arcs before its own that have the same step.
    pub repeats: usize,
}

/// By unit: the first unit that has the same copy.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Labelling(pub Vec<usize>);

pub(super) struct Units<'a> {
    pub spec: &'a Spec,
    pub list: Vec<Unit>,
    /// In the order of the step's actions.
    pub of_arc: Vec<Vec<usize>>,
    pub of_action: Vec<Vec<usize>>,
    pub at_state: Vec<Vec<usize>>,
    /// Pairs of arcs that have one source and one step.
    pub rivals: Vec<[ArcId; 2]>,
    /// The units that concurrency suggests to keep together. Outside `seq` it forces that.
    pub blocks: Labelling,
}

impl Labelling {
    /// Units with the same key have the same copy.
    pub fn by<K: std::hash::Hash + Eq>(keys: impl Iterator<Item = K>) -> Self {
        let mut firsts = FxHashMap::default();
        Self(keys.enumerate().map(|(unit, key)| *firsts.entry(key).or_insert(unit)).collect())
    }

    /// Each copy, by its first unit.
    pub fn copies(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.0.len()).filter(|&unit| self.0[unit] == unit)
    }

    /// Apart wherever either is.
    pub fn and(&self, other: &Self) -> Self {
        Self::by(self.0.iter().zip(&other.0))
    }

    /// With these units in the copy of another, or else in a new one.
    pub fn moved(&self, units: &[usize], to: Option<usize>) -> Self {
        let mut keys = self.0.clone();
        units.iter().for_each(|&unit| keys[unit] = to.map_or(usize::MAX, |it| self.0[it]));
        Self::by(keys.into_iter())
    }
}

impl<'a> Units<'a> {
    pub fn of(spec: &'a Spec, budget: &Budget) -> Outcome<Self> {
        budget.spend(300 * spec.arcs.len())?;
        let (list, of_arc, rivals) = Default::default();
        let (of_action, at_state) =
            (vec![Vec::new(); spec.actions.len()], vec![Vec::new(); spec.states.len()]);
        let mut this =
            Self { spec, list, of_arc, of_action, at_state, rivals, blocks: Labelling(Vec::new()) };
        let (mut numbers, mut same_step) =
            (FxHashMap::default(), FxHashMap::<_, Vec<ArcId>>::default());
        for id in ids::<ArcId>(spec.arcs.len()) {
            let state = spec.arcs[id].source;
            let earlier = same_step.entry((state, spec.arcs[id].step)).or_default();
            let repeats = earlier.len();
            budget.spend(50 * repeats)?;
            this.rivals.extend(earlier.iter().map(|&it| [it, id]));
            earlier.push(id);
            let unit = |action: ActionId| {
                *numbers.entry((state, action, repeats)).or_insert_with(|| {
                    this.of_action[action].push(this.list.len());
                    this.at_state[state].push(this.list.len());
                    this.list.push(Unit { action, state, repeats });
                    this.list.len() - 1
                })
            };
            this.of_arc.push(spec.step_of(id).keys().map(unit).collect());
        }
        this.blocks = this.concurrent(budget)?;
        Ok(this)
    }

    /// An action that another step leaves enabled is the same before and after it.
    fn concurrent(&self, budget: &Budget) -> Outcome<Labelling> {
        let (spec, mut classes) = (self.spec, UnionFind::new(self.list.len()));
        let (sorted, starts) = spec.adjacency();
        let leaving = |state: StateId| &sorted[starts[state]..starts[state.index() + 1]];
        let onward = |first: ArcId, like: ArcId| {
            let mut arcs = leaving(spec.arcs[first].target).iter().copied();
            arcs.find(|&it| spec.arcs[it].step == spec.arcs[like].step)
        };
        for first in ids::<ArcId>(spec.arcs.len()) {
            let (source, target) = (spec.arcs[first].source, spec.arcs[first].target);
            budget.spend(leaving(source).len() * (20 + 4 * self.at_state[target].len()))?;
            for &other in leaving(source).iter().filter(|&&it| it != first) {
                if spec.mode == Mode::Seq {
                    if let (Some(one), Some(two)) = (onward(first, other), onward(other, first))
                        && spec.arcs[one].target == spec.arcs[two].target
                    {
                        classes.union(self.of_arc[other][0], self.of_arc[one][0]);
                    }
                } else if spec.step_of(first).is_within(spec.step_of(other)) && !spec.allow.any() {
                    for ((action, count), &unit) in
                        spec.step_of(other).iter().zip(&self.of_arc[other])
                    {
                        let after = self.at_state[target]
                            .iter()
                            .find(|&&it| self.list[it].action == action);
                        after
                            .filter(|_| count > spec.step_of(first).get(action))
                            .map(|&it| classes.union(unit, it));
                    }
                }
            }
        }
        Ok(Labelling((0..self.list.len()).map(|unit| classes.find(unit)).collect()))
    }

    /// The fewest copies that make the spec deterministic.
    pub fn coarsest(&self) -> Labelling {
        Labelling::by(self.list.iter().map(|unit| (unit.action, unit.repeats)))
    }

    /// The most that are of any use.
    pub fn finest(&self) -> Labelling {
        let is_kept: Vec<bool> =
            ids(self.of_action.len()).map(|it| !Draft::can_split(self.spec, it)).collect();
        let key = |(at, unit): (usize, &Unit)| match self.spec.mode {
            _ if is_kept[unit.action] => self.of_action[unit.action][0],
            Mode::Seq => at,
            _ => self.blocks.0[at],
        };
        Labelling::by(self.list.iter().enumerate().map(key)).and(&self.coarsest())
    }

    /// The copies beyond one for each action.
    pub fn surplus(&self, labelling: &Labelling) -> usize {
        labelling.copies().count() - self.of_action.iter().filter(|it| !it.is_empty()).count()
    }

    /// The units that share this one's copy.
    pub fn fellows(&self, labelling: &Labelling, unit: usize) -> Vec<usize> {
        let own = self.of_action[self.list[unit].action].iter().copied();
        own.filter(|&it| labelling.0[it] == labelling.0[unit]).collect()
    }

    /// With the action that each unit has there. The first copy is the action itself.
    pub fn draft(&self, labelling: &Labelling) -> (Draft, Vec<ActionId>) {
        let (mut draft, mut table) = (Draft::of(self.spec), StepTable::of(&self.spec.steps));
        let mut actions: Vec<ActionId> = self.list.iter().map(|it| it.action).collect();
        let mut new: Vec<usize> =
            labelling.copies().filter(|&it| self.of_action[actions[it]][0] != it).collect();
        new.sort_by_key(|&it| actions[it]);
        let copies = draft.copy_actions(&new.iter().map(|&it| actions[it]).collect::<Vec<_>>());
        new.into_iter().zip(copies).for_each(|(unit, copy)| actions[unit] = copy);
        (0..actions.len()).for_each(|unit| actions[unit] = actions[labelling.0[unit]]);
        for (arc, units) in draft.spec.arcs.iter_mut().zip(&self.of_arc) {
            if units.iter().any(|&it| actions[it] != self.list[it].action) {
                let items = self.spec.steps[arc.step].iter().zip(units);
                let step: Step = items.map(|((_, count), &unit)| (actions[unit], count)).collect();
                arc.step = table.intern(step.items());
            }
        }
        draft.spec.steps = table.into_steps();
        (draft, actions)
    }
}
