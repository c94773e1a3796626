//! petrify's state graphs.

use std::collections::BTreeSet;

use super::losses::{Losses, Refusal, ascii_word, require_single_actions};
use super::reading::{Read, ReadOptions};
use super::scanner::{clean_name, frame, is_blank, lossy, span_of, syntax, unsupported};
use crate::diagnostic::{Code, Diagnostic, quote};
use crate::document::{Block, SpecBuilder};
use crate::model::{Mode, Spec, nearest};
use crate::syntax::{describe_character, normalised};
use crate::text::{Span, lines};

const DIRECTIVES: [&str; 9] =
    [".model", ".name", ".inputs", ".outputs", ".internal", ".dummy", ".state", ".marking", ".end"];

pub(super) fn read(text: &str, options: ReadOptions) -> Read<Vec<Block>> {
    let mut builder = SpecBuilder::new(frame(options, Span::at(0), Mode::Seq));
    let (mut is_in_graph, mut has_ended, mut step) = (false, false, Vec::new());
    let mut last = Span::at(0);
    for (_, line) in lines(text) {
        let line = line.split('#').next().unwrap_or(line).trim_matches(is_blank);
        let mut words = line.split(is_blank).filter(|word| !word.is_empty());
        let Some(first) = words.next() else { continue };
        let (span, rest) = (span_of(text, line), line[first.len()..].trim_matches(is_blank));
        last = span;
        match first {
            _ if has_ended => return Err(syntax(span, "nothing may follow `.end`")),
            ".model" | ".name" if !rest.is_empty() => {
                let frame = &mut builder.frame;
                (frame.name, frame.map.name, frame.map.header) =
                    (clean_name(rest).into_owned(), span_of(text, rest), span);
            }
            ".model" | ".name" | ".inputs" | ".outputs" | ".internal" | ".dummy" => {}
            ".state" if rest == "graph" => is_in_graph = true,
            ".graph" => {
                return Err(unsupported(
                    span,
                    "petrify's nets (`.graph`), only its state graphs (`.state graph`)",
                ));
            }
            ".end" => has_ended = true,
            _ if first.starts_with(".marking") => {
                let inner = line[".marking".len()..]
                    .trim_matches(is_blank)
                    .strip_prefix('{')
                    .and_then(|it| it.strip_suffix('}'));
                let state = inner
                    .map(|it| it.trim_matches(is_blank))
                    .filter(|it| !it.is_empty() && !it.contains(is_blank));
                let state = state
                    .ok_or_else(|| syntax(span, "expected one state, as in `.marking {s0}`"))?;
                builder.initial(&normalised(state), span_of(text, state));
            }
            _ if first.starts_with('.') => {
                let unknown = Diagnostic::new(
                    Code::Unsupported,
                    span,
                    format!("a state graph has no directive {}", quote(line)),
                );
                return Err(unknown
                    .suggest_text(nearest(first, DIRECTIVES), span_of(text, first))
                    .into());
            }
            _ if !is_in_graph => {
                return Err(syntax(span, "expected `.state graph` before the arcs"));
            }
            _ => {
                let mut source = first;
                while let Some(event) = words.next() {
                    let [at_source, at_event] = [source, event].map(|it| span_of(text, it));
                    let target = words.next().ok_or_else(|| {
                        syntax(at_event, format!("expected a state after {}", quote(event)))
                    })?;
                    if let Some(dash) =
                        event.chars().last().filter(|it| matches!(it, '‐'..='―' | '−'))
                    {
                        return Err(syntax(
                            at_event,
                            format!("expected `-`, found {}", describe_character(dash)),
                        ));
                    }
                    let from = builder.state(&normalised(source), at_source);
                    step.clear();
                    step.push((builder.action(&normalised(event), at_event), 1));
                    let to = builder.state(&normalised(target), span_of(text, target));
                    builder.arc(from, &mut step, to, at_source.to(span_of(text, target)));
                    source = target;
                }
                builder.state(&normalised(source), span_of(text, source));
            }
        }
    }
    if builder.frame.map.initial.is_none() {
        return Err(syntax(last, "`.marking {state}` is missing"));
    }
    if !has_ended {
        builder
            .frame
            .diagnostics
            .push(lossy(last, "`.end` is missing, so the file may be cut short"));
    }
    Ok(vec![builder.finish()])
}

/// The signal of an edge such as `req+` or `ack-/2`.
fn signal(event: &str) -> Option<&str> {
    let is_instance = |(_, number): &(&str, &str)| {
        !number.is_empty() && number.bytes().all(|it| it.is_ascii_digit())
    };
    let edge = event.rsplit_once('/').filter(is_instance).map_or(event, |it| it.0);
    edge.strip_suffix(['+', '-', '~']).filter(|&signal| ascii_word(signal) == signal)
}

pub(super) fn write(spec: &Spec, losses: &mut Losses) -> Result<String, Refusal> {
    const NAME: &str = "petrify";
    losses.plain_spec(spec, NAME)?;
    require_single_actions(spec, NAME)?;
    losses.arcs_only(spec, NAME);
    losses.mode(spec.mode, Mode::Seq, NAME);
    let model = losses.rename([spec.name.as_str()].into_iter(), ascii_word).concat();
    let states = losses.rename(spec.states.iter().map(String::as_str), ascii_word);
    let fit = |name: &str| if signal(name).is_some() { name.to_owned() } else { ascii_word(name) };
    let events = losses.rename(spec.actions.iter().map(|it| it.name.as_str()), fit);
    // APT's reader knows no other declaration than `.inputs`.
    let signals: BTreeSet<&str> =
        events.iter().map(|event| signal(event).unwrap_or(event)).collect();
    let mut text = format!(".model {model}\n.inputs {}\n", Vec::from_iter(signals).join(" "));
    text += ".state graph\n";
    for arc in &spec.arcs {
        let event = &events[spec.steps[arc.step].items()[0].0];
        text.extend([&states[arc.source], " ", event, " ", &states[arc.target], "\n"]);
    }
    Ok(text + &format!(".marking {{{}}}\n.end\n", states[spec.initial]))
}
