/* The C interface as a caller sees it. With an argument, it also asks for threads. */
#include "check.h"
#include <math.h>

static const double CUBIC[] = {-6, 11, -6, 1};
static const double CUBIC_COMPLEX[] = {-6, 0, 11, 0, -6, 0, 1, 0};
static const double CUBIC_ROOTS[] = {1, 0, 2, 0, 3, 0};

static int64_t get(const cmv_solver *solver, int key) {
    int64_t value = -1;
    CHECK(cmv_solver_get(solver, key, &value) == CMV_OK);
    return value;
}

static void one_call(void) {
    double roots[6], shared[9];
    CHECK(cmv_roots_real(3, CUBIC, roots) == CMV_OK && !memcmp(roots, CUBIC_ROOTS, sizeof roots));
    /* Overlapping, and aligned to 8 bytes only in one of the two cases. */
    for (int offset = 0; offset < 2; offset++) {
        memcpy(shared + offset, CUBIC_COMPLEX, sizeof CUBIC_COMPLEX);
        CHECK(cmv_roots(3, shared + offset, shared + offset) == CMV_OK);
        CHECK(!memcmp(shared + offset, CUBIC_ROOTS, sizeof CUBIC_ROOTS));
    }
    CHECK(cmv_roots_real(0, CUBIC, NULL) == CMV_OK);
    CHECK(cmv_roots_real(2, (const double[]){2, 1, 0}, roots) == CMV_INFINITE_ROOTS);
    CHECK(roots[0] == -2 && roots[2] == INFINITY && roots[3] == 0);
}

/* One call has a short way for these. It must answer as a solver does, also in place. */
static void quadratics(cmv_solver *solver) {
    static const double TERMS[] = {0, 1, -2, 0.1, 3e-9, 1e-70, -1e70, 1e300, 5e-324, INFINITY};
    enum { COUNT = sizeof TERMS / sizeof *TERMS };
    for (int i = 0; i < 2 * COUNT * COUNT * COUNT; i++) {
        const int is_real = i % 2, k = i / 2;
        const double a = TERMS[k % COUNT], b = TERMS[k / COUNT % COUNT], c = TERMS[k / COUNT / COUNT];
        double found[6] = {a, b, c, -b, c, 0}, expected[6];
        memcpy(expected, found, sizeof found);
        CHECK(is_real ? cmv_roots_real(2, found, found) == cmv_solve_real(solver, 2, expected, expected, NULL)
                      : cmv_roots(2, found, found) == cmv_solve(solver, 2, expected, expected, NULL));
        CHECK(!memcmp(found, expected, sizeof found));
    }
}

static void bad_input(cmv_solver *solver) {
    double out[6] = {7, 7, 7, 7, 7, 7};
    CHECK(cmv_roots(2, NULL, out) == CMV_ERR_NULL);
    CHECK(cmv_roots_real(2, CUBIC, NULL) == CMV_ERR_NULL);
    CHECK(cmv_solve_real(NULL, 2, CUBIC, out, NULL) == CMV_ERR_NULL);
    CHECK(cmv_solve_real(solver, 2, (const double[]){1, NAN, 1}, out, out + 4) == CMV_ERR_NOT_FINITE);
    CHECK(cmv_solve(solver, 1, (const double[]){1, 0, 1, -INFINITY}, out, out + 4) == CMV_ERR_NOT_FINITE);
    CHECK(cmv_solve_real(solver, 2, (const double[]){0, -0.0, 0}, out, out + 4) == CMV_ERR_ZERO_POLYNOMIAL);
    CHECK(cmv_roots(CMV_MAX_DEGREE + 1, CUBIC, out) == CMV_ERR_TOO_LARGE);
    CHECK(cmv_roots_real(SIZE_MAX, CUBIC, out) == CMV_ERR_TOO_LARGE);
    CHECK(cmv_solve_batch(solver, SIZE_MAX / 8, 3, CUBIC, out, NULL, NULL) == CMV_ERR_TOO_LARGE);
    for (int i = 0; i < 6; i++)
        CHECK(out[i] == 7);
    for (int status = CMV_ERR_BAD_NUMBER; status <= CMV_NOT_CONVERGED; status++)
        for (int other = status + 1; other <= CMV_NOT_CONVERGED + 1; other++)
            CHECK(strcmp(cmv_strerror(status), cmv_strerror(other)));
    CHECK(strstr(cmv_strerror(-1000), "unknown") && strchr(cmv_version(), '.'));
}

static void options(cmv_solver *solver) {
    const int64_t defaults[] = {CMV_METHOD_AUTO, 1, 0, 1, 1}, others[] = {CMV_METHOD_ABERTH, 0, 1, 99, 0};
    int64_t value = 7;
    for (int key = CMV_OPT_METHOD; key <= CMV_OPT_SIMD; key++) {
        CHECK(cmv_solver_set(solver, key, -1) == CMV_ERR_BAD_OPTION && get(solver, key) == defaults[key - 1]);
        CHECK(cmv_solver_set(solver, key, others[key - 1]) == CMV_OK && get(solver, key) == others[key - 1]);
        CHECK(cmv_solver_set(solver, key, defaults[key - 1]) == CMV_OK);
    }
    CHECK(cmv_solver_set(solver, CMV_OPT_METHOD, 3) == CMV_ERR_BAD_OPTION);
    CHECK(cmv_solver_set(solver, CMV_STAT_METHOD, 0) == CMV_ERR_BAD_OPTION);
    CHECK(cmv_solver_get(solver, 0, &value) == CMV_ERR_BAD_OPTION && value == 7);
    CHECK(cmv_solver_get(solver, CMV_OPT_SIMD, NULL) == CMV_ERR_NULL);

    double roots[6];
    CHECK(cmv_solver_set(solver, CMV_OPT_MAX_LANES, 3) == CMV_ERR_BAD_OPTION && get(solver, CMV_OPT_MAX_LANES) == 0);
    for (int64_t cap = 1, widest = 1; cap <= 16; cap *= 2) { /* 16 stands for no cap */
        CHECK(cmv_solver_set(solver, CMV_OPT_MAX_LANES, cap % 16) == CMV_OK);
        CHECK(cmv_solve_real(solver, 3, CUBIC, roots, NULL) == CMV_OK);
        CHECK(get(solver, CMV_STAT_LANES) == widest || get(solver, CMV_STAT_LANES) == cap);
        widest = get(solver, CMV_STAT_LANES);
    }
    CHECK(cmv_solver_set(solver, CMV_OPT_DESCENDING, 1) == CMV_OK);
    CHECK(cmv_solve_real(solver, 3, (const double[]){1, -6, 11, -6}, roots, NULL) == CMV_OK);
    CHECK(!memcmp(roots, CUBIC_ROOTS, sizeof roots));
    CHECK(cmv_solver_set(solver, CMV_OPT_DESCENDING, 0) == CMV_OK);
}

static int cancel(size_t done, size_t total, void *user) {
    *(size_t *)user = total - done;
    return 1;
}

static void large(cmv_solver *solver, int threads) {
    enum { DEGREE = 1300 };
    double *coeffs = malloc(2 * (DEGREE + 1) * sizeof(double));
    double *roots = malloc(2 * DEGREE * sizeof(double)), *radii = malloc(DEGREE * sizeof(double));
    fill_random(coeffs, 2 * (DEGREE + 1), 1);
    CHECK(cmv_solver_set(solver, CMV_OPT_THREADS, threads) == CMV_OK);
    CHECK(cmv_solve(solver, 340, coeffs, roots, radii) == CMV_OK);
    CHECK(get(solver, CMV_STAT_METHOD) == CMV_METHOD_QR && get(solver, CMV_STAT_QR_STEPS) > 340);
    CHECK(get(solver, CMV_STAT_EVALUATIONS) >= 340 && get(solver, CMV_STAT_RESTARTED) < 17);
    CHECK(cmv_solver_set(solver, CMV_OPT_METHOD, CMV_METHOD_ABERTH) == CMV_OK);
    CHECK(cmv_solve_real(solver, DEGREE, coeffs, roots, radii) == CMV_OK);
    for (int i = 0; i < DEGREE; i++)
        CHECK(radii[i] < 1e-15 * hypot(roots[2 * i], roots[2 * i + 1]));

    size_t left = 0;
    CHECK(cmv_solver_set_progress(solver, cancel, &left) == CMV_OK);
    CHECK(cmv_solve(solver, DEGREE, coeffs, roots, NULL) == CMV_ERR_CANCELLED && left > DEGREE / 2);
    CHECK(cmv_solver_set_progress(solver, NULL, NULL) == CMV_OK);
    free(coeffs), free(roots), free(radii);
}

static void guesses_and_groups(cmv_solver *solver) {
    double roots[8] = {2.9, 0, 1.1, 0, 2.1, 0};
    size_t multiplicities[4], count;
    CHECK(cmv_refine(solver, 3, CUBIC_COMPLEX, roots, NULL) == CMV_OK);
    CHECK(roots[0] == 3 && roots[2] == 1 && roots[4] == 2);
    CHECK(cmv_roots_real(4, (const double[]){1, 0, 2, 0, 1}, roots) == CMV_OK);
    CHECK(cmv_distinct_roots(4, roots, roots, multiplicities, &count) == CMV_OK);
    CHECK(count == 2 && multiplicities[0] == 2 && multiplicities[1] == 2 && roots[1] == 1 && roots[3] == -1);
}

/* In place, where the roots of one member cover the coefficients of the next. */
static void batch(cmv_solver *solver) {
    enum { COUNT = 50 };
    double data[6 * COUNT];
    int statuses[COUNT];
    for (int i = 0; i < COUNT; i++)
        memcpy(data + 4 * i, CUBIC, sizeof CUBIC);
    data[4 * 7] = NAN;
    CHECK(cmv_solve_batch_real(solver, COUNT, 3, data, data, NULL, statuses) == CMV_ERR_NOT_FINITE);
    for (int i = 0; i < COUNT; i++)
        CHECK(i == 7 ? statuses[i] == CMV_ERR_NOT_FINITE
                     : statuses[i] == CMV_OK && !memcmp(data + 6 * i, CUBIC_ROOTS, sizeof CUBIC_ROOTS));
    CHECK(cmv_solve_batch(solver, 0, 3, NULL, NULL, NULL, NULL) == CMV_OK);
}

static void exact(cmv_solver *solver) {
    const char *square[] = {" 0.01 ", "-1/5", "1D0"}, *zeros[] = {"0", "0", "0"}, *bad[] = {"1", "1,5", "nan"};
    double roots[4] = {0.2, 0, 0, 1}, radii[2];
    CHECK(cmv_refine_exact(solver, 2, square, zeros, roots, NULL) == CMV_OK && roots[0] == 0.1 && roots[2] == 0.1);
    CHECK(cmv_solve_exact(solver, 2, zeros, square, roots, radii) == CMV_OK && roots[2] == 0.1 && radii[1] < 1e-16);
    CHECK(get(solver, CMV_STAT_BAD_INDEX) == -1 && get(solver, CMV_STAT_BITS) >= 106);
    CHECK(cmv_solve_exact(solver, 2, square, bad, roots, NULL) == CMV_ERR_BAD_NUMBER);
    CHECK(get(solver, CMV_STAT_BAD_INDEX) == 1);
    CHECK(cmv_solve_exact(solver, 0, bad + 2, NULL, roots, NULL) == CMV_ERR_NOT_FINITE);
    CHECK(cmv_solve_exact(solver, 2, zeros, NULL, roots, NULL) == CMV_ERR_ZERO_POLYNOMIAL);
    CHECK(cmv_solve_exact(solver, 2, NULL, square, roots, NULL) == CMV_ERR_NULL);
    CHECK(cmv_solve_exact(solver, 1, (const char *[]){"1", NULL}, NULL, roots, NULL) == CMV_ERR_NULL);
    CHECK(get(solver, CMV_OPT_MAX_BITS) == 65536 && cmv_solver_set(solver, CMV_OPT_MAX_BITS, -1) == CMV_ERR_BAD_OPTION);
    const char *close[] = {"1.000000000000000000000000000000000000000000000001", "3", "3", "1"};
    double three[6];
    CHECK(cmv_solver_set(solver, CMV_OPT_MAX_BITS, 0) == CMV_OK);
    CHECK(cmv_solve_exact(solver, 3, close, NULL, three, NULL) == CMV_NOT_CONVERGED);
    CHECK(cmv_solver_set(solver, CMV_OPT_MAX_BITS, 65536) == CMV_OK);
    CHECK(cmv_solve_exact(solver, 3, close, NULL, three, NULL) == CMV_OK && get(solver, CMV_STAT_BITS) > 160);
}

static void chebyshev(cmv_solver *solver) {
    double roots[4];
    CHECK(get(solver, CMV_OPT_BASIS) == CMV_BASIS_MONOMIAL && cmv_solver_set(solver, CMV_OPT_BASIS, 2) == CMV_ERR_BAD_OPTION);
    CHECK(cmv_solver_set(solver, CMV_OPT_BASIS, CMV_BASIS_CHEBYSHEV) == CMV_OK && get(solver, CMV_OPT_BASIS) == 1);
    CHECK(cmv_solve_real(solver, 2, (const double[]){0.5, 0, 1}, roots, NULL) == CMV_OK);
    CHECK(roots[0] == -0.5 && roots[1] == 0 && roots[2] == 0.5);
    CHECK(cmv_solver_set(solver, CMV_OPT_BASIS, CMV_BASIS_MONOMIAL) == CMV_OK);
}

static void digits(cmv_solver *solver) {
    const char *two[] = {"-2", "0", "1", "0"};
    char text[6][20 + CMV_DIGITS_SPARE];
    CHECK(cmv_solve_digits(solver, 3, two, NULL, 20, text[0]) == CMV_INFINITE_ROOTS);
    CHECK(!strcmp(text[2], "1.4142135623730950488") && !strcmp(text[3], "0") && !strcmp(text[4], "inf"));
    CHECK(cmv_solve_digits(solver, 2, two, NULL, 0, text[0]) == CMV_ERR_BAD_OPTION);
    CHECK(cmv_solve_digits(solver, 2, two, NULL, CMV_MAX_DIGITS + 1, text[0]) == CMV_ERR_TOO_LARGE);
    CHECK(cmv_solve_digits(solver, 2, two, NULL, SIZE_MAX, text[0]) == CMV_ERR_TOO_LARGE);
    CHECK(cmv_solve_digits(solver, 2, two, NULL, 20, NULL) == CMV_ERR_NULL && text[0][0] == '-');
}

static void intervals(cmv_solver *solver) {
    double roots[3], both[] = {-1, 2, 1, 2};
    size_t count = 9, counts[2];
    CHECK(cmv_solve_interval(solver, 3, CUBIC, 2, 5, roots, &count) == CMV_OK);
    CHECK(count == 2 && roots[0] == 2 && roots[1] == 3 && isnan(roots[2]));
    CHECK(cmv_solve_interval(solver, 3, CUBIC, NAN, 5, roots, &count) == CMV_ERR_NOT_FINITE && count == 2);
    CHECK(cmv_solve_interval(solver, 3, CUBIC, 2, 5, roots, NULL) == CMV_ERR_NULL);
    CHECK(cmv_solve_interval_exact(solver, 2, (const char *[]){"0.01", "-0.2", "1"}, 0, 1, roots, &count) == CMV_OK);
    CHECK(count == 2 && roots[0] == 0.1 && roots[1] == 0.1);
    CHECK(cmv_solve_interval_batch(solver, 2, 1, both, 0, INFINITY, both, counts, NULL) == CMV_OK);
    CHECK(counts[0] == 1 && counts[1] == 0 && both[0] == 0.5 && isnan(both[1]));
}

static void sides(cmv_solver *solver) {
    double roots[6];
    int found[3];
    CHECK(cmv_locate_real(solver, 3, CUBIC, CMV_CURVE_UNIT_CIRCLE, roots, found) == CMV_OK);
    CHECK(found[0] == 0 && found[1] == 1 && !memcmp(roots, CUBIC_ROOTS, sizeof roots));
    CHECK(cmv_locate(solver, 3, CUBIC_COMPLEX, CMV_CURVE_REAL_AXIS, roots, found) == CMV_OK && found[2] == 0);
    CHECK(cmv_locate(solver, 3, CUBIC_COMPLEX, 3, roots, found) == CMV_ERR_BAD_OPTION);
    const char *re[] = {"1e-400", "1", "0"}, *im[] = {"1", "0", "0"};
    CHECK(cmv_locate_exact(solver, 2, re, im, CMV_CURVE_IMAGINARY_AXIS, roots, found) == CMV_INFINITE_ROOTS);
    CHECK(found[0] == -1 && found[1] == CMV_SIDE_UNKNOWN);
}

static void fortran_entries(void) {
    const int n = 3, one = 1, length = 9, negative = -1;
    const double matrix[] = {6, 1, 0, -11, 0, 1, 6, 0, 0};
    double roots[6], wr[3], wi[3], work[9];
    int info = 7;
    cmv_zroots_(&n, CUBIC_COMPLEX, roots, &info);
    CHECK(info == CMV_OK && !memcmp(roots, CUBIC_ROOTS, sizeof roots));
    cmv_droots_(&negative, CUBIC, roots, &info);
    CHECK(info == CMV_ERR_WRONG_SIZE);
    cmv_dgeev_("N", "N", &n, matrix, &n, wr, wi, NULL, &one, NULL, &one, work, &length, &info);
    CHECK(info == 0 && wr[0] == 1 && wr[1] == 2 && wr[2] == 3 && wi[1] == 0);
}

int main(int argc, char **argv) {
    (void)argv;
    cmv_solver *solver = cmv_solver_new();
    one_call();
    quadratics(solver);
    bad_input(solver);
    options(solver);
    guesses_and_groups(solver);
    batch(solver);
    exact(solver);
    chebyshev(solver);
    digits(solver);
    intervals(solver);
    sides(solver);
    large(solver, argc);
    fortran_entries();
    cmv_solver_free(solver);
    cmv_solver_free(NULL);
    return 0;
}
