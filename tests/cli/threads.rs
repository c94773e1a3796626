//! The number of threads changes no output.

use std::process::Command;

use crate::support::{MEMSYN, output};

/// Its graph is large enough for goals to be pursued side by side, and for a shared replay.
#[test]
fn a_result_is_the_same_for_any_number_of_threads() {
    let philosopher = |k: usize| {
        let next = (k + 1) % 10;
        format!(
            "objects think{k}, fork{k}; rule left{k}: think{k}, fork{k} -> wait{k}
            rule right{k}: wait{k}, fork{next} -> eat{k}; rule done{k}: eat{k} -> think{k}, fork{k}, fork{next}\n"
        )
    };
    let system =
        format!("system Table {{ mode seq\n{}}}", (0..10).map(philosopher).collect::<String>());
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, output("explore -", &system)).unwrap();
    let [alone, pair, many] = ["1", "2", "7"].map(|threads| {
        let mut command = Command::new(MEMSYN);
        let done = command
            .arg("synth")
            .arg(file.path())
            .env("RAYON_NUM_THREADS", threads)
            .output()
            .unwrap();
        assert!(done.status.success(), "{done:?}");
        done.stdout
    });
    assert!(alone == pair && pair == many);
}
