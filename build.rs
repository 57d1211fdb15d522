//! Gives the shared library its versioned name.

use std::env;
use std::error::Error;

/// Raised only by a release that breaks programs linked against an earlier one.
const ABI_VERSION: u32 = 0;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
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
