//! Diagnostics for people: the cause, the source lines and a hint.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use memsyn_core::diagnostic::{Diagnostic, Severity, plural};
use memsyn_core::text::{LineIndex, Span, line_end, line_start, lines};

/// The related places shown for one diagnostic; JSON has them all.
const MOST_RELATED: usize = 8;
/// Places further apart than this many bytes get separate excerpts, so that a large file is not copied.
const NEARBY: u32 = 20_000;

pub fn message(severity: Severity, message: &str, hint: Option<&str>) -> String {
    let group = Group::with_title(level(severity).primary_title(message)).elements(hint.map(help));
    Renderer::styled().render(&[group]) + "\n"
}

fn level(severity: Severity) -> Level<'static> {
    match severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    }
}

fn help(hint: &str) -> annotate_snippets::Message<'static> {
    aside(Level::HELP, hint)
}

fn aside(level: Level<'static>, text: &str) -> annotate_snippets::Message<'static> {
    // The library passes control characters through in a message, though not in a title.
    level.message(text.replace(char::is_control, "\u{FFFD}"))
}

pub fn diagnostics(path: &str, text: &str, diagnostics: &[Diagnostic]) -> String {
    if diagnostics.is_empty() {
        return String::new();
    }
    let index = LineIndex::new(text);
    diagnostics.iter().map(|it| diagnostic(path, text, &index, it) + "\n\n").collect()
}

struct Mark<'a> {
    span: Span,
    /// `None` for the diagnostic's own place.
    label: Option<&'a str>,
}

fn diagnostic(path: &str, text: &str, index: &LineIndex, diagnostic: &Diagnostic) -> String {
    let related = diagnostic.related.iter().take(MOST_RELATED);
    let mut marks: Vec<Mark> = related
        .map(|(span, note)| Mark { span: *span, label: Some(brief(text, *span, note)) })
        .collect();
    marks.insert(0, Mark { span: diagnostic.span, label: None });
    marks.sort_by_key(|mark| mark.span.start);
    let mut excerpts: Vec<&[Mark]> =
        marks.chunk_by(|a, b| b.span.start - a.span.start < NEARBY).collect();
    excerpts.sort_by_key(|marks| marks.iter().all(|mark| mark.label.is_some()));

    let level = level(diagnostic.code.severity());
    let hidden = diagnostic.related.len().saturating_sub(MOST_RELATED);
    let mut lines = diagnostic.message.split('\n');
    let group = Group::with_title(
        level.primary_title(lines.next().unwrap_or_default()).id(diagnostic.code.name()),
    )
    .elements(excerpts.into_iter().map(|marks| excerpt(path, text, index, marks)))
    .elements(lines.map(|detail| aside(Level::NOTE, detail)))
    .elements(
        (hidden > 0)
            .then(|| Level::NOTE.message(format!("and {}", plural(hidden, "more related line")))),
    )
    .elements(diagnostic.hint.as_deref().map(help));
    Renderer::styled().render(&[group])
}

/// A note without the part that only repeats the text it points at.
fn brief<'a>(text: &str, span: Span, note: &'a str) -> &'a str {
    if note.strip_prefix("forced by ") == Some(&text[span.range()]) {
        "forced by this arc"
    } else {
        note
    }
}

fn excerpt<'a>(
    path: &'a str,
    text: &str,
    index: &LineIndex,
    marks: &[Mark<'a>],
) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let from = line_start(text, marks[0].span.start as usize);
    let to = line_end(text, marks[marks.len() - 1].span.start as usize);
    // The library knows only LF, so each line is copied, and each mark moved with its line.
    let (mut source, mut shifts) = (String::new(), vec![(0, 0)]);
    for (start, line) in lines(&text[from..to]) {
        shifts.push((start, source.len()));
        source.extend([line, "\n"]);
    }
    if to == from || text[..to].ends_with(['\n', '\r']) {
        shifts.push((to - from, source.len()));
        source += " \n";
    }
    let moved = |span: Span| -> Range<usize> {
        let (start, end) =
            (span.start as usize, (span.end as usize).min(line_end(text, span.start as usize)));
        let (old, new) = shifts[shifts.partition_point(|shift| shift.0 <= start - from) - 1];
        start - from - old + new..end - from - old + new
    };
    let annotation = |mark: &Mark<'a>| match mark.label {
        None => AnnotationKind::Primary.span(moved(mark.span)),
        Some(label) => AnnotationKind::Context.span(moved(mark.span)).label(label),
    };
    Snippet::source(source)
        .path(path)
        .line_start(index.locate(from).0)
        .annotations(marks.iter().map(annotation))
}
