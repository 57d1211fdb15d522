//! Installation, and each way of finding the installed library.

use crate::tools::*;
use std::path::Path;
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
fn pkg_config_links_shared_and_static() {
    if have("pkg-config", "pkg-config") {
        for (query, link) in [("--libs", "-O1"), ("--static", "-static")]
            .into_iter()
            .take(if cfg!(target_os = "linux") { 2 } else { 1 })
        {
            let flags = run(installed("pkg-config")
                .args(["--cflags", "--libs", query, "cmvroots"])
                .env_remove("CPATH")
                .env_remove("LIBRARY_PATH"));
            let program = scratch(&format!("pkg-config{query}")).join("program");
            let mut compiler = Command::new(compiler_path(false));
            run(compiler
                .args(STRICT)
                .arg(source("examples/c/roots.c"))
                .args(flags.split_whitespace())
                .args([link, "-o"])
                .arg(&program));
            assert_eq!(run(&mut installed(program)), QUADRATIC_ROOTS);
        }
    }
}

#[test]
fn cmake_finds_the_package() {
    if have("cmake", "the CMake package") && have(&compiler_path(true).to_string_lossy(), "the CMake package")
    {
        let directory = scratch("cmake");
        run(Command::new("cmake")
            .env("CMAKE_PREFIX_PATH", prefix())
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
        run(Command::new("make")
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
    let (directory, made) =
        (scratch("archive"), run(Command::new("make").args(["-s", "--no-print-directory", "dist"])));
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
