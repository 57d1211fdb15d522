//! The root finders to compare. Peers are loaded at run time, so none is needed to build.

use cmvroots::{Complex64, Method, Solver};
use libloading::Library;
use std::ffi::{CString, c_char, c_int, c_long, c_void};
use std::ptr::null_mut;

/// One polynomial, or for a batch many. `real` is there if all the coefficients are real.
pub struct Input {
    pub degree: usize,
    pub complex: Vec<Complex64>,
    pub real: Option<Vec<f64>>,
}

/// Writes the roots, and tells whether it reports success.
type Solve = Box<dyn FnMut(&Input, &mut [Complex64]) -> bool>;

pub struct Contender {
    pub name: String,
    pub real_only: bool,
    pub solve: Solve,
}

fn contender(
    name: &str,
    real_only: bool,
    solve: impl FnMut(&Input, &mut [Complex64]) -> bool + 'static,
) -> Contender {
    Contender { name: name.to_owned(), real_only, solve: Box::new(solve) }
}

unsafe extern "C" {
    fn cmv_roots(degree: usize, coeffs: *const Complex64, roots: Z) -> c_int;
    fn cmv_roots_real(degree: usize, coeffs: *const f64, roots: Z) -> c_int;
}

/// `cmv_roots` or `cmv_roots_real`; with a cap on the lanes, a fresh solver for each call.
pub fn one_call(max_lanes: usize) -> Contender {
    if max_lanes > 0 {
        return contender("default", false, move |input, roots| {
            let mut solver = Solver::new();
            solver.options.max_lanes = max_lanes;
            solve_with(&mut solver, input, roots)
        });
    }
    // SAFETY: the arrays have the sizes that the header asks for.
    contender("default", false, |input, roots| unsafe {
        0 == match &input.real {
            Some(real) => cmv_roots_real(input.degree, real.as_ptr(), roots.as_mut_ptr()),
            None => cmv_roots(input.degree, input.complex.as_ptr(), roots.as_mut_ptr()),
        }
    })
}

/// A solver that is kept between calls. It takes a batch if given one.
pub fn reused(name: &str, method: Method, threads: usize, max_lanes: usize) -> Contender {
    let mut solver = Solver::new();
    (solver.options.method, solver.options.threads, solver.options.max_lanes) = (method, threads, max_lanes);
    contender(name, false, move |input, roots| solve_with(&mut solver, input, roots))
}

/// Two solvers of one thread each, both given the whole work: what the machine's two cores allow.
pub fn side_by_side(method: Method, max_lanes: usize) -> Contender {
    let [mut own, mut other] = [(); 2].map(|()| {
        let mut solver = Solver::new();
        (solver.options.method, solver.options.max_lanes) = (method, max_lanes);
        solver
    });
    let mut others_roots = Vec::new();
    contender("", false, move |input, roots| {
        others_roots.resize(roots.len(), Complex64::ZERO);
        std::thread::scope(|scope| {
            let other = scope.spawn(|| solve_with(&mut other, input, &mut others_roots));
            solve_with(&mut own, input, roots) & other.join().unwrap()
        })
    })
}

fn solve_with(solver: &mut Solver, input: &Input, roots: &mut [Complex64]) -> bool {
    let status = match (&input.real, roots.len() == input.degree) {
        (Some(real), true) => solver.solve(real, roots, None),
        (None, true) => solver.solve(&input.complex, roots, None),
        (Some(real), false) => solver.solve_batch(input.degree, real, roots, None, None),
        (None, false) => solver.solve_batch(input.degree, &input.complex, roots, None, None),
    };
    status == Ok(cmvroots::Status::Converged)
}

/// Declares the functions of a shared library as local function pointers, or returns `None`.
macro_rules! load {
    ($file:expr; $(fn $name:ident($($argument:ty),*) $(-> $result:ty)?;)*) => {
        // SAFETY: these are the documented signatures, and the library is never unloaded.
        let ($($name,)*) = unsafe {
            let library: &Library = Box::leak(Box::new(Library::new($file).ok()?));
            ($(*library.get::<unsafe extern "C" fn($($argument),*) $(-> $result)?>(stringify!($name)).ok()?,)*)
        };
    };
}

type Int = *const c_int;
type Text = *const c_char;
type Z = *mut Complex64;
type D = *mut f64;

/// Fills `matrix` with the companion matrix: the coefficients in its first row.
fn companion<T>(coeffs: &[T], one: T, matrix: &mut Vec<T>) -> *mut T
where
    T: Copy + Default + std::ops::Neg<Output = T> + std::ops::Div<Output = T>,
{
    let n = coeffs.len() - 1;
    matrix.clear();
    matrix.resize(n * n, T::default());
    (0..n).for_each(|j| matrix[j * n] = -coeffs[n - 1 - j] / coeffs[n]);
    (1..n).for_each(|i| matrix[(i - 1) * n + i] = one);
    matrix.as_mut_ptr()
}

/// `zgeev`, `zhseqr`, `dgeev` and `dhseqr` for eigenvalues only, with ample workspace kept between calls.
pub fn lapack() -> Option<[Contender; 4]> {
    const WORK: usize = 1 << 20;
    load! { "libopenblas.so.0";
        fn openblas_set_num_threads(c_int);
        fn zgeev_(Text, Text, Int, Z, Int, Z, Z, Int, Z, Int, Z, Int, D, *mut c_int, usize, usize);
        fn zhseqr_(Text, Text, Int, Int, Int, Z, Int, Z, Z, Int, Z, Int, *mut c_int, usize, usize);
        fn dgeev_(Text, Text, Int, D, Int, D, D, D, Int, D, Int, D, Int, *mut c_int, usize, usize);
        fn dhseqr_(Text, Text, Int, Int, Int, D, Int, D, D, D, Int, D, Int, *mut c_int, usize, usize);
    }
    // SAFETY: takes any count.
    unsafe { openblas_set_num_threads(1) };
    let (no, length) = (c"N".as_ptr(), &(WORK as c_int / 2));
    let complex = |name, balanced: bool| {
        let (mut matrix, mut work) = (Vec::new(), vec![Complex64::ZERO; WORK]);
        contender(name, false, move |input, roots| {
            let (a, n, mut info) =
                (companion(&input.complex, Complex64::ONE, &mut matrix), &(roots.len() as c_int), 0);
            let (w, reals, work) =
                (roots.as_mut_ptr(), work[WORK / 2..].as_mut_ptr().cast(), work.as_mut_ptr());
            // SAFETY: the arrays have the sizes that are passed with them.
            unsafe {
                if balanced {
                    zgeev_(
                        no,
                        no,
                        n,
                        a,
                        n,
                        w,
                        null_mut(),
                        &1,
                        null_mut(),
                        &1,
                        work,
                        length,
                        reals,
                        &mut info,
                        1,
                        1,
                    );
                } else {
                    zhseqr_(
                        c"E".as_ptr(),
                        no,
                        n,
                        &1,
                        n,
                        a,
                        n,
                        w,
                        null_mut(),
                        &1,
                        work,
                        length,
                        &mut info,
                        1,
                        1,
                    );
                }
            }
            info == 0
        })
    };
    let real = |name, balanced: bool| {
        let (mut matrix, mut work) = (Vec::new(), vec![0.0; WORK]);
        contender(name, true, move |input, roots| {
            let (a, n, mut info) =
                (companion(input.real.as_ref().unwrap(), 1.0, &mut matrix), &(roots.len() as c_int), 0);
            let (work, parts) = work.split_at_mut(WORK / 2);
            let (re, im) = parts.split_at_mut(roots.len());
            let (wr, wi, work) = (re.as_mut_ptr(), im.as_mut_ptr(), work.as_mut_ptr());
            // SAFETY: the arrays have the sizes that are passed with them.
            unsafe {
                if balanced {
                    dgeev_(
                        no,
                        no,
                        n,
                        a,
                        n,
                        wr,
                        wi,
                        null_mut(),
                        &1,
                        null_mut(),
                        &1,
                        work,
                        length,
                        &mut info,
                        1,
                        1,
                    );
                } else {
                    dhseqr_(
                        c"E".as_ptr(),
                        no,
                        n,
                        &1,
                        n,
                        a,
                        n,
                        wr,
                        wi,
                        null_mut(),
                        &1,
                        work,
                        length,
                        &mut info,
                        1,
                        1,
                    );
                }
            }
            roots
                .iter_mut()
                .zip(re.iter().zip(im))
                .for_each(|(root, (&re, &mut im))| *root = Complex64::new(re, im));
            info == 0
        })
    };
    Some([complex("zgeev", true), complex("zhseqr", false), real("dgeev", true), real("dhseqr", false)])
}

pub fn gsl() -> Option<Contender> {
    load! { "libgsl.so";
        fn gsl_set_error_handler_off() -> *mut c_void;
        fn gsl_poly_complex_workspace_alloc(usize) -> *mut c_void;
        fn gsl_poly_complex_workspace_free(*mut c_void);
        fn gsl_poly_complex_solve(*const f64, usize, *mut c_void, Z) -> c_int;
    }
    // SAFETY: the workspace is made for this many coefficients, and `roots` has one fewer.
    Some(contender("GSL", true, move |input, roots| unsafe {
        gsl_set_error_handler_off();
        let coeffs = input.real.as_ref().unwrap();
        let workspace = gsl_poly_complex_workspace_alloc(coeffs.len());
        let status = gsl_poly_complex_solve(coeffs.as_ptr(), coeffs.len(), workspace, roots.as_mut_ptr());
        gsl_poly_complex_workspace_free(workspace);
        status == 0
    }))
}

enum Terms<'a> {
    Doubles(&'a [Complex64]),
    Integers(&'a [String]),
}

/// Its secular algorithm, asked to approximate every root to 53 bits.
pub struct MpSolve(Box<SolveTerms>);
type SolveTerms = dyn Fn(Terms, &mut [Complex64]) -> bool;

impl MpSolve {
    pub fn solve_exact(&self, coeffs: &[String], roots: &mut [Complex64]) -> bool {
        self.0(Terms::Integers(coeffs), roots)
    }

    pub fn contender(self) -> Contender {
        contender("MPSolve", false, move |input, roots| self.0(Terms::Doubles(&input.complex), roots))
    }
}

pub fn mpsolve() -> Option<MpSolve> {
    const SECULAR: c_int = 1;
    const APPROXIMATE: c_int = 1;
    type Handle = *mut c_void;
    load! { "libmps.so";
        fn mps_context_new() -> Handle;
        fn mps_context_free(Handle);
        fn mps_monomial_poly_new(Handle, c_long) -> Handle;
        fn mps_monomial_poly_free(Handle, Handle);
        fn mps_monomial_poly_set_coefficient_d(Handle, Handle, c_long, f64, f64);
        fn mps_monomial_poly_set_coefficient_s(Handle, Handle, c_int, Text, Text);
        fn mps_context_set_input_poly(Handle, Handle);
        fn mps_context_select_algorithm(Handle, c_int);
        fn mps_context_set_output_goal(Handle, c_int);
        fn mps_context_set_output_prec(Handle, c_long);
        fn mps_mpsolve(Handle);
        fn mps_context_get_roots_d(Handle, *mut Z, *mut D) -> c_int;
    }
    // SAFETY: the calls are in the documented order, and `roots` has room for all roots.
    Some(MpSolve(Box::new(move |terms, roots| unsafe {
        let context = mps_context_new();
        let polynomial = mps_monomial_poly_new(context, roots.len() as c_long);
        match terms {
            Terms::Doubles(terms) => (0..).zip(terms).for_each(|(power, term)| {
                mps_monomial_poly_set_coefficient_d(context, polynomial, power, term.re, term.im)
            }),
            Terms::Integers(terms) => (0..).zip(terms).for_each(|(power, term)| {
                let term = CString::new(term.as_str()).unwrap();
                mps_monomial_poly_set_coefficient_s(context, polynomial, power, term.as_ptr(), c"0".as_ptr());
            }),
        }
        mps_context_set_input_poly(context, polynomial);
        mps_context_select_algorithm(context, SECULAR);
        mps_context_set_output_goal(context, APPROXIMATE);
        mps_context_set_output_prec(context, 53);
        mps_mpsolve(context);
        let status = mps_context_get_roots_d(context, &mut roots.as_mut_ptr(), null_mut());
        mps_monomial_poly_free(context, polynomial);
        mps_context_free(context);
        status == 0
    })))
}

/// A shared library that exports `peer_roots`, with the signature of `cmv_roots`.
pub fn plug_in(name: &str, path: &str) -> Option<Contender> {
    load! { path; fn peer_roots(usize, *const Complex64, Z) -> c_int; }
    // SAFETY: the arrays have the sizes that `cmv_roots` asks for.
    Some(contender(name, false, move |input, roots| unsafe {
        peer_roots(input.degree, input.complex.as_ptr(), roots.as_mut_ptr()) == 0
    }))
}

/// Takes the degree, the coefficients of some polynomials, and room for their real roots in [0, 1] and their counts.
pub type FindReal = Box<dyn FnMut(usize, &[f64], &mut [f64], &mut [usize])>;

/// A shared library that exports `peer_interval`: as `cmv_solve_interval_batch`, without the solver and the statuses.
pub fn interval_plug_in(path: &str) -> Option<FindReal> {
    load! { path; fn peer_interval(usize, usize, *const f64, f64, f64, D, *mut usize) -> c_int; }
    Some(Box::new(move |degree, coeffs, roots, counts| {
        // SAFETY: the arrays have the sizes that `cmv_solve_interval_batch` asks for.
        let status = unsafe {
            peer_interval(
                counts.len(),
                degree,
                coeffs.as_ptr(),
                0.0,
                1.0,
                roots.as_mut_ptr(),
                counts.as_mut_ptr(),
            )
        };
        assert_eq!(status, 0);
    }))
}
