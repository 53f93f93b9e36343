#include "schema/export/samples_export.h"

#include <inttypes.h>
#include <stdlib.h>

#include "engine/base/memory.h"

struct samples_export {
    const struct realizations *realizations;
    struct observable *observables;
    size_t observable_count;
    struct averager averager;
    double *values;
    bool has_header;
    size_t next;
};

struct samples_export *samples_export_create(const struct job_spec *spec,
                                             const struct realizations *realizations)
{
    struct samples_export *export = allocate(1, sizeof *export);
    size_t listed;
    export->realizations = realizations;
    export->observables = observables_list(&spec->system, &spec->layout, &listed);
    for (size_t i = 0; i < listed; i++)
        if (export->observables[i].quantity->value)
            export->observables[export->observable_count++] = export->observables[i];
    export->averager = averager_create(&spec->system, &spec->layout, export->observables,
                                       export->observable_count);
    export->values = allocate(listed, sizeof *export->values);
    return export;
}

void samples_export_destroy(struct samples_export *export)
{
    averager_release(&export->averager);
    free(export->values);
    free(export->observables);
    free(export);
}

static void add_row(struct samples_export *export, size_t index,
                    const struct statistics *statistics, struct buffer *out)
{
    struct averager *averager = &export->averager;
    averager_load(averager, statistics);
    thermal_values(&averager->thermal, averager->system, averager->row, export->values);
    buffer_printf(out, "%zu,%" PRIu64 ",%.0f", index, statistics->count,
                  averager->tilted.second_bonds);
    for (size_t i = 0; i < export->observable_count; i++) {
        buffer_add(out, ",");
        if (isfinite(export->values[i]))
            buffer_add_number(out, export->values[i]);
    }
    buffer_add(out, "\n");
}

bool samples_export_next(struct samples_export *export, struct buffer *out, struct error *error)
{
    if (!export->has_header) {
        buffer_add(out, "sample,sweeps,second_bonds");
        for (size_t i = 0; i < export->observable_count; i++)
            buffer_printf(out, ",%s", export->observables[i].name);
        buffer_add(out, "\n");
        return export->has_header = true;
    }
    const struct realizations *realizations = export->realizations;
    const size_t index = export->next++;
    if (realizations->measured[index] == 0)
        return true;
    struct statistics statistics;
    const bool ok = realizations->read(realizations->context, index, &statistics, error);
    if (ok)
        add_row(export, index, &statistics, out);
    statistics_release(&statistics);
    return ok;
}

bool samples_export_has_more(const struct samples_export *export)
{
    return export->next < export->realizations->count;
}
