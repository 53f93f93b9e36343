#include "schema/export/plain/distinct.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "engine/base/memory.h"

void values_add(struct values *values, double value)
{
    if (isfinite(value))
        buffer_append(&values->bytes, &value, sizeof value);
}

static int rising(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

void values_settle(struct values *values)
{
    double *all = (void *)values->bytes.bytes;
    const size_t count = values->bytes.size / sizeof *all;
    if (count > 0)
        qsort(all, count, sizeof *all, rising);
    values->of = all;
    values->count = 0;
    for (size_t i = 0; i < count; i++)
        if (i == 0 || all[i] != all[values->count - 1])
            all[values->count++] = all[i];
}

void values_word_range(const struct values *values, const char *to, struct buffer *out)
{
    buffer_printf(out, "%.0f", values->of[0]);
    if (values->count > 1)
        buffer_printf(out, "%s%.0f", to, values->of[values->count - 1]);
}

size_t kinds_add(struct kinds *kinds, struct buffer words[2])
{
    values_add(&kinds->hashes, (double)XXH3_64bits(words[IN_FULL].bytes, words[IN_FULL].size));
    size_t place = 0;
    while (place < kinds->count && strcmp(kinds->words[place][IN_FULL], words[IN_FULL].bytes) != 0)
        place++;
    const bool is_new = place == kinds->count && place < MOST_KINDS;
    kinds->count += is_new;
    for (enum wording wording = IN_FULL; wording <= IN_BRIEF; wording++) {
        if (is_new)
            kinds->words[place][wording] = must(strdup(words[wording].bytes));
        buffer_release(&words[wording]);
    }
    return place;
}

void kinds_release(struct kinds *kinds)
{
    for (size_t i = 0; i < kinds->count; i++) {
        free(kinds->words[i][IN_FULL]);
        free(kinds->words[i][IN_BRIEF]);
    }
    buffer_release(&kinds->hashes.bytes);
}
