#include "engine/analysis/job/samples.h"

#include <math.h>
#include <stdlib.h>

#include "engine/base/memory.h"

struct source {
    size_t column;
    double *channel;
};

struct reader {
    struct sample sample;
    size_t source_count;
    struct source *sources;
    void (*visit)(void *context, size_t replica, const struct sample *sample);
    void *context;
};

static void read_segment(void *context, const struct segment *segment)
{
    const struct reader *reader = context;
    for (size_t row = 0; row < segment->count; row++) {
        for (size_t i = 0; i < reader->source_count; i++)
            *reader->sources[i].channel = segment->columns[reader->sources[i].column][row];
        reader->visit(reader->context, segment->replica, &reader->sample);
    }
}

bool samples_walk_range(const struct series *series, struct row_range range,
                        const struct layout *layout,
                        void (*visit)(void *context, size_t replica, const struct sample *sample),
                        void *context, struct error *error)
{
    const size_t count = CHANNEL_COUNT + layout->spin_extras;
    double *extras = allocate(layout->spin_extras, sizeof *extras);
    struct reader reader = {.sample.extra = extras,
                            .sources = allocate(count, sizeof *reader.sources),
                            .visit = visit,
                            .context = context};
    for (size_t channel = 0; channel < count; channel++) {
        const struct source source = {layout_column(layout, channel),
                                      channel < CHANNEL_COUNT ? &reader.sample.channel[channel]
                                                              : &extras[channel - CHANNEL_COUNT]};
        *source.channel = channel == CHANNEL_LOG_WEIGHT ? 0 : NAN;
        if (source.column != NO_COLUMN)
            reader.sources[reader.source_count++] = source;
    }
    const bool ok = series_walk_range(series, range, ROWS_AT_ONCE, read_segment, &reader, error);
    free(reader.sources);
    free(extras);
    return ok;
}

bool samples_walk(const struct series *series, const struct layout *layout,
                  void (*visit)(void *context, size_t replica, const struct sample *sample),
                  void *context, struct error *error)
{
    return samples_walk_range(series, (struct row_range){0, UINT64_MAX}, layout, visit, context,
                              error);
}
