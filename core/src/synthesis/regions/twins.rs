//! The states that all regions of one scope mark alike, found for every state at once.
//!
//! One slip can fail thousands of states, and a linear program for each would take minutes. Enough
//! initial tokens make any effect a region, so only the effects matter here: none for a distant
//! action, and no negative one for a neighbour. That cone spans the space in which the neighbours
//! that can never give have no effect either.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::effects::Effects;
use super::graph::Graph;
use super::region::Scope;
use super::states::Rank;
use crate::budget::{Budget, Outcome, ensure_table};
use crate::linear::{Accumulator, Constraint, Int, Program, Solution, Sparse, entry};
use crate::model::{ActionId, Id, StateId, Step, ids};

pub struct Twins {
    /// By rank.
    class_of: Vec<u32>,
    classes: usize,
}

impl Twins {
    pub(super) fn of(
        graph: &Graph,
        whole: &Effects,
        scope: &Scope,
        budget: &Budget,
    ) -> Outcome<Self> {
        let mut still: Vec<ActionId> =
            ids(graph.actions).filter(|&it| !scope.may_give(it)).collect();
        let mut own = match still.is_empty() {
            true => None,
            false => Some(whole.without(graph, &still, budget)?),
        };
        let barren = barren_neighbours(own.as_ref().unwrap_or(whole), scope, budget)?;
        if !barren.is_empty() {
            still.extend(barren);
            own = Some(whole.without(graph, &still, budget)?);
        }
        Self::in_space(graph, own.as_ref().unwrap_or(whole), budget)
    }

    /// About the work for [`Twins::of`].
    pub(super) fn cost(graph: &Graph) -> u64 {
        (60 * graph.states() + 400 * graph.actions + 2 * graph.edges.len()) as u64
    }

    /// Two states are twins if their tokens are the same form in the coordinates.
    fn in_space(graph: &Graph, effects: &Effects, budget: &Budget) -> Outcome<Self> {
        let (mut forms, mut terms) = (Vec::<Arc<Sparse>>::new(), 0);
        let (mut numbers, mut successors) = (FxHashMap::default(), FxHashMap::default());
        let (mut class_of, mut sum) = (vec![0; graph.states()], Accumulator::default());
        budget.spend(20 * graph.states())?;
        for &state in &graph.order {
            // Twins that take the same step are twins again.
            let way =
                graph.parent(state).map(|it| (class_of[graph.ranking.rank(it.source)], it.step));
            if let Some(&class) = way.and_then(|way| successors.get(&way)) {
                class_of[graph.ranking.rank(state)] = class;
                continue;
            }
            match way {
                None => budget.spend(effects.add_state(graph, state, 1, &mut sum))?,
                Some((class, step)) => {
                    sum.add(&Int::ONE, &forms[class as usize]);
                    let items = graph.steps[step].iter();
                    budget.spend(items.map(|(it, n)| effects.add_action(it, n, &mut sum)).sum())?;
                }
            }
            let form = Arc::new(sum.take());
            budget.spend(100 + 20 * form.len())?;
            let class = *numbers.entry(form.clone()).or_insert_with(|| {
                terms += form.len();
                forms.push(form);
                forms.len() as u32 - 1
            });
            ensure_table(terms, 4)?;
            successors.extend(way.map(|way| (way, class)));
            class_of[graph.ranking.rank(state)] = class;
        }
        Ok(Self { class_of, classes: forms.len() })
    }

    pub fn class(&self, rank: Rank) -> usize {
        self.class_of[rank] as usize
    }

    pub fn are_twins(&self, graph: &Graph, a: StateId, b: StateId) -> bool {
        self.class(graph.ranking.rank(a)) == self.class(graph.ranking.rank(b))
    }

    /// By class: whether some member lists a step that holds this one. No region blocks it there.
    pub fn enabling(&self, graph: &Graph, step: &Step, budget: &Budget) -> Outcome<Vec<bool>> {
        let mut is_enabled = vec![false; self.classes];
        let lists = step.keys().map(|action| &graph.steps_with[action]);
        for &(listed, _) in lists.min_by_key(|it| it.len()).into_iter().flatten() {
            let holds = step.is_within(&graph.steps[listed]);
            let sources = if holds { graph.sources(listed) } else { &[] };
            budget.spend(20 + 2 * sources.len())?;
            sources.iter().for_each(|&rank| is_enabled[self.class(rank as Rank)] = true);
        }
        Ok(is_enabled)
    }
}

/// The neighbours whose effect is not zero in the space, but is wherever no neighbour's is negative.
fn barren_neighbours(effects: &Effects, scope: &Scope, budget: &Budget) -> Outcome<Vec<ActionId>> {
    let form = |action: ActionId| &effects.forms[action.index()];
    let mut doubtful = scope.givers.clone();
    doubtful.retain(|&action| !scope.may_take(action) && !form(action).is_empty());
    let mut cone = Program::new(Arc::default());
    for &action in &doubtful {
        cone.add(Constraint { terms: form(action).clone(), constant: Int::ZERO });
    }
    // Each round finds a place that some doubtful neighbour gives to.
    let mut sum = Accumulator::default();
    while !doubtful.is_empty() {
        let work: usize = doubtful.iter().map(|&it| effects.add_action(it, 1, &mut sum)).sum();
        budget.spend(2 * work + cone.size())?;
        let mut program = cone.clone();
        program.add(Constraint { terms: sum.take(), constant: (-1).into() });
        let Solution::Optimal(point) = program.solve(budget)? else { break };
        doubtful.retain(|&action| {
            let mut effect = Int::ZERO;
            for (at, share) in form(action) {
                effect.add_product(share, entry(&point.numerators, *at).unwrap_or(&Int::ZERO));
            }
            effect.is_zero()
        });
    }
    Ok(doubtful)
}
