//! `memsyn synth`.

use std::sync::Arc;

use annotate_snippets::Level;
use memsyn_core::diagnostic::{Code, Diagnostic};
use memsyn_core::document::Model;
use memsyn_core::fixes::Remedy;
use memsyn_core::formats::{Format, Target};
use memsyn_core::model::Notation;
use memsyn_core::report::{Detail, failures};
use memsyn_core::synthesis::{Effort, Fit, realise};

use super::input::Source;
use super::output::{Output, Wanted, complain, net_targets};
use super::render;
use super::repair::{remedies, repaired};
use super::status::Done;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// What to print [default: a system; a net for localities; or by the ending of the output file]
    #[arg(long, value_parser = net_targets())]
    to: Option<String>,
    /// Search for the fewest places within the budget, and say whether that minimum is proved
    #[arg(long)]
    minimal: bool,
    /// Meet only what runs state, instead of allowing as little else as possible
    #[arg(long)]
    loose: bool,
    /// Repair the spec first if it is not realisable, as `memsyn repair --by` does
    #[arg(long, value_name = "WAY", value_parser = remedies())]
    repair: Option<Remedy>,
    #[command(flatten)]
    output: Output,
}

pub fn run(arguments: &Arguments) -> Done {
    arguments.output.spare(&arguments.source.file)?;
    let input = arguments.source.open()?;
    let mended = arguments.repair.map(|remedy| repaired(&input, remedy)).transpose()?;
    let (index, spec) = match &mended {
        Some((index, mended)) => (*index, &mended.spec),
        None => input.spec(&[])?,
    };
    let wanted = arguments.output.wanted(arguments.to.as_deref());
    let asked = match wanted {
        Some(Wanted::Notation(notation)) => Some(notation),
        Some(Wanted::Target(
            Target::Text(Format::Apt | Format::Sg | Format::Pnml) | Target::PetrifyNet,
        )) => Some(Notation::Net),
        Some(Wanted::Target(Target::Text(Format::Pli) | Target::Pli5)) => Some(Notation::System),
        _ => None,
    };
    if asked == Some(Notation::System) && spec.membranes.flat {
        let flat = Diagnostic::new(
            Code::Unsupported,
            input.document.blocks[index].map.membranes.first().copied().unwrap_or_default(),
            "a spec with localities yields a net, not a system",
        );
        return Err(input.complain(&[
            flat.hint("use `--to net`, or let `memsyn discover` nest the localities")
        ]));
    }
    let effort = if arguments.minimal { Effort::fewest(&input.budget) } else { Effort::Readable };
    let fit = if arguments.loose { Fit::Loose } else { Fit::Tight };
    let found =
        input.work(index, |budget| realise(spec, fit, effort, budget))?.map_err(|decision| {
            let map = &input.document.blocks[index].map;
            let mut reasons = failures(spec, &decision, map, Detail::Digest);
            reasons.sort_by_key(|it| it.span.start);
            input.complain(&reasons)
        })?;
    let notation = found.net.notation_for(asked.unwrap_or(Notation::System));
    if asked.is_some_and(|it| it != notation) {
        let message = "the class leaves a transition without an input, so the result is a net only";
        let idle =
            Diagnostic::new(Code::Unsupported, input.document.blocks[index].map.name, message);
        return Err(input.complain(&[idle.hint("use `--to net`")]));
    }
    if arguments.minimal {
        complain(&render::message(Level::NOTE, &found.minimality(notation), None));
    }
    arguments
        .output
        .write_model(&Model::Net(Arc::new(input.document.adopt(&found.net, notation))), wanted)
}
