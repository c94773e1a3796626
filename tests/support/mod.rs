pub mod client;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const MEMSYN: &str = env!("CARGO_BIN_EXE_memsyn");

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

pub fn example(name: &str) -> String {
    std::fs::read_to_string(root().join(format!("examples/{name}.msyn"))).unwrap()
}

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// Runs in `folder`. `arguments` are split at spaces.
pub fn run_in(folder: &Path, arguments: &str, input: &str) -> Run {
    let mut command = Command::new(MEMSYN);
    command.args(arguments.split_whitespace()).current_dir(folder).env("NO_COLOR", "1");
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A command that reads no input may be gone already.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let done = child.wait_with_output().unwrap();
    let [stdout, stderr] = [done.stdout, done.stderr].map(|it| String::from_utf8(it).unwrap());
    Run { status: done.status.code().unwrap(), stdout, stderr }
}

pub fn run(arguments: &str, input: &str) -> Run {
    run_in(&root(), arguments, input)
}

/// The output of a command that must succeed.
#[track_caller]
pub fn output(arguments: &str, input: &str) -> String {
    let done = run(arguments, input);
    assert_eq!(done.status, 0, "{arguments}: {done:#?}");
    done.stdout
}

/// A small spec whose analysis takes as long as its budget lasts: the border of its one state has
/// millions of steps.
pub fn endless_spec() -> String {
    let step = |left_out: usize| {
        (0..60)
            .filter(|it| it / 2 != left_out)
            .map(|it| format!("a{it}"))
            .collect::<Vec<_>>()
            .join(", ")
    };
    format!(
        "spec Endless {{\n  mode max\n{}}}\n",
        (0..30).map(|at| format!("  q0 -{{{}}}-> r{at}\n", step(at))).collect::<String>()
    )
}
