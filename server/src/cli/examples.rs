//! The examples that end each command's `--help`. Their files are those of the `examples` folder.

use clap::Command;
use clap::builder::styling::Style;

/// By command: what is wanted, and how to get it.
const EXAMPLES: &[(&str, &str, &str)] = &[
    ("check", "See whether a spec is realisable", "memsyn check gate.msyn"),
    (
        "check",
        "Ask the same of a safe system, for a script",
        "memsyn check alarm.msyn --require safe --format json",
    ),
    ("synth", "Print a membrane system", "memsyn synth gate.msyn"),
    (
        "synth",
        "Write a net with the fewest places as PNML",
        "memsyn synth pump.msyn --minimal -o pump.pnml",
    ),
    ("repair", "Apply the fixes that the editor prefers", "memsyn repair siblings.msyn"),
    (
        "repair",
        "Keep the behaviour, and divide actions into copies",
        "memsyn repair inseparable.msyn --by split",
    ),
    ("explore", "Print the first three steps of a system", "memsyn explore bms0.msyn --depth 3"),
    (
        "explore",
        "Draw what a synthesised system does",
        "memsyn synth gate.msyn | memsyn explore - --to dot",
    ),
    ("run", "Print one run that can be repeated", "memsyn run squares.msyn --seed 3"),
    ("run", "See how a hundred runs end", "memsyn run squares.msyn --runs 100"),
    ("analyse", "See whether a system halts, and with what", "memsyn analyse divides.msyn"),
    (
        "analyse",
        "Look six steps into an infinite graph",
        "memsyn analyse squares.msyn --depth 6 --format json",
    ),
    ("convert", "Print a system as a net", "memsyn convert bms0.msyn --to net"),
    ("convert", "Write a picture for LaTeX", "memsyn convert pump.msyn -o pump.tex"),
    ("regions", "List the places that all others are made of", "memsyn regions pump.msyn"),
    ("discover", "Find membranes for a spec that has none", "memsyn discover relay.msyn"),
    (
        "discover",
        "Replace membranes that do not work",
        "memsyn discover siblings.msyn --fresh -o nested.msyn",
    ),
    ("fmt", "Format every file in this folder", "memsyn fmt *.msyn"),
    ("fmt", "Only see whether a file is formatted", "memsyn fmt --check pump.msyn"),
    ("lsp", "Give an editor this as the server's command", "memsyn lsp"),
    ("completions", "In ~/.bashrc", "source <(memsyn completions bash)"),
    ("completions", "Save it for a folder on zsh's $fpath", "memsyn completions zsh > _memsyn"),
];

pub fn with_examples(command: Command) -> Command {
    let own = EXAMPLES.iter().filter(|it| it.0 == command.get_name());
    let listed: Vec<_> = own.map(|(_, aim, line)| format!("  # {aim}\n  {line}")).collect();
    let heading = Style::new().bold().underline();
    command.after_help(format!("{heading}Examples:{heading:#}\n{}", listed.join("\n")))
}
