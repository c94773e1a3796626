//! Which rules the priorities let fire.

use std::cmp::Reverse;
use std::sync::OnceLock;

use fixedbitset::FixedBitSet;

use crate::model::{ActionId, Count, Id, Mode, Net, Semantics};

pub(super) struct Order {
    /// See [`crate::model::Priorities::links`]. It is empty if there is no priority.
    links: Vec<Vec<usize>>,
    /// By rule: the nodes below it, once they are needed.
    below: Vec<OnceLock<FixedBitSet>>,
    /// Whether a rule can fire while one above it could. That takes rules that compete within a step.
    pub is_weak: bool,
}

impl Order {
    pub fn of(net: &Net) -> Self {
        let (priorities, rules) = (&net.priorities, net.transitions.len());
        if priorities.chains.is_empty() {
            return Self { links: Vec::new(), below: Vec::new(), is_weak: false };
        }
        let is_weak =
            priorities.is_weak && net.mode != Mode::Seq && net.semantics == Semantics::Multiset;
        Self { links: priorities.links(rules), below: vec![OnceLock::new(); rules], is_weak }
    }

    pub fn has_lower(&self, rule: ActionId) -> bool {
        self.links.get(rule.index()).is_some_and(|it| !it.is_empty())
    }

    fn below(&self, rule: ActionId) -> &FixedBitSet {
        self.below[rule].get_or_init(|| {
            let (mut seen, mut stack) =
                (FixedBitSet::with_capacity(self.links.len()), vec![rule.index()]);
            while let Some(node) = stack.pop() {
                stack.extend(self.links[node].iter().filter(|&&it| !seen.put(it)));
            }
            seen
        })
    }

    pub fn is_above(&self, high: ActionId, low: ActionId) -> bool {
        self.has_lower(high) && self.below(high).contains(low.index())
    }

    /// Of the rules that have their objects, keeps those that can be in a step. Returns the work.
    pub fn keep_eligible(&self, ready: &mut Vec<ActionId>) -> usize {
        if self.links.is_empty() || self.is_weak {
            return 0;
        }
        let mut outranked = FixedBitSet::new();
        for &rule in ready.iter().filter(|&&it| self.has_lower(it)) {
            if !outranked.contains(rule.index()) {
                outranked.union_with(self.below(rule));
            }
        }
        let work = ready.len() * (10 + self.links.len() / 64);
        ready.retain(|it| !outranked.contains(it.index()));
        work
    }

    /// Each rule comes before all that are below it.
    pub fn sort(&self, rules: &mut [ActionId]) {
        rules.sort_by_cached_key(|&it| {
            Reverse(if self.has_lower(it) { self.below(it).count_ones(..) } else { 0 })
        });
    }

    /// Under weak priorities: no ready rule above one of the step fits into what the step's rules
    /// leave that are not below it.
    pub fn admits(
        &self,
        net: &Net,
        marking: &[Count],
        ready: &[ActionId],
        step: &[(ActionId, Count)],
    ) -> bool {
        let is_passed_over = |high: ActionId| {
            let others = || step.iter().filter(|it| !self.is_above(high, it.0));
            let taken = |place| {
                others()
                    .map(|&(it, times)| net.transitions[it].takes().get(place) * times)
                    .sum::<Count>()
            };
            others().count() < step.len()
                && net.transitions[high]
                    .takes()
                    .iter()
                    .all(|(place, weight)| marking[place] - taken(place) >= weight)
        };
        !self.is_weak || !ready.iter().any(|&it| is_passed_over(it))
    }
}
