//! `memsyn run`.

mod csv;
mod json;
mod log;
mod spec;
mod table;

use std::collections::HashMap;
use std::hash::BuildHasher;
use std::path::PathBuf;

use clap::ValueEnum;
use memsyn_core::behaviour::{Causes, Simulation};
use memsyn_core::budget::{Budget, Outcome, Stop};
use memsyn_core::formats::{Configurations, dot};
use memsyn_core::limits;
use memsyn_core::report::undecided;
use memsyn_core::semantics::Machine;

use self::log::{Log, Tally};
use super::console::{fail, note};
use super::disk;
use super::input::Source;
use super::output::{Output, Stream, write_file};
use super::status::{Done, Status};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Stop after this many steps
    #[arg(long, value_name = "N", default_value_t = 100)]
    steps: u64,
    /// The same seed gives the same run everywhere [default: a new one, which is printed]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Make so many runs, with seeds counting up, and sum up how they halt
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u64).range(1..))]
    runs: Option<u64>,
    /// A table, JSON, the counts as CSV, or a spec of runs [default: by the ending of the output file]
    #[arg(long, value_enum)]
    format: Option<RunFormat>,
    /// Draw the first run's causal graph into this file, in Graphviz's DOT
    #[arg(long, value_name = "FILE")]
    causes: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, ValueEnum)]
enum RunFormat {
    Human,
    Json,
    Csv,
    Msyn,
}

pub fn run(arguments: &Arguments) -> Done {
    let Arguments { source, output, runs, .. } = arguments;
    output.spare(&source.file)?;
    if arguments.causes.as_ref().is_some_and(|it| disk::is_same_file(it, &source.file)) {
        return Err(fail(
            Status::Usage,
            "`--causes` would overwrite the input",
            Some("name another file"),
        ));
    }
    let input = source.open()?;
    let (index, net) = input.net()?;
    let seed = arguments.seed.unwrap_or_else(|| {
        let seed = std::hash::RandomState::new().hash_one(std::process::id()) >> 34;
        note(&format!("`--seed {seed}` repeats this"));
        seed
    });
    let machine = Machine::of(net);
    let written = Configurations::of(&machine);
    let format = arguments.format.or_else(|| RunFormat::from_str(output.ending()?, true).ok());
    let mut log: Box<dyn Log> = match format.unwrap_or(RunFormat::Human) {
        RunFormat::Human => Box::new(table::Table::new(&written, runs.is_some())),
        RunFormat::Json => Box::new(json::Json::new(&written, runs.is_some())),
        RunFormat::Csv => Box::new(csv::Csv::new(net, &written, runs.is_some())),
        RunFormat::Msyn => {
            Box::new(spec::Runs::new(net, input.document.fresh_name(&format!("{}Runs", net.name))))
        }
    };
    let mut runner = Runner {
        machine: &machine,
        log: log.as_mut(),
        stream: output.stream(),
        tally: Tally::default(),
        ends: HashMap::new(),
    };
    let (mut causes, mut outcome) =
        (arguments.causes.as_ref().map(|_| Causes::new(&machine)), Ok(()));
    for number in 0..runs.unwrap_or(1) {
        let causes = causes.as_mut().filter(|_| number == 0);
        outcome = runner.once(seed.wrapping_add(number), arguments.steps, causes, &input.budget)?;
        if outcome.is_err() || runner.stream.is_closed {
            break;
        }
    }
    runner.finish()?;
    if let Some((path, causes)) = arguments.causes.as_ref().zip(causes) {
        write_file(path, dot::draw_causes(&causes, None).dot.as_bytes())?;
    }
    outcome
        .map_err(|stop| input.complain(&[undecided(input.document.blocks[index].map.name, &stop)]))
}

struct Runner<'a> {
    machine: &'a Machine<'a>,
    log: &'a mut dyn Log,
    stream: Stream<'a>,
    tally: Tally,
    /// The position of each halting marking in the tally.
    ends: HashMap<Vec<i64>, usize>,
}

impl Runner<'_> {
    /// A run that meets a limit is written as far as it goes.
    fn once(
        &mut self,
        seed: u64,
        steps: u64,
        mut causes: Option<&mut Causes>,
        budget: &Budget,
    ) -> Done<Outcome<()>> {
        let mut run = Simulation::new(self.machine, seed);
        self.log.begin(&mut self.stream.text, seed, &run);
        let mut outcome = budget.spend(1_000);
        while outcome.is_ok() && run.steps < steps && !self.stream.is_closed {
            match run.advance(budget) {
                Ok(true) => self.log.step(&mut self.stream.text, &run),
                Ok(false) => break,
                Err(stop) => outcome = Err(stop),
            }
            if let Some(causes) = causes.as_mut().filter(|_| outcome.is_ok()) {
                causes.record(&run.fired, &run.marking);
                if causes.firings.len() > limits::FIRINGS {
                    outcome = Err(Stop::TooMany(limits::FIRINGS, "firings in the causal graph"));
                }
            }
            self.stream.pass_on()?;
        }
        let has_halted = outcome.is_ok() && run.has_halted();
        self.log.end(&mut self.stream.text, &run, has_halted);
        self.tally.runs += 1;
        if has_halted {
            let at = *self.ends.entry(run.marking.clone()).or_insert_with(|| {
                self.tally.halting.push((run.marking, 0));
                self.tally.halting.len() - 1
            });
            self.tally.halting[at].1 += 1;
        }
        self.stream.pass_on().map(|()| outcome)
    }

    fn finish(mut self) -> Done {
        self.tally.halting.sort_by_key(|it| std::cmp::Reverse(it.1));
        self.log.finish(&mut self.stream.text, &self.tally);
        self.stream.finish()
    }
}
