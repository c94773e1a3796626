//! Fixes that put what is synthesised into a hand-written net or system.

use super::edit::{net_edits, rewrite_block};
use super::fixer::Fixer;
use crate::budget::Outcome;
use crate::diagnostic::Code;
use crate::model::{
    ActionId, MembraneId, Names, Net, Place, PlaceId, Problem, Side, StateId, Step, indexed,
};
use crate::syntax::print;
use crate::synthesis::{align, correct_place, supply_places, supply_rules};

impl Fixer<'_> {
    pub(super) fn offer_net(&mut self, title: impl Into<String>, new: Option<Net>) {
        if let (Some(old), Some(new)) = (self.block.net(), new) {
            self.offer(title, |editor| net_edits(editor, old, &new));
        }
    }

    pub(super) fn supply(&mut self, wanted: Option<Problem>) -> Outcome<()> {
        let Some(check) = self.analysis.basic_check(self.index) else { return Ok(()) };
        let (spec, notation) = (&check.spec, check.aligned.notation);
        let one = notation.pick("a place", "an object");
        let title = match &wanted {
            None | Some(Problem::Feed(_)) => {
                format!("Insert all missing {}s", notation.place_word())
            }
            Some(Problem::Separate(a, b)) => format!(
                "Insert {one} that separates {} and {}",
                print::state(spec, *a),
                print::state(spec, *b)
            ),
            Some(Problem::Block(state, step)) => format!(
                "Insert {one} that blocks {} {}",
                print::step(spec, step),
                print::at(spec, *state)
            ),
        };
        self.offer_net(title, supply_places(spec, &check.aligned, wanted.as_ref(), self.budget)?);
        Ok(())
    }

    pub(super) fn separate(&mut self, a: StateId, b: StateId) -> Outcome<()> {
        self.supply(Some(Problem::Separate(a, b)))?;
        self.supply(None)
    }

    pub(super) fn block_step(&mut self, state: StateId, step: &Step) -> Outcome<()> {
        self.supply(Some(Problem::Block(state, step.clone())))?;
        self.supply(None)
    }

    pub(super) fn fill_preset(&mut self, transition: ActionId) -> Outcome<()> {
        if self.block.realises.is_some() {
            return self.supply(None);
        }
        let Some(mut net) = self
            .block
            .net()
            .map(|it| Net::clone(it))
            .filter(|_| !self.block.has(Code::UnknownName))
        else {
            return Ok(());
        };
        let (name, home) =
            (net.transitions[transition].name.clone(), net.transitions[transition].home);
        let fresh =
            net.places.iter().map(|it| &it.name).collect::<Names>().fresh(&format!("{name}_limit"));
        let place = net.add_place(Place { name: fresh, home, tokens: 1, is_outside: false });
        [Side::Takes, Side::Gives]
            .into_iter()
            .for_each(|side| net.transitions[transition].side_mut(side).set(place, 1));
        let title = format!(
            "Let {} fire once a step, by {} of its own",
            print::name(&name),
            net.notation.pick("a place", "an object")
        );
        self.offer_net(title, Some(net));
        Ok(())
    }

    pub(super) fn correct_place(&mut self, place: PlaceId) -> Outcome<()> {
        let Some(check) = self.analysis.basic_check(self.index) else { return Ok(()) };
        let named = format!(
            "{} {}",
            check.aligned.notation.place_word(),
            print::name(&check.aligned.places[place].name)
        );
        self.offer_net(
            format!("Correct {named}"),
            correct_place(&check.spec, &check.aligned, place, self.budget)?,
        );
        self.drastically().remove_place(format!("Remove {named}"), place);
        Ok(())
    }

    pub(super) fn remove_place(&mut self, title: String, place: PlaceId) {
        let mut net = self.block.net().map(|it| Net::clone(it));
        net.iter_mut().for_each(|net| net.retain_places(|other| other != place));
        self.offer_net(title, net);
    }

    pub(super) fn supply_rules(&mut self) -> Outcome<()> {
        let theirs = self.block.realises.and_then(|it| self.analysis.spec_check(it));
        let (Some(net), Some(check)) = (self.block.net(), theirs) else { return Ok(()) };
        let is_ready = net.is_basic()
            && self.block.is_sound_but(&[Code::EmptyPreset])
            && check.spec.allow.includes(net.guards());
        let Some(aligned) = align(net, &check.spec).filter(|_| is_ready) else { return Ok(()) };
        let present: Names = net.transitions.iter().map(|it| &it.name).collect();
        let missing: Vec<ActionId> = indexed(&check.spec.actions)
            .filter(|(_, it)| !present.contains(&it.name))
            .map(|it| it.0)
            .collect();
        let title = format!("Insert the missing {}s", net.notation.transition_word());
        self.offer_net(title, supply_rules(&check.spec, &aligned, &missing, self.budget)?);
        Ok(())
    }

    /// Empty, and only inside membranes that the block has.
    pub(super) fn supply_membranes(&mut self) {
        let Some(theirs) =
            self.block.realises.map(|it| self.analysis.document.blocks[it].model.membranes())
        else {
            return;
        };
        let own = self.block.model.membranes();
        let ours: Vec<Option<MembraneId>> =
            theirs.ids().map(|it| own.find(theirs.name(it)).filter(|_| own.declared)).collect();
        let is_part = ours.iter().flatten().count() == own.count()
            && theirs.ids().all(|it| {
                ours[it].is_none_or(|known| {
                    own.parent(known).map(Some) == theirs.parent(it).map(|above| ours[above])
                })
            });
        let children = theirs.children();
        self.offer(
            format!("Insert the missing {}", if theirs.flat { "localities" } else { "membranes" }),
            |mut editor| {
                for top in theirs.ids().filter(|&it| is_part && ours[it].is_none()) {
                    match theirs.parent(top).map(|above| ours[above]) {
                        Some(None) => {}
                        parent => editor.append_in(
                            parent.flatten(),
                            &print::subtrees(theirs, &children, &[top], |_| Vec::new()),
                        ),
                    }
                }
                editor.finish()
            },
        );
    }

    pub(super) fn regenerate(&mut self) -> Outcome<()> {
        let theirs = self.block.realises.and_then(|it| self.analysis.spec_check(it));
        let (Some(old), Some(check)) = (self.block.net(), theirs) else { return Ok(()) };
        let Some((net, _)) = check.result(self.budget)? else { return Ok(()) };
        let notation = net.notation_for(old.notation);
        let title =
            format!("Regenerate {} from {}", print::name(&old.name), print::name(&check.spec.name));
        self.offer(title, |editor| rewrite_block(editor, &Net { notation, ..net.clone() }));
        Ok(())
    }
}
