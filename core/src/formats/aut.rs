//! Aldebaran files, with mCRL2's multi-actions.

use std::borrow::Cow;

use super::losses::{Losses, Refusal};
use super::reading::{Read, ReadOptions};
use super::scanner::{Scanner, count, frame, is_blank, lossy, span_of, syntax, unsupported};
use crate::diagnostic::plural;
use crate::document::{Block, SpecBuilder};
use crate::limits;
use crate::model::{Count, Id, Mode, Spec, StateId, Step};
use crate::syntax::{describe_character, normalised};
use crate::text::{Span, lines};

pub(super) fn read(text: &str, options: ReadOptions) -> Read<Vec<Block>> {
    let mut scanner = Scanner::new(text);
    let start = scanner.at;
    scanner.expect("des")?;
    let mut header = Vec::new();
    for opener in ["(", ",", ","] {
        if header.len() == 1 && !scanner.peek_word().is_empty() {
            return Err(unsupported(scanner.here(), "probabilities"));
        }
        scanner.expect(opener)?;
        let (digits, span) = scanner.word("a number")?;
        header.push((count(digits, span)?, span));
    }
    scanner.expect(")")?;
    let header_span = scanner.since(start);
    let mut builder = SpecBuilder::new(frame(options, header_span, Mode::Seq));
    builder.initial(&header[0].0.to_string(), header[0].1);
    let mut highest = header[0];

    let (mut step, mut arcs, mut has_steps) = (Vec::new(), 0, false);
    for line in lines(&text[scanner.end..])
        .map(|line| line.1.trim_matches(is_blank))
        .filter(|line| !line.is_empty())
    {
        let span = span_of(text, line);
        let inner = line.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
        let parts = inner
            .and_then(|it| it.split_once(','))
            .and_then(|(from, rest)| Some((from, rest.rsplit_once(',')?)));
        let (from, (label, to)) =
            parts.ok_or_else(|| syntax(span, "expected an arc such as `(0,\"a\",1)`"))?;
        let source = state(&mut builder, text, from, &mut highest)?;
        step.clear();
        for action in actions(text, label.trim_matches(is_blank))? {
            step.push((builder.action(&action_name(action), span_of(text, action)), 1));
        }
        let target = state(&mut builder, text, to, &mut highest)?;
        (arcs, has_steps) = (arcs + 1, has_steps || step.len() > 1);
        builder.arc(source, &mut step, target, span);
    }
    if has_steps {
        builder.frame.mode = options.mode.or(Some(Mode::Free));
    }
    let (stated, found) =
        ([header[1].0 as usize, header[2].0 as usize], [arcs, builder.state_count()]);
    if stated != found {
        let counts = |[arcs, states]: [usize; 2]| {
            format!("{} and {}", plural(arcs, "arc"), plural(states, "state"))
        };
        let wrong = lossy(
            header_span,
            format!("the header promises {}, and the file has {}", counts(stated), counts(found)),
        );
        builder
            .frame
            .diagnostics
            .push(wrong.hint("Synet writes such headers; otherwise the file may be cut short"));
    }
    if highest.0 >= header[2].0 {
        let (state, states) = (highest.0, plural(header[2].0 as usize, "state"));
        let beyond = lossy(highest.1, format!("state {state} is beyond the header's {states}"));
        builder.frame.diagnostics.push(beyond.hint("states are numbered from 0"));
    }
    Ok(vec![builder.finish()])
}

/// Keeps the `highest` number so far, with its first place.
fn state(
    builder: &mut SpecBuilder,
    text: &str,
    written: &str,
    highest: &mut (Count, Span),
) -> Read<StateId> {
    let digits = written.trim_matches(is_blank);
    let span = span_of(text, digits);
    if digits.contains('/') {
        return Err(unsupported(span, "probabilities"));
    }
    let number = count(digits, span)?;
    if number > highest.0 {
        *highest = (number, span);
    }
    Ok(builder.state(&digits[digits.find(|it| it != '0').unwrap_or(digits.len() - 1)..], span))
}

/// Every blank counts, as it does in mCRL2 and CADP, but one that only looks like a space is one.
fn action_name(action: &str) -> Cow<'_, str> {
    if action.bytes().all(|byte| byte.is_ascii_graphic() || byte == b' ') {
        return action.into();
    }
    normalised(&action.replace(|it: char| it != '\t' && it.is_whitespace(), " "))
        .into_owned()
        .into()
}

/// Where the label has a `|` outside every string, character and bracket.
fn bars(label: &str) -> Vec<usize> {
    let is_of_name = |it: &u8| it.is_ascii_alphanumeric() || b"_'".contains(it) || !it.is_ascii();
    let (bytes, mut bars) = (label.as_bytes(), Vec::new());
    let (mut at, mut depth, mut is_in_string) = (0, 0usize, false);
    while at < bytes.len() {
        // After a name, an apostrophe is a prime.
        let may_be_character = !bytes[..at].last().is_some_and(is_of_name);
        match bytes[at..] {
            [b'\\', ..] if is_in_string => at += 1,
            [b'"', ..] => is_in_string = !is_in_string,
            _ if is_in_string => {}
            [b'\'', b'\\', _, b'\'', ..] if may_be_character => at += 3,
            [b'\'', _, b'\'', ..] if may_be_character => at += 2,
            [b'(' | b'[' | b'{', ..] => depth += 1,
            [b')' | b']' | b'}', ..] => depth = depth.saturating_sub(1),
            [b'|', ..] if depth == 0 => bars.push(at),
            _ => {}
        }
        at += 1;
    }
    bars
}

/// The actions of a label.
fn actions<'a>(text: &str, label: &'a str) -> Read<Vec<&'a str>> {
    let span = span_of(text, label);
    let inner = match label.chars().next() {
        Some('"') => label[1..]
            .strip_suffix('"')
            .ok_or_else(|| syntax(span, "this quoted label does not end"))?,
        Some(curly @ ('“' | '”' | '„')) => {
            return Err(syntax(
                span,
                format!("expected `\"`, found {}", describe_character(curly)),
            ));
        }
        _ => label,
    };
    let bars = if inner.contains('|') { bars(inner) } else { Vec::new() };
    let starts = std::iter::once(0).chain(bars.iter().map(|bar| bar + 1));
    let parts =
        starts.zip(bars.iter().copied().chain([inner.len()])).map(|(from, to)| &inner[from..to]);
    // Blanks around a bar only set it off.
    let actions: Vec<&str> =
        parts.map(|it| if bars.is_empty() { it } else { it.trim_matches(is_blank) }).collect();
    if actions.iter().any(|it| it.chars().all(is_blank)) {
        Err(syntax(span, "an action of this label has no name"))
    } else {
        Ok(actions)
    }
}

/// A name that the reader takes for exactly one action.
fn fit(name: &str) -> String {
    let name = action_name(name.trim_matches(is_blank))
        .replace(|it: char| it == '"' || it.is_control() || (it != ' ' && is_blank(it)), "_");
    let doubled = format!("{name}|{name}");
    let is_safe = actions(&doubled, &doubled).is_ok_and(|parts| parts == [&name, &name]);
    if is_safe { name } else { format!("_{}", name.replace(['|', '(', '[', '{', '\''], "_")) }
}

pub(super) fn write(spec: &Spec, losses: &mut Losses) -> Result<String, Refusal> {
    const NAME: &str = "Aldebaran";
    losses.plain_spec(spec, NAME)?;
    losses.arcs_only(spec, NAME);
    let sizes = || spec.arcs.iter().map(|arc| spec.steps[arc.step].size());
    losses.mode(
        spec.mode,
        if sizes().all(|size| size == 1) { Mode::Seq } else { Mode::Free },
        NAME,
    );
    let longest = spec.actions.iter().map(|it| it.name.len() + 1).max().unwrap_or(0) as Count;
    if sizes().fold(0, Count::saturating_add).saturating_mul(longest) > limits::FILE_BYTES as Count
    {
        return Err(Refusal(format!(
            "{NAME} repeats an action for each count, and these counts would make the file too large"
        )));
    }
    let names = losses.rename(spec.actions.iter().map(|it| it.name.as_str()), fit);
    for (silent, tool) in [("tau", "mCRL2"), ("i", "CADP")] {
        if names.iter().any(|it| it == silent) {
            losses.warn(format!("{tool} takes the action `{silent}` for an invisible step"));
        }
    }
    let count = spec.states.len();
    let own = spec
        .states
        .iter()
        .map(|name| name.parse().ok().filter(|&it: &usize| it < count && it.to_string() == *name));
    let numbers: Vec<usize> = own.collect::<Option<_>>().unwrap_or_else(|| {
        losses.warn(format!("{NAME} numbers its states, so their names are lost"));
        (0..count).collect()
    });
    let label = |step: &Step| {
        let repeated = step.iter().flat_map(|(action, count)| {
            std::iter::repeat_n(names[action].as_str(), count as usize)
        });
        repeated.collect::<Vec<_>>().join("|")
    };
    let mut text = format!("des ({},{},{count})\n", numbers[spec.initial.index()], spec.arcs.len());
    for arc in &spec.arcs {
        text += &format!(
            "({},\"{}\",{})\n",
            numbers[arc.source],
            label(&spec.steps[arc.step]),
            numbers[arc.target]
        );
    }
    Ok(text)
}
