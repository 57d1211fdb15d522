! The stand-ins and the real LAPACK in one program, on the same matrices.
program beside_lapack
   use, intrinsic :: ieee_arithmetic
   implicit none
   integer, parameter :: dp = kind(1d0), lda = 44, lwork = 4000
   external :: zgeev, dgeev, dhseqr, dgebal, cmv_zgeev, cmv_dgeev, cmv_zhseqr, cmv_dhseqr, cmv_droots
   complex(dp) :: a(lda, lda), copy(lda, lda), w(lda), ours(lda), zwork(lwork), zv(1)
   real(dp) :: ra(lda, lda), rcopy(lda, lda), wr(lda), wi(lda), work(lwork), v(1), scales(lda)
   integer :: n, layout, info, low, high, i

   do n = 1, 40, 3
      do layout = 1, 4
         call build(layout)
         copy = a
         call zgeev('N', 'N', n, copy, lda, w, zv, 1, zv, 1, zwork, lwork, work, info)
         call cmv_zgeev('n', 'No', n, a, lda, ours, zv, 1, zv, 1, zwork, lwork, work, info)
         call compare('zgeev')
         call cmv_zhseqr('e', 'n', n, 1, n, a, lda, ours, zv, 1, zwork, lwork, info)
         call compare('zhseqr')
         rcopy = ra
         call dgeev('N', 'N', n, rcopy, lda, wr, wi, v, 1, v, 1, work, lwork, info)
         w(:n) = cmplx(wr(:n), wi(:n), dp)
         call cmv_dgeev('N', 'N', n, ra, lda, wr, wi, v, 1, v, 1, work, lwork, info)
         call compare_real('dgeev')
         call cmv_dhseqr('E', 'N', n, 1, n, ra, lda, wr, wi, v, 1, work, lwork, info)
         call compare_real('dhseqr')
      end do
   end do

   ! Balanced first, as careful callers of DHSEQR do; then with a row and a column split off.
   n = 6
   call build(1)
   ra(1, :n) = ra(1, :n)*[(8.0_dp**i, i=1, n)]
   call dgebal('S', n, ra, lda, low, high, scales, info)
   call check(any([(ra(i + 1, i) > 1, i=1, n - 1)]), 'balancing had an effect')
   do i = 0, 1
      if (i == 1) ra(n, n - 1) = 0
      if (i == 1) ra(n, n) = 0.25_dp
      rcopy = ra
      call dhseqr('E', 'N', n, 1, n - i, rcopy, lda, wr, wi, v, 1, work, lwork, info)
      w(:n) = cmplx(wr(:n), wi(:n), dp)
      call cmv_dhseqr('E', 'N', n, 1, n - i, ra, lda, wr, wi, v, 1, work, lwork, info)
      call compare_real('balanced dhseqr')
   end do

   call build(1)
   call cmv_dgeev('N', 'N', n, ra, lda, wr, wi, v, 1, v, 1, work, -1, info)
   call check(info == 0 .and. work(1) >= 3*n, 'query')
   call cmv_zhseqr('E', 'N', n, 1, n, a, lda, ours, zv, 1, zwork, -1, info)
   call check(info == 0 .and. real(zwork(1)) >= n, 'complex query')
   call cmv_dgeev('N', 'N', 0, ra, 1, wr, wi, v, 1, v, 1, work, 1, info)
   call check(info == 0, 'order 0')
   call cmv_droots(2, [2.0_dp, -3.0_dp, 1.0_dp], ours, info)
   call check(info == 0 .and. all(abs(ours(:2) - [1, 2]) <= 0), 'droots')

   wr = 9
   call refuse_dgeev('V', 'N', n, lda, 1, lwork, -1)
   call refuse_dgeev('N', 'v', n, lda, 1, lwork, -2)
   call refuse_dgeev('N', 'N', -1, lda, 1, lwork, -3)
   call refuse_dgeev('N', 'N', n, n - 1, 1, lwork, -5)
   call refuse_dgeev('N', 'N', n, lda, 0, lwork, -9)
   call refuse_dgeev('N', 'N', n, lda, 1, 0, -13)
   call refuse_dhseqr('S', 'N', 1, n, -1)
   call refuse_dhseqr('E', 'I', 1, n, -2)
   call refuse_dhseqr('E', 'N', 0, n, -4)
   call refuse_dhseqr('E', 'N', 1, n + 1, -5)
   do i = 1, 4
      call build(1)
      if (i == 1) ra(3, 4) = 1d-300
      if (i == 2) ra(n, 1) = 1
      if (i == 3) ra(3, 2) = 3
      if (i == 4) ra(1, 2) = ieee_value(1.0_dp, ieee_quiet_nan)
      call refuse_dgeev('N', 'N', n, lda, 1, lwork, -4)
      call refuse_dhseqr('E', 'N', 1, n, -6)
   end do
   a(3, 2) = (1, 1)
   call cmv_zgeev('N', 'N', n, a, lda, ours, zv, 1, zv, 1, zwork, lwork, work, info)
   call check(info == -4, 'a complex subdiagonal')

contains

   subroutine check(condition, what)
      logical, intent(in) :: condition
      character(*), intent(in) :: what
      if (condition) return
      print *, 'failed: ', what, ', n =', n, ', layout', layout, ', info', info
      error stop 2
   end subroutine

   ! Coefficients in the first row, last column, first column or last row. Junk lies beyond n.
   subroutine build(where)
      integer, intent(in) :: where
      integer :: k
      a = 77
      a(:n, :n) = 0
      do k = 1, n
         a(1, k) = cmplx(sin(real(k*k + n, dp)), cos(real(k*k*k, dp)), dp)
         if (k < n) a(k + 1, k) = 1
      end do
      if (where == 2 .or. where == 3) a(:n, :n) = transpose(a(:n, :n))
      if (where == 2 .or. where == 4) a(:n, :n) = a(n:1:-1, n:1:-1)
      ra = real(a)
   end subroutine

   subroutine compare(what)
      character(*), intent(in) :: what
      integer :: k
      call check(info == 0, what)
      call check(all([(minval(abs(ours(:n) - w(k))) < 1d-11 .and. minval(abs(w(:n) - ours(k))) < 1d-11, k=1, n)]), what)
      ours = 0
   end subroutine

   subroutine compare_real(what)
      character(*), intent(in) :: what
      integer :: k
      ours(:n) = cmplx(wr(:n), wi(:n), dp)
      do k = 1, n
         if (wi(k) > 0) call check(abs(ours(k + 1) - conjg(ours(k))) <= 0, what//' pairs')
      end do
      call check(count(wi(:n) > 0) == count(wi(:n) < 0), what//' pairs')
      call compare(what)
      wr = 0
   end subroutine

   subroutine refuse_dgeev(left, right, order, stride, ldvl, length, expected)
      character, intent(in) :: left, right
      integer, intent(in) :: order, stride, ldvl, length, expected
      call cmv_dgeev(left, right, order, ra, stride, wr, wi, v, ldvl, v, 1, work, length, info)
      call check(info == expected .and. all(wr > 8), 'dgeev refuses')
   end subroutine

   subroutine refuse_dhseqr(job, compz, first, last, expected)
      character, intent(in) :: job, compz
      integer, intent(in) :: first, last, expected
      call cmv_dhseqr(job, compz, n, first, last, ra, lda, wr, wi, v, 1, work, lwork, info)
      call check(info == expected .and. all(wr > 8), 'dhseqr refuses')
   end subroutine

end program
