//! What a system does on its own.

use std::fmt;
use std::sync::Arc;

use super::limit::Limit;
use super::options::Options;
use super::parts::{Configuration, Place, Rule};
use super::step::Step;
use super::system::System;
use crate::behaviour::{self, Laws, Survey};
use crate::model::Net;
use crate::report::findings::{equation, headline};
use crate::syntax::print;

impl System {
    /// Finds its bounds, halting configurations, dead rules and conservation laws. The budget and the
    /// limits on the graph only leave some answers unknown.
    ///
    /// # Errors
    ///
    /// If it is cancelled.
    pub fn analyse(&self, options: &Options) -> Result<Analysis, Limit> {
        let budget = options.account();
        Ok(Analysis {
            net: self.net.clone(),
            survey: Survey::of(&self.net, options.bounds, &budget).map_err(Limit::of)?,
            laws: Laws::of(&self.net, &budget).map_err(Limit::of)?,
        })
    }
}

/// What `memsyn analyse` reports. `None` means that something is not known, and is never a guess.
/// It prints as a few words, such as `halts · 12 states`.
#[derive(Clone, Debug)]
pub struct Analysis {
    net: Arc<Net>,
    survey: Survey,
    laws: Laws,
}

impl Analysis {
    /// Whether the whole graph was explored.
    pub fn is_complete(&self) -> bool {
        self.survey.is_complete
    }

    /// What ended the exploration early, unless that was the [depth](Options::depth).
    pub fn limit(&self) -> Option<Limit> {
        self.survey.stop.clone().map(Limit::of)
    }

    /// The number of states that were found.
    pub fn states(&self) -> usize {
        self.survey.states
    }

    /// The number of arcs that were found.
    pub fn arcs(&self) -> usize {
        self.survey.arcs
    }

    /// Whether the graph is finite.
    pub fn is_bounded(&self) -> Option<bool> {
        self.survey.is_bounded()
    }

    /// The most that any place ever holds.
    pub fn most_tokens(&self) -> Option<u64> {
        self.survey.most_tokens().map(|it| it as u64)
    }

    /// The places that were shown to grow without bound. There may be more.
    pub fn unbounded(&self) -> Vec<Place<'_>> {
        self.survey.unbounded().into_iter().map(|id| Place::new(&self.net, id)).collect()
    }

    /// Whether no run goes on for ever.
    pub fn always_halts(&self) -> Option<bool> {
        self.survey.always_halts
    }

    /// The configurations found in which nothing can fire: the nearest first, and at most 1,000.
    pub fn halting(&self) -> impl ExactSizeIterator<Item = Halt<'_>> {
        self.survey.halting.iter().map(|halt| Halt { net: &self.net, halt })
    }

    /// The rules that never fire.
    pub fn dead(&self) -> Option<Vec<Rule<'_>>> {
        Some(self.survey.dead.as_ref()?.iter().map(|&id| Rule::new(&self.net, id)).collect())
    }

    /// Whether every rule can always fire again.
    pub fn is_live(&self) -> Option<bool> {
        self.survey.is_live
    }

    /// Whether the start can always be reached again.
    pub fn is_reversible(&self) -> Option<bool> {
        self.survey.is_reversible
    }

    /// All minimal place invariants without a negative weight.
    pub fn laws(&self) -> Option<Vec<Law<'_>>> {
        Some(self.laws.invariants.as_ref()?.iter().map(|law| Law { net: &self.net, law }).collect())
    }

    /// All minimal multisets of rules that change nothing: the transition invariants.
    pub fn cycles(&self) -> Option<Vec<Step>> {
        let all = self.laws.cycles.as_ref()?;
        Some(all.iter().map(|it| Step::of_rules(&self.net, it.items())).collect())
    }
}

impl fmt::Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&headline(&self.net, &self.survey))
    }
}

/// A configuration in which nothing can fire.
#[derive(Clone, Copy)]
pub struct Halt<'a> {
    net: &'a Net,
    halt: &'a behaviour::Halt,
}

impl<'a> Halt<'a> {
    /// What is left.
    pub fn configuration(self) -> Configuration<'a> {
        Configuration::new(self.net, &self.halt.marking)
    }

    /// A shortest way there.
    pub fn path(self) -> Vec<Step> {
        self.halt.path.iter().map(|it| Step::of_rules(self.net, it.items())).collect()
    }
}

impl fmt::Debug for Halt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.configuration().fmt(f)
    }
}

/// A weighted sum of counts that no step changes. It prints as `free + 2·bound = 4`.
#[derive(Clone, Copy)]
pub struct Law<'a> {
    net: &'a Net,
    law: &'a behaviour::Law,
}

impl<'a> Law<'a> {
    /// The places in the sum, with their weights.
    pub fn weights(self) -> impl Iterator<Item = (Place<'a>, u64)> {
        Place::counted(self.net, &self.law.weights)
    }

    /// The value of the sum.
    pub fn total(self) -> u128 {
        self.law.total as u128
    }
}

impl fmt::Display for Law<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&equation(&print::Objects::of(self.net), self.law))
    }
}

impl fmt::Debug for Law<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
