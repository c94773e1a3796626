//! State graphs: each line is a path.

use rustc_hash::FxHashSet;

use super::directives::{File, words};
use crate::diagnostic::quote;
use crate::document::{Block, SpecBuilder};
use crate::formats::reading::Read;
use crate::formats::scanner::{span_of, syntax};
use crate::syntax::normalised;

pub(super) fn read(mut file: File) -> Read<Block> {
    let (text, paths, mut seen) =
        (file.text, std::mem::take(&mut file.graph), FxHashSet::default());
    for event in paths.iter().flat_map(|path| words(path).skip(1).step_by(2)) {
        seen.insert(event).then(|| file.check_event(event)).transpose()?;
    }
    if let Some(line) = file.capacities.first() {
        return Err(syntax(file.span(line), "a state graph has no places to give a capacity"));
    }
    let (mut builder, mut step) = (SpecBuilder::new(file.frame), Vec::new());
    for path in paths {
        let mut words = words(path);
        let Some(mut source) = words.next() else { continue };
        while let Some(event) = words.next() {
            let [at_source, at_event] = [source, event].map(|it| span_of(text, it));
            let missing = || syntax(at_event, format!("expected a state after {}", quote(event)));
            let target = words.next().ok_or_else(missing)?;
            let from = builder.state(&normalised(source), at_source);
            step.clear();
            step.push((builder.action(&normalised(event), at_event), 1));
            let to = builder.state(&normalised(target), span_of(text, target));
            builder.arc(from, &mut step, to, at_source.to(span_of(text, target)));
            source = target;
        }
        builder.state(&normalised(source), span_of(text, source));
    }
    let (lines, span) =
        file.marking.ok_or_else(|| syntax(file.end, "`.marking {state}` is missing"))?;
    let [initial] = lines.into_iter().flat_map(words).collect::<Vec<_>>()[..] else {
        return Err(syntax(span, "expected one state, as in `.marking {s0}`"));
    };
    builder.initial(&normalised(initial), span_of(text, initial));
    Ok(builder.finish())
}
