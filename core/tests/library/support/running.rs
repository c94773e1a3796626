//! Systems with dissolution, priorities and an environment, by their definitions. Membranes really
//! vanish here, and objects are sent to whichever parent is left.

use std::collections::{BTreeMap, BTreeSet};

use memsyn_core::model::Mode;

use super::random::{Bag, Class, OBJECTS, System};
use super::reference::vectors;
use super::tape::Tape;

pub struct Textbook {
    pub basic: System,
    dissolves: Vec<bool>,
    /// By rule of the outermost membrane.
    emits: Vec<Bag>,
    /// Pairs of rules, the higher first.
    above: Vec<[usize; 2]>,
    is_weak: bool,
}

/// By membrane, and then for the environment. `None` has dissolved.
pub type Configuration = Vec<Option<Bag>>;

impl Textbook {
    pub fn random(tape: &mut Tape) -> Self {
        let class = tape.pick(&[Class::Basic, Class::Basic, Class::Guards, Class::Sets]);
        let mut basic = System::random(tape, class);
        // Priorities need rules that share a membrane and compete.
        let crowded = tape.below(basic.parents.len());
        for _ in 0..3 {
            let mut rule = System::random(tape, Class::Sets).rules.remove(0);
            (rule.home, rule.gives) = (crowded, vec![[0; 3]; basic.parents.len()]);
            rule.gives[crowded][tape.below(3)] = tape.below(2) as i64;
            basic.rules.push(rule);
        }
        let (rules, mut above) = (&basic.rules, Vec::new());
        for (low, high) in (0..rules.len()).flat_map(|low| (0..low).map(move |high| (low, high))) {
            above.extend(
                (rules[low].home == rules[high].home && tape.below(4) == 3).then_some([high, low]),
            );
        }
        let dissolves = rules.iter().map(|it| it.home > 0 && tape.below(4) == 3).collect();
        let emits =
            rules.iter().map(|it| [i64::from(it.home == 0 && tape.below(4) == 3), 0, 0]).collect();
        Self { basic, dissolves, emits, above, is_weak: tape.flip() }
    }

    pub fn text(&self) -> String {
        let line = |line: &str| {
            let Some(rule) = line
                .strip_prefix("rule r")
                .and_then(|it| it.split(':').next()?.parse::<usize>().ok())
            else {
                return line.to_owned() + "\n";
            };
            let sent = if line.contains("-> {}") { "-> {u out" } else { "-> {u out, " };
            let line =
                if self.emits[rule][0] > 0 { line.replace("-> {", sent) } else { line.to_owned() };
            let order = self
                .above
                .iter()
                .filter(|it| it[0] == rule)
                .map(|it| format!("priority r{rule} > r{}\n", it[1]));
            format!(
                "{line}{}\n{}",
                if self.dissolves[rule] { " dissolves" } else { "" },
                String::from_iter(order)
            )
        };
        let settings = format!(
            "{{ environment; priorities {}; mode",
            if self.is_weak { "weak" } else { "strong" }
        );
        self.basic.text().replacen("{ mode", &settings, 1).lines().map(line).collect()
    }

    pub fn start(&self) -> Configuration {
        self.basic.objects.iter().copied().chain([[0; 3]]).map(Some).collect()
    }

    fn is_above(&self, high: usize, low: usize) -> bool {
        self.above.iter().any(|it| it[0] == high && (it[1] == low || self.is_above(it[1], low)))
    }

    /// Whether the rule fits into what the others leave.
    fn fits(&self, held: &Configuration, rule: usize, others: &[i64]) -> bool {
        let (rules, own) = (&self.basic.rules, &self.basic.rules[rule]);
        let Some(here) = held[own.home] else { return false };
        let taken = |object: usize| -> i64 {
            let local =
                rules.iter().zip(others).filter(|it| it.0.home == own.home && !self.basic.is_set);
            local.map(|(it, times)| it.takes[object] * times).sum()
        };
        let is_lost = |to: usize| {
            self.basic.parents[to] == Some(own.home)
                && held[to].is_none()
                && own.gives[to] != [0; 3]
        };
        !(0..own.gives.len()).any(is_lost)
            && (0..3).all(|it| {
                here[it] - taken(it) >= own.takes[it]
                    && here[it] >= own.promoters[it]
                    && (own.inhibitors[it] == 0 || here[it] < own.inhibitors[it])
            })
    }

    /// Each step has a count for each rule.
    pub fn steps(&self, held: &Configuration) -> BTreeSet<Vec<i64>> {
        let (count, basic) = (self.basic.rules.len(), &self.basic);
        let with = |step: &[i64], rule: usize, more: i64| {
            Vec::from_iter((0..count).map(|it| step[it] + more * i64::from(it == rule)))
        };
        let is_free = |step: &[i64]| {
            (0..count).all(|it| {
                step[it] == 0
                    || (self.fits(held, it, &with(step, it, -1))
                        && (step[it] == 1 || !basic.is_set))
            })
        };
        let is_allowed = |step: &[i64]| {
            let left_to = |high: usize| {
                Vec::from_iter(
                    (0..count)
                        .map(|it| step[it] * i64::from(self.is_weak && !self.is_above(high, it))),
                )
            };
            let is_outranked = |low: usize| {
                (0..count)
                    .any(|high| self.is_above(high, low) && self.fits(held, high, &left_to(high)))
            };
            is_free(step) && !(0..count).any(|it| step[it] > 0 && is_outranked(it))
        };
        let is_step = |step: &Vec<i64>| {
            let acts = |rule: usize| {
                (0..count).any(|it| step[it] > 0 && basic.rules[it].home == basic.rules[rule].home)
            };
            let mut joining = (0..count).filter(|&it| is_allowed(&with(step, it, 1)));
            is_allowed(step)
                && match (basic.mode, step.iter().sum::<i64>()) {
                    (_, 0) => false,
                    (Mode::Seq, size) => size == 1,
                    (Mode::Free, _) => true,
                    (Mode::Max, _) => joining.next().is_none(),
                    (Mode::Lmax, _) => !joining.any(acts),
                }
        };
        vectors(count, &is_free).into_iter().filter(is_step).collect()
    }

    pub fn after(&self, held: &Configuration, step: &[i64]) -> Configuration {
        let (parents, mut next) = (&self.basic.parents, held.clone());
        let around = |membrane: usize, held: &Configuration| {
            std::iter::successors(parents[membrane], |&it| parents[it])
                .find(|&it| held[it].is_some())
                .unwrap()
        };
        let most = if self.basic.is_set { 1 } else { i64::MAX };
        let add = |all: &mut Configuration, to: usize, bag: &Bag, times: i64| {
            all[to].iter_mut().for_each(|own| {
                (0..3).for_each(|it| own[it] = (own[it] + bag[it] * times).clamp(0, most))
            });
        };
        let fired = || self.basic.rules.iter().zip(step).enumerate().filter(|it| *it.1.1 > 0);
        fired().for_each(|(_, (rule, &times))| add(&mut next, rule.home, &rule.takes, -times));
        for (at, (rule, &times)) in fired() {
            for (to, bag) in rule.gives.iter().enumerate() {
                add(
                    &mut next,
                    if parents[rule.home] == Some(to) { around(rule.home, held) } else { to },
                    bag,
                    times,
                );
            }
            add(&mut next, parents.len(), &self.emits[at], times);
        }
        let vanishing = fired().filter(|it| self.dissolves[it.0]).map(|it| it.1.0.home);
        let left: Vec<_> = vanishing.filter_map(|it| Some((it, next[it].take()?))).collect();
        for (membrane, bag) in left {
            let heir = around(membrane, &next);
            add(&mut next, heir, &bag, 1);
        }
        next
    }
}

/// As `run` prints it in JSON.
pub fn as_json(held: &Configuration) -> serde_json::Value {
    let named = |bag: &Bag| -> BTreeMap<_, _> {
        OBJECTS.into_iter().zip(*bag).filter(|it| it.1 > 0).collect()
    };
    let (outside, inside) = held.split_last().unwrap();
    let objects: BTreeMap<_, _> = inside
        .iter()
        .enumerate()
        .filter_map(|(at, it)| Some((format!("m{at}"), named(it.as_ref()?))))
        .collect();
    let mut all = serde_json::json!({"objects": objects});
    outside
        .iter()
        .map(named)
        .filter(|it| !it.is_empty())
        .for_each(|it| all["environment"] = serde_json::json!(it));
    all
}
