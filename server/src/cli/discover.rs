//! `memsyn discover`.

use std::sync::Arc;

use annotate_snippets::Level;
use memsyn_core::diagnostic::{Code, plural};
use memsyn_core::document::Model;
use memsyn_core::report::failure_of_discovery;
use memsyn_core::synthesis::{Discovery, discover};

use super::input::Source;
use super::output::{Output, complain, spec_targets};
use super::render;
use super::status::Done;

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
    output: Output,
}

pub fn run(arguments: &Arguments) -> Done {
    let input = arguments.source.open()?;
    let (index, spec) = input.spec(&[Code::UnlocatedAction])?;
    match input.work(index, |budget| discover(spec, arguments.fresh, budget))? {
        Discovery::Impossible(why) => {
            let keeps_given = spec.membranes.declared && !arguments.fresh;
            Err(input.complain(&[failure_of_discovery(
                spec,
                &input.document.blocks[index].map,
                &why,
                keeps_given,
            )]))
        }
        Discovery::Found { spec, is_finest } => {
            if !is_finest {
                let found = plural(spec.membranes.count(), "membrane");
                let doubt =
                    format!("the budget ended, so this structure of {found} may not be the finest");
                complain(&render::message(
                    Level::WARNING,
                    &doubt,
                    Some("`--budget` lets the search go on for longer"),
                ));
            }
            arguments.output.write_model(
                &Model::Spec(Arc::new(*spec)),
                arguments.output.wanted(arguments.to.as_deref()),
            )
        }
    }
}
