//! TikZ output, through a real LaTeX.

use std::process::Command;

use crate::support::{example, output, run};

/// The log of a document with these pictures, which must compile.
fn compiled(pictures: &[String]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let document = format!(
        "\\documentclass{{article}}\\usepackage{{tikz}}\\begin{{document}}\n{}\\end{{document}}\n",
        pictures.join("\\newpage\n")
    );
    std::fs::write(folder.path().join("paper.tex"), &document).unwrap();
    let done = Command::new("pdflatex")
        .args(["-halt-on-error", "-no-shell-escape", "-interaction=batchmode", "paper.tex"])
        .current_dir(&folder)
        .output()
        .expect("this test needs LaTeX with TikZ; tests/run installs it");
    let log = String::from_utf8_lossy(&std::fs::read(folder.path().join("paper.log")).unwrap())
        .into_owned();
    assert!(
        done.status.success() && !log.contains("Missing character"),
        "{}",
        &log[log.find("\n!").unwrap_or(0)..]
    );
    log
}

#[test]
fn every_kind_of_block_compiles_with_names_that_are_special_in_tex() {
    let odd = r#"\\typeout{INJECTED} $ & # % ^ _ ~ } { \" < | -- ;,:] é ß λ 猫"#;
    let texts = [
        format!(
            "spec \"{odd}\" {{ \"{odd}\" -{{2*\"{odd}\", a_b}}-> q1; q1 -{{a_b}}-> q1; open q2; q1 -{{x}}-> q2 }}"
        ),
        format!(
            "net N {{ locality \"{odd}\" {{ place \"{odd}\" = 7, p = 2, q; transition \"%\": p -> 2*\"{odd}\" if q unless p }} }}"
        ),
        format!(
            "system S {{ membrane 1 {{ objects 3*\"{odd}\"; rule \"^^M\": \"{odd}\" -> \"$\" in \"{odd}\"; membrane \"{odd}\" {{}} }} }}"
        ),
    ];
    // A caption has room for only so much, so each character gets a name of its own too.
    let arcs: String = odd.split(' ').map(|it| format!("q -{{\"{it}\"}}-> \"{it}\"\n")).collect();
    let others = ["bms0", "pump", "unspanned"]
        .map(example)
        .into_iter()
        .chain([format!("spec S {{\n{arcs}}}")]);
    let mut pictures: Vec<String> =
        texts.into_iter().chain(others).map(|it| output("convert - --to tikz", &it)).collect();
    pictures.push(output("synth examples/repressor.msyn --to tikz", ""));
    pictures.push(output("explore examples/bms0.msyn --depth 2 --to tikz", ""));
    assert!(
        pictures[3].contains(r"$r_{12}\colon a \to b (c, \mathit{in}_{2}) (a, \mathit{in}_{3})$")
    );
    let log = compiled(&pictures);
    assert!(log.contains("(9 pages") && !log.contains("\nINJECTED"), "{log}");
}

#[test]
fn the_largest_pictures_compile_and_larger_ones_are_refused() {
    let chain = |states: usize| {
        format!(
            "spec S {{\n{}}}",
            (1..states).map(|at| format!("q{} -{{a}}-> q{at}\n", at - 1)).collect::<String>()
        )
    };
    let nested: String =
        (0..70).map(|at| format!("membrane m{at} {{ rule r{at}: a -> b\n")).collect();
    let texts = [chain(150), format!("system S {{\n{nested}{}}}", "}".repeat(70))];
    compiled(&texts.map(|it| output("convert - --to tikz", &it)));
    let refused = run("convert - --to tikz", &chain(151));
    assert!(refused.status == 1 && refused.stderr.contains("up to 150 nodes"), "{refused:?}");
}
