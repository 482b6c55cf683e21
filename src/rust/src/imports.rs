//! Tests that imports run one way, by reading the `use` lines outside tests.
//!
//! Among the files and folders of any one folder, none may lead back to itself. A folder imports
//! what any of its files does. A `mod.rs` counts as one of its folder's files, but for the names
//! that it only passes on with `pub use`, which belong to the file that defines them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Each file's text, by the path of its module, such as `crate::fit::tree`.
type Sources = BTreeMap<String, String>;
type Links = BTreeSet<(String, String)>;

fn read(path: &Path, module: String, sources: &mut Sources) {
    if path.is_file() {
        sources.insert(module, fs::read_to_string(path).unwrap());
        return;
    }
    for entry in fs::read_dir(path).unwrap() {
        let path = entry.unwrap().path();
        match path.file_stem().unwrap().to_str().unwrap() {
            _ if path.is_file() && path.extension().is_none_or(|ending| ending != "rs") => {}
            "imports" | "testing" | "tests" => {}
            "lib" | "mod" => read(&path, module.clone(), sources),
            name => read(&path, format!("{module}::{name}"), sources),
        }
    }
}

/// The full path of each name in the statements that start with `keyword`.
fn paths(module: &str, keyword: &str, sources: &Sources) -> Vec<String> {
    let code = sources[module].split("\nmod tests {").next().unwrap();
    let mut paths = Vec::new();
    for (start, _) in code.match_indices(keyword) {
        if !code[..start].rsplit('\n').next().unwrap().trim().is_empty() {
            continue;
        }
        let statement = code[start + keyword.len()..].split(';').next().unwrap();
        let (stem, names) = statement.split_once('{').unwrap_or(("", statement));
        assert!(!names.contains('{'), "{module} should not nest braces in a `use`");
        for name in names.split([',', '}']).filter_map(|name| name.split_whitespace().next()) {
            let mut path: Vec<&str> = module.split("::").collect();
            for part in stem.split_terminator("::").chain(name.split("::")) {
                match part {
                    "crate" => path.truncate(1),
                    "super" => path.truncate(path.len() - 1),
                    "self" => {}
                    _ => path.push(part),
                }
            }
            paths.push(path.join("::"));
        }
    }
    paths
}

/// The module that defines what `path` names. For another crate's name, that is the importer.
fn home(path: &str, sources: &Sources) -> String {
    if sources.contains_key(path) {
        return path.into();
    }
    let (parent, name) = path.rsplit_once("::").unwrap();
    let passed_on =
        if sources.contains_key(parent) { paths(parent, "pub use ", sources) } else { Vec::new() };
    let origin = passed_on.iter().find(|origin| origin.rsplit("::").next() == Some(name));
    home(origin.map_or(parent, String::as_str), sources)
}

/// The two modules as seen from the folder that holds both.
fn siblings(from: &str, to: &str) -> (String, String) {
    let shared = from.split("::").zip(to.split("::")).take_while(|(a, b)| a == b).count();
    let outer = |module: &str| {
        module.split("::").chain(["mod"]).take(shared + 1).collect::<Vec<_>>().join("::")
    };
    (outer(from), outer(to))
}

/// The imports that lie on a cycle, or lead from one to another.
fn cyclic_imports(sources: &Sources) -> Links {
    let mut links = Links::new();
    for module in sources.keys() {
        let homes = paths(module, "use ", sources).into_iter().map(|path| home(&path, sources));
        links.extend(homes.filter(|home| home != module).map(|home| siblings(module, &home)));
    }
    loop {
        let before = links.clone();
        links.retain(|(from, to)| {
            before.iter().any(|link| link.1 == *from) && before.iter().any(|link| link.0 == *to)
        });
        if links == before {
            return links;
        }
    }
}

fn sources() -> Sources {
    let mut sources = Sources::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), "crate".into(), &mut sources);
    sources
}

#[test]
fn imports_run_one_way() {
    assert_eq!(cyclic_imports(&sources()), Links::new());
}

#[test]
fn a_cycle_is_found_between_files_between_folders_and_through_a_parent() {
    for (module, import) in [
        ("crate::numeric::strip", "use super::linalg::cholesky;"),
        ("crate::numeric::order", "use crate::data::{\n    labels,\n};"),
        ("crate::neighbours::block", "use super::NeighbourLists;"),
        ("crate::fit::mixture::gate", "use super::Mixture;"),
    ] {
        let mut sources = sources();
        sources.get_mut(module).unwrap().insert_str(0, &format!("{import}\n"));
        assert!(!cyclic_imports(&sources).is_empty(), "{module}: {import}");
    }
}
