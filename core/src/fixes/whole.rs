//! Makes a whole spec realisable, in one of three ways.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::edit::{Editor, spec_edits};
use super::fixer::{Fix, Fixer};
use crate::budget::{Budget, Outcome, Stop, optional};
use crate::diagnostic::{Code, Diagnostic};
use crate::document::{Document, lower};
use crate::model::{Class, Draft, Equivalence, Mode, Spec};
use crate::report::{Analysis, Cache, Detail, Verdict, mending};
use crate::syntax::{Tree, print};
use crate::synthesis::{grow, split};
use crate::text::{Span, apply};

/// The errors of a spec that `grow` and `split` mend too.
pub const MENDABLE: [Code; 1] = [Code::Nondeterministic];
/// The diagnostics that one round of fixes looks at, for one that has a fix.
const MOST_TRIED: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    Grow,
    Split,
    Fixes,
}

/// What the user has asked for in so many words, and no fix may take back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pinned {
    pub mode: Option<Mode>,
    pub equivalence: Option<Equivalence>,
    pub class: Class,
}

impl Pinned {
    fn allows(self, text: &str, fix: &Fix) -> bool {
        let holds = |spec: &Spec| {
            self.mode.is_none_or(|it| it == spec.mode)
                && self.equivalence.is_none_or(|it| it == spec.equivalence)
                && spec.require.and(self.class) == spec.require
        };
        let fixed = || lower(Arc::new(Tree::parse(apply(text, &fix.edits))), None);
        self == Self::default()
            || fixed().blocks.iter().filter_map(|it| it.spec()).all(|it| holds(it))
    }
}

pub struct Mended {
    /// It has been decided.
    pub spec: Spec,
    /// What has changed, one sentence at a time.
    pub changes: Vec<String>,
    source: Source,
}

enum Source {
    Draft(Box<Draft>),
    Text(String),
}

impl Remedy {
    pub const ALL: [Remedy; 3] = [Remedy::Grow, Remedy::Split, Remedy::Fixes];

    pub fn name(self) -> &'static str {
        match self {
            Remedy::Grow => "grow",
            Remedy::Split => "split",
            Remedy::Fixes => "fixes",
        }
    }
}

/// The block is a spec. `text` is how it is written, if that says all that the model does.
pub fn mend(
    document: &Document,
    block: usize,
    text: Option<&str>,
    remedy: Remedy,
    pinned: Pinned,
    budget: &Budget,
) -> Outcome<Result<Mended, Diagnostic>> {
    let (map, spec) = (&document.blocks[block].map, document.blocks[block].spec());
    let Some(old) = spec else {
        return Ok(Err(Diagnostic::new(Code::Unsupported, map.name, "this is no spec")));
    };
    let mended = match remedy {
        Remedy::Grow => grow(old, budget)?.map(|it| (mending::growth(&it), it.spec, it.draft)),
        Remedy::Split => {
            split(old, budget)?.map(|it| (mending::splitting(old, &it), it.spec, it.draft))
        }
        Remedy::Fixes => {
            let text = text.map_or_else(|| print::spec(old), str::to_owned);
            return by_fixes(text, map.name, pinned, budget);
        }
    };
    let done = |(change, spec, draft): (Option<String>, _, _)| Mended {
        spec,
        changes: Vec::from_iter(change),
        source: Source::Draft(Box::new(draft)),
    };
    Ok(mended.map(done).map_err(|why| mending::obstacle(old, map, &why)))
}

impl Mended {
    pub fn draft(&self) -> Option<&Draft> {
        if let Source::Draft(draft) = &self.source { Some(draft) } else { None }
    }

    /// The block with its own comments and layout. It must be the one that was mended, as written.
    pub fn text(&self, document: &Document, block: usize) -> Option<String> {
        let text = match &self.source {
            Source::Text(text) => text.clone(),
            Source::Draft(draft) => {
                let edits = spec_edits(
                    Editor::new(document, block)?,
                    document.blocks[block].spec()?,
                    draft,
                );
                let (edited, span) = (apply(document.text(), &edits), document.span_of(block));
                let after = document.text().len() - span.end as usize;
                edited.get(span.start as usize..edited.len().checked_sub(after)?)?.to_owned()
            }
        };
        Some(text.trim_end().to_owned() + crate::text::newline_of(&text))
    }
}

/// Applies the fix that the editor prefers for the first error, until there is none.
fn by_fixes(
    mut text: String,
    name: Span,
    pinned: Pinned,
    budget: &Budget,
) -> Outcome<Result<Mended, Diagnostic>> {
    let (mut changes, mut cache, mut seen) = (Vec::new(), Cache::default(), FxHashSet::default());
    loop {
        budget.spend(100 * text.len())?;
        let document = Arc::new(lower(Arc::new(Tree::parse(text.clone())), None));
        let analysis = Analysis::on_account(document, &mut cache, budget)?;
        if let Some(check) = analysis.spec_check(0) {
            check.decision.as_ref().map_err(Clone::clone)?;
            if analysis.verdict(0) == Verdict::Realisable {
                return Ok(Ok(Mended {
                    spec: Spec::clone(&check.spec),
                    changes,
                    source: Source::Text(text),
                }));
            }
        }
        let mut errors = analysis.diagnostics_of(0, Detail::Digest);
        errors.retain(|it| it.code.is_error());
        let fix = preferred(&analysis, &errors, pinned, budget)?;
        let Some(fix) = fix.filter(|_| seen.insert(text.clone())) else {
            let left = errors.first().and_then(|it| it.message.lines().next()).unwrap_or_default();
            let stuck = Diagnostic::new(Code::Unsupported, name, "no fix is known for an error")
                .detail(left);
            return Ok(
                Err(stuck.hint("`--by grow` adds behaviour, and `--by split` adds actions")),
            );
        };
        text = apply(&text, &fix.edits);
        changes.push(fix.title);
    }
}

/// One that discards text is taken only if there is no other.
fn preferred(
    analysis: &Analysis,
    errors: &[Diagnostic],
    pinned: Pinned,
    budget: &Budget,
) -> Outcome<Option<Fix>> {
    let (mut drastic, mut is_starved) = (None, false);
    for error in errors.iter().take(MOST_TRIED) {
        let mut fixer = Fixer::new(analysis, 0, budget);
        for subject in &error.subjects {
            let tried = fixer.fix(error, subject);
            is_starved |= tried == Err(Stop::Work);
            optional(tried)?;
        }
        fixer.fixes.retain(|it| pinned.allows(analysis.document.text(), it));
        match fixer.fixes.into_iter().min_by_key(|it| it.is_drastic) {
            Some(fix) if !fix.is_drastic => return Ok(Some(fix)),
            other => drastic = drastic.or(other),
        }
    }
    if drastic.is_none() && is_starved { Err(Stop::Work) } else { Ok(drastic) }
}
