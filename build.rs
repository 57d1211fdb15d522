//! Gives the shared library its versioned name.

use std::env;
use std::error::Error;

/// Raised only by a release that breaks programs linked against an earlier one.
const ABI_VERSION: u32 = 0;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let families = env::var("CARGO_CFG_TARGET_FAMILY").unwrap_or_default();
    if env::var("CARGO_CFG_TARGET_VENDOR")? == "apple" {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/libcmvroots.{ABI_VERSION}.dylib");
    } else if families == "unix" {
        // Only ELF has sonames. The cdylib form of this line would also rename the shared libraries of dependents.
        println!("cargo::rustc-link-arg=-Wl,-soname,libcmvroots.so.{ABI_VERSION}");
    }
    // The tests compile C for the same target.
    println!("cargo::rustc-env=CMVROOTS_TARGET={}", env::var("TARGET")?);
    Ok(())
}
