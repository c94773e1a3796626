//! `memsyn convert`.

use std::sync::Arc;

use memsyn_core::budget::optional;
use memsyn_core::diagnostic::{Code, Diagnostic};
use memsyn_core::document::{Block, Model};
use memsyn_core::formats::{self, Format, Target, dot};
use memsyn_core::model::Notation;
use memsyn_core::report::marks;
use memsyn_core::semantics::{Untranslatable, translate};
use memsyn_core::syntax;
use memsyn_core::synthesis::{Hints, decide};

use super::console::{fail, warn};
use super::input::{Input, Source};
use super::output::{Output, Wanted, all_targets};
use super::status::{Done, Status};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// What to print; it may be left to the ending of the output file
    #[arg(long, value_parser = all_targets())]
    to: Option<String>,
    #[command(flatten)]
    output: Output,
}

pub fn run(arguments: &Arguments) -> Done {
    let output = &arguments.output;
    let missing = || {
        fail(
            Status::Usage,
            "say what to convert to",
            Some("for instance `--to net`, `--to msyn` or `-o model.pnml`"),
        )
    };
    let wanted = output.wanted(arguments.to.as_deref()).ok_or_else(missing)?;
    let input = arguments.source.open()?;
    let (is_spec, is_net) = (|it: &Block| it.spec().is_some(), |it: &Block| it.net().is_some());
    let index = match wanted {
        Wanted::Notation(to) => return between_notations(&input, to, output),
        Wanted::Target(Target::Text(Format::Msyn)) if arguments.source.options.block.is_none() => {
            return whole_file(&input, arguments);
        }
        Wanted::Target(target @ (Target::Text(Format::Sg) | Target::PetrifyNet)) => {
            let suits = |it: &Block| is_net(it) == (target == Target::PetrifyNet);
            let has_choice =
                input.named_block()?.is_none() && input.document.blocks.iter().any(suits);
            input.choose("block", "", |it| !has_choice || suits(it))
        }
        Wanted::Target(Target::Text(Format::Aut)) => {
            input.choose("spec", "this format holds a spec; `memsyn explore` makes one", is_spec)
        }
        Wanted::Target(Target::Text(Format::Pnml | Format::Pli) | Target::Pli5) => input.choose(
            "net or system",
            "this format holds a net or system; `memsyn synth` makes one",
            is_net,
        ),
        Wanted::Target(_) => input.choose("block", "", |_| true),
    }?;
    let block = whole_block(&input, index, wanted.target())?;
    match block.spec().filter(|_| wanted.target() == Target::Dot && block.is_sound()) {
        Some(spec) => {
            // The picture is of use without its faults marked.
            let decision =
                input.work(index, |budget| optional(decide(spec, &Hints::default(), budget)))?;
            if decision.is_none() {
                let unmarked = "the spec is undecided, so no fault is marked";
                warn(unmarked, None);
            }
            let failures = decision.unwrap_or_default().failures;
            let scene = dot::Scene { marks: &marks(spec, &failures), ..Default::default() };
            output.write(dot::draw(&block.model, &scene).dot.as_bytes())
        }
        None => output.write_model(&block.model, Some(wanted)),
    }
}

fn whole_block(input: &Input, index: usize, target: Target) -> Done<&Block> {
    input.require_sound(index, &formats::tolerated(&input.document.blocks[index].model, target))
}

/// Every block. A `.msyn` file keeps its comments, unless a flag overrides something.
fn whole_file(input: &Input, arguments: &Arguments) -> Done {
    input.require_parsed()?;
    let native = input.document.syntax().filter(|_| input.is_as_written);
    if let Some(text) = native.and_then(|(tree, _)| syntax::format(tree, "  ")) {
        return arguments.output.write(text.as_bytes());
    }
    let (mut blocks, target) = (Vec::new(), Target::Text(Format::Msyn));
    for index in 0..input.document.blocks.len() {
        let written = formats::write(&whole_block(input, index, target)?.model, target)
            .map_err(|why| fail(Status::Errors, &why.0, None))?;
        written.warnings.iter().for_each(|warning| warn(warning, None));
        blocks.push(written.text);
    }
    arguments.output.write(blocks.join("\n").as_bytes())
}

fn between_notations(input: &Input, to: Notation, output: &Output) -> Done {
    let needs_it = |block: &Block| block.net().is_some_and(|net| net.notation != to);
    let has_other = input.named_block()?.is_none() && input.document.blocks.iter().any(needs_it);
    let fits = |block: &Block| if has_other { needs_it(block) } else { block.net().is_some() };
    let index = input.choose("net or system", "`memsyn synth` makes one from a spec", fits)?;
    let block = whole_block(input, index, Target::Text(Format::Msyn))?;
    let net = translate(block.net().ok_or(Status::Errors)?, to).map_err(|why| {
        let cause =
            if why == Untranslatable::Unspanned { Code::UnspannedArc } else { Code::EmptyPreset };
        let mut reasons = vec![Diagnostic::new(Code::Unsupported, block.map.name, why.sentence())];
        reasons.extend(block.diagnostics.iter().filter(|it| it.code == cause).take(10).cloned());
        input.complain(&reasons)
    })?;
    output.write_model(&Model::Net(Arc::new(net)), None)
}
