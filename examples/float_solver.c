/* A floating-point threshold solver for the paper's setting (column weight 3, plain min-sum), and a model of a
 * candidate that reads routing matrices:
 *
 *     cc -O2 -o float_solver float_solver.c
 *     verifier crosscheck --input matrix -- ./float_solver
 *
 * It bisects on the channel value, and at each value follows x <- sat(A (x - 1) + 2 + llr) up from x = -1.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOST_MESSAGES 3000
#define HALVINGS 30
#define ROUNDING 1e-12

static int n;
static int inputs[MOST_MESSAGES][2], input_count[MOST_MESSAGES];
static double x[MOST_MESSAGES];
static char visited[MOST_MESSAGES];

/* One line: N, then the N * N entries of A, row by row. Returns 0 at the end of the input. */
static int read_matrix(void) {
    if (scanf("%d", &n) != 1) return 0;
    for (int j = 0; j < n; j++) {
        int count = 0, entry;
        for (int i = 0; i < n; i++) {
            if (n > MOST_MESSAGES || scanf("%d", &entry) != 1 || (entry && count == 2)) {
                fprintf(stderr, "expected the routing matrix of a set of column weight 3\n");
                exit(1);
            }
            if (entry) inputs[j][count++] = i;
        }
        input_count[j] = count;
    }
    return 1;
}

/* Walks back from message j through messages strictly between -1 and +1. If it reaches `start`, that is a loop of
 * gain 1, and every message on it rises by the least room that any of them has. Returns that rise, or 0. */
static double raise_loop(int start, int j, double room) {
    if (x[j] == -1 || x[j] >= 1 || visited[j]) return 0;
    visited[j] = 1;
    if (1 - x[j] < room) room = 1 - x[j];
    for (int k = 0; k < input_count[j]; k++) {
        double rise = inputs[j][k] == start ? room : raise_loop(start, inputs[j][k], room);
        if (rise > 0) {
            x[j] += rise;
            return rise;
        }
    }
    return 0;
}

/* Whether every message reaches +1. Just above the threshold a loop creeps up by (llr - threshold) a turn, and plain
 * iteration would need millions of turns; so a loop that has begun to rise is taken to its end at once. */
static int recovers(double llr) {
    for (int j = 0; j < n; j++) x[j] = -1;
    for (int moved = 1; moved;) {
        moved = 0;
        for (int j = 0; j < n; j++) {
            double drive = 2 + llr;
            for (int k = 0; k < input_count[j]; k++) drive += x[inputs[j][k]] - 1;
            if (drive > 1) drive = 1;
            if (drive <= x[j] + ROUNDING) continue;
            moved = 1;
            memset(visited, 0, (size_t)n);
            if (raise_loop(j, j, 2) <= ROUNDING) x[j] = drive;
        }
    }
    for (int j = 0; j < n; j++)
        if (x[j] < 1 - ROUNDING) return 0;
    return 1;
}

int main(void) {
    while (read_matrix()) {
        double low = -1, high = 1;
        for (int step = 0; step < HALVINGS; step++) {
            double middle = (low + high) / 2;
            if (recovers(middle)) high = middle;
            else low = middle;
        }
        printf("%.9f\n", (low + high) / 2);
        fflush(stdout); /* the next case is sent only once this answer has arrived */
    }
    return 0;
}
