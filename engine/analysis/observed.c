#include "engine/analysis/observed.h"

#include "engine/base/memory.h"

enum { PIECE = 1024 };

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
        for (size_t i = 0; i < observed->series.column_count; i++)
            combine(observed, &observed->observables[i], piece, columns[i] + done);
    }
    return true;
}

struct observed *observed_create(const struct series *channels, channel_set stored,
                                 const struct observable *observables, size_t count)
{
    struct observed *observed =
        allocate(1, sizeof *observed + sizeof(double) * CHANNEL_COUNT * PIECE);
    observed->series =
        (struct series){count, channels->replica_count, channels->lengths, read_rows, observed};
    observed->channels = channels;
    observed->observables = observables;
    for (size_t channel = 0, column = 0; channel < CHANNEL_COUNT; channel++) {
        if (stored >> channel & 1)
            observed->by_channel[channel] = observed->stored[column++] =
                observed->buffer + channel * PIECE;
        else
            observed->by_channel[channel] = observed->by_channel[channel - channel % SPIN_FIELDS];
    }
    return observed;
}
