//! Prints `cmvroots.h`. `make header` saves that, and CI fails if the saved one differs.

use std::error::Error;
use std::path::Path;

/// The files of `src/ffi`, in the order that the header presents them.
const C_INTERFACE: [&str; 9] =
    ["status", "handle", "solve", "batch", "digits", "interval", "locate", "fortran", "lapack"];

fn main() -> Result<(), Box<dyn Error>> {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let sources = C_INTERFACE.map(|module| here.join(format!("../../src/ffi/{module}.rs")));
    let builder = sources.iter().fold(cbindgen::Builder::new(), cbindgen::Builder::with_src);
    builder
        .with_config(cbindgen::Config::from_file(here.join("cbindgen.toml"))?)
        .generate()?
        .write(std::io::stdout());
    Ok(())
}
