//! A synthesised system, with the regions that its places are.

use std::fmt;
use std::sync::Arc;

use super::options::Options;
use super::parts::Place;
use super::spec::Spec;
use super::step::Step;
use super::system::System;
use super::verdict::Verdict;
use crate::budget::Stop;
use crate::model::{self, Net, Notation, PlaceId, Side, ids, indexed};
use crate::synthesis::{Effort, Fit, Table, realise};

impl Spec {
    /// Finds a small system that behaves so: the one that `memsyn synth` prints. It is a net if the
    /// spec has localities, or if its class leaves a transition without an input.
    pub fn synthesise(&self, options: &Options) -> Verdict<Realisation> {
        let budget = options.account();
        let effort = if options.is_fewest { Effort::fewest(&budget) } else { Effort::Readable };
        let fit = if options.is_loose { Fit::Loose } else { Fit::Tight };
        self.solve(options, |model| {
            let found = match realise(model, fit, effort, &budget)? {
                Ok(found) => found,
                Err(decision) => return Ok(Err(decision)),
            };
            let table = Table::of_tokens(model, &found.net, &budget.apart())?;
            if table.tokens.iter().any(Result::is_err) {
                return Err(Stop::Internal("a place of the result is no region".into()));
            }
            let notation = found.net.notation_for(Notation::System);
            let net = match self.document() {
                Some(document) => document.adopt(&found.net, notation),
                None => Net { name: found.net.name_as(notation), notation, ..found.net },
            };
            Ok(Ok(Realisation {
                system: System { net: Arc::new(net), warnings: Vec::new() },
                spec: self.model.clone(),
                table: Arc::new(table),
                is_minimal: found.is_proved_minimal,
            }))
        })
    }
}

/// A system for a spec. None of its places is redundant.
#[derive(Clone)]
pub struct Realisation {
    system: System,
    spec: Arc<model::Spec>,
    table: Arc<Table>,
    is_minimal: bool,
}

impl Realisation {
    /// It has one rule for each action of the spec, with the action's name.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// One for each place of the system, in the same order.
    pub fn regions(&self) -> impl Iterator<Item = Region<'_>> {
        ids(self.system.net.places.len()).map(|id| Region { whole: self, id })
    }

    /// Whether [the search](Options::fewest_places) proved that no membrane system for the spec has
    /// fewer places. For a spec of runs, that is among the systems that allow as little else as they
    /// can, unless the options are [loose](Options::loose).
    pub fn is_proved_minimal(&self) -> bool {
        self.is_minimal
    }
}

impl fmt::Debug for Realisation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.system.fmt(f)
    }
}

/// A place, seen from the spec: a count at each state that every arc changes as its step says.
#[derive(Clone, Copy)]
pub struct Region<'a> {
    whole: &'a Realisation,
    id: PlaceId,
}

impl<'a> Region<'a> {
    /// The place that it is.
    pub fn place(self) -> Place<'a> {
        Place::new(&self.whole.system.net, self.id)
    }

    /// σ: each of [`Spec::states`], in order, with its count. If only the language was asked for, a
    /// state can have several counts, and this is the one after a shortest path.
    pub fn tokens(self) -> impl Iterator<Item = (&'a str, u64)> {
        self.whole.table.tokens[self.id].iter().flat_map(|tokens| {
            indexed(&self.whole.spec.states).map(|(id, name)| (name.as_str(), tokens.at(id) as u64))
        })
    }

    /// ω: how many each action takes.
    pub fn takes(self) -> Step {
        self.side(Side::Takes)
    }

    /// ι: how many each action gives.
    pub fn gives(self) -> Step {
        self.side(Side::Gives)
    }

    fn side(self, side: Side) -> Step {
        Step::of_actions(&self.whole.spec, &self.whole.table.columns[self.id][side as usize])
    }
}

impl fmt::Debug for Region<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:?}: taken by {}, given by {}", self.place(), self.takes(), self.gives())
    }
}
