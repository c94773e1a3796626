//! `memsyn explore`.

use std::sync::Arc;

use memsyn_core::budget::Stop;
use memsyn_core::diagnostic::Code;
use memsyn_core::document::Model;
use memsyn_core::limits;
use memsyn_core::report::undecided;
use memsyn_core::semantics::{Bounds, explore};

use super::input::Source;
use super::output::{Output, spec_targets};
use super::progress;
use super::status::{Done, Status};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Stop after this many steps, and leave the states there open
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Give up beyond this many states
    #[arg(long, value_name = "N", default_value_t = limits::STATES as u32, value_parser = clap::value_parser!(u32).range(1..=100_000_000))]
    max_states: u32,
    /// The format to print [default: msyn, or by the ending of the output file]
    #[arg(long, value_parser = spec_targets())]
    to: Option<String>,
    #[command(flatten)]
    output: Output,
}

pub fn run(arguments: &Arguments) -> Done {
    arguments.output.spare(&arguments.source.file)?;
    let input = arguments.source.open()?;
    let index = input
        .choose("net or system", "`memsyn synth` makes one from a spec", |it| it.net().is_some())?;
    let net = input.document.blocks[index].net().ok_or(Status::Errors)?;
    let tolerated: &[Code] = net.notation.pick(&[Code::UnspannedArc], &[]);
    let block = input.require_sound(index, tolerated)?;
    // A small system can have a large graph.
    crate::memory::use_huge_pages(true);
    let bounds = Bounds { depth: arguments.depth, states: arguments.max_states as usize };
    let mut spec = progress::during(&input.budget, || explore(net, bounds, &input.budget))
        .map_err(|stop| {
            let cut = if arguments.depth.is_some() {
                "lower `--depth`"
            } else {
                "the graph may be infinite: cut it with `--depth N`"
            };
            let hint = match stop {
                Stop::TooMany(_, "states" | "arcs") => format!("{cut}, or raise `--max-states`"),
                Stop::Work => format!("{cut}, or raise `--budget`"),
                _ => cut.into(),
            };
            input.complain(&[undecided(block.map.name, &stop).hint(hint)])
        })?;
    spec.name = input.document.fresh_name(&format!("{}Spec", net.name));
    arguments
        .output
        .write_model(&Model::Spec(Arc::new(spec)), arguments.output.wanted(arguments.to.as_deref()))
}
