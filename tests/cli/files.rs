//! Reading and writing files without losing anything.

use std::fs;
use std::process::{Command, Stdio};

use crate::support::{MEMSYN, example, root, run, run_in};

#[test]
fn a_failed_run_leaves_the_old_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out.pnml");
    fs::write(&out, "old").unwrap();
    assert_eq!(run_in(folder.path(), "synth - -o out.pnml", &example("siblings")).status, 1);
    assert_eq!(fs::read_to_string(&out).unwrap(), "old");
    assert_eq!(run_in(folder.path(), "synth - -o out.pnml", &example("pump")).status, 0);
    assert!(fs::read_to_string(&out).unwrap().starts_with("<?xml"));
    assert_eq!(run_in(folder.path(), "synth - -o nowhere/out.msyn", &example("pump")).status, 2);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn fmt_keeps_the_encoding_and_the_line_ends() {
    let folder = tempfile::tempdir().unwrap();
    let utf16 = |text: &str| {
        format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>()
    };
    let legacy = |text: &str| text.chars().map(|it| it as u8).collect::<Vec<u8>>();
    for encode in [&utf16 as &dyn Fn(&str) -> Vec<u8>, &legacy] {
        fs::write(folder.path().join("a.msyn"), encode("spec S{\r\ninitial é}")).unwrap();
        assert_eq!(run_in(folder.path(), "fmt a.msyn", "").status, 0);
        assert_eq!(
            fs::read(folder.path().join("a.msyn")).unwrap(),
            encode("spec S {\r\n  initial é\r\n}\r\n")
        );
    }
}

#[cfg(unix)]
#[test]
fn fmt_writes_through_a_link_and_keeps_the_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (real, link) = (folder.path().join("real.msyn"), folder.path().join("link.msyn"));
    fs::write(&real, "spec S{initial q}").unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&real, &link).unwrap();
    assert_eq!(run_in(folder.path(), "fmt link.msyn", "").status, 0);
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&real).unwrap(), "spec S { initial q }\n");
    assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(unix)]
#[test]
fn a_hard_link_stays_one_file() {
    let folder = tempfile::tempdir().unwrap();
    let [one, other] = ["one.msyn", "other.msyn"].map(|it| folder.path().join(it));
    fs::write(&one, "").unwrap();
    fs::hard_link(&one, &other).unwrap();
    for untidy in ["spec S{initial q}", "spec    S   {   initial    q   }\n\n\n"] {
        fs::write(&one, untidy).unwrap();
        assert_eq!(run_in(folder.path(), "fmt one.msyn", "").status, 0);
        assert_eq!(fs::read_to_string(&other).unwrap(), "spec S { initial q }\n");
    }
    assert_eq!(run_in(folder.path(), "synth one.msyn -o other.msyn", "").status, 2);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

/// Only the superuser can give a file away. For anyone else, this tests that their own stays theirs.
#[cfg(unix)]
#[test]
fn a_file_keeps_its_owner() {
    use std::os::unix::fs::{MetadataExt, chown};
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.msyn");
    fs::write(&file, "spec S{initial q}").unwrap();
    let _ = chown(&file, Some(1234), Some(4321));
    let owner = || fs::metadata(&file).map(|it| (it.uid(), it.gid())).unwrap();
    let before = owner();
    assert_eq!(run_in(folder.path(), "fmt a.msyn", "").status, 0);
    assert_eq!(
        (owner(), fs::read_to_string(&file).unwrap()),
        (before, "spec S { initial q }\n".into())
    );
}

#[cfg(unix)]
#[test]
fn a_dangling_link_is_written_through_and_a_circle_of_links_refused() {
    use std::os::unix::fs::symlink;
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::create_dir(path("sub")).unwrap();
    for (link, target) in
        [("out.msyn", "sub/next"), ("sub/next", "real"), ("loop.msyn", "loop.msyn")]
    {
        symlink(target, path(link)).unwrap();
    }
    assert_eq!(run_in(folder.path(), "synth - -o out.msyn", &example("pump")).status, 0);
    assert!(fs::read_to_string(path("sub/real")).unwrap().starts_with("system"));
    assert_eq!(run_in(folder.path(), "synth - -o loop.msyn", &example("pump")).status, 2);
    assert!(["out.msyn", "sub/next", "loop.msyn"].iter().all(|it| path(it).is_symlink()));
}

#[test]
fn the_examples_are_formatted() {
    for file in fs::read_dir(root().join("examples")).unwrap() {
        assert_eq!(
            run(&format!("fmt --check examples/{}", file.unwrap().file_name().display()), "")
                .status,
            0
        );
    }
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(MEMSYN);
    let done = command
        .args(["explore", "examples/bms0.msyn", "--depth", "3"])
        .current_dir(root())
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!((done.status.code(), done.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_file_past_the_size_limit_is_refused_unread() {
    let folder = tempfile::tempdir().unwrap();
    fs::File::create(folder.path().join("huge.msyn")).unwrap().set_len(300 << 20).unwrap();
    let done = run_in(folder.path(), "check huge.msyn", "");
    assert!(done.status == 2 && done.stderr.contains("larger than 256 MiB"), "{done:?}");
}

#[test]
fn a_result_does_not_replace_its_own_input() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.msyn"), example("pump")).unwrap();
    for command in ["check", "synth", "explore", "regions"] {
        assert_eq!(run_in(folder.path(), &format!("{command} a.msyn -o ./a.msyn"), "").status, 2);
    }
    assert_eq!(fs::read_to_string(folder.path().join("a.msyn")).unwrap(), example("pump"));
}
