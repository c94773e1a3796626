mod commands;
mod faults;
mod files;
mod threads;
