//! Diagnostics for programs.

use memsyn_core::diagnostic::Diagnostic;
use memsyn_core::text::LineIndex;
use serde::Serialize;

/// One JSON object for each.
pub fn entries(path: &str, text: &str, diagnostics: &[Diagnostic]) -> Vec<String> {
    if diagnostics.is_empty() {
        return Vec::new();
    }
    let lines = LineIndex::new(text);
    let entry = |it| serde_json::to_string(&Entry::of(path, &lines, it)).ok();
    diagnostics.iter().filter_map(entry).collect()
}

#[derive(Serialize)]
struct Entry<'a> {
    file: &'a str,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
    code: &'static str,
    severity: &'static str,
    message: &'a str,
    hint: Option<&'a str>,
    states: &'a [String],
    related: Vec<Related<'a>>,
}

#[derive(Serialize)]
struct Related<'a> {
    line: usize,
    column: usize,
    message: &'a str,
}

impl<'a> Entry<'a> {
    fn of(file: &'a str, lines: &LineIndex, it: &'a Diagnostic) -> Self {
        let [(line, column), (end_line, end_column)] =
            [it.span.start, it.span.end].map(|at| lines.locate(at as usize));
        let related = it.related.iter().map(|(span, message)| {
            let (line, column) = lines.locate(span.start as usize);
            Related { line, column, message }
        });
        Self {
            file,
            line,
            column,
            end_line,
            end_column,
            code: it.code.name(),
            severity: it.code.severity().name(),
            message: &it.message,
            hint: it.hint.as_deref(),
            states: &it.states,
            related: related.collect(),
        }
    }
}
