//! Random steps. None is listed, so the counts do not matter to the cost.

use super::machine::Machine;
use super::weak::{capacity, take};
use crate::model::{ActionId, Count, Mode, Semantics, Step};
use crate::scramble::scrambled;

/// Under weak priorities: the draws that ignore them and hope, before one that keeps to them.
const HOPEFUL_DRAWS: usize = 2;

/// Draws steps of one machine. Each step of the mode has a chance, but not all have the same.
pub struct Dice<'a> {
    machine: &'a Machine<'a>,
    /// Of SplitMix64, so that a seed gives the same run on every machine and in every release.
    state: u64,
    eligible: Vec<ActionId>,
    /// The rules that take part, in the order in which they choose.
    rules: Vec<ActionId>,
    left: Vec<Count>,
    step: Vec<(ActionId, Count)>,
}

impl<'a> Dice<'a> {
    pub fn new(machine: &'a Machine, seed: u64) -> Self {
        let (eligible, rules, left, step) = Default::default();
        Self { machine, state: scrambled(seed), eligible, rules, left, step }
    }

    /// Sorted items. It is empty only if nothing can fire.
    pub fn draw(&mut self, marking: &[Count]) -> &[(ActionId, Count)] {
        let (machine, net) = (self.machine, &*self.machine.net);
        machine.eligible(marking, &mut self.eligible);
        self.step.clear();
        if self.eligible.is_empty() {
            return &self.step;
        }
        let first = self.below(self.eligible.len() as u64) as usize;
        if net.mode == Mode::Seq {
            self.step.push((self.eligible[first], 1));
            return &self.step;
        }
        self.choose_rules(self.eligible[first]);
        for attempt in 0..=HOPEFUL_DRAWS {
            self.share_out(marking, &Step::default(), attempt == HOPEFUL_DRAWS);
            if machine.order.admits(net, marking, &self.eligible, &self.step) {
                break;
            }
        }
        &self.step
    }

    /// A step that holds the part, which fits, and no more than the mode asks for; if one is found.
    pub fn complete(&mut self, marking: &[Count], part: &Step) -> Option<Step> {
        let (machine, net) = (self.machine, &*self.machine.net);
        if machine.is_step(marking, part) {
            return Some(part.clone());
        }
        machine.eligible(marking, &mut self.rules);
        let is_active =
            |home| net.mode == Mode::Max || part.keys().any(|it| net.transitions[it].home == home);
        self.rules.retain(|&it| is_active(net.transitions[it].home));
        self.share_out(marking, part, true);
        Some(self.step.iter().copied().collect()).filter(|it| machine.is_step(marking, it))
    }

    fn below(&mut self, bound: u64) -> u64 {
        self.state = self.state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        ((u128::from(scrambled(self.state)) * u128::from(bound)) >> 64) as u64
    }

    /// Under `lmax`, the membrane of `first` acts and each other may rest.
    fn choose_rules(&mut self, first: ActionId) {
        let net = &*self.machine.net;
        self.rules.clone_from(&self.eligible);
        if net.mode == Mode::Lmax {
            let (key, home) = (self.below(u64::MAX), |it: ActionId| net.transitions[it].home);
            self.rules.retain(|&it| {
                home(it) == home(first) || scrambled(key ^ u64::from(home(it).0)) & 1 == 1
            });
        }
    }

    /// Each rule in turn takes a random share of what is left. Then, in a maximal step, all the rest.
    fn share_out(&mut self, marking: &[Count], part: &Step, keeps_order: bool) {
        let (net, order) = (&*self.machine.net, &self.machine.order);
        for at in 1..self.rules.len() {
            let other = self.below(at as u64 + 1) as usize;
            self.rules.swap(at, other);
        }
        let keeps_order = keeps_order && order.is_weak;
        if keeps_order {
            order.sort(&mut self.rules);
        }
        let is_set = net.semantics == Semantics::Set;
        self.left.clear();
        self.left.extend_from_slice(marking);
        part.iter()
            .filter(|_| !is_set)
            .for_each(|(rule, times)| take(net, &mut self.left, rule, times));
        self.step.clear();
        self.step.extend(self.rules.iter().map(|&it| (it, part.get(it))));
        let is_maximal = net.mode != Mode::Free;
        for is_filling in [false, true].into_iter().take(1 + usize::from(is_maximal)) {
            for at in 0..self.step.len() {
                let (rule, count) = self.step[at];
                let must_wait = |&high: &ActionId| {
                    order.is_above(high, rule) && capacity(net, &self.left, high) > 0
                };
                let most = match () {
                    () if keeps_order && self.rules[..at].iter().any(must_wait) => 0,
                    () if is_set => 1 - count,
                    () => capacity(net, &self.left, rule),
                };
                // So that the step is not empty.
                let least = Count::from(at == 0 && !is_maximal).min(most);
                let more = if is_filling {
                    most
                } else {
                    least + self.below((most - least + 1) as u64) as Count
                };
                if !is_set {
                    take(net, &mut self.left, rule, more);
                }
                self.step[at].1 += more;
            }
        }
        self.step.retain(|it| it.1 > 0);
        self.step.sort_unstable();
    }
}
