C     Code that builds a companion matrix changes DGEEV to CMV_DGEEV.
C     gfortran lapack_swap.f $(pkg-config --libs cmvroots)
      PROGRAM SWAP
      DOUBLE PRECISION A(3,3), WR(3), WI(3), VL(1), VR(1), WORK(9)
      INTEGER INFO, I
      DATA A / 6D0, 1D0, 0D0,  -11D0, 0D0, 1D0,  6D0, 0D0, 0D0 /
      CALL CMV_DGEEV('N', 'N', 3, A, 3, WR, WI, VL, 1, VR, 1,
     $               WORK, 9, INFO)
      IF (INFO .NE. 0) STOP 1
      PRINT '(2F6.2)', (WR(I), WI(I), I = 1, 3)
      END
