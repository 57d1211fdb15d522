//! `libcmvroots_lapack` under real programs, with each LAPACK that Debian has.

use crate::tools::*;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

const TRIPLE_ROOT: &str = " 3.000000000 0.000000000\n";

fn system_directory(name: &str) -> PathBuf {
    format!("/usr/lib/{}-linux-gnu/{name}", std::env::consts::ARCH).into()
}

fn have_file(path: &Path) -> bool {
    works(Command::new("test").arg("-e").arg(path), &format!("the stand-in with {}", path.display()))
}

/// The search paths that give a program the reference LAPACK, and OpenBLAS.
fn each_lapack() -> impl Iterator<Item = String> {
    let directories =
        [["lapack", "blas"], ["openblas-pthread"; 2]].into_iter().map(|names| names.map(system_directory));
    (directories.filter(|[lapack, _]| have_file(&lapack.join("liblapack.so.3")))).map(|[lapack, blas]| {
        [prefix().join("lib"), lapack, blas].map(|path| path.display().to_string()).join(":")
    })
}

fn preloaded(mut command: Command) -> Command {
    command.env("LD_PRELOAD", "libcmvroots_lapack.so");
    command
}

#[test]
fn it_exports_only_the_names_of_lapack() {
    if cfg!(target_os = "linux") {
        let library = prefix().join("lib/libcmvroots_lapack.so.0");
        let symbols =
            run(Command::new("nm").args(["-D", "--defined-only", "--format=just-symbols"]).arg(library));
        let routines = "cdsz"
            .chars()
            .flat_map(|kind| ["geev", "geevx", "hseqr"].map(|routine| format!("{kind}{routine}")));
        let spellings = |name: String| {
            [
                format!("{name}_"),
                format!("{name}_64_"),
                format!("scipy_{name}_"),
                format!("scipy_{name}_64_"),
                name.to_uppercase(),
                name,
            ]
        };
        let names: BTreeSet<_> = routines.flat_map(spellings).collect();
        assert_eq!(symbols.lines().map(str::to_owned).collect::<BTreeSet<_>>(), names);
    }
}

#[test]
fn it_answers_companion_matrices_and_forwards_the_rest_bit_for_bit() {
    let narrow = each_lapack().map(|path| (path, "liblapack.so.3".into(), "int32_t", ""));
    let (wide, path) =
        (system_directory("lapack64/liblapack64.so.3"), prefix().join("lib").display().to_string());
    let wide =
        have_file(&wide).then(|| ["", "64_"].map(|suffix| (path.clone(), wide.clone(), "int64_t", suffix)));
    for (path, lapack, integer, suffix) in narrow.chain(wide.into_iter().flatten()) {
        let mut compiler = c_compiler(false);
        compiler.args([format!("-DINTEGER={integer}"), format!("-DSUFFIX=\"{suffix}\"")]);
        let program = build(compiler, &source("tests/c/stand_in.c"), &["-pthread", "-ldl", "-rdynamic"]);
        let command = || {
            let mut command = Command::new(&program);
            command.env("LD_LIBRARY_PATH", &path).env("OPENBLAS_NUM_THREADS", "1").arg::<&PathBuf>(&lapack);
            command
        };
        assert_eq!(run(&mut preloaded(command())), run(command().arg("alone")), "{path}, {integer}");
        run(preloaded(command()).env("CMVROOTS_LAPACK_ORDER", "lapack"));
    }
}

#[test]
fn each_plugin_gets_its_own_lapack_and_can_be_unloaded() {
    let libraries = ["lapack/liblapack.so.3", "lapack64/liblapack64.so.3"].map(system_directory);
    if !libraries.iter().all(|library| have_file(library)) {
        return;
    }
    let host = build(c_compiler(false), &source("tests/c/plugin_host.c"), &["-ldl"]);
    let directory = scratch("plugins");
    let plugin = |version: usize, wide: bool, first: &[&str]| {
        let (file, library) = (directory.join(format!("{version}.so")), &libraries[usize::from(wide)]);
        let mut compiler = c_compiler(false);
        compiler
            .args([format!("-DVERSION={version}"), format!("-DINTEGER=int{}_t", if wide { 64 } else { 32 })]);
        compiler
            .args(["-shared", "-fPIC", "-pthread", "-Wl,--no-as-needed", "-o"])
            .arg(&file)
            .arg(source("tests/c/plugin.c"));
        run(compiler
            .args(first)
            .arg(library)
            .arg(format!("-Wl,-rpath,{}", library.parent().unwrap().display())));
        file
    };
    let (narrow, wide) = (plugin(1, false, &[]), plugin(2, true, &[]));
    assert_eq!(run(preloaded(installed(&host)).args([&narrow, &wide, &narrow])), "121");
    assert_eq!(run(preloaded(installed(&host)).args([&wide, &narrow, &wide])), "212");
    let relinked = [plugin(3, false, &["-lcmvroots_lapack"]), plugin(4, true, &["-lcmvroots_lapack"])];
    assert_eq!(run(installed(&host).args(&relinked).arg(&relinked[0])), "343");

    let mut with_lapack = installed(&host);
    with_lapack.env("LD_PRELOAD", format!("libcmvroots_lapack.so {}", libraries[0].display()));
    assert_eq!(run(with_lapack.env("CALL_AT_LOAD", "1").arg(&narrow)), "1");
    assert_eq!(run(preloaded(installed(&host)).arg("reload").args([&narrow, &wide])), "12");
}

#[test]
fn the_names_that_callers_of_mkl_use_are_answered_and_forwarded() {
    if !have_library("-llapack", "other spellings") {
        return;
    }
    let directory = scratch("spellings");
    std::fs::write(directory.join("main.c"), "int run(void);\nint main(void) { return run(); }\n").unwrap();
    for name in ["dgeev", "DGEEV"] {
        let mut compiler = c_compiler(false);
        compiler
            .current_dir(&directory)
            .args(["main.c", "-DVERSION=0", "-DINTEGER=int32_t"])
            .arg(format!("-Ddgeev_={name}"));
        run(compiler.arg(source("tests/c/plugin.c")).args([
            "-pthread",
            "-Wl,--no-as-needed",
            "-lcmvroots_lapack",
            "-llapack",
        ]));
        run(&mut installed(directory.join("a.out")));
    }
}

#[test]
fn the_wheels_of_numpy_and_scipy_get_exact_roots() {
    if works(
        Command::new("python3").args(["-c", "import numpy, scipy"]),
        "the stand-in under NumPy and SciPy",
    ) {
        let code = "import numpy as np, scipy.linalg as la
assert list(np.roots([1, -9, 27, -27])) == list(la.eigvals(la.companion([1, -9, 27, -27]))) == [3, 3, 3]
assert all(np.allclose(sorted(eigvals([[1, 2], [3, 2]]).real), [-1, 4]) for eigvals in (np.linalg.eigvals, la.eigvals))";
        run(preloaded(installed("python3")).args(["-c", code]));
    }
}

#[test]
fn old_programs_are_relinked_by_pkg_config_and_cmake() {
    let what = "relinking";
    if !(have("gfortran", what)
        && have("pkg-config", what)
        && have("cmake", what)
        && have_library("-llapacke", what))
    {
        return;
    }
    let (directory, flags) =
        (scratch("relink"), run(installed("pkg-config").args(["--libs", "cmvroots-lapack"])));
    for (compiler, file, more) in [("gfortran", "old.f", "-lm"), ("cc", "old.c", "-llapacke")] {
        let mut compiler = Command::new(compiler);
        compiler
            .current_dir(&directory)
            .args(STRICT)
            .arg("-Wl,--as-needed")
            .arg(source("examples/relink").join(file));
        run(compiler.args(flags.split_whitespace()).args([more, "-o", &format!("{file}.out")]));
    }
    run(installed("cmake")
        .env("LDFLAGS", "-Wl,--as-needed")
        .arg("-S")
        .arg(source("examples/relink"))
        .arg("-B")
        .arg(&directory));
    run(Command::new("cmake").arg("--build").arg(&directory));
    for path in each_lapack() {
        for program in ["old.f.out", "old.c.out", "old_fortran", "old_c"] {
            assert_eq!(
                run(Command::new(directory.join(program)).env("LD_LIBRARY_PATH", &path)),
                TRIPLE_ROOT.repeat(3)
            );
        }
    }
}

#[test]
fn without_a_real_lapack_it_answers_what_it_can_and_else_stops() {
    if !have("gfortran", "the stand-in alone") {
        return;
    }
    let (directory, companion) =
        (scratch("alone"), std::fs::read_to_string(source("examples/relink/old.f")).unwrap());
    let outcome = |text: &str, lapack: &Path| {
        std::fs::write(directory.join("old.f"), text).unwrap();
        run(installed("gfortran").current_dir(&directory).args(["old.f", "-lcmvroots_lapack"]));
        let mut program = installed(directory.join("a.out"));
        let output =
            program.env("CMVROOTS_LAPACK", lapack).env("CMVROOTS_LAPACK_TRACE", "1").output().unwrap();
        (output.status.success(), String::from_utf8(output.stderr).unwrap())
    };
    let (other, missing) = (companion.replace("9D0, 1D0", "9D0, 5D0"), Path::new("/no/such/library"));
    assert_eq!(
        outcome(&companion, missing),
        (true, "cmvroots_lapack: answered dgeev_ for a companion matrix of order 3\n".into())
    );
    for lapack in [missing, &prefix().join("lib/libcmvroots_lapack.so")] {
        let (success, message) = outcome(&other, lapack);
        assert!(!success && message.lines().count() == 1 && message.contains("CMVROOTS_LAPACK"), "{message}");
    }
    let real = system_directory("lapack/liblapack.so.3");
    if have_file(&real) {
        [&real, Path::new("")]
            .iter()
            .for_each(|lapack| assert_eq!(outcome(&other, lapack), (true, String::new())));
    }
}

#[test]
fn octave_is_unchanged_but_for_its_roots() {
    if !have("octave-cli", "Octave") {
        return;
    }
    let octave = |path: &str, code: &str| {
        let mut command = Command::new("octave-cli");
        command.env("LD_LIBRARY_PATH", path).args(["--norc", "--no-history", "--eval", code]);
        command
    };
    let roots = "assert (roots ([1 -3 3 -1]), [1; 1; 1]); assert (roots (single ([1 -3 3 -1])) == 1);
        assert (eig (single (compan ([1 -3 3 -1]))), single ([1; 1; 1]));
        assert (roots ([1 -3i -3 i]), [i; i; i]); assert (roots ([1 0 2 0 1]), [i; -i; i; -i]);";
    let others = "rand ('seed', 1); [v, d] = eig (compan ([1 -3 3 -1]));
        printf ('%s\\n', num2hex (real ([eig(rand (9)); eig(rand (9) + i); eig(single (rand (5))); v(:); d(:)]))');";
    for path in each_lapack() {
        run(&mut preloaded(octave(&path, roots)));
        let ordered =
            "A = [0 1; -2 -3]; [V, ~] = eig (A); assert (norm (A * V - V * diag (eig (A))) < 1e-14);
            assert (roots ([1 -3 3 -1]), [1; 1; 1]);";
        run(preloaded(octave(&path, ordered)).env("CMVROOTS_LAPACK_ORDER", "lapack"));
        assert_eq!(run(&mut preloaded(octave(&path, others))), run(&mut octave(&path, others)));
    }
}

#[test]
fn the_numpy_of_the_system_gets_exact_roots() {
    if works(
        Command::new("/usr/bin/python3").args(["-c", "import numpy"]),
        "the stand-in under the system's NumPy",
    ) {
        let code = "import numpy as np
assert list(np.roots([1, -9, 27, -27])) == list(np.polynomial.polynomial.polyroots([-27, 27, -9, 1])) == [3, 3, 3]
assert list(np.roots([1, -2j, -1])) == [1j, 1j]
assert np.allclose(sorted(np.linalg.eigvals([[1, 2], [3, 2]])), [-1, 4])";
        for path in each_lapack() {
            run(preloaded(Command::new("/usr/bin/python3")).env("LD_LIBRARY_PATH", path).args(["-c", code]));
        }
    }
}

#[test]
fn lapack_passes_as_many_of_its_own_tests() {
    let directory = system_directory("lapack");
    let Some(path) = each_lapack().next().filter(|_| have_file(&directory.join("xeigtstd"))) else { return };
    for kind in ["s", "d", "c", "z"] {
        let verdicts = |preload: bool| {
            let mut program = Command::new(directory.join(format!("xeigtst{kind}")));
            program
                .env("LD_LIBRARY_PATH", &path)
                .stdin(std::fs::File::open(directory.join(format!("{kind}ed.in"))).unwrap());
            let output = run(&mut if preload { preloaded(program) } else { program });
            output
                .lines()
                .filter(|line| line.contains("passed") || line.contains("failed"))
                .collect::<Vec<_>>()
                .join("\n")
        };
        let alone = verdicts(false);
        assert!(alone.contains("passed the threshold"));
        assert_eq!(verdicts(true), alone);
    }
}
