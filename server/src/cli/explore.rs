//! `memsyn explore`.

use std::sync::Arc;

use memsyn_core::behaviour::Growing;
use memsyn_core::budget::Stop;
use memsyn_core::diagnostic::{Diagnostic, Subject};
use memsyn_core::document::Model;
use memsyn_core::limits;
use memsyn_core::report::findings::pumping;
use memsyn_core::report::undecided;
use memsyn_core::semantics::{Bounds, Machine, Reach};

use super::input::Source;
use super::outcome::{Delivery, Found};
use super::output::spec_targets;
use super::progress;
use super::status::Done;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    extent: Extent,
    /// The format to print [default: msyn, or by the ending of the output file]
    #[arg(long, value_parser = spec_targets())]
    to: Option<String>,
    #[command(flatten)]
    delivery: Delivery,
}

/// How much of a graph is explored.
#[derive(clap::Args)]
pub struct Extent {
    /// Stop after this many steps, and leave the states there open
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Explore no more than this many states
    #[arg(long, value_name = "N", default_value_t = limits::STATES as u32, value_parser = clap::value_parser!(u32).range(1..=limits::MOST_STATES as i64))]
    max_states: u32,
}

impl Extent {
    pub fn bounds(&self) -> Bounds {
        // A small system can have a large graph.
        crate::memory::use_huge_pages(true);
        Bounds { depth: self.depth, states: self.max_states as usize }
    }
}

pub fn run(arguments: &Arguments) -> Done {
    let wanted = arguments.delivery.output.wanted(arguments.to.as_deref());
    arguments.delivery.of(wanted, || find(arguments))
}

fn find(arguments: &Arguments) -> Done<Found> {
    arguments.delivery.output.spare(&arguments.source.file)?;
    let input = arguments.source.open()?;
    let (index, net) = input.net()?;
    let (machine, bounds) = (Machine::of(net), arguments.extent.bounds());
    let reach = progress::during(&input.budget, || Reach::of(&machine, bounds, 0, &input.budget));
    if let Some(stop) = &reach.stop {
        let mut why = undecided(input.document.blocks[index].map.name, stop);
        let cut = match (bounds.depth, reach.pumps.first()) {
            (Some(_), _) => "lower `--depth`",
            (None, None) => "the graph may be infinite: cut it with `--depth N`",
            (None, Some(pump)) => {
                why = Diagnostic::new(why.code, why.span, pumping(net, &Growing::of(&reach, pump)))
                    .about(Subject::Stop(Stop::Infinite));
                "the graph is infinite: cut it with `--depth N`"
            }
        };
        let hint = match stop {
            Stop::TooMany(_, "states" | "arcs") => format!("{cut}, or raise `--max-states`"),
            Stop::Work => format!("{cut}, or raise `--budget`"),
            _ => cut.into(),
        };
        return Err(input.complain(&[why.hint(hint)]));
    }
    let mut spec = reach.into_spec();
    spec.name = input.document.fresh_name(&format!("{}Spec", net.name));
    Ok(Found::new(Model::Spec(Arc::new(spec))))
}
