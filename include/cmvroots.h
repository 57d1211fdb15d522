/* cmvroots: all roots of a polynomial, to the last bit, with error bounds.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 * Generated from src/ffi by cbindgen; `make header` rewrites it.
 *
 * coeffs  degree + 1 values, constant term first. Complex ones are interleaved (re, im), as in
 *         double _Complex and std::complex<double>; the _real functions take plain doubles.
 *         They are never written, need only a double's alignment, and may overlap `roots`.
 * roots   degree interleaved values, by increasing real part, a multiple root repeated. From
 *         the _real functions, real roots have an imaginary part of exactly 0, and pairs are
 *         exact conjugates, adjacent, the upper one first. Zero constant terms give exact
 *         zeros. Zero leading terms, and roots beyond the double range, give (+Inf, 0) in the
 *         last slots. A nonzero constant has no roots and succeeds.
 * radii   degree values, or NULL. The true roots can be assigned one to each slot so that each
 *         lies within its radius. This is a bound, and holds for unconverged roots too.
 * status  Zero is success. Positive: the outputs are written, with a caveat. Negative: the
 *         outputs are untouched.
 *
 * The same input, options and CPU give the same bits, in any floating-point mode. Every function
 * is thread-safe, given one solver for each thread.
 */

#ifndef CMVROOTS_H
#define CMVROOTS_H

#include <stddef.h>
#include <stdint.h>

// The highest degree accepted: 2^24.
#define CMV_MAX_DEGREE 16777216

// Status: success. Every root and its radius are within 2^-50 of the root's size.
#define CMV_OK 0

// Status: the last slots hold (+Inf, 0); the other roots are good.
#define CMV_INFINITE_ROOTS 1

// Status: best estimates; the radii say which to trust. Outranks CMV_INFINITE_ROOTS.
#define CMV_NOT_CONVERGED 2

// Error: a required pointer is NULL.
#define CMV_ERR_NULL -1

// Error: NaN or Inf in the input.
#define CMV_ERR_NOT_FINITE -2

// Error: every coefficient is zero.
#define CMV_ERR_ZERO_POLYNOMIAL -3

// Error: a degree above CMV_MAX_DEGREE, or a size that overflows, checked before any read; or text
// beyond the limits of cmv_solve_exact; or more digits than CMV_MAX_DIGITS.
#define CMV_ERR_TOO_LARGE -4

// Error: an unknown key, or a value that the key does not take; an unknown curve; or zero digits.
#define CMV_ERR_BAD_OPTION -5

// Error: the workspace could not be allocated.
#define CMV_ERR_NO_MEMORY -6

// Error: the progress callback returned nonzero.
#define CMV_ERR_CANCELLED -7

// Error: a bug in the library was caught.
#define CMV_ERR_INTERNAL -8

// Error: array sizes do not fit together. From interfaces whose arrays know their sizes.
#define CMV_ERR_WRONG_SIZE -9

// Error: a coefficient's text is no number, or has a zero denominator.
#define CMV_ERR_BAD_NUMBER -10

// Option: one of the CMV_METHOD_ values. Default CMV_METHOD_AUTO.
#define CMV_OPT_METHOD 1

// Option: 1 (default), or 0 for the method's own working-precision result.
#define CMV_OPT_REFINE 2

// Option: 0 (default), or 1 to take the leading coefficient first.
#define CMV_OPT_DESCENDING 3

// Option: the most threads to use, or 0 for all cores. Default 1.
#define CMV_OPT_THREADS 4

// Option: 1 (default), or 0 to force the portable scalar kernels.
#define CMV_OPT_SIMD 5

// Option: 0 (default) for no cap; or 1, 2, 4 or 8, the most doubles in a vector. The widest back
// end within the cap is used.
#define CMV_OPT_MAX_LANES 6

// Option: the most bits of working precision. Default 65536. A root that needs more keeps its best
// value and a true radius, and the status is CMV_NOT_CONVERGED. 0 stops at twice the precision.
#define CMV_OPT_MAX_BITS 7

// Option: one of the CMV_BASIS_ values. Default CMV_BASIS_MONOMIAL.
#define CMV_OPT_BASIS 8

// Basis: the sum of c_k x^k.
#define CMV_BASIS_MONOMIAL 0

// Basis: the sum of c_k T_k(x), up to degree CMV_MAX_DEGREE / 2. A root's size counts as max(1, |x|).
#define CMV_BASIS_CHEBYSHEV 1

// Method: the QR for degrees 16 to 4096, Aberth otherwise.
#define CMV_METHOD_AUTO 0

// Method: the CMV-based fast QR on the companion matrix.
#define CMV_METHOD_QR 1

// Method: the Ehrlich-Aberth iteration. As accurate, and faster.
#define CMV_METHOD_ABERTH 2

// Statistic: the method that the last solve ran.
#define CMV_STAT_METHOD 101

// Statistic: QR steps, one per shift.
#define CMV_STAT_QR_STEPS 102

// Statistic: evaluations of the polynomial.
#define CMV_STAT_EVALUATIONS 103

// Statistic: roots whose QR estimate was discarded.
#define CMV_STAT_RESTARTED 104

// Statistic: doubles in a vector of the back end that ran. Brief work uses four of eight.
#define CMV_STAT_LANES 105

// Statistic: the highest precision that the last solve needed, in bits.
#define CMV_STAT_BITS 106

// Statistic: the index of the coefficient that the last solve refused, or -1. Not set by batches.
#define CMV_STAT_BAD_INDEX 107

// The most digits that cmv_solve_digits gives.
#define CMV_MAX_DIGITS 100000

// The bytes in a slot of cmv_solve_digits beyond its digits.
#define CMV_DIGITS_SPARE 32

// Curve: the side is the sign of Im z.
#define CMV_CURVE_REAL_AXIS 0

// Curve: the side is the sign of Re z.
#define CMV_CURVE_IMAGINARY_AXIS 1

// Curve: the side is the sign of |z| - 1.
#define CMV_CURVE_UNIT_CIRCLE 2

// Side: for the slots of zero leading terms, and for what CMV_OPT_MAX_BITS left open.
#define CMV_SIDE_UNKNOWN 2

// Options, statistics and reusable workspace. One thread uses a solver at a time.
typedef struct cmv_solver cmv_solver;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Static text that names the cause of a status. Any int is accepted.
const char *cmv_strerror(int status);

// The version of the library, as static text: "major.minor.patch".
const char *cmv_version(void);

// A solver with default options, or NULL if memory has run out.
struct cmv_solver *cmv_solver_new(void);

// Frees a solver and its workspace. Accepts NULL.
void cmv_solver_free(struct cmv_solver *solver);

// Sets a CMV_OPT_ option.
int cmv_solver_set(struct cmv_solver *solver, int option, int64_t value);

// Reads a CMV_OPT_ option, or a CMV_STAT_ statistic of the last solve (totals for a batch).
int cmv_solver_get(const struct cmv_solver *solver, int key, int64_t *value);

// Has each solve call `report`, or stops that if `report` is NULL. A nonzero return cancels.
//
// `done` never decreases and ends at `total`: the degree, or the count of a batch. The call
// comes on the caller's thread, in the caller's floating-point mode. It must return normally,
// and must not use this solver.
int cmv_solver_set_progress(struct cmv_solver *solver, int (*report)(size_t done,
                                                                     size_t total,
                                                                     void *user), void *user);

// Finds all roots of a polynomial with complex coefficients, with default options.
int cmv_roots(size_t degree, const double *coeffs, double *roots);

// As cmv_roots, for real coefficients.
int cmv_roots_real(size_t degree, const double *coeffs, double *roots);

// As cmv_roots, with the solver's options and workspace, and with radii if wanted.
int cmv_solve(struct cmv_solver *solver,
              size_t degree,
              const double *coeffs,
              double *roots,
              double *radii);

// As cmv_solve, for real coefficients.
int cmv_solve_real(struct cmv_solver *solver,
                   size_t degree,
                   const double *coeffs,
                   double *roots,
                   double *radii);

// As cmv_solve, starting from the guesses in `roots`. Each root stays in its guess's slot.
//
// Guesses may be equal or poor. Infinite roots still take the last slots; where zero leading
// terms cause them, those guesses are not read.
int cmv_refine(struct cmv_solver *solver,
               size_t degree,
               const double *coeffs,
               double *roots,
               double *radii);

// As cmv_solve, for degree + 1 numbers written as text and taken exactly. `im` is NULL for a real
// polynomial, whose roots then come as from cmv_solve_real.
//
// A number is an integer, a decimal or a fraction of two integers, in ASCII: -12, 0.1, .5, 1.,
// +6.02e23, 1.5D+03, 22/7. Blanks around it are ignored. Anything else is CMV_ERR_BAD_NUMBER,
// but nan and inf are CMV_ERR_NOT_FINITE; CMV_STAT_BAD_INDEX tells which it was. A number of
// over 10^6 characters, an exponent beyond +-10^6, or coefficients that take over 2^32 bits
// together over their common denominator are CMV_ERR_TOO_LARGE.
int cmv_solve_exact(struct cmv_solver *solver,
                    size_t degree,
                    const char *const *re,
                    const char *const *im,
                    double *roots,
                    double *radii);

// As cmv_refine, for the coefficients of cmv_solve_exact.
int cmv_refine_exact(struct cmv_solver *solver,
                     size_t degree,
                     const char *const *re,
                     const char *const *im,
                     double *roots,
                     double *radii);

// Groups the `degree` roots of a solve into `*count` distinct ones with their multiplicities.
//
// `distinct` (which may be `roots`) and `multiplicities` need room for `degree` roots. The
// order is that of first appearance. A solve gives all copies of a multiple root one value.
// Distinct roots share one only if they are too close for doubles to tell apart.
int cmv_distinct_roots(size_t degree,
                       const double *roots,
                       double *distinct,
                       size_t *multiplicities,
                       size_t *count);

// Solves `count` polynomials of one degree, stored back to back, as are their roots and radii.
//
// `statuses` (may be NULL) gets one status for each. A bad polynomial does not stop the others,
// and its outputs are untouched. Returns the first negative status, else the largest.
int cmv_solve_batch(struct cmv_solver *solver,
                    size_t count,
                    size_t degree,
                    const double *coeffs,
                    double *roots,
                    double *radii,
                    int *statuses);

// As cmv_solve_batch, for real coefficients.
int cmv_solve_batch_real(struct cmv_solver *solver,
                         size_t count,
                         size_t degree,
                         const double *coeffs,
                         double *roots,
                         double *radii,
                         int *statuses);

// As cmv_solve_exact, but the roots are written as text: 2 * degree slots of digits +
// CMV_DIGITS_SPARE bytes, re then im, each ended by NUL.
//
// Each root is proved to lie within 10^(1 - digits) of its size. A part has at most `digits`
// significant digits, as in -1.25e-7, 3 or 0, and may lie far outside the double range. Zero
// leading terms give inf, 0. For a real polynomial the imaginary part is 0 exactly when the root
// is real, and pairs are exact. A multiple root is one text, repeated.
//
// This call, cmv_solve_interval and cmv_locate always refine, and CMV_METHOD_AUTO means Aberth's
// method. Where CMV_OPT_MAX_BITS leaves an answer open, the status is CMV_NOT_CONVERGED. Here
// that option counts the bits beyond those asked for.
int cmv_solve_digits(struct cmv_solver *solver,
                     size_t degree,
                     const char *const *re,
                     const char *const *im,
                     size_t digits,
                     char *text);

// The real roots of a real polynomial in the closed interval, ascending, a multiple root repeated.
//
// `roots` has room for degree doubles, and the slots from *count on get NaN. The count is exact,
// also for a root at an end. An end may be infinite, a NaN end is CMV_ERR_NOT_FINITE, and
// lower > upper holds no roots. Zero leading terms only lower the degree. A root beyond the
// double range is +-Inf, with CMV_INFINITE_ROOTS. With CMV_NOT_CONVERGED, the roots that were left
// open are counted as inside.
int cmv_solve_interval(struct cmv_solver *solver,
                       size_t degree,
                       const double *coeffs,
                       double lower,
                       double upper,
                       double *roots,
                       size_t *count);

// As cmv_solve_interval, for the coefficients of cmv_solve_exact.
int cmv_solve_interval_exact(struct cmv_solver *solver,
                             size_t degree,
                             const char *const *re,
                             double lower,
                             double upper,
                             double *roots,
                             size_t *count);

// As cmv_solve_interval, for `count` polynomials that are stored and reported on as in
// cmv_solve_batch. `counts` gets the number of roots of each.
int cmv_solve_interval_batch(struct cmv_solver *solver,
                             size_t count,
                             size_t degree,
                             const double *coeffs,
                             double lower,
                             double upper,
                             double *roots,
                             size_t *counts,
                             int *statuses);

// As cmv_solve, and `sides` gets for each root the exact side of the true root: -1, 0 (on the
// curve) or 1. `curve` is one of the CMV_CURVE_ values.
//
// A polynomial is stable if all sides are -1: of CMV_CURVE_IMAGINARY_AXIS in continuous time, and
// of CMV_CURVE_UNIT_CIRCLE in discrete time.
int cmv_locate(struct cmv_solver *solver,
               size_t degree,
               const double *coeffs,
               int curve,
               double *roots,
               int *sides);

// As cmv_locate, for real coefficients.
int cmv_locate_real(struct cmv_solver *solver,
                    size_t degree,
                    const double *coeffs,
                    int curve,
                    double *roots,
                    int *sides);

// As cmv_locate, for the coefficients of cmv_solve_exact.
int cmv_locate_exact(struct cmv_solver *solver,
                     size_t degree,
                     const char *const *re,
                     const char *const *im,
                     int curve,
                     double *roots,
                     int *sides);

// Fortran 77: CALL CMV_ZROOTS(N, COEFFS, ROOTS, INFO), which is cmv_roots.
//
// N is the degree; COMPLEX*16 COEFFS(0:N), ROOTS(N). INFO gets the status.
void cmv_zroots_(const int *n, const double *coeffs, double *roots, int *info);

// Fortran 77: as CMV_ZROOTS, with DOUBLE PRECISION COEFFS(0:N).
void cmv_droots_(const int *n, const double *coeffs, double *roots, int *info);

// ZGEEV for a companion matrix, with LAPACK's arguments. Fortran calls it as CMV_ZGEEV.
//
// The coefficients may lie in the first or last row or column. JOBVL and JOBVR must be 'N'. The
// matrix is not changed, and any LWORK from 1 up will do. INFO is 0; or -i if argument i is
// wrong, which for the matrix means not finite or no companion; or N if no eigenvalues were
// found. Nothing is printed.
void cmv_zgeev_(const char *jobvl,
                const char *jobvr,
                const int *n,
                const double *a,
                const int *lda,
                double *w,
                double *vl,
                const int *ldvl,
                double *vr,
                const int *ldvr,
                double *work,
                const int *lwork,
                double *rwork,
                int *info);

// DGEEV for a companion matrix; see cmv_zgeev_. Pairs are adjacent, positive WI first.
void cmv_dgeev_(const char *jobvl,
                const char *jobvr,
                const int *n,
                const double *a,
                const int *lda,
                double *wr,
                double *wi,
                double *vl,
                const int *ldvl,
                double *vr,
                const int *ldvr,
                double *work,
                const int *lwork,
                int *info);

// ZHSEQR for a companion matrix; see cmv_zgeev_. JOB must be 'E' and COMPZ 'N'.
//
// Rows and columns ILO to IHI must form the companion matrix; the other eigenvalues are read
// from the diagonal. The matrix may have been balanced by ZGEBAL, which scales by powers of two.
void cmv_zhseqr_(const char *job,
                 const char *compz,
                 const int *n,
                 const int *ilo,
                 const int *ihi,
                 const double *h,
                 const int *ldh,
                 double *w,
                 double *z,
                 const int *ldz,
                 double *work,
                 const int *lwork,
                 int *info);

// DHSEQR for a companion matrix; see cmv_zhseqr_ and cmv_dgeev_.
void cmv_dhseqr_(const char *job,
                 const char *compz,
                 const int *n,
                 const int *ilo,
                 const int *ihi,
                 const double *h,
                 const int *ldh,
                 double *wr,
                 double *wi,
                 double *z,
                 const int *ldz,
                 double *work,
                 const int *lwork,
                 int *info);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* CMVROOTS_H */
