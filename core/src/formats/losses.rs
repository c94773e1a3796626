//! What a target format cannot hold. Nothing is lost without a warning or a refusal.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::diagnostic::{at_state, enumerate, quote};
use crate::model::{
    Count, Equivalence, Mode, Names, Net, Semantics, Spec, StateId, Step, ids, indexed,
};
use crate::syntax::print;
use crate::text::excerpt;

#[derive(Debug, Default)]
pub(super) struct Losses {
    warnings: Vec<String>,
    renamed: Vec<String>,
}

impl Losses {
    pub fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }

    pub fn into_warnings(mut self) -> Vec<String> {
        if !self.renamed.is_empty() {
            self.renamed.dedup();
            let renamed = enumerate(self.renamed.into_iter());
            self.warnings
                .push(format!("the format cannot hold some names, so they are changed: {renamed}"));
        }
        self.warnings
    }

    /// Distinct names that `fit` leaves unchanged. A name that fits already is kept.
    pub fn rename<'a>(
        &mut self,
        names: impl Iterator<Item = &'a str>,
        fit: impl Fn(&str) -> String,
    ) -> Vec<String> {
        let mut taken = Names::default();
        let mut keep =
            |name: &str| (fit(name) == name && !taken.contains(name)).then(|| taken.fresh(name));
        let kept: Vec<(&str, Option<String>)> = names.map(|name| (name, keep(name))).collect();
        let mut changed = |name: &str| {
            let new = taken.fresh(&fit(name));
            self.renamed.push(format!("{} to {}", quote(name), quote(&new)));
            new
        };
        kept.into_iter().map(|(name, kept)| kept.unwrap_or_else(|| changed(name))).collect()
    }

    pub fn mode(&mut self, own: Mode, theirs: Mode, format: &str) {
        if own != theirs {
            self.warn(format!(
                "{format} cannot state mode `{}`; the file will be read in mode `{}`",
                own.name(),
                theirs.name()
            ));
        }
    }

    pub fn counts(&mut self, net: &Net, most: Count, tool: &str) {
        let weights = net.transitions.iter().flat_map(|it| it.flows().map(|flow| flow.2));
        if net.places.iter().map(|it| it.tokens).chain(weights).max() > Some(most) {
            self.warn(format!("{tool} itself reads no count above {most}"));
        }
    }

    /// Warns of the states that are on no arc, not initial and not `held` in some other way.
    pub fn isolated_states(&mut self, spec: &Spec, held: impl Fn(StateId) -> bool) {
        let mut is_mentioned = vec![false; spec.states.len()];
        spec.arcs
            .iter()
            .for_each(|arc| (is_mentioned[arc.source], is_mentioned[arc.target]) = (true, true));
        let lost = indexed::<StateId, _>(&spec.states)
            .filter(|&(id, _)| !is_mentioned[id] && id != spec.initial && !held(id));
        let lost: Vec<String> = lost.map(|(_, name)| quote(name)).collect();
        if !lost.is_empty() {
            self.warn(format!("states on no arc are left out: {}", enumerate(lost.into_iter())));
        }
    }

    /// For the formats that hold a plain transition system.
    pub fn plain_spec(&mut self, spec: &Spec, format: &str) -> Result<(), Refusal> {
        if let Some(state) = ids(spec.states.len()).find(|&it| spec.runs.is_tight(it)) {
            let at = at_state(spec, state);
            return Err(Refusal(format!(
                "{format} has no runs, and these do not list all that can fire {at}"
            )));
        }
        let is_listed = |(state, step): &&(StateId, Step)| {
            spec.arcs_from(*state).any(|it| step.is_within(&spec.steps[it.1.step]))
        };
        if let Some((state, _)) = spec.runs.forbidden.iter().find(is_listed) {
            let at = at_state(spec, *state);
            return Err(Refusal(format!(
                "{format} has no `!`, and the one {at} forbids a step that is listed"
            )));
        }
        if let Some(open) = spec.open.iter().position(|&open| open) {
            return Err(Refusal(format!(
                "{format} has no open states, and {} would be taken to list all its steps",
                quote(&spec.states[open])
            )));
        }
        if spec.states.is_empty() || spec.arcs.iter().any(|arc| spec.steps[arc.step].is_empty()) {
            return Err(Refusal(format!("{format} needs a state, and an action on every arc")));
        }
        if spec.semantics == Semantics::Set {
            self.warn(format!("{format} cannot state `semantics set`"));
        }
        if spec.equivalence == Equivalence::Language {
            self.warn(format!("{format} cannot state `equivalence language`"));
        }
        if !spec.require.is_any() {
            self.warn(format!(
                "{format} cannot state `require {}`",
                spec.require.names().join(", ")
            ));
        }
        if spec.allow.any() {
            self.warn(format!("{format} cannot state `allow {}`", spec.allow.names().join(", ")));
        }
        Ok(())
    }

    /// For the formats that hold arcs and nothing else.
    pub fn arcs_only(&mut self, spec: &Spec, format: &str) {
        if spec.membranes.declared {
            self.warn(format!("{format} cannot hold membranes or localities"));
        }
        let unused = spec.actions.iter().zip(spec.used_actions()).filter(|entry| !entry.1);
        let unused: Vec<String> = unused.map(|(action, _)| quote(&action.name)).collect();
        if !unused.is_empty() {
            self.warn(format!("actions on no arc are left out: {}", enumerate(unused.into_iter())));
        }
        self.isolated_states(spec, |_| false);
    }
}

pub(super) fn require_single_actions(spec: &Spec, format: &str) -> Result<(), Refusal> {
    match spec.arcs.iter().find(|arc| spec.steps[arc.step].only().is_none()) {
        Some(arc) => Err(Refusal(format!(
            "{format} has one action an arc, so it cannot hold `{}`",
            excerpt(&print::arc(spec, arc))
        ))),
        None => Ok(()),
    }
}

pub(super) fn require_basic(net: &Net, format: &str) -> Result<(), Refusal> {
    if net.guards().any() {
        return Err(Refusal(format!("{format} cannot hold {}", net.guards().names().join(" or "))));
    }
    if net.semantics == Semantics::Set {
        return Err(Refusal(format!("{format} cannot hold `semantics set`")));
    }
    Ok(())
}

/// The nearest ASCII word: accents go, and `+` and `-` are spelled out.
pub(super) fn ascii_word(name: &str) -> String {
    let mut word = String::new();
    for character in name.nfd().filter(|&it| !unicode_normalization::char::is_combining_mark(it)) {
        match character {
            '+' => word += "_plus",
            '-' if name.ends_with('-') => word += "_minus",
            _ => word.push(if character.is_ascii_alphanumeric() { character } else { '_' }),
        }
    }
    if word.starts_with(|it: char| !it.is_ascii_digit()) { word } else { format!("_{word}") }
}

/// [`ascii_word`], or digits.
pub(super) fn ascii_id(name: &str) -> String {
    if !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_digit()) {
        name.to_owned()
    } else {
        ascii_word(name)
    }
}

/// Why a block cannot be written without changing what it means.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(pub String);

/// The spec with each named state closed whose runs leave nothing unsaid: a `!` there forbids whatever
/// is within no listed step. Then the graph alone means the same.
pub(super) fn closed_by_runs(spec: &Spec) -> Cow<'_, Spec> {
    let mut closed = Cow::Borrowed(spec);
    for state in
        ids(spec.states.len()).filter(|&it| spec.runs.is_tight(it) && spec.runs.is_named(it))
    {
        let is_settled = |step: &Step| {
            spec.runs.forbidden_at(state).any(|it| it.is_within(step))
                || (spec.mode == Mode::Seq
                    && spec.arcs_from(state).any(|it| spec.steps[it.1.step] == *step))
        };
        if ids(spec.actions.len()).map(Step::single).all(|it| is_settled(&it)) {
            let closed = closed.to_mut();
            (closed.open[state], closed.runs.tight[state]) = (false, false);
        }
    }
    closed
}
