//! Gives the shared library its versioned name, and keeps the names of `libcmvroots` out of it.

/// LAPACK fixes this interface, so the number has no cause to change.
const ABI_VERSION: u32 = 0;

fn main() {
    let family = std::env::var("CARGO_CFG_TARGET_FAMILY").unwrap_or_default();
    if std::env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple") {
        println!("cargo::rustc-link-arg=-Wl,-install_name,@rpath/libcmvroots_lapack.{ABI_VERSION}.dylib");
    } else if family == "unix" {
        println!("cargo::rustc-link-arg=-Wl,-soname,libcmvroots_lapack.so.{ABI_VERSION},--exclude-libs,ALL");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
