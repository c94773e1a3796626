//! Names a place for its role.

use super::blueprint::Blueprint;
use crate::model::{ActionId, Names, Spec};

/// `after_send` holds what `send` made, `before_bind` what `bind` will use, `for_a_b` what two
/// actions share, and `a_limit` only caps how often `a` fires at once. Guards read as
/// conditions, so beside them a place that marks one state has that state's name, if it is a word.
pub fn name_place(spec: &Spec, place: &Blueprint, names: &mut Names) -> String {
    let is_word = |name: &&String| name.chars().count() > 1 && !name.ends_with(char::is_numeric);
    if let Some(name) = place.condition.map(|state| &spec.states[state]).filter(is_word) {
        return names.fresh(name);
    }
    let [takes, gives, ..] = &place.sides;
    let producers: Vec<ActionId> =
        gives.keys().filter(|&it| gives.get(it) > takes.get(it)).collect();
    let consumers: Vec<ActionId> =
        takes.keys().filter(|&it| takes.get(it) > gives.get(it)).collect();
    let users: Vec<ActionId> = takes.keys().collect();
    let list = |actions: &[ActionId], joint: &str| {
        let mut words: Vec<&str> =
            actions.iter().take(2).map(|&it| spec.actions[it].name.as_str()).collect();
        if actions.len() > 2 {
            words[1] = "etc";
            return words.join("_");
        }
        words.join(joint)
    };
    let after = (!producers.is_empty()).then(|| format!("after_{}", list(&producers, "_or_")));
    let before = match consumers.len() {
        0 => None,
        1 => Some(format!("before_{}", list(&consumers, ""))),
        _ => Some(format!("for_{}", list(&consumers, "_"))),
    };
    let after_suits_better = match (producers.len(), consumers.len()) {
        (1, 1) => place.initial == 0,
        (producers, consumers) => producers < consumers && place.initial == 0,
    };
    let options = if after_suits_better { [after, before] } else { [before, after] };
    let mut options: Vec<String> = options.into_iter().flatten().collect();
    if options.is_empty() {
        options.push(if users.is_empty() {
            "token".into()
        } else {
            format!("{}_limit", list(&users, "_"))
        });
    }
    names.fresh(options.iter().find(|name| !names.contains(name)).unwrap_or(&options[0]))
}
