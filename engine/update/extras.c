#include "engine/update/extras.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/measure/census.h"
#include "engine/model/spin_planes.h"
#include "engine/model/spins.h"

struct extras {
    const struct chain_setup *setup;
    const struct path *path;
    uint32_t needs;
    struct census census[SPIN_FIELDS];

    void *memory; /* of all that follows */
    double *channels;
    uint8_t *spins;            /* NULL unless something is made from them */
    struct spin_planes planes; /* for a path that has none */
    void *scratch[MAX_EXTRAS];
};

static bool makes_planes(const struct extras *extras)
{
    return extras->needs & NEEDS_PLANES && !extras->path->planes;
}

static void lay_out(struct extras *extras, const struct chain_setup *setup, const struct path *path,
                    struct arena *arena)
{
    const struct layout *layout = &setup->layout;
    *extras = (struct extras){setup, path, .needs = layout_needs(layout)};
    extras->channels = arena_take(arena, layout->extra_channels, sizeof *extras->channels);
    if (extras->needs & NEEDS_SPINS || makes_planes(extras))
        extras->spins = arena_take(arena, spins_size(&setup->system), 1);
    if (makes_planes(extras))
        spin_planes_lay_out(&extras->planes, &setup->system, arena);
    for (size_t i = 0; i < layout->extra_count; i++)
        if (layout->extras[i].extra->lay_out)
            extras->scratch[i] = layout->extras[i].extra->lay_out(&setup->system, arena);
}

uint64_t extras_memory(const struct chain_setup *setup, const struct path *path)
{
    struct extras unused;
    struct arena arena = {0};
    lay_out(&unused, setup, path, &arena);
    return arena.used > 0 ? arena.used + CACHE_LINE : 0;
}

struct extras *extras_create(const struct chain_setup *setup, const struct path *path,
                             struct error *error)
{
    char *start = calloc(extras_memory(setup, path) + 1, 1);
    if (!start) {
        error_set(error, ERROR_SYSTEM, NULL, "there is no memory for the job's measurements");
        return NULL;
    }
    struct extras *extras = allocate(1, sizeof *extras);
    lay_out(extras, setup, path, &(struct arena){.base = start + (-(uintptr_t)start % CACHE_LINE)});
    extras->memory = start;
    return extras;
}

void extras_destroy(struct extras *extras)
{
    if (extras)
        free(extras->memory);
    free(extras);
}

struct census *extras_census(struct extras *extras)
{
    return extras->needs & NEEDS_CLUSTERS ? extras->census : NULL;
}

void extras_measure(struct extras *extras, const void *state, struct sample *sample)
{
    const struct chain_setup *setup = extras->setup;
    if (extras->spins) {
        memset(extras->spins, 0, spins_size(&setup->system));
        extras->path->save(state, extras->spins);
    }
    if (makes_planes(extras))
        spin_planes_load(&extras->planes, extras->spins);
    sample->extra = extras->channels;
    const struct configuration configuration = {
        .system = &setup->system,
        .layout = &setup->layout,
        .isa = setup->isa,
        .sample = sample,
        .spins = extras->spins,
        .planes = extras->path->planes ? extras->path->planes(state) : &extras->planes,
        .clusters = extras->census,
    };
    for (size_t i = 0; i < setup->layout.extra_count; i++) {
        const struct placed_extra *placed = &setup->layout.extras[i];
        placed->extra->measure(&configuration, placed, extras->scratch[i],
                               extras->channels + placed->offset);
    }
}
