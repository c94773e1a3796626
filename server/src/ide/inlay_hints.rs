//! The marking of each state after its first mention, and after each step of a run.

use memsyn_core::model::{Point, StateId, indexed};
use memsyn_core::report::Analysis;
use memsyn_core::syntax::print;
use memsyn_core::text::Span;

use super::regions::Regions;

const MOST_ITEMS: usize = 4;
const MOST_HINTS: usize = 2_000;

/// Each hint with its offset. An implied step follows the marking that enables it.
pub fn markings(analysis: &Analysis, within: Span) -> Vec<(usize, String)> {
    let mut hints = Vec::new();
    for (index, block) in analysis.document.blocks.iter().enumerate() {
        let (Some(spec), Some(regions)) = (block.spec(), Regions::of(analysis, index)) else {
            continue;
        };
        let mut spots: Vec<(Span, StateId)> =
            indexed(&block.map.states).map(|(id, &span)| (span, id)).collect();
        for (run, (_, spans)) in spec.runs.list.iter().zip(&block.map.runs) {
            // A name that follows a step speaks for it.
            for (at, point) in run.points.iter().enumerate() {
                if let Point::Step(arc) = *point
                    && !matches!(run.points.get(at + 1), Some(Point::Name(_)))
                {
                    spots.push((spans[at], spec.arcs[arc].target));
                }
            }
        }
        spots.retain(|spot| within.touches(spot.0.end as usize));
        spots.sort_unstable();
        spots.dedup();
        let decision = analysis.spec_check(index).and_then(|it| it.decision.as_ref().ok());
        let implied = decision.map_or(&[][..], |it| &it.implied);
        for (span, state) in spots.into_iter().take(MOST_HINTS) {
            let mut hint = regions.written(&regions.marking(state), MOST_ITEMS);
            if let Ok(at) = implied.binary_search_by_key(&state, |it| it.state) {
                hint += &format!(" also {}", print::bare_step(spec, &implied[at].step));
            }
            hints.push((span.end as usize, hint));
        }
    }
    hints
}
