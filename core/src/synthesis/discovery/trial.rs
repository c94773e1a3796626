//! Tests a layout, and learns from its failures.

use rustc_hash::FxHashMap;

use super::classes::Classes;
use super::layout::Layout;
use super::proposals::{Lesson, Relation};
use super::requirements::Requirement;
use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, MembraneId, Problem};
use crate::synthesis::regions::setting::Setting;
use crate::synthesis::regions::{Aim, Question, Refusal, Region, Scope};
use crate::synthesis::search::closure::{Until, close};
use crate::synthesis::search::separation::separate;

pub(super) enum Verdict {
    Holds,
    /// What any layout must do to avoid the failures found, and the first of them.
    Fails(Vec<Lesson>, Refusal),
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
    requirements: &'a [Requirement],
    /// For each class, sets of regions that meet all its goals.
    closers: Vec<Vec<Vec<Region>>>,
    separators: Vec<Region>,
    /// Regions that have met obligations.
    blockers: Vec<Region>,
}

impl<'a> Trial<'a> {
    pub(super) fn new(
        setting: &'a Setting,
        classes: &'a Classes,
        requirements: &'a [Requirement],
    ) -> Self {
        Self {
            setting,
            classes,
            requirements,
            closers: vec![Vec::new(); classes.members.len()],
            separators: Vec::new(),
            blockers: Vec::new(),
        }
    }

    /// Without `learn`, a failure comes with no lesson, and is one that every layout has if this one
    /// is a single membrane.
    pub(super) fn test(
        &mut self,
        layout: &Layout,
        learn: bool,
        budget: &Budget,
    ) -> Outcome<Verdict> {
        // First each class must block its own borders. All are tried, as each failure is a lesson.
        let (mut lessons, mut first, mut used) = (Vec::new(), None, Vec::new());
        for class in 0..layout.group.len() {
            let rights = rights(layout, layout.group[class]);
            match self.close_class(class, &rights, budget)? {
                Ok(at) => used.push((class, at)),
                Err(refusal) => {
                    if learn {
                        lessons.push(self.lesson(&[class], &rights, &refusal.question, budget)?);
                    }
                    first.get_or_insert(refusal);
                }
            }
        }
        if let Some(refusal) = first {
            return Ok(Verdict::Fails(lessons, refusal));
        }
        if let Some(verdict) = self.meet_obligations(layout, learn, budget)? {
            return Ok(verdict);
        }

        // Then the states must be told apart, by any membrane.
        let Some(refusal) = self.separate_states(layout, &used, budget)? else {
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
                &refusal.question,
                budget,
            )?);
        }
        Ok(Verdict::Fails(vec![lesson], refusal))
    }

    /// The failure of the first obligation that the layout cannot meet.
    fn meet_obligations(
        &mut self,
        layout: &Layout,
        learn: bool,
        budget: &Budget,
    ) -> Outcome<Option<Verdict>> {
        let (setting, class_of) = (self.setting, &self.classes.class_of);
        let scopes: FxHashMap<usize, Scope> =
            layout.groups().map(|group| (group, self.scope(&rights(layout, group)))).collect();
        let mut solvers = FxHashMap::default();
        let group_of = |action: ActionId| layout.group[class_of[action]];
        'obligations: for Requirement { problem, anchors, mates } in self.requirements {
            // Under `lmax`, an action has to join a step only in a membrane that acts.
            let mate = mates.iter().find(|&&it| group_of(it) == group_of(anchors[0]));
            if !mates.is_empty() && (mate.is_none() || !learn) {
                continue;
            }
            let mut refusal = Refusal::new(setting.question(problem.clone()));
            budget.spend(200 + 30 * self.blockers.len())?;
            for &anchor in anchors {
                let scope = &scopes[&group_of(anchor)];
                let is_met = |it: &Region| matches!(problem, Problem::Block(state, step) if it.blocks(*state, step));
                if setting.space.counts_tokens()
                    && self.blockers.iter().any(|it| is_met(it) && scope.admits(it))
                {
                    continue 'obligations;
                }
                let new = || setting.space.solver(scope, Aim::Emptiest);
                let solver = solvers.entry(group_of(anchor)).or_insert_with(new);
                if let Some(region) =
                    solver.solve_any(&refusal.question.demands(scope), budget)?.exact()?
                {
                    self.blockers.push(region);
                    continue 'obligations;
                }
                refusal.collect(solver.as_mut(), scope, budget)?;
            }
            let mut lesson = Lesson::from_iter(
                mate.map(|&it| (Relation::Apart, class_of[it], class_of[anchors[0]])),
            );
            for &anchor in anchors.iter().filter(|_| learn) {
                let rights = rights(layout, group_of(anchor));
                lesson.extend(self.lesson(
                    &[class_of[anchor]],
                    &rights,
                    &refusal.question,
                    budget,
                )?);
            }
            return Ok(Some(Verdict::Fails(vec![lesson], refusal)));
        }
        Ok(None)
    }

    /// The position in `closers` of regions with these rights that meet all goals of the class.
    fn close_class(
        &mut self,
        class: usize,
        rights: &[Right],
        budget: &Budget,
    ) -> Outcome<Result<usize, Refusal>> {
        let (Setting { spec, space, .. }, scope) = (self.setting, self.scope(rights));
        budget.spend(20 * spec.actions.len())?;
        // What served an earlier layout often serves this one, whole or in part.
        let closers = &mut self.closers[class];
        if let Some(at) = closers.iter().position(|all| all.iter().all(|it| scope.admits(it))) {
            return Ok(Ok(at));
        }
        let known = closers.iter().flatten().filter(|it| scope.admits(it)).cloned().collect();
        let borders = &self.classes.borders[class];
        let closure =
            close(space, &scope, borders, known, spec.allow, Until::FirstFailure, budget)?;
        debug_assert_eq!(closure.refusal.is_none(), closure.failures.is_empty());
        if let Some(refusal) = closure.refusal {
            return Ok(Err(refusal));
        }
        closers.push(closure.regions);
        Ok(Ok(closers.len() - 1))
    }

    /// `used` names the closers of this layout. They and earlier separators go first.
    fn separate_states(
        &mut self,
        layout: &Layout,
        used: &[(usize, usize)],
        budget: &Budget,
    ) -> Outcome<Option<Refusal>> {
        let scopes: Vec<Scope> =
            layout.groups().map(|group| self.scope(&rights(layout, group))).collect();
        let mut alike = self.setting.undivided();
        let closers = used.iter().flat_map(|&(class, at)| &self.closers[class][at]);
        let separators =
            self.separators.iter().filter(|it| scopes.iter().any(|scope| scope.admits(it)));
        for region in closers.chain(separators) {
            alike.refine(&region.tokens, budget)?;
        }
        let found = separate(&self.setting.space, &scopes, alike, Until::FirstFailure, budget)?;
        self.separators.extend(found.regions);
        Ok(found.refusal)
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

    /// No region with the `given` rights solves the problem. Widens the rights as far as that stays
    /// so; one of `anchors` must then get one of the rights that are still withheld.
    fn lesson(
        &self,
        anchors: &[usize],
        given: &[Right],
        question: &Question,
        budget: &Budget,
    ) -> Outcome<Lesson> {
        // A guard is on a place of its action's own membrane, which the anchors have already.
        let ways = &question.demands(&self.scope(given));
        let solve = |rights: &[Right]| {
            let mut solver = self.setting.space.solver(&self.scope(rights), Aim::Lightest);
            solver.solve_any(ways, budget)?.exact()
        };
        // From all rights, one that was not given is withheld from each region that turns up.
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
        // A later one may have made an earlier one needless, so each is handed back on trial.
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
