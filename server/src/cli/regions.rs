//! `memsyn regions`.

use memsyn_core::diagnostic::{Code, Diagnostic, plural};
use memsyn_core::model::{Semantics, Spec};
use memsyn_core::syntax::print;
use memsyn_core::synthesis::{Ray, compatible_rays};
use serde_json::json;

use super::console::warn;
use super::input::Source;
use super::output::{Output, ReportFormat};
use super::status::Done;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// For people, or for scripts
    #[arg(long, value_enum)]
    format: Option<ReportFormat>,
    #[command(flatten)]
    output: Output,
}

pub fn run(arguments: &Arguments) -> Done {
    arguments.output.spare(&arguments.source.file)?;
    let input = arguments.source.open()?;
    let (index, spec) = input.spec(&[])?;
    if spec.semantics == Semantics::Set {
        let map = &input.document.blocks[index].map;
        let boolean = Diagnostic::new(
            Code::Unsupported,
            map.semantics.unwrap_or(map.name),
            "Boolean regions form no cone, so they have no rays",
        );
        return Err(input.complain(&[
            boolean.hint("`memsyn synth --to net` shows the regions that the spec needs")
        ]));
    }
    if !spec.require.is_any() {
        warn("the rays are those of all regions, whatever the class", None);
    }
    let spec = &Spec { states: spec.distinct_names(), ..spec.clone() };
    let rays = input.work(index, |budget| compatible_rays(spec, budget))?;
    let text = match arguments.output.format(arguments.format) {
        ReportFormat::Human => {
            let entries: String =
                rays.iter().enumerate().map(|(at, ray)| human(spec, at + 1, ray)).collect();
            format!("{entries}{}\n", plural(rays.len(), "compatible generating ray"))
        }
        ReportFormat::Json => format!(
            "{{\"regions\":[{}]}}\n",
            rays.iter().map(|ray| scripted(spec, ray)).collect::<Vec<_>>().join(",")
        ),
    };
    arguments.output.write(text.as_bytes())
}

/// σ, ι and ω by name, without zeros. The numbers may be of any size, so they are text.
fn parts<'a>(spec: &'a Spec, ray: &Ray) -> [(&'static str, Vec<(&'a str, String)>); 3] {
    let tokens = spec
        .states
        .iter()
        .zip(&ray.tokens)
        .map(|(state, count)| (state.as_str(), count.to_string()));
    let [gives, takes] = [&ray.gives, &ray.takes].map(|side| {
        side.iter()
            .map(|(id, count)| (spec.actions[*id].name.as_str(), count.to_string()))
            .collect()
    });
    [
        ("tokens", tokens.filter(|entry| entry.1 != "0").collect()),
        ("gives", gives),
        ("takes", takes),
    ]
}

fn human(spec: &Spec, number: usize, ray: &Ray) -> String {
    let line = |(label, entries): (&str, Vec<(&str, String)>)| {
        let entries: Vec<String> =
            entries.iter().map(|(name, count)| format!("{}={count}", print::id(name))).collect();
        format!("  {label:<7}{}\n", if entries.is_empty() { "-".into() } else { entries.join(" ") })
    };
    let home = print::id(spec.membranes.name(ray.home));
    format!(
        "region {number} in {} {home}\n{}\n",
        spec.membranes.word(),
        parts(spec, ray).map(line).concat()
    )
}

fn scripted(spec: &Spec, ray: &Ray) -> String {
    let field = |(label, entries): (&str, Vec<(&str, String)>)| {
        let entries: Vec<String> =
            entries.iter().map(|(name, count)| format!("{}:{count}", json!(name))).collect();
        format!(",\"{label}\":{{{}}}", entries.join(","))
    };
    format!(
        "{{\"membrane\":{}{}}}",
        json!(spec.membranes.name(ray.home)),
        parts(spec, ray).map(field).concat()
    )
}
