//! Reading and writing files in every format. Readers fill the builders of `document`, so their
//! diagnostics point into the original text.

mod apt;
mod aut;
mod captions;
pub mod dot;
mod encoding;
mod json;
mod losses;
mod pli;
mod pnml;
mod reading;
mod scanner;
mod sg;
mod tikz;

use std::sync::Arc;

pub use encoding::{Encoding, Undecodable, decode};
pub use losses::Refusal;
pub use reading::ReadOptions;

use crate::diagnostic::Code;
use crate::document::{Block, Document, Model, Source, lower};
use crate::model::{Net, Notation, Spec};
use crate::semantics::translate;
use crate::syntax::{Tree, print};
use losses::Losses;
use reading::Read;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Msyn,
    Apt,
    Aut,
    Sg,
    Pnml,
    Pli,
}

impl Format {
    pub const ALL: [Format; 6] =
        [Format::Msyn, Format::Apt, Format::Aut, Format::Sg, Format::Pnml, Format::Pli];

    /// Also its usual ending.
    pub fn name(self) -> &'static str {
        match self {
            Format::Msyn => "msyn",
            Format::Apt => "apt",
            Format::Aut => "aut",
            Format::Sg => "sg",
            Format::Pnml => "pnml",
            Format::Pli => "pli",
        }
    }

    pub fn named(name: &str) -> Option<Format> {
        Self::ALL.into_iter().find(|format| format.name().eq_ignore_ascii_case(name))
    }

    pub fn of_ending(ending: &str) -> Option<Format> {
        if ending.eq_ignore_ascii_case("g") { Some(Format::Sg) } else { Self::named(ending) }
    }

    /// By the content where that is plain, else by the file's ending, else `.msyn`.
    pub fn detect(ending: Option<&str>, text: &str) -> Format {
        let by_ending = ending.and_then(Self::of_ending);
        let start = scanner::skip_comments(text);
        let has = |markers: &[&str]| markers.iter().any(|marker| start.contains(marker));
        match start.chars().next() {
            Some('<') => Format::Pnml,
            Some('@' | '!') => Format::Pli,
            Some('.') if by_ending == Some(Format::Apt) && has(&[".type"]) => Format::Apt,
            Some('.') if has(&[".marking", ".graph", ".inputs", ".outputs", ".state "]) => {
                Format::Sg
            }
            Some('.') if by_ending != Some(Format::Sg) || has(&[".type"]) => Format::Apt,
            _ if start
                .strip_prefix("des")
                .is_some_and(|rest| rest.trim_start().starts_with('(')) =>
            {
                Format::Aut
            }
            _ if start.starts_with("def ") => Format::Pli,
            _ if ["spec ", "net ", "system "].iter().any(|it| start.starts_with(it)) => {
                Format::Msyn
            }
            _ => by_ending.unwrap_or(Format::Msyn),
        }
    }
}

/// Always gives a document; what is wrong with the text is in its diagnostics.
pub fn read(text: String, format: Format, options: ReadOptions) -> Document {
    let reader: fn(&str, ReadOptions) -> Read<Vec<Block>> = match format {
        Format::Msyn => return lower(Arc::new(Tree::parse(text)), options.mode),
        Format::Apt => apt::read,
        Format::Aut => aut::read,
        Format::Sg => sg::read,
        Format::Pnml => pnml::read,
        Format::Pli => pli::read,
    };
    let (blocks, diagnostics) = match reader(&text, options) {
        Ok(blocks) => (blocks, Vec::new()),
        Err(error) => (Vec::new(), vec![*error]),
    };
    Document { source: Source::Foreign(text), blocks, diagnostics }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Text(Format),
    /// P-Lingua 5, which needs its rule patterns declared.
    Pli5,
    Dot,
    Tikz,
    Json,
}

impl Target {
    pub const NAMES: [&'static str; 10] =
        ["msyn", "apt", "aut", "sg", "pnml", "pli", "pli5", "dot", "tikz", "json"];

    pub fn named(name: &str) -> Option<Target> {
        match name {
            "pli5" => Some(Target::Pli5),
            "dot" => Some(Target::Dot),
            "tikz" | "tex" => Some(Target::Tikz),
            "json" => Some(Target::Json),
            _ => Format::named(name).map(Target::Text),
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
        (_, Target::Json) => json::write(model),
        (_, Target::Dot) => dot::draw(model, &dot::Scene::default()).dot,
        (_, Target::Tikz) => tikz::write(model, &mut losses)?,
        (Model::Spec(spec), _) => write_spec(spec, target, &mut losses)?,
        (Model::Net(net), _) => write_net(net, target, &mut losses)?,
    };
    Ok(Written { text, warnings: losses.into_warnings() })
}

fn write_spec(spec: &Spec, target: Target, losses: &mut Losses) -> Result<String, Refusal> {
    match target {
        Target::Text(Format::Msyn) => {
            losses.isolated_states(spec, |state| spec.open[state]);
            Ok(print::spec(spec))
        }
        Target::Text(Format::Apt) => apt::write_spec(spec, losses),
        Target::Text(Format::Aut) => aut::write(spec, losses),
        Target::Text(Format::Sg) => sg::write(spec, losses),
        _ => Err(Refusal(
            "this format holds a net or a system, not a spec; synthesise one first".into(),
        )),
    }
}

fn write_net(net: &Net, target: Target, losses: &mut Losses) -> Result<String, Refusal> {
    let written_as = |to: Notation| {
        translate(net, to).map_err(|why| Refusal(format!("this net is no membrane system: {why}")))
    };
    match target {
        Target::Text(Format::Msyn) => Ok(print::net(net)),
        Target::Text(Format::Apt) => apt::write_net(&written_as(Notation::Net)?, losses),
        Target::Text(Format::Pnml) => Ok(pnml::write(&written_as(Notation::Net)?, losses)),
        Target::Text(Format::Pli) | Target::Pli5 => {
            pli::write(&written_as(Notation::System)?, target == Target::Pli5, losses)
        }
        _ => Err(Refusal(format!(
            "this format holds a spec, not a {}; explore it first",
            net.notation.word()
        ))),
    }
}
