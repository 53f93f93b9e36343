/* Takes the sums of sums.h from planes of bits, by counting. All sums are of integers, so that the
 * result depends neither on the instruction set nor on how the work is shared out. */
#pragma once

#include "engine/measure/site_sums.h"
#include "engine/model/spin_planes.h"

/* Cosines and sines are whole numbers, in units of 2 to the minus this. */
enum { WAVE_BITS = 30 };

struct wave_table {
    int32_t *cosine;
    int32_t *sine;
};

/* A wave that is constant along each row, or along the sites of one sublattice in it. */
struct row_wave {
    uint32_t axis;
    uint64_t columns; /* those of any 64 that it applies to */
    struct wave_table by_row;
};

/* Over a set of sites. The staggered entry is only the number of them on the first sublattice. */
struct set_counts {
    int64_t of[WEIGHT_COUNT];
};

/* What one thread counts. */
struct plane_share {
    _Alignas(CACHE_LINE) struct broken_bonds broken;
    struct broken_bonds second_broken; /* among the bonds that take the second couplings */
    struct set_counts *sets;
};

/* With Ising fields alone, set i is the sites where field i is -1. Otherwise it is the sites where
 * sigma * r + tau is i + 1. Where there are too many such sets for counting to pay, there are none,
 * and the sites are summed one at a time, on one thread. */
struct plane_sums {
    const struct spin_planes *spins;
    uint64_t bonds;
    uint64_t second_bonds; /* set by whoever draws the disorder */
    bool has_ising_fields;
    bool is_bipartite;
    size_t set_count;
    size_t share_count;
    struct plane_share *shares;

    size_t rows;
    uint64_t *first_sublattice; /* for each row, its sites among any 64; NULL unless bipartite */
    uint32_t wave_axes;         /* those that F is averaged over; bit i is axis i */
    struct wave_table by_column;
    size_t row_wave_count;
    struct row_wave row_waves[2];

    struct sums *by_state;
    struct site_sums *site_sums; /* NULL unless there are no sets */
    uint16_t *row_spins;
};

/* The spins must outlive it. If the arena has a base, call plane_sums_release in the end. */
void plane_sums_lay_out(struct plane_sums *sums, const struct spin_planes *spins, size_t shares,
                        struct arena *arena);
void plane_sums_release(struct plane_sums *sums);

/* Counts one share of the lattice. Different shares may be counted at the same time. */
typedef void plane_count(struct plane_sums *sums, size_t share);
plane_count portable_count, avx2_count, avx512_count;

/* The broken bonds alone, of the whole lattice. */
typedef struct broken_bonds plane_count_broken(const struct spin_planes *spins);
plane_count_broken portable_count_broken, avx2_count_broken, avx512_count_broken;

/* Once every share is counted, fills the channels that depend on the spins alone. */
void plane_sums_measure(struct plane_sums *sums, struct sample *out);
