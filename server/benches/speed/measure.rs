//! The time and peak memory of a whole process.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub const MEMSYN: &str = env!("CARGO_BIN_EXE_memsyn");
pub const LAUNCH: &str = "--launch";
const TIME_OUT: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, Debug)]
pub struct Measured {
    pub seconds: f64,
    pub megabytes: f64,
    /// `None` after a time-out.
    pub status: Option<i32>,
}

impl Measured {
    pub fn time(&self) -> String {
        if self.seconds < 0.01 {
            format!("{:.1} ms", 1e3 * self.seconds)
        } else if self.seconds < 1.0 {
            format!("{:.0} ms", 1e3 * self.seconds)
        } else {
            format!("{:.2} s", self.seconds)
        }
    }
}

pub fn once(command: &[&str]) -> Measured {
    within(TIME_OUT, command)
}

/// A child inherits its parent's peak memory, so a fresh copy of this program does the measuring.
pub fn within(limit: Duration, command: &[&str]) -> Measured {
    let output = Command::new(std::env::current_exe().unwrap())
        .args([LAUNCH, &limit.as_secs().to_string()])
        .args(command)
        .output()
        .unwrap();
    let (seconds, megabytes, status) =
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("cannot run {command:?}"));
    Measured { seconds, megabytes, status }
}

/// The median of seven runs of `memsyn`, or of as many as start within two seconds.
pub fn memsyn(arguments: &[&str]) -> Measured {
    let (start, run) = (Instant::now(), |_| once(&[&[MEMSYN], arguments].concat()));
    let mut runs: Vec<Measured> =
        (0..7).take_while(|_| start.elapsed().as_secs() < 2).map(run).collect();
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    runs[runs.len() / 2]
}

/// The arguments are a time-out in seconds, and a command.
pub fn launch(arguments: &[String]) {
    let (limit, command) = (Duration::from_secs(arguments[0].parse().unwrap()), &arguments[1..]);
    let start = Instant::now();
    let mut child = Command::new(&command[0])
        .args(&command[1..])
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while child.try_wait().unwrap().is_none() && start.elapsed() < limit {
        std::thread::sleep(start.elapsed() / 500);
    }
    let seconds = start.elapsed().min(limit).as_secs_f64();
    let _ = child.kill();
    let status = child.wait().unwrap().code();
    println!("{}", serde_json::json!([seconds, peak_of_children(), status]));
}

#[cfg(unix)]
fn peak_of_children() -> f64 {
    // SAFETY: all zeros are a valid `rusage`, and the call only writes to it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage
    };
    usage.ru_maxrss as f64 * if cfg!(target_os = "macos") { 1e-6 } else { 1024e-6 }
}

#[cfg(not(unix))]
fn peak_of_children() -> f64 {
    0.0
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|it| it.ln()).sum::<f64>() / values.len() as f64).exp()
}

pub fn table(title: &str, columns: &[&str]) {
    println!("\n## {title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}
