! gfortran $(pkg-config --variable=fortran_source cmvroots) roots.f90 $(pkg-config --libs cmvroots)
program example
   use cmvroots, only: cmv_roots
   implicit none
   complex(kind(1d0)) :: roots(3)
   double precision :: radii(3)
   integer :: i

   ! x**3 - 6 x**2 + 11 x - 6, constant term first.
   call cmv_roots([-6d0, 11d0, -6d0, 1d0], roots, radii=radii)
   print '(2f6.2, " within", es8.1)', (roots(i), radii(i), i=1, 3)
end program
