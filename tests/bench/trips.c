/* Round trips between the two phases of the square Potts model at its transition: by plain
 * Swendsen-Wang, and by a multicanonical chain with each update that it could propose. It prints
 * the table of docs/multicanonical.md. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "engine/base/memory.h"
#include "engine/model/exact.h"
#include "engine/update/chain.h"

enum { ENOUGH_TRIPS = 100, FEWEST_TRIPS = 5, MOST_SECONDS = 10, BATCH = 1000 };

/* The exact shares of satisfied bonds in the two phases (Baxter). */
static const struct model {
    uint32_t q;
    double disordered, ordered;
    uint32_t sizes[5];
} models[] = {
    {10, 0.48410, 0.83213, {8, 16, 24, 32, 48}},
    {20, 0.31326, 0.91034, {8, 12, 16, 24, 32}},
    {50, 0.17883, 0.96259, {6, 8, 12, 16}},
};

static double cpu_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

static struct chain *thermalized(const struct model *model, uint32_t size,
                                 const struct algorithm *proposer)
{
    const struct lattice *square = &lattices[LATTICE_SQUARE];
    const uint64_t sweeps = (uint64_t)(model->q * model->q * pow(size, 2.5) / 2);
    const struct chain_setup setup = {
        .system = {.couplings = {{potts_critical_beta(square, model->q) / 2}},
                   .states = {model->q, 1},
                   .geometry = geometry_of(square, size)},
        .algorithm = proposer ? &multicanonical_algorithm : &embedding_algorithm,
        .proposer = proposer,
        .stream = NEWEST_STREAM,
        .seed = 1,
        .thermalization = proposer == &heat_bath_algorithm ? MAX(sweeps / model->q * 5, 10000)
                          : proposer                       ? MAX(sweeps, 10000)
                                                           : 1000,
        .isa = isa_fastest(),
        .threads = 1};
    struct chain *chain = must(chain_create(&setup, NULL, &(struct error){0}));
    for (uint64_t sweep = 0; sweep < setup.thermalization; sweep++)
        chain_sweep(chain, NULL);
    return chain;
}

/* Returns false if there were too few trips to time. */
static bool print_cell(const struct model *model, uint32_t size, const struct algorithm *proposer)
{
    struct chain *chain = thermalized(model, size, proposer);
    const double start = cpu_seconds(), q = model->q;
    double sweeps = 0, trips = 0;
    for (int side = 0; trips < ENOUGH_TRIPS && cpu_seconds() < start + MOST_SECONDS;
         sweeps += BATCH) {
        for (int i = 0; i < BATCH; i++) {
            struct sample sample;
            chain_sweep(chain, &sample);
            if (sample.channel[CHANNEL_ENERGY] == 0) /* it was not measured */
                continue;
            const double share =
                (1 + (q - 1) * sample.channel[CHANNEL_ENERGY] / (2.0 * size * size)) / q;
            const int now = share < model->disordered ? -1 : share > model->ordered ? 1 : side;
            trips += now * side < 0 ? 0.5 : 0;
            side = now;
        }
    }
    chain_destroy(chain);
    if (trips >= FEWEST_TRIPS)
        printf(" %.2g, %.2g ms (%.0f) |", sweeps / trips, 1e3 * (cpu_seconds() - start) / trips,
               trips);
    else
        printf(" %g in %.1g sweeps |", trips, sweeps);
    fflush(stdout);
    return trips >= FEWEST_TRIPS;
}

int main(void)
{
    const struct algorithm *const proposers[] = {NULL, &embedding_algorithm, &heat_bath_algorithm};
    printf("Sweeps and CPU time for a round trip, and in brackets the trips that were made.\n\n"
           "| q | L | Swendsen-Wang | Multicanonical clusters | Multicanonical heat bath |\n"
           "|---|---|---|---|---|\n");
    for (const struct model *model = models; model < models + LENGTH(models); model++) {
        bool moves[LENGTH(proposers)] = {true, true, true};
        for (size_t i = 0; i < LENGTH(model->sizes) && model->sizes[i]; i++) {
            printf("| %u | %u |", model->q, model->sizes[i]);
            for (size_t p = 0; p < LENGTH(proposers); p++) {
                if (moves[p])
                    moves[p] = print_cell(model, model->sizes[i], proposers[p]);
                else
                    printf(" |");
            }
            printf("\n");
        }
    }
    return 0;
}
