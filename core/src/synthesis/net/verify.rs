//! Checks a hand-written net against its spec, place by place.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::construct::bare_net;
use crate::budget::{Budget, Outcome};
use crate::model::{
    ActionId, Breach, Class, Count, Mode, Net, Notation, PlaceId, Side, Spec, StateId, Step,
    Transition, ids, indexed,
};
use crate::semantics::{Departure, RunFailure, follow_runs, imitate, replay};
use crate::synthesis::failure::PlaceFailure;
use crate::synthesis::regions::partition::Partition;
use crate::synthesis::regions::setting::Setting;
use crate::synthesis::regions::states::{Ranking, WORD};
use crate::synthesis::regions::tokens::Tokens;
use crate::synthesis::regions::{Tracer, Unfolding, Weights};
use crate::synthesis::search::Problems;
use crate::synthesis::search::goals::{Blocker, Borders, Choice, Goal, Inputs};
use crate::synthesis::search::shape::Shape;

#[derive(Clone, Debug, Default)]
pub struct Verification {
    pub wrong_places: Vec<(PlaceId, PlaceFailure)>,
    /// These two are only filled if every place is a region, so that one slip gives one error.
    pub unseparated: Vec<Vec<StateId>>,
    pub unblocked: Vec<(StateId, Step)>,
    /// The places that are regions, but not of the class, each with the requirement that it breaks.
    pub outside_class: Vec<(PlaceId, Class)>,
    pub breaches: Vec<Breach>,
    /// All that goes wrong along runs and at open states, which the lists above leave out.
    pub run_failures: Vec<RunFailure>,
    /// For a system that is not basic, this takes the place of all lists but those of the class.
    pub departure: Option<Departure>,
    /// The net has passed its replay.
    pub is_realisation: bool,
}

/// The net with the spec's numbering of membranes and actions; an action without a rule gets an
/// empty one. Places keep their numbers. `None` if a membrane or rule is not the spec's.
pub fn align(net: &Net, spec: &Spec) -> Option<Net> {
    let homes: Vec<_> = net
        .membranes
        .nodes
        .iter()
        .map(|it| spec.membranes.find(&it.name))
        .collect::<Option<_>>()?;
    let mut aligned = Net {
        name: net.name.clone(),
        notation: net.notation,
        places: net.places.clone(),
        priorities: net.priorities.clone(),
        has_environment: net.has_environment,
        ..bare_net(spec)
    };
    aligned.places.iter_mut().for_each(|place| place.home = homes[place.home]);
    let ids: FxHashMap<&str, ActionId> =
        indexed(&spec.actions).map(|(id, it)| (it.name.as_str(), id)).collect();
    for transition in &net.transitions {
        let id = *ids
            .get(transition.name.as_str())
            .filter(|&&id| spec.home(id) == homes[transition.home])?;
        aligned.transitions[id] = Transition { home: spec.home(id), ..transition.clone() };
    }
    for rule in aligned.priorities.chains.iter_mut().flatten().flatten() {
        *rule = ids[net.transitions[*rule].name.as_str()];
    }
    Some(aligned)
}

/// `net` must be aligned and spanned. A net that passes has been replayed, unless the spec's steps
/// have a shape that no net can have, which is the spec's own error.
pub fn verify(spec: &Spec, net: &Net, budget: &Budget) -> Outcome<Verification> {
    budget.enter("checking places");
    if !net.is_basic() {
        return simulate(spec, net, budget);
    }
    let unfolding = Unfolding::of(spec, budget)?;
    let mut found = examine(&unfolding.spec, net, budget)?;
    for (_, failure) in &mut found.wrong_places {
        *failure = failure.on(unfolding.arc(failure.arc()));
    }
    found.unblocked.iter_mut().for_each(|it| it.0 = unfolding.state(it.0));
    found.unblocked.sort_by_key(|entry| entry.0);
    found.unblocked.dedup_by_key(|entry| entry.0);
    for failure in &mut found.run_failures {
        match failure {
            RunFailure::Offends(state, ..) => *state = unfolding.state(*state),
            RunFailure::Hindered(arc, _)
            | RunFailure::NotMaximal(arc, _)
            | RunFailure::Diverges { arc, .. } => *arc = unfolding.arc(*arc),
        }
    }
    Ok(found)
}

fn simulate(spec: &Spec, net: &Net, budget: &Budget) -> Outcome<Verification> {
    let unfolding = Unfolding::by_order(spec, budget)?;
    let mut found =
        Verification { breaches: spec.require.breaches(net), ..Verification::default() };
    match imitate(net, &unfolding.spec, budget)? {
        Ok(peaks) => {
            let columns = net.columns();
            let breach = |(id, sides): (PlaceId, &[Step; 4])| {
                Some((id, spec.require.broken_by(&sides[0], &sides[1], || peaks[id])?))
            };
            found.outside_class = indexed(&columns).filter_map(breach).collect();
            found.is_realisation = found.outside_class.is_empty() && found.breaches.is_empty();
        }
        Err(departure) => {
            found.departure = Some(match departure {
                Departure::Lacks(arc) => Departure::Lacks(unfolding.arc(arc)),
                Departure::Diverges(arc) => Departure::Diverges(unfolding.arc(arc)),
                Departure::Exceeds(state, step) => Departure::Exceeds(unfolding.state(state), step),
                named => named,
            })
        }
    }
    Ok(found)
}

fn examine(spec: &Spec, net: &Net, budget: &Budget) -> Outcome<Verification> {
    let setting = Setting::new(spec, budget)?;
    let table = Table::within(&setting, net, budget)?;
    let wrong_places: Vec<_> =
        indexed(&table.tokens).filter_map(|(id, it)| Some((id, *it.as_ref().err()?))).collect();
    let breach = |(id, tokens): (PlaceId, &Tokens)| {
        let [takes, gives, ..] = &table.columns[id];
        Some((id, spec.require.broken_by(takes, gives, || tokens.peak())?))
    };
    let outside_class: Vec<_> = table.regions().filter_map(breach).collect();
    let has_runs = spec.is_partial() || spec.runs.unstated.contains(&true);
    let run_failures = if has_runs { follow_runs(net, spec, budget)? } else { Vec::new() };
    let mut found =
        Verification { wrong_places, outside_class, run_failures, ..Verification::default() };
    found.breaches = spec.require.breaches(net);
    if !found.wrong_places.is_empty() {
        return Ok(found);
    }
    let shape = Shape::of(&setting, budget)?;
    let problems = table.residue(net, &shape.borders, 1, budget)?;
    found.unseparated = problems.alike.classes();
    let mut seen = vec![0; spec.states.len().div_ceil(WORD)];
    for goal in &problems.borders.goals {
        let first_at_state = goal.unblocked(&[]).map(|(word, bits)| {
            let new = bits & !seen[word as usize];
            seen[word as usize] |= bits;
            (word, new)
        });
        let closed = table.ranking.members(first_at_state).filter(|&it| !spec.open[it]);
        found.unblocked.extend(closed.map(|it| (it, goal.step.clone())));
    }
    found.is_realisation = found.unseparated.is_empty()
        && problems.borders.is_empty()
        && found.outside_class.is_empty()
        && found.breaches.is_empty()
        && shape.failures.is_empty();
    if found.is_realisation {
        replay(net, spec, budget)?;
    }
    Ok(found)
}

/// Each place of an aligned net as a region of the spec.
#[derive(Clone, Debug)]
pub struct Table {
    /// By place: σ, or why there is none.
    pub tokens: Vec<Result<Tokens, PlaceFailure>>,
    /// See [`Net::columns`].
    pub columns: Vec<[Step; 4]>,
    /// The borders of the spec; only filled by [`Table::of`].
    borders: Borders,
    ranking: Arc<Ranking>,
    /// The states that need markings of their own.
    undivided: Partition,
    /// By state of an unfolding: the spec's own.
    origins: Vec<StateId>,
}

/// What would be lost without one place.
#[derive(Clone, Debug, Default)]
pub struct SoleProblems {
    pub blocked: Vec<(StateId, Step)>,
    pub separated: Vec<(StateId, StateId)>,
}

impl Table {
    pub fn of(spec: &Spec, net: &Net, budget: &Budget) -> Outcome<Self> {
        let unfolding = Unfolding::of(spec, budget)?;
        let setting = Setting::new(&unfolding.spec, budget)?;
        Ok(Self {
            origins: ids(unfolding.spec.states.len()).map(|it| unfolding.state(it)).collect(),
            borders: Shape::of(&setting, budget)?.borders,
            ..Self::within(&setting, net, budget)?
        })
    }

    /// Without the borders, so it cannot say what a place is needed for.
    pub fn of_tokens(spec: &Spec, net: &Net, budget: &Budget) -> Outcome<Self> {
        let unfolding = Unfolding::of(spec, budget)?;
        Self::within(&Setting::new(&unfolding.spec, budget)?, net, budget)
    }

    pub(in crate::synthesis) fn within(
        setting: &Setting,
        net: &Net,
        budget: &Budget,
    ) -> Outcome<Self> {
        let graph = setting.graph();
        let (tokens, borders, ranking) = (Vec::new(), Borders::default(), graph.ranking.clone());
        let (undivided, origins) = (setting.undivided(), Vec::new());
        let mut table =
            Self { tokens, columns: net.columns(), borders, ranking, undivided, origins };
        let mut tracer = Tracer::new(&setting.space);
        for (id, place) in indexed::<PlaceId, _>(&net.places) {
            let [takes, gives, promoters, inhibitors] = table.columns[id].clone();
            let weights = Weights { initial: place.tokens, takes, gives };
            let traced = tracer.trace(&weights, budget)?.and_then(|tokens| {
                let is_stopped = |action: ActionId| {
                    let occurs = &graph.occurs[action];
                    let ends = tokens.least(occurs).into_iter().chain(tokens.most(occurs));
                    ends.into_iter().any(|has| table.guard(id, action, has).is_some())
                };
                let is_wrong = promoters.keys().chain(inhibitors.keys()).any(is_stopped);
                let edges = if is_wrong { &graph.edges[..] } else { &[] };
                let failure = edges.iter().find_map(|edge| {
                    let (arc, has) = (edge.arc, tokens.at(edge.source));
                    let mut actions = graph.steps[edge.step].keys();
                    actions.find_map(|action| {
                        Some(PlaceFailure::Guard {
                            arc,
                            action,
                            side: table.guard(id, action, has)?,
                            has,
                        })
                    })
                });
                failure.map_or(Ok(tokens), Err)
            });
            table.tokens.push(traced);
        }
        Ok(table)
    }

    /// The guard of the action on this place that fails with so many tokens, if any.
    fn guard(&self, place: PlaceId, action: ActionId, tokens: Count) -> Option<Side> {
        let threshold = |side: Side| self.columns[place][side as usize].get(action);
        match (threshold(Side::Promoters), threshold(Side::Inhibitors)) {
            (least, _) if tokens < least => Some(Side::Promoters),
            (_, bound) if bound > 0 && tokens >= bound => Some(Side::Inhibitors),
            _ => None,
        }
    }

    /// Whether the place is a region that blocks the step at the state.
    pub fn blocks(&self, place: PlaceId, state: StateId, step: &Step) -> bool {
        self.tokens[place].as_ref().is_ok_and(|tokens| {
            tokens.at(state) < step.dot(&self.columns[place][Side::Takes as usize])
                || step.keys().any(|action| self.guard(place, action, tokens.at(state)).is_some())
        })
    }

    fn regions(&self) -> impl Iterator<Item = (PlaceId, &Tokens)> {
        indexed(&self.tokens).filter_map(|(id, tokens)| Some((id, tokens.as_ref().ok()?)))
    }

    /// What only this place blocks or separates, up to `most` of each.
    pub fn sole_problems(
        &self,
        place: PlaceId,
        most: usize,
        budget: &Budget,
    ) -> Outcome<SoleProblems> {
        let Ok(own) = &self.tokens[place] else { return Ok(SoleProblems::default()) };
        let (borders, alike) = self.left(Some(place), &self.borders, most, budget)?;
        let blocked = borders.goals.iter().flat_map(|goal| {
            let states = self.ranking.members(goal.unblocked(&[]));
            let own = states.filter(|&state| self.blocks(place, state, &goal.step));
            own.map(|state| (state, goal.step.clone()))
        });
        let is_own = |it: &&Choice| it.parts.iter().any(|part| self.blocks(place, it.state, part));
        let chosen = borders.choices.iter().filter(is_own).map(|it| (it.state, it.step.clone()));
        let origin = |state: StateId| self.origins.get(state.0 as usize).copied().unwrap_or(state);
        let blocked = blocked.chain(chosen).map(|(state, step)| (origin(state), step));
        let mut classes = alike.classes();
        classes.retain(|class| class.iter().any(|&it| own.at(it) != own.at(class[0])));
        let pairs = classes.iter().flat_map(|class| {
            (0..class.len())
                .flat_map(move |at| class[at + 1..].iter().map(move |&other| (class[at], other)))
        });
        Ok(SoleProblems {
            blocked: blocked.take(most).collect(),
            separated: pairs.filter(|&(a, b)| own.at(a) != own.at(b)).take(most).collect(),
        })
    }

    /// Whether the net would do exactly as well without the place.
    pub fn is_redundant(&self, net: &Net, place: PlaceId, budget: &Budget) -> Outcome<bool> {
        if self.tokens[place].is_err() || self.is_only_input(net, place) {
            return Ok(false);
        }
        let SoleProblems { blocked, separated } = self.sole_problems(place, 1, budget)?;
        Ok(blocked.is_empty() && separated.is_empty())
    }

    /// Whether some rule takes from this place and no other.
    pub fn is_only_input(&self, net: &Net, place: PlaceId) -> bool {
        let only_input = |action: ActionId| net.transitions[action].takes().items().len() == 1;
        self.columns[place][Side::Takes as usize].keys().any(only_input)
    }

    /// What the places that are regions leave to be done. Of a crowd's border, up to `most` steps
    /// are listed at each state.
    pub(in crate::synthesis) fn residue(
        &self,
        net: &Net,
        borders: &Borders,
        most: usize,
        budget: &Budget,
    ) -> Outcome<Problems> {
        let (borders, alike) = self.left(None, borders, most, budget)?;
        let may_idle = net.notation == Notation::Net && net.mode == Mode::Seq;
        let is_idle = |&it: &ActionId| !may_idle && net.transitions[it].takes().is_empty();
        Ok(Problems { borders, alike, idle: ids(net.transitions.len()).filter(is_idle).collect() })
    }

    /// The goals that are not met and the states that are not told apart, perhaps `without` a place.
    fn left(
        &self,
        without: Option<PlaceId>,
        borders: &Borders,
        most: usize,
        budget: &Budget,
    ) -> Outcome<(Borders, Partition)> {
        let places = || self.regions().filter(|it| Some(it.0) != without);
        let side = |place: PlaceId, side: Side| &self.columns[place][side as usize];
        let inputs = Inputs::new(places().map(|(id, tokens)| (tokens, side(id, Side::Takes))));
        let mut guards: FxHashMap<ActionId, Vec<Blocker>> = FxHashMap::default();
        let mut alike = self.undivided.clone();
        for (id, tokens) in places() {
            for (kind, is_inhibitor) in [(Side::Promoters, false), (Side::Inhibitors, true)] {
                for (action, threshold) in side(id, kind).iter() {
                    guards.entry(action).or_default().push(Blocker {
                        tokens,
                        threshold,
                        is_inhibitor,
                    });
                }
            }
            alike.refine(tokens, budget)?;
        }
        let mut goals = Vec::new();
        for goal in &borders.goals {
            let mut blockers = inputs.blockers(&goal.step);
            blockers.extend(goal.step.only().and_then(|it| guards.get(&it)).into_iter().flatten());
            budget.spend(goal.cost(&blockers))?;
            let left = match blockers.is_empty() {
                true => goal.clone(),
                false => Goal::new(goal.step.clone(), goal.unblocked(&blockers).collect()),
            };
            goals.extend(Some(left).filter(|it| !it.states.is_empty()));
        }
        goals.extend(inputs.in_crowds(&borders.crowds, most, budget)?);
        budget.spend(30 * borders.choices.len() * self.tokens.len())?;
        let is_blocked = |state, part: &Step| places().any(|it| self.blocks(it.0, state, part));
        let mut choices = borders.choices.clone();
        choices.retain(|it| !it.parts.iter().any(|part| is_blocked(it.state, part)));
        Ok((Borders { goals, crowds: Vec::new(), choices }, alike))
    }
}
