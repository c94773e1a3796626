//! The end of a command that looks for one block: that block, or the whole outcome as JSON.

use memsyn_core::document::Model;
use memsyn_core::formats::Target;
use serde_json::json;

use super::console::{self, Kept};
use super::output::{Output, ReportFormat, Wanted, text_of, write_stdout};
use super::status::{Done, Status};

pub struct Found {
    pub model: Model,
    /// The `.msyn` text with the user's comments, where that is to be printed.
    pub verbatim: Option<String>,
    pub facts: Facts,
}

impl Found {
    pub fn new(model: Model) -> Self {
        Self { model, verbatim: None, facts: Facts::default() }
    }
}

/// What is known of a result. People are told the same in notes and warnings.
#[derive(Default)]
pub struct Facts {
    pub is_minimal: Option<bool>,
    pub is_finest: Option<bool>,
    pub changes: Vec<String>,
}

#[derive(clap::Args)]
pub struct Delivery {
    /// With `json`, print the whole outcome as one object, failures included; `-o` still gets the result
    #[arg(long, value_enum)]
    format: Option<ReportFormat>,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Default)]
struct Delivered {
    /// As JSON.
    result: Option<String>,
    text: Option<String>,
    facts: Facts,
}

impl Delivery {
    pub fn of(&self, wanted: Option<Wanted>, work: impl FnOnce() -> Done<Found>) -> Done {
        let text = |found: &mut Found| match found.verbatim.take() {
            Some(text) => Ok(text),
            None => text_of(&found.model, wanted),
        };
        if self.format != Some(ReportFormat::Json) {
            return self.output.write(text(&mut work()?)?.as_bytes());
        }
        let (done, kept) = console::keeping(|| {
            let mut found = work()?;
            let text = text(&mut found)?;
            let result = text_of(&found.model, Some(Wanted::Target(Target::Json)))?;
            let text = match self.output.file() {
                Some(_) => self.output.write(text.as_bytes()).map(|()| None)?,
                None => Some(text),
            };
            Ok(Delivered { result: Some(result), text, facts: found.facts })
        });
        let status = done.as_ref().err().copied();
        write_stdout(as_json(status, done.unwrap_or_default(), kept).as_bytes())?;
        status.map_or(Ok(()), Err)
    }
}

fn as_json(failure: Option<Status>, delivered: Delivered, kept: Kept) -> String {
    let Delivered { result, text, facts } = delivered;
    let fields = [
        ("outcome", json!(failure.unwrap_or(Status::Fine).name()).to_string()),
        ("limit", json!(kept.stop.map(|it| it.name())).to_string()),
        ("diagnostics", format!("[{}]", kept.diagnostics.join(","))),
        ("messages", json!(kept.messages).to_string()),
        ("minimal", json!(facts.is_minimal).to_string()),
        ("finest", json!(facts.is_finest).to_string()),
        ("changes", json!(facts.changes).to_string()),
        ("result", result.map_or("null".into(), |it| it.trim_end().to_owned())),
        ("text", json!(text).to_string()),
    ];
    format!("{{{}}}\n", fields.map(|(name, value)| format!("\"{name}\":{value}")).join(","))
}
