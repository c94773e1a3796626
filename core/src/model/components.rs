//! The strongly connected parts of a graph.

use super::ids::{Id, StateId};
use super::spec::{Spec, SpecArc};

/// For each state, one state of its strongly connected part, by Kosaraju's two passes.
pub fn strong_parts(count: usize, arcs: &[SpecArc], initial: StateId) -> Vec<StateId> {
    let (sorted, mut next) = Spec::adjacency_of(count, arcs);
    let (ends, mut is_seen) = (next[1..].to_vec(), vec![false; count]);
    let (mut path, mut finished) = (vec![initial], Vec::new());
    is_seen[initial] = true;
    while let Some(&state) = path.last() {
        if next[state] == ends[state] {
            finished.extend(path.pop());
            continue;
        }
        let target = arcs[sorted[next[state]]].target;
        next[state] += 1;
        path.extend((!std::mem::replace(&mut is_seen[target], true)).then_some(target));
    }
    let reversed: Vec<SpecArc> =
        arcs.iter().map(|arc| SpecArc { source: arc.target, target: arc.source, ..*arc }).collect();
    let ((sorted, starts), mut parts) = (Spec::adjacency_of(count, &reversed), vec![None; count]);
    for &first in finished.iter().rev() {
        let mut stack = vec![first];
        while let Some(state) = stack.pop() {
            if parts[state].is_none() {
                parts[state] = Some(first);
                let arcs = &sorted[starts[state]..starts[state.index() + 1]];
                stack.extend(arcs.iter().map(|&arc| reversed[arc].target));
            }
        }
    }
    parts.into_iter().map(Option::unwrap_or_default).collect()
}
