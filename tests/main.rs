//! End to end: the real binary on the command line, over the protocol, and in Neovim.

mod cli;
mod docs;
mod latex;
mod layers;
mod lsp;
mod neovim;
mod released;
mod support;
