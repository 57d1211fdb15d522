/* Prints cube roots and complex quotients, which no library beside the host's own may change. */
#include "check.h"
#include <complex.h>
#include <math.h>

size_t other(size_t);

int main(void) {
    enum { COUNT = 1000 };
    double values[COUNT + 3];
    fill_random(values, COUNT + 3, 1);
#if GUESTS > 0
    double roots[4];
    CHECK(cmv_roots_real(2, values, roots) == CMV_OK);
#endif
#if GUESTS > 1
    CHECK(other(3) == 3);
#endif
    for (const double *v = values; v < values + COUNT; v++) {
        const double complex quotient = (v[0] + v[1] * I) / (v[2] + v[3] * I);
        printf("%a %a %a\n", cbrt(v[0]), creal(quotient), cimag(quotient));
    }
    return 0;
}
