//! The half of forward closure that needs no region: whether each state's steps have the mode's
//! shape, and which multisets must be blocked there.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::border::{border, maximal};
use super::goals::Goal;
use super::graph::Graph;
use crate::budget::{Budget, Outcome, ensure_table};
use crate::model::{
    ActionId, ArcId, Id, MembraneId, Mode, Semantics, Spec, StateId, Step, StepId, StepTable, ids,
};

/// Why the steps at a state cannot be the enabled ones of any net.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Misshape {
    /// The step is within a listed one, and the mode is `free`.
    MissingPart(Step),
    /// The step combines what happens in different membranes, or rules of a set system.
    MissingSum(Step),
    /// The step of this arc can be extended by this action.
    NotMaximal(ArcId, ActionId),
}

impl Misshape {
    /// The step that the listed ones show to be enabled.
    pub fn step(&self, spec: &Spec) -> Step {
        match self {
            Misshape::MissingPart(step) | Misshape::MissingSum(step) => step.clone(),
            Misshape::NotMaximal(arc, action) => spec.step_of(*arc).adjusted(*action, 1),
        }
    }
}

pub struct Shape {
    pub faults: Vec<(StateId, Misshape)>,
    /// The borders of all states that are not open: single actions first, in order.
    pub goals: Vec<Goal>,
}

/// `homes` is ℓ; discovery passes one that is not the spec's.
pub fn analyse(
    spec: &Spec,
    graph: &Graph,
    homes: &[MembraneId],
    budget: &Budget,
) -> Outcome<Shape> {
    ensure_table(graph.states(), graph.actions)?;
    budget.spend(2 * graph.states() * graph.actions)?;
    let closed: Vec<StateId> =
        graph.order.iter().copied().filter(|&state| !spec.open[state]).collect();
    let mut last_seen = vec![None; graph.states()];
    let absent = |action: ActionId| {
        graph.occurs[action].iter().for_each(|&state| last_seen[state] = Some(action));
        let mut states = Vec::with_capacity(closed.len() - graph.occurs[action].len());
        states.extend(closed.iter().filter(|&&state| last_seen[state] != Some(action)));
        Goal { step: Step::single(action), states }
    };
    let mut shape = Shape { faults: Vec::new(), goals: ids(graph.actions).map(absent).collect() };
    if spec.mode != Mode::Seq {
        let mut tester = Tester::new(spec, graph, homes, budget);
        for state in closed {
            if let Some(fault) = tester.visit(state, &mut shape.goals)? {
                shape.faults.push((state, fault));
            }
        }
    }
    Ok(shape)
}

/// What follows from the parts that the steps at a state have in one membrane.
struct Local {
    parts: Vec<StepId>,
    /// Parts that are not maximal, each with an action that extends it.
    extensible: Option<(StepId, ActionId)>,
    /// Under `free`, a local step that is enabled but is no part.
    missing: Option<Misshape>,
    goals: Vec<usize>,
}

struct Tester<'a> {
    spec: &'a Spec,
    graph: &'a Graph<'a>,
    homes: &'a [MembraneId],
    budget: &'a Budget,
    /// Every step's restrictions to the membranes that act in it, end to end.
    split: Vec<(MembraneId, StepId)>,
    split_starts: Vec<usize>,
    parts: StepTable,
    last_seen: Vec<Option<StateId>>,
    known: FxHashMap<Vec<StepId>, Rc<Local>>,
    /// The steps of goals beyond the single actions, by position.
    borders: StepTable,
}

impl<'a> Tester<'a> {
    fn new(spec: &'a Spec, graph: &'a Graph, homes: &'a [MembraneId], budget: &'a Budget) -> Self {
        let (mut split, mut split_starts, mut parts) = (Vec::new(), vec![0], StepTable::default());
        let mut items = Vec::new();
        for step in graph.steps {
            items.clear();
            items.extend(step.iter());
            items.sort_by_key(|item| homes[item.0]);
            for part in items.chunk_by(|a, b| homes[a.0] == homes[b.0]) {
                split.push((homes[part[0].0], parts.intern(part)));
            }
            split_starts.push(split.len());
        }
        let last_seen = vec![None; parts.steps().len()];
        let (known, borders) = Default::default();
        Self { spec, graph, homes, budget, split, split_starts, parts, last_seen, known, borders }
    }

    fn parts_of(&self, step: StepId) -> &[(MembraneId, StepId)] {
        &self.split[self.split_starts[step]..self.split_starts[step.index() + 1]]
    }

    fn part(&self, id: StepId) -> &Step {
        &self.parts.steps()[id]
    }

    fn visit(&mut self, state: StateId, goals: &mut Vec<Goal>) -> Outcome<Option<Misshape>> {
        let edges = self.graph.leaving(state);
        self.budget.spend(50 + 30 * edges.len())?;
        let mut present = Vec::new();
        for edge in edges {
            for &(home, part) in
                &self.split[self.split_starts[edge.step]..self.split_starts[edge.step.index() + 1]]
            {
                if self.last_seen[part].replace(state) != Some(state) {
                    present.push((home, part));
                }
            }
        }
        present.sort_unstable();
        let mut active = Vec::new();
        for group in present.chunk_by(|a, b| a.0 == b.0) {
            let parts: Vec<StepId> = group.iter().map(|entry| entry.1).collect();
            let local = match self.known.get(&parts) {
                Some(local) => local.clone(),
                None => {
                    let local = Rc::new(self.local(parts.clone(), goals)?);
                    self.known.insert(parts, local.clone());
                    local
                }
            };
            local.goals.iter().for_each(|&goal| goals[goal].states.push(state));
            active.push(local);
        }
        Ok(self.fault(state, &active))
    }

    fn local(&mut self, ids: Vec<StepId>, goals: &mut Vec<Goal>) -> Outcome<Local> {
        let parts: Vec<&Step> = ids.iter().map(|&id| &self.parts.steps()[id]).collect();
        let is_set = self.spec.semantics == Semantics::Set;
        let everything: Step =
            parts.iter().flat_map(|part| part.keys()).map(|action| (action, 1)).collect();
        let everything: Step = everything.keys().map(|action| (action, 1)).collect();
        let top: Vec<&Step> = match is_set {
            true => vec![&everything],
            false => maximal(&parts, self.budget)?.into_iter().map(|at| parts[at]).collect(),
        };
        let mut local =
            Local { extensible: None, missing: None, goals: Vec::new(), parts: Vec::new() };
        if self.spec.mode == Mode::Free {
            local.missing = missing_locally(&parts, is_set.then_some(&everything));
        } else if top != parts {
            let maximal: FxHashSet<&Step> = top.iter().copied().collect();
            local.extensible = ids
                .iter()
                .zip(&parts)
                .filter(|(_, part)| !maximal.contains(**part))
                .find_map(|(&id, part)| {
                    let larger = top.iter().find(|larger| part.is_within(larger))?;
                    Some((id, larger.iter().find(|&(action, count)| count > part.get(action))?.0))
                });
        }
        for step in if is_set { Vec::new() } else { border(&top, self.budget)? } {
            let goal = self.graph.actions + self.borders.intern(step.items()).index();
            if goal == goals.len() {
                goals.push(Goal { step, states: Vec::new() });
            }
            local.goals.push(goal);
        }
        local.parts = ids;
        Ok(local)
    }

    fn fault(&self, state: StateId, active: &[Rc<Local>]) -> Option<Misshape> {
        let edges = self.graph.leaving(state);
        if let Some((part, action)) = active.iter().find_map(|local| local.extensible) {
            let edge = edges
                .iter()
                .find(|edge| self.parts_of(edge.step).iter().any(|entry| entry.1 == part))?;
            return Some(Misshape::NotMaximal(edge.arc, action));
        }
        if let Some(missing) = active.iter().find_map(|local| local.missing.clone()) {
            return Some(missing);
        }
        let may_rest = usize::from(self.spec.mode != Mode::Max);
        if may_rest == 0
            && let Some(edge) =
                edges.iter().find(|edge| self.parts_of(edge.step).len() < active.len())
        {
            let acts = |action: &ActionId| {
                self.parts_of(edge.step).iter().any(|entry| entry.0 == self.homes[*action])
            };
            let idle = active
                .iter()
                .filter_map(|local| self.part(local.parts[0]).keys().next())
                .find(|it| !acts(it))?;
            return Some(Misshape::NotMaximal(edge.arc, idle));
        }
        // Every listed step is now a sum of choices, so the counts agree only if all sums are listed.
        let sums = active
            .iter()
            .fold(1usize, |sums, local| sums.saturating_mul(local.parts.len() + may_rest));
        if edges.is_empty() || sums == edges.len() + may_rest {
            return None;
        }
        let listed: FxHashSet<&Step> =
            edges.iter().map(|edge| &self.graph.steps[edge.step]).collect();
        let sum = |mut number: usize| -> Step {
            let mut items = Vec::new();
            for local in active {
                let choices = local.parts.len() + may_rest;
                if let Some(choice) = (number % choices).checked_sub(may_rest) {
                    items.extend(self.part(local.parts[choice]).iter());
                }
                number /= choices;
            }
            items.into_iter().collect()
        };
        let missing = (may_rest..sums).map(sum).find(|step| !listed.contains(step))?;
        let is_part = listed.iter().any(|step| missing.is_within(step));
        Some(if is_part { Misshape::MissingPart(missing) } else { Misshape::MissingSum(missing) })
    }
}

/// Under `free`, the parts must be closed downwards; in a set system, under union as well.
fn missing_locally(parts: &[&Step], all_rules: Option<&Step>) -> Option<Misshape> {
    let listed: FxHashSet<&Step> = parts.iter().copied().collect();
    let is_missing = |step: &Step| !step.is_empty() && !listed.contains(step);
    let mut smaller =
        parts.iter().flat_map(|part| part.keys().map(|action| part.adjusted(action, -1)));
    if let Some(step) = smaller.find(is_missing) {
        return Some(Misshape::MissingPart(step));
    }
    let all_rules = all_rules?;
    let mut larger = parts.iter().flat_map(|part| {
        all_rules.keys().filter(|&rule| part.get(rule) == 0).map(|rule| part.adjusted(rule, 1))
    });
    larger.find(is_missing).map(Misshape::MissingSum)
}
