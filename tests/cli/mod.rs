mod commands;
mod faults;
mod files;
#[cfg(unix)]
mod help;
mod outcomes;
mod running;
mod threads;
