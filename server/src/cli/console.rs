//! What a command says beside its result. It goes to standard error, unless it is kept for JSON.

use std::io::Write;
use std::sync::{Mutex, MutexGuard, PoisonError};

use memsyn_core::budget::Stop;
use memsyn_core::diagnostic::{Diagnostic, Severity, Subject};
use memsyn_core::report::{Detail, digest};
use serde_json::{Value, json};

use super::status::Status;
use super::{entry, render};

#[derive(Default)]
pub struct Kept {
    /// As JSON.
    pub diagnostics: Vec<String>,
    /// What has no place in the file.
    pub messages: Vec<Value>,
    pub stop: Option<Stop>,
}

/// Like standard error, which it stands in for, there is one for the process.
static KEPT: Mutex<Option<Kept>> = Mutex::new(None);

fn kept() -> MutexGuard<'static, Option<Kept>> {
    KEPT.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn keeping<T>(work: impl FnOnce() -> T) -> (T, Kept) {
    *kept() = Some(Kept::default());
    let done = work();
    (done, kept().take().unwrap_or_default())
}

/// A program is told of every failure, and a person of one for each cause.
pub fn detail() -> Detail {
    if kept().is_some() { Detail::Everything } else { Detail::Digest }
}

pub fn abridged(diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    if detail() == Detail::Digest { digest(diagnostics) } else { diagnostics }
}

pub fn show(path: &str, text: &str, diagnostics: &[Diagnostic]) {
    let Some(kept) = &mut *kept() else {
        return complain(&render::diagnostics(path, text, diagnostics));
    };
    kept.diagnostics.extend(entry::entries(path, text, diagnostics));
    for subject in diagnostics.iter().flat_map(|it| &it.subjects) {
        if let Subject::Stop(stop) = subject {
            kept.stop = Some(stop.clone());
        }
    }
}

pub fn note(message: &str) {
    tell(Severity::Note, message, None);
}

pub fn warn(message: &str, hint: Option<&str>) {
    tell(Severity::Warning, message, hint);
}

/// Reports an error that has no place in a file.
pub fn fail(status: Status, message: &str, hint: Option<&str>) -> Status {
    tell(Severity::Error, message, hint);
    status
}

fn tell(severity: Severity, message: &str, hint: Option<&str>) {
    match &mut *kept() {
        None => complain(&render::message(severity, message, hint)),
        Some(kept) => kept
            .messages
            .push(json!({"severity": severity.name(), "message": message, "hint": hint})),
    }
}

/// Writes to standard error. If that is closed, there is nobody left to tell.
pub fn complain(styled: &str) {
    let _ = anstream::stderr().write_all(styled.as_bytes());
}
