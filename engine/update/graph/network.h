/* The general path's spins and bonds: any graph, any couplings, any numbers of states. */
#pragma once

#include "engine/model/spins.h"
#include "engine/update/algorithm.h"

/* Bit 0 says that the sigmas differ, and bit 1 that the taus do. */
enum { BOND_STATES = 4 };
static inline uint32_t bond_state(uint16_t a, uint16_t b)
{
    uint32_t differing = a ^ b;
    return (uint32_t)((differing & 0xff) != 0) | (uint32_t)(differing > 0xff) << 1;
}

static inline bool bond_state_differs(uint32_t state, enum field field)
{
    return (field == FIELD_SIGMA_TAU ? state ^ state >> 1 : state >> field) & 1;
}

/* How a move changes a cluster: it adds a number to the moving field, modulo its states. */
struct spin_turn {
    uint32_t states;
    uint32_t shift; /* of the field within the spin */
    uint32_t unit;  /* 0x101 when sigma and tau flip together */
};

static inline uint16_t spin_turned(uint16_t spin, struct spin_turn turn, uint32_t amount)
{
    uint32_t before = (uint32_t)spin >> turn.shift & 0xff, after = before + amount;
    after -= after >= turn.states ? turn.states : 0;
    return (uint16_t)(spin ^ (before ^ after) * turn.unit);
}

/* A move's bond thresholds, by the previous move's bond and by the bond's state. */
struct thresholds {
    uint64_t of[2][BOND_STATES];
};

struct log_weights {
    double of[BOND_STATES];
};

struct neighbour {
    uint32_t site;
    uint32_t kind;
};

struct network {
    const struct system *system;
    const struct algorithm *algorithm;
    uint32_t sites;
    size_t bond_count;
    size_t kind_count;
    uint16_t *spins;
    struct bond *bonds;
    uint8_t *kinds; /* for each bond of a lattice whose bonds are not all alike; else NULL */
    struct log_weights *log_weights; /* by kind */

    struct move moves[MAX_MOVES];
    size_t move_count;
    struct thresholds *thresholds[MAX_MOVES]; /* by kind */
    uint32_t *scratch;                        /* one more than there are sites */
    uint32_t *marks;                          /* for each site */

    struct log_weights ghost_weights; /* see graph/ghost.h; zeros without an external field */

    /* For an algorithm without a sweep of its own: bit i is the bond of move i. */
    uint8_t *occupied;
    int32_t *pulls; /* in an external field, EXTERNAL_FIELDS times the sites */

    /* For one with: site s has neighbours[first_neighbour[s] .. first_neighbour[s + 1]). */
    size_t *first_neighbour;
    struct neighbour *neighbours;
};

/* The system must outlive the network. All spins start in state 0. */
struct network *network_create(const struct system *system, const struct algorithm *algorithm,
                               struct error *error);
void network_destroy(struct network *network);
uint64_t network_memory(const struct system *system, const struct algorithm *algorithm);

/* Gives the moves the thresholds of couplings that are this many times as strong. */
void network_scale_moves(struct network *network, double scale);

struct spin_turn network_turn(const struct network *network, size_t move);

/* Bonds of one kind have the same weights. Each bond of a graph with couplings of its own is a
 * kind. On a lattice, a kind is a set of these flags. */
enum { KIND_TWISTED = 1 /* across an antiperiodic seam */, KIND_SECOND = 2 /* see disorder.h */ };
static inline size_t network_kind(const struct network *network, size_t bond)
{
    if (network->kinds)
        return network->kinds[bond];
    return network->kind_count > 1 ? bond : 0;
}

/* What turns the state of a bond across an antiperiodic seam into the state that it counts as. */
static inline uint32_t network_twist(const struct network *network)
{
    return system_is_potts(network->system) ? 1 : 3;
}
