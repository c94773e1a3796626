//! Collects a net or system from any reader, and checks what needs no spec.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::block::{Block, Flow, Model};
use super::frame::Frame;
use crate::diagnostic::{Code, Diagnostic, Subject, quote};
use crate::limits;
use crate::model::{
    ActionId, Chain, Count, Id, MembraneId, Mode, Multiset, Net, Notation, Place, PlaceId,
    Semantics, Side, Transition, ids,
};
use crate::syntax::print;
use crate::text::Span;

/// The rules that the message about a cycle names.
const MOST_IN_CYCLE: usize = 8;

/// Names must be in NFC, and the frame's membranes complete.
pub struct NetBuilder {
    pub frame: Frame,
    net: Net,
    /// A net's places are all filed under the first membrane.
    places: FxHashMap<(MembraneId, String), PlaceId>,
    outside: FxHashMap<String, PlaceId>,
    transitions: FxHashMap<String, ActionId>,
    /// Each rule that a priority names, and where.
    ranked: Vec<(ActionId, Span)>,
    /// By transition, the count of each of its flows in the source map.
    counts: Vec<Vec<Count>>,
    /// By transition: part of it could not be read.
    is_in_doubt: Vec<bool>,
}

impl NetBuilder {
    pub fn new(frame: Frame, notation: Notation) -> Self {
        let (places, transitions, counts, is_in_doubt) = Default::default();
        Self {
            frame,
            net: Net { notation, ..Net::default() },
            places,
            outside: FxHashMap::default(),
            ranked: Vec::new(),
            transitions,
            counts,
            is_in_doubt,
        }
    }

    /// The membrane of something written inside `around`; reports it if there must be one and is none.
    pub fn home(&mut self, around: Option<MembraneId>, span: Span) -> MembraneId {
        if around.is_none() && self.frame.membranes.declared {
            let word = self.frame.membranes.word();
            let outside = Diagnostic::new(
                Code::InvalidStructure,
                span,
                format!("this is outside every {word}"),
            );
            self.frame.diagnostics.push(
                outside.hint(format!("move it into a {word}")).about(Subject::OutsideMembranes),
            );
        }
        around.unwrap_or_default()
    }

    /// Declares a place of a net.
    pub fn place(&mut self, name: &str, span: Span, home: MembraneId) -> PlaceId {
        let id = self.add_place(name, span, home);
        let first = *self.places.entry((MembraneId(0), name.to_owned())).or_insert(id);
        if first != id {
            self.frame.diagnostics.push(Diagnostic::duplicate(
                "place",
                name,
                span,
                self.frame.map.places[first],
            ));
        }
        id
    }

    /// A place of a net by name; reports it if there is none.
    pub fn declared(&mut self, name: &str, span: Span) -> Option<PlaceId> {
        let found = self.places.get(&(MembraneId(0), name.to_owned())).copied();
        if found.is_none() {
            let meant = self.frame.nearest(name, self.net.places.iter().map(|it| it.name.as_str()));
            let unknown = Diagnostic::new(
                Code::UnknownName,
                span,
                format!("there is no place {}", quote(name)),
            );
            let unknown = unknown.hint("declare the place first").suggest(meant, span);
            self.frame.diagnostics.push(unknown.about(Subject::Undeclared(name.to_owned())));
        }
        found
    }

    /// The place of a system's object in one membrane. Objects are declared by use.
    pub fn object(&mut self, name: &str, span: Span, home: MembraneId) -> PlaceId {
        let key = (home, name.to_owned());
        self.places.get(&key).copied().unwrap_or_else(|| {
            let id = self.add_place(name, span, home);
            self.places.insert(key, id);
            id
        })
    }

    pub fn allow_environment(&mut self) {
        self.net.has_environment = true;
    }

    /// The place of an object in the environment, if there is one.
    pub fn outside(&mut self, name: &str, span: Span) -> Option<PlaceId> {
        if self.net.has_environment && !self.outside.contains_key(name) {
            let id = self.add_place(name, span, MembraneId(0));
            self.net.places[id].is_outside = true;
            self.outside.insert(name.to_owned(), id);
        }
        self.outside.get(name).copied()
    }

    pub fn dissolve(&mut self, rule: ActionId, span: Span) {
        let rule = &mut self.net.transitions[rule];
        rule.dissolves = self.frame.membranes.parent(rule.home).is_some();
        if !rule.dissolves {
            let skin = Diagnostic::new(
                Code::InvalidStructure,
                span,
                "the outermost membrane cannot dissolve",
            );
            self.frame.diagnostics.push(skin.hint("put another membrane around it"));
        }
    }

    pub fn weaken_priorities(&mut self) {
        self.net.priorities.is_weak = true;
    }

    /// A rule that a priority of this membrane names; reports it if there is none.
    pub fn ranked(&mut self, name: &str, span: Span, home: MembraneId) -> Option<ActionId> {
        let (rules, found) = (&self.net.transitions, self.transitions.get(name).copied());
        let fault = match found {
            Some(rule) if rules[rule].home == home => {
                self.ranked.push((rule, span));
                return found;
            }
            Some(rule) => {
                let [there, here] =
                    [rules[rule].home, home].map(|it| quote(self.frame.membranes.name(it)));
                Diagnostic::new(
                    Code::InvalidStructure,
                    span,
                    format!("{} is in membrane {there}, and this priority in {here}", quote(name)),
                )
                .related(self.frame.map.actions[rule], "the rule")
                .hint("a priority orders the rules of the membrane that it stands in")
            }
            None => {
                let meant = self.frame.nearest(
                    name,
                    rules.iter().filter(|it| it.home == home).map(|it| it.name.as_str()),
                );
                Diagnostic::new(
                    Code::UnknownName,
                    span,
                    format!("there is no rule {}", quote(name)),
                )
                .suggest(meant, span)
            }
        };
        self.frame.diagnostics.push(fault);
        None
    }

    /// Its rules share a membrane. Empty levels are left out.
    pub fn order(&mut self, mut chain: Chain) {
        chain.retain(|level| !level.is_empty());
        self.net.priorities.chains.extend((chain.len() > 1).then_some(chain));
    }

    fn check_order(&mut self) {
        let Some(mut cycle) = self.net.priorities.cycle(self.net.transitions.len()) else { return };
        cycle.push(cycle[0]);
        let mut names: Vec<String> = cycle
            .iter()
            .map(|&it| print::name(&self.net.transitions[it].name).into_owned())
            .collect();
        if names.len() > MOST_IN_CYCLE {
            names.splice(MOST_IN_CYCLE - 2..names.len() - 1, ["…".to_owned()]);
        }
        let last = self
            .ranked
            .iter()
            .rfind(|it| cycle.contains(&it.0))
            .map_or(self.frame.map.name, |it| it.1);
        let message = format!("the priorities form a cycle: `{}`", names.join(" > "));
        self.frame
            .diagnostics
            .push(Diagnostic::new(Code::InvalidStructure, last, message).hint("drop one of them"));
    }

    /// Each object of a membrane that can dissolve gets a place in the parent too.
    fn add_heirs(&mut self) {
        let (is_soluble, mut next) = (self.net.soluble(), 0);
        while let Some(Place { name, home, .. }) = self.net.places.get(next) {
            if let Some(parent) = self.net.membranes.parent(*home).filter(|_| is_soluble[*home]) {
                self.object(&name.clone(), self.frame.map.places[next], parent);
            }
            next += 1;
        }
    }

    fn add_place(&mut self, name: &str, span: Span, home: MembraneId) -> PlaceId {
        self.frame.map.places.push(span);
        self.net.add_place(Place { name: name.to_owned(), home, tokens: 0, is_outside: false })
    }

    /// Adds initial tokens.
    pub fn hold(&mut self, place: PlaceId, tokens: Count, span: Span) {
        let held = &mut self.net.places[place].tokens;
        *held = held.saturating_add(tokens);
        if *held > limits::COUNT {
            *held = limits::COUNT;
            self.frame.diagnostics.push(Diagnostic::too_large(span));
        } else if *held > 1 && self.frame.semantics == Some(Semantics::Set) {
            self.frame.diagnostics.push(Frame::count_in_set(span));
        }
        self.frame.map.holdings.push((place, span));
    }

    pub fn transition(&mut self, name: &str, span: Span, home: MembraneId) -> ActionId {
        let id = ActionId::new(self.net.transitions.len());
        let first = *self.transitions.entry(name.to_owned()).or_insert(id);
        if first != id {
            let word = self.net.notation.transition_word();
            self.frame.diagnostics.push(Diagnostic::duplicate(
                word,
                name,
                span,
                self.frame.map.actions[first],
            ));
        }
        self.net.transitions.push(Transition {
            name: name.to_owned(),
            home,
            ..Transition::default()
        });
        self.frame.map.actions.push(span);
        self.frame.map.flows.push(Vec::new());
        self.counts.push(Vec::new());
        self.is_in_doubt.push(false);
        id
    }

    /// Repeats add up.
    pub fn flow(
        &mut self,
        transition: ActionId,
        side: Side,
        place: PlaceId,
        count: Count,
        span: Span,
    ) {
        if count > 0 {
            self.frame.map.flows[transition].push(Flow { side, place, span });
            self.counts[transition].push(count);
        }
    }

    pub fn doubt(&mut self, transition: ActionId) {
        self.is_in_doubt[transition] = true;
    }

    pub fn finish(mut self) -> Block {
        self.net.name = self.frame.name.clone();
        self.net.realises = self.frame.realises.clone().map(|realises| realises.0);
        self.net.mode = self.frame.mode.unwrap_or_default();
        self.net.semantics = self.frame.semantics.unwrap_or_default();
        self.net.membranes = self.frame.membranes.clone();
        if self.net.notation == Notation::System && self.net.membranes.flat {
            let flat = Diagnostic::new(
                Code::InvalidStructure,
                self.frame.map.membranes[0],
                "a system has no localities",
            );
            self.frame.diagnostics.push(flat.hint("nest `membrane` blocks, or write a net"));
        }
        let is_nested_well =
            !self.frame.diagnostics.iter().any(|it| it.code == Code::InvalidStructure);
        for id in ids(self.net.transitions.len()) {
            self.assemble(id);
            if is_nested_well {
                self.check_spanning(id);
            }
        }
        self.check_order();
        self.add_heirs();
        let Frame { map, diagnostics, spec, .. } = self.frame;
        Block { model: Model::Net(Arc::new(self.net)), map, realises: spec, diagnostics }
    }

    fn assemble(&mut self, id: ActionId) {
        let (frame, net) = (&mut self.frame, &mut self.net);
        let flows = &frame.map.flows[id];
        for side in Side::ALL {
            let items = flows.iter().zip(&self.counts[id]).filter(|(flow, _)| flow.side == side);
            let mut sum: Multiset<PlaceId> =
                items.map(|(flow, &count)| (flow.place, count)).collect();
            let above = |most: Count| {
                flows.iter().rfind(|flow| flow.side == side && sum.get(flow.place) > most)
            };
            if let Some(flow) = above(limits::COUNT) {
                frame.diagnostics.push(Diagnostic::too_large(flow.span));
                sum = sum.iter().map(|(place, count)| (place, count.min(limits::COUNT))).collect();
            } else if let Some(flow) = above(1).filter(|_| net.semantics == Semantics::Set) {
                frame.diagnostics.push(Frame::count_in_set(flow.span));
            }
            *net.transitions[id].side_mut(side) = sum;
        }
        let may_idle =
            self.is_in_doubt[id] || (net.notation == Notation::Net && net.mode == Mode::Seq);
        if net.transitions[id].takes().is_empty() && !may_idle {
            let message = format!("{} consumes nothing", quote(&net.transitions[id].name));
            let hint = net.notation.pick(
                "give it an input place; only in mode `seq` may it have none",
                "a rule needs a left-hand side",
            );
            let empty =
                Diagnostic::new(Code::EmptyPreset, frame.map.actions[id], message).hint(hint);
            frame.diagnostics.push(empty.about(Subject::Transition(id)));
        }
    }

    fn check_spanning(&mut self, id: ActionId) {
        let (net, map) = (&self.net, &self.frame.map);
        for flow in map.flows[id].iter().filter(|flow| !net.allows(id, flow.side, flow.place)) {
            let (transition, place) = (&net.transitions[id], &net.places[flow.place]);
            let [name, here, object, there] = [
                &transition.name,
                net.membranes.name(transition.home),
                &place.name,
                net.membranes.name(place.home),
            ]
            .map(quote);
            let word = net.membranes.word();
            let (message, hint) = match flow.side {
                Side::Gives => (
                    format!(
                        "{name} in {here} produces {object} in {there}, which is neither its parent nor its child"
                    ),
                    "a product crosses at most one membrane".to_owned(),
                ),
                side => (
                    format!(
                        "{name} in {here} {} {object} in {there}",
                        if side == Side::Takes { "consumes" } else { "tests" }
                    ),
                    format!("a transition reads only places of its own {word}"),
                ),
            };
            let mut unspanned = Diagnostic::new(Code::UnspannedArc, flow.span, message).hint(hint);
            if net.notation == Notation::Net {
                unspanned =
                    unspanned.related(map.places[flow.place], format!("{object} is declared here"));
            }
            self.frame.diagnostics.push(unspanned.about(Subject::Flow(id, flow.side, flow.place)));
        }
    }
}
