! cmvroots: all roots of a polynomial, to the last bit, with error bounds. Fortran 2008.
! SPDX-License-Identifier: MIT OR Apache-2.0
!
!   call cmv_roots(coeffs, roots [, info] [, radii] [, descending] [, solver])
!   call cmv_real_roots(coeffs, roots, count [, info] [, lower] [, upper] [, descending] [, solver])
!   call cmv_locate(coeffs, curve, roots, sides [, info] [, descending] [, solver])
!
! coeffs is real or complex, constant term first, with one element more than roots and radii.
! cmv_roots takes single, double and quadruple precision, and can give any number of digits as text.
! As text, it is taken exactly, and imaginary may follow with the other parts.
! Given matrices, each column is a polynomial, and statuses may follow. Without info, an error or
! a failure to converge stops the program with a message. cmvroots.h has the full contract.
module cmvroots
   use, intrinsic :: iso_c_binding
   use, intrinsic :: iso_fortran_env, only: error_unit, real128
   implicit none
   private
   public :: cmv_roots, cmv_refine, cmv_real_roots, cmv_locate, cmv_distinct_roots
   public :: cmv_strerror, cmv_version, cmv_progress

   integer, parameter, public :: CMV_MAX_DEGREE = 16777216
   integer, parameter, public :: CMV_OK = 0
   integer, parameter, public :: CMV_INFINITE_ROOTS = 1
   integer, parameter, public :: CMV_NOT_CONVERGED = 2
   integer, parameter, public :: CMV_ERR_NULL = -1
   integer, parameter, public :: CMV_ERR_NOT_FINITE = -2
   integer, parameter, public :: CMV_ERR_ZERO_POLYNOMIAL = -3
   integer, parameter, public :: CMV_ERR_TOO_LARGE = -4
   integer, parameter, public :: CMV_ERR_BAD_OPTION = -5
   integer, parameter, public :: CMV_ERR_NO_MEMORY = -6
   integer, parameter, public :: CMV_ERR_CANCELLED = -7
   integer, parameter, public :: CMV_ERR_INTERNAL = -8
   integer, parameter, public :: CMV_ERR_WRONG_SIZE = -9
   integer, parameter, public :: CMV_ERR_BAD_NUMBER = -10
   integer, parameter, public :: CMV_OPT_METHOD = 1
   integer, parameter, public :: CMV_OPT_REFINE = 2
   integer, parameter, public :: CMV_OPT_DESCENDING = 3
   integer, parameter, public :: CMV_OPT_THREADS = 4
   integer, parameter, public :: CMV_OPT_SIMD = 5
   integer, parameter, public :: CMV_OPT_MAX_LANES = 6
   integer, parameter, public :: CMV_OPT_MAX_BITS = 7
   integer, parameter, public :: CMV_OPT_BASIS = 8
   integer, parameter, public :: CMV_BASIS_MONOMIAL = 0
   integer, parameter, public :: CMV_BASIS_CHEBYSHEV = 1
   integer, parameter, public :: CMV_METHOD_AUTO = 0
   integer, parameter, public :: CMV_METHOD_QR = 1
   integer, parameter, public :: CMV_METHOD_ABERTH = 2
   integer, parameter, public :: CMV_STAT_METHOD = 101
   integer, parameter, public :: CMV_STAT_QR_STEPS = 102
   integer, parameter, public :: CMV_STAT_EVALUATIONS = 103
   integer, parameter, public :: CMV_STAT_RESTARTED = 104
   integer, parameter, public :: CMV_STAT_LANES = 105
   integer, parameter, public :: CMV_STAT_BITS = 106
   integer, parameter, public :: CMV_STAT_BAD_INDEX = 107
   integer, parameter, public :: CMV_MAX_DIGITS = 100000
   integer, parameter, public :: CMV_DIGITS_SPARE = 32
   integer, parameter, public :: CMV_CURVE_REAL_AXIS = 0
   integer, parameter, public :: CMV_CURVE_IMAGINARY_AXIS = 1
   integer, parameter, public :: CMV_CURVE_UNIT_CIRCLE = 2
   integer, parameter, public :: CMV_SIDE_UNKNOWN = 2

   integer, parameter :: sp = c_float, dp = c_double
   ! Where the compiler has no real128, these fall back on a pair of kinds that no other procedure takes.
   integer, parameter :: qp = merge(real128, dp, real128 > 0), qp_roots = merge(real128, sp, real128 > 0)
   integer, parameter :: last_option = CMV_OPT_BASIS, last_statistic = CMV_STAT_BAD_INDEX
   integer(c_int64_t), parameter :: solved_mark = 7640891576956012808_c_int64_t

   abstract interface
      !> Returns .true. to cancel.
      logical function cmv_progress(done, total)
         import :: c_size_t
         integer(c_size_t), intent(in) :: done, total
      end function
   end interface

   !> The value of each key that is `known`; the others are as in a new C solver.
   type :: settings
      integer(c_int64_t) :: options(last_option) = 0, known(last_option) = 0
      procedure(cmv_progress), pointer, nopass :: report => null()
   end type

   !> Options and statistics. It is ready as declared. It holds plain values and owns nothing, so
   !> it may be copied and dropped in any way. A solve writes only the statistics, so threads may
   !> share a solver once it is set up.
   type, public :: cmv_solver
      private
      type(settings) :: state
      !> A checksum of `state`. Compilers may leave an OpenMP private copy uninitialised; without
      !> its seal a solver counts as new.
      integer(c_int64_t) :: seal = 0
      !> They count only if `solved` is `solved_mark`, which uninitialised memory is not.
      integer(c_int64_t) :: statistics(CMV_STAT_METHOD:last_statistic) = 0, solved = 0
   contains
      procedure :: set, get, set_progress
      procedure, pass(solver), private :: solve_real, solve_complex, solve_text, batch_real, batch_complex
      procedure, pass(solver), private :: single_real, single_complex, single_batch_real, single_batch_complex
      procedure, pass(solver), private :: quad_real, quad_complex, quad_text, solve_digits
      procedure, pass(solver), private :: cmv_refine, refine_real, single_refine_real, single_refine_complex
      generic :: solve => solve_real, solve_complex, solve_text, batch_real, batch_complex
      generic :: solve => single_real, single_complex, single_batch_real, single_batch_complex
      generic :: solve => quad_real, quad_complex, quad_text, solve_digits
      generic :: refine => cmv_refine, refine_real, single_refine_real, single_refine_complex
   end type

   interface cmv_roots
      module procedure solve_real, solve_complex, solve_text, batch_real, batch_complex
      module procedure single_real, single_complex, single_batch_real, single_batch_complex
      module procedure quad_real, quad_complex, quad_text, solve_digits
   end interface

   interface cmv_refine
      module procedure cmv_refine, refine_real, single_refine_real, single_refine_complex
   end interface

   interface cmv_real_roots
      module procedure interval_real, interval_text, interval_batch
   end interface

   interface cmv_locate
      module procedure locate_real, locate_complex, locate_text
   end interface

   !> Coefficients as C strings. `re` and `im` are what C takes, and the arrays are what they point into.
   type :: c_texts
      type(c_ptr) :: re = c_null_ptr, im = c_null_ptr
      character(kind=c_char), allocatable :: re_letters(:), im_letters(:)
      type(c_ptr), allocatable :: re_strings(:), im_strings(:)
   end type

   enum, bind(c)
      enumerator :: one_real, one_complex, one_refined, many_real, many_complex
   end enum

   abstract interface
      integer(c_int) function c_single(solver, degree, coeffs, roots, radii) bind(c)
         import
         type(c_ptr), value :: solver, coeffs, radii
         integer(c_size_t), value :: degree
         complex(dp), intent(inout) :: roots(*)
      end function
      integer(c_int) function c_batch(solver, count, degree, coeffs, roots, radii, statuses) bind(c)
         import
         type(c_ptr), value :: solver, coeffs, radii
         integer(c_size_t), value :: count, degree
         complex(dp), intent(inout) :: roots(*)
         integer(c_int), intent(inout) :: statuses(*)
      end function
      integer(c_int) function c_sides(solver, degree, coeffs, curve, roots, sides) bind(c)
         import
         type(c_ptr), value :: solver, coeffs
         integer(c_size_t), value :: degree
         integer(c_int), value :: curve
         complex(dp), intent(inout) :: roots(*)
         integer(c_int), intent(inout) :: sides(*)
      end function
   end interface
   procedure(c_sides), bind(c, name='cmv_locate') :: c_locate
   procedure(c_sides), bind(c, name='cmv_locate_real') :: c_locate_real
   procedure(c_single), bind(c, name='cmv_solve') :: c_solve
   procedure(c_single), bind(c, name='cmv_solve_real') :: c_solve_real
   procedure(c_single), bind(c, name='cmv_refine') :: c_refine
   procedure(c_batch), bind(c, name='cmv_solve_batch') :: c_solve_batch
   procedure(c_batch), bind(c, name='cmv_solve_batch_real') :: c_solve_batch_real

   interface
      type(c_ptr) function c_new() bind(c, name='cmv_solver_new')
         import
      end function
      subroutine c_free(solver) bind(c, name='cmv_solver_free')
         import
         type(c_ptr), value :: solver
      end subroutine
      integer(c_int) function c_set(solver, option, value) bind(c, name='cmv_solver_set')
         import
         type(c_ptr), value :: solver
         integer(c_int), value :: option
         integer(c_int64_t), value :: value
      end function
      integer(c_int) function c_get(solver, key, value) bind(c, name='cmv_solver_get')
         import
         type(c_ptr), value :: solver
         integer(c_int), value :: key
         integer(c_int64_t), intent(inout) :: value
      end function
      integer(c_int) function c_set_progress(solver, report, user) bind(c, name='cmv_solver_set_progress')
         import
         type(c_ptr), value :: solver, user
         type(c_funptr), value :: report
      end function
      integer(c_int) function c_solve_exact(solver, degree, re, im, roots, radii) bind(c, name='cmv_solve_exact')
         import
         type(c_ptr), value :: solver, re, im, radii
         integer(c_size_t), value :: degree
         complex(dp), intent(inout) :: roots(*)
      end function
      integer(c_int) function c_solve_digits(solver, degree, re, im, digits, text) bind(c, name='cmv_solve_digits')
         import
         type(c_ptr), value :: solver, re, im
         integer(c_size_t), value :: degree, digits
         character(kind=c_char), intent(inout) :: text(*)
      end function
      integer(c_int) function c_solve_interval(solver, degree, coeffs, lower, upper, roots, count) &
         bind(c, name='cmv_solve_interval')
         import
         type(c_ptr), value :: solver
         integer(c_size_t), value :: degree
         real(dp), intent(in) :: coeffs(*)
         real(dp), value :: lower, upper
         real(dp), intent(inout) :: roots(*)
         integer(c_size_t), intent(out) :: count
      end function
      integer(c_int) function c_solve_interval_exact(solver, degree, re, lower, upper, roots, count) &
         bind(c, name='cmv_solve_interval_exact')
         import
         type(c_ptr), value :: solver, re
         integer(c_size_t), value :: degree
         real(dp), value :: lower, upper
         real(dp), intent(inout) :: roots(*)
         integer(c_size_t), intent(out) :: count
      end function
      integer(c_int) function c_solve_interval_batch(solver, count, degree, coeffs, lower, upper, roots, counts, &
                                                     statuses) bind(c, name='cmv_solve_interval_batch')
         import
         type(c_ptr), value :: solver
         integer(c_size_t), value :: count, degree
         real(dp), intent(in) :: coeffs(*)
         real(dp), value :: lower, upper
         real(dp), intent(inout) :: roots(*)
         integer(c_size_t), intent(inout) :: counts(*)
         integer(c_int), intent(inout) :: statuses(*)
      end function
      integer(c_int) function c_locate_exact(solver, degree, re, im, curve, roots, sides) bind(c, name='cmv_locate_exact')
         import
         type(c_ptr), value :: solver, re, im
         integer(c_size_t), value :: degree
         integer(c_int), value :: curve
         complex(dp), intent(inout) :: roots(*)
         integer(c_int), intent(inout) :: sides(*)
      end function
      integer(c_int) function c_distinct(degree, roots, distinct, multiplicities, count) &
         bind(c, name='cmv_distinct_roots')
         import
         integer(c_size_t), value :: degree
         complex(dp), intent(in) :: roots(*)
         complex(dp), intent(inout) :: distinct(*)
         integer(c_size_t), intent(inout) :: multiplicities(*), count
      end function
      type(c_ptr) function c_strerror(status) bind(c, name='cmv_strerror')
         import
         integer(c_int), value :: status
      end function
      type(c_ptr) function c_version() bind(c, name='cmv_version')
         import
      end function
      integer(c_size_t) function c_strlen(text) bind(c, name='strlen')
         import
         type(c_ptr), value :: text
      end function
   end interface

! Each procedure is recursive, which keeps its locals off static storage: threads may share it.
contains

   ! Double precision.

   recursive subroutine solve_real(coeffs, roots, info, radii, descending, solver)
      real(dp), intent(in) :: coeffs(:)
      complex(dp), intent(inout) :: roots(:)
      integer, intent(out), optional :: info
      real(dp), intent(inout), optional :: radii(:)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      call solve_one(one_real, size(coeffs), roots, info, radii, descending, solver, real_coeffs=coeffs)
   end subroutine

   recursive subroutine solve_complex(coeffs, roots, info, radii, descending, solver)
      complex(dp), intent(in) :: coeffs(:)
      complex(dp), intent(inout) :: roots(:)
      integer, intent(out), optional :: info
      real(dp), intent(inout), optional :: radii(:)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      call solve_one(one_complex, size(coeffs), roots, info, radii, descending, solver, complex_coeffs=coeffs)
   end subroutine

   recursive subroutine solve_text(coeffs, roots, info, radii, descending, solver, imaginary)
      character(*), intent(in) :: coeffs(:)
      complex(dp), intent(inout) :: roots(:)
      integer, intent(out), optional :: info
      real(dp), intent(inout), optional :: radii(:)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      character(*), intent(in), optional :: imaginary(:)
      type(c_texts), target :: texts
      real(dp), allocatable, target :: bounds(:)
      type(settings), target :: state
      type(c_ptr) :: handle, radii_address
      integer(c_int) :: status
      integer :: failure
      if (.not. fits('roots', shape(roots), shape(coeffs) - 1, info)) return
      if (.not. has_texts(coeffs, imaginary, texts, info)) return
      radii_address = c_null_ptr
      allocate (bounds(size(coeffs)), stat=failure)
      if (present(radii)) then
         if (.not. fits('radii', shape(radii), shape(roots), info)) return
         if (failure == 0) radii_address = c_loc(bounds)
      end if
      status = CMV_ERR_NO_MEMORY
      if (failure == 0) call begin(state, handle, status, descending, solver)
      if (status == CMV_OK) then
         status = c_solve_exact(handle, size(roots, kind=c_size_t), texts%re, texts%im, roots, radii_address)
         call finish(handle, solver)
      end if
      if (present(radii) .and. status >= 0) radii = bounds(:size(radii))
      call conclude(status, info)
   end subroutine

   !> Whether the coefficients could be made C strings. If not, sets info or stops.
   recursive logical function has_texts(coeffs, imaginary, texts, info)
      character(*), intent(in) :: coeffs(:)
      character(*), intent(in), optional :: imaginary(:)
      type(c_texts), intent(inout), target :: texts
      integer, intent(out), optional :: info
      integer :: failure
      has_texts = .false.
      call to_c(coeffs, texts%re_letters, texts%re_strings, failure)
      if (failure == 0 .and. size(coeffs) > 0) texts%re = c_loc(texts%re_strings)
      if (present(imaginary)) then
         if (.not. fits('imaginary', shape(imaginary), shape(coeffs), info)) return
         if (failure == 0) call to_c(imaginary, texts%im_letters, texts%im_strings, failure)
         if (failure == 0 .and. size(coeffs) > 0) texts%im = c_loc(texts%im_strings)
      end if
      has_texts = failure == 0
      if (.not. has_texts) call conclude(int(CMV_ERR_NO_MEMORY, c_int), info)
   end function

   !> C strings of `texts`, back to back in `letters`.
   recursive subroutine to_c(texts, letters, strings, failure)
      character(*), intent(in) :: texts(:)
      character(kind=c_char), allocatable, target, intent(out) :: letters(:)
      type(c_ptr), allocatable, intent(out) :: strings(:)
      integer, intent(out) :: failure
      integer(c_size_t) :: last
      integer :: k, j
      allocate (letters(sum(len_trim(texts, kind=c_size_t) + 1)), strings(size(texts)), stat=failure)
      if (failure /= 0) return
      last = 0
      do k = 1, size(texts)
         strings(k) = c_loc(letters(last + 1))
         do j = 1, len_trim(texts(k))
            ! A null must not end the number early: it makes a bad one.
            letters(last + j) = merge('?', texts(k) (j:j), texts(k) (j:j) == c_null_char)
         end do
         last = last + len_trim(texts(k)) + 1
         letters(last) = c_null_char
      end do
   end subroutine

   !> As cmv_roots, starting from the guesses in roots. Each root stays in its guess's slot.
   recursive subroutine cmv_refine(coeffs, roots, info, radii, descending, solver)
      complex(dp), intent(in) :: coeffs(:)
      complex(dp), intent(inout) :: roots(:)
      integer, intent(out), optional :: info
      real(dp), intent(inout), optional :: radii(:)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      call solve_one(one_refined, size(coeffs), roots, info, radii, descending, solver, complex_coeffs=coeffs)
   end subroutine

   recursive subroutine refine_real(coeffs, roots, info, radii, descending, solver)
      real(dp), intent(in) :: coeffs(:)
      complex(dp), intent(inout) :: roots(:)
      integer, intent(out), optional :: info
      real(dp), intent(inout), optional :: radii(:)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      call solve_one(one_refined, size(coeffs), roots, info, radii, descending, solver, &
                     complex_coeffs=cmplx(coeffs, kind=dp))
   end subroutine

   recursive subroutine batch_real(coeffs, roots, info, radii, descending, solver, statuses)
      real(dp), intent(in) :: coeffs(:, :)
      complex(dp), intent(inout) :: roots(:, :)
      integer, intent(out), optional :: info
      real(dp), intent(inout), optional :: radii(:, :)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      integer, intent(out), optional :: statuses(:)
      call solve_many(many_real, shape(coeffs), roots, info, radii, descending, solver, statuses, &
                      real_coeffs=coeffs)
   end subroutine

   recursive subroutine batch_complex(coeffs, roots, info, radii, descending, solver, statuses)
      complex(dp), intent(in) :: coeffs(:, :)
      complex(dp), intent(inout) :: roots(:, :)
      integer, intent(out), optional :: info
      real(dp), intent(inout), optional :: radii(:, :)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      integer, intent(out), optional :: statuses(:)
      call solve_many(many_complex, shape(coeffs), roots, info, radii, descending, solver, statuses, &
                      complex_coeffs=coeffs)
   end subroutine

   recursive subroutine solve_one(job, terms, roots, info, radii, descending, solver, real_coeffs, complex_coeffs)
      integer(c_int), intent(in) :: job
      integer, intent(in) :: terms
      complex(dp), intent(inout) :: roots(:)
      integer, intent(out), optional :: info
      real(dp), intent(inout), optional :: radii(:)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      real(dp), intent(in), optional :: real_coeffs(*)
      complex(dp), intent(in), optional :: complex_coeffs(*)
      integer(c_int) :: status, unused(1)
      if (.not. fits('roots', shape(roots), [terms - 1], info)) return
      if (present(radii)) then
         if (.not. fits('radii', shape(radii), [terms - 1], info)) return
         status = run(job, 1, terms - 1, roots, unused, descending, solver, real_coeffs, complex_coeffs, radii)
      else
         status = run(job, 1, terms - 1, roots, unused, descending, solver, real_coeffs, complex_coeffs)
      end if
      call conclude(status, info)
   end subroutine

   recursive subroutine solve_many(job, sizes, roots, info, radii, descending, solver, statuses, &
                                   real_coeffs, complex_coeffs)
      integer(c_int), intent(in) :: job
      integer, intent(in) :: sizes(2)
      complex(dp), intent(inout) :: roots(:, :)
      integer, intent(out), optional :: info, statuses(:)
      real(dp), intent(inout), optional :: radii(:, :)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      real(dp), intent(in), optional :: real_coeffs(*)
      complex(dp), intent(in), optional :: complex_coeffs(*)
      integer(c_int), allocatable :: each(:)
      integer(c_int) :: status
      integer :: degree, failure
      degree = sizes(1) - 1
      if (.not. fits('roots', shape(roots), [degree, sizes(2)], info)) return
      if (present(statuses)) then
         if (.not. fits('statuses', shape(statuses), sizes(2:2), info)) return
      end if
      allocate (each(sizes(2)), source=int(CMV_ERR_NO_MEMORY, c_int), stat=failure)
      if (failure /= 0) then
         call conclude(int(CMV_ERR_NO_MEMORY, c_int), info)
         return
      end if
      if (present(radii)) then
         if (.not. fits('radii', shape(radii), [degree, sizes(2)], info)) return
         status = run(job, sizes(2), degree, roots, each, descending, solver, real_coeffs, complex_coeffs, radii)
      else
         status = run(job, sizes(2), degree, roots, each, descending, solver, real_coeffs, complex_coeffs)
      end if
      if (present(statuses)) statuses = each
      call conclude(status, info)
   end subroutine

   !> Calls the library. The arrays are of assumed size here, so sections arrive packed.
   recursive function run(job, count, degree, roots, statuses, descending, solver, &
                          real_coeffs, complex_coeffs, radii) result(status)
      integer(c_int), intent(in) :: job
      integer, intent(in) :: count, degree
      complex(dp), intent(inout) :: roots(*)
      integer(c_int), intent(inout) :: statuses(*)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      real(dp), intent(in), optional, target :: real_coeffs(*)
      complex(dp), intent(in), optional, target :: complex_coeffs(*)
      real(dp), intent(inout), optional, target :: radii(*)
      integer(c_int) :: status
      type(settings), target :: state
      type(c_ptr) :: handle, coeffs, bounds
      integer(c_size_t) :: n

      call begin(state, handle, status, descending, solver)
      if (status /= CMV_OK) return
      coeffs = c_null_ptr
      bounds = c_null_ptr
      if (present(real_coeffs) .and. count > 0) coeffs = c_loc(real_coeffs(1))
      if (present(complex_coeffs) .and. count > 0) coeffs = c_loc(complex_coeffs(1))
      if (present(radii) .and. min(count, degree) > 0) bounds = c_loc(radii(1))
      n = int(degree, c_size_t)
      select case (job)
      case (one_real)
         status = c_solve_real(handle, n, coeffs, roots, bounds)
      case (one_complex)
         status = c_solve(handle, n, coeffs, roots, bounds)
      case (one_refined)
         status = c_refine(handle, n, coeffs, roots, bounds)
      case (many_real)
         status = c_solve_batch_real(handle, int(count, c_size_t), n, coeffs, roots, bounds, statuses)
      case (many_complex)
         status = c_solve_batch(handle, int(count, c_size_t), n, coeffs, roots, bounds, statuses)
      end select
      call finish(handle, solver)
   end function

   ! Single precision. The roots are found in doubles, and rounded.

   recursive subroutine single_real(coeffs, roots, info, radii, descending, solver)
      real(sp), intent(in) :: coeffs(:)
      complex(sp), intent(inout) :: roots(:)
      integer, intent(out), optional :: info
      real(sp), intent(inout), optional :: radii(:)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      call solve_single(one_real, size(coeffs), roots, info, radii, descending, solver, real_coeffs=real(coeffs, dp))
   end subroutine

   recursive subroutine single_batch_real(coeffs, roots, info, radii, descending, solver, statuses)
      real(sp), intent(in) :: coeffs(:, :)
      complex(sp), intent(inout) :: roots(:, :)
      integer, intent(out), optional :: info
      real(sp), intent(inout), optional :: radii(:, :)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      integer, intent(out), optional :: statuses(:)
      call solve_singles(many_real, shape(coeffs), roots, info, radii, descending, solver, statuses, &
                         real_coeffs=real(coeffs, dp))
   end subroutine

   recursive subroutine single_refine_real(coeffs, roots, info, radii, descending, solver)
      real(sp), intent(in) :: coeffs(:)
      complex(sp), intent(inout) :: roots(:)
      integer, intent(out), optional :: info
      real(sp), intent(inout), optional :: radii(:)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      call solve_single(one_refined, size(coeffs), roots, info, radii, descending, solver, &
                        complex_coeffs=cmplx(coeffs, kind=dp))
   end subroutine

   recursive subroutine single_complex(coeffs, roots, info, radii, descending, solver)
      complex(sp), intent(in) :: coeffs(:)
      complex(sp), intent(inout) :: roots(:)
      integer, intent(out), optional :: info
      real(sp), intent(inout), optional :: radii(:)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      call solve_single(one_complex, size(coeffs), roots, info, radii, descending, solver, complex_coeffs=cmplx(coeffs, kind=dp))
   end subroutine

   recursive subroutine single_batch_complex(coeffs, roots, info, radii, descending, solver, statuses)
      complex(sp), intent(in) :: coeffs(:, :)
      complex(sp), intent(inout) :: roots(:, :)
      integer, intent(out), optional :: info
      real(sp), intent(inout), optional :: radii(:, :)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      integer, intent(out), optional :: statuses(:)
      call solve_singles(many_complex, shape(coeffs), roots, info, radii, descending, solver, statuses, &
                         complex_coeffs=cmplx(coeffs, kind=dp))
   end subroutine

   recursive subroutine single_refine_complex(coeffs, roots, info, radii, descending, solver)
      complex(sp), intent(in) :: coeffs(:)
      complex(sp), intent(inout) :: roots(:)
      integer, intent(out), optional :: info
      real(sp), intent(inout), optional :: radii(:)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      call solve_single(one_refined, size(coeffs), roots, info, radii, descending, solver, &
                        complex_coeffs=cmplx(coeffs, kind=dp))
   end subroutine

   recursive subroutine solve_single(job, terms, roots, info, radii, descending, solver, real_coeffs, complex_coeffs)
      integer(c_int), intent(in) :: job
      integer, intent(in) :: terms
      complex(sp), intent(inout) :: roots(:)
      integer, intent(out), optional :: info
      real(sp), intent(inout), optional :: radii(:)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      real(dp), intent(in), optional :: real_coeffs(*)
      complex(dp), intent(in), optional :: complex_coeffs(*)
      complex(dp), allocatable :: wide(:)
      real(dp), allocatable :: bounds(:)
      integer(c_int) :: status, unused(1)
      integer :: failure
      if (.not. fits('roots', shape(roots), [terms - 1], info)) return
      if (present(radii)) then
         if (.not. fits('radii', shape(radii), [terms - 1], info)) return
      end if
      status = CMV_ERR_NO_MEMORY
      allocate (wide(size(roots)), bounds(size(roots)), stat=failure)
      if (failure == 0) then
         if (job == one_refined) wide = roots
         status = run(job, 1, terms - 1, wide, unused, descending, solver, real_coeffs, complex_coeffs, bounds)
         call narrow(wide, bounds, status, roots, radii)
      end if
      call conclude(status, info)
   end subroutine

   recursive subroutine solve_singles(job, sizes, roots, info, radii, descending, solver, statuses, &
                                      real_coeffs, complex_coeffs)
      integer(c_int), intent(in) :: job
      integer, intent(in) :: sizes(2)
      complex(sp), intent(inout) :: roots(:, :)
      integer, intent(out), optional :: info, statuses(:)
      real(sp), intent(inout), optional :: radii(:, :)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      real(dp), intent(in), optional :: real_coeffs(*)
      complex(dp), intent(in), optional :: complex_coeffs(*)
      complex(dp), allocatable :: wide(:, :)
      real(dp), allocatable :: bounds(:, :)
      integer(c_int), allocatable :: each(:)
      integer(c_int) :: status
      integer :: degree, k, failure
      degree = sizes(1) - 1
      if (.not. fits('roots', shape(roots), [degree, sizes(2)], info)) return
      if (present(radii)) then
         if (.not. fits('radii', shape(radii), shape(roots), info)) return
      end if
      if (present(statuses)) then
         if (.not. fits('statuses', shape(statuses), sizes(2:2), info)) return
      end if
      status = CMV_ERR_NO_MEMORY
      allocate (wide(degree, sizes(2)), bounds(degree, sizes(2)), each(sizes(2)), stat=failure)
      if (failure == 0) then
         each = status
         status = run(job, sizes(2), degree, wide, each, descending, solver, real_coeffs, complex_coeffs, bounds)
         do k = 1, sizes(2)
            if (present(radii)) call narrow(wide(:, k), bounds(:, k), each(k), roots(:, k), radii(:, k))
            if (.not. present(radii)) call narrow(wide(:, k), bounds(:, k), each(k), roots(:, k))
            if (status >= 0) status = max(status, each(k))
         end do
         if (present(statuses)) statuses = each
      end if
      call conclude(status, info)
   end subroutine

   !> Rounds the results of a solve, unless it has failed. Roots beyond the range become infinite, and go last.
   recursive subroutine narrow(wide, bounds, status, roots, radii)
      complex(dp), intent(in) :: wide(:)
      real(dp), intent(in) :: bounds(:)
      integer(c_int), intent(inout) :: status
      complex(sp), intent(inout) :: roots(:)
      real(sp), intent(inout), optional :: radii(:)
      real(dp) :: bound
      integer :: k, kept
      if (status < 0) return
      kept = 0
      roots = cmplx(infinity(), 0, sp)
      if (present(radii)) radii = real(infinity(), sp)
      do k = 1, size(wide)
         if (max(abs(real(wide(k))), abs(aimag(wide(k)))) > huge(0.0_sp)) cycle
         kept = kept + 1
         roots(kept) = cmplx(wide(k), kind=sp)
         bound = bounds(k) + abs(wide(k) - roots(kept))
         if (present(radii) .and. bound < huge(0.0_sp)/2) radii(kept) = nearest(real(bound, sp), 1.0_sp)
      end do
      if (kept < size(wide)) status = max(status, to_c_int(CMV_INFINITE_ROOTS))
   end subroutine

   ! More digits: as text, or in quadruple precision by way of text.

   !> roots(1, k) and roots(2, k) get the parts of a root, with at most this many significant digits.
   recursive subroutine solve_digits(coeffs, roots, digits, info, descending, solver, imaginary)
      character(*), intent(in) :: coeffs(:)
      character(*), intent(inout) :: roots(:, :)
      integer, intent(in) :: digits
      integer, intent(out), optional :: info
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      character(*), intent(in), optional :: imaginary(:)
      type(c_texts), target :: texts
      integer(c_int) :: status
      if (.not. fits('roots', shape(roots), [2, size(coeffs) - 1], info)) return
      if (.not. has_texts(coeffs, imaginary, texts, info)) return
      status = run_digits(texts, digits, roots, descending, solver)
      call conclude(status, info)
   end subroutine

   recursive function run_digits(texts, digits, roots, descending, solver) result(status)
      type(c_texts), intent(in) :: texts
      integer, intent(in) :: digits
      character(*), intent(inout) :: roots(:, :)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      character(max(0, min(digits, CMV_MAX_DIGITS)) + CMV_DIGITS_SPARE, c_char), allocatable :: slots(:)
      type(settings), target :: state
      type(c_ptr) :: handle
      integer(c_int) :: status
      integer :: k, failure
      status = int(merge(CMV_ERR_BAD_OPTION, CMV_ERR_TOO_LARGE, digits < 1), c_int)
      if (digits < 1 .or. digits > CMV_MAX_DIGITS) return
      status = CMV_ERR_NO_MEMORY
      allocate (slots(size(roots)), stat=failure)
      if (failure == 0) call begin(state, handle, status, descending, solver)
      if (status /= CMV_OK) return
      status = c_solve_digits(handle, size(roots, 2, c_size_t), texts%re, texts%im, int(digits, c_size_t), slots)
      call finish(handle, solver)
      if (status < 0) return
      if (any(index(slots, c_null_char) > len(roots) + 1)) status = CMV_ERR_WRONG_SIZE
      do k = 1, merge(size(roots), 0, status >= 0)
         roots(2 - mod(k, 2), (k + 1)/2) = slots(k) (:index(slots(k), c_null_char) - 1)
      end do
   end function

   recursive subroutine quad_text(coeffs, roots, info, radii, descending, solver, imaginary)
      character(*), intent(in) :: coeffs(:)
      complex(qp_roots), intent(inout) :: roots(:)
      integer, intent(out), optional :: info
      real(qp_roots), intent(inout), optional :: radii(:)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      character(*), intent(in), optional :: imaginary(:)
      ! With these, about one part in a million is rounded the wrong way, and then by a hair.
      integer, parameter :: digits = precision(roots) + 9
      character(digits + CMV_DIGITS_SPARE), allocatable :: parts(:, :)
      type(c_texts), target :: texts
      real(qp_roots) :: values(2)
      integer(c_int) :: status
      integer :: k, kept, failure
      if (.not. fits('roots', shape(roots), shape(coeffs) - 1, info)) return
      if (present(radii)) then
         if (.not. fits('radii', shape(radii), shape(roots), info)) return
      end if
      if (.not. has_texts(coeffs, imaginary, texts, info)) return
      status = CMV_ERR_NO_MEMORY
      allocate (parts(2, size(roots)), stat=failure)
      if (failure == 0) status = run_digits(texts, digits, parts, descending, solver)
      if (status >= 0) then
         kept = 0
         roots = cmplx(infinity(), 0, qp_roots)
         do k = 1, size(roots)
            read (parts(:, k), *, iostat=failure) values
            if (failure /= 0) cycle
            if (any(abs(values) > huge(values))) cycle
            kept = kept + 1
            where (abs(values) <= 0) values = 0
            roots(kept) = cmplx(values(1), values(2), qp_roots)
         end do
         if (kept < size(roots)) status = max(status, to_c_int(CMV_INFINITE_ROOTS))
         if (present(radii)) then
            radii = real(infinity(), qp_roots)
            if (status /= CMV_NOT_CONVERGED) radii(:kept) = abs(epsilon(radii)*roots(:kept)) + tiny(radii)
         end if
      end if
      call conclude(status, info)
   end subroutine

   recursive subroutine quad_real(coeffs, roots, info, radii, descending, solver)
      real(qp), intent(in) :: coeffs(:)
      complex(qp_roots), intent(inout) :: roots(:)
      integer, intent(out), optional :: info
      real(qp_roots), intent(inout), optional :: radii(:)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      call quad_text(exact_text(coeffs, room_for(coeffs)), roots, info, radii, descending, solver)
   end subroutine

   recursive subroutine quad_complex(coeffs, roots, info, radii, descending, solver)
      complex(qp), intent(in) :: coeffs(:)
      complex(qp_roots), intent(inout) :: roots(:)
      integer, intent(out), optional :: info
      real(qp_roots), intent(inout), optional :: radii(:)
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      call quad_text(exact_text(real(coeffs), room_for(real(coeffs))), roots, info, radii, descending, solver, &
                     exact_text(aimag(coeffs), room_for(aimag(coeffs))))
   end subroutine

   !> Enough characters for each of `values`: a bit takes less than a digit.
   recursive integer function room_for(values)
      real(qp), intent(in) :: values(:)
      integer :: k
      room_for = 0
      do k = 1, size(values)
         if (is_finite(values(k))) room_for = max(room_for, abs(exponent(values(k))))
      end do
      room_for = room_for + 2*digits(values) + 64
   end function

   !> Without a comparison, which would trap on NaN. The exponent of that and of infinity is huge(0).
   recursive logical function is_finite(value)
      real(qp), intent(in) :: value
      is_finite = exponent(value) <= maxexponent(value)
   end function

   !> All decimal digits of each value. A compiler's own output need not be exact.
   recursive function exact_text(values, room) result(texts)
      real(qp), intent(in) :: values(:)
      integer, intent(in) :: room
      character(room), allocatable :: texts(:)
      ! The value is a long integer, in limbs of nine digits, times 2**twos. Bits are taken a chunk at a time.
      integer, parameter :: chunk = 12
      integer(c_int64_t) :: limbs(room/9)
      real(qp) :: rest
      integer :: k, j, used, twos
      allocate (texts(size(values)))
      do k = 1, size(values)
         texts(k) = 'nan'
         if (.not. is_finite(values(k))) cycle
         rest = fraction(abs(values(k)))
         twos = exponent(values(k))
         used = 1
         limbs = 0
         do while (rest > 0)
            rest = scale(rest, chunk)
            call multiply_add(limbs, used, 2**chunk, int(rest))
            rest = rest - aint(rest)
            twos = twos - chunk
         end do
         ! A half is five tenths.
         do j = abs(twos), 1, -chunk
            call multiply_add(limbs, used, merge(2, 5, twos > 0)**min(j, chunk), 0)
         end do
         write (texts(k), '(a, *(i9.9))') merge('-', '+', values(k) < 0), limbs(used:1:-1)
         write (texts(k) (9*used + 2:), '(a, i0)') 'e', min(twos, 0)
      end do
   end function

   recursive subroutine multiply_add(limbs, used, factor, addend)
      integer(c_int64_t), intent(inout) :: limbs(:)
      integer, intent(inout) :: used
      integer, intent(in) :: factor, addend
      integer(c_int64_t), parameter :: base = 10**9
      integer(c_int64_t) :: carry
      integer :: k
      carry = addend
      do k = 1, used + 1
         carry = carry + limbs(k)*factor
         limbs(k) = mod(carry, base)
         carry = carry/base
      end do
      if (limbs(used + 1) > 0) used = used + 1
   end subroutine

   ! The real roots in an interval. Without lower or upper, that end is infinite.

   recursive subroutine interval_real(coeffs, roots, count, info, lower, upper, descending, solver)
      real(dp), intent(in) :: coeffs(:)
      real(dp), intent(inout) :: roots(:)
      integer, intent(inout) :: count
      integer, intent(out), optional :: info
      real(dp), intent(in), optional :: lower, upper
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      type(settings), target :: state
      type(c_ptr) :: handle
      integer(c_int) :: status
      integer(c_size_t) :: found
      if (.not. fits('roots', shape(roots), shape(coeffs) - 1, info)) return
      call begin(state, handle, status, descending, solver)
      if (status == CMV_OK) then
         status = c_solve_interval(handle, size(roots, kind=c_size_t), coeffs, end_or(lower, -infinity()), &
                                   end_or(upper, infinity()), roots, found)
         call finish(handle, solver)
         if (status >= 0) count = int(found)
      end if
      call conclude(status, info)
   end subroutine

   recursive subroutine interval_text(coeffs, roots, count, info, lower, upper, descending, solver)
      character(*), intent(in) :: coeffs(:)
      real(dp), intent(inout) :: roots(:)
      integer, intent(inout) :: count
      integer, intent(out), optional :: info
      real(dp), intent(in), optional :: lower, upper
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      type(c_texts), target :: texts
      type(settings), target :: state
      type(c_ptr) :: handle
      integer(c_int) :: status
      integer(c_size_t) :: found
      if (.not. fits('roots', shape(roots), shape(coeffs) - 1, info)) return
      if (.not. has_texts(coeffs, texts=texts, info=info)) return
      call begin(state, handle, status, descending, solver)
      if (status == CMV_OK) then
         status = c_solve_interval_exact(handle, size(roots, kind=c_size_t), texts%re, end_or(lower, -infinity()), &
                                         end_or(upper, infinity()), roots, found)
         call finish(handle, solver)
         if (status >= 0) count = int(found)
      end if
      call conclude(status, info)
   end subroutine

   recursive subroutine interval_batch(coeffs, roots, count, info, lower, upper, descending, solver, statuses)
      real(dp), intent(in) :: coeffs(:, :)
      real(dp), intent(inout) :: roots(:, :)
      integer, intent(inout) :: count(:)
      integer, intent(out), optional :: info, statuses(:)
      real(dp), intent(in), optional :: lower, upper
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      type(settings), target :: state
      type(c_ptr) :: handle
      integer(c_int) :: status
      integer(c_size_t), allocatable :: found(:)
      integer(c_int), allocatable :: each(:)
      integer :: failure
      if (.not. fits('roots', shape(roots), shape(coeffs) - [1, 0], info)) return
      if (.not. fits('count', shape(count), [size(coeffs, 2)], info)) return
      if (present(statuses)) then
         if (.not. fits('statuses', shape(statuses), shape(count), info)) return
      end if
      status = CMV_ERR_NO_MEMORY
      allocate (found(size(count)), each(size(count)), stat=failure)
      if (failure == 0) call begin(state, handle, status, descending, solver)
      if (status == CMV_OK) then
         each = CMV_ERR_TOO_LARGE
         status = c_solve_interval_batch(handle, size(count, kind=c_size_t), size(roots, 1, c_size_t), coeffs, &
                                         end_or(lower, -infinity()), end_or(upper, infinity()), roots, found, each)
         call finish(handle, solver)
         where (each >= 0) count = int(found)
         if (present(statuses)) statuses = each
      end if
      call conclude(status, info)
   end subroutine

   recursive real(dp) function end_or(given, default)
      real(dp), intent(in), optional :: given
      real(dp), intent(in) :: default
      end_or = default
      if (present(given)) end_or = given
   end function

   !> From its bits: the IEEE modules would save and restore the floating-point state around each call.
   recursive real(dp) function infinity()
      integer(c_int64_t) :: bits
      bits = ishft(2047_c_int64_t, 52)
      infinity = transfer(bits, infinity)
   end function

   ! The side of a curve that each root lies on.

   recursive subroutine locate_real(coeffs, curve, roots, sides, info, descending, solver)
      real(dp), intent(in) :: coeffs(:)
      integer, intent(in) :: curve
      complex(dp), intent(inout) :: roots(:)
      integer, intent(inout) :: sides(:)
      integer, intent(out), optional :: info
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      call locate_any(size(coeffs), curve, roots, sides, info, descending, solver, real_coeffs=coeffs)
   end subroutine

   recursive subroutine locate_complex(coeffs, curve, roots, sides, info, descending, solver)
      complex(dp), intent(in) :: coeffs(:)
      integer, intent(in) :: curve
      complex(dp), intent(inout) :: roots(:)
      integer, intent(inout) :: sides(:)
      integer, intent(out), optional :: info
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      call locate_any(size(coeffs), curve, roots, sides, info, descending, solver, complex_coeffs=coeffs)
   end subroutine

   recursive subroutine locate_text(coeffs, curve, roots, sides, info, descending, solver, imaginary)
      character(*), intent(in) :: coeffs(:)
      integer, intent(in) :: curve
      complex(dp), intent(inout) :: roots(:)
      integer, intent(inout) :: sides(:)
      integer, intent(out), optional :: info
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      character(*), intent(in), optional :: imaginary(:)
      type(c_texts), target :: texts
      if (.not. has_texts(coeffs, imaginary, texts, info)) return
      call locate_any(size(coeffs), curve, roots, sides, info, descending, solver, texts=texts)
   end subroutine

   recursive subroutine locate_any(terms, curve, roots, sides, info, descending, solver, &
                                   real_coeffs, complex_coeffs, texts)
      integer, intent(in) :: terms, curve
      complex(dp), intent(inout) :: roots(:)
      integer, intent(inout) :: sides(:)
      integer, intent(out), optional :: info
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(inout), optional :: solver
      real(dp), intent(in), optional, target :: real_coeffs(*)
      complex(dp), intent(in), optional, target :: complex_coeffs(*)
      type(c_texts), intent(in), optional :: texts
      type(settings), target :: state
      type(c_ptr) :: handle
      integer(c_int) :: status
      integer(c_int), allocatable :: found(:)
      integer(c_size_t) :: n
      integer :: failure
      if (.not. fits('roots', shape(roots), [terms - 1], info)) return
      if (.not. fits('sides', shape(sides), [terms - 1], info)) return
      n = size(roots, kind=c_size_t)
      status = CMV_ERR_NO_MEMORY
      allocate (found(n), stat=failure)
      if (failure == 0) call begin(state, handle, status, descending, solver)
      if (status == CMV_OK) then
         if (present(real_coeffs)) status = c_locate_real(handle, n, c_loc(real_coeffs(1)), to_c_int(curve), roots, found)
         if (present(complex_coeffs)) status = c_locate(handle, n, c_loc(complex_coeffs(1)), to_c_int(curve), roots, found)
         if (present(texts)) status = c_locate_exact(handle, n, texts%re, texts%im, to_c_int(curve), roots, found)
         call finish(handle, solver)
         if (status >= 0) sides = found
      end if
      call conclude(status, info)
   end subroutine

   ! The C solver of one call, and the values that outlive it.

   !> Makes the C solver for one call. It reaches `state` until `finish`.
   recursive subroutine begin(state, handle, status, descending, solver)
      type(settings), intent(inout), target :: state
      type(c_ptr), intent(out) :: handle
      integer(c_int), intent(out) :: status
      logical, intent(in), optional :: descending
      class(cmv_solver), intent(in), optional :: solver
      integer(c_int) :: option
      if (present(solver)) state = state_of(solver)
      handle = c_new()
      status = int(merge(CMV_OK, CMV_ERR_NO_MEMORY, c_associated(handle)), c_int)
      if (status /= CMV_OK) return
      ! None of these can fail: `set` has tried each value.
      do option = 1, last_option
         if (state%known(option) /= 0) status = c_set(handle, option, state%options(option))
      end do
      if (present(descending)) status = &
         c_set(handle, to_c_int(CMV_OPT_DESCENDING), merge(1_c_int64_t, 0_c_int64_t, descending))
      if (associated(state%report)) status = c_set_progress(handle, c_funloc(relay), c_loc(state))
   end subroutine

   !> Keeps the statistics of a call, and frees its C solver.
   recursive subroutine finish(handle, solver)
      type(c_ptr), intent(in) :: handle
      class(cmv_solver), intent(inout), optional :: solver
      integer(c_int64_t) :: value
      integer(c_int) :: key
      if (present(solver)) then
         do key = CMV_STAT_METHOD, last_statistic
            value = 0
            if (c_get(handle, key, value) == CMV_OK) solver%statistics(key) = value
         end do
         solver%solved = solved_mark
      end if
      call c_free(handle)
   end subroutine

   recursive integer(c_int) function relay(done, total, user) bind(c, name='')
      integer(c_size_t), value :: done, total
      type(c_ptr), value :: user
      type(settings), pointer :: state
      call c_f_pointer(user, state)
      relay = merge(1_c_int, 0_c_int, state%report(done, total))
   end function

   !> The distinct values among the roots of a solve, and their multiplicities.
   recursive subroutine cmv_distinct_roots(roots, distinct, multiplicities, info)
      complex(dp), intent(in) :: roots(:)
      complex(dp), allocatable, intent(out) :: distinct(:)
      integer, allocatable, intent(out) :: multiplicities(:)
      integer, intent(out), optional :: info
      complex(dp), allocatable :: values(:)
      integer(c_size_t), allocatable :: counts(:)
      integer(c_size_t) :: count
      allocate (values(size(roots)), counts(size(roots)))
      count = 0
      call conclude(c_distinct(size(roots, kind=c_size_t), roots, values, counts, count), info)
      distinct = values(:count)
      multiplicities = int(counts(:count))
   end subroutine

   !> Sets a CMV_OPT_ option.
   recursive subroutine set(solver, option, value, info)
      class(cmv_solver), intent(inout) :: solver
      integer, intent(in) :: option, value
      integer, intent(out), optional :: info
      type(settings), target :: state
      type(c_ptr) :: handle
      integer(c_int) :: status
      call begin(state, handle, status, solver=solver)
      if (status == CMV_OK) status = c_set(handle, to_c_int(option), int(value, c_int64_t))
      call c_free(handle)
      if (option > last_option) status = CMV_ERR_BAD_OPTION
      if (status == CMV_OK) then
         state%options(option) = value
         state%known(option) = 1
         call keep(solver, state)
      end if
      call conclude(status, info)
   end subroutine

   !> A CMV_OPT_ option, or a CMV_STAT_ statistic of the last solve.
   recursive function get(solver, key, info) result(value)
      class(cmv_solver), intent(in) :: solver
      integer, intent(in) :: key
      integer, intent(out), optional :: info
      integer(c_int64_t) :: value
      type(settings), target :: state
      type(c_ptr) :: handle
      integer(c_int) :: status
      value = 0
      call begin(state, handle, status, solver=solver)
      if (status == CMV_OK) status = c_get(handle, to_c_int(key), value)
      call c_free(handle)
      if (key >= CMV_STAT_METHOD .and. key <= last_statistic) then
         if (solver%solved == solved_mark) value = solver%statistics(key)
      end if
      call conclude(status, info)
   end function

   !> Has each solve call report. Without the argument, stops that.
   recursive subroutine set_progress(solver, report)
      class(cmv_solver), intent(inout) :: solver
      procedure(cmv_progress), optional :: report
      type(settings) :: state
      state = state_of(solver)
      state%report => null()
      if (present(report)) state%report => report
      call keep(solver, state)
   end subroutine

   recursive function state_of(solver) result(state)
      class(cmv_solver), intent(in) :: solver
      type(settings) :: state
      state = settings()
      if (solver%seal == checksum(solver%state)) state = solver%state
   end function

   recursive subroutine keep(solver, state)
      class(cmv_solver), intent(inout) :: solver
      type(settings), intent(in) :: state
      solver%state = state
      solver%seal = checksum(state)
   end subroutine

   !> Marsaglia's xorshift over the words of `state`, from a seed that zeros do not give back.
   recursive function checksum(state) result(mixed)
      type(settings), intent(in) :: state
      integer(c_int64_t) :: mixed
      integer(c_int32_t) :: words(storage_size(state)/32)
      integer :: k
      words = transfer(state, words)
      mixed = 88172645463325252_c_int64_t
      do k = 1, size(words)
         mixed = ieor(mixed, int(words(k), c_int64_t))
         mixed = ieor(mixed, ishft(mixed, 13))
         mixed = ieor(mixed, ishft(mixed, -7))
         mixed = ieor(mixed, ishft(mixed, 17))
      end do
   end function

   !> Default integers may be longer than C's. One that does not fit stays a value that means nothing.
   recursive integer(c_int) function to_c_int(value)
      integer, intent(in) :: value
      integer, parameter :: largest = huge(0_c_int)
      to_c_int = int(max(-largest, min(value, largest)), c_int)
   end function

   !> Whether an array has the shape it needs. If not, sets info or stops.
   recursive logical function fits(name, actual, needed, info)
      character(*), intent(in) :: name
      integer, intent(in) :: actual(:), needed(:)
      integer, intent(out), optional :: info
      fits = all(actual == needed)
      if (fits) return
      if (.not. present(info)) then
         write (error_unit, '(3a, *(i0, :, " by "))') 'cmvroots: ', name, ' has size ', actual
         write (error_unit, '(a, *(i0, :, " by "))') 'cmvroots: these coefficients need ', needed
      end if
      call conclude(int(CMV_ERR_WRONG_SIZE, c_int), info)
   end function

   recursive subroutine conclude(status, info)
      integer(c_int), intent(in) :: status
      integer, intent(out), optional :: info
      character(:), allocatable :: message
      if (present(info)) then
         info = status
      else if (status /= CMV_OK .and. status /= CMV_INFINITE_ROOTS) then
         call from_c(c_strerror(status), message)
         write (error_unit, '(2a)') 'cmvroots: ', message
         flush (error_unit)
         error stop 1
      end if
   end subroutine

   !> Text that names the cause of a status.
   recursive function cmv_strerror(status) result(text)
      integer, intent(in) :: status
      character(:), allocatable :: text
      call from_c(c_strerror(to_c_int(status)), text)
   end function

   recursive function cmv_version() result(text)
      character(:), allocatable :: text
      call from_c(c_version(), text)
   end function

   recursive subroutine from_c(address, text)
      type(c_ptr), intent(in) :: address
      character(:), allocatable, intent(out) :: text
      character(kind=c_char), pointer :: letters(:)
      call c_f_pointer(address, letters, [c_strlen(address)])
      allocate (character(size(letters)) :: text)
      text = transfer(letters, text)
   end subroutine

end module
