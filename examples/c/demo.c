/* A small polynomial with its roots, then a large one with its time and residual. */
#define _POSIX_C_SOURCE 200809L
#include <cmvroots.h>
#include <complex.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { DEGREE = 2000 };

static void check(int status) {
    if (status != CMV_OK) {
        fprintf(stderr, "cmvroots: %s\n", cmv_strerror(status));
        exit(EXIT_FAILURE);
    }
}

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static double uniform(void) { return 2.0 * rand() / RAND_MAX - 1.0; }

/* |p(z)| over the sum of the moduli of its terms. Outside the unit circle it works with 1/z. */
static double residual(const double complex *coeffs, double complex z) {
    const int outside = cabs(z) > 1.0;
    const double complex x = outside ? 1.0 / z : z;
    const double modulus = cabs(x);
    double complex value = 0.0;
    double size = 0.0;
    for (int k = 0; k <= DEGREE; k++) {
        const double complex term = coeffs[outside ? k : DEGREE - k];
        value = value * x + term;
        size = size * modulus + cabs(term);
    }
    return cabs(value) / size;
}

int main(void) {
    static double complex coeffs[DEGREE + 1], roots[DEGREE];
    static double radii[DEGREE];

    const double quintic[] = {-6, 11, -12, 12, -6, 1};
    check(cmv_roots_real(5, quintic, (double *)roots));
    printf("cmvroots %s\n\nx^5 - 6x^4 + 12x^3 - 12x^2 + 11x - 6 has the roots\n", cmv_version());
    for (int i = 0; i < 5; i++)
        printf("  %.17g %+.17gi\n", creal(roots[i]), cimag(roots[i]));

    for (int k = 0; k <= DEGREE; k++)
        coeffs[k] = uniform() + I * uniform();
    cmv_solver *solver = cmv_solver_new();
    check(solver ? CMV_OK : CMV_ERR_NO_MEMORY);
    printf("\nA random complex polynomial of degree %d:\n", DEGREE);
    for (int simd = 1; simd >= 0; simd--) {
        check(cmv_solver_set(solver, CMV_OPT_SIMD, simd));
        const double start = seconds();
        check(cmv_solve(solver, DEGREE, (const double *)coeffs, (double *)roots, radii));
        const double elapsed = seconds() - start;

        int64_t steps;
        check(cmv_solver_get(solver, CMV_STAT_QR_STEPS, &steps));
        double worst_residual = 0.0, worst_bound = 0.0;
        for (int i = 0; i < DEGREE; i++) {
            worst_residual = fmax(worst_residual, residual(coeffs, roots[i]));
            worst_bound = fmax(worst_bound, radii[i] / cabs(roots[i]));
        }
        printf("  %-6s %4.0f ms, %" PRId64 " QR steps, residual %.1e, relative error at most %.1e\n",
               simd ? "SIMD" : "scalar", 1e3 * elapsed, steps, worst_residual, worst_bound);
    }
    cmv_solver_free(solver);
    return EXIT_SUCCESS;
}
