//! Installation, and each way of finding the installed library.

use crate::tools::*;
use std::path::{Path, PathBuf};
use std::process::Command;

const QUADRATIC_ROOTS: &str = "0+1i\n2+0i\n";

fn files_under(directory: &Path) -> String {
    run(Command::new("find").arg(directory).args(["!", "-type", "d"]))
}

#[test]
fn the_shared_library_has_a_soname_and_exports_only_the_header() {
    if cfg!(target_os = "linux") && have("objdump", "the list of symbols") {
        let library = prefix().join("lib/libcmvroots.so");
        let dump = run(Command::new("objdump").args(["-p", "-T"]).arg(library));
        assert!(dump.lines().any(|line| line.split_whitespace().eq(["SONAME", "libcmvroots.so.0"])));
        let defined = dump.lines().filter(|line| line.contains(" g ") && !line.contains("*UND*"));
        let mut exported: Vec<_> = defined.filter_map(|line| line.split_whitespace().last()).collect();
        let header = std::fs::read_to_string(prefix().join("include/cmvroots.h")).unwrap();
        let names = header
            .lines()
            .filter(|line| !line.starts_with(['/', ' ']))
            .filter_map(|line| line.split_once('('));
        let mut declared: Vec<_> = names.filter_map(|(start, _)| start.rsplit([' ', '*']).next()).collect();
        exported.sort_unstable();
        declared.sort_unstable();
        assert_eq!(exported, declared);
    }
}

#[test]
fn the_static_library_defines_only_our_names_and_spares_the_host() {
    if !cfg!(target_os = "linux") {
        return;
    }
    let archive = prefix().join("lib/libcmvroots.a");
    let symbols =
        run(Command::new("nm").args(["-g", "--defined-only", "--format=just-symbols"]).arg(&archive));
    let mut symbols = symbols.lines().filter(|line| !line.is_empty() && !line.ends_with(':'));
    assert!(symbols.clone().any(|name| name == "cmv_roots") && symbols.all(|name| name.starts_with("cmv_")));

    let directory = scratch("static guest");
    let output_with = |libraries: &[&Path]| {
        let mut compiler = c_compiler(false);
        compiler.current_dir(&directory).arg(source("tests/c/own_arithmetic.c")).args(libraries);
        run(compiler.arg(format!("-DGUESTS={}", libraries.len())).args(["-lm", "-lpthread", "-ldl"]));
        run(&mut Command::new(directory.join("a.out")))
    };
    assert!(output_with(&[&archive]) == output_with(&[]), "the host's results have changed");

    // With its runtime merged into its own object, as link-time optimisation leaves it.
    let other = "#[no_mangle] pub extern \"C\" fn other(n: usize) -> usize { vec![1; n].len() }";
    std::fs::write(directory.join("other.rs"), other).unwrap();
    run(Command::new("rustc").current_dir(&directory).args(["--crate-type=staticlib", "-Clto", "other.rs"]));
    let whole = ["-Wl,--whole-archive", "libother.a", "-Wl,--no-whole-archive"].map(Path::new);
    output_with(&[&archive, whole[1]]);
    output_with(&[whole[0], &archive, whole[2], whole[1]]);
}

/// The installed copy, then copies whose prefix is a symbolic link, whose `lib` is one to another
/// place, and whose `lib` is all that a link shows, as /lib does of /usr.
fn layouts(name: &str) -> [PathBuf; 4] {
    let directory = scratch(&format!("links for {name}"));
    let script = "mkdir -p far/away merged && ln -s \"$0\" linked && cp -R \"$0\" split && mv split/lib far/away \
        && ln -s ../far/away/lib split && ln -s \"$0\"/lib merged";
    run(Command::new("sh").current_dir(&directory).args(["-c", script]).arg(prefix()));
    [prefix().to_owned(), directory.join("linked"), directory.join("split"), directory.join("merged")]
}

#[test]
fn pkg_config_links_shared_and_static() {
    if !have("pkg-config", "pkg-config") {
        return;
    }
    let links = [("--libs", "-O1"), ("--static", "-static")];
    for layout in layouts("pkg-config") {
        let ask = |queries: &[&str]| {
            run(Command::new("pkg-config")
                .env("PKG_CONFIG_PATH", layout.join("lib/pkgconfig"))
                .args(queries)
                .arg("cmvroots"))
        };
        assert!(Path::new(ask(&["--variable=fortran_source"]).trim()).is_file());
        for (query, link) in &links[..if cfg!(target_os = "linux") { 2 } else { 1 }] {
            let (flags, program) =
                (ask(&["--cflags", "--libs", query]), scratch("pkg-config").join("program"));
            let mut compiler = Command::new(compiler_path(false));
            compiler.args(STRICT).arg(source("examples/c/roots.c")).args(flags.split_whitespace());
            run(compiler.args([link, "-o"]).arg(&program));
            assert_eq!(run(&mut installed(program)), QUADRATIC_ROOTS);
        }
    }
}

#[test]
fn cmake_finds_the_package() {
    if have("cmake", "the CMake package") && have(&compiler_path(true).to_string_lossy(), "the CMake package")
    {
        for layout in layouts("cmake") {
            let directory = scratch("cmake");
            let mut cmake = Command::new("cmake");
            run(cmake
                .env("CMAKE_PREFIX_PATH", layout)
                .arg("-S")
                .arg(source("examples"))
                .arg("-B")
                .arg(&directory));
            run(Command::new("cmake").arg("--build").arg(&directory));
            let program = |name| run(Command::new(directory.join(name)).env_remove("LD_LIBRARY_PATH"));
            assert_eq!(program("roots_c"), QUADRATIC_ROOTS);
            assert!(program("roots_cpp").starts_with("(0,1)"));
        }
    }
}

#[test]
fn cmake_honours_versions_and_the_pointer_size() {
    if !have("cmake", "CMake's version check") {
        return;
    }
    let (version, ours) = (env!("CARGO_PKG_VERSION"), size_of::<usize>());
    for (request, pointer_bytes, found) in [
        ("0.1".to_owned(), ours, true),
        ("0.1...<0.2".to_owned(), ours, true),
        (format!("0.0.1...{version}"), ours, true),
        (format!("0.0.1...<{version}"), ours, false),
        ("0.0.1...0.0.9".to_owned(), ours, false),
        ("0.2...1".to_owned(), ours, false),
        ("0.1".to_owned(), 12 - ours, false),
    ] {
        let directory = scratch("cmake versions");
        let lists = format!(
            "cmake_minimum_required(VERSION 3.19)\nproject(user NONE)\nset(CMAKE_SIZEOF_VOID_P {pointer_bytes})\n\
            find_package(cmvroots {request} QUIET)\nmessage(STATUS \"found ${{cmvroots_FOUND}}\")\n"
        );
        std::fs::write(directory.join("CMakeLists.txt"), lists).unwrap();
        let output = run(installed("cmake").arg(".").current_dir(directory));
        assert_eq!(output.contains("found 1"), found, "{request}, {pointer_bytes}");
    }
}

#[test]
fn make_follows_cargo_to_where_it_writes_or_stops() {
    // A cargo that has built into another directory, and one that names no file.
    let directory = scratch("elsewhere");
    let (lib, extension) = (prefix().join("lib"), std::env::consts::DLL_EXTENSION);
    let shared = format!("libcmvroots.{extension}");
    let files =
        [lib.join("libcmvroots.a"), lib.join(&shared), lib.join(format!("libcmvroots_lapack.{extension}"))];
    std::fs::write(directory.join("message"), format!("{{\"filenames\":{files:?}}}\n")).unwrap();
    for (message, builds) in [(Path::new("/dev/null"), false), (&directory.join("message"), true)] {
        let goal = directory.join("release").join(&shared);
        let mut make = Command::new("make");
        make.arg(format!("CARGO=sh -c 'cat {}'", message.display()));
        let output =
            make.arg(format!("CARGO_TARGET_DIR={}", directory.display())).arg(&goal).output().unwrap();
        assert_eq!(output.status.success(), builds);
        assert_eq!(String::from_utf8_lossy(&output.stderr).contains("cargo built no"), !builds);
        assert!(std::fs::read(goal).ok() == std::fs::read(&files[1]).ok().filter(|_| builds));
    }
}

#[test]
fn fpm_builds_a_dependent() {
    if have("gfortran", "fpm") && have("fpm", "fpm") {
        let directory = scratch("fpm");
        for (from, to) in [
            ("fpm.toml", "cmvroots/fpm.toml"),
            ("bindings/fortran/cmvroots.f90", "cmvroots/bindings/fortran/cmvroots.f90"),
            ("examples/fortran/roots.f90", "app/main.f90"),
        ] {
            std::fs::create_dir_all(directory.join(to).parent().unwrap()).unwrap();
            std::fs::copy(source(from), directory.join(to)).unwrap();
        }
        std::fs::write(
            directory.join("fpm.toml"),
            "name = \"user\"\n[dependencies]\ncmvroots.path = \"cmvroots\"\n",
        )
        .unwrap();
        assert!(run(installed("fpm").arg("run").current_dir(directory)).contains("3.00  0.00"));
    }
}

#[test]
fn uninstall_removes_all_that_install_made() {
    // Builds the library first, so that two makes do not build it at once.
    prefix();
    let directory = scratch("uninstall");
    let make = |target| {
        run(crate::tools::make()
            .args([target, "LIBDIR=lib/arch"])
            .arg(format!("PREFIX={}", directory.display())))
    };
    make("install");
    assert!(files_under(&directory).contains("lib/arch/pkgconfig/cmvroots.pc"));
    make("uninstall");
    assert_eq!(files_under(&directory), "");
}

#[test]
fn the_archive_works_wherever_it_is_unpacked() {
    prefix();
    let (directory, made) = (scratch("archive"), run(make().args(["-s", "--no-print-directory", "dist"])));
    run(Command::new("tar")
        .args(["xzf", made.lines().last().unwrap(), "--strip-components=1", "-C"])
        .arg(&directory));
    let mut compiler = Command::new(compiler_path(false));
    run(compiler.current_dir(&directory).args([
        "share/cmvroots/examples/c/roots.c",
        "-Iinclude",
        "-Llib",
        "-lcmvroots",
        "-o",
        "program",
    ]));
    let mut program = Command::new(directory.join("program"));
    assert_eq!(
        run(program.envs(["LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"].map(|name| (name, directory.join("lib"))))),
        QUADRATIC_ROOTS
    );
}
