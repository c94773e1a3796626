//! The value of `--require`: our own names for classes, and APT's.

use memsyn_core::diagnostic::quote;
use memsyn_core::limits;
use memsyn_core::model::{Class, nearest};

/// Each of APT's names, with ours.
const APT: [(&str, &[&str]); 12] = [
    ("none", &[]),
    ("tnet", &["choice-free", "merge-free"]),
    ("gmg", &["choice-free", "merge-free"]),
    ("generalized-marked-graph", &["choice-free", "merge-free"]),
    ("mg", &["marked-graph"]),
    ("gon", &["choice-free"]),
    ("generalized-output-nonbranching", &["choice-free"]),
    ("on", &["choice-free", "plain"]),
    ("output-nonbranching", &["choice-free", "plain"]),
    ("mf", &["merge-free"]),
    ("ec", &["equal-conflict"]),
    ("non-cooperative", &["noncooperative"]),
];
const LANGUAGE: [&str; 3] = ["upto-language-equivalence", "language", "le"];
/// APT's classes that are none of ours.
const FOREIGN: [&str; 6] =
    ["cf", "conflict-free", "bcf", "behaviourally-conflict-free", "bicf", "binary-conflict-free"];

#[derive(Clone, Copy, Default)]
pub struct Required {
    pub class: Class,
    /// APT lists this among its classes.
    pub is_language: bool,
}

pub fn parse(list: &str) -> Result<Required, String> {
    let items: Vec<String> = list.split(',').map(|it| it.trim().to_lowercase()).collect();
    let is_language = |it: &String| LANGUAGE.contains(&it.as_str());
    let class =
        items.iter().filter(|it| !is_language(it)).map(|it| class(it)).collect::<Result<_, _>>()?;
    Ok(Required { class, is_language: items.iter().any(is_language) })
}

fn class(item: &str) -> Result<Class, String> {
    let ours = Class::WORDS.map(|it| it.0);
    if let Some(number) = item.strip_suffix("-bounded").or_else(|| item.strip_prefix("bound")) {
        let most = number
            .trim_start_matches([' ', '='])
            .parse()
            .ok()
            .filter(|it| (0..=limits::COUNT).contains(it));
        let wrong = || "a bound is written `bound 3` or `3-bounded`".to_owned();
        return most.map(|most| Class::of("bound", Some(most))).ok_or_else(wrong);
    }
    if let Some((_, words)) = APT.iter().find(|it| it.0 == item) {
        return Ok(words.iter().map(|word| Class::of(word, None)).collect());
    }
    match (ours.contains(&item), nearest(item, ours)) {
        (true, _) => Ok(Class::of(item, None)),
        _ if FOREIGN.contains(&item) || item.ends_with("-marking") => {
            Err(format!("memsyn does not have APT's class {}", quote(item)))
        }
        (_, Some(meant)) => {
            Err(format!("there is no class {}; did you mean `{meant}`?", quote(item)))
        }
        _ => Err(format!("there is no class {}; the classes are {}", quote(item), ours.join(", "))),
    }
}
