//! Scalable membrane systems, and their graphs with the states and arcs in shuffled order.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fastrand::Rng;
use memsyn_core::budget::Budget;
use memsyn_core::document::Model;
use memsyn_core::formats::{Format, ReadOptions, Target, read, write};
use memsyn_core::model::{Membranes, Net, Spec, StateId};
use memsyn_core::semantics::{Bounds, explore};

/// `name` is a family, a size and a mode, as in `bits 14 seq`.
pub fn system(name: &str) -> String {
    let [family, size, mode] = name.split(' ').collect::<Vec<_>>()[..] else { panic!("{name}") };
    let n: usize = size.parse().unwrap();
    let each = |line: &dyn Fn(usize, usize) -> String| {
        (0..n).map(|k| line(k, (k + 1) % n) + "\n").collect::<String>()
    };
    let body = match family {
        // Independent switches.
        "bits" => each(&|k, _| format!("objects off{k}; rule set{k}: off{k} -> on{k}; rule clear{k}: on{k} -> off{k}")),
        "philosophers" => each(&|k, next| {
            format!(
                "objects think{k}, fork{k}; rule left{k}: think{k}, fork{k} -> wait{k}; rule right{k}: wait{k}, fork{next} -> eat{k}
                rule done{k}: eat{k} -> think{k}, fork{k}, fork{next}"
            )
        }),
        // Four molecules sink through nested membranes, change, and rise again.
        "onion" => (1..n).rev().fold(format!("membrane {n} {{ rule turn: down -> up out }}"), |inner, k| {
            let rise = if k > 1 { format!("rule rise{k}: up -> up out") } else { "rule renew: up -> down".into() };
            format!("membrane {k} {{ objects {}*down; rule sink{k}: down -> down in {}; {rise}\n{inner} }}", u8::from(k <= 4), k + 1)
        }),
        // Cells compete for the food of the skin around them.
        "tissue" => {
            let cells = each(&|k, _| {
                format!(
                    "rule feed{k}: food -> food in c{k}
                    membrane c{k} {{ rule bind{k}: 2*food -> pair; rule split{k}: pair -> 2*food out; rule leak{k}: food -> food out }}"
                )
            });
            format!("membrane skin {{ objects 4*food\n{cells}}}")
        }
        // Few states, and many unknowns.
        "ring" => "objects at0\n".to_owned() + &each(&|k, next| format!("rule move{k}: at{k} -> at{next}")),
        "chain" => "objects at0\n".to_owned() + &each(&|k, _| format!("rule move{k}: at{k} -> at{}", k + 1)),
        // The skin lends its one token to any of its cells.
        "star" => {
            let cells = each(&|k, _| format!("rule lend{k}: q -> p in c{k}; membrane c{k} {{ rule yield{k}: p -> q out }}"));
            format!("membrane skin {{ objects q\n{cells}}}")
        }
        _ => panic!("{name}"),
    };
    format!("system Source {{ mode {mode}\n{body}\n}}\n")
}

pub fn net(text: &str) -> Arc<Net> {
    read(text.into(), Format::Msyn, ReadOptions { name: "", mode: None }).blocks[0]
        .net()
        .unwrap()
        .clone()
}

pub fn shuffled(name: &str) -> Spec {
    let (mut spec, rng) = (
        explore(&net(&system(name)), Bounds::default(), &Budget::default()).unwrap(),
        &mut Rng::with_seed(1),
    );
    let mut order: Vec<StateId> = (0..spec.states.len() as u32).map(StateId).collect();
    rng.shuffle(&mut order);
    rng.shuffle(&mut spec.arcs);
    spec.initial = order[spec.initial];
    spec.arcs
        .iter_mut()
        .for_each(|arc| (arc.source, arc.target) = (order[arc.source], order[arc.target]));
    spec
}

/// With one arc removed or retargeted, and every state still reachable.
pub fn slipped(spec: &Spec, retarget: bool, seed: u64) -> Option<Spec> {
    let (mut spec, rng) = (spec.clone(), &mut Rng::with_seed(seed));
    let arc = rng.usize(..spec.arcs.len());
    if retarget {
        spec.arcs[arc].target = StateId(rng.u32(..spec.states.len() as u32));
    } else {
        spec.arcs.remove(arc);
    }
    (!spec.reachable().contains(&false)).then_some(spec)
}

pub struct Specs {
    folder: PathBuf,
}

impl Specs {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.into() }
    }

    pub fn save_text(&self, name: &str, text: &str) -> String {
        let path = self.folder.join(name);
        std::fs::write(&path, text).unwrap();
        path.to_str().unwrap().into()
    }

    /// For APT, all actions are in one location.
    pub fn save(&self, spec: &Spec, format: Format) -> String {
        let mut spec = spec.clone();
        if format == Format::Apt {
            spec.membranes = Membranes::default();
            spec.actions.iter_mut().for_each(|action| action.home = Some(Default::default()));
        }
        let text = write(&Model::Spec(Arc::new(spec)), Target::Text(format)).unwrap().text;
        self.save_text(&format!("spec.{}", format.name()), &text)
    }
}
