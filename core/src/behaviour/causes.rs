//! The causal graph of a run: which firing used what which other had made, oldest objects first.

use std::collections::VecDeque;

use crate::model::{ActionId, Count, PlaceId, Semantics, indexed};
use crate::semantics::Machine;

/// One rule in one step, however often.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Firing {
    /// From 1.
    pub step: usize,
    pub rule: ActionId,
    pub times: Count,
}

/// Objects that one firing took. Firings go by position, and `None` made the initial objects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Use {
    pub maker: Option<usize>,
    pub user: usize,
    pub place: PlaceId,
    pub count: Count,
}

pub struct Causes<'a> {
    pub machine: &'a Machine<'a>,
    pub firings: Vec<Firing>,
    pub uses: Vec<Use>,
    /// By place: its objects by their makers, the oldest first.
    stocks: Vec<VecDeque<(Option<usize>, Count)>>,
    steps: usize,
}

impl<'a> Causes<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let stock = |tokens: Count| (tokens > 0).then_some((None, tokens)).into_iter().collect();
        let stocks = machine.source.initial_marking().into_iter().map(stock).collect();
        Self { machine, firings: Vec::new(), uses: Vec::new(), stocks, steps: 0 }
    }

    /// The next step, with the marking after it. Its rules help themselves in their order.
    pub fn record(&mut self, step: &[(ActionId, Count)], after: &[Count]) {
        let (net, first) = (self.machine.source, self.firings.len());
        let is_set = net.semantics == Semantics::Set;
        self.steps += 1;
        self.firings.extend(step.iter().map(|&(rule, times)| Firing {
            step: self.steps,
            rule,
            times,
        }));
        let numbered =
            || (first..).zip(step).map(|(at, &(rule, times))| (at, &net.transitions[rule], times));
        for (user, rule, times) in numbered() {
            for (place, weight) in rule.takes().iter() {
                let (stock, mut needed) = (&mut self.stocks[place], weight * times);
                while let Some((maker, held)) = stock.front_mut().filter(|_| needed > 0) {
                    let count = needed.min(*held);
                    self.uses.push(Use { maker: *maker, user, place, count });
                    // In a set, all rules use the one object, which goes afterwards.
                    (needed, *held) = (needed - count, *held - if is_set { 0 } else { count });
                    if *held == 0 {
                        stock.pop_front();
                    }
                }
            }
        }
        for (_, rule, _) in numbered().filter(|_| is_set) {
            rule.takes().keys().for_each(|place| self.stocks[place].clear());
        }
        for (maker, rule, times) in numbered() {
            rule.gives().iter().for_each(|(place, weight)| {
                self.stocks[place].push_back((Some(maker), weight * times))
            });
        }
        for (place, heir) in self.machine.bequests(after) {
            let moved = std::mem::take(&mut self.stocks[place]);
            if !moved.is_empty() {
                self.stocks[heir].extend(moved);
                self.stocks[heir].make_contiguous().sort_by_key(|it| it.0);
            }
        }
        if is_set {
            self.stocks.iter_mut().for_each(|stock| stock.truncate(1));
        }
        debug_assert!(
            indexed::<PlaceId, _>(&self.stocks).all(|(place, it)| it
                .iter()
                .map(|it| it.1)
                .sum::<Count>()
                == after[place])
        );
    }
}
