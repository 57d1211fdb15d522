//! Gives the shared library its versioned name, and keeps the names of `libcmvroots` out of it.

/// LAPACK fixes this interface, so the number has no cause to change.
const ABI_VERSION: u32 = 0;

fn main() {
    let arguments = match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("macos") => format!("-install_name,@rpath/libcmvroots_lapack.{ABI_VERSION}.dylib"),
        _ => format!("-soname,libcmvroots_lapack.so.{ABI_VERSION},--exclude-libs,ALL"),
    };
    println!("cargo::rustc-link-arg=-Wl,{arguments}");
    println!("cargo::rerun-if-changed=build.rs");
}
