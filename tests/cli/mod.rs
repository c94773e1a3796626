mod commands;
mod faults;
mod files;
mod running;
mod threads;
