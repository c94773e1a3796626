//! A membrane system or net without errors.

use std::fmt;
use std::sync::Arc;

use super::format::{Format, Written};
use super::limit::Limit;
use super::message::{Error, Message};
use super::options::Options;
use super::parts::{Place, Rule};
use super::spec::{Origin, Spec, with_parents};
use super::words::Mode;
use crate::document::Model;
use crate::model::{self, Net, Notation, ids};
use crate::semantics::{explore, translate};
use crate::syntax::print;

/// A membrane system, or a Petri net with localities.
///
/// Get one from [`Spec::synthesise`], an [`Input`](crate::Input) or [`str::parse`]. It prints as
/// `.msyn` text.
#[derive(Clone)]
pub struct System {
    pub(super) net: Arc<Net>,
    pub(super) warnings: Vec<Message>,
}

impl System {
    /// The name of its block.
    pub fn name(&self) -> &str {
        &self.net.name
    }

    /// The mode in which it runs.
    pub fn mode(&self) -> Mode {
        Mode::of(self.net.mode)
    }

    /// Whether it is written as a net, with places and transitions.
    pub fn is_net(&self) -> bool {
        self.net.notation == Notation::Net
    }

    /// Each membrane or locality with its parent, parents first.
    pub fn membranes(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        with_parents(&self.net.membranes)
    }

    /// Each kind of object in each membrane that it can be in, or the net's places.
    pub fn places(&self) -> impl Iterator<Item = Place<'_>> {
        ids(self.net.places.len()).map(|id| Place::new(&self.net, id))
    }

    /// The rules, or the net's transitions.
    pub fn rules(&self) -> impl Iterator<Item = Rule<'_>> {
        ids(self.net.transitions.len()).map(|id| Rule::new(&self.net, id))
    }

    /// The warnings from reading it, such as what a foreign file lost.
    pub fn warnings(&self) -> Vec<Message> {
        self.warnings.clone()
    }

    /// The graph of all its steps, as a spec without the rules that never fire.
    ///
    /// # Errors
    ///
    /// If the graph is too large or infinite. [`Options::depth`] cuts it.
    pub fn explore(&self, options: &Options) -> Result<Spec, Limit> {
        let graph = explore(&self.net, options.bounds, &options.account()).map_err(Limit::of)?;
        let named = model::Spec { name: format!("{}Spec", self.net.name), ..graph };
        Ok(Spec::new(Arc::new(named), Origin::Explored))
    }

    /// The net with the same behaviour.
    ///
    /// # Errors
    ///
    /// If the system has dissolution, priorities or an environment.
    pub fn to_net(&self) -> Result<Self, Error> {
        self.translated(Notation::Net)
    }

    /// The membrane system with the same behaviour.
    ///
    /// # Errors
    ///
    /// If the net has localities, an arc that its membranes forbid, or a transition without an input.
    pub fn to_system(&self) -> Result<Self, Error> {
        self.translated(Notation::System)
    }

    /// The system in any format. It is translated if the format holds only nets, or only systems.
    ///
    /// # Errors
    ///
    /// If the format holds neither, or would give this one another meaning.
    pub fn write(&self, format: Format) -> Result<Written, Error> {
        format.write(&Model::Net(self.net.clone()))
    }

    fn translated(&self, to: Notation) -> Result<Self, Error> {
        let net = translate(&self.net, to).map_err(|why| Error::new(why.sentence()))?;
        Ok(Self { net: Arc::new(net), warnings: self.warnings.clone() })
    }
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&print::net(&self.net))
    }
}

impl fmt::Debug for System {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
