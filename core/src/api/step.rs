//! Steps and the points of a run, by name.

use std::collections::BTreeMap;
use std::fmt;

use crate::model::{self, ActionId, Net};
use crate::syntax::{normalised, print};

/// A multiset of actions or rules that fire together. It prints as in a `.msyn` file.
///
/// ```
/// use memsyn_core::Step;
///
/// let step = Step::from([("a", 2), ("b", 1)]);
/// assert_eq!(step, Step::from(["b", "a", "a"]));
/// assert_eq!((step.count("a"), step.to_string()), (2, "{2*a, b}".into()));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Step(BTreeMap<String, u64>);

impl Step {
    /// How often the action is in the step.
    pub fn count(&self, action: &str) -> u64 {
        self.0.get(&*normalised(action)).copied().unwrap_or(0)
    }

    /// Each action with its count, in the order of their names. No count is zero.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, u64)> {
        self.0.iter().map(|(name, &count)| (name.as_str(), count))
    }

    /// Whether it holds no action.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn of_actions(spec: &model::Spec, step: &model::Step) -> Self {
        step.iter().map(|(id, count)| (&spec.actions[id].name, count as u64)).collect()
    }

    pub(super) fn of_rules(net: &Net, step: &[(ActionId, model::Count)]) -> Self {
        step.iter().map(|&(id, count)| (&net.transitions[id].name, count as u64)).collect()
    }
}

impl<Name: AsRef<str>> FromIterator<(Name, u64)> for Step {
    fn from_iter<I: IntoIterator<Item = (Name, u64)>>(items: I) -> Self {
        let mut counts = BTreeMap::<String, u64>::new();
        for (name, count) in items.into_iter().filter(|it| it.1 > 0) {
            let sum = counts.entry(normalised(name.as_ref()).into_owned()).or_default();
            *sum = sum.saturating_add(count);
        }
        Self(counts)
    }
}

/// One action, once. The text is a name, and is not parsed.
impl From<&str> for Step {
    fn from(action: &str) -> Self {
        Self::from([action])
    }
}

impl From<String> for Step {
    fn from(action: String) -> Self {
        Self::from(action.as_str())
    }
}

impl<const N: usize> From<[&str; N]> for Step {
    fn from(actions: [&str; N]) -> Self {
        actions.into_iter().map(|it| (it, 1)).collect()
    }
}

impl<const N: usize> From<[(&str, u64); N]> for Step {
    fn from(items: [(&str, u64); N]) -> Self {
        items.into_iter().collect()
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let item = |(name, count)| match count {
            1 => print::name(name).into_owned(),
            _ => format!("{count}*{}", print::name(name)),
        };
        f.pad(&format!("{{{}}}", self.iter().map(item).collect::<Vec<_>>().join(", ")))
    }
}

/// One item of an [example run](crate::SpecBuilder::run). A step, or a name, converts to `Fire`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Point {
    /// The step fires here.
    Fire(Step),
    /// `!step`: no step that holds this one can fire here.
    Forbid(Step),
    /// `!*`: nothing can fire here.
    Halt,
    /// `@name`: the run is at this state.
    State(String),
}

impl<T: Into<Step>> From<T> for Point {
    fn from(step: T) -> Self {
        Point::Fire(step.into())
    }
}
