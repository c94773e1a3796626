//! `memsyn completions`.

use clap::Command;
use clap_complete::Shell;

use super::output::write_stdout;
use super::status::Done;

#[derive(clap::Args)]
pub struct Arguments {
    /// The shell that is to complete memsyn's commands, flags and values
    shell: Shell,
}

pub fn run(arguments: &Arguments, mut all: Command) -> Done {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut all, "memsyn", &mut script);
    write_stdout(&script)
}
