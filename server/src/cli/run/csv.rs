//! Runs as a table of counts.

use std::fmt::Write;

use memsyn_core::behaviour::Simulation;
use memsyn_core::formats::Configurations;
use memsyn_core::model::{Net, PlaceId};

use super::log::Log;

pub struct Csv {
    /// Until it is written.
    header: Option<String>,
    columns: Vec<PlaceId>,
    /// With several runs, each row begins with the seed of its own.
    seed: Option<u64>,
}

impl Csv {
    pub fn new(net: &Net, written: &Configurations, has_several: bool) -> Self {
        let places =
            written.rooms.iter().flat_map(|room| room.places.iter().map(move |&it| (room, it)));
        let titles: String = places
            .clone()
            .map(|(room, it)| field(&format!("{}.{}", room.name, net.places[it].name)))
            .collect();
        let header = format!("{}step{titles}\n", if has_several { "seed," } else { "" });
        Self {
            header: Some(header),
            columns: places.map(|it| it.1).collect(),
            seed: has_several.then_some(0),
        }
    }
}

/// With its comma. A spreadsheet must not take it for a formula.
fn field(title: &str) -> String {
    let guard = if title.starts_with(['=', '+', '-', '@', '\t']) { "'" } else { "" };
    match title.contains([',', '"', '\n', '\r']) {
        true => format!(",\"{guard}{}\"", title.replace('"', "\"\"")),
        false => format!(",{guard}{title}"),
    }
}

impl Log for Csv {
    fn begin(&mut self, out: &mut String, seed: u64, run: &Simulation) {
        out.extend(self.header.take());
        self.seed = self.seed.map(|_| seed);
        self.step(out, run);
    }

    fn step(&mut self, out: &mut String, run: &Simulation) {
        self.seed.iter().for_each(|seed| _ = write!(out, "{seed},"));
        let _ = write!(out, "{}", run.steps);
        self.columns.iter().for_each(|&it| _ = write!(out, ",{}", run.marking[it]));
        out.push('\n');
    }
}
