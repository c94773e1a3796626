//! Reading and writing files in every format. Readers fill the builders of `document`, so their
//! diagnostics point into the original text.

mod apt;
mod aut;
mod captions;
mod configurations;
pub mod dot;
mod encoding;
mod format;
mod json;
mod labels;
mod losses;
mod petrify;
mod pli;
mod pnml;
mod reading;
mod scanner;
mod tikz;

use std::sync::Arc;

pub use configurations::Configurations;
pub use encoding::{Encoding, Undecodable, decode};
pub use format::Format;
pub use losses::Refusal;
pub use reading::ReadOptions;

use crate::diagnostic::{Code, Diagnostic};
use crate::document::{Block, Document, Model, Source, lower};
use crate::model::{Net, Notation, Spec};
use crate::semantics::{Untranslatable, translate, with_promoters_as_loops};
use crate::syntax::{Tree, print};
use losses::Losses;
use reading::Read;

/// Always gives a document; what is wrong with the text is in its diagnostics.
pub fn read(text: String, format: Format, options: ReadOptions) -> Document {
    let reader: fn(&str, ReadOptions) -> Read<Vec<Block>> = match format {
        Format::Msyn => return lower(Arc::new(Tree::parse(text)), options.mode),
        Format::Apt => apt::read,
        Format::Aut => aut::read,
        Format::Sg => petrify::read,
        Format::Pnml => pnml::read,
        Format::Pli => pli::read,
    };
    let (blocks, diagnostics) = match reader(&text, options) {
        Ok(mut blocks) => {
            blocks.iter_mut().for_each(warn_if_bare);
            (blocks, Vec::new())
        }
        Err(error) => (Vec::new(), vec![*error]),
    };
    Document { source: Source::Foreign(text), blocks, diagnostics }
}

/// Such a net was seldom meant: its tool may keep the marking where we do not look.
fn warn_if_bare(block: &mut Block) {
    let Some(net) = block.net().filter(|it| it.places.iter().all(|it| it.tokens == 0)) else {
        return;
    };
    let (message, hint) = match (net.places.is_empty() && net.transitions.is_empty(), net.notation)
    {
        (true, _) => ("this model is empty", "check that the right model was exported"),
        (_, Notation::Net) => {
            ("this net has no token", "give it an initial marking in its own tool")
        }
        (_, Notation::System) => ("this system has no object", "put some in it with `@ms`"),
    };
    block.diagnostics.push(Diagnostic::new(Code::EmptyNet, block.map.name, message).hint(hint));
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Text(Format),
    /// petrify too, but where there is a choice this is a net and `sg` a state graph.
    PetrifyNet,
    /// P-Lingua 5, which needs its rule patterns declared.
    Pli5,
    Dot,
    Tikz,
    Json,
}

impl Target {
    pub const NAMES: [&'static str; 11] =
        ["msyn", "apt", "aut", "sg", "g", "pnml", "pli", "pli5", "dot", "tikz", "json"];

    pub fn named(name: &str) -> Option<Target> {
        match name {
            "g" => Some(Target::PetrifyNet),
            "pli5" => Some(Target::Pli5),
            "dot" => Some(Target::Dot),
            "tikz" | "tex" => Some(Target::Tikz),
            "json" => Some(Target::Json),
            _ => Format::of_ending(name).map(Target::Text),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Written {
    pub text: String,
    /// What the target could not hold.
    pub warnings: Vec<String>,
}

/// The errors that leave a block whole, so that it can be written in the target as it is.
pub fn tolerated(model: &Model, target: Target) -> Vec<Code> {
    let mut codes = vec![
        Code::Nondeterministic,
        Code::UnreachableState,
        Code::EmptyStep,
        Code::UnlocatedAction,
        Code::EmptyPreset,
    ];
    match model {
        Model::Spec(_) => codes.push(Code::InvalidStructure),
        // A system's target that leads nowhere is not in the model, so only a sketch may go without.
        Model::Net(net) if net.notation == Notation::Net || target == Target::Dot => {
            codes.push(Code::UnspannedArc)
        }
        Model::Net(_) => {}
    }
    codes
}

/// A net or system is translated if the target holds only the other.
pub fn write(model: &Model, target: Target) -> Result<Written, Refusal> {
    let mut losses = Losses::default();
    let text = match (model, target) {
        (Model::Net(net), _)
            if net.notation == Notation::Net && !net.is_basic() && target != Target::Dot =>
        {
            return Err(Refusal(Untranslatable::NotBasic(net.extras()).sentence()));
        }
        (_, Target::Json) => json::write(model),
        (_, Target::Dot) => dot::draw(model, &dot::Scene::default()).dot,
        (_, Target::Tikz) => tikz::write(model, &mut losses)?,
        (Model::Spec(spec), _) => write_spec(spec, target, &mut losses)?,
        (Model::Net(net), _) => write_net(net, target, &mut losses)?,
    };
    Ok(Written { text, warnings: losses.into_warnings() })
}

fn write_spec(spec: &Spec, target: Target, losses: &mut Losses) -> Result<String, Refusal> {
    let plain = || losses::closed_by_runs(spec);
    match target {
        Target::Text(Format::Msyn) => {
            losses.isolated_states(spec, |state| spec.open[state] || !spec.runs.list.is_empty());
            Ok(print::spec(spec))
        }
        Target::Text(Format::Apt) => apt::write_spec(&plain(), losses),
        Target::Text(Format::Aut) => aut::write(&plain(), losses),
        Target::Text(Format::Sg) | Target::PetrifyNet => petrify::write_spec(&plain(), losses),
        _ => Err(Refusal(
            "this format holds a net or a system, not a spec; synthesise one first".into(),
        )),
    }
}

fn write_net(net: &Net, target: Target, losses: &mut Losses) -> Result<String, Refusal> {
    let written_as = |to: Notation| translate(net, to).map_err(|why| Refusal(why.sentence()));
    let plain = || written_as(Notation::Net).map(with_promoters_as_loops);
    match target {
        Target::Text(Format::Msyn) => Ok(print::net(net)),
        Target::Text(Format::Apt) => apt::write_net(&plain()?, losses),
        Target::Text(Format::Sg) | Target::PetrifyNet => petrify::write_net(&plain()?, losses),
        Target::Text(Format::Pnml) => Ok(pnml::write(&plain()?, losses)),
        Target::Text(Format::Pli) | Target::Pli5 => {
            pli::write(&written_as(Notation::System)?, target == Target::Pli5, losses)
        }
        _ => Err(Refusal(format!(
            "this format holds a spec, not a {}; explore it first",
            net.notation.word()
        ))),
    }
}
