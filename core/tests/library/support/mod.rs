pub mod cone;
pub mod random;
pub mod reference;
pub mod running;
pub mod tape;

use std::sync::Arc;

use memsyn_core::budget::Budget;
use memsyn_core::diagnostic::Diagnostic;
use memsyn_core::document::Document;
use memsyn_core::formats::{Format, ReadOptions, read};
use memsyn_core::model::{Net, Spec, StateId};
use memsyn_core::report::{Analysis, Cache, Detail};
use memsyn_core::semantics::{Bounds, explore};
use memsyn_core::syntax::print;
use memsyn_core::text::{LineIndex, Span};

pub const BMS0: &str = include_str!("../../../../examples/bms0.msyn");

pub fn read_as(format: Format, text: &str) -> Document {
    read(text.into(), format, ReadOptions { name: "Input", mode: None })
}

pub fn document(text: &str) -> Document {
    read_as(Format::Msyn, text)
}

pub fn analysis(text: &str) -> Analysis {
    Analysis::new(Arc::new(document(text)), &mut Cache::default(), &Budget::default()).unwrap()
}

pub fn spec(text: &str) -> Spec {
    let document = document(text);
    let block = document.blocks.iter().find(|it| it.spec().is_some()).unwrap();
    assert!(block.is_sound(), "{text}\n{:?}", block.diagnostics);
    Spec::clone(block.spec().unwrap())
}

pub fn net(text: &str) -> Net {
    Net::clone(document(text).blocks.iter().find_map(|it| it.net()).unwrap())
}

pub fn codes(text: &str) -> Vec<&'static str> {
    memsyn_core::check(text).iter().map(|it| it.code).collect()
}

/// A block without a verdict is not known to be right, so that counts too.
pub fn errors(text: &str) -> Vec<&'static str> {
    let found = memsyn_core::check(text).into_iter();
    found.filter(|it| it.is_error || it.code == "undecided").map(|it| it.code).collect()
}

/// The last line of the text, and all that is said about the whole, for a snapshot.
pub fn report(text: &str) -> String {
    let found =
        analysis(text).diagnostics(Detail::Digest).into_iter().map(|it| worded(text, &it.1));
    format!("> {}\n{}", text.lines().last().unwrap_or_default(), found.collect::<String>())
}

pub fn worded(text: &str, it: &Diagnostic) -> String {
    let lines = LineIndex::new(text);
    let at = |span: Span| {
        let (line, column) = lines.locate(span.start as usize);
        format!("{line}:{column}")
    };
    let mut said = format!("{} {}: {}\n", at(it.span), it.code.name(), it.message);
    said.extend(it.related.iter().map(|(span, note)| format!("  {} {note}\n", at(*span))));
    said.extend(it.hint.iter().map(|hint| format!("  hint: {hint}\n")));
    said
}

pub fn graph(net: &Net, depth: Option<usize>) -> Spec {
    explore(net, Bounds { depth, ..Bounds::default() }, &Budget::default()).unwrap()
}

/// A graph with its states numbered in a way that depends only on its arcs: for each state, whether
/// it is open, and its steps as sorted names with their targets.
pub type Canonical = Vec<(bool, Vec<(Vec<String>, usize)>)>;

pub fn canonical_of<S: PartialEq>(
    initial: S,
    mut next: impl FnMut(&S) -> Option<Vec<(Vec<String>, S)>>,
) -> Canonical {
    let (mut states, mut result) = (vec![initial], Vec::new());
    while result.len() < states.len() {
        let leaving = next(&states[result.len()]);
        let is_open = leaving.is_none();
        let mut leaving = leaving.unwrap_or_default();
        leaving.sort_by(|a, b| a.0.cmp(&b.0));
        let mut arcs = Vec::new();
        for (step, target) in leaving {
            let number = states.iter().position(|it| *it == target).unwrap_or_else(|| {
                states.push(target);
                states.len() - 1
            });
            arcs.push((step, number));
        }
        result.push((is_open, arcs));
    }
    result
}

pub fn canonical(spec: &Spec) -> Canonical {
    canonical_of(spec.initial, |&state: &StateId| {
        let arcs = spec.arcs_from(state).map(|(_, arc)| {
            let mut step: Vec<String> = spec.steps[arc.step]
                .iter()
                .map(|(it, count)| print::counted(count, &spec.actions[it].name))
                .collect();
            step.sort();
            (step, arc.target)
        });
        (!spec.open[state]).then(|| arcs.collect())
    })
}
