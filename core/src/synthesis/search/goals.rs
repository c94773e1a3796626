//! The steps to be blocked and where, and which of them some given places leave unblocked.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::border::{Stock, Top};
use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, Count, Guards, Id, StateId, Step, StepTable};
use crate::synthesis::regions::states::{Rank, Ranking, StateSet};
use crate::synthesis::regions::tokens::Tokens;

/// The states of crowds that are worth a task of their own.
const STATES_PER_TASK: usize = 16;
/// With more actions than this at a state, a membrane's border there is searched and not listed.
const CROWD: usize = 16;

/// All that must be blocked.
#[derive(Clone, Debug, Default)]
pub struct Borders {
    /// Single actions come first, in order.
    pub goals: Vec<Goal>,
    pub crowds: Vec<Crowd>,
    pub choices: Vec<Choice>,
}

/// A step that must not be enabled at a state, where blocking any one of several parts will do.
#[derive(Clone, Debug)]
pub struct Choice {
    pub state: StateId,
    pub step: Step,
    /// Each lies in one membrane. A single action may be one only for the sake of its guards.
    pub parts: Vec<Step>,
}

impl Borders {
    pub fn is_empty(&self) -> bool {
        self.goals.is_empty() && self.crowds.is_empty() && self.choices.is_empty()
    }

    /// One part for each of `count` groups of actions. No goal spans two, and choices are left out.
    pub fn split(&self, count: usize, group: impl Fn(ActionId) -> usize) -> Vec<Borders> {
        let mut parts = vec![Borders::default(); count];
        self.goals.iter().for_each(|it| parts[group(it.action())].goals.push(it.clone()));
        self.crowds.iter().for_each(|it| parts[group(it.action())].crowds.push(it.clone()));
        parts
    }

    /// The choices, and the rest where `keep` accepts one action of the step.
    pub fn restricted(mut self, keep: impl Fn(ActionId) -> bool) -> Borders {
        self.goals.retain(|it| keep(it.action()));
        self.crowds.retain(|it| keep(it.action()));
        self
    }

    /// The goals whose step is one of these actions alone.
    pub fn of_actions(&self, actions: &[ActionId]) -> Vec<Goal> {
        let actions: FxHashSet<ActionId> = actions.iter().copied().collect();
        let is_wanted = |goal: &&Goal| goal.step.only().is_some_and(|it| actions.contains(&it));
        self.goals.iter().filter(is_wanted).cloned().collect()
    }

    /// Adds the border of each Top at its states: one goal for each step, or a crowd.
    pub fn add_tops(
        &mut self,
        tops: impl Iterator<Item = (Arc<Top>, StateSet)>,
        budget: &Budget,
    ) -> Outcome<()> {
        let mut goals = Gathered::default();
        for (top, states) in tops {
            if top.actions().len() > CROWD {
                self.crowds.push(Crowd { top, states: Arc::new(states) });
                continue;
            }
            for step in top.border(budget)? {
                budget.spend(100 + 20 * states.words().len())?;
                goals.add(&step, states.iter());
            }
        }
        self.goals.extend(goals.into_goals());
        Ok(())
    }

    /// The same at these states alone.
    pub fn at(&self, states: &StateSet, ranking: &Ranking) -> Borders {
        let within = |own: &mut Arc<StateSet>| {
            *own =
                Arc::new(states.iter().map(|(word, bits)| (word, bits & own.word(word))).collect());
        };
        let mut part = self.clone();
        part.goals.iter_mut().for_each(|goal| within(&mut goal.states));
        part.crowds.iter_mut().for_each(|crowd| within(&mut crowd.states));
        part.choices.retain(|choice| states.contains(ranking.rank(choice.state)));
        part
    }
}

/// Goals in the making: one for each step, with all the states that it is given.
#[derive(Default)]
pub struct Gathered {
    steps: StepTable,
    words: Vec<Vec<(u32, u64)>>,
}

impl Gathered {
    pub fn add(&mut self, step: &Step, words: impl Iterator<Item = (u32, u64)>) {
        let goal = self.steps.intern(step.items()).index();
        self.words.resize_with(self.words.len().max(goal + 1), Vec::new);
        self.words[goal].extend(words);
    }

    pub fn add_state(&mut self, step: &Step, rank: Rank) {
        self.add(step, StateSet::of(vec![rank]).iter());
    }

    pub fn into_goals(self) -> impl Iterator<Item = Goal> {
        self.steps.into_steps().into_iter().zip(self.words).map(|(step, mut words)| {
            words.sort_unstable_by_key(|word| word.0);
            Goal::new(step, words.into_iter().collect())
        })
    }
}

/// A multiset over one membrane's actions, and the states where it must not be enabled.
#[derive(Clone, Debug)]
pub struct Goal {
    pub step: Step,
    pub states: Arc<StateSet>,
    /// These are left out of `states`. A single action must be blocked nearly everywhere, so all
    /// such goals share one set, and each names where its action occurs.
    pub except: Option<Arc<StateSet>>,
}

/// One connection that can stop a step: the step needs at least so many tokens, or else fewer.
#[derive(Clone, Copy)]
pub struct Blocker<'a> {
    pub tokens: &'a Tokens,
    /// Positive.
    pub threshold: Count,
    pub is_inhibitor: bool,
}

impl<'a> Blocker<'a> {
    pub fn needing(tokens: &'a Tokens, threshold: Count) -> Self {
        Self { tokens, threshold, is_inhibitor: false }
    }

    /// The strictest allowed guards for an action that occurs with this range of tokens.
    pub fn guards(
        tokens: &'a Tokens,
        range: Option<(Count, Count)>,
        allow: Guards,
    ) -> impl Iterator<Item = Self> {
        let promoter = range.filter(|it| allow.promoters && it.0 > 0).map(|it| (it.0, false));
        let inhibitor = range.filter(|_| allow.inhibitors).map(|it| (it.1 + 1, true));
        let guards = promoter.into_iter().chain(inhibitor);
        guards.map(move |(threshold, is_inhibitor)| Self { tokens, threshold, is_inhibitor })
    }

    /// The states of one word where it lets the step through.
    #[inline]
    pub fn passes(&self, word: u32) -> u64 {
        let enough = self.tokens.at_least(word, self.threshold);
        if self.is_inhibitor { !enough } else { enough }
    }
}

impl Goal {
    pub fn new(step: Step, states: StateSet) -> Self {
        Self { step, states: Arc::new(states), except: None }
    }

    /// Some action of the step; all of them share a membrane.
    pub fn action(&self) -> ActionId {
        self.step.items()[0].0
    }

    /// The goal's states where none of the blockers stops the step, word by word.
    pub fn unblocked<'a>(
        &'a self,
        blockers: &'a [Blocker],
    ) -> impl DoubleEndedIterator<Item = (u32, u64)> + 'a {
        let left = |&word: &u32| {
            let except = self.except.as_ref().map_or(0, |it| it.word(word));
            let own = self.states.word(word) & !except;
            let pass = |bits, it: &Blocker| Some(bits & it.passes(word)).filter(|&bits| bits != 0);
            Some((word, blockers.iter().try_fold(own, pass).filter(|&bits| bits != 0)?))
        };
        self.words(blockers).iter().filter_map(left)
    }

    /// The units of work for all of [`Goal::unblocked`].
    pub fn cost(&self, blockers: &[Blocker]) -> usize {
        20 + (self.words(blockers).len() + 4) * (8 + 2 * blockers.len())
    }

    /// The shortest list of words that has all unblocked states.
    fn words<'a>(&'a self, blockers: &'a [Blocker]) -> &'a [u32] {
        let lists = blockers.iter().filter(|it| !it.is_inhibitor).map(|it| it.tokens.words());
        lists.fold(self.states.words(), |best, it| if it.len() < best.len() { it } else { best })
    }
}

/// States where so many actions of one membrane occur that their border is not listed: a thousand
/// rivals have half a million pairs. It is searched instead, past what is blocked already.
#[derive(Clone, Debug)]
pub struct Crowd {
    pub top: Arc<Top>,
    pub states: Arc<StateSet>,
}

impl Crowd {
    pub fn action(&self) -> ActionId {
        self.top.actions()[0]
    }
}

/// Some places, indexed by the actions that take from them.
#[derive(Default)]
pub struct Inputs<'a> {
    places: Vec<(&'a Tokens, &'a Step)>,
    by_action: FxHashMap<ActionId, Vec<(usize, Count)>>,
}

impl<'a> Inputs<'a> {
    /// Each place is its σ and ω.
    pub fn new(places: impl IntoIterator<Item = (&'a Tokens, &'a Step)>) -> Self {
        let mut inputs = Self { places: places.into_iter().collect(), ..Self::default() };
        for (place, (_, takes)) in inputs.places.iter().enumerate() {
            for (action, weight) in takes.iter() {
                inputs.by_action.entry(action).or_default().push((place, weight));
            }
        }
        inputs
    }

    fn of(&self, action: ActionId) -> &[(usize, Count)] {
        self.by_action.get(&action).map_or(&[], Vec::as_slice)
    }

    pub fn blockers(&self, step: &Step) -> Vec<Blocker<'a>> {
        let mut places: Vec<usize> =
            step.keys().flat_map(|it| self.of(it)).map(|it| it.0).collect();
        places.sort_unstable();
        places.dedup();
        let places = places.into_iter().map(|place| self.places[place]);
        places.map(|(tokens, takes)| Blocker::needing(tokens, step.dot(takes))).collect()
    }

    /// Up to `most` unblocked steps at each state of each crowd.
    pub fn in_crowds(&self, crowds: &[Crowd], most: usize, budget: &Budget) -> Outcome<Vec<Goal>> {
        let states: Vec<(&Crowd, Rank)> = crowds
            .iter()
            .flat_map(|crowd| crowd.states.ranks().map(move |it| (crowd, it)))
            .collect();
        let search = |&(crowd, rank): &(&Crowd, Rank)| {
            let steps = self.unblocked(crowd, rank, most, budget)?.into_iter();
            Ok(steps.map(|step| Goal::new(step, StateSet::of(vec![rank]))).collect::<Vec<_>>())
        };
        let found: Vec<Vec<Goal>> =
            states.par_iter().with_min_len(STATES_PER_TASK).map(search).collect::<Outcome<_>>()?;
        Ok(found.into_iter().flatten().collect())
    }

    /// Up to `most` steps of a crowd's border that the places enable at one of its states. They come
    /// in an order that does not depend on the places.
    pub fn unblocked(
        &self,
        crowd: &Crowd,
        at: Rank,
        most: usize,
        budget: &Budget,
    ) -> Outcome<Vec<Step>> {
        let (mut stock, mut slots) = (Stock::default(), FxHashMap::default());
        for &action in crowd.top.actions() {
            let mut slot = |place: usize| {
                *slots
                    .entry(place)
                    .or_insert_with(|| stock.add_place(self.places[place].0.at_rank(at)))
            };
            let inputs = self.of(action).iter().map(|&(place, weight)| (slot(place), weight));
            let inputs = inputs.collect();
            stock.add_action(inputs);
        }
        crowd.top.border_within(stock, most, budget)
    }
}
