#include "schema/export/snapshot_export.h"

#include "engine/base/memory.h"
#include "engine/model/spins.h"
#include "schema/export/npy.h"

enum { PIECE_BYTES = 1 << 18 };

static size_t field_count(const struct system *system)
{
    return system_is_potts(system) ? 1 : 2;
}

static bool has_signs(const struct system *system)
{
    return system->states[0] == 2 || system->states[1] == 2;
}

/* One byte cannot hold both -1 and a state above 127. */
static size_t item_size(const struct system *system)
{
    return has_signs(system) && MAX(system->states[0], system->states[1]) > INT8_MAX + 1 ? 2 : 1;
}

static void add_header(const struct snapshot_export *export, struct buffer *out)
{
    const struct system *system = &export->source->spec->system;
    const struct lattice *lattice = system->geometry.lattice;
    uint64_t shape[3 + MAX_DIMENSIONS] = {0};
    size_t rank = 1;
    for (uint32_t replica = export->replica; replica < export->end_replica; replica++)
        shape[0] += export->source->counts[replica];
    if (field_count(system) > 1)
        shape[rank++] = field_count(system);
    for (uint32_t axis = lattice ? lattice->dimensions : 0; axis-- > 0;)
        shape[rank++] = system->geometry.sides[axis];
    if (!lattice || lattice->cell_sites > 1)
        shape[rank++] = lattice ? lattice->cell_sites : system_sites(system);
    npy_add_header(out,
                   item_size(system) == 2 ? "'<i2'"
                   : has_signs(system)    ? "'|i1'"
                                          : "'|u1'",
                   shape, rank);
}

/* Adds a stretch of one field's spins. */
static void add_spins(const uint8_t *bytes, uint32_t states, size_t first, size_t count,
                      size_t size, struct buffer *out)
{
    uint8_t *items = (uint8_t *)buffer_extend(out, count * size);
    for (size_t i = 0; i < count; i++, items += size) {
        const uint32_t state = spins_get(bytes, states, first + i);
        items[size - 1] = states == 2 && state ? UINT8_MAX : 0;
        items[0] = (uint8_t)(states == 2 ? 1 - 2 * state : state);
    }
}

bool snapshot_export_next(struct snapshot_export *export, struct buffer *out, struct error *error)
{
    const struct snapshot_source *source = export->source;
    const struct system *system = &source->spec->system;
    const size_t sites = system_sites(system), end = out->size + PIECE_BYTES;
    if (!export->started)
        add_header(export, out);
    export->started = true;
    while (export->replica < export->end_replica && out->size < end) {
        if (export->index == source->counts[export->replica]) {
            export->replica++;
            export->index = 0;
            continue;
        }
        const uint8_t *spins = source->read(source->context, export->replica, export->index, error);
        if (!spins)
            return false;
        const enum field field = export->spin < sites ? FIELD_SIGMA : FIELD_TAU;
        const size_t first = export->spin % sites, count = MIN(sites - first, PIECE_BYTES);
        add_spins(spins + spins_offset(system, field), system->states[field], first, count,
                  item_size(system), out);
        export->spin = (export->spin + count) % (sites * field_count(system));
        export->index += export->spin == 0;
    }
    return true;
}
