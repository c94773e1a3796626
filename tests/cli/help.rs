//! What helps with typing a command: its examples, and the shell's completions.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::support::{MEMSYN, output, root};

fn bash(folder: &Path, script: &str) -> String {
    let ours = Path::new(MEMSYN).parent().unwrap().display();
    let done = Command::new("bash")
        .args(["-o", "pipefail", "-c", script])
        .env("PATH", format!("{ours}:{}", std::env::var("PATH").unwrap()))
        .current_dir(folder)
        .stdin(Stdio::null())
        .output()
        .unwrap();
    // The server reports that its client left without a word.
    assert!(done.status.success() || script == "memsyn lsp", "{script}: {done:#?}");
    String::from_utf8(done.stdout).unwrap()
}

#[test]
fn every_command_has_examples_that_work() {
    let folder = tempfile::tempdir().unwrap();
    bash(folder.path(), &format!("cp '{}'/examples/* .", root().display()));
    let help = output("--help", "");
    let listed = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    let commands = listed.lines().filter_map(|it| it.strip_prefix("  ")?.split(' ').next());
    let commands: Vec<&str> = commands.filter(|it| !matches!(*it, "" | "help")).collect();
    assert!(commands.contains(&"synth") && commands.contains(&"completions"));
    for command in commands {
        let help = output(&format!("{command} --help"), "");
        let examples = help.split("Examples:\n").nth(1).unwrap().lines().map(str::trim);
        let examples: Vec<&str> = examples.filter(|it| !it.starts_with('#')).collect();
        assert!(!examples.is_empty(), "{command}");
        for example in examples {
            assert!(example.contains(&format!("memsyn {command}")), "{example}");
            bash(folder.path(), example);
        }
    }
}

#[test]
fn bash_completes_commands_flags_and_values() {
    let offered = |words: &[&str]| {
        let (line, at) = (words.join(" "), words.len() - 1);
        let script = format!(
            "source <(memsyn completions bash); COMP_WORDS=({line}); COMP_CWORD={at}
             _memsyn memsyn {} {}; echo ${{COMPREPLY[*]}}",
            words[at],
            words[at - 1]
        );
        bash(&root(), &script)
    };
    assert_eq!(offered(&["memsyn", "sy"]), "synth\n");
    assert_eq!(offered(&["memsyn", "synth", "--mi"]), "--minimal\n");
    assert_eq!(offered(&["memsyn", "repair", "--by", "gr"]), "grow\n");
    for shell in ["zsh", "fish", "powershell", "elvish"] {
        assert!(output(&format!("completions {shell}"), "").contains("max-states"), "{shell}");
    }
}
