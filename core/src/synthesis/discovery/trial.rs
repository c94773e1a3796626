//! Tests a layout, and learns from its failures.

use super::classes::Classes;
use super::layout::Layout;
use super::proposals::{Lesson, Relation};
use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, MembraneId};
use crate::synthesis::failure::DiscoveryFailure;
use crate::synthesis::regions::partition::Partition;
use crate::synthesis::regions::setting::Setting;
use crate::synthesis::regions::{Aim, Demand, Region, Scope};
use crate::synthesis::search::closure::{Until, close};
use crate::synthesis::search::separation::separate;

pub(super) enum Verdict {
    Holds,
    /// What any layout must do to avoid the failures found, and the first of them.
    Fails(Vec<Lesson>, DiscoveryFailure),
}

/// What one class may do to a region.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Right {
    Nothing,
    Give,
    GiveAndTake,
}

pub(super) struct Trial<'a> {
    setting: &'a Setting<'a>,
    classes: &'a Classes,
    /// For each class, sets of regions that meet all its goals.
    closers: Vec<Vec<Vec<Region>>>,
    separators: Vec<Region>,
}

impl<'a> Trial<'a> {
    pub(super) fn new(setting: &'a Setting, classes: &'a Classes) -> Self {
        Self {
            setting,
            classes,
            closers: vec![Vec::new(); classes.members.len()],
            separators: Vec::new(),
        }
    }

    pub(super) fn test(
        &mut self,
        layout: &Layout,
        learn: bool,
        budget: &Budget,
    ) -> Outcome<Verdict> {
        let (space, allow) = (&self.setting.space, self.setting.spec.allow);
        let (mut lessons, mut first) = (Vec::new(), None);
        let mut used = Vec::new();
        for class in 0..layout.group.len() {
            budget.spend(20 * self.setting.spec.actions.len())?;
            let rights = rights(layout, layout.group[class]);
            let scope = self.scope(&rights);
            let closers = &self.closers[class];
            if let Some(at) =
                closers.iter().position(|regions| regions.iter().all(|it| scope.admits(it)))
            {
                used.push((class, at));
                continue;
            }
            let known = closers.iter().flatten().filter(|it| scope.admits(it)).cloned().collect();
            let closure = close(
                space,
                &scope,
                &self.classes.borders[class],
                known,
                allow,
                Until::FirstFailure,
                budget,
            )?;
            if let Some((state, step)) = closure.failures.into_iter().next() {
                if learn {
                    lessons.push(self.lesson(
                        &[class],
                        &rights,
                        &Demand::blocking(state, &step, allow),
                        budget,
                    )?);
                }
                first.get_or_insert(DiscoveryFailure::Unblockable(state, step));
            } else {
                used.push((class, closers.len()));
                self.closers[class].push(closure.regions);
            }
        }
        if let Some(failure) = first {
            return Ok(Verdict::Fails(lessons, failure));
        }

        let scopes: Vec<Scope> =
            layout.groups().map(|group| self.scope(&rights(layout, group))).collect();
        let mut alike = Partition::whole(&space.graph.ranking);
        let separators =
            self.separators.iter().filter(|it| scopes.iter().any(|scope| scope.admits(it)));
        for region in
            used.iter().flat_map(|&(class, at)| &self.closers[class][at]).chain(separators)
        {
            alike.refine(&region.tokens, budget)?;
        }
        let separation = separate(space, &scopes, alike, Until::FirstFailure, budget)?;
        self.separators.extend(separation.regions);
        let Some(&[a, b]) = separation.inseparable.first().map(Vec::as_slice) else {
            return Ok(Verdict::Holds);
        };
        // A separating region may lie with any class, so any of them may gain what it takes.
        let mut lesson = Lesson::new();
        for group in layout.groups().filter(|_| learn) {
            let members: Vec<usize> =
                (0..layout.group.len()).filter(|&class| layout.group[class] == group).collect();
            lesson.extend(self.lesson(
                &members,
                &rights(layout, group),
                &Demand::separating(a, b),
                budget,
            )?);
        }
        Ok(Verdict::Fails(vec![lesson], DiscoveryFailure::Inseparable(a, b)))
    }

    fn scope(&self, rights: &[Right]) -> Scope {
        let having = |least: Right| {
            self.setting
                .actions()
                .filter(|&it| rights[self.classes.class_of[it]] >= least)
                .collect()
        };
        Scope {
            home: MembraneId(0),
            takers: having(Right::GiveAndTake),
            givers: having(Right::Give),
        }
    }

    /// No region with the `given` rights meets any of `ways`. Widens the rights as far as that stays
    /// so; one of `anchors` must then get one of the rights that are still withheld.
    fn lesson(
        &self,
        anchors: &[usize],
        given: &[Right],
        ways: &[Demand],
        budget: &Budget,
    ) -> Outcome<Lesson> {
        let solve = |rights: &[Right]| {
            let mut solver = self.setting.space.solver(&self.scope(rights), Aim::Lightest);
            solver.solve_any(ways, budget)?.exact()
        };
        let mut rights = vec![Right::GiveAndTake; given.len()];
        let mut withheld = Vec::new();
        while let Some(region) = solve(&rights)? {
            let beyond = |action: ActionId, right: Right| {
                Some(self.classes.class_of[action]).filter(|&it| given[it] < right)
            };
            let taker = region
                .takes
                .keys()
                .find_map(|it| Some((beyond(it, Right::GiveAndTake)?, Right::Give)));
            let giver = || {
                region.gives.keys().find_map(|it| Some((beyond(it, Right::Give)?, Right::Nothing)))
            };
            let Some((class, lowered)) = taker.or_else(giver) else { break };
            rights[class] = lowered;
            withheld.push(class);
        }
        for &class in withheld.iter().rev().skip(1) {
            let lowered = rights[class];
            rights[class] =
                if lowered == Right::Nothing { Right::Give } else { Right::GiveAndTake };
            if solve(&rights)?.is_some() {
                rights[class] = lowered;
            }
        }
        let needed = rights.iter().enumerate().filter_map(|(class, right)| match right {
            Right::Nothing => Some((Relation::Near, class)),
            Right::Give => Some((Relation::Same, class)),
            Right::GiveAndTake => None,
        });
        Ok(needed
            .flat_map(|(relation, class)| {
                anchors.iter().map(move |&anchor| (relation, anchor, class))
            })
            .collect())
    }
}

/// What each class may do to a region that lies in the membrane `group`.
fn rights(layout: &Layout, group: usize) -> Vec<Right> {
    let right = |&other: &usize| match other {
        _ if other == group => Right::GiveAndTake,
        _ if layout.neighbours[group].contains(&other) => Right::Give,
        _ => Right::Nothing,
    };
    layout.group.iter().map(right).collect()
}
