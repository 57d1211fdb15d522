C     Old code that knows only LAPACK: the roots of (x - 3)**3.
C     gfortran old.f $(pkg-config --libs cmvroots-lapack)
      PROGRAM OLD
      DOUBLE PRECISION A(3,3), WR(3), WI(3), V(1), WORK(9)
      INTEGER I, INFO
      EXTERNAL DGEEV
      DATA A / 9D0, 1D0, 0D0, -27D0, 0D0, 1D0, 27D0, 0D0, 0D0 /
      CALL DGEEV('N', 'N', 3, A, 3, WR, WI, V, 1, V, 1, WORK, 9, INFO)
      IF (INFO .NE. 0) STOP 1
      WRITE (*, '(2F12.9)') (WR(I), WI(I), I = 1, 3)
      END
