//! The user's settings.

use std::env::var_os;
use std::ffi::CString;
use std::os::unix::ffi::OsStringExt;
use std::sync::OnceLock;

/// The path of the real LAPACK, for a program that loads none itself.
pub fn named_library() -> Option<CString> {
    CString::new(var_os("CMVROOTS_LAPACK").filter(|path| !path.is_empty())?.into_vec()).ok()
}

pub fn wants_trace() -> bool {
    static WANTED: OnceLock<bool> = OnceLock::new();
    *WANTED.get_or_init(|| var_os("CMVROOTS_LAPACK_TRACE").is_some_and(|value| value == "1"))
}

/// A misspelt value gets LAPACK's order too, as that can surprise no program.
pub fn wants_order_of_lapack() -> bool {
    static WANTED: OnceLock<bool> = OnceLock::new();
    *WANTED.get_or_init(|| {
        var_os("CMVROOTS_LAPACK_ORDER")
            .is_some_and(|value| !value.is_empty() && !value.eq_ignore_ascii_case("modulus"))
    })
}
