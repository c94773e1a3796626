//! The half of forward closure that needs no region: whether each state's steps have the mode's
//! shape, and which multisets must be blocked there.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::border::{Top, maximal};
use super::goals::{Borders, Goal};
use super::obligations::add_obligations;
use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, Id, MembraneId, Mode, Spec, StateId, Step, StepId, StepTable, ids};
use crate::synthesis::failure::ShapeFailure;
use crate::synthesis::regions::graph::Graph;
use crate::synthesis::regions::setting::Setting;
use crate::synthesis::regions::states::{Rank, StateSet};

pub struct Shape {
    pub failures: Vec<(StateId, ShapeFailure)>,
    /// The borders of all other closed states, and what must be blocked at open ones.
    pub borders: Borders,
}

impl Shape {
    pub fn of(setting: &Setting, budget: &Budget) -> Outcome<Self> {
        let homes: Vec<MembraneId> = setting.actions().map(|it| setting.spec.home(it)).collect();
        let mut shape = analyse(setting, &homes, budget)?;
        add_obligations(setting, &mut shape.borders, budget)?;
        Ok(shape)
    }
}

/// The closed states alone. `homes` is ℓ; discovery passes one that is not the spec's.
pub fn analyse(setting: &Setting, homes: &[MembraneId], budget: &Budget) -> Outcome<Shape> {
    let (spec, graph) = (setting.spec, setting.graph());
    let mut shape = Shape { failures: Vec::new(), borders: Borders::default() };
    let mut is_sound: Vec<bool> = spec.open.iter().map(|open| !open).collect();
    let mut tester = (spec.mode != Mode::Seq).then(|| Tester::new(setting, homes, budget));
    if let Some(tester) = &mut tester {
        for &state in graph.order.iter().filter(|&&state| !spec.open[state]) {
            if let Some(failure) = tester.visit(state)? {
                shape.failures.push((state, failure));
                is_sound[state] = false;
            }
        }
    }
    let mut sound = StateSet::default();
    (0..graph.states())
        .filter(|&it| is_sound[graph.ranking.state(it)])
        .for_each(|it| sound.push(it));
    let states = Arc::new(sound);
    shape.borders.goals.extend(ids(graph.actions).map(|action: ActionId| Goal {
        step: Step::single(action),
        states: states.clone(),
        except: Some(graph.occurs[action].clone()),
    }));
    tester.map_or(Ok(()), |tester| tester.add_borders(&mut shape.borders))?;
    Ok(shape)
}

/// What follows from the parts that the steps at a state have in one membrane.
struct Local {
    parts: Vec<StepId>,
    /// Parts that are not maximal, each with an action that extends it.
    extensible: Option<(StepId, ActionId)>,
    /// Under `free`, a local step that is enabled but is no part.
    missing: Option<ShapeFailure>,
    top: Option<Arc<Top>>,
    /// Its position in [`Tester::locals`].
    number: usize,
}

struct Tester<'a> {
    spec: &'a Spec,
    graph: &'a Graph<'a>,
    rules_compete: bool,
    homes: &'a [MembraneId],
    budget: &'a Budget,
    /// Every step's restrictions to the membranes that act in it, end to end.
    split: Vec<(MembraneId, StepId)>,
    split_starts: Vec<usize>,
    parts: StepTable,
    last_seen: Vec<Option<StateId>>,
    known: FxHashMap<Vec<StepId>, Rc<Local>>,
    /// Each with the states where it was seen.
    locals: Vec<(Rc<Local>, Vec<Rank>)>,
}

impl<'a> Tester<'a> {
    fn new(setting: &'a Setting, homes: &'a [MembraneId], budget: &'a Budget) -> Self {
        let (spec, graph) = (setting.spec, setting.graph());
        let rules_compete = setting.space.counts_tokens();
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
        let (known, locals) = Default::default();
        Self {
            spec,
            graph,
            rules_compete,
            homes,
            budget,
            split,
            split_starts,
            parts,
            last_seen,
            known,
            locals,
        }
    }

    fn parts_of(&self, step: StepId) -> &[(MembraneId, StepId)] {
        &self.split[self.split_starts[step]..self.split_starts[step.index() + 1]]
    }

    fn part(&self, id: StepId) -> &Step {
        &self.parts.steps()[id]
    }

    fn visit(&mut self, state: StateId) -> Outcome<Option<ShapeFailure>> {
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
                    let local = Rc::new(self.local(parts.clone())?);
                    self.locals.push((local.clone(), Vec::new()));
                    self.known.insert(parts, local.clone());
                    local
                }
            };
            active.push(local);
        }
        let failure = self.failure(state, &active);
        for local in active.iter().filter(|_| failure.is_none()) {
            self.locals[local.number].1.push(self.graph.ranking.rank(state));
        }
        Ok(failure)
    }

    fn add_borders(self, borders: &mut Borders) -> Outcome<()> {
        let tops = self
            .locals
            .into_iter()
            .filter_map(|(it, ranks)| Some((it.top.clone()?, StateSet::of(ranks))));
        borders.add_tops(tops, self.budget)
    }

    fn local(&self, ids: Vec<StepId>) -> Outcome<Local> {
        let parts: Vec<&Step> = ids.iter().map(|&id| &self.parts.steps()[id]).collect();
        let is_set = !self.rules_compete;
        let rules = parts.iter().filter(|_| is_set).flat_map(|part| part.keys());
        let everything: Step = rules.map(|action| (action, 1)).collect();
        let everything: Step = everything.keys().map(|action| (action, 1)).collect();
        let top: Vec<&Step> = match is_set {
            true => vec![&everything],
            false => maximal(&parts, self.budget)?.into_iter().map(|at| parts[at]).collect(),
        };
        let mut local = Local {
            extensible: None,
            missing: None,
            // Rules of a set system never compete, so only single actions need blocking.
            top: (!is_set).then(|| Top::new(&top, self.budget).map(Arc::new)).transpose()?,
            parts: Vec::new(),
            number: self.locals.len(),
        };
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
        local.parts = ids;
        Ok(local)
    }

    fn failure(&self, state: StateId, active: &[Rc<Local>]) -> Option<ShapeFailure> {
        let edges = self.graph.leaving(state);
        if let Some((part, action)) = active.iter().find_map(|local| local.extensible) {
            let edge = edges
                .iter()
                .find(|edge| self.parts_of(edge.step).iter().any(|entry| entry.1 == part))?;
            return Some(ShapeFailure::NotMaximal(edge.arc, action));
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
            return Some(ShapeFailure::NotMaximal(edge.arc, idle));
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
        Some(if is_part {
            ShapeFailure::MissingPart(missing)
        } else {
            ShapeFailure::MissingSum(missing)
        })
    }
}

/// Under `free`, the parts must be closed downwards; in a set system, under union as well.
fn missing_locally(parts: &[&Step], all_rules: Option<&Step>) -> Option<ShapeFailure> {
    let listed: FxHashSet<&Step> = parts.iter().copied().collect();
    let is_missing = |step: &Step| !step.is_empty() && !listed.contains(step);
    let mut smaller =
        parts.iter().flat_map(|part| part.keys().map(|action| part.adjusted(action, -1)));
    if let Some(step) = smaller.find(is_missing) {
        return Some(ShapeFailure::MissingPart(step));
    }
    let all_rules = all_rules?;
    let mut larger = parts.iter().flat_map(|part| {
        all_rules.keys().filter(|&rule| part.get(rule) == 0).map(|rule| part.adjusted(rule, 1))
    });
    larger.find(is_missing).map(ShapeFailure::MissingSum)
}
