#include "engine/analysis/observed.h"

#include <stdlib.h>

#include "engine/base/memory.h"

enum { PIECE = 1024 };

struct observed {
    const struct series *channels;
    const struct observable *observables;
    size_t count;
    double *stored[CHANNEL_COUNT];           /* in the order of the stored columns */
    const double *by_channel[CHANNEL_COUNT]; /* sigma stands in for a field that is not stored */
};

static void combine(const struct observed *observed, const struct observable *observable,
                    size_t count, double *out)
{
    const double *const *channels = observed->by_channel + observable->quantity->channels;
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
    for (size_t done = 0; done < count; done += PIECE) {
        size_t piece = MIN(PIECE, count - done);
        if (!observed->channels->read(observed->channels->context, replica, start + done, piece,
                                      observed->stored, error))
            return false;
        for (size_t i = 0; i < observed->count; i++)
            combine(observed, &observed->observables[i], piece, columns[i] + done);
    }
    return true;
}

bool observed_dynamics(const struct series *channels, channel_set stored,
                       const struct observable *observables, size_t count, double window_factor,
                       struct dynamics *out, struct error *error)
{
    struct observed observed = {channels, observables, count, {0}, {0}};
    double *buffer = allocate((size_t)CHANNEL_COUNT * PIECE, sizeof *buffer);
    for (size_t channel = 0, column = 0; channel < CHANNEL_COUNT; channel++) {
        if (stored >> channel & 1)
            observed.by_channel[channel] = observed.stored[column++] = buffer + channel * PIECE;
        else
            observed.by_channel[channel] = observed.by_channel[channel - channel % SPIN_FIELDS];
    }
    struct series series = {count, channels->replica_count, channels->lengths, read_rows,
                            &observed};
    bool ok = dynamics_analyse(&series, window_factor, out, error);
    free(buffer);
    return ok;
}
