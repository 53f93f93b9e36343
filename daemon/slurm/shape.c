#include "daemon/slurm/shape.h"

enum {
    BASE_MEGABYTES = 48, /* the program itself, and a slice on its way into a file */
    MEGABYTE_STEP = 128, /* lattices of similar size ask for the same, and so share an array */
};

struct shape *shapes_of(const struct slurm_site *site, size_t *count)
{
    *count = site->shapes.size / sizeof(struct shape);
    return (void *)site->shapes.bytes;
}

struct shape *shape_of(struct slurm_site *site, uint32_t threads, uint64_t memory)
{
    const uint64_t megabytes =
        (((memory >> 20) + BASE_MEGABYTES) / MEGABYTE_STEP + 1) * MEGABYTE_STEP;
    size_t count;
    struct shape *all = shapes_of(site, &count);
    for (size_t i = 0; i < count; i++)
        if (all[i].threads == threads && all[i].megabytes == megabytes)
            return &all[i];
    struct shape *added = (void *)buffer_extend(&site->shapes, sizeof *added);
    *added = (struct shape){threads, megabytes, .length = SLURM_MAX_ARRAY};
    return added;
}

bool shape_is_smallest(const struct shape *shape)
{
    return shape->threads == 1 && shape->megabytes == MEGABYTE_STEP;
}
