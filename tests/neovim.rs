//! A second real editor.

use std::process::Command;

use crate::support::{MEMSYN, root};

#[test]
fn neovim_shows_a_diagnostic_and_a_hover_and_applies_a_fix() {
    let home = tempfile::tempdir().unwrap();
    let file = home.path().join("my café.msyn");
    std::fs::copy(root().join("examples/inseparable.msyn"), &file).unwrap();
    // The set-up is the one in the manual.
    let manual = std::fs::read_to_string(root().join("docs/editors.md")).unwrap();
    std::fs::write(
        home.path().join("init.lua"),
        manual.split("```lua\n").nth(1).unwrap().split("```").next().unwrap(),
    )
    .unwrap();
    let path = std::env::var_os("PATH").unwrap_or_default();
    let folders = std::path::Path::new(MEMSYN)
        .parent()
        .map(Into::into)
        .into_iter()
        .chain(std::env::split_paths(&path));
    let done = Command::new("nvim")
        .args([
            "--headless",
            "-n",
            "-i",
            "NONE",
            "-u",
            "init.lua",
            "-c",
            "lua dofile(vim.env.SCRIPT)",
        ])
        .arg(&file)
        .current_dir(&home)
        .env("SCRIPT", root().join("tests/neovim.lua"))
        .env("PATH", std::env::join_paths(folders).unwrap())
        .envs(["XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME"].map(|name| (name, home.path())))
        .output()
        .expect("this test needs Neovim; tests/run installs it");
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    assert!(std::fs::read_to_string(file).unwrap().contains("afterB -{a}-> left"));
}
