//! Finishes and corrects a hand-written net. Every net here is basic, spanned and aligned with its spec.

use super::blueprint::Blueprint;
use super::construct::{add_places, blueprints};
use super::verify::Table;
use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, Breach, Count, Net, PlaceId, Problem, Side, Spec, Step, ids};
use crate::semantics::replay;
use crate::synthesis::clusters::tie;
use crate::synthesis::regions::partition::Partition;
use crate::synthesis::regions::setting::Setting;
use crate::synthesis::regions::ties::Ties;
use crate::synthesis::regions::tokens::Tokens;
use crate::synthesis::regions::{Aim, Demand, Region, Solver, Unfolding, Unknown};
use crate::synthesis::search::obligations::blocking;
use crate::synthesis::search::shape::Shape;
use crate::synthesis::search::{Found, Problems, feed, meet};
use crate::synthesis::shrink::{Effort, shrink};

/// The net with new places that solve the problem, or all that are left. `None` if no compatible
/// regions can.
pub fn supply_places(
    spec: &Spec,
    net: &Net,
    wanted: Option<&Problem>,
    budget: &Budget,
) -> Outcome<Option<Net>> {
    let unfolding = Unfolding::of(spec, budget)?;
    let mut setting = Setting::new(&unfolding.spec, budget)?;
    let (mut problems, ranking) = (Problems::default(), &setting.graph().ranking);
    match wanted {
        Some(Problem::Separate(a, b)) => problems.alike = Partition::of(ranking, [*a, *b]),
        Some(Problem::Block(state, step)) => {
            problems.borders = blocking(&setting, step, &ranking.set(unfolding.copies(*state)))
        }
        Some(Problem::Feed(action)) => problems.idle.push(*action),
        None => {
            let (table, shape) =
                (Table::within(&setting, net, budget)?, Shape::of(&setting, budget)?);
            let is_wrong = |(tokens, sides): (&Result<Tokens, _>, &[Step; 4])| {
                tokens.as_ref().map_or(true, |it| {
                    spec.require.broken_by(&sides[0], &sides[1], || it.peak()).is_some()
                })
            };
            if !shape.failures.is_empty() || table.tokens.iter().zip(&table.columns).any(is_wrong) {
                return Ok(None);
            }
            problems = table.residue(net, &shape.borders, usize::MAX, budget)?;
        }
    }
    let Some(found) = regions_beside(&mut setting, net, &mut problems, budget)? else {
        return Ok(None);
    };
    let shrunk = shrink(&setting, problems, found, Effort::Readable, budget)?;
    let mut result = net.clone();
    add_places(&mut result, spec, blueprints(&setting, &shrunk.regions, &shrunk.guarded));
    if wanted.is_none() {
        replay(&result, &unfolding.spec, budget)?;
        return Ok(Some(result));
    }
    let table = Table::within(&setting, &result, budget)?;
    Ok(table.tokens[net.places.len()..].iter().all(Result::is_ok).then_some(result))
}

/// Regions for the problems that keep the net in its class.
fn regions_beside(
    setting: &mut Setting,
    net: &Net,
    problems: &mut Problems,
    budget: &Budget,
) -> Outcome<Option<Found>> {
    let (class, is_idle) =
        (setting.spec.require, |it: &ActionId| net.transitions[*it].takes().is_empty());
    if !class.ties_places() {
        let Some(mut found) = meet(setting, problems, budget)? else { return Ok(None) };
        feed(setting, &problems.idle, &mut found, budget)?;
        return Ok(found.unfed.is_none().then_some(found));
    }
    if !class.breaches(net).iter().all(|it| matches!(it, Breach::Cooperates(rule) if is_idle(rule)))
    {
        return Ok(None);
    }
    if class.noncooperative {
        problems.idle = setting.actions().filter(is_idle).collect();
    }
    let start = Ties::of(setting.spec, setting.graph()).beside(net, class);
    let found = tie(setting, problems, start.clone(), &[], budget)?.ok();
    setting.space.ties = Some(start);
    Ok(found)
}

/// Connects the `missing` transitions to the places that there are, then adds places as needed.
pub fn supply_rules(
    spec: &Spec,
    net: &Net,
    missing: &[ActionId],
    budget: &Budget,
) -> Outcome<Option<Net>> {
    let unfolding = Unfolding::of(spec, budget)?;
    let setting = Setting::new(&unfolding.spec, budget)?;
    let table = Table::within(&setting, net, budget)?;
    let mut result = net.clone();
    for place in ids::<PlaceId>(net.places.len()).filter(|&place| table.tokens[place].is_err()) {
        let mut pins = pins(&setting, net, place);
        pins.retain(|pin| !matches!(pin, Demand::Pin(Unknown::Takes(it) | Unknown::Gives(it), _) if missing.contains(it)));
        let mut solver =
            setting.space.solver(&setting.scope(net.places[place].home), Aim::Lightest);
        // A place that no new rule can make right is left for its own fix.
        if let Some(region) = solver.solve(&pins, budget)?.found() {
            rewire(&mut result, spec, place, &region);
        }
    }
    let mut sound = result.clone();
    let table = Table::within(&setting, &result, budget)?;
    let is_sound = table.tokens.iter().all(Result::is_ok);
    sound.retain_places(|place| table.tokens[place].is_ok());
    let Some(complete) = supply_places(spec, &sound, None, budget)? else {
        return Ok(None);
    };
    if is_sound {
        return Ok(Some(complete));
    }
    let columns = complete.columns();
    let new = complete.places.iter().zip(columns).skip(sound.places.len());
    let new = new
        .map(|(it, sides)| Blueprint { home: it.home, initial: it.tokens, sides, condition: None })
        .collect();
    add_places(&mut result, spec, new);
    Ok(Some(result))
}

/// The net with the place changed into a region that keeps as much of it as can be kept.
pub fn correct_place(
    spec: &Spec,
    net: &Net,
    place: PlaceId,
    budget: &Budget,
) -> Outcome<Option<Net>> {
    let unfolding = Unfolding::of(spec, budget)?;
    let setting = Setting::new(&unfolding.spec, budget)?;
    let mut solver = setting.space.solver(&setting.scope(net.places[place].home), Aim::Lightest);
    let Some(region) = nearest(solver.as_mut(), pins(&setting, net, place), budget)? else {
        return Ok(None);
    };
    let mut result = net.clone();
    rewire(&mut result, spec, place, &region);
    for action in setting.actions() {
        let Some((low, high)) = region.range(setting.graph(), action) else { continue };
        let transition = &mut result.transitions[action];
        let least = transition.side(Side::Promoters).get(place).min(low);
        transition.side_mut(Side::Promoters).set(place, least);
        if (1..=high).contains(&transition.side(Side::Inhibitors).get(place)) {
            let bound = if setting.space.counts_tokens() { high + 1 } else { 0 };
            transition.side_mut(Side::Inhibitors).set(place, bound);
        }
    }
    let stays_in_class = spec.require.breaches(&result).len() <= spec.require.breaches(net).len();
    let is_region = Table::within(&setting, &result, budget)?.tokens[place].is_ok();
    Ok((is_region && stays_in_class).then_some(result))
}

/// All numbers of the place, the non-zero ones first.
fn pins(setting: &Setting, net: &Net, place: PlaceId) -> Vec<Demand> {
    let scope = setting.scope(net.places[place].home);
    let weight = |action: ActionId, side| net.transitions[action].side(side).get(place);
    let mut pins: Vec<(Unknown, Count)> =
        scope.takers.iter().map(|&it| (Unknown::Takes(it), weight(it, Side::Takes))).collect();
    pins.extend(scope.givers.iter().map(|&it| (Unknown::Gives(it), weight(it, Side::Gives))));
    pins.push((Unknown::Initial, net.places[place].tokens));
    pins.sort_by_key(|pin| pin.1 == 0);
    pins.into_iter().map(|(unknown, value)| Demand::Pin(unknown, value)).collect()
}

/// Changes one number if that is enough, preferring the least tokens overall; else keeps each
/// number in turn that still can be kept.
fn nearest(solver: &mut dyn Solver, pins: Vec<Demand>, budget: &Budget) -> Outcome<Option<Region>> {
    const MOST_SINGLY: usize = 200;
    if let Some(region) = solver.solve(&pins, budget)?.found() {
        return Ok(Some(region));
    }
    let mut options = Vec::new();
    for released in 0..pins.len().min(MOST_SINGLY) {
        let mut rest = pins.clone();
        rest.remove(released);
        options.extend(solver.solve(&rest, budget)?.found());
    }
    let rank = |it: &Region| (it.takes.is_empty(), it.tokens.total());
    let mut best = options.into_iter().min_by_key(rank);
    if best.is_none() {
        let mut kept = Vec::new();
        for pin in pins {
            kept.push(pin);
            match solver.solve(&kept, budget)?.found() {
                Some(region) => best = Some(region),
                None => drop(kept.pop()),
            }
        }
    }
    Ok(best)
}

fn rewire(net: &mut Net, spec: &Spec, place: PlaceId, region: &Region) {
    net.places[place].tokens = region.tokens.at(spec.initial);
    for action in ids::<ActionId>(net.transitions.len()) {
        net.transitions[action].side_mut(Side::Takes).set(place, region.takes.get(action));
        net.transitions[action].side_mut(Side::Gives).set(place, region.gives.get(action));
    }
}
