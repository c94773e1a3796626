//! Fixes for the errors that reading finds.

use super::edit::spec_edits;
use super::fixer::Fixer;
use crate::budget::{Outcome, optional};
use crate::diagnostic::{Code, plural};
use crate::model::{
    ActionId, ArcId, Draft, Guards, Id, MembraneId, Mode, Multiset, Net, Side, Spec, StateId,
    StepId,
};
use crate::syntax::{Kind, Word, print};
use crate::synthesis::{Discovery, Hints, decide, discover};
use crate::text::{Edit, Span, disjoint};

/// The most membranes that are offered for an action.
const MOST_HOMES: usize = 8;
/// The work spent on ranking or discovering homes while the user waits.
const QUICK_WORK: u64 = 2_000_000_000;

impl Fixer<'_> {
    pub(super) fn offer_draft(&mut self, title: impl Into<String>, draft: &Draft) {
        let Some(spec) = self.block.spec() else { return };
        // The blocks that realise the spec must not be left stating its old mode.
        let followers = self
            .analysis
            .document
            .blocks
            .iter()
            .filter(|it| it.realises == Some(self.index) && draft.spec.mode != spec.mode);
        let modes: Vec<Edit> = followers
            .filter_map(|it| it.map.mode)
            .map(|span| Edit::new(span, draft.spec.mode.name()))
            .collect();
        self.offer(title, |editor| {
            disjoint(spec_edits(editor, spec, draft).into_iter().chain(modes).collect())
        });
    }

    fn offer_change(&mut self, title: String, change: impl FnOnce(&mut Draft)) {
        if let Some(mut draft) = self.block.spec().map(|spec| Draft::of(spec)) {
            change(&mut draft);
            self.offer_draft(title, &draft);
        }
    }

    pub(super) fn remove_statement(&mut self, span: Span) {
        self.offer("Remove this statement", |mut editor| {
            editor.delete(editor.statement_of(span));
            editor.finish()
        });
    }

    pub(super) fn remove_action(&mut self, action: ActionId) {
        let Some(name) = self.block.spec().map(|spec| &spec.actions[action].name) else { return };
        self.offer(format!("Remove action {}", print::name(name)), |mut editor| {
            let tree = editor.tree;
            for at in editor.statements(Kind::Actions) {
                let item = |word: &Word| {
                    (
                        word.span,
                        (tree.name(word) != *name).then(|| tree.slice(word.span).to_owned()),
                    )
                };
                editor.relist_statement(
                    at,
                    &tree.words_of(at)[1..].iter().map(item).collect::<Vec<_>>(),
                    &[],
                );
            }
            editor.finish()
        });
    }

    pub(super) fn locate_action(&mut self, action: ActionId) -> Outcome<()> {
        let Some(spec) = self.block.spec() else { return Ok(()) };
        let is_sound = self.block.is_sound_but(&[Code::UnlocatedAction]);
        let unlocated = spec.actions.iter().filter(|it| it.home.is_none()).count();
        let budget = self.budget.part(QUICK_WORK);
        let found = if is_sound { optional(discover(spec, false, &budget))? } else { None };
        let mut best = None;
        if let Some(Discovery::Found { spec: found, .. }) = found {
            best = found.actions[action]
                .home
                .and_then(|it| spec.membranes.find(found.membranes.name(it)));
            let title = match spec.membranes.flat {
                true => "Discover membranes for these localities".into(),
                false => {
                    format!("Discover membranes for {}", plural(unlocated, "unlocated action"))
                }
            };
            self.offer_change(title, |draft| draft.spec = *found);
        }
        let located = |home: MembraneId| {
            let mut located = Spec::clone(spec);
            located.actions[action].home = Some(home);
            located
        };
        let mut homes = Vec::new();
        for home in best
            .into_iter()
            .chain(spec.membranes.ids().filter(|&it| Some(it) != best))
            .take(MOST_HOMES)
        {
            let decision = if is_sound && unlocated == 1 {
                optional(decide(&located(home), &Hints::default(), &budget))?
            } else {
                None
            };
            homes.push((decision.map_or(usize::MAX, |it| it.failures.len()), home));
        }
        homes.sort_by_key(|entry| entry.0);
        for (_, home) in homes {
            let (name, word) = (print::name(&spec.actions[action].name), spec.membranes.word());
            self.offer_change(
                format!("Put {name} in {word} {}", print::id(spec.membranes.name(home))),
                |draft| draft.spec = located(home),
            );
        }
        Ok(())
    }

    pub(super) fn reach_state(&mut self, state: StateId) {
        let Some(spec) = self.block.spec() else { return };
        let rooted = Spec { initial: state, ..Spec::clone(spec) };
        if !rooted.reachable().contains(&false) {
            self.offer_change(
                format!("Make {} the initial state", print::state(spec, state)),
                |draft| draft.spec = rooted,
            );
        }
        let reached = spec.reachable();
        let title = match reached.iter().filter(|&&it| !it).count() {
            1 => format!("Remove state {}", print::state(spec, state)),
            lost => format!("Remove the {lost} unreachable states"),
        };
        self.drastically().offer_change(title, |draft| {
            draft.is_dropped = spec.arcs.iter().map(|arc| !reached[arc.source]).collect();
            draft.is_kept = reached;
        });
    }

    pub(super) fn remove_point(&mut self, run: usize, position: usize) {
        let Some(spec) = self.block.spec() else { return };
        self.offer_change(removal(spec, run, position), |draft| {
            draft.removed.push((run, position))
        });
    }

    pub(super) fn correct_arc(&mut self, arc: ArcId) {
        let Some(spec) = self.block.spec() else { return };
        if spec.mode == Mode::Seq && spec.step_of(arc).size() > 1 {
            for mode in [Mode::Free, Mode::Max, Mode::Lmax] {
                self.offer_change(format!("Switch to mode {}", mode.name()), |draft| {
                    draft.spec.mode = mode
                });
            }
        }
        self.drastically().offer_change(dropping(spec, arc), |draft| draft.is_dropped[arc] = true);
    }

    pub(super) fn drop_counts(&mut self) {
        fn once<K: Id>(bag: &mut Multiset<K>) {
            *bag = bag.keys().map(|key| (key, 1)).collect();
        }
        const TITLE: &str = "Reduce every count to one";
        self.offer_change(TITLE.into(), |draft| {
            // As new steps, so that the arcs are seen to change.
            let Spec { steps, arcs, .. } = &mut draft.spec;
            for arc in arcs {
                if steps[arc.step].iter().any(|item| item.1 > 1) {
                    steps.push(steps[arc.step].clone());
                    arc.step = StepId::new(steps.len() - 1);
                    once(&mut steps[arc.step]);
                }
            }
        });
        let mut net = self.block.net().map(|it| Net::clone(it));
        if let Some(Net { places, transitions, .. }) = &mut net {
            places.iter_mut().for_each(|place| place.tokens = place.tokens.min(1));
            transitions.iter_mut().flat_map(|it| &mut it.sides).for_each(once);
        }
        self.offer_net(TITLE, net);
    }

    pub(super) fn move_into_membrane(&mut self, span: Span) {
        let membranes = self.block.model.membranes();
        for home in membranes.ids().take(MOST_HOMES) {
            self.offer(
                format!("Move it into {} {}", membranes.word(), print::id(membranes.name(home))),
                |mut editor| {
                    let lines = editor.cut(editor.statement_of(span), editor.statement_of(span));
                    editor.insert_in(
                        Some(home),
                        &[
                            Kind::Place,
                            Kind::Objects,
                            editor.tree.statements[editor.statement_of(span)].kind,
                        ],
                        &lines,
                    );
                    editor.finish()
                },
            );
        }
    }

    pub(super) fn declare_place(&mut self, name: &str, used_at: Span) {
        self.offer(format!("Declare place {}", print::name(name)), |mut editor| {
            let home =
                editor.outline.membrane_of(editor.statement_of(used_at)).map(MembraneId::new);
            editor.insert_in(
                home,
                &[Kind::Mode, Kind::Semantics, Kind::Place],
                &[format!("place {}", print::name(name))],
            );
            editor.finish()
        });
    }

    pub(super) fn allow_guard(&mut self, side: Side) {
        let Some(theirs) = self.block.realises else { return };
        let Some(spec) = self.analysis.document.blocks[theirs].spec() else { return };
        let wanted = if side == Side::Promoters { Guards::PROMOTERS } else { Guards::INHIBITORS };
        let mut draft = Draft::of(spec);
        draft.spec.allow = if spec.allow.any() { Guards::BOTH } else { wanted };
        self.offer_in(theirs, format!("Allow {} in the spec", wanted.names().concat()), |editor| {
            spec_edits(editor, spec, &draft)
        });
    }
}

pub(super) fn removal(spec: &Spec, run: usize, position: usize) -> String {
    format!(
        "Remove {}",
        print::point(spec, &spec.runs.list[run].points[position], |it| spec.step_of(it))
    )
}

pub(super) fn dropping(spec: &Spec, arc: ArcId) -> String {
    match spec.runs.is_stated(arc) {
        true => format!("Drop the arc {}", print::arc(spec, &spec.arcs[arc])),
        false => {
            let step = print::bare_step(spec, spec.step_of(arc));
            format!("Drop the step {step} {}", print::at(spec, spec.arcs[arc].source))
        }
    }
}
