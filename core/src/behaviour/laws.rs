//! What no step changes, and what changes nothing: a net's place and transition invariants.

use crate::budget::{Budget, Outcome, Stop, optional};
use crate::linear::{Int, Sparse, gather, semiflows};
use crate::model::{Id, Multiset, Net, PlaceId, Semantics, Step, Transition};

/// Each kind takes at most this much work, and no more than the budget's limit.
const WORK: u64 = 500_000_000;

/// The weighted sum of some places' tokens is the same in every reachable marking.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Law {
    pub weights: Multiset<PlaceId>,
    pub total: i128,
}

/// Each list has all minimal ones. It is `None` past a limit, and for sets, whose objects do not add up.
#[derive(Clone, Debug, Default)]
pub struct Laws {
    pub invariants: Option<Vec<Law>>,
    pub cycles: Option<Vec<Step>>,
}

impl Laws {
    /// It spends nothing of the budget, and fails only if that is cancelled.
    pub fn of(net: &Net, budget: &Budget) -> Outcome<Self> {
        if net.semantics == Semantics::Set {
            return Ok(Self::default());
        }
        budget.enter("finding invariants");
        let own = || budget.apart().capped(WORK);
        Ok(Self {
            invariants: optional(invariants(net, &own()))?,
            cycles: optional(cycles(net, &own()))?,
        })
    }
}

fn effect(rule: &Transition) -> Sparse {
    let signed = |side: &Multiset<PlaceId>, sign: i64| -> Sparse {
        side.iter().map(|(place, weight)| (place.index(), Int::from(sign * weight))).collect()
    };
    gather([signed(rule.gives(), 1), signed(rule.takes(), -1)].concat())
}

fn multiset<K: Id>(vector: Sparse) -> Outcome<Multiset<K>> {
    vector.into_iter().map(|(at, it)| Ok((K::new(at), it.small().ok_or(Stop::Count)?))).collect()
}

fn invariants(net: &Net, budget: &Budget) -> Outcome<Vec<Law>> {
    // A dissolution moves objects, so they must weigh the same on both sides of the membrane.
    let passing = |(place, heir): (PlaceId, PlaceId)| {
        gather(vec![(place.index(), Int::ONE), (heir.index(), -&Int::ONE)])
    };
    let changes = net.transitions.iter().map(effect).chain(net.heirs().into_iter().map(passing));
    let mut rows = vec![Sparse::new(); net.places.len()];
    for (column, change) in changes.enumerate() {
        change.into_iter().for_each(|(place, it)| rows[place].push((column, it)));
    }
    let law = |vector: Sparse| {
        let weights: Multiset<PlaceId> = multiset(vector)?;
        let add = |sum: i128, (place, weight): (PlaceId, i64)| {
            sum.checked_add(i128::from(weight) * i128::from(net.places[place].tokens))
        };
        let total = weights.iter().try_fold(0, add).ok_or(Stop::Count)?;
        Ok(Law { weights, total })
    };
    semiflows(rows, budget)?.into_iter().map(law).collect()
}

fn cycles(net: &Net, budget: &Budget) -> Outcome<Vec<Step>> {
    // No rule brings a membrane back.
    let row = |rule: &Transition| {
        [effect(rule), Vec::from_iter(rule.dissolves.then_some((net.places.len(), Int::ONE)))]
            .concat()
    };
    semiflows(net.transitions.iter().map(row).collect(), budget)?
        .into_iter()
        .map(multiset)
        .collect()
}
