/* The pass of a move in an external field (see engine/update/ghost.h), which is built once for each
 * instruction set. It replaces the fair coins of each cluster's first site by the ghost's choice.
 * Pulls are whole numbers, and clusters choose in the order of their first sites, so the result
 * does not depend on the bands. */
#include "engine/update/ghost.h"

#include "engine/update/planes/kernel.h"

/* A run's pull is the difference of the sums over all sites before its start and before the next.
 * `plane` has the Ising spins of -1, and is NULL if each site counts as +1. */
static void pull_runs(const struct clusters *clusters, const struct band *band,
                      const uint64_t *plane, int32_t *pulls)
{
    int32_t *next = pulls + band->first_run, before = 0;
    for (size_t word = band->first_word; word < band->end_word; word++) {
        const uint64_t in_lattice = clusters->spins.grid.in_lattice[word],
                       down = plane ? plane[word] & in_lattice : 0;
        for (uint64_t starts = clusters->run_starts[word] & in_lattice; starts;
             starts &= starts - 1)
            *next++ = before + __builtin_ctzll(starts) -
                      2 * (int32_t)count_bits(down & ~starts & (starts - 1));
        before += (int32_t)count_bits(in_lattice) - 2 * (int32_t)count_bits(down);
    }
    *next = before;
    for (int32_t *run = pulls + band->first_run; run < next; run++)
        run[0] = run[1] - run[0];
}

/* Children come after their parent, so one pass backwards sums every tree. */
static void pull_clusters(const struct clusters *clusters, enum field field, int32_t *pulls)
{
    const struct field_planes *planes = &clusters->spins.fields[field];
    const uint32_t *parent = clusters->parent;
    for (size_t i = 0; i < clusters->band_count; i++)
        pull_runs(clusters, &clusters->bands[i], planes->count == 1 ? planes->of[0] : NULL, pulls);
    for (size_t i = clusters->band_count; i-- > 0;)
        for (size_t run = clusters->bands[i].end_run, first = clusters->bands[i].first_run;
             run-- > first;)
            pulls[parent[run]] += pulls[run] & -(int32_t)(parent[run] != run);
}

/* The starts of those runs of a word that are the roots of their clusters. */
static uint64_t roots_in(const struct clusters *clusters, size_t word)
{
    uint64_t roots = 0;
    uint32_t run = clusters->runs_before[word];
    for (uint64_t starts = clusters->run_starts[word] & clusters->spins.grid.in_lattice[word];
         starts; starts &= starts - 1, run++)
        roots |= starts & -starts & -(uint64_t)(clusters->parent[run] == run);
    return roots;
}

void KERNEL(choose)(struct clusters *clusters, struct ghost *ghost,
                    int32_t *const pulls[EXTERNAL_FIELDS], const struct stream *stream)
{
    for (size_t i = 0; i < ghost->count; i++)
        pull_clusters(clusters, ghost->fields[i], pulls[i]);
    const size_t planes = clusters->spins.fields[ghost->fields[0]].count;
    struct random_block generator = stream_block(stream, STREAM_GHOST, 0);
    for (size_t word = 0; word < clusters->bands[clusters->band_count - 1].end_word; word++) {
        uint64_t coins[MAX_FIELD_PLANES] = {0};
        for (uint64_t roots = roots_in(clusters, word); roots; roots &= roots - 1) {
            const unsigned bit = (unsigned)__builtin_ctzll(roots);
            const uint32_t run = run_of_site(clusters, word * WORD_BITS + bit);
            const uint64_t choice = ghost_choose(ghost, pulls[0][run],
                                                 ghost->count > 1 ? pulls[1][run] : 0, &generator);
            for (size_t plane = 0; plane < planes; plane++)
                coins[plane] |= (choice >> plane & 1) << bit;
        }
        for (size_t plane = 0; plane < planes; plane++)
            clusters->coins[plane][word] = coins[plane];
    }
}

double KERNEL(ghost_log_weight)(const struct spin_planes *spins)
{
    uint64_t outside[EXTERNAL_FIELDS] = {0};
    for (enum field field = FIELD_SIGMA; field <= FIELD_TAU; field++) {
        for (size_t word = 0; word < spins->grid.words; word++) {
            uint64_t any = 0;
            for (size_t plane = 0; plane < spins->fields[field].count; plane++)
                any |= spins->fields[field].of[plane][word];
            outside[field] += count_bits(any & spins->grid.in_lattice[word]);
        }
    }
    return external_log_weight(spins->system, outside);
}
