! The module as a caller sees it. With an argument, fails in the way that it names.
module watcher
   use, intrinsic :: iso_c_binding, only: c_size_t
   implicit none
   integer(c_size_t) :: left = -1
   logical :: cancel = .false.
contains
   logical function report(done, total)
      integer(c_size_t), intent(in) :: done, total
      left = total - done
      report = cancel
   end function
end module

program test_module
   use cmvroots
   use watcher
   implicit none
   integer, parameter :: dp = kind(1d0)
   real(dp), parameter :: cubic(4) = [-6, 11, -6, 1]
   complex(dp) :: roots(3)
   character(8) :: failure

   call get_command_argument(1, failure)
   if (failure == 'size') call cmv_roots(cubic, roots(:2))
   if (failure == 'zero') call cmv_roots(0*cubic, roots)
   call vectors()
   call matrices()
   call solvers()
   call texts()

contains

   subroutine check(condition, what)
      logical, intent(in) :: condition
      character(*), intent(in) :: what
      if (condition) return
      print *, 'failed: ', what
      error stop 2
   end subroutine

   logical function same(found, expected)
      complex(dp), intent(in) :: found(:)
      integer, intent(in) :: expected(:)
      same = all(abs(found - expected) <= 0)
   end function

   subroutine vectors()
      complex(dp) :: spaced(6)
      complex(dp), allocatable :: distinct(:)
      integer, allocatable :: multiplicities(:)
      real(dp) :: radii(6)
      integer :: info
      call cmv_roots(cubic, roots)
      call check(same(roots, [1, 2, 3]), 'real')
      call cmv_roots(cubic(4:1:-1)*(0, 1), roots, descending=.true.)
      call check(same(roots, [1, 2, 3]), 'complex, descending')
      spaced = 9
      radii = 9
      call cmv_roots(cubic, spaced(6:1:-2), info, radii(1:5:2))
      call check(info == CMV_OK .and. same(spaced, [9, 3, 9, 2, 9, 1]), 'sections')
      call check(all(radii(1::2) < 1d-15) .and. all(radii(2::2) > 8), 'radii')
      call cmv_roots(cubic(1:1), roots(1:0), info, radii(1:0))
      call check(info == CMV_OK, 'a constant')
      call cmv_roots(cubic, spaced, info)
      call check(info == CMV_ERR_WRONG_SIZE .and. same(spaced, [9, 3, 9, 2, 9, 1]), 'wrong size')
      call cmv_roots(cubic, roots, info, radii)
      call check(info == CMV_ERR_WRONG_SIZE, 'wrong size of radii')
      call cmv_roots(0*cubic, roots, info)
      call check(cmv_strerror(info) == 'every coefficient is zero', 'message')
      call check(index(cmv_version(), '.') > 0, 'version')
      roots = [2.9_dp, 1.1_dp, 2.1_dp]
      call cmv_refine(cmplx(cubic, kind=dp), roots)
      call check(same(roots, [3, 1, 2]), 'refine')
      call cmv_roots([-2.0_dp, 5.0_dp, -4.0_dp, 1.0_dp], roots)
      call cmv_distinct_roots(roots, distinct, multiplicities)
      call check(same(distinct, [1, 2]) .and. all(multiplicities == [2, 1]), 'distinct')
   end subroutine

   subroutine matrices()
      real(dp) :: coeffs(5, 3), radii(3, 3)
      complex(dp) :: found(3, 3)
      integer :: info, statuses(3)
      coeffs = 0
      coeffs(:4, 1) = cubic
      coeffs(:4, 3) = cubic*[-1, 1, -1, 1]
      found = 9
      call cmv_roots(coeffs(:4, :), found, info, radii, statuses=statuses)
      call check(info == CMV_ERR_ZERO_POLYNOMIAL .and. all(statuses == [0, info, 0]), 'statuses')
      call check(same(reshape(found, [9]), [1, 2, 3, 9, 9, 9, -3, -2, -1]), 'batch')
      call cmv_roots(cmplx(coeffs(:4, 3:1:-2), kind=dp), found(:, :2))
      call check(same(found(:, 2), [1, 2, 3]), 'complex batch')
      call cmv_roots(coeffs, found, info)
      call check(info == CMV_ERR_WRONG_SIZE, 'wrong shape')
   end subroutine

   subroutine texts()
      type(cmv_solver) :: solver
      real(dp) :: radii(4)
      integer :: info
      radii = 9
      call cmv_roots([character(9) :: '1D-2', ' -1/5', '1'], roots(:2), radii=radii(::2))
      call check(all(abs(roots(:2) - 0.1_dp) <= 0) .and. all(radii(::2) < 1d-16), 'exact')
      call solver%solve(['0', '3'], roots(:1), imaginary=['1', '0'], descending=.true.)
      call check(abs(roots(1) - (0, 3)) <= 0, 'exact and complex')
      call solver%solve(['1 ', '1x', '1 '], roots(:2), info)
      call check(solver%get(CMV_STAT_BAD_INDEX) == 1 .and. info == CMV_ERR_BAD_NUMBER, 'bad number')
      call cmv_roots(['1', '2'], roots(:1), info, imaginary=['1'])
      call check(info == CMV_ERR_WRONG_SIZE, 'wrong size of imaginary')
      call solver%set(CMV_OPT_BASIS, CMV_BASIS_CHEBYSHEV)
      call solver%solve(['0 ', '-1', '0 ', '1 '], roots)
      call check(same(roots, [-1, 0, 1]), 'Chebyshev')
   end subroutine

   subroutine solvers()
      type(cmv_solver) :: solver, twin
      integer :: info
      call check(solver%get(CMV_OPT_THREADS) == 1, 'default')
      call solver%set(CMV_OPT_METHOD, 7, info)
      call check(info == CMV_ERR_BAD_OPTION, 'bad option')
      call solver%set(CMV_OPT_METHOD, CMV_METHOD_QR)
      call solver%set_progress(report)
      twin = solver
      call twin%solve(cubic(4:1:-1), roots, descending=.true.)
      call check(same(roots, [1, 2, 3]) .and. left == 0, 'solve')
      call check(twin%get(CMV_STAT_QR_STEPS) > 0, 'statistics')
      call check(twin%get(CMV_OPT_DESCENDING) == 0, 'descending is for one call')
      cancel = .true.
      call solver%refine(cmplx(cubic, kind=dp), roots, info)
      call check(info == CMV_ERR_CANCELLED, 'cancel')
      call solver%set_progress()
      call cmv_roots(cubic, roots, solver=solver)
   end subroutine

end program
