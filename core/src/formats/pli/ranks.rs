//! Priorities as P-Lingua's numbers, which order all the rules of a membrane that have one.

use crate::diagnostic::quote;
use crate::formats::losses::{Losses, Refusal};
use crate::model::{ActionId, Net, ids};
use crate::semantics::Machine;

/// By rule, from 1. A rule ranks just after the lowest of those above it.
pub(super) fn ranks(net: &Net, losses: &mut Losses) -> Result<Vec<Option<usize>>, Refusal> {
    let (count, machine) = (net.transitions.len(), Machine::of(net));
    let mut ranks = vec![None; count];
    net.priorities.chains.iter().flatten().flatten().for_each(|&rule| ranks[rule] = Some(1));
    let mut ranked: Vec<ActionId> =
        ids(count).filter(|&it: &ActionId| ranks[it].is_some()).collect();
    machine.sort_by_priority(&mut ranked);
    for (at, &low) in ranked.iter().enumerate() {
        let above = ranked[..at].iter().filter(|&&high| machine.is_above(high, low));
        ranks[low] = above.filter_map(|&high| ranks[high]).max().map_or(Some(1), |it| Some(it + 1));
    }
    // An order between rules that do not compete changes no maximal step.
    let is_added = |high: ActionId, low: ActionId| {
        ranks[high] < ranks[low]
            && net.transitions[high].takes().dot(net.transitions[low].takes()) > 0
            && !machine.is_above(high, low)
    };
    if let Some(pair) = ranked
        .iter()
        .find_map(|&high| Some([high, *ranked.iter().find(|&&low| is_added(high, low))?]))
    {
        let [high, low] = pair.map(|it| quote(&net.transitions[it].name));
        return Err(Refusal(format!(
            "P-Lingua's priorities are numbers, which would put {high} above {low}"
        )));
    }
    if !ranked.is_empty() && !net.priorities.is_weak {
        losses
            .warn("P-Lingua cannot state strong priorities; the file will be read with weak ones");
    }
    Ok(ranks)
}
