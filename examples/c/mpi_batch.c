/* Counts the real roots of all polynomials of degree 15 with coefficients -1 and 1, over MPI ranks.
 *
 *   mpicc mpi_batch.c $(pkg-config --cflags --libs cmvroots) && mpirun -n 2 ./a.out
 */
#include <cmvroots.h>
#include <mpi.h>
#include <stdio.h>

enum { DEGREE = 15, TOTAL = 1 << (DEGREE + 1), BATCH = 1024 };

int main(int argc, char **argv) {
    static double coeffs[BATCH][DEGREE + 1], roots[BATCH][DEGREE][2];
    int rank, ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);

    /* One solver for each rank. It starts no threads unless asked to. */
    cmv_solver *solver = cmv_solver_new();
    long mine = 0, all = 0;
    for (int first = rank * BATCH; first < TOTAL; first += ranks * BATCH) {
        for (int i = 0; i < BATCH; i++)
            for (int k = 0; k <= DEGREE; k++)
                coeffs[i][k] = (first + i) >> k & 1 ? 1.0 : -1.0;
        const int status = cmv_solve_batch_real(solver, BATCH, DEGREE, coeffs[0], roots[0][0], NULL, NULL);
        if (status != CMV_OK) {
            fprintf(stderr, "rank %d: %s\n", rank, cmv_strerror(status));
            MPI_Abort(MPI_COMM_WORLD, 1);
        }
        /* Real roots are exactly real, so no tolerance is needed. */
        for (int i = 0; i < BATCH; i++)
            for (int k = 0; k < DEGREE; k++)
                mine += roots[i][k][1] == 0.0;
    }
    cmv_solver_free(solver);

    MPI_Reduce(&mine, &all, 1, MPI_LONG, MPI_SUM, 0, MPI_COMM_WORLD);
    if (rank == 0)
        printf("%d polynomials have %ld real roots\n", TOTAL, all);
    MPI_Finalize();
    return 0;
}
