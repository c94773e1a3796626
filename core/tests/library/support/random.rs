//! Small random systems, and specs that are their graphs or nearly so.

use fastrand::Rng;
use memsyn_core::budget::Budget;
use memsyn_core::model::{MembraneId, Mode, Spec, StateId, StepId};
use memsyn_core::semantics::{Bounds, explore};
use memsyn_core::syntax::print;

pub const OBJECTS: [&str; 3] = ["u", "v", "w"];
pub type Bag = [i64; 3];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Class {
    Basic,
    Guards,
    Sets,
    GuardedSets,
}

impl Class {
    pub const ALL: [Class; 4] = [Class::Basic, Class::Guards, Class::Sets, Class::GuardedSets];
}

#[derive(Debug)]
pub struct Rule {
    pub home: usize,
    pub takes: Bag,
    /// By membrane.
    pub gives: Vec<Bag>,
    pub promoters: Bag,
    pub inhibitors: Bag,
}

#[derive(Debug)]
pub struct System {
    pub mode: Mode,
    pub is_set: bool,
    pub parents: Vec<Option<usize>>,
    pub objects: Vec<Bag>,
    pub rules: Vec<Rule>,
}

impl System {
    pub fn random(rng: &mut Rng, class: Class) -> Self {
        let is_set = matches!(class, Class::Sets | Class::GuardedSets);
        let is_guarded = matches!(class, Class::Guards | Class::GuardedSets);
        let most = if is_set { 1 } else { 2 };
        let bag = |rng: &mut Rng, items: usize| {
            let mut bag = [0; 3];
            (0..items).map(|_| rng.usize(..3)).for_each(|at| bag[at] = most.min(bag[at] + 1));
            bag
        };
        let parents: Vec<_> =
            (0..rng.usize(1..=3)).map(|at| (at > 0).then(|| rng.usize(..at))).collect();
        let objects = parents.iter().map(|_| bag(rng, 3)).collect();
        let rule = |rng: &mut Rng| {
            let home = rng.usize(..parents.len());
            let sizes = [
                rng.usize(1..=2),
                usize::from(is_guarded && rng.bool()),
                usize::from(is_guarded && rng.bool()),
            ];
            let [takes, promoters, inhibitors] = sizes.map(|size| bag(rng, size));
            let is_near =
                |to: usize| to == home || parents[to] == Some(home) || parents[home] == Some(to);
            let sent: Vec<usize> =
                (0..parents.len()).map(|to| usize::from(is_near(to) && rng.u8(..5) < 3)).collect();
            Rule {
                home,
                takes,
                gives: sent.into_iter().map(|size| bag(rng, size)).collect(),
                promoters,
                inhibitors: inhibitors.map(|it| it * most),
            }
        };
        let rules = (0..rng.usize(2..=4)).map(|_| rule(rng)).collect();
        Self { mode: Mode::ALL[rng.usize(..4)], is_set, parents, objects, rules }
    }

    pub fn text(&self) -> String {
        format!(
            "system S {{ mode {}; semantics {}\n{}}}\n",
            self.mode.name(),
            if self.is_set { "set" } else { "multiset" },
            self.membrane(0)
        )
    }

    fn membrane(&self, at: usize) -> String {
        let items = |bag: &Bag, suffix: &str| -> Vec<String> {
            OBJECTS
                .iter()
                .zip(bag)
                .filter(|it| *it.1 > 0)
                .map(|(name, count)| format!("{count}*{name}{suffix}"))
                .collect()
        };
        let braced = |items: Vec<String>| format!("{{{}}}", items.join(", "));
        let mut text =
            format!("membrane m{at} {{ objects {}\n", braced(items(&self.objects[at], "")));
        for (number, rule) in self.rules.iter().enumerate().filter(|it| it.1.home == at) {
            let suffix = |to: usize| match to {
                _ if to == at => String::new(),
                _ if self.parents[at] == Some(to) => " out".into(),
                _ => format!(" in m{to}"),
            };
            let gives = rule
                .gives
                .iter()
                .enumerate()
                .flat_map(|(to, bag)| items(bag, &suffix(to)))
                .collect();
            let [takes, promoters, inhibitors] =
                [&rule.takes, &rule.promoters, &rule.inhibitors].map(|bag| braced(items(bag, "")));
            text += &format!(
                "rule r{number}: {takes} -> {} if {promoters} unless {inhibitors}\n",
                braced(gives)
            );
        }
        text.extend(
            (0..self.parents.len())
                .filter(|&it| self.parents[it] == Some(at))
                .map(|child| self.membrane(child)),
        );
        text + "}\n"
    }
}

/// The graph of a random system with the depth at which it is cut, if it has 3 to `most` states.
pub fn graph(rng: &mut Rng, class: Class, most: usize) -> (Spec, Option<usize>) {
    loop {
        let net = super::net(&System::random(rng, class).text());
        let depth = (rng.u8(..4) == 0).then_some(2);
        match explore(&net, Bounds { depth, states: most }, &Budget::default()) {
            Ok(spec) if spec.states.len() > 2 => return (spec, depth),
            _ => {}
        }
    }
}

/// Such a graph after one slip, as valid `.msyn` text.
pub fn slipped(rng: &mut Rng, class: Class, most: usize) -> String {
    loop {
        let (mut spec, _) = graph(rng, class, most);
        let (arc, state) =
            (rng.usize(..spec.arcs.len()), StateId(rng.u32(..spec.states.len() as u32)));
        match rng.u8(..5) {
            0 => _ = spec.arcs.remove(arc),
            1 => spec.arcs[arc].target = state,
            2 => {
                let mut added = spec.arcs[arc];
                (added.step, added.target) = (StepId(rng.u32(..spec.steps.len() as u32)), state);
                spec.arcs.push(added);
            }
            3 => spec.mode = Mode::ALL[rng.usize(..4)],
            _ => {
                let action = rng.usize(..spec.actions.len());
                spec.actions[action].home =
                    Some(MembraneId(rng.u32(..spec.membranes.count() as u32)));
            }
        }
        let text = print::spec(&spec);
        if super::document(&text).blocks[0].diagnostics.is_empty() {
            return text;
        }
    }
}
