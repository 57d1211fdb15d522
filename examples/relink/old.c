/* Old code that knows only LAPACKE: the roots of (x - 3)^3.
 * cc old.c $(pkg-config --libs cmvroots-lapack) -llapacke */
#include <lapacke.h>
#include <stdio.h>

int main(void) {
    double a[] = {9, -27, 27, 1, 0, 0, 0, 1, 0}, wr[3], wi[3];
    if (LAPACKE_dgeev(LAPACK_ROW_MAJOR, 'N', 'N', 3, a, 3, wr, wi, NULL, 3, NULL, 3) != 0)
        return 1;
    for (int i = 0; i < 3; i++)
        printf("%12.9f%12.9f\n", wr[i], wi[i]);
    return 0;
}
