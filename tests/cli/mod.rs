mod commands;
mod files;
mod threads;
