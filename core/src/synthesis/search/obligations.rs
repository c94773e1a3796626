//! What must be blocked although a state need not list all its steps: whatever a `!` forbids, and
//! whatever would keep a listed step from being maximal.

use super::goals::{Borders, Choice, Gathered};
use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, Mode, StateId, Step, StepId, ids};
use crate::synthesis::regions::setting::Setting;
use crate::synthesis::regions::states::{Rank, StateSet};

pub fn add_obligations(setting: &Setting, borders: &mut Borders, budget: &Budget) -> Outcome<()> {
    let (spec, graph) = (setting.spec, setting.graph());
    let mut collector = Collector { setting, goals: Gathered::default(), choices: Vec::new() };
    for (state, step) in forbidden(setting, budget)? {
        collector.add(&step, &graph.ranking.set([state]));
    }
    for id in
        ids::<StepId>(spec.steps.len()).filter(|_| matches!(spec.mode, Mode::Max | Mode::Lmax))
    {
        let sources = graph.sources(id).iter().map(|&rank| rank as Rank);
        let open = StateSet::of(sources.filter(|&it| spec.open[graph.ranking.state(it)]).collect());
        for home in spec.membranes.ids().filter(|_| !open.is_empty()) {
            let own = spec.steps[id].restricted(|it| spec.home(it) == home);
            for &action in setting
                .actions_in(home)
                .iter()
                .filter(|_| spec.mode == Mode::Max || !own.is_empty())
            {
                budget
                    .spend(200 + open.words().len() * if spec.allow.any() { 2_000 } else { 20 })?;
                extended(setting, &own, action)
                    .into_iter()
                    .for_each(|it| collector.add(&it, &open));
            }
        }
    }
    collector.finish(borders);
    Ok(())
}

/// The step with one more of the action, as far as that can be blocked.
pub fn extended(setting: &Setting, step: &Step, action: ActionId) -> Option<Step> {
    match setting.space.counts_tokens() {
        true => Some(step.adjusted(action, 1)),
        false => (step.get(action) == 0).then(|| Step::single(action)),
    }
}

/// What each `!` asks for, where the mode or the state's closure does not see to it.
pub fn forbidden(setting: &Setting, budget: &Budget) -> Outcome<Vec<(StateId, Step)>> {
    let (spec, mut all) = (setting.spec, Vec::new());
    for (state, forbidden) in &spec.runs.forbidden {
        let steps = match forbidden.is_empty() {
            true => setting.actions().map(Step::single).collect(),
            false => Vec::from_iter(
                (spec.mode != Mode::Seq || forbidden.size() == 1).then(|| forbidden.clone()),
            ),
        };
        let edges = setting.graph().leaving(*state);
        budget.spend(steps.len() * (200 + 10 * edges.len()))?;
        let is_listed =
            |step: &Step| edges.iter().any(|edge| step.is_within(&spec.steps[edge.step]));
        all.extend(
            steps
                .into_iter()
                .filter(|it| spec.open[*state] || is_listed(it))
                .map(|it| (*state, it)),
        );
    }
    Ok(all)
}

/// Any step to be blocked at these states.
pub fn blocking(setting: &Setting, step: &Step, states: &StateSet) -> Borders {
    let mut collector = Collector { setting, goals: Gathered::default(), choices: Vec::new() };
    let mut borders = Borders::default();
    collector.add(step, states);
    collector.finish(&mut borders);
    borders
}

struct Collector<'a> {
    setting: &'a Setting<'a>,
    goals: Gathered,
    choices: Vec<Choice>,
}

impl Collector<'_> {
    fn add(&mut self, step: &Step, states: &StateSet) {
        let (spec, graph) = (self.setting.spec, self.setting.graph());
        let mut parts: Vec<Step> = match self.setting.space.counts_tokens() {
            true => step
                .keys()
                .map(|own| step.restricted(|it| spec.home(it) == spec.home(own)))
                .collect(),
            false => step.keys().map(Step::single).collect(),
        };
        parts.sort_unstable();
        parts.dedup();
        if parts.len() == 1 && (!spec.allow.any() || step.only().is_some()) {
            return self.goals.add(step, states.iter());
        }
        for rank in states.ranks() {
            let (state, mut own) = (graph.ranking.state(rank), parts.clone());
            let guardable =
                step.keys().filter(|&it| spec.allow.any() && !graph.occurs_at(it, state));
            own.extend(guardable.map(Step::single).filter(|it| !parts.contains(it)));
            match own.len() {
                1 => self.goals.add_state(step, rank),
                _ => self.choices.push(Choice { state, step: step.clone(), parts: own }),
            }
        }
    }

    fn finish(self, borders: &mut Borders) {
        borders.goals.extend(self.goals.into_goals());
        borders.choices.extend(self.choices);
    }
}
