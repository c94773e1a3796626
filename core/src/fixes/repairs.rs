//! Titles for the repairs of an unrealisable spec.

use super::fixer::Fixer;
use super::plain::{dropping, removal};
use crate::budget::Outcome;
use crate::diagnostic::{enumerate, plural};
use crate::model::{Id, Point, Spec, StateId, StepId};
use crate::syntax::print;
use crate::synthesis::{Change, Failure, Repair, answers, repairs};

impl Fixer<'_> {
    pub(super) fn repair(&mut self, failure: usize) -> Outcome<()> {
        let Some(check) = self.analysis.spec_check(self.index) else { return Ok(()) };
        let Ok(decision) = &check.decision else { return Ok(()) };
        for repair in repairs(&check.spec, decision, failure, self.budget)? {
            self.offer_draft(
                title(&check.spec, &decision.failures, failure, &repair),
                &repair.draft,
            );
        }
        Ok(())
    }

    pub(super) fn answer_implied(&mut self, index: usize) -> Outcome<()> {
        let Some(check) = self.analysis.spec_check(self.index) else { return Ok(()) };
        let Ok(decision) = &check.decision else { return Ok(()) };
        for repair in answers(&check.spec, decision, index, self.budget)? {
            self.offer_draft(title(&check.spec, &[], 0, &repair), &repair.draft);
        }
        Ok(())
    }
}

fn title(old: &Spec, failures: &[Failure], index: usize, repair: &Repair) -> String {
    let (draft, new) = (&repair.draft, &repair.draft.spec);
    let state = |id: StateId| print::state(new, id).into_owned();
    let membrane = |id| print::id(new.membranes.name(id));
    let is_new = |id: StateId| id.index() >= old.states.len();
    let dropped = draft.is_dropped[..old.arcs.len()].iter().filter(|&&it| it).count();
    let added = draft.is_dropped[old.arcs.len()..].iter().filter(|&&it| !it).count();
    let losing = |own: usize| {
        if dropped > own {
            format!(", and {} after it", plural(dropped - own, "arc"))
        } else {
            String::new()
        }
    };
    let own = failures.get(index).map_or(&[][..], |it| &it.states);
    match repair.change {
        Change::AddArc(arc) => {
            let target = if is_new(new.arcs[arc].target) { ", to a new open state" } else { "" };
            format!("Add the missing step {}{target}", print::arc(new, &new.arcs[arc]))
        }
        Change::Complete(states) => {
            let place = if states == 1 { state(own[0]) } else { format!("{states} states") };
            let steps =
                if added == 1 { "missing step".into() } else { plural(added, "missing step") };
            match (added, dropped) {
                (_, 0) => format!("Add the {steps} at {place}"),
                (0, _) => format!(
                    "Drop the steps that are not maximal at {place} ({})",
                    plural(dropped, "arc")
                ),
                _ => format!("Add the {steps} at {place}, and drop {}", plural(dropped, "arc")),
            }
        }
        Change::Retarget(arc) => {
            let target = new.arcs[arc].target;
            let target = format!(
                "{}{}",
                if is_new(target) { "a new open state " } else { "" },
                state(target)
            );
            let lost = if dropped > 0 {
                format!(", and drop {}", plural(dropped, "arc"))
            } else {
                String::new()
            };
            format!("Retarget {} to {target}{lost}", print::arc(old, &old.arcs[arc]))
        }
        Change::Drop(arc) => {
            let rest =
                if old.runs.is_stated(arc) { losing(1) } else { ", and what follows it".into() };
            dropping(old, arc) + &rest
        }
        Change::Remove(run, position) => removal(old, run, position),
        Change::Weaken => {
            let only = |own: &Spec, other: &Spec| {
                let names = own.require.names().into_iter();
                names
                    .filter(|it| !other.require.names().contains(it))
                    .collect::<Vec<_>>()
                    .join(", ")
            };
            match (only(old, new), only(new, old)) {
                (gone, come) if come.is_empty() => format!("Stop requiring {gone}"),
                (gone, come) => format!("Require {come} instead of {gone}"),
            }
        }
        Change::Language => "Ask only for the same language".into(),
        Change::Accept => {
            let steps = draft.added_runs.iter().filter_map(|run| run.last());
            let step = |it: &Point<StepId>| print::point(new, it, |step| &new.steps[step]);
            format!("Accept {} as a new run", steps.map(step).collect::<String>())
        }
        Change::Relabel(arc) if !old.runs.is_stated(arc) => {
            format!("Extend the step to {}", print::bare_step(new, new.step_of(arc)))
        }
        Change::Relabel(arc) => format!("Extend the step to {}", print::arc(new, &new.arcs[arc])),
        Change::Merge(1) => {
            let class =
                failures.iter().find(|it| it.states.contains(&own[0])).map_or(own, |it| &it.states);
            format!("Merge states {}", enumerate(class.iter().map(|&it| state(it))))
        }
        Change::Merge(classes) => format!("Merge the states in all {classes} inseparable groups"),
        Change::Split(action) => {
            let copies =
                std::iter::once(&new.actions[action]).chain(&new.actions[old.actions.len()..]);
            let names: Vec<String> = copies.map(|it| print::name(&it.name).into_owned()).collect();
            format!("Split action {} into {}", names[0], enumerate(names.iter().cloned()))
        }
        Change::Move(action) => {
            format!(
                "Move action {} to {} {}",
                print::name(&new.actions[action].name),
                new.membranes.word(),
                membrane(new.home(action))
            )
        }
        Change::Nest(moved) => format!(
            "Nest membrane {} inside {}",
            membrane(moved),
            membrane(new.membranes.parent(moved).unwrap_or(moved))
        ),
        Change::Mode(mode) => format!("Switch to mode {}", mode.name()),
        Change::Allow(guards) => format!("Allow {}", guards.names().join(" and ")),
        Change::Restructure if old.membranes.declared => {
            format!(
                "Replace the given structure with {}",
                plural(new.membranes.count(), "discovered membrane")
            )
        }
        Change::Restructure => format!("Discover membranes ({} found)", new.membranes.count()),
    }
}
