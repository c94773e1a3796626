//! Markings and steps of one net, for people and for scripts. Names are escaped once, as a run
//! writes them a million times.

use std::fmt::Write;

use serde_json::json;

use crate::model::{ActionId, Count, MembraneId, PlaceId};
use crate::semantics::Machine;
use crate::syntax::print;

pub struct Configurations<'a> {
    machine: &'a Machine<'a>,
    /// By membrane, and then for the environment if there is one.
    pub rooms: Vec<Room>,
    places: Vec<Spelling>,
    rules: Vec<Spelling>,
}

pub struct Room {
    pub membrane: Option<MembraneId>,
    pub name: String,
    json: String,
    pub places: Vec<PlaceId>,
}

struct Spelling {
    text: String,
    json: String,
}

impl Spelling {
    fn of(name: &str) -> Self {
        Self { text: print::name(name).into_owned(), json: json!(name).to_string() }
    }
}

/// `a, 2*b`.
fn push_text<'s>(out: &mut String, items: impl Iterator<Item = (&'s Spelling, Count)>) {
    for (at, (name, count)) in items.enumerate() {
        *out += if at == 0 { "" } else { ", " };
        if count != 1 {
            let _ = write!(out, "{count}*");
        }
        *out += &name.text;
    }
}

fn push_json<'s>(out: &mut String, items: impl Iterator<Item = (&'s Spelling, Count)>) {
    out.push('{');
    for (at, (name, count)) in items.enumerate() {
        out.extend([if at == 0 { "" } else { "," }, &name.json]);
        let _ = write!(out, ":{count}");
    }
    out.push('}');
}

impl<'a> Configurations<'a> {
    pub fn of(machine: &'a Machine) -> Self {
        let net = machine.source;
        let room = |membrane: Option<MembraneId>, mut places: Vec<PlaceId>| {
            let name = membrane.map_or("environment", |it| net.membranes.name(it));
            places.sort_by_key(|&it| net.notation.pick("", &net.places[it].name));
            Room { membrane, name: name.to_owned(), json: json!(name).to_string(), places }
        };
        let mut rooms: Vec<Room> = net
            .membranes
            .ids()
            .zip(net.places_by_membrane())
            .map(|(id, it)| room(Some(id), it))
            .collect();
        rooms.extend(net.has_environment.then(|| room(None, net.places_outside().collect())));
        let places = net.places.iter().map(|it| Spelling::of(&it.name)).collect();
        Self {
            machine,
            rooms,
            places,
            rules: net.transitions.iter().map(|it| Spelling::of(&it.name)).collect(),
        }
    }

    fn held<'s>(
        &'s self,
        room: &'s Room,
        marking: &'s [Count],
    ) -> impl Iterator<Item = (&'s Spelling, Count)> {
        room.places.iter().filter(|&&it| marking[it] > 0).map(|&it| (&self.places[it], marking[it]))
    }

    pub fn is_gone(&self, room: &Room, marking: &[Count]) -> bool {
        self.machine.gone(marking).any(|it| Some(it) == room.membrane)
    }

    pub fn push_contents(&self, out: &mut String, room: &Room, marking: &[Count]) {
        push_text(out, self.held(room, marking));
    }

    pub fn push_step(&self, out: &mut String, step: &[(ActionId, Count)]) {
        push_text(out, step.iter().map(|&(rule, times)| (&self.rules[rule], times)));
    }

    /// One line for each membrane that holds something, and the ones that are gone.
    pub fn lines(&self, marking: &[Count]) -> Vec<String> {
        let line = |room: &Room| {
            let mut line = if self.rooms.len() > 1 {
                format!("{}: ", print::id(&room.name))
            } else {
                String::new()
            };
            self.push_contents(&mut line, room, marking);
            self.held(room, marking).next().map(|_| line)
        };
        let mut lines: Vec<String> = self.rooms.iter().filter_map(line).collect();
        lines.extend(lines.is_empty().then(|| "nothing".into()));
        let gone: Vec<_> = self
            .rooms
            .iter()
            .filter(|it| self.is_gone(it, marking))
            .map(|it| print::id(&it.name))
            .collect();
        lines.extend((!gone.is_empty()).then(|| format!("dissolved: {}", gone.join(", "))));
        lines
    }

    /// The fields `objects` and, if there is something in it, `environment`.
    pub fn push_fields(&self, out: &mut String, marking: &[Count]) {
        *out += "\"objects\":{";
        let left =
            self.rooms.iter().filter(|it| it.membrane.is_some() && !self.is_gone(it, marking));
        for (at, room) in left.enumerate() {
            out.extend([if at == 0 { "" } else { "," }, &room.json, ":"]);
            push_json(out, self.held(room, marking));
        }
        out.push('}');
        if let Some(room) = self
            .rooms
            .last()
            .filter(|it| it.membrane.is_none() && self.held(it, marking).next().is_some())
        {
            *out += ",\"environment\":";
            push_json(out, self.held(room, marking));
        }
    }

    pub fn push_json_step(&self, out: &mut String, step: &[(ActionId, Count)]) {
        push_json(out, step.iter().map(|&(rule, times)| (&self.rules[rule], times)));
    }
}
