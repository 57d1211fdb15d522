! Each way that Fortran and OpenMP copy, share and drop a solver.
program copies
   use cmvroots
   implicit none
   integer, parameter :: dp = kind(1d0)
   type :: model
      type(cmv_solver) :: solver
   end type

   call private_copies()
   call plain_copies()
   call thread_copies()
   call shared_solver()

contains

   !> Solves a polynomial of its own for each k, in the order that the solver should be set to.
   recursive subroutine check(solver, k, descending)
      class(cmv_solver), intent(inout) :: solver
      integer, intent(in) :: k
      logical, intent(in) :: descending
      real(dp) :: coeffs(0:40)
      complex(dp) :: roots(40), expected(40)
      integer :: j
      coeffs = [(sin(real(j*j + k, dp)), j=0, 40)]
      call cmv_roots(coeffs, expected, descending=descending)
      call solver%solve(coeffs, roots)
      if (any(abs(roots - expected) > 0)) error stop 'wrong roots'
      if (solver%get(CMV_STAT_METHOD) /= CMV_METHOD_QR) error stop 'wrong statistics'
   end subroutine

   function used() result(solver)
      type(cmv_solver) :: solver
      call solver%set(CMV_OPT_DESCENDING, 1)
      call check(solver, 0, .true.)
   end function

   subroutine by_value(solver)
      type(cmv_solver), value :: solver
      call check(solver, 1, .true.)
      call solver%set(CMV_OPT_DESCENDING, 0)
   end subroutine

   subroutine renewed(solver)
      type(cmv_solver), intent(out) :: solver
      call check(solver, 2, .false.)
   end subroutine

   subroutine plain_copies()
      type(model) :: first, second
      type(cmv_solver), allocatable :: original, sourced, moved, many(:)
      class(cmv_solver), allocatable :: polymorphic
      type(cmv_solver) :: bits
      first%solver = used()
      second = first
      call first%solver%set(CMV_OPT_DESCENDING, 0)
      call check(second%solver, 3, .true.)
      call check(first%solver, 4, .false.)
      allocate (original, source=used())
      allocate (sourced, source=original)
      allocate (polymorphic, source=original)
      allocate (many(2), source=original)
      many = [many, original]
      bits = transfer(original, bits)
      call by_value(original)
      call move_alloc(original, moved)
      call check(moved, 5, .true.)
      deallocate (moved)
      call check(sourced, 6, .true.)
      call check(polymorphic, 7, .true.)
      call check(many(3), 8, .true.)
      call check(bits, 9, .true.)
      call renewed(bits)
   end subroutine

   subroutine private_copies()
      type(cmv_solver) :: solver
      integer :: k, junk(200)
      !$omp parallel do private(solver) num_threads(4)
      do k = 1, 200
         call check(solver, k, .false.)
      end do
      ! What an uninitialised copy may hold.
      junk = [(k*7919, k=1, 200)]
      solver = transfer(junk, solver)
      call check(solver, 0, .false.)
   end subroutine

   subroutine thread_copies()
      type(cmv_solver) :: solver
      type(cmv_solver), save :: own
      !$omp threadprivate(own)
      integer :: k
      solver = used()
      own = solver
      !$omp parallel do firstprivate(solver) lastprivate(solver) copyin(own) num_threads(4)
      do k = 1, 200
         call check(solver, k, .true.)
         call check(own, -k, .true.)
      end do
      call check(solver, 0, .true.)
   end subroutine

   subroutine shared_solver()
      type(cmv_solver) :: solver
      complex(dp) :: roots(2)
      integer :: k, wrong
      call solver%set(CMV_OPT_DESCENDING, 1)
      wrong = 0
      !$omp parallel do private(roots) reduction(+:wrong) num_threads(4)
      do k = 2, 100000
         call solver%solve([1.0_dp, -1.0_dp - k, real(k, dp)], roots)
         if (any(abs(roots - [1, k]) > 0)) wrong = wrong + 1
      end do
      if (wrong > 0) error stop 'a shared solver gave wrong roots'
      if (solver%get(CMV_OPT_DESCENDING) /= 1) error stop 'a shared solver lost its options'
   end subroutine

end program
