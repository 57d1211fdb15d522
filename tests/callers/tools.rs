//! An installed copy of the library, and the compilers that use it.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;

pub const STRICT: [&str; 4] = ["-Wall", "-Wextra", "-pedantic", "-Werror"];

/// Runs a command that must succeed, and returns what it printed.
pub fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let text = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(
        output.status.success(),
        "{command:?}: {}\n{text}{}",
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
    text
}

/// Whether `probe` succeeds. If not, says that `what` is skipped, or fails if nothing may be.
pub fn works(probe: &mut Command, what: &str) -> bool {
    let found =
        probe.stdout(Stdio::null()).stderr(Stdio::null()).status().is_ok_and(|status| status.success());
    if !found {
        assert!(std::env::var_os("CMVROOTS_NO_SKIP").is_none(), "cannot test {what}: {probe:?} fails");
        say(&format!("SKIPPED: {what}"));
    }
    found
}

/// Not `eprintln!`, which the test harness would swallow.
pub fn say(line: &str) {
    std::io::stderr().write_all(format!("{line}\n").as_bytes()).unwrap();
}

pub fn have(program: &str, what: &str) -> bool {
    works(Command::new(program).arg("--version"), &format!("{what} (needs {program})"))
}

/// Whether a program can link `library`.
pub fn have_library(library: &str, what: &str) -> bool {
    let directory = scratch(&format!("probe-{library}-{what}"));
    std::fs::write(directory.join("empty.c"), "int main(void) { return 0; }\n").unwrap();
    works(
        c_compiler(false).current_dir(directory).args(["empty.c", library]),
        &format!("{what} (needs {library})"),
    )
}

/// A fresh directory for one test.
pub fn scratch(name: &str) -> PathBuf {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name.replace(' ', "-"));
    _ = std::fs::remove_dir_all(&directory);
    std::fs::create_dir_all(&directory).unwrap();
    directory
}

pub fn source(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// As these tests were built, so that the programs share their build of the library.
const FEATURES: &str = if cfg!(feature = "internals") { "cmvroots/internals" } else { "" };
const PROFILE: &str = if cfg!(debug_assertions) { "dev" } else { "release" };

pub fn make() -> Command {
    let mut command = Command::new("make");
    command.args([format!("PROFILE={PROFILE}"), format!("FEATURES={FEATURES}")]);
    command
}

/// Installed under DESTDIR, which is not where PREFIX says: every test also tests relocation.
pub fn prefix() -> &'static Path {
    static PREFIX: OnceLock<PathBuf> = OnceLock::new();
    PREFIX.get_or_init(|| {
        let stage = scratch("stage");
        run(make().args(["install", "PREFIX=/opt/cmv"]).arg(format!("DESTDIR={}", stage.display())));
        stage.join("opt/cmv")
    })
}

/// A command whose environment points at the installed copy.
pub fn installed(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let (mut command, lib) = (Command::new(program), prefix().join("lib"));
    command.env("PKG_CONFIG_PATH", lib.join("pkgconfig")).env("CMAKE_PREFIX_PATH", prefix());
    command.env("CPATH", prefix().join("include"));
    command.envs(["LIBRARY_PATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"].map(|name| (name, &lib)));
    command
}

pub fn compiler_path(cpp: bool) -> PathBuf {
    let (mut build, target) = (cc::Build::new(), env!("CMVROOTS_TARGET"));
    build.target(target).host(target).opt_level(1).cpp(cpp).cargo_metadata(false).cargo_warnings(false);
    build.try_get_compiler().map_or("c++".into(), |compiler| compiler.path().into())
}

pub fn c_compiler(cpp: bool) -> Command {
    let mut command = installed(compiler_path(cpp));
    command.args([if cpp { "-std=c++11" } else { "-std=c99" }, "-O1"]).args(STRICT);
    command
}

/// With the installed module as its first source, and the traps that legacy builds turn on.
pub fn fortran_compiler() -> Command {
    let mut command = installed("gfortran");
    command
        .args(["-std=f2008", "-fcheck=bounds,do,mem,pointer,recursion", "-ffpe-trap=invalid,zero,overflow"])
        .args(STRICT);
    command.arg(prefix().join("share/cmvroots/fortran/cmvroots.f90"));
    command
}

/// Compiles and links `file` against the installed copy, and returns the program.
pub fn build(mut compiler: Command, file: &Path, libraries: &[&str]) -> PathBuf {
    let tail: Vec<_> = file.iter().rev().take(2).map(|part| part.to_string_lossy()).collect();
    let directory = scratch(&format!("build-{}", tail.join("-")));
    run(compiler
        .current_dir(&directory)
        .arg(file)
        .args(["-o", "program", "-lcmvroots", "-lm"])
        .args(libraries));
    directory.join("program")
}

pub fn julia() -> Command {
    let mut command = installed("julia");
    command
        .args(["--startup-file=no", "--depwarn=error", "--optimize=0"])
        .env("JULIA_DEPOT_PATH", prefix().join("../depot"));
    command.env("JULIA_NUM_THREADS", "2");
    command.arg(format!("--project={}", prefix().join("share/cmvroots/julia").display()));
    command
}

/// A Python that can import our package, if it has NumPy and this `module`.
pub fn python(module: &str, what: &str) -> Option<Command> {
    static SITE: OnceLock<PathBuf> = OnceLock::new();
    let imports = format!("import numpy, {module}");
    works(Command::new("python3").args(["-c", &imports]), &format!("{what} (needs python3 to {imports})"))
        .then_some(())?;
    let site = SITE.get_or_init(|| {
        // Not while make runs cargo.
        prefix();
        let mut cargo = Command::new(env!("CARGO"));
        cargo.env("PYO3_BUILD_EXTENSION_MODULE", "1");
        let messages = run(cargo.args([
            "build",
            "--profile",
            PROFILE,
            "--features",
            FEATURES,
            "--package=cmvroots-python",
            "--message-format=json",
        ]));
        let library = format!("_core.{}", std::env::consts::DLL_EXTENSION);
        let site = scratch("site");
        run(Command::new("cp").arg("-R").arg(source("bindings/python/cmvroots")).arg(&site));
        let built = messages.split('"').rfind(|word| word.ends_with(&library)).unwrap();
        std::fs::copy(built, site.join("cmvroots/_core.abi3.so")).unwrap();
        // Numba finds the package as it does an installed one.
        let info = site.join("cmvroots-0.dist-info");
        std::fs::create_dir_all(&info).unwrap();
        std::fs::write(info.join("METADATA"), "Name: cmvroots\nVersion: 0\n").unwrap();
        std::fs::write(
            info.join("entry_points.txt"),
            "[numba_extensions]\ninit = cmvroots._numba:register\n",
        )
        .unwrap();
        site
    });
    let mut command = Command::new("python3");
    command.env("PYTHONPATH", site).env("PYTHONDONTWRITEBYTECODE", "1");
    Some(command)
}
