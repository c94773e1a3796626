//! The paper's two translations. A system is held as its net, so only names and empty presets change.

use crate::limits;
use crate::model::{Mode, Names, Net, Notation, Place, Semantics, Side};

/// Why a net is no membrane system, or a system no net.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Untranslatable {
    #[error("it has localities, and a system needs a tree of membranes")]
    Localities,
    #[error("it is not spanned over its membranes")]
    Unspanned,
    #[error("a transition consumes nothing, which only mode seq can express")]
    EmptyPreset,
    #[error("it has {}, which a net cannot hold", .0.join(" and "))]
    NotBasic(Vec<&'static str>),
}

impl Untranslatable {
    pub fn sentence(&self) -> String {
        match self {
            Self::NotBasic(_) => format!("this system is not basic: {self}"),
            _ => format!("this net is no membrane system: {self}"),
        }
    }
}

/// PTL(BMS) or BMS(PTL), less the places that nothing touches or marks.
pub fn translate(source: &Net, to: Notation) -> Result<Net, Untranslatable> {
    let mut net = source.clone();
    if source.notation == to {
        return Ok(net);
    }
    if !source.is_basic() {
        return Err(Untranslatable::NotBasic(source.extras()));
    }
    net.priorities = Default::default();
    let columns = net.columns();
    net.retain_places(|id| {
        source.places[id].tokens > 0 || columns[id].iter().any(|side| !side.is_empty())
    });
    net.notation = to;
    match to {
        Notation::Net => name_places(&mut net),
        Notation::System if net.membranes.flat => return Err(Untranslatable::Localities),
        Notation::System if !net.is_spanned() => return Err(Untranslatable::Unspanned),
        Notation::System => fill_empty_presets(&mut net)?,
    }
    Ok(net)
}

/// Any system with its places drawn out, all of them and in their order. It runs like the system,
/// but is only a net if that is basic.
pub fn as_places(system: &Net) -> Net {
    let mut net = Net { notation: Notation::Net, ..system.clone() };
    name_places(&mut net);
    net
}

/// With one action a step, a promoter is a self-loop, which every tool for nets understands.
pub fn with_promoters_as_loops(mut net: Net) -> Net {
    let is_set = net.semantics == Semantics::Set;
    for transition in net.transitions.iter_mut().filter(|_| net.mode == Mode::Seq) {
        for (place, least) in transition.side(Side::Promoters).clone().iter() {
            let more = (least - transition.takes().get(place)).max(0);
            let gives = transition.gives().get(place) + more;
            if gives <= limits::COUNT {
                *transition.side_mut(Side::Takes) = transition.takes().adjusted(place, more);
                transition
                    .side_mut(Side::Gives)
                    .set(place, if is_set { gives.min(1) } else { gives });
                transition.side_mut(Side::Promoters).set(place, 0);
            }
        }
    }
    net
}

fn name_places(net: &mut Net) {
    let mut names = Names::default();
    for place in &mut net.places {
        let home = if place.is_outside { "outside" } else { net.membranes.name(place.home) };
        place.name = names.fresh(&format!("{}_{home}", place.name));
    }
}

/// A rule needs a left-hand side. With one action a step, a marked self-loop changes nothing.
fn fill_empty_presets(net: &mut Net) -> Result<(), Untranslatable> {
    let mut names: Names = net.places.iter().map(|place| &place.name).collect();
    for mut idle in net.transitions_by_membrane() {
        idle.retain(|&id| net.transitions[id].takes().is_empty());
        let Some(&first) = idle.first() else { continue };
        if net.mode != Mode::Seq {
            return Err(Untranslatable::EmptyPreset);
        }
        let home = net.transitions[first].home;
        let place = net.add_place(Place {
            name: names.fresh("catalyst"),
            home,
            tokens: 1,
            is_outside: false,
        });
        for id in idle {
            net.transitions[id].side_mut(Side::Takes).set(place, 1);
            net.transitions[id].side_mut(Side::Gives).set(place, 1);
        }
    }
    Ok(())
}
