//! What fits at one point of one statement.

use std::collections::HashSet;

use memsyn_core::document::{Block, Document};
use memsyn_core::model::{Class, MembraneId, Membranes, Net, Notation, Side, indexed};
use memsyn_core::report::Analysis;
use memsyn_core::syntax::{BlockKind, Kind, Role, Tree, Word, points, sides};
use memsyn_core::text::Span;

use super::list::List;
use super::steps::next_steps;
use super::templates::{MODES, STATEMENTS, Template};
use crate::ide::symbols::Sort;

pub struct Context<'a> {
    pub tree: &'a Tree,
    pub known: &'a Document,
    pub analysis: Option<&'a Analysis>,
    pub kind: BlockKind,
    pub own: Option<&'a Block>,
    /// The spec that the block realises.
    pub spec: Option<&'a Block>,
    pub membrane: Option<String>,
    /// Of the word being typed.
    pub start: usize,
}

impl Context<'_> {
    pub fn at_start(&self, list: &mut List) {
        let suits = |template: &&Template| match Kind::named(template.0) {
            Some(Kind::Locality) => {
                self.kind != BlockKind::Net(Notation::System) && self.membrane.is_none()
            }
            kind => kind.and_then(Kind::belongs_in).is_none_or(|home| home == self.kind),
        };
        list.templates(STATEMENTS.iter().filter(suits));
        if self.kind == BlockKind::Spec {
            list.templates(
                [("arc", "a step from one state to another", "${1:q0} -{${2:a}\\}-> ${3:q1}")]
                    .iter(),
            );
            self.states(list);
        }
    }

    /// Whether a name was first seen as the very word that is being typed.
    fn is_typed(&self, span: Span) -> bool {
        span.start as usize == self.start
    }

    /// The action that is no more than the word being typed.
    fn typed_action(&self) -> Option<&str> {
        let (block, spec) = self.own.and_then(|it| Some((it, it.spec()?)))?;
        Some(&spec.actions[block.map.actions.iter().position(|&it| self.is_typed(it))?].name)
    }

    fn states(&self, list: &mut List) {
        if let Some((block, spec)) = self.own.and_then(|it| Some((it, it.spec()?))) {
            list.names(
                Sort::State,
                indexed(&spec.states)
                    .filter(|it| spec.runs.is_named(it.0) && !self.is_typed(block.map.states[it.0]))
                    .map(|it| it.1),
            );
        }
    }

    fn actions(&self, list: &mut List, only_unlocated: bool) {
        if let Some((block, spec)) = self.own.and_then(|it| Some((it, it.spec()?))) {
            let actions =
                spec.actions.iter().zip(&block.map.actions).filter(|it| !self.is_typed(*it.1));
            list.names(
                Sort::Action,
                actions
                    .filter(|it| {
                        !(only_unlocated && spec.membranes.declared && it.0.home.is_some())
                    })
                    .map(|it| &it.0.name),
            );
        }
    }

    pub fn within(&self, at: usize, list: &mut List) {
        let statement = self.tree.statements[at];
        let all = self.tree.words_of(at);
        let words = &all[..all.partition_point(|word| (word.span.end as usize) <= self.start)];
        let before = self.tree.text[statement.span.start as usize..self.start].trim_end();
        let last = words
            .last()
            .filter(|word| word.span.end as usize == statement.span.start as usize + before.len())
            .map(|word| word.role);
        let wants_name = matches!(last, None | Some(Role::Keyword));
        match statement.kind {
            Kind::Block(BlockKind::Net(_)) if last == Some(Role::Name) => {
                list.words(&[("realises", "check this block against a spec")])
            }
            Kind::Block(_) if words.len() == 3 => {
                list.names(
                    Sort::Block,
                    self.known.blocks.iter().filter_map(Block::spec).map(|spec| &spec.name),
                );
            }
            Kind::Membrane | Kind::Locality if wants_name => {
                self.spec.into_iter().for_each(|it| {
                    list.names(Sort::Membrane, it.model.membranes().nodes.iter().map(|it| &it.name))
                });
            }
            Kind::Mode if wants_name => list.words(&MODES),
            Kind::Semantics if wants_name => list.words(&[
                ("multiset", "objects are counted"),
                ("set", "objects are present or absent"),
            ]),
            Kind::Allow if wants_name => {
                list.words(&[("promoters", "`if` guards"), ("inhibitors", "`unless` guards")])
            }
            Kind::Require if wants_name || before.ends_with(',') => list.words(&Class::WORDS),
            Kind::Priorities if wants_name => list.words(&[
                ("strong", "a rule waits while a higher one could fire"),
                ("weak", "a rule may use what higher ones leave"),
            ]),
            Kind::Priority if wants_name || last == Some(Role::Above) => {
                let rules = self.net().into_iter().flat_map(|net| {
                    net.transitions.iter().filter(|it| self.is_here(&net.membranes, it.home))
                });
                list.names(Sort::Action, rules.map(|it| &it.name))
            }
            Kind::Equivalence if wants_name => list.words(&[
                ("isomorphism", "each state has its own marking"),
                ("language", "only the sequences of steps count"),
            ]),
            Kind::Run if last == Some(Role::At) => self.states(list),
            Kind::Run => {
                let whole: Vec<_> = points(self.tree, words).collect();
                let end = whole
                    .last()
                    .map_or(statement.span.start + "run".len() as u32, |it| it.span.end);
                if let Some(spec) = self
                    .own
                    .and_then(Block::spec)
                    .filter(|_| words.iter().all(|it| it.span.end <= end))
                {
                    let steps =
                        next_steps(self.tree, &whole, spec, self.analysis, self.typed_action());
                    list.steps(steps);
                }
                self.actions(list, false)
            }
            Kind::Actions if wants_name => self.actions(list, true),
            Kind::Initial | Kind::Open if wants_name => self.states(list),
            Kind::Arc if before.ends_with("->") || before.ends_with('→') => self.states(list),
            Kind::Arc if wants_name && !before.ends_with('}') && !before.ends_with("}-") => {
                self.actions(list, false)
            }
            Kind::Objects if wants_name || before.ends_with('{') => self.places(list, Side::Takes),
            Kind::Transition(_) if words.len() == 1 => self.missing_rules(list),
            Kind::Transition(_) => self.in_sides(words, last, before.ends_with('{'), list),
            _ => {}
        }
    }

    fn net(&self) -> Option<&Net> {
        self.own?.net().map(|net| &**net)
    }

    fn is_here(&self, membranes: &Membranes, home: MembraneId) -> bool {
        self.membrane.as_deref().is_none_or(|name| membranes.name(home) == name)
    }

    fn missing_rules(&self, list: &mut List) {
        let Some(spec) = self.spec.and_then(Block::spec) else { return };
        let present: HashSet<&str> =
            self.net().iter().flat_map(|net| &net.transitions).map(|it| it.name.as_str()).collect();
        let local = spec
            .actions
            .iter()
            .filter(|it| it.home.is_none_or(|home| self.is_here(&spec.membranes, home)));
        list.names(
            Sort::Action,
            local.map(|it| &it.name).filter(|name| !present.contains(name.as_str())),
        );
    }

    /// In a net, the places that the membranes let this side use; in a system, every object, local ones first.
    fn places(&self, list: &mut List, side: Side) {
        let (Some(block), Some(net)) = (self.own, self.net()) else { return };
        let here =
            self.membrane.as_deref().and_then(|name| net.membranes.find(name)).unwrap_or_default();
        let places = net
            .places
            .iter()
            .zip(&block.map.places)
            .filter(|it| !self.is_typed(*it.1))
            .map(|it| it.0);
        list.names(Sort::Place, places.clone().filter(|it| it.home == here).map(|it| &it.name));
        let is_legal = |home| {
            net.notation == Notation::System
                || (side == Side::Gives && net.membranes.are_near(here, home))
        };
        list.names(Sort::Place, places.filter(|it| is_legal(it.home)).map(|it| &it.name));
    }

    fn in_sides(&self, words: &[Word], last: Option<Role>, is_brace_open: bool, list: &mut List) {
        let side = sides(words).last().map_or(Side::Takes, |it| it.side);
        let membranes = self
            .net()
            .map(|net| &net.membranes)
            .filter(|_| self.kind == BlockKind::Net(Notation::System));
        let here = membranes.zip(self.membrane.as_deref()).and_then(|(all, name)| all.find(name));
        let children = membranes
            .into_iter()
            .flat_map(|all| &all.nodes)
            .filter(|it| here.is_some() && it.parent == here)
            .map(|it| &it.name);
        match last {
            Some(Role::In) => list.names(Sort::Membrane, children),
            None | Some(Role::Arrow | Role::If | Role::Unless) => self.places(list, side),
            _ if is_brace_open => self.places(list, side),
            Some(Role::Name) => {}
            _ => {
                if side == Side::Gives && matches!(last, Some(Role::Element | Role::CountAfter)) {
                    let has_parent =
                        membranes.zip(here).is_some_and(|(all, here)| all.parent(here).is_some());
                    let has_outside = has_parent || self.net().is_some_and(|it| it.has_environment);
                    list.words(&[("out", "send it to the parent")][..usize::from(has_outside)]);
                    list.words(
                        &[("dissolves", "the membrane then vanishes")][..usize::from(has_parent)],
                    );
                    list.words(&[("in", "send it to a child")][..children.take(1).count()]);
                }
                list.words(
                    &[("if", "promoters: needs at least these")]
                        [..usize::from(side == Side::Gives)],
                );
                list.words(
                    &[("unless", "inhibitors: needs fewer than these")]
                        [..usize::from(matches!(side, Side::Gives | Side::Promoters))],
                );
            }
        }
    }
}
