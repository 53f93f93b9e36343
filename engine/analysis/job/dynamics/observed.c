#include "engine/analysis/job/dynamics/observed.h"

#include <stdlib.h>

#include "engine/analysis/job/samples.h"
#include "engine/base/memory.h"

static void combine(const struct observed *observed, double *const *stored,
                    const struct observable *observable, size_t count, double *out)
{
    const double *channels[SPIN_FIELDS];
    for (size_t field = 0; field < SPIN_FIELDS; field++) {
        const bool has_one = observable->quantity->family == SINGLE ||
                             observable->placed.fields == 1U << FIELD_SIGMA;
        const size_t step = has_one ? 0 : field;
        channels[field] = stored[layout_column(observed->layout, observable->channel + step)];
    }
    const bool squared = observable->quantity->power == 2;
    for (size_t i = 0; i < count; i++) {
        double values[SPIN_FIELDS];
        for (int field = 0; field < SPIN_FIELDS; field++)
            values[field] = squared ? channels[field][i] * channels[field][i] : channels[field][i];
        out[i] = field_mean(observable->field, values);
    }
}

static bool read_rows(void *context, size_t replica, uint64_t start, size_t count,
                      double *const *columns, struct error *error)
{
    const struct observed *observed = context;
    double **stored = series_columns_create(observed->layout->column_count, ROWS_AT_ONCE);
    bool ok = true;
    for (size_t done = 0; ok && done < count; done += ROWS_AT_ONCE) {
        const size_t rows = MIN(ROWS_AT_ONCE, count - done);
        ok = observed->channels->read(observed->channels->context, replica, start + done, rows,
                                      stored, error);
        for (size_t i = 0; ok && i < observed->series.column_count; i++)
            combine(observed, stored, &observed->observables[i], rows, columns[i] + done);
    }
    free(stored);
    return ok;
}

struct observed *observed_create(const struct series *channels, const struct layout *layout,
                                 const struct observable *observables, size_t count)
{
    struct observed *observed = allocate(1, sizeof *observed);
    *observed = (struct observed){
        .series = {count, channels->replica_count, channels->lengths, read_rows, observed},
        .channels = channels,
        .layout = layout,
        .observables = observables};
    return observed;
}

void observed_destroy(struct observed *observed)
{
    free(observed);
}
