/* Unfriendly hosts: floating-point modes, small stacks, concurrent callers, a cap on memory. */
#define _GNU_SOURCE
#include "check.h"
#include <fenv.h>
#include <math.h>
#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

enum { LARGEST = 1500, CASES = 7, WINDOW = 5, CALLERS = 4 };

static const size_t DEGREES[CASES] = {3, 3, 2, 40, 400, 520, LARGEST};
static double coeffs[CASES][LARGEST + 1] = {
    {-27, 27, -9, 1}, {-6e-320, 11e-320, -6e-320, 1e-320}, {1e-320, 1e308, 1e-320}};

typedef struct {
    int threads, statuses[2][CASES + 1];
    double roots[2][CASES + 1][2 * LARGEST], radii[2][CASES + 1][LARGEST], quadratic[4];
} results;

/* Everything that the floating-point unit remembers, sticky flags included. */
static unsigned long mode(void) {
#ifdef __x86_64__
    return _mm_getcsr();
#else
    return (unsigned long)fegetround() << 16 | (unsigned long)fetestexcept(FE_ALL_EXCEPT);
#endif
}

static int check_mode(size_t done, size_t total, void *expected) {
    CHECK(done <= total && mode() == *(unsigned long *)expected);
    return 0;
}

static void *solve_all(void *argument) {
    results *out = argument;
    unsigned long before = mode();
    cmv_solver *solver = cmv_solver_new();
    CHECK(cmv_solver_set_progress(solver, check_mode, &before) == CMV_OK);
    CHECK(cmv_solver_set(solver, CMV_OPT_THREADS, out->threads) == CMV_OK);
    for (int m = 0; m < 2; m++) {
        CHECK(cmv_solver_set(solver, CMV_OPT_METHOD, m ? CMV_METHOD_QR : CMV_METHOD_ABERTH) == CMV_OK);
        for (int i = 0; i < CASES; i++) {
            int64_t bits;
            out->statuses[m][i] = cmv_solve_real(solver, DEGREES[i], coeffs[i], out->roots[m][i], out->radii[m][i]);
            CHECK(cmv_solver_get(solver, CMV_STAT_BITS, &bits) == CMV_OK && (i != WINDOW || bits >= 159));
        }
        out->statuses[m][CASES] = cmv_solve_batch_real(solver, 88, 16, coeffs[CASES - 1], out->roots[m][CASES],
                                                       out->radii[m][CASES], NULL);
        CHECK(mode() == before);
    }
    CHECK(cmv_roots_real(2, (const double[]){0.1, 0.7, 0.3}, out->quadratic) == CMV_OK && mode() == before);
    cmv_solver_free(solver);
    return NULL;
}

static results expected, found[CALLERS];

static void check_in_this_mode(void) {
    memset(&found[0], 0, sizeof found[0]);
    found[0].threads = expected.threads;
    solve_all(&found[0]);
    CHECK(!memcmp(&found[0], &expected, sizeof expected));
    fesetenv(FE_DFL_ENV);
}

static void modes(void) {
    const int roundings[] = {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    for (int i = 0; i < 3; i++) {
        fesetround(roundings[i]);
        check_in_this_mode();
    }
#ifdef __GLIBC__
    feenableexcept(FE_ALL_EXCEPT);
    check_in_this_mode();
#endif
#ifdef __x86_64__
    _mm_setcsr(_mm_getcsr() | 0x8040); /* flush to zero, denormals are zero */
    check_in_this_mode();
#endif
}

static void concurrent_callers_on_small_stacks(void) {
    pthread_t callers[CALLERS];
    pthread_attr_t small;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, PTHREAD_STACK_MIN > 65536 ? PTHREAD_STACK_MIN : 65536);
    for (int i = 0; i < CALLERS; i++) {
        found[i].threads = expected.threads;
        CHECK(pthread_create(&callers[i], &small, solve_all, &found[i]) == 0);
    }
    for (int i = 0; i < CALLERS; i++)
        CHECK(pthread_join(callers[i], NULL) == 0 && !memcmp(&found[i], &expected, sizeof expected));
}

#ifdef __linux__
/* Raises the cap on the address space a little at a time, until the solve gets through. */
static void scarce_memory(void) {
    enum { DEGREE = 30000 };
    static double large[DEGREE + 1], roots[2 * DEGREE];
    struct rlimit original, capped;
    unsigned long pages;
    FILE *usage = fopen("/proc/self/statm", "r");
    CHECK(usage && fscanf(usage, "%lu", &pages) == 1 && fclose(usage) == 0);
    CHECK(getrlimit(RLIMIT_AS, &original) == 0);
    fill_random(large, DEGREE + 1, 9);
    cmv_solver *solver = cmv_solver_new();
    CHECK(cmv_solver_set(solver, CMV_OPT_THREADS, 2) == CMV_OK);
    int failures = 0, status;
    capped = original;
    for (capped.rlim_cur = pages * (rlim_t)sysconf(_SC_PAGESIZE);; capped.rlim_cur += 1 << 20, failures++) {
        CHECK(roots[0] == 0 && setrlimit(RLIMIT_AS, &capped) == 0);
        if ((status = cmv_solve_real(solver, DEGREE, large, roots, NULL)) != CMV_ERR_NO_MEMORY)
            break;
    }
    CHECK(setrlimit(RLIMIT_AS, &original) == 0 && status == CMV_OK && failures > 3);
    cmv_solver_free(solver);
}
#endif

int main(void) {
#ifdef __linux__
    scarce_memory(); /* first, while the allocator has nothing in reserve */
#endif
    for (int i = 3; i < CASES; i++)
        fill_random(coeffs[i], DEGREES[i] + 1, (uint64_t)i);
    /* A Gaussian window needs the FFT in three times the precision, which takes the most stack. */
    for (size_t k = 0; k <= DEGREES[WINDOW]; k++)
        coeffs[WINDOW][k] = exp(-pow((double)k / 26 - 10, 2) / 2);
    for (expected.threads = 1; expected.threads <= 2; expected.threads++) {
        solve_all(&expected);
        for (int i = 0; i <= CASES; i++)
            CHECK(expected.statuses[1][i] == (i == 2 ? CMV_INFINITE_ROOTS : CMV_OK));
        modes();
        concurrent_callers_on_small_stacks();
    }
    return 0;
}
