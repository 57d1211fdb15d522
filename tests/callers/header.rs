//! The wrappers' constants agree with the header.

use std::collections::BTreeMap;
use std::fs;

const HEADER: &str = "include/cmvroots.h";

fn read(path: &str) -> String {
    fs::read_to_string(path).unwrap()
}

/// The pairs of name and value on the lines of `text` that start with `prefix`.
fn constants(text: &str, prefix: &str) -> BTreeMap<String, i64> {
    let pair = |line: &str| {
        let mut words = line.trim().strip_prefix(prefix)?.split([' ', '=']).filter(|word| !word.is_empty());
        Some((words.next()?.to_owned(), words.next()?.parse().ok()?))
    };
    text.lines().filter_map(pair).collect()
}

#[test]
fn the_fortran_constants_are_those_of_the_header() {
    let expected = constants(&read(HEADER), "#define ");
    assert!(expected.len() >= 25);
    assert_eq!(constants(&read("bindings/fortran/cmvroots.f90"), "integer, parameter, public ::"), expected);
}

#[test]
fn the_julia_constants_are_those_of_the_header() {
    let (source, mut found) = (read("bindings/julia/src/CMVRoots.jl"), BTreeMap::new());
    for (table, prefix) in [
        ("OPTIONS", "OPT_"),
        ("METHODS", "METHOD_"),
        ("BASES", "BASIS_"),
        ("STATISTICS", "STAT_"),
        ("CURVES", "CURVE_"),
        ("SIDES", "SIDE_"),
        ("SIZES", ""),
        ("STATUSES", ""),
    ] {
        let entries = source.split_once(&format!("const {table} = (")).unwrap().1.split_once(')').unwrap().0;
        for (name, value) in constants(&entries.replace(',', "\n"), "") {
            let prefix = if value < 0 { "ERR_" } else { prefix };
            found.insert(format!("CMV_{prefix}{}", name.to_uppercase()), value);
        }
    }
    assert_eq!(found, constants(&read(HEADER), "#define "));
}

#[test]
fn the_manifests_agree_on_the_version() {
    for manifest in ["fpm.toml", "bindings/julia/Project.toml"] {
        assert!(
            read(manifest).contains(concat!("version = \"", env!("CARGO_PKG_VERSION"), "\"")),
            "{manifest}"
        );
    }
}
