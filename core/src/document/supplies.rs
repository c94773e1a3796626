//! Objects that a rule needs and nothing supplies. With no spec to check against, nothing else would
//! show such a slip.

use super::block::Block;
use crate::diagnostic::{Code, Diagnostic, quote};
use crate::model::{ActionId, PlaceId, Side, indexed, nearest};
use crate::text::Span;

/// Past so many warnings, nobody reads a suggestion.
const MOST_SUGGESTIONS: usize = 50;

/// One warning for each, at the first rule that needs it. `name_in` finds the name in an item.
pub fn unsupplied_objects(block: &Block, name_in: impl Fn(Span) -> Span) -> Vec<Diagnostic> {
    let Some(net) = block.net().filter(|it| it.realises.is_none() && block.is_sound()) else {
        return Vec::new();
    };
    let is_need = |side: Side| matches!(side, Side::Takes | Side::Promoters);
    let mut is_supplied: Vec<bool> = net.places.iter().map(|it| it.tokens > 0).collect();
    for rule in &net.transitions {
        // A rule cannot be the first source of what it needs itself.
        let needs = |place| rule.takes().get(place) + rule.side(Side::Promoters).get(place) > 0;
        rule.gives().keys().for_each(|place| is_supplied[place] |= !needs(place));
    }
    net.heirs().into_iter().for_each(|(place, heir)| is_supplied[heir] |= is_supplied[place]);
    let supplied = || {
        indexed::<PlaceId, _>(&net.places)
            .filter(|it| is_supplied[it.0] && !it.1.is_outside)
            .map(|it| it.1)
    };
    let symbols: Vec<Span> = block
        .diagnostics
        .iter()
        .filter(|it| it.code == Code::SymbolAsObject)
        .map(|it| it.span)
        .collect();
    let (mut is_told, mut warnings) = (is_supplied.clone(), Vec::new());
    for (rule, flows) in indexed::<ActionId, _>(&block.map.flows) {
        for flow in flows.iter().filter(|flow| is_need(flow.side)) {
            if std::mem::replace(&mut is_told[flow.place], true)
                || symbols.binary_search(&name_in(flow.span)).is_ok()
            {
                continue;
            }
            let (object, rule) = (&net.places[flow.place], quote(&net.transitions[rule].name));
            let message = format!(
                "{rule} never fires: nothing supplies {} in its membrane",
                quote(&object.name)
            );
            let mut warning = Diagnostic::new(Code::UnsuppliedObject, name_in(flow.span), message)
                .hint("list it after `objects`, or let a rule produce it");
            if warnings.len() < MOST_SUGGESTIONS {
                if let Some(other) = supplied().find(|it| it.name == object.name) {
                    let there = quote(net.membranes.name(other.home));
                    warning = warning
                        .hint(format!("it is in membrane {there}; `out` and `in` move objects"));
                } else {
                    let local = supplied().filter(|it| it.home == object.home);
                    warning = warning.suggest(
                        nearest(&object.name, local.map(|it| it.name.as_str())),
                        name_in(flow.span),
                    );
                }
            }
            warnings.push(warning);
        }
    }
    warnings
}
