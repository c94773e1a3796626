//! `memsyn discover`.

use std::sync::Arc;

use memsyn_core::diagnostic::{Code, plural};
use memsyn_core::document::Model;
use memsyn_core::report::failure_of_discovery;
use memsyn_core::synthesis::{Discovery, discover};

use super::console::warn;
use super::input::Source;
use super::outcome::{Delivery, Facts, Found};
use super::output::spec_targets;
use super::status::{Done, Status};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Discard the given membranes or localities
    #[arg(long)]
    fresh: bool,
    /// The format to print [default: msyn, or by the ending of the output file]
    #[arg(long, value_parser = spec_targets())]
    to: Option<String>,
    #[command(flatten)]
    delivery: Delivery,
}

pub fn run(arguments: &Arguments) -> Done {
    let wanted = arguments.delivery.output.wanted(arguments.to.as_deref());
    arguments.delivery.of(wanted, || find(arguments))
}

fn find(arguments: &Arguments) -> Done<Found> {
    let input = arguments.source.open()?;
    let (index, spec) = input.spec(&[Code::UnlocatedAction])?;
    match input.work(index, |budget| discover(spec, arguments.fresh, budget))? {
        Discovery::Impossible(why) => {
            let keeps_given = spec.membranes.declared && !arguments.fresh;
            let map = &input.document.blocks[index].map;
            let why = failure_of_discovery(spec, map, &why, keeps_given);
            Err(input.refuse(Status::Unrealisable, &[why]))
        }
        Discovery::Found { spec, is_finest } => {
            if !is_finest {
                let found = plural(spec.membranes.count(), "membrane");
                let doubt =
                    format!("the budget ended, so this structure of {found} may not be the finest");
                warn(&doubt, Some("`--budget` lets the search go on for longer"));
            }
            let facts = Facts { is_finest: Some(is_finest), ..Facts::default() };
            Ok(Found { facts, ..Found::new(Model::Spec(Arc::new(*spec))) })
        }
    }
}
