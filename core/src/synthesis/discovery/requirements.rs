//! What a spec asks beyond its closed states, in a form that holds whatever the membranes are.

use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, Mode, Problem};
use crate::synthesis::regions::setting::Setting;
use crate::synthesis::search::obligations::{extended, forbidden};

pub(super) struct Requirement {
    pub problem: Problem,
    /// A region for it lies with one of these actions.
    pub anchors: Vec<ActionId>,
    /// If there are any, it holds only where one of them shares a membrane with the anchor.
    pub mates: Vec<ActionId>,
}

pub(super) fn requirements(setting: &Setting, budget: &Budget) -> Outcome<Vec<Requirement>> {
    let (spec, mut all) = (setting.spec, Vec::new());
    for (state, step) in forbidden(setting, budget)? {
        let anchors = step.keys().collect();
        all.push(Requirement { problem: Problem::Block(state, step), anchors, mates: Vec::new() });
    }
    let is_maximal = matches!(spec.mode, Mode::Max | Mode::Lmax);
    for arc in spec.arcs.iter().filter(|arc| is_maximal && spec.open[arc.source]) {
        let step = &spec.steps[arc.step];
        budget.spend(400 * spec.actions.len())?;
        for action in setting.actions() {
            let may_rest = spec.mode == Mode::Lmax && step.get(action) == 0;
            all.extend(extended(setting, step, action).map(|larger| Requirement {
                problem: Problem::Block(arc.source, larger),
                anchors: vec![action],
                mates: step.keys().filter(|_| may_rest).collect(),
            }));
        }
    }
    let must_be_fed = setting.actions().filter(|_| spec.must_consume() && !spec.require.is_any());
    all.extend(must_be_fed.map(|it| Requirement {
        problem: Problem::Feed(it),
        anchors: vec![it],
        mates: Vec::new(),
    }));
    Ok(all)
}
