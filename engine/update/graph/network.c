#include "engine/update/graph/network.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/model/disorder.h"
#include "engine/model/external.h"

/* Allocates, or only adds up the sizes. */
struct allocator {
    bool allocating;
    bool failed;
    uint64_t bytes;
};

static void *take(struct allocator *allocator, size_t count, size_t size)
{
    allocator->bytes += count * size;
    void *memory = allocator->allocating ? calloc(count, size) : NULL;
    allocator->failed |= allocator->allocating && !memory;
    return memory;
}

static void lay_out(struct network *network, const struct system *system,
                    const struct algorithm *algorithm, struct allocator *allocator)
{
    const size_t sites = system_sites(system), bonds = system_bonds(system);
    *network = (struct network){
        .system = system, .algorithm = algorithm, .sites = (uint32_t)sites, .bond_count = bonds};
    system_couplings(system, &network->kind_count);
    if (geometry_has_boundary(&system->geometry, BOUNDARY_ANTIPERIODIC) ||
        system_is_disordered(system)) {
        network->kind_count *= 2;
        network->kinds = take(allocator, bonds, sizeof *network->kinds);
    }
    network->move_count = algorithm->plan ? algorithm->plan(system, network->moves) : 0;

    network->spins = take(allocator, sites, sizeof *network->spins);
    network->bonds = take(allocator, bonds, sizeof *network->bonds);
    network->log_weights = take(allocator, network->kind_count, sizeof *network->log_weights);
    for (size_t move = 0; move < network->move_count; move++)
        network->thresholds[move] = take(allocator, network->kind_count, sizeof(struct thresholds));
    network->scratch = take(allocator, sites + 1, sizeof *network->scratch);
    network->marks = take(allocator, sites, sizeof *network->marks);
    if (algorithm->sweep) {
        network->first_neighbour = take(allocator, sites + 1, sizeof *network->first_neighbour);
        network->neighbours = take(allocator, 2 * bonds, sizeof *network->neighbours);
    } else {
        network->occupied = take(allocator, bonds, sizeof *network->occupied);
        if (external_acts(system))
            network->pulls = take(allocator, EXTERNAL_FIELDS * sites, sizeof *network->pulls);
    }
}

uint64_t network_memory(const struct system *system, const struct algorithm *algorithm)
{
    struct network unused;
    struct allocator allocator = {0};
    lay_out(&unused, system, algorithm, &allocator);
    return allocator.bytes;
}

static struct thresholds thresholds_of(const struct move *move, const struct couplings *couplings,
                                       uint32_t twist)
{
    struct bond_odds odds = move->odds(move, couplings);
    struct thresholds thresholds;
    for (uint32_t given = 0; given < 2; given++) {
        for (uint32_t state = 0; state < BOND_STATES; state++) {
            bool class = move->follows_bonds ? given : bond_state_differs(state, move->held);
            bool satisfied =
                bond_state_differs(state, move->moving) == odds.antiferromagnetic[class];
            thresholds.of[given][state ^ twist] = satisfied ? odds.threshold[class] : 0;
        }
    }
    return thresholds;
}

/* Returns the couplings of a kind, and sets the twist of its bonds. */
static const struct couplings *kind_couplings(const struct network *network, size_t kind,
                                              uint32_t *twist)
{
    size_t count;
    const bool twisted = network->kinds && kind & KIND_TWISTED;
    *twist = twisted ? network_twist(network) : 0;
    return system_couplings(network->system, &count) + (network->kinds ? kind / KIND_SECOND : kind);
}

void network_scale_moves(struct network *network, double scale)
{
    for (size_t kind = 0; kind < network->kind_count; kind++) {
        uint32_t twist;
        const struct couplings own =
            couplings_scaled(*kind_couplings(network, kind, &twist), scale);
        for (size_t move = 0; move < network->move_count; move++)
            network->thresholds[move][kind] = thresholds_of(&network->moves[move], &own, twist);
    }
}

static struct log_weights log_weights_of(const struct couplings *own, uint32_t twist)
{
    struct log_weights weights = {{0}};
    for (uint32_t state = 0; state < BOND_STATES; state++)
        for (enum field field = FIELD_SIGMA; field <= FIELD_SIGMA_TAU; field++)
            weights.of[state ^ twist] +=
                bond_state_differs(state, field) ? -own->of[field] : own->of[field];
    return weights;
}

static void tabulate_couplings(struct network *network)
{
    network_scale_moves(network, 1);
    for (size_t kind = 0; kind < network->kind_count; kind++) {
        uint32_t twist;
        const struct couplings *own = kind_couplings(network, kind, &twist);
        network->log_weights[kind] = log_weights_of(own, twist);
    }
    const struct couplings ghost = external_couplings(network->system);
    network->ghost_weights = log_weights_of(&ghost, 0);
}

static void list_neighbours(struct network *network)
{
    size_t *first = network->first_neighbour;
    for (size_t i = 0; i < network->bond_count; i++) {
        first[network->bonds[i].a]++;
        first[network->bonds[i].b]++;
    }
    for (uint32_t site = 1; site <= network->sites; site++)
        first[site] += first[site - 1];
    for (size_t i = 0; i < network->bond_count; i++) {
        struct bond bond = network->bonds[i];
        uint32_t kind = (uint32_t)network_kind(network, i);
        network->neighbours[--first[bond.a]] = (struct neighbour){bond.b, kind};
        network->neighbours[--first[bond.b]] = (struct neighbour){bond.a, kind};
    }
}

struct network *network_create(const struct system *system, const struct algorithm *algorithm,
                               struct error *error)
{
    struct network *network = allocate(1, sizeof *network);
    struct allocator allocator = {.allocating = true};
    lay_out(network, system, algorithm, &allocator);
    if (allocator.failed) {
        error_set(error, ERROR_SYSTEM, NULL, "there is no memory for %u sites", network->sites);
        network_destroy(network);
        return NULL;
    }
    if (system->geometry.lattice)
        geometry_list_bonds(&system->geometry, network->bonds);
    else
        memcpy(network->bonds, system->graph->bonds, network->bond_count * sizeof(struct bond));
    if (network->kinds)
        geometry_list_twists(&system->geometry, network->kinds);
    if (system_is_disordered(system))
        disorder_mark_list(system, KIND_SECOND, network->kinds);
    tabulate_couplings(network);
    if (algorithm->sweep)
        list_neighbours(network);
    return network;
}

void network_destroy(struct network *network)
{
    for (size_t move = 0; move < network->move_count; move++)
        free(network->thresholds[move]);
    free(network->spins);
    free(network->bonds);
    free(network->kinds);
    free(network->log_weights);
    free(network->scratch);
    free(network->marks);
    free(network->occupied);
    free(network->pulls);
    free(network->first_neighbour);
    free(network->neighbours);
    free(network);
}

struct spin_turn network_turn(const struct network *network, size_t move)
{
    switch (network->moves[move].held) {
    case FIELD_TAU:
        return (struct spin_turn){network->system->states[FIELD_SIGMA], 0, 0x1};
    case FIELD_SIGMA:
        return (struct spin_turn){network->system->states[FIELD_TAU], 8, 0x100};
    default:
        return (struct spin_turn){2, 0, 0x101};
    }
}
