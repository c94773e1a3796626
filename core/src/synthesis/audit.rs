//! Checks a hand-written net against its spec, place by place.

use super::construct::bare_net;
use super::goals::{Goal, Goals};
use super::partition::Partition;
use super::regions::{Break, Region, Weights, trace};
use super::search::Needs;
use super::setting::Setting;
use crate::budget::{Budget, Outcome, ensure_table};
use crate::model::{
    ActionId, ArcId, Count, Id, Mode, Net, Notation, PlaceId, Side, Spec, StateId, Step, indexed,
};
use crate::semantics::replay;

/// Why a place is not a region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    Broken(Break),
    /// The action's guard on this side blocks the arc, where the place has so many tokens.
    Guard {
        arc: ArcId,
        action: ActionId,
        side: Side,
        has: Count,
    },
}

impl Flaw {
    pub fn arc(self) -> ArcId {
        match self {
            Flaw::Broken(Break::Starves { arc, .. } | Break::Diverges { arc, .. })
            | Flaw::Guard { arc, .. } => arc,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Audit {
    pub flaws: Vec<(PlaceId, Flaw)>,
    /// These two are only filled if every place is a region, so that one slip gives one error.
    pub unseparated: Vec<Vec<StateId>>,
    pub unblocked: Vec<(StateId, Step)>,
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
        ..bare_net(spec)
    };
    aligned.places.iter_mut().for_each(|place| place.home = homes[place.home]);
    let ids: rustc_hash::FxHashMap<&str, ActionId> =
        indexed(&spec.actions).map(|(id, it)| (it.name.as_str(), id)).collect();
    for transition in &net.transitions {
        let id = *ids
            .get(transition.name.as_str())
            .filter(|&&id| spec.home(id) == homes[transition.home])?;
        aligned.transitions[id].sides = transition.sides.clone();
    }
    Some(aligned)
}

/// `net` must be aligned and spanned. A net that passes has been replayed, unless the spec's steps
/// have a shape that no net can have, which is the spec's own error.
pub fn audit(spec: &Spec, net: &Net, budget: &Budget) -> Outcome<Audit> {
    budget.enter("checking places");
    let setting = Setting::new(spec, budget)?;
    let table = Table::within(&setting, net, budget)?;
    let flaws: Vec<_> =
        indexed(&table.tokens).filter_map(|(id, it)| Some((id, *it.as_ref().err()?))).collect();
    if !flaws.is_empty() {
        return Ok(Audit { flaws, ..Audit::default() });
    }
    let shape = setting.shape(budget)?;
    let needs = table.residue(&setting, net, shape.goals, budget)?;
    let mut unseparated: Vec<Vec<StateId>> = needs.alike.classes().map(<[_]>::to_vec).collect();
    unseparated.sort_unstable();
    let mut seen = vec![false; spec.states.len()];
    let mut unblocked = Vec::new();
    for Goal { step, states } in &needs.goals {
        let first_at_state =
            states.iter().filter(|&&state| !std::mem::replace(&mut seen[state], true));
        unblocked.extend(first_at_state.map(|&state| (state, step.clone())));
    }
    unblocked.sort_by_key(|entry| entry.0);
    let is_realisation = unseparated.is_empty() && unblocked.is_empty() && shape.faults.is_empty();
    if is_realisation {
        replay(net, spec, budget)?;
    }
    Ok(Audit { flaws, unseparated, unblocked, is_realisation })
}

/// Each place of an aligned net as a region of the spec.
#[derive(Clone, Debug)]
pub struct Table {
    /// By place: σ, or why there is none.
    pub tokens: Vec<Result<Vec<Count>, Flaw>>,
    /// See [`Net::columns`].
    pub columns: Vec<[Step; 4]>,
    /// The borders of the spec; only filled by [`Table::of`].
    goals: Vec<Goal>,
}

/// What would be lost without one place.
#[derive(Clone, Debug, Default)]
pub struct Duties {
    pub blocked: Vec<(StateId, Step)>,
    pub separated: Vec<(StateId, StateId)>,
}

impl Table {
    pub fn of(spec: &Spec, net: &Net, budget: &Budget) -> Outcome<Self> {
        let setting = Setting::new(spec, budget)?;
        Ok(Self { goals: setting.shape(budget)?.goals, ..Self::within(&setting, net, budget)? })
    }

    pub(super) fn within(setting: &Setting, net: &Net, budget: &Budget) -> Outcome<Self> {
        let graph = setting.graph();
        ensure_table(graph.states(), net.places.len())?;
        let mut table = Self { tokens: Vec::new(), columns: net.columns(), goals: Vec::new() };
        for (id, place) in indexed::<PlaceId, _>(&net.places) {
            let [takes, gives, promoters, inhibitors] = table.columns[id].clone();
            let weights = Weights { initial: place.tokens, takes, gives };
            let traced = trace(graph, net.semantics, &weights, budget)?
                .map_err(Flaw::Broken)
                .and_then(|tokens| {
                    let edges = if promoters.is_empty() && inhibitors.is_empty() {
                        &[][..]
                    } else {
                        &graph.edges
                    };
                    let flaw = edges.iter().find_map(|edge| {
                        let (arc, has) = (edge.arc, tokens[edge.source]);
                        let mut actions = graph.steps[edge.step].keys();
                        actions.find_map(|action| {
                            Some(Flaw::Guard {
                                arc,
                                action,
                                side: table.guard(id, action, has)?,
                                has,
                            })
                        })
                    });
                    flaw.map_or(Ok(tokens), Err)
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
            tokens[state] < step.dot(&self.columns[place][Side::Takes as usize])
                || step.keys().any(|action| self.guard(place, action, tokens[state]).is_some())
        })
    }

    fn regions(&self) -> impl Iterator<Item = (PlaceId, &Vec<Count>)> {
        indexed(&self.tokens).filter_map(|(id, tokens)| Some((id, tokens.as_ref().ok()?)))
    }

    /// What only this place blocks or separates, up to `most` of each.
    pub fn duties(&self, place: PlaceId, most: usize) -> Duties {
        let Ok(own) = &self.tokens[place] else { return Duties::default() };
        let reads = |place: PlaceId, step: &Step| {
            let sides = [Side::Takes, Side::Promoters, Side::Inhibitors];
            sides.into_iter().any(|side| step.dot(&self.columns[place][side as usize]) > 0)
        };
        let blocked = self.goals.iter().filter(|goal| reads(place, &goal.step)).flat_map(
            |Goal { step, states }| {
                let others: Vec<PlaceId> = self
                    .regions()
                    .map(|it| it.0)
                    .filter(|&it| it != place && reads(it, step))
                    .collect();
                let alone = move |&&state: &&StateId| {
                    self.blocks(place, state, step)
                        && !others.iter().any(|&other| self.blocks(other, state, step))
                };
                states.iter().filter(alone).map(|&state| (state, step.clone()))
            },
        );
        let mut alike = Partition::whole(own.len());
        for (_, tokens) in self.regions().filter(|it| it.0 != place) {
            alike.refine(tokens);
        }
        let split =
            alike.classes().filter(|class| class.iter().any(|&it| own[it] != own[class[0]]));
        let pairs = split.flat_map(|class| {
            (0..class.len())
                .flat_map(move |at| class[at + 1..].iter().map(move |&other| (class[at], other)))
        });
        Duties {
            blocked: blocked.take(most).collect(),
            separated: pairs.filter(|&(a, b)| own[a] != own[b]).take(most).collect(),
        }
    }

    /// Whether the net would do exactly as well without the place.
    pub fn is_redundant(&self, net: &Net, place: PlaceId) -> bool {
        let only_input = |action: ActionId| net.transitions[action].takes().items().len() == 1;
        let Duties { blocked, separated } = self.duties(place, 1);
        self.tokens[place].is_ok()
            && blocked.is_empty()
            && separated.is_empty()
            && !self.columns[place][Side::Takes as usize].keys().any(only_input)
    }

    /// What the places that are regions leave to be done.
    pub(super) fn residue(
        &self,
        setting: &Setting,
        net: &Net,
        goals: Vec<Goal>,
        budget: &Budget,
    ) -> Outcome<Needs> {
        let mut goals = Goals::new(goals);
        let mut alike = Partition::whole(setting.graph().states());
        for (id, tokens) in self.regions() {
            let [takes, gives, promoters, inhibitors] = self.columns[id].clone();
            let (_, work) = goals.strike(&Region {
                home: net.places[id].home,
                tokens: tokens.clone(),
                gives,
                takes,
            });
            budget.spend(work + 10 * alike.size())?;
            for action in promoters.keys().chain(inhibitors.keys()) {
                goals.list[action.index()]
                    .states
                    .retain(|&state| self.guard(id, action, tokens[state]).is_none());
            }
            alike.refine(tokens);
        }
        let may_idle = net.notation == Notation::Net && net.mode == Mode::Seq;
        let idle = setting
            .actions()
            .filter(|&it| !may_idle && net.transitions[it].takes().is_empty())
            .collect();
        Ok(Needs { goals: goals.list, alike, idle })
    }
}
