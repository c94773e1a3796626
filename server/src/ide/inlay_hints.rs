//! The marking of each state, after its first mention.

use memsyn_core::model::{StateId, indexed};
use memsyn_core::report::Analysis;
use memsyn_core::text::Span;

use super::regions::Regions;

const MOST_ITEMS: usize = 4;
const MOST_HINTS: usize = 2_000;

/// Each hint with its offset.
pub fn markings(analysis: &Analysis, within: Span) -> Vec<(usize, String)> {
    let mut hints = Vec::new();
    for (index, block) in
        analysis.document.blocks.iter().enumerate().filter(|(_, block)| block.spec().is_some())
    {
        let Some(regions) = Regions::of(analysis, index) else { continue };
        let visible = indexed::<StateId, _>(&block.map.states)
            .filter(|(_, span)| within.touches(span.end as usize));
        let hint = |(state, span): (StateId, &Span)| {
            (span.end as usize, regions.written(&regions.marking(state), MOST_ITEMS))
        };
        hints.extend(visible.take(MOST_HINTS).map(hint));
    }
    hints
}
