//! The results for one version of a document, and what can be reused for the next.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::checks::{Checked, Lazy, LoneCheck, NetCheck, SpecCheck};
use super::digest::Detail;
use super::findings::dead_rules;
use super::{digest, implied, mismatch, net_failures, spec_failures};
use crate::budget::{Budget, Outcome, Stop};
use crate::diagnostic::{Code, Diagnostic, Subject, plural};
use crate::document::{Block, Document, Model};
use crate::synthesis;
use crate::text::{Span, excerpt};

const REPORT_IT: &str = "this is a bug in memsyn: please report it, with this file";

/// The last result for each block name. A block is solved again only if its model has changed.
#[derive(Clone, Debug, Default)]
pub struct Cache {
    results: FxHashMap<String, Checked>,
    limit: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Realisable,
    Unrealisable(usize),
    Realises,
    DoesNotRealise,
    /// A net or system without errors that is checked against no spec.
    Valid,
    Invalid,
    Undecided,
}

#[derive(Debug)]
pub struct Analysis {
    pub document: Arc<Document>,
    /// By block.
    pub checks: Vec<Checked>,
    /// The blocks that had to be solved, rather than found in the cache.
    pub solved: Vec<usize>,
}

impl Analysis {
    /// Each block gets the whole budget. It fails only if it is cancelled.
    pub fn new(document: Arc<Document>, cache: &mut Cache, budget: &Budget) -> Outcome<Self> {
        Self::of_blocks(document, |_| true, cache, budget)
    }

    pub fn of_blocks(
        document: Arc<Document>,
        wanted: impl Fn(usize) -> bool,
        cache: &mut Cache,
        budget: &Budget,
    ) -> Outcome<Self> {
        Self::paid_by(document, wanted, cache, budget, Budget::apart)
    }

    /// All blocks spend from the one budget.
    pub fn on_account(
        document: Arc<Document>,
        cache: &mut Cache,
        budget: &Budget,
    ) -> Outcome<Self> {
        Self::paid_by(document, |_| true, cache, budget, Budget::clone)
    }

    fn paid_by(
        document: Arc<Document>,
        wanted: impl Fn(usize) -> bool,
        cache: &mut Cache,
        budget: &Budget,
        account: fn(&Budget) -> Budget,
    ) -> Outcome<Self> {
        if std::mem::replace(&mut cache.limit, budget.limit()) != budget.limit() {
            cache.results.clear();
        }
        let mut analysis =
            Self { document: document.clone(), checks: Vec::new(), solved: Vec::new() };
        for (index, block) in document.blocks.iter().enumerate() {
            let old = cache.results.get(block.name());
            let (checked, is_new) = match wanted(index) {
                true => check(&document, block, old, &account(budget)),
                false => (Checked::Skipped, false),
            };
            budget.spend(0)?;
            if is_new {
                analysis.solved.push(index);
                cache.results.insert(block.name().to_owned(), checked.clone());
            }
            analysis.checks.push(checked);
        }
        let names: rustc_hash::FxHashSet<&str> = document.blocks.iter().map(Block::name).collect();
        cache.results.retain(|name, _| names.contains(name.as_str()));
        Ok(analysis)
    }

    /// An analysis that has solved nothing: only the errors that reading finds.
    pub fn unsolved(document: Arc<Document>) -> Self {
        Self { checks: vec![Checked::Skipped; document.blocks.len()], document, solved: Vec::new() }
    }

    pub fn spec_check(&self, block: usize) -> Option<&SpecCheck> {
        if let Checked::Spec(check) = &self.checks[block] { Some(check) } else { None }
    }

    pub fn net_check(&self, block: usize) -> Option<&NetCheck> {
        if let Checked::Net(check) = &self.checks[block] { Some(check) } else { None }
    }

    /// The same, if the block's places can be regions.
    pub fn basic_check(&self, block: usize) -> Option<&NetCheck> {
        self.net_check(block).filter(|it| it.aligned.is_basic())
    }

    pub fn lone_check(&self, block: usize) -> Option<&LoneCheck> {
        if let Checked::Lone(check) = &self.checks[block] { Some(check) } else { None }
    }

    /// In the order of the text within each block, each with its block.
    pub fn diagnostics(&self, detail: Detail) -> Vec<(Option<usize>, Diagnostic)> {
        let loose = self.document.diagnostics.clone();
        let loose = if detail == Detail::Digest { digest(loose) } else { loose };
        let mut all: Vec<_> = loose.into_iter().map(|it| (None, it)).collect();
        for block in 0..self.checks.len() {
            all.extend(self.diagnostics_of(block, detail).into_iter().map(|it| (Some(block), it)));
        }
        all
    }

    pub fn diagnostics_of(&self, index: usize, detail: Detail) -> Vec<Diagnostic> {
        let block = &self.document.blocks[index];
        let mut all = block.diagnostics.clone();
        all.extend(mismatch::mismatches(&self.document, block));
        if detail == Detail::Digest {
            all = digest(all);
        }
        if let (Checked::Net(check), Some(spec)) = (&self.checks[index], block.realises) {
            match &check.verification {
                Ok(found) => all.extend(net_failures::diagnostics(
                    check,
                    found,
                    block,
                    &self.document.blocks[spec],
                    detail,
                )),
                Err(stop) => all.push(undecided(block.map.name, stop)),
            }
        }
        if let Checked::Spec(check) = &self.checks[index] {
            match &check.decision {
                Ok(decision) => {
                    all.extend(spec_failures::failures(&check.spec, decision, &block.map, detail));
                    all.extend(implied::implied_steps(&check.spec, decision, &block.map, detail));
                }
                Err(stop) => all.push(undecided(block.map.name, stop)),
            }
        }
        if let Some((check, known)) = self.lone_check(index).and_then(|it| Some((it, it.known()?)))
        {
            all.extend(dead_rules(&check.net, &known.0, &block.map));
        }
        all.sort_by_key(|it| it.span.start);
        all
    }

    /// The verdict in a few words.
    pub fn summary(&self, index: usize) -> String {
        let spec = self.document.blocks[index]
            .net()
            .and_then(|net| net.realises.as_deref())
            .map(excerpt)
            .unwrap_or_default();
        match self.verdict(index) {
            Verdict::Realisable => {
                let decision = self.spec_check(index).and_then(|it| it.decision.as_ref().ok());
                match decision.map_or(0, |it| it.implied.len()) {
                    0 => "realisable".into(),
                    implied => format!("realisable, with {}", plural(implied, "implied step")),
                }
            }
            Verdict::Unrealisable(failures) => {
                format!("not realisable ({})", plural(failures, "failure"))
            }
            Verdict::Realises => format!("realises {spec}"),
            Verdict::DoesNotRealise => format!("does not realise {spec}"),
            Verdict::Valid => "well formed".into(),
            Verdict::Invalid => "has errors".into(),
            Verdict::Undecided => "undecided".into(),
        }
    }

    pub fn verdict(&self, index: usize) -> Verdict {
        let block = &self.document.blocks[index];
        match &self.checks[index] {
            Checked::Spec(check) => match &check.decision {
                Ok(_) if check.is_realisable() => Verdict::Realisable,
                Ok(decision) => Verdict::Unrealisable(decision.failures.len()),
                Err(_) => Verdict::Undecided,
            },
            Checked::Net(check) => match &check.verification {
                Ok(verification) if verification.is_realisation && block.is_sound() => {
                    Verdict::Realises
                }
                Ok(_) => Verdict::DoesNotRealise,
                Err(_) => Verdict::Undecided,
            },
            Checked::Lone(_) => Verdict::Valid,
            Checked::Skipped if !mismatch::mismatches(&self.document, block).is_empty() => {
                Verdict::DoesNotRealise
            }
            Checked::Skipped if block.is_sound() && block.net().is_some() => Verdict::Valid,
            Checked::Skipped => Verdict::Invalid,
        }
    }
}

/// The block's result, and whether it is new.
fn check(
    document: &Document,
    block: &Block,
    old: Option<&Checked>,
    budget: &Budget,
) -> (Checked, bool) {
    match (&block.model, old) {
        (Model::Spec(_), _) if !block.is_sound() => (Checked::Skipped, false),
        (Model::Spec(spec), Some(Checked::Spec(old))) if old.spec == *spec => {
            (Checked::Spec(old.clone()), false)
        }
        (Model::Spec(spec), _) => {
            let hints =
                if let Some(Checked::Spec(old)) = old { old.decision.as_ref().ok() } else { None };
            let decision =
                synthesis::decide(spec, hints.map_or(&Default::default(), |it| &it.hints), budget);
            (
                Checked::Spec(Arc::new(SpecCheck {
                    spec: spec.clone(),
                    decision,
                    result: Lazy::default(),
                })),
                true,
            )
        }
        (Model::Net(net), _) if block.realises.is_none() && block.is_sound() => match old {
            Some(Checked::Lone(old)) if old.net == *net => (Checked::Lone(old.clone()), false),
            _ => (
                Checked::Lone(Arc::new(LoneCheck { net: net.clone(), findings: Lazy::default() })),
                true,
            ),
        },
        (Model::Net(net), _) => {
            let Some(spec) = block
                .realises
                .map(|at| &document.blocks[at])
                .filter(|it| it.is_sound())
                .and_then(Block::spec)
            else {
                return (Checked::Skipped, false);
            };
            let is_ready = block.is_sound_but(&[Code::EmptyPreset])
                && mismatch::mismatches(document, block).is_empty();
            let Some(aligned) = is_ready.then(|| synthesis::align(net, spec)).flatten() else {
                return (Checked::Skipped, false);
            };
            if let Some(Checked::Net(old)) = old
                && (&old.spec, &old.aligned) == (spec, &aligned)
            {
                return (Checked::Net(old.clone()), false);
            }
            let verification = synthesis::verify(spec, &aligned, budget);
            (
                Checked::Net(Arc::new(NetCheck {
                    spec: spec.clone(),
                    aligned,
                    verification,
                    table: Lazy::default(),
                })),
                true,
            )
        }
    }
}

/// Why a block has no verdict.
pub fn undecided(span: Span, stop: &Stop) -> Diagnostic {
    let undecided = Diagnostic::new(Code::Undecided, span, format!("undecided: {stop}"));
    let worded = match stop {
        Stop::Work => {
            undecided.hint("raise it with `--budget`, or with the editor's `memsyn.limits.budget`")
        }
        Stop::Internal(_) => {
            Diagnostic::new(Code::Internal, span, stop.to_string()).hint(REPORT_IT)
        }
        _ => undecided,
    };
    worded.about(Subject::Stop(stop.clone()))
}

/// The same as a sentence, where there is no block to put it on.
pub fn stopped(stop: &Stop) -> String {
    match stop {
        Stop::Internal(cause) => format!("Internal error: {cause}; {REPORT_IT}."),
        _ => format!("Undecided: {stop}."),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_check_is_an_error_of_its_own() {
        let found = undecided(Span::at(0), &Stop::Internal("a sum is wrong".into()));
        assert!(found.code == Code::Internal && found.code.is_error());
        assert_eq!(found.message, "internal error: a sum is wrong");
        assert_eq!(found.hint.as_deref(), Some(REPORT_IT));
    }
}
