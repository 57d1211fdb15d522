! cmvroots: all roots of a polynomial, to the last bit, with error bounds. Fortran 2008.
! SPDX-License-Identifier: MIT OR Apache-2.0
!
!   call cmv_roots(coeffs, roots [, info] [, radii] [, descending] [, solver])
!
! coeffs is real or complex, constant term first, with one element more than roots and radii.
! As text, it is taken exactly, and imaginary may follow with the other parts.
! Given matrices, each column is a polynomial, and statuses may follow. Without info, an error or
! a failure to converge stops the program with a message. cmvroots.h has the full contract.
module cmvroots
   use, intrinsic :: iso_c_binding
   use, intrinsic :: iso_fortran_env, only: error_unit
   implicit none
   private
   public :: cmv_roots, cmv_refine, cmv_distinct_roots, cmv_strerror, cmv_version, cmv_progress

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

   integer, parameter :: dp = c_double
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
      procedure, pass(solver) :: refine => cmv_refine
      procedure, pass(solver), private :: solve_real, solve_complex, solve_text, batch_real, batch_complex
      generic :: solve => solve_real, solve_complex, solve_text, batch_real, batch_complex
   end type

   interface cmv_roots
      module procedure solve_real, solve_complex, solve_text, batch_real, batch_complex
   end interface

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
   end interface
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
      character(kind=c_char), allocatable, target :: re_letters(:), im_letters(:)
      type(c_ptr), allocatable, target :: re(:), im(:)
      real(dp), allocatable, target :: bounds(:)
      type(settings), target :: state
      type(c_ptr) :: handle, im_address, radii_address
      integer(c_int) :: status
      integer :: failure
      if (.not. fits('roots', shape(roots), shape(coeffs) - 1, info)) return
      im_address = c_null_ptr
      radii_address = c_null_ptr
      call to_c(coeffs, re_letters, re, failure)
      if (present(imaginary)) then
         if (.not. fits('imaginary', shape(imaginary), shape(coeffs), info)) return
         if (failure == 0) call to_c(imaginary, im_letters, im, failure)
         if (failure == 0) im_address = c_loc(im)
      end if
      if (present(radii)) then
         if (.not. fits('radii', shape(radii), shape(roots), info)) return
         if (failure == 0) allocate (bounds(size(coeffs)), stat=failure)
         if (failure == 0) radii_address = c_loc(bounds)
      end if
      status = CMV_ERR_NO_MEMORY
      if (failure == 0) call begin(state, handle, status, descending, solver)
      if (status == CMV_OK) then
         status = c_solve_exact(handle, size(roots, kind=c_size_t), c_loc(re), im_address, roots, radii_address)
         call finish(handle, solver)
      end if
      if (present(radii) .and. status >= 0) radii = bounds(:size(radii))
      call conclude(status, info)
   end subroutine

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
