//! The code actions for a selection.

use std::collections::HashSet;

use memsyn_core::budget::{Budget, Outcome, optional};
use memsyn_core::diagnostic::{Code, Diagnostic};
use memsyn_core::fixes::{self, Fix, Task};
use memsyn_core::report::{Analysis, Detail};
use memsyn_core::text::{Edit, Span};

/// Trying repairs takes time, so a wide selection gets those of its first few diagnostics.
const MOST_DIAGNOSTICS: usize = 6;
/// The work for a long task when the client cannot ask for it later.
const EAGER_WORK: u64 = 400_000_000;

#[derive(Clone, Debug)]
pub enum Effect {
    Edits(Vec<Edit>),
    /// To be done on a block once it is chosen.
    Deferred(usize, Task),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    QuickFix,
    Refactoring,
    FixAll,
}

impl Kind {
    pub const ALL: [Kind; 3] = [Kind::QuickFix, Kind::Refactoring, Kind::FixAll];
}

#[derive(Clone, Debug)]
pub struct Action {
    pub title: String,
    pub effect: Effect,
    pub kind: Kind,
    pub is_preferred: bool,
    pub fixes: Option<Diagnostic>,
    /// The block after which it adds a new one, which the user will want to see.
    pub adds_after: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct Wish {
    pub selection: Span,
    /// The code of the diagnostic that the client has in mind.
    pub meant: Option<Code>,
    pub kinds: Vec<Kind>,
    pub may_defer: bool,
}

pub fn actions(analysis: &Analysis, wish: Wish, budget: &Budget) -> Outcome<Vec<Action>> {
    let mut actions = Vec::new();
    let mut found = analysis.diagnostics(Detail::Digest);
    let is_notation = |it: &Diagnostic| matches!(it.code, Code::Syntax | Code::SymbolAsObject);
    let faults = found.iter().filter(|it| is_notation(&it.1)).count();
    found.retain(|(_, it)| wish.kinds.contains(&Kind::QuickFix) && it.span.meets(wish.selection));
    // The diagnostic that the selection was made from comes first.
    found.sort_by_key(|(_, it)| {
        (it.span != wish.selection, Some(it.code) != wish.meant, it.span.end - it.span.start)
    });
    for (block, diagnostic) in found.iter().take(MOST_DIAGNOSTICS) {
        let fixes = fixes::for_diagnostic(analysis, *block, diagnostic, budget)?;
        for fix in fixes {
            actions.push(Action {
                is_preferred: actions.is_empty() && !fix.is_drastic,
                fixes: Some(diagnostic.clone()),
                ..Action::of(fix, Kind::QuickFix)
            });
        }
    }
    for (block, task) in fixes::offered_at(analysis, wish.selection) {
        let is_quick_fix = matches!(
            task,
            Task::Generate(_) | Task::Complete | Task::CorrectPlace(_) | Task::RemoveRedundant(_)
        );
        let kind = if is_quick_fix { Kind::QuickFix } else { Kind::Refactoring };
        if !wish.kinds.contains(&kind) {
            continue;
        }
        let adds_after = matches!(
            task,
            Task::Generate(_)
                | Task::GenerateMinimal
                | Task::GenerateLoose
                | Task::Expand
                | Task::Extract
        )
        .then(|| analysis.document.span_of(block));
        let budget = match task.deferred_title(&analysis.document.blocks[block].model) {
            Some(title) if wish.may_defer => {
                actions.push(Action {
                    effect: Effect::Deferred(block, task),
                    adds_after,
                    ..Action::of(Fix { title, edits: Vec::new(), is_drastic: false }, kind)
                });
                continue;
            }
            Some(_) => budget.apart().capped(EAGER_WORK),
            None => budget.apart(),
        };
        let done = optional(fixes::perform(analysis, block, task, &budget))?.and_then(Result::ok);
        actions.extend(
            done.into_iter().flatten().map(|fix| Action { adds_after, ..Action::of(fix, kind) }),
        );
    }
    let mut titles = HashSet::new();
    actions.retain(|action| titles.insert((action.title.clone(), action.first_edit())));

    // Editors keep source actions in a menu of their own, so on a fault it is a quick fix as well.
    let is_one_of_several = found.iter().any(|it| is_notation(&it.1)) && faults > 1;
    let kinds =
        [(Kind::QuickFix, is_one_of_several), (Kind::FixAll, wish.kinds.contains(&Kind::FixAll))];
    if kinds.iter().any(|it| it.1)
        && let Some(fix) = fixes::fix_all(&analysis.document)
    {
        actions.extend(kinds.into_iter().filter(|it| it.1).map(|it| Action::of(fix.clone(), it.0)));
    }

    Ok(actions)
}

impl Action {
    fn of(fix: Fix, kind: Kind) -> Self {
        Self {
            title: fix.title,
            effect: Effect::Edits(fix.edits),
            kind,
            is_preferred: false,
            fixes: None,
            adds_after: None,
        }
    }

    fn first_edit(&self) -> Option<Span> {
        if let Effect::Edits(edits) = &self.effect { edits.first().map(|it| it.span) } else { None }
    }
}
