/* cc roots.c $(pkg-config --cflags --libs cmvroots) */
#include <cmvroots.h>
#include <complex.h>
#include <stdio.h>

int main(void) {
    /* (x - 2)(x - i), constant term first. */
    const double _Complex coeffs[] = {2.0 * I, -2.0 - I, 1.0};
    double _Complex roots[2];
    const int status = cmv_roots(2, (const double *)coeffs, (double *)roots);
    if (status != CMV_OK) {
        fprintf(stderr, "cmvroots: %s\n", cmv_strerror(status));
        return 1;
    }
    for (int i = 0; i < 2; i++)
        printf("%g%+gi\n", creal(roots[i]), cimag(roots[i]));
    return 0;
}
