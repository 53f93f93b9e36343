/* Times the fast kernel alone, at the ZF point, with a measurement after every sweep.
 *
 *   kernel ISA L SWEEPS
 *
 * Prints nanoseconds for each site and sweep, and then the share of each pass. */
#include <stdio.h>
#include <stdlib.h>

#include "daemon/clock.h"
#include "engine/update/square/kernel.h"
#include "schema/json/read.h"

enum { DRAW, LABEL, FLIP, MEASURE, PASS_COUNT };

/* Adds the time since the last lap to a pass, unless `seconds` is NULL. */
static void lap(double *seconds, int pass, double *last)
{
    if (!seconds)
        return;
    const double now = steady_seconds();
    seconds[pass] += now - *last;
    *last = now;
}

static void run(const struct kernel *kernel, struct square *square, struct stream *stream,
                long sweeps, double *seconds)
{
    const struct couplings zf = couplings_from_y(0.5);
    const struct bond_odds odds =
        embedding_odds(&(struct move){FIELD_SIGMA, FIELD_TAU, false, NULL}, &zf);
    double last = steady_seconds();
    for (; sweeps > 0; sweeps--, stream->sweep++) {
        for (stream->step = 0; stream->step < 2; stream->step++) {
            const struct bond_rule rule = {stream->step, 1 - stream->step, NULL, odds};
            kernel->draw(square, &rule, stream, square->bonds, 0,
                         (square->words + TILE_WORDS - 1) / TILE_WORDS);
            lap(seconds, DRAW, &last);
            kernel->label(square, square->bands, square->bonds);
            lap(seconds, LABEL, &last);
            kernel->flip(square, square->bands, rule.held);
            square_wrap(square, square->spins[rule.moving]);
            square_wrap(square, square->spins[FIELD_SIGMA_TAU]);
            lap(seconds, FLIP, &last);
        }
        kernel->count(square, square->bands, false);
        kernel->measure(square, &(struct sample){0});
        lap(seconds, MEASURE, &last);
    }
}

int main(int count, char **arguments)
{
    struct error error = {.message = "usage: kernel ISA L SWEEPS"};
    struct square square;
    size_t isa;
    if (count != 4 ||
        !names_find(NAMES(isa_names, ISA_COUNT), arguments[1], "kernel", &isa, &error) ||
        !square_create(&square, strtoul(arguments[2], NULL, 10), 1, &error))
        return fprintf(stderr, "%s\n", error.message), 2;
    const struct kernel *kernel = kernel_for((enum isa)isa);
    const long sweeps = strtol(arguments[3], NULL, 10);
    struct stream stream = {.seed = 1, .sweep = 1};
    double seconds[PASS_COUNT] = {0};
    run(kernel, &square, &stream, sweeps / 4, seconds);
    const double start = steady_seconds();
    run(kernel, &square, &stream, sweeps, NULL);
    printf("%.4f", 1e9 * (steady_seconds() - start) / (double)sweeps / (double)square.sites);
    for (int pass = 0; pass < PASS_COUNT; pass++)
        printf(" %.3f",
               seconds[pass] / (seconds[DRAW] + seconds[LABEL] + seconds[FLIP] + seconds[MEASURE]));
    printf("\n");
    square_destroy(&square);
    return 0;
}
