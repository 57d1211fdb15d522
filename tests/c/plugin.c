/* A library that calls LAPACK, whose integers have the type INTEGER. Its constructor may wait for a
 * thread that does so too. */
#include "check.h"
#include <pthread.h>

void dgeev_(const char *, const char *, const INTEGER *, double *, const INTEGER *, double *, double *, double *,
            const INTEGER *, double *, const INTEGER *, double *, const INTEGER *, INTEGER *, size_t, size_t);

static double first_eigenvalue(double *a) {
    /* A LAPACK with wider integers would read the neighbours too, and refuse the call. */
    INTEGER sizes[] = {3, -1, 1, -1, 99, -1, -77, -1};
    double wr[3], wi[3], work[99];
    dgeev_("N", "N", &sizes[0], a, &sizes[0], wr, wi, NULL, &sizes[2], NULL, &sizes[2], work, &sizes[4], &sizes[6], 1, 1);
    CHECK(sizes[6] == 0 && sizes[7] == -1);
    return wr[0];
}

/* Makes one call that is answered and one that is forwarded, and returns the plugin's VERSION. */
int run(void) {
    double companion[] = {9, 1, 0, -27, 0, 1, 27, 0, 0}, triangular[] = {7, 0, 0, 5, 7, 0, 5, 5, 7};
    CHECK(first_eigenvalue(companion) == 3 && first_eigenvalue(triangular) == 7);
    return VERSION;
}

static void *in_thread(void *unused) { return run() ? unused : NULL; }

__attribute__((constructor)) static void at_load(void) {
    pthread_t thread;
    if (getenv("CALL_AT_LOAD"))
        CHECK(pthread_create(&thread, NULL, in_thread, NULL) == 0 && pthread_join(thread, NULL) == 0);
}
