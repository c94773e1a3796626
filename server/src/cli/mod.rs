//! The command line: one file for each command.

mod analyse;
mod check;
mod classes;
mod completions;
mod console;
mod convert;
mod discover;
mod disk;
mod entry;
mod examples;
mod explore;
mod fmt;
mod input;
mod outcome;
mod output;
mod progress;
mod regions;
mod render;
mod repair;
mod run;
mod status;
mod synth;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use status::{Done, Status};

/// Turns a wanted behaviour into a membrane system, or explains why there is none.
#[derive(Parser)]
#[command(name = "memsyn", version, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "A FILE may be .msyn, APT, Aldebaran, petrify, PNML or P-Lingua; `-` is standard input.
`memsyn help COMMAND` has examples.

Exit status: 0 fine; 1 errors, or not realisable; 2 wrong usage or an unreadable file; 3 undecided.";

#[derive(Subcommand)]
enum Command {
    /// Report errors, and decide whether each spec is realisable
    Check(check::Arguments),
    /// Print a membrane system or net that realises a spec
    Synth(synth::Arguments),
    /// Change a spec until it is realisable, and print it
    Repair(repair::Arguments),
    /// Print the reachability graph of a net or system as a spec
    Explore(explore::Arguments),
    /// Fire random steps of a net or system
    Run(run::Arguments),
    /// Report a net's or system's bounds, halting configurations, dead rules and conservation laws
    #[command(alias = "analyze")]
    Analyse(analyse::Arguments),
    /// Translate between systems and nets, or to another format
    Convert(convert::Arguments),
    /// List the generating rays that are compatible with a spec's membranes
    Regions(regions::Arguments),
    /// Print a spec with the finest membrane structure that realises it
    Discover(discover::Arguments),
    /// Format .msyn files in place
    Fmt(fmt::Arguments),
    /// Run the language server on standard input and output
    Lsp {
        /// Accepted for the clients that pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
    },
    /// Print a script that makes a shell complete memsyn's arguments
    Completions(completions::Arguments),
}

fn grammar() -> clap::Command {
    Arguments::command().mut_subcommands(examples::with_examples)
}

pub fn run() -> Status {
    let parsed = Arguments::from_arg_matches(&grammar().get_matches());
    let command = parsed.unwrap_or_else(|error| error.exit()).command;
    // Without its own pool, rayon falls back to a default one, so a failure here is harmless.
    let _ = rayon::ThreadPoolBuilder::new().stack_size(crate::memory::STACK_BYTES).build_global();
    let done = match command {
        Command::Lsp { .. } => perform(command),
        // On one of the pool's threads, sharing work with the others needs no third to be woken.
        _ => rayon::scope(|_| perform(command)),
    };
    done.err().unwrap_or(Status::Fine)
}

fn perform(command: Command) -> Done {
    match command {
        Command::Check(arguments) => check::run(&arguments),
        Command::Synth(arguments) => synth::run(&arguments),
        Command::Repair(arguments) => repair::run(&arguments),
        Command::Explore(arguments) => explore::run(&arguments),
        Command::Run(arguments) => run::run(&arguments),
        Command::Analyse(arguments) => analyse::run(&arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Regions(arguments) => regions::run(&arguments),
        Command::Discover(arguments) => discover::run(&arguments),
        Command::Fmt(arguments) => fmt::run(&arguments),
        Command::Lsp { .. } => crate::lsp::serve(),
        Command::Completions(arguments) => completions::run(&arguments, grammar()),
    }
}
