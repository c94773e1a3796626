//! `memsyn synth`.

use std::sync::Arc;

use memsyn_core::diagnostic::{Code, Diagnostic};
use memsyn_core::document::Model;
use memsyn_core::fixes::Remedy;
use memsyn_core::formats::{Format, Target};
use memsyn_core::model::Notation;
use memsyn_core::report::failures;
use memsyn_core::synthesis::{Effort, Fit, realise};

use super::console::{detail, note};
use super::input::Source;
use super::outcome::{Delivery, Facts, Found};
use super::output::{Wanted, net_targets};
use super::repair::{remedies, repaired};
use super::status::{Done, Status};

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
    delivery: Delivery,
}

pub fn run(arguments: &Arguments) -> Done {
    let wanted = arguments.delivery.output.wanted(arguments.to.as_deref());
    arguments.delivery.of(wanted, || find(arguments, wanted))
}

fn find(arguments: &Arguments, wanted: Option<Wanted>) -> Done<Found> {
    arguments.delivery.output.spare(&arguments.source.file)?;
    let input = arguments.source.open()?;
    let mended = arguments.repair.map(|remedy| repaired(&input, remedy)).transpose()?;
    let (index, spec) = match &mended {
        Some((index, mended)) => (*index, &mended.spec),
        None => input.spec(&[])?,
    };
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
            let mut reasons = failures(spec, &decision, map, detail());
            reasons.sort_by_key(|it| it.span.start);
            input.refuse(Status::Unrealisable, &reasons)
        })?;
    let notation = found.net.notation_for(asked.unwrap_or(Notation::System));
    if asked.is_some_and(|it| it != notation) {
        let message = "the class leaves a transition without an input, so the result is a net only";
        let idle =
            Diagnostic::new(Code::Unsupported, input.document.blocks[index].map.name, message);
        return Err(input.complain(&[idle.hint("use `--to net`")]));
    }
    if arguments.minimal {
        note(&found.minimality(notation));
    }
    let facts = Facts {
        is_minimal: arguments.minimal.then_some(found.is_proved_minimal),
        changes: mended.map(|it| it.1.changes).unwrap_or_default(),
        ..Facts::default()
    };
    let system = Model::Net(Arc::new(input.document.adopt(&found.net, notation)));
    Ok(Found { facts, ..Found::new(system) })
}
