//! `noncooperative`: each cluster has exactly one input, and all other regions have no taker.
//!
//! The search gives each problem that is left to one of the inputs, and solves for that one again.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::attempt::{Tying, attempt};
use crate::budget::{Budget, Outcome, Stop};
use crate::model::{ActionId, Problem};
use crate::synthesis::regions::setting::Setting;
use crate::synthesis::regions::ties::Ties;
use crate::synthesis::regions::{Aim, Demand, Region};
use crate::synthesis::search::Problems;
use crate::synthesis::search::goals::{Goal, Inputs};

#[derive(Clone)]
struct Node {
    ties: Ties,
    /// By leader.
    inputs: BTreeMap<ActionId, Rc<Input>>,
}

#[derive(Clone)]
struct Input {
    /// Each with the problem that it was made for.
    demands: Vec<(Demand, Problem)>,
    /// One that meets them, if it has been looked for.
    region: Option<Region>,
}

pub(super) fn search(
    setting: &mut Setting,
    problems: &Problems,
    start: Ties,
    budget: &Budget,
) -> Outcome<Tying> {
    let input = |action| Input {
        demands: vec![(Demand::Consume(action), Problem::Feed(action))],
        region: None,
    };
    let inputs = setting
        .actions()
        .filter(|&it| !start.is_closed(it))
        .map(|it| (it, input(it).into()))
        .collect();
    let (mut stack, mut stuck) = (vec![Node { ties: start, inputs }], None);
    // Only the inputs feed.
    let problems = Problems { idle: Vec::new(), ..problems.clone() };
    while let Some(mut node) = stack.pop() {
        budget.spend(500 + 100 * setting.graph().actions)?;
        // 1. Each input gets a region. If that has a taker from elsewhere, the two clusters become
        // one or stay apart.
        setting.space.ties = Some(node.ties.clone());
        match node.settle(setting, &problems, budget)? {
            Ok(None) => {}
            Ok(Some([a, b])) => {
                stack.extend([node.clone().parted(a, b), node.joined(a, b)]);
                continue;
            }
            Err(problem) => {
                stuck.get_or_insert(problem);
                continue;
            }
        }
        // 2. Regions without takers do what they can of the rest.
        let own = node.inputs.values().filter_map(|it| it.region.clone());
        let known = own.clone().collect();
        let problem = match attempt(setting, &problems, node.ties.closed(), known, budget)? {
            Err(problem) => problem,
            Ok(mut found) => {
                found.regions.retain(|it| it.takes.is_empty());
                found.regions.extend(own);
                found.unused.clear();
                return Ok(Ok(found));
            }
        };
        // 3. Some input must solve what they leave.
        let before = stack.len();
        stack.extend(node.assignments(setting, &problem, budget)?.into_iter().rev());
        if stack.len() == before {
            stuck.get_or_insert(problem);
        }
    }
    stuck.map(Err).ok_or_else(|| Stop::Internal("a search ended with no failure".into()))
}

impl Node {
    /// Solves for the inputs that have changed. It stops at two leaders that take from one.
    fn settle(
        &mut self,
        setting: &Setting,
        problems: &Problems,
        budget: &Budget,
    ) -> Outcome<Result<Option<[ActionId; 2]>, Problem>> {
        let ties = &self.ties;
        for (&leader, input) in self.inputs.iter_mut().filter(|it| it.1.region.is_none()) {
            // Without guards, nothing else can block a step of this cluster alone.
            let is_own = |goal: &&Goal| {
                !setting.spec.allow.any() && goal.step.keys().all(|it| ties.leader(it) == leader)
            };
            budget.spend(10 * problems.borders.goals.len())?;
            let goals: Vec<&Goal> = problems.borders.goals.iter().filter(is_own).collect();
            let input = Rc::make_mut(input);
            let Some(region) = input.solve(setting, leader, &goals, budget)? else {
                return Ok(Err(input.demands[input.demands.len() - 1].1.clone()));
            };
            if let Some(other) = region.takes.keys().find(|&it| ties.leader(it) != leader) {
                return Ok(Ok(Some([leader, ties.leader(other)])));
            }
            input.region = Some(region);
        }
        Ok(Ok(None))
    }

    fn parted(mut self, a: ActionId, b: ActionId) -> Self {
        self.ties.part(a, b);
        self
    }

    fn joined(mut self, a: ActionId, b: ActionId) -> Self {
        let both = [b, a].map(|it| self.inputs.remove(&it)).into_iter().flatten();
        let demands = both.flat_map(|it| Rc::unwrap_or_clone(it).demands).collect();
        self.ties.join(a, b);
        self.inputs.insert(self.ties.leader(a), Input { demands, region: None }.into());
        self
    }

    fn assignments(
        &self,
        setting: &Setting,
        problem: &Problem,
        budget: &Budget,
    ) -> Outcome<Vec<Self>> {
        let (question, mut nodes) = (setting.question(problem.clone()), Vec::new());
        for home in problem.homes(setting.spec) {
            for way in question.demands(&setting.scope(home)) {
                let suits = |leader: ActionId| match &way {
                    Demand::Block(_, step) => step.keys().any(|it| self.ties.leader(it) == leader),
                    _ => true,
                };
                for (&leader, input) in &self.inputs {
                    if setting.spec.home(leader) == home && suits(leader) {
                        budget.spend(100 * (setting.graph().actions + input.demands.len()))?;
                        let demands =
                            [&input.demands[..], &[(way.clone(), problem.clone())]].concat();
                        let mut node = self.clone();
                        node.inputs.insert(leader, Input { demands, region: None }.into());
                        nodes.push(node);
                    }
                }
            }
        }
        Ok(nodes)
    }
}

impl Input {
    /// A region that meets the demands and the goals. The goals join the demands as they are missed.
    fn solve(
        &mut self,
        setting: &Setting,
        leader: ActionId,
        goals: &[&Goal],
        budget: &Budget,
    ) -> Outcome<Option<Region>> {
        let mut solver =
            setting.space.solver(&setting.scope(setting.spec.home(leader)), Aim::Lightest);
        loop {
            let demands: Vec<Demand> = self.demands.iter().map(|it| it.0.clone()).collect();
            let Some(region) = solver.solve(&demands, budget)?.exact()? else { return Ok(None) };
            let inputs = Inputs::new([(&region.tokens, &region.takes)]);
            for goal in goals {
                let blockers = inputs.blockers(&goal.step);
                budget.spend(goal.cost(&blockers))?;
                if let Some(state) =
                    setting.graph().ranking.members(goal.unblocked(&blockers)).next()
                {
                    let step = &goal.step;
                    self.demands.push((
                        Demand::Block(state, step.clone()),
                        Problem::Block(state, step.clone()),
                    ));
                }
            }
            if self.demands.len() == demands.len() {
                return Ok(Some(region));
            }
        }
    }
}
