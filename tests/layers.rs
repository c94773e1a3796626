//! The layout that `docs/architecture.md` describes: imports run one way.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use crate::support::root;

/// A module may import only from the rows before its own, at each level.
const CORE: &[&str] = &[
    "limits scramble stack union_find headline text",
    "budget model",
    "linear semantics certificate syntax",
    "behaviour diagnostic synthesis",
    "document",
    "formats",
    "report",
    "fixes",
    "api",
];
const SYNTHESIS: &[&str] = &[
    "failure",
    "regions",
    "search",
    "clusters explain shrink",
    "net",
    "decide",
    "realise discovery mend",
    "repair",
];
const SERVER: &[&str] = &["memory ide", "lsp", "cli"];

type Module = Vec<String>;

/// Each file's code, without its comments and tests.
fn sources(folder: &Path, module: &[String], all: &mut BTreeMap<Module, String>) {
    for path in fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let is_head = ["mod", "lib", "main"].contains(&name.as_str());
        let own: Module = module.iter().cloned().chain((!is_head).then_some(name)).collect();
        if path.is_dir() {
            sources(&path, &own, all);
        } else {
            let text = fs::read_to_string(&path).unwrap();
            let lines = text.split("#[cfg(test)]\nmod tests").next().unwrap().lines();
            let code: Vec<&str> = lines.filter(|it| !it.trim_start().starts_with("//")).collect();
            all.insert(own, code.join("\n").replace("pub(in crate::", "pub(in "));
        }
    }
}

/// Every path that the code names, with each `{…}` of an import spelled out.
fn paths(code: &str) -> Vec<Vec<&str>> {
    let (mut paths, mut groups, mut path) = (Vec::new(), Vec::new(), Vec::new());
    for piece in code.split_inclusive(|it: char| !it.is_alphanumeric() && !"_:".contains(it)) {
        let word = piece.trim_end_matches(|it: char| !it.is_alphanumeric() && !"_:".contains(it));
        path.extend(word.split("::").filter(|it| !it.is_empty()));
        if piece.ends_with("::{") {
            groups.push(path.clone());
            continue;
        }
        paths.extend(Some(path).filter(|it| it.len() > groups.last().map_or(1, Vec::len)));
        if piece.ends_with('}') {
            groups.pop();
        }
        path = groups.last().cloned().unwrap_or_default();
    }
    paths
}

/// For each file of a crate, the others that it names.
fn imports(package: &str) -> BTreeMap<Module, BTreeSet<Module>> {
    let mut all = BTreeMap::new();
    sources(&root().join(package).join("src"), &[], &mut all);
    let target = |own: &Module, path: Vec<&str>| {
        let mut module = own.clone();
        for word in path {
            let deeper = [&module[..], &[word.to_owned()]].concat();
            match word {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                _ if all.contains_key(&deeper) => module = deeper,
                _ => break,
            }
        }
        // The root names nothing but the supported interface, which only tests use.
        Some(module).filter(|it| it != own && !it.is_empty())
    };
    let named = |own, code| paths(code).into_iter().filter_map(|it| target(own, it)).collect();
    all.iter().map(|(own, code)| (own.clone(), named(own, code))).collect()
}

#[test]
fn no_import_runs_upward() {
    let levels =
        [("core", None, CORE), ("core", Some("synthesis"), SYNTHESIS), ("server", None, SERVER)];
    let mut upward = Vec::new();
    for (package, within, rows) in levels {
        let part = |module: &Module| {
            let is_within = within.is_none() || module.first().map(String::as_str) == within;
            module.get(usize::from(within.is_some())).filter(|_| is_within).cloned()
        };
        let row = |name: &str| {
            let row = rows.iter().position(|row| row.split(' ').any(|it| it == name));
            row.unwrap_or_else(|| panic!("`{name}` has no row"))
        };
        for (file, targets) in imports(package) {
            for (own, other) in targets.iter().filter_map(|it| part(&file).zip(part(it))) {
                if own != other && row(&other) >= row(&own) {
                    upward.push(format!("{} imports {other}", file.join("/")));
                }
            }
        }
    }
    assert_eq!(upward, [""; 0]);
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    for mut left in ["core", "server"].map(imports) {
        assert!(left.values().map(BTreeSet::len).sum::<usize>() > left.len());
        // What imports nothing that is left, or is imported by nothing, is on no circle.
        loop {
            let before = left.clone();
            left.retain(|file, targets| {
                targets.iter().any(|it| before.contains_key(it))
                    && before.values().any(|it| it.contains(file))
            });
            if left.len() == before.len() {
                break;
            }
        }
        assert_eq!(left.keys().map(|it| it.join("/")).collect::<Vec<_>>(), [""; 0]);
    }
}

#[test]
fn in_synthesis_only_the_solvers_know_the_kinds_of_net() {
    let mut all = BTreeMap::new();
    sources(&root().join("core/src/synthesis"), &[], &mut all);
    all.retain(|_, code| code.contains("Semantics::"));
    assert!(!all.is_empty() && all.keys().all(|it| it[0] == "regions"), "{:?}", all.keys());
}
