//! Regions that keep to some [`Ties`], by asking another solver with fewer and fewer takers.

use super::demand::Demand;
use super::proof::Proof;
use super::region::Scope;
use super::solver::{Answer, Solver};
use super::ties::Ties;
use crate::budget::{Budget, Outcome};
use crate::model::ActionId;
use crate::stack::deeper;

type Maker<'a> = Box<dyn Fn(&Scope) -> Box<dyn Solver + 'a> + Send + 'a>;

pub(super) struct Tied<'a> {
    ties: &'a Ties,
    scope: Scope,
    make: Maker<'a>,
    /// The work for making a solver.
    setup: usize,
    /// The last one made, with its takers.
    last: Option<(Vec<ActionId>, Box<dyn Solver + 'a>)>,
}

impl<'a> Tied<'a> {
    pub(super) fn new(ties: &'a Ties, scope: &Scope, make: Maker<'a>, setup: usize) -> Self {
        let mut scope = scope.clone();
        scope.takers.retain(|&it| !ties.is_closed(it));
        Self { ties, scope, make, setup, last: None }
    }

    fn ask(&mut self, takers: &[ActionId], demands: &[Demand], budget: &Budget) -> Outcome<Answer> {
        let solver = match &mut self.last {
            Some((known, solver)) if known == takers => solver,
            last => {
                budget.spend(self.setup + 4 * self.scope.givers.len())?;
                let scope = Scope { takers: takers.to_vec(), ..self.scope.clone() };
                &mut last.insert((takers.to_vec(), (self.make)(&scope))).1
            }
        };
        solver.solve(demands, budget)
    }

    /// Only the `takers` may take, and the clusters of the `chosen` ones must.
    fn search(
        &mut self,
        mut takers: Vec<ActionId>,
        chosen: &[ActionId],
        mut demands: Vec<Demand>,
        budget: &Budget,
    ) -> Outcome<Answer> {
        let (ties, mut doubt) = (self.ties, None);
        let is_chosen = |action| chosen.iter().any(|&it| ties.leader(it) == ties.leader(action));
        let wanted = demands.iter().map(Demand::takers).find(|it| !it.is_empty());
        loop {
            budget.spend(100 + 4 * self.scope.givers.len())?;
            // 1. If a demand needs takers, one of them is tried. Otherwise the solver shows one.
            let pivot = match wanted.as_ref().filter(|_| chosen.is_empty()) {
                Some(wanted) => wanted.iter().map(|it| it.0).find(|it| takers.contains(it)),
                None => match self.ask(&takers, &demands, budget)? {
                    Answer::Found(region) if ties.allow(&region.takes) => {
                        return Ok(Answer::Found(region));
                    }
                    Answer::Found(region) => {
                        let mates = chosen.iter().flat_map(|&it| ties.mates(it));
                        let before = demands.len();
                        demands.extend(
                            mates.filter(|&it| region.takes.get(it) == 0).map(Demand::Consume),
                        );
                        if demands.len() > before {
                            continue;
                        }
                        region.takes.keys().find(|&it| !is_chosen(it))
                    }
                    Answer::Impossible(_) => None,
                    other => return Ok(other),
                },
            };
            let Some(pivot) = pivot else {
                return Ok(doubt.unwrap_or(Answer::Impossible(Proof::Searched)));
            };
            // 2. Its cluster takes, and then nobody that must stay apart from it does.
            let fewer = takers.iter().copied().filter(|&it| ties.may_share(pivot, it)).collect();
            match deeper(|| {
                self.search(fewer, &[chosen, &[pivot]].concat(), demands.clone(), budget)
            })? {
                found @ Answer::Found(_) => return Ok(found),
                Answer::Impossible(_) => {}
                other => doubt = Some(other),
            }
            // 3. Or its cluster does not.
            takers.retain(|&it| ties.leader(it) != ties.leader(pivot));
        }
    }
}

impl Solver for Tied<'_> {
    fn solve(&mut self, demands: &[Demand], budget: &Budget) -> Outcome<Answer> {
        self.search(self.scope.takers.clone(), &[], demands.to_vec(), budget)
    }
}
