//! Sorts a file's lines by the directives that start with a full stop.

use std::collections::BTreeSet;

use crate::diagnostic::{Code, Diagnostic, quote};
use crate::document::Frame;
use crate::formats::labels::split_copy;
use crate::formats::reading::{Read, ReadOptions};
use crate::formats::scanner::{clean_name, frame, is_blank, lossy, span_of, syntax};
use crate::model::{Mode, nearest};
use crate::syntax::{describe_character, normalised};
use crate::text::{Span, lines};

const DIRECTIVES: [&str; 11] = [
    ".model",
    ".name",
    ".inputs",
    ".outputs",
    ".internal",
    ".dummy",
    ".state",
    ".graph",
    ".marking",
    ".capacity",
    ".end",
];
/// The style of circuit, the signals' first values, and the layout.
const HARMLESS: [&str; 3] = [".mode", ".initial", ".coords"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    StateGraph,
    Net,
}

/// All pieces are slices of the text, without comments.
pub(super) struct File<'a> {
    pub text: &'a str,
    pub frame: Frame,
    pub kind: Kind,
    pub graph: Vec<&'a str>,
    /// What stands between the braces, line by line; and the directive.
    pub marking: Option<(Vec<&'a str>, Span)>,
    pub capacities: Vec<&'a str>,
    /// The last line.
    pub end: Span,
    pub signals: BTreeSet<String>,
    dummies: BTreeSet<String>,
    undeclared: BTreeSet<String>,
}

pub(super) fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(is_blank).filter(|word| !word.is_empty())
}

/// `req` of `req`, `req+` or `req-/2`.
pub(super) fn signal_of(event: &str) -> &str {
    let label = split_copy(event).map_or(event, |it| it.0);
    label.strip_suffix(['+', '-', '~']).unwrap_or(label)
}

impl<'a> File<'a> {
    pub fn of(text: &'a str, options: ReadOptions) -> Read<Self> {
        let (graph, marking, capacities, signals, dummies, undeclared) = Default::default();
        let (frame, kind, end) =
            (frame(options, Span::at(0), Mode::Seq), Kind::StateGraph, Span::at(0));
        let mut file = Self {
            text,
            frame,
            kind,
            graph,
            marking,
            capacities,
            end,
            signals,
            dummies,
            undeclared,
        };
        let lines =
            lines(text).map(|it| it.1.split('#').next().unwrap_or(it.1).trim_matches(is_blank));
        let (mut lines, mut kind) = (lines.filter(|line| !line.is_empty()), None);
        loop {
            let Some(line) = lines.next() else {
                file.warn(file.end, "`.end` is missing, so the file may be cut short");
                break;
            };
            file.end = span_of(text, line);
            let length = line.find(|it| is_blank(it) || it == '{').unwrap_or(line.len());
            let (first, rest) = (&line[..length], line[length..].trim_matches(is_blank));
            match first {
                ".end" => {
                    let after = lines.next().map(|it| span_of(text, it));
                    after
                        .into_iter()
                        .for_each(|it| file.warn(it, "what follows `.end` is left out"));
                    break;
                }
                ".state" | ".graph" if kind.is_some() => {
                    return Err(syntax(file.end, "a file holds one graph"));
                }
                ".state" if rest == "graph" => kind = Some(Kind::StateGraph),
                ".graph" if rest.is_empty() => kind = Some(Kind::Net),
                ".marking" => file.read_marking(rest, &mut lines)?,
                _ if first.starts_with('.') => file.declaration(first, rest)?,
                _ if kind.is_some() => file.graph.push(line),
                _ => {
                    return Err(syntax(
                        file.end,
                        "expected `.state graph` or `.graph` before the arcs",
                    ));
                }
            }
        }
        file.kind = kind.unwrap_or(Kind::StateGraph);
        Ok(file)
    }

    pub fn span(&self, part: &str) -> Span {
        span_of(self.text, part)
    }

    fn warn(&mut self, span: Span, message: impl Into<String>) {
        self.frame.diagnostics.push(lossy(span, message));
    }

    fn read_marking(
        &mut self,
        rest: &'a str,
        lines: &mut impl Iterator<Item = &'a str>,
    ) -> Read<()> {
        let (span, mut inner) = (self.end, Vec::new());
        if let Some((_, first)) = self.marking {
            return Err(Diagnostic::repeated(".marking", span, first).into());
        }
        let braces = || syntax(span, "expected a marking in braces, as in `.marking {s0}`");
        let opening = if rest.is_empty() { lines.next().unwrap_or(rest) } else { rest };
        let mut line = opening.strip_prefix('{').ok_or_else(braces)?;
        while !line.ends_with('}') {
            inner.push(line);
            line = lines.next().filter(|it| !it.starts_with('.')).ok_or_else(braces)?;
        }
        inner.push(&line[..line.len() - 1]);
        self.marking = Some((inner, span));
        Ok(())
    }

    fn declaration(&mut self, directive: &'a str, rest: &'a str) -> Read<()> {
        let names = words(rest).map(|it| normalised(it).into_owned());
        match directive {
            ".model" | ".name" if rest.is_empty() => {}
            ".model" | ".name" => {
                (self.frame.map.name, self.frame.map.header) = (self.span(rest), self.end);
                self.frame.name = clean_name(rest).into_owned();
            }
            ".inputs" | ".outputs" | ".internal" => self.signals.extend(names),
            ".dummy" | ".silent" => self.dummies.extend(names),
            ".capacity" => self.capacities.push(rest),
            ".time" | ".slow" | ".slowenv" => {
                self.warn(self.end, "timing assumptions are left out")
            }
            _ if HARMLESS.contains(&directive) => {}
            _ => {
                let line = quote(&self.text[self.end.range()]);
                let meant = nearest(directive, DIRECTIVES);
                if meant.is_some() || DIRECTIVES.contains(&directive) {
                    let message = format!("petrify has no directive {line}");
                    let unknown = Diagnostic::new(Code::Unsupported, self.end, message);
                    return Err(unknown.suggest_text(meant, self.span(directive)).into());
                }
                self.warn(self.end, format!("the directive {} is left out", quote(directive)));
            }
        }
        Ok(())
    }

    pub fn is_declared(&self, event: &str) -> bool {
        let names = [event, split_copy(event).map_or(event, |it| it.0), signal_of(event)];
        names.iter().any(|&it| self.signals.contains(it) || self.dummies.contains(it))
    }

    /// Refuses a look-alike of `-`, and warns once about each signal that is not declared.
    pub fn check_event(&mut self, event: &str) -> Read<()> {
        let (span, name) = (self.span(event), normalised(event));
        if let Some(dash) =
            signal_of(event).chars().last().filter(|it| matches!(it, '‐'..='―' | '−'))
        {
            return Err(syntax(span, format!("expected `-`, found {}", describe_character(dash))));
        }
        if !self.is_declared(&name) && self.undeclared.insert(signal_of(&name).to_owned()) {
            let signal = signal_of(&name);
            let known = self.signals.iter().chain(&self.dummies).map(String::as_str);
            let start = span.start as usize;
            let warning = lossy(
                span,
                format!("{} is not declared, and is read as a new event", quote(signal)),
            )
            .hint("declare it in `.inputs`, `.outputs`, `.internal` or `.dummy`")
            .suggest_text(
                self.frame.nearest(signal, known),
                Span::new(start, start + signal_of(event).len()),
            );
            self.frame.diagnostics.push(warning);
        }
        Ok(())
    }
}
