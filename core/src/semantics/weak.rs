//! The steps of one membrane under weak priorities.

use super::maximal::StepList;
use super::order::Order;
use crate::budget::{Budget, Outcome, Stop};
use crate::limits;
use crate::model::{ActionId, Count, Net, PlaceId};

/// Like [`super::maximal::multisets`], but only those that the order admits.
pub(super) fn admitted(
    net: &Net,
    order: &Order,
    pool: &[ActionId],
    marking: &[Count],
    maximal: bool,
    budget: &Budget,
) -> Outcome<StepList> {
    let mut rules = pool.to_vec();
    order.sort(&mut rules);
    let (mut left, mut found) = (marking.to_vec(), StepList::default());
    // For each rule so far: its count, and the least that is worth trying.
    let mut counts: Vec<[Count; 2]> = Vec::new();
    loop {
        budget.spend(100 + 10 * rules.len() * (1 + rules.len() - counts.len()))?;
        while let Some(&rule) = rules.get(counts.len()) {
            let most = capacity(net, &left, rule);
            let least = if maximal {
                least(net, order, &left, &rules[counts.len()..]).min(most)
            } else {
                0
            };
            take(net, &mut left, rule, most);
            counts.push([most, least]);
        }
        let step: Vec<_> = rules
            .iter()
            .zip(&counts)
            .map(|(&it, count)| (it, count[0]))
            .filter(|it| it.1 > 0)
            .collect();
        let is_full = !maximal || rules.iter().all(|&it| capacity(net, &left, it) == 0);
        if is_full && order.admits(net, marking, &rules, &step) {
            found.push(step.into_iter());
        }
        if found.len() > limits::STEPS {
            return Err(Stop::TooMany(limits::STEPS, "steps at one marking"));
        }
        // The last count that can be lowered is, and those after it start afresh.
        loop {
            let Some([count, least]) = counts.pop() else { return Ok(found) };
            let given_back = if count > least { 1 } else { count };
            take(net, &mut left, rules[counts.len()], -given_back);
            if count > least {
                counts.push([count - 1, least]);
                break;
            }
        }
    }
}

/// With fewer of the first rule, it still fits after all later ones that are not below it.
fn least(net: &Net, order: &Order, left: &[Count], rules: &[ActionId]) -> Count {
    let rivals = rules[1..].iter().filter(|&&it| !order.is_above(rules[0], it));
    let spare = |(place, weight): (PlaceId, Count)| {
        let most =
            |&it: &ActionId| net.transitions[it].takes().get(place) * capacity(net, left, it);
        rivals.clone().map(most).fold(left[place], |spare: Count, taken| (spare - taken).max(0))
            / weight
    };
    net.transitions[rules[0]].takes().iter().map(spare).min().unwrap_or(0)
}

/// How often the rule fits into the tokens.
pub(super) fn capacity(net: &Net, tokens: &[Count], rule: ActionId) -> Count {
    let fits = |(place, weight): (PlaceId, Count)| {
        if weight == 1 { tokens[place] } else { tokens[place] / weight }
    };
    net.transitions[rule].takes().iter().map(fits).min().unwrap_or(0)
}

pub(super) fn take(net: &Net, tokens: &mut [Count], rule: ActionId, times: Count) {
    net.transitions[rule]
        .takes()
        .iter()
        .for_each(|(place, weight)| tokens[place] -= weight * times);
}
