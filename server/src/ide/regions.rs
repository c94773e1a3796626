//! The net whose places explain a block: its own, or the one synthesised for a spec.

use memsyn_core::budget::{Budget, Outcome, optional};
use memsyn_core::model::{Count, Net, PlaceId, Spec, StateId, indexed};
use memsyn_core::report::{Analysis, Verdict};
use memsyn_core::syntax::print;
use memsyn_core::synthesis::Table;

#[derive(Clone, Copy)]
pub struct Regions<'a> {
    pub spec: &'a Spec,
    /// Numbered like the spec.
    pub net: &'a Net,
    pub table: &'a Table,
    pub is_synthesised: bool,
}

impl<'a> Regions<'a> {
    /// For a spec, the first block in the file that realises it has the names that the user knows.
    /// Only what has been computed is used.
    pub fn of(analysis: &'a Analysis, block: usize) -> Option<Self> {
        let written = |index: usize| {
            let check = analysis.basic_check(index)?;
            Some(Self {
                spec: &check.spec,
                net: &check.aligned,
                table: check.known_table()?,
                is_synthesised: false,
            })
        };
        let Some(check) = analysis.spec_check(block) else { return written(block) };
        realisation_of(analysis, block).map_or_else(
            || {
                check.known_result().map(|(net, table)| Self {
                    spec: &check.spec,
                    net,
                    table,
                    is_synthesised: true,
                })
            },
            written,
        )
    }

    pub fn marking(&self, state: StateId) -> Vec<(PlaceId, Count)> {
        let held = indexed(&self.table.tokens)
            .filter_map(|(place, tokens)| Some((place, tokens.as_ref().ok()?.at(state))));
        held.filter(|entry| entry.1 > 0).collect()
    }

    pub fn name(&self, place: PlaceId) -> String {
        print::Objects::of(self.net).name(place)
    }

    /// `{a, 2*b}`, cut short after `most` items.
    pub fn written(&self, marking: &[(PlaceId, Count)], most: usize) -> String {
        let item = |&(place, count): &(PlaceId, Count)| {
            if count == 1 { self.name(place) } else { format!("{count}*{}", self.name(place)) }
        };
        let mut items: Vec<String> = marking.iter().take(most).map(item).collect();
        items.extend((marking.len() > most).then(|| format!("… {} more", marking.len() - most)));
        format!("{{{}}}", items.join(", "))
    }
}

/// The first block that realises the spec.
pub fn realisation_of(analysis: &Analysis, spec: usize) -> Option<usize> {
    let blocks = &analysis.document.blocks;
    (0..blocks.len()).find(|&index| {
        blocks[index].realises == Some(spec) && analysis.verdict(index) == Verdict::Realises
    })
}

/// Computes what [`Regions::of`] uses, for every block. A limit only leaves hovers without regions.
pub fn prepare(analysis: &Analysis, budget: &Budget) -> Outcome<()> {
    for index in 0..analysis.checks.len() {
        if let Some(check) = analysis.basic_check(index) {
            optional(check.table(budget))?;
        }
        if let (Some(check), None) = (analysis.spec_check(index), realisation_of(analysis, index)) {
            optional(check.result(budget))?;
        }
    }
    Ok(())
}

/// Works out what the stand-alone blocks do. Returns whether one has a rule that never fires.
pub fn examine(analysis: &Analysis, budget: &Budget) -> Outcome<bool> {
    let mut has_dead = false;
    for check in (0..analysis.checks.len()).filter_map(|it| analysis.lone_check(it)) {
        has_dead |= check.findings(budget)?.0.dead.as_ref().is_some_and(|it| !it.is_empty());
    }
    Ok(has_dead)
}
