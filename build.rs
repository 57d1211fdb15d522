//! Generates the C header into `OUT_DIR`, and gives the shared library its versioned name.

use std::env;
use std::error::Error;
use std::path::PathBuf;

/// Raised only by a release that breaks programs linked against an earlier one.
const ABI_VERSION: u32 = 0;
/// In the order that the header presents them.
const C_INTERFACE: [&str; 6] = ["status", "handle", "solve", "batch", "fortran", "lapack"];

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let config = cbindgen::Config::from_file("cbindgen.toml")?;
    let sources = C_INTERFACE.map(|module| format!("src/ffi/{module}.rs"));
    let builder = sources.iter().fold(cbindgen::Builder::new(), cbindgen::Builder::with_src);
    builder.with_config(config).generate()?.write_to_file(out.join("cmvroots.h"));
    println!("cargo::rerun-if-changed=cbindgen.toml");
    println!("cargo::rerun-if-changed=src/ffi");

    match env::var("CARGO_CFG_TARGET_OS")?.as_str() {
        "windows" => {}
        "macos" => {
            println!("cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/libcmvroots.{ABI_VERSION}.dylib")
        }
        // The cdylib form of this line would also rename the shared libraries of dependents.
        _ => println!("cargo::rustc-link-arg=-Wl,-soname,libcmvroots.so.{ABI_VERSION}"),
    }
    // The tests compile C for the same target.
    println!("cargo::rustc-env=CMVROOTS_TARGET={}", env::var("TARGET")?);
    Ok(())
}
