//! From an expanded P-Lingua program to a system.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::expand::{Expanded, Located, Objects, Rule, Symbol};
use crate::diagnostic::{Code, Diagnostic, quote};
use crate::document::{Block, NetBuilder};
use crate::formats::reading::{Read, ReadOptions};
use crate::formats::scanner::{frame, lossy, syntax, unsupported};
use crate::model::{
    ActionId, Count, Id, MembraneId, Mode, Multiset, Names, Notation, PlaceId, Side,
};
use crate::syntax::normalised;
use crate::text::Span;

/// `x{1,2}` becomes `x_1_2`, and the label `{3}` becomes `3`.
fn spelled((stem, indices): &Symbol) -> String {
    let indices = indices.iter().map(|index| index.to_string().replace('-', "m"));
    Some(normalised(stem).into_owned())
        .into_iter()
        .filter(|it| !it.is_empty())
        .chain(indices)
        .collect::<Vec<_>>()
        .join("_")
}

pub(super) fn build(program: Expanded, options: ReadOptions) -> Read<Block> {
    let mut frame = frame(options, program.main, Mode::Max);
    if program.membranes.is_empty() {
        return Err(syntax(program.main, "`@mu` is missing"));
    }
    for ((label, span), parent, _) in &program.membranes {
        if frame.membranes.declared && frame.find_membrane(&spelled(label)).is_some() {
            return Err(unsupported(*span, "membranes that share a label"));
        }
        frame.membrane(&spelled(label), *span, parent.map(MembraneId::new), false);
    }
    let mut system = System {
        builder: NetBuilder::new(frame, Notation::System),
        names: FxHashMap::default(),
        taken: Names::default(),
        needed: Vec::new(),
    };
    let mut held: Vec<Vec<&Objects>> = vec![Vec::new(); program.membranes.len()];
    for (label, objects, adds) in &program.objects {
        let list = &mut held[system.membrane(label)?];
        list.truncate(if *adds { list.len() } else { 0 });
        list.push(objects);
    }
    for (home, lists) in held.into_iter().enumerate() {
        for (object, count) in program.membranes[home].2.iter().chain(lists.into_iter().flatten()) {
            let place = system.place(object, Some(MembraneId::new(home)));
            system.builder.hold(place, *count, object.1);
        }
    }
    let (mut seen, mut has_warned) = (FxHashSet::default(), false);
    let mut ranks: BTreeMap<MembraneId, BTreeMap<i64, Vec<ActionId>>> = BTreeMap::new();
    for rule in &program.rules {
        let (home, flows) = system.flows(rule)?;
        let side = |wanted| {
            flows
                .iter()
                .filter(|it| it.0 == wanted)
                .map(|it| (it.1, it.2))
                .collect::<Multiset<PlaceId>>()
        };
        if seen.insert((home, side(Side::Takes), side(Side::Gives), rule.dissolves)) {
            let id = system.builder.transition(&format!("r{}", seen.len()), rule.span, home);
            if rule.dissolves {
                system.builder.dissolve(id, rule.span);
            }
            if let Some(rank) = rule.rank {
                ranks.entry(home).or_default().entry(rank).or_default().push(id);
            }
            flows.into_iter().for_each(|(side, place, count, span)| {
                system.builder.flow(id, side, place, count, span)
            });
        } else if !std::mem::replace(&mut has_warned, true) {
            system
                .builder
                .frame
                .diagnostics
                .push(lossy(rule.span, "identical rules count as one, as in P-Lingua itself"));
        }
    }
    for levels in ranks.into_values().filter(|it| it.len() > 1) {
        system.builder.weaken_priorities();
        system.builder.order(levels.into_values().collect());
    }
    let block = system.builder.finish();
    let is_soluble = block.net().map(|it| it.soluble()).unwrap_or_default();
    match system.needed.iter().find(|it| is_soluble[it.0]) {
        Some(&(_, span)) => {
            Err(unsupported(span, "rules that only test whether a membrane has dissolved"))
        }
        None => Ok(block),
    }
}

struct System<'a> {
    builder: NetBuilder,
    names: FxHashMap<(std::borrow::Cow<'a, str>, Vec<i64>), String>,
    taken: Names,
    /// Children that a rule names and sends nothing to. It fires only while they are there.
    needed: Vec<(MembraneId, Span)>,
}

type Flow = (Side, PlaceId, Count, Span);

impl<'a> System<'a> {
    fn membrane(&self, (label, span): &Located) -> Read<MembraneId> {
        let unknown = || {
            Diagnostic::new(
                Code::UnknownName,
                *span,
                format!("`@mu` has no membrane {}", quote(&spelled(label))),
            )
        };
        Ok(self.builder.frame.find_membrane(&spelled(label)).ok_or_else(unknown)?)
    }

    /// Without a membrane, it lies in the environment.
    fn place(&mut self, (object, span): &Located<'a>, home: Option<MembraneId>) -> PlaceId {
        let name = self
            .names
            .entry((normalised(object.0), object.1.clone()))
            .or_insert_with(|| self.taken.fresh(&spelled(object)));
        let Some(home) = home else {
            self.builder.allow_environment();
            return self.builder.outside(name, *span).unwrap_or_default();
        };
        self.builder.object(name, *span, home)
    }

    fn flows(&mut self, rule: &Rule<'a>) -> Read<(MembraneId, Vec<Flow>)> {
        let membranes = &self.builder.frame.membranes;
        let around = |id| {
            membranes
                .parent(id)
                .ok_or_else(|| unsupported(rule.span, "rules that take from the environment"))
        };
        let named = self.membrane(&rule.label)?;
        let home = if rule.is_outside { around(named)? } else { named };
        let mut parts =
            vec![(Side::Takes, Some(home), &rule.takes), (Side::Gives, Some(home), &rule.here)];
        if !rule.out.is_empty() {
            parts.push((Side::Gives, membranes.parent(home), &rule.out));
        }
        for (label, objects) in &rule.children {
            let child = self.membrane(label)?;
            if membranes.parent(child) != Some(home) {
                let message = format!(
                    "{} is not directly inside {}",
                    quote(membranes.name(child)),
                    quote(membranes.name(home))
                );
                return Err(Diagnostic::new(Code::UnspannedArc, label.1, message).into());
            }
            if objects.is_empty() {
                self.needed.push((child, label.1));
            }
            parts.push((Side::Gives, Some(child), objects));
        }
        let items = parts
            .into_iter()
            .flat_map(|(side, to, objects)| objects.iter().map(move |item| (side, to, item)));
        Ok((
            home,
            items
                .map(|(side, to, (object, count))| (side, self.place(object, to), *count, object.1))
                .collect(),
        ))
    }
}
