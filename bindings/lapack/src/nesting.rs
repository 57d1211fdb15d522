//! LAPACK's drivers call `?hseqr` by name, and so arrive here again. Such a call must go on to LAPACK,
//! or a forwarded call would not keep its bits.

use std::cell::Cell;
use std::ffi::{c_int, c_void};

/// The stack is searched this far: some wrappers lie between a name and LAPACK's driver.
const FRAMES_SEARCHED: usize = 24;

thread_local! {
    /// Set while the real LAPACK runs. It stays set if XERBLA leaves by `longjmp`, as R's does.
    static MAY_BE_NESTED: Cell<bool> = const { Cell::new(false) };
}

/// Runs `lapack` in a frame that `is_nested` can find.
#[inline(never)]
pub fn enter(lapack: &dyn Fn()) {
    // Nothing here needs dropping, so `longjmp` may pass.
    let before = MAY_BE_NESTED.replace(true);
    lapack();
    MAY_BE_NESTED.set(before);
}

/// Whether this thread is within `enter`.
pub fn is_nested() -> bool {
    MAY_BE_NESTED.set(MAY_BE_NESTED.get() && is_on_the_stack());
    MAY_BE_NESTED.get()
}

fn is_on_the_stack() -> bool {
    /// The frames seen, and whether the last was that of `enter`.
    #[repr(C)]
    struct Search(usize, bool);
    unsafe extern "C" {
        fn _Unwind_Backtrace(
            visit: extern "C" fn(*mut c_void, &mut Search) -> c_int,
            search: &mut Search,
        ) -> c_int;
        fn _Unwind_GetRegionStart(frame: *mut c_void) -> usize;
    }
    extern "C" fn visit(frame: *mut c_void, search: &mut Search) -> c_int {
        // SAFETY: the unwinder has passed this frame.
        *search =
            Search(search.0 + 1, unsafe { _Unwind_GetRegionStart(frame) } == enter as *const () as usize);
        c_int::from(search.1 || search.0 >= FRAMES_SEARCHED)
    }
    let mut search = Search(0, false);
    // SAFETY: the unwinder only reads the stack, and passes `search` on to `visit`.
    unsafe { _Unwind_Backtrace(visit, &mut search) };
    search.1
}
