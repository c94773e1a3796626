//! A system as in the paper: nested rounded membranes, each with its objects and rules.

use std::ops::Range;

use super::picture::{FAULT, LIT, Picture, enclosing, html, membrane_captions};
use super::scene::{Extent, Part, Scene};
use crate::formats::captions::{Captions, SUBSCRIPTS, in_digits, in_reading_order};
use crate::headline::abridged;
use crate::model::{ActionId, Count, Id, MembraneId, Net, PlaceId, Side};
use crate::syntax::print;

/// The characters on one line of a multiset, and the most items that a screen lists.
const LINE: usize = 36;
const MOST_ITEMS: usize = 12;
/// The membranes that stand side by side.
const ABREAST: usize = 3;

pub(super) fn draw(picture: &mut Picture, net: &Net, scene: &Scene) {
    let window = window(net, scene);
    let shown = match &window {
        Some(window) => {
            let rules = &net.transitions[window.clone()];
            let given = rules.iter().flat_map(|it| it.side(Side::Gives).keys());
            let targets = given.map(|it| net.places[it].home).take(MOST_ITEMS);
            let homes = rules.iter().map(|it| it.home).chain(targets);
            enclosing(
                &net.membranes,
                homes.chain(net.membranes.roots().take(1)).chain(pointed(scene)),
            )
        }
        None => vec![true; net.membranes.count()],
    };
    let (total, length) = (net.transitions.len(), scene.extent.name_length());
    let window = window.unwrap_or(0..total);
    let drawn = shown.iter().filter(|&&it| it).count();
    picture.note = [(window.len(), total, "rules"), (drawn, shown.len(), "membranes")]
        .into_iter()
        .find(|(some, all, _)| some < all)
        .map(|(some, all, what)| format!("Showing {some} of {all} {what}, around the cursor."));
    let writer = Writer {
        net,
        most: if scene.extent == Extent::Everything { usize::MAX } else { MOST_ITEMS },
        objects: Captions::of(net.places.iter().map(|it| it.name.as_str()), length),
        rules: Captions::of(
            net.transitions[window.clone()].iter().map(|it| it.name.as_str()),
            length,
        ),
        membranes: membrane_captions(&net.membranes),
    };
    let (places, rules) = (net.places_by_membrane(), net.transitions_by_membrane());
    picture.line("nodesep=0.2; ranksep=0.25; newrank=true;");
    let held = |places: &mut dyn Iterator<Item = PlaceId>| -> Vec<(PlaceId, Count)> {
        let tokens =
            |id: PlaceId| (id, scene.marking.map_or(net.places[id].tokens, |marking| marking[id]));
        places.map(tokens).filter(|it| it.1 > 0).collect()
    };
    if net.has_environment {
        let objects = writer.multiset(None, &held(&mut net.places_outside()));
        picture.line(format!(r#"outside [class="contents", shape=plain, label=<<i>environment:&nbsp;</i> {objects}>];"#));
        picture.line("outside -> in0 [style=invis];");
    }
    let chains = net.chains_by_membrane();
    picture.membranes(&net.membranes, &shown, scene.gone, &mut |picture, membrane| {
        let (held, is_gone) = (held(&mut places[membrane].iter().copied()), scene.gone.contains(&membrane));
        let part = picture.part(Part::Objects(membrane));
        let objects = if is_gone { "<i>dissolved</i>".into() } else { writer.multiset(None, &held) };
        if writer.cuts(&held) {
            picture.tips.push((part.clone(), print::side(net, membrane, &held.iter().copied().collect())));
        }
        let is_drawn = |id: &ActionId| !is_gone && window.contains(&id.index());
        let mut rows = row(&part, false, &format!(r#"<font point-size="15">{objects}</font>"#));
        for &id in rules[membrane].iter().filter(|id| is_drawn(id)) {
            let (part, rule) = (picture.part(Part::Transition(id)), &net.transitions[id]);
            if writer.rules.is_altered(&rule.name) || rule.sides.iter().any(|side| writer.cuts(side.items())) {
                picture.tips.push((part.clone(), print::rule(net, id)));
            }
            rows += &row(&part, scene.enabled.contains(&id), &writer.rule(id));
        }
        for chain in chains[membrane].iter().filter(|it| it.iter().flatten().all(is_drawn)) {
            let text = print::chain(chain, |id| writer.rules.get(&net.transitions[id].name).to_owned());
            rows += &row("", false, &format!("<i>{}</i>", html(&abridged(&text, 2 * LINE))));
        }
        picture.line(format!(r#"in{} [class="contents", shape=plain, label=<<table border="0" cellspacing="2" cellpadding="4">{rows}</table>>];"#, membrane.0));
    });
    // Unseen links put the children below their parent's rules.
    for (parent, mut children) in net.membranes.ids().zip(net.membranes.children()) {
        children.retain(|&child| shown[child]);
        for (at, child) in children.iter().enumerate() {
            let above = at.checked_sub(ABREAST).map_or(parent, |it| children[it]);
            picture.line(format!("in{} -> in{} [style=invis];", above.0, child.0));
        }
    }
}

fn pointed(scene: &Scene) -> Option<MembraneId> {
    if let Part::Membrane(id) | Part::Objects(id) = scene.focus? { Some(id) } else { None }
}

/// The rules to draw, if not all.
fn window(net: &Net, scene: &Scene) -> Option<Range<usize>> {
    let total = net.transitions.len();
    let size = scene.extent.size(|cap| total.max(net.membranes.count()) <= cap)?;
    let centre = match scene.focus {
        Some(Part::Transition(id)) => Some(id.index()),
        _ => net.transitions.iter().position(|it| Some(it.home) == pointed(scene)),
    };
    let centre = centre.or(scene.enabled.first().map(|it| it.index())).unwrap_or(0);
    let first = centre.saturating_sub(size / 2).min(total.saturating_sub(size));
    Some(first..total.min(first + size))
}

fn row(id: &str, is_lit: bool, text: &str) -> String {
    let lit = if is_lit { format!(r#" bgcolor="{LIT}""#) } else { String::new() };
    // Without fonts, Graphviz takes an arrow or a raised digit to be as narrow as a space.
    let slack = "&nbsp;".repeat(text.chars().filter(|it| !it.is_ascii()).count().min(LINE / 4) + 2);
    format!(
        r#"<tr><td id="{id}" tooltip=" " align="left" balign="left"{lit}>{text}{slack}</td></tr>"#
    )
}

struct Writer<'a> {
    net: &'a Net,
    most: usize,
    objects: Captions<'a>,
    rules: Captions<'a>,
    membranes: Captions<'a>,
}

impl Writer<'_> {
    fn rule(&self, id: ActionId) -> String {
        let rule = &self.net.transitions[id];
        let side = |side| self.multiset(Some(rule.home), rule.side(side).items());
        let mut text = format!(
            "{}: {} → {}",
            html(self.rules.get(&rule.name)),
            side(Side::Takes),
            side(Side::Gives)
        );
        text += if rule.dissolves { " δ" } else { "" };
        for (word, guard) in [("if", Side::Promoters), ("unless", Side::Inhibitors)] {
            if !rule.side(guard).is_empty() {
                text += &format!(" | {word} {}", side(guard));
            }
        }
        text
    }

    /// Whether a picture of these items leaves something out.
    fn cuts(&self, items: &[(PlaceId, Count)]) -> bool {
        items.len() > self.most
            || items.iter().any(|it| self.objects.is_altered(&self.net.places[it.0].name))
    }

    /// Without `from`, the items are where they lie, and none is sent.
    fn multiset(&self, from: Option<MembraneId>, items: &[(PlaceId, Count)]) -> String {
        let (mut text, mut length) = (String::from(if items.is_empty() { "λ" } else { "" }), 0);
        for &(place, count) in
            in_reading_order(self.net, from.unwrap_or_default(), items).iter().take(self.most)
        {
            let counted = self.objects.counted(&self.net.places[place].name, count);
            if length > LINE {
                (text, length) = (text + "<br/>&nbsp;&nbsp;&nbsp;", 0);
            } else if length > 0 {
                text += self.objects.gap();
            }
            let sender = from.filter(|&it| {
                self.net.places[place].home != it || self.net.places[place].is_outside
            });
            length += counted.chars().count() + if sender.is_none() { 1 } else { "(, out) ".len() };
            text += &sender
                .map_or_else(|| html(&counted), |from| self.sent(html(&counted), from, place));
        }
        text + if items.len() > self.most { " …" } else { "" }
    }

    fn sent(&self, item: String, from: MembraneId, place: PlaceId) -> String {
        let (membranes, to) = (&self.net.membranes, self.net.places[place].home);
        let inward = || {
            let name = self.membranes.get(membranes.name(to));
            let lowered = in_digits(name, SUBSCRIPTS).unwrap_or_else(|| format!(" {}", html(name)));
            format!("({item}, in{lowered})")
        };
        match () {
            () if self.net.is_out_of(from, place) => format!("({item}, out)"),
            () if membranes.parent(to) == Some(from) => inward(),
            () => format!(r#"<font color="{FAULT}">{}</font>"#, inward()),
        }
    }
}
