//! `memsyn repair`.

use std::sync::Arc;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use memsyn_core::diagnostic::Code;
use memsyn_core::document::Model;
use memsyn_core::fixes::{MENDABLE, Mended, Remedy, mend};
use memsyn_core::formats::{Format, Target};

use super::console::note;
use super::input::{Input, Source};
use super::outcome::{Delivery, Facts, Found};
use super::output::{Wanted, spec_targets};
use super::status::{Done, Status};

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
    delivery: Delivery,
}

pub fn remedies() -> impl TypedValueParser<Value = Remedy> {
    let named = |name: String| Remedy::ALL.into_iter().find(|it| it.name() == name).ok_or("no way");
    PossibleValuesParser::new(Remedy::ALL.map(Remedy::name)).try_map(named)
}

pub fn run(arguments: &Arguments) -> Done {
    let wanted = arguments.delivery.output.wanted(arguments.to.as_deref());
    arguments.delivery.of(wanted, || find(arguments, wanted))
}

fn find(arguments: &Arguments, wanted: Option<Wanted>) -> Done<Found> {
    arguments.delivery.output.spare(&arguments.source.file)?;
    let input = arguments.source.open()?;
    let (index, mended) = repaired(&input, arguments.by)?;
    let is_native = wanted.is_none_or(|it| it.target() == Target::Text(Format::Msyn));
    let verbatim =
        (is_native && input.is_as_written).then(|| mended.text(&input.document, index)).flatten();
    let facts = Facts { changes: mended.changes, ..Facts::default() };
    Ok(Found { model: Model::Spec(Arc::new(mended.spec)), verbatim, facts })
}

/// The spec's position, and what it has become. Each change gets a note.
pub fn repaired(input: &Input, remedy: Remedy) -> Done<(usize, Mended)> {
    let fixable: Vec<Code> =
        Code::ALL.iter().copied().filter(|&it| it != Code::Unsupported).collect();
    let (index, _) = input.spec(if remedy == Remedy::Fixes { &fixable } else { &MENDABLE })?;
    let document = &input.document;
    let text = input.is_as_written.then(|| &document.text()[document.span_of(index).range()]);
    let mended =
        input.work(index, |budget| mend(document, index, text, remedy, input.pinned, budget))?;
    let mended = mended.map_err(|why| input.refuse(Status::Unrepaired, &[why]))?;
    if mended.changes.is_empty() {
        note("the spec is realisable, so nothing was changed");
    }
    mended.changes.iter().for_each(|change| note(change));
    Ok((index, mended))
}
