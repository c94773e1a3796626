//! `memsyn repair`.

use std::sync::Arc;

use annotate_snippets::Level;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use memsyn_core::diagnostic::Code;
use memsyn_core::document::Model;
use memsyn_core::fixes::{MENDABLE, Mended, Remedy, mend};
use memsyn_core::formats::{Format, Target};

use super::input::{Input, Source};
use super::output::{Output, complain, spec_targets};
use super::render;
use super::status::Done;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Add behaviour, divide actions into copies, or apply the editor's preferred fixes
    #[arg(long, value_name = "WAY", default_value = "fixes", value_parser = remedies())]
    by: Remedy,
    /// The format to print [default: msyn, or by the ending of the output file]
    #[arg(long, value_parser = spec_targets())]
    to: Option<String>,
    #[command(flatten)]
    output: Output,
}

pub fn remedies() -> impl TypedValueParser<Value = Remedy> {
    let named = |name: String| Remedy::ALL.into_iter().find(|it| it.name() == name).ok_or("no way");
    PossibleValuesParser::new(Remedy::ALL.map(Remedy::name)).try_map(named)
}

pub fn run(arguments: &Arguments) -> Done {
    arguments.output.spare(&arguments.source.file)?;
    let input = arguments.source.open()?;
    let (index, mended) = repaired(&input, arguments.by)?;
    let wanted = arguments.output.wanted(arguments.to.as_deref());
    let is_native = wanted.is_none_or(|it| it.target() == Target::Text(Format::Msyn));
    match (is_native && input.is_as_written).then(|| mended.text(&input.document, index)).flatten()
    {
        Some(text) => arguments.output.write(text.as_bytes()),
        None => arguments.output.write_model(&Model::Spec(Arc::new(mended.spec)), wanted),
    }
}

/// The spec's position, and what it has become. The changes are told on standard error.
pub fn repaired(input: &Input, remedy: Remedy) -> Done<(usize, Mended)> {
    let fixable: Vec<Code> =
        Code::ALL.iter().copied().filter(|&it| it != Code::Unsupported).collect();
    let (index, _) = input.spec(if remedy == Remedy::Fixes { &fixable } else { &MENDABLE })?;
    let document = &input.document;
    let text = input.is_as_written.then(|| &document.text()[document.span_of(index).range()]);
    let mended = input.work(index, |budget| mend(document, index, text, remedy, budget))?;
    let mended = mended.map_err(|why| input.complain(&[why]))?;
    let unchanged = ["the spec is realisable, so nothing was changed".to_owned()];
    for change in if mended.changes.is_empty() { &unchanged } else { &mended.changes[..] } {
        complain(&render::message(Level::NOTE, change, None));
    }
    Ok((index, mended))
}
