//! The actions that the steps force into one membrane, and those that they force apart.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, Id, MembraneId, Mode, Step};
use crate::synthesis::failure::DiscoveryFailure;
use crate::synthesis::regions::setting::Setting;
use crate::synthesis::search::goals::Borders;
use crate::synthesis::search::shape;
use crate::union_find::UnionFind;

pub(super) struct Classes {
    /// The first `given` classes are the spec's membranes, in order, and may be empty.
    pub members: Vec<Vec<ActionId>>,
    pub given: usize,
    /// By action.
    pub class_of: Vec<usize>,
    pub apart: BTreeSet<(usize, usize)>,
    /// By class. A border step lies within one class, so no grouping changes these.
    pub borders: Vec<Borders>,
}

impl Classes {
    pub(super) fn of(
        setting: &Setting,
        keep_given: bool,
        budget: &Budget,
    ) -> Outcome<Result<Self, DiscoveryFailure>> {
        let (spec, graph) = (setting.spec, setting.graph());
        let mut together = UnionFind::new(spec.actions.len());
        match spec.mode {
            Mode::Seq => {}
            Mode::Lmax => join_by_minimal_steps(setting, &mut together, budget)?,
            // The steps are a product over membranes exactly if no minimal non-step spans two.
            Mode::Free | Mode::Max => {
                let shape =
                    shape::analyse(setting, &vec![MembraneId(0); spec.actions.len()], budget)?;
                let Borders { goals, crowds, .. } = shape.borders;
                goals.iter().for_each(|goal| join(&mut together, &goal.step, goal.action()));
                for crowd in crowds {
                    let border = crowd.top.border(budget)?;
                    border.iter().for_each(|step| join(&mut together, step, step.items()[0].0));
                }
            }
        }
        let given = if keep_given { spec.membranes.count() } else { 0 };
        let mut members = vec![Vec::new(); given];
        for set in together.sets() {
            let set: Vec<ActionId> = set.into_iter().map(ActionId::new).collect();
            let mut located = set
                .iter()
                .filter_map(|&it| Some((it, spec.actions[it].home.filter(|_| keep_given)?)));
            match located.next() {
                None => members.push(set),
                Some((first, home)) => match located.find(|other| other.1 != home) {
                    Some((other, _)) => return Ok(Err(DiscoveryFailure::Together(first, other))),
                    None => members[home].extend(set),
                },
            }
        }
        let mut class_of = vec![0; spec.actions.len()];
        for (class, actions) in members.iter().enumerate() {
            actions.iter().for_each(|&action| class_of[action] = class);
        }

        let homes: Vec<MembraneId> = class_of.iter().map(|&class| MembraneId::new(class)).collect();
        let shape = shape::analyse(setting, &homes, budget)?;
        if let Some((state, failure)) = shape.failures.into_iter().next() {
            return Ok(Err(DiscoveryFailure::Shape(state, failure)));
        }
        let borders = shape.borders.split(members.len(), |action| class_of[action]);

        // Under `lmax`, two classes that act at one closed state also act alone there.
        let mut apart = BTreeSet::new();
        for &state in graph.order.iter().filter(|&&it| spec.mode == Mode::Lmax && !spec.open[it]) {
            let actions = graph.leaving(state).iter().flat_map(|edge| spec.steps[edge.step].keys());
            let active: BTreeSet<usize> = actions.map(|action| class_of[action]).collect();
            budget.spend(20 * active.len() * active.len())?;
            apart.extend(active.iter().flat_map(|&a| active.range(a + 1..).map(move |&b| (a, b))));
        }
        Ok(Ok(Self { members, given, class_of, apart, borders }))
    }
}

fn join(together: &mut UnionFind, step: &Step, with: ActionId) {
    for action in step.keys() {
        together.union(action.index(), with.index());
    }
}

/// Under `lmax` a minimal step lies in one membrane, and two lie in different ones exactly if their
/// sum is a step too.
fn join_by_minimal_steps(
    setting: &Setting,
    together: &mut UnionFind,
    budget: &Budget,
) -> Outcome<()> {
    let graph = setting.graph();
    for &state in graph.order.iter().filter(|&&it| !setting.spec.open[it]) {
        let mut steps: Vec<&Step> =
            graph.leaving(state).iter().map(|edge| &graph.steps[edge.step]).collect();
        steps.sort_by_key(|step| step.size());
        let listed: FxHashSet<&Step> = steps.iter().copied().collect();
        let mut minimal: Vec<&Step> = Vec::new();
        for step in steps {
            budget.spend(50 + 10 * minimal.len())?;
            if minimal.iter().any(|smaller| smaller.is_within(step)) {
                continue;
            }
            let first = step.items()[0].0;
            join(together, step, first);
            for other in &minimal {
                let are_apart =
                    together.find(first.index()) != together.find(other.items()[0].0.index());
                if are_apart && !listed.contains(&step.iter().chain(other.iter()).collect::<Step>())
                {
                    join(together, other, first);
                }
            }
            minimal.push(step);
        }
    }
    Ok(())
}
