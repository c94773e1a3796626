//! Making names unique, and guessing what a mistyped one meant.

use rustc_hash::FxHashMap;

/// The names taken in one namespace.
#[derive(Clone, Debug, Default)]
pub struct Names {
    /// For each name, the last suffix tried after it.
    taken: FxHashMap<String, usize>,
}

impl Names {
    /// Takes and returns `wanted`, or else the first free one of `wanted_2`, `wanted_3`, ….
    pub fn fresh(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.taken.contains_key(&name) {
            let suffix = self.taken.entry(wanted.to_owned()).or_insert(1);
            *suffix += 1;
            name = format!("{wanted}_{suffix}");
        }
        self.taken.insert(name.clone(), 1);
        name
    }

    pub fn contains(&self, name: &str) -> bool {
        self.taken.contains_key(name)
    }
}

impl<S: AsRef<str>> FromIterator<S> for Names {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        Self { taken: names.into_iter().map(|name| (name.as_ref().to_owned(), 1)).collect() }
    }
}

/// The known name that `wrong` is most likely a slip for.
pub fn nearest<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 100;
    const MOST_COMPARED: usize = 5_000;
    if wrong.len() > LONGEST {
        return None;
    }
    let folded = wrong.to_lowercase();
    // A single letter is one slip away from any other, so only its case can be told.
    let tolerance = (wrong.chars().count() + 1) / 3;
    known
        .into_iter()
        .take(MOST_COMPARED)
        .filter(|name| *name != wrong && name.len().abs_diff(wrong.len()) <= 4 * tolerance + 1)
        .map(|name| (strsim::osa_distance(&folded, &name.to_lowercase()), name))
        .filter(|(distance, _)| *distance <= tolerance)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, name)| name)
}
