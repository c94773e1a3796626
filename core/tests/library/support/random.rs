//! Small random systems, and specs that are their graphs or nearly so.

use std::ops::RangeInclusive;

use memsyn_core::budget::Budget;
use memsyn_core::model::{ActionId, MembraneId, Mode, Spec, StateId, Step, StepId};
use memsyn_core::semantics::{Bounds, explore};
use memsyn_core::syntax::print;

use super::tape::Tape;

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
    pub fn random(tape: &mut Tape, class: Class) -> Self {
        let is_set = matches!(class, Class::Sets | Class::GuardedSets);
        let is_guarded = matches!(class, Class::Guards | Class::GuardedSets);
        let most = if is_set { 1 } else { 2 };
        let bag = |tape: &mut Tape, items: usize| {
            let mut bag = [0; 3];
            (0..items).map(|_| tape.below(3)).for_each(|at| bag[at] = most.min(bag[at] + 1));
            bag
        };
        let parents: Vec<_> =
            (0..1 + tape.below(3)).map(|at| (at > 0).then(|| tape.below(at))).collect();
        let objects = parents.iter().map(|_| bag(tape, 3)).collect();
        let rule = |tape: &mut Tape| {
            let home = tape.below(parents.len());
            let sizes = [
                1 + tape.below(2),
                usize::from(is_guarded && tape.flip()),
                usize::from(is_guarded && tape.flip()),
            ];
            let [takes, promoters, inhibitors] = sizes.map(|size| bag(tape, size));
            let is_near =
                |to: usize| to == home || parents[to] == Some(home) || parents[home] == Some(to);
            let sent: Vec<usize> = (0..parents.len())
                .map(|to| usize::from(is_near(to) && tape.below(5) > 1))
                .collect();
            Rule {
                home,
                takes,
                gives: sent.into_iter().map(|size| bag(tape, size)).collect(),
                promoters,
                inhibitors: inhibitors.map(|it| it * most),
            }
        };
        let rules = (0..2 + tape.below(3)).map(|_| rule(tape)).collect();
        Self { mode: Mode::ALL[tape.below(4)], is_set, parents, objects, rules }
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

/// The graph of a random system, with the depth at which it is cut, if it has so many states.
pub fn graph(
    tape: &mut Tape,
    class: Class,
    states: RangeInclusive<usize>,
) -> Option<(Spec, Option<usize>)> {
    let net = super::net(&System::random(tape, class).text());
    let explored = |depth| {
        let bounds = Bounds { depth, states: *states.end() };
        explore(&net, bounds, &Budget::default()).ok().map(|spec| (spec, depth))
    };
    let is_enough = |found: &(Spec, _)| found.0.states.len() >= *states.start();
    // Few systems have many states and yet an end.
    match tape.below(4) == 3 || *states.start() > 10 {
        true => (2..20).map_while(|depth| explored(Some(depth))).find(is_enough),
        false => explored(None).filter(is_enough),
    }
}

/// Such a graph after one slip, as valid `.msyn` text.
pub fn slipped(tape: &mut Tape, class: Class, states: RangeInclusive<usize>) -> Option<String> {
    let (mut spec, _) = graph(tape, class, states)?;
    let (arc, state) = (tape.below(spec.arcs.len()), StateId(tape.below(spec.states.len()) as u32));
    match tape.below(5) {
        0 => _ = spec.arcs.remove(arc),
        1 => spec.arcs[arc].target = state,
        2 => {
            let mut added = spec.arcs[arc];
            (added.step, added.target) = (StepId(tape.below(spec.steps.len()) as u32), state);
            spec.arcs.push(added);
        }
        3 => spec.mode = tape.pick(&Mode::ALL),
        _ => {
            let action = tape.below(spec.actions.len());
            spec.actions[action].home = Some(MembraneId(tape.below(spec.membranes.count()) as u32));
        }
    }
    let text = print::spec(&spec);
    super::document(&text).blocks[0].diagnostics.is_empty().then_some(text)
}

/// Some walks through the graph of a random system, as a spec of runs. Some states get their names,
/// and some steps that cannot fire a `!`.
pub fn runs(tape: &mut Tape, class: Class) -> Option<String> {
    let (graph, _) = graph(tape, class, 3..=30)?;
    let (mut runs, mut used) = (String::new(), vec![false; graph.actions.len()]);
    for _ in 0..1 + tape.below(3) {
        let mut state = graph.initial;
        runs += "run";
        for _ in 0..1 + tape.below(6) {
            let arcs: Vec<_> = graph.arcs_from(state).map(|it| *it.1).collect();
            let Some(arc) = arcs.get(tape.below(arcs.len())) else { break };
            let absent = Step::single(ActionId(tape.below(graph.actions.len()) as u32));
            if tape.below(4) == 3 && arcs.iter().all(|it| !absent.is_within(&graph.steps[it.step]))
            {
                runs += &format!(" !{}", print::bare_step(&graph, &absent));
            }
            runs += &format!(" {}", print::bare_step(&graph, &graph.steps[arc.step]));
            graph.steps[arc.step].keys().for_each(|action| used[action] = true);
            state = arc.target;
            if tape.below(4) == 3 {
                runs += &format!(" @{}", graph.states[state]);
            }
        }
        runs += "\n";
    }
    let head =
        print::spec(&Spec { states: Vec::new(), open: Vec::new(), arcs: Vec::new(), ..graph });
    (!used.contains(&false))
        .then(|| format!("{}{runs}}}\n", head.strip_suffix("}\n").unwrap_or_default()))
}
