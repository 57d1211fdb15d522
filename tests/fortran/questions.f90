! Other precisions, real roots and sides.
program questions
   use, intrinsic :: iso_fortran_env, only: sp => real32, dp => real64, qp => real128
   use cmvroots
   implicit none
   call single_precision()
   call more_digits()
   call real_roots()
   call sides_of_curves()
contains
   subroutine check(holds, what)
      logical, intent(in) :: holds
      character(*), intent(in) :: what
      if (.not. holds) print *, 'failed: ', what
      if (.not. holds) error stop 1
   end subroutine

   subroutine single_precision()
      complex(sp) :: roots(2), many(1, 2)
      complex(dp) :: wide(2)
      real(sp) :: radii(2)
      type(cmv_solver) :: solver
      integer :: info, statuses(2)
      call cmv_roots([-2.0_sp, 0.0_sp, 1.0_sp], roots, radii=radii)
      call check(abs(roots(2) - sqrt(2.0_sp)) <= 0, 'a single root')
      call check(abs(roots(2) - sqrt(2.0_dp)) <= radii(2) .and. radii(2) < 1e-7_sp, 'its radius')
      call cmv_roots([1.0_sp, 1e30_sp, 1e-30_sp], roots, info)
      call check(info == CMV_INFINITE_ROOTS .and. real(roots(2)) > huge(0.0_sp) .and. real(roots(1)) < 0, 'overflow')
      many = 7
      call solver%solve(reshape(cmplx([0, 0, -3, 1], kind=sp), [2, 2]), many, info, statuses=statuses)
      call check(all(statuses == [CMV_ERR_ZERO_POLYNOMIAL, 0]) .and. all(abs(many(1, :) - [7.0_sp, 3.0_sp]) <= 0), 'a batch')
      roots = [2.1_sp, -1.9_sp]
      call cmv_refine([-4.0_sp, 0.0_sp, 1.0_sp], roots)
      wide = [2.1_dp, -1.9_dp]
      call solver%refine([-4.0_dp, 0.0_dp, 1.0_dp], wide)
      call check(all(abs(roots - [2.0_sp, -2.0_sp]) <= 0) .and. all(abs(wide - [2.0_dp, -2.0_dp]) <= 0), 'real, with guesses')
   end subroutine

   subroutine more_digits()
      real(qp), parameter :: hard(5) = [1/3.0_qp, -1e-4900_qp/7, 1e4900_qp/7, 0.0_qp, 4096.0_qp]
      complex(qp) :: roots(2)
      character(45) :: parts(2, 2)
      integer :: info, k
      call cmv_roots([-2.0_qp, 0.0_qp, 1.0_qp], roots)
      call check(abs(roots(2) - 1.4142135623730950488016887242096980785697_qp) <= 0, 'a quadruple root')
      do k = 1, size(hard)
         call cmv_roots([cmplx(-hard(k), hard(k), qp), (1.0_qp, 0.0_qp)], roots(:1))
         call check(abs(roots(1) - cmplx(hard(k), -hard(k), qp)) <= 0, 'quadruple coefficients are exact')
      end do
      call cmv_roots(['1     ', '1e6000', '1     '], roots, info)
      call check(info == CMV_INFINITE_ROOTS .and. abs(roots(1)) <= 0, 'roots beyond the quadruple range')
      call cmv_roots(['-2', '0 ', '1 '], parts, 40)
      call check(parts(1, 1) == '-1.41421356237309504880168872420969807857' .and. parts(2, 1) == '0', 'text')
      call cmv_roots(['-3', '0 ', '1 '], parts, 50, info)
      call check(info == CMV_ERR_WRONG_SIZE .and. parts(1, 1) (:4) == '-1.4', 'text that does not fit')
   end subroutine

   subroutine real_roots()
      real(dp) :: roots(3), many(1, 3)
      integer :: count, counts(3), info, statuses(3)
      call cmv_real_roots([-6.0_dp, 11.0_dp, -6.0_dp, 1.0_dp], roots, count, upper=2.0_dp)
      call check(count == 2 .and. all(abs(roots(:2) - [1.0_dp, 2.0_dp]) <= 0), 'a root at an end')
      call cmv_real_roots(['1/9 ', '-2/3', '1   '], roots(:2), count)
      call check(count == 2 .and. all(abs(roots(:2) - 1/3.0_dp) <= 0), 'a double root')
      counts = 9
      call cmv_real_roots(reshape(real([-1, 1, 1, 1, 0, 0], dp), [2, 3]), many, counts, info, lower=0.0_dp, statuses=statuses)
      call check(all(counts == [1, 0, 9]) .and. all(statuses == [0, 0, info]) .and. info < 0, 'many intervals')
   end subroutine

   subroutine sides_of_curves()
      complex(dp) :: roots(2)
      integer :: sides(2), info
      call cmv_locate([1.0_dp, -1e-25_dp, 1.0_dp], CMV_CURVE_IMAGINARY_AXIS, roots, sides)
      call check(all(sides == 1), 'an unstable pair')
      call cmv_locate(cmplx([0, 1, 0], [1, 0, 0], dp), CMV_CURVE_REAL_AXIS, roots, sides)
      call check(all(sides == [-1, CMV_SIDE_UNKNOWN]), 'a zero leading term')
      call cmv_locate(['0.6', '1  '], CMV_CURVE_UNIT_CIRCLE, roots(:1), sides(:1), imaginary=['0.8', '0  '])
      call check(sides(1) == 0, 'a root on the circle')
      call cmv_locate([1.0_dp, 0.0_dp, 1.0_dp], 3, roots, sides, info)
      call check(info == CMV_ERR_BAD_OPTION, 'an unknown curve')
   end subroutine
end program
