//! Runs for people: one as a table with a column for each membrane, and many as a summary.

use std::fmt::Write;

use memsyn_core::behaviour::Simulation;
use memsyn_core::diagnostic::plural;
use memsyn_core::formats::Configurations;

use super::log::{Log, Tally};

/// The rows whose columns are lined up before any is written. Later ones can only widen them.
const PAGE: usize = 1_000;

pub struct Table<'a> {
    written: &'a Configurations<'a>,
    is_summary: bool,
    /// The page's cells end to end, and where each ends.
    cells: String,
    ends: Vec<usize>,
    widths: Vec<usize>,
}

impl<'a> Table<'a> {
    pub fn new(written: &'a Configurations, is_summary: bool) -> Self {
        Self {
            written,
            is_summary,
            cells: String::new(),
            ends: Vec::new(),
            widths: vec![0; 2 + written.rooms.len()],
        }
    }

    fn cell(&mut self, fill: impl FnOnce(&mut String)) {
        fill(&mut self.cells);
        self.ends.push(self.cells.len());
    }

    fn write_page(&mut self, out: &mut String) {
        let starts = std::iter::once(0).chain(self.ends.iter().copied());
        let cells = starts.zip(&self.ends).map(|(start, &end)| &self.cells[start..end]);
        let cells = cells.map(|it| (it, it.chars().count())).zip((0..self.widths.len()).cycle());
        cells
            .clone()
            .for_each(|((_, width), column)| self.widths[column] = self.widths[column].max(width));
        let blanks = " ".repeat(2 + self.widths.iter().max().unwrap_or(&0));
        for ((text, width), column) in cells {
            out.extend([text, &blanks[..self.widths[column] - width + 2]]);
            if column + 1 == self.widths.len() {
                out.truncate(out.trim_end_matches(' ').len());
                out.push('\n');
            }
        }
        self.cells.clear();
        self.ends.clear();
    }
}

impl Log for Table<'_> {
    fn begin(&mut self, out: &mut String, _: u64, run: &Simulation) {
        let rooms = &self.written.rooms;
        let titles = rooms.iter().map(|it| if rooms.len() == 1 { "objects" } else { &it.name });
        for title in ["step", "fired"]
            .into_iter()
            .chain(titles)
            .filter(|_| !self.is_summary)
            .collect::<Vec<_>>()
        {
            self.cell(|cell| *cell += title);
        }
        self.step(out, run);
    }

    fn step(&mut self, out: &mut String, run: &Simulation) {
        if self.is_summary {
            return;
        }
        let written = self.written;
        self.cell(|cell| _ = write!(cell, "{}", run.steps));
        self.cell(|cell| written.push_step(cell, &run.fired));
        for room in &written.rooms {
            self.cell(|cell| match written.is_gone(room, &run.marking) {
                true => *cell += "(dissolved)",
                false => written.push_contents(cell, room, &run.marking),
            });
        }
        if self.ends.len() >= PAGE * self.widths.len() {
            self.write_page(out);
        }
    }

    fn end(&mut self, out: &mut String, run: &Simulation, has_halted: bool) {
        if !self.is_summary {
            self.write_page(out);
            let how = if has_halted { "halted" } else { "still running" };
            let _ = writeln!(out, "{how} after {}", plural(run.steps as usize, "step"));
        }
    }

    fn finish(&mut self, out: &mut String, tally: &Tally) {
        if self.is_summary {
            let (runs, ways) =
                (plural(tally.runs as usize, "run"), plural(tally.halting.len(), "configuration"));
            let _ = writeln!(out, "{} of {runs} halted, in {ways}", tally.runs - tally.unhalted());
            let ends = tally.halting.iter().map(|it| (it.1, self.written.lines(&it.0).join("; ")));
            let width = tally.runs.to_string().len();
            for (count, what) in
                ends.chain([(tally.unhalted(), "still running".into())]).filter(|it| it.0 > 0)
            {
                let _ = writeln!(
                    out,
                    "{count:width$} {:5.1}%  {what}",
                    100.0 * count as f64 / tally.runs as f64
                );
            }
        }
    }
}
