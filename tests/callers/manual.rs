//! Every block of C, C++, Fortran, Julia and Python in the docs is a program that runs.
//!
//! A word after the language names a library that the block links, or `object` for a block that
//! is only compiled.

use crate::tools::*;
use std::fs;

#[test]
fn the_code_in_the_docs_runs() {
    let pages = fs::read_dir(source("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut blocks = 0;
    for page in
        pages.chain([source("README.md")]).filter(|page| page.extension().is_some_and(|end| end == "md"))
    {
        let text = fs::read_to_string(&page).unwrap();
        for (index, block) in text.split("```").enumerate().skip(1).step_by(2) {
            let (tags, code) = block.split_once('\n').unwrap();
            let name = format!("{} block {}", page.file_name().unwrap().display(), index / 2 + 1);
            blocks += usize::from(check(&name, tags, code));
        }
    }
    assert!(blocks >= 2, "the plain C blocks are never skipped");
}

/// Tells whether the block was checked.
fn check(name: &str, tags: &str, code: &str) -> bool {
    let (language, extra) = tags.split_once(' ').unwrap_or((tags, ""));
    let (extension, mut tool) = match language {
        "c" => ("c", c_compiler(false)),
        "cpp" if have(&compiler_path(true).to_string_lossy(), name) => ("cpp", c_compiler(true)),
        "fortran" if have("gfortran", name) => ("f90", fortran_compiler()),
        "julia" if have("julia", name) => ("jl", julia()),
        "python" if let Some(python) = python(python_needs(code), name) => ("py", python),
        _ => return false,
    };
    let directory = scratch(name);
    let file = directory.join("block").with_extension(extension);
    fs::write(&file, code).unwrap();
    let library = format!("-l{extra}");
    match (language, extra) {
        ("julia" | "python", _) => run(tool.arg(file)),
        (_, "object") => run(tool.current_dir(directory).arg("-c").arg(file)),
        (_, "") => run(&mut installed(build(tool, &file, &[]))),
        _ if have_library(&library, name) => run(&mut installed(build(tool, &file, &[&library]))),
        _ => return false,
    };
    true
}

/// The optional package that a block of Python imports, or a module that is always there.
fn python_needs(code: &str) -> &'static str {
    ["mpmath", "numba"].into_iter().find(|module| code.contains(module)).unwrap_or("fractions")
}
