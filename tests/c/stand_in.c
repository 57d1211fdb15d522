/* libcmvroots_lapack beside the real LAPACK, which the first argument names. INTEGER is the type of
 * its integers, and SUFFIX ends our names. */
#define _GNU_SOURCE
#include "check.h"
#include <complex.h>
#include <dlfcn.h>
#include <math.h>
#include <pthread.h>
#include <setjmp.h>

enum { MOST = 12, STRIDE = MOST + 1, WORK = 100, LAYOUTS = 4 };
enum family { GEEV, GEEVX, HSEQR };
typedef void *P;
typedef void (*routine)(P, P, P, P, P, P, P, P, P, P, P, P, P, P, P, P, P, P, P, P, P, P, P, P, P, P, P);

/* All arguments of a call. The arrays hold floats or doubles, real or complex. */
typedef struct {
    char jobs[4];
    INTEGER n, lda, ldv, ilo, ihi, lwork, info, iwork[2 * MOST], reported;
    double a[2 * STRIDE * MOST], w[2][2 * MOST], v[2][2 * MOST * MOST], scale[MOST], abnrm, rcond[2][MOST];
    double work[2 * WORK], rwork[2 * MOST];
} arguments;

static void *lapack;
static __thread INTEGER reported;
static __thread jmp_buf *escape;

void xerbla_(const char *name, const INTEGER *position, size_t length) {
    (void)name, (void)length;
    reported = *position;
    if (escape)
        longjmp(*escape, 1);
}

static int is_single(char type) { return type == 's' || type == 'c'; }
static int parts(char type) { return type == 'c' || type == 'z' ? 2 : 1; }
static double get(char type, const double *array, int i) { return is_single(type) ? ((const float *)array)[i] : array[i]; }

static void set_entry(char type, arguments *x, int i, int j, double complex value) {
    for (int part = 0, k = (i + j * STRIDE) * parts(type); part < parts(type); part++, k++)
        if (is_single(type))
            ((float *)x->a)[k] = (float)(part ? cimag(value) : creal(value));
        else
            x->a[k] = part ? cimag(value) : creal(value);
}

static double complex eigenvalue(char type, const arguments *x, int i) {
    return parts(type) == 2 ? get(type, x->w[0], 2 * i) + I * get(type, x->w[0], 2 * i + 1)
                            : get(type, x->w[0], i) + I * get(type, x->w[1], i);
}

static void call(int ours, char type, enum family family, arguments *x) {
    P p[27] = {0}, *next = p;
    const int letters = family == GEEVX ? 4 : 2;
    for (int i = 0; i < letters; i++)
        *next++ = &x->jobs[i];
    *next++ = &x->n;
    if (family == HSEQR)
        *next++ = &x->ilo, *next++ = &x->ihi;
    *next++ = x->a, *next++ = &x->lda;
    for (int i = 0; i < 3 - parts(type); i++)
        *next++ = x->w[i];
    for (int i = 0; i < (family == HSEQR ? 1 : 2); i++)
        *next++ = x->v[i], *next++ = &x->ldv;
    if (family == GEEVX) {
        *next++ = &x->ilo, *next++ = &x->ihi, *next++ = x->scale, *next++ = &x->abnrm;
        *next++ = x->rcond[0], *next++ = x->rcond[1];
    }
    *next++ = x->work, *next++ = &x->lwork;
    if (family != HSEQR && (parts(type) == 2 || family == GEEVX))
        *next++ = parts(type) == 2 ? (P)x->rwork : (P)x->iwork;
    *next++ = &x->info;
    for (int i = 0; i < letters; i++)
        *next++ = (P)1;

    char name[16];
    routine function;
    sprintf(name, "%c%s_%s", type, (const char *[]){"geev", "geevx", "hseqr"}[family], ours ? SUFFIX : "");
    CHECK((*(P *)&function = dlsym(ours ? RTLD_DEFAULT : lapack, name)));
    reported = 0;
    function(p[0], p[1], p[2], p[3], p[4], p[5], p[6], p[7], p[8], p[9], p[10], p[11], p[12], p[13], p[14], p[15],
             p[16], p[17], p[18], p[19], p[20], p[21], p[22], p[23], p[24], p[25], p[26]);
    x->reported = reported;
}

/* A valid call for the companion matrix of xⁿ - Σ row[j] xⁿ⁻¹⁻ʲ. */
static arguments companion(char type, enum family family, int layout, int n, const double *row) {
    arguments x;
    memset(&x, 0, sizeof x);
    memcpy(x.jobs, (const char *[]){"Nn..", "bNNN", "eN.."}[family], 4);
    x.n = x.ihi = n, x.lda = STRIDE, x.ldv = MOST, x.ilo = 1, x.lwork = WORK, x.info = -77;
    for (int k = 0; k < 2 * n - 1; k++) {
        int i = k < n ? 0 : k - n + 1, j = k < n ? k : k - n;
        if (layout % 2)
            i = n - 1 - i, j = n - 1 - j;
        const int transposed = layout == 1 || layout == 2;
        set_entry(type, &x, transposed ? j : i, transposed ? i : j, k < n ? row[k] : 1);
    }
    return x;
}

/* (x - 3)³ (x² + 4) (x + 1), whose triple root LAPACK cannot return. */
static const double ROW[] = {8, -22, 32, -45, 0, 108};
static const double complex ROOTS[] = {3, 3, 3, 2 * I, -2 * I, -1};

static void answers(char type, enum family family) {
    for (int layout = 0; layout < (family == HSEQR ? 2 : LAYOUTS); layout++) {
        arguments x = companion(type, family, layout, 6, ROW);
        x.ilo = family == GEEVX ? -77 : 1, x.ihi = family == GEEVX ? -77 : 6;
        call(1, type, family, &x);
        arguments query = companion(type, family, layout, 6, ROW);
        query.lwork = -1;
        call(0, type, family, &query);
        CHECK(x.info == 0 && x.ilo == 1 && x.ihi == 6 && get(type, x.work, 0) == get(type, query.work, 0));
        for (int i = 0; i < 6; i++)
            CHECK(eigenvalue(type, &x, i) == ROOTS[i] && (family != GEEVX || get(type, x.scale, i) == 1));
        CHECK(family != GEEVX || get(type, &x.abnrm, 0) == (layout == 1 || layout == 2 ? 215 : 108));
    }
}

/* Balanced, between two isolated eigenvalues, and with junk below the subdiagonal. */
static void answers_inner_block(char type) {
    arguments x = companion(type, HSEQR, 0, 0, NULL);
    x.n = 8, x.ilo = 2, x.ihi = 7;
    for (int j = 0; j < 8; j++)
        for (int i = 0; i < 8; i++)
            set_entry(type, &x, i, j,
                      i > j + 1 ? NAN : i == 0 || j == 7 ? 0.5 : j == 0 || i == 7 ? 0
                      : i == 1 ? ldexp(ROW[j - 1], 1 - j) : i == j + 1 ? 2 : 0);
    call(1, type, HSEQR, &x);
    for (int i = 0; i < 8; i++)
        CHECK(x.info == 0 && eigenvalue(type, &x, i) == (i % 7 ? ROOTS[i - 1] : 0.5));
}

/* Folds all that a call leaves behind into one number. */
static uint64_t outcome(uint64_t hash, char type, enum family family, arguments x, int ours) {
    call(ours, type, family, &x);
    for (size_t i = 0; i < sizeof x; i++)
        hash = (hash ^ ((unsigned char *)&x)[i]) * 1099511628211u;
    return hash;
}

static uint64_t forwards(char type, enum family family, int ours) {
    const arguments valid = companion(type, family, 0, 6, ROW);
    uint64_t hash = 0;
    for (int change = 0; change < 14; change++) {
        arguments x = valid;
        const int letters = family == GEEVX ? 4 : 2, least = family == HSEQR ? 6 : family == GEEV && parts(type) == 1 ? 18 : 12;
        if (change < 4)
            x.jobs[change % letters] = '/';
        else if (change < 6)
            x.jobs[1] = family == HSEQR ? 'I' : 'V', x.jobs[0] = family == HSEQR && change % 2 ? 'S' : x.jobs[0];
        else if (change < 12)
            *(INTEGER *[]){&x.n, &x.n, &x.lda, &x.ldv, &x.lwork, &x.lwork}[change - 6] = (INTEGER[]){-1, 0, 5, 0, -1, least - 1}[change - 6];
        else if (family == HSEQR)
            change % 2 ? (x.ilo = 0) : (x.ihi = 7);
        else if (family == GEEVX)
            x.jobs[3] = "VE"[change % 2];
        else
            x.jobs[0] = 'V';
        hash = outcome(hash, type, family, x, ours);
    }
    /* One entry away from a companion matrix. */
    for (uint64_t seed = 0; seed < 200; seed++) {
        double random[MOST + 4];
        fill_random(random, MOST + 4, seed);
        const int n = 3 + (int)(seed % (MOST - 2)), i = 1 + (int)(fabs(random[MOST]) * (n - 1));
        const int first = family == HSEQR ? i - 1 : 0, j = first + (int)(fabs(random[MOST + 1]) * (n - first));
        arguments x = companion(type, family, 0, n, random);
        set_entry(type, &x, i, j, family != HSEQR && seed % 2 ? 2 : random[MOST + 2]);
        hash = outcome(hash, type, family, x, ours);
    }
    return hash;
}

/* R leaves XERBLA by longjmp. */
static void escape_from_lapack(void) {
    static __thread arguments invalid;
    jmp_buf place;
    invalid = companion('d', GEEV, 0, 6, ROW);
    invalid.lda = 0;
    escape = &place;
    if (!setjmp(place))
        call(1, 'd', GEEV, &invalid);
    CHECK(reported == 5);
    escape = NULL;
}

/* Each of our eigenvalues is in the slot of LAPACK's own. For a multiple root LAPACK has a pair or none,
 * by its rounding, and ours must be valid either way. */
static void keeps_the_order_of_lapack(char type, enum family family) {
    for (uint64_t seed = 0; seed < 60; seed++) {
        double random[MOST];
        fill_random(random, MOST, seed);
        const double near_pair[] = {2, -1 - ldexp((double)(seed % 7) - 3, is_single(type) ? -23 : -52)};
        const int n = seed == 0 ? 6 : seed < 8 ? 2 : 2 + (int)(seed % (MOST - 1));
        arguments ours = companion(type, family, 0, n, seed == 0 ? ROW : seed < 8 ? near_pair : random), theirs = ours;
        call(1, type, family, &ours);
        /* With vectors, as a program that pairs the two calls would. */
        theirs.jobs[1] = family == HSEQR ? 'I' : 'V', theirs.jobs[0] = family == HSEQR ? 'S' : theirs.jobs[0];
        call(0, type, family, &theirs);
        CHECK(ours.info == 0 && theirs.info == 0);
        for (int i = 0, threes = 0; i < n; i++) {
            const double complex value = eigenvalue(type, &ours, i);
            CHECK(cabs(value - eigenvalue(type, &theirs, i)) < (seed < 8 ? 0.2 : is_single(type) ? 1e-3 : 1e-11));
            CHECK(parts(type) == 2 || cimag(value) == 0 || eigenvalue(type, &ours, cimag(value) > 0 ? i + 1 : i - 1) == conj(value));
            threes += value == 3;
            CHECK(seed > 0 || i < n - 1 || threes == 3);
        }
    }
}

static void *answer_all(void *unused) {
    for (const char *type = "sdcz"; *type; type++) {
        for (enum family family = GEEV; family <= HSEQR; family++) {
            escape_from_lapack();
            answers(*type, family);
        }
        answers_inner_block(*type);
    }
    return unused;
}

/* With a second argument the stand-in is not there, and only LAPACK's outcomes are printed. */
int main(int argc, char **argv) {
    const int ours = argc == 2;
    CHECK((lapack = dlopen(argv[1], RTLD_NOW)));
    if (getenv("CMVROOTS_LAPACK_ORDER")) {
        for (const char *type = "sdcz"; *type; type++)
            for (enum family family = GEEV; family <= HSEQR; family++)
                keeps_the_order_of_lapack(*type, family);
        return 0;
    }
    pthread_t threads[4];
    for (int i = 0; i < 4 * ours; i++)
        CHECK(pthread_create(&threads[i], NULL, answer_all, NULL) == 0);
    for (const char *type = "sdcz"; *type; type++)
        for (enum family family = GEEV; family <= HSEQR; family++)
            printf("%c %d %016llx\n", *type, (int)family, (unsigned long long)forwards(*type, family, ours));
    for (int i = 0; i < 4 * ours; i++)
        CHECK(pthread_join(threads[i], NULL) == 0);
    return 0;
}
