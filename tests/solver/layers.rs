//! No import in `src` points upward or runs in a circle.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// The files under `path` with their code.
fn sources(path: &Path) -> Vec<(PathBuf, String)> {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().flat_map(|entry| sources(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let code = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    vec![(path.to_owned(), code)]
}

/// The name after each `prefix`.
fn names_after<'a>(code: &'a str, prefix: &'a str) -> impl Iterator<Item = &'a str> {
    code.split(prefix)
        .skip(1)
        .filter_map(|rest| rest.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next())
}

fn src() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

#[test]
fn each_module_uses_only_those_after_it() {
    let lib = fs::read_to_string(src().join("lib.rs")).unwrap();
    let layers: Vec<_> = names_after(&lib, "\nmod ").filter(|name| src().join(name).is_dir()).collect();
    assert!(layers.len() > 10);
    for (index, layer) in layers.iter().enumerate() {
        for (path, code) in sources(&src().join(layer)) {
            for used in names_after(&code, "crate::") {
                assert!(!layers[..index].contains(&used), "{} uses {used}", path.display());
                // What the crate exports comes from the solver, and must not be a way round.
                let exported = used.is_empty() || used.starts_with(char::is_uppercase);
                assert!(!exported || !layers[..index].contains(&"solver"), "{}", path.display());
            }
        }
    }
}

#[test]
fn the_files_of_a_folder_form_no_circle() {
    let siblings = |path: &Path, code: &str| -> Vec<PathBuf> {
        names_after(code, "super::").map(|name| path.with_file_name(name).with_extension("rs")).collect()
    };
    let mut left: BTreeMap<_, _> =
        sources(&src()).into_iter().map(|(path, code)| (path.clone(), siblings(&path, &code))).collect();
    while let Some(leaf) = left.iter().find(|(_, used)| used.iter().all(|path| !left.contains_key(path))) {
        left.remove(&leaf.0.clone());
    }
    assert!(left.is_empty(), "{:#?}", left.keys());
}
