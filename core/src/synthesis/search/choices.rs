//! Settles each choice by one of its parts: a plain one if possible, and a known region's if possible.

use super::closure::Until;
use super::found::Found;
use super::goals::{Choice, Gathered};
use crate::budget::{Budget, Outcome};
use crate::model::{Guards, Problem, Step};
use crate::synthesis::regions::setting::{Setting, Solvers};
use crate::synthesis::regions::{Aim, Answer, Demand, Question, Region};

/// The chosen parts join the goals that were learnt.
pub fn choose(
    setting: &Setting,
    choices: &[Choice],
    found: &mut Found,
    allow: Guards,
    until: Until,
    budget: &Budget,
) -> Outcome<()> {
    let (mut solvers, mut chosen) = (setting.solvers(Aim::Emptiest), Gathered::default());
    for choice in choices {
        let mut chooser = Chooser { setting, solvers: &mut solvers, found, choice, budget };
        let part = match chooser.part(Guards::default())? {
            None if allow.any() => chooser.part(allow)?,
            plain => plain,
        };
        if let Some(part) = part {
            chosen.add_state(part, setting.graph().ranking.rank(choice.state));
            continue;
        }
        found.unblockable.push((choice.state, choice.step.clone()));
        if until == Until::FirstFailure {
            let problem = Problem::Block(choice.state, choice.step.clone());
            found.refusal =
                Some(solvers.refusal(Question::new(setting.graph(), problem, allow), budget)?);
            break;
        }
    }
    found.learnt.extend(chosen.into_goals());
    found.guarded.sort_unstable();
    found.guarded.dedup();
    Ok(())
}

struct Chooser<'a, 's, 'c> {
    setting: &'s Setting<'s>,
    solvers: &'a mut Solvers<'s>,
    found: &'a mut Found,
    choice: &'c Choice,
    budget: &'a Budget,
}

impl<'c> Chooser<'_, '_, 'c> {
    /// A part that is blocked by these guards, or by tokens if there are none.
    fn part(&mut self, guards: Guards) -> Outcome<Option<&'c Step>> {
        let (setting, Choice { state, parts, .. }) = (self.setting, self.choice);
        let home = |part: &Step| setting.spec.home(part.items()[0].0);
        let parts = parts.iter().filter(|part| !guards.any() || part.only().is_some());
        let blocks = |region: &Region, part: &Step| match part.only().filter(|_| guards.any()) {
            Some(it) => {
                region.home == home(part)
                    && region.guards(*state, region.range(setting.graph(), it), guards)
            }
            None => region.blocks(*state, part),
        };
        let cost = if guards.any() { 40 + setting.graph().states() / 8 } else { 20 };
        let Found { regions, unused, guarded, is_oversized, .. } = &mut *self.found;
        let mut blocked = None;
        for part in parts.clone() {
            self.budget.spend(cost * (1 + regions.len() + unused.len()))?;
            if !regions.iter().any(|it| blocks(it, part)) {
                let Some(at) = unused.iter().position(|it| blocks(it, part)) else { continue };
                regions.push(unused.remove(at));
            }
            blocked = Some(part);
            break;
        }
        for part in parts {
            if blocked.is_some() {
                break;
            }
            let ways = match guards.any() {
                true => Demand::guarding(*state, part, guards),
                false => vec![Demand::Block(*state, part.clone())],
            };
            match self.solvers.of(home(part)).solve_any(&ways, self.budget)? {
                Answer::Oversized => (*is_oversized, blocked) = (true, Some(part)),
                answer => {
                    blocked = answer.exact()?.map(|region| regions.push(region)).and(Some(part))
                }
            }
        }
        guarded.extend(blocked.and_then(Step::only).filter(|_| guards.any()));
        Ok(blocked)
    }
}
