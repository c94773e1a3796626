//! A system as in the paper: nested rounded membranes, each with its objects and rules.

use super::{FAULT, LIT, Part, Picture, Scene, enclosing, html};
use crate::model::{ActionId, Count, Id, MembraneId, Net, PlaceId, Side};
use crate::text::excerpt;

const NEAR_RULES: usize = 30;
/// The items on one line of a multiset, and the most that a capped picture lists.
const LINE: usize = 4;
const MOST_ITEMS: usize = 24;

pub(super) fn draw(picture: &mut Picture, net: &Net, scene: &Scene) {
    let total = net.transitions.len();
    let is_cut = scene.cap.is_some_and(|cap| total.max(net.membranes.count()) > cap);
    let centre = if let Some(Part::Transition(id)) = scene.focus { id.index() } else { 0 };
    let first = centre.saturating_sub(NEAR_RULES / 2).min(total.saturating_sub(NEAR_RULES));
    let window = if is_cut { first..total.min(first + NEAR_RULES) } else { 0..total };
    let shown = match is_cut {
        true => enclosing(
            &net.membranes,
            net.transitions[window.clone()]
                .iter()
                .map(|it| it.home)
                .chain(net.membranes.roots().take(1)),
        ),
        false => vec![true; net.membranes.count()],
    };
    let writer = Writer { net, most: if scene.cap.is_some() { MOST_ITEMS } else { usize::MAX } };
    let (places, rules) = (net.places_by_membrane(), net.transitions_by_membrane());
    picture.line("nodesep=0.2; ranksep=0.25; newrank=true;");
    picture.membranes(&net.membranes, &shown, &mut |picture, membrane| {
        let tokens = |&id: &PlaceId| (id, scene.marking.map_or(net.places[id].tokens, |marking| marking[id]));
        let objects = writer.multiset(membrane, places[membrane].iter().map(tokens).filter(|it| it.1 > 0).collect(), true);
        let part = picture.part(Part::Objects(membrane));
        let mut rows = format!(r#"<tr><td id="{part}" tooltip=" " align="left" balign="left"><font point-size="15">{objects}</font></td></tr>"#);
        for &id in rules[membrane].iter().filter(|id| window.contains(&id.index())) {
            let lit = if scene.enabled.contains(&id) { format!(r#" bgcolor="{LIT}""#) } else { String::new() };
            let part = picture.part(Part::Transition(id));
            rows += &format!(r#"<tr><td id="{part}" tooltip=" " align="left" balign="left"{lit}>{}</td></tr>"#, writer.rule(id));
        }
        picture.line(format!(r#"in{} [class="contents", shape=plain, label=<<table border="0" cellspacing="2" cellpadding="4">{rows}</table>>];"#, membrane.0));
    });
    // Unseen links put the children below their parent's rules, three abreast.
    for (parent, mut children) in net.membranes.ids().zip(net.membranes.children()) {
        children.retain(|&child| shown[child]);
        for (at, child) in children.iter().enumerate() {
            let above = at.checked_sub(3).map_or(parent, |it| children[it]);
            picture.line(format!("in{} -> in{} [style=invis];", above.0, child.0));
        }
    }
    picture.note = is_cut.then(|| {
        format!(
            "Too large to draw whole: showing {} of {total} rules, around the cursor.",
            window.len()
        )
    });
}

struct Writer<'a> {
    net: &'a Net,
    most: usize,
}

impl Writer<'_> {
    fn rule(&self, id: ActionId) -> String {
        let rule = &self.net.transitions[id];
        let side = |side| self.multiset(rule.home, rule.side(side).iter().collect(), false);
        let mut text = format!(
            "{}: {} → {}",
            html(&excerpt(&rule.name)),
            side(Side::Takes),
            side(Side::Gives)
        );
        for (word, guard) in [("if", Side::Promoters), ("unless", Side::Inhibitors)] {
            if !rule.side(guard).is_empty() {
                text += &format!(" {word} {}", side(guard));
            }
        }
        text
    }

    fn multiset(&self, from: MembraneId, items: Vec<(PlaceId, Count)>, has_braces: bool) -> String {
        let mut parts: Vec<String> = items
            .iter()
            .take(self.most)
            .map(|&(place, count)| self.item(from, place, count))
            .collect();
        parts.extend(
            (items.len() > self.most).then(|| format!("… {} more", items.len() - self.most)),
        );
        let text = parts
            .chunks(LINE)
            .map(|line| line.join(", "))
            .collect::<Vec<_>>()
            .join(",<br/>&nbsp;&nbsp;&nbsp;");
        match (items.is_empty(), has_braces) {
            (true, _) => "∅".into(),
            (_, true) => format!("{{{text}}}"),
            (_, false) => text,
        }
    }

    fn item(&self, from: MembraneId, place: PlaceId, count: Count) -> String {
        let (membranes, to) = (&self.net.membranes, self.net.places[place].home);
        let name = html(&excerpt(&self.net.places[place].name));
        let text = if count == 1 { name } else { format!("{count}*{name}") };
        let sent = || format!("({text}, in {})", html(&excerpt(membranes.name(to))));
        match () {
            () if from == to => text,
            () if membranes.parent(from) == Some(to) => format!("({text}, out)"),
            () if membranes.parent(to) == Some(from) => sent(),
            () => format!(r#"<font color="{FAULT}">{}</font>"#, sent()),
        }
    }
}
