//! `memsyn analyse`.

use memsyn_core::behaviour::{Growing, Halt, Law, Laws, Survey};
use memsyn_core::diagnostic::plural;
use memsyn_core::formats::Configurations;
use memsyn_core::model::{ActionId, Net, PlaceId, Semantics, Step};
use memsyn_core::report::findings::{equation, headline, path, pumping};
use memsyn_core::semantics::Machine;
use memsyn_core::syntax::print;
use serde_json::{Value, json};

use super::explore::Extent;
use super::input::Source;
use super::output::{Output, ReportFormat};
use super::status::Done;

/// The entries of one list that people are shown.
const MOST: usize = 20;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    extent: Extent,
    /// For people, or for scripts; only JSON has long lists whole
    #[arg(long, value_enum)]
    format: Option<ReportFormat>,
    #[command(flatten)]
    output: Output,
}

pub fn run(arguments: &Arguments) -> Done {
    arguments.output.spare(&arguments.source.file)?;
    let input = arguments.source.open()?;
    let ((index, net), bounds) = (input.net()?, arguments.extent.bounds());
    let (machine, survey) =
        (Machine::of(net), input.work(index, |budget| Survey::of(net, bounds, budget))?);
    let (report, mut stream) =
        (Report { net, written: Configurations::of(&machine), survey }, arguments.output.stream());
    let is_human = arguments.output.format(arguments.format) == ReportFormat::Human;
    if is_human {
        // The laws can take longer than all the rest.
        stream.text = report.of_graph();
        stream.flush()?;
    }
    let laws = input.work(index, |budget| Laws::of(net, budget))?;
    stream.text += &if is_human { report.of_laws(&laws) } else { report.scripted(&laws) };
    stream.finish()
}

struct Report<'a> {
    net: &'a Net,
    written: Configurations<'a>,
    survey: Survey,
}

/// The first few, and how many more there are.
fn listed<T>(items: &[T], total: usize, show: impl Fn(&T) -> String) -> Vec<String> {
    let more = (total > MOST).then(|| format!("and {} more", total - MOST));
    let lines: Vec<String> = items.iter().take(MOST).map(show).chain(more).collect();
    if lines.is_empty() { vec!["none".into()] } else { lines }
}

fn row((label, lines): (&str, Vec<String>)) -> String {
    format!("  {label:<12}{}\n", lines.join("\n").replace('\n', &format!("\n{:14}", "")))
}

impl Report<'_> {
    fn of_graph(&self) -> String {
        let (Self { net, survey, .. }, unknown) = (self, || vec!["not known".to_owned()]);
        let answer = |known: Option<bool>| {
            known.map_or_else(unknown, |it| vec![if it { "yes" } else { "no" }.into()])
        };
        let size = format!("{}, {}", plural(survey.states, "state"), plural(survey.arcs, "arc"));
        let graph = match &survey.stop {
            _ if survey.is_complete => size,
            Some(stop) => format!("{size} explored; {stop}"),
            None => format!("{size} within the depth"),
        };
        let bound = match survey.most_tokens() {
            Some(most) => vec![format!(
                "at most {most} {}",
                net.notation.pick("in a place", "of a kind in a membrane")
            )],
            None if survey.growing.is_empty() => unknown(),
            None => listed(&survey.growing, survey.growing.len(), |it| pumping(net, it)),
        };
        let halt = |it: &Halt| {
            let way = if it.path.is_empty() {
                "at the start".into()
            } else {
                format!("after {}", path(net, &it.path))
            };
            format!("{}\n  {way}", self.written.lines(&it.marking).join("; "))
        };
        let halting = match survey.halts == 0 && !survey.is_complete {
            true => vec!["none found".into()],
            false => listed(&survey.halting, survey.halts, halt),
        };
        let rule = |&it: &ActionId| print::name(&net.transitions[it].name).into_owned();
        let rows = [
            ("graph", vec![graph]),
            ("bound", bound),
            ("halting", halting),
            (
                "dead",
                survey
                    .dead
                    .as_ref()
                    .map_or_else(unknown, |it| vec![listed(it, it.len(), rule).join(", ")]),
            ),
            ("live", answer(survey.is_live)),
            ("reversible", answer(survey.is_reversible)),
        ];
        format!(
            "{} {}: {}\n{}",
            net.notation.word(),
            print::name(&net.name),
            headline(net, survey),
            rows.map(row).concat()
        )
    }

    fn of_laws(&self, laws: &Laws) -> String {
        let (net, names) = (self.net, print::Objects::of(self.net));
        let lawless = || match net.semantics {
            Semantics::Set => vec!["not known: the objects of a set do not add up".into()],
            Semantics::Multiset => vec!["not known: there are too many to find".into()],
        };
        let cycle = |it: &Step| print::step_with(it, |id| &net.transitions[id].name);
        let rows = [
            (
                "laws",
                laws.invariants
                    .as_ref()
                    .map_or_else(lawless, |all| listed(all, all.len(), |it| equation(&names, it))),
            ),
            (
                "cycles",
                laws.cycles.as_ref().map_or_else(lawless, |all| listed(all, all.len(), cycle)),
            ),
        ];
        rows.map(row).concat()
    }

    /// A law's total can be too large for a JSON value, so this is put together as text.
    fn scripted(&self, laws: &Laws) -> String {
        let Self { net, survey, .. } = self;
        let step = |step: &Step| -> Value {
            step.iter().map(|(it, n)| (net.transitions[it].name.clone(), n)).collect()
        };
        let steps = |steps: &[Step]| steps.iter().map(step).collect::<Value>();
        let names = |places: &[PlaceId]| {
            let mut names: Vec<&str> =
                places.iter().map(|&it| net.places[it].name.as_str()).collect();
            names.sort_unstable();
            names.dedup();
            json!(names)
        };
        let pump = |it: &Growing| json!({"names": names(&it.places), "path": steps(&it.way), "cycle": steps(&it.cycle)});
        let halt = |it: &Halt| {
            let mut fields = String::new();
            self.written.push_fields(&mut fields, &it.marking);
            format!("{{{fields},\"path\":{}}}", steps(&it.path))
        };
        let weight = |(place, weight): (PlaceId, i64)| {
            let place = &net.places[place];
            json!({"membrane": (!place.is_outside).then(|| net.membranes.name(place.home)), "name": place.name, "weight": weight})
        };
        let law = |it: &Law| {
            format!(
                "{{\"weights\":{},\"total\":{}}}",
                it.weights.iter().map(weight).collect::<Value>(),
                it.total
            )
        };
        let array = |items: Vec<String>| format!("[{}]", items.join(","));
        let head = json!({
            "complete": survey.is_complete, "states": survey.states, "arcs": survey.arcs,
            "bounded": survey.is_bounded(), "most_tokens": survey.most_tokens(),
            "unbounded": names(&survey.unbounded()), "pumps": survey.growing.iter().map(pump).collect::<Value>(),
            "dead": survey.dead.as_ref().map(|all| all.iter().map(|&it| net.transitions[it].name.as_str()).collect::<Value>()),
            "live": survey.is_live, "reversible": survey.is_reversible, "cycles": laws.cycles.as_deref().map(steps),
        })
        .to_string();
        let invariants = laws
            .invariants
            .as_ref()
            .map_or("null".into(), |all| array(all.iter().map(law).collect()));
        let halting = array(survey.halting.iter().map(halt).collect());
        format!("{},\"halting\":{halting},\"invariants\":{invariants}}}\n", &head[..head.len() - 1])
    }
}
